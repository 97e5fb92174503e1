// Package fork finds the other branch through a point at which two cross, for any kind of solution.
package fork

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models"
)

// Solutions are those of one kind, at the point where their branches cross.
type Solutions interface {
	// At returns that point in the problem of spec, with the tangent of the old branch if it is known.
	At(spec track.Spec) continuation.Point

	// Seed returns a direction at pt that changes the first n variables irregularly, and nothing else.
	Seed(pt continuation.Point, n int) []float64

	// Layout says that after the leading unknowns of pt, the values of one variable come in runs.
	Layout(pt continuation.Point) (leading, run int)
}

// Kernel returns the direction in which a new branch leaves at. Without a tangent of
// the old branch, it is the one that keeps the parameter fixed.
//
// Where symmetry offers several, it is the one that moves the first node most, or of a single
// system the first variable. That has every symmetry which leaves the first node in place,
// and a branch does leave along it, whereas along most directions none does.
func Kernel(s Solutions, at continuation.Point, pattern models.Pattern) ([]float64, error) {
	moved := 1
	if len(pattern.Cells) > 1 {
		moved = branch.CellDim(pattern)
	}
	if at.Tangent == nil {
		at.Tangent = make([]float64, len(at.U))
		at.Tangent[0] = 1
	}
	return continuation.Kernel(at, s.Seed(at, moved))
}

// Leave returns a start on the other branch that is far enough out to be regular, and the point where they cross.
// The start has no family yet, and its tangent is the chord from that point.
func Leave(s Solutions, spec track.Spec, parameters []float64) (start track.Start, at continuation.Point, err error) {
	at = s.At(spec)
	direction, err := Kernel(s, at, spec.Pattern)
	if err != nil {
		return start, at, Lost(err)
	}
	spec.Forked, spec.Ties = true, ties(s, spec.Pattern, parameters, at, direction)
	at = s.At(spec)
	at.Problem.(continuation.Symmetric).Symmetrise(at.U)
	arms, err := continuation.Fork(at, direction, 0)
	if err != nil {
		return start, at, Lost(err)
	}
	i := slices.IndexFunc(arms[:], func(arm continuation.Point) bool { return spec.Vary.Low < arm.U[0] && arm.U[0] < spec.Vary.High })
	if i < 0 {
		return start, at, errors.New("the crossing branch leaves the range of vary at once")
	}
	start = track.Start{Spec: spec, At: arms[i]}
	start.At.Tangent = floats.SubTo(make([]float64, len(at.U)), start.At.U, at.U)
	return start, at, nil
}

// Lost explains that the other branch was not found, for the given cause.
func Lost(cause error) error {
	if errors.Is(cause, continuation.ErrVertical) {
		return fmt.Errorf("%w; add the nonlinear terms that limit its growth, or leave out follow", cause)
	}
	return fmt.Errorf("%w; the pattern may not hold it, or it may not exist at these parameters alone", cause)
}
