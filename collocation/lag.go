package collocation

import (
	"math"

	"github.com/contin-dde/contin/internal/linalg"
)

// lag says where each collocation point finds its delayed values.
type lag struct {
	interval []int     // counted on from the first of this period, so negative in earlier ones
	basis    []float64 // Degree+1 weights for each point
}

// maxPeriods bounds a delay, in periods. A phase of that size is still rounded to only 1e-10.
const maxPeriods = 1e6

// place finds the collocation points of o, each moved ahead by the fraction shift of a period and back
// by its delay. One delay may stand for all. It reports whether they are within range.
func (l *lag) place(o Orbit, shift float64, tau []float64) bool {
	r, n, rate := ruleOf(o.Degree), o.intervals(), 1/o.Period
	l.interval, l.basis = linalg.Resize(l.interval, n*r.m), linalg.Resize(l.basis, n*r.m*(r.m+1))
	// Each point is looked for from where the last one was: in the interval j of some period.
	j, period, stride := 0, math.Inf(-1), min(len(tau)-1, 1)
	for i := range n {
		width := o.width(i)
		for g, c := range r.node[1:] {
			k := i*r.m + g
			s := o.Mesh[i] + c*width + (shift - tau[k*stride]*rate)
			if !(period <= s && s < period+1) {
				if !(math.Abs(s) < maxPeriods) {
					return false
				}
				period = math.Floor(s)
				j = o.interval(s - period)
			}
			s -= period
			for j < n-1 && s >= o.Mesh[j+1] {
				j++
			}
			for s < o.Mesh[j] {
				j--
			}
			l.interval[k] = int(period)*n + j
			l.basis[k*(r.m+1)] = (s - o.Mesh[j]) / o.width(j)
		}
	}
	r.bases(l.basis)
	return true
}
