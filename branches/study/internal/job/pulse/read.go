package pulse

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/branches/study/internal/job"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/branches/study/internal/tables"
	"github.com/contin-dde/contin/models/pulse"
)

const (
	// maxJump bounds a pulse and a kick. The threshold is 1, so it leaves ten digits of a potential.
	maxJump = 1e6

	// maxSpread is the spread of the initial phases at which they cover the whole cycle.
	maxSpread = 0.5

	// sampleSlack keeps a last sample that rounding puts just too late.
	sampleSlack = 1e-12
)

func read(r *tables.Reader, table *source.Value) job.Job {
	return pulseJob{table, readOscillators(r, table)}
}

// readOscillators returns nil if there is no table.
func readOscillators(r *tables.Reader, table *source.Value) *oscillators {
	if !r.Table(table, section) {
		return nil
	}
	p := &oscillators{}
	if p.readCoupling(r, table); r.Err() != nil {
		return nil
	}
	const defaultTime = 1000
	p.run.Time = cmp.Or(r.Positive(table.Get("time")), defaultTime)
	p.run.Seed = uint64(r.Integer(table.Get("seed"), 0, math.MaxInt))
	p.readPhases(r, table)
	p.readStimuli(r, table.Get("stimulus"))
	p.readSpikes(r, table.Get("spikes"))
	p.readTrace(r, table.Get("trace"))
	if r.Err() != nil {
		return nil
	}
	if err := p.network.Check(p.run); err != nil {
		r.Fail(table, err.Error())
	}
	p.readPerturbation(r, table.Get("perturbation"))
	return p
}

func (p *oscillators) readCoupling(r *tables.Reader, table *source.Value) {
	if r.Model.Network == nil {
		r.Fail(table, `[pulse] needs a [network]; add one, for example with topology = "all-to-all" and size = 10`)
	}
	U, given := readPotential(r, table)
	strength := r.Between(r.Need(table, "strength", "-0.2"), -maxJump, maxJump)
	delay := r.Positive(r.Need(table, "delay", "0.1"))
	if r.Err() != nil {
		return
	}
	var err error
	switch p.network, err = pulse.New(r.Model.Network, U, strength, delay); {
	case errors.Is(err, pulse.ErrPotential):
		r.Fail(given, err.Error())
	case err != nil:
		r.FailNetwork(err.Error())
	case !p.network.Concave():
		r.Warn(given, "the potential is not concave; the run is exact all the same, but inhibition need not make synchrony stable, and no disk is given")
	}
	p.coupling = fmt.Sprintf("%s = %s, strength %g, delay %g", given.Key, source.Format(given), strength, delay)
}

func (p *oscillators) readPhases(r *tables.Reader, table *source.Value) {
	phases, spread := table.Get("phases"), table.Get("spread")
	switch {
	case phases != nil && spread != nil:
		r.Fail(phases, "phases and spread each give the initial phases; keep one of them")
	case phases != nil:
		p.run.Phases = p.byNode(r, phases, -maxJump, 1)
	case spread != nil:
		p.run.Phases = p.network.RandomPhases(r.Between(spread, 0, maxSpread), p.run.Seed)
	default:
		p.run.Phases = p.network.RandomPhases(maxSpread, p.run.Seed)
	}
}

// byNode returns a list with one number for each node.
func (p *oscillators) byNode(r *tables.Reader, n *source.Value, low, high float64) []float64 {
	if !r.Is(n, source.List, "[0.1, 0.2, ...], with a value for each node") {
		return nil
	}
	if len(n.Items) != p.network.Size() {
		r.Fail(n, fmt.Sprintf("%s has %d values, but the network has %d nodes; give one for each", n.Name(), len(n.Items), p.network.Size()))
	}
	xs := make([]float64, len(n.Items))
	for i, item := range n.Items {
		xs[i] = r.Between(item, low, high)
	}
	return xs
}

func (p *oscillators) readStimuli(r *tables.Reader, list *source.Value) {
	if !r.Is(list, source.List, "stimulus = [{ time = 50, pulse = 2 }, { time = 80, kick = 0.2 }]") {
		return
	}
	for _, table := range list.Items {
		if !r.Table(table, stimulusSection) {
			return
		}
		jump, kick := table.Get("pulse"), table.Get("kick")
		x := pulse.Stimulus{
			Time:  r.Between(r.Need(table, "time", "50"), 0, p.run.Time),
			Pulse: r.Between(jump, -maxJump, maxJump),
			Kick:  r.Between(kick, 0, maxJump),
		}
		if (jump == nil) == (kick == nil) {
			r.Fail(table, "a stimulus takes one of pulse, the jump of every potential, and kick, the bound on a random jump of each phase")
		} else if x.Pulse == 0 && x.Kick == 0 {
			r.Fail(cmp.Or(jump, kick), "a stimulus of size 0 does nothing; remove it")
		}
		p.run.Stimuli = append(p.run.Stimuli, x)
	}
	slices.SortStableFunc(p.run.Stimuli, func(a, b pulse.Stimulus) int { return cmp.Compare(a.Time, b.Time) })
}

func (p *oscillators) readSpikes(r *tables.Reader, n *source.Value) {
	switch {
	case n == nil || n.Type == source.Boolean && n.Bool:
		p.run.Spikes = p.network.Size()
	case n.Type != source.Boolean && r.Is(n, source.Number, "spikes = 5 for the first five nodes, or spikes = false"):
		p.run.Spikes = r.Integer(n, 0, p.network.Size())
	}
}

func (p *oscillators) readTrace(r *tables.Reader, table *source.Value) {
	const (
		defaultNodes, defaultLength, defaultSamples = 3, 50, 2000
		maxValues                                   = 1_000_000
	)
	switch {
	case table == nil || table.Type == source.Boolean && table.Bool:
	case table.Type == source.Boolean || !r.Table(table, traceSection):
		return
	}
	size := p.network.Size()
	if nodes := table.Get("nodes"); r.Is(nodes, source.List, "nodes = [1, 2, 3]") {
		for _, n := range nodes.Items {
			p.run.Traced = append(p.run.Traced, r.Integer(n, 1, size)-1)
		}
	} else {
		for i := range min(size, defaultNodes) {
			p.run.Traced = append(p.run.Traced, i)
		}
	}
	from, to := max(0, p.run.Time-defaultLength), p.run.Time
	if n := table.Get("time"); n != nil {
		ends := r.Numbers(n, "time = [0, 50]")
		if len(ends) != 2 || ends[0] < 0 || ends[0] >= ends[1] || ends[1] > to {
			r.Fail(n, fmt.Sprintf("%s must be [from, to], within the run's 0 to %g", n.Name(), to))
			return
		}
		from, to = ends[0], ends[1]
	}
	spacing := cmp.Or(r.Positive(table.Get("sample")), (to-from)/defaultSamples)
	if r.Err() != nil || len(p.run.Traced) == 0 || spacing == 0 {
		return
	}
	count := math.Floor((to-from)/spacing*(1+sampleSlack)) + 1
	if values := count * float64(len(p.run.Traced)); values > maxValues {
		r.Fail(table, fmt.Sprintf("the trace has %.3g values, more than the limit of %d; take fewer nodes, a shorter time or a longer sample", values, maxValues))
		return
	}
	for k := range int(count) {
		p.run.Samples = append(p.run.Samples, min(to, from+float64(k)*spacing))
	}
}

func (p *oscillators) readPerturbation(r *tables.Reader, n *source.Value) {
	switch {
	case n == nil:
		return
	case n.Type == source.List:
		p.perturbation = p.byNode(r, n, -1, 1)
	case n.Type == source.String && n.Text == "random":
		p.perturbation = p.network.RandomPerturbation(p.run.Seed)
	default:
		r.Fail(n, n.Name()+` must be "random", or a list with a value for each node`)
	}
	if r.Err() != nil {
		return
	}
	var err error
	if p.operator, err = p.network.Operator(p.perturbation); err != nil {
		r.Fail(n, err.Error()+"; remove perturbation to compute the rest")
	}
}
