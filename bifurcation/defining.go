package bifurcation

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// Surface is a problem F(u) = 0 whose first two unknowns are parameters, so that it
// has two equations fewer than unknowns: that of equilibria, or a collocation.Periodic.
// Its Linearize is not used.
type Surface interface {
	continuation.Forker

	// Border stores F(u) in r, and prepares Solve for F'(u) with further columns and
	// rows, which must make it square. The unknowns of the columns follow u.
	Border(r, u []float64, columns, rows [][]float64) error

	// Adapt is that of a continuation.Adapter.
	Adapt(pt continuation.Point) (next continuation.Point, moved bool)
}

// periodicOf returns the collocation.Periodic that a surface is, or that its method Unwrap gives; or nil.
func periodicOf(s Surface) *collocation.Periodic {
	if wrapper, ok := s.(interface{ Unwrap() *collocation.Periodic }); ok {
		return wrapper.Unwrap()
	}
	p, _ := s.(*collocation.Periodic)
	return p
}

// Critical says which value is on the boundary along a curve of bifurcations.
type Critical struct {
	Kind Kind // of codimension one
	Mode int
}

// Defining is the minimally extended system of a curve of bifurcations: F(u) = 0,
// and g = 0 where
//
//	L z + g w = 0,  ⟨v, z⟩ = 1.
//
// L is the operator that is singular on the curve. With w outside its range and v
// near its kernel, the system for (z, g) is not, and it is no larger than F'.
//
// The unknowns are the two parameters, one more, and the rest of u. That one is the
// frequency of a Hopf point or the angle of a Neimark-Sacker point, for which g is
// complex. At a tangential pitchfork F' itself loses rank, so it is the β in
// F + β w = 0, and a further equation asks that the derivative of F across the curve
// be in the range of L too. Otherwise it is zero.
//
// It is a continuation.Adapter.
type Defining struct {
	base     Surface
	pattern  models.Pattern
	critical Critical
	pencil   pencil
	meeting  *meeting                  // in place of a pencil
	level    func(u []float64) float64 // in place of either
	period   float64                   // of a homoclinic orbit
	unit     float64                   // the scale of the further unknown

	// These belong to one point, and serve the step from it.
	twin    Surface // of a jacobianPencil
	weights []float64
	across  [2]float64 // a direction of the parameters that crosses the curve
	w, v    []complex128
	columns [][]float64
	rows    [][]float64 // span the surface's tangent plane; then v, at a pitchfork

	*linearization
}

var errDegenerate = errors.New("the bifurcation is degenerate here")

// NewDefining returns a point of the defining system from a guess u on the surface,
// with the frequency or angle that the kind may have. It has no tangent.
func NewDefining(base Surface, pattern models.Pattern, c Critical, u []float64, frequency, unit float64) (continuation.Point, error) {

	d := &Defining{base: base, pattern: pattern, critical: c, period: u[2], unit: unit, linearization: new(linearization)}
	switch d.meeting = newMeeting(d, u, cmplx.Rect(1, frequency)); {
	case c.Kind == Homoclinic || d.meeting != nil:
	case c.Kind == Fold || d.unfolds():
		d.pencil = new(jacobianPencil)
	case periodicOf(base) == nil:
		d.pencil = &rootPencil{mode: pattern.Modes[c.Mode]}
	case c.Kind == NeimarkSacker || !pattern.Modes[c.Mode].Real():
		d.pencil = &orbitPencil[complex128]{mode: pattern.Modes[c.Mode]}
	default:
		d.pencil = &orbitPencil[float64]{mode: pattern.Modes[c.Mode]}
	}
	d.across = [2]float64{1 / math.Sqrt(base.Weights()[0]), obliqueSlope / math.Sqrt(base.Weights()[1])}
	pt := continuation.Point{Problem: d, U: Extend(u, frequency)}
	return pt, d.renew(pt.U)
}

// obliqueSlope gives a first direction across a curve. It is near the golden ratio, so that
// neither an axis nor a diagonal is parallel to it.
const obliqueSlope = 0.62

// NewLevel returns a point, with its tangent, of the curve on a surface along which a function of its unknowns is zero. The guess u must be near that.
func NewLevel(base Surface, u []float64, f func(u []float64) float64) (continuation.Point, error) {
	d := &Defining{base: base, level: f, unit: 1, linearization: new(linearization)}
	if err := d.renew(Extend(u, 0)); err != nil {
		return continuation.Point{}, err
	}
	along := make([]float64, len(u)+1)
	for k := range 2 {
		direction := restrict(d.directions[k])
		h := differenceStep / continuation.Norm(base, direction)
		slope := (f(floats.AddScaledTo(make([]float64, len(u)), u, h, direction)) - f(u)) / h
		floats.AddScaled(along, float64(1-2*k)*slope, d.directions[1-k])
	}
	floats.Scale(1/continuation.Norm(d, along), along)
	return continuation.Correct(continuation.Point{Problem: d, U: Extend(u, 0), Tangent: along})
}

// Extend returns the unknowns of a defining system from those of its surface and the further one.
func Extend(u []float64, further float64) []float64 {
	if u == nil {
		return nil
	}
	return slices.Concat(u[:2], []float64{further}, u[2:])
}

func restrict(u []float64) []float64 {
	if u == nil {
		return nil
	}
	return slices.Concat(u[:2], u[3:])
}

// Restrict returns a point of the defining system as one of its surface.
func (d *Defining) Restrict(pt continuation.Point) continuation.Point {
	return continuation.Point{Problem: d.base, U: restrict(pt.U), Tangent: restrict(pt.Tangent), Bend: restrict(pt.Bend)}
}

// unfolds reports whether the surface itself is singular along the curve.
func (d *Defining) unfolds() bool {
	return d.critical.Kind == Pitchfork && d.critical.Mode == 0 && d.pattern.Unfolded == nil
}

// Double reports whether the critical multiplier is double, as at a Neimark-Sacker point without damping.
func (d *Defining) Double() bool { return d.meeting != nil }

// Strain returns by how much a pitchfork at u misses solving the equations, or a double multiplier the circle, on a scale on which
// 1 is large. That is more than their error if the parameters break what makes branches cross, or add damping.
func (d *Defining) Strain(u []float64) float64 {
	if d.Double() {
		if _, damping, err := d.meeting.tests(d.base, restrict(u), d.Value(u)); err == nil {
			return damping
		}
	}
	if !d.unfolds() {
		return 0
	}
	return math.Abs(u[2]) / d.unit
}

// Value returns the critical root or multiplier at u.
func (d *Defining) Value(u []float64) complex128 {
	switch kind := d.critical.Kind; {
	case kind == Hopf:
		return complex(0, u[2])
	case kind == NeimarkSacker:
		return cmplx.Rect(1, u[2])
	case kind == PeriodDoubling:
		return -1
	case periodicOf(d.base) != nil:
		return 1
	}
	return 0
}

// Adapt implements continuation.Adapter.
func (d *Defining) Adapt(pt continuation.Point) (next continuation.Point, moved bool) {
	on, moved := d.base.Adapt(d.Restrict(pt))
	next, ok := d.transfer(pt, on)
	if ok && d.critical.Kind == Homoclinic {
		if longer, changed := lengthen(next); changed {
			return longer, true
		}
	}
	return next, moved && ok
}

// Finer returns pt on a mesh twice as fine, if it has a mesh.
func (d *Defining) Finer(pt continuation.Point) continuation.Point {
	if r, ok := d.base.(refiner); ok {
		pt, _ = d.transfer(pt, r.Finer(d.Restrict(pt)))
	}
	return pt
}

// transfer returns pt in the defining system on the surface of on, or as it is if that fails.
func (d *Defining) transfer(pt, on continuation.Point) (continuation.Point, bool) {
	const (
		// unitDecay lets the scale of a frequency halve in about 35 steps at the fastest, so that a
		// curve can reach the frequency zero.
		unitDecay = 0.98

		// minSpeed is the least part of the parameters in a unit tangent that gives a direction. The
		// differences behind a tangent err by about differenceStep.
		minSpeed = 1e-6
	)

	next := *d
	next.base, next.twin = on.Problem.(Surface), nil
	further := func(u []float64) float64 {
		if u == nil {
			return 0
		}
		return u[2]
	}
	to := continuation.Point{Problem: &next, U: Extend(on.U, pt.U[2]), Tangent: Extend(on.Tangent, further(pt.Tangent)), Bend: Extend(on.Bend, further(pt.Bend))}
	if d.critical.Kind == Hopf {
		next.unit = max(unitDecay*d.unit, math.Abs(pt.U[2]))
	}
	x, y := math.Sqrt(d.weights[0]), math.Sqrt(d.weights[1])
	if speed := math.Hypot(x*pt.Tangent[0], y*pt.Tangent[1]); speed > minSpeed {
		next.across = [2]float64{y * pt.Tangent[1] / speed / x, -x * pt.Tangent[0] / speed / y}
	}
	if next.renew(to.U) != nil {
		return pt, false
	}
	return to, true
}

// renew chooses the borders for the neighbourhood of u. Any borders in general
// position give the kernels, and those are then the best borders.
func (d *Defining) renew(u []float64) error {
	x, weights := restrict(u), d.base.Weights()
	d.weights, d.columns, d.rows = Extend(weights, 1/(d.unit*d.unit)), nil, make([][]float64, 2)
	if d.pencil != nil {
		var err error
		if d.w, d.v, err = d.borders(x, d.Value(u)); err != nil {
			return err
		}
	}
	for k := range d.rows {
		d.rows[k] = make([]float64, len(x))
		linalg.Scatter(d.rows[k], k)
		linalg.Normalize(d.rows[k])
		d.rows[k][k]++ // the parameters are usually good coordinates
		for i, w := range weights {
			d.rows[k][i] *= math.Sqrt(w)
		}
	}
	if d.unfolds() {
		column, row := jacobianBorders(d.base, d.w, d.v)
		d.columns, d.rows = [][]float64{column}, append(d.rows, row)
	}
	if err := d.factor(make([]float64, len(x)-2), x); err != nil {
		return err
	}
	a, b := restrict(d.directions[0]), restrict(d.directions[1])
	floats.Scale(1/continuation.Norm(d.base, a), a)
	floats.AddScaled(b, -continuation.Dot(d.base, a, b), a)
	floats.Scale(1/continuation.Norm(d.base, b), b)
	floats.MulTo(d.rows[0], a, weights)
	floats.MulTo(d.rows[1], b, weights)
	if !linalg.Finite(floats.Sum(d.rows[1])) {
		return errDegenerate
	}
	return nil
}

// borders returns v along the kernel of L, and a w well outside its range. How far
// a vector is outside shows in the g that it gives as a right-hand side.
func (d *Defining) borders(x []float64, value complex128) (w, v []complex128, err error) {
	n, err := d.pencil.reset(d, x, value)
	if err != nil {
		return nil, nil, err
	}
	random := func(seed int) []complex128 {
		r := make([]complex128, n)
		linalg.Scatter(r, seed)
		linalg.Normalize(r)
		return r
	}
	w, v = random(0), make([]complex128, n)
	if err = d.pencil.border(w, random(1)); err == nil {
		_, err = d.pencil.solve(v, nil, 1)
	}
	linalg.Normalize(v)
	w = slices.Clone(w)
	for _, f := range [][]complex128{v, random(2), random(3)} {
		if err == nil {
			var g complex128
			g, err = d.pencil.solve(nil, f, 0)
			linalg.Axpy(w, cmplx.Conj(g), f)
		}
	}
	linalg.Normalize(w)
	return w, v, err
}

// test returns the two equations that the defining system adds.
func (d *Defining) test(u []float64) (tests [2]float64, err error) {
	x := restrict(u)
	if d.Double() {
		tests, _, err = d.meeting.tests(d.base, x, d.Value(u))
		return tests, err
	}
	if tests[1] = u[2] / d.unit; d.level != nil {
		tests[0] = d.level(x)
		return tests, nil
	} else if d.pencil == nil {
		tests[0] = x[2]/d.period - 1
		return tests, nil
	}
	var g complex128
	if _, err = d.pencil.reset(d, x, d.Value(u)); err == nil {
		err = d.pencil.border(d.w, d.v)
	}
	if err == nil {
		g, err = d.pencil.solve(nil, nil, 1)
	}
	if tests[0] = real(g); d.oscillates() {
		tests[1] = imag(g)
	} else if d.unfolds() && err == nil {
		tests[1], err = d.pencil.(*jacobianPencil).parameterResponse(d.across)
	}
	return tests, err
}

func (d *Defining) oscillates() bool {
	return d.critical.Kind == Hopf || d.critical.Kind == NeimarkSacker
}

// Weights implements continuation.Problem.
func (d *Defining) Weights() []float64 { return d.weights }

// Residual implements continuation.Problem.
func (d *Defining) Residual(r, u []float64) error {
	if err := d.base.Residual(r[:len(r)-2], restrict(u)); err != nil {
		return err
	}
	return d.complete(r, u)
}

// complete turns the surface's residual in r into the whole.
func (d *Defining) complete(r, u []float64) error {
	if d.unfolds() {
		floats.AddScaled(r[:len(r)-2], u[2], d.columns[0])
	}
	tests, err := d.test(u)
	copy(r[len(r)-2:], tests[:])
	return err
}
