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
	if mode.Dim < fewestDrifting || !v.memory.Retarded() {
		return
	}
	var sizes []linalg.Element
	for _, t := range mode.Terms {
		if size := cmplx.Abs(t.Weight) * floats.Norm(v.a[t.Entry], 1) * scale[t.Variable] / scale[t.Equation]; size > 0 {
			sizes = append(sizes, linalg.Element{Row: t.Equation, Col: t.Variable, Size: size})
		}
	}
	u := levels(mode.Dim, sizes)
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

// levels is linalg.Level for each strongly connected component, in units in which no term that drives one has grown.
func levels(n int, sizes []linalg.Element) []float64 {
	part, count := linalg.Components(n, sizes)
	between := slices.DeleteFunc(slices.Clone(sizes), func(e linalg.Element) bool { return part[e.Row] == part[e.Col] })
	u := linalg.Level(n, slices.DeleteFunc(sizes, func(e linalg.Element) bool { return part[e.Row] != part[e.Col] }))
	slices.SortStableFunc(between, func(a, b linalg.Element) int { return part[b.Row] - part[a.Row] }) // the senders first
	offset := make([]float64, count)
	for _, e := range between {
		offset[part[e.Row]] = max(offset[part[e.Row]], u[e.Col]+offset[part[e.Col]]-u[e.Row])
	}
	for v, k := range part {
		u[v] += offset[k]
	}
	return u
}
