package expr

import "slices"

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
	index   int32    // of a variable
	formals []string // of a helper
	value   value    // of a parameter, or of an intermediate once it is known
	known   bool
	active  bool // its definition is being expanded
}

func (r *resolver) add(name string, s *symbol) {
	r.symbols[name] = s
	r.names = append(r.names, name)
}

// declare enters the parameters and the names that the statements define,
// and returns the symbol of each statement.
func (r *resolver) declare(parameters []string, statements []statement) ([]*symbol, *Error) {
	for k, name := range parameters {
		name = upright(name)
		if err := r.available(token{position: origin, text: name}, parameter); err != nil {
			return nil, err
		}
		r.add(name, &symbol{kind: parameter, value: value{ref: r.intern(vertex{op: opParameter, index: int32(k)})}})
	}
	symbols := make([]*symbol, len(statements))
	for i, st := range statements {
		s, err := define(st)
		if err == nil {
			err = r.available(s.name, s.kind)
		}
		if err != nil {
			return nil, err
		}
		if s.kind == variable {
			s.index = int32(len(r.variables))
			r.variables = append(r.variables, s.name.text)
		}
		r.add(s.name.text, s)
		symbols[i] = s
	}
	if len(r.variables) == 0 {
		return nil, origin.errorf("there is no differential equation; write one as x' = ...")
	}
	return symbols, nil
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

// define tells from the left side of a statement what it defines.
func define(st statement) (*symbol, *Error) {
	left := st.left
	s := &symbol{name: left.token, statement: st}
	switch left.form {
	case identifier:
		s.kind = intermediate
	case call:
		s.kind = helper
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
	default:
		prime := derivative(left)
		if prime == nil {
			return nil, left.errorf("the left side must be x', C*x', a name or a function f(u); move the rest to the right side")
		}
		// With the derivative replaced by 1, the left side is its coefficient.
		s.kind, s.name = variable, prime.token
		prime.form, prime.number = literal, 1
	}
	return s, nil
}

// derivative returns the x' of which s is a multiple, or nil.
func derivative(s *syntax) *syntax {
	switch s.form {
	case primed:
		return s
	case negation:
		return derivative(s.args[0])
	case factors:
		for i, arg := range s.args {
			if prime := derivative(arg); prime != nil && !s.inverse[i] {
				return prime
			}
		}
	default:
	}
	return nil
}
