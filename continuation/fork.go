package continuation

import (
	"errors"
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"gonum.org/v1/gonum/floats"
)

var errNoFork = errors.New("the crossing branch cannot be found")

// Fork returns a point on either side of the other curve that crosses a bridged
// step at s. They are just far enough out for the unknown i to differ clearly
// from its value at the crossing, so they tell on which sides the curve lies.
func (st *Step) Fork(s float64, i int) (arms [2]Point, err error) {
	at, err := st.Oriented(s)
	if err != nil {
		return arms, err
	}
	null, err := kernel(at)
	if err != nil {
		return arms, err
	}
	p, border := at.Problem, normal(at.Problem, null)
	// Nothing says how large a change of the other unknowns is, if they vanish
	// along this curve. So search for the distance, over many decades.
	short, long := 1e-20, 1e20
	for distance := 1e-3; long > 1.5*short; {
		var change float64
		for k, sign := range [2]float64{1, -1} {
			arms[k] = Point{Problem: p, U: along(at.U, sign*distance, null)}
			if correct(p, arms[k].U, border) != nil {
				change = math.Inf(1)
				break
			}
			change = max(change, math.Abs(arms[k].U[i]-at.U[i])*math.Sqrt(p.Weights()[i]))
		}
		switch {
		case change < 1e-6:
			short = distance
			distance = min(4*distance, math.Sqrt(short*long))
		case change > 1e-3:
			long = distance
			distance = max(distance/4, math.Sqrt(short*long))
		default:
			return arms, nil
		}
	}
	return arms, errNoFork
}

// kernel returns the unit vector, orthogonal to the tangent t, that F' also
// annihilates at a point where two curves cross. It is found by inverse
// iteration, d <- F'⁻¹ F"(t, d), just beside the point.
func kernel(at Point) ([]float64, error) {
	const beside, h = 1e-7, 1e-4
	p, n := at.Problem, len(at.U)
	r, mixed, d := make([]float64, n-1), make([]float64, n), make([]float64, n)
	if err := p.Linearize(r, along(at.U, beside, at.Tangent), normal(p, at.Tangent)); err != nil {
		return nil, err
	}
	linalg.Scatter(d, 0)
	for k, w := range p.Weights() {
		if w > 0 {
			d[k] /= math.Sqrt(w * float64(n))
		}
	}
	for range 3 {
		clear(mixed)
		for _, corner := range [4][2]float64{{h, h}, {h, 0}, {0, h}, {0, 0}} {
			if err := p.Residual(r, along(along(at.U, corner[0], at.Tangent), corner[1], d)); err != nil {
				return nil, err
			}
			sign := 1.0
			if corner[0] != corner[1] {
				sign = -1
			}
			floats.AddScaled(mixed[:n-1], sign, r)
		}
		if err := p.Solve(d, mixed, 1e-8); err != nil {
			return nil, err
		}
		if d = unit(p, d); slices.ContainsFunc(d, math.IsNaN) {
			return nil, errNoFork
		}
	}
	return d, nil
}
