package collocation

import (
	"errors"
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/difference"
	"github.com/contin-dde/contin/models"
)

// ErrAlgebraicJump is the error of an orbit on which a constraint jumps, or the field does by an algebraic variable.
var ErrAlgebraicJump = errors.New("the orbit crosses a jump that involves an algebraic variable or a neutral term")

// eachDifference calls f with the part of a mode that ties its algebraic variables to one another, at each collocation point in turn.
// It does not if there are none; nor if that is to be neutral and is not, or else is the same at all points.
func (v *variation) eachDifference(mode models.Mode, neutral bool, f func(k int, d *difference.Operator)) {
	if !v.tied {
		return
	}
	algebraic := v.algebraicIn(mode.Dim)
	own := slices.DeleteFunc(slices.Clone(mode.Terms), func(t models.Term) bool {
		return !algebraic[t.Equation] || !algebraic[t.Variable] || t.Delay == models.Spread || t.Shift != 0
	})
	terms := make([]difference.Term, len(own))
	for e, t := range own {
		terms[e] = difference.Term{Row: t.Equation, Col: t.Variable, Delay: t.Delay}
	}
	d, varies := difference.New(mode.Dim, terms), func(t models.Term) bool { return slices.Min(v.a[t.Entry]) != slices.Max(v.a[t.Entry]) }
	if neutral && !d.Neutral() || !neutral && !slices.ContainsFunc(own, varies) {
		return
	}
	for k := range v.intervals() * v.Degree {
		for e, t := range own {
			terms[e].A = t.Weight * complex(v.a[t.Entry][k], 0)
		}
		f(k, d)
	}
}

// Essential returns the radius of the essential spectrum of a mode, over a delay, and the modulus of its multipliers.
// The radius is the geometric mean of that at the times which the delay links. Those are all times, unless it is a simple fraction
// of the period; the greatest of the means then counts. This is exact for one variable and one delay.
func (v *Variation) Essential(mode models.Mode) (radius, modulus float64) {
	w, logs := &v.variation, []float64(nil)
	var echo float64
	w.eachDifference(mode, true, func(k int, d *difference.Operator) {
		logs = append(logs, math.Log(d.Radius()))
		for _, delay := range d.Delays() {
			echo = max(echo, w.tau[delay][min(k, w.delayPoints()-1)])
		}
	})
	if logs == nil {
		return 0, 0
	}
	if radius = math.Exp(w.mean(logs)); w.delayPoints() == 1 {
		radius = max(radius, w.resonant(logs, echo/w.Period))
	}
	return radius, math.Pow(radius, w.Period/echo)
}

// resonant returns the greatest geometric mean of a function over phases that are a lag apart, given its logarithms at the
// collocation points; or 0 if the lag is no simple fraction.
func (v *variation) resonant(logs []float64, lag float64) float64 {
	// Beyond mostPhases the means differ little. exact is the error of a period.
	const mostPhases, exact = 12, 1e-9
	count := 1.0
	for ; math.Abs(math.Remainder(count*lag, 1)) > exact; count++ {
		if count == mostPhases {
			return 0
		}
	}
	r, f := ruleOf(v.Degree), Profile{Mesh: v.Mesh, Degree: v.Degree, Dim: 1, Values: make([]float64, v.intervals()*(v.Degree+1))}
	for i := range v.intervals() {
		for g := range r.m {
			f.piece(i, 0)[1+g] = math.Exp(logs[i*r.m+g])
		}
		f.piece(i, 0)[0] = -dot(r.lead, f.piece(i, 0)) / r.lead[0]
	}
	var l [MaxDegree + 1]float64
	_, most := Sample(v.Mesh, v.Degree, 1, func(x []float64, s float64) {
		x[0] = 1
		for k := range int(count) {
			x[0] *= f.value(0, s+float64(k)/count, l[:])
		}
	}).Extremes()
	return math.Pow(max(0, most[0]), 1/count)
}

// Regularity returns the least, along the orbit, of the constraints of a mode beside the same where they are strongest.
// It is 1 if they do not change, and not positive if they turn singular.
func (v *Variation) Regularity(mode models.Mode) float64 {
	var before []difference.Term
	var fall, deepest float64 // in logarithms, from the last peak
	for range 2 {
		v.variation.eachDifference(mode, false, func(_ int, d *difference.Operator) {
			if before != nil {
				fall = min(0, fall+d.Change(before))
				deepest = min(deepest, fall)
			}
			before = append(before[:0], d.Terms...)
		})
	}
	if math.IsNaN(deepest) {
		return 0
	}
	return math.Exp(deepest)
}

// Retarded reports whether the system has no [models.Memory].
func (v *Variation) Retarded() bool { return v.variation.memory.Retarded() }

// Kernels returns the least modulus at which a multiplier exists, given how the kernels decay; the least at which it is
// computed, given where they are cut off; and the relative error of the integrals.
func (v *Variation) Kernels() (exists, computed, err float64) {
	// A tail that is cut off or lumped gives false values at the growth that makes up for it. With this share of that, the lost tail is still only 1e-4.
	const share = 0.55
	w := &v.variation
	for k := range w.terms {
		b := &w.windows[w.shares[k]]
		if _, end := b.density.Support(); slices.Max(b.hi) < end && b.lumped == 0 || !math.IsInf(b.density.Decay, 1) {
			computed = max(computed, math.Pow(w.lost+b.lumped, share*w.Period/slices.Max(b.hi)))
		}
		if exists = max(exists, math.Exp(-b.density.Decay*w.Period)); b.density.Size > 0 {
			err = max(err, b.density.Error/b.density.Size+w.lost+b.lumped)
		}
	}
	return exists, computed, err
}

// jumpsAlgebraic reports whether a jump is one of a constraint, or is switched by an algebraic variable that may jump or turn with it.
func (p *Periodic) jumpsAlgebraic(o Orbit, w switching) bool {
	sys := p.family.Pattern.System
	memory := models.MemoryOf(sys)
	if memory.Algebraic == nil {
		return false
	}
	for v, jump := range o.jump(sys, w.phase) {
		if memory.IsAlgebraic(v) && math.Abs(jump) > leastJump*p.scale[v] {
			return true
		}
	}
	for q, slope := range o.gradient(sys, w.function, w.phase) {
		v := sys.Signature().Inputs[q].Variable
		if slope != 0 && memory.IsAlgebraic(v) && !slices.ContainsFunc(memory.Distributed, func(d models.Distributed) bool { return d.Equation == v && memory.IsAuxiliary(v) }) {
			return true
		}
	}
	return false
}
