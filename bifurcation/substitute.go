package bifurcation

import (
	"math/cmplx"

	"github.com/contin-dde/contin/internal/quadrature"
)

// maxSubstituted bounds the terms that substitution may make, to some 100 MB.
const maxSubstituted = 1 << 20

// substituted returns the matrix of the differential variables alone, in which each algebraic one is replaced by its terms. It has the same roots.
// That is nil if algebraic variables feed back on one another, or an integral holds another.
func (c *Characteristic) substituted() *Characteristic {
	// deepest is the longest chain of algebraic variables that is tried. A loop has no end.
	const deepest = 8
	if c.algebraic == nil {
		return c
	}
	next := &Characteristic{neutral: c.neutral, real: c.real, part: c.part, near: c.near, between: c.between}
	index, rows := make([]int, c.n), make([][]term, c.n)
	for v := range c.n {
		if index[v] = next.n; !c.algebraic[v] {
			next.n++
		}
	}
	for _, t := range c.terms {
		rows[t.row] = append(rows[t.row], t)
	}
	var add func(t term, depth int) bool
	add = func(t term, depth int) bool {
		if !c.algebraic[t.col] {
			t.row, t.col = index[t.row], index[t.col]
			next.terms = append(next.terms, t)
			return len(next.terms) <= maxSubstituted
		}
		for _, inner := range rows[t.col] {
			if depth == deepest || t.spread != nil && inner.spread != nil {
				return false
			}
			both, other := inner, t
			if t.spread != nil {
				both, other = t, inner
			}
			if both.row, both.col, both.a, both.tau = t.row, inner.col, t.a*inner.a, t.tau+inner.tau; both.spread != nil {
				both.lag, both.horizon = both.lag+other.tau, both.horizon+other.tau
			}
			if !add(both, depth+1) {
				return false
			}
		}
		return true
	}
	for _, t := range c.terms {
		if !c.algebraic[t.row] && !add(t, 0) {
			return nil
		}
	}
	if next.n == 0 {
		return nil
	}
	next.measure()
	return next
}

// moments returns the integrals of the kernel of t against exp(-μ s) (s/unit)^j, for j = 1, ..., count.
func (t term) moments(mu complex128, unit float64, count int) []complex128 {
	// A piece has at most the angle 1, which this degree takes to rounding with the powers.
	const degree = 24
	var s, w []float64
	lo, hi := t.spread.Support()
	for step := min(1/cmplx.Abs(mu), unit); lo < hi; lo += step {
		s, w = t.spread.Rule(s, w, lo, lo+step, degree)
	}
	moments := make([]complex128, count)
	for k, tau := range s {
		tau += t.lag
		term := cmplx.Exp(-mu*complex(tau, 0)) * complex(w[k]/t.spread.Size, 0)
		for j := range moments {
			term *= complex(tau/unit, 0)
			moments[j] += term
		}
	}
	return moments
}

// kernelKey tells apart the distributed terms that differ by more than a factor.
type kernelKey struct {
	density *quadrature.Density
	lag     float64
}

// size returns a bound on what multiplies t.a, right of the line Re λ = x.
func (t term) size(x float64) float64 {
	const still = 1e-30 // a frequency at which the bound is the mass
	return t.bound(complex(x, still))
}
