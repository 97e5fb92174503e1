package scalar

import "math"

const (
	// maxPower is the highest power of a parameter that a scale keeps up with: that of a steep Hill function.
	maxPower = 8

	// leastSize is the share of its scale below which a size may be only the error of a zero.
	leastSize = 1e-4
)

// PowerFall returns the factor by which a scale should follow a size that goes from before to after, while the
// scales of some parameters go from old to now. It is 1 unless the size falls, and those change: in
// a range of one scale, a size that falls is on its way through zero.
func PowerFall(before, after, scale float64, old, now []float64) float64 {
	least := 1.0
	for k := range old {
		least = min(least, old[k]/now[k], now[k]/old[k])
	}
	if !(after < before) || before < leastSize*scale || least == 1 {
		return 1
	}
	return max(after/before, math.Pow(least, maxPower))
}
