package expr

import (
	"maps"
	"slices"
	"strings"

	"github.com/contin-dde/contin/internal/linalg"
)

// This file tells the algebraic equations from the other statements, and gives each its variable.

const howToDeclare = `list its variable in [model], as in algebraic = ["y"]`

// declareAlgebraic enters the named variables, and marks the statements that are their equations.
func (r *resolver) declareAlgebraic(names []string, statements []statement) (declared []*symbol, _ *Error) {
	for _, name := range names {
		s := &symbol{kind: variable, name: token{position: origin, text: upright(name)}}
		if tree, err := parseExpression(s.name.text); err != nil || tree.form != identifier || tree.text != s.name.text {
			return nil, origin.errorf("algebraic lists %q, which is not a name; use letters, digits and _", name)
		}
		if err := r.available(s.name, variable); err != nil {
			return nil, err
		}
		r.add(s.name.text, s)
		declared = append(declared, s)
	}
	orders := map[string]int{}
	for _, st := range statements {
		for _, prime := range derivatives(st.left, false) {
			orders[prime.text] = max(orders[prime.text], prime.order)
		}
	}
	// Such statements as exp(y) = x and 0 = y - x' could mean something else, and do unless an equation is missing.
	missing := len(names)
	for _, doubtful := range []bool{false, true} {
		for k := range statements {
			if st := &statements[k]; !st.constraint && len(names) > 0 && (!doubtful || missing > 0) && r.constrains(*st, orders, doubtful) {
				st.constraint, missing = true, missing-1
			}
		}
	}
	return declared, nil
}

// constrains reports whether st is an algebraic equation, or if doubtful whether it can be. The orders are those of the left sides.
func (r *resolver) constrains(st statement, orders map[string]int, doubtful bool) bool {
	left, sym := st.left, r.symbols[st.left.text]
	switch named := left.form == identifier || left.form == call; {
	case derivatives(left, false) != nil:
		return false
	case named && sym != nil && sym.kind == variable:
		return true
	case left.form == identifier:
		return doubtful && (sym != nil || orders[left.text] > 0)
	case left.form == call:
		_, builtin := builtins[left.text]
		return doubtful && (builtin || orders[left.text] > 0 || slices.ContainsFunc(left.args, func(s *syntax) bool { return s.form != identifier }))
	}
	return !slices.ContainsFunc(derivatives(st.right, false), func(p *syntax) bool { return !doubtful || p.order > orders[p.text] })
}

// constraint is a real algebraic equation.
type constraint struct {
	residual ref
	part     Part
	at       *syntax // its left side
}

// constraints returns those of a statement: one, or two if it is complex.
func (r *resolver) constraints(st statement) []constraint {
	left, right := r.resolve(st.left, nil), r.resolve(st.right, nil)
	r.checkSummed(join(zero, left, right))
	v := r.combine(opSub, right, left)
	if v.im == zero || r.vanishes(v.im) {
		return []constraint{{v.ref, Whole, st.left}}
	}
	return []constraint{{v.ref, Re, st.left}, {v.im, Im, st.left}}
}

// countConstraints fails unless there is one for each of the named components.
func countConstraints(all []constraint, names []string) *Error {
	if len(all) == len(names) {
		return nil
	}
	at := origin
	if all != nil {
		at = all[len(all)-1].at.position
	}
	return at.errorf("the number of real algebraic equations is %d, and that of the algebraic variables (%s) is %d; write one equation 0 = ... for each",
		len(all), strings.Join(names, ", "), len(names))
}

// reach returns the declared algebraic variables on whose present values the row v depends, also through auxiliary ones;
// and those that it delays.
func (q *equations) reach(v int) (present, delayed []int) {
	seen := map[int]bool{v: true}
	for rows := []int{v}; len(rows) > 0; rows = rows[1:] {
		roots := []ref{q.field[rows[0]]}
		for _, d := range q.integrals {
			if d.equation == rows[0] {
				roots = append(roots, d.from, d.to, d.integrand)
			}
		}
		for _, r := range q.needed(roots, true) {
			switch x, w := q.vertices[r], int(q.vertices[r].index); {
			case x.op != opState && x.op != opSender || !q.algebraic(w) || q.past(x):
			case x.a != zero:
				delayed = append(delayed, w)
			case w < q.declared:
				present = append(present, w)
			case !seen[w]:
				seen[w], rows = true, append(rows, w)
			}
		}
	}
	slices.Sort(present)
	return slices.Compact(present), delayed
}

// match reorders the rows of the constraints, which are as written, so that each holds its own variable.
func (q *equations) match(all []constraint) *Error {
	first := q.differential
	present, delayed := make([][]int, len(all)), make([][]int, len(all))
	for k, c := range all {
		present[k], delayed[k] = q.reach(first + k)
		// That of y = ... comes first.
		if i := slices.IndexFunc(present[k], func(v int) bool { return q.Variables[v] == Component{Name: c.at.text, Part: c.part}.String() }); i > 0 {
			present[k][0], present[k][i] = present[k][i], present[k][0]
		}
	}
	rowOf := map[int]int{}
	var augment func(k int, tried map[int]bool) bool // Kuhn's method
	augment = func(k int, tried map[int]bool) bool {
		for _, displace := range []bool{false, true} {
			for _, v := range present[k] {
				if old, taken := rowOf[v]; !taken || displace && !tried[v] {
					if tried[v] = true; !taken || augment(old, tried) {
						rowOf[v] = k
						return true
					}
				}
			}
		}
		return false
	}
	var unmatched []int
	for k := range all {
		if !augment(k, map[int]bool{}) {
			unmatched = append(unmatched, k)
		}
	}
	for v := first; v < q.declared; v++ {
		if _, ok := rowOf[v]; ok {
			continue
		}
		if k := slices.IndexFunc(delayed, func(d []int) bool { return slices.Contains(d, v) }); k >= 0 {
			return all[k].at.errorf("the equations fix a past value of %s and not its present one, so they are of advanced type; "+
				"shift the time of this equation until its latest %[1]s is not delayed, if no other variable then lies in the future", q.Variables[v])
		}
		return higherIndex(all[unmatched[0]].at, "no algebraic equation is left that holds the present value of "+q.Variables[v])
	}
	rows := slices.Clone(q.field[first:q.declared])
	for v := first; v < q.declared; v++ {
		// The parts of a complex equation turn as those of its variable do.
		if k := rowOf[v]; all[k].part == Im && ParseComponent(q.Variables[v]).Part == Re && rowOf[v+1] == k-1 {
			rowOf[v], rowOf[v+1] = k-1, k
		}
		q.field[v] = rows[rowOf[v]]
	}
	if all != nil && q.singular() {
		return higherIndex(all[len(all)-1].at, "the Jacobian of the algebraic equations by "+strings.Join(q.Variables[first:q.declared], ", ")+" is singular in every state")
	}
	return nil
}

func higherIndex(at *syntax, cause string) *Error {
	return at.errorf("%s, so the system has an index higher than 1; differentiate the constraint until it can be solved for its variable, "+
		"or use it to remove one", cause)
}

// singular reports whether the Jacobian of the algebraic equations by the present algebraic variables is so in every state.
func (q equations) singular() bool {
	const (
		// trials leave some within the domain of most formulas.
		trials = 8

		// most variables are tried, as the work grows with their cube. Beyond, the solver finds it out.
		most = 200
	)
	first, n := q.differential, q.own()-q.differential
	if n > most {
		return false
	}
	q.graph = &graph{vertices: slices.Clone(q.vertices), refs: maps.Clone(q.refs)}
	slope := func(k ref) ref { return q.constant(irregular(0, opRate, int(k))) }
	rows := q.sampled()
	for k, d := range q.integrals {
		if rows[d.equation] = q.sub(rows[d.equation], q.mul(slope(ref(2*k)), d.from)); !q.infinite(d.to) {
			rows[d.equation] = q.add(rows[d.equation], q.mul(slope(ref(2*k+1)), d.to))
		}
	}
	// A delayed value moves with its delay, and a sender with the receiver, as in a mode.
	image := q.mapping(func(r ref, image func(ref) ref) ref {
		switch v := q.vertices[r]; {
		case v.op == opSum:
			return q.mul(slope(-1), image(v.a))
		case v.op == opSender && v.a == zero:
			return q.mul(slope(-2), q.state(int(v.index)))
		default:
			return q.add(r, q.mul(slope(r), image(v.a)))
		}
	})
	rows = rows[first:][:n]
	for i, r := range rows {
		rows[i] = image(r)
	}
	order, d, entries := q.needed(rows, false), make([]ref, len(q.vertices)), make([]ref, n*n)
	for j := range n {
		q.differentiate(d, order, q.state(first+j))
		for i, r := range rows {
			entries[i*n+j] = d[r]
		}
	}
	order, x, defined := q.needed(entries, false), make([]float64, len(q.vertices)), false
	for trial := range trials {
		for _, r := range order {
			x[r] = q.trialValue(trial, r, x)
		}
		matrix := make([]float64, n*n)
		for k, r := range entries {
			matrix[k] = x[r]
		}
		if equilibrate(matrix, n) {
			if defined = true; nullSpace(matrix, n) == nil {
				return false
			}
		}
	}
	return defined
}

// equilibrate scales the rows and then the columns of a square matrix to the largest element 1. It reports whether all are finite.
func equilibrate(a []float64, n int) bool {
	for _, stride := range [][2]int{{n, 1}, {1, n}} {
		for i := range n {
			var largest float64
			for j := range n {
				x := a[i*stride[0]+j*stride[1]]
				largest = max(largest, x, -x)
			}
			if !linalg.Finite(largest) {
				return false
			}
			for j := 0; j < n && largest > 0; j++ {
				a[i*stride[0]+j*stride[1]] /= largest
			}
		}
	}
	return true
}
