package study

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models/network"
)

// Switch asks for the branch that is born at a bifurcation, or from a mark for
// the same solution. A mark on a curve is a bifurcation of the curve's kind. Only
// Label is required. The branch takes the mesh and the steps of its parent, and
// those of its marks that lie in its own range.
type Switch struct {
	Label   string
	Name    string         // by default made from the label, as rest/H1
	Vary    []Range        // one; by default the parent's, or of a curve's two the one that is not marked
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
	return d.grow(ctx, settings, j)
}

// grow adds the branch that a command has planned, unless d has it.
func (d *Diagram) grow(ctx context.Context, settings Settings, j *job) (next *Diagram, name string, err error) {
	if err := checkName(j.name); err != nil {
		return nil, "", err
	}
	asked := j.pattern
	from, err := d.attach(j)
	if err != nil {
		return nil, "", err
	}
	if asked != nil {
		if err := d.study.model.checkShape(asked.shape, j.kind); err != nil {
			return nil, "", err
		}
	}
	if twin := d.twin(j, from, asked != nil); twin != nil {
		return d, twin.name, nil
	}
	if d.taken(j.name) {
		return nil, "", fmt.Errorf("there is already a branch or a chart called %q; choose another name", j.name)
	}
	if err := d.computeOne(ctx, settings, j, from); err != nil {
		return nil, "", err
	}
	return d.with(j), j.name, nil
}

// offspring returns a job that starts at a label, with the settings of its parent, and the event there.
func (d *Diagram) offspring(label string) (j, parent *job, e branches.Event, err error) {
	parent, i := d.labelled(label)
	if parent == nil {
		_, _, err := d.Result().Find(label)
		return nil, nil, e, err
	}
	return &job{plan: plan{mesh: parent.mesh, steps: parent.steps, response: parent.response, from: atLabel(label)}}, parent, located(parent.branch)[i], nil
}

func (d *Diagram) planSwitch(s Switch) (*job, error) {
	j, parent, e, err := d.offspring(s.Label)
	if err != nil {
		return nil, err
	}
	j.name = cmp.Or(s.Name, d.newName(parent, s.Label))
	if j.vary, err = d.study.revise(parent.vary, s.Vary); err != nil {
		return nil, err
	}
	if j.vary == nil {
		free := slices.IndexFunc(parent.vary, func(r branches.Range) bool { return !slices.Contains(r.Marks, e.Parameters[r.Parameter]) })
		j.vary = ranges{parent.vary[max(free, 0)]}
	}
	if err := cmp.Or(j.from.event.checkStart(&j.plan), j.checkCount(len(j.vary))); err != nil {
		return nil, err
	}
	if s.Pattern != nil {
		j.pattern, err = d.study.model.pattern(*s.Pattern)
	}
	return j, err
}

// twin returns the branch of d that j would repeat, or nil.
func (d *Diagram) twin(j *job, from branches.Origin, patternAsked bool) *job {
	parent := d.owner(from.Branch)
	alike := func(other *job) bool {
		if j.curve != other.curve || !j.vary.same(other.vary) {
			return false
		}
		// Where a side branch crosses the one it came from, its mode gives a wider pattern than that one needs.
		return j.pattern.is(other.pattern.shape) || !patternAsked && other.name == parent.parent.Branch
	}
	known, stays := d.computed(), j.from.event.kind == branches.Mark || j.from.event.kind == bifurcation.Cusp
	for _, b := range known {
		if other := d.owner(b); (b.Parent == from || other == parent && stays) && alike(other) {
			return other
		}
	}
	if j.curve != "" || parent.curve != "" {
		return nil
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
