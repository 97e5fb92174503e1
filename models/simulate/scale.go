package simulate

import (
	"math"

	"github.com/contin-dde/contin/internal/linalg"
)

// underflow is the size below which a decaying variable is taken as zero.
// It keeps the variable, and its errors, clear of the slow subnormal numbers.
const underflow = 1e-280

// scales says what error a step may make in each variable.
//
// The error is relative to the variable's present size, however small, since a population may come back from 1e-30;
// and to its recent motion, since an oscillation may be small beside its mean. Rounding in the equations, or
// a jump from zero, can put that out of reach. For some steps the largest sizes so far then set a floor.
type scales struct {
	peak    []float64 // the largest size of each variable so far
	largest float64   // of the peaks
	lo, hi  []float64 // its range over the last hundred steps or so
	forced  []float64 // the most that the drives change its derivative

	floored        float64 // the last error that was measured, with the floor
	longestStep    float64 // the longest step of late
	setbacks       int     // recent attempts that only the floor would have let through with ease
	floorSteps     int     // for how many more steps the floor holds
	lastFloorSteps int     // and for how many it last did
	sinceFloor     int     // the steps since
}

const (
	// floorOfPeak is the least size under the floor, as a fraction of the peak. At the default
	// tolerance it asks for an error of some hundreds of the peak's roundings.
	floorOfPeak = 1e-5

	// slackOfPeak and maxSlack loosen the floor by up to two digits for a variable that is well below
	// its peak, as it is when it passes through zero.
	slackOfPeak, maxSlack = 0.01, 100

	// crossRounding is the rounding that the largest variable, or a drive, may pass on to any other.
	crossRounding = 1e-14

	// motionFactor makes a small oscillation the measure once it is below 3% of the variable. Larger
	// ones are accurate enough without.
	motionFactor = 30

	// ownRounding and tightTolerance give the least relative error that is asked for, whatever the
	// motion. It falls with a tolerance that is tighter still, and stays a thousandth of it.
	ownRounding, tightTolerance = 1e-13, 1e-10

	// leastError keeps the allowed error positive, without mattering to a variable above underflow.
	leastError = 1e-10 * underflow
)

// measure returns the largest element of the error d of a step of length h, in units of the tolerance.
func (in *Integrator) measure(d []float64, h float64) (excess float64) {
	in.floored = 0
	for v, y := range in.y {
		if d[v] == 0 || in.peak[v] == 0 && h <= in.first { // it has no scale yet
			continue
		}
		x, err := in.x[v], math.Abs(d[v])
		size := max(math.Abs(x), math.Abs(y))
		allowed := in.tolerance*max(size, floorOfPeak*in.peak[v], min(slackOfPeak*in.peak[v], maxSlack*math.Abs(x))) + crossRounding*(in.largest+h*in.forced[v])
		if err > in.floored*allowed || math.IsNaN(err) {
			in.floored = err / allowed
		}
		if motion := motionFactor * (in.hi[v] - in.lo[v] + math.Abs(y-x)); motion < size {
			size = motion
		}
		if allowed = in.tolerance*size + ownRounding*min(1, 1/tightTolerance*in.tolerance)*math.Abs(y) + leastError; err > excess*allowed {
			excess = err / allowed
		}
	}
	if in.floorSteps > 0 || !linalg.Finite(in.floored) {
		return in.floored
	}
	return excess
}

const (
	// floorGain is how much smaller an error must be under the floor for that to be worth having: a
	// digit, or a step 60% longer.
	floorGain = 10

	// shortStep and tinyStep divide the longest recent step. Above the first all is well, and below
	// the second even a step that passes counts against.
	shortStep, tinyStep = 100, 1000

	// bindingExcess is the error from which the tolerance is what keeps a step
	// short: it can grow by a quarter at most.
	bindingExcess = 0.2

	// maxSetbacks is passed by nine rejections, which may shorten a step a millionfold. A fast phase
	// that is smooth needs fewer.
	maxSetbacks = 16
)

// noteAttempt follows an attempt with the given error, and turns to the floor if the tolerance is out of reach.
func (in *Integrator) noteAttempt(excess float64) {
	switch {
	case in.floorSteps > 0:
	case excess > 1 && in.floored < excess/floorGain:
		in.setbacks += 2
	case in.h > in.longestStep/shortStep:
		in.setbacks = max(in.setbacks-2, 0)
	case excess > bindingExcess && in.floored < excess/floorGain && in.h < in.longestStep/tinyStep:
		in.setbacks++
	}
	if in.setbacks > maxSetbacks {
		in.useFloor()
	}
}

// useFloor lets the floor hold for a while, which is longer if it did lately.
func (in *Integrator) useFloor() {
	const (
		// fewest and most bound the steps under the floor: enough to pass a jump, and so many that the
		// rejections between two spells cost only 1%.
		fewest, most = 3, 1000

		// lately is in steps: as long as the range of a variable is remembered.
		lately = 100
	)

	if in.sinceFloor > lately {
		in.lastFloorSteps = 0
	}
	in.lastFloorSteps = min(2*in.lastFloorSteps+fewest, most)
	in.floorSteps, in.setbacks, in.sinceFloor = in.lastFloorSteps, 0, 0
}

// noteScales follows a step to the state x.
func (in *Integrator) noteScales() {
	// rangeDecay and stepDecay remember a range for some 100 steps, about a cycle; and the longest
	// step for 1000, which outlasts a fast phase.
	const rangeDecay, stepDecay = 0.99, 0.999

	for v, x := range in.x {
		in.lo[v], in.hi[v] = x-rangeDecay*max(x-in.lo[v], 0), x+rangeDecay*max(in.hi[v]-x, 0)
		if x = math.Abs(x); x > in.peak[v] {
			in.peak[v], in.largest = x, max(in.largest, x)
		}
	}
	in.longestStep = max(stepDecay*in.longestStep, min(in.h, in.maxStep))
	if in.sinceFloor++; in.floorSteps > 0 {
		in.floorSteps, in.sinceFloor = in.floorSteps-1, 0
	}
}
