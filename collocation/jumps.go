package collocation

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/models"
)

// Where the field jumps by J as g passes zero, a perturbation z moves that time, and so jumps itself:
//
//	z⁺ = z⁻ + J (∇g·z)/ġ⁻.
//
// The variational equation gets that as large coefficients on a sliver of an interval, so the sweep need not know of it.

// sliver is the length of that interval. It errs by as much, and leaves the orbit's slope on it four digits.
const sliver = 1e-10

// The errors of an orbit whose jumps are not each a simple crossing of a threshold.
var (
	ErrGrazing      = errors.New("the orbit grazes a threshold, or two of its switchings meet")
	ErrSliding      = errors.New("the orbit begins to slide along a threshold")
	ErrSimultaneous = errors.New("the orbit crosses two thresholds at once")
)

// CheckJumps returns ErrGrazing or ErrSliding unless the field jumps, along the orbit u, at just the mesh points that p has for that.
func (p *Periodic) CheckJumps(u []float64) error {
	if models.Switches(p.family.Pattern.System) == nil {
		return nil
	}
	o := p.Orbit(u)
	for _, w := range p.ownSwitchings(o) {
		if !w.jumps {
			continue
		}
		if before, after := o.crossingRates(p.family.Pattern.System, w); !(after/before > leastCrossing) {
			return ErrSliding
		}
	}
	// A jump may dwindle to a corner as a parameter does, and is still the same switching.
	found, own := p.switchings(o), p.ownSwitchings(o)
	for _, pair := range [2][2][]switching{{found, own}, {own, found}} {
		for _, w := range pair[0] {
			if w.jumps && !slices.ContainsFunc(pair[1], func(o switching) bool { return w.distance(o) < onMeshPoint }) {
				return ErrGrazing
			}
		}
	}
	own = slices.DeleteFunc(own, func(w switching) bool { return !w.jumps })
	for k, w := range own {
		if next := own[(k+1)%len(own)]; len(own) > 1 && w.distance(next) < jumpGap {
			return ErrGrazing
		}
	}
	return nil
}

// leastCrossing is the rate of g after a jump, beside that before it, at which sliding is about to begin.
const leastCrossing = 1e-6

// ownSwitchings returns those for which p has mesh points, on the orbit o.
func (p *Periodic) ownSwitchings(o Orbit) (own []switching) {
	for _, k := range p.fronts.knots {
		if k.switches {
			k.phase, k.lag = o.Mesh[k.point], o.Mesh[k.point]-o.Mesh[k.source]
			own = append(own, k.switching)
		}
	}
	return own
}

// crossingRates returns the derivative of the switching function by the time, before and after it switches.
func (o Orbit) crossingRates(sys models.System, w switching) (before, after float64) {
	slope, jump, tau := o.derivative(make([]float64, len(o.Values))), o.jump(sys, w.phase), models.Delays(sys, o.Parameters)
	var l [MaxDegree + 1]float64
	for q, c := range o.gradient(sys, w.function, w.phase) {
		in, s := sys.Signature().Inputs[q], w.phase-sliver
		if in.Present() {
			after += c * jump[in.Variable]
		} else {
			s = o.clearOfMesh(s - o.lag(in, tau))
		}
		before += c * dot(slope.piece(slope.find(l[:], s), in.Variable), l[:]) / o.Period
	}
	return before, before + after
}

// clearOfMesh returns the phase s, or one just before it if it is on a mesh point. A delayed switching function may be read
// at the very jump that caused its zero. Either side will do, if the perturbation and the rate are taken on the same.
func (p Profile) clearOfMesh(s float64) float64 {
	i := p.interval(fraction(s))
	if min(fraction(s)-p.Mesh[i], p.Mesh[i+1]-fraction(s)) < aside {
		return s - 2*aside
	}
	return s
}

// evaluateWithJumps is evaluate on the mesh of o with a sliver before each of the jumps, which has the coefficients of that.
func (v *variation) evaluateWithJumps(sys models.System, o Orbit, jumps []switching) error {
	fine := o
	if len(jumps) > 0 {
		mesh := slices.Clone(o.Mesh)
		for _, w := range jumps {
			mesh = append(mesh, fraction(w.phase-sliver))
		}
		slices.Sort(mesh)
		fine.Profile = o.On(slices.Compact(mesh), o.Degree)
	}
	if err := v.evaluate(sys, fine, true); err != nil {
		return err
	}
	for _, w := range jumps {
		// A term in the present value acts on its own result, which gives exp(c) in place of 1 + c.
		before, after := o.crossingRates(sys, w)
		factor, i := 1/before, fine.interval(fraction(w.phase-sliver/2))
		if c := after/before - 1; c != 0 {
			factor *= math.Log1p(c) / c
		}
		for in, index := range v.index {
			s, l := o.clearOfMesh(w.phase-sliver-o.lag(in, models.Delays(sys, o.Parameters))), &v.lags[index]
			if w.phase == 0 { // its sliver ends the period
				s++
			}
			for k := i * o.Degree; k < (i+1)*o.Degree; k++ {
				l.interval[k] = int(math.Floor(s))*fine.intervals() + fine.find(l.basis[k*(o.Degree+1):], s)
			}
		}
		jump, gradient, done := o.jump(sys, w.phase), o.gradient(sys, w.function, w.phase), map[models.Entry]bool{}
		for e, at := range v.entries {
			for k := i * o.Degree; k < (i+1)*o.Degree && !done[at]; k++ {
				v.a[e][k] += factor * jump[at.Output] * gradient[at.Input] / (fine.width(i) * o.Period)
			}
			done[at] = true
		}
	}
	return nil
}

// jumpsOn returns the switchings at which the field jumps along the orbit o of p.
// Those that coincide must have one switching function, but for a factor.
func (p *Periodic) jumpsOn(o Orbit) ([]switching, error) {
	jumps := slices.DeleteFunc(p.ownSwitchings(o), func(w switching) bool { return !w.jumps })
	if slices.ContainsFunc(jumps, func(w switching) bool { return p.jumpsAlgebraic(o, w) }) {
		return nil, ErrAlgebraicJump
	}
	if sys := p.family.Pattern.System; len(jumps) > 0 && models.Switches(sys).Outputs() > 1 {
		for _, w := range p.switchings(o) {
			k := slices.IndexFunc(jumps, func(own switching) bool { return own.phase == w.phase && own.function != w.function && !w.echo })
			if k >= 0 && !parallel(o.gradient(sys, w.function, w.phase), o.gradient(sys, jumps[k].function, w.phase)) {
				return nil, ErrSimultaneous
			}
		}
	}
	return jumps, nil
}

// parallel reports whether y is a multiple of x, to the error of the phase at which they are taken.
func parallel(x, y []float64) bool {
	k := floats.MaxIdx(floats.MulTo(make([]float64, len(x)), x, x))
	return slices.EqualFunc(x, y, func(a, b float64) bool { return math.Abs(a*y[k]-b*x[k]) <= onMeshPoint*math.Abs(a*y[k]) })
}
