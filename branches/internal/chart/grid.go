package chart

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/equilibrium"
	"github.com/contin-dde/contin/branches/internal/switching"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/memory"
	"github.com/contin-dde/contin/internal/planar"
)

// Equilibria charts the equilibria that are connected, within the ranges, to the one that is
// found from a rough guess, or to any in the box of spec.Search. With that, the guess may be nil.
func Equilibria(ctx context.Context, spec Spec, parameters, guess []float64) *Chart {
	n := len(guess)
	if spec.Search != nil {
		n = len(spec.Search.Low)
	}
	g, err := newGrid(spec, parameters, n, false)
	if err != nil {
		return &Chart{Err: err}
	}
	var (
		given    []branch.Event
		warnings []string
	)
	if guess != nil {
		var start continuation.Point
		if start, warnings, err = equilibrium.Solve(ctx, g.lineSpec(0), parameters, guess); err == nil {
			given = append(given, seedEvent(equilibrium.Seed{Parameters: parameters, State: start.U[1:]}))
		}
	}
	for surveyed := false; !surveyed; {
		seeds := given
		if spec.Search != nil {
			seeds = g.search(ctx, parameters, *spec.Search, seeds)
			err = cmp.Or(ctx.Err(), errors.New("search finds no isolated equilibrium in its box; widen the box, or the ranges in vary"))
		}
		if seeds == nil && spec.Search != nil {
			err = cmp.Or(equilibrium.CheckBox(g.lineSpec(0), parameters, *spec.Search), err)
		}
		if seeds == nil {
			return &Chart{Err: err}
		}
		surveyed = g.survey(ctx, seeds)
	}
	chart := g.chart(ctx)
	chart.Regions, chart.Warnings = nil, append(warnings, chart.Warnings...)
	return chart
}

// Orbits charts the periodic orbits that are connected, within the ranges, to those
// of some branches that were computed in this run, and vary one of the two parameters.
func Orbits(ctx context.Context, spec Spec, families []*branch.Branch) *Chart {
	var seeds []branch.Event
	for _, b := range families {
		candidates := slices.Concat(b.Samples, slices.DeleteFunc(slices.Clone(b.Events), func(e branch.Event) bool { return e.Kind != branch.Mark }))
		i := slices.IndexFunc(candidates, func(e branch.Event) bool {
			return e.Profile != nil && spec.Vary.Holds(e.Parameters[spec.Vary.Parameter]) && spec.Second.Holds(e.Parameters[spec.Second.Parameter])
		})
		if i < 0 {
			return &Chart{Err: errors.New("one of its branches has no orbit within its ranges; widen them")}
		}
		seeds = append(seeds, candidates[i])
	}
	if len(seeds) == 0 {
		return &Chart{Err: errors.New("it names no branch")}
	}
	for _, seed := range seeds {
		if !slices.Equal(spec.plane().At(seed.Parameters, []float64{0, 0}),
			spec.plane().At(seeds[0].Parameters, []float64{0, 0})) {
			return &Chart{Err: errors.New("its branches differ in a parameter that it does not vary")}
		}
	}
	g, err := newGrid(spec, seeds[0].Parameters, seeds[0].Profile.Dim, true)
	if err != nil {
		return &Chart{Err: err}
	}
	for surveyed := false; !surveyed; {
		surveyed = g.survey(ctx, seeds)
	}
	return g.chart(ctx)
}

// grid makes a chart from branches in one parameter along its lines.
//
// Each such branch has a mark wherever it crosses a line of the other direction, and
// a branch along that line sets out from there unless one runs through it already.
// So the grid reaches every sheet of the solutions, however they fold. A bifurcation on
// it that lies on no known curve starts a new one. The curves cut the plane into
// faces, and a line through each face counts the solutions there.
type grid struct {
	Spec
	square
	periodic bool

	values    [2][]float64        // the values of each parameter at which lines cross its axis
	lines     [2][]*branch.Branch // the branches along each axis
	pending   []*branch.Branch    // branches whose bifurcations are not yet on curves
	curves    []*branch.Branch    // those of the result, and for a wave the Hopf curves of synchrony
	unstarted []*branch.Branch    // curves that could not be followed at all
	limits    [][]planar.Point    // see traceLimits
	result    Chart
}

// The number of cells of the first grid along each axis. Orbits cost more, and
// get further lines through the many faces of their chart.
const (
	equilibriumCells = 8
	orbitCells       = 5

	// maxLines bounds the branches along one axis, should the sheets have no end.
	maxLines = 1000

	// The inner lines avoid round values, at which models are often degenerate, by up to this share of
	// a cell. The outer ones keep a little off the edges, such as zero coupling, for that reason too.
	lineOffset, edgeGap = 0.1, 1e-3

	// maxRounds bounds how often lines are added through new faces. Later ones find only slivers.
	maxRounds = 3
)

func newGrid(spec Spec, parameters []float64, n int, periodic bool) (*grid, error) {
	g := &grid{Spec: spec, square: newSquare(spec), periodic: periodic}
	if err := spec.check(parameters, n, periodic); err != nil {
		return nil, err
	}
	g.layOut()
	return g, nil
}

// cells returns the number of those along an axis. One over decades has more.
func (g *grid) cells(axis int) float64 {
	if g.periodic {
		return math.Round(orbitCells * g.square[axis].length())
	}
	return math.Round(equilibriumCells * g.square[axis].length())
}

// layOut sets the values of the first lines.
func (g *grid) layOut() {
	for axis, a := range g.square {
		g.values[axis] = []float64{a.value(edgeGap), a.value(1 - edgeGap)}
		for k := 1.0; k < g.cells(axis); k++ {
			g.values[axis] = append(g.values[axis], a.value((k+lineOffset*math.Sin(k+float64(axis)))/g.cells(axis)))
		}
	}
}

// lineSpec returns the spec of a branch along an axis.
func (g *grid) lineSpec(axis int) track.Spec {
	spec := track.Spec{Spec: g.Spec.Spec, Bare: true}
	spec.Vary = g.square[axis].Range
	spec.Vary.Marks = slices.Clone(g.values[axis])
	return spec
}

// survey follows the lines that are connected to the seeds, and reports whether they suit the equations.
// If those change at values too small for them, it lays out others, which are yet to be followed.
func (g *grid) survey(ctx context.Context, seeds []branch.Event) bool {
	g.cross(seeds)
	g.extend(ctx, 0, seeds)
	g.fill(ctx)
	if refined := [2]bool{g.square[0].refine(g.lines[0]), g.square[1].refine(g.lines[1])}; refined == [2]bool{} || ctx.Err() != nil {
		return true
	}
	*g = grid{Spec: g.Spec, square: g.square, periodic: g.periodic}
	g.layOut()
	return false
}

// chart returns that of the solutions on the lines of the survey.
func (g *grid) chart(ctx context.Context) *Chart {
	if !g.periodic {
		g.findIslands(ctx)
	}
	var (
		m      *planar.Map
		places map[int][2]float64
	)
	// A line through a face may come upon a new curve, which makes new faces.
	for round := 0; ctx.Err() == nil; round++ {
		g.traceLimits(ctx)
		g.connect(ctx)
		known := len(g.values[1])
		if m, places = g.divide(round < maxRounds); len(g.values[1]) == known {
			break
		}
		g.lines[1] = nil // they lack the marks of the new lines
		g.fill(ctx)
	}
	if g.result.Err = ctx.Err(); g.result.Err != nil {
		return &g.result
	}
	for _, b := range g.unstarted {
		if !g.onCurve(b) {
			g.warnOfStops(b)
		}
	}
	counts := map[int]Counts{}
	for face, p := range places {
		counts[face] = g.probe(p).Counts
	}
	g.audit(m, counts)
	g.result.setRegions(g.square, m, counts)
	for _, p := range g.Probes {
		found := g.probe(p)
		if g.result.Probes = append(g.result.Probes, found); found.Counts == (Counts{}) && g.limits != nil {
			g.warn("the probe %.6g may lie beyond where the essential spectrum reaches the axis or a constraint turns singular; no solution is counted there", p)
		}
	}
	return &g.result
}

// cross adds the lines through the probes and the seeds.
func (g *grid) cross(seeds []branch.Event) {
	for _, p := range g.Probes {
		g.addLine(1, p[1])
	}
	for _, seed := range seeds {
		for axis, r := range g.square {
			g.addLine(axis, seed.Parameters[r.Parameter])
		}
	}
}

// addLine adds a line to the grid, across the axis at the given value.
func (g *grid) addLine(axis int, value float64) {
	if !slices.Contains(g.values[axis], value) {
		g.values[axis] = append(g.values[axis], value)
	}
}

// fill follows branches from the marks of those in the other direction, until none is new.
func (g *grid) fill(ctx context.Context) {
	for axis, idle := 1, 0; idle < 2 && ctx.Err() == nil; axis = 1 - axis {
		var marks []branch.Event
		for _, b := range g.lines[1-axis] {
			for _, e := range b.Events {
				if e.Kind == branch.Mark && !e.Doubtful {
					marks = append(marks, e)
				}
			}
		}
		if idle++; g.extend(ctx, axis, marks) {
			idle = 0
		}
		if !g.periodic && g.branchOff(ctx, axis) {
			idle = 0
		}
	}
}

// branchOff follows the equilibria that cross those along an axis, and reports whether any were new.
func (g *grid) branchOff(ctx context.Context, axis int) bool {
	var origins []branch.Origin
	for _, b := range g.lines[axis] {
		for k, e := range b.Events {
			if e.Tangent != nil && e.Repeated == 1 && len(g.lines[axis]) <= maxLines {
				origins = append(origins, branch.Origin{Branch: b, Event: k})
			}
		}
	}
	spec := g.lineSpec(axis)
	found := g.distinct(ctx, len(origins), g.lines[axis], func(i int, known []*branch.Branch) bool { return origins[i].Explored(known) != nil },
		func(ctx context.Context, i int) *branch.Branch { return switching.Switch(ctx, spec, origins[i]) })
	g.lines[axis], g.pending = append(g.lines[axis], found...), append(g.pending, found...)
	return len(found) > 0
}

// extend follows the branches along an axis through those of the solutions that are
// on none yet, and reports whether there were any.
func (g *grid) extend(ctx context.Context, axis int, through []branch.Event) (grown bool) {
	if len(g.lines[axis]) > maxLines {
		g.warn("there are more than %d branches along an axis, and the rest are left out", maxLines)
		return false
	}
	spec := g.lineSpec(axis)
	covered := func(i int, known []*branch.Branch) bool {
		return slices.ContainsFunc(known, func(b *branch.Branch) bool { return b.Visits(through[i]) })
	}
	for _, b := range g.distinct(ctx, len(through), g.lines[axis], covered, func(ctx context.Context, i int) *branch.Branch {
		return switching.Switch(ctx, spec, branch.Origin{Branch: &branch.Branch{Pattern: g.Pattern, Vary: spec.Vary, Events: through[i : i+1]}})
	}) {
		g.lines[axis], g.pending, grown = append(g.lines[axis], b), append(g.pending, b), true
	}
	return grown
}

// distinct is switching.Distinct without the nils. It guards against panics, and passes on failures as warnings.
func (g *grid) distinct(ctx context.Context, n int, known []*branch.Branch,
	covered func(i int, known []*branch.Branch) bool, follow func(ctx context.Context, i int) *branch.Branch,
) []*branch.Branch {
	found := switching.Distinct(ctx, n, known, g.Workers, covered, func(ctx context.Context, i int) (b *branch.Branch) {
		defer func() {
			if cause := recover(); cause != nil {
				err := fmt.Errorf("internal error: %v", cause)
				if shortage, ok := cause.(*memory.Shortage); ok {
					err = shortage
				}
				b = track.Failed(ctx, track.Spec{Spec: g.Spec.Spec}, nil, err)
			}
		}()
		return follow(ctx, i)
	})
	found = slices.DeleteFunc(found, func(b *branch.Branch) bool { return b == nil })
	for _, b := range found {
		if b.Curve.Kind == "" {
			g.warnOfStops(b)
		}
	}
	return found
}

func (g *grid) warn(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(g.result.Warnings, text) {
		g.result.Warnings = append(g.result.Warnings, text)
	}
}
