package branches

import (
	"cmp"
	"math"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// steady is the problem f(x, ..., x; p) = 0. Its unknowns are the varied parameters and x.
// Its scales follow the size of x. With one parameter it is a continuation.Adapter,
// and with two a bifurcation.Steady.
type steady struct {
	spec       Spec
	sys        models.System
	parameters []float64
	free       int // the number of varied parameters

	scale, peak []float64 // of each unknown, now and at most
	weights     []float64
	*steadyWork
}

type steadyWork struct {
	u, f, a, df [][]float64
	lu          linalg.LU[float64]
	rowScale    []float64
}

// newSteady returns the problem in which the variables have the given sizes.
// A size that is zero is unknown.
func newSteady(spec Spec, parameters, sizes []float64) *steady {
	p := &steady{spec: spec, sys: spec.Pattern.System, parameters: parameters, free: len(spec.ranges())}
	p.steadyWork = newSteadyWork(p.sys)
	scale := spec.spans()
	largest := cmp.Or(max(slices.Max(sizes), -slices.Min(sizes)), 1)
	for _, size := range sizes {
		scale = append(scale, cmp.Or(math.Abs(size), largest))
	}
	return p.scaled(scale, scale)
}

func newSteadyWork(sys models.System) *steadyWork {
	column := func(n int) [][]float64 { return linalg.Rows[float64](nil, n, 1) }
	n := sys.Field().Outputs()
	return &steadyWork{u: column(len(sys.Signature().Inputs)), f: column(n), df: column(n), a: column(len(sys.Field().Entries()))}
}

func (p *steady) Twin() bifurcation.Surface {
	twin := *p
	twin.steadyWork = newSteadyWork(p.sys)
	return &twin
}

func (p *steady) scaled(scale, peak []float64) *steady {
	next := *p
	next.scale, next.peak, next.weights = scale, peak, make([]float64, len(scale))
	for i, s := range scale {
		next.weights[i] = 1 / (s * s)
	}
	return &next
}

// Adapt lets a scale grow with its variable at once, and shrink after it slowly,
// so that a variable can pass through zero.
func (p *steady) Adapt(pt continuation.Point) (continuation.Point, bool) {
	scale, peak := slices.Clone(p.scale), slices.Clone(p.peak)
	for i := p.free; i < len(scale); i++ {
		peak[i] = max(peak[i], math.Abs(pt.U[i]))
		scale[i] = max(math.Abs(pt.U[i]), 0.98*scale[i], 0.02*peak[i])
	}
	pt.Problem = p.scaled(scale, peak)
	return pt, false
}

func (p *steady) Weights() []float64 { return p.weights }

// load sets the inputs from u, and returns the parameters.
func (p *steady) load(u []float64) []float64 {
	for q, in := range p.sys.Signature().Inputs {
		p.u[q][0] = u[p.free+in.Variable]
	}
	return p.spec.at(p.parameters, u)
}

// residual stores the field that was last evaluated in r.
func (p *steady) residual(r []float64, a [][]float64) error {
	for i, f := range p.f {
		r[i] = f[0]
	}
	return models.CheckFinite(p.sys, p.f, a, p.u)
}

func (p *steady) Residual(r, u []float64) error {
	p.sys.Field().Eval(p.f, p.u, p.load(u))
	return p.residual(r, nil)
}

func (p *steady) Linearize(r, u, border []float64) error {
	return p.Border(r, u, nil, [][]float64{border})
}

func (p *steady) Border(r, u []float64, columns, rows [][]float64) error {
	field, parameters, n := p.sys.Field(), p.load(u), len(u)+len(columns)
	field.Jacobian(p.f, p.a, p.u, parameters)
	if err := p.residual(r, p.a); err != nil {
		return err
	}
	m, inputs := p.lu.Reset(n), p.sys.Signature().Inputs
	for j, vary := range p.spec.ranges() {
		field.Sensitivity(p.df, p.u, parameters, vary.Parameter)
		for i, df := range p.df {
			m[i*n+j] = df[0]
		}
	}
	for e, at := range field.Entries() {
		m[at.Output*n+p.free+inputs[at.Input].Variable] += p.a[e][0]
	}
	for j, column := range columns {
		for i, x := range column {
			m[i*n+len(u)+j] = x
		}
	}
	for i, row := range rows {
		copy(m[(len(p.f)+i)*n:], row)
	}
	// Equilibrate, so that the pivots do not depend on units.
	p.rowScale = linalg.Resize(p.rowScale, n)
	for i := range n {
		row := m[i*n:][:n]
		for j, scale := range p.scale {
			row[j] *= scale
		}
		p.rowScale[i] = 1 / cmp.Or(linalg.Normalize(row), 1)
	}
	p.lu.Factor()
	return nil
}

func (p *steady) Solve(x, b []float64, _ float64) error {
	for i, scale := range p.rowScale {
		x[i] = scale * b[i]
	}
	p.lu.Solve(x)
	for j, scale := range p.scale {
		x[j] *= scale
	}
	return nil
}

func (p *steady) Symmetrise(d []float64) {
	if p.spec.ties != nil {
		linalg.Average(d[p.free:], p.spec.ties)
	}
}

func (p *steady) Forcing(r, d []float64) { copy(r, d[p.free:]) }

func (p *steady) Jacobian(u []float64) (entries, delays []float64) {
	parameters := p.load(u)
	p.sys.Field().Jacobian(p.f, p.a, p.u, parameters)
	return slices.Concat(p.a...), models.Delays(p.sys, parameters, u[p.free:]...)
}

// characteristic returns the characteristic matrix of a mode at u.
func (p *steady) characteristic(u []float64, mode models.Mode) *bifurcation.Characteristic {
	entries, delays := p.Jacobian(u)
	return bifurcation.NewCharacteristic(mode, entries, delays)
}
