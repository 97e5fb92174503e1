package collocation

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

var (
	errStateDependent = errors.New("a delay depends on the state, and a phase response needs constant delays")
	errNotSimple      = errors.New("the multiplier 1 is not simple, so a kick gives no definite shift of phase")
)

// Adjoint returns the phase response curve of the orbit o of sys, whose delays must be
// constant: a small kick dx at the time t advances the orbit by the time Z(t)·dx.
// If the variational equation is z' = Σ A(t) z(t - tau), then Z is the periodic solution of
//
//	-Z' = Σ A(t + tau)ᵀ Z(t + tau),  mean of Z·(x' + Σ tau A x'(t - tau)) = 1.
//
// Its mesh is its own, and grows to meet the tolerance, which is relative to the
// size of each component. The estimate is the error reached, in the same measure.
func Adjoint(ctx context.Context, sys models.System, o Orbit, tolerance float64) (z Profile, estimate float64, err error) {
	if !models.MemoryOf(sys).Retarded() {
		return z, 0, errors.New("there is no adjoint for equations with an integral, an algebraic variable or a neutral term")
	}
	// A mesh meets the need that was estimated on the last, so few rounds are needed
	// once Z is resolved at all. The limit ends a tolerance that rounding puts out of reach.
	const rounds = 8
	if len(sys.Delays().Entries()) > 0 {
		return Profile{}, 0, errStateDependent
	}
	if s := models.StructureOf(sys); s.Shared() > 0 || s.Totals != nil {
		return Profile{}, 0, errNotSimple
	}
	a := newAdjoint(sys, o)
	mesh := mirror(o.Mesh)
	for round := 1; ; round++ {
		y, defect, err := a.solve(ctx, mesh)
		if err != nil {
			return Profile{}, 0, err
		}
		need := a.need(y, tolerance)
		worst := slices.Max(need)
		if worst > 1 && round < rounds && y.intervals() < MaxIntervals {
			// The coefficients vary as fast as the orbit, even where Z does not.
			for i := range need {
				need[i] = max(need[i], y.width(i)/o.width(o.interval(1-mesh[i]-y.width(i)/2))/meshMargin)
			}
			mesh = remesh(mesh, need, Settings{})
			continue
		}
		z = Sample(mirror(mesh), o.Degree, o.Dim, func(x []float64, s float64) { y.At(x, -s) })
		return z, max(defect, tolerance*math.Pow(worst, float64(o.Degree+1))), nil
	}
}

// mirror returns the mesh of the reversed time.
func mirror(mesh []float64) []float64 {
	reversed := make([]float64, len(mesh))
	for i, s := range mesh {
		reversed[len(mesh)-1-i] = 1 - s
	}
	return reversed
}

// adjoint is the equation of y(t) = Z(-t). It is a retarded one with the delays of
// the system, so it is collocated as any other mode.
type adjoint struct {
	sys   models.System
	orbit Orbit
	tau   []float64
	mode  models.Mode
	scale []float64 // of Z: the period over that of each variable
}

// constantToLevel and constantToWidest bound the range of a variable that is constant: the corrector's
// error with a margin of 100, and rounding from the widest variable.
const constantToLevel, constantToWidest = 1e-9, 1e-14

func newAdjoint(sys models.System, o Orbit) *adjoint {
	a := &adjoint{sys: sys, orbit: o, tau: models.Delays(sys, o.Parameters), mode: models.Plain(sys).Modes[0]}
	for e := range a.mode.Terms {
		t := &a.mode.Terms[e]
		t.Equation, t.Variable = t.Variable, t.Equation
	}
	lo, hi := o.Extremes()
	widest := floats.Distance(lo, hi, math.Inf(1))
	for v := range lo {
		size := hi[v] - lo[v]
		if level := max(hi[v], -lo[v]); size <= constantToLevel*level+constantToWidest*widest { // it stays constant
			size = max(level, widest)
		}
		a.scale = append(a.scale, o.Period/size)
	}
	return a
}

// lag returns how far behind an input is, in periods.
func (a *adjoint) lag(in models.Input) float64 { return a.orbit.lag(in, a.tau) }

// field returns f and its Jacobian along the orbit, at each of the phases plus ahead.
func (a *adjoint) field(phases []float64, ahead float64) (f, jacobian [][]float64) {
	inputs, field := a.sys.Signature().Inputs, a.sys.Field()
	u := linalg.Rows[float64](nil, len(inputs), len(phases))
	var l [MaxDegree + 1]float64
	for q, in := range inputs {
		shift := ahead - a.lag(in)
		for k, s := range phases {
			u[q][k] = a.orbit.value(in.Variable, s+shift, l[:])
		}
	}
	f, jacobian = linalg.Rows[float64](nil, a.orbit.Dim, len(phases)), linalg.Rows[float64](nil, len(field.Entries()), len(phases))
	field.Jacobian(f, jacobian, u, a.orbit.Parameters)
	return f, jacobian
}

// tabulate returns, at the given phases of the orbit, each coefficient A(t + tau);
// the flow x'; and the weight x' + Σ tau A x'(t - tau) that normalises Z.
func (a *adjoint) tabulate(ctx context.Context, phases []float64) (coefficients, flow, weight [][]float64, err error) {
	flow, present := a.field(phases, 0)
	coefficients = slices.Clone(present)
	for _, f := range flow {
		weight = append(weight, slices.Clone(f))
	}
	done := make([]bool, len(a.mode.Terms))
	for first, t := range a.mode.Terms {
		if done[first] || t.Present() {
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, nil, nil, err
		}
		_, later := a.field(phases, a.lag(t.Input))
		earlier, _ := a.field(phases, -a.lag(t.Input))
		for e, like := range a.mode.Terms {
			if like.Delay != t.Delay || like.Shift != t.Shift {
				continue
			}
			// The shift of a wave is a fraction of the period, and so no delay in the weight.
			if done[e], coefficients[like.Entry] = true, later[like.Entry]; t.Delay != models.Now {
				for k, c := range present[like.Entry] {
					weight[like.Variable][k] += a.tau[t.Delay] * c * earlier[like.Equation][k]
				}
			}
		}
	}
	return coefficients, flow, weight, nil
}

// solve returns y on the mesh, from L y + g x' = 0 and the normalisation. The flow is
// orthogonal to the range of L, so g is only the error of the discretisation: the defect.
func (a *adjoint) solve(ctx context.Context, mesh []float64) (y Profile, defect float64, err error) {
	y = Profile{Mesh: mesh, Degree: a.orbit.Degree, Dim: a.orbit.Dim}
	rule, size := ruleOf(y.Degree), y.intervals()*y.Dim*(y.Degree+1)
	y.Values = make([]float64, size)
	var phases []float64
	for i := range y.intervals() {
		for _, c := range rule.node[1:] {
			phases = append(phases, -mesh[i]-c*y.width(i))
		}
	}
	coefficients, flow, weight, err := a.tabulate(ctx, phases)
	if err != nil {
		return y, 0, err
	}
	var v variation
	if err := v.evaluate(linear{a.sys, coefficients}, Orbit{Profile: y, Period: a.orbit.Period, Parameters: a.orbit.Parameters}, true); err != nil {
		return y, 0, errors.New("the equations have no finite derivative somewhere on the orbit")
	}

	var s bordered[float64]
	s.assemble(&v, a.mode, a.scale, 1, nil)
	s.columns, s.rows = [][]float64{make([]float64, size)}, [][]float64{make([]float64, 1+size)}
	column, row := y.with(s.columns[0]), y.with(s.rows[0][1:])
	for i := range y.intervals() {
		for x, scale := range a.scale {
			for g, w := range rule.weight[1:] {
				column.piece(i, x)[g+1] = y.width(i) * scale * flow[x][i*rule.m+g]
				row.piece(i, x)[g+1] = y.width(i) * w * scale * weight[x][i*rule.m+g]
			}
		}
	}
	floats.Scale(float64(rule.m)/floats.Norm(column.Values, 1), column.Values) // a rate whose mean size is 1
	q := []float64{1 / linalg.Normalize(s.rows[0])}
	s.prepare()
	clear(s.forcing)
	if err := s.solve(q, minResidual); err != nil || !linalg.Finite(floats.Sum(s.values())) {
		return y, 0, errNotSimple
	}
	copy(y.Values, s.values())
	defect = math.Abs(q[0]) / floats.Norm(y.Values, math.Inf(1))
	y.scale(a.scale, 1)
	return y, defect, ctx.Err()
}

// need returns the number of intervals that each one should be cut into.
func (a *adjoint) need(y Profile, tolerance float64) []float64 {
	tol := make([]float64, y.Dim)
	for v := range tol {
		lo, hi := y.span(v)
		tol[v] = max(hi, -lo) / a.scale[v]
	}
	floor := minAmplitude * slices.Max(tol) // a variable that does not act back has no response but rounding
	for v := range tol {
		tol[v] = tolerance * max(tol[v], floor) * a.scale[v]
	}
	return y.need(tol, nil, differential)
}

// linear is a system about its zero solution, with a Jacobian that is given at each collocation point.
type linear struct {
	models.System
	coefficients [][]float64
}

func (l linear) Field() models.Function { return table{l.System.Field(), l.coefficients} }

type table struct {
	models.Function
	coefficients [][]float64
}

func (t table) Jacobian(y, a, _ [][]float64, _ []float64) {
	for _, row := range y {
		clear(row)
	}
	for e, row := range a {
		copy(row, t.coefficients[e])
	}
}
