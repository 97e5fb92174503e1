package track

import (
	"context"
	"math"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/linalg"
)

// bookmarkError is how far a bookmark may be from the branch. It was on it in other scales,
// so it is off by far less; and by far more if it is damaged.
const bookmarkError = 1e-6

// restartPoint is a point of a direction from which it can be taken up again.
type restartPoint struct {
	at            continuation.Point
	points, steps int
	length        float64
}

// noteRestart notes the end of a step as the point to restart from, if all that the direction knows there can be found again.
func (d *direction) noteRestart(step *continuation.Step) {
	d.steps++
	if c, ok := d.family.(Curve); ok && c.NearsEnd(step.To) || !d.detector.Restartable() || d.marked.U != nil {
		return
	}
	d.restart = restartPoint{step.To, len(d.points), d.steps, step.Length}
}

// bookmark returns that of an interrupted direction.
func (d *direction) bookmark(start int) *branch.Bookmark {
	r := d.restart
	if r.at.U == nil {
		return &branch.Bookmark{Start: start}
	}
	b, weights := new(d.family.Bookmark(r.at)), r.at.Problem.Weights()
	if b.Start, b.Points, b.Steps, b.Length = start, r.points, r.steps, r.length; b.Mesh != nil {
		weights = weights[:d.family.Leading()]
	}
	for _, w := range weights {
		b.Scales = append(b.Scales, 1/math.Sqrt(w))
	}
	return b
}

// interrupted returns a copy of the direction, as it would be if it were stopped now.
func (d *direction) interrupted() *direction {
	c := *d
	c.points, c.events, c.warnings, c.outline = slices.Clone(d.points), slices.Clone(d.events), slices.Clone(d.warnings), nil
	for k := range c.events {
		c.events[k].Spectra = slices.Clone(c.events[k].Spectra)
	}
	if c.end.Reason == "" {
		c.finish(Ending{Reason: continuation.Interrupted}, nil)
	}
	return &c
}

// resume gives the directions what an interrupted run of their branch had found, as far as that can be taken up.
func resume(ctx context.Context, old *branch.Branch, behind, ahead *direction) {
	if old == nil || old.Bookmark == nil {
		return
	}
	start := old.Bookmark.Start
	if start < 0 || start >= len(old.Points) || !slices.Equal(old.Points[start].Parameters, ahead.points[0].Parameters) {
		return
	}
	var records [2]record
	records[0].points, records[1].points = slices.Clone(old.Points[:start+1]), slices.Clone(old.Points[start:])
	for _, e := range old.Events {
		if e.Index -= start; e.Index >= 0 {
			records[1].events = append(records[1].events, e)
		} else {
			e.Index = -e.Index
			records[0].events = append(records[0].events, e)
		}
	}
	slices.Reverse(records[0].points)
	slices.Reverse(records[0].events)
	records[1].warnings = slices.Clone(old.Warnings)
	// The way ahead comes first.
	if old.Ends[1].Reason == continuation.Interrupted {
		ahead.resumeAt(ctx, records[1], old.Bookmark)
		return
	}
	ahead.record = records[1]
	ahead.end = old.Ends[1]
	behind.resumeAt(ctx, records[0], old.Bookmark)
}

// resumeAt puts the direction at a bookmark of its record. If the solution or its
// stability is not found again there, the direction stays at its start.
func (d *direction) resumeAt(ctx context.Context, r record, b *branch.Bookmark) {
	if b.Points < 2 || b.Points > len(r.points) || !(b.Length > 0) {
		return
	}
	u := b.Unknowns
	if len(u) != len(b.Tangent) || len(u) <= len(d.ranges) || !linalg.Finite(linalg.Norm(u)) {
		return
	}
	pt, ok := d.family.Restart(*b, d.spec.At(d.points[0].Parameters, u))
	if !ok {
		return
	}
	again, err := continuation.Correct(pt)
	if err != nil || continuation.Distance(pt.Problem, pt.U, again.U) > bookmarkError {
		return
	}
	detector := bifurcation.NewDetector(Interruptible(ctx, d.family), d.spec.Pattern, again, false)
	if detector.Doubtful() || detector.Unstable() != r.points[b.Points-1].Unstable {
		return
	}
	r.points, r.events = r.points[:b.Points], slices.DeleteFunc(r.events, func(e branch.Event) bool { return e.Index >= b.Points })
	r.outlined, r.trusted = b.Points-1, true
	d.record, d.detector, d.steps, d.restart = r, detector, b.Steps, restartPoint{again, b.Points, b.Steps, b.Length}
}
