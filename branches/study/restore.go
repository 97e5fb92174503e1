package study

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models/network"
)

// Restore returns the diagram that res stores. It reads no file, and refuses a
// result whose parts do not agree with each other or with its study.
func Restore(res *result.Result) (*Diagram, error) {
	d, err := restore(res)
	if err != nil {
		return nil, fmt.Errorf("the result is damaged: %w", err)
	}
	return d, nil
}

func restore(res *result.Result) (*Diagram, error) {
	s, err := loadWith(&source{path: "its study", text: res.Study.Text, stored: &res.Study}, res.Set)
	if err != nil {
		return nil, err
	}
	s.title, s.paths = res.Title, nil
	if len(res.Branches)+len(res.Charts)+len(res.Simulations) == 0 && res.Phase == nil && res.Pulse == nil {
		return nil, errors.New("it has no branches, and nothing else")
	}
	if s.model.system == nil && len(res.Branches)+len(res.Charts)+len(res.Simulations) > 0 {
		return nil, errors.New("its study has no model")
	}
	d := &Diagram{dynamics: dynamics{res.Simulations, res.Phase, res.Pulse}, study: s, counts: map[bifurcation.Kind]int{}, partial: res.Partial}
	for _, run := range res.Simulations {
		if s.simulation(run.Name) == nil {
			return nil, fmt.Errorf("its study has no simulation %q", run.Name)
		}
	}
	if err := d.restoreBranches(res.Branches, ""); err != nil {
		return nil, err
	}
	for _, c := range res.Charts {
		if err := cmp.Or(d.admitChart(c), d.restoreBranches(c.Curves, c.Name)); err != nil {
			return nil, fmt.Errorf("chart %q: %w", c.Name, err)
		}
	}
	for _, j := range d.jobs {
		if err := d.checkDescent(j); err != nil {
			return nil, fmt.Errorf("branch %q: %w", j.name, err)
		}
	}
	d.link()
	return d, nil
}

// restoreBranches adds the curves of the named chart, or branches of none.
func (d *Diagram) restoreBranches(all []result.Branch, chart string) error {
	for _, b := range all {
		j, err := d.study.restorePlan(b, chart)
		if err == nil {
			err = importBranch(d.study.exporter(j), b)
		}
		if err == nil {
			err = d.admit(j)
		}
		if err != nil {
			return fmt.Errorf("branch %q: %w", b.Name, err)
		}
	}
	return nil
}

// admitChart adds a chart without its curves.
func (d *Diagram) admitChart(c result.Chart) error {
	asked := d.study.chart(c.Name)
	if asked == nil || slices.ContainsFunc(d.charts, func(other result.Chart) bool { return other.Name == c.Name }) {
		return errors.New("the study has no such chart, or has it only once")
	}
	switch _, err := d.study.restoreRanges(c.Vary, c.Bounds); {
	case err != nil:
		return err
	case !slices.Equal(c.Vary, d.study.varied(asked.vary)) || !has(c.Parameters, d.study.parameters.names):
		return errors.New("its parameters are not those of the study")
	case slices.ContainsFunc(c.Probes, func(p result.Probe) bool { return !has(p.Parameters, c.Vary) }):
		return fmt.Errorf("each probe needs the parameters %s", list(c.Vary))
	}
	c.Curves = nil
	d.charts = append(d.charts, c)
	return nil
}

// admit adds a job that has its labels.
func (d *Diagram) admit(j *job) error {
	if d.taken(j.name) {
		return errors.New("another branch or a chart has the same name")
	}
	for i, label := range j.labels {
		if other, _ := d.labelled(label); other != nil || slices.Index(j.labels, label) < i {
			return fmt.Errorf("the label %s is used twice", label)
		}
		t, number := parseLabel(label)
		d.counts[t.kind] = max(d.counts[t.kind], number)
	}
	d.jobs = append(d.jobs, j)
	return nil
}

// checkDescent checks that the parents of j exist, and lead back to a start.
func (d *Diagram) checkDescent(j *job) error {
	for range d.jobs {
		if j.parent == (result.Parent{}) {
			return nil
		}
		parent, _ := d.labelled(j.parent.Label)
		if parent == nil || parent.name != j.parent.Branch {
			return fmt.Errorf("there is no event %q on a branch %q to descend from", j.parent.Label, j.parent.Branch)
		}
		j = parent
	}
	return errors.New("it descends from itself")
}

// restorePlan returns the job that has the settings of b.
func (s *Study) restorePlan(b result.Branch, chart string) (j *job, err error) {
	j = &job{parent: b.Parent, chart: chart, plan: plan{
		name: b.Name, mesh: collocation.Settings(b.Mesh), steps: continuation.Steps(b.Steps), response: b.Response,
		parameters: slices.Clone(s.parameters.values),
	}}
	if !j.setKind(b.Kind) {
		return nil, fmt.Errorf("unknown kind %q", b.Kind)
	}
	// A curve whose event was not reached may not know its solutions.
	switch k := kind(b.SolutionKind); {
	case j.curve == "" || k == j.kind && (k != "" || len(b.Points) == 0):
	case j.kind == "" && (k == equilibrium || k == periodic):
		j.kind = k
	default:
		return nil, fmt.Errorf("its solution_kind %q does not go with its kind", k)
	}
	if err := j.checkCount(len(b.Vary)); err != nil {
		return nil, err
	}
	if j.vary, err = s.restoreRanges(b.Vary, b.Bounds); err != nil {
		return nil, err
	}
	for i, name := range b.Vary {
		j.vary[i].Marks, _ = b.Mark.Get(name)
	}
	if j.pattern, err = s.restorePattern(b, j.kind); err != nil {
		return nil, err
	}
	return j, cmp.Or(checkName(j.name), j.checkLimits(), s.restoreStart(j, b))
}

func (s *Study) restoreRanges(names []string, bounds result.Named[[]float64]) (ranges, error) {
	if !has(bounds, names) || slices.ContainsFunc(bounds.Values, func(ends []float64) bool { return len(ends) != 2 }) {
		return nil, errors.New("it needs two bounds for each parameter in vary")
	}
	asked := make([]Range, len(names))
	for i, ends := range bounds.Values {
		asked[i] = Range{names[i], ends[0], ends[1]}
	}
	return s.revise(nil, asked)
}

// checkLimits holds the settings of p to what a study may ask for.
func (p *plan) checkLimits() error {
	within := func(x, low, high float64) bool { return x == 0 || low <= x && x <= high }
	switch m, s := p.mesh, p.steps; {
	case slices.ContainsFunc(p.vary, func(r branches.Range) bool {
		return !slices.IsSorted(r.Marks) || slices.ContainsFunc(r.Marks, func(x float64) bool { return !holds(r, x) })
	}):
		return errors.New("its marks are out of order or out of bounds")
	case !within(float64(m.Intervals), collocation.MinIntervals, collocation.MaxIntervals),
		!within(float64(m.Degree), collocation.MinDegree, collocation.MaxDegree),
		!within(m.Tolerance, collocation.MinTolerance, collocation.MaxTolerance):
		return errors.New("its mesh settings are beyond their limits")
	case min(s.Initial, s.Min, s.Max) < 0 || s.Count < 0 || s.Count > maxStepCount:
		return errors.New("its step settings are beyond their limits")
	}
	return nil
}

func (s *Study) restorePattern(b result.Branch, k kind) (*pattern, error) {
	p := b.Pattern
	shape := network.Shape{Wave: p.Wave, Full: p.Name == full}
	if len(p.Clusters) > 0 {
		shape.Clusters = p.Clusters
	}
	switch {
	case p.Name == "" && s.model.network == nil:
		return s.model.pattern(network.Shape{})
	case p.Name == "" && len(b.Points) == 0 && b.Start.Names == nil:
		return nil, nil // it was left to an event that was not reached
	case exportShape(shape).Name != p.Name || shape.Wave != 0 && p.Name != wave || shape.Clusters != nil && p.Name != clusters:
		return nil, fmt.Errorf("its pattern %q is unknown or incomplete", p.Name)
	}
	if len(b.Points) == 0 {
		k = "" // a wave of equilibria may be why it did not start
	}
	if err := s.model.checkShape(shape, k); err != nil {
		return nil, err
	}
	return s.model.pattern(shape)
}

func (s *Study) restoreStart(j *job, b result.Branch) error {
	hasParent, hasStart := b.Parent != result.Parent{}, b.Start.Names != nil
	switch own := s.plan(b.Name); {
	case j.chart != "":
		if j.curve == "" || hasParent || hasStart || len(b.Points) == 0 {
			return errors.New("it must be a curve with points, and with no start or parent")
		}
	case hasParent && !hasStart:
		j.from = atLabel(b.Parent.Label)
	case hasStart && !hasParent && j.curve == "":
		if j.start = b.Start.Values; !has(b.Start, j.pattern.variables()) {
			return fmt.Errorf("its start must have %s", list(j.pattern.variables()))
		}
		for _, name := range b.Set.Names {
			k := slices.Index(s.parameters.names, name)
			if k < 0 {
				return fmt.Errorf("it sets the unknown parameter %q", name)
			}
			j.parameters[k], _ = b.Set.Get(name)
		}
	case !hasStart && len(b.Points) == 0 && own != nil && own.from != nil:
		j.from = own.from // its event was not found
	default:
		return errors.New("it needs either a start or a parent")
	}
	return nil
}
