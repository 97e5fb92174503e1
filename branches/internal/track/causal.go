package track

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/scalar"
	"github.com/contin-dde/contin/models"
)

// No solution has a negative delay. A constant one that depends on one parameter cuts its
// range beforehand; any other is watched from step to step.

const (
	// delayProbes is the number of places between the start and a bound at which the delays are
	// tried. It is far more than the steps that cross a range, so none steps over a negative stretch.
	delayProbes = 500

	// endDelay bounds how negative a delay is on an end where it vanishes, from which a branch may start.
	endDelay = 1e-9

	// aboveZero is the share of a delay's change in a step by which the end stays on its positive side.
	aboveZero = 1e-12

	// zeroDelayPlace is the share of a step to which that end is located: a few roundings.
	zeroDelayPlace = 1e-14
)

var errAcausal = errors.New("a delay is negative")

// causal returns the part of the range around the given parameters in which no constant delay is negative.
func causal(r branch.Range, sys models.System, parameters []float64) branch.Range {
	start, probe := parameters[r.Parameter], slices.Clone(parameters)
	constant, state := models.Levels(sys)[0], make([]float64, sys.Field().Outputs())
	holds := func(x float64) bool {
		probe[r.Parameter] = x
		tau := models.Delays(sys, probe, state...)
		return !slices.ContainsFunc(constant, func(d int) bool { return !(tau[d] >= 0) })
	}
	edge := func(bound float64) float64 {
		in := start
		for k := delayProbes - 1; k >= 0; k-- {
			out := bound + (start-bound)*float64(k)/delayProbes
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

// Shortest returns which of some delays is the shortest, and its length; infinite if there are none.
func Shortest(tau []float64) (delay int, length float64) {
	length = math.Inf(1)
	for k, x := range tau {
		if !(x >= length) {
			delay, length = k, x
		}
	}
	return delay, length
}

// checkCausal says so if a delay is negative at the start, by more than the error of an end on which it vanishes.
func (d *direction) checkCausal() error {
	if delay, length, _ := d.family.LeastDelay(d.start); !(length >= -endDelay) {
		return fmt.Errorf("the delay of %s is negative at the start, where it reaches %.6g", models.DelayName(d.spec.Pattern.System, delay), length)
	}
	return nil
}

// cutAtZeroDelay shortens step to end where a delay reaches zero, and reports whether one does.
// If that is at once, nothing is left of the step.
func (d *direction) cutAtZeroDelay(step *continuation.Step) (cut bool, err error) {
	_, after, floor := d.family.LeastDelay(step.To)
	if after >= floor {
		return false, nil
	}
	_, before, floorBefore := d.family.LeastDelay(step.From)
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
		margin := aboveZero * (before - after)
		_, err = scalar.Root(func(s float64) (float64, error) {
			pt, err := step.At(s)
			if err != nil {
				return 0, err
			}
			_, length, _ := d.family.LeastDelay(pt)
			if length -= floor; length >= 0 {
				last = max(last, s)
			}
			return length - margin, nil
		}, 0, before-margin, step.Length, after-margin, zeroDelayPlace*step.Length, margin)
		if floor > 0 && step.Length-last <= continuation.Tolerance { // the step may end on a bound, and stays there
			return true, err
		}
	case step.Length > samePlace: // the delay may yet rise before it falls
		return false, errAcausal
	}
	if err == nil {
		err = step.Truncate(last)
	}
	return true, err
}
