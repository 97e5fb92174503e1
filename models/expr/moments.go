package expr

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/quadrature"
	"github.com/contin-dde/contin/models"
)

// This file gives the mass and the mean of a kernel. On an equilibrium, and in the mean over an orbit,
// ∫ k(s) g(x(t - s)) ds is the mass times g, and what it holds in transit is that of a discrete delay at the mean.

// window is a kernel between its bounds, all in the parameters alone.
type window struct{ kernel, from, to ref }

// moment is what an opMoment stands for: the mass of a window, or its mean.
type moment struct {
	window
	mean bool
}

// window returns that of d, if it is the same at all times and nodes, and the integrand depends on nothing but the past.
func (g *graph) window(d distributed) (w window, ok bool) {
	w = window{d.kernel, d.from, d.to}
	return w, !g.dependsOnState(d.kernel) && !g.dependsOnState(d.from) && !g.dependsOnState(d.to) &&
		!slices.ContainsFunc(g.needed([]ref{d.integrand}, false), func(r ref) bool {
			v := g.vertices[r]
			return v.op == opAge || v.op.input() && !g.past(v)
		})
}

// shape returns w without the factors that are free of the age, and those.
func (g *graph) shape(w window) (_ window, scale ref) {
	shape, rest := g.factorise(w.kernel).partition(g.spreading(func(r ref) bool { return g.vertices[r].op == opAge }))
	return window{g.product(shape), w.from, w.to}, g.product(rest)
}

// density returns that of w as a function of the parameters, which gives nil where there is none. It is safe for concurrent use.
func (g *graph) density(w window) func(p []float64) *quadrature.Density {
	age := []ref{g.age()}
	f := newFunction(g, new(sync.Mutex), []ref{g.inLogarithms(w.kernel)}, age, 0)
	if f == nil {
		return func([]float64) *quadrature.Density { return nil }
	}
	kernel, bounds := quadrature.Kernels{}.Of(newAged(g, f, w.kernel, nil)), newTape(g, []ref{w.from, w.to}, nil)
	return func(p []float64) *quadrature.Density {
		ends := probe{p: p}.run(bounds, 0)
		if from, to := ends[0][0], ends[1][0]; 0 <= from && from < to {
			if d, err := kernel.Density(p, nil, from, to); err == nil {
				return d
			}
		}
		return nil
	}
}

// mass returns that of w if it is a simple number times whole powers of the parameters, as it is 1 for a normalised kernel.
// It is tried over some decades of each parameter, since a tail that is cut off shows only in some.
func (g *graph) mass(w window, parameters int) (ref, bool) {
	const (
		// trials leave some at which the bounds are in order and the kernel can be integrated.
		trials = 8

		// agreement is some times the tolerance of the quadrature.
		agreement = 1e-10

		// nudge is a factor that keeps the bounds in order, as a rule.
		nudge = 1.01
	)
	if w.kernel == one {
		return g.sub(w.to, w.from), !g.infinite(w.to)
	}
	used := slices.DeleteFunc(g.needed([]ref{w.kernel, w.from, w.to}, false), func(r ref) bool { return g.vertices[r].op != opParameter })
	density, p := g.density(w), make([]float64, parameters)
	var base *quadrature.Density
	for trial := 0; trial < trials && base == nil; trial++ {
		for k := range p {
			p[k] = irregular(trial, opParameter, k)
		}
		base = density(p)
	}
	if base == nil {
		return zero, false
	}
	scaled := func(r ref, factor float64) *quadrature.Density {
		other := slices.Clone(p)
		other[g.vertices[r].index] *= factor
		return density(other)
	}
	fit, number := monomial{coefficient: 1}, base.Mass
	for _, r := range used {
		near := scaled(r, nudge)
		if near == nil {
			return zero, false
		}
		n, whole := smallInteger(math.Round(math.Log(near.Mass/base.Mass) / math.Log(nudge)))
		for _, factor := range [...]float64{nudge, 1.0 / 16, 16, 256} {
			if d := scaled(r, factor); !whole || d != nil && !(math.Abs(d.Mass-base.Mass*integerPower(factor, n)) <= agreement*d.Size+d.Error) {
				return zero, false
			}
		}
		fit, number = fit.times(single(r), n), number/integerPower(p[g.vertices[r].index], n)
	}
	above, below, simple := simpleRatio(number)
	fit.coefficient = float64(above) / float64(below)
	return g.product(fit), simple && above != 0 && math.Abs(fit.coefficient/number-1) <= agreement
}

// lumped returns the field with each integral that has a window as its mass times its integrand at its mean delay.
// The variable of one that holds no other is replaced by its value. It closes the equations of the other integrals.
func (q *equations) lumped(n *normaliser, field []ref) []ref {
	field = slices.Clone(field)
	leaf := func(m moment) ref {
		if !slices.Contains(q.moments, m) {
			q.moments = append(q.moments, m)
		}
		return n.intern(vertex{op: opMoment, index: int32(slices.Index(q.moments, m))})
	}
	masses, values := map[window]ref{}, map[int]ref{}
	for _, d := range q.integrals {
		w, ok := n.window(d)
		if !ok {
			n.closed[d.equation] = true
			continue
		}
		w, scale := n.shape(w)
		for _, factor := range n.factorsOf(n.state(d.equation), field) { // which may be what normalises it
			if factor = n.mul(factor, scale); masses[w] == zero {
				if mass, ok := n.mass(window{n.mul(factor, w.kernel), w.from, w.to}, len(q.Parameters)); ok {
					masses[w] = n.div(mass, factor)
				}
			}
		}
		if masses[w] == zero {
			masses[w] = leaf(moment{w, false})
		}
		values[d.equation] = n.add(values[d.equation], n.mul(n.mul(scale, masses[w]), n.delayedBy(d.integrand, leaf(moment{w, true}))))
	}
	for v := range field {
		if y, ok := values[v]; ok && !n.closed[v] {
			field[v] = n.add(field[v], y)
		} else {
			delete(values, v)
		}
	}
	return n.withConstants(field, values)
}

// factorsOf returns 1, and what multiplies x among the parameters in some equations.
func (n *normaliser) factorsOf(x ref, field []ref) []ref {
	factors := []ref{one}
	for _, r := range field {
		for _, t := range n.normalOf(r) {
			constant, _ := t.split(func(base ref) bool { return n.trait(base) == 0 })
			if factor := n.product(constant.monomial); t.exponent(x) == 1 && !slices.Contains(factors, factor) {
				factors = append(factors, factor)
			}
		}
	}
	return factors
}

// delayedBy returns an integrand with its past at another delay.
func (g *graph) delayedBy(integrand, delay ref) ref {
	return g.mapping(func(r ref, _ func(ref) ref) ref {
		if v := g.vertices[r]; g.past(v) {
			return g.intern(vertex{op: opState, index: v.index, a: delay})
		}
		return r
	})(integrand)
}

// withConstants returns the field with those of the given values of variables put in that are constant, but in their own equations.
func (g *graph) withConstants(field []ref, values map[int]ref) []ref {
	constant := func(v int) bool {
		y, ok := values[v]
		return ok && !g.dependsOnState(y)
	}
	image := g.mapping(func(r ref, image func(ref) ref) ref {
		if v := g.vertices[r]; (v.op == opState || v.op == opSender) && constant(int(v.index)) {
			return values[int(v.index)]
		} else if v.op == opSum {
			return g.within(r, image)
		}
		return r
	})
	for v := 0; v < len(field) && len(values) > 0; v++ {
		if !constant(v) {
			field[v] = image(field[v])
		}
	}
	return field
}

// atPresent returns r with the present in the place of each mean delay, which has the same mean over an orbit.
func (g *graph) atPresent(r ref) ref {
	return g.mapping(func(r ref, image func(ref) ref) ref {
		switch v := g.vertices[r]; {
		case v.op == opSum:
			return g.within(r, image)
		case g.vertices[v.a].op == opMoment:
			return g.intern(vertex{op: v.op, index: v.index})
		}
		return r
	})(r)
}

// withMoments is a function that takes some moments after its inputs, as one that finds them from the parameters.
type withMoments struct {
	*function
	inputs  int
	moments []func(p []float64) float64
}

// compileTotals returns the excesses of q as a function of the inputs, or nil if the graph outgrows its limit.
func (q *equations) compileTotals(inputs []ref) models.Function {
	out := &withMoments{inputs: len(inputs)}
	for _, r := range q.needed(q.excesses(), false) {
		if q.vertices[r].op != opMoment {
			continue
		}
		m := q.moments[q.vertices[r].index]
		density := q.density(m.window)
		inputs, out.moments = append(slices.Clip(inputs), r), append(out.moments, func(p []float64) float64 {
			d := density(p)
			if d == nil {
				return math.NaN()
			} else if !m.mean {
				return d.Mass
			}
			_, slope := d.Transform(0)
			return -real(slope) / d.Mass
		})
	}
	switch out.function = newFunction(q.graph, q.lock, q.excesses(), inputs, len(q.Parameters)); {
	case out.function == nil:
		return nil
	case out.moments == nil:
		return out.function
	}
	return out
}

// extended returns u with the moments at p, for so many points.
func (f *withMoments) extended(u [][]float64, p []float64, points int) [][]float64 {
	all := make([][]float64, f.inputs)
	copy(all, u)
	for _, moment := range f.moments {
		all = append(all, slices.Repeat([]float64{moment(p)}, points))
	}
	return all
}

// Uses is true, since a moment may depend on any parameter.
func (*withMoments) Uses(int) bool { return true }

func (f *withMoments) Eval(y, u [][]float64, p []float64) {
	f.function.Eval(y, f.extended(u, p, len(y[0])), p)
}

func (f *withMoments) Jacobian(y, a, u [][]float64, p []float64) {
	f.function.Jacobian(y, a, f.extended(u, p, len(y[0])), p)
}

// Sensitivity takes the change of the moments by a difference, which is one-sided at the edge of their domain.
func (f *withMoments) Sensitivity(dy, u [][]float64, p []float64, k int) {
	// step is relative, and near the cube root of the quadrature's error.
	const step = 2e-5

	points := len(dy[0])
	f.function.Sensitivity(dy, f.extended(u, p, points), p, k)
	var y [2][][]float64
	var width float64
	for side, h := range [2]float64{-step, step} {
		moved := slices.Clone(p)
		if moved[k] += h * cmp.Or(math.Abs(p[k]), 1); slices.ContainsFunc(f.moments, func(m func([]float64) float64) bool { return math.IsNaN(m(moved)) }) {
			moved = p
		}
		y[side], width = linalg.Rows[float64](nil, f.outputs, points), width+math.Abs(moved[k]-p[k])
		f.function.Eval(y[side], f.extended(u, moved, points), p)
	}
	for i := range f.outputs {
		for j := range points {
			dy[i][j] += (y[1][i][j] - y[0][i][j]) / width
		}
	}
}
