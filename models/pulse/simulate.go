package pulse

import (
	"context"
	"fmt"
	"math"

	"github.com/contin-dde/contin/internal/linalg"
)

// Simulate computes a run from event to event, with no time step. If it is cancelled or fails
// on the way, it returns the record so far with the error. The record is nil only if Check fails.
//
// At one moment, the oscillators that are due fire first. Then all the pulses, external ones
// too, are added up and applied; then the kicks; and then those fire that have reached
// the threshold. No oscillator fires twice at one moment.
func (n *Network) Simulate(ctx context.Context, run Run) (*Record, error) {
	if err := n.Check(run); err != nil {
		return nil, err
	}
	s := newSimulation(n, run)
	err := s.complete(ctx, maxEvents)
	return s.record(), err
}

// oscillator has the given phase at the time since, and has run freely from then.
type oscillator struct {
	phase, since float64
	input        float64 // gathered at this moment
	listed       bool    // among the receivers
}

func (o *oscillator) at(t float64) float64 { return o.phase + (t - o.since) }
func (o *oscillator) due() float64         { return o.since + (1 - o.phase) }

type simulation struct {
	*Network
	run Run
	h   shifter

	t        float64
	nodes    []oscillator
	agenda   agenda
	inFlight []entry    // arrival times and senders; one delay for all keeps them in order
	stimuli  []Stimulus // still to come
	kicks    uint64
	events   int64

	receivers  []int32 // at this moment
	phi, input []float64

	recorder
	potentials [][]float64
	sampled    int
}

func newSimulation(n *Network, run Run) *simulation {
	s := &simulation{
		Network: n, run: run, h: newShifter(n.potential),
		nodes: make([]oscillator, n.Size()), agenda: newAgenda(n.Size()), stimuli: run.Stimuli,
		recorder: newRecorder(n, run), potentials: make([][]float64, len(run.Traced)),
	}
	for i, phase := range run.Phases {
		s.nodes[i].phase = phase
	}
	return s
}

// complete runs to the end, unless that takes more than limit events. Excitation can make a network
// fire far faster than Check foresees, so it judges the pace once a part of them is spent.
func (s *simulation) complete(ctx context.Context, limit int64) error {
	const (
		// pollEvery events makes the cost of asking the context negligible, and
		// an interrupt still prompt.
		pollEvery = 1 << 14

		// paceParts of the limit: one is enough events to outlast a transient, and little to waste.
		paceParts = 100
	)

	for poll := int64(0); ; {
		if s.events >= poll {
			if err := ctx.Err(); err != nil {
				return err
			}
			poll = s.events + pollEvery
		}
		t := s.next()
		err := s.sampleBefore(t)
		switch {
		case err != nil:
		case t > s.run.Time:
			s.t = s.run.Time
			return nil
		case s.events > limit/paceParts && float64(s.events)*s.run.Time > float64(limit)*t:
			err = fmt.Errorf("at its pace so far the run would take more than the limit of %g events; shorten the time, or weaken the excitation", float64(limit))
		case len(s.inFlight) > maxInFlight:
			err = fmt.Errorf("more than the limit of %d spikes are on their way at once; shorten the delay", maxInFlight)
		default:
			err = s.step(t)
		}
		if err != nil {
			return fmt.Errorf("stopped at t = %.8g: %w", s.t, err)
		}
	}
}

// next returns the time of the next event.
func (s *simulation) next() float64 {
	t := math.Inf(1)
	if len(s.inFlight) > 0 {
		t = s.inFlight[0].time
	}
	if len(s.stimuli) > 0 {
		t = min(t, s.stimuli[0].Time)
	}
	if first, ok := s.dueBy(t); ok {
		return first.time
	}
	return t
}

// dueBy returns the next node to fire, if it does so by time t.
func (s *simulation) dueBy(t float64) (entry, bool) {
	for {
		top := s.agenda.heap[0]
		if top.time > t {
			return top, false
		}
		due := s.nodes[top.node].due()
		if due <= top.time {
			return top, true
		}
		s.agenda.increaseTop(due)
	}
}

// step does all that happens at time t.
func (s *simulation) step(t float64) error {
	s.t = t
	horizon := t + resolution*max(1, t)
	count := 0
	for count < len(s.stimuli) && s.stimuli[count].Time <= horizon {
		count++
	}
	stimuli := s.stimuli[:count]
	if s.stimuli = s.stimuli[count:]; count > 0 {
		end := s.run.Time
		if len(s.stimuli) > 0 {
			end = s.stimuli[0].Time
		}
		s.beginStage(stimuli[0].Time, end)
		s.events += int64(count) * int64(len(s.nodes))
	}

	s.fire(horizon)
	for ; len(s.inFlight) > 0 && s.inFlight[0].time <= horizon; s.inFlight = s.inFlight[1:] {
		j := s.inFlight[0].node
		for k := s.first[j]; k < s.first[j+1]; k++ {
			s.gather(s.receiver[k], s.eps[k])
		}
		s.events += int64(s.first[j+1] - s.first[j])
	}
	for _, x := range stimuli {
		for i := 0; x.Pulse != 0 && i < len(s.nodes); i++ {
			s.gather(int32(i), x.Pulse)
		}
	}
	if err := s.receive(); err != nil {
		return err
	}
	for _, x := range stimuli {
		if x.Kick > 0 {
			s.kick(x.Kick)
		}
	}
	s.fire(horizon)
	return nil
}

// fire resets the nodes that are due by the horizon, and sends their pulses.
func (s *simulation) fire(horizon float64) {
	for first, ok := s.dueBy(horizon); ok; first, ok = s.dueBy(horizon) {
		i := first.node
		s.nodes[i].phase, s.nodes[i].since = 0, s.t
		if s.latest[i] == s.t {
			continue
		}
		s.spike(int(i), s.t)
		s.events++
		if arrival := s.t + s.delay; arrival <= s.run.Time && s.first[i] < s.first[i+1] {
			s.inFlight = append(s.inFlight, entry{arrival, i})
		}
	}
}

func (s *simulation) gather(i int32, eps float64) {
	o := &s.nodes[i]
	if !o.listed {
		o.listed, o.input = true, 0
		s.receivers = append(s.receivers, i)
	}
	o.input += eps
}

// receive applies the inputs that have been gathered.
func (s *simulation) receive() error {
	if len(s.receivers) == 0 {
		return nil
	}
	s.phi, s.input = linalg.Resize(s.phi, len(s.receivers)), linalg.Resize(s.input, len(s.receivers))
	for k, i := range s.receivers {
		o := &s.nodes[i]
		s.phi[k], s.input[k], o.listed = o.at(s.t), o.input, false
	}
	if err := s.h.shift(s.phi, s.input); err != nil {
		return err
	}
	for k, i := range s.receivers {
		s.move(i, s.phi[k])
	}
	s.receivers = s.receivers[:0]
	return nil
}

func (s *simulation) kick(bound float64) {
	for i, jump := range scatter(len(s.nodes), bound, s.run.Seed, firstKickStream+s.kicks) {
		s.move(int32(i), min(1, s.nodes[i].at(s.t)+jump))
	}
	s.kicks++
}

// move gives node i a new phase.
func (s *simulation) move(i int32, phase float64) {
	o := &s.nodes[i]
	before := o.due()
	if o.phase, o.since = phase, s.t; o.due() < before {
		s.agenda.decreaseKey(i, o.due())
	}
}

// sampleBefore takes the samples that are due before the next event, at time t.
func (s *simulation) sampleBefore(t float64) error {
	count := len(s.run.Traced)
	for ; count > 0 && s.sampled < len(s.run.Samples) && s.run.Samples[s.sampled] < t; s.sampled++ {
		work := make([]float64, 3*count)
		phi, u, slope := work[:count], work[count:2*count], work[2*count:]
		for k, i := range s.run.Traced {
			phi[k] = s.nodes[i].at(s.run.Samples[s.sampled])
		}
		s.potential.Eval(u, slope, phi)
		for k := range u {
			if !linalg.Finite(u[k]) {
				return errUndefined(phi[k])
			}
		}
		for k := range u {
			s.potentials[k] = append(s.potentials[k], u[k])
		}
	}
	return nil
}

func (s *simulation) record() *Record {
	r := s.finish(s.t)
	r.Potentials, r.Stimuli = s.potentials, len(s.run.Stimuli)-len(s.stimuli)
	for i := range s.nodes {
		r.Phases = append(r.Phases, s.nodes[i].at(s.t))
	}
	return r
}
