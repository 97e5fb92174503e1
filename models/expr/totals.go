package expr

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/contin-dde/contin/models"
)

// Total names a linear first integral, such as "S + I + R". The name is that of the parameter which holds its value.
// What is in transit over a delay is left out of the formula, and is added to it.
type Total struct{ Name, Formula string }

// TotalError is a mistake in the Total that has the name.
type TotalError struct {
	Name string
	Err  *Error
}

func (e *TotalError) Error() string { return fmt.Sprintf("the total %s: %v", e.Name, e.Err) }
func (e *TotalError) Unwrap() error { return e.Err }

// Matrix tells what decides whether the nodes of a network conserve what they exchange. A *network.Network is one.
type Matrix interface {
	// RowSum returns the sum that all the rows have, if there is one.
	RowSum() (sum float64, ok bool)

	// Symmetric reports whether each link has the weight and the values of its reverse.
	Symmetric() bool
}

// resolveTotal returns the formula of a total. Its name may be that of an intermediate value, as in N = S + I + R.
func (r *resolver) resolveTotal(total Total) (ref, *Error) {
	name := upright(total.Name)
	if old := r.symbols[name]; old == nil || old.kind != parameter && old.kind != intermediate {
		if err := r.available(token{position: origin, text: name}, parameter); err != nil {
			return zero, err
		}
	}
	tree, err := parseExpression(total.Formula)
	if err != nil {
		return zero, err
	}
	v := r.resolve(tree, nil)
	if r.err == nil && v.im != zero {
		return zero, origin.errorf("a total is real; name re(...) and im(...) of this one")
	}
	return v.ref, r.err
}

// conserve finds the linear first integrals of q, which is the expansion of m, and gives each a parameter.
func (q *equations) conserve(m Model) error {
	formulas := make([]ref, len(m.Totals))
	for k, total := range m.Totals {
		var err *Error
		if formulas[k], err = q.names.resolveTotal(total); err != nil {
			return &TotalError{total.Name, err}
		}
	}
	// The search has a graph of its own, so that equations without an integral are compiled as if there had been none.
	g := &graph{vertices: slices.Clone(q.vertices), refs: maps.Clone(q.refs)}
	field, time := q.field, ref(-1)
	if q.forced {
		field = field[:len(field)-1]
		time = g.intern(vertex{op: opState, index: int32(len(field))})
	}
	n := newNormaliser(g, time, m.Matrix)
	n.differential = q.differential
	if q.integrals != nil {
		field = q.lumped(n, field)
	}
	named, offsets := make([]sparse, len(formulas)), make([]normal, len(formulas))
	for k, formula := range formulas {
		if named[k], offsets[k] = n.linear(formula); named[k] == nil {
			return &TotalError{m.Totals[k].Name, origin.errorf(
				"a total must be a sum of present variables that have a derivative, each times a number or parameters; what is in transit over a delay is added for you")}
		}
	}
	basis := n.findIntegrals(field, named)
	for k, total := range m.Totals {
		if !slices.ContainsFunc(basis, func(h integral) bool { return h.named == k }) {
			return &TotalError{total.Name, q.refuse(n, field, named[k])}
		}
	}
	if basis == nil {
		return nil
	}

	used, count := q.needed(append(formulas, q.roots()...), true), 0
	for _, h := range basis {
		var name string
		var offset normal
		if h.named >= 0 {
			name, offset = m.Totals[h.named].Name, offsets[h.named]
		}
		for name == "" || h.named < 0 && q.taken(name, used, m.Totals) {
			count++
			name = fmt.Sprintf("total_%d", count)
		}
		if !slices.Contains(q.Parameters, name) {
			q.Parameters = append(q.Parameters, name)
		}
		k := slices.Index(q.Parameters, name)
		mean := n.add(n.asTyped(n.meanOf(h), used), n.vertexOf(offset))
		if q.moments != nil {
			mean = n.atPresent(mean)
		}
		q.totals = append(q.totals, conserved{
			excess: n.sub(mean, n.intern(vertex{op: opParameter, index: int32(k)})), redundant: h.redundant,
			Integral: models.Integral{Parameter: k, Formula: q.formula(n, h, offset), Exchanged: h.exchanged},
		})
	}
	q.graph = g
	return nil
}

// conserved is a first integral of some equations.
type conserved struct {
	models.Integral
	excess    ref // its mean is the integral less its parameter
	redundant int
}

// taken reports whether a name means something else than a total that was found.
func (q *equations) taken(name string, used []ref, named []Total) bool {
	s := q.names.symbols[name]
	return s != nil && (s.kind != parameter || slices.Contains(used, s.value.ref)) || slices.ContainsFunc(named, func(t Total) bool { return t.Name == name })
}

// listTotals gives n the totals of q, as a function of the given inputs. It reports false if the graph outgrows its limit.
func (n *networkNode) listTotals(q *equations, inputs []ref) bool {
	if q.totals == nil {
		return true
	}
	for _, total := range q.totals {
		n.structure.Redundant, n.structure.Integrals = append(n.structure.Redundant, total.redundant), append(n.structure.Integrals, total.Integral)
	}
	n.structure.Totals = q.compileTotals(inputs)
	return n.structure.Totals != nil
}

// excesses returns the outputs of the Totals.
func (q *equations) excesses() (outputs []ref) {
	for _, total := range q.totals {
		outputs = append(outputs, total.excess)
	}
	return outputs
}

// linear returns r as w·x + offset, or nil.
func (n *normaliser) linear(r ref) (w sparse, offset normal) {
	weights := map[int]normal{}
	for _, t := range n.normalOf(r) {
		x, weight := t.split(n.varies)
		if x.factors == nil {
			offset = append(offset, t)
			continue
		}
		v := n.vertices[x.factors[0].base]
		if len(x.factors) > 1 || x.factors[0].exponent != 1 || v.op != opState || v.a != zero || int(v.index) >= n.differential {
			return nil, nil
		}
		weights[int(v.index)] = append(weights[int(v.index)], weight)
	}
	for _, index := range slices.Sorted(maps.Keys(weights)) {
		if weight := n.simplified(n.collect(weights[index])); len(weight) > 0 {
			w = append(w, element{index, weight})
		}
	}
	return w, offset
}

// refuse says why the named weights w are not in the basis.
func (q *equations) refuse(n *normaliser, field []ref, w sparse) *Error {
	if slices.ContainsFunc(n.findIntegrals(field, []sparse{w}), func(h integral) bool { return h.named == 0 }) {
		return origin.errorf("this total follows from the others that are named; remove one of them")
	}
	var found []string
	for _, h := range n.findIntegrals(field, nil) {
		found = append(found, q.formula(n, integral{weights: h.weights}, nil))
	}
	switch {
	case n.exhausted():
		return origin.errorf("the equations are too long to be searched for totals; remove this one, and eliminate a variable by hand")
	case found == nil:
		return origin.errorf("the equations do not conserve this, nor any other sum of variables; check their signs, or remove the total")
	}
	return origin.errorf("the equations do not conserve this; name a combination of what they do: %s", strings.Join(found, "; "))
}

// meanOf returns a function that has the mean of h, on an equilibrium or an orbit.
func (n *normaliser) meanOf(h integral) ref {
	sum := zero
	for _, e := range n.ofRates(h.weights) {
		sum = n.add(sum, n.mul(n.vertexOf(e.value), n.intern(vertex{op: opState, index: int32(e.index)})))
	}
	for _, p := range h.transit {
		sum = n.add(sum, n.held(p))
	}
	return sum
}

// held returns the terms of p times their lag, which goes into their sums if it is that of each link.
func (n *normaliser) held(p passage) (total ref) {
	if n.trait(p.lag)&ofLink == 0 {
		return n.mul(p.lag, n.vertexOf(p.terms))
	}
	for _, t := range p.terms {
		sum, rate := t.split(func(base ref) bool { return n.trait(base)&ofState != 0 })
		link := n.mul(p.lag, n.vertices[sum.factors[0].base].a)
		total = n.add(total, n.mul(n.vertexOf(normal{rate}), n.intern(vertex{op: opSum, a: link})))
	}
	return total
}

// asTyped returns r with each delay as it is spelt among the used vertices. The normal form may have rearranged it.
func (n *normaliser) asTyped(r ref, used []ref) ref {
	typed := map[ref]ref{}
	for _, u := range used {
		if v := n.vertices[u]; v.op == opState || v.op == opSender {
			typed[n.canonical(n.normalOf(v.a))] = v.a
		}
	}
	return n.withInputs(r, nil, func(v vertex) vertex {
		if delay, ok := typed[v.a]; ok && v.a != zero {
			v.a = delay
		}
		return v
	})
}

// maxFormula is the number of vertices after which a weight or an integrand is cut short: some lines of text.
const maxFormula = 100

// formula returns the text of h plus an offset.
func (q *equations) formula(n *normaliser, h integral, offset normal) (text string) {
	f := func(ago string) *formatter {
		return &formatter{n.graph, q.Variables, q.Parameters, q.names.locals, ago, maxFormula}
	}
	for _, e := range n.ofRates(h.weights) {
		text = plus(text, f("").multiple(n.vertexOf(e.value), q.Variables[e.index]))
	}
	s := "s"
	for slices.Contains(q.Variables, s) || slices.Contains(q.Parameters, s) {
		s += "s"
	}
	uneven := false
	for _, p := range h.transit {
		if lag := n.trait(p.lag); lag&ofLink != 0 || h.exchanged && lag&ofNode != 0 || n.vertices[p.lag].op == opMoment {
			uneven = true
			continue
		}
		memory := fmt.Sprintf("integral(%s, %s, 0, %s)", f(" - "+s).format(p.shape, asSum), s, f("").format(p.lag, asSum))
		text = plus(text, f("").multiple(n.vertexOf(p.rate), memory))
	}
	if uneven {
		text += " + what is in transit"
	}
	if offset != nil {
		text = plus(text, f("").format(n.vertexOf(offset), asSum))
	}
	return text
}
