package expr

import (
	"math"
	"slices"
)

// This file divides by forms that are sums.

// primitive returns forms that have no denominator and no base in common, and the term by which it has divided to get them.
func (n *normaliser) primitive(forms ...normal) (_ []normal, divisor term) {
	forms, divisor = slices.Clone(forms), number(1)[0]
	for range 2 { // sums that are multiplied out may cancel, and leave another common base
		common := content(forms...)
		for i, f := range forms {
			var terms []term
			for _, t := range f {
				terms = append(terms, n.withoutSums(t.times(common, -1))...)
			}
			forms[i] = n.collect(terms)
		}
		divisor = divisor.times(common, 1)
	}
	return forms, divisor
}

// withoutSums multiplies out the sums that t has to a positive power.
func (n *normaliser) withoutSums(t term) normal {
	sums, rest := t.split(func(base ref) bool { return n.sums[base] != nil && t.exponent(base) > 0 })
	product := normal{rest}
	for _, f := range sums.factors {
		for range f.exponent {
			product = n.times(product, n.sums[f.base])
		}
	}
	return product
}

// inverse returns 1/f for an f that is not zero. Sums that are proportional become the same atom.
func (n *normaliser) inverse(f normal) normal {
	divisor := f[0]
	if len(f) > 1 {
		var cleared []normal
		if cleared, divisor = n.primitive(f); len(cleared[0]) == 0 {
			return atom(n.div(one, n.vertexOf(f))) // it is zero after all
		}
		sum, first := cleared[0], cleared[0][0]
		if len(sum) > 1 {
			first.factors = nil
			sum = n.times(sum, normal{number(1)[0].times(first, -1)})
			base := n.canonical(sum)
			n.sums[base], first.factors = sum, single(base).factors
		}
		divisor = divisor.times(first, 1)
	}
	return n.withoutSums(number(1)[0].times(divisor, -1))
}

// divided returns f with each numerator replaced by its remainder under its denominators, and the quotients added.
// So x/(x + y) + y/(x + y) becomes 1.
func (n *normaliser) divided(f normal) normal {
	for again := true; again && !n.exhausted(); {
		var terms []term
		again = false
		for _, t := range f {
			replaced, ok := n.divideOnce(t)
			terms, again = append(terms, replaced...), again || ok
		}
		f = n.collect(terms)
	}
	return f
}

// divideOnce returns t = q l/s, where l leads the sum s, as t + q (1 - s/s); or t itself if it is no such term.
func (n *normaliser) divideOnce(t term) (_ normal, ok bool) {
	for _, f := range t.factors {
		sum := n.sums[f.base]
		if n.spent += len(sum); sum == nil || n.exhausted() {
			continue
		}
		// Beside variables, the parameters are as numbers.
		unknowns := func(u term) monomial {
			u, _ = u.split(func(base ref) bool { return n.varies(base) == n.varies(f.base) })
			return u.monomial
		}
		sum = slices.SortedFunc(slices.Values(sum), func(u, v term) int { return compareLexically(unknowns(v), unknowns(u)) })
		lead := unknowns(sum[0])
		if compareLexically(lead, unknowns(sum[1])) != 0 && !slices.ContainsFunc(lead.factors, func(h factor) bool { return t.exponent(h.base) < h.exponent }) {
			return n.times(normal{t.times(sum[0], -1)}, n.addTimes(atom(f.base), sum[1:], number(-1))), true
		}
	}
	return normal{t}, false
}

// simplified returns a quotient of polynomials in lower terms, and nil if it is zero.
func (n *normaliser) simplified(f normal) normal {
	if !slices.ContainsFunc(f, func(t term) bool {
		return slices.ContainsFunc(t.factors, func(h factor) bool { return n.sums[h.base] != nil })
	}) {
		return f
	}
	if numerator, _ := n.primitive(f); len(numerator[0]) == 0 {
		return nil
	}
	return n.divided(f)
}

// sign returns that of a form in the parameters while they are small and positive, as in 1 - p.
func (n *normaliser) sign(f normal) float64 {
	if len(f) == 0 {
		return 0
	}
	least := slices.MinFunc(f, func(t, u term) int { return compareLexically(t.monomial, u.monomial) })
	sign := math.Copysign(1, least.coefficient)
	for _, h := range least.factors {
		if sum := n.sums[h.base]; sum != nil && h.exponent%2 != 0 {
			sign *= n.sign(sum)
		}
	}
	return sign
}
