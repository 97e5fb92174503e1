package branches

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/contin-dde/contin/internal/planar"
)

// ChartSpec says what to chart. Its Vary and Second are the two axes, and their
// marks are put on the curves. Progress may be called from several goroutines.
type ChartSpec struct {
	Spec
	Second  Range
	Probes  [][2]float64 // points to classify
	Workers int          // the most branches to compute at once; the chart does not depend on it
}

// Chart says where in a plane of two parameters some solutions are stable.
type Chart struct {
	Curves  []*Branch // of the bifurcations of every mode
	Stable  []Polygon // where at least one solution is stable
	Regions []Region  // none in a chart of equilibria at given delays
	Probes  []Probe   // in the order of the spec's

	Warnings []string

	// Err says why the chart could not be begun or finished.
	Err error
}

// Polygon lists the corners of an area anticlockwise, or those of a hole in one clockwise.
type Polygon [][2]float64

// Census counts the solutions that coexist at some parameters.
type Census struct {
	Stable, Unstable int

	// Delay is set in a DelayChart, where only an equilibrium that is AlwaysStable counts as stable.
	Delay DelayClass
}

// Region is all that part of a chart which has one Census.
type Region struct {
	Census
	Polygons []Polygon
}

// Probe is what is found at one point of a chart.
type Probe struct {
	Census

	// Values is the least number of unstable roots or multipliers among the
	// solutions there. In a DelayChart it is the least over all delays.
	Values int
}

// EquilibriumChart charts the equilibria that are connected, within the ranges, to
// the one that is found from a rough guess.
func EquilibriumChart(ctx context.Context, spec ChartSpec, parameters, guess []float64) *Chart {
	s, err := newSurvey(spec, parameters, len(guess), false)
	if err != nil {
		return &Chart{Err: err}
	}
	start, err := findEquilibrium(ctx, s.lineSpec(0), parameters, guess)
	if err != nil {
		return &Chart{Err: noEquilibrium(err)}
	}
	chart := s.chart(ctx, []Event{{Kind: Mark, Point: Point{Parameters: parameters, State: start.U[1:]}}})
	chart.Regions = nil
	return chart
}

// OrbitChart charts the periodic orbits that are connected, within the ranges, to those
// of some branches that were computed by this package, and vary one of the two parameters.
func OrbitChart(ctx context.Context, spec ChartSpec, families []*Branch) *Chart {
	var seeds []Event
	for _, b := range families {
		candidates := slices.Concat(b.samples, slices.DeleteFunc(slices.Clone(b.Events), func(e Event) bool { return e.Kind != Mark }))
		i := slices.IndexFunc(candidates, func(e Event) bool {
			return e.Profile != nil && spec.Vary.holds(e.Parameters[spec.Vary.Parameter]) && spec.Second.holds(e.Parameters[spec.Second.Parameter])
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
		if !slices.Equal(Spec{Vary: spec.Vary, second: &spec.Second}.at(seed.Parameters, []float64{0, 0}),
			Spec{Vary: spec.Vary, second: &spec.Second}.at(seeds[0].Parameters, []float64{0, 0})) {
			return &Chart{Err: errors.New("its branches differ in a parameter that it does not vary")}
		}
	}
	s, err := newSurvey(spec, seeds[0].Parameters, seeds[0].Profile.Dim, true)
	if err != nil {
		return &Chart{Err: err}
	}
	return s.chart(ctx, seeds)
}

// check returns what is wrong with the spec, as Spec.check does.
func (spec ChartSpec) check(parameters []float64, n int, periodic bool) error {
	spec.second = &spec.Second
	for _, p := range spec.Probes {
		if !spec.Vary.holds(p[0]) || !spec.Second.holds(p[1]) {
			return fmt.Errorf("the probe %v is outside the ranges", p)
		}
	}
	return spec.Spec.check(parameters, n, periodic)
}

// point returns the parameters at a point of the unit square.
func (spec ChartSpec) point(p planar.Point) [2]float64 {
	return [2]float64{spec.Vary.part(p[0]), spec.Second.part(p[1])}
}

// part returns the value at a fraction of the range.
func (r Range) part(fraction float64) float64 {
	if fraction == 1 {
		return r.High
	}
	return r.Low + fraction*(r.High-r.Low)
}

// slimmest is the clearance, in the unit square, below which a face is too slim
// to be told from the error of its outline.
const slimmest = 3e-5

// paint sets the regions and the stable part of the chart from the census of each
// face of the map. A face that has none joins a neighbour.
func (c *Chart) paint(spec ChartSpec, m *planar.Map, census map[int]Census) {
	kinds := slices.Compact(slices.SortedFunc(maps.Values(census), func(a, b Census) int {
		return cmp.Or(cmp.Compare(a.Stable, b.Stable), cmp.Compare(a.Unstable, b.Unstable), cmp.Compare(a.Delay, b.Delay))
	}))
	polygons := func(label func(Census) int) map[int][]Polygon {
		labels := slices.Repeat([]int{-1}, m.Len())
		for face, c := range census {
			labels[face] = label(c)
		}
		all := map[int][]Polygon{}
		for label, rings := range m.Merge(labels) {
			for _, ring := range rings {
				polygon := make(Polygon, len(ring))
				for i, p := range ring {
					polygon[i] = spec.point(p)
				}
				all[label] = append(all[label], polygon)
			}
		}
		return all
	}
	c.Stable = polygons(func(c Census) int { return min(c.Stable, 1) })[1]
	regions := polygons(func(c Census) int { return slices.Index(kinds, c) })
	for k, kind := range kinds {
		if kind != (Census{}) {
			c.Regions = append(c.Regions, Region{Census: kind, Polygons: regions[k]})
		}
	}
}
