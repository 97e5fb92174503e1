package chart

import (
	"context"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/equilibrium"
)

// search returns the seeds, and one more on each other sheet of equilibria that meets the box along a line of the grid or of a probe.
// It follows the sheets on a grid of its own, since the lines of the chart need marks at every seed.
func (g *grid) search(ctx context.Context, parameters []float64, box equilibrium.Box, seeds []branch.Event) []branch.Event {
	scout := &grid{Spec: g.Spec, square: g.square, values: [2][]float64{slices.Clone(g.values[0]), slices.Clone(g.values[1])}}
	scout.cross(seeds)
	scout.addLine(1, parameters[g.Second.Parameter])
	scout.extend(ctx, 0, seeds)
	scout.fill(ctx)
	for _, y := range slices.Backward(scout.values[1]) {
		for seed := range equilibrium.Search(ctx, g.Pattern.System, g.Vary, g.Second.With(parameters, y), box) {
			if ctx.Err() != nil || slices.ContainsFunc(scout.lines[0], func(b *branch.Branch) bool {
				return len(b.Points) > 0 && b.Points[0].Parameters[g.Second.Parameter] == y && seed.On(b)
			}) {
				continue
			}
			if len(seeds) == equilibrium.MaxRoots {
				g.warn("search stops at %d sheets of equilibria; narrow its box", len(seeds))
				return seeds
			}
			seeds = append(seeds, seedEvent(seed))
			scout.extend(ctx, 0, seeds[len(seeds)-1:])
			scout.fill(ctx)
		}
	}
	return seeds
}

func seedEvent(seed equilibrium.Seed) branch.Event {
	return branch.Event{Kind: branch.Mark, Point: branch.Point{Parameters: seed.Parameters, State: seed.State}}
}
