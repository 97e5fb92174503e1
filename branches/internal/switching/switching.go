// Package switching starts a branch of any kind, from a rough state or from an event of another branch.
// It always returns a branch, whose ends tell of any failure.
package switching

import (
	"context"
	"errors"
	"fmt"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/curve"
	"github.com/contin-dde/contin/branches/internal/kinds"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models"
)

var errNoEvent = errors.New("there is no such event")

// From follows the branch of the given kind that is found from a rough state.
func From(ctx context.Context, kind track.SolutionKind, spec track.Spec, parameters, state []float64) *branch.Branch {
	spec = spec.Around(branch.Point{Parameters: parameters, State: state}, 0)
	start, err := kind.Find(ctx, spec, parameters, state)
	if err != nil {
		return track.Failed(ctx, spec, parameters, err)
	}
	b := track.Follow(ctx, start)
	b.Warnings = append(start.Warnings, b.Warnings...)
	return b
}

// Switch follows the branch in one parameter that starts at an event.
func Switch(ctx context.Context, spec track.Spec, from branch.Origin) *branch.Branch {
	if !from.Exists() {
		return track.Failed(ctx, spec, nil, errNoEvent)
	}
	start, err := startAt(ctx, spec, from)
	b := follow(ctx, spec, from, start, err)
	for side, end := range b.Ends {
		if end.Reason == continuation.NoConvergence && err == nil && !from.End && from.Branch.BesideHomoclinic(branch.EventAt(from).Index) {
			b.Ends[side].Message = "the branch is born so near a homoclinic orbit that the error of the mesh hides its course; " +
				"it lies within about a millionth of the range from that orbit, so leave it out"
		}
	}
	return b
}

// startAt returns the first point of the branch in one parameter that starts at an event.
func startAt(ctx context.Context, spec track.Spec, from branch.Origin) (track.Start, error) {
	e := branch.Lift(branch.EventAt(from), from.Branch.Pattern, spec.Pattern)
	if spec.Vary.Parameter != from.Branch.Vary.Parameter {
		e.Tangent = nil
	}
	at := kinds.SiteOf(e, from.Branch.Curve.Kind)
	names := kinds.StartingAt(at, 1)
	switch {
	case at.Along != "" && (e.Kind != branch.Mark || len(names) == 0):
		return track.Start{}, errors.New("a branch in one parameter starts on a curve only at one of its marks")
	case len(names) == 0:
		return track.Start{}, fmt.Errorf("no branch of equilibria or periodic orbits is born at a %s point", e.Kind)
	}
	if err := Barren(spec.Pattern.System, branch.EventAt(from)); err != nil {
		return track.Start{}, err
	}
	e.Kind = at.InOneParameter()
	if models.StructureOf(spec.Pattern.System).Frame != nil && models.StructureOf(from.Branch.Pattern.System).Frame == nil {
		if e.Kind != bifurcation.Hopf {
			return track.Start{}, errors.New("rotating solutions branch off equilibria only at a Hopf point")
		}
		names[0] = track.Equilibrium // in the frame
	}
	return kinds.Named(names[0]).Switch(ctx, around(spec, e, from), e, from.Branch)
}

// Curve follows the curve of bifurcations of the given kind through an event. The spec must have a second range.
func Curve(ctx context.Context, spec track.Spec, kind bifurcation.Kind, from branch.Origin) *branch.Branch {
	if !from.Exists() {
		return track.Failed(ctx, spec, nil, errNoEvent)
	}
	e := branch.EventAt(from)
	start, err := curve.Kind(kind).Switch(ctx, around(spec, e, from), e, from.Branch)
	b := follow(ctx, spec, from, start, err)
	if err != nil {
		b.Curve.Kind = kind
	}
	return b
}

// around returns the spec for a branch from the event e. An end, or a mark on a curve,
// may lack an estimate of its error, and then has that of the corrector.
func around(spec track.Spec, e branch.Event, from branch.Origin) track.Spec {
	if r := from.Branch.Vary; e.Error == 0 && (from.End || from.Branch.Curve.Kind != "") {
		e.Error = continuation.Tolerance * (r.High - r.Low)
	}
	return spec.Around(e.Point, e.Error)
}

// follow returns the branch from a start beside an event, or the failure to find that start.
func follow(ctx context.Context, spec track.Spec, from branch.Origin, start track.Start, failure error) (b *branch.Branch) {
	if failure != nil {
		b = track.Failed(ctx, spec, branch.EventAt(from).Parameters, failure)
	} else {
		b = track.Follow(ctx, start)
	}
	b.Parent = from
	return b
}
