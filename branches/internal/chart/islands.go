package chart

import (
	"context"
	"math"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/equilibrium"
	"github.com/contin-dde/contin/branches/internal/switching"
)

const (
	// A dip is followed if its clearance is less than it would rise within two cells.
	dipMargin = 4

	// A climb has up to maxClimbs short branches, each of which must bring the clearance down to
	// this share, and may be shorter than the last by this factor.
	maxClimbs, leastGain, narrowing = 8, 0.8, 3
)

// dip is a point of a branch at which a mode comes closest to the boundary, without crossing it.
type dip struct {
	branch.Point
	mode, axis int // the axis is that of the branch
}

// findIslands looks for closed curves that fit between the lines of the grid. Such an island
// shows on a line beside it as a dip. From each dip it climbs towards the boundary,
// along one axis and the other in turn, for as long as it gains ground.
func (g *grid) findIslands(ctx context.Context) {
	var dips []dip
	for axis, lines := range g.lines {
		for _, b := range lines {
			for mode := range min(len(g.Pattern.Modes), branch.MaxClearances) {
				dips = append(dips, g.dips(b, axis, mode)...)
			}
		}
	}
	never := func(int, []*branch.Branch) bool { return false }
	g.pending = append(g.pending, g.distinct(ctx, len(dips), nil, never, func(ctx context.Context, i int) *branch.Branch { return g.climb(ctx, dips[i]) })...)
}

// dips returns those of a branch along an axis that are steep enough for the mode
// to reach the boundary within about a cell of the grid.
func (g *grid) dips(b *branch.Branch, axis, mode int) (dips []dip) {
	a := g.square[axis]
	points := slices.DeleteFunc(slices.Clone(b.Points), func(p branch.Point) bool { return p.Clearance == nil })
	for i := 1; i+1 < len(points); i++ {
		before, p, after := points[i-1], points[i], points[i+1]
		here := a.fraction(p.Parameters[a.Parameter])
		x, y := a.fraction(before.Parameters[a.Parameter])-here, a.fraction(after.Parameters[a.Parameter])-here
		up, down := before.Clearance[mode]-p.Clearance[mode], after.Clearance[mode]-p.Clearance[mode]
		if before.Unstable != p.Unstable || after.Unstable != p.Unstable || x*y >= 0 || up <= 0 || down < 0 {
			continue
		}
		cell := 1 / g.cells(axis)
		if rise := (down/y - up/x) / (y - x) * cell * cell; p.Clearance[mode] < dipMargin*rise {
			dips = append(dips, dip{p, mode, axis})
		}
	}
	return dips
}

// climb returns the last of the short branches that lead from a dip towards the
// boundary: one that crosses it, if any does.
func (g *grid) climb(ctx context.Context, d dip) (b *branch.Branch) {
	reach, axis := 1.0, 1-d.axis // in cells
	for turn := range maxClimbs {
		spec := g.lineSpec(axis)
		a, r := g.square[axis], &spec.Vary
		x, width := a.fraction(d.Parameters[a.Parameter]), reach/g.cells(axis)
		r.Low, r.High, r.Marks = a.value(x-width), a.value(x+width), nil
		b = switching.From(ctx, equilibrium.Kind{}, spec, d.Parameters, equilibrium.Denoised(spec.Pattern.System, d.Point))
		if slices.ContainsFunc(b.Events, func(e branch.Event) bool { return e.Mode == d.mode }) {
			break
		}
		last := d.Point
		for _, p := range b.Points {
			if p.Clearance != nil && p.Clearance[d.mode] < d.Clearance[d.mode] {
				d.Point = p
			}
		}
		if turn > 0 && d.Clearance[d.mode] > leastGain*last.Clearance[d.mode] {
			break
		}
		if turn > 0 { // look more closely where it has not gone far
			reach = min(max(reach/narrowing, narrowing*reach*math.Abs(a.fraction(d.Parameters[a.Parameter])-x)/width), 1)
		}
		axis = 1 - axis
	}
	return b
}
