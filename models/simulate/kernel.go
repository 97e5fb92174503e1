package simulate

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/quadrature"
)

// kernel is the density of an integral, which is kept for as long as it serves.
type kernel struct {
	density  *quadrature.Density
	from, to float64   // the delays that it covers
	asked    []float64 // the bounds for which it was made, and the driven parameters
	driven   []int     // the parameters of the kernel that are
	age      int       // in steps

	horizon float64   // the delay at which it is cut
	bulk    float64   // and that which counts as its length
	tail    []float64 // the delays beyond which lie nine tenths of it, a tenth, a hundredth, and so on; once they are needed
}

const (
	// cutShare is the part of a kernel that is left out, in tolerances. It is small, since it does not average out.
	cutShare = 1e-3

	// bulkShare is the part of a long tail that does not count in the time scale.
	bulkShare = 0.01

	// leeway is the share by which a density reaches beyond a bound that moves. Much
	// more would cost a growing kernel its digits.
	leeway = 0.25

	// agedSteps is how long the panels serve an integrand that depends on the delay. Making them costs about one step.
	agedSteps = 16
)

// weigh sees that the density covers the delays from a to b, at the present parameters.
func (g *integral) weigh(a, b float64) (err error) {
	p := g.eq.parameters(g.node)
	same := g.density != nil
	for k := 0; same && k < len(g.driven); k++ {
		same = p[g.driven[k]] == g.asked[2+k]
	}
	covered := same && g.from <= a && b <= g.to && (math.IsInf(b, 1) || g.to-g.from <= 2*(b-a)+4*leeway*b)
	if covered && (g.age < agedSteps || !g.term.Aged()) {
		return nil
	}
	from, to := a, b
	if same && a != g.asked[0] {
		from -= leeway * a
	}
	if same && b != g.asked[1] {
		to += leeway * b
	}
	var values []float64
	for _, row := range g.eq.valueRows() {
		values = append(values, row[g.node])
	}
	states := g.states()
	d, err := g.term.Weight(p, values, from, to, states)
	if err != nil && (from != a || to != b || states != nil) { // it may have no value beyond what is needed
		from, to = a, b
		d, err = g.term.Weight(p, values, a, b, states[:min(1, len(states))])
	}
	if g.age = 0; err != nil && covered {
		return nil
	} else if err != nil {
		return err
	}
	g.density, g.from, g.to, g.asked = d, from, to, append(g.asked[:0], a, b)
	for _, k := range g.driven {
		g.asked = append(g.asked, p[k])
	}
	if _, g.horizon = d.Support(); !g.term.Aged() { // whose kernel does not tell where it is small
		g.horizon = d.Horizon(cutShare * g.tolerance)
	}
	if g.bulk = d.Horizon(bulkShare); g.horizon == to {
		g.bulk = min(to, 2*g.bulk)
	}
	g.tail = g.tail[:0]
	return nil
}

// states returns the inputs at which an integrand that depends on the delay is resolved: the
// present ones at the first node, and the least and the greatest of late.
func (g *integral) states() [][]float64 {
	if !g.term.Aged() {
		return nil
	}
	states, e := make([][]float64, 3), g.eq
	for j, q := range g.term.Inputs {
		v := g.elements[j]
		for k, x := range [...]float64{e.u[q][g.node], slices.Min(e.scales.lo[v:][:g.width]), slices.Max(e.scales.hi[v:][:g.width])} {
			states[k] = append(states[k], x)
		}
	}
	return states
}

// share estimates the largest part of the kernel that a stretch of the past will ever have, from its length and its present age.
func (g *integral) share(age, length float64) float64 {
	const decade, decades = 0.1, 14 // the density drops what is beyond these
	if len(g.tail) == 0 {
		g.tail = append(g.tail, g.density.Horizon(1-decade))
		for k := 1; k <= decades; k++ {
			g.tail = append(g.tail, g.density.Horizon(math.Pow(decade, float64(k))))
		}
	}
	k, beyond := 0, 1.0
	for ; k+2 < len(g.tail) && age > g.tail[k+1] && math.IsInf(g.to, 1) && !g.term.Aged(); k++ {
		beyond *= decade
	}
	if width := g.tail[k+1] - g.tail[k]; length < width {
		return beyond * length / width
	}
	return beyond
}

// lag returns the delay at which a narrow kernel acts much as a discrete delay does, or 0.
func (g *integral) lag() float64 {
	// narrow is the share of its delay within which such a kernel lies.
	const narrow = 0.25

	if g.share(0, 0); g.tail[1]-g.tail[0] < narrow*g.tail[0] {
		return g.tail[0]
	}
	return 0
}
