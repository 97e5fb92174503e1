package branches

import (
	"context"
	"math"
	"slices"
)

// maxHunted bounds the modes in which islands are looked for between the lines of a chart.
const maxHunted = 64

// dip is a point of a branch at which a mode comes closest to the boundary, without crossing it.
type dip struct {
	Point
	mode, axis int // the axis is that of the branch
}

// hunt looks for closed curves that fit between the lines of the grid. Such an island
// shows on a line beside it as a dip. From each dip it climbs towards the boundary,
// along one axis and the other in turn, for as long as it gains ground.
func (s *survey) hunt(ctx context.Context) {
	var dips []dip
	for axis, lines := range s.lines {
		for _, b := range lines {
			for mode := range min(len(s.Pattern.Modes), maxHunted) {
				dips = append(dips, s.dips(b, axis, mode)...)
			}
		}
	}
	never := func(int, []*Branch) bool { return false }
	s.scouted = append(s.scouted, s.each(ctx, len(dips), nil, never, func(ctx context.Context, i int) *Branch { return s.climb(ctx, dips[i]) })...)
}

// dips returns those of a branch along an axis that are steep enough for the mode
// to reach the boundary within about a cell of the grid.
func (s *survey) dips(b *Branch, axis, mode int) (dips []dip) {
	r := s.axes()[axis]
	points := slices.DeleteFunc(slices.Clone(b.Points), func(p Point) bool { return p.clearance == nil })
	for i := 1; i+1 < len(points); i++ {
		before, p, after := points[i-1], points[i], points[i+1]
		x, y := before.Parameters[r.Parameter]-p.Parameters[r.Parameter], after.Parameters[r.Parameter]-p.Parameters[r.Parameter]
		up, down := before.clearance[mode]-p.clearance[mode], after.clearance[mode]-p.clearance[mode]
		if before.Unstable != p.Unstable || after.Unstable != p.Unstable || x*y >= 0 || up <= 0 || down < 0 {
			continue
		}
		cell := (r.High - r.Low) / equilibriumCells
		if rise := (down/y - up/x) / (y - x) * cell * cell; p.clearance[mode] < 4*rise {
			dips = append(dips, dip{p, mode, axis})
		}
	}
	return dips
}

// climb returns the last of the short branches that lead from a dip towards the
// boundary: one that crosses it, if any does.
func (s *survey) climb(ctx context.Context, d dip) (b *Branch) {
	reach, axis := 1.0/equilibriumCells, 1-d.axis
	for turn := range 8 {
		spec := s.lineSpec(axis)
		r, x := &spec.Vary, d.Parameters[spec.Vary.Parameter]
		width := reach * (r.High - r.Low)
		r.Low, r.High, r.Marks = max(r.Low, x-width), min(r.High, x+width), nil
		b = Equilibria(ctx, spec, d.Parameters, denoised(d.State))
		if slices.ContainsFunc(b.Events, func(e Event) bool { return e.Mode == d.mode }) {
			break
		}
		last := d.Point
		for _, p := range b.Points {
			if p.clearance != nil && p.clearance[d.mode] < d.clearance[d.mode] {
				d.Point = p
			}
		}
		if turn > 0 && d.clearance[d.mode] > 0.8*last.clearance[d.mode] {
			break
		}
		if turn > 0 { // look more closely where it has not gone far
			reach = min(max(reach/3, 3*reach*math.Abs(d.Parameters[r.Parameter]-x)/width), 1.0/equilibriumCells)
		}
		axis = 1 - axis
	}
	return b
}
