// Package decimal rounds numbers to few decimal digits, so that they are short in a file.
package decimal

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
)

// leastExponent is below that of any float64. It keeps the logarithm of a zero step within an int.
const leastExponent = -400

// Round returns x as a multiple of the largest power of ten that is at most step. If that overflows, it returns x.
func Round(x, step float64) float64 { return roundTo(x, decimalScale(step)) }

// RoundAll returns a copy of xs with Round applied to each.
func RoundAll(xs []float64, step float64) []float64 {
	out, scale := slices.Clone(xs), decimalScale(step)
	for k, x := range out {
		out[k] = roundTo(x, scale)
	}
	return out
}

// Significant rounds x to the given number of digits.
func Significant(x float64, digits int) float64 {
	return roundTo(x, decimalScale(math.Pow10(1-digits)*math.Abs(x)))
}

func decimalScale(step float64) float64 {
	return math.Pow10(-int(max(math.Floor(math.Log10(step)), leastExponent)))
}

func roundTo(x, scale float64) float64 {
	if y := math.Round(x*scale) / scale; linalg.Finite(y) {
		return y + 0
	}
	return x
}
