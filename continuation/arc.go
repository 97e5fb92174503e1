package continuation

import (
	"math"

	"github.com/contin-dde/contin/internal/scalar"
)

// arc is the cubic with the values u0, u1 and the derivatives d0, speed·d1 at 0 and h.
type arc struct {
	problem        Problem
	u0, d0, u1, d1 []float64
	speed, h       float64
}

// component returns the unknown i at s.
func (a arc) component(i int, s float64) float64 {
	x := s / a.h
	y := 1 - x
	if x == 1 {
		return a.u1[i]
	}
	return a.u0[i] + x*x*(1+2*y)*(a.u1[i]-a.u0[i]) + s*y*(y*a.d0[i]-x*a.speed*a.d1[i])
}

func (a arc) at(s float64) []float64 {
	u := make([]float64, len(a.u0))
	for i := range u {
		u[i] = a.component(i, s)
	}
	return u
}

// monotone cuts [0, h] into pieces on which the unknown i is monotonic, and appends the cuts.
func (a arc) monotone(cuts []float64, i int) []float64 {
	// The derivative is c0 + 2 c1 x + c2 x², with x = s/h.
	mean := (a.u1[i] - a.u0[i]) / a.h
	d0, d1 := a.d0[i], a.speed*a.d1[i]
	c0, c1, c2 := d0, 3*mean-2*d0-d1, 3*(d0+d1)-6*mean
	cuts = append(cuts, 0)
	if disc := c1*c1 - c0*c2; disc > 0 {
		q := -(c1 + math.Copysign(math.Sqrt(disc), c1))
		for _, x := range [2]float64{min(q/c2, c0/q), max(q/c2, c0/q)} {
			if x > 0 && x < 1 {
				cuts = append(cuts, x*a.h)
			}
		}
	}
	return append(cuts, a.h)
}

const (
	// markNoise is the distance within which a point is on a mark. A step ends on one exactly, so this
	// need cover only rounding.
	markNoise = 1e-3 * Tolerance

	// markTolerance places a mark on the arc, as a fraction of it: to within some tens of roundings.
	markTolerance = 1e-14

	// grazeRatio is the gap to a mark at a turn, over the approach to it, that the error of the cubic
	// may hide. It is about targetDrift.
	grazeRatio = 0.02
)

// meets returns where the arc first reaches m after leaving its start. It grazes
// m if it turns back so close to it that the true curve may well reach it.
func (a arc) meets(m Mark) (s float64, found, grazes bool) {
	gap := func(s float64) (float64, error) { return a.component(m.Index, s) - m.Value, nil }
	noise := markNoise / math.Sqrt(a.problem.Weights()[m.Index])
	cuts := a.monotone(make([]float64, 0, 4), m.Index)
	for k, lo := range cuts[:len(cuts)-1] {
		hi := cuts[k+1]
		f0, _ := gap(lo)
		f1, _ := gap(hi)
		if f0 != 0 && (k == 0 || math.Abs(f0) > noise) && f0*math.Copysign(1, f1) <= 0 || f0 != 0 && f1 == 0 {
			s, _ = scalar.Root(gap, lo, f0, hi, f1, markTolerance*a.h, 0)
			return s, true, false
		}
		if hi < a.h && math.Abs(f1) < grazeRatio*math.Abs(f1-f0) && math.Abs(f0) > noise {
			grazes = true
		}
	}
	return 0, false, grazes
}

// firstTarget returns the first bound or mark that the arc meets, if any, and where.
func (t *Tracker) firstTarget(a arc) (first *Mark, at float64, grazes bool) {
	if a.h <= 0 {
		return nil, 0, false
	}
	for k, m := range t.targets {
		s, found, near := a.meets(m)
		if found && (first == nil || s < at) {
			first, at = &t.targets[k], s
		}
		grazes = grazes || near
	}
	return first, at, grazes
}

// allTargets returns the bounds and the marks.
func (t *Tracker) allTargets() (all []Mark) {
	for _, r := range t.Ranges {
		all = append(all, Mark{r.Index, r.Low}, Mark{r.Index, r.High})
	}
	return append(all, t.Marks...)
}
