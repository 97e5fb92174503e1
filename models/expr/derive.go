package expr

import (
	"errors"
	"maps"
	"slices"

	"github.com/contin-dde/contin/models"
)

var errForeign = errors.New("the system was not compiled from equations; it must give its structure by a method of its own")

// equationsOf returns a copy of the equations of sys that may be changed.
func equationsOf(sys models.System) (*equations, error) {
	var q equations
	switch s := sys.(type) {
	case *system:
		q = *s.equations
	case *networkNode:
		q = *s.equations
	default:
		return nil, errForeign
	}
	q.lock.Lock()
	defer q.lock.Unlock()
	q.graph = &graph{vertices: slices.Clone(q.vertices), refs: maps.Clone(q.refs)}
	q.field, q.totals, q.Variables = slices.Clone(q.field), slices.Clone(q.totals), slices.Clone(q.Variables)
	q.integrals = slices.Clone(q.integrals)
	return &q, nil
}

// like compiles q, as a node if sys is one.
func (q *equations) like(sys models.System) (models.System, error) {
	n, err := assemble(q)
	if err != nil {
		return nil, err
	}
	if _, ok := sys.(*networkNode); ok {
		return n, nil
	}
	return &n.system, nil
}

// state returns the vertex of the present value of a variable.
func (g *graph) state(v int) ref { return g.intern(vertex{op: opState, index: int32(v)}) }

// substitute returns the image of each vertex that the roots need, if the variables and sums are replaced as leaf says.
// That is given each with the image of its delay or its term in place.
func (g *graph) substitute(roots []ref, leaf func(v vertex) ref) []ref {
	return g.replace(roots, false, leaf)
}

// replace is substitute, perhaps for the values of nodes and links too.
func (g *graph) replace(roots []ref, values bool, leaf func(v vertex) ref) []ref {
	image := make([]ref, len(g.vertices))
	for _, r := range g.needed(roots, true) {
		v := g.vertices[r]
		switch v.a, v.b = image[v.a], image[v.b]; {
		case v.op.input() || v.op.value() && values:
			image[r] = leaf(v)
		case v.op.leaf():
			image[r] = r
		case v.op.binary():
			image[r] = g.binary(v.op, v.a, v.b)
		default:
			image[r] = g.unary(v.op, v.a)
		}
	}
	return image
}

// rewrite replaces the variables of q as leaf says.
func (q *equations) rewrite(leaf func(v vertex) ref) {
	image, term, delays := q.substitute(slices.Concat(q.roots(), q.excesses()), leaf), q.term, map[ref]ref{}
	for _, delay := range q.delays() {
		delays[image[delay]] = delay
	}
	q.term = func(delay ref) string { return term(delays[delay]) }
	for v, f := range q.field {
		q.field[v] = image[f]
	}
	for k, d := range q.integrals {
		q.integrals[k] = distributed{d.equation, image[d.from], image[d.to], image[d.kernel], image[d.integrand], d.mass}
	}
	for k, total := range q.totals {
		q.totals[k].excess = image[total.excess]
	}
}

// delays returns those that the equations use, with the bounds of their integrals.
func (q *equations) delays() (delays []ref) {
	delays = q.bounds()
	for _, r := range q.needed(slices.Concat(q.roots(), q.excesses()), true) {
		if v := q.vertices[r]; (v.op == opState || v.op == opSender) && v.a != zero && !q.past(v) && !slices.Contains(delays, v.a) {
			delays = append(delays, v.a)
		}
	}
	return delays
}

// own returns the number of variables that are not shared.
func (q *equations) own() int {
	return len(q.field) - models.Structure{Forced: q.forced, Frame: q.frame}.Shared()
}
