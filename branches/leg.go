package branches

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/continuation"
)

// leg is the part of a branch that lies in one direction from its start.
type leg struct {
	spec   Spec
	family family
	start  continuation.Point
	isEnd  bool    // the start is an end of the branch
	reach  []Range // those of the spec, cut to where no delay is negative

	detector *bifurcation.Detector
	marked   continuation.Point // the last mark, while the leg has not left it
	retries  int                // of the present step
	steps    int                // taken so far
	foothold foothold
	soFar    func() *Branch
	record
}

var errAcausal = errors.New("a delay is negative")

// maxRetries is how often a step is shortened for the sake of its spectra,
// before it is taken as it is and not trusted.
const maxRetries = 6

// follow extends the leg from its start until it ends.
func (l *leg) follow(ctx context.Context) {
	tracker, gate := continuation.Tracker{Steps: l.spec.Steps}, l.gate()
	for k, r := range l.reach {
		tracker.Ranges = append(tracker.Ranges, continuation.Range{Index: k, Low: r.Low, High: r.High})
		for _, value := range r.Marks {
			tracker.Marks = append(tracker.Marks, continuation.Mark{Index: k, Value: value})
		}
	}
	if !l.start.Singular {
		tracker.Marks = append(tracker.Marks, gate)
	}
	from, left, closed := l.start, false, false
	if l.foothold.U != nil {
		from, left = l.foothold.Point, !l.start.Singular
		tracker.Steps.Initial, tracker.Taken = min(l.foothold.length/2, cmp.Or(l.spec.Steps.Max, 0.1)), l.steps
	}
	for step := range tracker.Follow(ctx, from) {
		vanishes, err := l.cutAtZeroDelay(step)
		if err != nil {
			step.Reject(err)
			continue
		}
		if vanishes && step.Length == 0 {
			l.finish(ending{reason: ZeroDelay}, nil)
			return
		}
		report, ok := l.scan(step)
		if ctx.Err() != nil {
			l.finish(ending{reason: continuation.Interrupted}, nil)
			return
		}
		if !ok {
			continue
		}
		if closed { // the loop began on a bifurcation, which only this further step shows
			if len(report.Crossings) > 0 && report.Crossings[0].S == 0 {
				l.cross(report.Crossings[0], l.detector.Unstable())
			}
			l.finish(ending{reason: Closed}, nil)
			return
		}
		end := l.pass(step, report)
		if end.reason == "" && vanishes {
			end.reason = ZeroDelay
		}
		if end.reason == "" {
			closed = left && step.To.U[gate.Index] == gate.Value && l.family.same(l.start, step.To)
			left = left || !l.start.Singular && !l.family.same(l.start, step.To)
			if !closed {
				l.mark(step.To)
				end = l.closeOff(step)
			} else if l.detector.Unstable() == l.points[0].Unstable {
				end.reason = Closed
			}
		}
		if end.reason != "" {
			l.finish(end, nil)
			return
		}
		if !closed {
			l.secure(step)
		}
		if l.spec.Checkpoint != nil {
			l.spec.Checkpoint(l.soFar)
		}
		step.Limit(min(report.Limit, l.family.pace(step.From, step.To, step.Length)))
		for k, r := range l.reach {
			if l.spec.Steps.Max == 0 {
				step.Limit((r.High - r.Low) / l.resolution() / math.Abs(step.To.Tangent[k]))
			}
		}
	}
	reason, cause := tracker.End()
	l.finish(ending{reason: reason}, cause)
}

// resolution returns the least number of steps across a range. It is enough for a smooth
// picture, for which the amplitude of an orbit needs more than a line of equilibria.
func (l *leg) resolution() float64 {
	if _, periodic := l.family.(*orbits); periodic && !l.spec.bare {
		return 50
	}
	return 30
}

// scan returns the events of a step, or false if the tracker is to take it again.
func (l *leg) scan(step *continuation.Step) (report bifurcation.Report, ok bool) {
	report, err := l.family.scan(step.From, step.To, func() (bifurcation.Report, error) { return l.detector.Scan(step) })
	if errors.Is(err, errRemesh) {
		step.Repeat()
		return report, false
	}
	var extras []bifurcation.Crossing
	if err == nil {
		extras, err = l.family.extras(step)
	}
	// At a gap, shorter steps will round the corner.
	if errors.Is(err, continuation.ErrGap) && step.Length > apart || errors.Is(err, errUnfolds) {
		step.Reject(err)
		return report, false
	}
	if err != nil {
		if l.retries++; errors.Is(err, bifurcation.ErrDoubtful) {
			l.retries += maxRetries / 2 // it is costly to find, and seldom goes away
		}
		if l.retries <= maxRetries {
			step.Reject(err)
			return report, false
		}
		report = l.detector.Skip()
	}
	l.retries, report.Crossings = 0, append(report.Crossings, extras...)
	slices.SortStableFunc(report.Crossings, func(a, b bifurcation.Crossing) int { return cmp.Compare(a.S, b.S) })
	return report, true
}

// gate returns a mark that the branch crosses squarely at its start. A step
// ends there if the branch comes back, so a loop is seen to close.
func (l *leg) gate() continuation.Mark {
	speed := func(i int) float64 { return math.Abs(l.start.Tangent[i]) * math.Sqrt(l.start.Problem.Weights()[i]) }
	best := 0
	for i := range l.family.landmarks() {
		if speed(i) > 3*speed(best) {
			best = i
		}
	}
	return continuation.Mark{Index: best, Value: l.start.U[best]}
}

// closeOff returns how the leg ends after step, if it does, and records the rest of the way.
// It does not end beyond a bound or a mark: further steps get there first.
func (l *leg) closeOff(step *continuation.Step) ending {
	end := l.family.endsAfter(step, l.points)
	var last []float64
	switch {
	case end.step != nil:
		last = end.step.To.U
	case end.point != nil:
		last = l.spec.unknowns(end.point.Parameters)
	default:
		return end
	}
	for k, r := range l.reach {
		if !r.holds(last[k]) || slices.ContainsFunc(r.Marks, func(mark float64) bool { return (mark-step.To.U[k])*(mark-last[k]) < 0 }) {
			return ending{}
		}
	}
	if end.point != nil {
		l.extend(*end.point)
		return end
	}
	report, err := l.detector.Scan(end.step)
	if err != nil {
		return ending{}
	}
	l.pass(end.step, report)
	return end
}
