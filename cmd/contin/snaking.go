package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/internal/warning"
)

// Near a homoclinic orbit a branch can snake without end, with a fold and a doubling at each turn, and
// the branches born there snake too. The longer the period, the less they differ, so a brief summary
// keeps what has the shortest periods. These numbers fit one branch on a screen of 24 lines.
const (
	// manyEvents is the most that are listed however the branch runs.
	manyEvents = 10

	// briefEvents, briefMarks and briefRanges are listed of a branch that snakes.
	briefEvents, briefMarks, briefRanges = 6, 4, 3

	// manyOffspring is the most branches born near homoclinic orbits that are all listed.
	manyOffspring = 4
)

// nearsHomoclinic reports whether b ends on a homoclinic orbit, or stops short on its way to one.
func nearsHomoclinic(b result.Branch) bool {
	if isCurve(b) || len(b.Points) == 0 {
		return false
	}
	return slices.ContainsFunc(b.Ends[:], func(end result.End) bool { return end.Reason == string(branches.Homoclinic) }) || converges(b)
}

// converges reports whether the events of b crowd towards one parameter as their periods grow.
func converges(b result.Branch) bool {
	const (
		// crowded bounds the range of the parameter over the upper half of the periods, beside that over
		// the lower half. Turns that a long delay repeats stay as wide, or widen.
		crowded = 0.2

		// lengthened is the least growth of the period over the upper half. Each turn adds about as
		// much to it, so the growth nears 2, while events that merely lie together have none.
		lengthened = 1.3
	)

	if len(b.Events) <= manyEvents || b.Points[0].Period == 0 {
		return false
	}
	halves, sorted := [2]interval{noInterval, noInterval}, byPeriod(b.Events)
	for i, e := range sorted {
		k := 2 * i / len(b.Events)
		halves[k] = halves[k].with(parameter(b, e.Point))
	}
	return halves[1][1]-halves[1][0] < crowded*(halves[0][1]-halves[0][0]) &&
		sorted[len(sorted)-1].Period > lengthened*sorted[len(sorted)/2].Period
}

func byPeriod(events []result.Event) []result.Event {
	return slices.SortedStableFunc(slices.Values(events), func(a, b result.Event) int { return cmp.Compare(a.Period, b.Period) })
}

// minorEvents returns the labels that a brief summary of b leaves out.
func minorEvents(b result.Branch) map[string]bool {
	if len(b.Events) <= manyEvents || !nearsHomoclinic(b) {
		return nil
	}
	minor, events, marks := map[string]bool{}, 0, 0
	for _, e := range byPeriod(b.Events) {
		if e.Type == string(branches.Mark) {
			marks++
			minor[e.Label] = marks > briefMarks
		} else {
			events++
			minor[e.Label] = events > briefEvents
		}
	}
	return minor
}

// describeEvents counts some events of b by type, and says where they lie.
func describeEvents(b result.Branch, events []result.Event) string {
	var types []string
	span, periods := noInterval, noInterval
	for _, e := range events {
		types, span, periods = append(types, e.Type), span.with(parameter(b, e.Point)), periods.with(e.Period)
	}
	return fmt.Sprintf("%s at %s = %v, period %.4g to %.4g", tally(types), b.Vary[0], span, periods[0], periods[1])
}

// tally counts each of the words, in the order in which they first come: 3 fold, 2 period-doubling.
func tally(words []string) string {
	var order []string
	counts := map[string]int{}
	for _, word := range words {
		if counts[word]++; counts[word] == 1 {
			order = append(order, word)
		}
	}
	for i, word := range order {
		order[i] = fmt.Sprint(counts[word], " ", word)
	}
	return strings.Join(order, ", ")
}

// splitOffspring sets apart the branches that descend from one near a homoclinic orbit, if they are many.
// Those that the user has named stay, and so does the one of the shortest period.
func splitOffspring(all []result.Branch) (major, minor []result.Branch) {
	snaking, periods := map[string]bool{}, map[string]float64{}
	for _, b := range all {
		born := snaking[b.Parent.Branch] && strings.HasSuffix(b.Name, "/"+b.Parent.Label)
		if snaking[b.Name] = born || nearsHomoclinic(b); born {
			minor = append(minor, b)
		}
		for _, e := range b.Events {
			periods[e.Label] = e.Period
		}
	}
	if len(minor) <= manyOffspring {
		return all, nil
	}
	first := slices.MinFunc(minor, func(a, b result.Branch) int { return cmp.Compare(periods[a.Parent.Label], periods[b.Parent.Label]) })
	minor = slices.DeleteFunc(minor, func(b result.Branch) bool { return b.Name == first.Name })
	return slices.DeleteFunc(slices.Clone(all), func(b result.Branch) bool {
		return slices.ContainsFunc(minor, func(m result.Branch) bool { return m.Name == b.Name })
	}), minor
}

// summariseOffspring writes a few lines in place of the rows and the tables of some branches.
func summariseOffspring(w io.Writer, minor []result.Branch) {
	var (
		names, types []string
		widest       interval
		owner        result.Branch
	)
	for _, b := range minor {
		names = append(names, b.Name)
		for _, e := range b.Events {
			types = append(types, e.Type)
		}
		for _, r := range stretches(b, stableStep) {
			if r[1]-r[0] > widest[1]-widest[0] {
				widest, owner = r, b
			}
		}
	}
	fmt.Fprintf(w, "%d more branches descend from those near a homoclinic orbit: %s.\n", len(minor), warning.List(names))
	if types != nil {
		fmt.Fprintf(w, "Their events are %s.\n", tally(types))
	}
	if owner.Name != "" {
		fmt.Fprintf(w, "Their widest stable stretch is %s = %v, on %s.\n", owner.Vary[0], widest, owner.Name)
	}
}
