package phase

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/bifurcation/phase"
	"github.com/contin-dde/contin/branches/study/internal/job"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/branches/study/internal/tables"
	"github.com/contin-dde/contin/internal/spell"
	"github.com/contin-dde/contin/models"
)

func read(r *tables.Reader, table *source.Value) job.Job {
	return phaseJob{table, readReduction(r, table)}
}

// readReduction returns nil if there is no table.
func readReduction(r *tables.Reader, table *source.Value) *reduction {
	if !r.Table(table, section) {
		return nil
	}
	if r.Model.Network == nil {
		r.Fail(table, "[phase] reduces a network, and the study has no [network]; for the phase response of one system, write response = true in a periodic branch")
		return nil
	}
	if models.StructureOf(r.Model.System).Forced {
		r.Fail(table, "[phase] reduces oscillators that keep their own time, and these equations are forced by t; remove the forcing, or use a [[simulation]]")
		return nil
	}
	if !r.Model.Memory().Retarded() {
		r.Fail(table, "[phase] reduces differential equations with a discrete delay, and these have "+r.Model.MemoryKinds()+"; use a [[branch]] or a [[simulation]]")
		return nil
	}
	if r.Model.HasValues() {
		r.Fail(table, "[phase] reduces identical oscillators with one delay, and these have values from [nodes] or [links]; remove those, or use a [[branch]] or a [[simulation]]")
		return nil
	}
	p := &reduction{model: r.Model, Coupling: phase.Coupling{Node: r.Model.Node, Network: r.Model.Network, Parameters: slices.Clone(r.Model.Parameters.Values)}}
	strength, delay := r.Need(table, "strength", `"eps"`), r.Need(table, "delay", `"tau"`)
	p.Strength, p.Delay = readParameter(r, strength), readParameter(r, delay)
	if r.Err() != nil {
		return nil
	}
	if p.Strength == p.Delay {
		r.Fail(delay, "the strength and the delay must be different parameters")
	}
	alone, _ := p.Uncoupled()
	start := r.Need(table, "start", fmt.Sprintf("{ %s = 0.1 }", alone.Signature().Variables[0]))
	pattern := &plan.Pattern{Pattern: models.Plain(alone)}
	if p.start = r.State(start, pattern); r.Err() != nil {
		return nil
	}
	if err := cmp.Or(pattern.TakeTotals(p.Parameters, r.Model.Open, p.start), p.Check(p.start)); err != nil {
		r.Fail(table, "the network has no phase model: "+err.Error())
		return nil
	}
	if p.Parameters[p.Strength] == 0 {
		r.Warn(strength, strength.Text+" is 0, so the intervals of [phase] are given for a positive strength")
	}
	p.readDelays(r, table)
	return p
}

// readParameter returns the index of the parameter that n names.
func readParameter(r *tables.Reader, n *source.Value) int {
	k := slices.Index(r.Model.Parameters.Names, r.Text(n))
	switch {
	case r.Err() != nil:
	case k < 0:
		r.Fail(n, fmt.Sprintf("unknown parameter %q; %s", n.Text, spell.Hint(n.Text, r.Model.Parameters.Names)))
	default:
		r.WarnIfUsed(n, n.Text)
	}
	return k
}

func (p *reduction) readDelays(r *tables.Reader, table *source.Value) {
	check := func(n *source.Value, tau float64) {
		parameters := slices.Clone(p.Parameters)
		parameters[p.Delay] = tau
		if least := slices.Min(models.Delays(p.Node, parameters)); !(least >= 0) {
			r.Fail(n, fmt.Sprintf("a delay is %g at %s = %g; a delay must be zero or positive", least, p.name(p.Delay), tau))
		}
	}
	p.delays = []float64{p.Parameters[p.Delay]}
	check(table, p.delays[0])
	if n := table.Get("delays"); n != nil {
		p.delays = r.Numbers(n, "[50, 100]")
		for i, tau := range p.delays {
			check(n.Items[i], tau)
		}
		slices.Sort(p.delays)
		p.delays = slices.Compact(p.delays)
	}
}
