package phase

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/bifurcation/phase"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/logarithm"
	"github.com/contin-dde/contin/branches/internal/orbit"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/convert"
	"github.com/contin-dde/contin/branches/study/internal/job"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/network"
)

// cycleMesh is far finer than a branch needs: the stability of many clusters rests on the small, high harmonics of H.
var cycleMesh = collocation.Settings{Degree: 8, Tolerance: 1e-11}

// fairAccuracy is the relative error of H above which a warning gives it: a thousand times the tolerance of cycleMesh.
const fairAccuracy = 1e-8

func (p *reduction) compute(ctx context.Context) *result.Phase {
	out := &result.Phase{Strength: p.name(p.Strength), Delay: p.name(p.Delay), Parameters: convert.Declared(p.model, p.Parameters), Nodes: p.Network.Size()}
	m, err := p.reduce(ctx, out)
	if err == nil {
		p.addWaves(ctx, out, m)
		p.addFrequencies(ctx, out, m)
		err = ctx.Err()
	}
	out.Failure = job.Failure(ctx, err)
	return out
}

// reduce stores the cycle, its response and H in out.
func (p *reduction) reduce(ctx context.Context, out *result.Phase) (*phase.Model, error) {
	alone, parameters := p.Uncoupled()
	spec := branch.Spec{Pattern: models.Plain(alone), Vary: branch.Range{Parameter: p.Strength, High: 1}, Mesh: cycleMesh}
	cycle, cycleError, err := orbit.Cycle(ctx, track.Spec{Spec: spec}, parameters, slices.Clone(p.start))
	if err != nil {
		return nil, fmt.Errorf("the uncoupled node does not oscillate on a limit cycle from start: %w; try another start, or other parameters", err)
	}
	variables := alone.Signature().Variables
	out.Period, out.Cycle = cycle.Period, convert.Profile(variables, cycle.Profile)

	z, responseError, err := logarithm.Adjoint(ctx, spec.Pattern, cycle, cycleError)
	if err != nil {
		return nil, fmt.Errorf("the cycle has no phase response curve: %w", err)
	}
	out.Response = convert.Profile(variables, z)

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

func (p *reduction) addWaves(ctx context.Context, out *result.Phase, m *phase.Model) {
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

func (p *reduction) addFrequencies(ctx context.Context, out *result.Phase, m *phase.Model) {
	if len(p.delays) == 0 || ctx.Err() != nil {
		return
	}
	synchrony, err := p.model.Pattern(network.Shape{}, false)
	if err != nil {
		out.Warnings = append(out.Warnings, fmt.Sprintf("no synchronous frequencies are given: %v", err))
		return
	}
	for _, tau := range p.delays {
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
