package equilibrium

import (
	"cmp"
	"context"
	"iter"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/models"
)

// searcher finds the equilibria in a box.
type searcher struct {
	*newton
	vary   branch.Range
	box    Box
	open   Box // the same without bounds on the auxiliary variables
	random *rand.Rand
}

const (
	// The range is searched at so many evenly spaced values, and at so many more in logarithms towards zero.
	evenValues, logValues = 24, 16

	// zeroDecades is how far a range or a box that reaches zero is searched towards it, in logarithms.
	zeroDecades = 12

	// A search at one value ends after so many starts in a row that find nothing new, and so many more for each root.
	patience, patiencePerRoot = 24, 6

	// leastPatience is what is left of that in a system of many variables.
	leastPatience = 3

	// MaxRoots bounds the branches of a search. At one value of the parameter it looks for one more, to tell that there are more.
	MaxRoots = 200

	// freeStarts is the number of starts, for each value, from which the parameter moves too.
	freeStarts = 8
)

// Search returns equilibria in the box: first at the given parameters, in ascending order of their states,
// and then from the middle of the range outwards, since a branch takes its scales from its start.
// Most branches are met many times; see [Seed.On].
func Search(ctx context.Context, sys models.System, vary branch.Range, parameters []float64, box Box) iter.Seq[Seed] {
	return func(yield func(Seed) bool) {
		size := make([]float64, len(box.Low))
		for v := range size {
			size[v] = max(-box.Low[v], box.High[v])
		}
		s := searcher{newNewton(sys, parameters, size), vary, box, box.opened(sys), newRandom()}
		own := s.roots(ctx, nil)
		for _, seed := range s.seeds(own...) {
			if !yield(seed) {
				return
			}
		}
		for _, seed := range s.across(ctx, own) {
			if !yield(seed) {
				return
			}
		}
	}
}

// seeds returns those of some roots at the present parameters at which no delay is negative.
func (s searcher) seeds(roots ...[]float64) (seeds []Seed) {
	for _, x := range roots {
		if x != nil && !slices.ContainsFunc(models.Delays(s.sys, s.parameters, x...), func(tau float64) bool { return !(tau >= 0) }) {
			seeds = append(seeds, Seed{s.parameters, x})
		}
	}
	return seeds
}

// across returns seeds from all of the range, given the roots at one value.
func (s searcher) across(ctx context.Context, roots [][]float64) (seeds []Seed) {
	values, k := searchValues(s.vary), s.vary.Parameter
	for _, value := range values {
		s.parameters = s.vary.With(s.parameters, value)
		roots = s.roots(ctx, roots)
		seeds = append(seeds, s.seeds(roots...)...)
	}
	slices.SortStableFunc(seeds, func(a, b Seed) int {
		return cmp.Compare(clearance(s.vary, b.Parameters[k]), clearance(s.vary, a.Parameters[k]))
	})
	// An isola may lie between two values, and a branch may cross the box there.
	for j := 0; j < affordable(freeStarts*len(values), len(s.size)) && ctx.Err() == nil; j++ {
		s.parameters = s.vary.With(s.parameters, values[j%len(values)])
		x := s.root(s.start(j/len(values)), s.free)
		seeds = append(seeds, s.seeds(x)...)
	}
	return seeds
}

// clearance returns the distance of a value from the bounds and from zero.
func clearance(r branch.Range, value float64) float64 {
	return min(value-r.Low, r.High-value, math.Abs(value))
}

// searchValues returns values across a range, in order. They avoid round ones, at which models are often degenerate.
func searchValues(r branch.Range) (values []float64) {
	const offset = math.Phi - 1
	for k := range evenValues {
		values = append(values, r.Low+(r.High-r.Low)*(float64(k)+offset)/evenValues)
	}
	for k := range logValues {
		values = append(values, logarithmic(r.Low, r.High, (float64(k)+offset)/logValues))
	}
	slices.Sort(values)
	return append(values, r.High, r.Low)
}

// logarithmic returns the value at the fraction s of an interval, measured in logarithms.
// One that holds zero has a half on either side of it.
func logarithmic(low, high, s float64) float64 {
	switch {
	case high <= 0:
		return -logarithmic(-high, -low, s)
	case low < 0 && s < 0.5:
		return logarithmic(low, 0, 2*s)
	case low < 0:
		return logarithmic(0, high, 2*s-1)
	case low == 0:
		return high * math.Pow(10, zeroDecades*(s-1))
	}
	return min(high, math.Exp(math.Log(low)*(1-s)+math.Log(high)*s))
}

// roots returns those in the box, in ascending order. It starts from the ones at another value of the parameter, and then at random.
func (s searcher) roots(ctx context.Context, before [][]float64) (roots [][]float64) {
	add := func(x []float64) bool {
		isNew := x != nil && !among(x, roots) && len(roots) <= MaxRoots
		if isNew {
			roots = append(roots, x)
		}
		return isNew
	}
	for k := 0; k < len(before) && ctx.Err() == nil; k++ {
		add(s.root(before[k], nil))
	}
	deflate := func(d, x []float64) { s.deflate(d, x, roots) }
	for k, idle := 0, 0; idle < max(leastPatience, affordable(patience+patiencePerRoot*len(roots), len(s.size))) && len(roots) <= MaxRoots && ctx.Err() == nil; k++ {
		x := s.start(k)
		if idle++; add(s.root(x, nil)) {
			idle = 0
		}
		for roots != nil && add(s.root(x, deflate)) {
			idle = 0
		}
	}
	slices.SortFunc(roots, func(x, y []float64) int {
		return slices.CompareFunc(x, y, func(a, b float64) int {
			if math.Abs(a-b) <= sameRoot*math.Abs(b) {
				return 0
			}
			return cmp.Compare(a, b)
		})
	})
	return roots
}

// start returns the k-th point of the box. They take turns: spread evenly, spread in logarithms,
// and with each variable spread in either way or at zero, where a species is absent.
func (s searcher) start(k int) []float64 {
	const even, inLogarithms, atZero, ways = 0, 1, 2, 3
	x := make([]float64, len(s.size))
	for v := range x {
		low, high, way := s.box.Low[v], s.box.High[v], k%ways
		if way == atZero {
			way = s.random.IntN(ways)
		}
		switch way {
		case even:
			x[v] = low + (high-low)*s.random.Float64()
		case inLogarithms:
			x[v] = logarithmic(low, high, s.random.Float64())
		default:
			x[v] = max(low, min(high, 0))
		}
	}
	return x
}

// root returns the one that is reached from x if it is in the box, and otherwise nil.
func (s searcher) root(x []float64, steer func(d, x []float64)) []float64 {
	x = s.polish(s.approach(x, s.open, steer))
	for v, value := range x {
		if slack := rootTolerance * math.Abs(value); value < s.open.Low[v]-slack || value > s.open.High[v]+slack {
			return nil
		}
	}
	return x
}

// deflate turns the correction d of f into that of f Π (1 + 1/|x - r|²), which has none of the known roots r.
// Distances are in the widths of the box.
func (s searcher) deflate(d, x []float64, roots [][]float64) {
	divisor := 1.0
	for _, r := range roots {
		var square, along float64
		for v := range x {
			width := s.box.High[v] - s.box.Low[v]
			gap := (x[v] - r[v]) / width
			square, along = square+gap*gap, along+gap*d[v]/width
		}
		divisor -= 2 * along / (square * (1 + square))
	}
	for v := range d {
		d[v] /= divisor
	}
}

// free turns the correction d into the shortest one in the state and the parameter, and moves the parameter.
func (s searcher) free(d, x []float64) {
	k, slope := s.vary.Parameter, make([]float64, len(x))
	if !s.slope(slope, k) {
		return
	}
	value, span := s.parameters[k], s.vary.High-s.vary.Low
	along, square := 0.0, 1/(span*span)
	for v := range x {
		width := s.box.High[v] - s.box.Low[v]
		along, square = along+d[v]*slope[v]/(width*width), square+slope[v]*slope[v]/(width*width)
	}
	step := max(boundShare*(s.vary.Low-value), min(boundShare*(s.vary.High-value), -along/square))
	if math.IsNaN(step) {
		return
	}
	s.parameters[k] += step
	for v := range d {
		d[v] += step * slope[v]
	}
}
