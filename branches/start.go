package branches

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models/simulate"
	"gonum.org/v1/gonum/floats"
)

// Orbits follows both ways the branch of the periodic orbit that the system
// settles to from a constant history. For a wave, or clusters whose histories are
// all the same, it is the orbit near one node's cycle with the nodes spread over it.
func Orbits(ctx context.Context, spec Spec, parameters, history []float64) *Branch {
	if err := spec.check(parameters, len(history), true); err != nil {
		return failed(ctx, spec, parameters, err)
	}
	f, dim := newOrbits(spec), nodeDim(spec.Pattern)
	find := f.attract
	if spec.Pattern.Seeds != nil && slices.Equal(history[dim:], history[:len(history)-dim]) {
		find, history = f.spread, history[:dim]
	}
	start, err := find(ctx, parameters, history)
	if err != nil {
		return failed(ctx, spec, parameters, fmt.Errorf("no periodic orbit is found from start: %w; "+
			"try another start, other parameters with set, or begin from a Hopf point", err))
	}
	return trace(ctx, spec, f, start, ending{})
}

// attract finds the orbit that the system settles to from the history, or from
// beside it: it may sit on an unstable equilibrium, or on its stable manifold.
func (f *orbits) attract(ctx context.Context, parameters, history []float64) (continuation.Point, error) {
	pt, err := f.settle(ctx, parameters, history)
	if !errors.Is(err, errRests) {
		return pt, err
	}
	nudged, size := slices.Clone(history), cmp.Or(floats.Norm(history, math.Inf(1)), 1)
	for v, x := range nudged {
		nudged[v] += 0.01 * cmp.Or(x, size) / math.Sqrt(float64(v+1))
	}
	return f.settle(ctx, parameters, nudged)
}

var (
	errRests     = errors.New("the solution settles to rest")
	errIrregular = errors.New("the solution does not repeat: it may be chaotic or quasi-periodic")
	errDrifts    = errors.New("the solution drifts without oscillating")
	errCollapses = errors.New("the orbit collapses onto an equilibrium")
)

// settle integrates in time until the solution nearly repeats, and solves for that orbit.
func (f *orbits) settle(ctx context.Context, parameters, history []float64) (continuation.Point, error) {
	const tolerance, firstRound, lastRound = 1e-6, 100, 60000
	in, err := simulate.New(f.spec.Pattern.System, parameters, history, tolerance)
	if err != nil {
		return continuation.Point{}, err
	}
	var tail simulate.Tail
	// Each round looks at its own steps and the last one's, and is less particular than that.
	since, closeness, stiff := 0.0, 2e-3, false
	for steps := firstRound; steps < lastRound && ctx.Err() == nil; steps += steps / 2 {
		begin := in.Time()
		for k := 0; k < steps && in.Time() < 1e100; k++ {
			if err := in.Step(); err != nil {
				return continuation.Point{}, err
			}
		}
		tail = in.Tail(since)
		forever := in.Time() >= 1e100
		if tail.Rests(20*tolerance) && (forever || in.Time()-since > 2*in.Memory() && steps > 10*firstRound) {
			return continuation.Point{}, fmt.Errorf("%w, at %s", errRests, f.state(tail.Mean))
		}
		if from, to, ok := tail.Cycle(closeness); ok && !tail.Rests(20*tolerance) {
			var pt continuation.Point
			if pt, err = f.fromCycle(ctx, parameters, in.Trajectory(), from, to, tail); err == nil {
				return pt, nil
			}
		}
		if forever {
			break
		}
		// So many steps with hardly a turn are the mark of stiffness.
		if _, _, turns := tail.Cycle(math.Inf(1)); steps > 20*firstRound && !turns && !stiff {
			stiff, steps = true, 10*firstRound
			in.Stiffen(1e-5)
		}
		since, closeness = begin, min(1.3*closeness, 0.02)
		in.Forget(since)
	}
	if ctx.Err() != nil {
		return continuation.Point{}, ctx.Err()
	}
	if err != nil {
		return continuation.Point{}, fmt.Errorf("the solution nearly repeats, but %w", err)
	}
	if _, _, oscillates := tail.Cycle(math.Inf(1)); !oscillates {
		return continuation.Point{}, errDrifts
	}
	return continuation.Point{}, errIrregular
}

// state names the first few variables of x.
func (f *orbits) state(x []float64) (text string) {
	for v, name := range f.spec.Pattern.System.Signature().Variables {
		if v == 4 {
			return text[2:] + ", ..."
		}
		text += fmt.Sprintf(", %s = %.5g", name, x[v])
	}
	return text[2:]
}

// fromCycle solves for the orbit near a stretch of a trajectory. The integrator's
// own steps say where the first mesh must be fine.
func (f *orbits) fromCycle(ctx context.Context, parameters []float64, tr *simulate.Trajectory, from, to float64, tail simulate.Tail) (continuation.Point, error) {
	times := tr.Times(from, to)
	for k, t := range times {
		times[k] = (t - from) / (to - from)
	}
	mesh := collocation.Regrid(times, cmp.Or(f.spec.Mesh.Intervals, min(max(len(times)/2, 20), 300)))
	x := collocation.Sample(mesh, f.spec.Mesh.WithDefaults().Degree, len(tail.Peak), func(x []float64, s float64) {
		for v := range x {
			x[v] = tr.Value(v, from+s*(to-from))
		}
	})
	pt, err := f.fromOrbit(ctx, collocation.Orbit{Profile: x, Period: to - from, Parameters: parameters})
	if err != nil {
		return pt, err
	}
	// A transient that alternates repeats after two turns sooner than after one.
	if k := f.turns(pt, 1e-4); k > 1 {
		y := once(orbitOf(pt), k)
		y.Profile = f.refit(y.Profile)
		return f.fromOrbit(ctx, y)
	}
	return pt, nil
}

// fromOrbit solves for the orbit near y, on a mesh that resolves it and its multipliers.
func (f *orbits) fromOrbit(ctx context.Context, y collocation.Orbit) (continuation.Point, error) {
	guess := continuation.Point{Problem: f.problem(y, y.Profile, leastScale(y.Profile)), U: f.spec.pack(y)}
	return f.resolve(guess, func(pt continuation.Point) (continuation.Point, error) {
		return continuation.Search(ctx, pt.Problem, pt.U, 0.3)
	})
}

// resolve solves from the guess pt, on ever better meshes.
func (f *orbits) resolve(pt continuation.Point, solve func(continuation.Point) (continuation.Point, error)) (continuation.Point, error) {
	amplitude, _ := collapse(continuation.Point{Problem: pt.Problem, U: pt.U, Tangent: pt.U})
	for round, moved := 0, true; moved; round++ {
		var err error
		if pt, err = solve(pt); err != nil {
			return pt, err
		}
		if left, _ := collapse(pt); !(left > amplitude/10) {
			return pt, errCollapses
		}
		if round == 8 {
			break
		}
		if f.spec.Mesh.Intervals == 0 && periodic(pt).Excess(pt.U) < maxExcess {
			f.watched, f.excess = &pt.U[0], 0
			f.steer(periodic(pt), bifurcation.NewDetector(f, f.spec.Pattern, pt, false))
			f.watched = nil
		}
		var next continuation.Point
		if next, moved = periodic(pt).Adapt(pt); moved {
			pt = next
		}
	}
	return pt, nil
}
