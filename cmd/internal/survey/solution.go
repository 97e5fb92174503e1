package main

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/contin-dde/contin/branches/result"
)

// solution is an equilibrium or an orbit as a function of time, read from a result as its manual says.
// Its variables are in the order of its model.
type solution struct {
	*model
	period      float64 // 0 for an equilibrium
	frequency   float64 // of its frame
	mesh, nodes []float64
	values      [][]float64
	advance     []float64 // of each variable in a period
	size        []float64 // of each variable, or of its amplitude
}

func newSolution(m *model, e result.Event) *solution {
	x := &solution{model: m, period: e.Period, mesh: e.Profile.Mesh}
	if e.Frequency != nil {
		x.frequency = *e.Frequency
	}
	for v, name := range m.variables {
		values, _ := e.Profile.Values.Get(name)
		var size float64
		if x.period == 0 {
			state, _ := e.State.Get(name)
			if values, size = []float64{state}, math.Abs(state); m.isAngle(v) {
				size = 1
			}
		} else {
			size = slices.Max(values) - slices.Min(values)
		}
		if start := math.Abs(m.start[v]); size < vanishing*start {
			size = start
		}
		turns, _ := e.Winding.Get(name)
		x.values, x.size, x.advance = append(x.values, values), append(x.size, size), append(x.advance, 2*math.Pi*turns)
	}
	for _, p := range m.frame.pairs {
		size := max(x.size[p[0]], x.size[p[1]])
		x.size[p[0]], x.size[p[1]] = size, size
	}
	if degree := e.Profile.Degree; degree > 0 {
		x.nodes = make([]float64, degree+1)
		quad.Legendre{}.FixedLocations(x.nodes[1:], make([]float64, degree), 0, 1)
		slices.Sort(x.nodes)
	}
	return x
}

// at sets the state at a phase, in the frame of the solution.
func (x *solution) at(state []float64, phase float64) {
	if x.period == 0 {
		for v := range state {
			state[v] = x.values[v][0]
		}
		return
	}
	whole, phase := math.Floor(phase), phase-math.Floor(phase)
	for v := range state {
		state[v] = whole * x.advance[v]
	}
	k := min(max(sort.SearchFloat64s(x.mesh, phase)-1, 0), len(x.mesh)-2)
	s := (phase - x.mesh[k]) / (x.mesh[k+1] - x.mesh[k])
	for i, node := range x.nodes {
		weight := 1.0
		for j, other := range x.nodes {
			if j != i {
				weight *= (s - other) / (node - other)
			}
		}
		for v := range state {
			state[v] += weight * x.values[v][k*len(x.nodes)+i]
		}
	}
}

// finestShift is the change of phase that moves even a relaxation oscillation by less than a kick.
const finestShift = 1e-9

// distance returns the mean distance of the states from the solution, relative to the sizes, and up to the symmetry and whole turns.
// For an orbit they are those of one period. It is shifted to fit them, unless it is forced: they then begin at the phase 0.
func (x *solution) distance(states [][]float64) float64 {
	for _, state := range states {
		x.frame.fix(state)
	}
	own := make([]float64, len(x.size))
	mean := func(shift float64) (sum float64) {
		for j, state := range states {
			x.at(own, shift+float64(j)/phases)
			x.frame.fix(own)
			for v, size := range x.size {
				gap := state[v] - own[v]
				if x.isAngle(v) {
					gap = math.Remainder(gap, 2*math.Pi)
				}
				sum += math.Abs(gap) / size
			}
		}
		return sum / float64(len(states)*len(x.size))
	}
	if x.period == 0 || x.forced {
		return mean(0)
	}
	best, least := 0.0, math.Inf(1)
	try := func(shift float64) {
		if d := mean(shift); d < least {
			best, least = shift, d
		}
	}
	for k := range phases {
		try(float64(k) / phases)
	}
	for step := 1.0 / phases; step > finestShift; step /= 2 {
		centre := best
		try(centre - step)
		try(centre + step)
	}
	return least
}

// component is a variable of a solution plus an offset, as a simulate.Signal.
type component struct {
	*solution
	v      int
	offset float64
}

func (c component) At(t float64) float64 {
	state := make([]float64, len(c.size))
	c.at(state, t/c.period)
	c.frame.move(state, c.frequency*t)
	return state[c.v] + c.offset
}

func (component) Resolve(_, b float64) (until float64, jumps bool) { return b, false }

// slope is the derivative of a component of an orbit.
type slope struct{ component }

func (s slope) At(t float64) float64 {
	const increment = 1e-5 // of the period, which leaves a central difference far more digits than a kick needs
	h := increment * s.period
	return (s.component.At(t+h) - s.component.At(t-h)) / (2 * h)
}
