package expr

import "math"

// Structure is what holds at all values of the parameters. An identity that holds at irregular ones
// is taken to hold at all, so it is found by evaluating the graph there.

// irregular returns a number between 0.3 and 1.3, where most formulas are defined. It bears no
// simple relation to that of other arguments.
func irregular(trial int, kind operator, index int) float64 {
	h := uint64(trial)<<40 ^ uint64(kind)<<32 ^ uint64(uint32(index)) + 0x9e3779b97f4a7c15 // splitmix64
	h = (h ^ h>>30) * 0xbf58476d1ce4e5b9
	h = (h ^ h>>27) * 0x94d049bb133111eb
	return 0.3 + math.Ldexp(float64((h^h>>31)>>11), -53)
}

// evaluate stores in x the value of each vertex in order, which must come from needed.
// Those of the leaves, but for the constants, come from leaf.
func (g *graph) evaluate(x []float64, order []ref, leaf func(r ref, v vertex) float64) {
	for _, r := range order {
		switch v := g.vertices[r]; {
		case v.op == opConstant:
			x[r], _ = g.number(r)
		case v.op.leaf():
			x[r] = leaf(r, v)
		default:
			x[r] = v.op.apply(x[v.a], x[v.b])
		}
	}
}
