package main

import (
	"fmt"
	"math"
	"slices"
)

const (
	// errorMargin is how far the estimate of an error may fall short: it gives the order of the error.
	errorMargin = 10

	// rounding is the relative error that a change of units may add to a parameter.
	rounding = 1e-13
)

// compare returns the ways in which two diagrams of a model contradict each other.
func compare(base, other *diagram) (wrong []string) {
	pairs, matched := pair(base, other), map[*event]bool{}
	for _, p := range pairs {
		a, b := p[0], p[1]
		matched[a], matched[b] = true, true
		if gap := math.Abs(a.at[0] - b.at[0]); gap > errorMargin*(a.error+b.error)+rounding*math.Abs(a.at[0]) {
			wrong = append(wrong, fmt.Sprintf("%s moves by %.2g in %s, but the errors are %.2g and %.2g", a, gap, other.name, a.error, b.error))
		}
		if x, y := a.stored.Criticality, b.stored.Criticality; x != y && x != "" && y != "" {
			wrong = append(wrong, fmt.Sprintf("%s is %s, but in %s %s", a, x, other.name, y))
		}
	}
	for _, ds := range [][2]*diagram{{base, other}, {other, base}} {
		for k := range ds[0].events {
			switch e := &ds[0].events[k]; {
			case matched[e] || e.stored.Type == "mark":
			case ds[0].repeats(*e):
				// A branch that stops short is rightly followed again from its other end.
				if ds[0].failures == nil {
					wrong = append(wrong, fmt.Sprintf("%s is on two branches in %s but not in %s", e, ds[0].name, ds[1].name))
				}
			case ds[1].denies(*e, ds[0]):
				wrong = append(wrong, fmt.Sprintf("%s is in %s but not in %s", e, ds[0].name, ds[1].name))
			}
		}
	}
	return wrong
}

// pair matches the bifurcations of two diagrams, each with the nearest that is left.
func pair(a, b *diagram) (pairs [][2]*event) {
	taken := make([]bool, len(b.events))
	for i := range a.events {
		e, best, least := &a.events[i], -1, 1.0
		for j, f := range b.events {
			if distance := a.distance(*e, f); !taken[j] && e.stored.Type != "mark" && distance <= least {
				best, least = j, distance
			}
		}
		if best >= 0 {
			taken[best], pairs = true, append(pairs, [2]*event{e, &b.events[best]})
		}
	}
	return pairs
}

// distance is at most 1 if two events may be one.
func (m *model) distance(e, f event) float64 {
	if f.stored.Type != e.stored.Type || f.periodic != e.periodic {
		return math.Inf(1)
	}
	distance := math.Abs(e.at[0]-f.at[0]) / (m.slack(e.point, 0) + errorMargin*(e.error+f.error))
	for k := 1; k < len(e.at); k++ {
		distance = max(distance, math.Abs(e.at[k]-f.at[k])/m.slack(e.point, k))
	}
	return distance
}

// repeats reports whether another branch of orbits of d has the event too, besides the one that crosses there.
func (d *diagram) repeats(e event) bool {
	others := map[int]bool{}
	for _, f := range d.events {
		if f.branch != e.branch && d.distance(e, f) <= 1 {
			others[f.branch] = true
		}
	}
	crossing := e.stored.Type == "pitchfork" || e.stored.Type == "transcritical"
	return e.periodic && (len(others) > 1 || len(others) == 1 && !crossing)
}

// denies reports whether d, which lacks an event of the other diagram, thereby says that there is none.
// It does not if it was not asked, stopped short, or does not trust its points there.
func (d *diagram) denies(e event, other *diagram) bool {
	if !e.trusted || e.at[0] <= d.from+d.slack(e.point, 0) || e.at[0] >= d.to-d.slack(e.point, 0) {
		return false
	}
	if around := d.passes(e.point); around != nil {
		return !slices.ContainsFunc(around, func(p point) bool { return !p.trusted || p.open })
	}
	// Parts may be connected only beyond the narrower range, and a branch without an end is cut anywhere.
	cut := slices.ContainsFunc(slices.Concat(d.branches...), func(p point) bool { return (p.open || !p.trusted) && p.periodic == e.periodic })
	return d.failures == nil && !cut && other.to <= d.to
}

// compareMarks returns the marks of one diagram whose stability the other contradicts.
func compareMarks(marked, other *diagram) (wrong []string) {
	for _, e := range marked.events {
		if e.stored.Type != "mark" || !e.trusted {
			continue
		}
		around := other.passes(e.point)
		if around != nil && !slices.ContainsFunc(around, func(p point) bool { return !p.trusted || p.unstable == e.unstable }) {
			wrong = append(wrong, fmt.Sprintf("%s has %d unstable in %s, but not in %s", e, e.unstable, marked.name, other.name))
		}
	}
	return wrong
}
