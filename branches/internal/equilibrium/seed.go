package equilibrium

import (
	"cmp"
	"math"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/models"
	"gonum.org/v1/gonum/floats"
)

// Seed is an equilibrium from which a branch can start.
type Seed struct{ Parameters, State []float64 }

// On reports whether the seed lies on a branch of equilibria.
func (seed Seed) On(b *branch.Branch) bool {
	k := b.Vary.Parameter
	for i, p := range b.Points {
		s := step{sys: b.Pattern.System, parameter: k, from: b.Points[max(i-1, 0)], to: p}
		if between(seed.Parameters[k], s.from.Parameters[k], p.Parameters[k], s.parameterSlack()) && s.holds(seed) {
			return true
		}
	}
	return false
}

// repeatProbes is the number of points at which a branch is compared with another.
const repeatProbes = 7

// Repeats reports whether the branch b lies on old. A seed next to a singular point may not be known for one of old until it is followed.
func Repeats(b, old *branch.Branch) bool {
	on := 0
	for j := range repeatProbes {
		p := b.Points[(2*j+1)*len(b.Points)/(2*repeatProbes)]
		if (Seed{p.Parameters, Denoised(old.Pattern.System, p)}).On(old) {
			on++
		}
	}
	return on >= repeatProbes-1 // one may be singular too
}

func between(x, a, b, slack float64) bool { return min(a, b)-slack <= x && x <= max(a, b)+slack }

// step is the part of a branch between two of its points. Folds are among those, so the parameter does not turn within it.
type step struct {
	sys       models.System
	parameter int
	from, to  branch.Point
}

func (s step) parameterSlack() float64 {
	a, b := s.from.Parameters[s.parameter], s.to.Parameters[s.parameter]
	return sameRoot*math.Abs(b-a) + belowLargest*math.Abs(b)
}

// chord returns the parameters and the state at a fraction of the step.
func (s step) chord(fraction float64) Seed {
	mix := func(x, y []float64) []float64 {
		z := make([]float64, len(x))
		for i := range z {
			z[i] = x[i] + fraction*(y[i]-x[i])
		}
		return z
	}
	return Seed{mix(s.from.Parameters, s.to.Parameters), mix(s.from.State, s.to.State)}
}

// holds reports whether Newton's method leads to the seed from the chord of the step: at the seed's
// parameter, or, since that fails beside a turning point, at its value of the variable that changes most.
func (s step) holds(seed Seed) bool {
	x, y, n, k := s.from.State, s.to.State, len(seed.State), s.parameter
	largest := cmp.Or(max(floats.Norm(x, math.Inf(1)), floats.Norm(seed.State, math.Inf(1))), 1)
	slack, change, inside := make([]float64, n), make([]float64, n), true
	for v, value := range seed.State {
		if slack[v] = sameRoot * (math.Abs(value) + math.Abs(y[v]-x[v])); value == 0 {
			slack[v] += belowGuess * largest // the branch may hold rounding there
		} else {
			change[v] = math.Abs(y[v]-x[v]) / max(math.Abs(x[v]), math.Abs(y[v]), math.Abs(value))
		}
		inside = inside && between(value, x[v], y[v], slack[v])
	}
	isSeed := func(root []float64) bool {
		for v := range root {
			if !between(root[v], seed.State[v], seed.State[v], slack[v]) {
				return false
			}
		}
		return root != nil
	}

	solver := newNewton(s.sys, seed.Parameters, slices.Repeat([]float64{largest}, n))
	start := s.chord((seed.Parameters[k] - s.from.Parameters[k]) / cmp.Or(s.to.Parameters[k]-s.from.Parameters[k], 1))
	root := solver.polish(solver.approach(start.State, unbounded(n), nil))
	if isSeed(root) || root == nil && inside {
		return true
	}
	v := floats.MaxIdx(change)
	if change[v] == 0 || !between(seed.State[v], x[v], y[v], slack[v]) {
		return false
	}
	start = s.chord((seed.State[v] - x[v]) / (y[v] - x[v]))
	solver.parameters = start.Parameters
	return isSeed(solver.holding(start.State, v, k)) && math.Abs(solver.parameters[k]-seed.Parameters[k]) <= s.parameterSlack()
}

// holding solves from x with its variable v fixed, and the parameter k free. It changes x and the parameters of s.
func (s *newton) holding(x []float64, v, k int) []float64 {
	d, slope := make([]float64, len(x)), make([]float64, len(x))
	for range maxPolish {
		if !s.correction(d, x) || !s.slope(slope, k) || slope[v] == 0 {
			return nil
		}
		move := -d[v] / slope[v]
		s.parameters[k] += move
		floats.AddScaled(d, move, slope)
		floats.Sub(x, d)
	}
	return x
}
