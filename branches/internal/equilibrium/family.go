package equilibrium

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// Family is the track.Family of a branch of equilibria.
type Family struct {
	spec  track.Spec
	modes []models.Mode // have the roots of those of the pattern
	slow  float64       // the time unit of the roots, beside the delay
	timed float64       // the scale of the parameter where that was taken

	mu        sync.Mutex // for the modes of one point
	current   *float64   // identifies the unknowns that have these coefficients
	at        *bifurcation.Linear
	frequency float64                    // of the liveliest root that has mattered in this step
	ends      [][2]*bifurcation.Spectrum // of each mode, at the last two ends of steps
	stepEnd   *float64                   // identifies the unknowns there, while a step is scanned
	doubt     error                      // why it has given up the roots, if it has
}

// NewFamily takes its time unit from the equilibria at or near some unknowns of p.
// It takes several, since at a fold the rates may all vanish.
func NewFamily(spec track.Spec, p *Problem, near ...[]float64) *Family {
	var rate float64
	for _, mode := range spec.Pattern.Modes[:min(2, len(spec.Pattern.Modes))] {
		for _, u := range near {
			if r := p.Characteristic(u, mode).Rate(); linalg.Finite(r) {
				rate = max(rate, r)
			}
		}
	}
	return &Family{spec: spec, modes: diagonal(spec.Pattern), slow: 1 / cmp.Or(rate, 1), timed: p.scale[0], ends: make([][2]*bifurcation.Spectrum, len(spec.Pattern.Modes))}
}

// diagonal returns the modes of p without the terms by which one piece of a directed network drives another. That leaves
// the roots as they are. But equal pieces in a row make a Jordan block of each, which rounding would scatter.
func diagonal(p models.Pattern) []models.Mode {
	if p.Pieces == nil {
		return p.Modes
	}
	modes, dim := slices.Clone(p.Modes), branch.CellDim(p)
	modes[0].Terms = slices.DeleteFunc(slices.Clone(modes[0].Terms), func(t models.Term) bool { return p.Pieces[t.Equation/dim] != p.Pieces[t.Variable/dim] })
	return modes
}

// TimeUnit returns that of the roots at the given delays.
func (f *Family) TimeUnit(delays []float64) float64 { return f.slow + floats.Max(append(delays, 0)) }

// A variable that is this much smaller than its scale is known to that much more than the tolerance.
// One that is smaller still is zero by symmetry, and stays so.
const smallestVariable = 1e3

// slopeStep is about the cube root of rounding, which is best for a central difference.
const slopeStep = 3e-6

// sameDistance is far above the error of a point, and far below any step that is not at a corner.
const sameDistance = 1e-6

// Spectrum implements bifurcation.Source.
func (f *Family) Spectrum(pt continuation.Point, mode int, whole bool) (bifurcation.Spectrum, error) {
	p := pt.Problem.(*Problem)
	roots := func(u []float64, whole bool) (bifurcation.Spectrum, error) {
		at := f.linear(p, u)
		c := at.Characteristic(f.modes[mode])
		if err := f.checkCrowding(c, f.modes[mode], p, u, at); err != nil {
			return bifurcation.Spectrum{}, err
		}
		f.tellNear(c, mode, pt, whole)
		return c.Roots(f.slow, whole)
	}
	spectrum, err := roots(pt.U, whole)
	if err == nil && !whole && spectrum.Marginal() {
		// See what the equilibrium's own error could do to that root.
		u := make([]float64, len(pt.U))
		linalg.Scatter(u[p.free:], 0)
		for i, x := range pt.U {
			u[i] = x + 2*continuation.Tolerance*min(p.scale[i], smallestVariable*math.Abs(x))*u[i]
		}
		u[0] += continuation.Tolerance / 10 * p.scale[0]
		if other, err := roots(u, false); err == nil {
			spectrum = spectrum.Blurred(other)
		}
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.frequency = max(f.frequency, spectrum.Frequency())
	if ends := &f.ends[mode]; err == nil && !whole && !f.within(pt) {
		ends[0], ends[1] = ends[1], &spectrum
	} else if errors.Is(err, bifurcation.ErrDoubtful) {
		*ends, f.doubt = [2]*bifurcation.Spectrum{}, err
	}
	return spectrum, err
}

// within reports whether pt lies within a step whose end has been seen.
func (f *Family) within(pt continuation.Point) bool { return f.stepEnd != nil && f.stepEnd != &pt.U[0] }

// tellNear gives c the spectra of its mode that are known near pt.
func (f *Family) tellNear(c *bifurcation.Characteristic, mode int, pt continuation.Point, whole bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	switch ends := f.ends[mode]; {
	case ends[0] != nil && (whole || f.within(pt)):
		c.Near(!whole, *ends[0], *ends[1])
	case ends[1] != nil:
		c.Near(false, *ends[1])
	}
}

// linear is p.Linear, which all modes of a point share.
func (f *Family) linear(p *Problem, u []float64) *bifurcation.Linear {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.current != &u[0] {
		f.at, f.current = p.Linear(u), &u[0]
	}
	return f.at
}

// Describe implements track.Describer.
func (f *Family) Describe(pt continuation.Point) branch.Point {
	p := pt.Problem.(*Problem)
	return branch.Point{Parameters: f.spec.At(p.parameters, pt.U), State: p.flushed(pt.U)[p.free:]}
}

// Annotate implements track.Describer.
func (f *Family) Annotate(e *branch.Event, pt continuation.Point) {
	if e.Kind != bifurcation.Hopf {
		return
	}
	e.Omega, e.Slope = math.Abs(imag(e.Critical)), f.slope(pt, e.Mode, e.Critical)
	if e.Repeated == 1 {
		e.Hopf, _ = NormalForm(f.spec.Pattern, e.Point, e.Mode, e.Critical)
	}
}

// slope returns the derivative of a root's real part by the parameter, or 0 if it has none.
func (f *Family) slope(pt continuation.Point, mode int, root complex128) float64 {
	const h = slopeStep
	pt, err := continuation.Start(pt.Problem, pt.U, 1)
	var re [2]float64
	for k := 0; k < 2 && err == nil; k++ {
		u := floats.AddScaledTo(make([]float64, len(pt.U)), pt.U, h*float64(2*k-1), pt.Tangent)
		z, _, ok := pt.Problem.(*Problem).Characteristic(u, f.modes[mode]).Root(root)
		if re[k] = real(z); !ok {
			return 0
		}
	}
	if err != nil {
		return 0
	}
	return (re[1] - re[0]) / (2 * h * pt.Tangent[0])
}

// retimeRatio is the change of the parameter's scale after which the time unit is taken anew, since the rates
// may have changed as much. The detector takes each change for a bend, which costs it a few samples.
const retimeRatio = 30

// Scan implements track.Stepper.
func (f *Family) Scan(from, to continuation.Point, run track.Scanner) (bifurcation.Report, error) {
	if p := from.Problem.(*Problem); p.scale[0] > retimeRatio*f.timed || f.timed > retimeRatio*p.scale[0] {
		beside := floats.AddScaledTo(make([]float64, len(from.U)), from.U, besideStart, from.Tangent)
		f.slow, f.timed = NewFamily(f.spec, p, from.U, beside).slow, p.scale[0]
	}
	f.frequency, f.stepEnd = 0, &to.U[0]
	defer func() { f.stepEnd = nil }()
	return run()
}

// MaxStep keeps the phase ω tau of each root from turning by more than a radian:
// the roots recur in it, so longer steps could alias them.
func (f *Family) MaxStep(from, to continuation.Point, length float64) float64 {
	l, a, b := to.Problem.(*Problem).linearizer, f.Describe(from), f.Describe(to)
	before, after := l.Delays(a.Parameters, a.State), l.Delays(b.Parameters, b.State)
	return length / (f.frequency * floats.Distance(before, after, math.Inf(1)))
}

// Essential implements track.Constrained.
func (f *Family) Essential(pt continuation.Point) (radius float64) {
	at := f.linear(pt.Problem.(*Problem), pt.U)
	for _, mode := range f.modes {
		radius = max(radius, at.Essential(mode))
	}
	return radius
}

// Regularity implements track.Constrained.
func (f *Family) Regularity(from, to continuation.Point) float64 {
	least, before, after := 1.0, from.Problem.(*Problem).Linear(from.U), f.linear(to.Problem.(*Problem), to.U)
	for _, mode := range f.modes {
		least = min(least, after.Regularity(mode, before))
	}
	return least
}

// Leading implements track.Stepper.
func (f *Family) Leading() int {
	return len(f.spec.Ranges()) + f.spec.Pattern.System.Field().Outputs()
}

// Same implements track.Describer.
func (f *Family) Same(a, b continuation.Point) bool {
	u, s, free := slices.Clone(a.U), models.StructureOf(f.spec.Pattern.System), len(f.spec.Ranges())
	for v := range s.Angles {
		u[free+v] = b.U[free+v] + s.Difference(v, u[free+v], b.U[free+v])
	}
	return continuation.Distance(b.Problem, u, b.U) < sameDistance
}

// LeastDelay implements track.Describer.
func (f *Family) LeastDelay(pt continuation.Point) (delay int, length, floor float64) {
	p := f.Describe(pt)
	delay, length = track.Shortest(models.Delays(f.spec.Pattern.System, p.Parameters, p.State...))
	return delay, length, 0
}

// Bookmark implements track.Restarter.
func (*Family) Bookmark(pt continuation.Point) branch.Bookmark {
	return branch.Bookmark{Unknowns: pt.U, Tangent: pt.Tangent}
}

// Restart implements track.Restarter.
func (f *Family) Restart(b branch.Bookmark, parameters []float64) (pt continuation.Point, ok bool) {
	if len(b.Unknowns) != f.Leading() || len(b.Scales) != len(b.Unknowns) {
		return pt, false
	}
	return continuation.Point{Problem: NewProblem(f.spec, parameters, b.Scales[len(f.spec.Ranges()):]), U: b.Unknowns, Tangent: b.Tangent}, true
}
