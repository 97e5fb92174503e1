// Package chart divides a plane of two parameters into regions, by the stability of the solutions in them.
// It works from whole branches, and knows nothing of their steps.
package chart

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/equilibrium"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/internal/planar"
)

// Spec says what to chart. Its Vary and Second are the two axes, and their
// marks are put on the curves. Progress may be called from several goroutines.
type Spec struct {
	branch.Spec
	Second  branch.Range
	Probes  [][2]float64 // points to classify
	Workers int          // the most branches to compute at once; the chart does not depend on it

	Search *equilibrium.Box // if not nil, where a chart of equilibria looks for more of them
}

// Chart says where in a plane of two parameters some solutions are stable.
type Chart struct {
	Curves  []*branch.Branch // of the bifurcations of every mode
	Stable  []Polygon        // where at least one solution is stable
	Regions []Region         // none in a chart of equilibria at given delays
	Probes  []Probe          // in the order of the spec's

	Warnings []string

	// Err says why the chart could not be begun or finished.
	Err error
}

// Polygon lists the corners of an area anticlockwise, or those of a hole in one clockwise.
type Polygon [][2]float64

// Counts are those of the solutions that coexist at some parameters.
type Counts struct {
	Stable, Unstable int

	// Delay is set in a chart over every delay, where only an equilibrium that is AlwaysStable counts as stable.
	Delay DelayClass
}

// Region is all that part of a chart which has the same Counts.
type Region struct {
	Counts
	Polygons []Polygon
}

// Probe is what is found at one point of a chart.
type Probe struct {
	Counts

	// Values is the least number of unstable roots or multipliers among the
	// solutions there. In a chart over every delay it is the least over all delays.
	Values int
}

// DelayClass says how the stability of an equilibrium depends on a delay.
type DelayClass string

// An equilibrium is stable for every delay, for none, or for some.
const (
	AlwaysStable DelayClass = "stable"
	NeverStable  DelayClass = "unstable"
	Switching    DelayClass = "switching"
)

// plane returns the spec of a curve in the chart.
func (spec Spec) plane() track.Spec { return track.Spec{Spec: spec.Spec, Second: &spec.Second} }

// check returns what is wrong with the spec, as track.Spec.Check does.
func (spec Spec) check(parameters []float64, n int, periodic bool) error {
	for _, p := range spec.Probes {
		if !spec.Vary.Holds(p[0]) || !spec.Second.Holds(p[1]) {
			return fmt.Errorf("the probe %v is outside the ranges", p)
		}
	}
	return spec.plane().Check(parameters, n, periodic)
}

// slimmest is the clearance, in the unit square, below which a face is too slim
// to be told from the error of its outline.
const slimmest = 3e-5

// setRegions sets the regions and the stable part of the chart from the counts in each
// face of the map. A face that has none joins a neighbour.
func (c *Chart) setRegions(s square, m *planar.Map, counts map[int]Counts) {
	kinds := slices.Compact(slices.SortedFunc(maps.Values(counts), func(a, b Counts) int {
		return cmp.Or(cmp.Compare(a.Stable, b.Stable), cmp.Compare(a.Unstable, b.Unstable), cmp.Compare(a.Delay, b.Delay))
	}))
	polygons := func(label func(Counts) int) map[int][]Polygon {
		labels := slices.Repeat([]int{-1}, m.Len())
		for face, c := range counts {
			labels[face] = label(c)
		}
		all := map[int][]Polygon{}
		for label, rings := range m.Merge(labels) {
			for _, ring := range rings {
				polygon := make(Polygon, len(ring))
				for i, p := range ring {
					polygon[i] = s.point(p)
				}
				all[label] = append(all[label], polygon)
			}
		}
		return all
	}
	c.Stable = polygons(func(c Counts) int { return min(c.Stable, 1) })[1]
	regions := polygons(func(c Counts) int { return slices.Index(kinds, c) })
	for k, kind := range kinds {
		if kind != (Counts{}) {
			c.Regions = append(c.Regions, Region{Counts: kind, Polygons: regions[k]})
		}
	}
}
