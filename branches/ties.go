package branches

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// ties returns for each variable the first that a symmetry keeps equal to it along the
// direction d from at, or nil if there is no such symmetry.
//
// On a ring, a standing pattern can be turned at almost no cost: the mode that does so has
// a growth of the order N-2 in the amplitude. Rounding would send Newton's method off along
// it, unless the corrections keep the pattern's mirror symmetry.
func ties(pattern models.Pattern, parameters []float64, at continuation.Point, d []float64) []int {
	n, dim := pattern.System.Field().Outputs(), nodeDim(pattern)
	lead, run, weights := 1, 1, at.Problem.Weights() // the values of one variable come in runs
	if p, ok := at.Problem.(*collocation.Periodic); ok {
		lead, run = 2, p.Orbit(at.U).Degree+1
	}
	distance := func(u []float64, a, b int) (sum float64) {
		for k := lead; k < len(u); k += n * run {
			for j := range dim * run {
				sum += weights[k+a*run+j] * (u[k+a*run+j] - u[k+b*run+j]) * (u[k+a*run+j] - u[k+b*run+j])
			}
		}
		return math.Sqrt(sum)
	}
	first, tied := make([]int, n), false
	for a := 0; a < n; a += dim {
		b := 0
		for b < a && max(distance(at.U, a, b), distance(d, a, b)) > 1e-6 {
			b += dim
		}
		for v := range dim {
			first[a+v], tied = b+v, tied || b < a
		}
	}
	if !tied || !keeps(pattern.System, parameters, first) {
		return nil
	}
	return first
}

// keeps reports whether variables that are equal to their first ones have equal derivatives too.
func keeps(sys models.System, parameters []float64, first []int) bool {
	const points = 8
	inputs := sys.Signature().Inputs
	u, f := linalg.Rows[float64](nil, len(inputs), points), linalg.Rows[float64](nil, len(first), points)
	for q, in := range inputs {
		linalg.Scatter(u[q], first[in.Variable]+len(first)*(in.Delay+1))
		for k, x := range u[q] {
			u[q][k] = math.Abs(x) // which is in the domain of more models
		}
	}
	sys.Field().Eval(f, u, parameters)
	for v, w := range first {
		if !slices.EqualFunc(f[v], f[w], func(x, y float64) bool { return math.Abs(x-y) <= 1e-10*(math.Abs(x)+math.Abs(y)) }) {
			return false
		}
	}
	return true
}
