package expr

import (
	"math"
	"slices"
)

// flux is a term of an equation, seen as rate × shape(t - lag). Fluxes of one shape have means
// in the ratio of their rates, on an equilibrium or an orbit.
type flux struct {
	term
	rate  term // in the parameters
	shape ref  // zero if it cancels over the network by itself, but for what is in transit
	lag   ref
}

// uneven reports whether a lag differs between the nodes or the links that are taken together.
func (n *normaliser) uneven(lag ref) bool { return n.across && n.trait(lag)&(ofNode|ofLink) != 0 }

// fluxes returns those of each equation. With exchanged, it is only over the whole network that their shapes are the same.
func (n *normaliser) fluxes(field []normal, exchanged bool) [][]flux {
	all := make([][]flux, len(field))
	for i, f := range field {
		for _, t := range f {
			shape, rate := t.split(n.varies)
			shapes, lag := n.rewound(shape)
			if exchanged {
				if shapes = n.exchanged(shapes[0]); len(shapes) == 0 && n.uneven(lag) {
					all[i] = append(all[i], flux{t, rate, zero, lag})
				}
			}
			for _, shape := range shapes {
				shape, factor := shape.split(n.varies)
				all[i] = append(all[i], flux{t, rate.times(factor, 1), n.product(shape.monomial), lag})
			}
		}
	}
	return all
}

// rewound returns the one term that t would be with its least delay taken off all its delays, and that delay.
func (n *normaliser) rewound(t term) (_ normal, lag ref) {
	r := n.product(t.monomial)
	if n.trait(r)&ofTime != 0 {
		return normal{t}, zero
	}
	least := math.Inf(1)
	n.withInputs(r, n.invariant, func(v vertex) vertex {
		if x := n.irregularValue(n.normalOf(v.a)).coefficient; x < least && v.op.input() {
			least, lag = x, v.a
		}
		return v
	})
	// Each link of a sum can be rewound by its own delay, if nothing that changes multiplies the sum.
	moving, _ := t.split(func(base ref) bool { return n.trait(base)&ofState != 0 })
	if lag == zero || n.trait(lag)&ofLink != 0 && !n.isSum(moving) {
		return normal{t}, zero
	}
	f := n.normalOf(n.withInputs(r, n.invariant, func(v vertex) vertex {
		if v.op.input() {
			v.a = n.sub(v.a, lag)
		}
		return v
	}))
	if len(f) != 1 {
		return normal{t}, zero
	}
	return f, lag
}

// isSum reports whether t is a number times one sum.
func (n *normaliser) isSum(t term) bool {
	return len(t.factors) == 1 && t.factors[0].exponent == 1 && n.vertices[t.factors[0].base].op == opSum
}

// exchanged returns one term, or none for zero, that has the same total as t over the nodes.
//
// The nodes are weighted by l with Σ_i l_i A_ij = l_j Σ_k A_jk, so sum(m(x_j)) has the total of sum(m(x)).
// If A is symmetric, any link has the total of its reverse.
func (n *normaliser) exchanged(t term) normal {
	sums, own := t.split(func(base ref) bool { return n.trait(base)&ofSum != 0 })
	if !n.isSum(sums) {
		return normal{t}
	}
	link := n.mul(n.product(own.monomial), n.vertices[sums.factors[0].base].a)
	trait := n.trait(link)
	if trait&ofNode != 0 {
		trait |= ofReceiver
	}
	if trait&ofSender == 0 || trait&ofReceiver != 0 && !n.matrix.Symmetric() {
		return normal{t}
	}
	constant := true // a delay that depends on the state is the receiver's
	reverse := n.overSenders(n.normalOf(n.withInputs(link, nil, func(v vertex) vertex {
		v.op, constant = reversed[v.op], constant && n.trait(v.a)&(ofReceiver|ofNode|ofLink) == 0
		return v
	})))
	switch {
	case !constant || len(reverse) > 1:
	case trait&ofReceiver == 0 || len(reverse) == 0 || compareFactors(reverse[0].monomial, t.monomial) < 0:
		return reverse
	case len(n.addTimes(reverse, normal{t}, number(1))) == 0:
		return nil
	}
	return normal{t}
}

// reversed gives the leaves of a link that is taken the other way.
var reversed = map[operator]operator{opState: opSender, opSender: opState, opNodeValue: opSenderValue, opSenderValue: opNodeValue, opLinkValue: opLinkValue}

// withInputs returns r with each variable and value of the receiver or the sender changed, except within the vertices that are kept.
func (n *normaliser) withInputs(r ref, kept map[ref]bool, change func(vertex) vertex) ref {
	known := map[ref]ref{}
	var visit func(ref) ref
	visit = func(r ref) ref {
		if !n.varies(r) || r == n.time || kept[r] {
			return r
		}
		if _, ok := known[r]; !ok {
			v := n.vertices[r]
			if n.spent++; v.op == opState || v.op == opSender || v.op.value() {
				v = change(v)
			} else {
				v.a, v.b = visit(v.a), visit(v.b)
			}
			known[r] = n.intern(v)
		}
		return known[r]
	}
	return visit(r)
}

// passage is the sum of the fluxes that have one shape and one lag, in a weighted sum of equations.
type passage struct {
	shape, lag ref
	rate       normal
	terms      normal // as they are in the equations
}

// inTransit returns the delayed passages of Σ w_i f_i, and whether the rates of each shape cancel. If so, that sum
// is the derivative of -Σ rate ∫ shape(t - s) ds, over the passages and s from 0 to their lags.
func (n *normaliser) inTransit(w sparse, fluxes [][]flux) (delayed []passage, balanced bool) {
	net := map[ref][]term{}
	for _, e := range w {
		for _, f := range fluxes[e.index] {
			net[f.shape] = append(net[f.shape], n.times(e.value, normal{f.rate})...)
			if f.lag == zero {
				continue
			}
			k := slices.IndexFunc(delayed, func(p passage) bool { return p.shape == f.shape && p.lag == f.lag })
			if n.spent += len(delayed); k < 0 {
				k, delayed = len(delayed), append(delayed, passage{shape: f.shape, lag: f.lag})
			}
			p := &delayed[k]
			p.rate, p.terms = n.addTimes(p.rate, e.value, normal{f.rate}), n.addTimes(p.terms, e.value, normal{f.term})
		}
	}
	balanced = true
	delete(net, zero)
	for _, rates := range net {
		balanced = len(n.simplified(n.collect(rates))) == 0 && balanced
	}
	return slices.DeleteFunc(delayed, func(p passage) bool { return len(n.simplified(p.rate)) == 0 && !n.uneven(p.lag) }), balanced && !n.exhausted()
}
