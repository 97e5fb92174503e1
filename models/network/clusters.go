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
		return models.Pattern{}, errors.New(`clusters need an all-to-all network, with one weight between any two nodes; use pattern = "balanced", { partition = [[1, 2], [3, 4]] } with the nodes of each cluster, or "full"`)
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
	first := firstNodes(sizes)
	place := func(node int) (int, float64) {
		after, _ := slices.BinarySearch(first, node+1)
		return after - 1, 0
	}
	if err := n.checkClusters(sizes, place); err != nil {
		return models.Pattern{}, err
	}
	var links []link
	inner := make([]map[int]complex128, len(sizes)) // the links of each cell to itself, with their eigenvalues
	for i, size := range sizes {
		var own, mates int // the classes of a node's link to itself, and of those within its cluster
		if self != 0 {
			own = n.linkClass(first[i], first[i])
		}
		if mates = own; other != 0 && size > 1 {
			mates = n.linkClass(first[i], first[i]+1)
		}
		if self == 0 || own == mates {
			inner[i] = map[int]complex128{len(links): complex(self-other, 0)}
			links = append(links, selfLinks(i, mates, self+other*float64(size-1))...)
		} else {
			inner[i] = map[int]complex128{len(links): complex(self, 0), len(links) + 1: complex(-other, 0)}
			links = slices.Concat(links, selfLinks(i, own, self), selfLinks(i, mates, other*float64(size-1)))
		}
		for j, size := range sizes {
			if j != i && other != 0 {
				links = append(links, link{receiver: i, sender: j, weight: other * float64(size), class: n.linkClass(first[i], first[j])})
			}
		}
	}
	sys := n.composite(node, first, links, numbered(node, len(sizes)))
	pattern := models.Plain(sys)
	pattern.Cells, pattern.Sizes, pattern.Place, pattern.Seeds = first, slices.Clone(sizes), place, n.seeds(node)
	for i, size := range sizes {
		if size > 1 {
			mode := sys.within(pattern.Modes[0], i, inner[i])
			mode.Index, mode.Multiplicity = i+1, size-1
			pattern.Modes = append(pattern.Modes, mode)
		}
	}
	return pattern, nil
}

// checkClusters reports values that are not the same throughout a cluster, or on all the links from one to another.
func (n *Network) checkClusters(sizes []int, place func(node int) (int, float64)) error {
	for c, first := range firstNodes(sizes) {
		if err := n.checkAlike(fmt.Sprintf("cluster %d cannot be synchronous", c+1), first, first+sizes[c]); err != nil {
			return err
		}
	}
	type ends struct {
		receiver, sender int
		self             bool
	}
	classes := map[ends]int{}
	for i := 0; i < n.size && n.edges.count() > 1; i++ {
		for j := range n.a.row(i) {
			at, class := ends{self: i == j}, n.linkClass(i, j)
			at.receiver, _ = place(i)
			at.sender, _ = place(j)
			if old, ok := classes[at]; ok && old != class {
				name, x, y := n.edges.differing(old, class)
				return fmt.Errorf("the links from cluster %d to cluster %d must be alike, but %s is %.12g on one and %.12g on another; %s",
					at.sender+1, at.receiver+1, name, x, y, otherPatterns)
			}
			classes[at] = class
		}
	}
	return nil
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
