package track

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/models"
)

// maxLeverage is how many times the rest of an equation a variable may weigh in it at its scale.
// The rounding of the multipliers grows in proportion.
const maxLeverage = 100

// BoundAbsent lowers the scales of the variables whose sizes are zero. Such a scale is borrowed from
// another variable, whose units may be any. It is held to what the equations of the others
// can take at the state, where they change at the given rate.
func BoundAbsent(scale []float64, sys models.System, parameters, state, sizes []float64, rate float64) {
	own := len(models.Variables(sys))
	if !slices.Contains(sizes[:own], 0) {
		return
	}
	values, entries, inputs := newCoefficients(sys).at(parameters, state), sys.Field().Entries(), sys.Signature().Inputs
	known := make([]bool, len(scale))
	for v := range own {
		known[v] = sizes[v] != 0
	}
	for grown := true; grown; { // one may act only by way of another
		rows, next := make([]float64, len(scale)), slices.Clone(known)
		for e, at := range entries {
			if v := inputs[at.Input].Variable; known[v] {
				rows[at.Output] += math.Abs(values[e]) * scale[v]
			}
		}
		for e, at := range entries {
			v, row := inputs[at.Input].Variable, at.Output
			if bound := maxLeverage * (rate*scale[row] + rows[row]) / math.Abs(values[e]); v < own && known[row] && !known[v] && bound > 0 && !math.IsInf(bound, 1) {
				scale[v], next[v] = min(scale[v], bound), true
			}
		}
		grown, known = !slices.Equal(next, known), next
	}
}
