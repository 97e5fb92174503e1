package equilibrium

import (
	"cmp"
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// Complete returns the constant history x with the values that its auxiliary variables name.
func Complete(sys models.System, parameters, x []float64) []float64 {
	if models.MemoryOf(sys).Auxiliary == nil {
		return x
	}
	return newNewton(sys, parameters, x).complete(x)
}

// complete returns x with the values that its auxiliary variables name. The equation of each is 0 = value - y.
// One that names the rate of another is 0, as at any equilibrium.
func (s *newton) complete(x []float64) []float64 {
	// rounds follow one such variable through as many others.
	const rounds = 3
	x, m := slices.Clone(x), models.MemoryOf(s.sys)
	if m.Auxiliary == nil {
		return x
	}
	irregular, rates := make([]float64, len(x)), map[float64]bool{}
	linalg.Scatter(irregular, 0)
	for v := range x {
		if irregular[v] = cmp.Or(x[v], 1) * (1 + irregular[v]/10); m.IsAuxiliary(v) {
			x[v], irregular[v] = 0, 0
		}
	}
	named := s.field(irregular)
	for v, rate := range named {
		rates[rate] = rates[rate] || !m.IsAlgebraic(v)
	}
	for range rounds {
		for v, change := range s.field(x) {
			if m.IsAuxiliary(v) && linalg.Finite(change) && !rates[named[v]] {
				x[v] += change
			}
		}
	}
	return x
}

// opened returns the box without bounds on the auxiliary variables of sys.
func (b Box) opened(sys models.System) Box {
	b = Box{slices.Clone(b.Low), slices.Clone(b.High)}
	for v, is := range models.MemoryOf(sys).Auxiliary {
		if is {
			b.Low[v], b.High[v] = math.Inf(-1), math.Inf(1)
		}
	}
	return b
}

// termSizes returns, for each equation of a system at rest, the sum of its terms at the state x in the given scales: those in
// its own variable, and those in the others.
func termSizes(sys models.System, parameters, x, scale []float64) (own, others []float64) {
	s := &newton{workspace: newWorkspace(sys), sys: sys}
	s.load(x)
	sys.Field().Jacobian(s.f, s.a, s.u, parameters)
	own, others = make([]float64, len(x)), make([]float64, len(x))
	for e, at := range sys.Field().Entries() {
		switch v, a := sys.Signature().Inputs[at.Input].Variable, math.Abs(s.a[e][0]); {
		case !linalg.Finite(a):
		case v == at.Output:
			own[v] += a * scale[v]
		default:
			others[at.Output] += a * scale[v]
		}
	}
	return own, others
}

// scaleConstraints gives each algebraic variable that is only what is left of a difference, as a rate is at rest, the scale of the terms of that.
func scaleConstraints(sys models.System, parameters, x, scale []float64) {
	m := models.MemoryOf(sys)
	if m.Algebraic == nil {
		return
	}
	own, others := termSizes(sys, parameters, x, scale)
	for v := range x {
		if m.IsAlgebraic(v) && own[v] > 0 && own[v] < belowResponse*others[v] {
			scale[v] *= others[v] / own[v]
		}
	}
}

// forcingGains returns for each equation the factor with which a forcing moves an algebraic variable about as far as a differential
// one, whatever the units of the time and of the constraints; or nil if there is none. The state x has the given scales.
func forcingGains(sys models.System, parameters, x, scale []float64) []float64 {
	m := models.MemoryOf(sys)
	if m.Algebraic == nil {
		return nil
	}
	gains, others := termSizes(sys, parameters, x, scale)
	var rate float64
	for v := range gains {
		if gains[v] = (gains[v] + others[v]) / scale[v]; !m.IsAlgebraic(v) {
			rate = max(rate, gains[v])
		}
	}
	for v, size := range gains {
		if gains[v] = 1; m.IsAlgebraic(v) {
			gains[v] = cmp.Or(size, 1) / cmp.Or(rate, 1)
		}
	}
	return gains
}

// directions returns for each equation the sign with which it is like a rate at x. That of a constraint is the one with which
// its variable would relax to it, however the equation is written.
func (s *newton) directions(x []float64) []float64 {
	m, signs := models.MemoryOf(s.sys), slices.Repeat([]float64{1}, len(x))
	if m.Algebraic == nil {
		return signs
	}
	s.load(x)
	s.sys.Field().Jacobian(s.f, s.a, s.u, s.parameters)
	for e, at := range slices.Backward(s.sys.Field().Entries()) { // so that the field's own has the last word, and not an integral's
		if in := s.sys.Signature().Inputs[at.Input]; in.Present() && in.Variable == at.Output && m.IsAlgebraic(at.Output) {
			signs[at.Output] = -math.Copysign(1, s.a[e][0])
		}
	}
	return signs
}
