package study

import (
	"context"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models/network"
)

// Switch asks for the branch that is born at a bifurcation, or from a mark for
// the same solution. Only Label is required. The branch takes the mesh and the
// steps of its parent, and those of its marks that lie in its own range.
type Switch struct {
	Label   string
	Name    string         // by default made from the label, as rest/H1
	Vary    []Range        // one; by default the parent's
	Pattern *network.Shape // by default what the critical mode gives
}

// Failure is the error of a valid request whose computation gave nothing to keep.
// Any other error of a Diagram is a fault of the request.
type Failure struct {
	Reason  continuation.Reason // NoConvergence or Interrupted
	Message string
}

func (f *Failure) Error() string { return f.Message }

// Switch returns the diagram with one more branch, and the name of that.
// If d has the branch already, in the same range and pattern, it returns d
// itself and the name there. If ctx is cancelled, the points so far are kept.
func (d *Diagram) Switch(ctx context.Context, settings Settings, s Switch) (next *Diagram, name string, err error) {
	j, err := d.planSwitch(s)
	if err != nil {
		return nil, "", err
	}
	from, err := d.attach(j)
	if err != nil {
		return nil, "", err
	}
	if s.Pattern != nil {
		if err := d.study.model.checkShape(*s.Pattern, j.kind); err != nil {
			return nil, "", err
		}
	}
	if twin := d.twin(j, from, s.Pattern != nil); twin != nil {
		return d, twin.name, nil
	}
	if d.named(j.name) != nil {
		return nil, "", fmt.Errorf("there is already a branch called %q; choose another name", j.name)
	}
	if err := d.computeOne(ctx, settings, j, from); err != nil {
		return nil, "", err
	}
	return d.with(j), j.name, nil
}

func (d *Diagram) planSwitch(s Switch) (j *job, err error) {
	parent, _ := d.labelled(s.Label)
	if parent == nil {
		_, _, err := d.Result().Find(s.Label)
		return nil, err
	}
	j = &job{plan: plan{name: s.Name, mesh: parent.mesh, steps: parent.steps, from: atLabel(s.Label)}}
	if err := j.from.event.checkSwitchable(); err != nil {
		return nil, err
	}
	if j.name == "" {
		j.name = d.newName(parent, s.Label)
	}
	if err := checkName(j.name); err != nil {
		return nil, err
	}
	if j.vary, err = d.study.revise(parent.vary, s.Vary); err != nil {
		return nil, err
	}
	if s.Pattern != nil {
		j.pattern, err = d.study.model.pattern(*s.Pattern)
	}
	return j, err
}

// revise returns the range that is asked for, if any, with the marks of old that lie in it.
func (s *Study) revise(old branches.Range, asked []Range) (branches.Range, error) {
	switch len(asked) {
	case 0:
		return old, nil
	case 1:
	default:
		return old, fmt.Errorf("a branch varies one parameter, not %d; curves in two are %s", len(asked), unavailable)
	}
	vary, err := s.resolve(asked[0])
	for _, x := range old.Marks {
		if vary.Parameter == old.Parameter && vary.Low <= x && x <= vary.High {
			vary.Marks = append(vary.Marks, x)
		}
	}
	return vary, err
}

// twin returns the branch of d that j would repeat, or nil.
func (d *Diagram) twin(j *job, from branches.Origin, patternAsked bool) *job {
	parent := d.owner(from.Branch)
	alike := func(other *job) bool {
		if a, b := j.vary, other.vary; a.Parameter != b.Parameter || a.Low != b.Low || a.High != b.High {
			return false
		}
		// Where a side branch crosses the one it came from, its mode gives a wider pattern than that one needs.
		return j.pattern.is(other.pattern.shape) || !patternAsked && other.name == parent.parent.Branch
	}
	known := d.computed()
	for _, b := range known {
		if other := d.owner(b); (b.Parent == from || other == parent && j.from.event.kind == branches.Mark) && alike(other) {
			return other
		}
	}
	for b := from.Explored(known); b != nil; b = from.Explored(known) {
		if other := d.owner(b); alike(other) {
			return other
		}
		known = slices.DeleteFunc(known, func(k *branches.Branch) bool { return k == b })
	}
	return nil
}

// computeOne gives j its branch, or returns a Failure if that has no points.
func (d *Diagram) computeOne(ctx context.Context, settings Settings, j *job, from branches.Origin) error {
	r := newRunner(d, settings)
	j.branch = r.compute(ctx, j, from)
	if r.finish(j); len(j.branch.Points) == 0 {
		end := j.branch.Ends[0]
		return &Failure{end.Reason, fmt.Sprintf("branch %q: %s", j.name, end.Message)}
	}
	return nil
}
