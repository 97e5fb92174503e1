package models

import (
	"cmp"
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
)

// Integral describes a first integral.
type Integral struct {
	Parameter int    // holds the value that it is to have
	Formula   string // for a person to read

	// Exchanged tells that the nodes of a network pass it on, so that only its mean over them is constant.
	Exchanged bool
}

// totalRounding is the error of a total, relative to its terms.
const totalRounding = 16 * linalg.Eps

// excess returns the Totals of sys on the constant history x, with 0 for what is only rounding, and their gradients.
func excess(sys System, parameters, x []float64) (values []float64, gradients [][]float64) {
	totals, inputs := StructureOf(sys).Totals, sys.Signature().Inputs
	var u [][]float64
	for _, in := range inputs {
		u = append(u, x[in.Variable:][:1])
	}
	y, a := linalg.Rows[float64](nil, totals.Outputs(), 1), linalg.Rows[float64](nil, len(totals.Entries()), 1)
	totals.Jacobian(y, a, u, parameters)
	values, gradients = slices.Concat(y...), linalg.Rows[float64](nil, len(y), len(x))
	size := make([]float64, len(y))
	for e, at := range totals.Entries() {
		v := inputs[at.Input].Variable
		gradients[at.Output][v] += a[e][0]
		size[at.Output] += math.Abs(a[e][0] * x[v])
	}
	for j := range values {
		if math.Abs(values[j]) < totalRounding*size[j] && linalg.Finite(size[j]) {
			values[j] = 0
		}
	}
	return values, gradients
}

// TotalsAt returns the value of each first integral of sys on the constant history x.
// It has the most digits if the parameters that hold them are 0.
func TotalsAt(sys System, parameters, x []float64) []float64 {
	s := StructureOf(sys)
	if s.Totals == nil {
		return nil
	}
	values, _ := excess(sys, parameters, x)
	for j, h := range s.Integrals {
		values[j] += parameters[h.Parameter]
	}
	return values
}

// OnTotals returns a state near x at which the first integrals of sys have the values of their parameters, or failing that x.
// Each variable changes in proportion to its size, and keeps its sign if it can.
func OnTotals(sys System, parameters, x []float64) []float64 {
	const (
		// A step takes at most this share off a variable, for as many steps as cover thirty decades. A few free ones follow.
		share, guardedSteps, allSteps = 0.9, 30, 40

		// absent is the size of a variable that is zero, beside the largest. It moves only where no other can.
		absent = 1e-9
	)
	if StructureOf(sys).Totals == nil {
		return x
	}
	y, floor := slices.Clone(x), absent*cmp.Or(max(slices.Max(x), -slices.Min(x)), 1)
	for k := range allSteps {
		e, gradients := excess(sys, parameters, y)
		if slices.Max(e) == 0 && slices.Min(e) == 0 {
			return y
		}
		size := make([]float64, len(y))
		for v := range y {
			if size[v] = cmp.Or(math.Abs(y[v]), floor); k >= guardedSteps {
				size[v] = max(math.Abs(x[v]), floor)
			}
		}
		for v, d := range leastChange(gradients, size, e) {
			if k < guardedSteps && (y[v] > 0 && d > share*y[v] || y[v] < 0 && d < share*y[v] || y[v] == 0 && d > 0) {
				d = share * y[v]
			}
			y[v] -= d
		}
	}
	return x
}

// leastChange returns the d of least Σ d²/size that solves gradients d = e.
func leastChange(gradients [][]float64, size, e []float64) []float64 {
	var lu linalg.LU[float64]
	gram := lu.Reset(len(e))
	for i, g := range gradients {
		for v, s := range size {
			for j := 0; j < len(e) && g[v] != 0; j++ {
				gram[i*len(e)+j] += g[v] * s * gradients[j][v]
			}
		}
	}
	lu.Factor()
	multipliers, d := slices.Clone(e), make([]float64, len(size))
	lu.Solve(multipliers)
	for j, g := range gradients {
		for v, s := range size {
			d[v] += multipliers[j] * s * g[v]
		}
	}
	return d
}
