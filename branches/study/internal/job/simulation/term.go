package simulation

import (
	"slices"

	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/simulate"
)

// termSignal is the history of an auxiliary variable that is itself integrated, as x(t - tau) is in ∫ x(t - s) x(t - s - tau) ds.
// Its equation is 0 = f - y, and f reads the histories of differential variables.
type termSignal struct {
	sys        models.System
	parameters []float64
	v          int
	given      []simulate.Signal // by differential variable
	levels     [][]int
	u, tau, y  [][]float64
}

// newTermSignal returns nil unless the variable v is that of a single system, and follows from the given histories.
func newTermSignal(m *plan.Model, parameters []float64, v int, given []simulate.Signal) simulate.Signal {
	sys, inputs := m.System, m.System.Signature().Inputs
	if m.Node != nil || slices.Contains(given, nil) || slices.ContainsFunc(sys.Field().Entries(), func(e models.Entry) bool {
		return e.Output == v && inputs[e.Input].Variable != v && (m.Memory().IsAlgebraic(inputs[e.Input].Variable) || m.Guessed(inputs[e.Input].Delay))
	}) {
		return nil
	}
	column := func(n int) [][]float64 { return linalg.Rows[float64](nil, n, 1) }
	return &termSignal{sys, parameters, v, given, models.Levels(sys), column(len(inputs)), column(sys.Delays().Outputs()), column(sys.Field().Outputs())}
}

func (s *termSignal) At(t float64) float64 {
	inputs, own := s.sys.Signature().Inputs, len(models.Variables(s.sys))
	_ = models.ReadInputs(s.sys, s.levels, s.tau, s.u, s.parameters, func(q int, tau []float64) error { // fails only if this does
		switch v := inputs[q].Variable; {
		case v == own:
			s.u[q][0] = t
		case v >= len(s.given):
		case tau == nil:
			s.u[q][0] = s.given[v].At(t)
		default:
			s.u[q][0] = s.given[v].At(t - tau[0])
		}
		return nil
	})
	s.sys.Field().Eval(s.y, s.u, s.parameters)
	return s.y[s.v][0]
}

func (*termSignal) Resolve(_, b float64) (until float64, jumps bool) { return b, false }
