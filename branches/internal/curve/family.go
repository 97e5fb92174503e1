package curve

import (
	"math"
	"math/cmplx"
	"slices"
	"sync"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/equilibrium"
	"github.com/contin-dde/contin/branches/internal/orbit"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
)

// family is the track.Curve of a curve of bifurcations. Its points are those of a
// bifurcation.Defining system, and it leaves their solutions to the family that it embeds.
type family struct {
	track.Family
	spec     track.Spec
	critical bifurcation.Critical

	mu              sync.Mutex                      // guards restricted
	restricted      map[*float64]continuation.Point // the points of this step, by their unknowns
	forms           [2]lyapunov                     // the last two that were asked for
	earlier, latest stepOfL1
	approach        []approach
}

// lyapunov is the normal form at the point with the given unknowns.
type lyapunov struct {
	u     *float64
	form  *branch.NormalForm
	bound float64
}

var errUnfolds = &track.Obstacle{
	Cause:  "the branches no longer cross, since a parameter breaks the symmetry that made them",
	Remedy: "choose parameters that keep it",
}

var errDamped = &track.Obstacle{
	Cause:  "two multipliers meet on the unit circle there, which they do only without damping, and a parameter adds some",
	Remedy: "start the curve from a branch with a little damping",
}

const (
	// maxStrain is the most by which a point may miss the equations: ten times the error of a mesh.
	maxStrain = 1e-6

	// sameValue is the relative distance at which two critical values are one, as for the solutions themselves.
	sameValue = 1e-5

	// passingDistance is how near a pair that goes through the real axis may come before a step passes well over the place.
	passingDistance = 0.03
)

func defining(pt continuation.Point) *bifurcation.Defining { return pt.Problem.(*bifurcation.Defining) }

// on returns the solution at pt. The embedded family knows a point by its unknowns' address.
func (f *family) on(pt continuation.Point) continuation.Point {
	f.mu.Lock()
	defer f.mu.Unlock()
	solution, ok := f.restricted[&pt.U[0]]
	if !ok || solution.Tangent == nil && pt.Tangent != nil {
		if f.restricted == nil {
			f.restricted = map[*float64]continuation.Point{}
		}
		solution = defining(pt).Restrict(pt)
		f.restricted[&pt.U[0]] = solution
	}
	return solution
}

func (f *family) periodic() bool {
	_, ok := f.Family.(*orbit.Family)
	return ok
}

// paired reports whether the critical value has its conjugate in the same mode.
func (f *family) paired() bool {
	kind := f.critical.Kind
	return (kind == bifurcation.Hopf || kind == bifurcation.NeimarkSacker) && f.spec.Pattern.Modes[f.critical.Mode].Real()
}

// Spectrum leaves out the critical values, unless whole.
func (f *family) Spectrum(pt continuation.Point, mode int, whole bool) (bifurcation.Spectrum, error) {
	spectrum, err := f.Family.Spectrum(f.on(pt), mode, whole)
	if mode == f.critical.Mode && !whole && f.critical.Kind != bifurcation.Homoclinic {
		spectrum = spectrum.Without(defining(pt).Value(pt.U), f.paired())
	}
	return spectrum, err
}

func (f *family) Describe(pt continuation.Point) branch.Point {
	p := f.Family.Describe(f.on(pt))
	if f.periodic() {
		p.Angle = orbit.Angle(f.critical.Kind, defining(pt).Value(pt.U))
	} else if f.critical.Kind == bifurcation.Hopf {
		p.Omega, p.Hopf = math.Abs(pt.U[2]), f.lyapunov(pt).form
	}
	return p
}

func (f *family) lyapunov(pt continuation.Point) lyapunov {
	if f.forms[0].u != &pt.U[0] {
		f.forms[0], f.forms[1] = f.forms[1], f.forms[0]
	}
	if f.forms[0].u != &pt.U[0] {
		form, bound := equilibrium.NormalForm(f.spec.Pattern, f.Family.Describe(f.on(pt)), f.critical.Mode, defining(pt).Value(pt.U))
		f.forms[0] = lyapunov{&pt.U[0], form, bound}
	}
	return f.forms[0]
}

// Annotate gives a crossing of a second value its name as a point of codimension two.
func (f *family) Annotate(e *branch.Event, pt continuation.Point) {
	if e.Along = defining(pt).Value(pt.U); f.periodic() {
		e.Profile = f.profile(pt)
	}
	switch e.Kind {
	case branch.Mark:
		e.Mode, e.Critical = f.critical.Mode, e.Along
		return
	case bifurcation.Pitchfork: // which on a curve stands for any root 0 or multiplier +1
		if e.Critical = 0; f.periodic() {
			e.Critical = 1
		}
	case bifurcation.PeriodDoubling:
		e.Critical = -1
	case bifurcation.Hopf, bifurcation.NeimarkSacker:
	default:
		return
	}
	if e.Kind = f.codimensionTwo(e.Kind, e.Mode); e.Kind == bifurcation.ZeroHopf && e.Mode == 0 {
		e.Hopf = nil // l1 may have a pole there
	}
}

// profile returns the orbit at pt, as an event holds it.
func (f *family) profile(pt continuation.Point) *collocation.Profile {
	e := branch.Event{Kind: branch.Mark}
	f.Family.Annotate(&e, f.on(pt))
	return e.Profile
}

// codimensionTwo names the point at which a value of the given kind and mode is critical too.
func (f *family) codimensionTwo(kind bifurcation.Kind, mode int) bifurcation.Kind {
	own := f.critical.Kind
	if own == bifurcation.Fold {
		own = bifurcation.Pitchfork
	}
	both := func(a, b bifurcation.Kind) bool { return own == a && kind == b || own == b && kind == a }
	switch {
	case both(bifurcation.Hopf, bifurcation.Hopf):
		return bifurcation.DoubleHopf
	case both(bifurcation.Hopf, bifurcation.Pitchfork):
		return bifurcation.ZeroHopf
	case both(bifurcation.Pitchfork, bifurcation.PeriodDoubling):
		return bifurcation.FoldFlip
	case own != kind || mode != f.critical.Mode || own == bifurcation.NeimarkSacker:
		return bifurcation.Interaction
	case f.periodic():
		return bifurcation.Resonance
	}
	return bifurcation.BogdanovTakens
}

func (f *family) Scan(from, to continuation.Point, run track.Scanner) (bifurcation.Report, error) {
	if defining(to).Strain(to.U) > maxStrain {
		if defining(to).Double() {
			return bifurcation.Report{}, errDamped
		}
		return bifurcation.Report{}, errUnfolds
	}
	clear(f.restricted)
	return f.Family.Scan(f.on(from), f.on(to), run)
}

func (f *family) MaxStep(from, to continuation.Point, length float64) float64 {
	_, distance := f.frequencyLeft(to)
	if distance < passingDistance && f.passes() { // then step well over the place
		distance = math.Inf(1)
	}
	_, toTip := f.tipAhead(to)
	return min(f.Family.MaxStep(f.on(from), f.on(to), length), distance/2, toTip/2)
}

func (f *family) Leading() int { return f.Family.Leading() + 1 }

func (f *family) Same(a, b continuation.Point) bool {
	x, y := defining(a).Value(a.U), defining(b).Value(b.U)
	return cmplx.Abs(x-y) <= sameValue*cmplx.Abs(x) && f.Family.Same(f.on(a), f.on(b))
}

func (f *family) Critical() bifurcation.Critical { return f.critical }

func (f *family) CriticalValues(pt continuation.Point) []complex128 {
	switch z := defining(pt).Value(pt.U); {
	case f.critical.Kind == bifurcation.Homoclinic:
		return nil
	case f.paired():
		return []complex128{z, cmplx.Conj(z)}
	default:
		return []complex128{z}
	}
}

func (f *family) Sketch(pt continuation.Point) branch.Sketch {
	if s, ok := f.Family.(track.Sketcher); ok {
		return s.Sketch(f.on(pt))
	}
	return branch.Sketch{}
}

func (f *family) LeastDelay(pt continuation.Point) (delay int, length, floor float64) {
	return f.Family.LeastDelay(f.on(pt))
}

func (f *family) Essential(pt continuation.Point) float64 {
	return f.Family.(track.Constrained).Essential(f.on(pt))
}

func (f *family) Regularity(from, to continuation.Point) float64 {
	return f.Family.(track.Constrained).Regularity(f.on(from), f.on(to))
}

func (f *family) Bookmark(pt continuation.Point) branch.Bookmark {
	b := f.Family.Bookmark(defining(pt).Restrict(pt))
	b.Unknowns, b.Tangent = bifurcation.Extend(b.Unknowns, pt.U[2]), bifurcation.Extend(b.Tangent, pt.Tangent[2])
	return b
}

func (f *family) Restart(b branch.Bookmark, parameters []float64) (pt continuation.Point, ok bool) {
	if min(len(b.Unknowns), len(b.Scales)) < 4 { // the two parameters, the frequency, and some of the solution
		return pt, false
	}
	frequency, unit, rate := b.Unknowns[2], b.Scales[2], b.Tangent[2]
	b.Tangent = slices.Concat(b.Tangent[:2], b.Tangent[3:])
	b.Unknowns, b.Scales = slices.Concat(b.Unknowns[:2], b.Unknowns[3:]), slices.Concat(b.Scales[:2], b.Scales[3:])
	if pt, ok = f.Family.Restart(b, parameters); !ok {
		return pt, false
	}
	tangent := bifurcation.Extend(pt.Tangent, rate)
	pt, err := bifurcation.NewDefining(pt.Problem.(bifurcation.Surface), f.spec.Pattern, f.critical, pt.U, frequency, unit)
	pt.Tangent = tangent
	return pt, err == nil
}
