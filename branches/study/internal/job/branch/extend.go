package branch

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/study/internal/diagram"
	"github.com/contin-dde/contin/branches/study/internal/job"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/spell"
)

// Extension asks for more of a branch, as study.Extension does.
type Extension struct {
	Branch string
	Vary   []plan.Range
	Steps  int
}

// Extend returns the diagram in which a branch has been computed anew, further. Its events keep their labels.
func Extend(ctx context.Context, d *diagram.Diagram, settings job.Settings, x Extension) (*diagram.Diagram, error) {
	old := d.Named(x.Branch)
	if old != nil && old.Chart != "" || d.Plan.HasChart(x.Branch) {
		return nil, fmt.Errorf("%q belongs to a chart; widen the chart in the study, or start a curve at one of its events", x.Branch)
	}
	if old == nil {
		var names []string
		for _, br := range d.Branches {
			names = append(names, br.Name)
		}
		return nil, fmt.Errorf("unknown branch %q; %s", x.Branch, spell.Hint(x.Branch, names))
	}
	br, err := planExtension(d.Plan.Model, old, x)
	if err != nil {
		return nil, err
	}
	from, err := d.Attach(br)
	if err != nil {
		return nil, err
	}
	if err := computeOne(ctx, d, settings, br, from); err != nil {
		return nil, err
	}
	br.Labels = diagram.MatchLabels(old, br.Computed)
	if err := checkKept(d, old, br); err != nil {
		return nil, err
	}
	return d.With(br), nil
}

func planExtension(m *plan.Model, old *diagram.Branch, x Extension) (br *diagram.Branch, err error) {
	br = &diagram.Branch{BranchPlan: old.BranchPlan}
	br.Warnings = nil
	asked, err := m.ResolveRanges(old.Vary, x.Vary)
	if err != nil {
		return nil, err
	}
	if br.Vary = old.Vary.Merged(asked); len(br.Vary) > len(old.Vary) {
		return nil, fmt.Errorf("branch %q varies %s; to go on in another parameter, start anew at one of its marks", old.Name, plan.List(m.Varied(old.Vary)))
	}
	for i, was := range old.Vary {
		if now := br.Vary[i]; now.Low > was.Low || now.High < was.High {
			return nil, fmt.Errorf("the range must contain the present one, %s", m.FormatRanges(plan.Ranges{was}))
		}
	}
	switch {
	case x.Steps < 0 || x.Steps > plan.MaxStepCount:
		return nil, fmt.Errorf("the number of steps must be from 1 to %d, not %d", plan.MaxStepCount, x.Steps)
	case x.Steps > 0 && x.Steps < old.Steps.Count:
		return nil, fmt.Errorf("branch %q may already take %d steps; they count from its start, so give more", old.Name, old.Steps.Count)
	case x.Steps > 0:
		br.Steps.Count = x.Steps
	case diagram.EndsWith(old.Computed, continuation.StepCount), diagram.EndsWith(old.Computed, branch.Stalled):
		br.Steps.Count = min(2*cmp.Or(old.Steps.Count, len(old.Computed.Points)), plan.MaxStepCount)
	case br.Vary.Same(old.Vary) && !diagram.EndsWith(old.Computed, continuation.Interrupted):
		return nil, fmt.Errorf("branch %q has reached its ends (%s, %s) for %s; give a wider range",
			old.Name, old.Computed.Ends[0].Reason, old.Computed.Ends[1].Reason, m.FormatRanges(old.Vary))
	}
	return br, nil
}

// checkKept refuses a new branch that lacks part of the old one. An event that
// was not found again on a whole branch, and has no children, costs only a warning.
func checkKept(d *diagram.Diagram, old, br *diagram.Branch) error {
	failure := &Failure{Reason: continuation.NoConvergence}
	if diagram.EndsWith(br.Computed, continuation.Interrupted) {
		failure.Reason = continuation.Interrupted
	}
	partial := failure.Reason == continuation.Interrupted || diagram.EndsWith(br.Computed, continuation.StepCount) ||
		diagram.EndsWith(br.Computed, branch.Stalled) || diagram.EndsWith(br.Computed, continuation.NoConvergence)
	if partial && slices.ContainsFunc(old.Vary, func(r branch.Range) bool { return !covers(br.Computed, old.Computed, r) }) {
		failure.Message = fmt.Sprintf("branch %q is left as it was: computed anew, it stopped short of its old points (%s, %s)",
			br.Name, br.Computed.Ends[0].Reason, br.Computed.Ends[1].Reason)
		return failure
	}
	for i, label := range old.Labels {
		if slices.Contains(br.Labels, label) {
			continue
		}
		lost := old.FormatEvents(d.Plan.Model, []int{i}) + " was not found again"
		if partial || slices.ContainsFunc(d.Branches, func(child *diagram.Branch) bool { return child.Parent.Label == label }) {
			failure.Message = fmt.Sprintf("branch %q is left as it was: %s", br.Name, lost)
			return failure
		}
		br.Warnings = append(br.Warnings, lost+" when the branch was extended")
	}
	return nil
}

// coverSlack is the share of its range by which a branch that is computed anew may stop short of the old one.
// The two take different steps, so they do not sample a turning point alike.
const coverSlack = 1e-3

// covers reports whether b reaches about as far in the parameter as old does.
func covers(b, old *branch.Branch, vary branch.Range) bool {
	low, high := math.Inf(1), math.Inf(-1)
	for _, p := range b.Points {
		low, high = min(low, p.Parameters[vary.Parameter]), max(high, p.Parameters[vary.Parameter])
	}
	slack := coverSlack * (vary.High - vary.Low)
	return !slices.ContainsFunc(old.Points, func(p branch.Point) bool {
		return p.Parameters[vary.Parameter] < low-slack || p.Parameters[vary.Parameter] > high+slack
	})
}
