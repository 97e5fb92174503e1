package bifurcation

import (
	"cmp"
	"math"
	"slices"
)

// A symmetric orbit has multipliers m², where m is that of half a period. If it is very unstable, m passes from 1 to -1
// right beside a fold. The multiplier then crosses the circle twice, at the fold and at a pitchfork, and from
// further away it seems only to touch it where the branch turns. So does a root, if a fold lies right beside a transcritical point.

// window is a stretch beside a turn of the branch in which a real value is on the other side of the boundary.
type window struct{ turn, middle float64 }

// kindAt names a crossing of that multiplier at x. The fold is the one on the side of the turn.
func (w *window) kindAt(x float64) Kind {
	if (x-w.middle)*(w.turn-w.middle) > 0 {
		return Fold
	}
	return Pitchfork
}

const (
	// maxWindowSamples lets parabolas close in on a window of minWidth, which they do faster than linearly.
	maxWindowSamples = 20

	// sureWindow is how far beyond 1 a multiplier is on the other side, whatever the error of a bridge.
	sureWindow = 0.5
)

// findWindow looks for one round the sample at a turn, and returns a sample well within it, or nil.
// Unlike its logarithm, the multiplier is smooth there, so parabolas lead to its extreme.
func (s *search) findWindow(turn sample) *sample {
	a, b := s.from.last, s.end
	if turn.s <= a.s || turn.s >= b.s {
		return nil
	}
	for i, sign := range [2]float64{1, -1} { // the last multiplier outside the circle, and the first inside
		i += a.lo - 1
		beyond := func(x sample) bool {
			return i >= 0 && i < len(x.values) && x.side(x.values[i]) == plus && sign*x.growth[i] > x.noise
		}
		if !beyond(a) || !beyond(b) {
			continue
		}
		// size is the multiplier or its inverse, whichever is above 1 at the ends. That of a root is over its time unit.
		size := func(x sample) float64 {
			if !x.multipliers {
				return math.Exp(sign * math.Sinh(x.at(i, x.floor)))
			}
			return math.Exp(sign * math.Sinh(x.at(i, x.floor)) / x.unit)
		}
		edge := 1 - min(sureWindow, noiseSafety*turn.noise+touchRatio*min(1, size(a)-1, size(b)-1)+missSafety*math.Abs(size(turn)-1))
		best := []sample{a, turn, b}
		for range maxWindowSamples {
			slices.SortFunc(best, func(x, y sample) int { return cmp.Compare(size(x), size(y)) })
			if size(best[0]) < edge {
				return &best[0]
			}
			x, least := vertex([3]float64{best[0].s, best[1].s, best[2].s}, [3]float64{size(best[0]), size(best[1]), size(best[2])})
			if !(least < (1+edge)/2 && a.s < x && x < b.s) {
				break
			}
			next, err := s.sample(x)
			if err != nil {
				break
			}
			best = append(best[:2], next)
		}
	}
	return nil
}

// vertex returns the place and the value of the minimum of the parabola through three points, or NaN if it has none.
func vertex(x, y [3]float64) (at, least float64) {
	slope := (y[1] - y[0]) / (x[1] - x[0])
	bend := ((y[2]-y[0])/(x[2]-x[0]) - slope) / (x[2] - x[1])
	if !(bend > 0) {
		return math.NaN(), math.NaN()
	}
	slope += bend * (x[0] - x[1])
	return x[0] - slope/(2*bend), y[0] - slope*slope/(4*bend)
}
