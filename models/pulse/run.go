package pulse

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

const (
	// resolution is the fraction of the time, or of 1 before that, within which events are
	// simultaneous. Without it, rounding would split a volley that is one in exact arithmetic.
	// It is some hundreds of roundings, as the times are sums over many events.
	resolution = 1e-13

	// minDelay is the least delay, in the same measure, that keeps three digits.
	minDelay = 1000 * resolution

	// These bound the time of a run, its memory, and the size of its result.
	maxEvents   = 1e10 // spikes fired and pulses received
	maxInFlight = 5_000_000
	maxStimuli  = 10_000
	maxSamples  = 1_000_000 // of all traced nodes
	maxSpikes   = 1_000_000 // whose times are kept
	maxVolleys  = 1000      // whose spread a stage keeps
)

// Run says what to simulate and what to keep of it. It starts at time 0, with no pulse on its way.
type Run struct {
	Time    float64
	Phases  []float64  // at the start, each at most 1
	Stimuli []Stimulus // in order of time
	Seed    uint64     // of the kicks

	Spikes  int       // the number of nodes, from the first, whose firing times to keep
	Traced  []int     // the nodes whose potentials to sample
	Samples []float64 // at these ascending times
}

// Stimulus is an input from outside to every oscillator.
type Stimulus struct {
	Time  float64
	Pulse float64 // the jump of the potential
	Kick  float64 // each phase then jumps by a random amount, uniform between -Kick and Kick
}

// Check returns the error with which Simulate would refuse the run, if any.
func (n *Network) Check(run Run) error {
	size := n.Size()
	switch {
	case !(run.Time > 0):
		return fmt.Errorf("the time must be positive, not %g", run.Time)
	case len(run.Phases) != size:
		return fmt.Errorf("there are %d phases, but the network has %d nodes", len(run.Phases), size)
	case slices.ContainsFunc(run.Phases, func(x float64) bool { return !(x <= 1) || math.IsInf(x, 0) }):
		return errors.New("each phase must be finite and at most 1, the threshold")
	case len(run.Stimuli) > maxStimuli:
		return fmt.Errorf("there are %d stimuli, more than the limit of %d", len(run.Stimuli), maxStimuli)
	case slices.ContainsFunc(run.Stimuli, func(s Stimulus) bool {
		return !(0 <= s.Time && s.Time <= run.Time && math.Abs(s.Pulse) <= maxStrength && 0 <= s.Kick && s.Kick <= maxStrength)
	}):
		return fmt.Errorf("each stimulus must lie within the run and be at most %g in size, and no kick may be negative", maxStrength)
	case !slices.IsSortedFunc(run.Stimuli, func(a, b Stimulus) int { return cmp.Compare(a.Time, b.Time) }):
		return errors.New("the stimuli must be in order of time")
	case run.Spikes < 0 || run.Spikes > size || slices.ContainsFunc(run.Traced, func(i int) bool { return i < 0 || i >= size }):
		return fmt.Errorf("the nodes to record must be among the network's %d", size)
	case len(run.Traced)*len(run.Samples) > maxSamples:
		return fmt.Errorf("the trace has more than the limit of %d values; take fewer nodes or fewer samples", maxSamples)
	case !slices.IsSorted(run.Samples) || slices.ContainsFunc(run.Samples, func(t float64) bool { return !(0 <= t && t <= run.Time) }):
		return errors.New("the times of the samples must ascend, and lie within the run")
	}

	// Each node fires about once a synchronous period.
	period := min(n.delay, 1) + 1 - n.beta
	perTime := float64(size+len(n.eps)) / period
	if events := perTime * run.Time; events > maxEvents {
		return fmt.Errorf("the run would take about %.2g events, more than the limit of %g; shorten the time to below %.3g, or make the network smaller",
			events, maxEvents, maxEvents/perTime)
	}
	if least := minDelay * max(1, run.Time); n.delay < least {
		return fmt.Errorf("the delay %g is lost to rounding in a run of length %g; make it at least %.3g, or shorten the time", n.delay, run.Time, least)
	}
	return nil
}
