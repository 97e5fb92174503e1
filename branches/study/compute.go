package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/contin-dde/contin/bifurcation"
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
	i, err := d.study.pick(j, parent)
	if err != nil {
		return branches.Origin{}, err
	}
	j.parent = result.Parent{Branch: parent.name, Label: parent.labels[i]}
	j.from = atLabel(j.parent.Label)
	from := sites(parent.branch)[i]
	return from, d.study.settle(j, parent, *eventAt(from))
}

// settle completes the plan of j from the event e of parent, and checks it.
func (s *Study) settle(j, parent *job, e branches.Event) error {
	j.parameters = e.Parameters
	settle := s.settleBranch
	if j.curve != "" {
		settle = s.settleCurve
	}
	if err := settle(j, parent, e); err != nil {
		return err
	}
	for _, vary := range j.vary {
		if k := vary.Parameter; !holds(vary, j.parameters[k]) {
			return fmt.Errorf("%s is at %s = %.9g, outside the range [%g, %g] of vary; widen the range",
				j.parent.Label, s.parameters.names[k], j.parameters[k], vary.Low, vary.High)
		}
	}
	return nil
}

func (s *Study) settleBranch(j, parent *job, e branches.Event) (err error) {
	seen, born := j.from.event.seenFrom(&parent.plan), s.model.born(&parent.plan, e)
	j.kind = cmp.Or(j.kind, seen.child, parent.kind)
	if j.pattern == nil {
		if j.pattern, err = s.model.pattern(born); err != nil {
			return err
		}
	}
	if err := j.fits(&parent.plan); err != nil {
		return err
	}
	if seen.kind != branches.Mark && e.Mode != 0 && j.pattern.is(parent.pattern.shape) {
		return fmt.Errorf("%s is transversal, so the branch born there leaves the pattern %s; its default pattern is %s",
			j.parent.Label, spellShape(j.pattern.shape), spellShape(born))
	}
	return nil
}

func (s *Study) settleCurve(j, parent *job, e branches.Event) error {
	j.pattern = cmp.Or(j.pattern, parent.pattern)
	if e.Kind == bifurcation.GeneralizedHopf && j.curve == fold {
		j.kind = periodic
	}
	if j.kind = cmp.Or(j.kind, solutionAt(e)); j.kind == equilibrium && parent.pattern.shape.Wave != 0 {
		return fmt.Errorf("%s is the end of a wave, which is a pattern of orbits; start the curve at that point of a branch of equilibria", j.parent.Label)
	}
	return j.fits(&parent.plan)
}

// missing explains that the diagram has nothing that o names.
func (d *Diagram) missing(o *origin) error {
	var labels, names []string
	for _, j := range d.jobs {
		labels, names = append(labels, j.labels...), append(names, j.name)
	}
	switch {
	case o.label == "":
		return fmt.Errorf("no branch %q was made; there are %s", o.branch, list(names))
	case len(labels) == 0:
		return errors.New("no branch has an event, so there is no " + o.label)
	}
	return fmt.Errorf("no event is labelled %s; there are %s", o.label, list(labels))
}

// spec returns the settings of p, which has its pattern, for package branches.
func (r *runner) spec(p *plan) branches.Spec {
	var mu sync.Mutex // a chart reports from several goroutines
	progress := r.progressOf(p)
	return branches.Spec{Pattern: p.pattern.Pattern, Vary: p.vary[0], Mesh: p.mesh, Steps: p.steps, Progress: func(at branches.Point) {
		mu.Lock()
		defer mu.Unlock()
		progress.Points++
		progress.Value = at.Parameters[p.vary[0].Parameter]
		r.report(progress)
	}}
}

// compute returns the branch of j, which is attached, whatever goes wrong. It changes nothing.
func (r *runner) compute(ctx context.Context, j *job, from branches.Origin) *branches.Branch {
	spec := r.spec(&j.plan)
	spec.Resume, spec.Checkpoint = r.earlierBranch(j), r.keeper.watch(j)
	b := j.guard(func() (b *branches.Branch) {
		switch {
		case spec.Resume != nil && (ctx.Err() != nil || !endsWith(spec.Resume, continuation.Interrupted)):
			b = spec.Resume
		case ctx.Err() != nil:
			return j.cannotStart(ctx, ctx.Err())
		case j.curve != "":
			b = branches.Curve(ctx, spec, j.vary[1], j.curve, from)
		case j.from != nil:
			b = branches.Switch(ctx, spec, from)
		case j.kind == periodic:
			b = branches.Orbits(ctx, spec, slices.Clone(j.parameters), slices.Clone(j.start))
		default:
			b = branches.Equilibria(ctx, spec, slices.Clone(j.parameters), slices.Clone(j.start))
		}
		if old := spec.Resume; old != nil && ctx.Err() != nil && len(b.Points) < len(old.Points) { // it had not caught up
			b = old
		}
		if j.responds() {
			b.Respond(ctx, j.mesh)
		}
		if !makeFinite(b, j.vary) {
			return j.unstarted(continuation.NoConvergence, internalError("a solution is not finite"))
		}
		return b
	})
	b.Parent = from
	r.keeper.note(j, b)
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
	b := j.blank()
	b.Ends = [2]branches.End{end, end}
	return b
}

// blank returns a branch that has only what p says of it.
func (p *plan) blank() *branches.Branch {
	b := &branches.Branch{Vary: p.vary[0]}
	if p.pattern != nil {
		b.Pattern = p.pattern.Pattern
	}
	if p.curve != "" {
		b.Curve.Kind, b.Second = p.curve, p.vary[1]
	}
	return b
}

// endsWith reports whether one of the ends of b has the given reason.
func endsWith(b *branches.Branch, reason continuation.Reason) bool {
	return b.Ends[0].Reason == reason || b.Ends[1].Reason == reason
}
