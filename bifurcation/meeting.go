package bifurcation

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/models"
)

// Without damping, a Neimark-Sacker point is where two multipliers meet on the circle and leave it, as in a combination resonance.
// The g of a defining system has a double zero there. But if they are exp(iθ + m ± λ), then m and λ² are smooth, m is imaginary
// and λ² is real. So the curve is where those vanish.

// meeting finds the two multipliers of a mode that meet along a curve.
type meeting struct {
	floquet *Floquet
	mode    int
}

// newMeeting returns that of d, or nil unless its critical multiplier mu is double at the point x of its surface, or must become so to leave the circle.
func newMeeting(d *Defining, x []float64, mu complex128) *meeting {
	if d.critical.Kind != NeimarkSacker || !models.StructureOf(d.pattern.System).Forced {
		return nil
	}
	m := &meeting{NewFloquet(d.pattern.Modes), d.critical.Mode}
	s, err := m.spectrum(d.base, x)
	if err != nil {
		return nil
	}
	if mean, half := offsets(s, mu); !s.reciprocal && cmplx.Abs(mean)+cmplx.Abs(half) > maxResolution {
		return nil
	}
	return m
}

// spectrum returns the multipliers at the point x of a surface. There are at least two.
func (m *meeting) spectrum(base Surface, x []float64) (s Spectrum, err error) {
	if err = m.floquet.Reset(periodicOf(base), x); err == nil {
		s, _, err = m.floquet.Multipliers(m.mode, true, false)
	}
	if err == nil && len(s.values) < 2 {
		err = errDegenerate
	}
	return s, err
}

// offsets returns m and λ for the two multipliers that are nearest to mu = exp(iθ).
func offsets(s Spectrum, mu complex128) (mean, half complex128) {
	near := slices.SortedFunc(slices.Values(s.values), func(a, b complex128) int { return cmp.Compare(cmplx.Abs(a-mu), cmplx.Abs(b-mu)) })
	a, b := cmplx.Log(near[0]/mu), cmplx.Log(near[1]/mu)
	return (a + b) / 2, (a - b) / 2
}

// tests returns the two equations of the curve, and by how much damping has moved the multipliers off the circle.
func (m *meeting) tests(base Surface, x []float64, mu complex128) (tests [2]float64, damping float64, err error) {
	s, err := m.spectrum(base, x)
	if err != nil {
		return tests, 0, err
	}
	mean, half := offsets(s, mu)
	return [2]float64{real(half * half), imag(mean)}, math.Abs(real(mean)) + math.Abs(imag(half*half)), nil
}
