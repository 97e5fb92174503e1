package collocation

import (
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// Nothing smooths an algebraic variable that feeds back on itself through a delay. Read at the Gauss points, its fastest
// oscillations may gain a tenth in each round, which would pass for instability. Its projection in L² never gains.
// So the monodromy operator reads that, unless the delay depends on the state.

// projects reports whether a term of a mode with the given algebraic variables does so.
func (v *variation) projects(t models.Term, algebraic []bool) bool {
	return algebraic != nil && t.Delay >= 0 && algebraic[t.Equation] && algebraic[t.Variable] && t.Delay < len(v.projections) && v.projections[t.Delay].m > 0
}

// project makes the band of each constant delay by which a constraint reads an algebraic variable.
func (v *variation) project(sys models.System) {
	if v.memory.Algebraic == nil {
		return
	}
	v.projections = linalg.Resize(v.projections, len(v.tau))
	for d := range v.projections {
		v.projections[d].m = 0
	}
	for _, at := range v.entries {
		in := sys.Signature().Inputs[at.Input]
		if v.memory.IsAlgebraic(at.Output) && v.memory.IsAlgebraic(in.Variable) && slices.Contains(v.levels[0], in.Delay) && v.projections[in.Delay].m == 0 {
			v.projections[in.Delay].project(v.Profile, max(0, v.tau[in.Delay][0]/v.Period))
		}
	}
}

// project makes b take a function on the mesh of p to the Gauss points of its projection, the given phase later.
func (b *band) project(p Profile, lag float64) {
	r, m := ruleOf(p.Degree), p.Degree
	b.layOut(p, func(i int) (oldest, newest float64) { return p.Mesh[i] - lag, p.Mesh[i+1] - lag })
	clear(b.elements)
	var here, there [MaxDegree + 1]float64
	for i := range p.intervals() {
		for c := range b.count[i] {
			edge, next := p.edge(b.first[i]+c)+lag, p.edge(b.first[i]+c+1)+lag
			lo, hi := max(edge, p.Mesh[i]), min(next, p.Mesh[i+1])
			for q := 1; q <= m && lo < hi; q++ {
				s := lo + r.node[q]*(hi-lo)
				x := max((s-p.Mesh[i])/p.width(i), linalg.Eps)
				r.basis(here[:], x)
				r.basis(there[:], (s-edge)/(next-edge))
				for g := 1; g <= m; g++ { // the polynomial through the Gauss points alone is l_g times node/x
					weight := here[g] * r.node[g] / x * r.weight[q] * (hi - lo) / (r.weight[g] * p.width(i))
					linalg.Axpy(b.row(i*m + g - 1)[c*(m+1):][:m+1], weight, there[:m+1])
				}
			}
		}
	}
}
