package diagram

import (
	"errors"
	"fmt"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/study/internal/plan"
)

// ParentOf returns the finished branch on which o lies, or nil.
func (d *Diagram) ParentOf(o *plan.Origin) *Branch {
	parent := d.Named(o.Branch)
	if o.Label != "" {
		parent, _ = d.Labelled(o.Label)
	}
	if parent == nil || parent.Computed == nil {
		return nil
	}
	return parent
}

// Find returns the branch on which o lies, and the index of the site there.
// Of events that coincide it prefers one that gives the pattern, unless that is nil.
func (d *Diagram) Find(o *plan.Origin, pattern *plan.Pattern) (parent *Branch, site int, err error) {
	if parent = d.ParentOf(o); parent == nil {
		return nil, 0, d.Missing(o)
	}
	site, err = pick(d.Plan.Model, parent, o, pattern)
	return parent, site, err
}

// Attach finds the event at which br starts, if it has from, and fills in what
// was left to that event. From then on br knows the event by its label.
func (d *Diagram) Attach(br *Branch) (branch.Origin, error) {
	if br.From == nil {
		return branch.Origin{}, nil
	}
	pattern := br.Pattern
	if br.Curve != "" {
		pattern = nil // a curve keeps that of its parent, at any event
	}
	parent, i, err := d.Find(br.From, pattern)
	if err != nil {
		return branch.Origin{}, err
	}
	br.Parent = parent.At(i)
	br.From = plan.AtLabel(br.Parent.Label)
	from := Sites(parent.Computed)[i]
	return from, d.Plan.Model.Complete(&br.BranchPlan, &parent.BranchPlan, *EventAt(from))
}

// Missing explains that the diagram has nothing that o names.
func (d *Diagram) Missing(o *plan.Origin) error {
	var labels, names []string
	for _, br := range d.Branches {
		labels, names = append(labels, br.Labels...), append(names, br.Name)
	}
	switch {
	case o.Label == "":
		return fmt.Errorf("no branch %q was made; there are %s", o.Branch, plan.List(names))
	case len(labels) == 0:
		return errors.New("no branch has an event, so there is no " + o.Label)
	}
	return fmt.Errorf("no event is labelled %s; there are %s", o.Label, plan.List(labels))
}
