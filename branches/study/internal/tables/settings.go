package tables

import (
	"fmt"

	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
)

// Mesh reads the key mesh, which is a fault if there are no orbits.
func (r *Reader) Mesh(table *source.Value, orbits bool) collocation.Settings {
	if table != nil && !orbits {
		r.Fail(table, `an equilibrium has no mesh; remove the key, or use kind = "periodic"`)
	}
	if !r.Table(table, meshSection) {
		return collocation.Settings{}
	}
	return collocation.Settings{
		Intervals: r.Integer(table.Get("intervals"), collocation.MinIntervals, collocation.MaxIntervals),
		Degree:    r.Integer(table.Get("degree"), collocation.MinDegree, collocation.MaxDegree),
		Tolerance: r.Between(table.Get("tolerance"), collocation.MinTolerance, collocation.MaxTolerance),
	}
}

// Steps reads the key steps.
func (r *Reader) Steps(table *source.Value) continuation.Steps {
	if !r.Table(table, stepsSection) {
		return continuation.Steps{}
	}
	steps := continuation.Steps{
		Initial: r.Positive(table.Get("initial")),
		Min:     r.Positive(table.Get("min")),
		Max:     r.Positive(table.Get("max")),
		Count:   r.Integer(table.Get("count"), 1, plan.MaxStepCount),
	}
	for _, pair := range [][2]string{{"min", "max"}, {"min", "initial"}, {"initial", "max"}} {
		small, large := table.Get(pair[0]), table.Get(pair[1])
		if small != nil && large != nil && r.Number(small) > r.Number(large) {
			r.Fail(small, fmt.Sprintf("%s must not exceed %s", small.Name(), large.Name()))
		}
	}
	return steps
}

// FormatMesh undoes Mesh.
func FormatMesh(m collocation.Settings) string {
	return source.FormatNonzero(meshSection, float64(m.Intervals), float64(m.Degree), m.Tolerance)
}

// FormatSteps undoes Steps.
func FormatSteps(s continuation.Steps) string {
	return source.FormatNonzero(stepsSection, s.Initial, s.Min, s.Max, float64(s.Count))
}
