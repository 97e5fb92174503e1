// Package equilibrium is the kind of branch whose solutions are at rest: its problem, its start and its roots.
package equilibrium

import (
	"context"
	"fmt"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/track"
)

// Kind is a [track.SolutionKind].
type Kind struct{}

// Name implements track.Kind.
func (Kind) Name() string { return track.Equilibrium }

// Varies implements track.Kind.
func (Kind) Varies() int { return 1 }

// StartsAt implements track.Kind. Equilibria go on from a mark, and cross others.
func (Kind) StartsAt(at track.Site) bool {
	switch at.InOneParameter() {
	case branch.Mark, bifurcation.Pitchfork, bifurcation.Transcritical:
		return at.Solution == "" || at.Solution == track.Equilibrium
	}
	return false
}

// Switch implements track.Kind.
func (Kind) Switch(ctx context.Context, spec track.Spec, e branch.Event, parent *branch.Branch) (track.Start, error) {
	if err := spec.Check(e.Parameters, len(e.State), false); err != nil {
		return track.Start{}, err
	}
	if e.Kind == bifurcation.Hopf {
		return fromHopf(spec, e)
	}
	if e.Kind != branch.Mark {
		return crossing{e, parent}.leave(spec)
	}
	state := Denoised(spec.Pattern.System, e.Point)
	pt, err := reach(ctx, spec, e.Parameters, state)
	if err == nil {
		pt, err = measured(spec, e.Parameters, pt, state)
	}
	if err != nil {
		return track.Start{}, fmt.Errorf("the equilibrium at the mark is not found again: %w", err)
	}
	return startAt(spec, pt), checkPoint(spec, pt)
}

// Find implements track.SolutionKind.
func (Kind) Find(ctx context.Context, spec track.Spec, parameters, guess []float64) (track.Start, error) {
	if err := spec.Check(parameters, len(guess), false); err != nil {
		return track.Start{}, err
	}
	pt, warnings, err := Solve(ctx, spec, parameters, guess)
	if err != nil {
		return track.Start{}, err
	}
	start := startAt(spec, pt)
	start.Warnings = warnings
	return start, nil
}

// Holds implements track.SolutionKind.
func (Kind) Holds(p branch.Point) bool { return p.State != nil }

// Stored implements track.SolutionKind.
func (Kind) Stored(p branch.Point, n int) (solution branch.Point, whole bool) {
	return branch.Point{State: p.State}, len(p.State) == n
}
