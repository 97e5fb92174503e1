package fork

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

const (
	// tiedCells is the distance below which two cells are equal: that of the kernel's own error.
	tiedCells = 1e-6

	// A symmetry of the equations is tried at a few irregular states, where it must hold but for rounding.
	symmetryTrials   = 8
	symmetryRounding = 1e-10
)

// ties returns for each variable the first that a symmetry keeps equal to it along the
// direction d from at, or nil if there is no such symmetry.
//
// On a ring, a standing pattern can be turned at almost no cost: the mode that does so has
// a growth of the order N-2 in the amplitude. Rounding would send Newton's method off along
// it, unless the corrections keep the pattern's mirror symmetry.
func ties(s Solutions, pattern models.Pattern, parameters []float64, at continuation.Point, d []float64) []int {
	n, dim := pattern.System.Field().Outputs(), branch.CellDim(pattern)
	lead, run := s.Layout(at)
	weights := at.Problem.Weights()
	distance := func(u []float64, a, b int) (sum float64) {
		for k := lead; k+n*run <= len(u); k += n * run { // the places of moving mesh points may follow
			for j := range dim * run {
				sum += weights[k+a*run+j] * (u[k+a*run+j] - u[k+b*run+j]) * (u[k+a*run+j] - u[k+b*run+j])
			}
		}
		return math.Sqrt(sum)
	}
	first, tied := make([]int, n), false
	own := len(models.Variables(pattern.System))
	for v := own; v < n; v++ {
		first[v] = v
	}
	for a := 0; a < own; a += dim {
		b := 0
		for b < a && max(distance(at.U, a, b), distance(d, a, b)) > tiedCells {
			b += dim
		}
		for v := range dim {
			first[a+v], tied = b+v, tied || b < a
		}
	}
	if !tied || !invariant(pattern.System, parameters, first) {
		return nil
	}
	return first
}

// invariant reports whether variables that are equal to their first ones have equal derivatives too.
func invariant(sys models.System, parameters []float64, first []int) bool {
	inputs := sys.Signature().Inputs
	u, f := linalg.Rows[float64](nil, len(inputs), symmetryTrials), linalg.Rows[float64](nil, len(first), symmetryTrials)
	for q, in := range inputs {
		linalg.Scatter(u[q], first[in.Variable]+len(first)*(in.Delay+1))
		for k, x := range u[q] {
			u[q][k] = math.Abs(x) // which is in the domain of more models
		}
	}
	models.RestField(sys).Eval(f, u, parameters)
	for v, w := range first {
		if !slices.EqualFunc(f[v], f[w], func(x, y float64) bool { return math.Abs(x-y) <= symmetryRounding*(math.Abs(x)+math.Abs(y)) }) {
			return false
		}
	}
	return true
}
