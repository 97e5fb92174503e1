package expr

// removeSingularities returns the product r with its quotients such as
// u/(1 - exp(-u/k)) written through B(w) = w/(exp(w) - 1) = 1/exprel(w).
//
// Each factor c (exp(w) - 1) is replaced by c w/B(w) wherever a factor of w then
// cancels against a proportional one on the other side of the fraction bar.
func (g *graph) removeSingularities(r ref) ref {
	m, changed := g.factorise(r), false
	for _, f := range m.factors {
		c, w, ok := g.expm1(f.base)
		if !ok || g.work > maxWork {
			continue
		}
		rest := m.times(single(f.base), -f.exponent)
		if rest, ok = g.cancel(rest, g.factorise(w), f.exponent); ok {
			m, changed = rest.times(c, f.exponent).times(single(g.unary(opBernoulli, w)), -f.exponent), true
		}
	}
	if !changed {
		return r
	}
	return g.product(m)
}

// expm1 recognises r as c (exp(w) - 1).
func (g *graph) expm1(r ref) (c monomial, w ref, ok bool) {
	if op := g.vertices[r].op; op != opAdd && op != opSub {
		return c, zero, false
	}
	p := g.expand(r)
	if len(p) != 2 {
		return c, zero, false
	}
	for i := range p {
		q := p[i].times(p[1-i], -1)
		if p[i].coefficient != -p[1-i].coefficient || len(q.factors) != 1 || q.factors[0].exponent != 1 {
			continue
		}
		if v := g.vertices[q.factors[0].base]; v.op == opExp {
			return p[1-i].times(monomial{coefficient: -1}, 1), v.a, true
		}
	}
	return c, zero, false
}

// cancel returns m w^k, and whether a zero of w has cancelled against m.
func (g *graph) cancel(m, w monomial, k int) (monomial, bool) {
	cancelled := false
	for _, f := range w.factors {
		if f.exponent < 0 {
			continue
		}
		p := g.expand(f.base)
		for _, h := range m.factors {
			if h.exponent*k > 0 || g.work > maxWork {
				continue
			}
			if h.base == f.base {
				cancelled = true
				break
			}
			if ratio, ok := g.expand(h.base).ratio(p); ok {
				// h = ratio f
				m = m.times(single(h.base), -h.exponent).times(ratio.times(single(f.base), 1), h.exponent)
				cancelled = true
				break
			}
		}
	}
	return m.times(w, k), cancelled
}
