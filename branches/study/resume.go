package study

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/continuation"
)

// gave returns nil if res was computed from just this study, and otherwise says what has changed.
func (s *Study) gave(res *result.Result) error {
	switch {
	case res.Study.Text != s.input.Text:
		return errors.New("the study has changed")
	case !slices.Equal(res.Study.Files, s.input.Files):
		return errors.New("the network file has changed")
	case !slices.Equal(res.Set.Names, s.parameters.set.Names) || !slices.Equal(res.Set.Values, s.parameters.set.Values):
		return errors.New("the values that are set differ")
	}
	return nil
}

// Resume is Run, but takes from an earlier result of the study all that is finished there, and goes on with
// its unfinished branches from where they stopped. A chart, a simulation, [phase] or [pulse] that is unfinished begins again.
// If nothing is unfinished, it returns the earlier diagram as it is.
func (s *Study) Resume(ctx context.Context, settings Settings, earlier *result.Result) (*Diagram, error) {
	if err := s.gave(earlier); err != nil {
		return nil, fmt.Errorf("%w since the result was begun", err)
	}
	d, err := Restore(earlier)
	switch {
	case err != nil:
		return nil, err
	case earlier.Partial:
		return s.run(ctx, settings, d), nil
	case d.unfinished():
		return nil, errors.New("the result was added to after it was interrupted; finish its branches with extend, in a session")
	}
	return d, nil
}

func cutShort(f result.Failure) bool { return f.Reason == string(continuation.Interrupted) }

// unfinished reports whether some part of d was interrupted.
func (d *Diagram) unfinished() bool {
	return slices.ContainsFunc(d.jobs, func(j *job) bool { return endsWith(j.branch, continuation.Interrupted) }) ||
		slices.ContainsFunc(d.charts, func(c result.Chart) bool { return cutShort(c.Failure) }) ||
		slices.ContainsFunc(d.simulations, func(s result.Simulation) bool { return cutShort(s.Failure) }) ||
		d.phase != nil && cutShort(d.phase.Failure) || d.pulse != nil && cutShort(d.pulse.Failure)
}

// earlierBranch returns a copy of what an earlier run has of the branch of j, or nil.
func (r *runner) earlierBranch(j *job) *branches.Branch {
	old := r.earlier.named(j.name)
	if old == nil || old.parent != j.parent || len(old.branch.Points) == 0 {
		return nil
	}
	// A chart of orbits sets out from more of its branches than a result keeps.
	for _, c := range r.study.charts {
		if slices.Contains(c.families, j.name) && r.earlierChart(c.name) == nil {
			return nil
		}
	}
	b := *old.branch
	b.Events = slices.Clone(b.Events)
	return &b
}

// earlierChart returns the named chart if an earlier run has finished it, and otherwise nil.
func (r *runner) earlierChart(name string) *result.Chart {
	if i := slices.IndexFunc(r.earlier.charts, func(c result.Chart) bool { return c.Name == name && !cutShort(c.Failure) }); i >= 0 {
		return &r.earlier.charts[i]
	}
	return nil
}

// inheritCurves adds those of an earlier chart, and labels them anew.
func (r *runner) inheritCurves(chart string) {
	for _, old := range r.earlier.jobs {
		if old.chart == chart {
			j := *old
			j.labels, r.jobs = nil, append(r.jobs, &j)
			r.label(&j)
		}
	}
}

func (x exporter) bookmark() *result.Bookmark {
	if b := x.branch.Bookmark; b != nil && finite(b.Length) && finite(slices.Concat(b.Unknowns, b.Tangent, b.Scales)...) {
		return (*result.Bookmark)(b)
	}
	return nil
}
