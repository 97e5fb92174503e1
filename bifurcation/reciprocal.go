package bifurcation

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
)

// Without damping, the multipliers come in pairs μ and 1/conj(μ). Those on the circle stay there, which counts as stable, until two
// meet and leave it as exp(±λ). On the circle they are exp(±iα) about the same point, and λ² = -α² is smooth. That is their growth.

// pairTolerance is how far the product of such a pair may be from 1: the split √ε of a double value at an error of 1e-8.
const pairTolerance = 1e-4

// paired reports whether each multiplier has its reciprocal among the values, unless that is too small to be listed.
func (s Spectrum) paired(least float64) bool {
	for _, z := range s.values {
		if size := cmplx.Abs(z); least < size && size < 1/least &&
			!slices.ContainsFunc(s.values, func(w complex128) bool { return cmplx.Abs(w*cmplx.Conj(z)-1) < pairTolerance }) {
			return false
		}
	}
	return true
}

// sortPairs is sort for multipliers that come in such pairs.
func (s *Spectrum) sortPairs() {
	// offCircle is the distance from the circle, beside that from the nearest value, that rounding does not explain.
	const offCircle = 1e-3
	growth := map[complex128]float64{}
	for i, z := range s.values {
		lambda, alpha := math.Log(cmplx.Abs(z)), math.Pi/2
		for j, w := range s.values {
			if j != i {
				alpha = min(alpha, cmplx.Abs(cmplx.Log(w/z))/2)
			}
		}
		if growth[z] = -math.Asinh(alpha * alpha); math.Abs(lambda) > offCircle*alpha {
			growth[z] = math.Asinh(lambda * math.Abs(lambda))
		}
	}
	slices.SortStableFunc(s.values, func(a, b complex128) int {
		return cmp.Or(cmp.Compare(growth[b], growth[a]), cmp.Compare(imag(b), imag(a)))
	})
	s.growth = make([]float64, len(s.values))
	for i, z := range s.values {
		s.growth[i] = growth[z]
	}
}

// withoutMeeting is Without for such multipliers. The two that meet at z are both critical.
func (s Spectrum) withoutMeeting(z complex128) Spectrum {
	s.values = slices.Clone(s.values)
	s.doubtful = s.doubtful || math.IsInf(s.setAside(z, 2, neutralReach, false), 1)
	s.trivial = nil
	s.sort()
	return s
}
