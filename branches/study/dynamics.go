package study

import (
	"context"
	"fmt"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/continuation"
)

// dynamics holds what a study computes beside its branches and charts. No command changes it.
type dynamics struct {
	simulations []result.Simulation
	phase       *result.Phase
	pulse       *result.Pulse
}

// computeDynamics runs last, since a simulation may start on any event.
func (r *runner) computeDynamics(ctx context.Context) {
	old := r.earlier.dynamics
	var group errgroup.Group
	group.SetLimit(r.settings.Workers)
	start := func(compute func(), fail func(result.Failure)) {
		group.Go(func() error {
			defer func() {
				if cause := recover(); cause != nil {
					fail(result.Failure{Reason: string(continuation.NoConvergence), Message: internalError(fmt.Sprint(cause))})
				}
			}()
			compute()
			return nil
		})
	}
	r.simulations = make([]result.Simulation, len(r.study.simulations))
	for k, p := range r.study.simulations {
		start(func() {
			if i := slices.IndexFunc(old.simulations, func(s result.Simulation) bool { return s.Name == p.name && !cutShort(s.Failure) }); i >= 0 {
				r.simulations[k] = old.simulations[i]
			} else {
				r.simulations[k] = r.simulate(ctx, p)
			}
			r.keeper.update(func() {
				r.keeper.settled.simulations = append(slices.Clip(r.keeper.settled.simulations), r.simulations[k])
			})
		}, func(f result.Failure) { r.simulations[k] = result.Simulation{Name: p.name, Failure: f} })
	}
	if r.study.phase != nil {
		start(func() {
			if r.phase = old.phase; r.phase == nil || cutShort(r.phase.Failure) {
				r.phase = r.study.computePhase(ctx)
			}
			r.keeper.update(func() { r.keeper.settled.phase = r.phase })
		}, func(f result.Failure) { r.phase = &result.Phase{Failure: f} })
	}
	if r.study.pulse != nil {
		start(func() {
			if r.pulse = old.pulse; r.pulse == nil || cutShort(r.pulse.Failure) {
				r.pulse = r.study.computePulse(ctx)
			}
			r.keeper.update(func() { r.keeper.settled.pulse = r.pulse })
		}, func(f result.Failure) { r.pulse = &result.Pulse{Failure: f} })
	}
	_ = group.Wait() // each tells its own failure
}

// failure returns the record of err, which may be nil.
func failure(ctx context.Context, err error) result.Failure {
	switch {
	case err == nil:
		return result.Failure{}
	case ctx.Err() != nil:
		return result.Failure{Reason: string(continuation.Interrupted), Message: "the run was interrupted"}
	}
	return result.Failure{Reason: string(continuation.NoConvergence), Message: err.Error()}
}
