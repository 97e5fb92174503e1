// Package orbit is the kind of branch whose solutions are periodic: its starts, its multipliers and its ends.
package orbit

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/equilibrium"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models"
)

// Kind is a [track.SolutionKind].
type Kind struct{}

// Name implements track.Kind.
func (Kind) Name() string { return track.Periodic }

// Varies implements track.Kind.
func (Kind) Varies() int { return 1 }

// StartsAt implements track.Kind. Orbits are born at a Hopf point and at a period doubling, go on from a mark, and cross others.
func (Kind) StartsAt(at track.Site) bool {
	switch at.InOneParameter() {
	case bifurcation.Hopf:
		return at.Solution == "" || at.Solution == track.Equilibrium
	case branch.Mark, bifurcation.PeriodDoubling, bifurcation.Pitchfork, bifurcation.Transcritical:
		return at.Solution == "" || at.Solution == track.Periodic
	}
	return false
}

// Switch implements track.Kind.
func (Kind) Switch(ctx context.Context, spec track.Spec, e branch.Event, parent *branch.Branch) (start track.Start, err error) {
	if err := spec.Check(e.Parameters, max(len(e.State), len(e.Min)), true); err != nil {
		return start, err
	}
	if err := CheckForcing(spec.Pattern.System, e.Parameters, spec.Vary); err != nil {
		return start, err
	}
	f := NewFamily(spec)
	start = track.Start{Spec: spec, Family: f, Reason: continuation.Reason(e.Kind)}
	switch e.Kind {
	case bifurcation.Hopf:
		start.At, err = f.FromHopf(e.Parameters, e.State, e.Omega)
	case bifurcation.PeriodDoubling:
		start.At, err = f.fromDoubling(e.Orbit(), e.Mode == 0 && parent.Pattern.Unfolded == nil)
	case branch.Mark:
		start.At, err = f.search(ctx, f.Around(e.Orbit()))
	default:
		return crossing{Event: e}.leaveFrom(spec, parent)
	}
	return start, err
}

// Find implements track.SolutionKind. The state is the constant history from which the system settles to the orbit,
// or to a chaotic attractor in which that is the shortest.
func (Kind) Find(ctx context.Context, spec track.Spec, parameters, history []float64) (track.Start, error) {
	if err := spec.Check(parameters, len(history), true); err != nil {
		return track.Start{}, err
	}
	f, dim := NewFamily(spec), branch.CellDim(spec.Pattern)
	alike := slices.Equal(history[dim:], history[:len(history)-dim]) // before the totals round the cells apart
	history = models.OnTotals(spec.Pattern.System, parameters, history)
	find, structure := f.settle, models.StructureOf(spec.Pattern.System)
	if n := len(models.Variables(spec.Pattern.System)); structure.Frame != nil && history[n] == 0 {
		history = slices.Clone(history)
		history[n] = equilibrium.Drift(spec.Pattern, parameters, history)
	}
	if structure.Forced {
		return f.findForced(ctx, parameters, history)
	}
	spread := spec.Pattern.Seeds != nil && structure.Frame == nil && alike
	if spread {
		find, history = f.spread, history[:dim]
	}
	pt, err := find(ctx, parameters, history)
	if err != nil && !spread && !errors.Is(err, errRests) && f.neverSettles(ctx, parameters, history) {
		return track.Start{}, errFamily
	}
	var warnings []string
	if s, ok := err.(*irregular); ok { //nolint:errorlint // wrapped, it is the solution of one node and not of the pattern
		if pt, ok = f.shortest(ctx, parameters, s); ok {
			err, warnings = nil, []string{"the solution from start does not settle, and may be chaotic; this is the shortest orbit that is found from its close returns"}
		}
	}
	if err != nil {
		return track.Start{}, fmt.Errorf("no periodic orbit is found from start: %w; "+
			"try another start, other parameters with set, or begin from a Hopf point", err)
	}
	if f.inFamily(ctx, pt) {
		return track.Start{}, errFamily
	}
	return track.Start{Spec: spec, Family: f, At: pt, Warnings: warnings}, nil
}

// Holds implements track.SolutionKind.
func (Kind) Holds(p branch.Point) bool { return p.State == nil }

// Stored implements track.SolutionKind.
func (Kind) Stored(p branch.Point, n int) (solution branch.Point, whole bool) {
	return branch.Point{Period: p.Period, Min: p.Min, Max: p.Max, Winding: p.Winding}, p.Period > 0 && len(p.Min) == n && len(p.Max) == n
}
