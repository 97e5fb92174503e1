package expr

import (
	"slices"
	"sync"

	"github.com/contin-dde/contin/models"
)

// maxPairs bounds the terms of a separated link. Each costs a product with the
// coupling matrix, so many are no faster than taking the links one by one.
const maxPairs = 32

// pair is the product of a factor of the receiver and one of the sender.
type pair struct{ receiver, sender ref }

// separator writes the terms of sums as sums of pairs.
type separator struct {
	*graph
	own, other func(ref) bool // whether a vertex depends on the receiver, and on the sender
	known      map[ref][]pair

	// thorough also takes exponentials and powers apart. That costs digits, which is worth while in an integral only.
	thorough bool
}

// separateLinks returns the factors of the links, or nil if one of them has none.
func separateLinks(g *graph, lock *sync.Mutex, links, own, sender []ref, parameters int) *models.Factors {
	holding := func(ops ...operator) func(ref) bool {
		return g.spreading(func(r ref) bool { return slices.Contains(ops, g.vertices[r].op) })
	}
	s := separator{graph: g, own: holding(opState, opNodeValue), other: holding(opSender, opSenderValue), known: map[ref][]pair{}}
	for _, r := range g.needed(links, true) {
		if v := g.vertices[r]; v.op == opLinkValue || v.op.input() && g.onLink(v.a) {
			return nil
		}
	}
	var a, b []ref
	factors := new(models.Factors)
	for k, link := range links {
		pairs := s.separate(link)
		if pairs == nil {
			return nil
		}
		for _, p := range pairs {
			a, b, factors.Output = append(a, p.receiver), append(b, p.sender), append(factors.Output, k)
		}
	}
	receiver, other := newFunction(g, lock, a, own, parameters), newFunction(g, lock, b, sender, parameters)
	if receiver == nil || other == nil {
		return nil
	}
	factors.Receiver, factors.Sender = receiver, other
	return factors
}

// separate returns pairs whose sum is r, or nil.
func (s separator) separate(r ref) []pair {
	pairs, ok := s.known[r]
	if !ok {
		if pairs = s.expandPairs(r); len(pairs) > maxPairs {
			pairs = nil
		}
		s.known[r] = pairs
	}
	return pairs
}

func (s separator) expandPairs(r ref) []pair {
	switch {
	case !s.other(r):
		return []pair{{r, one}}
	case !s.own(r):
		return []pair{{one, r}}
	}
	v := s.vertices[r]
	a, b := s.separate(v.a), s.separate(v.b)
	if a == nil || b == nil {
		return nil
	}
	minus := []pair{{s.constant(-1), one}}
	switch v.op {
	case opNeg:
		return s.times(minus, a)
	case opAdd:
		return slices.Concat(a, b)
	case opSub:
		return slices.Concat(a, s.times(minus, b))
	case opMul:
		return s.times(a, b)
	case opDiv:
		if len(b) == 1 {
			return s.times(a, []pair{{s.div(one, b[0].receiver), s.div(one, b[0].sender)}})
		}
	case opSin, opCos:
		if x, y, ok := s.split(a); ok {
			sinX, cosX, sinY, cosY := s.unary(opSin, x), s.unary(opCos, x), s.unary(opSin, y), s.unary(opCos, y)
			if v.op == opSin {
				return []pair{{sinX, cosY}, {cosX, sinY}}
			}
			return []pair{{cosX, cosY}, {s.neg(sinX), sinY}}
		}
	case opExp:
		if !s.thorough {
			break
		}
		if x, y, ok := s.split(a); ok {
			return []pair{{s.unary(opExp, x), s.unary(opExp, y)}}
		}
	case opPow:
		y, constant := s.number(v.b)
		if n, whole := smallInteger(y); s.thorough && constant && whole && n > 0 {
			return s.separate(s.mul(v.a, s.binary(opPow, v.a, s.constant(y-1))))
		}
	default:
	}
	return nil
}

func (s separator) times(a, b []pair) (product []pair) {
	for _, p := range a {
		for _, q := range b {
			product = append(product, pair{s.mul(p.receiver, q.receiver), s.mul(p.sender, q.sender)})
		}
	}
	return product
}

// split writes a sum of pairs as a term x of the receiver plus a term y of the sender, if it is one.
func (s separator) split(pairs []pair) (x, y ref, ok bool) {
	for _, p := range pairs {
		switch {
		case p.sender == one:
			x = s.add(x, p.receiver)
		case s.own(p.receiver):
			return x, y, false
		default:
			y = s.add(y, s.mul(p.receiver, p.sender))
		}
	}
	return x, y, true
}
