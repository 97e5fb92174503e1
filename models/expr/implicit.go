package expr

import (
	"maps"
	"slices"
	"strings"
)

// This file turns the equations, which are linear in the highest derivatives, into the rate of each variable.

// linear is rest + Σ coefficients[v] x_v', where x_v' is a highest derivative. No coefficient is zero.
type linear struct {
	coefficients map[int32]ref
	rest         ref
}

// row is the real equation Σ coefficients[v] x_v' = rest.
type row struct {
	linear
	at *syntax // the highest derivative on its left side
}

// unknowns returns the v that have a coefficient, in order.
func (l linear) unknowns() []int32 { return slices.Sorted(maps.Keys(l.coefficients)) }

// equation returns the rows of a differential equation: one, or two if it is complex.
func (r *resolver) equation(st statement) (rows []row) {
	primes := derivatives(st.left, false)
	at := primes[max(0, slices.IndexFunc(primes, func(s *syntax) bool { return s.order == r.symbols[s.text].order }))]
	s := r.symbols[at.text]
	explicit := len(primes) == 1 && at.order == s.order && !s.complex && multiple(st.left, at)
	if explicit { // with the derivative replaced by 1, the left side is its coefficient
		at.form, at.number = literal, 1
	}
	left, right := r.resolve(st.left, nil), r.resolve(st.right, nil)
	both := join(zero, left, right)
	r.checkSummed(both)
	if explicit {
		if both.rate == nil && left.im == zero && right.im == zero && left.ref != zero {
			// The quotient is the next vertex, so the order of the graph, and with it the rounding, follows the text.
			return []row{{linear{map[int32]ref{s.highest(): one}, r.div(right.ref, left.ref)}, at}}
		}
		left = r.combine(opMul, left, value{ref: r.intern(vertex{op: opRate, index: s.highest()})})
	}
	if r.err != nil {
		return nil
	}
	residual := r.combine(opSub, left, right)
	isComplex := slices.ContainsFunc(primes, func(p *syntax) bool { return r.symbols[p.text].complex })
	for k, part := range []ref{residual.ref, residual.im} {
		l, ok := r.split(part)
		switch {
		case !ok:
			r.fail(at.errorf("the equation is not linear in the highest derivatives (%s); solve it for %s", r.rateNames(r.ratesIn(part)), at.name()))
		case len(l.coefficients) > 0 && (k == 0 || isComplex):
			l.rest = r.neg(l.rest)
			rows = append(rows, row{l, at})
		case k == 0 && residual.im == zero && at.order == s.order:
			r.fail(at.errorf("the coefficient of %s is zero; for an algebraic equation, remove the derivative and write algebraic = [%q] in [model]", at.name(), at.text))
		case k == 0 && (residual.im == zero || at.order < s.order):
			r.fail(at.errorf("the equation holds no highest derivative, since another has %s; each variable takes one equation, so remove one or rename its variable", Component{Name: at.text, Order: s.order}))
		case !r.vanishes(part):
			r.fail(at.errorf("the equation for %s is complex, but %s is a real variable; take re(...), im(...) or abs(...), or add %[2]q to complex in [model]", at.name(), at.text))
		}
	}
	return rows
}

// checkSummed fails if v, which is a side of an equation, has something of a link outside a sum.
func (r *resolver) checkSummed(v value) {
	if v.sender != nil {
		r.fail(v.sender.errorf("%v belongs to a sender, so it must be inside sum(...)", v.sender))
	}
	if v.link != nil {
		r.fail(v.link.errorf("%v differs from link to link, so it must be inside sum(...)", v.link))
	}
}

// highest returns the index of the component whose rate is the variable's highest derivative, or the real part of that.
func (s *symbol) highest() int32 { return s.index + int32((s.order-1)*len(s.parts())) }

// multiple reports whether s is prime times other factors.
func multiple(s, prime *syntax) bool {
	if s.form == negation || s.form == factors {
		for i, arg := range s.args {
			if multiple(arg, prime) {
				return s.form == negation || !s.inverse[i]
			}
		}
	}
	return s == prime
}

// ratesIn returns the highest derivatives that root is computed from.
func (g *graph) ratesIn(root ref) (rates []int32) {
	for _, r := range g.needed([]ref{root}, false) {
		if v := g.vertices[r]; v.op == opRate {
			rates = append(rates, v.index)
		}
	}
	return rates
}

// rateNames lists the rates of the given components, as they are written.
func (r *resolver) rateNames(components []int32) string {
	var names []string
	for _, v := range components {
		c := ParseComponent(r.variables[v])
		names = append(names, Component{Name: c.Name, Order: c.Order + 1}.String())
	}
	return strings.Join(slices.Compact(names), ", ")
}

// split returns root as a linear form in the highest derivatives, if it is one.
func (g *graph) split(root ref) (linear, bool) {
	return g.splitBy(root, func(r ref) (int32, bool) { return g.vertices[r].index, g.vertices[r].op == opRate })
}

// splitBy is split for the leaves that have a key.
func (g *graph) splitBy(root ref, key func(ref) (int32, bool)) (linear, bool) {
	forms := map[ref]linear{}
	of := func(r ref) linear {
		if l, ok := forms[r]; ok {
			return l
		}
		return linear{rest: r}
	}
	for _, r := range g.needed([]ref{root}, false) {
		v := g.vertices[r]
		a, b := of(v.a), of(v.b)
		inA, inB := a.coefficients != nil, b.coefficients != nil
		g.work += len(a.coefficients) + len(b.coefficients)
		switch k, unknown := key(r); {
		case unknown:
			forms[r] = linear{coefficients: map[int32]ref{k: one}}
		case v.op.leaf() || !inA && !inB:
		case v.op == opNeg:
			forms[r] = g.termwise(linear{}, a, g.sub)
		case v.op == opAdd || v.op == opSub:
			forms[r] = g.termwise(a, b, func(x, y ref) ref { return g.binary(v.op, x, y) })
		case v.op == opMul && !inA:
			forms[r] = g.termwise(b, linear{}, func(x, _ ref) ref { return g.mul(a.rest, x) })
		case (v.op == opMul || v.op == opDiv) && !inB:
			forms[r] = g.termwise(a, linear{}, func(x, _ ref) ref { return g.binary(v.op, x, b.rest) })
		default:
			return linear{}, false
		}
	}
	return of(root), true
}

// termwise applies f to each pair of like terms.
func (*graph) termwise(a, b linear, f func(x, y ref) ref) linear {
	out := linear{rest: f(a.rest, b.rest)}
	for _, v := range slices.Concat(a.unknowns(), b.unknowns()) {
		if c := f(a.coefficients[v], b.coefficients[v]); c != zero {
			if out.coefficients == nil {
				out.coefficients = map[int32]ref{}
			}
			out.coefficients[v] = c
		}
	}
	return out
}

// rates returns the rate of each variable: the next derivative, or what the rows give for a highest one.
func (r *resolver) rates(rows []row) ([]ref, *Error) {
	field := make([]ref, len(r.variables))
	var open []int32
	for _, s := range r.unknowns {
		if s.order == 0 {
			continue
		}
		width := int32(len(s.parts()))
		for v := s.index; v < s.highest(); v++ {
			field[v] = r.intern(vertex{op: opState, index: v + width})
		}
		for k := range width {
			open = append(open, s.highest()+k)
		}
	}
	if len(rows) != len(open) {
		return nil, r.miscounted(rows, open)
	}
	rows, err := r.substitute(field, rows)
	for err == nil && len(rows) > 0 {
		var block []row
		block, open, rows = firstBlock(rows)
		err = r.solveBlock(field, block, open)
	}
	return field, err
}

// miscounted explains why there are not as many rows as highest derivatives.
func (r *resolver) miscounted(rows []row, rates []int32) *Error {
	count := map[string]int{}
	for _, row := range rows {
		if count[row.at.text]++; len(rows) > len(rates) && count[row.at.text] > len(r.symbols[row.at.text].parts()) {
			return r.available(row.at.token, variable)
		}
	}
	return rows[len(rows)-1].at.errorf("the number of real equations is %d, and that of the highest derivatives (%s) is %d; write one equation for each variable",
		len(rows), r.rateNames(rates), len(rates))
}

// substitute stores in field each rate that a row gives alone, once those before it are known.
// It returns the other rows, without those rates.
func (r *resolver) substitute(field []ref, rows []row) ([]row, *Error) {
	known := map[int32]bool{}
	for again := true; again; {
		var left []row
		for _, row := range rows {
			all := row.unknowns()
			for _, v := range all {
				if r.work++; known[v] {
					row.rest = r.sub(row.rest, r.mul(row.coefficients[v], field[v]))
					delete(row.coefficients, v)
				}
			}
			switch open := row.unknowns(); {
			case r.work > maxWork:
				return nil, tooManyOperations()
			case len(open) == 0:
				return nil, r.singular(row.at, all)
			case len(open) == 1:
				field[open[0]], known[open[0]] = r.div(row.rest, row.coefficients[open[0]]), true
			default:
				left = append(left, row)
			}
		}
		again, rows = len(left) < len(rows), left
	}
	return rows, nil
}

// firstBlock returns the rows that are linked to the first by shared unknowns, those unknowns, and the other rows.
func firstBlock(rows []row) (block []row, unknowns []int32, others []row) {
	block, others = rows[:1:1], slices.Clone(rows[1:])
	for k := 0; k < len(block); k++ {
		for _, v := range block[k].unknowns() {
			if slices.Contains(unknowns, v) {
				continue
			}
			unknowns = append(unknowns, v)
			others = slices.DeleteFunc(others, func(other row) bool {
				_, shares := other.coefficients[v]
				if shares {
					block = append(block, other)
				}
				return shares
			})
		}
	}
	slices.Sort(unknowns)
	return block, unknowns, others
}

// solveBlock stores in field the unknowns of rows that must be solved together.
func (r *resolver) solveBlock(field []ref, rows []row, unknowns []int32) *Error {
	at := rows[len(rows)-1].at
	if len(unknowns) > maxBlock {
		return at.errorf("the left sides couple more than the limit of %d derivatives; solve the equations for some of them", maxBlock)
	}
	columns, b := make([][]ref, len(unknowns)), make([]ref, len(rows))
	for i, row := range rows {
		for j, v := range unknowns {
			columns[j] = append(columns[j], row.coefficients[v])
		}
		b[i] = row.rest
	}
	if len(rows) != len(unknowns) {
		return r.singular(at, unknowns)
	}
	x, regular := r.solve(columns, b)
	switch {
	case len(r.vertices) > maxGraphSize:
		return tooManyOperations()
	case !regular:
		return r.singular(at, unknowns)
	}
	for j, v := range unknowns {
		field[v] = x[j]
	}
	return nil
}

func (r *resolver) singular(at *syntax, rates []int32) *Error {
	return at.errorf("the equations cannot be solved for %s, since the matrix of their coefficients is singular; "+
		"write the constraint that follows as 0 = ..., and %s", r.rateNames(rates), howToDeclare)
}

// solve returns the x with Σ x[j] columns[j] = b, unless the matrix is singular everywhere. It overwrites its arguments.
//
// An elimination would divide by pivots, which may vanish in states where the matrix is regular. Cramer's rule
// and the modified Gram-Schmidt process divide only by what vanishes with the determinant.
func (g *graph) solve(columns [][]ref, b []ref) (x []ref, regular bool) {
	n := len(b)
	if n == 2 {
		cross := func(u, v []ref) ref { return g.sub(g.mul(u[0], v[1]), g.mul(u[1], v[0])) }
		det := cross(columns[0], columns[1])
		return []ref{g.div(cross(b, columns[1]), det), g.div(cross(columns[0], b), det)}, !g.vanishes(det)
	}
	dot := func(u, v []ref) (sum ref) {
		for i := range u {
			sum = g.add(sum, g.mul(u[i], v[i]))
		}
		return sum
	}
	columns = append(columns, b)
	upper := make([][]ref, n) // with a unit diagonal
	for j, q := range columns[:n] {
		if g.vanishes(q...) {
			return nil, false
		}
		square := dot(q, q)
		upper[j] = make([]ref, n+1)
		for k := j + 1; k <= n; k++ {
			upper[j][k] = g.div(dot(q, columns[k]), square)
			for i := range q {
				columns[k][i] = g.sub(columns[k][i], g.mul(upper[j][k], q[i]))
			}
		}
	}
	x = make([]ref, n)
	for j := n - 1; j >= 0; j-- {
		x[j] = g.sub(upper[j][n], dot(x[j+1:], upper[j][j+1:n]))
	}
	return x, true
}
