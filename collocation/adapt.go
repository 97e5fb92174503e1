package collocation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/scalar"
	"github.com/contin-dde/contin/models"
)

// Adapt implements continuation.Adapter. The orbit of pt becomes the reference for
// the phase and the scales, and the mesh is renewed if it no longer suits it.
func (p *Periodic) Adapt(pt continuation.Point) (next continuation.Point, moved bool) {
	need := p.need(pt.U)
	for i, x := range p.modal {
		need[i] = max(need[i], x)
	}
	o := p.Orbit(pt.U)
	if switchings := pinned(p.switchings(o)); switchings != nil {
		own := slices.EqualFunc(switchings, p.ownSwitchings(o), func(a, b switching) bool { return a.phase == b.phase })
		mesh, origin := meshThrough(switchings, o.Mesh, need, p.family.Mesh)
		if next = p.transfer(pt, mesh, origin, switchings); !own && next.Tangent != nil {
			// How a new one moves is not known yet, and a wrong guess could turn the branch round.
			next.Tangent, next.Bend = next.Problem.(*Periodic).dual(next.U, next.Tangent), nil
		}
		return next, mesh != nil || !own
	}
	mesh := remesh(o.Mesh, need, p.family.Mesh)
	return p.transfer(pt, mesh, 0, nil), mesh != nil
}

// Pin returns pt with a mesh point on each time at which its field jumps or turns a corner, if it has any.
// Newton's method needs those from the start.
func (p *Periodic) Pin(pt continuation.Point) continuation.Point {
	o := p.Orbit(pt.U)
	switchings := pinned(p.switchings(o))
	if switchings == nil {
		return pt
	}
	mesh, origin := meshThrough(switchings, o.Mesh, slices.Repeat([]float64{1 / meshMargin}, o.intervals()), p.family.Mesh)
	return p.transfer(pt, mesh, origin, switchings)
}

// Finer returns pt on a mesh twice as fine, where it is only close to the curve.
func (p *Periodic) Finer(pt continuation.Point) continuation.Point {
	o := p.Orbit(pt.U)
	return p.transfer(pt, halve(o.Mesh), 0, p.ownSwitchings(o))
}

// modalDecay halves the need of past eigenfunctions in some 20 steps. They are forgotten only slowly:
// on a mesh too coarse for one, it may seem to matter again.
const modalDecay = 0.97

// transfer returns pt in the problem around it on the given mesh, or on the same if that is nil.
// The new mesh begins at the phase origin of the old, and has points at the switchings.
func (p *Periodic) transfer(pt continuation.Point, mesh []float64, origin float64, switchings []switching) continuation.Point {
	move := func(x Profile) Profile {
		if mesh == nil {
			return x
		}
		return x.from(origin, mesh)
	}
	old := p.Orbit(pt.U)
	y, lead := old, p.leading()
	y.Profile = move(old.Profile)
	next := p.rescaled(y, pt.U).around(y, y.Profile, true, switchings)
	if origin == 0 {
		next.demand(y.Profile, old.Profile, p.modal, modalDecay)
	}
	for _, d := range []*[]float64{&pt.Tangent, &pt.Bend} {
		if *d == nil {
			continue
		}
		drift := p.drift(old, *d)
		if drift != nil {
			*drift = move(*drift)
		}
		*d = next.align((*d)[:lead], move(old.with(p.values(*d).Values)), drift)
	}
	if mesh != nil || p.fronts.gap != nil || next.fronts.gap != nil {
		pt.U = slices.Concat(pt.U[:lead], y.Values, make([]float64, len(next.fronts.gap)))
	}
	pt.Problem = next
	return pt
}

// rescaled returns the problem with the spans at the orbit y, whose unknowns are u.
// Its scales keep up with a variable that falls as a power of a parameter, over decades.
func (p *Periodic) rescaled(y Orbit, u []float64) *Periodic {
	if p.family.SpanAt == nil {
		return p
	}
	next := *p
	if next.family.Span = p.family.SpanAt(u); slices.Equal(next.family.Span, p.family.Span) {
		return p
	}
	next.scale, next.least, next.origin = slices.Clone(p.scale), slices.Clone(p.least), slices.Clone(p.origin)
	size := func(o Orbit, v int) float64 {
		lo, hi := o.span(v)
		return max(-lo, hi)
	}
	for v := range y.Dim {
		fall := scalar.PowerFall(size(p.reference, v), size(y, v), p.scale[v], p.family.Span, next.family.Span)
		next.scale[v], next.least[v], next.origin[v] = fall*p.scale[v], fall*p.least[v], fall*p.origin[v]
	}
	return &next
}

// demand raises the need of the eigenfunctions to a fraction of one that is given on the mesh of x.
// The problem's own mesh has moved to that of own.
func (p *Periodic) demand(own, x Profile, need []float64, fraction float64) {
	if need == nil {
		return
	}
	if p.modal == nil {
		p.modal = make([]float64, own.intervals())
	}
	for i := range p.modal {
		j := x.interval(own.Mesh[i] + own.width(i)/2)
		p.modal[i] = max(p.modal[i], fraction*need[j]*own.width(i)/x.width(j))
	}
}

const (
	// minAmplitude is the least size that a tolerance is relative to, as a fraction of the scale.
	// Without it, a variable that is constant would have its noise resolved.
	minAmplitude = 1e-3

	// roundingFloor is the least relative error that is asked for. The estimate takes high differences
	// of the values, which magnify their rounding some hundred times.
	roundingFloor = 1e-13
)

// need returns the number of intervals that each one should be cut into for the orbit u.
func (p *Periodic) need(u []float64) []float64 {
	o := p.Orbit(u)
	tol := make([]float64, o.Dim)
	for v := range tol {
		lo, hi := o.span(v)
		amplitude := max(hi-lo, minAmplitude*p.scale[v])
		if v < len(p.leastAmplitudes) {
			amplitude = max(amplitude, p.leastAmplitudes[v])
		}
		tol[v] = max(p.family.Mesh.Tolerance*p.strictness*amplitude, roundingFloor*max(amplitude, -lo, hi))
	}
	memory := models.MemoryOf(p.family.Pattern.System)
	need := o.need(tol, p.fronts.breaks(), func(v int) (bool, bool) { return memory.IsAlgebraic(v), memory.IsAuxiliary(v) })
	p.addIntegrandNeed(need, o)
	return need
}

// Excess returns the estimated error of the orbit u in units of the tolerance,
// or 0 if the mesh is not free to grow.
func (p *Periodic) Excess(u []float64) float64 {
	if !p.grows() {
		return 0
	}
	return math.Pow(slices.Max(p.need(u)), float64(p.reference.Degree+1))
}

func (p *Periodic) grows() bool {
	return p.family.Mesh.Intervals == 0 && p.reference.intervals() < MaxIntervals
}

// Tighten multiplies the tolerance of the meshes to come by factor, as far as
// MinTolerance and the Settings allow, and reports whether that changed it.
// It serves orbits that magnify their own discretisation error.
func (p *Periodic) Tighten(factor float64) bool {
	before := p.strictness
	if p.grows() {
		p.strictness = min(max(before*factor, MinTolerance/p.family.Mesh.Tolerance), 1)
	}
	return p.strictness != before
}

// integrandSlack loosens the tolerance of an integrand. Its integral over an interval has the order 2m and not m+1.
const integrandSlack = 30

// addIntegrandNeed raises the need of the orbit o to that of its integrands. One that is far steeper than the
// variables would not show in those, since the integral smooths it. It leaves out those that hold the delay itself.
func (p *Periodic) addIntegrandNeed(need []float64, o Orbit) {
	sys, v := p.family.Pattern.System, variation{Orbit: o}
	for _, t := range p.work.terms {
		if t.Aged() {
			continue
		}
		v.readNodes(sys, t)
		g := Profile{Mesh: o.Mesh, Degree: o.Degree, Dim: 1, Values: make([]float64, len(v.nodes[0]))}
		for r, q := range t.Inputs[t.Past:] {
			floats.Scale(0, v.nodes[t.Past+r])
			floats.AddConst(o.piece(0, sys.Signature().Inputs[q].Variable)[1], v.nodes[t.Past+r])
		}
		t.Integrand.Eval([][]float64{g.Values}, v.nodes, o.Parameters)
		lo, hi := g.span(0)
		tol := integrandSlack * p.family.Mesh.Tolerance * p.strictness * max(hi-lo, minAmplitude*max(-lo, hi))
		for i, x := range g.need([]float64{tol}, p.fronts.breaks(), differential) {
			if linalg.Finite(x) {
				need[i] = max(need[i], x)
			}
		}
	}
}
