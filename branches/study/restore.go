package study

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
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
	s, err := load(&source{path: "its study", text: res.Study.Text, stored: &res.Study})
	if err != nil {
		return nil, err
	}
	s.title, s.paths = res.Title, nil
	if len(res.Branches) == 0 {
		return nil, errors.New("it has no branches")
	}
	d := &Diagram{study: s, counts: map[bifurcation.Kind]int{}}
	for _, b := range res.Branches {
		j, err := s.restorePlan(b)
		if err == nil {
			err = importBranch(s.exporter(j), b)
		}
		if err == nil {
			err = d.admit(j)
		}
		if err != nil {
			return nil, fmt.Errorf("branch %q: %w", b.Name, err)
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

// admit adds a job that has its labels.
func (d *Diagram) admit(j *job) error {
	if d.named(j.name) != nil {
		return errors.New("another branch has the same name")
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
func (s *Study) restorePlan(b result.Branch) (j *job, err error) {
	j = &job{parent: b.Parent, plan: plan{
		name: b.Name, kind: kind(b.Kind), mesh: collocation.Settings(b.Mesh), steps: continuation.Steps(b.Steps),
		parameters: slices.Clone(s.parameters.values),
	}}
	switch {
	case j.kind != equilibrium && j.kind != periodic:
		return nil, fmt.Errorf("unknown kind %q", b.Kind)
	case len(b.Vary) != 1 || !slices.Equal(b.Bounds.Names, b.Vary) || len(b.Bounds.Values) != 1 || len(b.Bounds.Values[0]) != 2:
		return nil, errors.New("it needs one parameter in vary, and two bounds for it")
	}
	if j.vary, err = s.resolve(Range{b.Vary[0], b.Bounds.Values[0][0], b.Bounds.Values[0][1]}); err != nil {
		return nil, err
	}
	j.vary.Marks, _ = b.Mark.Get(b.Vary[0])
	if j.pattern, err = s.restorePattern(b, j.kind); err != nil {
		return nil, err
	}
	return j, cmp.Or(checkName(j.name), j.checkLimits(), s.restoreStart(j, b))
}

// checkLimits holds the settings of p to what a study may ask for.
func (p *plan) checkLimits() error {
	within := func(x, low, high float64) bool { return x == 0 || low <= x && x <= high }
	switch m, s := p.mesh, p.steps; {
	case slices.ContainsFunc(p.vary.Marks, func(x float64) bool { return x < p.vary.Low || x > p.vary.High }) || !slices.IsSorted(p.vary.Marks):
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
	if err := s.model.checkShape(shape, k); err != nil {
		return nil, err
	}
	return s.model.pattern(shape)
}

func (s *Study) restoreStart(j *job, b result.Branch) error {
	hasParent, hasStart := b.Parent != result.Parent{}, b.Start.Names != nil
	switch own := s.plan(b.Name); {
	case hasParent && !hasStart:
		j.from = atLabel(b.Parent.Label)
	case hasStart && !hasParent:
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
