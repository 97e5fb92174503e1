package study

import (
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/branches"
)

// pick returns the index of the site of parent at which j starts.
func (s *Study) pick(j, parent *job) (int, error) {
	o, events := j.from, located(parent.branch)
	if o.label != "" {
		return slices.Index(parent.labels, o.label), nil
	}
	var candidates, all []int
	for i, e := range events {
		if all = append(all, i); e.Kind == o.event.kind {
			candidates = append(candidates, i)
		}
	}
	// Without near, the ends count only if no event is of the type.
	if n, _ := slices.BinarySearch(candidates, len(parent.branch.Events)); n > 0 && len(o.near) == 0 {
		candidates = candidates[:n]
	}
	switch {
	case len(parent.branch.Points) == 0:
		return 0, fmt.Errorf("its parent %q has no points", parent.name)
	case len(all) == 0:
		return 0, fmt.Errorf("branch %q has no %s point, and no other event; try a wider range for it", parent.name, o.event.kind)
	case len(candidates) == 0:
		return 0, fmt.Errorf("branch %q has no %s point; it has %s", parent.name, o.event.kind, s.listEvents(parent, all))
	case len(candidates) > 1 && len(o.near) == 0:
		return 0, fmt.Errorf("branch %q has %s; choose one with near = { %s = ... }",
			parent.name, s.listEvents(parent, candidates), s.varied(parent.vary)[0])
	}

	distances := make([]float64, len(candidates))
	for _, c := range o.near {
		measure := s.measure(c.name, parent.pattern)
		if measure == nil {
			return 0, fmt.Errorf("branch %q has no variable %q to be near", parent.name, c.name)
		}
		// The unit is the extent of the branch. The target counts in it, or a
		// coordinate that is constant but for rounding would drown the others.
		low, high := c.value, c.value
		for _, p := range parent.branch.Points {
			x := measure(branches.Event{Point: p})
			low, high = min(low, x), max(high, x)
		}
		for _, i := range candidates {
			x := measure(events[i])
			low, high = min(low, x), max(high, x)
		}
		for k, i := range candidates {
			if low < high {
				distances[k] = math.Hypot(distances[k], (measure(events[i])-c.value)/(high-low))
			}
		}
	}
	// Symmetry makes the events of several modes coincide, and then only the pattern tells which is meant.
	for k, i := range candidates {
		if j.curve == "" && j.pattern != nil && !j.pattern.is(s.model.born(&parent.plan, events[i])) {
			distances[k] += coincident
		}
	}
	return candidates[max(0, slices.Index(distances, slices.Min(distances)))], nil
}

// measure returns the function that gives the named coordinate, or nil.
// That of a variable on an orbit is its maximum, and the period at a Hopf
// point is that of the orbits born there.
func (s *Study) measure(name string, p *pattern) func(branches.Event) float64 {
	if k := slices.Index(s.parameters.names, name); k >= 0 {
		return func(e branches.Event) float64 { return e.Parameters[k] }
	}
	if v := slices.Index(p.variables(), name); v >= 0 {
		return func(e branches.Event) float64 {
			if e.State == nil {
				return e.Max[v]
			}
			return e.State[v]
		}
	}
	if name != period {
		return nil
	}
	return func(e branches.Event) float64 {
		if e.Omega > 0 {
			return 2 * math.Pi / e.Omega
		}
		return e.Period
	}
}

func (s *Study) listEvents(j *job, indices []int) string {
	var words []string
	events := located(j.branch)
	for _, i := range indices {
		words = append(words, fmt.Sprintf("%s (%s, %s)", j.labels[i], events[i].Kind, s.spellPlace(j.vary, events[i].Parameters)))
	}
	return list(words)
}
