package expr

import (
	"cmp"
	"math"
	"slices"
)

// factor is base^exponent.
type factor struct {
	base     ref
	exponent int
}

// monomial is a number times factors, which are sorted by their distinct bases.
type monomial struct {
	coefficient float64
	factors     []factor
}

// polynomial is a sum of unlike monomials, sorted by their factors. It is the
// normal form in which delays and the factors of a quotient are compared.
type polynomial []monomial

// maxExpansion is the number of vertices that one normal form looks into.
// Whatever lies deeper stays a single factor. It is far more than a delay or a rate has.
const maxExpansion = 200

func single(base ref) monomial { return monomial{1, []factor{{base, 1}}} }

func compareFactors(m, n monomial) int {
	return slices.CompareFunc(m.factors, n.factors, func(f, h factor) int {
		return cmp.Or(cmp.Compare(f.base, h.base), cmp.Compare(f.exponent, h.exponent))
	})
}

// times returns m n^k.
func (m monomial) times(n monomial, k int) monomial {
	out := monomial{m.coefficient * integerPower(n.coefficient, k), slices.Clone(m.factors)}
	for _, f := range n.factors {
		i, found := slices.BinarySearchFunc(out.factors, f.base, func(h factor, base ref) int { return cmp.Compare(h.base, base) })
		if !found {
			out.factors = slices.Insert(out.factors, i, factor{base: f.base})
		}
		if out.factors[i].exponent += k * f.exponent; out.factors[i].exponent == 0 {
			out.factors = slices.Delete(out.factors, i, i+1)
		}
	}
	return out
}

// times returns p m^k.
func (p polynomial) times(m monomial, k int) polynomial {
	out := make(polynomial, len(p))
	for i := range p {
		out[i] = p[i].times(m, k)
	}
	slices.SortFunc(out, compareFactors)
	return out
}

// plus returns p + sign q.
func (p polynomial) plus(q polynomial, sign float64) polynomial {
	out := slices.Clone(p)
	for _, m := range q {
		i, found := slices.BinarySearchFunc(out, m, compareFactors)
		if !found {
			out = slices.Insert(out, i, monomial{factors: m.factors})
		}
		if out[i].coefficient += sign * m.coefficient; out[i].coefficient == 0 {
			out = slices.Delete(out, i, i+1)
		}
	}
	return out
}

// ratio returns the monomial p/q, if p and q are sums that are proportional
// but for the rounding of their coefficients.
func (p polynomial) ratio(q polynomial) (monomial, bool) {
	// rounding is about ten roundings: those of reading decimal coefficients, and of a few products.
	const rounding = 2e-15

	if len(p) != len(q) || len(p) < 2 {
		return monomial{}, false
	}
	alike := func(m, n monomial) bool {
		return compareFactors(m, n) == 0 && math.Abs(m.coefficient-n.coefficient) <= rounding*math.Abs(m.coefficient)
	}
	for _, m := range q {
		if r := p[0].times(m, -1); slices.EqualFunc(p, q.times(r, 1), alike) {
			return r, true
		}
	}
	return monomial{}, false
}

// expand returns the normal form of r. A product of two sums is not multiplied out.
func (g *graph) expand(r ref) polynomial {
	limit := g.work + maxExpansion
	var expand func(ref) polynomial
	expand = func(r ref) polynomial {
		g.work++
		v := g.vertices[r]
		switch x, constant := g.number(r); {
		case r == zero:
			return nil
		case constant:
			return polynomial{{coefficient: x}}
		case g.work > limit:
		case v.op == opNeg:
			return polynomial{}.plus(expand(v.a), -1)
		case v.op == opAdd:
			return expand(v.a).plus(expand(v.b), 1)
		case v.op == opSub:
			return expand(v.a).plus(expand(v.b), -1)
		case v.op == opMul:
			p, q := expand(v.a), expand(v.b)
			if len(p) == 1 {
				return q.times(p[0], 1)
			}
			if len(q) == 1 {
				return p.times(q[0], 1)
			}
		case v.op == opDiv:
			p, q := expand(v.a), expand(v.b)
			if len(q) == 1 {
				return p.times(q[0], -1)
			}
			return p.times(single(v.b), -1)
		}
		return polynomial{single(r)}
	}
	return expand(r)
}

// factorise returns r as a product, with its sums left whole.
func (g *graph) factorise(r ref) monomial {
	limit := g.work + maxExpansion
	var factorise func(ref) monomial
	factorise = func(r ref) monomial {
		g.work++
		v := g.vertices[r]
		switch x, constant := g.number(r); {
		case constant:
			return monomial{coefficient: x}
		case g.work > limit:
		case v.op == opNeg:
			return factorise(v.a).times(monomial{coefficient: -1}, 1)
		case v.op == opMul:
			return factorise(v.a).times(factorise(v.b), 1)
		case v.op == opDiv:
			return factorise(v.a).times(factorise(v.b), -1)
		case v.op == opPow && g.vertices[v.a].op != opPow:
			y, constant := g.number(v.b)
			if n, ok := smallInteger(y); ok && constant {
				return monomial{coefficient: 1}.times(factorise(v.a), n)
			}
		}
		return single(r)
	}
	return factorise(r)
}

// product returns the vertex of m.
func (g *graph) product(m monomial) ref {
	above, below := g.constant(m.coefficient), one
	for _, f := range m.factors {
		if f.exponent > 0 {
			above = g.mul(above, g.binary(opPow, f.base, g.constant(float64(f.exponent))))
		} else {
			below = g.mul(below, g.binary(opPow, f.base, g.constant(float64(-f.exponent))))
		}
	}
	return g.div(above, below)
}

// total returns the vertex of p.
func (g *graph) total(p polynomial) ref {
	sum := zero
	for _, m := range p {
		sum = g.add(sum, g.product(m))
	}
	return sum
}
