package study

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/simulate"
)

// footing is the event that a simulation starts on.
type footing struct {
	*branches.Event
	pattern models.Pattern
}

// pose returns the problem of p. Until its event is known, from is nil and the problem has no history.
func (s *Study) pose(r *reader, p *simulationPlan, from *footing) (out simulate.Problem) {
	m, table := s.model, p.table
	out = simulate.Problem{System: m.system, Network: m.network, Parameters: slices.Clone(s.parameters.values), Start: p.start, End: p.end}
	if m.network == nil {
		out.System = m.single.System
	}
	if from != nil {
		copy(out.Parameters, from.Parameters)
	}
	if set := table.get("set"); r.is(set, aTable, "set = { tau = 1 }") {
		for _, n := range set.items {
			if k, ok := r.index(n, "parameter", s.parameters.names); ok {
				out.Parameters[k] = r.number(n)
				s.parameters.warnIfUsed(r, n)
			}
		}
	}
	out.Seed = uint64(r.integer(table.get("seed"), 0, math.MaxInt))
	out.Tolerance, out.MaxStep = r.between(table.get("tolerance"), 1e-13, 1e-2), r.positive(table.get("step"))
	if out.MaxStep > 0 && out.MaxStep < 1e-9*(p.end-p.start) {
		r.fail(table.get("step"), "step would give more than the limit of 1e9 steps; raise it, or leave it out")
	}
	s.readPerturb(r, table.get("perturb"), &out)

	sr := s.signalReader(r, out.Parameters, out.Seed)
	for k, row := range sr.table(table.get("drive"), "parameter", s.parameters.names, false) {
		for i := range row {
			row[i] = cmp.Or(row[i], simulate.Signal(simulate.Constant(out.Parameters[k])))
		}
		if row != nil {
			out.Drives = append(out.Drives, simulate.Drive{Parameter: k, Signals: row})
			s.parameters.warnIfUsed(r, &node{key: s.parameters.names[k], offset: table.get("drive").offset})
		}
	}
	if out.Noise = sr.numbers(table.get("noise")); slices.ContainsFunc(out.Noise, func(sigma float64) bool { return sigma < 0 }) {
		r.fail(table.get("noise"), "noise is a standard deviation, and cannot be negative")
	} else if !slices.ContainsFunc(out.Noise, func(sigma float64) bool { return sigma > 0 }) {
		out.Noise = nil
	}
	if from != nil {
		out.History = from.history(m, p.start)
	} else if p.from == nil {
		out.History = sr.history(table.get("history"))
	}
	out.Kick = sr.kick(table.get("kick"), out, from)
	if r.err == nil && p.from == nil {
		s.checkDelays(r, p, out)
	}
	return out
}

func (s *Study) readPerturb(r *reader, table *node, out *simulate.Problem) {
	if !r.table(table, perturbSection) {
		return
	}
	if s.model.network == nil {
		r.fail(table, "perturb spreads the links of a [network], and the study has none")
		return
	}
	out.Spread.Weights, out.Spread.Delays = r.between(table.get("weights"), 0, 100), r.between(table.get("delays"), 0, 1)
	if _, sender := s.model.node.Link(); out.Spread.Delays > 0 && !slices.ContainsFunc(sender, func(in models.Input) bool { return !in.Present() }) {
		r.fail(table.get("delays"), "no sender is delayed in the equations, so there are no delays to spread; remove the key")
	}
}

// checkDelays holds those at the start, at the first node.
func (s *Study) checkDelays(r *reader, p *simulationPlan, problem simulate.Problem) {
	parameters := slices.Clone(problem.Parameters)
	for _, d := range problem.Drives {
		parameters[d.Parameter] = d.Signals[0].At(p.start)
	}
	var state []float64
	for v := 0; v < len(problem.History); v += s.model.nodes() {
		state = append(state, problem.History[v].At(p.start))
	}
	s.requireCausal(r, &p.plan, parameters, state, "")
}

func (r signalReader) history(table *node) (history []simulate.Signal) {
	variables := r.model.system.Signature().Variables
	var missing []string
	for v, row := range r.table(table, "variable", variables, false) {
		if row = widen(row, r.model.nodes()); slices.Contains(row, nil) {
			missing = append(missing, variables[v])
		}
		history = append(history, row...)
	}
	if missing != nil {
		r.fail(table, fmt.Sprintf("history has no value for %s; every variable needs one, at every node", list(missing)))
	}
	return history
}

// kick reads a displacement of each variable, or a size for a random one.
// That is relative to the variable's amplitude on an orbit, and otherwise to its value.
func (r signalReader) kick(n *node, p simulate.Problem, from *footing) []float64 {
	if n == nil || n.shape == aTable {
		return r.numbers(n)
	}
	size, nodes := r.number(n), r.model.nodes()
	if r.err != nil || p.History == nil {
		return nil
	}
	units := make([]float64, len(p.History)/nodes)
	for k, signal := range p.History {
		units[k/nodes] = max(units[k/nodes], math.Abs(signal.At(p.Start)))
	}
	if from != nil && from.Profile != nil {
		clear(units)
		for v := range from.Max {
			units[v%len(units)] = max(units[v%len(units)], from.Max[v]-from.Min[v])
		}
	}
	kick, largest := make([]float64, len(p.History)), slices.Max(units)
	for k := range kick {
		unit := units[k/nodes]
		if largest < 1e-12 { // the state is zero, but for rounding
			unit = 1
		} else if unit < 1e-9*largest {
			unit = largest
		}
		kick[k] = size * unit * (2*r.random("kick", k) - 1)
	}
	return kick
}

// history returns the solution at every node, with the phase 0 at the time start.
func (f *footing) history(m *model, start float64) (history []simulate.Signal) {
	dim := len(m.system.Signature().Variables)
	for v := range dim {
		for i := range m.nodes() {
			cell, phase := 0, 0.0
			if f.pattern.Place != nil {
				cell, phase = f.pattern.Place(i)
			}
			if f.Profile == nil {
				history = append(history, simulate.Constant(f.State[cell*dim+v]))
			} else {
				history = append(history, &orbitSignal{*f.Profile, make([]float64, cell*dim+v+1), start - phase*f.Period, f.Period})
			}
		}
	}
	return history
}

// orbitSignal is one variable of an orbit: the last of x.
type orbitSignal struct {
	profile        collocation.Profile
	x              []float64
	origin, period float64
}

func (o *orbitSignal) At(t float64) float64 {
	o.profile.At(o.x, (t-o.origin)/o.period)
	return o.x[len(o.x)-1]
}

func (*orbitSignal) Resolve(_, b float64) (until float64, jumps bool) { return b, false }
