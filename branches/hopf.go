package branches

import (
	"cmp"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models"
	"gonum.org/v1/gonum/floats"
)

// fromHopf returns the orbit of zero amplitude at a Hopf point of the tangential
// mode. Its tangent is the critical eigenfunction.
func (f *orbits) fromHopf(parameters, state []float64, omega float64) (continuation.Point, error) {
	small, err := bifurcation.NewOscillation(f.spec.Pattern.System, parameters, state, omega)
	if err != nil {
		return continuation.Point{}, errors.New("the orbits born at this Hopf point do not fit the pattern; leave pattern to its default")
	}
	mesh, degree := collocation.Uniform(cmp.Or(f.spec.Mesh.Intervals, 20)), f.spec.Mesh.WithDefaults().Degree
	rest := collocation.Sample(mesh, degree, len(state), func(x []float64, _ float64) { copy(x, state) })
	wave := collocation.Sample(mesh, degree, len(state), func(x []float64, s float64) {
		for v := range x {
			x[v] = real(small.Vector[v] * cmplx.Rect(1, 2*math.Pi*s))
		}
	})
	y := collocation.Orbit{Profile: rest, Period: 2 * math.Pi / omega, Parameters: parameters}
	return continuation.Point{
		Problem: f.problem(y, wave, small.Scale()),
		U:       f.spec.pack(y), Tangent: collocation.Pack(wave, make([]float64, f.landmarks())...), Singular: true,
	}, nil
}

// normalForm returns that of a Hopf point at which a mode has the given root, and a
// bound on the error of its L1. It returns nil if the root is repeated in the network,
// or the equations are not smooth there.
func normalForm(pattern models.Pattern, p Point, mode int, root complex128) (*NormalForm, float64) {
	born, wave := pattern, -1
	if pattern.Hopf != nil {
		born, wave = pattern.Hopf(pattern.Modes[mode], root)
	} else if mode != 0 {
		return nil, 0
	}
	if born.System == nil {
		return nil, 0
	}
	small, err := bifurcation.NewOscillation(born.System, p.Parameters, lift(Event{Point: p}, pattern, born).State, math.Abs(imag(root)))
	if err != nil {
		return nil, 0
	}
	var copies []float64 // of each variable in the network
	for k, first := range born.Cells {
		next := born.Nodes
		if k+1 < len(born.Cells) {
			next = born.Cells[k+1]
		}
		copies = append(copies, slices.Repeat([]float64{float64(next - first)}, nodeDim(born))...)
	}
	l1, bound := small.Lyapunov(copies)
	if math.IsInf(bound, 1) {
		return nil, 0
	}
	if !(math.Abs(l1) > bound) {
		l1 = 0
	}
	return &NormalForm{L1: l1, Wave: wave}, bound
}

// collapse returns the length of the oscillating part of the orbit of pt, and the distance along
// the branch in which it would vanish at its present rate. That is infinite if it grows.
func collapse(pt continuation.Point) (amplitude, distance float64) {
	o, weights := orbitOf(pt), pt.Problem.Weights()
	mean, first := o.Mean(), len(pt.U)-len(o.Values)
	var square, rate float64
	for k := first; k < len(pt.U); {
		for _, c := range mean {
			for end := k + o.Degree + 1; k < end; k++ {
				swing := pt.U[k] - c
				square, rate = square+weights[k]*swing*swing, rate+weights[k]*swing*pt.Tangent[k]
			}
		}
	}
	return math.Sqrt(square), square / max(0, -rate)
}

// shrinks returns the ending at the Hopf point that the branch of pt is about to reach, if there is one.
func (f *orbits) shrinks(pt continuation.Point) ending {
	amplitude, distance := collapse(pt)
	if distance > 0.1 || distance > 1.1*amplitude {
		return ending{}
	}
	// Close to a Hopf point, the parameter and the period are quadratic in the amplitude.
	o, span := orbitOf(pt), f.spec.spans()[0]
	dp, dT := pt.Tangent[0]*distance/2, pt.Tangent[1]*distance/2
	u, omega, ok := f.locateHopf(o, pt.U[0]+dp, 2*math.Pi/(o.Period+dT))
	period := 2 * math.Pi / omega
	if !ok || math.Hypot((u[0]-pt.U[0]-dp)/span, (period-o.Period-dT)/period) > 0.1*math.Hypot(dp/span, dT/period)+1e-7 {
		if amplitude < 1e-5 { // the equilibrium is a centre, or the Hopf point degenerate
			return ending{reason: onHopf}
		}
		return ending{}
	}
	direction := collocation.Pack(o.Oscillation(), 0, 0)
	floats.Scale(-1/amplitude, direction)
	rest := collocation.Sample(o.Mesh, o.Degree, o.Dim, func(x []float64, _ float64) { copy(x, u[1:]) })
	end := continuation.Point{Problem: pt.Problem, U: collocation.Pack(rest, u[0], period), Tangent: direction, Singular: true}
	return ending{reason: onHopf, step: continuation.Join(pt, end), solution: hopfEvent(f.spec.at(o.Parameters, u), u[1:], omega)}
}

// hopfEvent returns a tangential Hopf point.
func hopfEvent(parameters, state []float64, omega float64) *Event {
	return &Event{Point: Point{Parameters: parameters, State: state, Omega: omega}, Kind: bifurcation.Hopf, Critical: complex(0, omega), Repeated: 1}
}

// locateHopf finds the Hopf point within the small orbit o, from guesses for its
// parameter and frequency, by the secant method on the real part of the root.
// It returns the parameter and the state, and the frequency.
func (f *orbits) locateHopf(o collocation.Orbit, value, omega float64) (u []float64, frequency float64, ok bool) {
	size, hi := o.Extremes()
	for v := range size {
		size[v] = max(-size[v], hi[v])
	}
	p, span := newSteady(f.spec, o.Parameters, size), f.spec.spans()[0]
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
