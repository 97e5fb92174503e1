// Package pulse simulates networks of pulse-coupled oscillators from event to event,
// and gives the stability of their synchronous state, after Timme, Wolf and Geisel,
// "Coexistence of regular and irregular dynamics in complex networks of pulse-coupled oscillators".
//
// Each phase grows at rate 1. At 1 the oscillator fires and is reset to 0. After a delay τ,
// each oscillator i that it sends to jumps to
//
//	h(φ, ε) = min(U⁻¹(U(φ) + ε), 1),
//
// where U is the potential and ε the sum of the pulses that reach i at that moment.
//
// Slices count nodes from 0, and messages from 1.
package pulse

import (
	"fmt"
	"iter"
	"math"

	"github.com/contin-dde/contin/internal/memory"
	"github.com/contin-dde/contin/models/network"
)

// The first two bound memory. Beyond maxStrength, a sum of pulses would be rounded by more than 1e-10 of the threshold.
const (
	maxNodes    = 100_000
	maxLinks    = 10_000_000
	maxStrength = 1e6
)

// Network is a network of identical oscillators. It never changes, and is safe for concurrent use.
type Network struct {
	potential       Potential
	strength, delay float64
	concave         bool
	beta            float64 // h(τ, strength), with τ at most 1

	graph *network.Network
	sums  []float64 // of its rows; 0 for a node without input
	mixed bool      // some node has both excitatory and inhibitory inputs

	// The links from node j are those from first[j] up to first[j+1].
	first    []int
	receiver []int32
	eps      []float64
}

// New couples oscillators with potential U through graph. Each node's total input is strength,
// which its links share in proportion to their weights: ε_ij = strength A_ij / Σ_k A_ik.
// A node without links runs freely.
func New(graph *network.Network, U Potential, strength, delay float64) (*Network, error) {
	switch {
	case graph.Size() > maxNodes:
		return nil, fmt.Errorf("the network has %d nodes, more than the limit of %d for pulse coupling; make it smaller", graph.Size(), maxNodes)
	case !(math.Abs(strength) <= maxStrength):
		return nil, fmt.Errorf("the strength must be from %g to %g, not %g", -maxStrength, maxStrength, strength)
	case !(delay > 0) || math.IsInf(delay, 0):
		return nil, fmt.Errorf("the delay must be positive and finite, not %g", delay)
	}
	n := &Network{potential: U, strength: strength, delay: delay, graph: graph}
	if err := n.link(); err != nil {
		return nil, err
	}
	if len(n.eps) == 0 {
		n.strength = 0
	}
	if err := n.checkPotential(); err != nil {
		return nil, err
	}
	return n, nil
}

// link sorts the links by sender.
func (n *Network) link() error {
	const cancelled = 1e-9 // of the norm: a smaller sum has lost over half its digits, and is divided by
	size := n.graph.Size()
	n.sums, n.first = make([]float64, size), make([]int, size+1)
	links := 0
	for i := range size {
		var norm float64
		for j, w := range n.graph.Row(i) {
			n.sums[i] += w
			norm += math.Abs(w)
			n.first[j]++
			links++
		}
		if links > maxLinks {
			return fmt.Errorf("the network has more than the limit of %d links for pulse coupling; make it smaller or sparser", maxLinks)
		}
		if norm > 0 && math.Abs(n.sums[i]) <= cancelled*norm {
			return fmt.Errorf("the weights into node %d sum to 0, so they cannot be scaled to its total input; change them", i+1)
		}
		n.mixed = n.mixed || math.Abs(n.sums[i]) < norm
	}
	const bytesPerLink = 4 + 8 // its receiver and its strength
	if err := memory.Check(fmt.Sprintf("pulse coupling, with %d links,", links), memory.Bytes(bytesPerLink*links), "make the network smaller or sparser"); err != nil {
		return err
	}
	for j := range size {
		n.first[j+1] += n.first[j]
	}
	// Each first[j] now is the end of its links, and falls to their start as they are filled in.
	n.receiver, n.eps = make([]int32, links), make([]float64, links)
	for i := size - 1; i >= 0; i-- {
		for j, eps := range n.inputs(i) {
			n.first[j]--
			n.receiver[n.first[j]], n.eps[n.first[j]] = int32(i), eps
		}
	}
	return nil
}

// inputs yields each sender j of node i, and ε_ij.
func (n *Network) inputs(i int) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		for j, w := range n.graph.Row(i) {
			if !yield(j, n.strength*(w/n.sums[i])) {
				return
			}
		}
	}
}

// checkPotential checks U over all the phases that the synchronous state passes.
func (n *Network) checkPotential() (err error) {
	if n.concave, err = checkShape(n.potential, 0, 1); err != nil {
		return err
	}
	if err := checkEnds(n.potential); err != nil {
		return err
	}
	phi := []float64{min(n.delay, 1)}
	if err := newShifter(n.potential).shift(phi, []float64{n.strength}); err != nil {
		return err
	}
	if n.beta = phi[0]; n.beta < 0 {
		concave, err := checkShape(n.potential, n.beta, 0)
		n.concave = n.concave && concave
		return err
	}
	return nil
}

// Size returns the number of oscillators.
func (n *Network) Size() int { return len(n.sums) }

// Concave reports whether the potential is concave wherever it was sampled: from the
// lowest phase of the synchronous state, or from 0, to 1. A simulation does not need that.
func (n *Network) Concave() bool { return n.concave }
