package collocation

import (
	"math"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// Twisted is the boundary-value problem L z = 0, z(s+1) = mu z(s) of a linear mode,
// which is singular where mu is a multiplier. It is solved with a border:
//
//	L z + g w = f,  ⟨v, z⟩ = c.
//
// Its vectors are values at the nodes, weighted so that their plain product is
// that of L². T must be complex if the mode or mu is. The zero value is ready for Reset.
type Twisted[T float64 | complex128] struct {
	solver bordered[T]
	along  *Variation
	root   []float64 // of each node's quadrature weight
	q      []T
}

// Reset assembles the problem along v, and returns the length of its vectors.
func (t *Twisted[T]) Reset(v *Variation, mode models.Mode, mu T) int {
	t.along, t.solver.gains = v, v.problem.gains
	t.solver.assemble(&v.variation, mode, v.scale, mu, nil)
	t.root = t.root[:0]
	for i := range t.solver.intervals() {
		for range mode.Dim {
			for _, w := range t.solver.rule.weight {
				t.root = append(t.root, math.Sqrt(w*v.variation.width(i)))
			}
		}
	}
	return len(t.root)
}

// force stores in dst the residual of the rate f.
func (t *Twisted[T]) force(dst, f []T) {
	size := t.solver.size()
	for k, root := range t.root {
		if dst[k] = 0; root > 0 {
			dst[k] = f[k] * linalg.Real[T](t.along.variation.width(k/size)/root)
		}
	}
	weighForcing(dst[:len(t.root)], t.solver.gains, t.solver.dim, t.solver.rule.m, true)
}

// Border sets w and v. If deflate, a second border takes out the orbit's own
// derivative, which solves the tangential mode for mu = 1 all along.
func (t *Twisted[T]) Border(w, v []T, deflate bool) {
	pairs := [][2][]T{{w, v}}
	if deflate {
		slope, flow := t.along.variation.flow(t.solver.dim, t.along.scale, make([]float64, len(t.along.variation.Values))), make([]T, len(w))
		for k, root := range t.root {
			flow[k] = linalg.Real[T](root * slope.Values[k])
		}
		linalg.Normalize(flow)
		pairs = append(pairs, [2][]T{flow, flow})
	}
	s, n := &t.solver, len(pairs)
	s.columns, s.rows, t.q = linalg.Rows(s.columns, n, len(w)), linalg.Rows(s.rows, n, n+len(w)), linalg.Resize(t.q, n)
	for j, pair := range pairs {
		t.force(s.columns[j], pair[0])
		clear(s.rows[j][:n])
		for k, root := range t.root {
			s.rows[j][n+k] = pair[1][k] * linalg.Real[T](root)
		}
	}
	s.prepare()
}

// Solve returns g, and stores the solution in z unless that is nil. A nil f is zero.
func (t *Twisted[T]) Solve(z, f []T, c T) (g T, err error) {
	if clear(t.solver.forcing); f != nil {
		t.force(t.solver.forcing, f)
	}
	clear(t.q)
	t.q[0] = c
	err = t.solver.solve(t.q, minResidual)
	for k := range z {
		z[k] = t.solver.values()[k] * linalg.Real[T](t.root[k])
	}
	return t.q[0], err
}
