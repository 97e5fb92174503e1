package orbit

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/simulate"
)

// Where orbits form a family at each value of the parameter, Newton's method fails, or a branch wanders among them.

var errFamily = errors.New("the orbits are not isolated: there is a family of them at the same parameters, as with a nonlinear first integral " +
	"such as an energy, so no one branch is meant; add damping, eliminate a variable by what is conserved, or use a [[simulation]]")

const (
	// A further multiplier is 1 if all that should be are within splitUnit of it, as far as a mesh may split them,
	// and their product, which is well conditioned, is within exactUnit: ten times the default tolerance.
	splitUnit, exactUnit = 0.05, 1e-6

	// neighbour is the relative change of an orbit or a history, and of the parameter in its scale, that leads to another.
	neighbour = 0.02
)

// inFamily reports whether the orbit of pt has neighbours at its own parameters, and no isolated one at others beside those.
func (f *Family) inFamily(ctx context.Context, pt continuation.Point) bool {
	trial := NewFamily(f.spec) // leaves the effort of f as it is
	if !trial.neutral(pt) {
		return false
	}
	y := Of(pt)
	other, mean := y, y.Mean()
	other.Values = slices.Clone(y.Values)
	for k, x := range other.Values {
		v := k / (y.Degree + 1) % y.Dim
		other.Values[k] += neighbour * (x - mean[v] + mean[v]/float64(v+2))
	}
	if again, err := trial.search(ctx, trial.Around(other)); err == nil && trial.Same(pt, again) {
		return false
	}
	r := f.spec.Vary
	for _, shift := range []float64{neighbour, -neighbour} {
		other = y
		other.Parameters = r.With(y.Parameters, y.Parameters[r.Parameter]+shift*f.spec.ScalesAt(y.Parameters)[0])
		if beside, err := trial.search(ctx, trial.Around(other)); err == nil && !trial.neutral(beside) {
			return false
		}
	}
	return ctx.Err() == nil
}

// neutral reports whether the orbit of pt has more multipliers at 1 than its structure gives it.
func (f *Family) neutral(pt continuation.Point) bool {
	s, err := f.Spectrum(pt, 0, false)
	values, count := s.Values(), f.spec.Pattern.Modes[0].Neutral+2
	if models.StructureOf(f.spec.Pattern.System).Forced {
		count--
	}
	if err != nil {
		return false
	}
	slices.SortFunc(values, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(a-1), cmplx.Abs(b-1)) })
	product := complex(1, 0)
	for k := 0; k < len(values) && cmplx.Abs(values[k]-1) < splitUnit; k++ {
		if product *= values[k]; k+1 >= count && cmplx.Abs(product-1) < exactUnit {
			return true
		}
	}
	return false
}

const (
	// Each of two solutions is integrated this finely for so many rounds of some twenty periods.
	fineTolerance, fineRounds, fineRound = 1e-10, 3, 3000

	// They are on different orbits if they differ by this much, and change by at most this share of that.
	leastDifference, keptShare = neighbour / 100, 1e-4

	// cyclePhases is enough for the mean of a smooth orbit to be as accurate as the integration.
	cyclePhases = 200
)

// neverSettles reports whether the solutions from a history and from beside it both repeat, and keep their distance.
func (f *Family) neverSettles(ctx context.Context, parameters, history []float64) bool {
	early, late := f.sizesInTime(ctx, parameters, history)
	if late == nil {
		return false
	}
	nudged := slices.Clone(history)
	for v, x := range nudged {
		nudged[v] += neighbour * x / float64(v+1)
	}
	otherEarly, otherLate := f.sizesInTime(ctx, parameters, models.OnTotals(f.spec.Pattern.System, parameters, nudged))
	if otherLate == nil {
		return false
	}
	difference := floats.Distance(late, otherLate, 2)
	return difference > leastDifference*floats.Norm(late, 2) &&
		max(floats.Distance(early, late, 2), floats.Distance(otherEarly, otherLate, 2)) < keptShare*difference
}

// sizesInTime returns the standard deviation of each variable over an early and a late cycle of a solution, or nil if it has none.
func (f *Family) sizesInTime(ctx context.Context, parameters, history []float64) (early, late []float64) {
	in, err := simulate.New(f.spec.Pattern.System, parameters, history, fineTolerance)
	for round := 0; round < fineRounds && err == nil; round++ {
		since := in.Time()
		for k := 0; k < fineRound && err == nil && in.Time() < endOfTime; k++ {
			err = in.Step()
		}
		if err != nil || in.Time() >= endOfTime || ctx.Err() != nil {
			return nil, nil
		}
		from, to, ok := in.Tail(since).Cycle(firstCloseness)
		if !ok {
			return nil, nil
		}
		late = make([]float64, len(history))
		x := make([]float64, cyclePhases)
		for v := range late {
			for k := range x {
				x[k] = in.Trajectory().Value(v, from+(to-from)*float64(k)/cyclePhases)
			}
			floats.AddConst(-floats.Sum(x)/cyclePhases, x)
			late[v] = floats.Norm(x, 2) / math.Sqrt(cyclePhases)
		}
		if in.Forget(since); round == 0 {
			early = late
		}
	}
	return early, late
}
