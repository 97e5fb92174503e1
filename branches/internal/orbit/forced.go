package orbit

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/equilibrium"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/simulate"
)

const (
	// maxForcedSteps bounds the integration. A transient that outlasts it is left to Newton's method.
	maxForcedSteps = 30000
	// maxSubharmonic is the number of periods of the forcing within which a solution is seen to repeat.
	maxSubharmonic = 12
	// nearConstant is the distance of a constant solution from the start, relative to that, at which it is the one that is meant.
	nearConstant = 0.01
	// deadShare is the share of its greatest size to which a variable has fallen if it tends to zero.
	deadShare = 1e-4
)

// CheckForcing says so if the forcing does not repeat, at the given parameters or as they vary in some ranges.
func CheckForcing(sys models.System, parameters []float64, ranges ...branch.Range) error {
	err := models.CheckForcing(sys, parameters)
	for _, r := range ranges {
		for _, bound := range [2]float64{r.Low, r.High} {
			x := parameters[r.Parameter] + (bound-parameters[r.Parameter])/math.Phi
			if err != nil {
				return err
			}
			if failure := models.CheckForcing(sys, r.With(parameters, x)); failure != nil {
				err = fmt.Errorf("at %s, %w", branch.Place(sys, r.With(parameters, x), r), failure)
			}
		}
	}
	return err
}

// respond finds the orbit of a forced system that has the given number of periods of the forcing. It is the constant
// one at the history, if there is such, and otherwise the one that the system settles to; failing that, one nearby.
func (f *Family) respond(ctx context.Context, parameters, history []float64, multiple int) (pt continuation.Point, warnings []string, err error) {
	period := float64(multiple) * models.ForcingPeriod(f.spec.Pattern.System, parameters)
	if multiple == 1 {
		if pt, ok := f.constantNear(ctx, f.constant(parameters, history, multiple), history); ok {
			return pt, nil, nil
		}
	}
	guesses := []collocation.Orbit{f.constant(parameters, history, multiple)}
	in, repeats := f.settleForced(ctx, parameters, history, multiple)
	var peak []float64
	if in != nil {
		end := period * math.Floor(in.Time()/period)
		peak = in.Tail(end - period).Peak
		last := f.stretch(parameters, in.Trajectory(), end-period, end, len(history))
		guesses = []collocation.Orbit{last, f.constant(parameters, in.Tail(in.Time()/2).Mean, multiple), guesses[0]}
		if multiple == 1 && lastsAsConstant(last, peak) {
			if pt, ok := f.constantNear(ctx, f.constant(parameters, decayed(last, peak), multiple), last.Mean()); ok {
				return pt, nil, nil
			}
		}
	}
	unlike := func() []string {
		if repeats == 0 || multiple%repeats == 0 {
			return nil
		}
		return []string{fmt.Sprintf("the solution from start repeats only after %d periods of the forcing, so this is another orbit; to follow that one, set subharmonic = %[1]d", repeats)}
	}
	var idle continuation.Point // a constant solution, although the simulation is not
	for _, y := range guesses {
		var failure error
		if pt, failure = f.fromOrbit(ctx, y); failure == nil && f.turns(pt, solvedTurns) > 1 {
			failure = fmt.Errorf("only one of a shorter period is found, and none of %d periods of the forcing", multiple)
		}
		if err = cmp.Or(err, failure); failure != nil {
			continue
		}
		if o := Of(pt); peak != nil && lastsAsConstant(o, peak) { // so that its rounding gives it no scale
			if still, ok := f.constantNear(ctx, f.constant(parameters, decayed(o, peak), multiple), o.Mean()); ok {
				pt = still
			}
			if !lastsAsConstant(guesses[0], peak) {
				if idle.U == nil {
					idle = pt
				}
				continue
			}
		}
		return pt, unlike(), nil
	}
	if idle.U != nil {
		return idle, unlike(), nil
	}
	if in != nil && repeats == 0 {
		err = fmt.Errorf("the solution does not come to repeat with the forcing, and near it %w", err)
	}
	return pt, nil, err
}

// constant returns the guess that stays in a state for some periods of the forcing.
func (f *Family) constant(parameters, state []float64, multiple int) collocation.Orbit {
	n, mesh := len(state), collocation.Uniform(cmp.Or(f.spec.Mesh.Intervals, multiple*firstIntervals))
	x := collocation.Sample(mesh, f.spec.Mesh.WithDefaults().Degree, n, func(x []float64, s float64) {
		copy(x, state)
		x[n-1] = float64(multiple) * s
	})
	x.Advance = append(make([]float64, n-1), float64(multiple))
	return collocation.Orbit{Profile: x, Period: float64(multiple) * models.ForcingPeriod(f.spec.Pattern.System, parameters), Parameters: parameters}
}

// lastsAsConstant reports whether no variable of y but the time moves by much, beside its greatest size so far.
func lastsAsConstant(y collocation.Orbit, peak []float64) bool {
	lo, hi := y.Extremes()
	for v := range y.Dim - 1 {
		if hi[v]-lo[v] > deadShare*peak[v] {
			return false
		}
	}
	return true
}

// decayed returns the mean of y, with 0 for each variable that has all but vanished.
func decayed(y collocation.Orbit, peak []float64) []float64 {
	mean := y.Mean()
	for v, x := range mean {
		if math.Abs(x) <= deadShare*peak[v] {
			mean[v] = 0
		}
	}
	return mean
}

// constantNear solves from the constant guess y, and reports whether that gives a constant solution beside the state.
func (f *Family) constantNear(ctx context.Context, y collocation.Orbit, state []float64) (continuation.Point, bool) {
	guess := f.setOut(y, nil)
	guess.Tangent = append([]float64{1}, make([]float64, len(guess.U)-1)...)
	pt, err := continuation.Correct(guess)
	if err != nil {
		return pt, false
	}
	lo, hi := Of(pt).Extremes()
	mean, scale := Of(pt).Mean(), problemOf(pt).scales(pt)
	for v := range y.Dim - 1 {
		if hi[v]-lo[v] > vanishing*scale[v] || math.Abs(mean[v]-state[v]) > nearConstant*max(math.Abs(state[v]), scale[v]) {
			return pt, false
		}
		if math.Abs(mean[v]) < vanishing*scale[v] {
			mean[v] = 0
		}
	}
	pt, err = f.fromOrbit(ctx, f.constant(y.Parameters, mean, int(y.Advance[y.Dim-1])))
	return pt, err == nil
}

// settleForced integrates until the solution repeats, and returns after how many periods of the forcing it does, or 0 if never.
// The integrator is nil if it fails.
func (f *Family) settleForced(ctx context.Context, parameters, history []float64, multiple int) (in *simulate.Integrator, repeats int) {
	in, err := simulate.New(f.spec.Pattern.System, parameters, history, explicitTolerance)
	period, most := models.ForcingPeriod(f.spec.Pattern.System, parameters), max(multiple, maxSubharmonic)
	until := 2*float64(most)*period + period
	for steps := 0; err == nil && ctx.Err() == nil; until += until / 2 {
		since := until - 2*float64(most)*period
		for ; err == nil && in.Time() < until && steps < maxForcedSteps; steps++ {
			if err = in.Step(); steps == maxForcedSteps/3 && in.Time() < float64(most)*period {
				in.Stiffen(stiffTolerance)
			}
		}
		if err != nil || in.Time() < float64(multiple)*period {
			break
		}
		if steps == maxForcedSteps {
			return in, 0
		}
		tail := in.Tail(since)
		d := f.recurrence(in, since, tail).(*drift) // the time winds
		if d.Rests(restAmplitude) {
			return in, 1
		}
		// A slow beat all but repeats after one period, so the first must be as the last too. A slow spiral does so after several.
		for k, activity, least := 1, d.activity(), 1.0; k <= most; k++ {
			gap := d.mismatch(in.Time(), float64(k)*period, activity)
			if gap <= firstCloseness*least && d.mismatch(in.Time(), float64(most/k*k)*period, activity) <= lastCloseness*least {
				return in, k
			}
			least = min(least, gap)
		}
	}
	return nil, 0
}

// findForced is Kind.Find for a forced system.
func (f *Family) findForced(ctx context.Context, parameters, history []float64) (track.Start, error) {
	if err := CheckForcing(f.spec.Pattern.System, parameters, f.spec.Ranges()...); err != nil {
		return track.Start{}, err
	}
	pt, warnings, err := f.respond(ctx, parameters, equilibrium.Complete(f.spec.Pattern.System, parameters, history), max(1, f.spec.Subharmonic))
	if err != nil {
		return track.Start{}, fmt.Errorf("no periodic response is found from start: %w; try another start, or other parameters with set", err)
	}
	return track.Start{Spec: f.spec, Family: f, At: pt, Warnings: warnings}, nil
}

// fromTimeZero returns an orbit and a direction from it, which may be nil, with the phase 0 at the time 0 if it is forced.
func (f *Family) fromTimeZero(y collocation.Orbit, d []float64) (collocation.Orbit, []float64) {
	if !models.StructureOf(f.spec.Pattern.System).Forced {
		return y, d
	}
	lead := min(len(d), f.Leading())
	x, change := y.FromTimeZero(d[lead:])
	y.Profile = x
	return y, slices.Concat(d[:lead], change)
}

// forcedScales returns those of the variables that are zero on an orbit with the given extremes and sizes. They have the largest amplitude but
// for that of the time, or on a constant solution the distance within which the equations are nearly linear.
func (f *Family) forcedScales(parameters, lo, hi, sizes []float64) []float64 {
	sys := f.spec.Pattern.System
	direction, units, largest := make([]float64, len(lo)), track.Units(sys, parameters, hi), 0.0
	for v := range models.Variables(sys) {
		if sizes[v] == 0 {
			direction[v] = units[v]
		} else if hi[v]-lo[v] > leastMotion*sizes[v] {
			largest = max(largest, hi[v]-lo[v])
		}
	}
	if largest > 0 || slices.Max(direction) == 0 {
		return slices.Repeat([]float64{cmp.Or(largest, 1)}, len(lo))
	}
	floats.Scale(1/slices.Max(direction), direction)
	floats.Scale(track.LinearRange(sys, parameters, hi, direction), direction)
	for v := len(models.Variables(sys)); v < len(lo); v++ {
		direction[v] = 1 / models.ForcingPeriod(sys, parameters) // of a frame
	}
	return direction
}

// leastFrequency is the share of its range, and of where the branch began, down to which a parameter is followed if the forcing stands still at 0.
// The response is then that to a constant force, at a thousand times the cost.
const leastFrequency, belowStart = 1e-3, 0.1

// forcingStops returns the ending of a branch whose points have come that near to an infinite period of the forcing, if they have.
func (f *Family) forcingStops(points []branch.Point) track.Ending {
	r, last := f.spec.Vary, points[len(points)-1].Parameters
	x, limit := math.Abs(last[r.Parameter]), r.With(last, 0)
	if !models.StructureOf(f.spec.Pattern.System).Forced || x > min(leastFrequency*(r.High-r.Low), belowStart*math.Abs(points[0].Parameters[r.Parameter])) ||
		linalg.Finite(models.ForcingPeriod(f.spec.Pattern.System, limit)) {
		return track.Ending{}
	}
	return track.Ending{Reason: branch.Unbounded, Limit: limit, Message: "the period of the forcing grows without bound"}
}
