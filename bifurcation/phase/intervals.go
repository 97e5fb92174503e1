package phase

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/scalar"
)

// intervals is a union of disjoint intervals, in ascending order.
type intervals [][2]float64

// add returns the set with [a, b], which begins no earlier than the others.
func (set intervals) add(a, b float64) intervals {
	switch last := len(set) - 1; {
	case a >= b:
	case last >= 0 && a <= set[last][1]:
		set[last][1] = max(set[last][1], b)
	default:
		set = append(set, [2]float64{a, b})
	}
	return set
}

// where returns the part of the set in which f is positive, given a bound on the size of its second derivative.
//
// On an interval of length h, f is within bend h²/8 of its chord, and monotonic if
// the chord rises by more than bend h². An interval is halved until one of these
// settles it, so no change of sign is missed, however narrow.
func (set intervals) where(f func(float64) float64, bend float64) (part intervals) {
	// tolerance is relative to the ends of an interval: some tens of roundings, so
	// that halving always makes progress.
	const tolerance = 1e-14

	var divide func(a, fa, b, fb, tol float64)
	divide = func(a, fa, b, fb, tol float64) {
		slack := bend * (b - a) * (b - a)
		simple := math.Abs(fb-fa) > slack || b-a <= tol
		switch low, high := min(fa, fb), max(fa, fb); {
		case low > slack/8 || simple && low > 0:
			part = part.add(a, b)
		case !(high > -slack/8) || simple && high <= 0:
		case simple:
			x, _ := scalar.Root(func(x float64) (float64, error) { return f(x), nil }, a, fa, b, fb, tol, 0)
			if fa > 0 {
				part = part.add(a, x)
			} else {
				part = part.add(x, b)
			}
		default:
			mid := (a + b) / 2
			fm := f(mid)
			divide(a, fa, mid, fm, tol)
			divide(mid, fm, b, fb, tol)
		}
	}
	for _, r := range set {
		divide(r[0], f(r[0]), r[1], f(r[1]), tolerance*max(-r[0], r[1]))
	}
	return part
}

// union returns the points that are in either set.
func (set intervals) union(other intervals) (all intervals) {
	both := slices.Concat(set, other)
	slices.SortFunc(both, func(a, b [2]float64) int { return slices.Compare(a[:], b[:]) })
	for _, r := range both {
		all = all.add(r[0], r[1])
	}
	return all
}

// without returns the set less the other.
func (set intervals) without(other intervals) (rest intervals) {
	for _, r := range set {
		for _, hole := range other {
			if hole[0] < r[1] && hole[1] > r[0] {
				rest, r[0] = rest.add(r[0], hole[0]), hole[1]
			}
		}
		rest = rest.add(r[0], r[1])
	}
	return rest
}

// bracket encloses the set in which some inexact functions are all positive.
type bracket struct{ surely, possibly intervals }

func between(a, b float64) bracket { return bracket{intervals{{a, b}}, intervals{{a, b}}} }

// require adds a function, whose error is at most noise.
func (b *bracket) require(f series, noise float64) {
	noise = max(noise, math.SmallestNonzeroFloat64) // an exact zero is neutral too
	bend := f.bend()
	b.surely = b.surely.where(func(x float64) float64 { return f.at(x) - noise }, bend)
	b.possibly = b.possibly.where(func(x float64) float64 { return f.at(x) + noise }, bend)
}
