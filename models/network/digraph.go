package network

import (
	"cmp"
	"math"
	"slices"

	"github.com/james-bowman/sparse"
)

// digraph is a network whose nodes belong to clusters. It may be a part or a quotient of another.
type digraph struct {
	cluster []int     // of each node
	mass    []float64 // the number of nodes of the network that each stands for
	links   []link
}

// partition gives the cell of each node. The cells count from 0 and none is empty.
type partition []int

// partitionBy returns the partition of n nodes by their keys, with the cells in the order of their first nodes.
func partitionBy[K comparable](n int, key func(node int) K) partition {
	p, cells := make(partition, n), map[K]int{}
	for i := range p {
		k := key(i)
		if _, ok := cells[k]; !ok {
			cells[k] = len(cells)
		}
		p[i] = cells[k]
	}
	return p
}

func (p partition) count() int { return slices.Max(p) + 1 }

// members returns the nodes of each cell, in order.
func (p partition) members() [][]int {
	cells := make([][]int, p.count())
	for i, c := range p {
		cells[c] = append(cells[c], i)
	}
	return cells
}

// first returns the first node of each cell.
func (p partition) first() []int {
	first := make([]int, p.count())
	for i, c := range slices.Backward(p) {
		first[c] = i
	}
	return first
}

// pick returns the elements of x that have the given indices.
func pick[S ~[]E, E any](x S, indices []int) S {
	y := make(S, len(indices))
	for k, i := range indices {
		y[k] = x[i]
	}
	return y
}

// alike sorts x, and returns its runs of equal elements.
func alike[E any](x []E, compare func(a, b E) int) (groups [][]E) {
	slices.SortStableFunc(x, compare)
	for start, i := 0, 1; i <= len(x); i++ {
		if i == len(x) || compare(x[start], x[i]) != 0 {
			groups, start = append(groups, x[start:i]), i
		}
	}
	return groups
}

// added sorts links, and joins those that have the same ends and class.
func added(links []link) []link {
	slices.SortStableFunc(links, func(k, l link) int { return cmp.Or(compareLinks(k, l), cmp.Compare(k.class, l.class)) })
	sums := links[:0]
	for _, l := range links {
		if last := len(sums) - 1; last >= 0 && compareLinks(sums[last], l) == 0 && sums[last].class == l.class {
			sums[last].weight += l.weight
		} else {
			sums = append(sums, l)
		}
	}
	return sums
}

// slack returns for each node the weight within which two totals that it receives are equal.
func (g digraph) slack() []float64 {
	slack := make([]float64, len(g.cluster))
	for _, l := range g.links {
		slack[l.receiver] += sumTolerance * math.Abs(l.weight)
	}
	return slack
}

// quotient returns the graph of the cells of a balanced partition. Each receives as its first node does.
func (g digraph) quotient(p partition) digraph {
	first, slack := p.first(), g.slack()
	q := digraph{cluster: pick(g.cluster, first), mass: make([]float64, len(first))}
	for i, c := range p {
		q.mass[c] += g.mass[i]
	}
	for _, l := range g.links {
		if first[p[l.receiver]] == l.receiver {
			l.receiver, l.sender = p[l.receiver], p[l.sender]
			q.links = append(q.links, l)
		}
	}
	q.links = slices.DeleteFunc(added(q.links), func(l link) bool { return math.Abs(l.weight) <= slack[first[l.receiver]] })
	return q
}

// componentsOf returns the strongly connected components of n nodes, each after those that it receives from.
func componentsOf(n int, links []link) [][]int {
	starts, senders := make([]int, n+1), make([]int, len(links))
	if !slices.IsSortedFunc(links, compareLinks) {
		links = slices.SortedFunc(slices.Values(links), compareLinks)
	}
	for k, l := range links {
		senders[k] = l.sender
		starts[l.receiver+1]++
	}
	for i := range n {
		starts[i+1] += starts[i]
	}
	return stored{sparse.NewCSR(n, n, starts, senders, make([]float64, len(senders)))}.components()
}

// piecesOf returns the Pieces of a pattern whose cells have the given links.
func piecesOf(cells int, links []link) []int {
	components := componentsOf(cells, links)
	if len(components) == 1 {
		return nil
	}
	piece := make([]int, cells)
	for k, nodes := range components {
		for _, i := range nodes {
			piece[i] = k
		}
	}
	return piece
}

// pieces returns the graph of each of the components, and its nodes in g.
func (g digraph) pieces() (pieces []digraph, nodes [][]int) {
	n := len(g.cluster)
	nodes = componentsOf(n, g.links)
	piece, index := make([]int, n), make([]int, n)
	for k, own := range nodes {
		pieces = append(pieces, digraph{cluster: pick(g.cluster, own), mass: pick(g.mass, own)})
		for r, i := range own {
			piece[i], index[i] = k, r
		}
	}
	for _, l := range g.links {
		if k := piece[l.receiver]; k == piece[l.sender] {
			l.receiver, l.sender = index[l.receiver], index[l.sender]
			pieces[k].links = append(pieces[k].links, l)
		}
	}
	return pieces, nodes
}
