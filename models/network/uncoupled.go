package network

import (
	"math"

	"github.com/contin-dde/contin/models"
)

// Receiver returns one node with a link of each of the given weights, so with none the
// uncoupled node. Its inputs are the node's own, and then those of each sender in turn.
// The k-th sender is the node itself k whole periods ahead: the Shift of its inputs is k.
func Receiver(node models.Node, weights ...float64) models.System {
	links := make([]link, len(weights))
	for k, w := range weights {
		links[k] = link{weight: w, shift: float64(k + 1)}
	}
	return newNetwork(1, nil).composite(node, lone, links, node.Signature().Variables)
}

// Norm returns the largest sum of the magnitudes of the weights into one node.
func (n *Network) Norm() (norm float64) {
	for _, s := range n.a.rowSums() {
		norm = max(norm, s.norm)
	}
	return norm
}

// FirstRow returns the w for which A[i][j] = w[(j - i) mod N] but for rounding,
// or nil if the network is not circulant.
func (n *Network) FirstRow() []float64 {
	w := make([]float64, n.size)
	for j, x := range n.a.row(0) {
		w[j] = x
	}
	if _, ok := n.a.(stored); !ok {
		return w
	}
	sums := n.a.rowSums()
	tol := rowRounding * sums[0].norm
	for i, sum := range sums {
		if math.Abs(sum.norm-sums[0].norm) > tol { // it lacks a link
			return nil
		}
		for j, x := range n.a.row(i) {
			if math.Abs(x-w[(j-i+n.size)%n.size]) > tol {
				return nil
			}
		}
	}
	return w
}
