package curve

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/equilibrium"
	"github.com/contin-dde/contin/branches/internal/orbit"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models"
)

// departure is where a curve sets out from an event.
type departure struct {
	critical bifurcation.Critical
	value    complex128 // on the boundary

	// The curve may begin at the event, where its system is singular. It is then
	// taken up a little way along: at a small frequency, or a small amplitude.
	slow, small bool
}

// depart finds the curve of the given kind through the event e of parent.
func depart(kind bifurcation.Kind, e branch.Event, parent *branch.Branch) (departure, error) {
	own := departure{critical: bifurcation.Critical{Kind: kind, Mode: parent.Curve.Mode}, value: e.Along}
	other := departure{critical: bifurcation.Critical{Kind: kind, Mode: e.Mode}, value: e.Critical}
	periodic := e.Profile != nil
	switch {
	case e.Repeated > 1:
		return other, errors.New("the critical value is repeated there, so no single curve runs through it; use a pattern in which it is simple")
	case Through(e.Kind) == kind:
		return other, nil
	case parent.Curve.Kind == "", e.Kind == branch.Mark && kind != parent.Curve.Kind:
	case other.turnsComplex(e.Kind):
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

// turnsComplex reports whether the departure's pair of values is born from a real one at such an event.
func (d departure) turnsComplex(event bifurcation.Kind) bool {
	return event == bifurcation.BogdanovTakens && d.critical.Kind == bifurcation.Hopf ||
		event == bifurcation.Resonance && d.critical.Kind == bifurcation.NeimarkSacker && imag(d.value) == 0
}

// Where a curve begins at a singular point, it is taken up this far along: at an angle of its multipliers,
// a frequency in its time unit, or an amplitude. That is regular, and within reach of Newton's method.
const firstAngle, firstFrequency, firstAmplitude = 0.15, 0.1, 0.15

// The time unit is that of the fastest rate, which may be a diffusion that the critical pair does not feel.
// So lower frequencies are tried too, down to a millionth.
const frequencyTrials, frequencyRatio = 11, 4

// Its guess is also moved off the point by this share of each range, along no line that symmetry could single out.
const offPoint, offSlope = 1e-5, 0.7

// ratesApart is how many points of the parent away the rates are taken a second time, since at a fold they may all vanish.
const ratesApart = 3

// apart returns the index k of a point of b, or one further from the point i if those are at one place, as are the crossings of several modes.
func apart(b *branch.Branch, k, i int) int {
	const samePlace = 1e-7 // of the range: well above the error of a crossing
	r := b.Vary
	step := cmp.Compare(k, i)
	for step != 0 && 0 <= k+step && k+step < len(b.Points) &&
		floats.Distance(b.Points[k].Parameters, b.Points[i].Parameters, math.Inf(1)) < samePlace*(r.High-r.Low) {
		k += step
	}
	return k
}

// start returns the first point of a curve, and its family.
func start(spec track.Spec, kind bifurcation.Kind, e branch.Event, parent *branch.Branch) (*family, continuation.Point, error) {
	var pt continuation.Point
	d, err := depart(kind, e, parent)
	if err == nil {
		err = spec.Check(e.Parameters, max(len(e.State), len(e.Min)), e.Profile != nil)
	}
	if err == nil {
		err = orbit.CheckForcing(spec.Pattern.System, e.Parameters, spec.Ranges()...)
	}
	if err != nil {
		return nil, pt, err
	}
	f := &family{spec: spec, critical: d.critical}
	var (
		on              continuation.Point
		frequency, unit = 0.0, 1.0
	)
	switch {
	case d.small:
		on, frequency, err = f.fromSmallOrbit(e, parent.Curve)
	case e.Profile != nil:
		orbits := orbit.NewFamily(spec)
		f.Family, on = orbits, orbits.Around(e.Orbit())
		if kind == bifurcation.NeimarkSacker {
			frequency = cmplx.Phase(d.value)
		}
		if d.slow {
			frequency = math.Abs(math.Abs(frequency) - firstAngle)
		}
	default:
		p, near := equilibrium.NewProblem(spec, e.Parameters, equilibrium.SizesAt(spec, e, parent)), spec.Unknowns(e.Parameters, e.State...)
		on = continuation.Point{Problem: p, U: near}
		if k := min(max(e.Index-ratesApart, 0), len(parent.Points)-1); k >= 0 && parent.Points[k].State != nil {
			if e.Index < ratesApart {
				k = min(ratesApart, len(parent.Points)-1)
			}
			k = apart(parent, k, e.Index)
			near = spec.Unknowns(parent.Points[k].Parameters, parent.Points[k].State...)
		}
		equilibria := equilibrium.NewFamily(spec, p, on.U, near)
		f.Family, unit = equilibria, 1/equilibria.TimeUnit(models.Delays(spec.Pattern.System, e.Parameters, e.State...))
		if d.slow {
			frequency = firstFrequency * unit
		} else if kind == bifurcation.Hopf {
			frequency, unit = imag(d.value), math.Abs(imag(d.value))
		}
	}
	if d.slow { // keep off a pitchfork through the event, where the solutions themselves are singular
		floats.AddScaled(on.U[:2], offPoint, []float64{spec.Scales(on.U)[0], offSlope * spec.Scales(on.U)[1]})
	}
	if err != nil {
		return nil, pt, err
	}
	// Hold the new parameter, so that the curve starts at the event itself.
	held := []int{1, 0}
	if d.slow {
		held = []int{2}
	} else if parent.Curve.Kind == "" && parent.Vary.Parameter == spec.Second.Parameter {
		held = []int{0, 1}
	}
	if d.slow && e.Profile == nil {
		held = slices.Repeat(held, frequencyTrials)
	}
	for trial, k := range held {
		if trial > 0 && d.slow {
			frequency, unit = frequency/frequencyRatio, unit/frequencyRatio
		}
		if trial == 0 || d.slow {
			if pt, err = bifurcation.NewDefining(on.Problem.(bifurcation.Surface), spec.Pattern, f.critical, on.U, frequency, unit); err != nil {
				return nil, pt, err
			}
		}
		guess := pt
		if guess.Tangent = make([]float64, len(pt.U)); d.small {
			guess.Tangent = bifurcation.Extend(on.Tangent, 0)
		} else {
			guess.Tangent[k] = 1
		}
		var first continuation.Point
		if first, err = continuation.Correct(guess); err == nil {
			if !d.small {
				first.U[k] = pt.U[k]
			}
			return f, first, spec.Check(spec.At(e.Parameters, first.U), spec.Pattern.System.Field().Outputs(), true)
		}
	}
	return nil, pt, fmt.Errorf("the curve cannot be taken up: %w; the point may be degenerate, or need a symmetry that these parameters break", err)
}

// fromSmallOrbit returns a small orbit beside the point e of a curve of Hopf points,
// with the direction in which it grows. The frequency is the angle of its multiplier
// that belongs to the other critical root there.
func (f *family) fromSmallOrbit(e branch.Event, along bifurcation.Critical) (on continuation.Point, frequency float64, err error) {
	own, other, mode := e.Along, e.Critical, e.Mode
	if along != (bifurcation.Critical{Kind: bifurcation.Hopf}) {
		own, other, mode = other, own, along.Mode
		if e.Mode != 0 || imag(own) == 0 {
			return on, 0, errors.New("the orbits born there leave the pattern; follow the equilibrium in their pattern")
		}
	}
	orbits := orbit.NewFamily(f.spec)
	if on, err = orbits.FromHopf(e.Parameters, e.State, math.Abs(imag(own))); err != nil {
		return on, 0, err
	}
	floats.AddScaled(on.U, firstAmplitude/continuation.Norm(on.Problem, on.Tangent), on.Tangent)
	f.Family, f.critical.Mode = orbits, mode
	if f.critical.Kind == bifurcation.NeimarkSacker {
		if imag(other) == 0 {
			return on, 0, errors.New("the torus curve of a zero-Hopf point is taken up from a Neimark-Sacker point on a branch of its orbits")
		}
		frequency = math.Remainder(imag(other)*orbit.Of(on).Period, 2*math.Pi)
	}
	return on, frequency, nil
}
