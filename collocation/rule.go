package collocation

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
)

// lanes is the length of two vector registers.
const lanes = 8

// rule is the Lagrange basis l_0, ..., l_m on [0, 1] whose nodes are 0 and the
// m Gauss-Legendre points.
type rule struct {
	m      int
	node   []float64
	weight []float64 // of the quadrature; zero at node 0
	lead   []float64 // the leading coefficient of l_j
	diff   []float64 // diff[k*(m+1)+j] = l_j'(node k)
	end    []float64 // l_j(1)

	// For the vector units, if a piece fits in lanes values: the columns of diff, and for each
	// node k the a and b with which a[j] x + b[j] is the factor x - node k of l_j, or lead[k] if j is k.
	columns [lanes][lanes]float64
	factors [lanes][2][lanes]float64

	// before[(g*m+q)*(m+1)+j] is l_j at the Gauss point q of the part of the interval before its Gauss point g, times the weight there.
	before []float64

	// bound is the C in: error ≈ C h^(m+1) |x^(m+1)| on an interval of length h.
	bound float64
}

var rules = sync.OnceValue(func() *[MaxDegree + 1]*rule {
	all := new([MaxDegree + 1]*rule)
	for m := MinDegree; m <= MaxDegree; m++ {
		all[m] = newRule(m)
	}
	return all
})

func ruleOf(degree int) *rule { return rules()[degree] }

func newRule(m int) *rule {
	r := &rule{
		m: m, node: make([]float64, m+1), weight: make([]float64, m+1), lead: make([]float64, m+1),
		diff: make([]float64, (m+1)*(m+1)), end: make([]float64, m+1),
	}
	quad.Legendre{}.FixedLocations(r.node[1:], r.weight[1:], 0, 1)
	floats.Argsort(r.node, make([]int, m+1)) // the weights are symmetric
	for j, x := range r.node {
		r.lead[j] = 1
		for k, y := range r.node {
			if k != j {
				r.lead[j] /= x - y
			}
		}
	}
	for k, x := range r.node {
		for j, y := range r.node {
			if j != k {
				d := r.lead[j] / r.lead[k] / (x - y)
				r.diff[k*(m+1)+j] = d
				r.diff[k*(m+1)+k] -= d
			}
		}
	}
	r.basis(r.end, 1)
	r.before = make([]float64, m*m*(m+1))
	for k := range m * m {
		l := r.before[k*(m+1):][:m+1]
		r.basis(l, r.node[1+k/m]*(1-r.node[1+k%m]))
		floats.Scale(r.node[1+k/m]*r.weight[1+k%m], l)
	}
	for k := 0; k <= m && m < lanes; k++ {
		for j := range r.node {
			r.columns[k][j] = r.diff[j*(m+1)+k]
			r.factors[k][0][j], r.factors[k][1][j] = 1, -r.node[k]
		}
		r.factors[k][0][k], r.factors[k][1][k] = 0, r.lead[k]
	}

	// The error is the integral of Π(s - node)/m!, which peaks at the Gauss points.
	product := func(s float64) float64 {
		p := 1.0
		for k, c := range r.node[1:] {
			p *= (s - c) / float64(k+1)
		}
		return p
	}
	for _, c := range r.node[1:] {
		r.bound = max(r.bound, math.Abs(quad.Fixed(product, 0, c, m, nil, 0)))
	}
	return r
}

// basis stores l_j(x) in l[j].
func (r *rule) basis(l []float64, x float64) {
	l, lead := l[:len(r.node)], r.lead[:len(r.node)]
	p := 1.0
	for j, c := range r.node {
		l[j] = p * lead[j]
		p *= x - c
	}
	p = 1
	for j := len(l) - 1; j >= 0; j-- {
		l[j] *= p
		p *= x - r.node[j]
	}
}

// basesGo is bases. On amd64 it has a twin in AVX2 assembly, as slopesGo has.
func (r *rule) basesGo(l []float64) {
	for piece := range slices.Chunk(l, r.m+1) {
		r.basis(piece, piece[0])
	}
}

// slopesGo is slopes. Differences keep a large constant part of x from spoiling the result.
func (r *rule) slopesGo(dx, x []float64) {
	for piece := range slices.Chunk(x, r.m+1) {
		for k := range piece {
			var sum float64
			for j, d := range r.diff[k*(r.m+1):][:len(piece)] {
				sum += d * (piece[j] - piece[0])
			}
			dx[k] = sum
		}
		dx = dx[len(piece):]
	}
}

// dot is the product of two vectors too short for a call to BLAS to pay.
func dot(a, b []float64) float64 {
	var sum float64
	b = b[:len(a)]
	for j, x := range a {
		sum += x * b[j]
	}
	return sum
}
