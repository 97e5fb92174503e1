package pulse

import (
	"fmt"
	"math"

	"github.com/contin-dde/contin/internal/linalg"
)

// shifter applies pulses to a batch of oscillators. It serves one goroutine.
type shifter interface {
	// shift replaces each phi[k] by h(phi[k], eps[k]), where h(φ, ε) = min(U⁻¹(U(φ) + ε), 1).
	shift(phi, eps []float64) error
}

func newShifter(U Potential) shifter {
	if closed, ok := U.(shifter); ok {
		return closed
	}
	return &inverter{U: U}
}

// inverter shifts phases by Newton's method within a bracket. It steps all of a batch
// together, so that a potential costs one call an iteration and not one a phase.
type inverter struct {
	U           Potential
	open        []search
	x, u, slope []float64 // of each open search
}

// search is the state of one equation U(x) = target.
type search struct {
	index     int
	target    float64
	low, high float64
	edge      bool       // low is outside the domain of U
	u         float64    // U(high), once it has been evaluated
	steps     [2]float64 // the lengths of the last two
}

func (v *inverter) shift(phi, eps []float64) error {
	v.x = append(v.x[:0], phi...)
	v.eval()
	v.open = v.open[:0]
	for k, x := range phi {
		s := search{index: k, target: v.u[k] + eps[k], low: math.Inf(-1), high: 1, steps: [2]float64{math.Inf(1), math.Inf(1)}}
		switch n := len(v.open); {
		case !linalg.Finite(v.u[k]):
			return errUndefined(x)
		case s.target >= 1:
			phi[k] = 1
		default:
			v.x[n], v.u[n], v.slope[n] = x, v.u[k], v.slope[k]
			v.open = append(v.open, s)
		}
	}
	for len(v.open) > 0 {
		n := 0
		for k := range v.open {
			s := &v.open[k]
			x, done, err := s.advance(v.U, v.x[k], v.u[k], v.slope[k])
			switch {
			case err != nil:
				return err
			case done:
				phi[s.index] = x
			default:
				if n != k {
					v.open[n] = *s
				}
				v.x[n] = x
				n++
			}
		}
		if v.open, v.x = v.open[:n], v.x[:n]; n > 0 {
			v.eval()
		}
	}
	return nil
}

func (v *inverter) eval() {
	v.u, v.slope = linalg.Resize(v.u, len(v.x)), linalg.Resize(v.slope, len(v.x))
	v.U.Eval(v.u, v.slope, v.x)
}

// advance takes the value and the slope of U at x, and returns the next point, or the solution.
func (s *search) advance(U Potential, x, u, slope float64) (next float64, done bool, err error) {
	const (
		closeEnough = 1e-9           // a residual and a step, whose squares are below rounding
		lowestPhase = -1e15          // below which a unit of time is lost to rounding
		steep       = 1e-4           // a change of U between neighbouring numbers that marks a pole: far above √ε, that of a root
		neighbour   = 4 * linalg.Eps // the relative distance of those numbers, which rounding cannot close
	)
	residual := u - s.target
	switch {
	case !linalg.Finite(u):
		s.low, s.edge = x, true
	case slope < -linalg.Eps:
		return 0, false, errNotIncreasing(x)
	case residual == 0:
		return x, true, nil
	case residual < 0:
		s.low, s.edge = x, false
	default:
		s.high, s.u = x, u
	}
	next = x - residual/slope
	scale := max(1, math.Abs(x))
	if math.Abs(residual) <= closeEnough && math.Abs(next-x) <= closeEnough*scale && s.low <= next && next <= s.high {
		return next, true, nil
	}

	switch width := s.high - s.low; {
	case math.IsInf(width, 0): // step down, at most doubling the distance from 0
		if x < lowestPhase {
			return 0, false, s.errFloor()
		}
		if next == x && linalg.Finite(slope) {
			return x, true, nil
		}
		if !(x-scale < next && next < x) {
			next = x - scale
		}
	case width <= linalg.Eps*scale:
		// At a pole, such as a logarithm's, the solution is the edge of the domain to within rounding.
		if beside, _ := valueAt(U, s.high+neighbour*scale); s.edge && !(beside-s.u > steep) {
			return 0, false, s.errFloor()
		}
		return s.high, true, nil
	case !(s.low < next && next < s.high) || math.Abs(next-x) > s.steps[1]/2:
		next = s.low + width/2
	}
	s.steps = [2]float64{math.Abs(next - x), s.steps[0]}
	return next, false, nil
}

func (s *search) errFloor() error {
	return fmt.Errorf("%w falls no lower than %.6g, and inhibition takes it to %.6g; use one that falls without bound at negative phases, or weaken the inhibition",
		ErrPotential, s.u, s.target)
}
