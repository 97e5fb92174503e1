package collocation

import (
	"math"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// lag says where each collocation point finds its delayed values.
type lag struct {
	interval []int     // counted on from the first of this period, so negative in earlier ones
	basis    []float64 // Degree+1 weights for each point
}

// maxPeriods bounds a delay, in periods.
const maxPeriods = 1e6

// place finds the collocation points of o, each moved ahead by the fraction shift of a period and back
// by its delay. One delay may stand for all. It reports whether they are within range.
func (l *lag) place(o Orbit, shift float64, tau []float64) bool {
	r, n, rate := ruleOf(o.Degree), o.intervals(), 1/o.Period
	l.interval, l.basis = linalg.Resize(l.interval, n*r.m), linalg.Resize(l.basis, n*r.m*(r.m+1))
	// Each point is looked for from where the last one was: in the interval j of some period.
	j, period, stride := 0, math.Inf(-1), min(len(tau)-1, 1)
	for i := range n {
		for g, c := range r.node[1:] {
			k := i*r.m + g
			s := o.Mesh[i] + c*o.width(i) + (shift - tau[k*stride]*rate)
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
			r.basis(l.basis[k*(r.m+1):], (s-o.Mesh[j])/o.width(j))
		}
	}
	return true
}

// LeastDelay returns the delay of sys that is shortest somewhere on o, and its length there.
// Without delays, the length is infinite.
func (o Orbit) LeastDelay(sys models.System) (delay int, length float64) {
	inputs, nodes := sys.Signature().Inputs, ruleOf(o.Degree).node
	points := o.intervals() * len(nodes)
	u, tau := linalg.Rows[float64](nil, len(inputs), points), linalg.Rows[float64](nil, sys.Delays().Outputs(), points)
	var l [MaxDegree + 1]float64
	_ = models.ReadInputs(sys, models.Levels(sys), tau, u, o.Parameters, func(q int, tau []float64) error { // which has no error
		for k := range points {
			i := k / len(nodes)
			s := o.Mesh[i] + nodes[k%len(nodes)]*o.width(i) + inputs[q].Shift
			if tau != nil {
				s -= tau[k] / o.Period
			}
			u[q][k] = dot(o.piece(o.find(l[:], s), inputs[q].Variable), l[:])
		}
		return nil
	})
	length = math.Inf(1)
	for d, values := range tau {
		if lo, _ := (Profile{o.Mesh, o.Degree, 1, values}).Extremes(); !(lo[0] >= length) {
			delay, length = d, lo[0]
		}
	}
	return delay, length
}
