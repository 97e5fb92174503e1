package equilibrium

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models/simulate"
	"gonum.org/v1/gonum/floats"
)

// besideStart is how far along the branch the rates are taken a second time, since at a fold they may all vanish.
const besideStart = 0.05

func startAt(spec track.Spec, pt continuation.Point) track.Start {
	beside := floats.AddScaledTo(make([]float64, len(pt.U)), pt.U, besideStart, pt.Tangent)
	return track.Start{Spec: spec, Family: NewFamily(spec, pt.Problem.(*Problem), pt.U, beside), At: pt}
}

// Solve returns the equilibrium that is found from a rough guess, as a point of a [Problem].
func Solve(ctx context.Context, spec track.Spec, parameters, guess []float64) (continuation.Point, error) {
	pt, err := solve(ctx, spec, parameters, guess)
	if err != nil {
		err = fmt.Errorf("no equilibrium is found from start: %w; try another start, or other parameters with set", err)
	}
	return pt, err
}

// solve searches from the guess, and failing that from where the system goes in time.
func solve(ctx context.Context, spec track.Spec, parameters, guess []float64) (continuation.Point, error) {
	search := func(x []float64) (continuation.Point, error) {
		return continuation.Search(ctx, NewProblem(spec, parameters, x), spec.Unknowns(parameters, x...), math.Inf(1))
	}
	pt, failure := search(guess)
	if failure != nil {
		found := slices.ContainsFunc(destinations(spec, parameters, guess), func(x []float64) bool {
			var err error
			pt, err = search(x)
			return err == nil
		})
		if !found {
			return pt, failure
		}
	}
	// Now that the sizes of the variables are known, measure them in those.
	return continuation.Start(NewProblem(spec, parameters, sizes(pt, guess)), pt.U, 1)
}

// The integration only has to reach the basin of Newton's method, so it is rough and short.
// It turns to the stiff method if the explicit one has not got there.
const (
	explicitTolerance, stiffTolerance = 1e-5, 1e-4
	explicitSteps, allSteps           = 3000, 5000

	// forever is a time by which the steps, growing without bound, show that nothing moves.
	forever = 1e100
)

// destinations returns where the solution from the constant history x ends up, and its mean.
func destinations(spec track.Spec, parameters, x []float64) [][]float64 {
	in, err := simulate.New(spec.Pattern.System, parameters, x, explicitTolerance)
	for k := 0; err == nil && k < allSteps && in.Time() < forever; k++ {
		if err = in.Step(); k == explicitSteps {
			in.Stiffen(stiffTolerance)
		}
	}
	if err != nil {
		return nil
	}
	last := make([]float64, len(x))
	for v := range last {
		last[v] = in.Trajectory().Value(v, in.Time())
	}
	return [][]float64{last, in.Tail(in.Time() / 2).Mean}
}
