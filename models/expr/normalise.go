package expr

import (
	"math"
	"slices"
	"strconv"
)

// normaliser gives equal expressions equal forms, whatever their brackets and the order of their terms.
// It knows the parity of a function and nothing more of it, so it never takes for equal what is not.
type normaliser struct {
	algebra
	forms  map[ref]normal
	sums   map[ref]normal // the atoms that are sums
	traits map[ref]trait

	invariant map[ref]bool // the atoms that are themselves conserved, and so the same at any delay

	differential int          // the number of the variables that are. The other equations are 0, and may be added to a balance
	closed       map[int]bool // the equations that hold an integral, and so take no part

	time   ref    // the variable that is the time, if there is one
	matrix Matrix // or nil
	across bool   // the nodes are taken together, so that their values are no parameters
}

func newNormaliser(g *graph, time ref, matrix Matrix) *normaliser {
	return &normaliser{
		algebra: algebra{graph: g}, forms: map[ref]normal{}, sums: map[ref]normal{}, traits: map[ref]trait{}, invariant: map[ref]bool{},
		closed: map[int]bool{}, time: time, matrix: matrix,
	}
}

// trait is the set of the kinds of leaf that an expression depends on.
type trait uint8

const (
	ofReceiver trait = 1 << iota
	ofSender
	ofSum
	ofTime // the time itself, or a delay that changes
	ofState
	ofNode // a value of the receiver
	ofLink // one of the sender or of the link
)

func (n *normaliser) trait(r ref) trait {
	t, ok := n.traits[r]
	if ok {
		return t
	}
	switch v := n.vertices[r]; {
	case v.op == opConstant || v.op == opParameter:
	case r == n.time:
		t = ofTime
	case v.op == opNodeValue:
		t = ofNode
	case v.op == opSenderValue:
		t = ofLink | ofSender
	case v.op == opLinkValue:
		t = ofLink | ofSender | ofReceiver
	case v.op == opSum:
		t = ofSum | n.trait(v.a)&^(ofSender|ofLink)
	case v.op.input():
		if t = ofReceiver; v.op == opSender {
			t = ofSender
		}
		delay := n.trait(v.a)
		if t |= ofState | delay&(ofNode|ofLink|ofSender); delay&(ofState|ofTime) != 0 {
			t |= ofTime
		}
	default:
		t = n.trait(v.a) | n.trait(v.b)
	}
	n.traits[r] = t
	return t
}

// varies reports whether r is more than a function of the parameters.
func (n *normaliser) varies(r ref) bool {
	return n.trait(r)&^ofNode != 0 || n.across && n.trait(r) != 0
}

// normalOf returns the form of r.
func (n *normaliser) normalOf(r ref) normal {
	f, ok := n.forms[r]
	if !ok {
		f = n.collect(n.appendTerms(nil, r, 1))
		n.forms[r] = f
	}
	return f
}

// appendTerms appends those of sign r.
func (n *normaliser) appendTerms(terms []term, r ref, sign float64) []term {
	if n.spent++; n.exhausted() {
		return terms
	}
	switch v := n.vertices[r]; v.op {
	case opAdd:
		return n.appendTerms(n.appendTerms(terms, v.a, sign), v.b, sign)
	case opSub:
		return n.appendTerms(n.appendTerms(terms, v.a, sign), v.b, -sign)
	case opNeg:
		return n.appendTerms(terms, v.a, -sign)
	default:
	}
	f, ok := n.forms[r]
	if !ok {
		f = n.summand(r)
		n.forms[r] = f
	}
	for _, t := range f {
		t.coefficient *= sign
		terms = append(terms, t)
	}
	return terms
}

// summand returns the form of an r that is no sum.
func (n *normaliser) summand(r ref) normal {
	switch v := n.vertices[r]; {
	case v.op == opConstant:
		x, _ := n.number(r)
		return number(x)
	case v.op == opSum:
		return n.overSenders(n.normalOf(v.a))
	case v.op.input():
		v.a = n.canonical(n.normalOf(v.a))
		return atom(n.intern(v))
	case v.op.leaf():
		return atom(r)
	}
	if m := n.factorise(r); m.exponent(r) == 0 {
		return n.multiplyOut(m, r)
	}
	return n.function(n.vertices[r])
}

// maxProduct is the number of terms beyond which a product is left whole. A rate that is typed by hand has far fewer.
const maxProduct = 1000

// multiplyOut returns the form of r, which is the product m.
func (n *normaliser) multiplyOut(m monomial, r ref) normal {
	product := number(m.coefficient)
	for _, f := range m.factors {
		base, power := n.normalOf(f.base), f.exponent
		if power < 0 && len(base) > 0 {
			base, power = n.inverse(base), -power
		}
		if power < 0 || power > maxProduct {
			return atom(r)
		}
		for range power {
			if len(product)*len(base) > maxProduct {
				return atom(r)
			}
			product = n.times(product, base)
		}
	}
	for _, t := range product {
		if slices.ContainsFunc(t.factors, func(f factor) bool { return max(f.exponent, -f.exponent) > maxProduct }) {
			return atom(r)
		}
	}
	return product
}

// function returns the form of a function of one or two arguments.
func (n *normaliser) function(v vertex) normal {
	argument, sign := n.normalOf(v.a), 1.0
	switch v.op {
	case opSin, opTan, opAsin, opAtan, opSinh, opTanh, opSign, opCos, opCosh, opAbs:
		if len(argument) > 0 && argument[0].coefficient < 0 {
			if argument = n.times(argument, number(-1)); v.op != opCos && v.op != opCosh && v.op != opAbs {
				sign = -1
			}
		}
	default:
	}
	v.a, v.b = n.canonical(argument), n.canonical(n.normalOf(v.b))
	if (v.op == opMin || v.op == opMax) && v.b < v.a {
		v.a, v.b = v.b, v.a
	}
	return n.times(atom(n.intern(v)), number(sign))
}

// overSenders returns the form of sum(link), in which only what depends on the sender is summed.
func (n *normaliser) overSenders(link normal) (sum normal) {
	for _, t := range link {
		sent, own := t.split(func(base ref) bool { return n.trait(base)&ofSender != 0 })
		summed := atom(n.intern(vertex{op: opSum, a: n.product(sent.monomial)}))
		if sent.factors == nil && n.matrix != nil {
			if m, ok := n.matrix.RowSum(); ok {
				summed = number(m)
			}
		}
		sum = n.addTimes(sum, normal{own}, summed)
	}
	return sum
}

// canonicalDigits leaves out those in which two ways to compute a coefficient differ.
const canonicalDigits = 14

// canonical returns one vertex for all the forms that differ from f by rounding.
func (n *normaliser) canonical(f normal) ref {
	f = slices.Clone(f)
	for i := range f {
		f[i].coefficient = toDigits(f[i].coefficient, canonicalDigits)
	}
	return n.vertexOf(f)
}

func toDigits(x float64, digits int) float64 {
	if x != math.Trunc(x) {
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	}
	return x
}

// irregularValue returns that of a form in the parameters, as if its atoms were independent but for the sums.
func (n *normaliser) irregularValue(f normal) term {
	var value term
	for _, t := range f {
		x := term{monomial{coefficient: t.coefficient}, t.size}
		for _, factor := range t.factors {
			base := number(irregular(0, opParameter, int(factor.base)))[0]
			if sum, ok := n.sums[factor.base]; ok {
				base = n.irregularValue(sum)
			}
			x = x.times(base, factor.exponent)
		}
		value.coefficient, value.size = value.coefficient+x.coefficient, max(value.size, x.size)
	}
	return value
}
