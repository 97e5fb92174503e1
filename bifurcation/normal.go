package bifurcation

import (
	"cmp"
	"errors"
	"iter"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/quadrature"
	"github.com/contin-dde/contin/models"
)

// Oscillation is the small solution x + ε Re(q exp(iωt)) of a system at a Hopf point.
type Oscillation struct {
	Vector []complex128 // q

	sys                models.System
	parameters, x, tau []float64
	jacobian           []float64
	omega              float64
	matrix             *Characteristic
	integrals          []*cycleIntegral
}

// NewOscillation returns the oscillation of the frequency omega > 0 at the equilibrium x.
func NewOscillation(sys models.System, parameters, x []float64, omega float64) (*Oscillation, error) {
	// tolerance is the relative distance of the root from iω. It is loose, as it need only tell a
	// located Hopf point from another root.
	const tolerance = 1e-4

	o := &Oscillation{sys: sys, parameters: parameters, x: x, tau: models.Delays(sys, parameters, x...), omega: omega}
	o.linearize(nil)
	root, q, ok := o.matrix.Root(complex(0, omega))
	if !ok || cmplx.Abs(root-complex(0, omega)) > tolerance*omega {
		return nil, errors.New("the equations have no root at this frequency")
	}
	size := make([]float64, len(q))
	for v, z := range q {
		size[v] = cmplx.Abs(z)
	}
	for v, kept := range linalg.WithoutRounding(size, negligiblePart, func([]float64) iter.Seq[linalg.Element] { return o.elements }) {
		if kept == 0 {
			q[v] = 0
		}
	}
	o.Vector = q
	return o, nil
}

// linearize sets the Jacobian, and the matrix in the given units, which may be nil.
func (o *Oscillation) linearize(units []float64) {
	l := NewLinearizer(o.sys)
	at := l.At(o.parameters, o.x)
	o.jacobian, o.matrix, o.integrals = at.jacobian, at.characteristic(models.Variational(o.sys), units), nil
	for _, t := range quadrature.TermsOf(l.field) {
		o.integrals = append(o.integrals, &cycleIntegral{Term: t})
	}
}

// inputs returns the system's inputs at even phases φ of x + Σ Re(harmonics[m] exp(imφ)).
// Unless the delays are free, they keep their values at rest.
func (o *Oscillation) inputs(harmonics [][]complex128, phases int, free bool) [][]float64 {
	inputs := o.sys.Signature().Inputs
	u := linalg.Rows[float64](nil, len(inputs), phases)
	read := func(i int, tau []float64) error {
		in := inputs[i]
		for k := range phases {
			angle := 2 * math.Pi * (in.Shift + float64(k)/float64(phases))
			if tau != nil {
				angle -= o.omega * tau[k]
			} else if in.Delay != models.Now {
				angle -= o.omega * o.tau[in.Delay]
			}
			u[i][k] = o.value(harmonics, in.Variable, angle)
		}
		return nil
	}
	if free {
		_ = models.ReadInputs(o.sys, models.Levels(o.sys), linalg.Rows[float64](nil, len(o.tau), phases), u, o.parameters, read)
		return u
	}
	for i := range inputs {
		_ = read(i, nil)
	}
	return u
}

// value returns that of the variable v at an angle.
func (o *Oscillation) value(harmonics [][]complex128, v int, angle float64) float64 {
	var sum complex128
	turn, power := cmplx.Rect(1, angle), complex(1, 0)
	for _, h := range harmonics {
		sum, power = sum+h[v]*power, power*turn
	}
	return o.x[v] + real(sum)
}

// phases is enough for the harmonics up to 3 to be aliased only at the order ε^13.
const phases = 16

// nonlinearity returns the field less its linear part, at even phases of the given harmonics.
func (o *Oscillation) nonlinearity(harmonics ...[]complex128) [][]float64 {
	u, f, rest := o.inputs(harmonics, phases, false), linalg.Rows[float64](nil, len(o.x), phases), linalg.Rows[float64](nil, len(o.x), 1)
	actual := u
	if models.StateDependent(o.sys) {
		actual = o.inputs(harmonics, phases, true)
	}
	o.sys.Field().Eval(f, actual, o.parameters)
	o.sys.Field().Eval(rest, o.inputs(nil, 1, false), o.parameters)
	for v := range f {
		floats.AddConst(-rest[v][0], f[v])
	}
	inputs := o.sys.Signature().Inputs
	for e, at := range o.sys.Field().Entries() {
		for k, y := range u[at.Input] {
			f[at.Output][k] -= o.jacobian[e] * (y - o.x[inputs[at.Input].Variable])
		}
	}
	for _, t := range o.integrals {
		t.addNonlinearity(f[t.Equation], o, harmonics, u, actual)
	}
	o.matrix.solveForcing(f)
	return f
}

func scaled(c float64, z []complex128) []complex128 {
	z = slices.Clone(z)
	linalg.Scale(complex(c, 0), z)
	return z
}

// Scale returns the amplitude of each variable at which the oscillation stops being
// nearly linear. The state itself is no guide: it may be zero, or far larger than that.
func (o *Oscillation) Scale() []float64 {
	size, epsilon := o.linearRange()
	floats.Scale(epsilon, size)
	return size
}

const (
	// negligiblePart is the relative size of a component of q that is only rounding.
	negligiblePart = 1e-12

	// maxNonlinearity is the nonlinear part of the field over the linear one: large enough to stand
	// clear of rounding, and small enough for a power series to converge.
	maxNonlinearity = 0.3

	// weakNonlinearity stands in for that where it is never reached, as by a weak feedback that saturates.
	weakNonlinearity = 0.01

	// fastDecay is the decay of a variable, over the frequency, from which that sets its linear part. It then
	// only follows the others, and a large term in its equation has a small effect.
	fastDecay = 10

	// firstAmplitude is the first guess, relative to the state. The search corrects it either way.
	firstAmplitude = 1e-3

	// clearAmplitude is the least first guess relative to each variable, whose rounding would otherwise pass for nonlinearity.
	clearAmplitude = 1e-9

	// zeroAmplitude is the first guess below which the state is taken for zero but for rounding.
	zeroAmplitude = 1e-15

	// maxDoublings lets the search cover 18 decades each way, more than the digits of the state.
	maxDoublings = 60

	// fallbackFactor undoes firstAmplitude: failing all else, the amplitude is the size of the state.
	fallbackFactor = 1e3
)

// elements yields those of the characteristic matrix at iω, in the units of the equations.
func (o *Oscillation) elements(yield func(linalg.Element) bool) {
	c := o.matrix
	for _, t := range c.terms {
		if !yield(linalg.Element{Row: t.row, Col: t.col, Size: cmplx.Abs(t.a) * c.units[t.row] / c.units[t.col]}) {
			return
		}
	}
	for v := range c.n {
		if !yield(linalg.Element{Row: v, Col: v, Size: o.lead(v)}) {
			return
		}
	}
}

// lead returns the size of the left side of an equation, for a variable of size 1.
func (o *Oscillation) lead(v int) float64 {
	if o.matrix.isAlgebraic(v) {
		return 1
	}
	return o.omega
}

// linearRange returns the size of each variable in q, and the ε at which the oscillation stops being nearly linear.
func (o *Oscillation) linearRange() (size []float64, epsilon float64) {
	size = make([]float64, len(o.x))
	for v := range size {
		size[v] = cmplx.Abs(o.Vector[v])
	}
	largest := slices.Max(size)
	for v := range size { // a variable that takes no part at first order
		size[v] = cmp.Or(size[v], largest)
	}
	decay := make([]float64, len(size))
	for _, t := range o.matrix.terms {
		if t.row == t.col && t.tau == 0 {
			decay[t.row] -= real(t.a)
		}
	}
	linear := func(epsilon, share float64) bool {
		for v, f := range o.nonlinearity(make([]complex128, len(o.x)), scaled(epsilon, o.Vector)) {
			if slices.ContainsFunc(f, func(f float64) bool {
				return !(math.Abs(f) < share*max(o.lead(v), decay[v]/fastDecay)*epsilon*size[v])
			}) {
				return false
			}
		}
		return true
	}
	first := firstAmplitude * cmp.Or(floats.Norm(o.x, math.Inf(1)), 1) / largest
	if first < zeroAmplitude/largest {
		first = firstAmplitude / largest
	}
	for v, z := range o.Vector {
		if z != 0 {
			first = max(first, clearAmplitude*math.Abs(o.x[v])/size[v])
		}
	}
	for _, share := range [2]float64{maxNonlinearity, weakNonlinearity} {
		epsilon = first
		for k := 0; k < maxDoublings && !linear(epsilon, share); k++ {
			epsilon /= 2
		}
		for k := 0; k < maxDoublings && linear(2*epsilon, share); k++ {
			epsilon *= 2
		}
		if linear(epsilon, share) && !linear(2*epsilon, share) {
			return size, epsilon
		}
	}
	return size, fallbackFactor * first // there is no such amplitude
}

const (
	// smoothTolerance is the relative error beyond which c1 has no limit. A smooth field does far
	// better, and one with a kink far worse.
	smoothTolerance = 1e-5

	// typicalCubic is the size of c1/ω at the amplitude of maxNonlinearity. It
	// stands in for a c1 that vanishes.
	typicalCubic = 0.1

	// cubicRounding is the least error of c1/ω: the rounding of the field, divided by the cube of an
	// amplitude of a few hundredths.
	cubicRounding = 1e-11
)

// Lyapunov returns l1 = Re(c1)/ω, and a bound on its error. In z' = iωz + c1 z|z|², the
// state is z q + conj(z q), where Σ copies[v] |q[v]|² = 1. The copies may be nil, for ones.
//
// The first harmonic q drives the harmonics 0 and 2 at the order ε², and with them
// it drives itself at the order ε³. Those forcings are read off the field by a
// Fourier sum, and extrapolated to ε = 0. So no higher derivative is asked of the
// system; and in a wave the harmonics are the network's modes 0, k and 2k.
func (o *Oscillation) Lyapunov(copies []float64) (l1, bound float64) {
	n := len(o.x)
	size, epsilon := o.linearRange()
	zero, q := make([]complex128, n), scaled(epsilon, o.Vector)
	harmonic := func(f [][]float64, m int, order float64) []complex128 {
		h := make([]complex128, n)
		for k := range phases {
			turn := cmplx.Rect(min(float64(m+1), 2)/phases/order, -2*math.Pi*float64(m*k)/phases)
			for v := range h {
				h[v] += turn * complex(f[v][k]/o.matrix.units[v], 0)
			}
		}
		return h
	}
	weight := make([]float64, n) // of a forcing, which is in the matrix's units
	for v := range weight {
		weight[v] = o.matrix.units[v] / size[v]
	}
	rest := *o // the mean obeys the conditions of an equilibrium
	rest.sys = models.AtRest(o.sys)
	rest.linearize(o.matrix.units)
	_, redundant := models.Conditions(o.sys)
	second, secondError := extrapolate(slices.Repeat(weight, 2), func(a float64) []complex128 {
		f := o.nonlinearity(zero, scaled(a, q))
		mean := f
		if len(rest.jacobian) > len(o.jacobian) {
			mean = slices.Clone(f)
			conditions := rest.nonlinearity(zero, scaled(a, q))
			for _, v := range redundant {
				mean[v] = conditions[v]
			}
		}
		return slices.Concat(harmonic(mean, 0, a*a), harmonic(f, 2, a*a))
	})
	h0, h2 := rest.response(0, second[:n]), o.response(2, second[n:])

	unit, w := make([]complex128, n), make([]complex128, n)
	length, memory := 0.0, models.MemoryOf(o.sys)
	for v := range unit {
		unit[v] = q[v] / complex(o.matrix.units[v], 0)
		switch square := cmplx.Abs(q[v]) * cmplx.Abs(q[v]) / 4; {
		case memory.IsAuxiliary(v):
		case v < len(copies):
			length += copies[v] * square
		default:
			length += square
		}
	}
	// Δ h + c1 Δ' q = forcing has a solution h for just one c1.
	o.matrix.slope(w, complex(0, o.omega), unit)
	o.matrix.border(complex(0, o.omega), w, unit)
	c1, err := extrapolate([]float64{1}, func(a float64) []complex128 {
		b := append(harmonic(o.nonlinearity(scaled(a*a, h0), scaled(a, q), scaled(a*a, h2)), 1, a*a*a), 0)
		o.matrix.lu.Solve(b)
		return b[n:]
	})
	if !(err < smoothTolerance*(cmplx.Abs(c1[0])+typicalCubic*o.omega)) { // the field is not smooth enough to have a limit
		return 0, math.Inf(1)
	}
	err += secondError/(o.omega*epsilon)*cmplx.Abs(c1[0]) + rootTolerance*cmplx.Abs(c1[0]) + cubicRounding*o.omega
	return real(c1[0]) / (o.omega * length), err / (o.omega * length)
}

// response returns Δ(imω)⁻¹ f for a forcing f in the matrix's units.
func (o *Oscillation) response(m int, f []complex128) []complex128 {
	c := *o.matrix
	c.terms, c.lu = slices.Clone(c.terms), linalg.Matrix[complex128]{}
	for k, t := range c.terms {
		c.terms[k].a *= cmplx.Rect(1, 2*math.Pi*float64(m-1)*t.shift)
	}
	c.factor(complex(0, float64(m)*o.omega), false)
	c.lu.Solve(f)
	for v, unit := range c.units {
		f[v] *= complex(unit, 0)
	}
	return f
}

// extrapolate returns the limit at 0 of an even function of a in (0, 1], and its error
// in the maximum norm with the given weights. Like Ridders, it takes the entry of
// Richardson's table that differs least from its neighbours.
func extrapolate(weight []float64, f func(a float64) []complex128) (limit []complex128, err float64) {
	const (
		// first, ratio and levels take a down to 1e-4, where rounding over a³ leaves few digits. A
		// ratio below 2 gives more entries before then.
		first, ratio, levels = 0.5, 1.5, 22

		// depth removes the powers up to a¹⁰. Further columns would mostly magnify rounding.
		depth = 5

		// patience and settled end the table after so many levels without gain, once the relative
		// error is that small. Before then, a lack of gain need not be rounding.
		patience, settled = 4, 1e-3
	)

	distance := func(x, y []complex128) (d float64) {
		for v, w := range weight {
			d = max(d, w*cmplx.Abs(x[v]-y[v]))
		}
		return d
	}
	var above [][]complex128
	err = math.Inf(1)
	for level, a, worse := 0, first, 0; level < levels && worse < patience; level, a = level+1, a/ratio {
		row := [][]complex128{f(a)}
		if limit == nil {
			limit = row[0]
		}
		for j, factor := 0, ratio*ratio; j < min(len(above), depth); j, factor = j+1, factor*ratio*ratio {
			next := scaled(factor/(factor-1), row[j])
			linalg.Axpy(next, complex(-1/(factor-1), 0), above[j])
			if row = append(row, next); j > 0 {
				if d := max(distance(next, row[j]), distance(next, above[j])); d < err {
					limit, err, worse = next, d, -1
				}
			}
		}
		if above = row; level > depth && err < settled*distance(limit, make([]complex128, len(limit))) {
			worse++
		}
	}
	return limit, err
}
