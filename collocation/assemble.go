package collocation

import (
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// assemble collocates and factors the mode along v. Unless twist is zero,
// the solution is to have z(s+1) = twist z(s), and the sweep is periodic.
// The lender, unless nil, is a sweep along the same orbit whose blocks may be borrowed.
func (s *sweep[T]) assemble(v *variation, mode models.Mode, scale []float64, twist T, lender *sweep[T]) {
	s.rule, s.mesh, s.dim, s.periodic = ruleOf(v.Degree), v.Mesh, mode.Dim, twist != 0
	if s.twist = twist; twist == 0 {
		s.twist = 1
	}
	s.rhs, s.inverted = linalg.Resize(s.rhs, linalg.Padded(s.size()))[:s.size()], true
	s.cut = linalg.Zeros(s.cut, v.intervals())

	factor := make([]T, len(mode.Terms))
	for e, t := range mode.Terms {
		factor[e] = linalg.From[T](t.Weight) * linalg.Real[T](v.Period*scale[t.Variable]/scale[t.Equation])
	}
	s.collectTrails(v, mode, factor)
	s.collect(v, mode, factor)

	s.factor(v, mode, factor, lender)
	s.plan()
}

// factor provides the blocks of each interval.
func (s *sweep[T]) factor(v *variation, mode models.Mode, factor []T, lender *sweep[T]) {
	m, n := v.Degree, v.intervals()
	apart, joined := partition(mode, false), partition(mode, true)
	s.parts, s.own = linalg.Resize(s.parts, n), linalg.Resize(s.own, n)
	last := s.factored
	s.factored = origin{v, v.stamp, mode.Dim, slices.DeleteFunc(slices.Clone(mode.Terms), func(t models.Term) bool { return !t.Present() })}
	keeps := last.along == v && last.stamp == v.stamp && last.alike(s.factored)
	borrows := lender != nil && lender.factored.alike(s.factored)
	for i := range n {
		groups, delayed := apart, s.readsItself(i)
		if delayed {
			groups = joined
		}
		switch {
		case !delayed && borrows && !lender.parts[i][0].delayed:
			s.parts[i], s.own[i] = lender.parts[i], s.own[i][:0]
		case !delayed && keeps && len(s.own[i]) > 0 && !s.own[i][0].delayed:
			s.parts[i] = s.own[i]
		default:
			s.own[i] = linalg.Resize(s.own[i], len(groups))
			s.parts[i] = s.own[i]
			for k, g := range groups {
				p := &s.own[i][k]
				s.fill(&p.Block, g, v, mode, factor, i, delayed)
				p.from, p.to, p.inverse, p.delayed = g.first*(m+1), g.last*(m+1), p.Inverse(), delayed
			}
		}
		for k := range s.parts[i] {
			s.inverted = s.inverted && s.parts[i][k].inverse != nil
		}
	}
}

// group is the variables first, ..., last-1, with the undelayed terms of their equations.
type group struct {
	first, last int
	terms       []int
}

// partition cuts the variables into groups that no term joins, but for the delayed ones
// unless those count. The nodes of a network with delayed coupling are such groups.
func partition(mode models.Mode, delayed bool) (groups []group) {
	reach, owner := make([]int, mode.Dim), make([]int, mode.Dim)
	for _, t := range mode.Terms {
		if lo := min(t.Equation, t.Variable); delayed || t.Present() {
			reach[lo] = max(reach[lo], t.Equation, t.Variable)
		}
	}
	for v := range reach {
		if len(groups) == 0 || groups[len(groups)-1].last <= v {
			groups = append(groups, group{first: v})
		}
		owner[v] = len(groups) - 1
		groups[owner[v]].last = max(groups[owner[v]].last, v+1, reach[v]+1)
	}
	for e, t := range mode.Terms {
		if g := &groups[owner[t.Equation]]; t.Present() {
			g.terms = append(g.terms, e)
		}
	}
	return groups
}

// readsItself reports whether a delay is so short that the interval i reads from itself.
func (s *sweep[T]) readsItself(i int) bool {
	for q := range s.taps {
		if slices.Contains(s.taps[q].interval[i*s.rule.m:][:s.rule.m], i) {
			return true
		}
	}
	return slices.ContainsFunc(s.trails, func(t trail[T]) bool { return t.readsItself(i) })
}

// fill collocates and factors a group on the interval i. The block's rows are laid out as its
// columns: for each variable, its start and then its equation at each Gauss point.
func (s *sweep[T]) fill(block *linalg.Block[T], g group, v *variation, mode models.Mode, factor []T, i int, readsItself bool) {
	m := s.rule.m
	block.Reset((g.last - g.first) * (m + 1))
	first := func(variable int) int { return (variable - g.first) * (m + 1) }
	for x := g.first; x < g.last; x++ {
		if s.isAlgebraic(x) {
			block.AddRun(first(x), first(x), 0, linalg.Real[T](1/s.rule.lead[0]), s.rule.lead)
			continue
		}
		block.AddRun(first(x), first(x), 0, 1, []float64{1})
		for k := 1; k <= m; k++ {
			block.AddRun(first(x)+k, first(x), 0, 1, s.rule.diff[k*(m+1):][:m+1])
		}
	}
	for _, e := range g.terms {
		t := &mode.Terms[e]
		block.AddRun(first(t.Equation)+1, first(t.Variable)+1, 1, -factor[e]*linalg.Real[T](v.width(i)), v.a[t.Entry][i*m:][:m])
	}
	for q := 0; q < len(s.taps) && readsItself; q++ {
		t := &s.taps[q]
		for k := i * m; k < (i+1)*m && g.first <= t.Variable && t.Variable < g.last; k++ {
			for e := 0; e < len(t.rows) && t.interval[k] == i; e++ {
				block.AddRun(first(t.rows[e])+k-i*m+1, first(t.Variable), 0, -t.gain[k*len(t.rows)+e], t.lag.basis[k*(m+1):][:m+1])
			}
		}
	}
	for q := range s.trails {
		if t := &s.trails[q]; t.readsItself(i) && g.first <= t.variable && t.variable < g.last {
			t.addOwn(block, g.first, i, v.width(i))
		}
	}
	block.Factor()
}

// collect groups the delayed terms of the mode by their input.
func (s *sweep[T]) collect(v *variation, mode models.Mode, factor []T) {
	var terms [][]int
	index := map[models.Input]int{}
	for e, t := range mode.Terms {
		if t.Present() || s.trailed(v, t) {
			continue
		}
		if _, ok := index[t.Input]; !ok {
			index[t.Input], terms = len(terms), append(terms, nil)
		}
		terms[index[t.Input]] = append(terms[index[t.Input]], e)
	}
	m := v.Degree
	s.taps = linalg.Resize(s.taps, len(terms))
	for q, listed := range terms {
		t := &s.taps[q]
		t.Input = mode.Terms[listed[0]].Input
		t.lag, t.rows = v.lag(t.Input), t.rows[:0]
		// A periodic function may be read in any period, so it is read in the present one.
		t.interval = append(t.interval[:0], t.lag.interval...)
		for k, j := range t.interval {
			if s.periodic {
				t.interval[k] = modulo(j, v.intervals())
			} else if j*m > k { // rounding may put a zero delay ahead
				t.interval[k] = k / m
			}
		}
		for _, e := range listed {
			if !slices.Contains(t.rows, mode.Terms[e].Equation) {
				t.rows = append(t.rows, mode.Terms[e].Equation)
			}
		}
		t.gain = linalg.Zeros(t.gain, len(t.lag.interval)*len(t.rows))
		for _, e := range listed {
			at, a := slices.Index(t.rows, mode.Terms[e].Equation), v.a[mode.Terms[e].Entry]
			for i := range v.intervals() {
				c := factor[e] * linalg.Real[T](v.width(i))
				for k := i * m; k < (i+1)*m; k++ {
					t.gain[k*len(t.rows)+at] += c * linalg.Real[T](a[k])
				}
			}
		}
		if s.twist != 1 {
			for k, j := range t.lag.interval {
				linalg.Scale(power(s.twist, (j-modulo(j, v.intervals()))/v.intervals()), t.gain[k*len(t.rows):][:len(t.rows)])
			}
		}
	}
}

func power[T linalg.Scalar](x T, n int) T {
	if n < 0 {
		x, n = 1/x, -n
	}
	var y T = 1
	for range n {
		y *= x
	}
	return y
}
