package continuation

import (
	"errors"
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"gonum.org/v1/gonum/floats"
)

var errNoFork = errors.New("the crossing branch cannot be found")

// Forker is a Problem whose equations are the steady ones of an evolution
// of its unknowns. That gives the kernel of its Jacobian by inverse iteration.
type Forker interface {
	Problem

	// Forcing stores in r the residual of an evolution at the rate d.
	Forcing(r, d []float64)
}

// Kernel returns a unit vector, orthogonal to at.Tangent, that the Jacobian
// annihilates at a point where curves meet. If there are several, it is the part
// of seed that lies among them, so it keeps any symmetry of seed. That may be nil.
func Kernel(at Point, seed []float64) ([]float64, error) {
	const beside = 1e-8 // keeps the Jacobian from being singular to the last bit
	p, ok := at.Problem.(Forker)
	if !ok {
		return nil, errNoFork
	}
	n := len(at.U)
	r, d := make([]float64, n), make([]float64, n)
	u := along(at.U, beside, unit(p, at.Tangent))
	floats.Scale(1+beside/max(1, Norm(p, u)), u)
	if err := p.Linearize(r[:n-1], u, normal(p, at.Tangent)); err != nil {
		return nil, err
	}
	// A trace of everything, in case the seed has no part in the kernel.
	linalg.Scatter(d, 0)
	for k, w := range p.Weights() {
		if d[k] /= math.Sqrt(w); w == 0 {
			d[k] = 0
		}
	}
	if d = unit(p, d); seed != nil {
		d = along(unit(p, seed), 1e-12, d)
	}
	for range 4 {
		p.Forcing(r[:n-1], d)
		if err := p.Solve(d, r, 1e-12); err != nil {
			return nil, err
		}
		if d = unit(p, d); slices.ContainsFunc(d, math.IsNaN) {
			return nil, errNoFork
		}
	}
	return d, nil
}

// Fork returns a point on either side of the curve that leaves at along a vector
// of the Kernel. They are just far enough out for the unknown i to differ clearly
// from its value there, so they tell on which sides of that the curve lies.
func Fork(at Point, kernel []float64, i int) (arms [2]Point, err error) {
	p, across := at.Problem, kernel
	if s, ok := p.(Symmetric); ok {
		kept := slices.Clone(kernel)
		if s.Symmetrise(kept); Norm(p, kept) < 0.99 { // the other curve breaks the symmetry
			p = struct{ Problem }{p}
		} else {
			kernel = kept
		}
	}
	// Nothing says how large a change of the other unknowns is, if they vanish
	// along the first curve. So search for the distance, over many decades.
	short, long, best := 1e-20, 1e20, 0.0
	for distance := 0.016; long > 1.5*short; {
		var trial [2]Point
		var change float64
		for k, sign := range [2]float64{1, -1} {
			trial[k] = Point{Problem: p, U: along(at.U, sign*distance, kernel)}
			trial[k].U[i] += 1e-6 / math.Sqrt(p.Weights()[i]) // at its own value, symmetry may keep the Jacobian singular
			if correct(p, trial[k].U, across) != nil || Distance(p, trial[k].U, at.U) > 0.01+3*distance {
				change = math.Inf(1)
				break
			}
			change = max(change, math.Abs(trial[k].U[i]-at.U[i])*math.Sqrt(p.Weights()[i]))
		}
		if change > 1e-3 {
			long = distance
			distance = max(distance/4, math.Sqrt(short*long))
			continue
		}
		if arms, best = trial, change; change > 1e-5 {
			break
		}
		short = distance
		distance = min(4*distance, math.Sqrt(short*long))
	}
	if best < 1e-8 {
		return arms, errNoFork
	}
	return arms, nil
}
