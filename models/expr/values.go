package expr

import (
	"slices"
	"strings"
	"sync"

	"github.com/contin-dde/contin/internal/relay"
	"github.com/contin-dde/contin/models"
)

// value reports whether a vertex is a constant of a node or of a link.
func (op operator) value() bool { return op == opNodeValue || op == opSenderValue || op == opLinkValue }

// Values implements relay.Valued.
func (n *networkNode) Values() relay.Values { return n.values }

// Delay returns one of the delays of a node that has values, as a function of the inputs of the Signature and then of those.
func (n *networkNode) Delay(d int) models.Function { return n.lags[d] }

// listLags compiles each delay by itself. It reports false if the graph outgrows its limit.
func (n *networkNode) listLags(g *graph, lock *sync.Mutex, delays, inputs []ref) bool {
	for d := range delays {
		f := newFunction(g, lock, delays[d:][:1], inputs, len(n.signature.Parameters))
		if f == nil {
			return false
		}
		f.listAll(g, delays[d:][:1], inputs)
		n.lags = append(n.lags, f)
	}
	return true
}

// local resolves the name of s as a value of the receiver, the sender or the link.
func (r *resolver) local(s *syntax) (value, bool) {
	name, sent := s.text, false
	if !slices.Contains(r.locals, name) {
		name, sent = strings.CutSuffix(name, "_j")
	}
	k := slices.Index(r.locals, name)
	leaf := func(op operator) ref { return r.intern(vertex{op: op, index: int32(k)}) }
	switch {
	case k < 0 || r.symbols[name] != nil:
		return value{}, false
	case s.form == call:
		return r.fail(s.errorf("%q is a value of each node or link, not a function; for a product write %[1]s*(...)", s.text)), true
	case k >= r.ofNodes && sent:
		return r.fail(s.errorf("%q is a value of each link, which takes no _j; write %[1]s", name)), true
	case k >= r.ofNodes:
		return value{ref: leaf(opLinkValue), link: &s.token}, true
	case sent:
		return value{ref: leaf(opSenderValue), link: &s.token}, true
	}
	return value{ref: leaf(opNodeValue)}, true
}

// onLink reports whether r is computed from a value of the sender or of the link.
func (g *graph) onLink(r ref) bool {
	return r != zero && slices.ContainsFunc(g.needed([]ref{r}, true), func(r ref) bool {
		return g.vertices[r].op == opSenderValue || g.vertices[r].op == opLinkValue
	})
}

// describeValues returns the values that are the given leaves, for a node that has the given delays and inputs at the sender.
func (q *equations) describeValues(leaves, delays, sender []ref) (v relay.Values) {
	if leaves == nil {
		return v
	}
	for _, r := range leaves {
		leaf := q.vertices[r]
		v.Inputs = append(v.Inputs, relay.Value{Name: q.names.locals[leaf.index], Of: relay.Place(leaf.op - opNodeValue)})
	}
	v.OfDelay = make([][]int, len(delays))
	for d, delay := range delays {
		for _, r := range q.needed([]ref{delay}, false) {
			if k := slices.Index(leaves, r); k >= 0 {
				v.OfDelay[d] = append(v.OfDelay[d], k)
			}
		}
	}
	for _, r := range sender {
		v.Echoes = append(v.Echoes, q.vertices[r].op == opState)
	}
	return v
}
