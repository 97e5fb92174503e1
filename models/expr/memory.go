package expr

import (
	"maps"
	"slices"

	"github.com/contin-dde/contin/models"
)

// distributed is a models.Distributed in a graph. Its past variables have the age as their delay.
type distributed struct {
	equation          int
	from, to          ref // to may be +Inf
	kernel, integrand ref
	mass              float64 // of the kernel, if it has a window and that is a number; otherwise 0
}

func rootsOf(integrals []distributed) (roots []ref) {
	for _, d := range integrals {
		roots = append(roots, d.from, d.to, d.kernel, d.integrand)
	}
	return roots
}

// roots returns all that the equations compute.
func (q *equations) roots() []ref { return slices.Concat(q.field, rootsOf(q.integrals)) }

// bounds returns those of the integrals that are delays.
func (q *equations) bounds() (bounds []ref) {
	for _, d := range q.integrals {
		bounds = append(bounds, d.from, d.to)
	}
	return slices.DeleteFunc(bounds, func(r ref) bool { return r == zero || q.infinite(r) })
}

// past reports whether v is a variable at t - s.
func (g *graph) past(v vertex) bool { return v.op == opState && g.vertices[v.a].op == opAge }

// pastInputs returns the present values of the variables that are integrated.
func (q *equations) pastInputs() (inputs []ref) {
	for _, r := range q.needed(rootsOf(q.integrals), false) {
		if v := q.vertices[r]; q.past(v) {
			inputs = append(inputs, q.state(int(v.index)))
		}
	}
	return inputs
}

// algebraic reports whether the variable v is.
func (q *equations) algebraic(v int) bool { return q.differential <= v && v < q.own() }

// weigh notes the mass of each kernel that is normalised.
func (q *equations) weigh() {
	for k, d := range q.integrals {
		if w, ok := q.window(d); ok {
			mass, ok := q.mass(w, len(q.Parameters))
			if x, constant := q.number(mass); ok && constant {
				q.integrals[k].mass = x
			}
		}
	}
}

// sampled returns the field with a quadrature for each integral, whose weight is a leaf: the same for the same kernel and bounds.
// So a linear identity that holds for the samples holds for the integrals. A second node makes up a mass that is known.
func (q *equations) sampled() []ref {
	field, weights, values := slices.Clone(q.field), map[window]ref{}, map[int]ref{}
	for _, d := range q.integrals {
		w, scale := q.shape(window{d.kernel, d.from, d.to})
		if _, ok := weights[w]; !ok {
			weights[w] = q.intern(vertex{op: opAge, index: int32(-1 - len(weights))})
		}
		weight := q.mul(weights[w], scale)
		sample := q.mul(weight, d.integrand)
		if d.mass != 0 {
			other := q.delayedBy(d.integrand, q.intern(vertex{op: opAge, index: 1}))
			sample = q.add(q.mul(weight, q.sub(d.integrand, other)), q.mul(q.constant(d.mass), other))
		}
		field[d.equation], values[d.equation] = q.add(field[d.equation], sample), q.add(values[d.equation], sample)
	}
	maps.DeleteFunc(values, func(_ int, y ref) bool { return q.vertices[y].op != opConstant })
	return q.withConstants(field, values)
}

// Memory implements the method that models.MemoryOf asks for.
func (s *system) Memory() models.Memory { return s.memory }

// listMemory gives n that of q, for the given inputs and delays of its Signature. It reports false if the graph outgrows its limit.
func (n *networkNode) listMemory(q *equations, inputs, delays, values []ref) bool {
	from := func(first int) []bool {
		if first == q.own() {
			return nil
		}
		marks := make([]bool, len(q.field))
		for v := first; v < q.own(); v++ {
			marks[v] = true
		}
		return marks
	}
	n.memory.Algebraic, n.memory.Auxiliary = from(q.differential), from(q.declared)
	for _, d := range q.integrals {
		out := models.Distributed{Equation: d.equation, From: models.Now, To: models.Infinite}
		if d.from != zero {
			out.From = slices.Index(delays, d.from)
		}
		if !q.infinite(d.to) {
			out.To = slices.Index(delays, d.to)
		}
		var past, present []ref
		for _, r := range q.needed([]ref{d.integrand}, false) {
			if v := q.vertices[r]; q.past(v) {
				past, out.Inputs = append(past, r), append(out.Inputs, slices.Index(inputs, q.state(int(v.index))))
			} else if v.op.input() {
				present = append(present, r)
			}
		}
		for _, r := range present {
			out.Inputs = append(out.Inputs, slices.Index(inputs, r))
		}
		out.Past, out.Integrand = len(past), q.functionOfAge(d.integrand, slices.Concat(past, present), values)
		if d.kernel != one {
			out.Kernel = q.functionOfAge(d.kernel, nil, values)
		}
		if out.Integrand == nil || d.kernel != one && out.Kernel == nil {
			return false
		}
		n.memory.Distributed = append(n.memory.Distributed, out)
	}
	return true
}

// functionOfAge compiles y as a function of the inputs, the age and the values. It returns nil if the graph outgrows its limit.
func (q *equations) functionOfAge(y ref, inputs, values []ref) models.Function {
	all := slices.Concat(inputs, []ref{q.age()}, values)
	safe := y
	if inputs == nil {
		safe = q.inLogarithms(y)
	}
	f := newFunction(q.graph, q.lock, []ref{safe}, all, len(q.Parameters))
	if f == nil {
		return nil
	}
	f.listAll(q.graph, []ref{safe}, all)
	return newAged(q.graph, f, y, values)
}
