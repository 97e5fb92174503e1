package track

import (
	"context"
	"errors"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/continuation"
)

// Family is one branch's own part in following it. The leading unknowns of its points
// are the varied parameters. It may also be an [Ender], a [Doubter], a [Sketcher] or a [Curve].
type Family interface {
	bifurcation.Source
	Describer
	Stepper
	Restarter
}

// Describer says what a solution is.
type Describer interface {
	// Describe returns what a branch.Point says of pt, but for its stability.
	Describe(pt continuation.Point) branch.Point

	// Annotate completes the event at pt.
	Annotate(e *branch.Event, pt continuation.Point)

	// Same reports whether two points are the same solution.
	Same(a, b continuation.Point) bool

	// LeastDelay returns the delay that is shortest anywhere on the solution pt, and its length.
	// One that cannot be negative, such as |x|, has touched zero if that is at most floor.
	LeastDelay(pt continuation.Point) (delay int, length, floor float64)
}

// Stepper has a say in the steps.
type Stepper interface {
	// Scan runs the detector over the step between two points. An error rejects
	// the step, but ErrRemesh only asks for it again.
	Scan(from, to continuation.Point, run Scanner) (bifurcation.Report, error)

	// MaxStep returns the longest step that should follow one of the given length.
	MaxStep(from, to continuation.Point, length float64) float64

	// Leading returns how many leading unknowns keep their meaning along the branch.
	Leading() int
}

// Restarter takes up a branch from a bookmark.
type Restarter interface {
	// Bookmark returns the unknowns, the tangent and the mesh by which pt is found again.
	Bookmark(pt continuation.Point) branch.Bookmark

	// Restart returns the point of a bookmark, with its tangent, in a new problem at the given parameters, if the two fit.
	Restart(b branch.Bookmark, parameters []float64) (pt continuation.Point, ok bool)
}

// Ender is a Family whose branch has ends of its own.
type Ender interface {
	// EndsAt says whether the branch stops at a crossing.
	EndsAt(c bifurcation.Crossing) Ending

	// EndsAfter says whether the branch stops after a step, given the points so far.
	EndsAfter(step *continuation.Step, points []branch.Point) Ending
}

// Doubter is a Family that may give up its spectra on purpose.
type Doubter interface {
	// Doubt says why it has, and the way out; or nothing.
	Doubt() string
}

// Sketcher is a Family whose solutions change in time.
type Sketcher interface {
	// Sketch returns that of pt, without spectra.
	Sketch(pt continuation.Point) branch.Sketch
}

// Curve is a Family of bifurcations, in two parameters.
type Curve interface {
	// Critical says which bifurcations.
	Critical() bifurcation.Critical

	// CriticalValues returns those that stay on the boundary, which its spectra leave out.
	CriticalValues(pt continuation.Point) []complex128

	// Degeneracies returns the events of a step that no spectrum shows.
	Degeneracies(step *continuation.Step) ([]bifurcation.Crossing, error)

	// NearsEnd reports whether it may be approaching an end that is extrapolated from several steps.
	NearsEnd(pt continuation.Point) bool
}

// Scanner runs the detector over a step.
type Scanner func() (bifurcation.Report, error)

// ErrRemesh asks for a step to be taken again, after its problem has adapted.
var ErrRemesh = errors.New("the spectrum needs a finer mesh")

// Obstacle is an error of a Scan that shorter steps only come closer to. The branch ends before it.
type Obstacle struct {
	Cause, Remedy string
	Reason        continuation.Reason // of the end, if that is no failure
}

func (o *Obstacle) Error() string { return o.Cause }

// Ending is why and how a branch stops. It goes on if the Reason is empty.
type Ending struct {
	Reason   continuation.Reason
	Solution *branch.Event
	Message  string // unless that of the reason will do

	// The branch may need a last step to get there, or a last point that is extrapolated.
	Step *continuation.Step
	Last *branch.Point

	// Limit, unless nil, holds the parameters to which the points converge, and at which there is none.
	Limit []float64
}

// Interruptible returns a source that fails once ctx is cancelled, since one step may take many spectra.
func Interruptible(ctx context.Context, s bifurcation.Source) bifurcation.Source {
	return interruptible{s, ctx}
}

type interruptible struct {
	bifurcation.Source
	ctx context.Context
}

func (s interruptible) Spectrum(pt continuation.Point, mode int, whole bool) (bifurcation.Spectrum, error) {
	if err := s.ctx.Err(); err != nil {
		return bifurcation.Spectrum{}, err
	}
	return s.Source.Spectrum(pt, mode, whole)
}
