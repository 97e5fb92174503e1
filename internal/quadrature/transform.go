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

// Bound returns one on the Transform, for Re λ ≥ -sigma and |λ| ≥ omega. On each panel it takes the
// mass, or if that is less the variation over omega, which comes from an integration by parts.
func (d *Density) Bound(sigma, omega float64) (bound float64) {
	d.once.Do(d.tabulate)
	sigma = min(sigma, d.Depth())
	var before float64 // the value at which the integration by parts has left off
	for i := range d.panels {
		p := &d.panels[i]
		gain := math.Exp(sigma * p.hi)
		size, variation := p.size*gain, p.variation*gain
		if sigma*p.width() > 1 { // the kernel may fall by more than that rises, so each part takes its own
			size, variation = 0, 0
			step, gain := math.Exp(sigma*p.width()/cells), math.Exp(sigma*p.lo)
			for _, c := range d.tables.cells[i*cells:][:cells] {
				gain *= step
				size += gain * (math.Abs(c[0]) + math.Abs(c[1])/4 + math.Abs(c[2])/12) * p.width() / cells
				variation += gain * (math.Abs(c[1]) + math.Abs(c[2])/2 + math.Abs(c[3])/4)
			}
		}
		first, last := p.first*math.Exp(sigma*p.lo), p.last*gain
		if size*omega < variation+math.Abs(last-first) || size*omega < math.Abs(first-before) {
			bound, before = bound+size+math.Abs(before)/omega, 0
		} else {
			bound, before = bound+(variation+math.Abs(first-before))/omega, last
		}
	}
	return bound + math.Abs(before)/omega
}
