package branches

import (
	"context"
	"math"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/linalg"
)

// Bookmark says how to go on with a Branch that was interrupted.
type Bookmark struct {
	Start int // the point from which the branch was followed both ways

	// These are at the last point from which the unfinished way can be taken up, if there is one.
	Points, Steps     int     // how many there are up to it, from the start
	Length            float64 // of the last step
	Unknowns, Tangent []float64
	Scales            []float64 // of the first few unknowns, or of all for an equilibrium
	Mesh              []float64 // of an orbit
}

// foothold is a point of a leg from which it can be taken up again.
type foothold struct {
	continuation.Point
	points, steps int
	length        float64
}

// secure notes the end of a step as the foothold, if all that the leg knows there can be found again.
func (l *leg) secure(step *continuation.Step) {
	l.steps++
	if c, ok := l.family.(*curves); ok && c.endsSoon(step.To) || !l.detector.Restartable() || l.marked.U != nil {
		return
	}
	l.foothold = foothold{step.To, len(l.points), l.steps, step.Length}
}

// endsSoon reports whether the curve may be approaching an end that is extrapolated from several steps.
func (f *curves) endsSoon(pt continuation.Point) bool {
	_, distance := f.frequencyLeft(pt)
	if f.periodic() {
		_, shrunk := collapse(f.on(pt))
		distance = min(distance, shrunk)
	}
	return distance < 0.2
}

// bookmark returns that of an interrupted leg.
func (l *leg) bookmark(start int) *Bookmark {
	pt := l.foothold
	b := &Bookmark{Start: start, Points: pt.points, Steps: pt.steps, Length: pt.length, Unknowns: pt.U, Tangent: pt.Tangent}
	if pt.U == nil {
		return b
	}
	weights, on := pt.Problem.Weights(), pt.Point
	if d, ok := pt.Problem.(*bifurcation.Defining); ok {
		on = d.Restrict(on)
	}
	if p, ok := on.Problem.(*collocation.Periodic); ok {
		b.Mesh, weights = p.Orbit(on.U).Mesh, weights[:l.family.landmarks()]
	}
	for _, w := range weights {
		b.Scales = append(b.Scales, 1/math.Sqrt(w))
	}
	return b
}

// interrupted returns a copy of the leg, as it would be if it were stopped now.
func (l *leg) interrupted() *leg {
	c := *l
	c.points, c.events, c.warnings, c.outline = slices.Clone(l.points), slices.Clone(l.events), slices.Clone(l.warnings), nil
	for k := range c.events {
		c.events[k].Spectra = slices.Clone(c.events[k].Spectra)
	}
	if c.end.Reason == "" {
		c.finish(ending{reason: continuation.Interrupted}, nil)
	}
	return &c
}

// inherit gives the legs what an interrupted run of their branch had found, as far as that can be taken up.
func inherit(ctx context.Context, old *Branch, behind, ahead *leg) {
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
		ahead.takeUp(ctx, records[1], old.Bookmark)
		return
	}
	ahead.record = records[1]
	ahead.end = old.Ends[1]
	behind.takeUp(ctx, records[0], old.Bookmark)
}

// takeUp puts the leg at a bookmark of its record. If the solution or its
// stability is not found again there, the leg stays at its start.
func (l *leg) takeUp(ctx context.Context, r record, b *Bookmark) {
	if b.Points < 2 || b.Points > len(r.points) || !(b.Length > 0) {
		return
	}
	pt, ok := l.thaw(b)
	if !ok {
		return
	}
	again, err := continuation.Correct(pt)
	if err != nil || continuation.Distance(pt.Problem, pt.U, again.U) > 1e-6 {
		return
	}
	detector := bifurcation.NewDetector(interruptible{l.family, ctx}, l.spec.Pattern, again, false)
	if detector.Doubtful() || detector.Unstable() != r.points[b.Points-1].Unstable {
		return
	}
	r.points, r.events = r.points[:b.Points], slices.DeleteFunc(r.events, func(e Event) bool { return e.Index >= b.Points })
	r.drawn, r.trusted = b.Points-1, true
	l.record, l.detector, l.steps, l.foothold = r, detector, b.Steps, foothold{again, b.Points, b.Steps, b.Length}
}

// thaw returns the point of a bookmark in a new problem, if the two fit.
func (l *leg) thaw(b *Bookmark) (pt continuation.Point, ok bool) {
	c, onCurve := l.family.(*curves)
	f, u, scales := l.family, b.Unknowns, b.Scales
	if len(u) != len(b.Tangent) || len(u) < len(l.reach)+1 || onCurve && min(len(u), len(scales)) < 4 || !linalg.Finite(linalg.Norm(u)) {
		return pt, false
	}
	if onCurve {
		f, u, scales = c.family, slices.Concat(u[:2], u[3:]), slices.Concat(scales[:2], scales[3:])
	}
	free, dim, parameters := len(l.reach), l.spec.Pattern.System.Field().Outputs(), l.spec.at(l.points[0].Parameters, u)
	var surface bifurcation.Surface
	if o, periodic := f.(*orbits); periodic {
		x := collocation.Profile{Mesh: b.Mesh, Degree: l.spec.Mesh.WithDefaults().Degree, Dim: dim, Values: u[free+1:]}
		if n := len(b.Mesh) - 1; n < 2 || b.Mesh[0] != 0 || b.Mesh[n] != 1 || !slices.IsSorted(b.Mesh) || len(x.Values) != n*dim*(x.Degree+1) {
			return pt, false
		}
		surface = o.problem(collocation.Orbit{Profile: x, Period: u[free], Parameters: parameters}, x, leastScale(x))
	} else {
		if len(u) != free+dim || len(scales) != len(u) {
			return pt, false
		}
		surface = newSteady(l.spec, parameters, scales[free:])
	}
	pt = continuation.Point{Problem: surface, U: u}
	if onCurve {
		var err error
		if pt, err = bifurcation.NewDefining(surface, l.spec.Pattern, c.critical, u, b.Unknowns[2], b.Scales[2]); err != nil {
			return pt, false
		}
	}
	pt.Tangent = b.Tangent
	return pt, true
}
