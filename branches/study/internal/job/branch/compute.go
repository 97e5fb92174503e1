package branch

import (
	"context"
	"slices"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/convert"
	"github.com/contin-dde/contin/branches/study/internal/diagram"
	"github.com/contin-dde/contin/branches/study/internal/job"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/continuation"
)

// trace is the one place that chooses the function of package branches for a plan.
func trace(ctx context.Context, spec branches.Spec, p *plan.BranchPlan, from branches.Origin) *branches.Branch {
	switch {
	case p.Curve != "":
		return branches.Curve(ctx, spec, p.Vary[1], p.Curve, from)
	case p.From != nil:
		return branches.Switch(ctx, spec, from)
	case p.Kind == plan.Periodic:
		return branches.Orbits(ctx, spec, slices.Clone(p.Parameters), slices.Clone(p.Start))
	}
	return branches.Equilibria(ctx, spec, slices.Clone(p.Parameters), slices.Clone(p.Start))
}

// compute returns the points of br, which is attached, whatever goes wrong. It changes nothing.
func (r runner) compute(ctx context.Context, br *diagram.Branch, from branches.Origin) *branches.Branch {
	spec := r.Spec(&br.BranchPlan)
	spec.Resume, spec.Checkpoint = r.EarlierBranch(br), r.Watch(br)
	b := guard(br, func() (b *branches.Branch) {
		switch {
		case spec.Resume != nil && (ctx.Err() != nil || !diagram.EndsWith(spec.Resume, continuation.Interrupted)):
			b = spec.Resume
		case ctx.Err() != nil:
			return cannotStart(ctx, br, ctx.Err())
		default:
			b = trace(ctx, spec, &br.BranchPlan, from)
		}
		if old := spec.Resume; old != nil && ctx.Err() != nil && len(b.Points) < len(old.Points) { // it had not caught up
			b = old
		}
		if br.HasResponse() {
			b.Respond(ctx, br.Mesh)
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
func guard(br *diagram.Branch, f func() *branches.Branch) (b *branches.Branch) {
	defer job.OnPanic(func(failure result.Failure) { b = withoutPoints(br, continuation.NoConvergence, failure.Message) })
	return f()
}

// cannotStart returns the branch that failed with err. After an interruption that is no failure, since its parent may be incomplete.
func cannotStart(ctx context.Context, br *diagram.Branch, err error) *branches.Branch {
	if ctx.Err() != nil {
		return withoutPoints(br, continuation.Interrupted, "interrupted before the branch began")
	}
	return withoutPoints(br, continuation.NoConvergence, "cannot start: "+err.Error())
}

// withoutPoints returns a branch that has only its ends.
func withoutPoints(br *diagram.Branch, reason continuation.Reason, message string) *branches.Branch {
	end := branches.End{Reason: reason, Parameters: br.Parameters, Message: message}
	b := br.EmptyBranch()
	b.Ends = [2]branches.End{end, end}
	return b
}
