package study

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/models/pulse"
)

var (
	pulseSection    = section{"[pulse]", []string{"current", "potential", "strength", "delay", "time", "spread", "phases", "seed", "perturbation", "stimulus", "spikes", "trace"}}
	stimulusSection = section{"stimulus = [{ ... }]", []string{"time", "pulse", "kick"}}
	traceSection    = section{"trace = { ... }", []string{"nodes", "time", "sample"}}
)

// pulsePlan is the [pulse] table.
type pulsePlan struct {
	network  *pulse.Network
	run      pulse.Run
	coupling string // in words

	perturbation []float64
	operator     *pulse.Operator // nil without a perturbation
}

func (s *Study) readPulse(r *reader, root *node) {
	table := root.get("pulse")
	if !r.table(table, pulseSection) {
		return
	}
	p := &pulsePlan{}
	if s.readOscillators(r, table, p); r.err != nil {
		return
	}
	const defaultTime = 1000
	p.run.Time = cmp.Or(r.positive(table.get("time")), defaultTime)
	p.run.Seed = uint64(r.integer(table.get("seed"), 0, math.MaxInt))
	p.readPhases(r, table)
	p.readStimuli(r, table.get("stimulus"))
	p.readSpikes(r, table.get("spikes"))
	p.readTrace(r, table.get("trace"))
	if r.err != nil {
		return
	}
	if err := p.network.Check(p.run); err != nil {
		r.fail(table, err.Error())
	}
	p.readPerturbation(r, table.get("perturbation"))
	s.pulse = p
}

func (s *Study) readOscillators(r *reader, table *node, p *pulsePlan) {
	if s.model.network == nil {
		r.fail(table, `[pulse] needs a [network]; add one, for example with topology = "all-to-all" and size = 10`)
	}
	U, given := s.readPotential(r, table)
	strength := r.between(r.need(table, "strength", "-0.2"), -maxJump, maxJump)
	delay := r.positive(r.need(table, "delay", "0.1"))
	if r.err != nil {
		return
	}
	var err error
	switch p.network, err = pulse.New(s.model.network, U, strength, delay); {
	case errors.Is(err, pulse.ErrPotential):
		r.fail(given, err.Error())
	case err != nil:
		r.fail(s.model.table, err.Error())
	case !p.network.Concave():
		r.warn(given, "the potential is not concave; the run is exact all the same, but inhibition need not make synchrony stable, and no disk is given")
	}
	p.coupling = fmt.Sprintf("%s = %s, strength %g, delay %g", given.key, spellNode(given), strength, delay)
}

// maxJump bounds a pulse and a kick.
const maxJump = 1e6

func (p *pulsePlan) readPhases(r *reader, table *node) {
	phases, spread := table.get("phases"), table.get("spread")
	switch {
	case phases != nil && spread != nil:
		r.fail(phases, "phases and spread each give the initial phases; keep one of them")
	case phases != nil:
		p.run.Phases = p.byNode(r, phases, -maxJump, 1)
	case spread != nil:
		p.run.Phases = p.network.RandomPhases(r.between(spread, 0, 0.5), p.run.Seed)
	default:
		p.run.Phases = p.network.RandomPhases(0.5, p.run.Seed)
	}
}

// byNode returns a list with one number for each node.
func (p *pulsePlan) byNode(r *reader, n *node, low, high float64) []float64 {
	if !r.is(n, aList, "[0.1, 0.2, ...], with a value for each node") {
		return nil
	}
	if len(n.items) != p.network.Size() {
		r.fail(n, fmt.Sprintf("%s has %d values, but the network has %d nodes; give one for each", n.name(), len(n.items), p.network.Size()))
	}
	xs := make([]float64, len(n.items))
	for i, item := range n.items {
		xs[i] = r.between(item, low, high)
	}
	return xs
}

func (p *pulsePlan) readStimuli(r *reader, tables *node) {
	if !r.is(tables, aList, "stimulus = [{ time = 50, pulse = 2 }, { time = 80, kick = 0.2 }]") {
		return
	}
	for _, table := range tables.items {
		if !r.table(table, stimulusSection) {
			return
		}
		jump, kick := table.get("pulse"), table.get("kick")
		x := pulse.Stimulus{
			Time:  r.between(r.need(table, "time", "50"), 0, p.run.Time),
			Pulse: r.between(jump, -maxJump, maxJump),
			Kick:  r.between(kick, 0, maxJump),
		}
		if (jump == nil) == (kick == nil) {
			r.fail(table, "a stimulus takes one of pulse, the jump of every potential, and kick, the bound on a random jump of each phase")
		} else if x.Pulse == 0 && x.Kick == 0 {
			r.fail(cmp.Or(jump, kick), "a stimulus of size 0 does nothing; remove it")
		}
		p.run.Stimuli = append(p.run.Stimuli, x)
	}
	slices.SortStableFunc(p.run.Stimuli, func(a, b pulse.Stimulus) int { return cmp.Compare(a.Time, b.Time) })
}

func (p *pulsePlan) readSpikes(r *reader, n *node) {
	switch {
	case n == nil || n.shape == aBoolean && n.boolean:
		p.run.Spikes = p.network.Size()
	case n.shape != aBoolean && r.is(n, aNumber, "spikes = 5 for the first five nodes, or spikes = false"):
		p.run.Spikes = r.integer(n, 0, p.network.Size())
	}
}

func (p *pulsePlan) readTrace(r *reader, table *node) {
	const (
		defaultNodes, defaultLength, defaultSamples = 3, 50, 2000
		maxValues                                   = 1_000_000
	)
	switch {
	case table == nil || table.shape == aBoolean && table.boolean:
	case table.shape == aBoolean || !r.table(table, traceSection):
		return
	}
	size := p.network.Size()
	if nodes := table.get("nodes"); r.is(nodes, aList, "nodes = [1, 2, 3]") {
		for _, n := range nodes.items {
			p.run.Traced = append(p.run.Traced, r.integer(n, 1, size)-1)
		}
	} else {
		for i := range min(size, defaultNodes) {
			p.run.Traced = append(p.run.Traced, i)
		}
	}
	from, to := max(0, p.run.Time-defaultLength), p.run.Time
	if n := table.get("time"); n != nil {
		ends := r.numbers(n, "time = [0, 50]")
		if len(ends) != 2 || ends[0] < 0 || ends[0] >= ends[1] || ends[1] > to {
			r.fail(n, fmt.Sprintf("%s must be [from, to], within the run's 0 to %g", n.name(), to))
			return
		}
		from, to = ends[0], ends[1]
	}
	spacing := cmp.Or(r.positive(table.get("sample")), (to-from)/defaultSamples)
	if r.err != nil || len(p.run.Traced) == 0 || spacing == 0 {
		return
	}
	count := math.Floor((to-from)/spacing*(1+1e-12)) + 1 // with a last sample that rounding puts just too late
	if values := count * float64(len(p.run.Traced)); values > maxValues {
		r.fail(table, fmt.Sprintf("the trace has %.3g values, more than the limit of %d; take fewer nodes, a shorter time or a longer sample", values, maxValues))
		return
	}
	for k := range int(count) {
		p.run.Samples = append(p.run.Samples, min(to, from+float64(k)*spacing))
	}
}

func (p *pulsePlan) readPerturbation(r *reader, n *node) {
	switch {
	case n == nil:
		return
	case n.shape == aList:
		p.perturbation = p.byNode(r, n, -1, 1)
	case n.shape == aString && n.text == "random":
		p.perturbation = p.network.RandomPerturbation(p.run.Seed)
	default:
		r.fail(n, n.name()+` must be "random", or a list with a value for each node`)
	}
	if r.err != nil {
		return
	}
	var err error
	if p.operator, err = p.network.Operator(p.perturbation); err != nil {
		r.fail(n, err.Error()+"; remove perturbation to compute the rest")
	}
}

func (p *pulsePlan) describe() string {
	text := fmt.Sprintf("%s, time %g", p.coupling, p.run.Time)
	var times []string
	for _, x := range p.run.Stimuli {
		times = append(times, fmt.Sprintf("%g", x.Time))
	}
	if times != nil {
		text += ", stimuli at " + list(times)
	}
	if p.operator != nil {
		text += ", with a stability operator"
	}
	return text
}
