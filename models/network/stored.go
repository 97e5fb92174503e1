package network

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/james-bowman/sparse"
	"gonum.org/v1/gonum/mat"
)

// link is the element A[receiver][sender] = weight.
type link struct {
	receiver, sender int
	weight           float64
	class            int     // of its values
	shift            float64 // in a wave, how far ahead the sender is, in periods
	twist            float64 // in a twisted state, the angle by which it is turned
}

// stored is a matrix of no special form.
type stored struct{ *sparse.CSR }

// fromLinks returns the network of the given links, which must be distinct. It reorders them.
func fromLinks(size int, links []link) (*Network, error) {
	if err := checkSize("a matrix", size, 1, maxSize); err != nil {
		return nil, err
	}
	if len(links) > maxLinks {
		return nil, errTooManyLinks
	}
	links = slices.DeleteFunc(links, func(l link) bool { return l.weight == 0 })
	slices.SortFunc(links, compareLinks)
	starts, columns, weights := make([]int, size+1), make([]int, len(links)), make([]float64, len(links))
	for k, l := range links {
		starts[l.receiver+1]++
		columns[k], weights[k] = l.sender, l.weight
	}
	for i := range size {
		starts[i+1] += starts[i]
	}
	return newNetwork(size, stored{sparse.NewCSR(size, size, starts, columns, weights)}.simplest()), nil
}

func compareLinks(k, l link) int {
	return cmp.Or(cmp.Compare(k.receiver, l.receiver), cmp.Compare(k.sender, l.sender))
}

// simplest returns s as a circulant if it is one.
func (s stored) simplest() matrix {
	n, _ := s.Dims()
	w := s.ScatterRow(0, nil)
	for i := range n {
		if s.RowNNZ(i) != s.RowNNZ(0) {
			return s
		}
		for j, x := range s.row(i) {
			if x != w[(j-i+n)%n] {
				return s
			}
		}
	}
	return newCirculant(w)
}

// span returns the columns and the weights of row i.
func (s stored) span(i int) ([]int, []float64) {
	raw := s.RawMatrix()
	lo, hi := raw.Indptr[i], raw.Indptr[i+1]
	return raw.Ind[lo:hi], raw.Data[lo:hi]
}

func (s stored) row(i int) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		columns, weights := s.span(i)
		for k, j := range columns {
			if !yield(j, weights[k]) {
				return
			}
		}
	}
}

func (s stored) rowSums() []rowSum {
	n, _ := s.Dims()
	sums := make([]rowSum, n)
	for i := range sums {
		_, weights := s.span(i)
		sums[i] = sumOf(weights)
	}
	return sums
}

func (s stored) divided(sums []rowSum) matrix {
	raw := s.RawMatrix()
	out := stored{sparse.NewCSR(raw.I, raw.J, raw.Indptr, raw.Ind, slices.Clone(raw.Data))}
	for i, sum := range sums {
		_, weights := out.span(i)
		for k := range weights {
			weights[k] /= sum.value
		}
	}
	return out.simplest()
}

// spectrum is the union of those of the strongly connected components, in whose
// order A is block triangular. Chains of links then need no eigensolver, which
// would scatter their Jordan blocks.
func (s stored) spectrum() ([]eigenvalue, error) {
	components := s.components()
	largest := 0
	for _, nodes := range components {
		if largest = max(largest, len(nodes)); largest > maxComponent {
			return nil, errLargeComponent(largest)
		}
	}
	if err := checkEigenproblem(largest, bytesPerElement); err != nil {
		return nil, err
	}
	var values []eigenvalue
	norm := 0.0
	for _, nodes := range components {
		block := mat.NewDense(len(nodes), len(nodes), nil)
		for r, i := range nodes {
			for j, w := range s.row(i) {
				if c, ok := slices.BinarySearch(nodes, j); ok {
					block.Set(r, c, w)
				}
			}
		}
		more, err := eigenvalues(block)
		if err != nil {
			return nil, err
		}
		values, norm = append(values, more...), max(norm, infinityNorm(block))
	}
	return distinct(values, eigenTolerance*norm), nil
}

func errLargeComponent(size int) error {
	return fmt.Errorf("%d nodes of the network all reach each other, more than the limit of %d for finding eigenvalues; only all-to-all, ring and circulant networks can be larger", size, maxComponent)
}

// components returns the sorted nodes of each strongly connected component, by Tarjan's method.
func (s stored) components() [][]int {
	n, _ := s.Dims()
	var components [][]int
	var stack []int
	// A node's rank is 0 until it is visited, then its height on the stack, and n+1 once it has left.
	rank := make([]int, n)
	var visit func(i int) int
	visit = func(i int) (lowest int) {
		stack = append(stack, i)
		height := len(stack)
		rank[i], lowest = height, height
		senders, _ := s.span(i)
		for _, j := range senders {
			if rank[j] == 0 {
				lowest = min(lowest, visit(j))
			}
			lowest = min(lowest, rank[j])
		}
		if lowest == height {
			nodes := slices.Sorted(slices.Values(stack[height-1:]))
			for _, j := range nodes {
				rank[j] = n + 1
			}
			components, stack = append(components, nodes), stack[:height-1]
		}
		return lowest
	}
	for i := range n {
		if rank[i] == 0 {
			visit(i)
		}
	}
	return components
}
