package curve

import (
	"cmp"
	"math"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// The two fold curves of a resonance tongue meet in its tip, where the forcing vanishes. Any phase of the
// orbit will do there, so the equations of the curves are singular, and the tip is extrapolated.
// So it is with the borders of a combination resonance, and with the curves of locked phase oscillators, where their coupling vanishes.

// tip is a bound on which there is no forcing, or no coupling.
type tip struct {
	unknown int
	bound   float64
}

// tipAhead returns the one that the curve is heading for at pt, and the distance to it along the curve. That is infinite if there is none.
func (f *family) tipAhead(pt continuation.Point) (ahead tip, distance float64) {
	distance = math.Inf(1)
	sys := f.spec.Pattern.System
	var from, to int // the variables that cease to matter there
	switch s, n := models.StructureOf(sys), len(sys.Signature().Variables); {
	case s.Forced && (f.critical.Kind == bifurcation.Fold || defining(pt).Double()):
		from, to = n-1, n
	case s.Frame != nil && !f.periodic():
		to = n - s.Shared()
	default:
		return ahead, distance
	}
	parameters := f.Family.Describe(f.on(pt)).Parameters
	for k, r := range f.spec.Ranges() {
		bound := r.Low
		if pt.Tangent[k] > 0 {
			bound = r.High
		}
		if d := (bound - pt.U[k]) / pt.Tangent[k]; d > 0 && d < distance && ignores(sys, r.With(parameters, bound), from, to) {
			ahead, distance = tip{k, bound}, d
		}
	}
	return ahead, distance
}

// ignores reports whether sys, at the given parameters, does not depend on the variables from, ..., to-1.
func ignores(sys models.System, parameters []float64, from, to int) bool {
	// trials is the number of irregular states and times. One of them meets a pulse that lasts a few hundredths of the period.
	const trials = 128

	sig := sys.Signature()
	u, still := linalg.Rows[float64](nil, len(sig.Inputs), trials), make([][]float64, len(sig.Inputs))
	for q, row := range u {
		linalg.Scatter(row, q)
		for k := range row {
			row[k] = math.Abs(row[k])
		}
		if still[q] = row; from <= sig.Inputs[q].Variable && sig.Inputs[q].Variable < to {
			still[q] = make([]float64, trials)
		}
	}
	for _, f := range []models.Function{models.RestField(sys), sys.Delays()} {
		y, z := linalg.Rows[float64](nil, f.Outputs(), trials), linalg.Rows[float64](nil, f.Outputs(), trials)
		f.Eval(y, u, parameters)
		f.Eval(z, still, parameters)
		if !slices.EqualFunc(y, z, func(a, b []float64) bool { return slices.CompareFunc(a, b, cmp.Compare) == 0 }) {
			return false
		}
	}
	return true
}
