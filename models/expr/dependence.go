package expr

// dependence is the set of the kinds of leaf that an expression holds, with those in its delays and sums.
type dependence uint16

const (
	onAge dependence = 1 << iota // a variable of integration
	onTime
	onState // of the receiver
	onSum
	onNodeValue
	onSenderState // outside a sum, as are the next two
	onSenderValue
	onLinkValue

	onChange   = onTime | onState | onSum | onSenderState
	onReceiver = onState | onSum | onNodeValue
	onSender   = onSenderState | onSenderValue
)

var leafDependence = map[operator]dependence{
	opAge: onAge, opState: onState, opSum: onSum, opNodeValue: onNodeValue, opSender: onSenderState, opSenderValue: onSenderValue, opLinkValue: onLinkValue,
}

// holds reports whether x has any of the given dependence.
func (r *resolver) holds(x ref, on dependence) bool { return r.dependenceOf(x)&on != 0 }

func (r *resolver) dependenceOf(x ref) dependence {
	d, ok := r.dependences[x]
	if ok || x == zero {
		return d
	}
	switch v := r.vertices[x]; {
	case v == r.clock:
		d = onTime
	case v.op == opSum:
		d = onSum | r.dependenceOf(v.a)&^(onSender|onLinkValue)
	default:
		d = leafDependence[v.op] | r.dependenceOf(v.a) | r.dependenceOf(v.b)
	}
	r.dependences[x] = d
	return d
}

// spreading returns a test of whether an expression is computed from a leaf that passes the given one.
func (g *graph) spreading(leaf func(ref) bool) func(ref) bool {
	known := map[ref]bool{}
	var test func(ref) bool
	test = func(r ref) bool {
		passes, ok := known[r]
		if !ok {
			if v := g.vertices[r]; v.op.leaf() {
				passes = leaf(r)
			} else {
				passes = test(v.a) || test(v.b)
			}
			known[r] = passes
		}
		return passes
	}
	return test
}

// mapping returns the image of an expression under a change of its leaves. It leaves their delays and terms to
// the change, which is given the mapping for them. Terms that come to cancel are dropped: t - (t - s) is s.
func (g *graph) mapping(change func(leaf ref, image func(ref) ref) ref) func(ref) ref {
	known := map[ref]ref{zero: zero}
	var image func(ref) ref
	image = func(r ref) ref {
		y, ok := known[r]
		if ok {
			return y
		}
		g.work++
		if v := g.vertices[r]; v.op.leaf() {
			y = change(r, image)
		} else if a, b := image(v.a), image(v.b); a == v.a && b == v.b {
			y = r
		} else {
			y = g.cancelling(v.op, a, b)
		}
		known[r] = y
		return y
	}
	return image
}

// cancelling returns op(a, b), with like terms collected if it is a sum that has any.
func (g *graph) cancelling(op operator, a, b ref) ref {
	if !op.binary() {
		return g.unary(op, a)
	}
	y := g.binary(op, a, b)
	if op == opAdd || op == opSub {
		if p := g.expand(y); len(p) < len(g.expand(a))+len(g.expand(b)) {
			return g.total(p)
		}
	}
	return y
}

// within returns a leaf with the image of its delay or its term.
func (g *graph) within(leaf ref, image func(ref) ref) ref {
	v := g.vertices[leaf]
	v.a = image(v.a)
	return g.intern(v)
}

// partition returns the factors of m whose bases pass a test, and the rest of it.
func (m monomial) partition(test func(base ref) bool) (passed, rest monomial) {
	p, q := term{monomial: m}.split(test)
	return p.monomial, q.monomial
}
