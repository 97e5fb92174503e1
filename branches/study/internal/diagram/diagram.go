// Package diagram holds the branches of a study with the labels of their events,
// and finds the event at which another branch or a simulation starts.
package diagram

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/study/internal/plan"
)

// Diagram is a set of branches of one model. A run fills one in; after that it
// does not change, and With returns another.
type Diagram struct {
	Plan     *plan.Study
	Branches []*Branch

	counts map[bifurcation.Kind]int // the highest number among the labels of each type
}

// New returns a diagram of the study that has no branches yet.
func New(s *plan.Study) *Diagram { return &Diagram{Plan: s, counts: map[bifurcation.Kind]int{}} }

// Named returns the branch with the given name, or nil.
func (d *Diagram) Named(name string) *Branch {
	if i := slices.IndexFunc(d.Branches, func(br *Branch) bool { return br.Name == name }); i >= 0 {
		return d.Branches[i]
	}
	return nil
}

// Taken reports whether a branch, or another table of the study, has the name.
func (d *Diagram) Taken(name string) bool { return d.Named(name) != nil || d.Plan.HasOther(name) }

// NewName returns a free name for the branch that starts at a label of parent.
func (d *Diagram) NewName(parent *Branch, label string) string {
	return plan.ChildName(parent.Name, label, d.Taken)
}

// Labelled returns the branch that has the site with the given label, and its index there; or nil.
func (d *Diagram) Labelled(label string) (*Branch, int) {
	for _, br := range d.Branches {
		if i := slices.Index(br.Labels, label); i >= 0 {
			return br, i
		}
	}
	return nil, 0
}

// Owner returns the branch that was computed as b, or nil.
func (d *Diagram) Owner(b *branch.Branch) *Branch {
	if i := slices.IndexFunc(d.Branches, func(br *Branch) bool { return br.Computed == b }); b != nil && i >= 0 {
		return d.Branches[i]
	}
	return nil
}

// Computed returns the branches that have points.
func (d *Diagram) Computed() []*branch.Branch {
	var all []*branch.Branch
	for _, br := range d.Branches {
		if br.Computed != nil && len(br.Computed.Points) > 0 {
			all = append(all, br.Computed)
		}
	}
	return all
}

// Add appends a branch that has been computed, and labels it.
func (d *Diagram) Add(br *Branch) {
	d.Branches = append(d.Branches, br)
	d.AssignLabels(br)
}

// AssignLabels gives the next labels to the sites of br that have none.
func (d *Diagram) AssignLabels(br *Branch) {
	if br.Labels == nil {
		br.Labels = make([]string, len(Sites(br.Computed)))
	}
	for i, e := range Events(br.Computed) {
		if br.Labels[i] == "" {
			d.counts[e.Kind]++
			br.Labels[i] = plan.TypeOf(e.Kind).Prefix + strconv.Itoa(d.counts[e.Kind])
		}
	}
}

// AddLabelled appends a branch that has its labels, unless its name or one of them is in use.
func (d *Diagram) AddLabelled(br *Branch) error {
	if d.Taken(br.Name) {
		return errors.New("another branch or a chart has the same name")
	}
	for i, label := range br.Labels {
		if other, _ := d.Labelled(label); other != nil || slices.Index(br.Labels, label) < i {
			return fmt.Errorf("the label %s is used twice", label)
		}
		t, number := plan.ParseLabel(label)
		d.counts[t.Kind] = max(d.counts[t.Kind], number)
	}
	d.Branches = append(d.Branches, br)
	return nil
}

// Snapshot returns a copy that has the branches which are done, and is not affected as a run goes on.
func (d *Diagram) Snapshot() *Diagram {
	next := &Diagram{Plan: d.Plan, counts: maps.Clone(d.counts)}
	for _, br := range d.Branches {
		if br.Computed != nil {
			next.Branches = append(next.Branches, new(*br))
		}
	}
	return next
}

// With returns the diagram that also has br, in place of any branch of its name.
func (d *Diagram) With(br *Branch) *Diagram {
	next := &Diagram{Plan: d.Plan, counts: maps.Clone(d.counts)}
	next.AssignLabels(br)
	for _, old := range d.Branches {
		if old.Name == br.Name {
			next.Branches = append(next.Branches, br)
			continue
		}
		// Branches point to their parents, so a new parent needs new descendants.
		copied := *old
		copied.Computed = new(*old.Computed)
		next.Branches = append(next.Branches, &copied)
	}
	if d.Named(br.Name) == nil {
		next.Branches = append(next.Branches, br)
	}
	next.Link()
	return next
}

// Link points each branch to the event that has the label of its parent.
func (d *Diagram) Link() {
	for _, br := range d.Branches {
		if parent, i := d.Labelled(br.Parent.Label); parent != nil {
			br.Computed.Parent = Sites(parent.Computed)[i]
		}
	}
}

// CheckDescent checks that the parents of br exist, and lead back to a start.
func (d *Diagram) CheckDescent(br *Branch) error {
	for range d.Branches {
		if br.Parent == (Parent{}) {
			return nil
		}
		parent, _ := d.Labelled(br.Parent.Label)
		if parent == nil || parent.Name != br.Parent.Branch {
			return fmt.Errorf("there is no event %q on a branch %q to descend from", br.Parent.Label, br.Parent.Branch)
		}
		br = parent
	}
	return errors.New("it descends from itself")
}
