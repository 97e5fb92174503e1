package branch

import (
	"cmp"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/study/internal/diagram"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/models/network"
)

// Switch asks for the branch that is born at an event, as study.Switch does.
type Switch struct {
	Name    string
	Vary    []plan.Range
	Pattern *network.Shape
}

// PlanSwitch returns the branch that s asks for at the i-th site of parent, for Add to compute.
func PlanSwitch(d *diagram.Diagram, parent *diagram.Branch, i int, s Switch) (br *diagram.Branch, err error) {
	br, e := newChild(parent, i), diagram.Events(parent.Computed)[i]
	br.Name = cmp.Or(s.Name, d.NewName(parent, br.From.Label))
	if br.Vary, err = d.Plan.Model.ResolveRanges(parent.Vary, s.Vary); err != nil {
		return nil, err
	}
	if br.Vary == nil {
		free := slices.IndexFunc(parent.Vary, func(r branch.Range) bool { return !slices.Contains(r.Marks, e.Parameters[r.Parameter]) })
		br.Vary = plan.Ranges{parent.Vary[max(free, 0)]}
	}
	if err := cmp.Or(br.From.Event.CheckStart(&br.BranchPlan), br.CheckCount(len(br.Vary))); err != nil {
		return nil, err
	}
	if s.Pattern != nil {
		br.Pattern, err = d.Plan.Model.Pattern(*s.Pattern, parent.Rotating)
	}
	return br, err
}
