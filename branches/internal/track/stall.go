package track

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/continuation"
)

// A branch may spend all its steps on getting nowhere. It is then ended early, unless the user has asked for a number of steps.
// Progress is the length of the steps, in which a change of the solution counts as much as one of the parameter.

const (
	// A step is short if it is below shortStep of the longest allowed, and of its own accord: below half of what the spectra and the
	// delays allow. The default count of such steps would not make a fifth of a large change.
	shortStep = 1e-3

	// stalledSteps is the number of them in a row, with no event, that ends a branch. The sharpest corner takes some 40.
	stalledSteps = 150
)

const stallRemedy = "; to go on all the same, set steps.count"

// pace is what a direction knows of its recent steps.
type pace struct {
	short   int     // how many have been in a row
	events  int     // at the last
	allowed float64 // the length of the next
}

// stalls ends the direction, and reports so, if it has ceased to get on. The step after this one may have the given length.
func (d *direction) stalls(step *continuation.Step, allowed float64) bool {
	p := &d.pace
	if p.short++; step.Length > min(shortStep*cmp.Or(d.spec.Steps.Max, defaultMaxStep), p.allowed/2) || len(d.events) > p.events {
		p.short = 0
	}
	if p.events, p.allowed = len(d.events), allowed; d.spec.Steps.Count != 0 {
		return false
	}
	if p.short < stalledSteps {
		return d.creeps(creepingSteps, stallRemedy)
	}
	cause := "the equations may not be smooth there, or the branch not isolated"
	if d.detector.Doubtful() && d.points[len(d.points)-1].State == nil {
		cause = "the mesh does not resolve the orbit"
	}
	d.stall(fmt.Sprintf("its last %d steps have changed neither the parameter nor the solution: %s", stalledSteps, cause) + stallRemedy)
	return true
}

func (d *direction) stall(cause string) {
	if d.touchesBound() {
		d.finish(Ending{Reason: continuation.NoConvergence}, nil) // which finds the bound
		return
	}
	if d.restart.at.U != nil && d.endsConstrained(d.restart.at) {
		return
	}
	d.finish(Ending{Reason: branch.Stalled}, nil)
	d.end.Message = cause
}

const (
	// A solution creeps towards infinity if the moves of the parameter, over each of so many doublings of its
	// size, fall as a power: by ratios below convergence that agree to steadyRatio. In a canard explosion they fall ever faster.
	doublings, steadyRatio = 3, 1.5

	// creepingSteps is the least number of steps in those doublings: four times what a solution takes that keeps its shape.
	creepingSteps = 120

	// creepingReach is the most that is left of the way, in the scale of the parameter.
	creepingReach = 0.01
)

// creeps ends the direction, and reports so, if a variable grows as a power while the parameter has all but
// reached its limit, and that takes at least the given number of steps. The remedy ends the message.
func (d *direction) creeps(steps int, remedy string) bool {
	points := d.points
	if len(d.events) > 0 {
		points = points[d.events[len(d.events)-1].Index:]
	}
	last, r := points[len(points)-1], d.ranges[0]
	if len(points) <= steps || d.spec.Second != nil {
		return false
	}
	for v := range max(len(last.State), len(last.Min)) {
		x, first := atDoublings(points, v, r.Parameter)
		if x == nil || len(points)-first < steps {
			continue
		}
		ratio, before := (x[0]-x[1])/(x[1]-x[2]), (x[1]-x[2])/(x[2]-x[3])
		left, scale := (x[0]-x[1])*ratio/(1-ratio), d.spec.ScalesAt(last.Parameters)[0]
		steady := ratio > 0 && ratio < convergence && max(ratio/before, before/ratio) < steadyRatio && before > 0
		if !steady || math.Abs(left) > creepingReach*scale || math.Abs(x[0]-x[1]) < d.spec.Mesh.WithDefaults().Tolerance*scale ||
			!r.Holds(x[0]+left/2) || slices.ContainsFunc(r.Marks, func(mark float64) bool { return (mark-x[0])*(mark-x[0]-left/2) < 0 }) {
			continue
		}
		sig, unit := d.spec.Pattern.System.Signature(), math.Pow10(int(math.Floor(math.Log10(math.Abs(left)))))
		d.stall(fmt.Sprintf("%s seems to grow without bound as %s nears %.10g, and the solution gets ever harder to follow",
			sig.Variables[v], sig.Parameters[r.Parameter], unit*math.Round((x[0]+left)/unit)+0) + remedy)
		return true
	}
	return false
}

// atDoublings returns a parameter at the last point, and where the variable v had half its size, a quarter, and so on; and
// the index of the last point before those. It returns nil unless the variable has grown all that way.
func atDoublings(points []branch.Point, v, parameter int) (x []float64, first int) {
	first = len(points) - 1
	x = []float64{points[first].Parameters[parameter]}
	for size := magnitude(points[first], v) / 2; len(x) <= doublings; size /= 2 {
		for ; magnitude(points[first], v) >= size; first-- {
			if first == 0 || !(magnitude(points[first-1], v) < magnitude(points[first], v)) {
				return nil, 0
			}
		}
		a, b := points[first], points[first+1]
		t := math.Log(size/magnitude(a, v)) / math.Log(magnitude(b, v)/magnitude(a, v))
		x = append(x, a.Parameters[parameter]+t*(b.Parameters[parameter]-a.Parameters[parameter]))
	}
	return x, first
}
