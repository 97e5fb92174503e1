package simulation

import (
	"cmp"
	"math"
	"slices"

	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/branches/study/internal/tables"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/simulate"
)

const (
	// The tolerance of the integrator: rounding drowns its estimate of the error
	// below the first, and above the second the estimate no longer holds.
	minTolerance, maxTolerance = 1e-13, 1e-2

	// minRelativeStep is the least cap on the step, relative to the length of the run. More steps would take hours.
	minRelativeStep = 1e-9

	// maxWeightSpread bounds the spread of the weights, relative to each. More is taken for a slip.
	maxWeightSpread = 100
)

// readProblem returns the problem of p. Until its event is known, from is nil and the problem has no history.
func (p *simulation) readProblem(r *tables.Reader, from *startEvent) (out simulate.Problem) {
	m, table := r.Model, p.table
	out = simulate.Problem{System: m.System, Network: m.Network, Parameters: slices.Clone(r.Model.Parameters.Values), Start: p.start, End: p.end}
	if m.Network == nil {
		out.System = m.Single.System
	}
	if from != nil {
		copy(out.Parameters, from.Parameters)
	}
	if set := table.Get("set"); r.Is(set, source.Table, "set = { tau = 1 }") {
		for _, n := range set.Items {
			if k, ok := r.Index(n, "parameter", m.Declared()); ok {
				out.Parameters[k] = r.Number(n)
				r.WarnIfUsed(n, n.Key)
			}
		}
	}
	out.Seed = uint64(r.Integer(table.Get("seed"), 0, math.MaxInt))
	out.Tolerance, out.MaxStep = r.Between(table.Get("tolerance"), minTolerance, maxTolerance), r.Positive(table.Get("step"))
	if out.MaxStep > 0 && out.MaxStep < minRelativeStep*(p.end-p.start) {
		r.Fail(table.Get("step"), "step would give more than the limit of 1e9 steps; raise it, or leave it out")
	}
	readPerturb(r, table.Get("perturb"), &out)

	sr := newSignalReader(r, out.Parameters, out.Seed)
	for k, row := range sr.table(table.Get("drive"), "parameter", m.Declared(), false) {
		for i := range row {
			row[i] = cmp.Or(row[i], simulate.Signal(simulate.Constant(out.Parameters[k])))
		}
		if row != nil {
			out.Drives = append(out.Drives, simulate.Drive{Parameter: k, Signals: row})
			r.WarnIfUsed(table.Get("drive"), r.Model.Parameters.Names[k])
		}
	}
	if out.Noise = sr.numbers(table.Get("noise")); slices.ContainsFunc(out.Noise, func(sigma float64) bool { return sigma < 0 }) {
		r.Fail(table.Get("noise"), "noise is a standard deviation, and cannot be negative")
	} else if !slices.ContainsFunc(out.Noise, func(sigma float64) bool { return sigma > 0 }) {
		out.Noise = nil
	}
	if from != nil {
		out.History = from.history(m, p.start)
	} else if p.from == nil {
		out.History = sr.history(table.Get("history"), out.Parameters)
	}
	out.Kick = sr.kick(table.Get("kick"), out, from)
	if r.Err() == nil && p.from == nil {
		checkDelays(r, p, out)
	}
	return out
}

func readPerturb(r *tables.Reader, table *source.Value, out *simulate.Problem) {
	if !r.Table(table, perturbSection) {
		return
	}
	if r.Model.Network == nil {
		r.Fail(table, "perturb spreads the links of a [network], and the study has none")
		return
	}
	out.Spread.Weights, out.Spread.Delays = r.Between(table.Get("weights"), 0, maxWeightSpread), r.Between(table.Get("delays"), 0, 1)
	if _, sender := r.Model.Node.Link(); out.Spread.Delays > 0 && !slices.ContainsFunc(sender, func(in models.Input) bool { return !in.Present() }) {
		r.Fail(table.Get("delays"), "no sender is delayed in the equations, so there are no delays to spread; remove the key")
	}
}

// checkDelays holds those at the start, at the first node.
func checkDelays(r *tables.Reader, p *simulation, problem simulate.Problem) {
	parameters := slices.Clone(problem.Parameters)
	for _, d := range problem.Drives {
		parameters[d.Parameter] = d.Signals[0].At(p.start)
	}
	var state []float64
	for v := 0; v < len(problem.History); v += r.Model.Nodes() {
		state = append(state, problem.History[v].At(p.start))
	}
	r.RequireCausal(p.table, p.name, parameters, append(state, p.start), "") // a forced system ends with the time
}
