package collocation

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// LeastDelay returns the delay of sys that is shortest somewhere on o, and its least and greatest
// length. The least is exact where it is near zero or below, at a kink too. Without delays, it is infinite.
func (o Orbit) LeastDelay(sys models.System) (delay int, least, most float64) {
	// nearZero is the fraction of its greatest length below which a delay is searched between the
	// nodes. From above that, one that the mesh resolves cannot dip to zero.
	const nearZero = 0.5

	var phases []float64
	for i := range o.intervals() {
		for _, c := range ruleOf(o.Degree).node {
			phases = append(phases, o.Mesh[i]+c*o.width(i))
		}
	}
	n, least := len(phases), math.Inf(1)
	phase := func(k int) float64 { return phases[(k+n)%n] + float64((k+n)/n-1) }
	for d, tau := range o.delaysAt(sys, phases) {
		lo, hi := slices.Min(tau), slices.Max(tau)
		for k, x := range tau {
			if x < nearZero*hi && x <= tau[(k+n-1)%n] && x < tau[(k+1)%n] {
				lo = min(lo, o.minimumBetween(sys, d, phase(k-1), phase(k+1)))
			}
		}
		if !(lo >= least) {
			delay, least, most = d, lo, hi
		}
	}
	return delay, least, most
}

// minimumBetween returns the least value of a delay between two phases. It closes in on the lowest of some
// samples, which needs no derivative: a polynomial through them would miss the zero of |x|.
func (o Orbit) minimumBetween(sys models.System, delay int, from, to float64) (least float64) {
	const (
		// samples shrink the bracket eightfold in a round, with one evaluation of the delays for all.
		samples = 17

		// tolerance is relative, since what matters is the sign of the least
		// delay and its first digits.
		tolerance = 1e-6
	)

	var phases [samples]float64
	for {
		step := (to - from) / float64(len(phases)-1)
		for k := range phases {
			phases[k] = from + float64(k)*step
		}
		tau := o.delaysAt(sys, phases[:])[delay]
		least = slices.Min(tau)
		if spread := slices.Max(tau) - least; !(spread > tolerance*math.Abs(least) && step > linalg.Eps) {
			return least
		}
		at := phases[slices.Index(tau, least)]
		from, to = at-step, at+step
	}
}

// delaysAt returns each delay of sys at some phases of o.
func (o Orbit) delaysAt(sys models.System, phases []float64) (tau [][]float64) {
	inputs := sys.Signature().Inputs
	u := linalg.Rows[float64](nil, len(inputs), len(phases))
	tau = linalg.Rows[float64](nil, sys.Delays().Outputs(), len(phases))
	var l [MaxDegree + 1]float64
	_ = models.ReadInputs(sys, models.Levels(sys), tau, u, o.Parameters, func(q int, tau []float64) error { // which has no error
		for k, s := range phases {
			if s += inputs[q].Shift; tau != nil {
				s -= tau[k] / o.Period
			}
			u[q][k] = o.value(inputs[q].Variable, s, l[:])
		}
		return nil
	})
	return tau
}
