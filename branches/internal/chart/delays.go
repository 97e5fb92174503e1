package chart

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/equilibrium"
	"github.com/contin-dde/contin/branches/internal/switching"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/planar"
	"github.com/contin-dde/contin/models"
)

// delayCells is the number of cells along each axis of a chart over every delay.
const delayCells = 48

const (
	// nodeStride keeps the equilibrium of a node on the sheet of its neighbour.
	nodeStride = 0.3

	// bisections locate a border to a 4096th of a cell, which is finer than slimmest.
	bisections = 12

	// maxPassages bounds the work on roots whose spacings differ by many decades.
	maxPassages = 100_000

	// together is the share of their spacing within which passages differ by rounding alone.
	together = 1e-9
)

// Delays classifies an equilibrium by what becomes of it as the parameter with
// the index delay grows from zero. Every delay must be a whole multiple of that
// parameter, which is not otherwise in the equations.
//
// The equilibrium is carried over a grid from the one that is found from a rough
// guess. The borders between classes are located on the lines of that grid.
func Delays(ctx context.Context, spec Spec, delay int, parameters, guess []float64) *Chart {
	if err := spec.check(parameters, len(guess), false); err != nil {
		return &Chart{Err: err}
	}
	if delay < 0 || delay >= len(parameters) || delay == spec.Vary.Parameter || delay == spec.Second.Parameter {
		return &Chart{Err: errors.New("the delay must be a parameter that the chart does not vary")}
	}
	if models.StateDependent(spec.Pattern.System) {
		return &Chart{Err: errors.New("a chart over every delay needs constant delays, and one depends on the state")}
	}
	start, warnings, err := equilibrium.Solve(ctx, track.Spec{Spec: spec.Spec}, parameters, guess)
	if err != nil {
		return &Chart{Err: err}
	}
	g := &delayGrid{Spec: spec, square: newSquare(spec), delay: branch.Range{Parameter: delay}, parameters: parameters, problem: start.Problem.(*equilibrium.Problem)}
	g.refine(ctx, start.U[1:])
	if g.fill(ctx, start.U[1:]); g.err != nil {
		return &Chart{Err: g.err}
	}
	m, counts := planar.Divide(g.borders()), map[int]Counts{}
	for face := range m.Len() {
		if p, clearance := m.Centre(face); clearance > slimmest {
			counts[face] = g.at(p).Counts
		}
	}
	chart := &Chart{Warnings: warnings}
	chart.setRegions(g.square, m, counts)
	for _, p := range spec.Probes {
		chart.Probes = append(chart.Probes, g.classify(p, g.states[g.nearest(p)]))
	}
	if slices.ContainsFunc(g.states[:], func(x []float64) bool { return x == nil }) {
		chart.Warnings = append(chart.Warnings, "the equilibrium is lost in a part of the chart, which is left out")
	}
	chart.Err = cmp.Or(g.err, ctx.Err())
	return chart
}

// delayGrid holds the equilibrium and its class at each node of a grid, row by row.
type delayGrid struct {
	Spec
	square
	delay      branch.Range
	parameters []float64
	problem    *equilibrium.Problem
	err        error

	states  [(delayCells + 1) * (delayCells + 1)][]float64
	classes [(delayCells + 1) * (delayCells + 1)]DelayClass
}

func node(k int) planar.Point {
	return planar.Point{float64(k%(delayCells+1)) / delayCells, float64(k/(delayCells+1)) / delayCells}
}

// nearest returns the node that is nearest to the given parameters.
func (g *delayGrid) nearest(at [2]float64) int {
	p := g.place(at)
	return int(math.Round(delayCells*p[0])) + int(math.Round(delayCells*p[1]))*(delayCells+1)
}

func (g *delayGrid) at(p planar.Point) Probe {
	return g.classify(g.point(p), g.states[g.nearest(g.point(p))])
}

// refine lets the axes resolve small values, if the equations change there. It follows the equilibrium towards
// the origin along one axis and the other, and then along the first again.
func (g *delayGrid) refine(ctx context.Context, state []float64) {
	p := branch.Point{Parameters: g.delay.With(g.parameters, 0), State: state}
	for _, k := range [3]int{0, 1, 0} {
		a := &g.square[k]
		line := track.NewSpec(models.Plain(g.Pattern.System), branch.Range{Parameter: a.Parameter, Low: a.Low, High: a.High})
		line.Bare = true
		b := switching.From(ctx, equilibrium.Kind{}, line, p.Parameters, equilibrium.Denoised(g.Pattern.System, p))
		a.refine([]*branch.Branch{b})
		for _, q := range b.Points {
			if math.Abs(q.Parameters[a.Parameter]) < math.Abs(p.Parameters[a.Parameter]) {
				p = q
			}
		}
	}
}

// fill carries the equilibrium from node to node.
func (g *delayGrid) fill(ctx context.Context, state []float64) {
	first := g.nearest([2]float64{g.parameters[g.Vary.Parameter], g.parameters[g.Second.Parameter]})
	g.states[first] = g.solve(g.point(node(first)), state)
	for queue := []int{first}; len(queue) > 0 && g.err == nil; queue = queue[1:] {
		k := queue[0]
		g.classes[k] = g.at(node(k)).Delay
		g.err = cmp.Or(g.err, ctx.Err())
		for _, next := range [4]int{k - 1, k + 1, k - delayCells - 1, k + delayCells + 1} {
			if next < 0 || next >= len(g.states) || g.states[next] != nil || math.Abs(node(next)[0]-node(k)[0]) > 0.5 {
				continue
			}
			if g.states[next] = g.solve(g.point(node(next)), g.states[k]); g.states[next] != nil {
				queue = append(queue, next)
			}
		}
	}
}

// parametersAt returns the parameters at a point of the chart and a value of the delay. The first axis is an unknown.
func (g *delayGrid) parametersAt(at [2]float64, delay float64) []float64 {
	return g.delay.With(g.Second.With(g.parameters, at[1]), delay)
}

// solve returns the equilibrium near x at the given parameters, or nil. It leaves the problem there.
func (g *delayGrid) solve(at [2]float64, x []float64) []float64 {
	if x == nil {
		return nil
	}
	g.problem = g.problem.At(g.parametersAt(at, 1))
	if !g.square[0].linear() || !g.square[1].linear() { // the equilibrium may range over decades too
		p := branch.Point{Parameters: g.Vary.With(g.parametersAt(at, 1), at[0]), State: x}
		g.problem = equilibrium.NewProblem(track.Spec{Spec: g.Spec.Spec}, p.Parameters, equilibrium.Denoised(g.Pattern.System, p))
	}
	pt, err := continuation.Start(g.problem, append([]float64{at[0]}, x...), nodeStride)
	if err != nil {
		return nil
	}
	return pt.U[1:]
}

// classify returns the class of the equilibrium near x at the given parameters.
func (g *delayGrid) classify(at [2]float64, x []float64) Probe {
	if x = g.solve(at, x); x == nil {
		return Probe{}
	}
	u := append([]float64{at[0]}, x...)
	entries, delays := g.problem.Jacobian(u)
	if without, none := g.problem.At(g.parametersAt(at, 0)).Jacobian(u); !slices.Equal(without, entries) || slices.ContainsFunc(none, func(tau float64) bool { return tau != 0 }) {
		g.err = errors.New("every delay must be a multiple of the one named, which must not be in the equations otherwise")
	}
	least, crosses, err := leastUnstable(g.Pattern.Modes, entries, delays)
	switch g.err = cmp.Or(g.err, err); {
	case least > 0:
		return Probe{Counts{Unstable: 1, Delay: NeverStable}, least}
	case crosses:
		return Probe{Counts{Unstable: 1, Delay: Switching}, 0}
	}
	return Probe{Counts{Stable: 1, Delay: AlwaysStable}, 0}
}

// leastUnstable returns the least number of unstable roots over all delays, and whether any root ever crosses.
func leastUnstable(modes []models.Mode, entries, delays []float64) (least int, crosses bool, err error) {
	var all []bifurcation.Passage
	count, swing := 0, 0
	for _, mode := range modes {
		unstable, passages, err := bifurcation.NewCharacteristic(mode, entries, delays).Passages()
		if err != nil {
			return 0, false, err
		}
		count += unstable * mode.Multiplicity
		for _, p := range passages {
			p.Change *= mode.Multiplicity
			all, swing = append(all, p), swing+mode.Multiplicity
		}
	}
	// On the whole the count rises, and it strays from its trend by less than the swing.
	least = count
	for k := 0; k < maxPassages && least > 0 && len(all) > 0 && count <= least+2*swing; k++ {
		first := slices.MinFunc(all, func(a, b bifurcation.Passage) int { return cmp.Compare(a.First, b.First) }).First
		for i := range all {
			if p := &all[i]; p.First <= first+together*p.Spacing { // conjugates cross together
				count, p.First = count+p.Change, p.First+p.Spacing
			}
		}
		least = min(least, count)
	}
	return least, len(all) > 0, nil
}

// change is a place at which one class gives way to another.
type change struct {
	at      planar.Point
	classes [2]DelayClass // in alphabetical order
}

// changes returns those between two neighbouring nodes, where a third class may lie between theirs.
func (g *delayGrid) changes(a, b int) (changes []change) {
	for from, class := node(a), g.classes[a]; class != g.classes[b] && len(changes) < 3; {
		to, next := node(b), g.classes[b]
		for range bisections {
			mid := planar.Point{(from[0] + to[0]) / 2, (from[1] + to[1]) / 2}
			if found := g.at(mid).Delay; found == class {
				from = mid
			} else {
				to, next = mid, found
			}
		}
		changes = append(changes, change{planar.Point{(from[0] + to[0]) / 2, (from[1] + to[1]) / 2}, [2]DelayClass{min(class, next), max(class, next)}})
		from, class = to, next
	}
	return changes
}

// borders returns the borders between the classes, cell by cell.
func (g *delayGrid) borders() (lines [][]planar.Point) {
	const up = delayCells + 1
	sides := map[[2]int][]change{}
	for k := range len(g.classes) - up {
		if k%up == delayCells {
			continue
		}
		var all []change
		for _, side := range [4][2]int{{k, k + 1}, {k, k + up}, {k + 1, k + up + 1}, {k + up, k + up + 1}} {
			if _, ok := sides[side]; !ok {
				sides[side] = g.changes(side[0], side[1])
			}
			all = append(all, sides[side]...)
		}
		// A border that enters and leaves is a straight line. The others meet in the middle.
		var loose []planar.Point
		var middle planar.Point
		for i, c := range all {
			alike := slices.DeleteFunc(slices.Clone(all), func(d change) bool { return d.classes != c.classes })
			if len(alike) != 2 {
				loose, middle = append(loose, c.at), planar.Point{middle[0] + c.at[0], middle[1] + c.at[1]}
			} else if !slices.Contains(all[:i], alike[0]) {
				lines = append(lines, []planar.Point{c.at, alike[1].at})
			}
		}
		for _, p := range loose {
			lines = append(lines, []planar.Point{p, {middle[0] / float64(len(loose)), middle[1] / float64(len(loose))}})
		}
	}
	return lines
}
