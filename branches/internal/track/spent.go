package track

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/continuation"
)

// An equilibrium that grows as a logarithm or a small power spends the digits of the parameter long before it has
// grown by many decades. An orbit that does so is in a canard explosion, and comes out of it.

const (
	// An equilibrium grows as a logarithm if each of so many equal parts of its growth leaves less than
	// logarithmicFall of the parameter's distance from the limit.
	logarithmicParts, logarithmicFall = 4, 0.02

	// keptDistance is that from the limit, as a share of the range, down to which such a branch is kept.
	keptDistance = 1e-6

	// spentOnCurve is the relative move of a parameter in a step of a curve, whose test functions are noisier than a branch.
	spentOnCurve = 10 * continuation.Tolerance
)

// spent ends the direction, and reports so, if an equilibrium has grown steadily until the parameter's distance from a limit is spent.
func (d *direction) spent() bool {
	last, r := len(d.points)-1, d.ranges[0]
	if d.points[last].State == nil {
		return false
	}
	if d.spec.Second != nil {
		return slices.ContainsFunc(d.ranges, func(r branch.Range) bool {
			x := d.points[last].Parameters[r.Parameter]
			return math.Abs(x-d.points[last-1].Parameters[r.Parameter]) < spentOnCurve*math.Abs(x) && x != d.points[0].Parameters[r.Parameter]
		}) && d.unbounded(likelyDecades)
	}
	x := func(i int) float64 { return d.points[i].Parameters[r.Parameter] }
	limit := x(last)
	if math.Abs(limit) < leastShare*(r.High-r.Low) && r.Holds(0) {
		limit = 0
	}
	if limit != 0 && math.Abs(x(last)-x(last-1)) > centreRounding*math.Abs(limit) ||
		slices.ContainsFunc(r.Marks, func(mark float64) bool { return (mark-x(last))*(mark-limit) < 0 }) {
		return false
	}
	for v := range d.points[last].State {
		from := last
		for from > 0 && magnitude(d.points[from-1], v) < magnitude(d.points[from], v) && (x(from-1)-x(from))*(x(from)-limit) >= 0 {
			from--
		}
		if !growsAsLogarithm(d.points[from:], v, r.Parameter, limit) && !growsAsPower(d.points[from:], v, r.Parameter) {
			continue
		}
		keep, parameters := from, r.With(d.points[last].Parameters, limit)
		shown := func(p branch.Point) bool {
			return magnitude(p, v) > keptGrowth*magnitude(d.points[from], v) && d.nearLimit(p.Parameters, parameters)
		}
		for keep < last && math.Abs(x(keep)-limit) > keptDistance*(r.High-r.Low) && (keep < from+stepsAcross || !shown(d.points[keep])) {
			keep++
		}
		if n := len(d.events); n > 0 && d.events[n-1].Index >= keep {
			if keep = min(last, d.events[n-1].Index+1); d.events[n-1].Kind != branch.Mark && 2*keep > from+last {
				d.warn("more bifurcations may lie between %s and the limit", d.spec.Place(d.points[keep].Parameters))
			}
		}
		d.endUnbounded(keep, v, parameters)
		return true
	}
	return false
}

// growsAsLogarithm reports whether the variable v does so over the points, in a parameter's distance from a limit.
func growsAsLogarithm(points []branch.Point, v, parameter int, limit float64) bool {
	last, i := len(points)-1, 0
	least, most := magnitude(points[0], v), magnitude(points[last], v)
	for part := 1; part < logarithmicParts; part++ {
		before := math.Abs(points[i].Parameters[parameter] - limit)
		for i < last && magnitude(points[i], v) < least+(most-least)*float64(part)/logarithmicParts {
			i++
		}
		if i == last || math.Abs(points[i].Parameters[parameter]-limit) >= logarithmicFall*before {
			return false
		}
	}
	return most > 2*least
}

// growsAsPower reports whether the moves of a parameter fall by one ratio over the last doublings of the variable v.
func growsAsPower(points []branch.Point, v, parameter int) bool {
	x, _ := atDoublings(points, v, parameter)
	if x == nil {
		return false
	}
	ratio, before := (x[0]-x[1])/(x[1]-x[2]), (x[1]-x[2])/(x[2]-x[3])
	return ratio > 0 && ratio < convergence && before > 0 && max(ratio/before, before/ratio) < steadyRatio
}
