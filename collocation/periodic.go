package collocation

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
	"gonum.org/v1/gonum/floats"
)

// Family describes the periodic orbits of a pattern as one parameter varies.
type Family struct {
	Pattern models.Pattern
	Free    int     // the index of the parameter
	Span    float64 // the size of a large change in it
	Mesh    Settings
}

// Periodic is the boundary-value problem of a Family on one mesh:
//
//	x'(s) = T f(x(s), x(s - tau/T), ...; p),  x(s+1) = x(s),  ∫ (x - y)·y' ds = 0,
//
// where y is a nearby orbit that fixes the phase. Its unknowns are the free
// parameter, T, and the Values of x. It is a continuation.Adapter.
//
// The problems that derive from one share its workspace, so only one of them
// may be in use at a time.
type Periodic struct {
	family    Family
	reference Orbit
	scale     []float64 // half the largest amplitude of each variable so far
	weights   []float64
	shift     []float64 // the unit vector along y', with zeros for the parameter and T

	strictness float64   // a factor on the tolerance, at most 1
	modal      []float64 // the need of the Floquet eigenfunctions
	work       *workspace
}

// leading is the number of unknowns before the profile.
const leading = 2

type workspace struct {
	variation               // at the last linearisation
	trial         variation // at the last residual
	linearization models.Mode
	solver        bordered
	norms         [leading]float64 // of the solver's rows, before they were normalised
	slope         []float64
	df, du, dtau  [][]float64
}

// NewPeriodic returns the problem on the mesh of the orbit y. The phase is measured
// along the derivative of shape, which is y's profile unless that is constant.
// No variable is given a scale below that in scale, whose elements must be positive.
func NewPeriodic(f Family, y Orbit, shape Profile, scale []float64) *Periodic {
	f.Mesh = f.Mesh.WithDefaults()
	p := Periodic{family: f, scale: scale, strictness: 1, work: &workspace{linearization: models.Plain(f.Pattern.System).Modes[0]}}
	return p.around(y, shape)
}

// around returns the problem with the reference y.
func (p *Periodic) around(y Orbit, shape Profile) *Periodic {
	next := *p
	next.reference, next.scale, next.modal = y, slices.Clone(p.scale), nil
	for v := range next.scale {
		lo, hi := y.span(v)
		next.scale[v] = max(next.scale[v], (hi-lo)/2)
	}
	next.weights = make([]float64, leading+len(y.Values))
	next.weights[0], next.weights[1] = 1/(p.family.Span*p.family.Span), 1/(y.Period*y.Period)
	w := y.with(next.weights[leading:])
	for i := range y.intervals() {
		for v, scale := range next.scale {
			floats.ScaleTo(w.piece(i, v), y.width(i)/(scale*scale*float64(y.Dim)), ruleOf(y.Degree).weight)
		}
	}
	next.shift = make([]float64, len(next.weights))
	shape.derivative(next.shift[leading:])
	floats.Scale(1/math.Sqrt(next.dot(next.shift, next.shift)), next.shift)
	return &next
}

func (p *Periodic) dot(u, v []float64) (sum float64) {
	for k, w := range p.weights {
		sum += w * u[k] * v[k]
	}
	return sum
}

// Pack returns the unknowns for a parameter, a period and a profile on the problem's mesh.
func Pack(parameter, period float64, x Profile) []float64 {
	return slices.Concat([]float64{parameter, period}, x.Values)
}

// Orbit returns the orbit that the unknowns u stand for. Its values are those of u, not a copy.
func (p *Periodic) Orbit(u []float64) Orbit {
	parameters := slices.Clone(p.reference.Parameters)
	parameters[p.family.Free] = u[0]
	return Orbit{Profile: p.reference.with(u[leading:]), Period: u[1], Parameters: parameters}
}

// Weights implements continuation.Problem. The norm is that of L², with each variable in its own scale.
func (p *Periodic) Weights() []float64 { return p.weights }

// Residual implements continuation.Problem.
func (p *Periodic) Residual(r, u []float64) error { return p.residual(r, u, false) }

func (p *Periodic) residual(r, u []float64, jacobian bool) error {
	o, v := p.Orbit(u), &p.work.trial
	if jacobian {
		v = &p.work.variation
	}
	if err := v.evaluate(p.family.Pattern.System, o, jacobian); err != nil {
		return err
	}
	rule, n, res := ruleOf(o.Degree), o.intervals(), o.with(r)
	for i := range n {
		step := o.width(i) * o.Period
		for e := range o.Dim {
			x, out := o.piece(i, e), res.piece(i, e)
			out[0] = 0
			for j, before := range o.piece((i+n-1)%n, e) {
				out[0] += rule.end[j] * (x[0] - before)
			}
			for g, f := range v.f[e][i*rule.m:][:rule.m] {
				out[g+1] = rule.slope(g+1, x) - step*f
			}
		}
	}
	var phase float64
	for k, y := range p.reference.Values {
		phase += p.weights[leading+k] * p.shift[leading+k] * (o.Values[k] - y)
	}
	r[len(o.Values)] = phase
	return nil
}

// Linearize implements continuation.Problem.
func (p *Periodic) Linearize(r, u, border []float64) error {
	if err := p.residual(r, u, true); err != nil {
		return err
	}
	w, s := p.work, &p.work.solver
	s.assemble(&w.variation, w.linearization, p.scale, true)
	p.sensitivities()

	s.rows = linalg.Rows(s.rows, leading, len(u))
	floats.MulTo(s.rows[0], p.weights, p.shift)
	copy(s.rows[1], border)
	for i, row := range s.rows {
		p.unscale(row)
		w.norms[i] = linalg.Normalize(row)
	}
	s.prepare()
	return nil
}

// sensitivities sets the solver's columns to the derivatives of the residual by
// the parameter and by T. Both move the delayed arguments s - tau/T.
func (p *Periodic) sensitivities() {
	w, sys := p.work, p.family.Pattern.System
	m, points := w.Degree, w.intervals()*w.Degree
	w.df, w.dtau = linalg.Rows(w.df, w.Dim, points), linalg.Rows(w.dtau, len(w.tau), 1)
	sys.Field().Sensitivity(w.df, w.u, w.Parameters, p.family.Free)
	sys.Delays().Sensitivity(w.dtau, nil, w.Parameters, p.family.Free)

	w.slope = linalg.Resize(w.slope, len(w.Values))
	slope, inputs := w.derivative(w.slope), sys.Signature().Inputs
	w.du = linalg.Rows(w.du, len(inputs), points)
	for q, in := range inputs {
		if in.Delay != models.Now {
			w.read(w.du[q], slope, in)
		}
	}
	// From here on, df and f are the derivatives of T f by the parameter (over T) and by T.
	for e, at := range sys.Field().Entries() {
		if d := inputs[at.Input].Delay; d != models.Now {
			byParameter, byPeriod := -w.dtau[d][0]/w.Period, w.tau[d]/w.Period
			for k, a := range w.a[e] {
				moved := a * w.du[at.Input][k]
				w.df[at.Output][k] += byParameter * moved
				w.f[at.Output][k] += byPeriod * moved
			}
		}
	}
	w.solver.columns = linalg.Rows(w.solver.columns, leading, len(w.Values))
	for j, c := range [leading]struct {
		f    [][]float64
		unit float64
	}{{w.df, w.Period * p.family.Span}, {w.f, p.reference.Period}} {
		column := w.with(w.solver.columns[j])
		for i := range w.intervals() {
			for e, f := range c.f {
				out, factor := column.piece(i, e), -w.width(i)*c.unit/p.scale[e]
				out[0] = 0
				for g, x := range f[i*m:][:m] {
					out[g+1] = factor * x
				}
			}
		}
	}
}

// unscale multiplies each element of u by the scale of its unknown.
func (p *Periodic) unscale(u []float64) {
	u[0] *= p.family.Span
	u[1] *= p.reference.Period
	p.reference.with(u[leading:]).scale(p.scale, 1)
}

// Forcing implements continuation.Forker.
func (p *Periodic) Forcing(r, d []float64) {
	clear(r)
	rate, out := p.reference.with(d[leading:]), p.reference.with(r)
	for i := range rate.intervals() {
		for v := range rate.Dim {
			floats.ScaleTo(out.piece(i, v)[1:], rate.width(i), rate.piece(i, v)[1:])
		}
	}
}

// Solve implements continuation.Problem.
func (p *Periodic) Solve(x, b []float64, tol float64) error {
	s := &p.work.solver
	copy(s.forcing, b)
	p.reference.with(s.forcing).scale(p.scale, -1)
	for i, norm := range p.work.norms {
		x[i] = b[len(s.forcing)+i] / norm
	}
	if err := s.solve(x[:leading], tol); err != nil {
		return err
	}
	copy(x[leading:], s.values())
	p.unscale(x)
	return nil
}
