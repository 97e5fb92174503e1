package track

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/continuation"
	"gonum.org/v1/gonum/floats"
)

// A solution may grow without bound as the parameters near a limit. The branch is followed far out, where steps
// are cheap, to be sure that it does not turn back. Only the first part of that way is kept.

const (
	// A variable is unbounded if it has grown by sureDecades with no event, or by likelyDecades
	// before rounding stopped the branch, and the parameters have converged all the way.
	sureDecades, likelyDecades = 12, 4

	// everyStep is the number of points up to which that is asked at each. It takes a pass over them all, so later it is asked ever less often.
	everyStep = 500

	// keptGrowth is enough to show the asymptote in a picture.
	keptGrowth = 100

	// convergence bounds the move of a parameter over a decade of growth, beside that over the decade before.
	// It admits a variable that grows as the distance from the limit to the power -10.
	convergence = 0.8

	// A limit is zero if it is within zeroLimit of the distance that is left, and on a bound within boundLimit of that.
	zeroLimit, boundLimit = 0.05, 1e-9
)

// unbounded ends the direction, and reports so, if some variable has grown by so many decades while the parameters converge.
func (d *direction) unbounded(decades int) bool {
	last := len(d.points) - 1
	first := 0 // the last event
	events := d.withoutBlurredFolds()
	if len(events) > 0 {
		first = events[len(events)-1].Index
	}
	blurred := last + 1 // the first point that may be blurred
	if len(events) < len(d.events) {
		blurred = d.events[len(events)].Index
	}
	for v := range max(len(d.points[last].State), len(d.points[last].Min)) {
		size := func(i int) float64 { return magnitude(d.points[i], v) }
		from := blurred - 1
		for from > first && size(from-1) < size(from) && size(from-1) > 0 {
			from--
		}
		if !(size(last) > math.Pow10(decades)*size(from)) {
			continue
		}
		parameters, ok := d.limit(d.points[from:], v, decades)
		if !ok {
			continue
		}
		keep := from
		for size(keep) < keptGrowth*size(from) || keep < min(from+stepsAcross, last) {
			keep++
		}
		for i := last - 1; i > keep; i-- { // a variable may have set out from nearly zero, far from the limit
			if !d.nearLimit(d.points[i].Parameters, parameters) {
				keep = i + 1
			}
		}
		if keep >= blurred || slices.ContainsFunc(d.points[keep:blurred], func(p branch.Point) bool { return !p.Doubtful && p.Unstable != d.points[keep].Unstable }) {
			continue
		}
		d.events = events
		d.endUnbounded(keep, v, parameters)
		return true
	}
	return false
}

// endUnbounded ends the direction at the point keep, from which the variable v goes on growing as the parameters near a limit.
func (d *direction) endUnbounded(keep, v int, limit []float64) {
	d.points, d.unseen = d.points[:keep+1], nil
	d.finish(Ending{Reason: branch.Unbounded}, nil)
	d.end.Parameters = limit
	d.end.Message = d.spec.Pattern.System.Signature().Variables[v] + " grows without bound"
}

// withoutBlurredFolds returns the events but for the last folds of orbits that cannot be told from the last point in the
// parameter. A mesh loses what is nonlinear in a huge orbit, and the branch then wavers about its limit.
func (d *direction) withoutBlurredFolds() []branch.Event {
	// wavering is the most that it does so, in the tolerance of the mesh, where the error of a fold shows nothing of that.
	const wavering = 1000

	last, events, k := d.points[len(d.points)-1], d.events, d.spec.Vary.Parameter
	for ; len(events) > 0 && last.State == nil && d.spec.Second == nil; events = events[:len(events)-1] {
		e := events[len(events)-1]
		blur := wavering * d.spec.Mesh.WithDefaults().Tolerance * d.spec.ScalesAt(last.Parameters)[0]
		if e.Kind != bifurcation.Fold || math.Abs(e.Parameters[k]-last.Parameters[k]) > max(blur, 2*e.Error) ||
			!(slices.Max(floats.SubTo(make([]float64, len(last.Max)), last.Max, last.Min)) > keptGrowth*floats.Distance(e.Max, e.Min, math.Inf(1))) {
			break
		}
	}
	return events
}

// magnitude returns the greatest size of the variable v on the solution p.
func magnitude(p branch.Point, v int) float64 {
	if p.State != nil {
		return math.Abs(p.State[v])
	}
	return max(-p.Min[v], p.Max[v])
}

// nearLimit reports whether the parameters are within a step of the limit, on the scale of their whole ranges.
func (d *direction) nearLimit(parameters, limit []float64) bool {
	return !slices.ContainsFunc(d.ranges, func(r branch.Range) bool {
		return math.Abs(parameters[r.Parameter]-limit[r.Parameter]) > (r.High-r.Low)/stepsAcross
	})
}

// limit returns the parameters to which those of the points converge as the variable v grows, by Aitken's
// extrapolation over its last two decades. It reports whether they do in all the given decades, within the ranges and short of any mark.
func (d *direction) limit(points []branch.Point, v, decades int) (parameters []float64, ok bool) {
	last := points[len(points)-1]
	parameters = slices.Clone(last.Parameters)
	for k, r := range d.ranges {
		x := make([]float64, decades+1)
		for decade := range x {
			size := magnitude(last, v) / math.Pow10(decade)
			i := slices.IndexFunc(points, func(p branch.Point) bool { return magnitude(p, v) >= size })
			a, b := points[i-1], points[i]
			t := math.Log(size/magnitude(a, v)) / math.Log(magnitude(b, v)/magnitude(a, v))
			x[decade] = a.Parameters[r.Parameter] + t*(b.Parameters[r.Parameter]-a.Parameters[r.Parameter])
		}
		limit, noise := x[0], continuation.Tolerance*d.spec.ScalesAt(last.Parameters)[k]
		// An orbit is no better than its mesh. But the first step from a Hopf point passes many decades for nothing.
		if last.State == nil && magnitude(points[1], v)*math.Pow10(decades) < magnitude(last, v) {
			noise *= d.spec.Mesh.WithDefaults().Tolerance / continuation.Tolerance
		}
		for i := range decades - 1 {
			move := x[i] - x[i+1]
			switch ratio := move / (x[i+1] - x[i+2]); {
			case math.Abs(move) <= noise:
			case !(ratio > 0 && ratio < convergence):
				return nil, false
			case i == 0:
				limit += move * ratio / (1 - ratio)
			}
		}
		if math.Abs(limit) < zeroLimit*math.Abs(x[0]) || math.Abs(limit) <= noise && r.Holds(0) {
			limit = 0
		}
		for _, bound := range [2]float64{r.Low, r.High} {
			if math.Abs(limit-bound) <= boundLimit*math.Abs(bound) {
				limit = bound
			}
		}
		if !r.Holds(limit) || slices.ContainsFunc(r.Marks, func(mark float64) bool { return (mark-x[0])*(mark-limit) < 0 }) {
			return nil, false
		}
		parameters[r.Parameter] = limit
	}
	return parameters, true
}
