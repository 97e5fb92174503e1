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
	ref, im ref    // im is zero if it is real
	time    *token // a t outside the argument of a variable
	sender  *token // a sender's variable outside a sum
	link    *token // a value of the sender or of the link outside a sum
	sum     *token
	rate    *syntax // a highest derivative
	formal  bool    // it holds an argument of a helper that is only being checked
}

// join returns r as a value that is made of v and w.
func join(r ref, v, w value) value {
	return value{r, zero, cmp.Or(v.time, w.time), cmp.Or(v.sender, w.sender), cmp.Or(v.link, w.link), cmp.Or(v.sum, w.sum), cmp.Or(v.rate, w.rate), v.formal || w.formal}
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
	size      int    // of the network, or 0
	timeless  bool   // the source is a constant
	imaginary bool   // i is the imaginary unit
	clock     vertex // t. In a system it is a variable that follows those of the user
	symbols   map[string]*symbol
	names     []string        // of the symbols, as declared
	locals    []string        // the values of each node, and then those of each link
	ofNodes   int             // the number of the former
	unknowns  []*symbol       // the variables as they are written
	variables []string        // their components
	pairs     [][2]int        // of components: the parts of a complex one
	squares   map[ref]ref     // |z|² for each |z| of a complex z
	active    []string        // the definitions that are being expanded
	terms     map[ref]*syntax // the first delayed variable that has each delay
	depth     int

	auxiliaries []*auxiliary
	meanings    map[meaning]ref // their present values
	dependences map[ref]dependence
	integrating []string        // the variables of the integrands that are being expanded
	integrated  map[string]bool // those of all the integrals
	checking    bool            // a definition is being expanded where it stands, and not where it is used
	closed      bool            // the variables have their final places

	err *Error
}

func newResolver(size int) *resolver {
	return &resolver{
		graph: newGraph(), size: size, clock: vertex{op: opTime}, symbols: map[string]*symbol{}, terms: map[ref]*syntax{}, squares: map[ref]ref{},
		meanings: map[meaning]ref{}, dependences: map[ref]dependence{}, integrated: map[string]bool{},
	}
}

func (r *resolver) fail(err *Error) value {
	r.err = cmp.Or(r.err, err)
	return value{}
}

// check expands an intermediate value or a helper, whether or not it is used.
func (r *resolver) check(s *symbol) {
	args := make([]value, len(s.formals))
	for i := range args {
		args[i] = value{ref: r.intern(vertex{op: opParameter, index: int32(-1 - i)}), formal: true}
	}
	r.checking = true
	r.definition(s, s.name, args)
	r.checking = false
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
		return r.derivative(s, f)
	case negation:
		v := r.resolve(s.args[0], f)
		return v.with(parts{r.neg(v.ref), r.neg(v.im)})
	case raised:
		v := r.combine(opPow, r.resolve(s.args[0], f), r.resolve(s.args[1], f))
		v.ref = r.withoutRoots(v.ref)
		return v
	case terms:
		return r.chain(s, f, opAdd, opSub)
	default:
		v := r.chain(s, f, opMul, opDiv)
		if v.ref = r.removeSingularities(r.withoutRoots(v.ref)); v.im != zero {
			v.im = r.removeSingularities(r.withoutRoots(v.im))
		}
		return v
	}
}

func (r *resolver) combine(op operator, v, w value) value {
	if v.im != zero || w.im != zero {
		return join(zero, v, w).with(r.arithmetic(op, v.parts(), w.parts()))
	}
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
	if v, ok := r.local(s); ok {
		return v
	}
	if x, ok := constants[s.text]; ok {
		return value{ref: r.constant(x)}
	}
	if v, ok := r.variableOfIntegral(s.text); ok {
		return v
	}
	_, builtin := builtins[s.text]
	switch {
	case r.integrated[s.text] && s.text != "t":
		return r.fail(s.errorf("%v is the variable of an integral, and is used here outside it; move this inside, or give %[1]v a value in [parameters]", s.token))
	case s.text == "i" && r.imaginary:
		return value{im: one}
	case s.text == "t" && !r.timeless:
		return value{ref: r.time(), time: &s.token}
	case s.text == "N" && r.size > 0:
		return value{ref: r.constant(float64(r.size))}
	case s.text == "N" && !r.timeless:
		return r.fail(s.errorf(`"N" is the size of a network; add a [network], or give N a value in [parameters]`))
	case isInfinity(s.text) && len(r.variables) > 0:
		return r.fail(s.errorf("%v can only be a bound of an integral, as in integral(exp(-s)*x(t - s), s, 0, inf)", s.token))
	case builtin || projections[s.text] != nil:
		return r.fail(s.errorf("%q is a function; write %[1]s(...)", s.text))
	}
	return r.unknown(s, f)
}

// time returns the vertex of t.
func (r *resolver) time() ref { return r.intern(r.clock) }

// state resolves the name of s, with its primes, as a present variable of the receiver or of the sender.
func (r *resolver) state(s *syntax) (value, bool) {
	if sym := r.symbols[s.text]; sym != nil {
		if sym.kind != variable {
			return value{}, false
		}
		return r.component(s, sym, opState), true
	}
	name, _ := strings.CutSuffix(s.text, "_j")
	switch sym := r.symbols[name]; {
	case sym == nil || len(r.variables) == 0:
		return value{}, false
	case sym.kind != variable:
		return r.fail(s.errorf("%v is not defined: only variables and the values of [nodes] take _j, and %q is %v; for a formula at the sender, apply a function to its variables, as in f(%s_j)", s.token, name, sym.kind, r.unknowns[0].name.text)), true
	case r.size == 0:
		return r.fail(s.errorf("%v is a variable of another node, which needs a [network]", s.token)), true
	default:
		v := r.component(s, sym, opSender)
		v.sender = &s.token
		return v, true
	}
}

// component returns the derivative of sym that s names, as leaves of the given kind unless it is the highest.
func (r *resolver) component(s *syntax, sym *symbol, op operator) (v value) {
	index := sym.index + int32(s.order*len(sym.parts()))
	switch {
	case s.order < max(1, sym.order):
	case sym.order == 0:
		return r.fail(algebraicRate(s))
	case s.order > sym.order && !s.present():
		return r.fail(s.errorf("%s is delayed, and higher than any derivative of %s on a left side, so the equation is of advanced type; "+
			"the highest derivative must also stand there without a delay", s.name(), sym.name.text))
	case s.order > sym.order:
		return r.fail(s.errorf("%s is higher than any derivative of %s on a left side; write the highest there, and not delayed", s.name(), sym.name.text))
	case op == opSender || !s.present():
		if v.ref = r.readAt(r.neutral(sym.highest(), s), op == opSender); sym.complex {
			v.im = r.readAt(r.neutral(sym.highest()+1, s), op == opSender)
		}
		return v
	default:
		op, index, v.rate = opRate, sym.highest(), s
	}
	if v.ref = r.intern(vertex{op: op, index: index}); sym.complex {
		v.im = r.intern(vertex{op: op, index: index + 1})
	}
	return v
}

func algebraicRate(s *syntax) *Error {
	return s.errorf("%s is the derivative of an algebraic variable, which makes the equations of advanced type or gives them an index higher than 1; "+
		"differentiate the equation of %s by hand, or remove it from algebraic if this is its differential equation", s.name(), s.text)
}

// derivative resolves a name with primes.
func (r *resolver) derivative(s *syntax, f *frame) value {
	if _, ok := f.find(s.text); ok {
		return r.fail(s.errorf("%q is an argument, and only variables have derivatives; pass the derivative as another argument", s.text))
	}
	now, ok := r.state(s)
	switch sym := r.symbols[s.text]; {
	case !ok && sym != nil:
		return r.fail(s.errorf("%q is %v, and only variables have derivatives; write out that of %[1]s", s.text, sym.kind))
	case !ok && len(r.variables) == 0:
		return r.fail(s.errorf("%s is a derivative, which belongs in the equations only", s.name()))
	case !ok:
		return r.fail(s.errorf("%q has no equation; a variable needs its highest derivative on a left side, as in %s = ...", s.text, s.name()))
	case s.args == nil || now.rate != nil:
		return now
	}
	return r.delayed(s, now, r.arguments(s, f, 1))
}

// definition expands an intermediate or a helper that is used at the given place.
func (r *resolver) definition(s *symbol, at token, args []value) value {
	if s.known {
		return s.value
	}
	if s.active {
		cycle := strings.Join(r.active[slices.Index(r.active, at.text):], " -> ")
		return r.fail(at.errorf("%v is defined in terms of itself (%s -> %s); break the cycle, or for an algebraic equation %s", at, cycle, at.text, howToDeclare))
	}
	s.active, r.active = true, append(r.active, at.text)
	s.value = r.resolve(s.right, &frame{s.formals, args})
	s.active, r.active = false, r.active[:len(r.active)-1]
	aged := len(r.integrating) > 0 && (r.holds(s.value.ref, onAge) || r.holds(s.value.im, onAge))
	if s.known = s.kind == intermediate && !s.value.formal && !aged; s.known && s.right.form == call && r.vertices[s.value.ref].a == zero {
		r.nameAfter(s)
	}
	return s.value
}

// unknown reports a name that has no meaning.
func (r *resolver) unknown(s *syntax, f *frame) value {
	if name, ok := strings.CutSuffix(s.text, "_i"); ok && r.symbols[name] != nil && r.symbols[name].kind == variable {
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
		for _, sym := range r.unknowns {
			known = append(known, sym.name.text+"_j")
		}
		known = append(known, r.locals...)
	}
	if hint := pastedHint(s.text, known); hint != "" {
		return r.fail(s.errorf("unknown name %v; %s", s.token, hint))
	}
	if s.form == call {
		known = append(append(known, slices.Sorted(maps.Keys(builtins))...), "integral")
		return r.fail(s.errorf("unknown function or variable %v; %s", s.token, spell.Hint(s.text, known)))
	}
	known = append(known, "pi")
	hint := spell.Hint(s.text, known)
	for i := range s.text {
		if slices.Contains(known, s.text[:i]) && slices.Contains(known, s.text[i:]) {
			hint = "for a product write " + s.text[:i] + "*" + s.text[i:]
		}
	}
	if s.text == "i" && len(r.variables) > 0 {
		hint = `for the imaginary unit, list the complex variables in [model], as in complex = ["z"]; otherwise, ` + hint
	}
	if r.timeless {
		return r.fail(s.errorf("unknown name %v; %s", s.token, hint))
	}
	return r.fail(s.errorf("unknown name %v; %s (a new parameter needs a value in [parameters])", s.token, hint))
}
