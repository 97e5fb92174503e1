package main

import (
	"math"
	"slices"
	"sort"

	"github.com/contin-dde/contin/branches/result"
	"gonum.org/v1/gonum/integrate/quad"
)

// solution is an equilibrium or an orbit as a function of time, read from a result as its manual says.
type solution struct {
	period      float64 // 0 for an equilibrium
	mesh, nodes []float64
	values      [][]float64
	size        []float64 // of each variable, or of its amplitude
}

func newSolution(m *model, e result.Event, variables []string) *solution {
	x := &solution{period: e.Period, mesh: e.Profile.Mesh}
	for _, name := range variables {
		values, _ := e.Profile.Values.Get(name)
		var size float64
		if x.period == 0 {
			state, _ := e.State.Get(name)
			values, size = []float64{state}, math.Abs(state)
		} else {
			size = slices.Max(values) - slices.Min(values)
		}
		if start := math.Abs(m.start[slices.Index(m.variables, name)]); size < vanishing*start {
			size = start
		}
		x.values, x.size = append(x.values, values), append(x.size, size)
	}
	if degree := e.Profile.Degree; degree > 0 {
		x.nodes = make([]float64, degree+1)
		quad.Legendre{}.FixedLocations(x.nodes[1:], make([]float64, degree), 0, 1)
		slices.Sort(x.nodes)
	}
	return x
}

// at returns the variable v at a phase.
func (x *solution) at(v int, phase float64) (sum float64) {
	if x.period == 0 {
		return x.values[v][0]
	}
	phase -= math.Floor(phase)
	k := min(max(sort.SearchFloat64s(x.mesh, phase)-1, 0), len(x.mesh)-2)
	s := (phase - x.mesh[k]) / (x.mesh[k+1] - x.mesh[k])
	for i, node := range x.nodes {
		term := x.values[v][k*len(x.nodes)+i]
		for j, other := range x.nodes {
			if j != i {
				term *= (s - other) / (node - other)
			}
		}
		sum += term
	}
	return sum
}

// finestShift is the change of phase that moves even a relaxation oscillation by less than a kick.
const finestShift = 1e-9

// distance returns the mean distance of the samples from first on, relative to the sizes.
// For an orbit they are those of one period, and it is shifted to fit them.
func (x *solution) distance(samples [][]float64, first int) float64 {
	mean := func(shift float64, n int) (sum float64) {
		for v, size := range x.size {
			for j := range n {
				sum += math.Abs(samples[v][first+j]-x.at(v, shift+float64(j)/phases)) / size
			}
		}
		return sum / float64(n*len(x.size))
	}
	if x.period == 0 {
		return mean(0, 1)
	}
	best, least := 0.0, math.Inf(1)
	try := func(shift float64) {
		if d := mean(shift, phases); d < least {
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

// component is a variable of a solution, as a simulate.Signal.
type component struct {
	*solution
	v int
}

func (c component) At(t float64) float64 { return c.at(c.v, t/c.period) }

func (component) Resolve(_, b float64) (until float64, jumps bool) { return b, false }
