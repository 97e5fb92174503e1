package bifurcation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/continuation"
)

// A homoclinic curve is one of orbits whose period is so long that the parameters no longer depend on it. How long that is changes
// along the curve: the equilibrium may grow slow, or become a saddle-node, at which they converge only as 1/T². So the period is raised where it matters.

const (
	// maxPull is how far the curve may move, in the scales of the parameters, as log T grows by 1. At a saddle-node it is then half that far
	// from its limit, which no picture shows, and at a saddle much less. The period is then raised to leave slackPull, which lasts for some steps.
	maxPull, slackPull = 5e-4, 2e-5

	// A step in the period is as long as the longest along a branch, and one step of the curve is followed by at most this many.
	periodStep, maxPeriodSteps = 0.1, 50
)

// pull returns the direction of the surface at pt in which the period grows and the parameters move across the curve,
// and how far they do so as log T grows by 1.
func (d *Defining) pull(pt continuation.Point) (direction []float64, pull float64) {
	const period = 3 // its index

	a, b, t := d.directions[0], d.directions[1], pt.Tangent
	along := func(x []float64) float64 { return d.weights[0]*t[0]*x[0] + d.weights[1]*t[1]*x[1] }
	direction = floats.ScaleTo(make([]float64, len(a)), along(b), a)
	floats.AddScaled(direction, -along(a), b)
	floats.Scale(math.Copysign(1/continuation.Norm(d, direction), direction[period]), direction)
	return direction, math.Hypot(direction[0]*math.Sqrt(d.weights[0]), direction[1]*math.Sqrt(d.weights[1])) * pt.U[period] / direction[period]
}

// lengthen returns the point of a homoclinic curve beside pt whose period is long enough, or the longest that is found; and whether that is another.
// The problem of pt must have been renewed there.
func lengthen(pt continuation.Point) (_ continuation.Point, moved bool) {
	for range maxPeriodSteps {
		d := *pt.Problem.(*Defining)
		direction, pull := d.pull(pt)
		if !(pull > maxPull || moved && pull > slackPull) {
			break
		}
		guess := continuation.Point{Problem: &d, U: slices.Clone(pt.U), Tangent: pt.Tangent, Bend: pt.Bend}
		floats.AddScaled(guess.U, periodStep, direction)
		d.period = restrict(guess.U)[2]
		next, err := continuation.Correct(guess)
		if err != nil {
			break
		}
		on, _ := d.base.Adapt(d.Restrict(next))
		next, ok := d.transfer(next, on)
		if !ok {
			break
		}
		pt, moved = next, true
	}
	return pt, moved
}
