package collocation

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// Along a chain with a drift the eigenfunctions grow as a power of the length, and in the plain norm rounding scatters the multipliers.

const (
	// fewestDrifting is the number of variables from which a drift is looked for.
	fewestDrifting = 16
	// minDrift is the logarithm of the growth from which it is hidden. Below 1e4 it costs a multiplier no digit that is reported.
	minDrift = 9
	// maxDrift keeps the weights and their inverses far from overflow.
	maxDrift = 1000
)

// hideDrift weighs each variable of the state so that the mean coefficients of the mode are level.
func (s *sweep[T]) hideDrift(v *variation, mode models.Mode, scale []float64) {
	if mode.Dim < fewestDrifting {
		return
	}
	var sizes []linalg.Element
	for _, t := range mode.Terms {
		if size := cmplx.Abs(t.Weight) * floats.Norm(v.a[t.Entry], 1) * scale[t.Variable] / scale[t.Equation]; size > 0 {
			sizes = append(sizes, linalg.Element{Row: t.Equation, Col: t.Variable, Size: size})
		}
	}
	if _, count := linalg.Components(mode.Dim, sizes); count > 1 {
		return
	}
	u := linalg.Level(mode.Dim, sizes)
	low, high := slices.Min(u), slices.Max(u)
	if high-low < minDrift {
		return
	}
	weight := func(x int) float64 { return math.Exp(((low+high)/2 - u[x]) * min(1, maxDrift/(high-low))) }
	var state []slot
	for _, run := range s.state {
		if run.from < s.ends { // a piece of the past
			run.weight *= weight(run.from / run.count % s.dim)
			state = append(state, run)
			continue
		}
		for x := range run.count {
			state = append(state, slot{run.from + x, run.to + x, 1, weight(x)})
		}
	}
	s.state = state
}
