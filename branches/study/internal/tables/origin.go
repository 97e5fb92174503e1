package tables

import (
	"fmt"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/internal/spell"
)

// Origin reads all of the key from but near, which needs the other branches.
func (r *Reader) Origin(n *source.Value) *plan.Origin {
	o := &plan.Origin{}
	if n.Type == source.String {
		o.Label, o.Event = n.Text, typeOfLabel(r, n)
	} else if r.Table(n, fromSection) {
		o.Branch = r.Text(r.Need(n, "branch", `"rest"`))
		o.Event = readEventType(r, r.Need(n, "type", `"hopf"`))
	}
	return o
}

func typeOfLabel(r *Reader, n *source.Value) plan.EventType {
	e, number := plan.ParseLabel(n.Text)
	if number == 0 {
		r.Fail(n, fmt.Sprintf(`%q is not the label of an event, such as "H1" or "PD2"; to name a branch, write from = { branch = %q, type = "hopf" }`, n.Text, n.Text))
	}
	return e
}

func readEventType(r *Reader, n *source.Value) plan.EventType {
	names := plan.EventNames()
	if name := r.Choice(n, names...); slices.Contains(names, name) {
		return plan.TypeOf(bifurcation.Kind(name))
	}
	return plan.EventType{}
}

// BranchName returns the plan of the branch that n names, or nil if follow, a search or a chart may make it.
func (r *Reader) BranchName(n *source.Value) *plan.BranchPlan {
	name := r.Text(n)
	p := r.Branch(name)
	switch follows := slices.ContainsFunc(r.Branches, func(p *plan.BranchPlan) bool { return p.Follow > 0 }); {
	case p != nil, follows && plan.IsGenerated(name), r.HasChart(plan.ChartOf(name)), r.HasSearch(plan.ChartOf(name)):
	case r.HasChart(name):
		r.Fail(n, fmt.Sprintf("%q is a chart, not a branch; its curves are called %q, %q and so on", name, plan.CurveName(name, 1), plan.CurveName(name, 2)))
	default:
		var names []string
		for _, p := range r.Branches {
			names = append(names, p.Name)
		}
		r.Fail(n, fmt.Sprintf("unknown branch %q; %s", name, spell.Hint(name, names)))
	}
	return p
}

// Near reads the key near of from, of which o is the rest.
func (r *Reader) Near(from *source.Value, o *plan.Origin) []plan.Coordinate {
	table := from.Get("near")
	if !r.Is(table, source.Table, "near = { tau = 1 }") {
		return nil
	}
	parent := r.Branch(o.Branch) // nil if follow is to make it
	known := slices.Clone(r.Model.Parameters.Names)
	if parent == nil || parent.Kind != plan.Equilibrium || o.Event.Kind == bifurcation.Hopf || parent.Curve == bifurcation.Hopf {
		known = append(known, plan.Period)
	}
	if parent != nil && parent.Pattern != nil {
		known = append(known, parent.Pattern.Variables()...)
	} else {
		// The parent may turn out to have any pattern.
		ofNode := r.Model.System.Signature().Variables
		known = append(append(known, ofNode...), "frequency")
		for _, n := range table.Items {
			if v, node := spell.CutNode(n.Key); node > 0 && r.Model.Network != nil && slices.Contains(ofNode, v) {
				known = append(known, n.Key)
			}
		}
	}
	var near []plan.Coordinate
	telling := parent == nil
	for _, n := range table.Items {
		i, _ := r.Index(n, "name", known)
		telling = telling || parent.Vary.Index(i) >= 0 || i >= len(r.Model.Parameters.Names)
		near = append(near, plan.Coordinate{Name: n.Key, Value: r.Number(n)})
	}
	if !telling {
		r.Fail(table, fmt.Sprintf("near names nothing that changes along branch %q; write near = { %s = ... }", parent.Name, r.Model.Varied(parent.Vary)[0]))
	}
	return near
}
