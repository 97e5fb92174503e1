package quadrature

import (
	"math"
	"math/cmplx"
)

// maxTilt bounds -Re λ times the support of an infinite kernel. Its far panels are accurate only beside the
// whole, and this magnifies their error to no more than 1e-7.
const maxTilt = 12

// Depth returns the greatest -Re λ at which Transform is that of the kernel.
func (d *Density) Depth() float64 {
	if _, hi := d.Support(); !math.IsInf(d.Decay, 1) && hi > 0 {
		return maxTilt / hi
	}
	return math.Inf(1)
}

// Transform returns ∫ k(s) exp(-λ s) ds and its derivative by λ. Beyond the Depth it goes on along
// its tangent, so that a root can be seen to approach the axis even if the kernel has a heavy tail.
func (d *Density) Transform(lambda complex128) (value, slope complex128) {
	beyond := min(0, real(lambda)+d.Depth())
	lambda -= complex(beyond, 0)
	for i := range d.panels {
		p := &d.panels[i]
		half := p.width() / 2
		z, edge, sign := lambda*complex(half, 0), p.lo, -1.0
		if real(z) < 0 {
			z, edge, sign = -z, p.hi, 1
		}
		f, df := p.exponential(z, sign)
		scale := cmplx.Exp(-lambda*complex(edge, 0)) * complex(p.width(), 0)
		value += scale * f
		slope -= scale * (complex(p.lo+half, 0)*f + complex(half, 0)*df)
	}
	return value + complex(beyond, 0)*slope, slope
}

// exponential returns the means over [-1, 1] of k exp(z (sign x - 1)) and of x times that, for Re z ≥ 0.
// The mean of P_n exp(z x) is the modified spherical Bessel function i_n(z).
func (p *panel) exponential(z complex128, sign float64) (f, df complex128) {
	// upward is the |z| from which the recurrence of the i_n loses no more than two digits upwards.
	const upward = 24
	var c, moment [order + 1]float64 // of the series in sign x, and of x times that
	for n, power := 0, 1.0; n < order; n, power = n+1, power*sign {
		c[n] = power * p.c[n]
		share := sign * c[n] / float64(2*n+1)
		if moment[n+1] += share * float64(n+1); n > 0 {
			moment[n-1] += share * float64(n)
		}
	}
	size := cmplx.Abs(z)
	if size > upward {
		e, inverse := cmplx.Exp(-2*z), 1/z
		i, before := (1-e)*inverse/2, (1+e)*inverse/2
		for n := range c {
			f, df = f+times(c[n], i), df+times(moment[n], i)
			i, before = before-times(float64(2*n+1), inverse*i), i
		}
		return f, df
	}
	// Miller's recurrence on u_n = i_n (2n+1)!!/z^n, normalised by Σ (2n+1) i_n = exp(z). It starts where that term is below rounding.
	u, above, sum := complex(1, 0), complex(0, 0), complex(0, 0)
	for n := int(10 + 1.5*size + 3*math.Sqrt(size)); n >= 0; n-- {
		ratio := times(1/float64(2*n+3), z)
		if sum = sum*ratio + times(float64(2*n+1), u); n <= order {
			f, df = f*ratio+times(c[n], u), df*ratio+times(moment[n], u)
		}
		u, above = u+times(1/float64(2*n+1), z*ratio*above), u
	}
	return f / sum, df / sum
}

func times(x float64, z complex128) complex128 { return complex(x*real(z), x*imag(z)) }

// derivatives is the most times that a Bound integrates by parts.
const derivatives = 4

// slopes holds the derivatives of a panel at its ends, from the value on, and the integral of the size of the next.
type slopes [derivatives]struct{ first, last, next float64 }

func (p panel) slopes() (s slopes) {
	r := gauss()[order]
	for j := range s {
		s[j].first, s[j].last = p.at(-1), p.at(1)
		var c [order]float64
		var sums [2]float64 // of the coefficients above, by parity
		for n := order - 1; n >= 0; n-- {
			c[n] = float64(2*n+1) * sums[(n+1)%2] * 2 / p.width()
			sums[n%2] += p.c[n]
		}
		p.c = c
		for i, x := range r.x {
			s[j].next += r.w[i] * math.Abs(p.at(x)) * p.width() / 2
		}
	}
	return s
}

// Bound returns one on the Transform, for Re λ ≥ -sigma and |λ| ≥ omega. It integrates by parts once or more,
// but for the panels whose mass is less than what that gives.
func (d *Density) Bound(sigma, omega float64) float64 {
	d.differentiated.Do(func() {
		for _, p := range d.panels {
			d.slopes = append(d.slopes, p.slopes())
		}
	})
	var (
		bounds [derivatives]float64
		before [derivatives]*slopes // where each integration has left off; nil is zero
	)
	sigma = max(0, min(sigma, d.Depth()))
	jump := func(from, to *slopes, times int, gain float64) (sum float64) {
		for j := times - 1; j >= 0; j-- {
			var step float64
			if from != nil {
				step = from[j].last
			}
			if to != nil {
				step -= to[j].first
			}
			sum = (sum + gain*math.Abs(step)) / omega
		}
		return sum
	}
	lo, _ := d.Support()
	near := math.Exp(sigma * lo)
	for i := range d.panels {
		own, far, power := &d.slopes[i], math.Exp(sigma*d.panels[i].hi), 1.0
		for q := range bounds {
			power *= omega
			mass, parts := d.panels[i].size*far+jump(before[q], nil, q+1, near), own[q].next*far/power+jump(before[q], own, q+1, near)
			if mass < parts {
				bounds[q], before[q] = bounds[q]+mass, nil
			} else {
				bounds[q], before[q] = bounds[q]+parts, own
			}
		}
		near = far
	}
	bound := d.Size * near
	for q, sum := range bounds {
		bound = min(bound, sum+jump(before[q], nil, q+1, near))
	}
	return bound
}
