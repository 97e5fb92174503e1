// Package bifurcation computes the characteristic roots of equilibria and the
// Floquet multipliers of periodic orbits, and finds where they cross the
// boundary of stability along a branch.
package bifurcation

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
)

// leadingCount is the least number of values in a whole spectrum, if as many exist.
const leadingCount = 6

// Spectrum holds the leading roots or multipliers of one mode.
//
// Both are measured by their growth: asinh of the real part of the exponent, in
// a time unit close to the delay. The i-th largest growth is continuous along a
// branch, so crossings are found without pairing the values of two points.
type Spectrum struct {
	values  []complex128 // by falling growth, without the trivial multiplier
	growth  []float64
	floor   float64 // every value of a larger growth is listed
	noise   float64 // a growth below this in size has no reliable sign
	defect  float64 // the part of it that a finer mesh would take away
	starts  int     // the copies of the most repeated root of a large system
	trivial []complex128

	bias     float64 // what the error of the quadrature may add to a growth
	bounded  bool    // the transform of a kernel converges only right of -abscissa
	abscissa float64

	multipliers bool
	forced      bool
	reciprocal  bool    // they come in pairs whose product is 1; see sortPairs
	unit        float64 // the time unit of the growth
	doubtful    bool
}

// Values returns the roots or multipliers, leading first, with the trivial multiplier.
func (s Spectrum) Values() []complex128 {
	if s.bounded { // beyond that, values only help to see a crossing come
		s.values = s.values[:s.above(min(-marginal, -noiseSafety*s.noise, math.Asinh(-s.abscissa*s.unit)))]
	}
	all := Spectrum{values: slices.Concat(s.trivial, s.values), multipliers: s.multipliers, unit: s.unit}
	all.sort()
	return all.values
}

// Growth returns that of the leading value, or a bound on it if none is listed.
func (s Spectrum) Growth() float64 { return s.at(0, s.floor) }

// Exponent returns the rate at which the leading value grows, or a bound on it if none is listed. The period counts only for multipliers.
func (s Spectrum) Exponent(period float64) (float64, error) {
	const maxGrowth = 8 // that of the least number, which stands in for a multiplier of 0
	rate := math.Sinh(s.floor) / s.unit
	if len(s.growth) > 0 {
		rate = math.Sinh(max(s.growth[0], -maxGrowth)) / s.unit
	}
	switch {
	case s.doubtful:
		return 0, ErrDoubtful
	case s.reciprocal && len(s.values) > 0:
		return math.Log(cmplx.Abs(s.Values()[0])) / period, nil
	case s.multipliers:
		return rate / period, nil
	}
	return rate, nil
}

// growthOf returns the growth of a value.
func (s Spectrum) growthOf(z complex128) float64 {
	if s.multipliers {
		return math.Asinh(s.unit * math.Log(cmplx.Abs(z)))
	}
	return math.Asinh(s.unit * real(z))
}

// sort puts the values in order, and computes their growth.
func (s *Spectrum) sort() {
	if s.reciprocal {
		s.sortPairs()
		return
	}
	lead := func(z complex128) float64 { return real(z) }
	if s.multipliers {
		lead = cmplx.Abs
	}
	slices.SortStableFunc(s.values, func(a, b complex128) int {
		return cmp.Or(cmp.Compare(lead(b), lead(a)), cmp.Compare(imag(b), imag(a)))
	})
	s.growth = make([]float64, len(s.values))
	for i, z := range s.values {
		s.growth[i] = s.growthOf(z)
	}
}

// at returns the i-th largest growth, or floor if that is larger.
func (s Spectrum) at(i int, floor float64) float64 {
	if i < len(s.growth) {
		return max(s.growth[i], floor)
	}
	return floor
}

// above counts the values whose growth exceeds g.
func (s Spectrum) above(g float64) (n int) {
	for n < len(s.growth) && s.growth[n] > g {
		n++
	}
	return n
}

// side says where on the boundary a value would cross it.
type side int

const (
	offAxis side = iota // as one of a complex pair
	plus                // as the root 0 or the multiplier +1
	minus               // as the multiplier -1
)

// side tells a real value from a complex one. Rounding may turn a repeated
// real value into a pair, but only into a very close one.
func (s Spectrum) side(z complex128) side {
	switch {
	case s.distance(z, cmplx.Conj(z)) > s.resolution():
		return offAxis
	case s.multipliers && real(z) < 0:
		return minus
	}
	return plus
}

// distance returns how far apart two values are, on the scale of the growth.
func (s Spectrum) distance(a, b complex128) float64 {
	if s.multipliers {
		return cmplx.Abs(a-b) / max(1, cmplx.Abs(a))
	}
	return cmplx.Abs(a-b) * s.unit
}

const (
	// splitFactor is how far the error of a solution may break a symmetry, and so split a repeated
	// value, in units of the noise. The noise is that of a simple value.
	splitFactor = 300

	// maxResolution keeps distinct values apart however large the noise. It is the split √ε of a
	// double value at an error of 1e-8.
	maxResolution = 1e-4
)

// resolution is the distance below which two values count as one.
func (s Spectrum) resolution() float64 {
	if s.reciprocal { // whose growth is a square
		return maxResolution
	}
	return min(maxResolution, splitFactor*s.noise)
}

// countBySide counts the first n values by their side.
func (s Spectrum) countBySide(n int) (count [3]int) {
	for _, z := range s.values[:min(n, len(s.values))] {
		count[s.side(z)]++
	}
	return count
}

// Without returns the spectrum less the value nearest to z, which is known to be
// exactly z, and less its conjugate too if pair.
func (s Spectrum) Without(z complex128, pair bool) Spectrum {
	const (
		// near is how far a known value may be missed. It is the split √ε of a double value, for an
		// error ε of a few thousandths.
		near = 0.05

		// conjugate is how nearly two imaginary parts cancel in a pair. Those of
		// unrelated values do not cancel at all.
		conjugate = 1e-3
	)

	if pair {
		return s.Without(z, false).Without(cmplx.Conj(z), false)
	}
	if s.reciprocal {
		return s.withoutMeeting(z)
	}
	values := slices.Clone(s.values)
	slices.SortStableFunc(values, func(a, b complex128) int { return cmp.Compare(s.distance(z, a), s.distance(z, b)) })
	if len(values) == 0 || s.distance(z, values[0]) > near {
		s.doubtful = true
		return s
	}
	// Where a second real value joins it, only the sum of the two is accurate.
	if imag(z) == 0 && len(values) > 1 && s.distance(z, values[1]) < near {
		sum := values[0] + values[1] - z
		if z == 1 && len(s.trivial) > 0 {
			sum += s.trivial[0] - 1
		}
		if math.Abs(imag(sum)) < conjugate*math.Abs(imag(values[1])) || imag(sum) == 0 {
			values[1] = complex(real(sum), 0)
		}
	}
	s.values = values[1:]
	s.sort()
	return s
}

// marginal is the growth below which the error of a solution may decide a value's side.
// It allows that error to be magnified a thousand times.
const marginal = 1e-8

// Marginal reports whether some value is very close to the boundary.
func (s Spectrum) Marginal() bool { return s.above(-marginal) > s.above(marginal) }

// Blurred returns the spectrum with its noise raised to cover how the values very close
// to the boundary differ in that of an equally good solution.
func (s Spectrum) Blurred(other Spectrum) Spectrum {
	// safety is large because one difference is a single sample of the error,
	// and may be small by chance.
	const safety = 20

	for i := s.above(marginal); i < min(s.above(-marginal), len(other.growth)); i++ {
		s.noise = max(s.noise, safety*math.Abs(s.growth[i]-other.growth[i]))
	}
	return s
}
