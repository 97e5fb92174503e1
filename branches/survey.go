package branches

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/planar"
)

// survey makes a chart from branches in one parameter along the lines of a grid.
//
// Each such branch has a mark wherever it crosses a line of the other direction, and
// a branch along that line sets out from there unless one runs through it already.
// So the grid reaches every sheet of the solutions, however they fold. A bifurcation on
// it that lies on no known curve starts a new one. The curves cut the plane into
// faces, and a line through each face counts the solutions there.
type survey struct {
	ChartSpec
	periodic bool

	grid    [2][]float64 // the values of each parameter at which lines cross its axis
	lines   [2][]*Branch // the branches along each axis
	scouted []*Branch    // branches whose bifurcations are not yet on curves
	curves  []*Branch    // those of the result, and for a wave the Hopf curves of synchrony
	result  Chart
}

// The number of cells of the first grid along each axis. Orbits cost more, and
// get further lines through the many faces of their chart.
const (
	equilibriumCells = 8
	orbitCells       = 5

	// maxLines bounds the branches along one axis, should the sheets have no end.
	maxLines = 1000
)

func newSurvey(spec ChartSpec, parameters []float64, n int, periodic bool) (*survey, error) {
	s, cells := &survey{ChartSpec: spec, periodic: periodic}, equilibriumCells
	if periodic {
		cells = orbitCells
	}
	// The inner lines avoid round values, at which models are often degenerate. The
	// outer ones keep a little off the edges, such as zero coupling, for that reason too.
	for axis, r := range s.axes() {
		s.grid[axis] = []float64{r.part(1e-3), r.part(1 - 1e-3)}
		for k := 1; k < cells; k++ {
			s.grid[axis] = append(s.grid[axis], r.part((float64(k)+0.1*math.Sin(float64(k+axis)))/float64(cells)))
		}
	}
	return s, spec.check(parameters, n, periodic)
}

func (s *survey) axes() [2]Range { return [2]Range{s.Vary, s.Second} }

// lineSpec returns the spec of a branch along an axis.
func (s *survey) lineSpec(axis int) Spec {
	spec := s.Spec
	spec.Vary, spec.bare = s.axes()[axis], true
	spec.Vary.Marks = slices.Clone(s.grid[axis])
	return spec
}

// chart surveys the solutions that are connected to the seeds.
func (s *survey) chart(ctx context.Context, seeds []Event) *Chart {
	for _, p := range s.Probes {
		s.rule(1, p[1])
	}
	for _, seed := range seeds {
		for axis, r := range s.axes() {
			s.rule(axis, seed.Parameters[r.Parameter])
		}
	}
	s.extend(ctx, 0, seeds)
	s.fill(ctx)
	if !s.periodic {
		s.hunt(ctx)
	}
	var (
		m      *planar.Map
		places map[int][2]float64
	)
	// A line through a face may come upon a new curve, which makes new faces.
	for round := 0; ctx.Err() == nil; round++ {
		s.connect(ctx)
		known := len(s.grid[1])
		if m, places = s.divide(round < 3); len(s.grid[1]) == known {
			break
		}
		s.lines[1] = nil // they lack the marks of the new lines
		s.fill(ctx)
	}
	if s.result.Err = ctx.Err(); s.result.Err != nil {
		return &s.result
	}
	census := map[int]Census{}
	for face, p := range places {
		census[face] = s.probe(p).Census
	}
	s.audit(m, census)
	s.result.paint(s.ChartSpec, m, census)
	for _, p := range s.Probes {
		s.result.Probes = append(s.result.Probes, s.probe(p))
	}
	return &s.result
}

// rule adds a line to the grid, across the axis at the given value.
func (s *survey) rule(axis int, value float64) {
	if !slices.Contains(s.grid[axis], value) {
		s.grid[axis] = append(s.grid[axis], value)
	}
}

// fill follows branches from the marks of those in the other direction, until none is new.
func (s *survey) fill(ctx context.Context) {
	for axis, idle := 1, 0; idle < 2 && ctx.Err() == nil; axis = 1 - axis {
		var marks []Event
		for _, b := range s.lines[1-axis] {
			for _, e := range b.Events {
				if e.Kind == Mark && !e.Doubtful {
					marks = append(marks, e)
				}
			}
		}
		if idle++; s.extend(ctx, axis, marks) {
			idle = 0
		}
		if !s.periodic && s.branchOff(ctx, axis) {
			idle = 0
		}
	}
}

// branchOff follows the equilibria that cross those along an axis, and reports whether any were new.
func (s *survey) branchOff(ctx context.Context, axis int) bool {
	var origins []Origin
	for _, b := range s.lines[axis] {
		for k, e := range b.Events {
			if e.Tangent != nil && e.Repeated == 1 && len(s.lines[axis]) <= maxLines {
				origins = append(origins, Origin{Branch: b, Event: k})
			}
		}
	}
	spec := s.lineSpec(axis)
	found := s.each(ctx, len(origins), s.lines[axis], func(i int, known []*Branch) bool { return origins[i].Explored(known) != nil },
		func(ctx context.Context, i int) *Branch { return Switch(ctx, spec, origins[i]) })
	s.lines[axis], s.scouted = append(s.lines[axis], found...), append(s.scouted, found...)
	return len(found) > 0
}

// extend follows the branches along an axis through those of the solutions that are
// on none yet, and reports whether there were any.
func (s *survey) extend(ctx context.Context, axis int, through []Event) (grown bool) {
	if len(s.lines[axis]) > maxLines {
		s.warn("there are more than %d branches along an axis, and the rest are left out", maxLines)
		return false
	}
	spec := s.lineSpec(axis)
	covered := func(i int, known []*Branch) bool {
		return slices.ContainsFunc(known, func(b *Branch) bool { return b.visits(through[i]) })
	}
	for _, b := range s.each(ctx, len(through), s.lines[axis], covered, func(ctx context.Context, i int) *Branch {
		return Switch(ctx, spec, Origin{Branch: &Branch{Pattern: s.Pattern, Vary: spec.Vary, Events: through[i : i+1]}})
	}) {
		s.lines[axis], s.scouted, grown = append(s.lines[axis], b), append(s.scouted, b), true
	}
	return grown
}

// each is firstComers without the nils. It guards against panics, and passes on failures as warnings.
func (s *survey) each(ctx context.Context, n int, known []*Branch,
	covered func(i int, known []*Branch) bool, follow func(ctx context.Context, i int) *Branch,
) []*Branch {
	found := firstComers(ctx, n, known, s.Workers, covered, func(ctx context.Context, i int) (b *Branch) {
		defer func() {
			if cause := recover(); cause != nil {
				b = failed(ctx, s.Spec, nil, fmt.Errorf("internal error: %v", cause))
			}
		}()
		return follow(ctx, i)
	})
	found = slices.DeleteFunc(found, func(b *Branch) bool { return b == nil })
	plane := Spec{Pattern: s.Pattern, Vary: s.Vary, second: &s.Second}
	for _, b := range found {
		for _, end := range b.Ends {
			if end.Reason != continuation.NoConvergence && end.Reason != continuation.StepCount {
				continue
			}
			what, where := "a branch of the survey", ""
			if b.Curve.Kind != "" {
				what = fmt.Sprintf("a %s curve", b.Curve.Kind)
			}
			if end.Parameters != nil {
				where = " at " + plane.place(end.Parameters)
			}
			s.warn("%s stops%s, so the regions near there may be wrong: %s", what, where, end.Message)
		}
	}
	return found
}

func (s *survey) warn(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(s.result.Warnings, text) {
		s.result.Warnings = append(s.result.Warnings, text)
	}
}

// visits reports whether b started at the solution e, or has a mark there.
func (b *Branch) visits(e Event) bool {
	same := func(mark Event) bool {
		at := Origin{Branch: &Branch{Pattern: b.Pattern, Vary: b.Vary, Points: b.Points, Events: []Event{mark}}}
		return mark.Kind == Mark && slices.Equal(mark.Parameters, e.Parameters) && at.placedAt(e.Point, 0, 1) && at.holds(e.Point)
	}
	return b.Parent.valid() && same(b.Parent.event()) || slices.ContainsFunc(b.Events, same)
}

// connect follows the curves through the bifurcations of the scouted branches.
func (s *survey) connect(ctx context.Context) {
	var origins []Origin
	for _, b := range s.scouted {
		for k, e := range b.Events {
			if e.Kind != Mark {
				origins = append(origins, Origin{Branch: b, Event: k})
			}
		}
		for k, end := range b.Ends {
			if end.Reason == onHopf && end.Solution != nil && s.Pattern.Rest != nil {
				origins = append(origins, s.birth(b, *end.Solution)...)
			} else if end.Solution != nil {
				origins = append(origins, Origin{Branch: b, Event: k, End: true})
			}
		}
	}
	s.scouted = nil
	covered := func(i int, known []*Branch) bool {
		return slices.ContainsFunc(known, func(b *Branch) bool { return b.runsThrough(origins[i].event()) })
	}
	for _, b := range s.each(ctx, len(origins), s.curves, covered, func(ctx context.Context, i int) *Branch {
		spec := s.Spec
		spec.Pattern = origins[i].Branch.Pattern
		return Curve(ctx, spec, s.Second, curveKind(origins[i].event().Kind), origins[i])
	}) {
		if b.Parent = (Origin{}); len(b.Points) < 2 {
			continue
		}
		if s.curves = append(s.curves, b); b.Pattern.System == s.Pattern.System {
			s.result.Curves = append(s.result.Curves, b)
		}
	}
}

// birth returns the Hopf point e, at which the wave of the branch b ends, as one of synchrony.
func (s *survey) birth(b *Branch, e Event) []Origin {
	spec := Spec{Pattern: s.Pattern.Rest(), Vary: b.Vary}
	p := newSteady(spec, e.Parameters, e.State)
	for e.Mode = range spec.Pattern.Modes {
		c := p.characteristic(spec.unknowns(e.Parameters, e.State...), spec.Pattern.Modes[e.Mode])
		for _, e.Critical = range []complex128{complex(0, e.Omega), complex(0, -e.Omega)} {
			if root, _, ok := c.Root(e.Critical); ok && cmplx.Abs(root-e.Critical) < 1e-7*e.Omega {
				return []Origin{{Branch: &Branch{Pattern: spec.Pattern, Vary: b.Vary, Events: []Event{e}}}}
			}
		}
	}
	return nil
}
