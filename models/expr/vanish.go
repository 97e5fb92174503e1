package expr

import (
	"math"
	"slices"
)

// vanishes reports whether the terms of each root cancel at all values of the leaves.
func (g *graph) vanishes(roots ...ref) bool {
	const (
		// trials leave some within the domain of most formulas.
		trials = 4

		// cancelled is what rounding may leave of the largest term: a few thousand roundings.
		cancelled = 1e-12
	)

	roots = slices.DeleteFunc(slices.Clone(roots), func(r ref) bool { return r == zero })
	order, defined := g.needed(roots, true), len(roots) == 0
	x, size := make([]float64, len(g.vertices)), make([]float64, len(g.vertices)) // size is that of the largest term
	for trial := range trials {
		for _, r := range order {
			v := g.vertices[r]
			switch x[r] = g.trialValue(trial, r, x); v.op {
			case opAdd, opSub, opNeg:
				size[r] = max(size[v.a], size[v.b])
			case opMul:
				size[r] = max(size[v.a]*math.Abs(x[v.b]), math.Abs(x[v.a])*size[v.b])
			case opDiv:
				size[r] = size[v.a] / math.Abs(x[v.b])
			case opSum:
				size[r] = size[v.a]
			default:
				size[r] = math.Abs(x[r])
			}
		}
		for _, r := range roots {
			if math.Abs(x[r]) > cancelled*size[r] {
				return false
			}
			defined = defined || size[r] < math.Inf(1) && !math.IsNaN(x[r])
		}
	}
	return defined
}

// trialValue returns that of r at irregular values of the leaves, given those of the vertices below it.
// A function with a flat part is taken for a leaf, lest it hide a term.
func (g *graph) trialValue(trial int, r ref, x []float64) float64 {
	switch v := g.vertices[r]; {
	case v.op == opConstant:
		c, _ := g.number(r)
		return c
	case v.op == opSum: // over one sender
		return irregular(trial, opSum, 0) * x[v.a]
	case v.op.leaf(), v.op == opSign, v.op == opHeaviside, v.op == opMin, v.op == opMax, v.op == opMod, v.op == opAbs:
		return irregular(trial, v.op, int(r))
	default:
		return v.op.apply(x[v.a], x[v.b])
	}
}
