package track

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// finish ends the direction at its last point.
func (d *direction) finish(end Ending, cause error) {
	parameters := d.points[len(d.points)-1].Parameters
	onBound := false
	for k, r := range d.spec.Ranges() {
		x := parameters[r.Parameter]
		onBound = onBound || min(math.Abs(x-r.Low), math.Abs(x-r.High)) <= continuation.Tolerance*d.spec.ScalesAt(parameters)[k]
	}
	if end.Reason == continuation.Bound && !onBound || errors.Is(cause, errAcausal) {
		end.Reason, cause = branch.ZeroDelay, nil
	}
	if end.Reason == branch.ZeroDelay && onBound {
		end.Reason = continuation.Bound
	}
	if end.Reason == continuation.NoConvergence && d.touchesBound() {
		end.Reason, cause = continuation.Bound, nil
	}
	d.warnOfUnseen()
	message := cmp.Or(end.Message, endMessages[end.Reason], fmt.Sprintf("the curve ends on a %s point", end.Reason))
	var (
		outside  *models.DomainError
		obstacle *Obstacle
	)
	switch {
	case errors.As(cause, &outside):
		message = fmt.Sprintf("%v; narrow the range in vary, or check the equation", cause)
	case errors.As(cause, &obstacle):
		message, end.Reason = obstacle.Cause+"; "+obstacle.Remedy, cmp.Or(obstacle.Reason, end.Reason)
	case cause != nil:
		message = fmt.Sprintf("%v, even with the shortest step; %s", cause, message)
	}
	if end.Limit != nil {
		parameters = end.Limit
	}
	d.end = branch.End{Reason: end.Reason, Parameters: parameters, Message: message, Solution: end.Solution}
}

// touching is the distance from a bound, in the scale of the parameter, at which a curve has reached it. Where the
// curve only touches the bound, as where two of them meet in a double root, Newton's method stalls that far off.
const touching = 1e-7

// touchesBound reports whether a curve has come from within its ranges to a bound.
func (d *direction) touchesBound() bool {
	last := d.points[len(d.points)-1]
	for k, r := range d.spec.Ranges() {
		tol := touching * d.spec.ScalesAt(last.Parameters)[k]
		off := func(p branch.Point) bool {
			return min(p.Parameters[r.Parameter]-r.Low, r.High-p.Parameters[r.Parameter]) > tol
		}
		if d.spec.Second != nil && !off(last) && slices.ContainsFunc(d.points, off) {
			return true
		}
	}
	return false
}

// roundingBeside returns the share of the range within which rounding may stop a branch beside a singular bound.
func (d *direction) roundingBeside() float64 {
	// narrowWindow is the width of an integral, beside its delay, at which the difference of its bounds has fewer digits than a point needs.
	const narrowWindow = 1e-5
	if models.MemoryOf(d.spec.Pattern.System).Distributed != nil {
		return narrowWindow
	}
	return centreRounding
}

// besideZeroBound ends the direction, and reports so, if it has come within a share of the range of a bound of zero
// on which the equations are singular, as when the parameter is a divisor.
func (d *direction) besideZeroBound(share float64) bool {
	p := d.points[len(d.points)-1]
	for k, r := range d.spec.Ranges() {
		if x := p.Parameters[r.Parameter]; r.Low != 0 && r.High != 0 || x == 0 || math.Abs(x) >= share*(r.High-r.Low) ||
			len(d.points) < 2 || math.Abs(x) >= math.Abs(d.points[len(d.points)-2].Parameters[r.Parameter]) || d.spec.flat(k)[0] > share*(r.High-r.Low) ||
			slices.ContainsFunc(r.Marks, func(mark float64) bool { return mark != 0 && math.Abs(mark) < math.Abs(x) }) {
			continue
		}
		c, state := newCoefficients(d.spec.Pattern.System), typicalStates(p)[0]
		here, on := c.at(p.Parameters, state), c.at(r.With(p.Parameters, 0), state)
		if linalg.Finite(floats.Sum(on)) && !differ(here, on, c.sizes(here, on)) {
			continue
		}
		d.warn("the equations are singular on the bound itself, so the last solution is at %s", d.place())
		d.end = branch.End{Reason: continuation.Bound, Parameters: r.With(p.Parameters, 0), Message: endMessages[continuation.Bound]}
		d.warnOfUnseen()
		return true
	}
	return false
}

func (d *direction) warnOfUnseen() {
	if len(d.unseen) > 0 {
		d.warn("bifurcations are missing where the spectrum is not trusted: the branch turns or changes stability near %s = %.7g",
			d.spec.Pattern.System.Signature().Parameters[d.spec.Vary.Parameter], d.unseen)
	}
}

var endMessages = map[continuation.Reason]string{
	continuation.Bound:         "a parameter reaches a bound of its range",
	continuation.StepCount:     "the steps are used up; raise steps.count to go on",
	continuation.NoConvergence: "check that the equations are smooth here, leave mesh and steps to their defaults, or narrow the range in vary",
	continuation.Interrupted:   "the run was interrupted",
	branch.Closed:              "the branch returns to its start",
	branch.Homoclinic:          "the period grows without bound",
	branch.ZeroDelay:           "a delay reaches zero",
	branch.Essential:           "the radius of the essential spectrum reaches 1; beyond, infinitely many fast oscillations grow, or with several delays may do so under the least change of their ratios",
	branch.Singular:            "a constraint turns singular, so that it no longer fixes its algebraic variable",
	branch.DiesOut:             "a variable dies out, at a transcritical point on an orbit of the others",
	branch.OnHopf:              "the orbit shrinks to an equilibrium at a Hopf point",
	branch.OnDoubling:          "the orbit meets one of half the period, at that one's period doubling",
}
