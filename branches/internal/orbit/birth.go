package orbit

import (
	"cmp"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/equilibrium"
	"github.com/contin-dde/contin/branches/internal/fork"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// firstIntervals resolves a sine well below the default tolerance.
const firstIntervals = 20

// FromHopf returns the orbit of zero amplitude at a Hopf point of the tangential
// mode. Its tangent is the critical eigenfunction.
func (f *Family) FromHopf(parameters, state []float64, omega float64) (continuation.Point, error) {
	state = equilibrium.Denoised(f.spec.Pattern.System, branch.Point{Parameters: parameters, State: state})
	small, err := bifurcation.NewOscillation(f.spec.Pattern.System, parameters, state, omega)
	if err != nil {
		return continuation.Point{}, errors.New("the orbits born at this Hopf point do not fit the pattern; leave pattern to its default")
	}
	mesh, degree := collocation.Uniform(cmp.Or(f.spec.Mesh.Intervals, firstIntervals)), f.spec.Mesh.WithDefaults().Degree
	rest := collocation.Sample(mesh, degree, len(state), func(x []float64, _ float64) { copy(x, state) })
	wave := collocation.Sample(mesh, degree, len(state), func(x []float64, s float64) {
		for v := range x {
			x[v] = real(small.Vector[v] * cmplx.Rect(1, 2*math.Pi*s))
		}
	})
	scale := small.Scale()
	peak, sizes := slices.Clone(state), make([]float64, len(state))
	for v, x := range state { // a variable that takes no part may still move with the parameter
		if scale[v] = max(scale[v], leastMotion*math.Abs(x)); small.Vector[v] == 0 && x != 0 {
			scale[v] = stillScale * math.Abs(x)
		}
		if sizes[v] = math.Abs(x); small.Vector[v] != 0 {
			peak[v], sizes[v] = x+stillScale*scale[v], scale[v]
		}
	}
	track.BoundAbsent(scale, f.spec.Pattern.System, parameters, peak, sizes, omega)
	y := collocation.Orbit{Profile: rest, Period: 2 * math.Pi / omega, Parameters: parameters}
	return continuation.Point{
		Problem: f.problem(nil, y, wave, scale),
		U:       f.pack(y), Tangent: collocation.Pack(wave, make([]float64, f.Leading())...), Singular: true,
	}, nil
}

// leastAlternation is the distance between the halves of an eigenfunction, over its length, above which it is
// that of the multiplier -1. That is √2 if it changes sign exactly, and 0 if it repeats.
const leastAlternation = 1.4

// alternating is the problem of an orbit taken twice, for the changes that have opposite signs in its two turns. Beside a fold,
// a multiplier may pass from 1 to -1 within the error of the orbit, and then only that tells their eigenfunctions apart.
type alternating struct{ *problem }

// Solve implements continuation.Problem.
func (a alternating) Solve(x, b []float64, tol float64) error {
	err := a.problem.Solve(x, b, tol)
	z := a.Orbit(x).Values
	first, second := z[:len(z)/2], z[len(z)/2:]
	floats.Sub(first, second)
	floats.ScaleTo(second, -1, first)
	clear(x[:2])
	return err
}

// fromDoubling returns the orbit y taken twice. Its multiplier -1 is then +1,
// whose eigenfunction is the tangent of the doubled orbits. If own, it is known to be one of the pattern's own equations.
func (f *Family) fromDoubling(y collocation.Orbit, own bool) (continuation.Point, error) {
	n := len(y.Mesh) - 1
	y.Mesh, y.Values, y.Period = slices.Concat(y.Mesh[:n], y.Mesh), slices.Concat(y.Values, y.Values), 2*y.Period
	for k := len(y.Values) / 2; k < len(y.Values) && y.Advance != nil; k++ {
		y.Values[k] += y.Advance[k/(y.Degree+1)%y.Dim]
	}
	if y.Advance != nil {
		y.Advance = floats.ScaleTo(make([]float64, y.Dim), 2, y.Advance)
	}
	floats.AddConst(1, y.Mesh[n:])
	floats.Scale(0.5, y.Mesh)
	at := f.setOut(y, nil)
	fixed, search := len(at.U) == 2+len(problemOf(at).Orbit(at.U).Values), at
	if own && fixed {
		search.Problem = alternating{problemOf(at)}
	}
	direction, err := fork.Kernel(crossing{}, search, f.spec.Pattern)
	if err != nil {
		return at, err
	}
	z := problemOf(at).Orbit(direction).Profile
	if half := len(z.Values) / 2; floats.Distance(z.Values[:half], z.Values[half:], 2) < leastAlternation*floats.Norm(z.Values, 2) {
		return at, errors.New("the doubled orbit does not fit this pattern")
	}
	clear(direction[:2])
	if models.StructureOf(f.spec.Pattern.System).Forced {
		if _, err := continuation.Fork(at, direction, 0); errors.Is(err, continuation.ErrVertical) {
			return at, fork.Lost(err)
		}
	}
	if at.Tangent = direction; fixed { // a mesh that moves has its points where they must be
		at = f.refitted(at)
	}
	at.Singular = true
	return at, nil
}

// crossing is a pitchfork or a transcritical point of orbits. It is a fork.Solutions.
type crossing struct {
	branch.Event
	vanished []float64 // nil, or the scale of each variable that is zero just there, and 0 for the others
}

// A variable has vanished at a crossing if it has no more than vanishedShare of its greatest size on the parent. It then has parentShare of that as its scale.
const vanishedShare, parentShare = 1e-5, 0.2

// leaveFrom is leave from an event of parent. A variable may pass through zero there, and so have no scale of its own.
func (c crossing) leaveFrom(spec track.Spec, parent *branch.Branch) (track.Start, error) {
	start, err := c.leave(spec)
	if err == nil || len(parent.Points[0].Min) != len(c.Min) {
		return start, err
	}
	c.vanished = make([]float64, len(c.Min))
	for v := range c.Min {
		var most float64
		for _, p := range parent.Points {
			most = max(most, -p.Min[v], p.Max[v])
		}
		if max(-c.Min[v], c.Max[v]) < vanishedShare*most {
			c.vanished[v] = parentShare * most
		}
	}
	if slices.Max(c.vanished) == 0 {
		return start, err
	}
	return c.leave(spec)
}

func (c crossing) At(spec track.Spec) continuation.Point {
	f, y := NewFamily(spec), c.Orbit()
	if c.vanished == nil {
		return f.setOut(y, c.Tangent)
	}
	y.Values = slices.Clone(y.Values)
	for k := range y.Values {
		if c.vanished[k/(y.Degree+1)%y.Dim] > 0 {
			y.Values[k] = 0
		}
	}
	f.zeroScales = c.vanished
	return f.setOut(y, c.Tangent)
}

func (crossing) Seed(pt continuation.Point, n int) []float64 {
	seed := make([]float64, len(pt.U))
	o := pt.Problem.(interface {
		Orbit(u []float64) collocation.Orbit
	}).Orbit(seed)
	linalg.Scatter(o.Values, 0)
	for k := range o.Values {
		if k/(o.Degree+1)%o.Dim >= n {
			o.Values[k] = 0
		}
	}
	return seed
}

func (crossing) Layout(pt continuation.Point) (leading, run int) {
	return 2, problemOf(pt).Orbit(pt.U).Degree + 1
}

// leave returns the start of the other branch.
func (c crossing) leave(spec track.Spec) (track.Start, error) {
	start, at, err := fork.Leave(c, spec, c.Parameters)
	if err != nil {
		return start, err
	}
	f := NewFamily(start.Spec)
	f.zeroScales = c.vanished
	start.Family, start.At.Problem = f, at.Problem
	if start.At, err = f.resolve(f.refitted(start.At), continuation.Correct); err != nil {
		return start, fork.Lost(err)
	}
	if before := f.copies(at); c.Mode != 0 && before > 0 && f.copies(start.At) == before {
		return start, errors.New("the branch that is found keeps the symmetry of its parent; the crossing one may be vertical, as it is for a pure relay")
	}
	return start, nil
}
