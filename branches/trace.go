package branches

import (
	"context"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/continuation"
)

// family is what differs between branches of equilibria, of orbits and of bifurcations.
// The leading unknowns of its points are the varied parameters.
type family interface {
	bifurcation.Source

	// describe returns what a Point says of pt, but for its stability.
	describe(pt continuation.Point) Point

	// annotate completes the event at pt.
	annotate(e *Event, pt continuation.Point)

	// scan runs the detector over the step between two points. An error rejects
	// the step, but errRemesh only asks for it again.
	scan(from, to continuation.Point, run scanner) (bifurcation.Report, error)

	// extras returns the events of a step that no spectrum shows.
	extras(step *continuation.Step) ([]bifurcation.Crossing, error)

	// pace returns the longest step that should follow one of the given length.
	pace(from, to continuation.Point, length float64) float64

	// landmarks returns how many leading unknowns keep their meaning along the branch.
	landmarks() int

	// same reports whether two points are the same solution.
	same(a, b continuation.Point) bool

	// endsAt says whether the branch stops at a crossing.
	endsAt(c bifurcation.Crossing) ending

	// endsAfter says whether the branch stops after a step, given the points so far.
	endsAfter(step *continuation.Step, points []Point) ending
}

// interruptible is a source that fails once its context is cancelled, since one step may take many spectra.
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

type scanner func() (bifurcation.Report, error)

// ending is why and how a branch stops. It goes on if the reason is empty.
type ending struct {
	reason   continuation.Reason
	solution *Event

	// The branch may need a last step to get there, or a last point that is extrapolated.
	step  *continuation.Step
	point *Point
}

// trace follows the branch through start both ways. If start is singular, it is an end, as origin says.
func trace(ctx context.Context, spec Spec, f family, start continuation.Point, origin ending) *Branch {
	first := f.describe(start)
	ahead := leg{spec: spec, family: f, start: start, isEnd: start.Singular}
	if err := ahead.checkCausal(); err != nil {
		return failed(ctx, spec, first.Parameters, err)
	}
	for k, r := range spec.ranges() {
		r = r.causal(spec.Pattern.System, first.Parameters)
		ahead.reach = append(ahead.reach, r)
		ahead.isEnd = ahead.isEnd || start.U[k] == r.Low || start.U[k] == r.High
	}
	ahead.detector = bifurcation.NewDetector(interruptible{f, ctx}, spec.Pattern, start, ahead.isEnd || spec.forked)
	first.Unstable, first.Doubtful = ahead.detector.Unstable(), ahead.detector.Doubtful()
	first.Sketch = ahead.sketchOf(start)
	first.Sketch.Spectra = ahead.sketchSpectra(start)

	behind := ahead
	ahead.points, behind.points, behind.start = []Point{first}, []Point{first}, start.Reversed()
	ahead.mark(start)
	behind.marked = ahead.marked
	if start.Singular {
		behind.finish(origin, nil)
	}
	ahead.soFar = func() *Branch { return join(behind.interrupted(), ahead.interrupted()) }
	behind.soFar = ahead.soFar
	if inherit(ctx, spec.Resume, &behind, &ahead); ahead.end.Reason == "" {
		ahead.follow(ctx)
	}
	switch {
	case start.Singular:
	case ahead.end.Reason == continuation.Interrupted:
		behind.finish(ending{reason: continuation.Interrupted}, nil)
	case ahead.end.Reason == Closed:
		behind.finish(ending{reason: Closed}, nil)
	default:
		behind.follow(ctx)
	}
	return join(&behind, &ahead)
}

// join returns the branch that comes back along one leg and goes out along the other.
func join(behind, ahead *leg) *Branch {
	if len(ahead.points) == 1 { // then the other leg has the last word on the start
		ahead.points[0] = behind.points[0]
	}
	// A value that was on the boundary at the start may have left it differently each way.
	// Up to its first bifurcation, the leg behind then counts as the one ahead.
	change := ahead.points[0].Unstable - behind.points[0].Unstable
	for i := range behind.points {
		if slices.ContainsFunc(behind.events, func(e Event) bool { return e.Index == i && e.Kind != Mark }) || change == 0 {
			break
		}
		behind.points[i].Unstable += change
	}
	slices.Reverse(behind.points)
	slices.Reverse(behind.events)
	slices.Reverse(behind.outline)
	start := len(behind.points) - 1
	b := ahead.spec.branch()
	b.Points, b.Events = slices.Concat(behind.points[:start], ahead.points), slices.Concat(behind.events, ahead.events)
	b.Ends, b.Warnings = [2]End{behind.end, ahead.end}, slices.Concat(behind.warnings, ahead.warnings)
	b.samples, b.outline = slices.Concat(ahead.samples, behind.samples), slices.Concat(behind.outline, ahead.outline)
	if c, ok := ahead.family.(*curves); ok {
		b.Curve = c.critical
	}
	for _, l := range []*leg{behind, ahead} {
		if l.end.Reason == continuation.Interrupted {
			b.Bookmark = l.bookmark(start)
		}
	}
	for k := range b.Events {
		e := &b.Events[k]
		if k < len(behind.events) {
			e.Index = -e.Index
		}
		e.Index += start
		e.Unstable, e.Doubtful = b.Points[e.Index].Unstable, b.Points[e.Index].Doubtful
		b.Points[e.Index] = e.Point
	}
	return b
}

// branch returns an empty one.
func (s Spec) branch() *Branch {
	b := &Branch{Pattern: s.Pattern, Vary: s.Vary}
	if s.second != nil {
		b.Second = *s.second
	}
	return b
}

// failed returns a branch that could not start.
func failed(ctx context.Context, spec Spec, parameters []float64, cause error) *Branch {
	end := End{Reason: continuation.NoConvergence, Parameters: parameters, Message: cause.Error()}
	if ctx.Err() != nil {
		end.Reason, end.Message = continuation.Interrupted, "interrupted before its first point"
	}
	b := spec.branch()
	b.Ends = [2]End{end, end}
	return b
}
