package track

import (
	"context"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/continuation"
)

// Follow follows the branch through a start both ways. If that is singular, it is one end.
func Follow(ctx context.Context, s Start) *branch.Branch {
	spec, f, start := s.Spec, s.Family, s.At
	first := f.Describe(start)
	ahead := direction{spec: spec, family: f, start: start, isEnd: start.Singular}
	if err := ahead.checkCausal(); err != nil {
		return Failed(ctx, spec, first.Parameters, err)
	}
	if c := ahead.constrained(); c != nil {
		if first.Essential = c.Essential(start); first.Essential >= 1 {
			return Failed(ctx, spec, first.Parameters, essentialAtStart(first.Essential))
		}
	}
	for k, r := range spec.Ranges() {
		r = causal(r, spec.Pattern.System, first.Parameters)
		ahead.ranges = append(ahead.ranges, r)
		ahead.isEnd = ahead.isEnd || start.U[k] == r.Low || start.U[k] == r.High
	}
	ahead.detector = bifurcation.NewDetector(Interruptible(ctx, f), spec.Pattern, start, ahead.isEnd || spec.Forked)
	first.Unstable, first.Doubtful = ahead.detector.Unstable(), ahead.detector.Doubtful()
	first.Sketch = ahead.sketch(start)
	first.Sketch.Spectra = ahead.sketchSpectra(start)

	behind := ahead
	ahead.points, behind.points, behind.start = []branch.Point{first}, []branch.Point{first}, start.Reversed()
	ahead.addMark(start)
	behind.marked = ahead.marked
	if start.Singular {
		behind.finish(Ending{Reason: s.Reason}, nil)
	}
	ahead.soFar = func() *branch.Branch { return join(behind.interrupted(), ahead.interrupted()) }
	behind.soFar = ahead.soFar
	if resume(ctx, spec.Resume, &behind, &ahead); ahead.end.Reason == "" {
		ahead.follow(ctx)
	}
	switch {
	case start.Singular:
	case ahead.end.Reason == continuation.Interrupted:
		behind.finish(Ending{Reason: continuation.Interrupted}, nil)
	case ahead.end.Reason == branch.Closed:
		behind.finish(Ending{Reason: branch.Closed}, nil)
	default:
		behind.follow(ctx)
	}
	b := join(&behind, &ahead)
	spec.warnIfVertical(b)
	return b
}

// join returns the branch that comes back along one direction and goes out along the other.
func join(behind, ahead *direction) *branch.Branch {
	if len(ahead.points) == 1 { // then the other direction has the last word on the start
		ahead.points[0] = behind.points[0]
	}
	// A value that was on the boundary at the start may have left it differently each way.
	// Up to its first bifurcation, the direction behind then counts as the one ahead.
	change := ahead.points[0].Unstable - behind.points[0].Unstable
	for i := range behind.points {
		if slices.ContainsFunc(behind.events, func(e branch.Event) bool { return e.Index == i && e.Kind != branch.Mark }) || change == 0 {
			break
		}
		behind.points[i].Unstable += change
	}
	slices.Reverse(behind.points)
	slices.Reverse(behind.events)
	slices.Reverse(behind.outline)
	start := len(behind.points) - 1
	b := ahead.spec.emptyBranch()
	b.Points, b.Events = slices.Concat(behind.points[:start], ahead.points), slices.Concat(behind.events, ahead.events)
	b.Ends, b.Warnings = [2]branch.End{behind.end, ahead.end}, slices.Clone(behind.warnings)
	for _, w := range ahead.warnings {
		if !slices.Contains(behind.warnings, w) {
			b.Warnings = append(b.Warnings, w)
		}
	}
	b.Samples, b.Outline = slices.Concat(ahead.samples, behind.samples), slices.Concat(behind.outline, ahead.outline)
	b.Flat = ahead.spec.flat(0)[0]
	for i, p := range b.Points {
		if p.Unstable < 0 { // the crossings have been miscounted
			b.Points[i].Unstable, b.Points[i].Doubtful = 0, true
		}
	}
	doubtful := slices.ContainsFunc(b.Points, func(p branch.Point) bool { return p.Doubtful })
	if d, ok := ahead.family.(Doubter); ok && d.Doubt() != "" && doubtful && !slices.Contains(b.Warnings, d.Doubt()) {
		b.Warnings = append(b.Warnings, d.Doubt())
	}
	if c, ok := ahead.family.(Curve); ok {
		b.Curve = c.Critical()
	}
	for _, d := range []*direction{behind, ahead} {
		if d.end.Reason == continuation.Interrupted {
			b.Bookmark = d.bookmark(start)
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

// Failed returns a branch that could not start.
func Failed(ctx context.Context, spec Spec, parameters []float64, cause error) *branch.Branch {
	end := branch.End{Reason: continuation.NoConvergence, Parameters: parameters, Message: cause.Error()}
	if ctx.Err() != nil {
		end.Reason, end.Message = continuation.Interrupted, "interrupted before its first point"
	}
	b := spec.emptyBranch()
	b.Ends = [2]branch.End{end, end}
	return b
}
