package expr

import (
	"slices"
)

// This file takes an integrand apart into products of what is free of the age s, a kernel k(s), and a function of the past.

// maxProducts bounds the terms into which an integrand is taken apart by choice. More cost as much as the whole does.
const maxProducts = 12

// integrate returns the integral of f over the age, in terms of auxiliary variables.
func (r *resolver) integrate(f ref, over span) ref {
	form, linear := r.splitBy(f, func(x ref) (int32, bool) { return int32(x), r.vertices[x].op == opSum && r.holds(x, onAge) })
	if !linear || form.coefficients == nil {
		return r.integrateProducts(r.atAge(f, over.at), over)
	}
	total := r.integrateProducts(r.atAge(form.rest, over.at), over)
	for _, sum := range form.unknowns() { // ∫ c sum(g) = sum(∫ c g)
		outside, inside := r.factorise(form.coefficients[sum]).partition(func(base ref) bool { return r.holds(base, onSum) && !r.holds(base, onAge) })
		link := r.integrateProducts(r.atAge(r.mul(r.nameSums(r.product(inside), over.at), r.vertices[sum].a), over.at), over)
		total = r.graph.add(total, r.mul(r.product(outside), r.intern(vertex{op: opSum, a: link})))
	}
	return total
}

// atAge returns f with all that depends on the age as variables at t - s.
func (r *resolver) atAge(f ref, at *syntax) ref {
	return r.mapping(func(x ref, _ func(ref) ref) ref {
		if r.vertices[x].op.input() && r.holds(x, onAge) {
			return r.asPast(x, at)
		}
		return x
	})(f)
}

// nameSums returns f with a variable for each sum, which must be free of the age.
func (r *resolver) nameSums(f ref, at *syntax) ref {
	return r.mapping(func(x ref, _ func(ref) ref) ref {
		if r.vertices[x].op == opSum {
			return r.named(x, at)
		}
		return x
	})(f)
}

// share is the terms of an integrand that have the same factor outside, and belong to the same node.
type share struct {
	outside ref
	sent    bool
	terms   polynomial
}

// integrateProducts is integrate for an f whose past is all at t - s.
func (r *resolver) integrateProducts(f ref, over span) (total ref) {
	if f == zero || r.err != nil {
		return zero
	}
	var shares []share
	for _, m := range r.products(f) {
		aged, _ := m.partition(func(base ref) bool { return r.holds(base, onAge) })
		sent, ok := r.side(over.at, r.product(aged), over.from, over.to)
		if !ok {
			return zero
		}
		foreign := onSenderValue
		if sent {
			foreign = onNodeValue
		}
		outside, inside := m.partition(func(base ref) bool { return !r.holds(base, onAge) && r.holds(base, onChange|onLinkValue|foreign) })
		key := share{outside: r.product(outside), sent: sent}
		k := slices.IndexFunc(shares, func(s share) bool { return s.outside == key.outside && s.sent == sent })
		if k < 0 {
			k, shares = len(shares), append(shares, key)
		}
		shares[k].terms = shares[k].terms.plus(polynomial{r.factorise(r.nameSums(r.atHome(r.product(inside), sent), over.at))}, 1)
	}
	for _, s := range shares {
		if len(s.terms) == 0 {
			continue
		}
		if s.outside != one && s.terms[0].coefficient < 0 { // so that one variable serves for both signs
			s.outside, s.terms = r.neg(s.outside), s.terms.times(monomial{coefficient: -1}, 1)
		}
		if constant := r.total(s.terms); !s.sent && !r.holds(constant, onAge) && !r.infinite(over.to) {
			total = r.graph.add(total, r.mul(r.mul(s.outside, constant), r.sub(over.to, over.from)))
			continue
		}
		y := r.integralOf(s.terms, span{r.atHome(over.from, s.sent), r.atHome(over.to, s.sent), over.at})
		total = r.graph.add(total, r.mul(s.outside, r.readAt(y, s.sent)))
	}
	return total
}

// products returns terms whose sum is f. If they can be few, each factor holds only one of the present, the age and the past.
func (r *resolver) products(f ref) []monomial {
	whole := r.factorise(f)
	aged, rest := whole.partition(func(base ref) bool { return r.holds(base, onAge) })
	holding := func(on dependence) func(ref) bool { return func(x ref) bool { return r.holds(x, on) } }
	present := func(x ref) bool { return r.holds(x, onChange|onLinkValue) && !r.holds(x, onAge) }
	isAge := func(x ref) bool { return r.vertices[x].op == opAge }
	past := func(x ref) bool { return r.holds(x, onAge) && !isAge(x) }

	terms := []ref{r.product(aged)}
	mixed := r.holds(terms[0], onSender) && r.holds(terms[0], onReceiver|onLinkValue)
	if !mixed && r.hasPole(aged) {
		return []monomial{whole}
	}
	terms = r.apart(terms, holding(onReceiver|onLinkValue), holding(onSender))
	terms = r.apart(r.apart(terms, present, holding(onAge)), isAge, past)

	var products []monomial
	hasPresent, hasAge, hasPast := r.spreading(present), r.spreading(isAge), r.spreading(past)
	for _, term := range terms {
		m := r.factorise(term)
		if !mixed && (len(terms) > maxProducts || slices.ContainsFunc(m.factors, func(h factor) bool {
			return hasPast(h.base) && hasAge(h.base) || hasPresent(h.base) && r.holds(h.base, onAge)
		})) {
			return []monomial{whole}
		}
		products = append(products, m.times(rest, 1))
	}
	return products
}

// hasPole reports whether m has a power of the age that cannot be integrated from 0, if the parameters are 1.
// The terms of a sum beside it must stay together, as in (x - x(t - s))/s^(1 + a).
func (r *resolver) hasPole(m monomial) bool {
	age := r.age()
	x := make([]float64, len(r.vertices))
	power := float64(m.exponent(age))
	for _, f := range m.factors {
		if v := r.vertices[f.base]; v.op == opPow && v.a == age {
			r.evaluate(x, r.needed([]ref{v.b}, false), func(ref, vertex) float64 { return 1 })
			power += float64(f.exponent) * x[v.b]
		} else if v.op == opSqrt && v.a == age {
			power += float64(f.exponent) / 2
		}
	}
	return power <= -1
}

// apart replaces each term that can be by a sum of products, of one factor in the leaves of a first kind and one in those of a second.
func (r *resolver) apart(terms []ref, first, second func(leaf ref) bool) (products []ref) {
	s := separator{graph: r.graph, own: r.spreading(first), other: r.spreading(second), known: map[ref][]pair{}, thorough: true}
	for _, term := range terms {
		pairs := s.separate(term)
		if pairs == nil {
			products = append(products, term)
		}
		for _, p := range pairs {
			products = append(products, r.mul(p.receiver, p.sender))
		}
	}
	return products
}

// integralOf returns the variable that is the integral of some terms of one node. Those with the same kernel are taken together.
func (r *resolver) integralOf(terms polynomial, over span) ref {
	var shapes []ref
	like := map[ref][]term{}
	for _, m := range terms {
		shape, rest := m.partition(func(base ref) bool { return r.holds(base, onAge) && !r.holds(base, onChange) })
		k := r.product(shape)
		if like[k] == nil {
			shapes = append(shapes, k)
		}
		like[k] = append(like[k], term{rest, 1})
	}
	a := auxiliary{at: over.at}
	for _, shape := range shapes {
		d := distributed{from: over.from, to: over.to, kernel: shape}
		// The parameters that all have normalise the kernel.
		scale, _ := content(like[shape]).partition(func(base ref) bool { return shape != one && !r.holds(base, onChange) })
		for _, t := range like[shape] {
			d.integrand = r.graph.add(d.integrand, r.product(t.monomial.times(scale, -1)))
		}
		d.kernel = r.product(r.factorise(shape).times(scale, 1))
		r.checkSmooth(d.integrand, over.at)
		a.integrals = append(a.integrals, d)
	}
	return r.auxiliaryFor(meaning{r.total(terms), over.from, over.to}, a)
}

// checkSmooth fails if an integrand has a jump that moves. Neither its quadrature nor its derivative would know of it.
func (r *resolver) checkSmooth(integrand ref, at *syntax) {
	jumps := func(x ref) bool { return r.vertices[x].op.steps() && r.holds(x, onChange) }
	if slices.ContainsFunc(r.needed([]ref{integrand}, false), jumps) {
		r.fail(at.errorf("this integrand has a jump (sign, heaviside, mod or floor) that depends on a variable or on t; " +
			"smooth it with tanh, or put the threshold in a bound of the integral"))
	}
}
