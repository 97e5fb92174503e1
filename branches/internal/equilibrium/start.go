package equilibrium

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/simulate"
)

// besideStart is how far along the branch the rates are taken a second time, since at a fold they may all vanish.
const besideStart = 0.05

func startAt(spec track.Spec, pt continuation.Point) track.Start {
	beside := floats.AddScaledTo(make([]float64, len(pt.U)), pt.U, besideStart, pt.Tangent)
	return track.Start{Spec: spec, Family: NewFamily(spec, pt.Problem.(*Problem), pt.U, beside), At: pt}
}

// Solve returns the equilibrium that a rough state is taken to mean, as a point of a [Problem]: the nearest
// that is found with the signs of that state. If it lacks some of those, a warning says so.
func Solve(ctx context.Context, spec track.Spec, parameters, state []float64) (pt continuation.Point, warnings []string, err error) {
	state = Complete(spec.Pattern.System, parameters, models.OnTotals(spec.Pattern.System, parameters, state))
	if models.StructureOf(spec.Pattern.System).Frame != nil {
		pt, err = solveRotating(ctx, spec, parameters, state)
		return pt, nil, err
	}
	g := newGuess(spec.Pattern.System, parameters, state)
	pt, err = reach(ctx, spec, parameters, state)
	var direct []float64
	if err == nil {
		direct = g.settled(pt.U[1:])
	}
	x := direct
	if !g.means(direct) {
		x = g.improve(ctx, spec, direct)
	}
	switch {
	case ctx.Err() != nil: // a resumed run must start on the same equilibrium
		err = ctx.Err()
	case x == nil:
	case direct != nil && &x[0] == &direct[0] && resolved(x, state):
		if models.MemoryOf(spec.Pattern.System).Algebraic != nil { // whose rounding would balance that of the others, and so pass for a size
			copy(pt.U[1:], x)
		}
		pt, err = measured(spec, parameters, pt, state)
	default:
		pt, err = solveAt(spec, parameters, x, state)
	}
	if err != nil {
		err = fmt.Errorf("no equilibrium is found from start: %w; try another start, other parameters with set, or search", err)
		return pt, nil, cmp.Or(checkIsolated(spec, parameters, state, g.size, true), err)
	}
	return pt, g.warnings(x), checkStart(spec, parameters, x, g.size)
}

// settled returns an equilibrium that was solved for in the sizes of the guess, in its own sizes if it is simple.
func (g *guess) settled(x []float64) []float64 {
	if root := g.polish(x); root != nil {
		return root
	}
	x = slices.Clone(x)
	for v := range x {
		if math.Abs(x[v]) <= multipleRoot*math.Abs(g.state[v]) || math.Abs(x[v]) <= belowLargest*g.size[v] {
			x[v] = 0
		}
	}
	return x
}

// multipleRoot is what Newton's method leaves of a guess at a multiple root that is zero.
const multipleRoot = 10 * belowGuess

// improve looks for a better equilibrium than direct, which may be nil.
func (g *guess) improve(ctx context.Context, spec track.Spec, direct []float64) []float64 {
	least := 0
	if direct == nil {
		least = 1
	}
	roots := g.others(ctx, least)
	if x := g.choose(direct, roots); g.keptBy(x) || direct == nil || !slices.Contains(g.kept, true) {
		return x
	}
	for _, x := range destinations(spec, g.parameters, g.state) {
		if x = g.polish(x); x != nil {
			roots = append(roots, x)
		}
	}
	return g.choose(direct, roots)
}

// resolvedShare is the share of its guess down to which a variable that is solved for in that size has digits to spare.
const resolvedShare = 1e-6

// resolved reports whether the sizes of a guess were fine enough to solve for x.
func resolved(x, guess []float64) bool {
	largest := floats.Norm(guess, math.Inf(1))
	for v := range x {
		if x[v] != 0 && math.Abs(x[v]) < resolvedShare*cmp.Or(math.Abs(guess[v]), largest) {
			return false
		}
	}
	return true
}

// solveAt returns the point at the root x. Where that is zero, the guess gives the size.
func solveAt(spec track.Spec, parameters, x, guess []float64) (continuation.Point, error) {
	size := make([]float64, len(x))
	for v := range x {
		size[v] = cmp.Or(x[v], guess[v])
	}
	pt, err := continuation.Start(NewProblem(spec, parameters, size), spec.Unknowns(parameters, x...), 1)
	if err != nil {
		return pt, err
	}
	return measured(spec, parameters, pt, size)
}

// measured returns pt in the sizes that the variables turn out to have.
func measured(spec track.Spec, parameters []float64, pt continuation.Point, guess []float64) (continuation.Point, error) {
	return continuation.Start(NewProblem(spec, parameters, sizes(pt, guess)), pt.U, 1)
}

// reach returns the equilibrium that Newton's method leads to from the guess, or failing that from where the system goes in time.
func reach(ctx context.Context, spec track.Spec, parameters, guess []float64) (continuation.Point, error) {
	search := func(x []float64) (continuation.Point, error) {
		return continuation.Search(ctx, NewProblem(spec, parameters, x), spec.Unknowns(parameters, x...), math.Inf(1))
	}
	pt, failure := search(guess)
	if failure == nil {
		return pt, nil
	}
	for _, x := range destinations(spec, parameters, guess) {
		if pt, err := search(x); err == nil {
			return pt, nil
		}
	}
	return pt, failure
}

// The integration only has to reach the basin of Newton's method, so it is rough and short.
// It turns to the stiff method if the explicit one has not got there.
const (
	explicitTolerance, stiffTolerance = 1e-5, 1e-4
	explicitSteps, stiffSteps         = 3000, 2000

	// A stiff step has a dense Jacobian, so a larger system gets fewer, down to fewestStiff; and none beyond mostStiff variables.
	fewestStiff, mostStiff = 100, 1000

	// forever is a time by which the steps, growing without bound, show that nothing moves.
	forever = 1e100
)

// roughSolution returns the integrator that has run from the constant history x, or nil if it fails.
func roughSolution(spec track.Spec, parameters, x []float64) *simulate.Integrator {
	in, err := simulate.New(spec.Pattern.System, parameters, x, explicitTolerance)
	steps := explicitSteps
	if len(x) <= mostStiff {
		steps += max(fewestStiff, affordable(stiffSteps, len(x)))
	}
	for k := 0; err == nil && k < steps && in.Time() < forever; k++ {
		if err = in.Step(); k == explicitSteps {
			in.Stiffen(stiffTolerance)
		}
	}
	if err != nil {
		return nil
	}
	return in
}

// destinations returns where the solution from the constant history x ends up, and its mean.
func destinations(spec track.Spec, parameters, x []float64) [][]float64 {
	in := roughSolution(spec, parameters, x)
	if in == nil {
		return nil
	}
	last := make([]float64, len(x))
	for v := range last {
		last[v] = in.Trajectory().Value(v, in.Time())
	}
	return [][]float64{last, in.Tail(in.Time() / 2).Mean}
}
