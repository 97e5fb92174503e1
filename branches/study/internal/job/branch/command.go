package branch

import (
	"context"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/study/internal/diagram"
	"github.com/contin-dde/contin/branches/study/internal/job"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/continuation"
)

// Failure is the error of a valid command whose computation gave nothing to keep.
type Failure struct {
	Reason  continuation.Reason // NoConvergence or Interrupted
	Message string
}

func (f *Failure) Error() string { return f.Message }

// newChild returns a branch that starts at the i-th site of parent, and has its settings.
func newChild(parent *diagram.Branch, i int) *diagram.Branch {
	return &diagram.Branch{BranchPlan: plan.BranchPlan{
		Mesh: parent.Mesh, Steps: parent.Steps, Response: parent.Response, Master: parent.Master, From: plan.AtLabel(parent.Labels[i]),
	}}
}

// Add returns the diagram with the branch that PlanSwitch or PlanCurve has given, and the name of that.
// If d has the branch already, it returns d itself and the name there.
func Add(ctx context.Context, d *diagram.Diagram, settings job.Settings, br *diagram.Branch) (next *diagram.Diagram, name string, err error) {
	if err := plan.CheckName(br.Name); err != nil {
		return nil, "", err
	}
	asked := br.Pattern
	from, err := d.Attach(br)
	if err != nil {
		return nil, "", err
	}
	if asked != nil {
		if err := d.Plan.Model.CheckShape(asked.Shape, br.Word(br.Kind)); err != nil {
			return nil, "", err
		}
	}
	if same := duplicate(d, br, from, asked != nil); same != nil {
		return d, same.Name, nil
	}
	if d.Taken(br.Name) {
		return nil, "", fmt.Errorf("there is already a branch or a chart called %q; choose another name", br.Name)
	}
	if err := br.CheckMemory(fmt.Sprintf("branch %q", br.Name)); err != nil {
		return nil, "", err
	}
	if err := computeOne(ctx, d, settings, br, from); err != nil {
		return nil, "", err
	}
	return d.With(br), br.Name, nil
}

// duplicate returns the branch of d that br would repeat, or nil.
func duplicate(d *diagram.Diagram, br *diagram.Branch, from branch.Origin, patternAsked bool) *diagram.Branch {
	parent := d.Owner(from.Branch)
	alike := func(other *diagram.Branch) bool {
		if br.Curve != other.Curve || br.Rotating != other.Rotating || !br.Vary.Same(other.Vary) {
			return false
		}
		// Where a side branch crosses the one it came from, its mode gives a wider pattern than that one needs.
		return br.Pattern.HasShape(other.Pattern.Shape) || !patternAsked && other.Name == parent.Parent.Branch
	}
	known, stays := d.Computed(), br.From.Event.Kind == branch.Mark || br.From.Event.Kind == bifurcation.Cusp
	for _, b := range known {
		if other := d.Owner(b); (b.Parent == from || other == parent && stays) && alike(other) {
			return other
		}
	}
	if br.Curve != "" || parent.Curve != "" {
		return nil
	}
	for b := from.Explored(known); b != nil; b = from.Explored(known) {
		if other := d.Owner(b); alike(other) {
			return other
		}
		known = slices.DeleteFunc(known, func(k *branch.Branch) bool { return k == b })
	}
	return nil
}

// computeOne computes br, or returns a Failure if it has no points.
func computeOne(ctx context.Context, d *diagram.Diagram, settings job.Settings, br *diagram.Branch, from branch.Origin) error {
	r := runner{job.NewRun(d, settings)}
	br.Computed = r.compute(ctx, br, from)
	if r.finish(br); len(br.Computed.Points) == 0 {
		end := br.Computed.Ends[0]
		return &Failure{end.Reason, fmt.Sprintf("branch %q: %s", br.Name, end.Message)}
	}
	return nil
}
