package track

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models"
)

// direction is the part of a branch that lies in one direction from its start.
type direction struct {
	spec   Spec
	family Family
	start  continuation.Point
	isEnd  bool           // the start is an end of the branch
	ranges []branch.Range // those of the spec, cut to where no delay is negative

	detector *bifurcation.Detector
	marked   continuation.Point // the last mark, while the direction has not left it
	retries  int                // of the present step
	steps    int                // taken so far
	restart  restartPoint
	approach approach
	pace     pace
	centres  int        // the points in a row that have had roots on the imaginary axis
	examined [2][3]bool // see Spec.examine
	soFar    func() *branch.Branch
	record
}

// maxRetries is how often a step is shortened for the sake of its spectra,
// before it is taken as it is and not trusted.
const maxRetries = 6

// The least number of steps across a range. It is enough for a smooth picture, for which
// the amplitude of an orbit needs more than a line of equilibria.
const (
	stepsAcross           = 30
	stepsAcrossAmplitudes = 50
)

// defaultMaxStep is that of a continuation.Tracker.
const defaultMaxStep = 0.1

// fasterUnknown is how much faster than an earlier one an unknown must move to show the return of a loop.
// The parameter is preferred, since a step ends on its value exactly.
const fasterUnknown = 3

// follow extends the direction from its start until it ends.
func (d *direction) follow(ctx context.Context) {
	tracker, home := continuation.Tracker{Steps: d.spec.Steps}, d.returnMark()
	for k, r := range d.ranges {
		tracker.Ranges = append(tracker.Ranges, continuation.Range{Index: k, Low: r.Low, High: r.High})
		for _, value := range r.Marks {
			tracker.Marks = append(tracker.Marks, continuation.Mark{Index: k, Value: value})
		}
	}
	if !d.start.Singular {
		tracker.Marks = append(tracker.Marks, d.turnsOf(home)...)
	}
	from, left, closed := d.start, false, false
	if d.restart.at.U != nil {
		from, left = d.restart.at, !d.start.Singular
		tracker.Steps.Initial, tracker.Taken = min(d.restart.length/2, cmp.Or(d.spec.Steps.Max, defaultMaxStep)), d.steps
	}
	coefficients := newCoefficients(d.spec.Pattern.System).coarse()
	for step := range tracker.Follow(ctx, from) {
		vanishes, err := d.cutAtZeroDelay(step)
		var limit Ending
		if vanishes {
			limit.Reason = branch.ZeroDelay
		}
		if err == nil && step.Length > 0 {
			var sooner Ending
			if sooner, err = d.cutAtLimit(step); sooner.Reason != "" {
				limit = sooner
			}
		}
		if err == nil {
			err = d.spec.checkStep(coefficients, d.points[len(d.points)-1], d.ahead(step), step.Length)
		}
		if err != nil {
			step.Reject(err)
			continue
		}
		if limit.Reason != "" && step.Length == 0 {
			d.finish(limit, nil)
			return
		}
		report, ok := d.scan(step)
		if ctx.Err() != nil {
			d.finish(Ending{Reason: continuation.Interrupted}, nil)
			return
		}
		if !ok {
			continue
		}
		if closed { // the loop began on a bifurcation, which only this further step shows
			if len(report.Crossings) > 0 && report.Crossings[0].S == 0 {
				d.addCrossing(report.Crossings[0], d.detector.Unstable())
			}
			d.finish(Ending{Reason: branch.Closed}, nil)
			return
		}
		radius := d.points[len(d.points)-1].Essential
		end := d.addStep(step, report)
		if end.Reason == "" {
			end = limit
		}
		if end.Reason == "" {
			// Where the start is on a mark too, the step may end on either.
			onMark := slices.ContainsFunc(tracker.Marks, func(m continuation.Mark) bool { return step.To.U[m.Index] == m.Value })
			closed = left && onMark && d.family.Same(d.start, step.To)
			left = left || !d.start.Singular && !d.family.Same(d.start, step.To)
			if !closed {
				d.addMark(step.To)
				end = d.endAfter(step)
			} else if d.detector.Unstable() == d.points[0].Unstable {
				end.Reason = branch.Closed
			}
		}
		if end.Reason != "" {
			d.finish(end, nil)
			return
		}
		d.noteApproach(step)
		d.noteCentre()
		if from = step.To; len(d.points)%(1+len(d.points)/everyStep) == 0 && d.unbounded(sureDecades) || d.spent() || d.besideZeroBound(leastShare) {
			return
		}
		if d.gropes() {
			if turned, _ := d.turnCorner(ctx, from); turned {
				d.follow(ctx)
				return
			}
		}
		d.spec.examine(d.points[len(d.points)-1], &d.examined)
		d.spec.followGrowth(d.points)
		d.spec.followCrawl(step)
		if !closed {
			d.noteRestart(step)
		}
		if d.spec.Checkpoint != nil {
			d.spec.Checkpoint(d.soFar)
		}
		allowed := min(report.Limit, d.family.MaxStep(step.From, step.To, step.Length), d.towardsEssential(step, radius))
		if step.Limit(allowed); !closed && d.stalls(step, allowed) {
			return
		}
		for k, r := range d.ranges {
			if x := step.To.U[k]; d.spec.Steps.Max == 0 {
				step.Limit(min(r.Reach(x, d.spec.flat(k)), d.spec.peakReach(k, x)) / d.resolution() / math.Abs(step.To.Tangent[k]))
			}
		}
	}
	reason, cause := tracker.End()
	if reason == continuation.NoConvergence && d.endsConstrained(from) {
		return
	}
	if reason == continuation.NoConvergence {
		turned, obstacle := d.turnCorner(ctx, from)
		if turned {
			d.follow(ctx)
			return
		}
		if cause = cmp.Or(obstacle, cause); !d.unbounded(likelyDecades) && !d.creeps(0, "") && !d.besideZeroBound(d.roundingBeside()) {
			d.finish(Ending{Reason: reason}, cause)
		}
		return
	}
	if reason == continuation.Bound || reason == continuation.Interrupted || !d.unbounded(likelyDecades) {
		d.finish(Ending{Reason: reason}, cause)
	}
}

// ahead returns the parameters at the end of a step, and the state if it is at rest.
func (d *direction) ahead(step *continuation.Step) branch.Point {
	p := d.points[len(d.points)-1]
	if p.State != nil {
		p.State = step.To.U[len(step.To.U)-len(p.State):]
	}
	p.Parameters = d.spec.At(p.Parameters, step.To.U)
	return p
}

// resolution returns the least number of steps across a range.
func (d *direction) resolution() float64 {
	if _, ok := d.family.(Sketcher); ok && !d.spec.Bare && d.spec.Second == nil {
		return stepsAcrossAmplitudes
	}
	return stepsAcross
}

// scan returns the events of a step, or false if the tracker is to take it again.
func (d *direction) scan(step *continuation.Step) (report bifurcation.Report, ok bool) {
	nonlinear := d.lacksLinearisation(step)
	report, err := d.family.Scan(step.From, step.To, func() (bifurcation.Report, error) {
		if nonlinear {
			return d.detector.Skip(), nil
		}
		return d.detector.Scan(step)
	})
	if errors.Is(err, ErrRemesh) {
		step.Repeat()
		return report, false
	}
	var degeneracies []bifurcation.Crossing
	if c, ok := d.family.(Curve); ok && err == nil && !nonlinear {
		degeneracies, err = c.Degeneracies(step)
	}
	// At a gap, shorter steps will round the corner.
	if _, blocked := errors.AsType[*Obstacle](err); blocked || errors.Is(err, continuation.ErrGap) && step.Length > samePlace {
		step.Reject(err)
		return report, false
	}
	if err != nil {
		if d.retries++; errors.Is(err, bifurcation.ErrDoubtful) {
			d.retries += maxRetries / 2 // it is costly to find, and seldom goes away
		}
		if d.retries <= maxRetries {
			step.Reject(err)
			return report, false
		}
		report = d.detector.Skip()
	}
	d.retries, report.Crossings = 0, append(report.Crossings, degeneracies...)
	slices.SortStableFunc(report.Crossings, func(a, b bifurcation.Crossing) int { return cmp.Compare(a.S, b.S) })
	return report, true
}

// returnMark returns a mark that the branch crosses squarely at its start. A step
// ends there if the branch comes back, so a loop is seen to close.
func (d *direction) returnMark() continuation.Mark {
	speed := func(i int) float64 { return math.Abs(d.start.Tangent[i]) * math.Sqrt(d.start.Problem.Weights()[i]) }
	best := 0
	for i := range d.family.Leading() {
		if speed(i) > fasterUnknown*speed(best) {
			best = i
		}
	}
	return continuation.Mark{Index: best, Value: d.start.U[best]}
}

// turnsOf returns a mark, and if it is on an angle of an equilibrium, the same some whole turns away.
func (d *direction) turnsOf(m continuation.Mark) []continuation.Mark {
	marks, angles, state := []continuation.Mark{m}, models.StructureOf(d.spec.Pattern.System).Angles, d.points[0].State
	if v := m.Index - (len(d.start.U) - len(state)); angles != nil && state != nil && v >= 0 && angles[v] != 0 {
		for _, turns := range []float64{-2, -1, 1, 2} {
			marks = append(marks, continuation.Mark{Index: m.Index, Value: m.Value + turns*angles[v]})
		}
	}
	return marks
}

// endAfter returns how the direction ends after step, if it does, and records the rest of the way.
// It does not end beyond a bound or a mark: further steps get there first.
func (d *direction) endAfter(step *continuation.Step) Ending {
	ender, ok := d.family.(Ender)
	if !ok {
		return Ending{}
	}
	end := ender.EndsAfter(step, d.points)
	var last []float64
	switch {
	case end.Step != nil:
		last = end.Step.To.U
	case end.Last != nil:
		last = d.spec.Unknowns(end.Last.Parameters)
	case end.Limit != nil:
		last = d.spec.Unknowns(end.Limit)
	default:
		return end
	}
	for k, r := range d.ranges {
		if !r.Holds(last[k]) || slices.ContainsFunc(r.Marks, func(mark float64) bool { return (mark-step.To.U[k])*(mark-last[k]) < 0 }) {
			return Ending{}
		}
	}
	if end.Last != nil {
		d.addExtrapolated(*end.Last)
	}
	if end.Step == nil {
		return end
	}
	report, err := d.detector.Scan(end.Step)
	if err != nil {
		return Ending{}
	}
	d.addStep(end.Step, report)
	return end
}
