package branches

import (
	"cmp"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
	"gonum.org/v1/gonum/floats"
)

// fromHopf returns the orbit of zero amplitude at a Hopf point of the tangential
// mode. Its tangent is the critical eigenfunction.
func (f *orbits) fromHopf(parameters, state []float64, omega float64) (continuation.Point, error) {
	sys, value := f.spec.Pattern.System, parameters[f.spec.Vary.Parameter]
	c := newSteady(sys, f.spec.Vary, parameters, state).characteristic(append([]float64{value}, state...), models.Plain(f.spec.Pattern.System).Modes[0])
	root, q, ok := c.Root(complex(0, omega))
	if !ok || cmplx.Abs(root-complex(0, omega)) > 1e-4*omega {
		return continuation.Point{}, errors.New("the orbits born at this Hopf point do not fit the pattern; leave pattern to its default")
	}
	mesh, degree := collocation.Uniform(cmp.Or(f.spec.Mesh.Intervals, 20)), f.spec.Mesh.WithDefaults().Degree
	rest := collocation.Sample(mesh, degree, len(state), func(x []float64, _ float64) { copy(x, state) })
	wave := collocation.Sample(mesh, degree, len(state), func(x []float64, s float64) {
		for v := range x {
			x[v] = real(q[v] * cmplx.Rect(1, 2*math.Pi*s))
		}
	})
	y := collocation.Orbit{Profile: rest, Period: 2 * math.Pi / omega, Parameters: parameters}
	return continuation.Point{
		Problem: f.problem(y, wave, naturalScale(sys, parameters, state, omega, q)),
		U:       collocation.Pack(value, y.Period, rest), Tangent: collocation.Pack(0, 0, wave), Singular: true,
	}, nil
}

// naturalScale returns the amplitude of each variable at which the oscillation
// x + ε Re(q exp(iωt)) stops being nearly linear. The state itself is no guide:
// it may be zero, or far larger than any oscillation.
func naturalScale(sys models.System, parameters, x []float64, omega float64, q []complex128) []float64 {
	const phases = 8
	size := make([]float64, len(x))
	for v := range size {
		size[v] = cmplx.Abs(q[v])
	}
	largest := slices.Max(size)
	for v := range size { // a variable that takes no part at first order
		if size[v] < 1e-12*largest {
			size[v] = largest
		}
	}
	inputs, tau := sys.Signature().Inputs, models.Delays(sys, parameters)
	u, dx := linalg.Rows[float64](nil, len(inputs), phases), linalg.Rows[float64](nil, len(x), phases)
	linear := func(epsilon float64) bool {
		wave := func(v, k int, lag float64) complex128 {
			return q[v] * cmplx.Rect(epsilon, 2*math.Pi*float64(k)/phases-omega*lag)
		}
		for i, in := range inputs {
			lag := -2 * math.Pi * in.Shift / omega
			if in.Delay != models.Now {
				lag += tau[in.Delay]
			}
			for k := range phases {
				u[i][k] = x[in.Variable] + real(wave(in.Variable, k, lag))
			}
		}
		sys.Field().Eval(dx, u, parameters)
		for v := range dx {
			for k, got := range dx[v] {
				if !(math.Abs(got+omega*imag(wave(v, k, 0))) < 0.3*omega*epsilon*size[v]) {
					return false
				}
			}
		}
		return true
	}
	first := 1e-3 * cmp.Or(floats.Norm(x, math.Inf(1)), 1) / largest
	if first < 1e-15/largest { // the state is zero but for rounding
		first = 1e-3 / largest
	}
	epsilon := first
	for k := 0; k < 60 && !linear(epsilon); k++ {
		epsilon /= 2
	}
	for k := 0; k < 120 && linear(2*epsilon); k++ {
		epsilon *= 2
	}
	if !linear(epsilon) || linear(2*epsilon) { // there is no such amplitude
		epsilon = 1e3 * first
	}
	floats.Scale(epsilon, size)
	return size
}

// collapse returns the unit vector along the oscillating part of the orbit of pt,
// the length of that part, and the distance along the branch in which it would
// vanish at its present rate. That is infinite if it grows.
func collapse(pt continuation.Point) (direction []float64, amplitude, distance float64) {
	direction = collocation.Pack(0, 0, orbitOf(pt).Oscillation())
	amplitude = continuation.Norm(pt.Problem, direction)
	floats.Scale(1/amplitude, direction)
	return direction, amplitude, amplitude / max(0, -continuation.Dot(pt.Problem, direction, pt.Tangent))
}

// shrinks returns the step from pt to the Hopf point that its branch is about to end on, if there is one.
func (f *orbits) shrinks(pt continuation.Point) (continuation.Reason, *continuation.Step) {
	direction, amplitude, distance := collapse(pt)
	if distance > 0.1 || distance > 1.1*amplitude {
		return "", nil
	}
	// Close to a Hopf point, the parameter and the period are quadratic in the amplitude.
	o, span := orbitOf(pt), f.spec.Vary.High-f.spec.Vary.Low
	dp, dT := pt.Tangent[0]*distance/2, pt.Tangent[1]*distance/2
	u, omega, ok := f.locateHopf(o, pt.U[0]+dp, 2*math.Pi/(o.Period+dT))
	period := 2 * math.Pi / omega
	if !ok || math.Hypot((u[0]-pt.U[0]-dp)/span, (period-o.Period-dT)/period) > 0.1*math.Hypot(dp/span, dT/period)+1e-7 {
		if amplitude < 1e-5 { // the equilibrium is a centre, or the Hopf point degenerate
			return onHopf, nil
		}
		return "", nil
	}
	floats.Scale(-1, direction)
	rest := collocation.Sample(o.Mesh, o.Degree, o.Dim, func(x []float64, _ float64) { copy(x, u[1:]) })
	end := continuation.Point{Problem: pt.Problem, U: collocation.Pack(u[0], period, rest), Tangent: direction, Singular: true}
	return onHopf, continuation.Join(pt, end)
}

// locateHopf finds the Hopf point within the small orbit o, from guesses for its
// parameter and frequency, by the secant method on the real part of the root.
// It returns the parameter and the state, and the frequency.
func (f *orbits) locateHopf(o collocation.Orbit, value, omega float64) (u []float64, frequency float64, ok bool) {
	size, hi := o.Extremes()
	for v := range size {
		size[v] = max(-size[v], hi[v])
	}
	p, span := newSteady(f.spec.Pattern.System, f.spec.Vary, o.Parameters, size), f.spec.Vary.High-f.spec.Vary.Low
	u, root := append([]float64{value}, o.Mean()...), complex(0, omega)
	change, before := 1e-7*span, 0.0
	for k := range 20 {
		pt, err := continuation.Start(p, u, 1)
		if err != nil {
			break
		}
		if root, _, ok = p.characteristic(pt.U, models.Plain(f.spec.Pattern.System).Modes[0]).Root(root); !ok {
			break
		}
		if u = pt.U; k > 0 {
			change *= real(root) / (before - real(root))
		}
		if math.Abs(change) <= 1e-11*span {
			return u, imag(root), true
		}
		u[0], before = u[0]+change, real(root)
	}
	return u, omega, false
}
