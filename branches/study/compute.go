package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/continuation"
)

// parentOf returns the finished job on which j starts, or nil.
func (d *Diagram) parentOf(j *job) *job {
	parent := d.named(j.from.branch)
	if j.from.label != "" {
		parent, _ = d.labelled(j.from.label)
	}
	if parent == nil || parent.branch == nil {
		return nil
	}
	return parent
}

// attach finds the event at which j starts, if it has from, and fills in what
// was left to that event. From then on j knows the event by its label.
func (d *Diagram) attach(j *job) (branches.Origin, error) {
	if j.from == nil {
		return branches.Origin{}, nil
	}
	parent := d.parentOf(j)
	if parent == nil {
		return branches.Origin{}, d.missing(j.from)
	}
	i, err := d.study.pick(j.from, parent, j.pattern)
	if err != nil {
		return branches.Origin{}, err
	}
	j.parent = result.Parent{Branch: parent.name, Label: parent.labels[i]}
	j.from = atLabel(j.parent.Label)
	return branches.Origin{Branch: parent.branch, Event: i}, d.study.settle(j, parent, parent.branch.Events[i])
}

// settle completes the plan of j from the event e of parent, and checks it.
func (s *Study) settle(j, parent *job, e branches.Event) (err error) {
	j.parameters = e.Parameters
	j.kind = cmp.Or(j.kind, j.from.event.child, parent.kind)
	born := s.model.born(parent.pattern, e)
	if j.pattern == nil {
		if j.pattern, err = s.model.pattern(born); err != nil {
			return err
		}
	}
	if err := j.fits(&parent.plan); err != nil {
		return err
	}
	if e.Kind != branches.Mark && e.Mode != 0 && j.pattern.is(parent.pattern.shape) {
		return fmt.Errorf("%s is transversal, so the branch born there leaves the pattern %s; its default pattern is %s",
			j.parent.Label, spellShape(j.pattern.shape), spellShape(born))
	}
	if k := j.vary.Parameter; j.parameters[k] < j.vary.Low || j.parameters[k] > j.vary.High {
		return fmt.Errorf("%s is at %s = %.9g, outside the range [%g, %g] of vary; widen the range",
			j.parent.Label, s.parameters.names[k], j.parameters[k], j.vary.Low, j.vary.High)
	}
	return nil
}

// missing explains that the diagram has nothing that o names.
func (d *Diagram) missing(o *origin) error {
	var labels, names []string
	for _, j := range d.jobs {
		labels, names = append(labels, j.labels...), append(names, j.name)
	}
	switch {
	case o.label == "":
		return fmt.Errorf("follow made no branch %q; there are %s", o.branch, list(names))
	case len(labels) == 0:
		return errors.New("no branch has an event, so there is no " + o.label)
	}
	return fmt.Errorf("no event is labelled %s; there are %s", o.label, list(labels))
}

// compute returns the branch of j, which is attached, whatever goes wrong. It changes nothing.
func (r *runner) compute(ctx context.Context, j *job, from branches.Origin) *branches.Branch {
	progress := r.progressOf(j)
	spec := branches.Spec{Pattern: j.pattern.Pattern, Vary: j.vary, Mesh: j.mesh, Steps: j.steps, Progress: func(p branches.Point) {
		progress.Points++
		progress.Value = p.Parameters[j.vary.Parameter]
		r.report(progress)
	}}
	b := j.guard(func() (b *branches.Branch) {
		switch {
		case ctx.Err() != nil:
			return j.cannotStart(ctx, ctx.Err())
		case j.from != nil:
			b = branches.Switch(ctx, spec, from)
		case j.kind == periodic:
			b = branches.Orbits(ctx, spec, slices.Clone(j.parameters), slices.Clone(j.start))
		default:
			b = branches.Equilibria(ctx, spec, slices.Clone(j.parameters), slices.Clone(j.start))
		}
		if !makeFinite(b, j.vary) {
			return j.unstarted(continuation.NoConvergence, internalError("a solution is not finite"))
		}
		return b
	})
	b.Parent = from
	return b
}

// guard turns a panic, which no caller of Run could recover, into a failed branch.
func (j *job) guard(f func() *branches.Branch) (b *branches.Branch) {
	defer func() {
		if cause := recover(); cause != nil {
			b = j.unstarted(continuation.NoConvergence, internalError(fmt.Sprint(cause)))
		}
	}()
	return f()
}

func internalError(cause string) string {
	return "internal error: " + cause + "; please report this, with the study"
}

// cannotStart returns the branch that failed with err. After an interruption that is no failure, since its parent may be incomplete.
func (j *job) cannotStart(ctx context.Context, err error) *branches.Branch {
	if ctx.Err() != nil {
		return j.unstarted(continuation.Interrupted, "interrupted before the branch began")
	}
	return j.unstarted(continuation.NoConvergence, "cannot start: "+err.Error())
}

// unstarted returns a branch with no points.
func (j *job) unstarted(reason continuation.Reason, message string) *branches.Branch {
	end := branches.End{Reason: reason, Parameters: j.parameters, Message: message}
	return &branches.Branch{Vary: j.vary, Ends: [2]branches.End{end, end}}
}

// endsWith reports whether one of the ends of b has the given reason.
func endsWith(b *branches.Branch, reason continuation.Reason) bool {
	return b.Ends[0].Reason == reason || b.Ends[1].Reason == reason
}
