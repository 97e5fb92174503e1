package continuation

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A step is sized by two numbers without units: the angle by which the tangent
// turns, and the length of the correction as a fraction of the step.
const (
	// targetAngle gives some 40 steps to a full turn. The maxima leave room for
	// a step of twice the right length, which doubles the angle and quadruples the drift.
	targetAngle, maxAngle = 0.15, 0.4
	targetDrift, maxDrift = 0.015, 0.15

	// cornerStep is the length below which a turn is taken for a corner of a
	// curve that is only piecewise smooth, and passed. Below stallTolerance
	// the direction of a step may be all rounding in any case.
	cornerStep = 1e-7

	// cornerZone is the distance within which a corner may upset a prediction.
	cornerZone = maxCornerDrift * cornerStep

	// maxCornerAngle is just short of a right angle, beyond which the direction of
	// travel is ambiguous. maxCornerDrift is of the order of its tangent.
	maxCornerAngle, maxCornerDrift = 1.5, 10
)

var (
	errSharp  = errors.New("the curve turns too sharply")
	errGrazes = errors.New("the curve grazes a bound or a mark")
)

// Tracker follows a curve in one direction.
type Tracker struct {
	Steps  Steps
	Ranges []Range // the curve ends where it leaves one
	Marks  []Mark  // a step ends wherever the curve passes one
	Taken  int     // the steps before the start, which count towards Steps.Count

	targets []Mark
	reason  Reason
	cause   error
}

// Range bounds the unknown with the given index.
type Range struct {
	Index     int
	Low, High float64
}

// Mark is a value of the unknown with the given index.
type Mark struct {
	Index int
	Value float64
}

// End says why the last Follow stopped, with the cause for NoConvergence.
// The reason is empty if the caller left the loop.
func (t *Tracker) End() (Reason, error) { return t.reason, t.cause }

const (
	// defaultMax and defaultInitial give ten steps to a large change, and a cautious first one, which
	// has no curvature to go by.
	defaultMax, defaultInitial = 0.1, 0.01

	// defaultMin is short enough to pass a corner (see cornerStep), and still
	// a hundred times Tolerance.
	defaultMin = 1e-9

	// defaultCount ends a curve that would go on for ever, after up to 200 large changes.
	defaultCount = 2000
)

func (s Steps) withDefaults() Steps {
	s.Max = cmp.Or(s.Max, max(defaultMax, s.Initial, s.Min))
	s.Min = cmp.Or(s.Min, min(defaultMin, s.Max, cmp.Or(s.Initial, 1)))
	s.Initial = min(max(cmp.Or(s.Initial, defaultInitial), s.Min), s.Max)
	s.Count = cmp.Or(s.Count, defaultCount)
	return s
}

// stepGrowth and stepCut multiply the step after a success, at most, and after a failure. Their
// product is below 1, so the length that failed is not tried again at once.
const stepGrowth, stepCut = 2.0, 0.4

// Follow yields the steps along the curve from start, in the direction of its
// tangent. The caller may Reject or Repeat a step, or Limit the next.
func (t *Tracker) Follow(ctx context.Context, start Point) iter.Seq[*Step] {
	return func(yield func(*Step) bool) {
		steps := t.Steps.withDefaults()
		t.targets, t.reason, t.cause = t.allTargets(), "", nil
		from, h, growth := start, steps.Initial, stepGrowth
		from.Tangent = unit(from.Problem, from.Tangent)
		for taken := t.Taken; ; {
			switch {
			case t.leaves(from, from.Tangent):
				t.reason = Bound
			case ctx.Err() != nil:
				t.reason = Interrupted
			case taken >= steps.Count:
				t.reason = StepCount
			}
			if t.reason != "" {
				return
			}
			step, err := t.advance(from, h)
			if err == nil && !t.within(step.To.U) && t.leaves(from, along(step.To.U, -1, from.U)) {
				t.reason = Bound // it set out along the bound
				return
			}
			if err == nil {
				if !yield(step) {
					return
				}
				if err = step.rejected; err != nil || step.repeat {
					h, from = min(h, step.tried), t.adapt(from)
				}
				if step.repeat {
					continue
				}
			}
			if err != nil {
				if h <= steps.Min {
					t.reason, t.cause = NoConvergence, err
					return
				}
				h, growth = max(stepCut*h, steps.Min), 1
				continue
			}
			h = min(max(min(growth*h, step.limit), steps.Min), steps.Max)
			from, growth = t.adapt(step.To), stepGrowth
			taken++
		}
	}
}

// leaves reports whether pt is on a bound, and d points outwards.
func (t *Tracker) leaves(pt Point, d []float64) bool {
	for _, r := range t.Ranges {
		if x := pt.U[r.Index]; x <= r.Low && d[r.Index] < 0 || x >= r.High && d[r.Index] > 0 {
			return true
		}
	}
	return false
}

func (t *Tracker) within(u []float64) bool {
	for _, r := range t.Ranges {
		if u[r.Index] < r.Low || u[r.Index] > r.High {
			return false
		}
	}
	return true
}

const (
	// lookAhead stretches a step to reach a target, so that no sliver is left before it. The angle
	// then stays well within maxAngle.
	lookAhead = 1.2

	// maxAims allows a step to the prediction, one to a target that it missed,
	// and one to a nearer target.
	maxAims = 3

	// endTolerance is the part of a step within which a target is at its end. It covers the error of
	// placing one where the arc meets it at a shallow angle.
	endTolerance = 1e-6
)

// advance takes one step of about the length h, or to the first bound or mark.
func (t *Tracker) advance(from Point, h float64) (*Step, error) {
	p, work := from.Problem, borrow(len(from.U))
	defer work.release()
	predict := func(s float64) Point {
		to := Point{Problem: p, U: floats.AddScaledTo(work[0], from.U, s, from.Tangent), Tangent: from.Tangent}
		if from.Bend != nil {
			floats.AddScaled(to.U, s*s/2, from.Bend)
			to.Tangent = floats.AddScaledTo(work[1], from.Tangent, s, from.Bend)
		}
		return to
	}
	far := predict(lookAhead * h)
	target, at, _ := t.firstTarget(arc{p, from.U, from.Tangent, far.U, far.Tangent, 1, lookAhead * h})
	if target != nil {
		h = at
	}
	guess := predict(h)
	for range maxAims {
		step, err := stepTo(from, guess, target)
		if err != nil {
			return nil, err
		}
		for _, m := range t.targets { // two may be at one place, and no step could lead from one to the other
			if target != nil && m.Index != target.Index && math.Abs(step.To.U[m.Index]-m.Value)*math.Sqrt(p.Weights()[m.Index]) < Tolerance {
				step.To.U[m.Index] = m.Value
			}
		}
		// The true curve may meet a target that the prediction missed.
		missed, at, grazes := t.firstTarget(step.arc)
		switch {
		case grazes && h > cornerZone:
			return nil, errGrazes
		case missed == nil || step.To.U[missed.Index] == missed.Value && at > (1-endTolerance)*step.Length:
			step.tried = h
			return step, nil
		}
		target, guess.U = missed, step.arc.at(at)
	}
	return nil, errGrazes
}

// stepTo corrects the guess for the end of a step, onto target if that is not nil.
func stepTo(from, guess Point, target *Mark) (*Step, error) {
	p := from.Problem
	across := guess.Tangent
	if target != nil {
		guess.U[target.Index], across = target.Value, axis(p, target.Index)
	}
	to, err := correctAcross(guess, across)
	if err != nil {
		return nil, err
	}
	if target != nil {
		to.U[target.Index] = target.Value
	}
	step := Join(from, to)
	h := Distance(p, guess.U, from.U)
	angle := math.Acos(min(1, Dot(p, from.Tangent, to.Tangent)))
	drift := max(0, Distance(p, to.U, guess.U)-stallTolerance) / h
	switch {
	case angle <= maxAngle && drift <= maxDrift && step.Length > -stallTolerance:
		step.limit = h * min(targetAngle/angle, math.Sqrt(targetDrift/drift))
		if h > cornerStep {
			step.To.Bend = along(to.Tangent, -1, from.Tangent)
			floats.Scale(1/h, step.To.Bend)
		} else {
			step.To.Bend, step.limit = from.Bend, math.Inf(1)
		}
	case h > cornerStep || angle > maxCornerAngle || drift > maxCornerDrift || step.Length <= 0:
		return nil, errSharp
	}
	return step, nil
}

// adapt lets the problem follow pt, unless the point is lost in the new one.
func (t *Tracker) adapt(pt Point) Point {
	a, ok := pt.Problem.(Adapter)
	if !ok || pt.Singular {
		return pt
	}
	next, moved := a.Adapt(pt)
	stretch := 1 / Norm(next.Problem, next.Tangent)
	if next.Tangent = unit(next.Problem, next.Tangent); next.Bend != nil {
		next.Bend = floats.ScaleTo(make([]float64, len(next.Bend)), stretch*stretch, next.Bend)
	}
	if moved {
		var err error
		if next, err = Correct(next); err != nil {
			return pt
		}
	}
	// A point on a mark or a bound stays there, or the next step could meet it again.
	for _, m := range t.targets {
		if pt.U[m.Index] == m.Value && next.U[m.Index] != m.Value {
			next.U = slices.Clone(next.U)
			next.U[m.Index] = m.Value
		}
	}
	return next
}
