package collocation

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/scalar"
	"github.com/contin-dde/contin/models"
)

// The field of a relay or a threshold has a jump or a corner where a switching function g changes sign. No polynomial
// follows an orbit across that. So a mesh point lies on each such time, and moves with it as with a front: its condition is g = 0.

// switching is a phase at which a switching function changes sign. Or it is an echo, one delay after a jump,
// where the field turns a corner since a delayed variable does.
type switching struct {
	phase    float64
	function int
	jumps    bool // the field does, and does not merely turn a corner

	echo  bool
	delay int     // of an echo
	lag   float64 // that delay in periods, when it was found
}

func (w switching) distance(o switching) float64 { return math.Abs(math.Remainder(w.phase-o.phase, 1)) }

const (
	// onMeshPoint is the distance at which a switching is that of a mesh point: above the error of a solved orbit.
	onMeshPoint = 1e-6

	// aside is how far beside a switching the field is taken, to see it jump: far above the error of a solved one.
	aside = 1e-8

	// leastJump is that of a variable's speed, in its scale per period, that is more than a corner leaves over that distance.
	leastJump = 1e-5

	// leastSwing is the range of g, beside what the scales of the variables would give it, below which it is rounding.
	leastSwing = 1e-9

	// Two corners of one function nearer than cornerGap are left to the mesh, so that they can meet and vanish: they change the orbit
	// as the cube of their gap. Two jumps that come within jumpGap end the branch, within about its square.
	cornerGap, jumpGap = 2e-3, 1e-5

	// An echo, or a corner of another function, has no trouble in meeting a switching. It is let go only to pass it.
	passingGap = jumpGap / 3

	// fewestBetween is the least number of intervals between two switchings that shows their error.
	fewestBetween = 3
)

// inputsAt returns those of sys at some phases of o. Its delays must be constant.
func (o Orbit) inputsAt(sys models.System, phases ...float64) [][]float64 {
	inputs := sys.Signature().Inputs
	u := linalg.Rows[float64](nil, len(inputs), len(phases))
	tau := models.Delays(sys, o.Parameters)
	var l [MaxDegree + 1]float64
	for q, in := range inputs {
		algebraic := models.MemoryOf(sys).IsAlgebraic(in.Variable)
		for k, s := range phases {
			if u[q][k] = o.value(in.Variable, s-o.lag(in, tau), l[:]); algebraic {
				u[q][k] += o.joint(in.Variable, s-o.lag(in, tau))
			}
		}
	}
	return u
}

// joint returns what makes the variable v continuous at the phase s, by leading each piece to the start of the next.
// The pieces of an algebraic variable meet only to within their error, which would pass for a switching.
func (p Profile) joint(v int, s float64) float64 {
	i := p.interval(fraction(s))
	gap := p.piece((i+1)%p.intervals(), v)[0] - dot(ruleOf(p.Degree).end, p.piece(i, v))
	return gap * (fraction(s) - p.Mesh[i]) / p.width(i)
}

// lag returns how far behind an input is, in periods.
func (o Orbit) lag(in models.Input, tau []float64) float64 {
	if in.Delay == models.Now {
		return -in.Shift
	}
	return tau[in.Delay]/o.Period - in.Shift
}

// evaluateAt returns a function of the inputs of sys at some phases of o.
func (o Orbit) evaluateAt(f models.Function, sys models.System, phases ...float64) [][]float64 {
	y := linalg.Rows[float64](nil, f.Outputs(), len(phases))
	f.Eval(y, o.inputsAt(sys, phases...), o.Parameters)
	return y
}

// gradient returns the derivative of the switching function k by each input, at a phase of o.
func (o Orbit) gradient(sys models.System, k int, phase float64) []float64 {
	g, u := models.Switches(sys), o.inputsAt(sys, phase)
	a, gradient := linalg.Rows[float64](nil, len(g.Entries()), 1), make([]float64, len(u))
	g.Jacobian(linalg.Rows[float64](nil, g.Outputs(), 1), a, u, o.Parameters)
	for e, at := range g.Entries() {
		if at.Output == k {
			gradient[at.Input] += a[e][0]
		}
	}
	return gradient
}

// jump returns that of the field at a phase of o, without its smooth change.
func (o Orbit) jump(sys models.System, phase float64) []float64 {
	jump := make([]float64, o.Dim)
	for v, f := range o.evaluateAt(sys.Field(), sys, phase-2*aside, phase-aside, phase+aside, phase+2*aside) {
		jump[v] = 2*(f[2]-f[1]) - (f[3] - f[0])
	}
	return jump
}

// jumpsAcross reports whether the field jumps as the inputs at a phase of o move straight across the zero of
// the switching function k. Along the orbit, that may be cancelled by the jump of another at the same time.
func (p *Periodic) jumpsAcross(o Orbit, k int, phase float64) bool {
	sys := p.family.Pattern.System
	u, gradient := o.inputsAt(sys, phase, phase, phase, phase), o.gradient(sys, k, phase)
	for q, in := range sys.Signature().Inputs {
		gradient[q] *= p.scale[in.Variable]
	}
	linalg.Normalize(gradient)
	for q, in := range sys.Signature().Inputs {
		floats.AddScaled(u[q], aside*gradient[q]*p.scale[in.Variable], []float64{-2, -1, 1, 2})
	}
	f := linalg.Rows[float64](nil, o.Dim, len(u[0]))
	sys.Field().Eval(f, u, o.Parameters)
	for v, f := range f {
		if math.Abs(2*(f[2]-f[1])-(f[3]-f[0]))*o.Period > leastJump*p.scale[v] {
			return true
		}
	}
	return false
}

// switchings returns those of the orbit o, in order. One that is all but on a mesh point is put there.
func (p *Periodic) switchings(o Orbit) (found []switching) {
	sys := p.family.Pattern.System
	g := models.Switches(sys)
	if g == nil || models.StateDependent(sys) {
		return nil
	}
	var phases []float64
	for i := range o.intervals() {
		for _, c := range ruleOf(o.Degree).node[1:] {
			phases = append(phases, o.Mesh[i]+c*o.width(i))
		}
	}
	for k, values := range o.evaluateAt(g, sys, phases...) {
		at := func(s float64) (float64, error) { return o.evaluateAt(g, sys, s)[k][0], nil }
		swing := slices.Max(values) - slices.Min(values)
		for _, s := range periodicZeros(at, phases, values) {
			var reach float64
			for q, slope := range o.gradient(sys, k, s) {
				reach += math.Abs(slope) * p.scale[sys.Signature().Inputs[q].Variable]
			}
			// A function that holds another switch may jump across zero, at that one's time.
			if left, _ := at(s); swing < leastSwing*reach || math.Abs(left) > onMeshPoint*swing {
				continue
			}
			w := switching{phase: fraction(s), function: k}
			for v, jump := range o.jump(sys, s) {
				w.jumps = w.jumps || math.Abs(jump)*o.Period > leastJump*p.scale[v]
			}
			w.jumps = w.jumps || g.Outputs() > 1 && p.jumpsAcross(o, k, s)
			found = append(found, w)
			for d, tau := range models.Delays(sys, o.Parameters) {
				if w.jumps {
					found = append(found, switching{phase: fraction(s + tau/o.Period), echo: true, delay: d, lag: tau / o.Period})
				}
			}
		}
	}
	for k, w := range found {
		i := o.interval(w.phase)
		for _, point := range o.Mesh[i : i+2] {
			if math.Abs(point-w.phase) < min(onMeshPoint, o.width(i)/4) {
				found[k].phase = fraction(point)
			}
		}
	}
	slices.SortStableFunc(found, func(a, b switching) int { return cmp.Compare(a.phase, b.phase) })
	return found
}

// periodicZeros returns where a function of the period 1 changes sign, given its values at some phases in order.
// It looks between those wherever the function turns back near zero.
func periodicZeros(f func(float64) (float64, error), phases, values []float64) (zeros []float64) {
	const (
		// nearZero is the share of its change from the neighbouring phases within which a turn may hide two zeros.
		nearZero = 4

		// sections leave 1e-6 of the bracket, and so 1e-12 of that change.
		sections = 30
	)

	n := len(phases)
	at := func(k int) (phase, value float64) { return phases[(k+n)%n] + float64((k+n)/n-1), values[(k+n)%n] }
	locate := func(a, fa, b, fb float64) {
		s, _ := scalar.Root(f, a, fa, b, fb, linalg.Eps, 0)
		zeros = append(zeros, s)
	}
	for k := range n {
		a, fa := at(k - 1)
		b, fb := at(k)
		c, fc := at(k + 1)
		switch sign := math.Copysign(1, fb); {
		case (fb < 0) != (fc < 0):
			locate(b, fb, c, fc)
		case (fa < 0) == (fb < 0) && sign*fb < sign*fa && sign*fb <= sign*fc && sign*fb < nearZero*sign*(fa+fc-2*fb):
			for lo, hi, left := a, c, sections; left > 0; left-- { // golden section
				x, y := hi-(hi-lo)/math.Phi, lo+(hi-lo)/math.Phi
				fx, _ := f(x)
				fy, _ := f(y)
				if sign*fx < 0 {
					locate(a, fa, x, fx)
					locate(x, fx, c, fc)
					break
				}
				if sign*fx < sign*fy {
					hi = y
				} else {
					lo = x
				}
			}
		}
	}
	return zeros
}
