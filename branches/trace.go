package branches

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models"
)

// family is what differs between branches of equilibria and of orbits.
// The first unknown of its points is the varied parameter.
type family interface {
	bifurcation.Source

	// describe returns what a Point says of pt, but for its stability.
	describe(pt continuation.Point) Point

	// profile returns the orbit of pt, or nil for an equilibrium.
	profile(pt continuation.Point) *collocation.Profile

	// scan runs the detector over a step. An error rejects the step,
	// but errRemesh only asks for it again.
	scan(d *bifurcation.Detector, step *continuation.Step) (bifurcation.Report, error)

	// pace returns the longest next step that suits the family.
	pace(step *continuation.Step) float64

	// landmarks returns how many leading unknowns keep their meaning along the branch.
	landmarks() int

	// same reports whether two points are the same solution.
	same(a, b continuation.Point) bool

	// endsAt returns the reason for which the branch stops at a crossing, if it does.
	endsAt(c bifurcation.Crossing) continuation.Reason

	// endsAfter returns the reason for which the branch stops after a step, if it
	// does, and a last step to its end, if it has one. The points so far are given.
	endsAfter(step *continuation.Step, points []Point) (continuation.Reason, *continuation.Step)
}

// leg is the part of a branch that lies in one direction from its start.
type leg struct {
	spec   Spec
	family family
	reach  Range // spec.Vary, cut to where no delay is negative

	detector *bifurcation.Detector
	points   []Point // the first is the start
	events   []Event
	end      End
	warnings []string
	unseen   []float64 // where it turned, or changed stability, without a spectrum to tell how
}

// trace follows the branch through start: both ways, unless start is singular,
// in which case it is an end for the given reason.
func trace(ctx context.Context, spec Spec, f family, start continuation.Point, origin continuation.Reason) *Branch {
	first := f.describe(start)
	reach := spec.Vary.causal(spec.Pattern.System, first.Parameters)
	isEnd := start.Singular || start.U[0] == reach.Low || start.U[0] == reach.High
	detector := bifurcation.NewDetector(f, spec.Pattern, start, isEnd)
	first.Unstable, first.Doubtful = detector.Unstable(), detector.Doubtful()

	ahead := &leg{spec: spec, family: f, reach: reach, detector: detector, points: []Point{first}}
	behind := *ahead
	behind.points = []Point{first}
	ahead.mark(start)
	ahead.follow(ctx, start, isEnd)
	switch {
	case start.Singular:
		behind.finish(origin, nil)
	case ahead.end.Reason == Closed:
		behind.finish(Closed, nil)
	default:
		behind.follow(ctx, start.Reversed(), isEnd)
	}
	return join(&behind, ahead)
}

// join returns the branch that comes back along one leg and goes out along the other.
func join(behind, ahead *leg) *Branch {
	if len(ahead.points) == 1 { // then the other leg has the last word on the start
		ahead.points[0] = behind.points[0]
	}
	slices.Reverse(behind.points)
	slices.Reverse(behind.events)
	start := len(behind.points) - 1
	b := &Branch{
		Pattern: ahead.spec.Pattern, Vary: ahead.spec.Vary,
		Points:   append(behind.points[:start], ahead.points...),
		Events:   slices.Concat(behind.events, ahead.events),
		Ends:     [2]End{behind.end, ahead.end},
		Warnings: slices.Concat(behind.warnings, ahead.warnings),
	}
	for k := range b.Events {
		e := &b.Events[k]
		if k < len(behind.events) {
			e.Index = -e.Index
		}
		e.Index += start
		e.Point = b.Points[e.Index]
	}
	return b
}

// failed returns a branch that could not start.
func failed(ctx context.Context, spec Spec, parameters []float64, cause error) *Branch {
	end := End{Reason: continuation.NoConvergence, Parameters: parameters, Message: cause.Error()}
	if ctx.Err() != nil {
		end.Reason, end.Message = continuation.Interrupted, "interrupted before its first point"
	}
	return &Branch{Pattern: spec.Pattern, Vary: spec.Vary, Ends: [2]End{end, end}}
}

// maxRetries is how often a step is shortened for the sake of its spectra,
// before it is taken as it is and not trusted.
const maxRetries = 6

// follow extends the leg from start until it ends.
func (l *leg) follow(ctx context.Context, start continuation.Point, isEnd bool) {
	tracker := continuation.Tracker{Steps: l.spec.Steps, Ranges: []continuation.Range{{Low: l.reach.Low, High: l.reach.High}}}
	for _, value := range l.spec.Vary.Marks {
		tracker.Marks = append(tracker.Marks, continuation.Mark{Value: value})
	}
	gate := l.gate(start)
	if !start.Singular {
		tracker.Marks = append(tracker.Marks, gate)
	}
	retries, closed := 0, false
	for step := range tracker.Follow(ctx, start) {
		report, err := l.family.scan(l.detector, step)
		if errors.Is(err, errRemesh) {
			step.Repeat()
			continue
		}
		if err != nil {
			if retries++; errors.Is(err, bifurcation.ErrDoubtful) {
				retries += maxRetries / 2 // it is costly to find, and seldom goes away
			}
			if retries <= maxRetries {
				step.Reject(err)
				continue
			}
			report = l.detector.Skip()
		}
		retries = 0
		if isEnd && len(l.points) == 1 && !report.Next.Doubtful() && !l.detector.Doubtful() {
			l.points[0].Unstable = unstableBefore(report) // a value on the boundary counts as it goes on
		}
		if closed {
			l.close(report)
			return
		}
		if reason := l.record(step, report); reason != "" {
			l.finish(reason, nil)
			return
		}
		closed = !start.Singular && step.To.U[gate.Index] == gate.Value && l.family.same(start, step.To)
		if !closed {
			l.mark(step.To)
		} else if l.detector.Unstable() == l.points[0].Unstable {
			l.finish(Closed, nil)
			return
		}
		if reason := l.closeOff(step); reason != "" {
			l.finish(reason, nil)
			return
		}
		step.Limit(min(report.Limit, l.family.pace(step)))
		if l.spec.Steps.Max == 0 { // enough points for a smooth picture
			step.Limit((l.reach.High - l.reach.Low) / 30 / math.Abs(step.To.Tangent[0]))
		}
	}
	l.finish(tracker.End())
}

// close ends a loop that began on a bifurcation. The step after the loop has shown it to be one.
func (l *leg) close(report bifurcation.Report) {
	if len(report.Crossings) > 0 && report.Crossings[0].S == 0 {
		l.cross(report.Crossings[0], l.detector.Unstable())
	}
	l.finish(Closed, nil)
}

// gate returns a mark that the branch crosses squarely at its start. A step
// ends there if the branch comes back, so a loop is seen to close.
func (l *leg) gate(start continuation.Point) continuation.Mark {
	speed := func(i int) float64 { return math.Abs(start.Tangent[i]) * math.Sqrt(start.Problem.Weights()[i]) }
	best := 0
	for i := range l.family.landmarks() {
		if speed(i) > 3*speed(best) {
			best = i
		}
	}
	return continuation.Mark{Index: best, Value: start.U[best]}
}

// closeOff returns the reason for which the leg ends after step, if it does, and records the rest.
func (l *leg) closeOff(step *continuation.Step) continuation.Reason {
	reason, last := l.family.endsAfter(step, l.points)
	if last == nil {
		return reason
	}
	from, to := last.From.U[0], last.To.U[0]
	if to < l.reach.Low || to > l.reach.High ||
		slices.ContainsFunc(l.spec.Vary.Marks, func(mark float64) bool { return (mark-from)*(mark-to) < 0 }) {
		return ""
	}
	report, err := l.detector.Scan(last)
	if err != nil {
		return ""
	}
	l.record(last, report)
	return reason
}

func unstableBefore(report bifurcation.Report) int {
	n := report.Next.Unstable()
	for _, c := range report.Crossings {
		n -= c.Change
	}
	return n
}

// record adds the crossings of a step and its last point. If the branch ends at
// one of the crossings, it stops there and returns the reason.
func (l *leg) record(step *continuation.Step, report bifurcation.Report) continuation.Reason {
	unstable := unstableBefore(report)
	for k, c := range report.Crossings {
		// Between two events, an ordinary point shows the stability there.
		if k > 0 && c.S-report.Crossings[k-1].S > 1e-7 {
			if pt, err := step.At((report.Crossings[k-1].S + c.S) / 2); err == nil {
				l.add(pt, unstable, false)
			}
		}
		if reason := l.cross(c, unstable); reason != "" {
			return reason
		}
		unstable += c.Change
	}
	blind := l.detector.Doubtful() || report.Next.Doubtful()
	l.detector = report.Next
	l.add(step.To, unstable, l.detector.Doubtful())
	span := l.spec.Vary.High - l.spec.Vary.Low
	if report.Unseen || blind && step.From.Tangent[0]*step.To.Tangent[0] < -1e-12*span*span {
		l.unseen = append(l.unseen, step.To.U[0])
	}
	return ""
}

// cross adds a crossing that is reached with the given count of unstable values,
// as an event; or as the last point, if the branch ends there for the reason returned.
func (l *leg) cross(c bifurcation.Crossing, unstable int) continuation.Reason {
	l.add(c.Point, min(unstable, unstable+c.Change), false)
	reason := l.family.endsAt(c)
	if c.Warning != "" {
		l.warn("the %s at %s: %s", cmp.Or(string(reason), string(c.Kind)), l.place(), c.Warning)
	}
	if reason != "" {
		return reason
	}
	e := l.event(c.Point, c.Kind, c.Mode)
	e.Error, e.Mode, e.Repeated, e.Critical = c.Error, c.Mode, c.Repeated, c.Value
	if c.Mode == 0 && (c.Kind == bifurcation.Pitchfork || c.Kind == bifurcation.Transcritical) {
		e.Tangent = c.Point.Tangent
	}
	if e.Profile != nil {
		e.Angle = c.Angle()
	} else if c.Kind == bifurcation.Hopf {
		e.Omega = math.Abs(imag(c.Value))
	}
	return ""
}

func (l *leg) add(pt continuation.Point, unstable int, doubtful bool) {
	point := l.family.describe(pt)
	point.Unstable, point.Doubtful = unstable, doubtful
	l.points = append(l.points, point)
	if l.spec.Progress != nil {
		l.spec.Progress(point)
	}
}

// mark makes the last point, which is pt, an event if it is on a mark.
func (l *leg) mark(pt continuation.Point) {
	if slices.Contains(l.spec.Vary.Marks, pt.U[0]) {
		modes := make([]int, len(l.spec.Pattern.Modes))
		for k := range modes {
			modes[k] = k
		}
		l.event(pt, Mark, modes...)
	}
}

// event makes the last point, which is pt, an event with the spectra of the given modes.
func (l *leg) event(pt continuation.Point, kind bifurcation.Kind, modes ...int) *Event {
	e := Event{Index: len(l.points) - 1, Kind: kind, Repeated: 1, Profile: l.family.profile(pt)}
	for _, mode := range modes {
		spectrum, err := l.family.Spectrum(pt, mode, true)
		if err != nil {
			l.warn("no spectrum is given at %s: %v", l.place(), err)
			continue
		}
		e.Spectra = append(e.Spectra, Spectrum{Mode: mode, Values: spectrum.Values()})
	}
	l.events = append(l.events, e)
	return &l.events[len(l.events)-1]
}

func (l *leg) warn(format string, args ...any) {
	l.warnings = append(l.warnings, fmt.Sprintf(format, args...))
}

// place names the parameter at the last point.
func (l *leg) place() string {
	k := l.spec.Vary.Parameter
	return fmt.Sprintf("%s = %.8g", l.spec.Pattern.System.Signature().Parameters[k], l.points[len(l.points)-1].Parameters[k])
}

// finish ends the leg at its last point.
func (l *leg) finish(reason continuation.Reason, cause error) {
	parameters := l.points[len(l.points)-1].Parameters
	if p := parameters[l.spec.Vary.Parameter]; reason == continuation.Bound && p > l.spec.Vary.Low && p < l.spec.Vary.High {
		reason = ZeroDelay
	}
	if len(l.unseen) > 0 {
		l.warn("bifurcations are missing where the spectrum is not trusted: the branch turns or changes stability near %s = %.7g",
			l.spec.Pattern.System.Signature().Parameters[l.spec.Vary.Parameter], l.unseen)
	}
	message := endMessages[reason]
	var outside *models.DomainError
	if errors.As(cause, &outside) {
		message = fmt.Sprintf("%v; narrow the range in vary, or check the equation", cause)
	} else if cause != nil {
		message = fmt.Sprintf("%v, even with the shortest step; %s", cause, message)
	}
	l.end = End{Reason: reason, Parameters: parameters, Message: message}
}

var endMessages = map[continuation.Reason]string{
	continuation.Bound:         "the parameter reaches a bound of its range",
	continuation.StepCount:     "the steps are used up; raise steps.count to go on",
	continuation.NoConvergence: "check that the equations are smooth here, leave mesh and steps to their defaults, or narrow the range in vary",
	continuation.Interrupted:   "the run was interrupted",
	Closed:                     "the branch returns to its start",
	Homoclinic:                 "the period grows without bound",
	ZeroDelay:                  "a delay reaches zero",
	onHopf:                     "the orbit shrinks to an equilibrium at a Hopf point",
	onDoubling:                 "the orbit meets one of half the period, at that one's period doubling",
}

const (
	onHopf     = continuation.Reason(bifurcation.Hopf)
	onDoubling = continuation.Reason(bifurcation.PeriodDoubling)
)
