package network

import (
	"slices"

	"github.com/contin-dde/contin/models"
)

// Shape names a pattern. At most one field is set, but for a Modulation beside a Wave, and the zero value is synchrony.
type Shape struct {
	// Wave is the k for which node j+1 at the time t is node j at t + kT/N.
	// In a rotating frame it is node j turned by k/N of a whole turn. The network must be circulant.
	Wave int

	// Modulation is, in a rotating frame, the k of a wave in time that the nodes have besides that twist.
	Modulation int

	// Clusters are the sizes of groups of consecutive nodes that are each
	// synchronous. The network must be all-to-all.
	Clusters []int

	// Full is the network without any reduction.
	Full bool

	// Balanced is the coarsest partition in which the nodes of a cluster have the same values, and receive the same
	// total weight from each cluster by the links of each set of values. Its clusters are in the order of their first nodes.
	Balanced bool

	// Partition lists the nodes of each cluster, counted from 0. It must be balanced.
	// The nodes that it leaves out follow, each as a cluster of its own.
	Partition [][]int
}

func (s Shape) partitioned() bool { return s.Balanced || s.Partition != nil }

// Contains reports whether the solutions of the shape parent have the shape s too.
// Of the synchronous ones, a wave has only the equilibria.
// What a partition holds depends on the network, so it is said to hold only itself and synchrony.
func (s Shape) Contains(parent Shape) bool {
	switch {
	case s.Full || parent.Full:
		return s.Full
	case parent.partitioned():
		return s.Balanced == parent.Balanced && slices.EqualFunc(s.Partition, parent.Partition, slices.Equal)
	case parent.Wave != 0 || parent.Modulation != 0:
		return s.Wave == parent.Wave && (parent.Modulation == 0 || s.Modulation == parent.Modulation)
	}
	starts := firstNodes(s.Clusters)
	return !slices.ContainsFunc(firstNodes(parent.Clusters), func(node int) bool { return node > 0 && !slices.Contains(starts, node) })
}

func firstNodes(sizes []int) []int {
	first := make([]int, len(sizes))
	for i := 1; i < len(sizes); i++ {
		first[i] = first[i-1] + sizes[i-1]
	}
	return first
}

// Born returns the most symmetric shape that holds a branch born on a solution of
// the shape parent, where the given mode has the critical root or multiplier.
//
// A transversal mode of an all-to-all network splits its cluster as evenly as
// can be, and a transversal Hopf point of a circulant one starts a wave.
// One of a partition gives the coarsest balanced partition that holds it, or one copy of it.
func (n *Network) Born(parent Shape, mode models.Mode, critical complex128, hopf bool) Shape {
	_, allToAll := n.a.(complete)
	switch {
	case parent.Full || parent.Wave != 0 || parent.Modulation != 0:
		return Shape{Full: true}
	case mode.Index == 0:
		return parent
	case parent.partitioned():
		return n.bornBalanced(parent, mode)
	case parent.Clusters != nil:
		return Shape{Clusters: split(parent.Clusters, mode.Index-1)}
	case allToAll && n.edges.count() == 1:
		return Shape{Clusters: split([]int{n.size}, 0)}
	}
	if k := n.bornWave(mode, critical); hopf && k > 0 {
		return Shape{Wave: k}
	}
	return Shape{Full: true}
}

// BornInFrame is Born in a rotating frame. A transversal Hopf point of a twisted state, or of synchrony on a ring, starts a modulation.
func (n *Network) BornInFrame(parent Shape, mode models.Mode, critical complex128, hopf bool) Shape {
	switch {
	case mode.Index == 0 && parent.Modulation == 0:
		return parent
	case parent.Wave != 0 && hopf:
		return Shape{Wave: parent.Wave, Modulation: n.modulation(mode, critical)}
	}
	born := n.Born(parent, mode, critical, hopf)
	born.Wave, born.Modulation = 0, born.Wave
	return born
}

func split(sizes []int, i int) []int {
	return slices.Concat(sizes[:i], []int{sizes[i] / 2, sizes[i] - sizes[i]/2}, sizes[i+1:])
}
