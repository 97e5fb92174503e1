package study

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/bifurcation/phase"
	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/internal/spell"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/network"
)

var phaseSection = section{"[phase]", []string{"strength", "delay", "start", "delays"}}

// cycleMesh is far finer than a branch needs: the stability of many clusters rests on the small, high harmonics of H.
var cycleMesh = collocation.Settings{Degree: 8, Tolerance: 1e-11}

// fairAccuracy is the relative error of H above which a warning gives it.
const fairAccuracy = 1e-8

// phasePlan is the [phase] table.
type phasePlan struct {
	phase.Coupling
	start  []float64
	delays []float64 // at which the synchronous frequencies are wanted
}

func (s *Study) readPhase(r *reader, root *node) {
	table := root.get("phase")
	if !r.table(table, phaseSection) {
		return
	}
	if s.model.network == nil {
		r.fail(table, "[phase] reduces a network, and the study has no [network]; for the phase response of one system, write response = true in a periodic branch")
		return
	}
	p := &phasePlan{Coupling: phase.Coupling{Node: s.model.node, Network: s.model.network, Parameters: s.parameters.values}}
	strength, delay := r.need(table, "strength", `"eps"`), r.need(table, "delay", `"tau"`)
	p.Strength, p.Delay = s.readPhaseParameter(r, strength), s.readPhaseParameter(r, delay)
	if r.err != nil {
		return
	}
	if p.Strength == p.Delay {
		r.fail(delay, "the strength and the delay must be different parameters")
	}
	alone, _ := p.Uncoupled()
	start := r.need(table, "start", fmt.Sprintf("{ %s = 0.1 }", alone.Signature().Variables[0]))
	if p.start = s.readState(r, start, &pattern{Pattern: models.Plain(alone)}); r.err != nil {
		return
	}
	if err := p.Check(p.start); err != nil {
		r.fail(table, "the network has no phase model: "+err.Error())
		return
	}
	if p.Parameters[p.Strength] == 0 {
		r.warn(strength, strength.text+" is 0, so the intervals of [phase] are given for a positive strength")
	}
	p.readDelays(r, table)
	s.phase = p
}

// readPhaseParameter returns the index of the parameter that n names.
func (s *Study) readPhaseParameter(r *reader, n *node) int {
	k := slices.Index(s.parameters.names, r.string(n))
	switch {
	case r.err != nil:
	case k < 0:
		r.fail(n, fmt.Sprintf("unknown parameter %q; %s", n.text, spell.Hint(n.text, s.parameters.names)))
	default:
		s.parameters.warnIfUsed(r, &node{key: n.text, offset: n.offset})
	}
	return k
}

func (p *phasePlan) readDelays(r *reader, table *node) {
	check := func(n *node, tau float64) {
		parameters := slices.Clone(p.Parameters)
		parameters[p.Delay] = tau
		if least := slices.Min(models.Delays(p.Node, parameters)); !(least >= 0) {
			r.fail(n, fmt.Sprintf("a delay is %g at %s = %g; a delay must be zero or positive", least, p.name(p.Delay), tau))
		}
	}
	p.delays = []float64{p.Parameters[p.Delay]}
	check(table, p.delays[0])
	if n := table.get("delays"); n != nil {
		p.delays = r.numbers(n, "[50, 100]")
		for i, tau := range p.delays {
			check(n.items[i], tau)
		}
		slices.Sort(p.delays)
		p.delays = slices.Compact(p.delays)
	}
}

func (p *phasePlan) name(parameter int) string { return p.Node.Signature().Parameters[parameter] }

func (p *phasePlan) describe() string {
	return fmt.Sprintf("per unit of %s, over one period of %[2]s; synchronous frequencies at %[2]s = %g", p.name(p.Strength), p.name(p.Delay), p.delays)
}

func (s *Study) computePhase(ctx context.Context) *result.Phase {
	p := s.phase
	out := &result.Phase{Strength: p.name(p.Strength), Delay: p.name(p.Delay), Parameters: named(s.parameters.names, p.Parameters), Nodes: p.Network.Size()}
	m, err := p.reduce(ctx, out)
	if err == nil {
		p.addWaves(ctx, out, m)
		s.addFrequencies(ctx, out, m)
		err = ctx.Err()
	}
	out.Failure = failure(ctx, err)
	return out
}

// reduce stores the cycle, its response and H in out.
func (p *phasePlan) reduce(ctx context.Context, out *result.Phase) (*phase.Model, error) {
	alone, parameters := p.Uncoupled()
	spec := branches.Spec{Pattern: models.Plain(alone), Vary: branches.Range{Parameter: p.Strength, High: 1}, Mesh: cycleMesh}
	cycle, cycleError, err := branches.Cycle(ctx, spec, parameters, slices.Clone(p.start))
	if err != nil {
		return nil, fmt.Errorf("the uncoupled node does not oscillate on a limit cycle from start: %w; try another start, or other parameters", err)
	}
	x := exporter{variables: alone.Signature().Variables}
	out.Period, out.Cycle = cycle.Period, x.exportProfile(cycle.Profile)

	z, responseError, err := collocation.Adjoint(ctx, alone, cycle, cycleError)
	if err != nil {
		return nil, fmt.Errorf("the cycle has no phase response curve: %w", err)
	}
	out.Response = x.exportProfile(z)

	m, err := p.Reduce(ctx, cycle, z, max(cycleError, responseError))
	if err != nil {
		return nil, fmt.Errorf("the network has no phase model: %w", err)
	}
	out.A, out.B = m.Fourier()
	accuracy, blur := m.Accuracy()
	if accuracy > fairAccuracy {
		out.Warnings = append(out.Warnings, fmt.Sprintf("the coefficients of H have a relative error of about %.0e; the equations may be very stiff, or not smooth", accuracy))
	}
	if blur > 0 {
		out.Warnings = append(out.Warnings, fmt.Sprintf("H is too sharp for its Fourier series, so the intervals are blurred by about %.1g in %s, and narrower ones may be missing", blur, out.Delay))
	}
	return m, nil
}

func (p *phasePlan) addWaves(ctx context.Context, out *result.Phase, m *phase.Model) {
	waves, err := m.Waves(ctx, p.Network)
	switch {
	case ctx.Err() != nil:
	case err != nil:
		out.Warnings = append(out.Warnings, fmt.Sprintf("H is given, but no waves: %v", err))
	default:
		for k, w := range waves {
			out.Waves = append(out.Waves, result.Wave{Wave: k, Clusters: w.Clusters, Stability: result.Stability(w.Stability)})
		}
		out.Paired = (*result.Stability)(m.Paired(p.Network))
	}
}

func (s *Study) addFrequencies(ctx context.Context, out *result.Phase, m *phase.Model) {
	if len(s.phase.delays) == 0 || ctx.Err() != nil {
		return
	}
	synchrony, err := s.model.pattern(network.Shape{})
	if err != nil {
		out.Warnings = append(out.Warnings, fmt.Sprintf("no synchronous frequencies are given: %v", err))
		return
	}
	for _, tau := range s.phase.delays {
		found, err := m.Synchronous(ctx, synchrony.Modes, tau)
		switch {
		case ctx.Err() != nil:
			return
		case err != nil:
			out.Warnings = append(out.Warnings, fmt.Sprintf("no synchronous frequencies are given at %s = %g: %v", out.Delay, tau, err))
		case len(found) == 0:
			out.Warnings = append(out.Warnings, fmt.Sprintf("no synchronous frequency is positive at %s = %g: the coupling is not weak", out.Delay, tau))
		}
		for _, f := range found {
			out.Synchronous = append(out.Synchronous, result.Frequency{Delay: tau, Omega: f.Omega, Period: 2 * math.Pi / f.Omega, Stable: f.Stable, Neutral: f.Neutral})
		}
	}
}
