package collocation

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// Variation holds the coefficients of the variational equation along an orbit,
// which all modes share. The zero value is ready for Reset.
type Variation struct {
	variation variation
	problem   *Periodic
	system    models.System
	own       Profile // of the problem, which for a wave is not that of the system
	jumps     []switching
	scale     []float64
	undamped  bool
	copied    int        // the stamp of the problem's own variation, if this is a copy of it
	mu        sync.Mutex // guards the problem, which several modes may make demands on at once
}

// Reset evaluates the coefficients along the orbit u of p.
// All the problems that one Variation is given must have the same pattern.
func (v *Variation) Reset(p *Periodic, u []float64) error {
	v.variation.lost = lostTail * p.family.Mesh.Tolerance
	err := v.evaluate(p, u)
	if err == nil {
		v.variation.project(v.system)
	}
	return err
}

func (v *Variation) evaluate(p *Periodic, u []float64) error {
	pattern, o := p.family.Pattern, p.Orbit(u)
	if v.problem == nil {
		v.undamped = p.forced && p.keepsVolume(o.Parameters)
	} else if v.problem.work != p.work { // its integrands may be in other variables
		v.variation.structure = nil
	}
	v.problem, v.system, v.own, v.scale, v.copied = p, cmp.Or(pattern.Unfolded, pattern.System), o.Profile, p.scale, 0
	if pattern.Unfolded == nil {
		widest := slices.MaxFunc(pattern.Modes, func(a, b models.Mode) int { return cmp.Compare(a.Dim, b.Dim) }).Dim
		if own := len(models.Variables(pattern.System)); widest > own { // as a block of a partition may be
			v.scale = slices.Repeat(p.scale[:own], widest/own+1)
		}
		var err error
		if v.jumps, err = p.jumpsOn(o); err != nil {
			return err
		}
		if len(v.jumps) == 0 && p.work.of == p && slices.Equal(p.work.at, u) { // as it is after a tangent
			v.variation.copyFrom(&p.work.variation)
			v.variation.Orbit, v.copied = o, p.work.stamp
			return nil
		}
		return v.variation.evaluateWithJumps(pattern.System, o, v.jumps)
	}
	dim := len(models.Variables(pattern.System))
	copies := make([]Copy, len(models.Variables(pattern.Unfolded))/dim)
	for node := range copies {
		_, copies[node].Phase = pattern.Place(node)
	}
	v.scale = append(slices.Repeat(p.scale[:dim], len(copies)), p.scale[dim:]...)
	if dim < o.Dim { // the frequency of a frame is there once, so each variable is a copy
		var each []Copy
		for k := range v.scale {
			if node := k / dim; node < len(copies) {
				each = append(each, Copy{First: k % dim, Phase: copies[node].Phase})
			} else {
				each = append(each, Copy{First: dim})
			}
		}
		copies, dim = each, 1
	}
	o.Profile = o.Spread(copies, dim)
	return v.variation.evaluate(pattern.Unfolded, o, true)
}

// breaks returns the mesh points at which a solution of the variational equation is not smooth, or not periodic.
func (v *Variation) breaks() []int {
	points, mesh := []int{0}, v.variation.Mesh
	for _, w := range v.problem.ownSwitchings(Orbit{Profile: v.own}) {
		i := slices.Index(mesh, w.phase)
		if i < 0 { // the modes of a wave have a mesh of their own
			continue
		}
		if points = append(points, i); w.jumps {
			points = append(points, modulo(i-1, len(mesh)-1))
		}
	}
	return points
}

// Forced reports whether the orbit is, and so lacks the trivial multiplier.
func (v *Variation) Forced() bool { return v.problem.forced }

// Span returns the longest delay, in periods. The tail of a kernel does not count.
func (v *Variation) Span() (periods float64) { return v.variation.span() }

func (v *variation) span() (periods float64) {
	const tail = 1e-3
	for k := range v.terms {
		periods = max(periods, v.windows[v.shares[k]].density.Horizon(tail)/v.Period)
	}
	for _, tau := range v.tau {
		periods = max(periods, slices.Max(tau)/v.Period)
	}
	return periods
}

// Monodromy is the operator that advances a linear mode by one period. Its
// vectors hold the present value, and the history of the delayed variables only.
// T must be complex for a complex mode. The zero value is ready for Reset.
type Monodromy[T float64 | complex128] struct {
	along  *Variation
	sweep  sweep[T]
	values []float64 // of a profile
	damped int       // see dampedInterval
}

// Reset assembles the operator of the mode along v.
func (m *Monodromy[T]) Reset(v *Variation, mode models.Mode) {
	m.along, m.damped = v, dampedInterval(&v.variation, mode)
	var lender *sweep[T]
	if w := v.problem.work; v.copied != 0 && v.copied == w.stamp {
		lender, _ = any(&w.solver.sweep).(*sweep[T]) // unless the mode is complex
	}
	m.sweep.assemble(&v.variation, mode, v.scale, 0, lender)
	m.sweep.hideDrift(&v.variation, mode, v.scale)
}

// Len returns the length of the operator's vectors.
func (m *Monodromy[T]) Len() int { return m.sweep.stateLen() }

// Apply stores in dst the vector x, the given number of periods later.
func (m *Monodromy[T]) Apply(dst, x []T, periods int) {
	s := &m.sweep
	s.load(x)
	s.period(m.damped)
	for range periods - 1 {
		s.shift()
		s.period(m.damped)
	}
	s.store(dst)
}

// Flow stores in dst the orbit's own derivative, which the tangential mode leaves unchanged.
func (m *Monodromy[T]) Flow(dst []T) {
	m.values = linalg.Resize(m.values, len(m.along.variation.Values))
	m.sweep.setFlow(&m.along.variation, m.along.scale, m.values)
	m.sweep.store(dst)
}

// setFlow fills z with the derivative of the orbit of v, as if a pass had given it. It needs work for a profile.
func (s *sweep[T]) setFlow(v *variation, scale, work []float64) {
	slope, n := v.flow(s.dim, scale, work), s.intervals()
	for period := range slices.Chunk(s.z[:s.now+len(slope.Values)], len(slope.Values)) {
		for k, x := range slope.Values {
			period[k] = linalg.Real[T](x)
		}
	}
	for i := range 2 * n {
		for x := range s.dim {
			if s.z[s.ends+i*s.dim+x] = 0; !s.isAlgebraic(x) {
				s.z[s.ends+i*s.dim+x] = linalg.Real[T](slope.piece((i+1)%n, x)[0])
			}
		}
	}
}

// trace returns the real part of the solution over the period that follows x.
func (m *Monodromy[T]) trace(x []T) Profile {
	m.sweep.load(x)
	m.sweep.period(m.damped)
	m.values = linalg.Resize(m.values, len(m.sweep.values()))
	y := m.along.variation.with(m.values)
	y.Dim = m.sweep.dim
	for k, z := range m.sweep.values() {
		y.Values[k] = real(linalg.Complex(z))
	}
	return y
}

// eigenfunctionSlack loosens the tolerance of an eigenfunction. Its multiplier is far more accurate,
// as the error at the mesh points has the order 2m and not m+1.
const eigenfunctionSlack = 30

// Resolve asks the orbit's next mesh to resolve the solution from x too, which
// may be far livelier than the orbit. It returns that solution's estimated error
// in units of its tolerance, or 0 if the mesh is not free to grow.
func (m *Monodromy[T]) Resolve(x []T) (excess float64) {
	p := m.along.problem
	if !p.grows() {
		return 0
	}
	y := m.trace(x)
	size := max(slices.Max(y.Values), -slices.Min(y.Values))
	if !(size > 0) || !linalg.Finite(size) {
		return 0
	}
	w := &m.along.variation
	need := y.need(slices.Repeat([]float64{eigenfunctionSlack * p.family.Mesh.Tolerance * size}, y.Dim), m.along.breaks(),
		func(v int) (bool, bool) { return w.memory.IsAlgebraic(v % w.cells), w.memory.IsAuxiliary(v % w.cells) })
	excess = math.Pow(slices.Max(need), float64(y.Degree+1))
	m.along.mu.Lock()
	defer m.along.mu.Unlock()
	p.demand(m.along.own, y, need, 1)
	return excess
}
