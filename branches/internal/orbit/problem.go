package orbit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/branches/internal/logarithm"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
)

// problem is the boundary-value problem of a Family, in the variables that suit its orbit: a population with deep
// troughs is written as its logarithm. Its unknowns and its Orbit are in those variables; [Of] gives the user's.
type problem struct {
	*collocation.Periodic
	family *Family
	logs   logarithm.Signs
	judged float64 // the sum of the depths of the troughs when the variables were last chosen
}

// problem returns the one around y, which is in the given variables. See collocation.NewPeriodic.
func (f *Family) problem(logs logarithm.Signs, y collocation.Orbit, shape collocation.Profile, scale []float64) *problem {
	family := collocation.Family{Pattern: logs.Pattern(f.spec.Pattern), Span: f.spec.ScalesAt(y.Parameters), SpanAt: f.spec.Scales, Mesh: f.spec.Mesh, Ties: f.spec.Ties}
	for _, r := range f.spec.Ranges() {
		family.Free = append(family.Free, r.Parameter)
	}
	return &problem{Periodic: collocation.NewPeriodic(family, y, shape, scale), family: f, logs: logs}
}

func problemOf(pt continuation.Point) *problem { return pt.Problem.(*problem) }

// Unwrap returns the problem as a bifurcation.Defining system needs it.
func (p *problem) Unwrap() *collocation.Periodic { return p.Periodic }

// Of returns the orbit at a point of a Family, in the user's variables.
func Of(pt continuation.Point) collocation.Orbit {
	o, _ := directed(pt, nil)
	return o
}

// directed returns the orbit at pt and a direction from it, which may be nil, in the user's variables and on a fixed mesh.
func directed(pt continuation.Point, d []float64) (collocation.Orbit, []float64) {
	p := problemOf(pt)
	if d != nil {
		d = p.OnFixedMesh(pt.U, d)
	}
	return p.family.convert(p.logs, nil, p.Orbit(pt.U), d)
}

// convert returns an orbit and a direction from it, which may be nil, in other variables.
func (f *Family) convert(from, to logarithm.Signs, y collocation.Orbit, d []float64) (collocation.Orbit, []float64) {
	lead := min(len(d), f.Leading())
	x, change := from.Convert(to, y.Profile, d[lead:], f.spec.Mesh.WithDefaults().Tolerance)
	y.Profile = x
	return y, slices.Concat(d[:lead], change)
}

// Around returns y, which is in the user's variables, as a point of the problem around it. It has the mesh that the spec asks for.
func (f *Family) Around(y collocation.Orbit) continuation.Point { return f.refitted(f.setOut(y, nil)) }

// setOut returns y as a point of the problem around it, with a tangent that may be nil. Both are given in the user's variables.
func (f *Family) setOut(y collocation.Orbit, tangent []float64) continuation.Point {
	logs := f.choose(nil, y, make([]bool, y.Dim))
	y, tangent = f.convert(nil, logs, y, tangent)
	return f.pointIn(logs, y, tangent)
}

// choose is logarithm.Signs.Choose, and spares the variables too that are zero but for rounding.
func (f *Family) choose(logs logarithm.Signs, y collocation.Orbit, spared []bool) logarithm.Signs {
	lo, hi := logs.Extremes(y.Profile)
	for v, size := range f.sizes(y.Parameters, lo, hi) {
		spared[v] = spared[v] || size == 0 && !logs.Has(v)
	}
	return logs.Choose(f.spec.Pattern, y, spared)
}

// pointIn is setOut for an orbit and a tangent that are in the given variables, and stay so.
func (f *Family) pointIn(logs logarithm.Signs, y collocation.Orbit, tangent []float64) continuation.Point {
	p := f.problem(logs, y, y.Profile, f.leastScale(logs, y))
	return p.holding(p.Pin(continuation.Point{Problem: p.Periodic, U: f.pack(y), Tangent: tangent}))
}

// refitted returns pt in a problem around it, with the degree and the number of intervals that the spec asks for.
func (f *Family) refitted(pt continuation.Point) continuation.Point {
	p, lead := problemOf(pt), f.Leading()
	y := p.Orbit(pt.U)
	if change := y.Profile; pt.Tangent != nil {
		change.Values = p.OnFixedMesh(pt.U, pt.Tangent)[lead:]
		pt.Tangent = collocation.Pack(f.refit(change), pt.Tangent[:lead]...)
	}
	y.Profile = f.refit(y.Profile)
	return f.pointIn(p.logs, y, pt.Tangent)
}

// holding returns pt, a point of a problem that derives from p's own, as one of a problem like p.
func (p *problem) holding(pt continuation.Point) continuation.Point {
	next := *p
	next.Periodic, pt.Problem = pt.Problem.(*collocation.Periodic), &next
	return pt
}

// Finer is that of a collocation.Periodic.
func (p *problem) Finer(pt continuation.Point) continuation.Point {
	return p.holding(p.Periodic.Finer(pt))
}

// Finer returns a point of a Family on a mesh twice as fine.
func Finer(pt continuation.Point) continuation.Point { return problemOf(pt).Finer(pt) }

// rejudged is the change of the depths after which troughs that gained nothing from logarithms are looked at again.
const rejudged = math.Ln2

// Adapt implements continuation.Adapter. It may change the variables as well as the mesh.
func (p *problem) Adapt(pt continuation.Point) (next continuation.Point, moved bool) {
	f, y := p.family, p.Orbit(pt.U)
	if gain := f.dominantHarmonic(y); gain != 0 {
		y, tangent := f.reframed(y, p.OnFixedMesh(pt.U, pt.Tangent), gain)
		if next, ok := f.takeUp(p.logs, y, tangent); ok {
			return next, true
		}
	}
	depths, _ := p.logs.Depths(y.Profile)
	judged := p.judged
	if sum := floats.Sum(depths); p.logs != nil || slices.Max(depths) > logarithm.Deep && math.Abs(sum-judged) > rejudged {
		judged = sum
		if logs := f.choose(p.logs, y, p.spared(pt, depths)); !slices.Equal(logs, p.logs) {
			y, tangent := f.convert(p.logs, logs, y, p.OnFixedMesh(pt.U, pt.Tangent))
			if next, ok := f.takeUp(logs, y, tangent); ok {
				return next, true
			}
		}
	}
	next, moved = p.remesh(pt)
	problemOf(next).judged = judged
	return next, moved
}

// evenDepth is the depth up to which the tolerance of a logarithm is relative to its amplitude, as any other.
// Its error is the relative one of the user's variable, and so must not go on growing with the depth.
const evenDepth = 4

// remesh is Adapt in the same variables.
func (p *problem) remesh(pt continuation.Point) (next continuation.Point, moved bool) {
	if p.logs != nil {
		depths, _ := p.logs.Depths(p.Orbit(pt.U).Profile)
		if excess := slices.Max(depths) / evenDepth; excess > 1 { // a tolerance that is tighter already stays so
			p.Tighten(excess)
			p.Tighten(1 / excess)
		}
	}
	next, moved = p.Periodic.Adapt(pt)
	return p.holding(next), moved
}

// takeUp returns an orbit and a tangent that have been written anew as a point, and reports whether the branch can go on from that.
func (f *Family) takeUp(logs logarithm.Signs, y collocation.Orbit, tangent []float64) (continuation.Point, bool) {
	next := f.pointIn(logs, y, tangent)
	next, _ = problemOf(next).remesh(next)
	if f.spec.Second != nil { // only the curve can tell whether the point is still near it
		return next, true
	}
	_, err := continuation.Correct(next)
	return next, err == nil
}

// scales returns those of the variables, from their weights at pt.
func (p *problem) scales(pt continuation.Point) []float64 {
	o := p.Orbit(pt.U)
	o.Values = p.Weights()[p.family.Leading():][:len(o.Values)]
	scales := make([]float64, o.Dim)
	for k, w := range o.Values {
		scales[k/(o.Degree+1)%o.Dim] += w * float64(o.Dim)
	}
	for v, w := range scales {
		scales[v] = 1 / math.Sqrt(w)
	}
	return scales
}
