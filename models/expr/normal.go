package expr

import (
	"cmp"
	"math"
	"slices"
)

// term is a monomial, with the size of the largest number that has cancelled in its coefficient.
type term struct {
	monomial
	size float64
}

// normal is a normal form: a sum of unlike terms, sorted by their factors. Unlike a polynomial it is multiplied out,
// and drops what is left of a cancellation. Its bases are atoms: leaves, functions of forms, and sums that it divides by.
type normal []term

// cancellation is the share of its size below which a coefficient is zero: some hundreds of roundings.
const cancellation = 1e-13

func number(x float64) normal {
	if x == 0 {
		return nil
	}
	return normal{{monomial{coefficient: x}, math.Abs(x)}}
}

func atom(r ref) normal { return normal{{single(r), 1}} }

// maxLoss bounds the ratio of size to coefficient that a product inherits, and so leaves it ten digits.
// Through a long elimination that ratio would grow far faster than the error does.
const maxLoss = 1e3

// times returns t u^k.
func (t term) times(u term, k int) term {
	m := t.monomial.times(u.monomial, k)
	return term{m, math.Abs(m.coefficient) * min(maxLoss, max(t.size/math.Abs(t.coefficient), u.size/math.Abs(u.coefficient)))}
}

// split returns the factors of t whose bases pass a test, and the rest of it.
func (t term) split(test func(base ref) bool) (passed, rest term) {
	passed, rest = number(1)[0], term{monomial{coefficient: t.coefficient}, t.size}
	for _, f := range t.factors {
		if test(f.base) {
			passed.factors = append(passed.factors, f)
		} else {
			rest.factors = append(rest.factors, f)
		}
	}
	return passed, rest
}

func (m monomial) exponent(base ref) int {
	if i := slices.IndexFunc(m.factors, func(f factor) bool { return f.base == base }); i >= 0 {
		return m.factors[i].exponent
	}
	return 0
}

// maxAlgebra bounds the terms that an algebra handles, and so its time to about a second.
// A network of a hundred reactions takes some ten thousand.
const maxAlgebra = 1_000_000

// algebra computes with forms. Once it is exhausted, what it returns means nothing.
type algebra struct {
	*graph
	spent int
}

func (a *algebra) exhausted() bool { return a.spent > maxAlgebra }

// collect returns the sum of the terms, which it overwrites.
func (a *algebra) collect(terms []term) normal {
	a.spent += len(terms)
	slices.SortStableFunc(terms, func(t, u term) int { return compareFactors(t.monomial, u.monomial) })
	sum := terms[:0]
	for _, t := range terms {
		if last := len(sum) - 1; last >= 0 && compareFactors(sum[last].monomial, t.monomial) == 0 {
			sum[last].coefficient += t.coefficient
			sum[last].size = max(sum[last].size, t.size, math.Abs(sum[last].coefficient))
		} else {
			sum = append(sum, t)
		}
	}
	return slices.DeleteFunc(sum, func(t term) bool {
		if !(t.size < math.Inf(1)) || t.size == 0 { // it has left the range of numbers
			a.spent += maxAlgebra
		}
		return math.Abs(t.coefficient) <= cancellation*t.size
	})
}

// addTimes returns f + p q.
func (a *algebra) addTimes(f, p, q normal) normal {
	if a.spent += len(p) * len(q); a.exhausted() {
		return f
	}
	terms := append(make([]term, 0, len(f)+len(p)*len(q)), f...)
	for _, t := range p {
		for _, u := range q {
			terms = append(terms, t.times(u, 1))
		}
	}
	return a.collect(terms)
}

func (a *algebra) times(p, q normal) normal { return a.addTimes(nil, p, q) }

// vertexOf returns the vertex of f.
func (a *algebra) vertexOf(f normal) ref {
	sum := zero
	for _, t := range f {
		sum = a.add(sum, a.product(t.monomial))
	}
	return sum
}

// compareLexically orders monomials by the exponent of the first base in which they differ. Products keep that order.
func compareLexically(m, n monomial) int {
	if quotient := m.times(n, -1); len(quotient.factors) > 0 {
		return cmp.Compare(quotient.factors[0].exponent, 0)
	}
	return 0
}

// content returns the product of the bases to the least exponents that they have in the terms of some forms.
func content(forms ...normal) term {
	all := slices.Concat(forms...)
	common := number(1)[0]
	for i, t := range all {
		excess, _ := t.times(common, -1).split(func(base ref) bool { return i == 0 || t.exponent(base) < common.exponent(base) })
		common = common.times(excess, 1)
	}
	return common
}
