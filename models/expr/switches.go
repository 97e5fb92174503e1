package expr

import (
	"slices"

	"github.com/contin-dde/contin/models"
)

// Switches implements the method that models.Switches asks for.
func (s *system) Switches() models.Function {
	if s.switches == nil {
		return nil
	}
	return s.switches
}

// switchingFunctions returns the expressions in the state at whose zeros the outputs have a jump or a corner.
func (g *graph) switchingFunctions(outputs []ref) (found []ref) {
	order, varies := g.needed(outputs, false), make([]bool, len(g.vertices))
	for _, r := range order {
		v := g.vertices[r]
		if varies[r] = v.op == opState || !v.op.leaf() && (varies[v.a] || varies[v.b]); !varies[r] {
			continue
		}
		switch v.op {
		case opSign, opHeaviside, opAbs:
			found = append(found, v.a)
		case opMin, opMax:
			found = append(found, g.sub(v.a, v.b))
		default:
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}
