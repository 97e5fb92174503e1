package bifurcation

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
)

// A pair of multipliers that passes ±1 may turn real there, and one of it cross the circle and return, as in a
// narrow tongue of parametric resonance. The growth is flat on either side, and gives no warning.

// beside returns (1 - z μ)(1 - z μ'), which is smooth, for the two multipliers nearest to z = ±1; or NaN if they are no such pair.
func (s Spectrum) beside(z complex128) float64 {
	near := slices.SortedFunc(slices.Values(s.values), func(a, b complex128) int { return cmp.Compare(cmplx.Abs(a-z), cmplx.Abs(b-z)) })
	if len(near) < 2 || imag(near[0]+near[1]) != 0 {
		return math.NaN()
	}
	return real((1 - z*near[0]) * (1 - z*near[1]))
}

// mayMissTongue reports whether that may change its sign twice between a and b, by its curvature through ref.
func mayMissTongue(ref, a, b sample) bool {
	for _, z := range [2]complex128{1, -1} {
		gr, ga, gb, width := ref.beside(z), a.beside(z), b.beside(z), b.s-a.s
		sag := curvatureSafety * math.Abs(((gb-ga)/width-(ga-gr)/(a.s-ref.s))/(b.s-ref.s)) * width * width
		if ga > 0 && gb > 0 && sag > max(a.noise, ga+gb+2*math.Sqrt(ga*gb)) {
			return true
		}
	}
	return false
}
