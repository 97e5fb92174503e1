package expr

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
)

// auxiliary is an algebraic variable that the user has not declared: y = value + Σ integrals.
// Until the equations are closed, its index lies beyond that of the time.
type auxiliary struct {
	value     ref
	integrals []distributed
	at        *syntax // where it is first needed

	name    Component // empty if it is to be numbered
	partner ref       // of an imaginary part, the real one
}

// meaning is what tells auxiliary variables apart. The bounds are zero but for an integral.
type meaning struct{ value, from, to ref }

// auxiliaryFor returns the present value of the variable that has a meaning. If there is none yet, a becomes it.
func (r *resolver) auxiliaryFor(key meaning, a auxiliary) ref {
	switch leaf, ok := r.meanings[key]; {
	case r.closed:
		return r.fail(a.at.errorf("an integral or a delayed derivative belongs in the equations only")).ref
	case ok:
		return leaf
	case len(r.auxiliaries) == maxInputs:
		return r.fail(tooManyInputs()).ref
	}
	r.auxiliaries = append(r.auxiliaries, &a)
	r.meanings[key] = r.graph.state(len(r.variables) + len(r.auxiliaries))
	return r.meanings[key]
}

// auxiliaryAt returns the one that x is a value of, or nil.
func (r *resolver) auxiliaryAt(x ref) *auxiliary {
	if v := r.vertices[x]; (v.op == opState || v.op == opSender) && int(v.index) > len(r.variables) && !r.closed {
		return r.auxiliaries[int(v.index)-len(r.variables)-1]
	}
	return nil
}

// neutral returns the present value of the variable that stands for the rate of a component.
func (r *resolver) neutral(component int32, at *syntax) ref {
	rate, name := r.intern(vertex{op: opRate, index: component}), ParseComponent(r.variables[component])
	name.Order++
	return r.auxiliaryFor(meaning{value: rate}, auxiliary{value: rate, at: at, name: name})
}

// withoutRates returns v with a variable in the place of each highest derivative.
func (r *resolver) withoutRates(v value) value {
	if at := v.rate; at != nil {
		image := r.mapping(func(x ref, _ func(ref) ref) ref {
			if leaf := r.vertices[x]; leaf.op == opRate {
				return r.neutral(leaf.index, at)
			}
			return x
		})
		v.ref, v.im, v.rate = image(v.ref), image(v.im), nil
	}
	return v
}

// nameAfter gives the name of an intermediate value to the integral that it is, if it is one.
func (r *resolver) nameAfter(s *symbol) {
	re, im := r.auxiliaryAt(s.value.ref), r.auxiliaryAt(s.value.im)
	switch {
	case re == nil || re.name.Name != "":
	case s.value.im == zero:
		re.name = Component{Name: s.name.text}
	case im != nil && im != re && im.name.Name == "":
		re.name, im.name = Component{Name: s.name.text, Part: Re}, Component{Name: s.name.text, Part: Im}
	}
}

// close appends to q, whose field is that of the user's variables, the auxiliary ones that it needs. The time then follows those.
func (r *resolver) close(q *equations) {
	declared, rates := len(r.variables), slices.Clone(q.field)
	solved := r.mapping(func(x ref, _ func(ref) ref) ref {
		if v := r.vertices[x]; v.op == opRate {
			return rates[v.index]
		}
		return x
	})
	for v := q.differential; v < declared; v++ {
		q.field[v] = solved(q.field[v])
	}
	needed := r.neededAuxiliaries(q.field, solved)
	q.declared = declared
	if needed != nil {
		r.appendAuxiliaries(q, needed, solved)
	}
	r.closed = true
}

// neededAuxiliaries returns the indices of those on which the roots depend, in order.
func (r *resolver) neededAuxiliaries(roots []ref, solved func(ref) ref) (needed []int32) {
	for seen := map[*auxiliary]bool{}; roots != nil && r.auxiliaries != nil; {
		order := r.needed(roots, true)
		roots = nil
		for _, x := range order {
			if a := r.auxiliaryAt(x); a != nil && !seen[a] {
				seen[a], needed, roots = true, append(needed, r.vertices[x].index), append(append(roots, solved(a.value)), rootsOf(a.integrals)...)
			}
		}
	}
	slices.Sort(needed)
	return needed
}

func (r *resolver) appendAuxiliaries(q *equations, needed []int32, solved func(ref) ref) {
	declared := len(r.variables)
	place := map[int32]int32{int32(declared): int32(declared + len(needed))} // of the time
	var all []*auxiliary
	for k, index := range needed {
		y := r.graph.state(int(index))
		a := r.auxiliaryAt(y)
		place[index], all = int32(declared+k), append(all, a)
		q.field = append(q.field, r.sub(solved(a.value), y))
		for _, d := range a.integrals {
			d.equation = declared + k
			q.integrals = append(q.integrals, d)
		}
		own := equations{graph: r.graph, field: []ref{a.value}, integrals: a.integrals}
		for _, delay := range own.delays() {
			r.terms[delay] = cmp.Or(r.terms[delay], a.at)
		}
	}
	names := r.nameAuxiliaries(all)
	q.rewrite(func(v vertex) ref {
		if index, ok := place[v.index]; ok && v.op != opSum {
			v.index = index
		}
		return r.intern(v)
	})
	if r.clock.op == opState {
		r.clock.index = place[r.clock.index]
	}
	for k, c := range names {
		if re := slices.Index(names, Component{c.Name, c.Order, Re}); c.Part == Im && re >= 0 {
			r.pairs = append(r.pairs, [2]int{declared + re, declared + k})
		}
		r.variables = append(r.variables, c.String())
	}
}

// nameAuxiliaries numbers those that have no name, and returns the names of all.
func (r *resolver) nameAuxiliaries(all []*auxiliary) []Component {
	names, count := make([]Component, len(all)), map[string]int{}
	taken := slices.Concat(slices.Collect(maps.Keys(r.symbols)), r.locals)
	for k, a := range all {
		stem := "term"
		if a.integrals != nil {
			stem = "integral"
		}
		if slices.Contains(taken, stem) { // whose value at the first node would have the same name
			stem += "_"
		}
		names[k] = a.name
		if re := slices.Index(all[:k], r.auxiliaryAt(a.partner)); a.name.Name == "" && re >= 0 && all[re].name.Name == "" && names[re].Part == Whole {
			names[re].Part, names[k] = Re, Component{Name: names[re].Name, Part: Im}
		}
		for names[k].Name == "" || a.name.Name == "" && slices.Contains(taken, names[k].Name) {
			count[stem]++
			names[k].Name = fmt.Sprintf("%s_%d", stem, count[stem])
		}
	}
	return names
}
