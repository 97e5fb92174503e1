package branch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/equilibrium"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/branches/study/internal/diagram"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/continuation"
)

var errEmptyBox = errors.New("search finds no isolated equilibrium in its box; widen the box, or the range in vary")

// search is the computation of a branch that has the key search. Each branch that it finds
// gets the equilibrium at which it was found as its start, and is then like any other.
type search struct {
	runner
	table  plan.BranchPlan
	found  []*diagram.Branch
	number int // of the last name that was given
}

// search computes br, and returns the further branches that meet its box.
func (r runner) search(ctx context.Context, br *diagram.Branch) []*diagram.Branch {
	s := &search{runner: r, table: br.BranchPlan, number: 1}
	var warnings []string
	failed := guard(br, func() *branch.Branch {
		warnings = s.run(ctx)
		return nil
	})
	switch {
	case failed != nil:
		br.Computed, s.found = failed, nil
	case s.found == nil:
		br.Computed = cannotStart(ctx, br, cmp.Or(equilibrium.CheckBox(track.Spec{Spec: r.Spec(&br.BranchPlan)}, br.Parameters, *br.Search), errEmptyBox))
	default:
		first := s.found[0]
		br.Start, br.Parameters, br.Computed, br.Warnings = first.Start, first.Parameters, first.Computed, slices.Concat(br.Warnings, warnings)
		return s.found[1:]
	}
	r.finish(br)
	return nil
}

// run takes up the branches of an interrupted run, or else that of the start. Then it follows each seed that is on none yet.
func (s *search) run(ctx context.Context) (warnings []string) {
	for {
		name, _ := s.nextName()
		old := s.Earlier.Diagram.Named(name)
		if old == nil || old.Start == nil || len(old.Computed.Points) == 0 {
			break
		}
		if added, _ := s.follow(ctx, equilibrium.Seed{Parameters: old.Parameters, State: old.Start}); !added {
			break
		}
	}
	t := s.table
	if t.Start != nil && s.found == nil {
		if _, failure := s.follow(ctx, equilibrium.Seed{Parameters: t.Parameters, State: t.Start}); failure != "" {
			warnings = append(warnings, "no branch is found from start, so this one is from search")
		}
	}
	var failures []string
	for seed := range equilibrium.Search(ctx, t.Pattern.System, t.Vary[0], t.Parameters, *t.Search) {
		if ctx.Err() != nil || slices.ContainsFunc(s.found, func(br *diagram.Branch) bool { return seed.On(br.Computed) }) {
			continue
		}
		if len(s.found) == equilibrium.MaxRoots {
			warnings = append(warnings, fmt.Sprintf("search stops at %d branches; narrow its box", len(s.found)))
			break
		}
		if _, failure := s.follow(ctx, seed); failure != "" {
			failures = append(failures, fmt.Sprintf("at %s: %s", s.Diagram.Plan.Model.FormatPlace(t.Vary, seed.Parameters), failure))
		}
	}
	if failures != nil {
		warnings = append(warnings, fmt.Sprintf("no branch could start from %d equilibria that search found; the first is %s", len(failures), failures[0]))
	}
	return warnings
}

// nextName returns the name of the next branch that is found, and its number.
func (s *search) nextName() (string, int) {
	if s.found == nil {
		return s.table.Name, 1
	}
	n := s.number + 1
	for s.Diagram.Plan.Branch(plan.CurveName(s.table.Name, n)) != nil || s.Diagram.Plan.HasOther(plan.CurveName(s.table.Name, n)) {
		n++
	}
	return plan.CurveName(s.table.Name, n), n
}

// follow adds the branch through a seed. It does not if that repeats another, or cannot start; a failure then says why.
func (s *search) follow(ctx context.Context, seed equilibrium.Seed) (added bool, failure string) {
	br := &diagram.Branch{BranchPlan: s.table}
	name, number := s.nextName()
	br.Name, br.Start, br.Parameters = name, seed.State, seed.Parameters
	if s.found != nil {
		br.Warnings = nil
	}
	switch b := s.compute(ctx, br, branch.Origin{}); {
	case len(b.Points) == 0 && diagram.EndsWith(b, continuation.NoConvergence):
		failure = b.Ends[0].Message
	case len(b.Points) == 0:
	case diagram.EndsWith(b, continuation.Interrupted), !slices.ContainsFunc(s.found, func(old *diagram.Branch) bool { return equilibrium.Repeats(b, old.Computed) }):
		br.Computed, s.found, s.number = b, append(s.found, br), number
	}
	s.finish(br)
	return br.Computed != nil, failure
}
