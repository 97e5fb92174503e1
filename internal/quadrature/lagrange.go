package quadrature

// Lagrange is the basis of the polynomials that are 1 at one of some nodes, and 0 at the others.
type Lagrange struct {
	nodes []float64
	lead  []float64 // the leading coefficient of each
}

// NewLagrange returns the basis of some distinct nodes, which it keeps.
func NewLagrange(nodes []float64) Lagrange {
	b := Lagrange{nodes, make([]float64, len(nodes))}
	for j, x := range nodes {
		b.lead[j] = 1
		for k, y := range nodes {
			if k != j {
				b.lead[j] /= x - y
			}
		}
	}
	return b
}

// At stores in l the value of each polynomial at x, times w. It does not divide, so x may be a node.
func (b Lagrange) At(l []float64, x, w float64) {
	for j, node := range b.nodes {
		l[j], w = w*b.lead[j], w*(x-node)
	}
	for j, product := len(b.nodes)-1, 1.0; j >= 0; j-- {
		l[j] *= product
		product *= x - b.nodes[j]
	}
}
