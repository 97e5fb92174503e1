package orbit

import (
	"math"
	"math/cmplx"

	"github.com/contin-dde/contin/continuation"
)

// visit is a time during which a solution is found near one orbit whenever it is looked at.
// A chaotic solution passes by unstable orbits, and stays at one only if a symmetry holds it there.
type visit struct {
	orbit    continuation.Point
	from, to float64
}

// heldFolds is the number of e-foldings in which rounding grows to the size of an orbit.
const heldFolds = 36

// renewed returns the visit of a solution that is now near the orbit of pt, and was last looked at before.
func (v visit) renewed(pt continuation.Point, before, now float64) visit {
	if period := Of(pt).Period; v.orbit.U == nil || v.to != before || math.Abs(Of(v.orbit).Period-period) > sameLeading*period {
		v.from = now
	}
	return visit{pt, v.from, now}
}

// lasts reports whether the solution stays at the orbit, which others leave at the given rate.
func (v visit) lasts(rate float64) bool { return rate == 0 || rate*(v.to-v.from) > heldFolds }

// escapeRate returns the leading Floquet exponent within the pattern if that is clearly positive, and otherwise 0.
func (f *Family) escapeRate(pt continuation.Point) float64 {
	s, err := f.Spectrum(pt, 0, false)
	if err != nil || s.Marginal() || !(s.Growth() > 0) {
		return 0
	}
	return math.Log(cmplx.Abs(s.Values()[0])) / Of(pt).Period
}
