package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/branches/result"
)

// trusted reports whether the stability of p is known. Elsewhere its fields only repeat another point's.
func trusted(p result.Point) bool { return p.Trusted == nil || *p.Trusted }

// interval is the least and the greatest of some values.
type interval [2]float64

var noInterval = interval{math.Inf(1), math.Inf(-1)}

func (r interval) with(x float64) interval { return interval{min(r[0], x), max(r[1], x)} }

// String gives six digits, or as many more as tell the ends apart.
func (r interval) String() string {
	// A parameter is located to no more than mostDigits.
	const fewestDigits, mostDigits = 6, 12
	for digits := fewestDigits; digits <= mostDigits; digits++ {
		if low, high := fmt.Sprintf("%.*g", digits, r[0]), fmt.Sprintf("%.*g", digits, r[1]); low != high {
			return low + " to " + high
		}
	}
	return fmt.Sprintf("%.*g", fewestDigits, r[0])
}

// parameter returns the first that b varies, at p.
func parameter(b result.Branch, p result.Point) float64 {
	x, _ := p.Parameters.Get(b.Vary[0])
	return x
}

// stretches returns the range of the parameter on each run of steps that pass a test.
func stretches(b result.Branch, test func(from, to result.Point) bool) (ranges []interval) {
	if b.Ends[0].Reason == string(branches.Closed) { // go round from a step that fails, so that no run is cut in two
		for i := 1; i < len(b.Points); i++ {
			if !test(b.Points[i-1], b.Points[i]) {
				b.Points = slices.Concat(b.Points[i:], b.Points[1:i])
				break
			}
		}
	}
	for i := 1; i < len(b.Points); i++ {
		r := noInterval
		for ; i < len(b.Points) && test(b.Points[i-1], b.Points[i]); i++ {
			r = r.with(parameter(b, b.Points[i-1])).with(parameter(b, b.Points[i]))
		}
		if r[0] < r[1] && !slices.ContainsFunc(ranges, func(old interval) bool { return old.String() == r.String() }) {
			ranges = append(ranges, r)
		}
	}
	return ranges
}

func stableStep(from, to result.Point) bool {
	return !unknownStep(from, to) && from.Stable && to.Stable
}

func unknownStep(from, to result.Point) bool { return !trusted(from) || !trusted(to) }

// rangeTexts spells the ranges in their order. Of more than most, it spells the widest and counts the rest.
func rangeTexts(ranges []interval, most int) (texts []string) {
	widest := slices.SortedStableFunc(slices.Values(ranges), func(a, b interval) int { return cmp.Compare(b[1]-b[0], a[1]-a[0]) })
	if len(ranges) > most {
		widest = widest[:most-1]
	}
	for _, r := range ranges {
		if len(ranges) <= most || slices.Contains(widest, r) {
			texts = append(texts, r.String())
		}
	}
	if rest := len(ranges) - len(texts); rest > 0 {
		texts = append(texts, fmt.Sprintf("and %d narrower", rest))
	}
	return texts
}

// nowhereText says that no step of b is known to be stable.
func nowhereText(b result.Branch) string {
	switch {
	case !slices.ContainsFunc(b.Points, trusted):
		return "not known"
	case stretches(b, unknownStep) != nil:
		return "none found"
	}
	return "nowhere"
}

// boundaryText says on how much of a curve no other value is unstable. One point is
// not enough: a value that is critical there need not count.
func boundaryText(b result.Branch) string {
	stable, unknown := 0, 0
	for i := 1; i < len(b.Points); i++ {
		if stableStep(b.Points[i-1], b.Points[i]) {
			stable++
		} else if unknownStep(b.Points[i-1], b.Points[i]) {
			unknown++
		}
	}
	switch steps := len(b.Points) - 1; {
	case stable == 0 && unknown == 0:
		return "nowhere"
	case unknown == steps:
		return "not known"
	case stable == steps:
		return "throughout"
	case stable == 0:
		return "none found, in part not known"
	case unknown > 0:
		return "in part, in part not known"
	}
	return "in part"
}

// countText spells the number of unstable values at p.
func countText(p result.Point) string {
	if !trusted(p) {
		return "?"
	}
	return strconv.Itoa(p.Unstable)
}

func unstableText(b result.Branch, e result.Event) string {
	if e.Type == string(branches.Mark) || isEnd(b, e) {
		return countText(b.Points[e.Index])
	}
	before, after := b.Around(e)
	return countText(before) + " -> " + countText(after)
}

// doubts describes the points of b that are not trusted, if there are any.
func doubts(b result.Branch) string {
	count, span := 0, noInterval
	for _, p := range b.Points {
		if !trusted(p) {
			count, span = count+1, span.with(parameter(b, p))
		}
	}
	if count == 0 {
		return ""
	}
	text := fmt.Sprintf("the spectrum is not trusted at %d of the points, so the stability is not known at %s = %v", count, b.Vary[0], span)
	if b.Points[0].Period > 0 {
		text += "; the orbits there may be inaccurate too, so check one by a simulation"
	}
	return text
}
