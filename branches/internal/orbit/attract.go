package orbit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/simulate"
)

// nudge is the relative change of a history that takes it off an unstable equilibrium in a few periods, and keeps it in its basin.
const nudge = 0.01

// attract finds the orbit that the system settles to from the history, or from
// beside it: it may sit on an unstable equilibrium, or on its stable manifold.
func (f *Family) attract(ctx context.Context, parameters, history []float64) (continuation.Point, error) {
	pt, err := f.integrate(ctx, parameters, history)
	if !errors.Is(err, errRests) {
		return pt, err
	}
	nudged, size := slices.Clone(history), cmp.Or(floats.Norm(history, math.Inf(1)), 1)
	for v, x := range nudged {
		nudged[v] += nudge * cmp.Or(x, size) / math.Sqrt(float64(v+1))
	}
	return f.integrate(ctx, parameters, nudged)
}

var (
	errRests     = errors.New("the solution settles to rest")
	errIrregular = errors.New("the solution does not repeat: it may be chaotic or quasi-periodic")
	errDrifts    = errors.New("the solution drifts without oscillating")
)

// The integration only has to reach the basin of Newton's method. It goes in rounds, each half as long again as the last.
const (
	explicitTolerance, stiffTolerance = 1e-6, 1e-5
	firstRound, lastRound             = 100, 60000 // steps

	// restAmplitude is what the error of the steps keeps up of an oscillation that has died away.
	// A solution is only taken to rest after restRound steps, since it may be slow to leave an equilibrium.
	restAmplitude, restRound = 20 * explicitTolerance, 10 * firstRound

	// So many steps with hardly a turn are the mark of stiffness.
	stiffRound = 20 * firstRound

	// A solution repeats if it returns this closely, relative to its amplitude. Each round is less particular.
	firstCloseness, closenessGrowth, lastCloseness = 2e-3, 1.3, 0.02

	// endOfTime is reached by steps that grow without bound, since nothing moves.
	endOfTime = 1e100

	// maxFirstIntervals bounds the cost of a guess that fails.
	maxFirstIntervals = 300

	// solvedTurns is the tolerance of turns on an orbit that has been solved for.
	solvedTurns = 1e-4

	// namedVariables is how many a message names.
	namedVariables = 4
)

// integrate integrates in time until the solution nearly repeats, and solves for that orbit.
func (f *Family) integrate(ctx context.Context, parameters, history []float64) (continuation.Point, error) {
	in, err := simulate.New(f.spec.Pattern.System, parameters, history, explicitTolerance)
	if err != nil {
		return continuation.Point{}, err
	}
	var (
		tail   simulate.Tail
		motion recurrent
		near   visit
	)
	// Each round looks at its own steps and the last one's, and is less particular than that.
	since, closeness, stiff := 0.0, firstCloseness, false
	for steps := firstRound; steps < lastRound && ctx.Err() == nil; steps += steps / 2 {
		begin := in.Time()
		for k := 0; k < steps && in.Time() < endOfTime; k++ {
			if err := in.Step(); err != nil {
				if f.losesTrough(in.Tail(since)) {
					err = errTrough
				}
				return continuation.Point{}, err
			}
		}
		if tail = in.Tail(since); f.losesTrough(tail) {
			return continuation.Point{}, errTrough
		}
		forever := in.Time() >= endOfTime
		if motion = f.recurrence(in, since, tail); motion.Rests(restAmplitude) && (forever || in.Time()-since > 2*in.Memory() && steps > restRound) {
			if models.StructureOf(f.spec.Pattern.System).Frame != nil {
				return continuation.Point{}, fmt.Errorf(`%w in a rotating frame, which kind = "rotating" follows`, errRests)
			}
			return continuation.Point{}, fmt.Errorf("%w, at %s", errRests, f.state(tail.Mean))
		}
		if from, to, ok := motion.Cycle(closeness); ok && !motion.Rests(restAmplitude) {
			var pt continuation.Point
			if pt, err = f.fromCycle(ctx, parameters, in.Trajectory(), from, to, tail); err == nil {
				if near = near.renewed(pt, begin, in.Time()); near.lasts(f.escapeRate(pt)) {
					return pt, nil
				}
			}
		}
		if forever {
			break
		}
		if _, _, turns := motion.Cycle(math.Inf(1)); steps > stiffRound && !turns && !stiff {
			stiff, steps = true, restRound
			in.Stiffen(stiffTolerance)
		}
		since, closeness = begin, min(closenessGrowth*closeness, lastCloseness)
		in.Forget(since)
	}
	if ctx.Err() != nil {
		return continuation.Point{}, ctx.Err()
	}
	if near.to == in.Time() && near.from < near.to {
		return near.orbit, nil
	}
	if err != nil {
		err = fmt.Errorf("the solution nearly repeats, but %w", err)
		if sys := f.spec.Pattern.System; models.Switches(sys) != nil && models.MemoryOf(sys).Algebraic != nil {
			err = fmt.Errorf("%w; through a neutral term or a constraint, a jump comes back after each delay, so smooth any jump, as with tanh", err)
		}
	} else if _, _, oscillates := motion.Cycle(math.Inf(1)); !oscillates {
		err = errDrifts
	}
	return continuation.Point{}, &irregular{
		error: cmp.Or(err, errIrregular), passed: near.orbit,
		past: in.Trajectory(), from: since, to: in.Time(), memory: in.Memory(), tail: in.Tail(since),
	}
}

// state names the first few variables of x.
func (f *Family) state(x []float64) (text string) {
	for v, name := range f.spec.Pattern.System.Signature().Variables {
		if v == namedVariables {
			return text[2:] + ", ..."
		}
		text += fmt.Sprintf(", %s = %.5g", name, x[v])
	}
	return text[2:]
}

// fromCycle solves for the orbit near a stretch of a trajectory.
func (f *Family) fromCycle(ctx context.Context, parameters []float64, tr *simulate.Trajectory, from, to float64, tail simulate.Tail) (continuation.Point, error) {
	pt, err := f.fromOrbit(ctx, f.stretch(parameters, tr, from, to, len(tail.Peak)))
	if err != nil {
		return pt, err
	}
	return f.once(ctx, pt)
}

// stretch returns a part of a trajectory in n variables as an orbit. The integrator's own steps say where its mesh must be fine.
func (f *Family) stretch(parameters []float64, tr *simulate.Trajectory, from, to float64, n int) collocation.Orbit {
	times := tr.Times(from, to)
	for k, t := range times {
		times[k] = (t - from) / (to - from)
	}
	mesh := collocation.Regrid(times, cmp.Or(f.spec.Mesh.Intervals, min(max(len(times)/2, firstIntervals), maxFirstIntervals)))
	x := collocation.Sample(mesh, f.spec.Mesh.WithDefaults().Degree, n, func(x []float64, s float64) {
		for v := range x {
			x[v] = tr.Value(v, from+s*(to-from))
		}
	})
	y := f.closed(collocation.Orbit{Profile: x, Period: to - from, Parameters: parameters})
	f.unwind(y)
	return y
}

// once returns one turn of the orbit of pt. A transient that alternates repeats after two turns sooner than after one.
func (f *Family) once(ctx context.Context, pt continuation.Point) (continuation.Point, error) {
	if k := f.turns(pt, solvedTurns); k > 1 {
		return f.search(ctx, f.Around(oneTurn(Of(pt), k)))
	}
	return pt, nil
}
