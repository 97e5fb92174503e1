package expr

import "math"

// ref is the index of a vertex. Operands have lower indices than their results.
type ref int32

// Every graph starts with these constants. An absent operand is zero.
const (
	zero ref = iota
	one
)

type vertex struct {
	op    operator
	a, b  ref
	index int32  // of a parameter or a variable
	bits  uint64 // of a constant
}

// graph holds expressions, each distinct one once.
type graph struct {
	vertices []vertex
	refs     map[vertex]ref
	work     int // terms visited so far; see maxWork
}

func newGraph() *graph {
	g := &graph{refs: map[vertex]ref{}}
	g.constant(0)
	g.constant(1)
	return g
}

func (g *graph) intern(v vertex) ref {
	r, ok := g.refs[v]
	if !ok {
		r = ref(len(g.vertices))
		g.vertices = append(g.vertices, v)
		g.refs[v] = r
	}
	return r
}

func (g *graph) constant(x float64) ref {
	if x == 0 {
		x = 0 // not -0
	}
	return g.intern(vertex{op: opConstant, bits: math.Float64bits(x)})
}

// number returns the value of r if it is a constant.
func (g *graph) number(r ref) (float64, bool) {
	v := g.vertices[r]
	return math.Float64frombits(v.bits), v.op == opConstant
}

func (g *graph) neg(a ref) ref    { return g.unary(opNeg, a) }
func (g *graph) add(a, b ref) ref { return g.binary(opAdd, a, b) }
func (g *graph) sub(a, b ref) ref { return g.binary(opSub, a, b) }
func (g *graph) mul(a, b ref) ref { return g.binary(opMul, a, b) }
func (g *graph) div(a, b ref) ref { return g.binary(opDiv, a, b) }

// unary returns op(a), simplified.
func (g *graph) unary(op operator, a ref) ref {
	if x, ok := g.number(a); ok {
		return g.constant(op.apply(x, 0))
	}
	if op == opNeg {
		v := g.vertices[a]
		if v.op == opNeg {
			return v.a
		}
		if c, ok := g.number(v.a); ok && v.op == opMul {
			return g.mul(g.constant(-c), v.b)
		}
	}
	return g.intern(vertex{op: op, a: a})
}

// binary returns op(a, b), simplified. In a sum or a product a constant comes first.
func (g *graph) binary(op operator, a, b ref) ref {
	x, constantA := g.number(a)
	y, constantB := g.number(b)
	if constantA && constantB {
		return g.constant(op.apply(x, y))
	}
	if (op == opAdd || op == opMul) && !constantA && (constantB || b < a) {
		a, b = b, a
	}
	if r, ok := g.simplify(op, a, b); ok {
		return r
	}
	return g.intern(vertex{op: op, a: a, b: b})
}

func (g *graph) simplify(op operator, a, b ref) (ref, bool) {
	va, vb := g.vertices[a], g.vertices[b]
	x, constantA := g.number(a)
	y, constantB := g.number(b)
	switch op {
	case opAdd:
		switch {
		case a == zero:
			return b, true
		case vb.op == opNeg:
			return g.sub(a, vb.a), true
		case va.op == opNeg:
			return g.sub(b, va.a), true
		}
	case opSub:
		switch {
		case a == b:
			return zero, true
		case b == zero:
			return a, true
		case a == zero:
			return g.neg(b), true
		case vb.op == opNeg:
			return g.add(a, vb.a), true
		}
	case opMul:
		switch c, scaled := g.number(vb.a); {
		case a == zero:
			return zero, true
		case a == one:
			return b, true
		case constantA && x == -1:
			return g.neg(b), true
		case constantA && vb.op == opNeg:
			return g.mul(g.constant(-x), vb.a), true
		case constantA && vb.op == opMul && scaled && moderate(x*c):
			return g.mul(g.constant(x*c), vb.b), true
		}
	case opDiv:
		switch {
		case a == zero || b == one:
			return a, true
		case constantB && va.op == opNeg:
			return g.div(va.a, g.constant(-y)), true
		}
	case opPow:
		switch {
		case b == zero:
			return one, true
		case b == one:
			return a, true
		case constantB && y == 2:
			return g.mul(a, a), true
		}
	case opGate:
		if constantA || constantB {
			return g.mul(a, b), true
		}
	default:
	}
	return zero, false
}

// moderate reports whether x is far from overflow and from underflow.
func moderate(x float64) bool {
	const limit = 1e100 // a product of three such numbers is still in range
	return 1/limit < math.Abs(x) && math.Abs(x) < limit
}

// needed returns the vertices that roots are computed from, in increasing order.
// With deep set it goes on into the delays of variables and the terms of sums.
func (g *graph) needed(roots []ref, deep bool) []ref {
	marked := make([]bool, len(g.vertices))
	for _, r := range roots {
		marked[r] = true
	}
	for r := len(marked) - 1; r >= 0; r-- {
		if v := g.vertices[r]; marked[r] && (deep || !v.op.leaf()) {
			marked[v.a], marked[v.b] = true, true
		}
	}
	var order []ref
	for r, m := range marked {
		if m {
			order = append(order, ref(r))
		}
	}
	return order
}
