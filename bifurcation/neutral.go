package bifurcation

import (
	"math"
	"slices"
)

// Some values stay on the boundary along a whole branch, as symmetry or a conserved quantity may hold them.
// In the order of the growths they stand between the stable and the unstable ones, and a value that
// crosses would only take the place of one of them. So a step is searched without them.

// onBoundary returns the values whose growth is within the noise.
func (s Spectrum) onBoundary() []complex128 { return s.values[s.above(s.noise):s.above(-s.noise)] }

// neutralValues returns those at b that were on the boundary at a too.
func neutralValues(a, b Spectrum) []complex128 {
	before, after := a.onBoundary(), b.onBoundary()
	if len(after) <= len(before) {
		return after
	}
	return before
}

// without returns the spectrum less one value for each of the neutral ones: the nearest among those on the
// boundary, or failing any, the one of the least growth.
func (s Spectrum) without(neutral []complex128) Spectrum {
	if len(neutral) == 0 {
		return s
	}
	s.values, s.growth = slices.Clone(s.values), slices.Clone(s.growth)
	for _, z := range neutral[:min(len(neutral), len(s.values))] {
		best := 0
		for i, g := range s.growth {
			excess, least := max(math.Abs(g), s.noise), max(math.Abs(s.growth[best]), s.noise)
			if excess < least || excess == least && s.distance(z, s.values[i]) < s.distance(z, s.values[best]) {
				best = i
			}
		}
		s.values, s.growth = slices.Delete(s.values, best, best+1), slices.Delete(s.growth, best, best+1)
	}
	return s
}

// without returns the track less the neutral values, and how many of those are in its counts lo and hi.
// A value that was counted as unstable is taken for a neutral one only if there is no other.
func (t track) without(neutral []complex128) (_ track, lo, hi int) {
	if len(neutral) != t.neutral {
		t.before, t.bend = nil, nil
	}
	a := &t.last
	clearly := a.above(a.noise) + len(a.onBoundary()) - len(neutral)
	lo, hi = max(0, a.lo-clearly), max(0, a.hi-clearly)
	a.Spectrum, a.lo, a.hi = a.without(neutral), a.lo-lo, a.hi-hi
	return t, lo, hi
}
