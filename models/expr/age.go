package expr

import (
	"math"
	"slices"
)

// This file reads integral(f, u, a, b), and changes its variable to the age s, so that the past is x(t - s).

// age returns the vertex of s. The variables of integration as they are written have their depths as indices.
func (g *graph) age() ref { return g.intern(vertex{op: opAge}) }

// span is the range of the age in an integral that is written at some place. It may go to +Inf.
type span struct {
	from, to ref
	at       *syntax
}

func (g *graph) infinite(r ref) bool {
	x, constant := g.number(r)
	return constant && math.IsInf(x, 0)
}

// integral resolves a call of that name.
func (r *resolver) integral(s *syntax, f *frame) value {
	switch {
	case len(r.variables) == 0 || r.closed:
		return r.fail(s.errorf("an integral belongs in the equations only"))
	case len(s.args) != 4 || s.args[1].form != identifier:
		return r.fail(s.errorf("an integral takes an integrand, the name of its variable and two bounds, as in integral(k(s)*x(t - s), s, 0, inf)"))
	case s.args[1].text == "t":
		return r.fail(s.args[1].errorf(`"t" is the time and cannot be the variable of an integral; write integral(x(u), u, t - tau, t)`))
	}
	a, b := r.bound(s, s.args[2], f), r.bound(s, s.args[3], f)
	r.integrating = append(r.integrating, s.args[1].text)
	u := r.intern(vertex{op: opAge, index: int32(len(r.integrating))})
	inner := frame{[]string{s.args[1].text}, []value{{ref: u}}}
	if f != nil {
		inner = frame{append(inner.names, f.names...), append(inner.values, f.values...)}
	}
	integrand := r.withoutRates(r.resolve(s.args[0], &inner))
	r.integrating = r.integrating[:len(r.integrating)-1]

	v := join(zero, integrand, join(zero, a, b))
	if r.err != nil || v.formal {
		return v.with(parts{re: r.intern(vertex{op: opParameter, index: -1})})
	}
	r.work += len(r.vertices) / verticesPerTerm
	for _, x := range r.needed([]ref{integrand.ref, integrand.im, a.ref, b.ref}, true) {
		if r.vertices[x].op == opAge && x != u {
			return r.fail(s.errorf("this integral depends on the variable of another, and integrals cannot be nested; " +
				`give the inner one a variable, with algebraic = ["y"] in [model] and y = integral(...), and delay that`))
		}
	}
	v.ref, v.im = r.overAges(s, integrand.ref, u, a.ref, b.ref), r.overAges(s, integrand.im, u, a.ref, b.ref)
	if im := r.auxiliaryAt(v.im); im != nil {
		im.partner = v.ref
	}
	return v
}

// variableOfIntegral resolves a name that means nothing else as the variable of an integral in which its definition is used.
func (r *resolver) variableOfIntegral(name string) (value, bool) {
	for k, u := range slices.Backward(r.integrating) {
		if u == name {
			return value{ref: r.intern(vertex{op: opAge, index: int32(k + 1)})}, true
		}
	}
	if r.checking && r.integrated[name] {
		return value{ref: r.intern(vertex{op: opParameter, index: -1}), formal: true}, true
	}
	return value{}, false
}

// noteIntegrals notes the variables of those in s.
func (r *resolver) noteIntegrals(s *syntax) {
	if s.form == call && s.text == "integral" && len(s.args) > 1 {
		r.integrated[s.args[1].text] = true
	}
	for _, arg := range s.args {
		r.noteIntegrals(arg)
	}
}

// verticesPerTerm is the number that a pass over the graph takes in the time in which one term is expanded.
const verticesPerTerm = 16

// bound resolves one of the integral s.
func (r *resolver) bound(s, bound *syntax, f *frame) value {
	name, sign := bound, 1
	if bound.form == negation {
		name, sign = bound.args[0], -1
	}
	if _, hidden := f.find(name.text); name.form == identifier && isInfinity(name.text) && !hidden && r.symbols[name.text] == nil {
		return value{ref: r.constant(math.Inf(sign))}
	}
	v := r.withoutRates(r.real(s, r.resolve(bound, f)))
	if v.sum != nil {
		return r.fail(v.sum.errorf("the bound of an integral cannot depend on a sum; it may use parameters and the node's own variables, an algebraic one too"))
	}
	return v
}

func isInfinity(name string) bool { return name == "inf" || name == "∞" }

// overAges returns the integral of f over u from a to b.
func (r *resolver) overAges(at *syntax, f, u, a, b ref) ref {
	if f == zero || a == b {
		return zero
	}
	// s = slope u + offset
	slope, offset := r.commonDelay(f, u)
	switch {
	case slope != nil:
	case !r.infinite(a): // with no past, any origin will do
		slope, offset = r.expand(one), r.expand(r.neg(a))
	case !r.infinite(b):
		slope, offset = r.expand(r.neg(one)), r.expand(b)
	default:
		return r.graph.add(r.overAges(at, f, u, a, zero), r.overAges(at, f, u, zero, b))
	}
	rate, shift := r.total(slope), r.total(offset)
	falls := !slices.ContainsFunc(slope, func(m monomial) bool { return m.coefficient > 0 })
	ageAt := func(u ref) ref {
		switch {
		case !r.infinite(u):
			return r.total(r.expand(r.mul(rate, u)).plus(offset, 1))
		case falls:
			return r.neg(u)
		}
		return u
	}
	over, scale := span{ageAt(a), ageAt(b), at}, r.div(one, rate)
	if falls {
		over.from, over.to, scale = over.to, over.from, r.neg(scale)
	}
	from, fixedFrom := r.number(over.from)
	to, fixedTo := r.number(over.to)
	if fixedFrom && fixedTo && from > to || math.IsInf(from, 1) && fixedFrom || over.to == zero {
		over.from, over.to, scale = over.to, over.from, r.neg(scale)
	}
	if !r.checkSpan(over) {
		return zero
	}
	image := r.mapping(func(x ref, image func(ref) ref) ref {
		v := r.vertices[x]
		if x == u {
			return r.div(r.sub(r.age(), shift), rate)
		}
		if own, rest := r.linearIn(v.a, u); v.op != opSum && own != nil && r.total(own) == rate {
			v.a = r.graph.add(r.age(), image(r.total(rest.plus(offset, -1))))
			return r.intern(v)
		}
		return r.within(x, image)
	})
	return r.integrate(r.mul(scale, image(f)), over)
}

// linearIn returns x as slope u + rest, where the slope is free of u.
func (r *resolver) linearIn(x, u ref) (slope, rest polynomial) {
	for _, m := range r.expand(x) {
		if c := m.times(single(u), -1); m.exponent(u) == 1 && !r.holds(r.product(c), onAge) {
			slope = slope.plus(polynomial{c}, 1)
		} else {
			rest = append(rest, m)
		}
	}
	return slope, rest
}

// commonDelay returns the greatest slope u + offset that the delays in f have in common. The slope is nil if none is linear in u.
func (r *resolver) commonDelay(f, u ref) (slope, offset polynomial) {
	for _, x := range r.needed([]ref{f}, true) {
		v := r.vertices[x]
		if v.op != opState && v.op != opSender {
			continue
		}
		own, rest := r.linearIn(v.a, u)
		rest = slices.DeleteFunc(rest, func(m monomial) bool { return r.holds(r.product(m), onAge) })
		switch {
		case own == nil:
		case slope == nil:
			slope, offset = own, rest
		default: // the lesser of each term
			offset = offset.plus(slices.DeleteFunc(rest.plus(offset, -1), func(m monomial) bool { return m.coefficient > 0 }), 1)
		}
	}
	return slope, offset
}

// checkSpan reports whether the bounds are delays.
func (r *resolver) checkSpan(over span) bool {
	for _, bound := range []ref{over.from, over.to} {
		switch x, constant := r.number(bound); {
		case slices.ContainsFunc(r.expand(bound), func(m monomial) bool { return r.grows(m, r.time()) }):
			r.fail(over.at.errorf("the range of this integral moves away from the present as t grows; " +
				"take it over a fixed part of the past, as in integral(x(t - s), s, 0, tau) or up to inf, or write it as a variable with y' = ..."))
		case constant && x < 0:
			r.fail(over.at.errorf("this integral reaches the negative delay %v, which lies in the future, so the equation is of advanced type; "+
				"take it over the past, as in integral(x(t - s), s, 0, tau)", x))
		case constant && math.IsNaN(x):
			r.fail(over.at.errorf("a bound of this integral is not a number"))
		}
	}
	return r.err == nil && over.from != over.to
}

// asPast returns the leaf x, which depends on the age, as a variable at t - s. That is an auxiliary one for a sum or a further delay.
func (r *resolver) asPast(x ref, at *syntax) ref {
	age := r.age()
	if v := r.vertices[x]; v.op != opSum && v.a == age {
		return x
	}
	present := r.mapping(func(x ref, image func(ref) ref) ref { // a time s later
		v := r.vertices[x]
		switch {
		case v == r.clock:
			return r.graph.add(x, age)
		case v.op == opState || v.op == opSender:
			v.a = r.total(r.expand(r.sub(image(v.a), age)))
			return r.intern(v)
		}
		return r.within(x, image)
	})(x)
	switch {
	case !r.holds(present, onAge):
	case r.vertices[x].op == opSum:
		return r.fail(at.errorf("a sum inside this integral mixes the past with the present or with the kernel, and is no factor of the integrand; " +
			"write sum(integral(...)), or keep only values at t - s in the sum")).ref
	default:
		return r.fail(at.errorf("the delays in an integral must be its variable times one factor, plus terms that are free of it, as in x(t - s) or x(t - tau - s); " +
			"change the variable, or write one integral for each term")).ref
	}
	v := r.vertices[r.named(present, at)]
	v.a = age
	return r.intern(v)
}

// named returns the present value of a variable that stands for x, at the receiver or at the sender.
func (r *resolver) named(x ref, at *syntax) ref {
	sent, ok := r.side(at, x)
	if !ok {
		return zero
	}
	x = r.atHome(x, sent)
	return r.readAt(r.auxiliaryFor(meaning{value: x}, auxiliary{value: x, at: at}), sent)
}

// side reports whether the parts of an auxiliary variable belong to the sender, and whether they belong to one node at all.
func (r *resolver) side(at *syntax, parts ...ref) (sent, ok bool) {
	var on dependence
	for _, x := range parts {
		on |= r.dependenceOf(x)
	}
	switch sent = on&onSender != 0; {
	case on&onLinkValue != 0:
		r.fail(at.errorf("a value of the link stands in the kernel, the bounds or a delay of this integral, which is taken once for each node; " +
			"keep it as a factor, or make it a value of [nodes]"))
	case sent && on&onReceiver != 0:
		r.fail(at.errorf("this integral cannot be separated into one of the sender and one of the receiver, and is not taken for each link; " +
			"keep the receiver's past, and its values in the kernel and the bounds, apart from the sender's, as in h(x, integral(k(s)*x_j(t - s), s, 0, inf))"))
	}
	return sent, r.err == nil
}

// atHome returns x as the node sees it that it belongs to.
func (r *resolver) atHome(x ref, sent bool) ref {
	if !sent {
		return x
	}
	return r.mapping(func(x ref, image func(ref) ref) ref {
		v := r.vertices[x]
		if v.a = image(v.a); v.op == opSender || v.op == opSenderValue {
			v.op = reversed[v.op]
		}
		return r.intern(v)
	})(x)
}

// readAt returns a variable of the receiver, or the same of the sender.
func (g *graph) readAt(x ref, sent bool) ref {
	if !sent {
		return x
	}
	return g.intern(vertex{op: opSender, index: g.vertices[x].index})
}
