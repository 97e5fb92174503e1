package bifurcation

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
)

const (
	// minFrequency is the least bound, in units of 1/tau. It takes in the first crossing of x' = -a
	// x(t - tau), at π/2, and costs hardly any degree.
	minFrequency = 2

	// scanRatio is that of successive frequencies: a compromise between evaluations of the gain and a
	// bound that is 14% too high. A gain above it at a pole may reach 1 nearby.
	scanRatio = 0.88

	// criticalGain counts as 1, since the gain may peak between the frequencies tried.
	criticalGain = 0.97

	// smallGain and skipRatio speed the scan up: from such a gain, even one that grows as 1/ω⁴ stays
	// below 1 over the longer stride.
	smallGain, skipRatio = 0.02, 0.5
)

// frequencyBound returns a bound on |Im λ| for the roots with Re λ ≥ -sigma, given the
// poles: the eigenvalues of the matrix A of the terms that do not lag.
//
// At a root, the loop (λ - A)⁻¹ Σ A_k exp(-λ tau_k) has a gain of at least 1.
// By the maximum principle it does so only up to frequencies at which it does on
// the line Re λ = -sigma, or beside a pole to the right of it. Unlike a norm, the
// gain stays small when fast variables merely decay.
func (c *Characteristic) frequencyBound(sigma float64, poles []complex128) float64 {
	reach := minFrequency / c.longest
	for _, z := range poles {
		if omega := math.Abs(imag(z)); omega > reach && (real(z) >= -sigma || c.gain(complex(-sigma, imag(z))) > scanRatio) {
			reach = omega / scanRatio
		}
	}
	lines := c.lines(sigma, poles)
	at := func(omega float64) (gain float64) {
		// apart is the distance, over the frequency, within which the gain changes by a few percent.
		const apart = 0.2
		last := math.Inf(-1)
		for _, x := range lines {
			if x < last+apart*omega {
				continue
			}
			if last, gain = x, max(gain, c.gain(complex(x, omega))); !c.real {
				gain = max(gain, c.gain(complex(x, -omega)))
			}
		}
		return gain
	}
	critical, top := criticalGain, c.rate*math.Exp(sigma*c.longest)
	if c.algebraic != nil { // the rate bounds nothing, and the gain falls only to that of the essential spectrum
		critical, top = 1-(1-criticalGain)*max(0, 1-c.essential*math.Exp(sigma*c.echo)), max(top, reach)
		for ; !(at(top) < critical); top *= 2 {
			if top > reach/linalg.Eps {
				return math.Inf(1)
			}
		}
	}
	for omega := top; omega > reach; omega *= scanRatio {
		gain := at(omega * scanRatio)
		if !(gain < critical) {
			return omega
		}
		if gain < smallGain {
			omega *= skipRatio
		}
	}
	return reach
}

// lines returns the real parts at which the gain is to be taken, in order. A kernel, or a delay far below the longest, falls off
// so slowly to the right that the gain may be largest above a pole, or between two, and not on the line -sigma itself.
func (c *Characteristic) lines(sigma float64, poles []complex128) []float64 {
	lines := []float64{-sigma}
	if !slices.ContainsFunc(c.terms, func(t term) bool { return t.spread != nil || c.lags(t) && t.tau < c.longest/2 }) {
		return lines
	}
	for _, z := range poles {
		if real(z) > -sigma {
			lines = append(lines, real(z))
		}
	}
	slices.Sort(lines)
	for k := range len(lines) - 1 {
		lines = append(lines, (lines[k]+lines[k+1])/2)
	}
	slices.Sort(lines)
	return lines
}

// gain returns a bound on the spectral radius of the loop at λ that holds for
// every phase of the delayed terms: the Perron root of their absolute values.
func (c *Characteristic) gain(lambda complex128) float64 {
	const (
		// maxPowers and powersPerVariable limit the power iteration. Every iterate gives a bound, so
		// more would only sharpen it; for one variable the first is exact.
		maxPowers, powersPerVariable = 10, 3

		// shift keeps x positive, and a cyclic loop from oscillating. It is below the gain of 1 that
		// matters, so it slows convergence little.
		shift = 0.3
	)

	c.factor(lambda, true)
	d := len(c.delayed)
	loop, column := make([]float64, d*d), make([]complex128, c.n)
	for k, t := range c.terms {
		same := func(u term) bool { return u.col == t.col && u.tau == t.tau && u.spread == t.spread && u.lag == t.lag }
		if !c.lags(t) || slices.ContainsFunc(c.terms[:k], same) {
			continue
		}
		clear(column)
		for _, u := range c.terms[k:] {
			if same(u) {
				column[u.row] += u.a
			}
		}
		c.lu.Solve(column)
		j, _ := slices.BinarySearch(c.delayed, t.col)
		size := t.bound(lambda)
		for i, v := range c.delayed {
			loop[i*d+j] += cmplx.Abs(column[v]) * size
		}
	}
	// For any positive x, the largest (Mx)_i / x_i bounds the Perron root.
	x, y, bound := slices.Repeat([]float64{1}, d), make([]float64, d), math.Inf(1)
	for range min(1+powersPerVariable*(d-1), maxPowers) {
		var largest float64
		for i := range y {
			y[i] = linalg.Dot(loop[i*d:][:d], x)
			largest = max(largest, y[i]/x[i])
		}
		bound = min(bound, largest)
		for i := range x {
			x[i] = y[i] + shift*x[i]
		}
	}
	if c.essential > 0 && d > 1 && bound >= criticalGain {
		return c.strongGain(lambda)
	}
	return bound
}
