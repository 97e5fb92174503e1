package study

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/spell"
)

// Extension asks for more of a branch. With only its name, it asks to finish
// one that was interrupted, or for twice the steps of one that ran out of them.
type Extension struct {
	Branch string
	Vary   []Range // in place of present ranges, which they contain
	Steps  int     // the most in each direction, counted from the start
}

// Extend returns the diagram in which a branch has been computed anew, further.
// Its events keep their labels, and so its children their parents. If ctx is
// cancelled, the points so far are kept if they reach as far as the old ones.
func (d *Diagram) Extend(ctx context.Context, settings Settings, x Extension) (*Diagram, error) {
	old := d.named(x.Branch)
	if old != nil && old.chart != "" || d.study.chart(x.Branch) != nil {
		return nil, fmt.Errorf("%q belongs to a chart; widen the chart in the study, or start a curve at one of its events", x.Branch)
	}
	if old == nil {
		var names []string
		for _, j := range d.jobs {
			names = append(names, j.name)
		}
		return nil, fmt.Errorf("unknown branch %q; %s", x.Branch, spell.Hint(x.Branch, names))
	}
	j, err := d.study.planExtension(old, x)
	if err != nil {
		return nil, err
	}
	from, err := d.attach(j)
	if err != nil {
		return nil, err
	}
	if err := d.computeOne(ctx, settings, j, from); err != nil {
		return nil, err
	}
	j.labels = carryLabels(old, j.branch)
	if err := d.checkKept(old, j); err != nil {
		return nil, err
	}
	return d.with(j), nil
}

func (s *Study) planExtension(old *job, x Extension) (j *job, err error) {
	j = &job{plan: old.plan}
	j.warnings = nil
	asked, err := s.revise(old.vary, x.Vary)
	if err != nil {
		return nil, err
	}
	if j.vary = old.vary.merged(asked); len(j.vary) > len(old.vary) {
		return nil, fmt.Errorf("branch %q varies %s; to go on in another parameter, start anew at one of its marks", old.name, list(s.varied(old.vary)))
	}
	for i, was := range old.vary {
		if now := j.vary[i]; now.Low > was.Low || now.High < was.High {
			return nil, fmt.Errorf("the range must contain the present one, %s", s.spellRanges(ranges{was}))
		}
	}
	switch {
	case x.Steps < 0 || x.Steps > maxStepCount:
		return nil, fmt.Errorf("the number of steps must be from 1 to %d, not %d", maxStepCount, x.Steps)
	case x.Steps > 0 && x.Steps < old.steps.Count:
		return nil, fmt.Errorf("branch %q may already take %d steps; they count from its start, so give more", old.name, old.steps.Count)
	case x.Steps > 0:
		j.steps.Count = x.Steps
	case endsWith(old.branch, continuation.StepCount):
		j.steps.Count = min(2*cmp.Or(old.steps.Count, len(old.branch.Points)), maxStepCount)
	case j.vary.same(old.vary) && !endsWith(old.branch, continuation.Interrupted):
		return nil, fmt.Errorf("branch %q has reached its ends (%s, %s) for %s; give a wider range",
			old.name, old.branch.Ends[0].Reason, old.branch.Ends[1].Reason, s.spellRanges(old.vary))
	}
	return j, nil
}

// carryLabels returns for each site of b the label that it has on old, or "".
func carryLabels(old *job, b *branches.Branch) []string {
	type pair struct {
		was, is int
		gap     float64
	}
	var pairs []pair
	events := located(b)
	for was, e := range located(old.branch) {
		slack := coincident
		if was >= len(old.branch.Events) {
			slack *= 100 // an end may have no estimate of its error
		}
		for is, f := range events {
			if e.Kind == f.Kind && e.Mode == f.Mode && old.vary.apart(e, f) <= slack {
				pairs = append(pairs, pair{was, is, gap(e, f)})
			}
		}
	}
	// The closest pairs go first, since symmetric events differ in their solutions only.
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(a.gap, b.gap) })
	labels := make([]string, len(events))
	for _, p := range pairs {
		if label := old.labels[p.was]; labels[p.is] == "" && !slices.Contains(labels, label) {
			labels[p.is] = label
		}
	}
	return labels
}

// gap is a distance between the places, the solutions and the critical values of two events, free of units.
func gap(e, f branches.Event) float64 {
	flat := func(e branches.Event) []float64 {
		return slices.Concat([]float64{e.Period, cmplx.Abs(e.Critical)}, e.Parameters, e.State, e.Min, e.Max)
	}
	sum, xs, y := 0.0, flat(e), flat(f)
	for i, x := range xs[:min(len(xs), len(y))] {
		const noise = 1e-8 // what is left of a value that should be 0
		sum += math.Abs(x-y[i]) / (math.Abs(x) + math.Abs(y[i]) + noise)
	}
	return sum
}

// checkKept refuses a new branch j that lacks part of the old one. An event that
// was not found again on a whole branch, and has no children, costs only a warning.
func (d *Diagram) checkKept(old, j *job) error {
	failure := &Failure{Reason: continuation.NoConvergence}
	if endsWith(j.branch, continuation.Interrupted) {
		failure.Reason = continuation.Interrupted
	}
	partial := failure.Reason == continuation.Interrupted || endsWith(j.branch, continuation.StepCount) || endsWith(j.branch, continuation.NoConvergence)
	if partial && slices.ContainsFunc(old.vary, func(r branches.Range) bool { return !covers(j.branch, old.branch, r) }) {
		failure.Message = fmt.Sprintf("branch %q is left as it was: computed anew, it stopped short of its old points (%s, %s)",
			j.name, j.branch.Ends[0].Reason, j.branch.Ends[1].Reason)
		return failure
	}
	for i, label := range old.labels {
		if slices.Contains(j.labels, label) {
			continue
		}
		lost := d.study.listEvents(old, []int{i}) + " was not found again"
		if partial || slices.ContainsFunc(d.jobs, func(child *job) bool { return child.parent.Label == label }) {
			failure.Message = fmt.Sprintf("branch %q is left as it was: %s", j.name, lost)
			return failure
		}
		j.warnings = append(j.warnings, lost+" when the branch was extended")
	}
	return nil
}

// covers reports whether b reaches about as far in the parameter as old does.
func covers(b, old *branches.Branch, vary branches.Range) bool {
	low, high := math.Inf(1), math.Inf(-1)
	for _, p := range b.Points {
		low, high = min(low, p.Parameters[vary.Parameter]), max(high, p.Parameters[vary.Parameter])
	}
	slack := 1e-3 * (vary.High - vary.Low)
	return !slices.ContainsFunc(old.Points, func(p branches.Point) bool {
		return p.Parameters[vary.Parameter] < low-slack || p.Parameters[vary.Parameter] > high+slack
	})
}
