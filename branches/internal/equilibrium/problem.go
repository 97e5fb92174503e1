package equilibrium

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/scalar"
	"github.com/contin-dde/contin/models"
)

// Problem is the problem f(x, ..., x; p) = 0. Its unknowns are the varied parameters and x.
// Its scales follow the size of x. With one parameter it is a continuation.Adapter,
// and with two a bifurcation.Steady.
type Problem struct {
	spec       track.Spec
	sys        models.System
	linearizer *bifurcation.Linearizer
	gains      func() []float64 // see forcingGains
	parameters []float64
	free       int // the number of varied parameters

	scale, peak []float64 // of each unknown, now and at most
	weights     []float64
	last        []float64 // the unknowns that it was adapted to, if any
	*workspace
}

type workspace struct {
	u, f, a, df [][]float64
	lu          linalg.Matrix[float64]
	firstRow    int // of the matrix, for the first equation
	rowScale    []float64
	groups      func() groups
}

// NewProblem returns the problem in which the variables have the given sizes.
// A size that is zero is unknown.
func NewProblem(spec track.Spec, parameters, sizes []float64) *Problem {
	p := &Problem{spec: spec, sys: models.AtRest(spec.Pattern.System), parameters: parameters, free: len(spec.Ranges())}
	p.workspace, p.linearizer = newWorkspace(p.sys), bifurcation.NewLinearizer(spec.Pattern.System)
	scale := spec.ScalesAt(parameters)
	sizes = frameSizes(spec.Pattern, parameters, sizes)
	largest := max(slices.Max(sizes), -slices.Min(sizes))
	if largest == 0 {
		largest = cmp.Or(toThreshold(spec.Pattern.System, parameters), 1)
	}
	for _, size := range sizes {
		scale = append(scale, cmp.Or(math.Abs(size), largest))
	}
	scaleConstraints(p.sys, parameters, sizes, scale[p.free:])
	p.gains = sync.OnceValue(func() []float64 { return forcingGains(p.sys, parameters, sizes, scale[p.free:]) })
	return p.scaled(scale, scale)
}

func newWorkspace(sys models.System) *workspace {
	column := func(n int) [][]float64 { return linalg.Rows[float64](nil, n, 1) }
	n := sys.Field().Outputs()
	return &workspace{
		u: column(len(sys.Signature().Inputs)), f: column(n), df: column(n), a: column(len(sys.Field().Entries())),
		groups: sync.OnceValue(func() groups { return newGroups(sys) }),
	}
}

// Twin implements bifurcation.Steady.
func (p *Problem) Twin() bifurcation.Surface {
	twin := *p
	twin.workspace = newWorkspace(p.sys)
	return &twin
}

// mostCounted is the number of variables that a larger system weighs as much as, so that its steps do not shorten with its size.
const mostCounted = 16

func (p *Problem) scaled(scale, peak []float64) *Problem {
	next := *p
	next.scale, next.peak, next.weights = scale, peak, make([]float64, len(scale))
	for i, s := range scale {
		if next.weights[i] = 1 / (s * s); i >= p.free {
			next.weights[i] *= min(1, mostCounted/float64(len(scale)-p.free))
		}
	}
	return &next
}

// A scale shrinks by so little in a step that a variable which passes through zero is
// beyond it before the steps shorten; and to no less than this share of its peak.
const scaleDecay, peakShare = 0.98, 0.02

// Adapt lets a scale grow with its variable at once, and shrink after it slowly, so that a variable
// can pass through zero. It keeps up only with one that falls as a power of a parameter, over decades.
func (p *Problem) Adapt(pt continuation.Point) (continuation.Point, bool) {
	scale, peak := slices.Clone(p.scale), slices.Clone(p.peak)
	copy(scale, p.spec.Scales(pt.U))
	pt.U = p.flushed(pt.U)
	for i := p.free; i < len(scale); i++ {
		if p.last != nil {
			fall := scalar.PowerFall(math.Abs(p.last[i]), math.Abs(pt.U[i]), scale[i], p.scale[:p.free], scale[:p.free])
			scale[i], peak[i] = fall*scale[i], fall*peak[i]
		}
		peak[i] = max(peak[i], math.Abs(pt.U[i]))
		scale[i] = max(math.Abs(pt.U[i]), scaleDecay*scale[i], peakShare*peak[i])
	}
	next := p.scaled(scale, peak)
	next.last, pt.Problem = pt.U, next
	return pt, false
}

// flushed returns u with 0 for each variable that is about to underflow: every correction takes some digits off what is left of a zero.
func (p *Problem) flushed(u []float64) []float64 {
	u = slices.Clone(u)
	for i := p.free; i < len(u); i++ {
		if math.Abs(u[i]) < underflow*p.scale[i] {
			u[i] = 0
		}
	}
	if last := len(u) - 1; models.StructureOf(p.spec.Pattern.System).Frame != nil && math.Abs(u[last]) < rounding*p.scale[last] {
		u[last] = 0 // the frequency of a twisted state often is
	}
	return u
}

// Weights implements continuation.Problem.
func (p *Problem) Weights() []float64 { return p.weights }

// load sets the inputs from u, and returns the parameters.
func (p *Problem) load(u []float64) []float64 {
	for q, in := range p.sys.Signature().Inputs {
		p.u[q][0] = u[p.free+in.Variable]
	}
	return p.spec.At(p.parameters, u)
}

// residual stores the field that was last evaluated in r.
func (p *Problem) residual(r []float64, a [][]float64) error {
	for i, f := range p.f {
		r[i] = f[0]
	}
	return models.CheckFinite(p.sys, p.f, a, p.u)
}

// Residual implements continuation.Problem.
func (p *Problem) Residual(r, u []float64) error {
	p.sys.Field().Eval(p.f, p.u, p.load(u))
	return p.residual(r, nil)
}

// Linearize implements continuation.Problem.
func (p *Problem) Linearize(r, u, border []float64) error {
	return p.Border(r, u, nil, [][]float64{border})
}

// Border implements bifurcation.Surface.
func (p *Problem) Border(r, u []float64, columns, rows [][]float64) error {
	field, parameters, n := p.sys.Field(), p.load(u), len(u)+len(columns)
	field.Jacobian(p.f, p.a, p.u, parameters)
	if err := p.residual(r, p.a); err != nil {
		return err
	}
	m, inputs := &p.lu, p.sys.Signature().Inputs
	m.Reset(n)
	// A sparse matrix has the borders first, so that each variable is on the diagonal with its equation.
	if p.firstRow = 0; n > linalg.MaxDense {
		p.firstRow = p.free
	}
	add := func(i, j int, x float64) { m.Add(p.row(i, n), j, x) }
	for j, vary := range p.spec.Ranges() {
		field.Sensitivity(p.df, p.u, parameters, vary.Parameter)
		for i, df := range p.df {
			add(i, j, df[0])
		}
	}
	for e, at := range field.Entries() {
		add(at.Output, p.free+inputs[at.Input].Variable, p.a[e][0])
	}
	for j, column := range columns {
		for i, x := range column {
			add(i, len(u)+j, x)
		}
	}
	for i, row := range rows {
		for j, x := range row {
			add(len(p.f)+i, j, x)
		}
	}
	p.rowScale = linalg.Resize(p.rowScale, n)
	m.Equilibrate(p.rowScale, p.scale) // so that the pivots do not depend on units
	m.Factor()
	return nil
}

// row returns that of the equation i in a matrix of the order n.
func (w *workspace) row(i, n int) int {
	if i += w.firstRow; i >= n {
		return i - n
	}
	return i
}

// Solve implements continuation.Problem.
func (p *Problem) Solve(x, b []float64, _ float64) error {
	n := len(p.rowScale)
	if &x[0] == &b[0] {
		b = slices.Clone(b)
	}
	for i, value := range b[:n] {
		x[p.row(i, n)] = p.rowScale[p.row(i, n)] * value
	}
	p.lu.Solve(x)
	for j, scale := range p.scale {
		x[j] *= scale
	}
	return nil
}

// Symmetrise implements continuation.Symmetric.
func (p *Problem) Symmetrise(d []float64) {
	if p.spec.Ties != nil {
		linalg.Average(d[p.free:], p.spec.Ties)
	}
}

// Forcing implements continuation.Forker. A condition holds at every time, and has no rate.
func (p *Problem) Forcing(r, d []float64) {
	copy(r, d[p.free:])
	for v, gain := range p.gains() {
		r[v] *= gain
	}
	_, redundant := models.Conditions(p.spec.Pattern.System)
	for _, i := range redundant {
		r[i] = 0
	}
}

// Jacobian implements bifurcation.Steady.
func (p *Problem) Jacobian(u []float64) (entries, delays []float64) {
	parameters := p.load(u)
	field := p.spec.Pattern.System.Field() // with its redundant equations
	a := p.a[:len(field.Entries())]
	field.Jacobian(p.f, a, p.u, parameters)
	return slices.Concat(a...), models.Delays(p.sys, parameters, u[p.free:]...)
}

// Characteristic returns the characteristic matrix of a mode at u.
func (p *Problem) Characteristic(u []float64, mode models.Mode) *bifurcation.Characteristic {
	return p.Linear(u).Characteristic(mode)
}

// Linear returns the coefficients of all modes at u.
func (p *Problem) Linear(u []float64) *bifurcation.Linear {
	return p.linearizer.At(p.spec.At(p.parameters, u), u[p.free:])
}

// At returns the same problem at other parameters.
func (p *Problem) At(parameters []float64) *Problem {
	next := *p
	next.parameters = parameters
	return &next
}
