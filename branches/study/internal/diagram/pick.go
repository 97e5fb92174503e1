package diagram

import (
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/study/internal/plan"
)

// pick returns the index of the site of parent that o means.
func pick(m *plan.Model, parent *Branch, o *plan.Origin, pattern *plan.Pattern) (int, error) {
	events := Events(parent.Computed)
	if o.Label != "" {
		return slices.Index(parent.Labels, o.Label), nil
	}
	var candidates, all []int
	for i, e := range events {
		if all = append(all, i); e.Kind == o.Event.Kind {
			candidates = append(candidates, i)
		}
	}
	// Without near, the ends count only if no event is of the type.
	if n, _ := slices.BinarySearch(candidates, len(parent.Computed.Events)); n > 0 && len(o.Near) == 0 {
		candidates = candidates[:n]
	}
	switch {
	case len(parent.Computed.Points) == 0:
		return 0, fmt.Errorf("its parent %q has no points", parent.Name)
	case len(all) == 0:
		return 0, fmt.Errorf("branch %q has no %s point, and no other event; try a wider range for it", parent.Name, o.Event.Kind)
	case len(candidates) == 0:
		return 0, fmt.Errorf("branch %q has no %s point; it has %s", parent.Name, o.Event.Kind, parent.FormatEvents(m, all))
	case len(candidates) > 1 && len(o.Near) == 0:
		return 0, fmt.Errorf("branch %q has %s; choose one with near = { %s = ... }",
			parent.Name, parent.FormatEvents(m, candidates), m.Varied(parent.Vary)[0])
	}

	distances := make([]float64, len(candidates))
	for _, c := range o.Near {
		measure := coordinateFunc(m, c.Name, parent.Pattern)
		if measure == nil {
			return 0, fmt.Errorf("branch %q has no variable %q to be near", parent.Name, c.Name)
		}
		// The unit is the extent of the branch. The target counts in it, or a
		// coordinate that is constant but for rounding would drown the others.
		low, high := c.Value, c.Value
		for _, p := range parent.Computed.Points {
			x := measure(branch.Event{Point: p})
			low, high = min(low, x), max(high, x)
		}
		for _, i := range candidates {
			x := measure(events[i])
			low, high = min(low, x), max(high, x)
		}
		for k, i := range candidates {
			if low < high {
				distances[k] = math.Hypot(distances[k], (measure(events[i])-c.Value)/(high-low))
			}
		}
	}
	// Symmetry makes the events of several modes coincide, and then only the pattern tells which is meant.
	for k, i := range candidates {
		if pattern != nil && !pattern.HasShape(m.DefaultShape(&parent.BranchPlan, events[i])) {
			distances[k] += plan.Coincident
		}
	}
	return candidates[max(0, slices.Index(distances, slices.Min(distances)))], nil
}

// coordinateFunc returns the function that gives the named coordinate, or nil.
// That of a variable on an orbit is its maximum, and the period at a Hopf
// point is that of the orbits born there.
func coordinateFunc(m *plan.Model, name string, p *plan.Pattern) func(branch.Event) float64 {
	if k := slices.Index(m.Parameters.Names, name); k >= 0 {
		return func(e branch.Event) float64 { return e.Parameters[k] }
	}
	if v := slices.Index(p.Variables(), name); v >= 0 {
		return func(e branch.Event) float64 {
			if e.State == nil {
				return e.Max[v]
			}
			return e.State[v]
		}
	}
	if name != plan.Period {
		return nil
	}
	return func(e branch.Event) float64 {
		if e.Omega > 0 {
			return 2 * math.Pi / e.Omega
		}
		return e.Period
	}
}

// FormatEvents lists the sites of br that have the given indices, for a message.
func (br *Branch) FormatEvents(m *plan.Model, indices []int) string {
	var words []string
	events := Events(br.Computed)
	for _, i := range indices {
		words = append(words, fmt.Sprintf("%s (%s, %s)", br.Labels[i], events[i].Kind, m.FormatPlace(br.Vary, events[i].Parameters)))
	}
	return plan.List(words)
}
