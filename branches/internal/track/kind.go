// Package track follows any branch from its first point: its steps, events, marks, ends and bookmarks.
// It defines what a [Kind] of branch must give for that, and knows no one kind.
package track

import (
	"context"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/continuation"
)

// Kind is a kind of branch. Package kinds lists them.
type Kind interface {
	// Name returns the word for it in a study and a result.
	Name() string

	// Varies returns the number of parameters that vary along it.
	Varies() int

	// StartsAt reports whether it can start at such an event, as far as that is known.
	StartsAt(at Site) bool

	// Switch returns its first point beside the event e of parent, which is in the pattern of spec.
	Switch(ctx context.Context, spec Spec, e branch.Event, parent *branch.Branch) (Start, error)
}

// SolutionKind is a Kind in one parameter, which can also start from a rough state.
// The points of a curve of bifurcations are solutions of one of these.
type SolutionKind interface {
	Kind

	// Find returns the first point from a rough state at the given parameters.
	Find(ctx context.Context, spec Spec, parameters, state []float64) (Start, error)

	// Holds reports whether p is a solution of this kind.
	Holds(p branch.Point) bool

	// Stored returns the fields of p in which a result stores such a solution, and
	// reports whether they hold a whole one in n variables.
	Stored(p branch.Point, n int) (solution branch.Point, whole bool)
}

// The names of the kinds of solution on which other kinds start.
const (
	Equilibrium = "equilibrium"
	Periodic    = "periodic"
)

// Site is what is known of an event at which a branch may start. When a study is read,
// that is only its Type. A field that is zero rules nothing out.
type Site struct {
	Type        bifurcation.Kind
	Solution    string           // the name of its SolutionKind
	Along       bifurcation.Kind // of the curve that it lies on
	Transversal bool
	Critical    *complex128
}

// InOneParameter returns the type of event that the site is to a branch in one parameter. A mark
// on a curve is one of the curve's bifurcations, unless the solution merely passes through those.
func (s Site) InOneParameter() bifurcation.Kind {
	if s.Type != branch.Mark || s.Along == "" || s.Along == bifurcation.Fold || s.Along == bifurcation.NeimarkSacker {
		return s.Type
	}
	return s.Along
}

// Start is the first point of a branch, with all that is needed to follow it.
type Start struct {
	Spec   Spec
	Family Family
	At     continuation.Point

	// Reason is that of the end which At is, if it is singular.
	Reason continuation.Reason

	// Warnings say how it differs from the rough state from which it was found.
	Warnings []string
}
