package expr

import (
	"slices"
	"strings"

	"github.com/contin-dde/contin/internal/spell"
)

type symbolKind uint8

const (
	parameter symbolKind = iota
	variable
	intermediate
	helper
)

func (k symbolKind) String() string {
	return [...]string{"a parameter", "a variable", "an intermediate value", "a function"}[k]
}

// symbol is what a user's name stands for.
type symbol struct {
	kind symbolKind
	name token
	statement
	index   int32    // of a variable's first component
	order   int      // of a variable's highest derivative; 0 if it is algebraic
	complex bool     // a variable has two parts
	formals []string // of a helper
	value   value    // of a parameter, or of an intermediate once it is known
	known   bool
	active  bool // its definition is being expanded
}

// parts returns those of a variable.
func (s *symbol) parts() []Part {
	if s.complex {
		return []Part{Re, Im}
	}
	return []Part{Whole}
}

func (r *resolver) add(name string, s *symbol) {
	r.symbols[name] = s
	r.names = append(r.names, name)
}

// declare enters the parameters and the names that the statements define.
// It returns the symbol of each statement, which is nil for an equation.
func (r *resolver) declare(m Model, statements []statement) ([]*symbol, *Error) {
	for k, name := range m.Parameters {
		name = upright(name)
		if err := r.available(token{position: origin, text: name}, parameter); err != nil {
			return nil, err
		}
		r.add(name, &symbol{kind: parameter, value: value{ref: r.intern(vertex{op: opParameter, index: int32(k)})}})
	}
	algebraic, err := r.declareAlgebraic(m.Algebraic, statements)
	if err != nil {
		return nil, err
	}
	symbols := make([]*symbol, len(statements))
	for i := range statements {
		st := &statements[i]
		r.noteIntegrals(st.left)
		if r.noteIntegrals(st.right); st.constraint {
			continue
		}
		if left := st.left; left.form == primed && len(left.args) == 1 && left.args[0].form == literal {
			return nil, left.errorf("initial values do not belong in the equations; give %q in start or history", left.name())
		}
		if f := st.left.form; f != identifier && f != call && derivatives(st.left, false) == nil { // 0 = x'' + x
			if right := derivatives(st.right, false); right == nil && f == primed {
				return nil, st.left.errorf("%s stands only with a delay, so the equation is of advanced type; the highest derivative must also stand without one", st.left.name())
			} else if right == nil {
				return nil, st.left.errorf("the left side must hold a derivative such as x', or be a name or a function f(u); for an algebraic equation, %s", howToDeclare)
			}
			st.left, st.right = st.right, st.left
		}
		if primes := derivatives(st.left, false); primes != nil {
			err = r.declareVariables(primes)
		} else {
			symbols[i], err = r.define(*st)
		}
		if err != nil {
			return nil, err
		}
	}
	if r.unknowns = append(r.unknowns, algebraic...); len(r.unknowns) == 0 {
		return nil, origin.errorf("there is no differential equation; write one as x' = ..., or for an algebraic or a renewal equation %s", howToDeclare)
	}
	return symbols, r.layOut(m.Complex)
}

// derivatives returns those in s that are the node's own, and not delayed.
func derivatives(s *syntax, inSum bool) (found []*syntax) {
	if s.form == primed {
		if !s.present() || inSum && strings.HasSuffix(s.text, "_j") {
			return nil
		}
		return []*syntax{s}
	}
	for _, arg := range s.args {
		found = append(found, derivatives(arg, inSum || s.form == call && s.text == "sum")...)
	}
	return found
}

// declareVariables enters those of the derivatives on a left side. Each has the highest order that it has on any.
func (r *resolver) declareVariables(primes []*syntax) *Error {
	for _, prime := range primes {
		s := r.symbols[prime.text]
		if s != nil && s.kind == variable && s.order == 0 {
			return algebraicRate(prime)
		}
		if s == nil || s.kind != variable {
			if err := r.available(prime.token, variable); err != nil {
				return err
			}
			s = &symbol{kind: variable, name: prime.token}
			r.add(prime.text, s)
			r.unknowns = append(r.unknowns, s)
		}
		s.order = max(s.order, prime.order)
	}
	return nil
}

// layOut numbers the components of the state: each variable, and then its lower derivatives.
func (r *resolver) layOut(complexNames []string) *Error {
	for _, name := range complexNames {
		s := r.symbols[upright(name)]
		if s == nil || s.kind != variable {
			var known []string
			for _, s := range r.unknowns {
				known = append(known, s.name.text)
			}
			return origin.errorf("complex lists %q, which has no differential equation and is not algebraic; %s", name, spell.Hint(name, known))
		}
		s.complex, r.imaginary = true, true
	}
	for _, s := range r.unknowns {
		s.index = int32(len(r.variables))
		for order := range max(1, s.order) {
			if n := len(r.variables); s.complex {
				r.pairs = append(r.pairs, [2]int{n, n + 1})
			}
			for _, part := range s.parts() {
				r.variables = append(r.variables, Component{s.name.text, order, part}.String())
			}
		}
	}
	if len(r.variables) > maxInputs {
		return tooManyInputs()
	}
	return nil
}

// available reports why name cannot be given to a new symbol.
func (r *resolver) available(name token, kind symbolKind) *Error {
	switch old := r.symbols[name.text]; {
	case name.text == "t":
		return name.errorf(`"t" is the time and cannot be %v; choose another name`, kind)
	case name.text == "N" && r.size > 0:
		return name.errorf(`"N" is the size of the network and cannot be %v; remove it or choose another name`, kind)
	case old == nil:
		return nil
	case old.kind == parameter:
		return name.errorf("%q is already a parameter, so it cannot be %v too; remove or rename one of them", name.text, kind)
	default:
		return name.errorf("%q is defined twice: it is already %v; remove or rename one of them", name.text, old.kind)
	}
}

// define enters the intermediate value or the helper of a statement.
func (r *resolver) define(st statement) (*symbol, *Error) {
	left := st.left
	s := &symbol{kind: intermediate, name: left.token, statement: st}
	if left.form == call {
		s.kind = helper
	}
	for _, arg := range left.args {
		switch {
		case arg.form != identifier:
			return nil, arg.errorf("the arguments of %[1]q must be names, as in %[1]s(u) = ...; initial values do not belong in the equations", left.text)
		case slices.Contains(s.formals, arg.text):
			return nil, arg.errorf("%q has two arguments called %q; rename one", left.text, arg.text)
		case len(s.formals) == maxArguments:
			return nil, arg.errorf("%q has more than the limit of %d arguments", left.text, maxArguments)
		}
		s.formals = append(s.formals, arg.text)
	}
	if err := r.available(s.name, s.kind); err != nil {
		return nil, err
	}
	r.add(s.name.text, s)
	return s, nil
}
