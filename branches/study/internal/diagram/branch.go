package diagram

import (
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/continuation"
)

// Branch is a branch of a diagram, or one that is about to be.
type Branch struct {
	plan.BranchPlan // a copy, in which what was left to the event is filled in

	Parent   Parent         // where it starts, once that is known
	Computed *branch.Branch // nil until it is done
	Labels   []string       // of its sites
	Chart    string         // the name of the chart whose curve it is, if any
}

// Parent names the event at which a branch starts.
type Parent struct{ Branch, Label string }

// At returns the name of the i-th site of br.
func (br *Branch) At(i int) Parent { return Parent{br.Name, br.Labels[i]} }

// Unlabelled returns a copy of br, for another diagram to label.
func (br *Branch) Unlabelled() *Branch {
	copied := *br
	copied.Labels = nil
	return &copied
}

// Sites returns the places of b that get a label: its events, then the ends that have a solution.
func Sites(b *branch.Branch) []branch.Origin {
	var all []branch.Origin
	for i := range b.Events {
		all = append(all, branch.Origin{Branch: b, Event: i})
	}
	for i, end := range b.Ends {
		if end.Solution != nil {
			all = append(all, branch.Origin{Branch: b, Event: i, End: true})
		}
	}
	return all
}

// EventAt returns the event at a site.
func EventAt(o branch.Origin) *branch.Event {
	if o.End {
		return o.Branch.Ends[o.Event].Solution
	}
	return &o.Branch.Events[o.Event]
}

// Events returns the event at each site of b.
func Events(b *branch.Branch) []branch.Event {
	var all []branch.Event
	for _, o := range Sites(b) {
		all = append(all, *EventAt(o))
	}
	return all
}

// EndsWith reports whether one of the ends of b has the given reason.
func EndsWith(b *branch.Branch, reason continuation.Reason) bool {
	return b.Ends[0].Reason == reason || b.Ends[1].Reason == reason
}
