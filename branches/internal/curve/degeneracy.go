package curve

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/scalar"
)

const (
	// leastHeading is the speed in the plane below which a curve has no reliable direction there.
	leastHeading = 1e-5

	// A change of sign is a zero, and no pole, if the test falls to this share of its size at the ends of the step.
	zeroShare = 1e-3

	// locatedTo is the inverse of the share of a range to which a point must be located to be reported.
	locatedTo = 100

	// cuspGap is the error of a bridge that is let pass at a cusp, as for a pitchfork of orbits.
	cuspGap = 1e-5
)

// Degeneracies finds where the curve stands still in the plane, where l1 changes sign,
// and the resonances 1:3 and 1:4.
func (f *family) Degeneracies(step *continuation.Step) ([]bifurcation.Crossing, error) {
	type test struct {
		kind bifurcation.Kind
		f    func(continuation.Point) (value, size float64) // at a true zero, size is small too
	}
	var tests []test
	if ahead := f.heading(step.From); f.critical.Kind != bifurcation.Homoclinic && min(cmplx.Abs(ahead), cmplx.Abs(f.heading(step.To))) > leastHeading {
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
		if t.kind == bifurcation.GeneralizedHopf && f.dipsThroughZero(step, fa, fb) {
			return nil, errTwoZeros
		}
		if fa == 0 || fa*fb > 0 || !(a+b < math.Inf(1)) {
			continue
		}
		c, size, err := f.locate(step, t.kind, t.f, fa, fb)
		if err != nil && t.kind != bifurcation.GeneralizedHopf { // at a pole there may be no point to find
			return nil, err
		}
		if err == nil && size <= zeroShare*max(a, b) && c.Error < slices.Max(f.spec.Scales(c.Point.U))/locatedTo {
			found = append(found, c)
		}
	}
	return found, nil
}

var errTwoZeros = errors.New("l1 changes its sign twice within a step")

// dipsThroughZero reports whether l1, which has one sign at the ends of the step, is found with the other within it.
// It looks where the parabola through its last three values turns, if that comes near zero.
func (f *family) dipsThroughZero(step *continuation.Step, fa, fb float64) bool {
	// dipShare is what the parabola must leave of l1 for it to be sure of its sign.
	const dipShare = 0.5

	before := f.earlier
	if before.at != step.From.U[2] { // a new step, and not the same again
		before = f.latest
	}
	f.earlier, f.latest = before, stepOfL1{at: step.To.U[2], l1: fa, length: step.Length}
	if before.at != step.From.U[2] || !(fa*fb > 0) {
		return false
	}
	slope := (fb - fa) / step.Length
	bend := (slope - (fa-before.l1)/before.length) / (step.Length + before.length)
	s := step.Length/2 - slope/(2*bend)
	least := fa + slope*s + bend*s*(s-step.Length)
	if !(s > 0 && s < step.Length) || least/math.Copysign(min(math.Abs(fa), math.Abs(fb)), fa) > dipShare {
		return false
	}
	pt, err := step.At(s)
	return err == nil && f.lyapunov(pt).form != nil && f.lyapunov(pt).form.L1*fa < 0
}

// stepOfL1 is a step along a curve of Hopf points, with l1 at its start. It is known by the frequency at its end.
type stepOfL1 struct{ at, l1, length float64 }

// heading returns the part of the tangent in the plane of the parameters, whose scales count 1.
func (f *family) heading(pt continuation.Point) complex128 {
	scales := f.spec.Scales(pt.U)
	return complex(pt.Tangent[0]/scales[0], pt.Tangent[1]/scales[1])
}

// locate finds the zero of a test that has the values fa and fb at the ends of the step.
func (f *family) locate(step *continuation.Step, kind bifurcation.Kind, test func(continuation.Point) (value, size float64), fa, fb float64,
) (c bifurcation.Crossing, size float64, err error) {
	at := step.At
	if kind == bifurcation.Cusp {
		if at = step.Oriented; !step.Bridged() { // it may be a point of symmetry, where curves cross
			err = step.Bridge(step.Length*fa/(fa-fb), cuspGap)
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
		}, 0, fa, step.Length, fb, continuation.Tolerance, 0)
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
	c.Error = 2*(offset+travel*blur) + continuation.Tolerance*slices.Max(f.spec.Scales(c.Point.U))
	return c, size, nil
}
