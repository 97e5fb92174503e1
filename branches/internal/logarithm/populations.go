package logarithm

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// trials is the number of irregular states at which Populations tries the equations.
const trials = 16

// Populations returns the variables that seem to be such in the equations of a pattern, before any orbit is known.
// At states of the signs of the given one, none of them is driven across zero, nor fed when all are scarce.
func Populations(p models.Pattern, parameters, state []float64) Signs {
	inputs, field, diagonal := p.System.Signature().Inputs, p.System.Field(), diagonals(p.System)
	signs, u := make(Signs, len(state)), linalg.Rows[float64](nil, len(inputs), trials)
	for v, admitted := range Admitted(p) {
		if admitted && state[v] != 0 {
			signs[v] = math.Copysign(1, state[v])
		}
	}
	// rates returns them at the trial states, with each input times a factor.
	rates := func(factor func(q int) float64) [][]float64 {
		for q, in := range inputs {
			linalg.Scatter(u[q], q)
			for k, x := range u[q] {
				u[q][k] = factor(q) * state[in.Variable] * math.Exp(shallow*x)
			}
		}
		f := linalg.Rows[float64](nil, len(state), trials)
		field.Eval(f, u, parameters)
		return f
	}
	scarce := func(is bool) float64 {
		if is {
			return math.Exp(-scarcity)
		}
		return 1
	}
	usual, dim := rates(func(int) float64 { return 1 }), len(models.Variables(p.System))/max(1, len(p.Cells))
	for count := -1.0; count != 0 && count != floats.Norm(signs, 1); {
		count = floats.Norm(signs, 1)
		for v, inflow := range rates(func(q int) float64 { return scarce(signs.Has(inputs[q].Variable)) }) {
			if floats.Norm(inflow, math.Inf(1)) > leastShare*floats.Norm(usual[v], math.Inf(1)) {
				signs[v] = 0
			}
		}
		for first := range dim { // the copies of a variable in the cells of a network are tried together
			alone := rates(func(q int) float64 {
				v := inputs[q].Variable
				return scarce(v%dim == first && signs.Has(v) && q == field.Entries()[diagonal[v]].Input)
			})
			for v := first; v < len(state); v += dim {
				least := -leastShare * floats.Norm(usual[v], math.Inf(1))
				if slices.ContainsFunc(alone[v], func(rate float64) bool { return rate*signs[v] < least }) {
					signs[v] = 0
				}
			}
		}
	}
	if floats.Norm(signs, 1) == 0 {
		return nil
	}
	return signs
}

// leastShare is the rate that counts as none, beside the greatest at the trial states. One that
// is larger keeps a trough shallow enough for a simulation.
const leastShare = 1e-8
