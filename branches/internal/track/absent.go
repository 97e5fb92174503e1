package track

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// A variable that is zero on a solution has no size, and another variable's may be in any units.
// But it has a weight in their equations, and in the totals.

// maxLeverage is how many times the rest of an equation a variable may weigh in it at its scale.
// The rounding of the multipliers grows in proportion.
const maxLeverage = 100

// BoundAbsent lowers the scales of the variables whose sizes are zero, to what the equations of
// the others can take at the state, where they change at the given rate.
func BoundAbsent(scale []float64, sys models.System, parameters, state, sizes []float64, rate float64) {
	boundAbsent(scale, sys, parameters, state, sizes, rate, maxLeverage)
}

// SizeAbsent returns the sizes of an equilibrium, with each that is zero replaced by the one at which it
// weighs as much as the others do, if it acts on any.
func SizeAbsent(sys models.System, parameters, state, sizes []float64) []float64 {
	scale := make([]float64, len(sizes))
	for v, size := range sizes {
		if scale[v] = math.Abs(size); size == 0 {
			scale[v] = math.Inf(1)
		}
	}
	boundAbsent(scale, sys, parameters, state, sizes, 0, 1)
	for v, size := range sizes {
		if size != 0 || !linalg.Finite(scale[v]) {
			scale[v] = size
		}
	}
	return scale
}

func boundAbsent(scale []float64, sys models.System, parameters, state, sizes []float64, rate, leverage float64) {
	own := len(models.Variables(sys))
	if !slices.Contains(sizes[:own], 0) {
		return
	}
	c, state := newCoefficients(sys), slices.Clone(state)
	for v, size := range sizes[:own] {
		if size == 0 { // and not its rounding
			state[v] = 0
		}
	}
	values, inputs := c.at(parameters, state), sys.Signature().Inputs
	var elements []linalg.Element
	for e, at := range c.field.Entries() {
		elements = append(elements, linalg.Element{Row: at.Output, Col: inputs[at.Input].Variable, Size: math.Abs(values[e])})
	}
	known := make([]bool, len(scale)) // for each variable, and then for each total
	for v := range own {
		known[v], elements = sizes[v] != 0, append(elements, linalg.Element{Row: v, Col: v, Size: rate})
	}
	for _, weights := range c.inTotals(parameters) {
		for v, w := range weights {
			elements = append(elements, linalg.Element{Row: len(known), Col: v, Size: w})
		}
		known = append(known, true)
	}
	for grown := true; grown; { // one may act only by way of another
		rows, next := make([]float64, len(known)), slices.Clone(known)
		for _, e := range elements {
			if known[e.Col] {
				rows[e.Row] += e.Size * scale[e.Col]
			}
		}
		for _, e := range elements {
			if bound := leverage * rows[e.Row] / e.Size; e.Col < own && known[e.Row] && !known[e.Col] && bound > 0 && linalg.Finite(bound) {
				scale[e.Col], next[e.Col] = min(scale[e.Col], bound), true
			}
		}
		grown, known = !slices.Equal(next, known), next
	}
}
