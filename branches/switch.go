package branches

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
	"gonum.org/v1/gonum/floats"
)

// Switch follows the branch that is born at a bifurcation, or from a Mark the same
// solution. The spec may vary another parameter than the event's branch did, and
// have any pattern that contains that branch's.
//
// A branch of orbits from a Hopf point or a period doubling has that point for an end.
// Any other is followed both ways, and so has the bifurcation among its own events.
func Switch(ctx context.Context, spec Spec, from Origin) *Branch {
	if !from.valid() {
		return failed(ctx, spec, nil, errors.New("there is no such event"))
	}
	b, err := bear(ctx, spec, from)
	if err != nil {
		b = failed(ctx, spec, from.event().Parameters, err)
	}
	b.Parent = from
	return b
}

func (o Origin) valid() bool {
	if o.Branch == nil || o.Event < 0 {
		return false
	}
	if o.End {
		return o.Event < len(o.Branch.Ends) && o.Branch.Ends[o.Event].Solution != nil
	}
	return o.Event < len(o.Branch.Events)
}

func (o Origin) event() Event {
	if o.End {
		return *o.Branch.Ends[o.Event].Solution
	}
	return o.Branch.Events[o.Event]
}

func bear(ctx context.Context, spec Spec, from Origin) (*Branch, error) {
	e := lift(from.event(), from.Branch.Pattern, spec.Pattern)
	if err := spec.check(e.Parameters, max(len(e.State), len(e.Min)), e.Profile != nil || e.Kind == bifurcation.Hopf); err != nil {
		return nil, err
	}
	if spec.Vary.Parameter != from.Branch.Vary.Parameter {
		e.Tangent = nil
	}
	if along := from.Branch.Curve; along.Kind != "" {
		if e.Kind != Mark || along.Kind == bifurcation.Homoclinic {
			return nil, errors.New("a branch in one parameter starts on a curve only at one of its marks")
		}
		if along.Kind != bifurcation.Fold && along.Kind != bifurcation.NeimarkSacker {
			e.Kind = along.Kind // the mark is such a bifurcation
		}
	}
	var (
		f     = newOrbits(spec)
		start continuation.Point
		err   error
	)
	switch e.Kind {
	case bifurcation.Hopf:
		start, err = f.fromHopf(e.Parameters, e.State, e.Omega)
	case bifurcation.PeriodDoubling:
		start, err = f.fromDoubling(e.orbit())
	case bifurcation.Pitchfork, bifurcation.Transcritical:
		if e, err = beside(spec, e, from.Branch); err != nil {
			return nil, fmt.Errorf("%w; the pattern may not hold it, or it may not exist at these parameters alone", err)
		}
		fallthrough
	case Mark:
		if e.Profile == nil {
			return Equilibria(ctx, spec, e.Parameters, denoised(e.State)), nil
		}
		y := e.orbit()
		y.Profile = f.refit(y.Profile)
		start, err = f.fromOrbit(ctx, y)
	default:
		err = fmt.Errorf("no branch of equilibria or periodic orbits is born at a %s point", e.Kind)
	}
	if err != nil {
		return nil, err
	}
	return trace(ctx, spec, f, start, ending{reason: continuation.Reason(e.Kind)}), nil
}

func (e Event) orbit() collocation.Orbit {
	return collocation.Orbit{Profile: *e.Profile, Period: e.Period, Parameters: e.Parameters}
}

// lift writes an event of one pattern in the variables of another.
func lift(e Event, from, to models.Pattern) Event {
	if from.Place == nil || to.Place == nil {
		return e
	}
	dim := nodeDim(from)
	copies := make([]collocation.Copy, len(to.Cells))
	for k, node := range to.Cells {
		cell, phase := from.Place(node)
		copies[k] = collocation.Copy{First: cell * dim, Phase: phase}
	}
	spread := func(x []float64) (y []float64) {
		for _, c := range copies {
			y = append(y, x[c.First:][:dim]...)
		}
		return y
	}
	if e.Profile == nil {
		if e.State = spread(e.State); e.Tangent != nil {
			e.Tangent = append(e.Tangent[:1:1], spread(e.Tangent[1:])...)
		}
		return e
	}
	if tangent := *e.Profile; e.Tangent != nil {
		tangent.Values = e.Tangent[2:]
		e.Tangent = collocation.Pack(tangent.Spread(copies, dim), e.Tangent[:2]...)
	}
	e.Profile, e.Min, e.Max = new(e.Profile.Spread(copies, dim)), spread(e.Min), spread(e.Max)
	return e
}

// nodeDim returns the number of variables of one cell.
func nodeDim(p models.Pattern) int { return len(p.System.Signature().Variables) / max(1, len(p.Cells)) }

// kernel returns the direction in which a new branch leaves at. Without a tangent of
// the old branch, it is the one that keeps the parameter fixed.
//
// Where symmetry offers several, it is the one that stirs the first variable most.
// That has every symmetry which leaves the first node in place, and a branch does
// leave along it, whereas along most directions none does.
func kernel(at continuation.Point) ([]float64, error) {
	seed := make([]float64, len(at.U))
	if at.Tangent == nil {
		at.Tangent = slices.Clone(seed)
		at.Tangent[0] = 1
	}
	if p, ok := at.Problem.(*collocation.Periodic); ok {
		o := p.Orbit(seed)
		linalg.Scatter(o.Values, 0)
		for k := range o.Values {
			if k/(o.Degree+1)%o.Dim != 0 {
				o.Values[k] = 0
			}
		}
	} else {
		seed[1] = 1
	}
	return continuation.Kernel(at, seed)
}

// beside returns a solution on the other branch through a pitchfork or a
// transcritical point, far enough from it to be regular.
func beside(spec Spec, e Event, parent *Branch) (Event, error) {
	at := continuation.Point{Tangent: e.Tangent}
	if e.Profile == nil {
		at.Problem, at.U = newSteady(spec, e.Parameters, sizesAt(spec, e, parent)), spec.unknowns(e.Parameters, e.State...)
	} else {
		at.Problem, at.U = newOrbits(spec).problem(e.orbit(), *e.Profile, leastScale(*e.Profile)), spec.pack(e.orbit())
	}
	direction, err := kernel(at)
	if err != nil {
		return e, err
	}
	arms, err := continuation.Fork(at, direction, 0)
	if err != nil {
		return e, err
	}
	i := slices.IndexFunc(arms[:], func(arm continuation.Point) bool { return spec.Vary.Low < arm.U[0] && arm.U[0] < spec.Vary.High })
	if i < 0 {
		return e, errors.New("the crossing branch leaves the range of vary at once")
	}
	if e.Parameters = spec.Vary.with(e.Parameters, arms[i].U[0]); e.Profile == nil {
		e.State = arms[i].U[1:]
		for v, w := range at.Problem.Weights()[1:] {
			if math.Abs(e.State[v])*math.Sqrt(w) < continuation.Tolerance {
				e.State[v] = 0
			}
		}
	} else {
		o := orbitOf(arms[i])
		e.Profile, e.Period = &o.Profile, o.Period
	}
	return e, nil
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

// fromDoubling returns the orbit y taken twice. Its multiplier -1 is then +1,
// whose eigenfunction is the tangent of the doubled orbits.
func (f *orbits) fromDoubling(y collocation.Orbit) (continuation.Point, error) {
	n := len(y.Mesh) - 1
	y.Mesh, y.Values, y.Period = slices.Concat(y.Mesh[:n], y.Mesh), slices.Concat(y.Values, y.Values), 2*y.Period
	floats.AddConst(1, y.Mesh[n:])
	floats.Scale(0.5, y.Mesh)
	point := func() continuation.Point {
		return continuation.Point{
			Problem: f.problem(y, y.Profile, leastScale(y.Profile)),
			U:       f.spec.pack(y), Singular: true,
		}
	}
	at := point()
	direction, err := kernel(at)
	if err != nil {
		return at, err
	}
	z := periodic(at).Orbit(direction).Profile
	if half := len(z.Values) / 2; floats.Distance(z.Values[:half], z.Values[half:], 2) < 1.4*floats.Norm(z.Values, 2) {
		return at, errors.New("the doubled orbit does not fit this pattern")
	}
	y.Profile = f.refit(y.Profile)
	at = point()
	at.Tangent = collocation.Pack(f.refit(z), 0, 0)
	return at, nil
}
