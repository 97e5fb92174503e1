package chart

import (
	"context"
	"math"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/equilibrium"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/planar"
)

// Nothing is followed beyond where the essential spectrum reaches the axis, or a constraint turns singular.
// Those limits are no bifurcations, but they bound regions as the curves do.

// limitStep is the longest along a limit, in the scales of the parameters. It keeps the chords within onOutline of a circle.
const limitStep = 0.01

// traceLimits follows the limits on which the pending branches end.
func (g *grid) traceLimits(ctx context.Context) {
	for _, b := range g.pending {
		for side, end := range b.Ends {
			if end.Reason != branch.Essential && end.Reason != branch.Singular || g.onLimit(g.placeOf(end.Parameters)) {
				continue
			}
			last := side * (len(b.Points) - 1)
			if before := max(0, min(last+2-4*side, len(b.Points)-1)); g.periodic || !g.traceLimit(ctx, end.Reason, b.Points[last], b.Points[before]) {
				g.warn("branches of the survey end %s, and that limit is not followed, so the regions near it may be wrong", end.Reason)
			}
		}
	}
}

func (g *grid) onLimit(p planar.Point) bool {
	return slices.ContainsFunc(g.limits, func(line []planar.Point) bool {
		for i := 1; i < len(line); i++ {
			if _, distance := planar.Nearest(p, line[i-1], line[i]); distance < 10*onOutline {
				return true
			}
		}
		return false
	})
}

// traceLimit follows one from an equilibrium just before it, both ways, and reports whether it could.
// The constraints are measured against those at a regular one nearby.
func (g *grid) traceLimit(ctx context.Context, reason continuation.Reason, from, regular branch.Point) bool {
	spec := g.plane()
	p, u := equilibrium.NewProblem(spec, from.Parameters, from.State), spec.Unknowns(from.Parameters, from.State...)
	near := p.Linear(spec.Unknowns(regular.Parameters, regular.State...))
	test := func(u []float64) float64 {
		at, least := p.Linear(u), math.Inf(1)
		for _, mode := range spec.Pattern.Modes {
			if reason == branch.Essential {
				least = min(least, 1-at.Essential(mode))
			} else {
				least = min(least, at.Regularity(mode, near))
			}
		}
		return least
	}
	start, err := bifurcation.NewLevel(p, u, test)
	if err != nil {
		return false
	}
	var line []planar.Point
	tracker := continuation.Tracker{Steps: continuation.Steps{Max: limitStep}}
	for k, r := range spec.Ranges() {
		tracker.Ranges = append(tracker.Ranges, continuation.Range{Index: k, Low: r.Low, High: r.High})
	}
	origin, reached := g.place([2]float64(start.U)), true
	for _, pt := range [2]continuation.Point{start, start.Reversed()} {
		slices.Reverse(line)
		line = append(line, origin)
		first := len(line)
		for step := range tracker.Follow(ctx, pt) {
			line = append(line, g.place([2]float64(step.To.U)))
			if _, distance := planar.Nearest(origin, line[len(line)-2], line[len(line)-1]); len(line) > first+2 && distance < onOutline {
				g.limits = append(g.limits, append(line[:len(line)-1], origin))
				return true
			}
		}
		end, _ := tracker.End()
		reached = reached && end == continuation.Bound
	}
	g.limits = append(g.limits, line)
	return reached
}
