package branches

import (
	"context"

	"github.com/contin-dde/contin/branches/internal/chart"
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

// DelayClass says how the stability of an equilibrium depends on a delay.
type DelayClass string

// An equilibrium is stable for every delay, for none, or for some.
const (
	AlwaysStable DelayClass = "stable"
	NeverStable  DelayClass = "unstable"
	Switching    DelayClass = "switching"
)

// EquilibriumChart charts the equilibria that are connected, within the ranges, to
// the one that is found from a rough guess.
func EquilibriumChart(ctx context.Context, spec ChartSpec, parameters, guess []float64) *Chart {
	return exportChart(chart.Equilibria(ctx, importer{}.chartSpec(spec), parameters, guess))
}

// OrbitChart charts the periodic orbits that are connected, within the ranges, to those
// of some branches that were computed by this package, and vary one of the two parameters.
func OrbitChart(ctx context.Context, spec ChartSpec, families []*Branch) *Chart {
	m := importer{}
	return exportChart(chart.Orbits(ctx, m.chartSpec(spec), convert(families, m.branch)))
}

// DelayChart classifies an equilibrium by what becomes of it as the parameter with
// the index delay grows from zero. Every delay must be a whole multiple of that
// parameter, which is not otherwise in the equations.
//
// The equilibrium is carried over a grid from the one that is found from a rough
// guess. The borders between classes are located on the lines of that grid.
func DelayChart(ctx context.Context, spec ChartSpec, delay int, parameters, guess []float64) *Chart {
	return exportChart(chart.Delays(ctx, importer{}.chartSpec(spec), delay, parameters, guess))
}
