package branch

import (
	"context"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/kinds"
	"github.com/contin-dde/contin/branches/internal/master"
	"github.com/contin-dde/contin/branches/internal/switching"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/convert"
	"github.com/contin-dde/contin/branches/study/internal/diagram"
	"github.com/contin-dde/contin/branches/study/internal/job"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/continuation"
)

// trace follows the branch of a plan, from an event or from a state.
func trace(ctx context.Context, spec track.Spec, p *plan.BranchPlan, from branch.Origin) *branch.Branch {
	switch {
	case p.Curve != "":
		spec.Second = &p.Vary[1]
		return switching.Curve(ctx, spec, p.Curve, from)
	case p.From != nil:
		return switching.Switch(ctx, spec, from)
	}
	return switching.From(ctx, kinds.Solution(string(p.Kind)), spec, slices.Clone(p.Parameters), slices.Clone(p.Start))
}

// compute returns the points of br, which is attached, whatever goes wrong. It changes nothing.
func (r runner) compute(ctx context.Context, br *diagram.Branch, from branch.Origin) *branch.Branch {
	spec := r.Spec(&br.BranchPlan)
	spec.Resume, spec.Checkpoint = r.EarlierBranch(br), r.Watch(br)
	b := guard(br, func() (b *branch.Branch) {
		switch {
		case spec.Resume != nil && (ctx.Err() != nil || !diagram.EndsWith(spec.Resume, continuation.Interrupted)):
			b = spec.Resume
		case ctx.Err() != nil:
			return cannotStart(ctx, br, ctx.Err())
		default:
			b = r.traceWithinMemory(ctx, spec, br, from)
		}
		if old := spec.Resume; old != nil && ctx.Err() != nil && len(b.Points) < len(old.Points) { // it had not caught up
			b = old
		}
		if br.HasResponse() {
			b.Respond(ctx, br.Mesh)
		}
		if br.HasMaster() {
			master.Add(ctx, b, track.Spec{Spec: spec}, *br.Master)
		}
		if !convert.MakeFinite(b, br.Vary) {
			return withoutPoints(br, continuation.NoConvergence, job.InternalError("a solution is not finite"))
		}
		return b
	})
	b.Parent = from
	r.Checkpoint(br, b)
	return b
}

// guard turns a panic into a failed branch.
func guard(br *diagram.Branch, f func() *branch.Branch) (b *branch.Branch) {
	defer job.OnPanic(func(failure result.Failure) { b = withoutPoints(br, continuation.NoConvergence, failure.Message) })
	return f()
}

// cannotStart returns the branch that failed with err. After an interruption that is no failure, since its parent may be incomplete.
func cannotStart(ctx context.Context, br *diagram.Branch, err error) *branch.Branch {
	if ctx.Err() != nil {
		return withoutPoints(br, continuation.Interrupted, "interrupted before the branch began")
	}
	return withoutPoints(br, continuation.NoConvergence, "cannot start: "+err.Error())
}

// withoutPoints returns a branch that has only its ends.
func withoutPoints(br *diagram.Branch, reason continuation.Reason, message string) *branch.Branch {
	end := branch.End{Reason: reason, Parameters: br.Parameters, Message: message}
	b := br.EmptyBranch()
	b.Ends = [2]branch.End{end, end}
	return b
}
