package branches

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models"
	"gonum.org/v1/gonum/floats"
)

// Curve follows both ways, in spec.Vary and a second parameter, the curve of
// bifurcations of the given kind through an event. That may be such a bifurcation,
// a mark on such a curve, or a point of codimension two from which one starts.
// The spec must have the pattern of the event's branch.
//
// The Unstable of its points leaves out the critical values, so it is zero just
// where the curve bounds a region of stability.
func Curve(ctx context.Context, spec Spec, second Range, kind bifurcation.Kind, from Origin) *Branch {
	spec.second = &second
	if !from.valid() {
		return failed(ctx, spec, nil, errors.New("there is no such event"))
	}
	e := from.event()
	f, start, err := startCurve(spec, kind, e, from.Branch)
	var b *Branch
	if err != nil {
		b = failed(ctx, spec, e.Parameters, err)
		b.Curve.Kind = kind
	} else {
		b = trace(ctx, spec, f, start, ending{})
	}
	b.Parent = from
	return b
}

// curveKind returns the kind of the curve through a bifurcation. Where two branches
// cross, the curve is the same whether they do so in a pitchfork or not.
func curveKind(kind bifurcation.Kind) bifurcation.Kind {
	if kind == bifurcation.Transcritical {
		return bifurcation.Pitchfork
	}
	return kind
}

// departure is where a curve sets out from an event.
type departure struct {
	critical bifurcation.Critical
	value    complex128 // on the boundary

	// The curve may begin at the event, where its system is singular. It is then
	// taken up a little way along: at a small frequency, or a small amplitude.
	slow, small bool
}

// depart finds the curve of the given kind through the event e of parent.
func depart(kind bifurcation.Kind, e Event, parent *Branch) (departure, error) {
	own := departure{critical: bifurcation.Critical{Kind: kind, Mode: parent.Curve.Mode}, value: e.Along}
	other := departure{critical: bifurcation.Critical{Kind: kind, Mode: e.Mode}, value: e.Critical}
	periodic := e.Profile != nil
	switch {
	case e.Repeated > 1:
		return other, errors.New("the critical value is repeated there, so no single curve runs through it; use a pattern in which it is simple")
	case curveKind(e.Kind) == kind:
		return other, nil
	case parent.Curve.Kind == "", e.Kind == Mark && kind != parent.Curve.Kind:
	case e.Kind == bifurcation.BogdanovTakens && kind == bifurcation.Hopf,
		e.Kind == bifurcation.Resonance && kind == bifurcation.NeimarkSacker && imag(e.Critical) == 0:
		other.slow = true
		return other, nil
	case !periodic && e.Kind == bifurcation.GeneralizedHopf && kind == bifurcation.Fold,
		!periodic && (e.Kind == bifurcation.DoubleHopf || e.Kind == bifurcation.ZeroHopf) && kind == bifurcation.NeimarkSacker:
		other.small = true
		return other, nil
	case other.fits(periodic):
		return other, nil
	case kind == parent.Curve.Kind && e.Along != e.Critical:
		return own, nil
	}
	return other, fmt.Errorf("no curve of %s points starts at this %s point", kind, e.Kind)
}

// fits reports whether the departure's value is that of its kind.
func (d departure) fits(periodic bool) bool {
	onAxis := imag(d.value) == 0
	switch d.critical.Kind {
	case bifurcation.Hopf:
		return !periodic && !onAxis
	case bifurcation.NeimarkSacker:
		return periodic && !onAxis
	case bifurcation.PeriodDoubling:
		return d.value == -1
	case bifurcation.Fold:
		return onAxis && d.value != -1 && d.critical.Mode == 0
	case bifurcation.Pitchfork:
		return onAxis && d.value != -1
	}
	return false
}

// startCurve returns the first point of a curve, and its family.
func startCurve(spec Spec, kind bifurcation.Kind, e Event, parent *Branch) (*curves, continuation.Point, error) {
	var pt continuation.Point
	d, err := depart(kind, e, parent)
	if err == nil {
		err = spec.check(e.Parameters, max(len(e.State), len(e.Min)), e.Profile != nil)
	}
	if err != nil {
		return nil, pt, err
	}
	f := &curves{spec: spec, critical: d.critical}
	var (
		on              continuation.Point
		frequency, unit = 0.0, 1.0
	)
	switch {
	case d.small:
		on, frequency, err = f.fromSmallOrbit(e, parent.Curve)
	case e.Profile != nil:
		y, orbits := e.orbit(), newOrbits(spec)
		y.Profile = orbits.refit(y.Profile)
		f.family, on = orbits, continuation.Point{Problem: orbits.problem(y, y.Profile, leastScale(y.Profile)), U: spec.pack(y)}
		if kind == bifurcation.NeimarkSacker {
			frequency = cmplx.Phase(d.value)
		}
		if d.slow {
			frequency = math.Abs(math.Abs(frequency) - 0.15)
		}
	default:
		p, near := newSteady(spec, e.Parameters, sizesAt(spec, e, parent)), spec.unknowns(e.Parameters, e.State...)
		on = continuation.Point{Problem: p, U: near}
		if k := min(max(e.Index-3, 0), len(parent.Points)-1); k >= 0 && parent.Points[k].State != nil {
			if e.Index < 3 {
				k = min(3, len(parent.Points)-1)
			}
			near = spec.unknowns(parent.Points[k].Parameters, parent.Points[k].State...)
		}
		equilibria := newEquilibria(spec, p, on.U, near)
		f.family, unit = equilibria, 1/(equilibria.slow+floats.Max(append(models.Delays(spec.Pattern.System, e.Parameters, e.State...), 0)))
		if d.slow {
			frequency = 0.1 * unit
		} else if kind == bifurcation.Hopf {
			frequency, unit = imag(d.value), math.Abs(imag(d.value))
		}
	}
	if d.slow { // keep off a pitchfork through the event, where the solutions themselves are singular
		floats.AddScaled(on.U[:2], 1e-5, []float64{spec.spans()[0], 0.7 * spec.spans()[1]})
	}
	if err == nil {
		pt, err = bifurcation.NewDefining(on.Problem.(bifurcation.Surface), spec.Pattern, f.critical, on.U, frequency, unit)
	}
	if err != nil {
		return nil, pt, err
	}
	// Hold the new parameter, so that the curve starts at the event itself.
	held := []int{1, 0}
	if d.slow {
		held = []int{2}
	} else if parent.Curve.Kind == "" && parent.Vary.Parameter == spec.second.Parameter {
		held = []int{0, 1}
	}
	for _, k := range held {
		guess := pt
		if guess.Tangent = make([]float64, len(pt.U)); d.small {
			guess.Tangent = bifurcation.Extend(on.Tangent, 0)
		} else {
			guess.Tangent[k] = 1
		}
		var start continuation.Point
		if start, err = continuation.Correct(guess); err == nil {
			if !d.small {
				start.U[k] = pt.U[k]
			}
			return f, start, spec.check(spec.at(e.Parameters, start.U), spec.Pattern.System.Field().Outputs(), true)
		}
	}
	return nil, pt, fmt.Errorf("the curve cannot be taken up: %w; the point may be degenerate, or need a symmetry that these parameters break", err)
}

// fromSmallOrbit returns a small orbit beside the point e of a curve of Hopf points,
// with the direction in which it grows. The frequency is the angle of its multiplier
// that belongs to the other critical root there.
func (f *curves) fromSmallOrbit(e Event, along bifurcation.Critical) (on continuation.Point, frequency float64, err error) {
	own, other, mode := e.Along, e.Critical, e.Mode
	if along != (bifurcation.Critical{Kind: bifurcation.Hopf}) {
		own, other, mode = other, own, along.Mode
		if e.Mode != 0 || imag(own) == 0 {
			return on, 0, errors.New("the orbits born there leave the pattern; follow the equilibrium in their pattern")
		}
	}
	orbits := newOrbits(f.spec)
	if on, err = orbits.fromHopf(e.Parameters, e.State, math.Abs(imag(own))); err != nil {
		return on, 0, err
	}
	floats.AddScaled(on.U, 0.15/continuation.Norm(on.Problem, on.Tangent), on.Tangent)
	f.family, f.critical.Mode = orbits, mode
	if f.critical.Kind == bifurcation.NeimarkSacker {
		if imag(other) == 0 {
			return on, 0, errors.New("the torus curve of a zero-Hopf point is taken up from a Neimark-Sacker point on a branch of its orbits")
		}
		frequency = math.Remainder(imag(other)*orbitOf(on).Period, 2*math.Pi)
	}
	return on, frequency, nil
}
