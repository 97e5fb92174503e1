package network

import (
	"errors"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/models"
)

// clusters returns the pattern of synchronous groups of the given sizes in an
// all-to-all network. Its system is the quotient network, with a cell for each
// group. A group of m nodes adds one mode, m-1 times, that sets them apart.
func (n *Network) clusters(node models.Node, sizes []int) (models.Pattern, error) {
	self, other, ok := n.uniform()
	if !ok {
		return models.Pattern{}, errors.New(`clusters need an all-to-all network, with one weight between any two nodes; use pattern = "full"`)
	}
	total := 0
	for _, size := range sizes {
		if size < 1 || size > n.size {
			return models.Pattern{}, fmt.Errorf("a cluster has from 1 to %d nodes, not %d", n.size, size)
		}
		total += size
	}
	switch {
	case total != n.size:
		return models.Pattern{}, fmt.Errorf("the clusters have %d nodes in all, but the network has %d", total, n.size)
	case len(sizes) < 2:
		return models.Pattern{}, errors.New(`one cluster is synchrony; give two or more, or use pattern = "synchronous"`)
	case terms(node, len(sizes), len(sizes)*len(sizes)) > maxFullTerms:
		return models.Pattern{}, fmt.Errorf("%d clusters are too many: the limit is %d entries of the Jacobian", len(sizes), maxFullTerms)
	}
	var links []link
	inner := make([]int, len(sizes)) // the link of each cell to itself
	for i, size := range sizes {
		inner[i] = len(links)
		links = append(links, selfLinks(i, self+other*float64(size-1))...)
		for j, size := range sizes {
			if j != i {
				links = append(links, link{receiver: i, sender: j, weight: other * float64(size)})
			}
		}
	}
	sys := newComposite(node, len(sizes), links, numbered(node, len(sizes)))
	pattern, first := models.Plain(sys), firstNodes(sizes)
	pattern.Cells, pattern.Seeds = first, n.seeds(node)
	pattern.Place = func(node int) (int, float64) {
		after, _ := slices.BinarySearch(first, node+1)
		return after - 1, 0
	}
	for i, size := range sizes {
		if size > 1 {
			mode := sys.within(pattern.Modes[0], i, inner[i], complex(self-other, 0))
			mode.Index, mode.Multiplicity = i+1, size-1
			pattern.Modes = append(pattern.Modes, mode)
		}
	}
	return pattern, nil
}

// uniform returns the weights on the diagonal and off it, if there is only one of each.
func (n *Network) uniform() (self, other float64, ok bool) {
	switch a := n.a.(type) {
	case complete:
		return 0, a.weight, true
	case circulant:
		other = a.w[n.size-1]
		return a.w[0], other, !slices.ContainsFunc(a.w[1:], func(w float64) bool { return w != other })
	}
	return 0, 0, false
}
