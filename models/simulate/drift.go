package simulate

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/models"
)

// A solution that neither rests nor repeats may do so up to whole turns of its angles, or in a frame that moves along a symmetry.

// lockTolerance is the motion in a frame that counts as none. It is wider than restTolerance, since
// the error of a phase is relative to all the turns that it has made.
const lockTolerance = 1e-4

// drift is how a solution may move on while it repeats.
type drift struct {
	nodes    int
	angles   []float64        // as in models.Structure
	symmetry *models.Symmetry // or nil
}

// node returns the variables of the node i in the state x.
func (d drift) node(x []float64, i int) []float64 {
	own := make([]float64, len(x)/d.nodes)
	for v := range own {
		own[v] = x[v*d.nodes+i]
	}
	return own
}

// period returns that of the angle which is the element k of a state, or 0.
func (d drift) period(k int) float64 {
	if d.angles == nil {
		return 0
	}
	return d.angles[k/d.nodes]
}

// wrap replaces each angle in x by a function that has its period, and is flat at no round value.
func (d drift) wrap(x []float64) {
	for k := range x {
		if period := d.period(k); period > 0 {
			x[k] = math.Cos(2*math.Pi*x[k]/period + 1)
		}
	}
}

// inFrame is wrap, in the frame in which the first node has no phase.
func (d drift) inFrame(x []float64) {
	phase := d.symmetry.Angle(d.node(x, 0))
	for i := range d.nodes {
		own := d.node(x, i)
		d.symmetry.Move(own, -phase, false)
		for v := range own {
			x[v*d.nodes+i] = own[v]
		}
	}
	d.wrap(x)
}

// turn returns the period of the phase, or 0 if it is a shift that never comes back.
func (d drift) turn() float64 {
	v := slices.IndexFunc(d.symmetry.Shift, func(rate float64) bool { return rate != 0 })
	if v < 0 {
		return 2 * math.Pi / math.Abs(d.symmetry.Turns[0].Rate)
	}
	return d.period(v*d.nodes) / math.Abs(d.symmetry.Shift[v])
}

// frequency returns the mean rate of the first node's phase from one time to another.
func (d drift) frequency(past *Trajectory, from, to float64) float64 {
	var gained, before float64
	x := make([]float64, len(past.first))
	for k, t := range past.Times(from, to) {
		past.values(x, 0, t)
		phase := d.symmetry.Angle(d.node(x, 0))
		switch {
		case k == 0:
		case d.symmetry.Shift == nil: // a pair turns by less than half in a step
			gained += math.Remainder(phase-before, d.turn())
		default:
			gained += phase - before
		}
		before = phase
	}
	return gained / (to - from)
}

// lags returns the share of a turn by which each node in the state x is ahead of the first, at the given frequency.
func (d drift) lags(x []float64, frequency float64) []float64 {
	lags := make([]float64, d.nodes)
	for i := range lags {
		lags[i] = roundLag((d.symmetry.Angle(d.node(x, i)) - d.symmetry.Angle(d.node(x, 0))) / math.Copysign(d.turn(), frequency))
	}
	return lags
}

// viewed returns the tail of the solution as it is after the given map of each state.
func (in *Integrator) viewed(since float64, d drift, view func(x []float64)) Tail {
	past, peak := in.past, slices.Clone(in.peak)
	past.view = view
	for k := range peak {
		if d.period(k) > 0 {
			peak[k] = 1
		}
	}
	return in.tailOf(&past, peak, since)
}

// settledAdrift judges again a solution that is Neither, which s describes.
func (in *Integrator) settledAdrift(s Settled, since float64, d drift) Settled {
	repeating := func(w Tail, b Behaviour) (from, to float64, ok bool) {
		if from, to, ok = w.Cycle(cycleTolerance); ok && w.persists(from, to) {
			s = Settled{Behaviour: b, Period: to - from, Wave: -1}
			s.Min, s.Max = in.Tail(from).sampled(from, to, extremeProbes)
		}
		return from, to, s.Behaviour == b
	}
	if d.symmetry != nil {
		w := in.viewed(since, d, d.inFrame)
		if w.Rests(lockTolerance) {
			s = Settled{Behaviour: Rotating, Frequency: d.frequency(&in.past, since, in.t), Min: s.Min, Max: s.Max, Wave: -1}
			if in.eq.coupling != nil && d.turn() > 0 {
				s.Lags = d.lags(in.x, s.Frequency)
				s.Clusters, s.Wave = sorted(inStep(allNodes(d.nodes), s.Lags)), waveOf(s.Lags)
			}
			return s
		}
		if from, to, ok := repeating(w, Modulated); ok {
			s.Frequency = d.frequency(&in.past, from, to)
			return s
		}
	}
	if d.angles != nil {
		repeating(in.viewed(since, d, d.wrap), Periodic)
	}
	return s
}
