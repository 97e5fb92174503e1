package branches

import (
	"context"

	"github.com/contin-dde/contin/branches/internal/chart"
)

// The fields of these types are described with them, in the package that each names.
type (
	// ChartSpec says what to chart. Its Vary and Second are the two axes.
	ChartSpec = chart.Spec

	// Chart says where in a plane of two parameters some solutions are stable.
	Chart = chart.Chart

	// Polygon lists the corners of an area anticlockwise, or those of a hole in one clockwise.
	Polygon = chart.Polygon

	// Census counts the solutions that coexist at some parameters.
	Census = chart.Census

	// Region is all that part of a chart which has one Census.
	Region = chart.Region

	// Probe is what is found at one point of a chart.
	Probe = chart.Probe

	// DelayClass says how the stability of an equilibrium depends on a delay.
	DelayClass = chart.DelayClass
)

// An equilibrium is stable for every delay, for none, or for some.
const (
	AlwaysStable = chart.AlwaysStable
	NeverStable  = chart.NeverStable
	Switching    = chart.Switching
)

// EquilibriumChart charts the equilibria that are connected, within the ranges, to
// the one that is found from a rough guess.
func EquilibriumChart(ctx context.Context, spec ChartSpec, parameters, guess []float64) *Chart {
	return chart.Equilibria(ctx, spec, parameters, guess)
}

// OrbitChart charts the periodic orbits that are connected, within the ranges, to those
// of some branches that were computed by this package, and vary one of the two parameters.
func OrbitChart(ctx context.Context, spec ChartSpec, families []*Branch) *Chart {
	return chart.Orbits(ctx, spec, families)
}

// DelayChart classifies an equilibrium by what becomes of it as the parameter with
// the index delay grows from zero. Every delay must be a whole multiple of that
// parameter, which is not otherwise in the equations.
//
// The equilibrium is carried over a grid from the one that is found from a rough
// guess. The borders between classes are located on the lines of that grid.
func DelayChart(ctx context.Context, spec ChartSpec, delay int, parameters, guess []float64) *Chart {
	return chart.Delays(ctx, spec, delay, parameters, guess)
}
