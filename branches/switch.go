package branches

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"gonum.org/v1/gonum/floats"
)

// Switch follows the branch of orbits that is born at a tangential Hopf point or
// period doubling, which is then one of its ends. From a Mark it follows the same
// solution both ways. The event must be one of spec's pattern, but spec may vary
// another parameter than the event's branch did.
func Switch(ctx context.Context, spec Spec, from Event) *Branch {
	if from.Kind == Mark && from.Profile == nil {
		return Equilibria(ctx, spec, from.Parameters, from.State)
	}
	if err := spec.check(from.Parameters, max(len(from.State), len(from.Min))); err != nil {
		return failed(ctx, from.Parameters, err)
	}
	var (
		f     = newOrbits(spec)
		start continuation.Point
		err   error
	)
	switch {
	case from.Kind == Mark:
		start, err = f.fromOrbit(collocation.Orbit{Profile: f.refit(*from.Profile), Period: from.Period, Parameters: from.Parameters})
	case from.Mode != 0:
		err = errors.New("the event is transversal, so the branch born there leaves the pattern; " +
			`follow the parent with pattern = "full" to switch there`)
	case from.Kind == bifurcation.Hopf:
		start, err = f.fromHopf(from.Parameters, from.State, from.Omega)
	case from.Kind == bifurcation.PeriodDoubling && from.Profile != nil:
		start, err = f.fromDoubling(collocation.Orbit{Profile: *from.Profile, Period: from.Period, Parameters: from.Parameters})
	default:
		err = fmt.Errorf("switching at a %s is not available in this version", from.Kind)
	}
	if err != nil {
		return failed(ctx, from.Parameters, err)
	}
	return trace(ctx, spec, f, start, continuation.Reason(from.Kind))
}

// refit returns x with the degree and the number of intervals that the spec asks for.
func (f *orbits) refit(x collocation.Profile) collocation.Profile {
	mesh := f.spec.Mesh.WithDefaults()
	if mesh.Intervals != 0 {
		return x.On(collocation.Regrid(x.Mesh, mesh.Intervals), mesh.Degree)
	}
	// A lower degree needs about as many nodes.
	return x.On(collocation.Regrid(x.Mesh, max(len(x.Mesh)-1, (len(x.Mesh)-1)*x.Degree/mesh.Degree)), mesh.Degree)
}

// fromDoubling returns the orbit y taken twice. Its tangent is the eigenfunction
// of the multiplier -1, which changes sign from the first turn to the second.
func (f *orbits) fromDoubling(y collocation.Orbit) (continuation.Point, error) {
	value, scale := y.Parameters[f.spec.Vary.Parameter], leastScale(y.Profile)
	if err := f.floquet.Reset(f.problem(y, y.Profile, scale), collocation.Pack(value, y.Period, y.Profile)); err != nil {
		return continuation.Point{}, err
	}
	z, err := f.floquet.Eigenfunction(-1)
	if err != nil {
		return continuation.Point{}, err
	}
	y.Profile, y.Period = f.refit(twice(y.Profile, 1)), 2*y.Period
	return continuation.Point{
		Problem: f.problem(y, y.Profile, scale),
		U:       collocation.Pack(value, y.Period, y.Profile), Tangent: collocation.Pack(0, 0, f.refit(twice(z, -1))), Singular: true,
	}, nil
}

// twice returns x followed by sign times x, within one period.
func twice(x collocation.Profile, sign float64) collocation.Profile {
	n := len(x.Mesh) - 1
	x.Mesh, x.Values = slices.Concat(x.Mesh[:n], x.Mesh), slices.Concat(x.Values, x.Values)
	floats.AddConst(1, x.Mesh[n:])
	floats.Scale(0.5, x.Mesh)
	floats.Scale(sign, x.Values[len(x.Values)/2:])
	return x
}
