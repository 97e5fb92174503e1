package branch

import (
	"cmp"
	"fmt"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/study/internal/diagram"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/internal/spell"
)

// Curve asks for the curve of bifurcations through an event, as study.Curve does.
type Curve struct {
	Name string
	Kind bifurcation.Kind
	Vary []plan.Range
}

// PlanCurve returns the curve that c asks for at the i-th site of parent, for Add to compute.
func PlanCurve(d *diagram.Diagram, parent *diagram.Branch, i int, c Curve) (br *diagram.Branch, err error) {
	br, e := newChild(parent, i), diagram.Events(parent.Computed)[i]
	if c.Kind == "" {
		if c.Kind, err = plan.DefaultCurve(br.From.Label, e, parent.Curve); err != nil {
			return nil, err
		}
	}
	if br.SetKind(string(c.Kind)); br.Curve == "" {
		return nil, fmt.Errorf("unknown kind of curve %q; %s", c.Kind, spell.Hint(string(c.Kind), plan.CurveNames()))
	}
	if err := br.From.Event.CheckStart(&br.BranchPlan); err != nil {
		return nil, err
	}
	br.Name = cmp.Or(c.Name, d.NewName(parent, br.From.Label+"-curve"))
	if br.Vary, err = d.Plan.Model.ResolveRanges(parent.Vary, c.Vary); err != nil {
		return nil, err
	}
	if len(br.Vary) < 2 {
		br.Vary = parent.Vary.Merged(br.Vary)
	}
	switch names := plan.List(d.Plan.Model.Varied(parent.Vary)); {
	case len(br.Vary) == 1:
		return nil, fmt.Errorf("%w; give a range for another besides %s", br.CheckCount(1), names)
	case len(br.Vary) > 2 && len(c.Vary) == 1:
		return nil, fmt.Errorf("branch %q varies %s; give a range for the one to keep beside %s", parent.Name, names, c.Vary[0].Parameter)
	}
	return br, br.CheckCount(len(br.Vary))
}
