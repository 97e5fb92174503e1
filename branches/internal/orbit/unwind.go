package orbit

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// unwind takes from the angles that wind on y the whole turns with which they start. Angles that are such only
// together, as those of pendulums joined by a spring, all lose the turns of the first.
func (f *Family) unwind(y collocation.Orbit) {
	sys, start := f.spec.Pattern.System, make([]float64, y.Dim)
	y.At(start, 0)
	own, common, first := make([]float64, y.Dim), make([]float64, y.Dim), math.NaN()
	for v := range models.Variables(sys) {
		if y.Advance == nil || y.Advance[v] == 0 {
			continue
		}
		period := models.StructureOf(sys).Angles[v]
		turns := math.Round(start[v] / period)
		if math.IsNaN(first) {
			first = turns
		}
		own[v], common[v] = turns*period, first*period
	}
	for _, shift := range [][]float64{own, common} {
		if !math.IsNaN(first) && ignoresShift(sys, y.Parameters, start, shift) {
			for k := range y.Values {
				y.Values[k] -= shift[k/(y.Degree+1)%y.Dim]
			}
			return
		}
	}
}

// ignoresShift reports whether sys is the same at some irregular states near x when those lose a shift.
func ignoresShift(sys models.System, parameters, x, shift []float64) bool {
	// rounding is what a million turns leave of an angle, and spread the share by which the states differ from x.
	const trials, rounding, spread = 8, 1e-8, 0.1

	inputs := sys.Signature().Inputs
	u, shifted := linalg.Rows[float64](nil, len(inputs), trials), linalg.Rows[float64](nil, len(inputs), trials)
	for q, in := range inputs {
		linalg.Scatter(u[q], q)
		for k, r := range u[q] {
			u[q][k] = x[in.Variable] * (1 + spread*r)
			shifted[q][k] = u[q][k] - shift[in.Variable]
		}
	}
	for _, f := range []models.Function{models.RestField(sys), sys.Delays()} {
		y, z := linalg.Rows[float64](nil, f.Outputs(), trials), linalg.Rows[float64](nil, f.Outputs(), trials)
		f.Eval(y, u, parameters)
		f.Eval(z, shifted, parameters)
		for i := range y {
			if !(floats.Distance(y[i], z[i], 1) <= rounding*floats.Norm(y[i], 1)) {
				return false
			}
		}
	}
	return true
}
