package expr

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/relay"
	"github.com/contin-dde/contin/models"
)

// Switches implements the method that models.Switches asks for. It takes the inputs of the Field.
func (s *system) Switches() models.Function {
	if s.switches == nil {
		return nil
	}
	return s.switches
}

// LinkSwitches returns the switching functions of the Link, which take its inputs, or nil.
func (n *networkNode) LinkSwitches() models.Function {
	if n.linkSwitches == nil {
		return nil
	}
	return n.linkSwitches
}

// SwitchKinds returns those of the Switches, and then of the LinkSwitches.
func (n *networkNode) SwitchKinds() []relay.Kind { return n.kinds }

// switchingFunctions returns the expressions in the state at whose zeros the outputs have a jump or a corner.
func (g *graph) switchingFunctions(outputs []ref) (found []ref) {
	order, varies := g.needed(outputs, false), make([]bool, len(g.vertices))
	for _, r := range order {
		v := g.vertices[r]
		if varies[r] = v.op.input() || !v.op.leaf() && (varies[v.a] || varies[v.b]); !varies[r] {
			continue
		}
		switch v.op {
		case opSign, opHeaviside, opMod:
			s, _ := g.jump(v)
			found = append(found, s)
		case opAbs:
			found = append(found, v.a)
		case opMin, opMax:
			found = append(found, g.sub(v.a, v.b))
		default:
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}

// jump returns the switching function of v, if v is a step. That of mod(a, b) is sin(2πa/b),
// which has its period, and so a second zero halfway between the jumps.
func (g *graph) jump(v vertex) (s ref, ok bool) {
	if v.op == opMod {
		return g.unary(opSin, g.mul(g.constant(2*math.Pi), g.div(v.a, v.b))), true
	}
	return v.a, v.op == opSign || v.op == opHeaviside
}

// input reports whether a vertex is an input of a field or a link.
func (op operator) input() bool { return op == opState || op == opSender || op == opSum }

// switchKinds classifies the switching functions of a node's field, and then those of its links.
func (g *graph) switchKinds(field, inField, inLinks []ref) []relay.Kind {
	steps := map[ref]bool{}
	for _, r := range g.needed(field, true) {
		if s, ok := g.jump(g.vertices[r]); ok {
			steps[s] = true
		}
	}
	all, jumps := slices.Concat(inField, inLinks), 0
	for _, s := range all {
		if steps[s] {
			jumps++
		}
	}
	kinds := make([]relay.Kind, len(all))
	for k, s := range all {
		switch inLink := k >= len(inField); {
		case !steps[s]:
		case !inLink && !slices.ContainsFunc(g.needed([]ref{s}, false), func(r ref) bool { return g.vertices[r].op == opSum }):
			kinds[k] = relay.OwnJump
		case jumps == 1 && !g.feedsBack(field, s, inLink) && (!inLink || g.linearInJumps(field, s)):
			kinds[k] = relay.LinearJump
		default: // beside another jump it may coincide with that, and cancel in synchrony
			kinds[k] = relay.OrderedJump
		}
	}
	return kinds
}

// orderJumps revises the kinds of the switching functions at whose zeros an algebraic variable jumps. Such a jump reaches
// the other nodes at once if a link reads any algebraic variable, and is otherwise not linear in the sums.
func (q *equations) orderJumps(kinds []relay.Kind, switching, sender []ref) {
	read := slices.ContainsFunc(sender, func(r ref) bool { return q.algebraic(int(q.vertices[r].index)) })
	for k, s := range switching {
		if (read || kinds[k] == relay.LinearJump) && slices.ContainsFunc(q.field[q.differential:q.own()], func(y ref) bool { return q.jumpsWith(y, s) }) {
			kinds[k] = relay.OrderedJump
		}
	}
}

// jumpsWith reports whether y has a step at the zeros of s.
func (g *graph) jumpsWith(y, s ref) bool {
	return slices.ContainsFunc(g.needed([]ref{y}, true), func(r ref) bool {
		at, ok := g.jump(g.vertices[r])
		return ok && at == s
	})
}

// feedsBack reports whether the jump at one zero of s at once changes the rate of s at another node or link.
func (g *graph) feedsBack(field []ref, s ref, inLink bool) bool {
	return slices.ContainsFunc(g.needed([]ref{s}, true), func(r ref) bool {
		v := g.vertices[r]
		return (v.op == opSender || v.op == opState && inLink) && v.a == zero && g.jumpsWith(field[v.index], s)
	})
}

// linearInJumps reports whether the field is linear in the sums that jump at the zeros of s.
func (g *graph) linearInJumps(field []ref, s ref) bool {
	const nonlinear = 2
	degree := make([]int, len(g.vertices))
	for _, r := range g.needed(field, false) {
		switch v := g.vertices[r]; {
		case v.op == opSum && g.jumpsWith(r, s):
			degree[r] = 1
		case v.op.input() || v.op.leaf():
		case v.op == opAdd || v.op == opSub || v.op == opNeg:
			degree[r] = max(degree[v.a], degree[v.b])
		case v.op == opMul || v.op == opDiv && degree[v.b] == 0:
			degree[r] = degree[v.a] + degree[v.b]
		default:
			degree[r] = nonlinear * max(degree[v.a], degree[v.b])
		}
		if degree[r] >= nonlinear {
			return false
		}
	}
	return true
}
