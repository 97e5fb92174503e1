package bifurcation

import (
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/quadrature"
	"github.com/contin-dde/contin/models"
)

// Linearizer linearises a system at its equilibria, with all its [models.Memory]. It is safe for concurrent use.
type Linearizer struct {
	sys       models.System
	field     models.Function
	algebraic []bool
}

// NewLinearizer returns that of sys.
func NewLinearizer(sys models.System) *Linearizer {
	l := &Linearizer{sys: sys, field: models.RestField(sys)}
	if m := models.MemoryOf(sys); m.Algebraic != nil {
		for v := range models.Variables(sys) {
			l.algebraic = append(l.algebraic, m.IsAlgebraic(v))
		}
	}
	return l
}

// Linear holds the coefficients of all the modes at an equilibrium.
type Linear struct {
	jacobian, delays []float64
	spreads          []quadrature.Spread // by entry; nil without distributed delays
	algebraic        []bool              // by variable of the system, which a mode may repeat
}

// At returns the coefficients at the equilibrium x.
func (l *Linearizer) At(parameters, x []float64) *Linear {
	inputs := l.sys.Signature().Inputs
	u := make([][]float64, len(inputs))
	for q, in := range inputs {
		u[q] = x[in.Variable:][:1]
	}
	at := &Linear{jacobian: make([]float64, len(l.field.Entries())), delays: models.Delays(l.sys, parameters, x...), algebraic: l.algebraic}
	l.field.Jacobian(linalg.Column(make([]float64, l.field.Outputs())), linalg.Column(at.jacobian), u, parameters)
	if h, ok := l.field.(quadrature.Holder); ok {
		at.spreads = h.Spreads(u, parameters)
	}
	return at
}

// Characteristic returns the matrix of a mode.
func (l *Linear) Characteristic(mode models.Mode) *Characteristic { return l.characteristic(mode, nil) }

// bulk is the share of a kernel that may lie beyond its typical delay.
const bulk = 0.05

// Delays returns those of the system, and then a typical one for each kernel.
func (l *Linear) Delays() []float64 {
	delays := slices.Clip(l.delays)
	for _, s := range l.spreads {
		if s.Density == nil {
			delays = append(delays, 0)
		} else {
			delays = append(delays, s.Horizon(bulk))
		}
	}
	return delays
}

// Delays returns those of the system at the state x, and then a typical one for each kernel.
func (l *Linearizer) Delays(parameters, x []float64) []float64 {
	if quadrature.TermsOf(l.field) == nil {
		return models.Delays(l.sys, parameters, x...)
	}
	return l.At(parameters, x).Delays()
}
