package main

import (
	"cmp"
	"fmt"
	"math/cmplx"
	"slices"
	"strings"
)

// form is a model as another person would write it: in complex or polar variables, at the second order, without a variable
// that a total or a constraint fixes, or with a chain in place of an integral.
type form struct {
	name      string
	complex   []string
	algebraic bool // it keeps those variables
	equations string
	start     string
	names     map[string]string // of the model's variables in this form, where they differ
}

// nameOf returns that of a variable of the model in the result of f, which may be nil.
func (f *form) nameOf(variable string) string {
	if f == nil {
		return variable
	}
	return cmp.Or(f.names[variable], variable)
}

func (b builder) form(f form, start []string, lines ...string) {
	f.equations, f.start = b.lagged(strings.Join(lines, "\n"))+"\n", strings.Join(start, ", ")
	b.forms = append(b.forms, f)
}

// startsOf returns the entries of a start for the variables that are not left out, under the names of f.
func (b builder) startsOf(f *form, leftOut func(v int) bool) (entries []string) {
	for v, name := range b.variables {
		if !leftOut(v) {
			entries = append(entries, fmt.Sprintf("%q = %s", f.nameOf(name), number(b.startOf(v))))
		}
	}
	return entries
}

// secondOrder adds the form in which each variable with the right side v is one of the second order, and v its derivative.
func (b builder) secondOrder(lines ...string) {
	f := form{name: "second-order", names: map[string]string{}}
	for v, side := range b.sides {
		if b.index(side) >= 0 {
			f.names[side] = b.variables[v] + "'"
		}
	}
	b.form(f, b.startsOf(&f, func(int) bool { return false }), lines...)
}

// reduced adds the form without the given variables. Each comes with the rest of its total, as {"R", "S + I"}, and has the weight 1 in it.
func (b builder) reduced(totals ...[2]string) {
	var lines []string
	for _, total := range totals {
		lines, b.eliminated = append(lines, fmt.Sprintf("%s = %s - (%s)", total[0], number(b.atStart(total[0]+" + "+total[1])), total[1])), append(b.eliminated, b.index(total[0]))
	}
	gone := func(v int) bool { return slices.Contains(b.eliminated, v) }
	for v, name := range b.variables {
		if !gone(v) {
			lines = append(lines, name+"' = "+b.sides[v])
		}
	}
	b.form(form{name: "reduced"}, b.startsOf(nil, gone), lines...)
}

// substituted adds the form without an algebraic variable.
func (b builder) substituted(variable string, lines ...string) {
	b.eliminated = append(b.eliminated, b.index(variable))
	b.form(form{name: "substituted"}, b.startsOf(nil, b.isAlgebraic), lines...)
}

// complexForm adds the one in which the pairs that turn are the complex variables z1, z2, ...
func (b builder) complexForm(lines ...string) {
	f, start := form{name: "complex"}, b.startsOf(nil, b.frame.moves)
	for k, p := range b.frame.pairs {
		f.complex = append(f.complex, fmt.Sprintf(`"z%d"`, k+1))
		start = append(start, fmt.Sprintf(`z%d = "%s + i*(%s)"`, k+1, number(b.startOf(p[0])), number(b.startOf(p[1]))))
	}
	b.form(f, start, lines...)
}

// polar adds the form in which they are r1 exp(i a1), r2 exp(i a2), ... No amplitude may come near zero.
func (b builder) polar(lines ...string) {
	start := b.startsOf(nil, b.frame.moves)
	for k, p := range b.frame.pairs {
		r, angle := cmplx.Polar(complex(b.start[p[0]], b.start[p[1]]))
		start = append(start, fmt.Sprintf("r%d = %s, a%[1]d = %[3]s", k+1, number(r), number(angle)))
	}
	b.form(form{name: "polar"}, start, lines...)
}
