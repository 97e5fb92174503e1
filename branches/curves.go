package branches

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"
	"sync"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/scalar"
)

// curves is the family of a curve of bifurcations. Its points are those of a
// bifurcation.Defining system, and it leaves their solutions to the family that it embeds.
type curves struct {
	family
	spec     Spec
	critical bifurcation.Critical

	mu         sync.Mutex                      // guards restricted
	restricted map[*float64]continuation.Point // the points of this step, by their unknowns
	forms      [2]lyapunov                     // the last two that were asked for
	approach   []approach
}

// lyapunov is the normal form at the point with the given unknowns.
type lyapunov struct {
	u     *float64
	form  *NormalForm
	bound float64
}

var errUnfolds = errors.New("the branches no longer cross, since a parameter breaks the symmetry that made them")

func defining(pt continuation.Point) *bifurcation.Defining { return pt.Problem.(*bifurcation.Defining) }

// on returns the solution at pt. The embedded family knows a point by its unknowns' address.
func (f *curves) on(pt continuation.Point) continuation.Point {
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

func (f *curves) periodic() bool {
	_, ok := f.family.(*orbits)
	return ok
}

// paired reports whether the critical value has its conjugate in the same mode.
func (f *curves) paired() bool {
	kind := f.critical.Kind
	return (kind == bifurcation.Hopf || kind == bifurcation.NeimarkSacker) && f.spec.Pattern.Modes[f.critical.Mode].Real()
}

// Spectrum leaves out the critical values, unless whole.
func (f *curves) Spectrum(pt continuation.Point, mode int, whole bool) (bifurcation.Spectrum, error) {
	spectrum, err := f.family.Spectrum(f.on(pt), mode, whole)
	if mode == f.critical.Mode && !whole && f.critical.Kind != bifurcation.Homoclinic {
		spectrum = spectrum.Without(defining(pt).Value(pt.U), f.paired())
	}
	return spectrum, err
}

func (f *curves) describe(pt continuation.Point) Point {
	p := f.family.describe(f.on(pt))
	if f.periodic() {
		p.Angle = angle(f.critical.Kind, defining(pt).Value(pt.U))
	} else if f.critical.Kind == bifurcation.Hopf {
		p.Omega, p.Hopf = math.Abs(pt.U[2]), f.lyapunov(pt).form
	}
	return p
}

func (f *curves) lyapunov(pt continuation.Point) lyapunov {
	if f.forms[0].u != &pt.U[0] {
		f.forms[0], f.forms[1] = f.forms[1], f.forms[0]
	}
	if f.forms[0].u != &pt.U[0] {
		form, bound := normalForm(f.spec.Pattern, f.family.describe(f.on(pt)), f.critical.Mode, defining(pt).Value(pt.U))
		f.forms[0] = lyapunov{&pt.U[0], form, bound}
	}
	return f.forms[0]
}

// annotate gives a crossing of a second value its name as a point of codimension two.
func (f *curves) annotate(e *Event, pt continuation.Point) {
	if e.Along = defining(pt).Value(pt.U); f.periodic() {
		e.Profile = new(orbitOf(f.on(pt)).Profile)
	}
	switch e.Kind {
	case Mark:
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
	if e.Kind = f.meeting(e.Kind, e.Mode); e.Kind == bifurcation.ZeroHopf && e.Mode == 0 {
		e.Hopf = nil // l1 may have a pole there
	}
}

// meeting names the point at which a value of the given kind and mode is critical too.
func (f *curves) meeting(kind bifurcation.Kind, mode int) bifurcation.Kind {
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

func (f *curves) scan(from, to continuation.Point, run scanner) (bifurcation.Report, error) {
	if defining(to).Strain(to.U) > 1e-6 {
		return bifurcation.Report{}, errUnfolds
	}
	clear(f.restricted)
	return f.family.scan(f.on(from), f.on(to), run)
}

// extras finds where the curve stands still in the plane, where l1 changes sign,
// and the resonances 1:3 and 1:4.
func (f *curves) extras(step *continuation.Step) ([]bifurcation.Crossing, error) {
	type test struct {
		kind bifurcation.Kind
		f    func(continuation.Point) (value, size float64) // at a true zero, size is small too
	}
	var tests []test
	if ahead := f.heading(step.From); f.critical.Kind != bifurcation.Homoclinic && min(cmplx.Abs(ahead), cmplx.Abs(f.heading(step.To))) > 1e-5 {
		tests = append(tests, test{bifurcation.Cusp, func(pt continuation.Point) (float64, float64) {
			return real(f.heading(pt) * cmplx.Conj(ahead)), cmplx.Abs(f.heading(pt))
		}})
	}
	switch f.critical.Kind {
	case bifurcation.Hopf:
		tests = append(tests, test{bifurcation.GeneralizedHopf, func(pt continuation.Point) (float64, float64) {
			if form := f.lyapunov(pt).form; form != nil { // it also changes sign at its poles
				return form.L1, math.Abs(form.L1) + f.lyapunov(pt).bound
			}
			return 0, math.Inf(1)
		}})
	case bifurcation.NeimarkSacker:
		for _, cosine := range []float64{0, -0.5} {
			tests = append(tests, test{bifurcation.Resonance, func(pt continuation.Point) (float64, float64) { return math.Cos(pt.U[2]) - cosine, 0 }})
		}
	}
	var found []bifurcation.Crossing
	for _, t := range tests {
		fa, a := t.f(step.From)
		fb, b := t.f(step.To)
		if fa == 0 || fa*fb > 0 || !(a+b < math.Inf(1)) {
			continue
		}
		c, size, err := f.locate(step, t.kind, t.f, fa, fb)
		if err != nil && t.kind != bifurcation.GeneralizedHopf { // at a pole there may be no point to find
			return nil, err
		}
		if err == nil && size <= 1e-3*max(a, b) && c.Error < slices.Max(f.spec.spans())/100 {
			found = append(found, c)
		}
	}
	return found, nil
}

// heading returns the part of the tangent in the plane of the parameters, whose ranges count 1.
func (f *curves) heading(pt continuation.Point) complex128 {
	spans := f.spec.spans()
	return complex(pt.Tangent[0]/spans[0], pt.Tangent[1]/spans[1])
}

// locate finds the zero of a test that has the values fa and fb at the ends of the step.
func (f *curves) locate(step *continuation.Step, kind bifurcation.Kind, test func(continuation.Point) (value, size float64), fa, fb float64,
) (c bifurcation.Crossing, size float64, err error) {
	at := step.At
	if kind == bifurcation.Cusp {
		if at = step.Oriented; !step.Bridged() { // it may be a point of symmetry, where curves cross
			err = step.Bridge(step.Length*fa/(fa-fb), 1e-5)
		}
	}
	c = bifurcation.Crossing{Kind: kind, Mode: f.critical.Mode, Repeated: 1}
	if err == nil {
		c.S, err = scalar.Root(func(s float64) (value float64, err error) {
			pt, err := at(s)
			if err == nil {
				value, _ = test(pt)
			}
			return value, err
		}, 0, fa, step.Length, fb, 1e-11, 0)
	}
	if err == nil {
		c.Point, err = at(c.S)
	}
	if err != nil {
		return c, 0, err
	}
	c.Value = defining(c.Point).Value(c.Point.U)
	value, size := test(c.Point)
	blur := math.Abs(value)
	if kind == bifurcation.GeneralizedHopf {
		blur += f.lyapunov(c.Point).bound
	}
	// As for any crossing, measure the error on a finer mesh.
	x, other, _ := step.Anchor(c.S)
	offset := max(math.Abs(other.U[0]-c.Point.U[0]), math.Abs(other.U[1]-c.Point.U[1]))
	if pt, err := step.Oriented(x); err == nil && f.periodic() {
		if fine, err := continuation.Correct(defining(pt).Finer(pt)); err != nil {
			c.Warning = "it could not be confirmed on a finer mesh"
		} else {
			coarse, _ := test(pt)
			refined, _ := test(fine)
			offset, blur = offset+max(math.Abs(fine.U[0]-pt.U[0]), math.Abs(fine.U[1]-pt.U[1])), blur+math.Abs(refined-coarse)
		}
	}
	travel := max(math.Abs(step.To.U[0]-step.From.U[0]), math.Abs(step.To.U[1]-step.From.U[1]))
	if blur /= math.Abs(fb - fa); kind == bifurcation.Cusp { // where the parameters are at rest
		blur *= blur
	}
	c.Error = 2*(offset+travel*blur) + continuation.Tolerance*slices.Max(f.spec.spans())
	return c, size, nil
}

// endsAt stops a curve where it stands still, unless that is the cusp of a fold curve. It is
// then at a solution with more symmetry, beyond which it would retrace itself in the plane.
func (f *curves) endsAt(c bifurcation.Crossing) ending {
	if c.Kind != bifurcation.Cusp {
		return ending{}
	}
	orbits, periodic := f.family.(*orbits)
	switch {
	case periodic && orbits.turns(f.on(c.Point), looseTurns)%2 == 0:
		return ending{reason: onDoubling}
	case f.critical.Kind == bifurcation.Fold:
		return ending{}
	}
	e := &Event{Point: f.describe(c.Point), Kind: bifurcation.Pitchfork, Error: c.Error, Repeated: 1}
	f.annotate(e, c.Point)
	return ending{reason: continuation.Reason(e.Kind), solution: e}
}

func (f *curves) pace(from, to continuation.Point, length float64) float64 {
	_, distance := f.frequencyLeft(to)
	if distance < 0.03 && f.passes() { // then step well over the place
		distance = math.Inf(1)
	}
	return min(f.family.pace(f.on(from), f.on(to), length), distance/2)
}

func (f *curves) landmarks() int { return f.family.landmarks() + 1 }

func (f *curves) same(a, b continuation.Point) bool {
	x, y := defining(a).Value(a.U), defining(b).Value(b.U)
	return cmplx.Abs(x-y) <= 1e-5*cmplx.Abs(x) && f.family.same(f.on(a), f.on(b))
}
