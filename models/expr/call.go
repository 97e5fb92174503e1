package expr

import (
	"cmp"
	"math"
	"slices"
)

var builtins = map[string]operator{
	"exp": opExp, "log": opLog, "ln": opLog, "sqrt": opSqrt,
	"sin": opSin, "cos": opCos, "tan": opTan,
	"asin": opAsin, "acos": opAcos, "atan": opAtan, "atan2": opAtan2,
	"sinh": opSinh, "cosh": opCosh, "tanh": opTanh,
	"abs": opAbs, "sign": opSign, "heaviside": opHeaviside, "min": opMin, "max": opMax,
	"mod": opMod, "floor": opMod, "exprel": opBernoulli, "sum": opSum,
}

// call resolves name(args...): a delayed variable, a helper or a built-in function.
func (r *resolver) call(s *syntax, f *frame) value {
	if _, ok := f.find(s.text); ok {
		return r.fail(s.errorf("%q is an argument, and only variables can be delayed; pass the delayed value, or for a product write %[1]s*(...)", s.text))
	}
	if now, ok := r.state(s); ok {
		return r.delayed(s, now, r.arguments(s, f, 1))
	}
	switch sym := r.symbols[s.text]; {
	case sym == nil:
	case sym.kind == helper:
		return r.definition(sym, s.token, r.arguments(s, f, len(sym.formals)))
	case sym.kind == intermediate && sym.active:
		return r.fail(s.errorf("%q is defined by its own past, so it is a variable; list it in [model], as algebraic = [%[1]q]", s.text))
	case specials[s.text] != opConstant:
		return r.fail(s.errorf("%q is %v, which hides the function of that name; rename it, or for a product write %[1]s*(...)", s.text, sym.kind))
	case sym.kind == intermediate:
		return r.fail(s.errorf("%q is an intermediate value, and only variables can be delayed; make it a function of them, or for a product write %[1]s*(...)", s.text))
	default:
		return r.fail(s.errorf("%q is a parameter, not a function; for a product write %[1]s*(...)", s.text))
	}
	op, ok := builtins[s.text]
	if !ok {
		if v, ok := r.local(s); ok {
			return v
		}
		op, ok = specials[s.text]
	}
	switch project := projections[s.text]; {
	case s.text == "integral":
		return r.integral(s, f)
	case project != nil:
		v := r.arguments(s, f, 1)[0]
		return v.with(project(r, v.parts()))
	case !ok:
		return r.unknown(s, f)
	case op == opSum:
		return r.sum(s, f)
	case s.text == "floor":
		v := r.real(s, r.arguments(s, f, 1)[0])
		v.ref = r.sub(v.ref, r.binary(opMod, v.ref, one))
		return v
	case op == opAtan2 || op == opMod:
		args := r.arguments(s, f, 2)
		return r.combine(op, r.real(s, args[0]), r.real(s, args[1]))
	case op == opMin || op == opMax:
		args := r.arguments(s, f, max(2, len(s.args)))
		v := r.real(s, args[0])
		for _, w := range args[1:] {
			v = r.combine(op, v, r.real(s, w))
		}
		return v
	}
	v := r.arguments(s, f, 1)[0]
	if op == opHeaviside || op == opBernoulli || op == opGamma || op == opLogGamma {
		v = r.real(s, v)
	}
	if v.im != zero {
		return v.with(r.complexFunction(op, v.parts()))
	}
	if v.ref = r.unary(op, v.ref); op == opBernoulli {
		v.ref = r.div(one, v.ref)
	}
	return v
}

// arguments resolves the arguments of s, of which there must be n.
func (r *resolver) arguments(s *syntax, f *frame, n int) []value {
	args := make([]value, n)
	if len(s.args) != n {
		noun := "arguments"
		if n == 1 {
			noun = "argument"
		}
		r.fail(s.errorf("%v takes %d %s, not %d", s.token, n, noun, len(s.args)))
		return args
	}
	for i, arg := range s.args {
		args[i] = r.resolve(arg, f)
	}
	return args
}

func (r *resolver) sum(s *syntax, f *frame) value {
	if r.size == 0 {
		return r.fail(s.errorf("sum() adds up the other nodes of a network, so it needs a [network]"))
	}
	v := r.arguments(s, f, 1)[0]
	if v.sum != nil {
		return r.fail(v.sum.errorf("a sum() cannot be inside another sum(); move it outside"))
	}
	if v = r.withoutRates(v); v.ref != zero || v.im == zero {
		v.ref = r.intern(vertex{op: opSum, a: v.ref})
	}
	if v.im != zero {
		v.im = r.intern(vertex{op: opSum, a: v.im})
	}
	v.sender, v.link, v.sum = nil, nil, &s.token
	return v
}

// delayed returns the variable now at the time args[0], which is a delay of t - args[0].
func (r *resolver) delayed(s *syntax, now value, args []value) value {
	at := r.real(s, args[0])
	if at.rate != nil {
		return r.fail(at.rate.errorf("a delay cannot depend on the highest derivative %s; it may use lower ones", at.rate.name()))
	}
	if word := cmp.Or(at.sender, at.sum); word != nil {
		return r.fail(word.errorf("a delay cannot depend on %v; it may use parameters and the node's own variables", word))
	}
	if now.link = at.link; at.link != nil && slices.ContainsFunc(r.needed([]ref{at.ref}, false), func(q ref) bool { return r.vertices[q].op == opState && r.onLink(q) }) {
		return r.fail(at.link.errorf("a delay cannot depend on a variable that is itself delayed by %v, which differs from link to link", at.link))
	}
	if r.err != nil || at.formal {
		now.formal = true
		return now
	}
	t := r.time()
	terms := polynomial{single(t)}.plus(r.expand(at.ref), -1)
	delay := r.total(terms)
	switch x, constant := r.number(delay); {
	case len(r.integrating) > 0 && r.holds(delay, onAge): // the integral checks its bounds
	case at.time == nil && specials[s.text] != opConstant:
		return r.fail(s.errorf("%q is a variable, which hides the function of that name; rename it, or write %[1]s(t - tau) for a delay", s.text))
	case at.time == nil:
		return r.fail(s.errorf("the argument of %q has no t; write %[1]s(t - tau) for a delay, or %[1]s*(...) for a product", s.text))
	case slices.ContainsFunc(terms, func(m monomial) bool { return r.grows(m, t) }):
		return r.fail(s.errorf("the argument of %q must be t minus a delay that does not grow with t, as in %[1]s(t - tau)", s.text))
	case constant && x < 0:
		return r.fail(s.errorf("%q has the negative delay %v, so it lies in the future; write %[1]s(t - %[3]v)", s.text, x, -x))
	case constant && (math.IsNaN(x) || math.IsInf(x, 0)):
		return r.fail(s.errorf("the delay of %q is %v; it must be a finite number", s.text, x))
	}
	if r.terms[delay] == nil {
		r.terms[delay] = s
	}
	for _, part := range []*ref{&now.ref, &now.im} {
		if v := r.vertices[*part]; *part != zero {
			v.a = delay
			*part = r.intern(v)
		}
	}
	return now
}

// grows reports whether m is a positive power of t times factors that are free of it.
func (g *graph) grows(m monomial, t ref) bool {
	timed := slices.DeleteFunc(slices.Clone(m.factors), func(f factor) bool { return !g.involves(f.base, t) })
	return len(timed) == 1 && timed[0].base == t && timed[0].exponent > 0
}

// involves reports whether root is computed from the given leaf.
func (g *graph) involves(root, leaf ref) bool {
	seen := map[ref]bool{}
	for stack := []ref{root}; len(stack) > 0; g.work++ {
		r := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if v := g.vertices[r]; r > leaf && !seen[r] && !v.op.leaf() {
			stack = append(stack, v.a, v.b)
		}
		seen[r] = true
	}
	return seen[leaf]
}
