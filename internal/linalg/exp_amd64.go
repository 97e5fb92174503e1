//go:build !purego

package linalg

import "math"

// expTable holds the constants of the assembly: the Taylor coefficients of (exp(r) - 1 - r)/r²
// from the highest down, and then the others in the order of their use.
var expTable = [...]float64{
	1. / 6227020800, 1. / 479001600, 1. / 39916800, 1. / 3628800, 1. / 362880, 1. / 40320,
	1. / 5040, 1. / 720, 1. / 120, 1. / 24, 1. / 6, 1. / 2,
	-746, 710, 20, math.Log2E, 0x1.62e42feep-1, math.Ln2 - 0x1.62e42feep-1, 0x1.8p52 + 1023, 1,
}

// tailMask has the lanes of the last one, two or three elements.
var tailMask = [8]int64{-1, -1, -1, -1}

// Exponentials stores f(x[k]) in dst[k], to within a few roundings. Equal elements give equal results.
func Exponentials(f Exponential, dst, x []float64) {
	if HasAVX2 {
		exponentialsAVX2(f, dst, x[:len(dst)], &expTable[0], &tailMask[4-len(dst)%4])
	} else {
		exponentialsGo(f, dst, x)
	}
}

//go:noescape
func exponentialsAVX2(f Exponential, dst, x []float64, table *float64, mask *int64)
