package branches

import (
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/scalar"
	"github.com/contin-dde/contin/models"
)

// No solution has a negative delay. A constant one that depends on one parameter cuts its
// range beforehand; any other is watched from step to step.

// causal returns the part of the range around the given parameters in which no constant delay is negative.
func (r Range) causal(sys models.System, parameters []float64) Range {
	const probes = 500
	start, probe := parameters[r.Parameter], slices.Clone(parameters)
	constant, state := models.Levels(sys)[0], make([]float64, sys.Field().Outputs())
	holds := func(x float64) bool {
		probe[r.Parameter] = x
		tau := models.Delays(sys, probe, state...)
		return !slices.ContainsFunc(constant, func(d int) bool { return !(tau[d] >= 0) })
	}
	edge := func(bound float64) float64 {
		in := start
		for k := probes - 1; k >= 0; k-- {
			out := bound + (start-bound)*float64(k)/probes
			if holds(out) {
				in = out
				continue
			}
			for mid := (in + out) / 2; mid != in && mid != out; mid = (in + out) / 2 {
				if holds(mid) {
					in = mid
				} else {
					out = mid
				}
			}
			break
		}
		return in
	}
	r.Low, r.High = edge(r.Low), edge(r.High)
	return r
}

// leastDelay returns the delay that is shortest anywhere on the solution pt, and its length.
// On an orbit, one that cannot be negative, such as |x|, has touched zero if that is at most floor.
func (l *leg) leastDelay(pt continuation.Point) (delay int, length, floor float64) {
	sys := l.spec.Pattern.System
	if c, ok := l.family.(*curves); ok {
		pt = c.on(pt)
	}
	var tau []float64
	switch p := pt.Problem.(type) {
	case *collocation.Periodic:
		o := p.Orbit(pt.U)
		if models.StateDependent(sys) {
			delay, least, most := o.LeastDelay(sys)
			return delay, least, 1e-12 * most
		}
		tau = models.Delays(sys, o.Parameters)
	case *steady:
		tau = models.Delays(sys, l.spec.at(p.parameters, pt.U), pt.U[p.free:]...)
	}
	length = math.Inf(1)
	for d, x := range tau {
		if !(x >= length) {
			delay, length = d, x
		}
	}
	return delay, length, 0
}

// checkCausal says so if a delay is negative at the start, by more than the error of an end on which it vanishes.
func (l *leg) checkCausal() error {
	if d, length, _ := l.leastDelay(l.start); !(length >= -1e-9) {
		return fmt.Errorf("the delay of %s is negative at the start, where it reaches %.6g", models.DelayName(l.spec.Pattern.System, d), length)
	}
	return nil
}

// cutAtZeroDelay shortens step to end where a delay reaches zero, and reports whether one does.
// If that is at once, nothing is left of the step.
func (l *leg) cutAtZeroDelay(step *continuation.Step) (cut bool, err error) {
	_, after, floor := l.leastDelay(step.To)
	if after >= floor {
		return false, nil
	}
	_, before, floorBefore := l.leastDelay(step.From)
	switch {
	case !(after >= 0):
		floor = 0
	case before <= max(floor, floorBefore): // it has touched zero from the start
		return false, nil
	}
	before, after = before-floor, after-floor
	last := 0.0 // the furthest place at which no delay is negative
	switch {
	case math.IsNaN(after):
		return false, errAcausal
	case before > 0:
		// It aims a hair above zero, so as to end on that side.
		hair := 1e-12 * (before - after)
		_, err = scalar.Root(func(s float64) (float64, error) {
			pt, err := step.At(s)
			if err != nil {
				return 0, err
			}
			_, length, _ := l.leastDelay(pt)
			if length -= floor; length >= 0 {
				last = max(last, s)
			}
			return length - hair, nil
		}, 0, before-hair, step.Length, after-hair, 1e-14*step.Length, hair)
		if floor > 0 && step.Length-last <= continuation.Tolerance { // the step may end on a bound, and stays there
			return true, err
		}
	case step.Length > apart: // the delay may yet rise before it falls
		return false, errAcausal
	}
	if err == nil {
		err = step.Truncate(last)
	}
	return true, err
}
