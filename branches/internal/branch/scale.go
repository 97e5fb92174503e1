package branch

import (
	"math"

	"github.com/contin-dde/contin/continuation"
)

// A range over many decades has no one scale: the equations may change as much between 1e-6 and 1e-5 as
// between 1 and 10. So the scale of a parameter shrinks with its distance from zero, or from a bound.

const (
	// ScalePerDistance is the scale over that distance. The 30 steps to a scale then change the distance by 40% each,
	// and a range that begins at a twelfth of its end has one scale throughout.
	ScalePerDistance = 12

	// narrowRange is the least scale of a whole range, relative to its size. In a narrower
	// one, rounding would come within a hundredth of continuation.Tolerance.
	narrowRange = 1e-3

	// NarrowestScale is the same beside a bound, where the equations ask for it. Newton's
	// method then stalls at rounding, but still a hundred times closer than it must.
	NarrowestScale = 1e-7

	// leastError is the share of the scale that the error of an event has at least, from the corrector.
	leastError = 0.1 * continuation.Tolerance
)

// Centres returns the values towards which the scale may shrink: zero and the bounds.
func (r Range) Centres() [3]float64 { return [3]float64{0, r.Low, r.High} }

// Reach returns the change of the parameter that is large at x, if the equations have nothing
// of their own within the given distances of the Centres.
func (r Range) Reach(x float64, flat [3]float64) float64 {
	reach := r.High - r.Low
	for j, centre := range r.Centres() {
		reach = min(reach, ScalePerDistance*max(math.Abs(x-centre), flat[j]))
	}
	return reach
}

// Scale is the Reach, unless that is so narrow that rounding would show in it.
func (r Range) Scale(x float64, flat [3]float64) float64 {
	if r.High-r.Low < narrowRange*math.Abs(x) {
		return narrowRange * math.Abs(x)
	}
	return max(r.Reach(x, flat), NarrowestScale*math.Abs(x))
}

// ScaleOf returns a bound on the scale in which an event was located.
func (r Range) ScaleOf(e Event) float64 {
	flat := e.Error / leastError / ScalePerDistance
	return r.Scale(e.Parameters[r.Parameter], [3]float64{flat, flat, flat})
}
