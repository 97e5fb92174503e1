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
		return cross(ctx, spec, e, from.Branch)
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
// Where symmetry offers several, it is the one that stirs the first node most, or of a single
// system the first variable.
// That has every symmetry which leaves the first node in place, and a branch does
// leave along it, whereas along most directions none does.
func kernel(at continuation.Point, pattern models.Pattern) ([]float64, error) {
	seed, stirred := make([]float64, len(at.U)), 1
	if len(pattern.Cells) > 1 {
		stirred = nodeDim(pattern)
	}
	if at.Tangent == nil {
		at.Tangent = slices.Clone(seed)
		at.Tangent[0] = 1
	}
	if p, ok := at.Problem.(*collocation.Periodic); ok {
		o := p.Orbit(seed)
		linalg.Scatter(o.Values, 0)
		for k := range o.Values {
			if k/(o.Degree+1)%o.Dim >= stirred {
				o.Values[k] = 0
			}
		}
	} else {
		linalg.Scatter(seed[1:1+stirred], 0)
		floats.Mul(seed, at.Problem.(*steady).scale)
	}
	return continuation.Kernel(at, seed)
}

// cross follows the other branch through a pitchfork or a transcritical point. It sets
// out from a solution on it that is far enough from the point to be regular.
func cross(ctx context.Context, spec Spec, e Event, parent *Branch) (*Branch, error) {
	point := func() continuation.Point {
		if e.Profile == nil {
			return continuation.Point{Problem: newSteady(spec, e.Parameters, sizesAt(spec, e, parent)), U: spec.unknowns(e.Parameters, e.State...), Tangent: e.Tangent}
		}
		return continuation.Point{Problem: newOrbits(spec).problem(e.orbit(), *e.Profile, leastScale(*e.Profile)), U: spec.pack(e.orbit()), Tangent: e.Tangent}
	}
	lost := func(err error) (*Branch, error) {
		return nil, fmt.Errorf("%w; the pattern may not hold it, or it may not exist at these parameters alone", err)
	}
	at := point()
	direction, err := kernel(at, spec.Pattern)
	if err != nil {
		return lost(err)
	}
	spec.forked, spec.ties = true, ties(spec.Pattern, e.Parameters, at, direction)
	at = point()
	at.Problem.(continuation.Symmetric).Symmetrise(at.U)
	arms, err := continuation.Fork(at, direction, 0)
	if err != nil {
		return lost(err)
	}
	i := slices.IndexFunc(arms[:], func(arm continuation.Point) bool { return spec.Vary.Low < arm.U[0] && arm.U[0] < spec.Vary.High })
	if i < 0 {
		return nil, errors.New("the crossing branch leaves the range of vary at once")
	}
	start := arms[i]
	start.Tangent = floats.SubTo(make([]float64, len(at.U)), start.U, at.U)
	if e.Profile != nil {
		f, y, shape := newOrbits(spec), orbitOf(start), periodic(start).Orbit(start.Tangent).Profile
		y.Profile = f.refit(y.Profile)
		start = continuation.Point{Problem: f.problem(y, y.Profile, leastScale(y.Profile)), U: spec.pack(y), Tangent: collocation.Pack(f.refit(shape), start.Tangent[:2]...)}
		if start, err = f.resolve(start, continuation.Correct); err != nil {
			return lost(err)
		}
		return trace(ctx, spec, f, start, ending{}), nil
	}
	if start, err = continuation.Correct(start); err != nil {
		return lost(err)
	}
	// A variable that vanished on the old branch has only now shown its size.
	size := sizesAt(spec, e, parent)
	change := math.Abs(start.U[0]-at.U[0]) / spec.spans()[0]
	for v, w := range at.Problem.Weights()[1:] {
		if moved := math.Abs(start.U[1+v] - at.U[1+v]); moved*math.Sqrt(w) > 1e-8 {
			size[v] = max(math.Abs(size[v]), 0.5*moved/math.Sqrt(max(change, 1e-6)))
		}
	}
	start.Problem = newSteady(spec, e.Parameters, size)
	floats.Scale(1/continuation.Norm(start.Problem, start.Tangent), start.Tangent)
	return traceEquilibria(ctx, spec, start), nil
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
	direction, err := kernel(at, f.spec.Pattern)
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
