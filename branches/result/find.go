package result

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
)

// AllBranches returns the Branches, followed by the curves of each chart.
func (r *Result) AllBranches() []Branch {
	all := slices.Clone(r.Branches)
	for _, c := range r.Charts {
		all = append(all, c.Curves...)
	}
	return all
}

// Labelled returns the Events, followed by the solutions of the ends that have one.
func (b Branch) Labelled() []Event {
	all := slices.Clone(b.Events)
	for _, end := range b.Ends {
		if end.Solution != nil {
			all = append(all, *end.Solution)
		}
	}
	return all
}

// Around returns the nearest points before and after an event of b that are no bifurcations,
// since several of those can lie at one place.
func (b Branch) Around(e Event) (before, after Point) {
	beside := func(index, step int) Point {
		for index+step >= 0 && index+step < len(b.Points) {
			index += step
			if !slices.ContainsFunc(b.Events, func(e Event) bool { return e.Index == index && e.Type != "mark" }) {
				break
			}
		}
		return b.Points[index]
	}
	return beside(e.Index, -1), beside(e.Index, 1)
}

// Find returns the event or the end that has the given label, and its branch.
// If there is none, the error lists the labels that are nearest.
func (r *Result) Find(label string) (Branch, Event, error) {
	var labels []string
	for _, b := range r.AllBranches() {
		for _, e := range b.Labelled() {
			if e.Label == label {
				return b, e, nil
			}
			labels = append(labels, e.Label)
		}
	}
	if len(labels) == 0 {
		return Branch{}, Event{}, fmt.Errorf("no event is labelled %q; no branch has an event", label)
	}
	const most = 8
	letters, number := splitLabel(strings.ToUpper(label))
	slices.SortStableFunc(labels, func(a, b string) int {
		la, na := splitLabel(a)
		lb, nb := splitLabel(b)
		return cmp.Or(
			cmp.Compare(levenshtein.ComputeDistance(la, letters), levenshtein.ComputeDistance(lb, letters)),
			cmp.Compare(la, lb),
			cmp.Compare(math.Abs(na-number), math.Abs(nb-number)),
		)
	})
	return Branch{}, Event{}, fmt.Errorf("no event is labelled %q; the nearest labels are %s", label, strings.Join(labels[:min(len(labels), most)], ", "))
}

func splitLabel(label string) (letters string, number float64) {
	letters = strings.TrimRight(label, "0123456789")
	number, _ = strconv.ParseFloat(label[len(letters):], 64) // without digits, 0 serves
	return letters, number
}
