package expr

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/contin-dde/contin/internal/spell"
)

// value is an expression, with the words in it that are allowed only in some places.
type value struct {
	ref    ref
	time   *token // a t outside the argument of a variable
	sender *token // a sender's variable outside a sum
	sum    *token
	formal bool // it holds an argument of a helper that is only being checked
}

// join returns r as a value that is made of v and w.
func join(r ref, v, w value) value {
	return value{r, cmp.Or(v.time, w.time), cmp.Or(v.sender, w.sender), cmp.Or(v.sum, w.sum), v.formal || w.formal}
}

// frame binds the arguments of a helper.
type frame struct {
	names  []string
	values []value
}

func (f *frame) find(name string) (value, bool) {
	if f != nil {
		if i := slices.Index(f.names, name); i >= 0 {
			return f.values[i], true
		}
	}
	return value{}, false
}

// resolver expands syntax trees into a graph. It keeps its first error, and does nothing after it.
type resolver struct {
	*graph
	size      int  // of the network, or 0
	timeless  bool // the source is a constant
	symbols   map[string]*symbol
	names     []string // of the symbols, as declared
	variables []string
	active    []string        // the definitions that are being expanded
	terms     map[ref]*syntax // the first delayed variable that has each delay
	depth     int
	err       *Error
}

func newResolver(size int) *resolver {
	return &resolver{graph: newGraph(), size: size, symbols: map[string]*symbol{}, terms: map[ref]*syntax{}}
}

func (r *resolver) fail(err *Error) value {
	r.err = cmp.Or(r.err, err)
	return value{}
}

// statement checks the statement of s, whether or not it is used.
// For a variable it returns the derivative.
func (r *resolver) statement(s *symbol) ref {
	switch s.kind {
	case helper:
		args := make([]value, len(s.formals))
		for i := range args {
			args[i] = value{ref: r.intern(vertex{op: opParameter, index: int32(-1 - i)}), formal: true}
		}
		return r.definition(s, s.name, args).ref
	case intermediate:
		return r.definition(s, s.name, nil).ref
	default:
	}
	c, f := r.resolve(s.left, nil), r.resolve(s.right, nil)
	switch v := join(zero, c, f); {
	case v.sender != nil:
		r.fail(v.sender.errorf("%v belongs to a sender, so it must be inside sum(...)", v.sender))
	case c.ref == zero:
		r.fail(s.name.errorf("the coefficient of %s' is zero; algebraic equations are not supported, so solve this one for %[1]s", s.name.text))
	}
	return r.div(f.ref, c.ref)
}

func (r *resolver) resolve(s *syntax, f *frame) value {
	r.work++
	r.depth++
	defer func() { r.depth-- }()
	switch {
	case r.err != nil:
		return value{}
	case r.work > maxWork:
		return r.fail(s.errorf("the equations expand to more than the limit of %d terms; name repeated calls as intermediate values", maxWork))
	case r.depth > maxDepth:
		return r.fail(s.errorf("the definitions are nested deeper than the limit of %d", maxDepth))
	}
	switch s.form {
	case literal:
		return value{ref: r.constant(s.number)}
	case identifier:
		return r.name(s, f)
	case call:
		return r.call(s, f)
	case primed:
		return r.fail(s.errorf("the derivative %s' may appear only on the left of its own equation; neutral and implicit equations are not supported", s.text))
	case negation:
		v := r.resolve(s.args[0], f)
		v.ref = r.neg(v.ref)
		return v
	case raised:
		return r.combine(opPow, r.resolve(s.args[0], f), r.resolve(s.args[1], f))
	case terms:
		return r.chain(s, f, opAdd, opSub)
	default:
		v := r.chain(s, f, opMul, opDiv)
		v.ref = r.removeSingularities(v.ref)
		return v
	}
}

func (r *resolver) combine(op operator, v, w value) value {
	return join(r.binary(op, v.ref, w.ref), v, w)
}

func (r *resolver) chain(s *syntax, f *frame, direct, inverse operator) value {
	v := r.resolve(s.args[0], f)
	for i := 1; i < len(s.args); i++ {
		op := direct
		if s.inverse[i] {
			op = inverse
		}
		v = r.combine(op, v, r.resolve(s.args[i], f))
	}
	return v
}

var constants = map[string]float64{"pi": math.Pi, "π": math.Pi, "e": math.E}

// name resolves a name without arguments.
func (r *resolver) name(s *syntax, f *frame) value {
	if v, ok := f.find(s.text); ok {
		return v
	}
	if v, ok := r.state(s); ok {
		return v
	}
	if sym := r.symbols[s.text]; sym != nil {
		switch sym.kind {
		case parameter:
			return sym.value
		case intermediate:
			return r.definition(sym, s.token, nil)
		default:
			return r.fail(s.errorf("%q is a function; write %[1]s(%s)", s.text, strings.Join(sym.formals, ", ")))
		}
	}
	if x, ok := constants[s.text]; ok {
		return value{ref: r.constant(x)}
	}
	_, builtin := builtins[s.text]
	switch {
	case s.text == "t" && !r.timeless:
		return value{ref: r.time(), time: &s.token}
	case s.text == "N" && r.size > 0:
		return value{ref: r.constant(float64(r.size))}
	case s.text == "N" && !r.timeless:
		return r.fail(s.errorf(`"N" is the size of a network; add a [network], or give N a value in [parameters]`))
	case builtin:
		return r.fail(s.errorf("%q is a function; write %[1]s(...)", s.text))
	}
	return r.unknown(s, f)
}

// time returns the vertex of t. In a system it is a variable that follows those of the user.
func (r *resolver) time() ref {
	if len(r.variables) == 0 {
		return r.intern(vertex{op: opTime})
	}
	return r.intern(vertex{op: opState, index: int32(len(r.variables))})
}

// state resolves the name of s as a present variable of the receiver or of the sender.
func (r *resolver) state(s *syntax) (value, bool) {
	if sym := r.symbols[s.text]; sym != nil {
		if sym.kind != variable {
			return value{}, false
		}
		return value{ref: r.intern(vertex{op: opState, index: sym.index})}, true
	}
	name, _ := strings.CutSuffix(s.text, "_j")
	switch sym := r.symbols[name]; {
	case sym == nil || len(r.variables) == 0:
		return value{}, false
	case sym.kind != variable:
		return r.fail(s.errorf("%v is not defined: only variables take _j, and %q is %v; for a formula at the sender, apply a function to its variables, as in f(%s_j)", s.token, name, sym.kind, r.variables[0])), true
	case r.size == 0:
		return r.fail(s.errorf("%v is a variable of another node, which needs a [network]", s.token)), true
	default:
		return value{ref: r.intern(vertex{op: opSender, index: sym.index}), sender: &s.token}, true
	}
}

// definition expands an intermediate or a helper that is used at the given place.
func (r *resolver) definition(s *symbol, at token, args []value) value {
	if s.known {
		return s.value
	}
	if s.active {
		cycle := strings.Join(r.active[slices.Index(r.active, at.text):], " -> ")
		return r.fail(at.errorf("%v is defined in terms of itself (%s -> %s); break the cycle", at, cycle, at.text))
	}
	s.active, r.active = true, append(r.active, at.text)
	s.value = r.resolve(s.right, &frame{s.formals, args})
	s.active, r.active = false, r.active[:len(r.active)-1]
	s.known = s.kind == intermediate
	return s.value
}

// unknown reports a name that has no meaning.
func (r *resolver) unknown(s *syntax, f *frame) value {
	if name, ok := strings.CutSuffix(s.text, "_i"); ok && slices.Contains(r.variables, name) {
		return r.fail(s.errorf("unknown name %v; the receiver's variable is plain %q", s.token, name))
	}
	var known []string
	if f != nil {
		known = slices.Clone(f.names)
	}
	for _, name := range r.names {
		if k := r.symbols[name].kind; k == variable || (k == helper) == (s.form == call) {
			known = append(known, name)
		}
	}
	if r.size > 0 {
		for _, name := range r.variables {
			known = append(known, name+"_j")
		}
	}
	if hint := pastedHint(s.text, known); hint != "" {
		return r.fail(s.errorf("unknown name %v; %s", s.token, hint))
	}
	if s.form == call {
		known = append(known, slices.Sorted(maps.Keys(builtins))...)
		return r.fail(s.errorf("unknown function or variable %v; %s", s.token, spell.Hint(s.text, known)))
	}
	known = append(known, "pi")
	hint := spell.Hint(s.text, known)
	for i := range s.text {
		if slices.Contains(known, s.text[:i]) && slices.Contains(known, s.text[i:]) {
			hint = "for a product write " + s.text[:i] + "*" + s.text[i:]
		}
	}
	if r.timeless {
		return r.fail(s.errorf("unknown name %v; %s", s.token, hint))
	}
	return r.fail(s.errorf("unknown name %v; %s (a new parameter needs a value in [parameters])", s.token, hint))
}
