package network

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/contin-dde/contin/internal/memory"
)

// splitting is a balanced partition of a network, with what does not depend on the equations of the nodes.
type splitting struct {
	digraph                    // whose matrices are divided by their norms
	norms    map[route]float64 // bounds, which are the same for a transpose
	reduced  digraph           // the quotient, with its own weights
	distinct []*block
	breakups []func() breakup // of each
}

// split returns the splitting of a shape that is Balanced or has a Partition.
func (n *Network) split(s Shape) (*splitting, error) {
	once, _ := n.splittings.LoadOrStore(fmt.Sprint(s.Balanced, s.Partition), sync.OnceValues(func() (*splitting, error) {
		g, err := n.partitioned(s.Partition)
		if err != nil {
			return nil, err
		}
		return newSplitting(g)
	}))
	return once.(func() (*splitting, error))()
}

func newSplitting(g digraph) (_ *splitting, err error) {
	s := &splitting{digraph: g, reduced: g.quotient(g.cluster), norms: map[route]float64{}}
	if count := len(s.reduced.cluster); count > maxFullSize {
		return nil, fmt.Errorf("the partition has %d clusters, more than the limit of %d; %s", count, maxFullSize, sparser)
	}
	rows, cols := make([]float64, len(g.cluster)), make([]float64, len(g.cluster))
	for _, links := range alike(g.links, func(k, l link) int { return g.route(k).compare(g.route(l)) }) {
		var row, col float64
		for _, l := range links {
			rows[l.receiver] += math.Abs(l.weight)
			cols[l.sender] += math.Abs(l.weight)
			row, col = max(row, rows[l.receiver]), max(col, cols[l.sender])
		}
		norm := math.Sqrt(row) * math.Sqrt(col)
		for k, l := range links {
			rows[l.receiver], cols[l.sender], links[k].weight = 0, 0, l.weight/norm
		}
		s.norms[g.route(links[0])] = norm
	}
	s.distinct, err = g.blocks()
	for _, b := range s.distinct {
		s.breakups = append(s.breakups, sync.OnceValue(func() breakup { return g.breakupOf(b) }))
	}
	return s, err
}

// partitioned returns the graph of n with the given clusters, which it checks; or with the coarsest balanced ones if they are nil.
func (n *Network) partitioned(clusters [][]int) (g digraph, err error) {
	count := 0
	for i := 0; i < n.size && count <= maxLinks && n.size <= maxSize; i++ {
		for range n.a.row(i) {
			count++
		}
	}
	if count > maxLinks || n.size > maxSize {
		return g, fmt.Errorf(`the network has more than the limit of %d links for a partition; use pattern = "synchronous", a wave or clusters`, maxLinks)
	}
	if err := memory.Check(fmt.Sprintf("a partition of %d links", count), memory.Bytes(bytesPerSplitLink*count), sparser); err != nil {
		return g, err
	}
	g = digraph{cluster: partitionBy(n.size, n.nodeClass), mass: slices.Repeat([]float64{1}, n.size), links: make([]link, 0, count)}
	for i := range n.size {
		for j, w := range n.a.row(i) {
			g.links = append(g.links, link{receiver: i, sender: j, weight: w, class: n.linkClass(i, j)})
		}
	}
	if clusters == nil {
		g.cluster = g.refined(g.cluster)
		return g, nil
	}
	if g.cluster, err = n.cellsOf(clusters); err != nil {
		return g, err
	}
	return g, n.checkBalanced(g)
}

// cellsOf returns the partition that has the given clusters, and then one for each other node.
func (n *Network) cellsOf(clusters [][]int) (partition, error) {
	p, count := slices.Repeat(partition{unbound}, n.size), len(clusters)
	for c, nodes := range clusters {
		if len(nodes) == 0 {
			return nil, fmt.Errorf("cluster %d of the partition is empty; give it a node, or leave it out", c+1)
		}
		for _, i := range nodes {
			switch {
			case i < 0 || i >= n.size:
				return nil, fmt.Errorf("the partition has node %d, but the nodes count from 1 to %d", i+1, n.size)
			case p[i] != unbound:
				return nil, fmt.Errorf("the partition has %s twice, in the clusters %d and %d; a node is in one", n.nodeName(i), p[i]+1, c+1)
			}
			p[i] = c
		}
	}
	for i := range p {
		if p[i] == unbound {
			p[i], count = count, count+1
		}
	}
	return p, nil
}

// checkBalanced reports two nodes of a cluster that differ, or receive differently.
func (n *Network) checkBalanced(g digraph) error {
	const wayOut = `; set them apart, or use pattern = "balanced", which finds the coarsest partition`
	p := partition(g.cluster)
	members, slack, received := p.members(), g.slack(), make([][]link, n.size)
	for _, l := range g.links {
		received[l.receiver] = append(received[l.receiver], link{sender: p[l.sender], class: l.class, weight: l.weight})
	}
	for c, nodes := range members {
		first := nodes[0]
		totals := added(received[first])
		for _, i := range nodes[1:] {
			if a, b := n.nodeClass(first), n.nodeClass(i); a != b {
				name, x, y := n.nodes.differing(a, b)
				return fmt.Errorf("the partition is not balanced: in cluster %d, %s is %.12g at %s and %.12g at %s"+wayOut, c+1, name, x, n.nodeName(first), y, n.nodeName(i))
			}
			excess := received[i]
			for _, l := range totals {
				l.weight = -l.weight
				excess = append(excess, l)
			}
			for _, l := range added(excess) {
				if math.Abs(l.weight) <= slack[first]+slack[i] {
					continue
				}
				var want float64
				if k := slices.IndexFunc(totals, func(t link) bool { return t.sender == l.sender && t.class == l.class }); k >= 0 {
					want = totals[k].weight
				}
				from := fmt.Sprintf("cluster %d (%s)", l.sender+1, n.nodeNames(members[l.sender]))
				if n.edges.count() > 1 {
					from += " by the links with " + n.edges.describe(l.class)
				}
				return fmt.Errorf("the partition is not balanced: in cluster %d, %s receives the weight %.13g from %s, but %s receives %.13g"+wayOut,
					c+1, n.nodeName(first), want, from, n.nodeName(i), snap(want+l.weight, slack[first]))
			}
		}
	}
	return nil
}

// nodeNames names the first few of some nodes.
func (n *Network) nodeNames(nodes []int) string {
	const most = 3
	var words []string
	for _, i := range nodes[:min(most, len(nodes))] {
		words = append(words, n.nodeName(i))
	}
	if len(nodes) > most {
		words = append(words, "...")
	}
	return strings.Join(words, ", ")
}
