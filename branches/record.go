package branches

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models"
)

// record is what a leg has found.
type record struct {
	points   []Point // the first is the start
	events   []Event
	samples  []Event
	outline  []station
	end      End
	warnings []string

	drawn   int       // the point up to which there is an outline
	trusted bool      // some point has been
	unseen  []float64 // where it turned, or changed stability, without a spectrum to tell how
}

// apart is the distance along a step below which two crossings are at one place.
const apart = 1e-7

// pass records the crossings of a step and its last point. If the branch ends at
// one of the crossings, it stops there.
func (l *leg) pass(step *continuation.Step, report bifurcation.Report) ending {
	unstable := report.Next.Unstable()
	for _, c := range report.Crossings {
		unstable -= c.Change
	}
	// A value that has been on the boundary since the start counts as it goes on from
	// there. And points that were never trusted repeat the first that is.
	if !report.Next.Doubtful() && (!l.detector.Doubtful() || !l.trusted) {
		change := unstable - l.points[len(l.points)-1].Unstable
		for i := 0; change != 0 && i < len(l.points); i++ {
			l.points[i].Unstable += change
		}
	}
	l.trusted = l.trusted || !l.detector.Doubtful() || !report.Next.Doubtful()
	for rest := report.Crossings; len(rest) > 0; {
		// At one place, every value that crosses there is critical.
		n, least := 0, unstable
		for ; n < len(rest) && rest[n].S-rest[0].S <= apart; n++ {
			least, unstable = least+min(rest[n].Change, 0), unstable+rest[n].Change
		}
		for _, c := range rest[:n] {
			if end := l.cross(c, least); end.reason != "" {
				l.draw(step, c.S)
				return end
			}
		}
		// Between two events, an ordinary point shows the stability there.
		if n < len(rest) {
			if pt, err := step.At((rest[n-1].S + rest[n].S) / 2); err == nil {
				l.add(pt, unstable, false)
			}
		}
		rest = rest[n:]
	}
	blind := l.detector.Doubtful() || report.Next.Doubtful()
	l.detector = report.Next
	l.add(step.To, unstable, l.detector.Doubtful())
	l.draw(step, step.Length)
	l.points[len(l.points)-1].Sketch.Spectra = l.sketchSpectra(step.To)
	l.keep(step.To)
	span := l.spec.spans()[0]
	if report.Unseen || blind && l.spec.second == nil && step.From.Tangent[0]*step.To.Tangent[0] < -1e-12*span*span {
		l.unseen = append(l.unseen, step.To.U[0])
	}
	return ending{}
}

// keep notes what a chart may need of the last point, which is pt.
func (l *leg) keep(pt continuation.Point) {
	last := &l.points[len(l.points)-1]
	if l.spec.second != nil || last.Doubtful || pt.Singular {
		return
	}
	for mode := range min(len(l.spec.Pattern.Modes), maxHunted) {
		last.clearance = append(last.clearance, l.detector.Clearance(mode))
	}
	if len(l.points) >= 4+8*len(l.samples) {
		e := Event{Point: *last, Kind: Mark}
		l.family.annotate(&e, pt)
		l.samples = append(l.samples, e)
	}
}

// cross adds a crossing with the given count of unstable values, as an event;
// or as the last point, if the branch ends there.
func (l *leg) cross(c bifurcation.Crossing, unstable int) ending {
	l.add(c.Point, unstable, false)
	end := l.family.endsAt(c)
	if c.Warning != "" {
		l.warn("the %s at %s: %s", cmp.Or(string(end.reason), string(c.Kind)), l.place(), c.Warning)
	}
	if end.reason == "" {
		e := Event{Kind: c.Kind, Error: c.Error, Mode: c.Mode, Repeated: c.Repeated, Critical: c.Value}
		if l.spec.second == nil && c.Mode == 0 && (c.Kind == bifurcation.Pitchfork || c.Kind == bifurcation.Transcritical) {
			e.Tangent = c.Point.Tangent
		}
		l.event(e, c.Point, c.Mode)
	}
	return end
}

func (l *leg) add(pt continuation.Point, unstable int, doubtful bool) {
	point := l.family.describe(pt)
	point.Unstable, point.Doubtful, point.Sketch = unstable, doubtful, l.sketchOf(pt)
	l.points = append(l.points, point)
	if l.spec.Progress != nil {
		l.spec.Progress(point)
	}
}

// extend adds an extrapolated point to a curve.
func (l *leg) extend(p Point) {
	l.points = append(l.points, p)
	last := l.outline[len(l.outline)-1]
	last.at = [2]float64(l.spec.unknowns(p.Parameters))
	l.outline = append(l.outline, last)
}

// mark makes the last point, which is pt, an event if it is on a mark.
func (l *leg) mark(pt continuation.Point) {
	marked := false
	for k, r := range l.reach {
		marked = marked || slices.Contains(r.Marks, pt.U[k])
	}
	// A step that is a sliver, or that only touches the mark, can end on it again.
	if l.marked.U != nil && l.family.same(l.marked, pt) || len(l.points) > 1 && l.family.same(l.start, pt) && pt.U[0] == l.start.U[0] {
		return
	}
	if l.marked = (continuation.Point{}); marked {
		l.marked = pt
		modes := make([]int, len(l.spec.Pattern.Modes))
		for k := range modes {
			modes[k] = k
		}
		l.event(Event{Kind: Mark, Repeated: 1}, pt, modes...)
	}
}

// event makes the last point, which is pt, the event e, with the spectra of the given modes.
func (l *leg) event(e Event, pt continuation.Point, modes ...int) {
	e.Index = len(l.points) - 1
	e.Point = l.points[e.Index]
	l.family.annotate(&e, pt)
	if l.spec.bare {
		modes = nil
	}
	for _, mode := range modes {
		spectrum, err := l.family.Spectrum(pt, mode, true)
		if err != nil {
			l.warn("no spectrum is given at %s: %v", l.place(), err)
			continue
		}
		e.Spectra = append(e.Spectra, Spectrum{Mode: mode, Values: spectrum.Values()})
	}
	l.events = append(l.events, e)
}

func (l *leg) warn(format string, args ...any) {
	l.warnings = append(l.warnings, fmt.Sprintf(format, args...))
}

// place names the last point.
func (l *leg) place() string { return l.spec.place(l.points[len(l.points)-1].Parameters) }

// finish ends the leg at its last point.
func (l *leg) finish(end ending, cause error) {
	parameters := l.points[len(l.points)-1].Parameters
	onBound := slices.ContainsFunc(l.spec.ranges(), func(r Range) bool {
		return min(math.Abs(parameters[r.Parameter]-r.Low), math.Abs(parameters[r.Parameter]-r.High)) <= continuation.Tolerance*(r.High-r.Low)
	})
	if end.reason == continuation.Bound && !onBound || errors.Is(cause, errAcausal) {
		end.reason, cause = ZeroDelay, nil
	}
	if end.reason == ZeroDelay && onBound {
		end.reason = continuation.Bound
	}
	if len(l.unseen) > 0 {
		l.warn("bifurcations are missing where the spectrum is not trusted: the branch turns or changes stability near %s = %.7g",
			l.spec.Pattern.System.Signature().Parameters[l.spec.Vary.Parameter], l.unseen)
	}
	message := cmp.Or(endMessages[end.reason], fmt.Sprintf("the curve ends on a %s point", end.reason))
	var outside *models.DomainError
	switch {
	case errors.As(cause, &outside):
		message = fmt.Sprintf("%v; narrow the range in vary, or check the equation", cause)
	case errors.Is(cause, errUnfolds):
		message = fmt.Sprintf("%v; choose parameters that keep it", cause)
	case cause != nil:
		message = fmt.Sprintf("%v, even with the shortest step; %s", cause, message)
	}
	l.end = End{Reason: end.reason, Parameters: parameters, Message: message, Solution: end.solution}
}

var endMessages = map[continuation.Reason]string{
	continuation.Bound:         "a parameter reaches a bound of its range",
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
