package track

import (
	"context"
	"math"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/linalg"
	"gonum.org/v1/gonum/floats"
)

// A branch of equilibria may turn back at a corner of the equations, as that of a threshold-linear neuron does.
// No step passes that, but the switching function tells which way the branch goes on.

const (
	// besideCorner is the distance at which the branch is taken up again: far above the error of a point.
	besideCorner = 1e-6

	// nearCorner is well above the distance by which the shortest steps overshoot one.
	nearCorner = 1e-5

	// cornerError bounds that of a corner's place, in the scale of the parameter: the secant's over besideCorner, and the corrector's.
	cornerError = 10 * continuation.Tolerance
)

var errJump = &Obstacle{
	Cause:  "the equilibrium meets a threshold of sign, heaviside, abs, min or max, and none is found next to it beyond",
	Remedy: "use search for the other branches, or smooth the threshold, as with tanh",
}

// approach is the last step that was too long to be one of those that grope at a corner, and may overshoot it.
type approach struct {
	from                    continuation.Point
	points, steps, warnings int // of the direction, after that step
}

// noteApproach takes a step that has been recorded.
func (d *direction) noteApproach(step *continuation.Step) {
	if step.Length > nearCorner || d.approach.from.U == nil {
		d.approach = approach{step.From, len(d.points), d.steps, len(d.warnings)}
	}
}

// along returns the point at the distance s on the tangent of pt.
func along(pt continuation.Point, s float64) continuation.Point {
	pt.U, pt.Bend = floats.AddScaledTo(make([]float64, len(pt.U)), pt.U, s, pt.Tangent), nil
	return pt
}

// nextCorner returns the first point ahead of pt at which one of the switching functions is zero, and which.
func nextCorner(pt continuation.Point, switches func(continuation.Point) []float64) (corner continuation.Point, k int, ok bool) {
	// Each move goes most of the way, and so stays before the corner.
	const moves, most = 12, 0.9

	for range moves {
		distance, behind := math.Inf(1), switches(along(pt, -besideCorner))
		for j, g := range switches(pt) {
			if s := besideCorner * g / (behind[j] - g); s > 0 && s < distance {
				distance, k = s, j
			}
		}
		if distance < besideCorner {
			return along(pt, distance), k, true
		}
		var err error
		if pt, err = continuation.Correct(along(pt, most*distance)); err != nil {
			break
		}
	}
	return pt, 0, false
}

// turnCorner puts the direction beyond a corner at which the steps have stopped, at the equilibrium pt, and
// reports so. If there is a threshold there that it cannot pass, it returns that obstacle.
func (d *direction) turnCorner(ctx context.Context, pt continuation.Point) (turned bool, obstacle error) {
	sys := d.spec.Pattern.System
	g, _ := classifiedSwitches(sys)
	if g == nil || d.spec.Second != nil || d.points[0].State == nil || d.approach.from.U == nil {
		return false, nil
	}
	switches := func(pt continuation.Point) []float64 {
		p := d.family.Describe(pt)
		return values(g, inputsAt(sys, branch.Event{Point: p}, 0), p.Parameters)
	}
	corner, k, ok := nextCorner(d.approach.from, switches)
	if !ok || continuation.Distance(corner.Problem, corner.U, pt.U) > nearCorner {
		return false, nil
	}
	over := along(corner, besideCorner)
	after := switches(over)
	next := corner
	if next.Tangent = tangentAt(over); next.Tangent == nil {
		return false, errJump
	}
	if switches(along(next, besideCorner))[k]*after[k] < 0 {
		next = next.Reversed()
	}
	next, err := continuation.Correct(along(next, besideCorner))
	if err != nil || !(switches(next)[k]*after[k] > 0) || continuation.Distance(next.Problem, next.U, corner.U) > 2*besideCorner {
		return false, errJump
	}
	if !d.ranges[0].Holds(next.U[0]) {
		return false, nil
	}
	detector := bifurcation.NewDetector(Interruptible(ctx, d.family), d.spec.Pattern, next, false)
	d.forgetGroping(corner)
	unstable := d.points[len(d.points)-1].Unstable
	switch {
	case d.detector.Doubtful() || detector.Doubtful():
		d.unseen = append(d.unseen, corner.U[0])
	case corner.Tangent[0]*next.Tangent[0] < 0:
		fold := bifurcation.Crossing{Kind: bifurcation.Fold, Point: corner, Repeated: 1, Error: cornerError * d.spec.Scales(corner.U)[0]}
		d.addCrossing(fold, min(unstable, detector.Unstable()))
	case detector.Unstable() != unstable:
		d.warn("the stability changes at %s, where the equilibrium passes a corner of the equations", d.spec.Place(d.family.Describe(corner).Parameters))
	}
	d.detector, d.marked = detector, continuation.Point{}
	d.addPoint(next, detector.Unstable(), detector.Doubtful())
	d.steps, d.approach = d.steps+1, approach{}
	d.restart = restartPoint{next, len(d.points), d.steps, math.Sqrt(besideCorner)}
	return true, nil
}

// forgetGroping drops what the steps have recorded at a corner, but for a mark. Its roots may be those of either side.
func (d *direction) forgetGroping(corner continuation.Point) {
	first := min(d.approach.points, len(d.points))
	for ; first > 1; first-- {
		if p := d.points[first-1]; continuation.Distance(corner.Problem, corner.U, d.spec.Unknowns(p.Parameters, p.State...)) > nearCorner {
			break
		}
	}
	k := slices.IndexFunc(d.events, func(e branch.Event) bool { return e.Index >= first })
	if k < 0 {
		k = len(d.events)
	}
	dropped := slices.Clone(d.events[k:])
	d.points, d.events = d.points[:first], d.events[:k]
	if k = slices.IndexFunc(dropped, func(e branch.Event) bool { return e.Kind == branch.Mark }); k >= 0 {
		e := dropped[k]
		e.Index, e.Unstable = first, d.points[first-1].Unstable
		d.points, d.events = append(d.points, e.Point), append(d.events, e)
	}
	d.warnings = d.warnings[:d.approach.warnings]
}

// gropes reports whether the steps have just become too many since the approach for a corner that they can pass.
func (d *direction) gropes() bool {
	const most = 40

	return d.steps-d.approach.steps == most
}

// tangentAt returns the unit direction, either way, in which the residual at pt stays the same; or nil.
func tangentAt(pt continuation.Point) []float64 {
	p, n := pt.Problem, len(pt.U)
	r, border, t := make([]float64, n), make([]float64, n), make([]float64, n)
	linalg.Scatter(border, 0)
	for i, w := range p.Weights() {
		border[i] *= math.Sqrt(w)
	}
	if p.Linearize(r[:n-1], pt.U, border) != nil {
		return nil
	}
	clear(r)
	r[n-1] = 1
	if p.Solve(t, r, continuation.Tolerance) != nil || slices.ContainsFunc(t, func(x float64) bool { return !linalg.Finite(x) }) {
		return nil
	}
	return floats.ScaleTo(t, 1/continuation.Norm(p, t), t)
}
