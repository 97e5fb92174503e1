package collocation

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// With a mesh that moves by δs, a direction holds the change of the values at its moving points. That is x' δs
// more than the change at fixed phases.

// linearProfile returns the profile of one variable, on the mesh of p, that is linear between the given values at its points.
func (p Profile) linearProfile(at []float64) Profile {
	x := Profile{Mesh: p.Mesh, Degree: p.Degree, Dim: 1, Values: make([]float64, p.intervals()*(p.Degree+1))}
	for i := range x.intervals() {
		for j, c := range ruleOf(p.Degree).node {
			x.piece(i, 0)[j] = at[i] + c*(at[i+1]-at[i])
		}
	}
	return x
}

// addProduct adds to p the product of c, of slope, and of the profile of one variable.
func (p Profile) addProduct(c float64, slope, one Profile) {
	for i := range p.intervals() {
		for v := range p.Dim {
			x, dx := p.piece(i, v), slope.piece(i, v)
			for j, w := range one.piece(i, 0) {
				x[j] += c * w * dx[j]
			}
		}
	}
}

// phases stores in dst what a change of the values adds to the phase condition of each front.
func (p *Periodic) phases(dst []float64, change func(k int) float64) {
	clear(dst)
	size := p.reference.Dim * (p.reference.Degree + 1)
	for i := range p.reference.intervals() {
		var sum float64
		for k := i * size; k < (i+1)*size; k++ {
			sum += p.phase[k] * change(k)
		}
		dst[p.fronts.condition(i)] += sum
	}
}

// align returns a direction that meets the phase conditions of p. It is given by its leading unknowns, and by
// the change of the values at mesh points that move by drift, which may be nil. A shift in phase solves the
// linearised equations, and a motion of the mesh changes no orbit, so any of those may be added.
func (p *Periodic) align(leading []float64, change Profile, drift *Profile) []float64 {
	n := len(p.fronts.gap) + 1
	d := slices.Concat(leading, change.Values, make([]float64, n-1))
	change = p.values(d)
	slope := p.values(p.shift)
	if drift != nil {
		change.addProduct(-p.speed, slope, *drift)
	}
	if p.fronts.knots == nil && p.forced {
		floats.AddScaled(d, -floats.Dot(p.phase, change.Values)/floats.Dot(p.phase, slope.Values), p.shift)
		return d
	}
	if p.fronts.knots == nil {
		floats.AddScaled(d, -p.dot(d, p.shift), p.shift)
		return d
	}
	moves := []Profile{slope.linearProfile(slices.Repeat([]float64{1}, len(slope.Mesh)))}
	for _, motion := range p.fronts.motion {
		moves = append(moves, slope.linearProfile(motion))
	}
	var lu linalg.LU[float64]
	matrix, c, nodes := lu.Reset(n), make([]float64, n), slope.Degree+1
	for j, move := range moves {
		p.phases(c, func(k int) float64 { return slope.Values[k] * move.Values[k/(nodes*slope.Dim)*nodes+k%nodes] })
		p.atSwitchings(c, &move, 1)
		for i, x := range c {
			matrix[i*n+j] = x
		}
	}
	lu.Factor()
	p.phases(c, func(k int) float64 { return -change.Values[k] })
	p.atSwitchings(c, drift, p.speed)
	lu.Solve(c)
	for j, move := range moves {
		change.addProduct(c[j], slope, move)
	}
	floats.ScaleTo(p.gaps(d), 1/p.speed, c[1:])
	return d
}

// atSwitchings replaces the phase condition of each switching by the value that a motion, which may be nil, has there, times a factor.
func (p *Periodic) atSwitchings(conditions []float64, motion *Profile, factor float64) {
	for j, k := range p.fronts.knots {
		if k.switches && motion == nil {
			conditions[j] = 0
		} else if k.switches {
			conditions[j] = factor * motion.piece(k.point, 0)[0]
		}
	}
}

// drift returns how the direction d moves each phase of the orbit o, or nil if it moves none.
func (p *Periodic) drift(o Orbit, d []float64) *Profile {
	if p.fronts.gap == nil {
		return nil
	}
	return new(o.linearProfile(p.fronts.displace(make([]float64, len(o.Mesh)), p.gaps(d))))
}

// OnFixedMesh returns the direction d at u as Pack lays it out: for a mesh that stays that of the Orbit at u.
func (p *Periodic) OnFixedMesh(u, d []float64) []float64 {
	o := p.Orbit(u)
	fixed := Pack(p.values(d), d[:p.leading()]...)
	if drift := p.drift(o, d); drift != nil {
		p.values(fixed).addProduct(-1, o.derivative(make([]float64, len(o.Values))), *drift)
	}
	return fixed
}

// dual returns the vector whose product with any direction at u is that of the two on a fixed mesh, where d
// has no part along a shift in phase. So it tells which way a direction points, however the mesh moves with that.
func (p *Periodic) dual(u, d []float64) []float64 {
	d = append(p.OnFixedMesh(u, d), make([]float64, len(p.fronts.gap))...)
	floats.AddScaled(d, -p.dot(d, p.shift), p.shift)
	for j, motion := range p.fronts.motion {
		moved := make([]float64, len(d))
		p.values(moved).addProduct(-p.speed, p.values(p.shift), p.reference.linearProfile(motion))
		p.gaps(d)[j] = p.dot(d, moved) / p.gaps(p.weights)[j]
	}
	return d
}

// frontSensitivities stores the derivatives of the residual by the time after each front. That changes
// the lengths of the intervals, and moves a point against those from which it takes delayed values.
func (p *Periodic) frontSensitivities(columns [][]float64) {
	w, inputs := p.work, p.family.Pattern.System.Signature().Inputs
	m, points := w.Degree, w.intervals()*w.Degree
	here, there := make([]float64, points), make([]float64, points)
	for j, motion := range p.fronts.motion {
		move := w.linearProfile(motion)
		w.read(here, move, models.Input{Delay: models.Now})
		for _, df := range w.df {
			clear(df)
		}
		for e, at := range w.entries {
			if in := inputs[at.Input]; !in.Present() {
				in.Variable = 0
				w.read(there, move, in)
				for k, a := range w.a[e] {
					w.df[at.Output][k] += a * w.du[at.Input][k] * (here[k] - there[k])
				}
			}
		}
		if w.terms != nil {
			w.addSlide(w.df, move, 0)
		}
		for i := range w.intervals() {
			for e, df := range w.df {
				out, factor := w.with(columns[j]).piece(i, e), -w.Period*p.fronts.gap[j]/p.scale[e]
				out[0] = 0
				for g := range m {
					out[g+1] = factor * (w.width(i)*df[i*m+g] + (motion[i+1]-motion[i])*w.f[e][i*m+g])
				}
			}
		}
	}
}
