package collocation

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
	"gonum.org/v1/gonum/floats"
)

// fastestRate returns a bound on the undelayed rates of a mode on the interval i, times its length.
func (v *variation) fastestRate(mode models.Mode, scale []float64, i int) float64 {
	rates := make([]float64, mode.Dim)
	for _, t := range mode.Terms {
		if t.Present() {
			rates[t.Equation] += cmplx.Abs(t.Weight) * floats.Norm(v.a[t.Entry][i*v.Degree:][:v.Degree], math.Inf(1)) * scale[t.Variable] / scale[t.Equation]
		}
	}
	return slices.Max(rates) * v.width(i) * v.Period
}

// maxHiddenGrowth is the logarithm of the growth of a variable, by its own term, that leaves a perturbation within what a
// mesh resolves. Beyond it, one may shrink below the tolerance, where nothing asks for a finer mesh, and come back.
const maxHiddenGrowth = 10

// Misleading reports whether the operator may be wrong with no sign of it, and a Product is needed.
func (m *Monodromy[T]) Misleading(mode models.Mode) bool {
	w := &m.along.variation
	growth, rates := make([]float64, mode.Dim), make([]float64, mode.Dim)
	for i := range w.intervals() {
		clear(rates)
		for _, t := range mode.Terms {
			if t.Present() && t.Equation == t.Variable {
				rates[t.Variable] += real(t.Weight) * dot(ruleOf(w.Degree).weight[1:], w.a[t.Entry][i*w.Degree:])
			}
		}
		for v, rate := range rates {
			growth[v] += max(0, rate) * w.width(i) * w.Period
		}
	}
	for i := 0; i < w.intervals() && slices.Max(growth) > maxHiddenGrowth; i++ {
		if w.fastestRate(mode, m.along.scale, i) > resolvedRate*float64(w.Degree) {
			return true
		}
	}
	return false
}

// resolving returns the mesh of v with its intervals cut until they resolve the rates of
// a mode, or nil if that takes too many. If instant, the fastest need not be resolved.
func resolving[T linalg.Scalar](v *Variation, mode models.Mode, instant bool) []float64 {
	w := &v.variation
	parts := make([]float64, w.intervals())
	for i := range parts {
		if parts[i] = 1; w.width(i) > 2*sliver {
			parts[i] = max(1, math.Ceil(w.fastestRate(mode, v.scale, i)/(resolvedRate*float64(w.Degree))))
		}
		if instant && parts[i] > 1 {
			parts[i] = min(parts[i], orderingParts[T](w, mode, v.scale, i))
		}
	}
	if !(floats.Sum(parts)*float64(mode.Dim*(w.Degree+1))*(2+v.Span()) < maxProductValues) {
		return nil
	}
	mesh := []float64{0}
	for i, count := range parts {
		for k := 1.0; k < count; k++ {
			mesh = append(mesh, w.Mesh[i]+w.width(i)*k/count)
		}
		mesh = append(mesh, w.Mesh[i+1])
	}
	return mesh
}
