package collocation

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// Gauss collocation hardly damps a decay that is far too fast for the mesh, so each gives a false multiplier just within the circle.
// Diffusion has hundreds. Such a solution is large at the start of an interval and all but zero at its Gauss points, which shows as
// the defect: the start, less the extrapolation to it. Once in a period, the solution from the defect of the solution from the
// defect is taken away. That removes the fast decays, and changes the others by the order 2m, as the collocation itself does.

// fewestDamped is the number of variables from which that costs less than a mesh that resolves the decays.
const fewestDamped = 16

// dampedInterval returns the widest interval, if some variable of a large mode decays too fast for it, and otherwise -1.
func dampedInterval(v *variation, mode models.Mode) int {
	if mode.Dim < fewestDamped || !v.memory.Retarded() {
		return -1
	}
	widest := 0
	for i := range v.intervals() {
		if v.width(i) > v.width(widest) {
			widest = i
		}
	}
	rates := make([]float64, mode.Dim)
	for _, t := range mode.Terms {
		if t.Present() && t.Equation == t.Variable {
			rates[t.Equation] += cmplx.Abs(t.Weight) * math.Abs(v.a[t.Entry][widest*v.Degree])
		}
	}
	if slices.Max(rates)*v.width(widest)*v.Period < float64(v.Degree*(v.Degree+1)) { // then an interval damps it by e², or more
		return -1
	}
	return widest
}

// period solves for one from the state that is loaded, and damps the fast decays on the interval i, unless that is -1.
func (s *sweep[T]) period(i int) {
	if i < 0 {
		s.run(0, s.intervals(), nil)
		return
	}
	s.run(0, i+1, nil)
	m, z := s.rule.m, s.z[s.now+i*s.size():][:s.size()]
	s.undamped = append(s.undamped[:0], z...)
	for range 2 {
		clear(s.rhs)
		for at := 0; at < len(z); at += m + 1 {
			s.rhs[at] = weigh(s.rule.lead, z[at:]) * linalg.Real[T](1/s.rule.lead[0])
		}
		s.advance(i)
	}
	for k, x := range s.undamped {
		z[k] = x - z[k]
	}
	s.finish(i)
	if i+1 < s.intervals() {
		s.run(i+1, s.intervals(), nil)
	}
}
