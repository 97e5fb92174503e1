package network

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"sync"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// balanced returns the pattern of a balanced partition. Its system is the quotient network, with a cell for each
// cluster, and it has a transversal mode for each distinct block; see module.
func (n *Network) balanced(node models.Node, shape Shape) (models.Pattern, error) {
	s, err := n.split(shape)
	if err != nil {
		return models.Pattern{}, err
	}
	links, carrier := slices.Clone(s.reduced.links), map[route]int{}
	for k, l := range links {
		carrier[s.reduced.route(l)] = k
	}
	cells, elements := len(s.reduced.cluster), len(links)
	for _, b := range s.distinct {
		cells += b.size()
		for _, a := range b.arrows {
			elements += b.dims[a.head] * b.dims[a.tail]
			if _, ok := carrier[a.route]; !ok { // as in selfLinks
				l := link{receiver: a.route.to, sender: a.route.from, class: a.route.class, weight: 1}
				carrier[a.route], links = len(links), append(links, l, l)
				links[len(links)-1].weight = -1
			}
		}
	}
	if count := terms(node, cells, elements); count > 2*maxFullTerms {
		return models.Pattern{}, fmt.Errorf(`the modes of the partition have %d entries in their Jacobians, more than the limit of %d; use pattern = "full", or %s`, count, 2*maxFullTerms, sparser)
	} else if err := checkTerms(count); err != nil {
		return models.Pattern{}, err
	}
	pattern, sys := n.quotientPattern(node, s.cluster, links)
	parts := sys.parts(pattern.Modes[0])
	for k, b := range s.distinct {
		mode := s.mode(b, parts, carrier)
		mode.Index = k + 1
		pattern.Modes = append(pattern.Modes, mode)
	}
	pattern.Hopf = n.hopfPartitions(node, shape, pattern)
	return pattern, nil
}

// quotientPattern returns that of a partition whose cells have the given links, with the tangential mode alone.
func (n *Network) quotientPattern(node models.Node, p partition, links []link) (models.Pattern, *composite) {
	first := p.first()
	sys := n.composite(node, first, links, numbered(node, len(first)))
	pattern := models.Plain(sys)
	pattern.Nodes, pattern.Cells, pattern.Sizes = n.size, first, make([]int, len(first))
	pattern.Place = func(node int) (int, float64) { return p[node], 0 }
	for _, c := range p {
		pattern.Sizes[c]++
	}
	pattern.Pieces = piecesOf(len(first), links)
	return pattern, sys
}

// modeParts are the terms of a tangential mode in the variables of one node, by the cell or the link that gives them.
type modeParts struct {
	*composite
	dim            int
	ofCell, ofLink [][]models.Term
}

func (c *composite) parts(tangential models.Mode) modeParts {
	p := modeParts{c, tangential.Dim / c.field.cells, make([][]models.Term, c.field.cells), make([][]models.Term, len(c.field.links))}
	for _, t := range tangential.Terms {
		list := &p.ofCell[t.Equation/p.dim]
		if l := c.field.through(t.Entry); l >= 0 {
			list = &p.ofLink[l]
		}
		t.Equation, t.Variable = t.Equation%p.dim, t.Variable%p.dim
		*list = append(*list, t)
	}
	return p
}

// mode returns that of a block. It has a copy of the node for each dimension, and carrier gives the link of the quotient on each route.
func (s *splitting) mode(b *block, parts modeParts, carrier map[route]int) models.Mode {
	shape, mode := b.module, models.Mode{Multiplicity: b.copies}
	half := b.half()
	if half != nil {
		shape.dims, mode.Multiplicity = half.ranks(), 2*b.copies
	}
	size, at := shape.size(), shape.offsets()
	add := func(terms []models.Term, row, col int, weight complex128) {
		for _, t := range terms {
			t.Equation, t.Variable, t.Weight = row*parts.dim+t.Equation, col*parts.dim+t.Variable, weight
			mode.Terms = append(mode.Terms, t)
		}
	}
	for k, cluster := range b.clusters {
		for i := at[k]; i < at[k]+shape.dims[k]; i++ {
			add(parts.ofCell[cluster], i, i, 1)
		}
	}
	var elements []element
	for _, a := range b.arrows {
		for j := range shape.dims[a.tail] {
			for i, z := range a.column(half, j) {
				if norm := s.norms[a.route]; cmplx.Abs(z) > backwardError {
					z = complex(snap(norm*real(z), backwardError*norm), snap(norm*imag(z), backwardError*norm))
					elements = append(elements, element{at[a.head] + i, at[a.tail] + j, carrier[a.route], z})
					mode.Eigenvalue += z
				}
			}
		}
	}
	conjugate := size == 1 && imag(mode.Eigenvalue) < 0
	for _, e := range elements {
		w := parts.field.links[e.link].weight
		if conjugate {
			e.value = cmplx.Conj(e.value)
		}
		add(parts.ofLink[e.link], e.row, e.col, complex(real(e.value)/w, imag(e.value)/w))
	}
	if mode.Eigenvalue = complex(real(mode.Eigenvalue), math.Abs(imag(mode.Eigenvalue))); size > 1 {
		mode.Eigenvalue = 0
	}
	mode.Dim, mode.Neutral = size*parts.dim, neutral(parts.node, size, 0)
	if _, exchanged := countTotals(parts.node); exchanged > 0 {
		mode.Neutral = neutral(parts.node, size, s.pools(shape, elements))
	}
	return mode
}

// element is one of the coupling matrix of a block, with the link of the quotient that has its route.
type element struct {
	row, col, link int
	value          complex128
}

// column returns the j-th of a, in the basis of half unless that is nil.
func (a arrow) column(half *span[complex128], j int) (column []complex128) {
	if half == nil {
		for i := range a.RawMatrix().Rows {
			column = append(column, complex(a.At(i, j), 0))
		}
		return column
	}
	y := image(a, half.basis[a.tail][j])
	for _, u := range half.basis[a.head] {
		column = append(column, linalg.Dot(u, y))
	}
	return column
}

// pools counts the eigenvalues 0 that the Laplacian of the network has in a block. Only a network that falls apart has any.
func (s *splitting) pools(shape module, elements []element) (count int) {
	size, at, norm := shape.size(), shape.offsets(), 0.0
	laplacian := make([]complex128, size*size)
	for _, l := range s.reduced.links {
		if k, ok := slices.BinarySearch(shape.clusters, l.receiver); ok {
			for i := at[k]; i < at[k]+shape.dims[k]; i++ {
				laplacian[i*size+i] -= complex(l.weight, 0)
			}
			norm = max(norm, math.Abs(l.weight))
		}
	}
	for _, e := range elements {
		laplacian[e.row*size+e.col] += e.value
		norm = max(norm, cmplx.Abs(e.value))
	}
	values, _ := linalg.Eigenvalues(laplacian, size)
	for _, z := range values {
		if cmplx.Abs(z) <= splitTolerance*norm {
			count++
		}
	}
	return count
}

// hopfPartitions returns the Hopf function of the pattern of a partition.
func (n *Network) hopfPartitions(node models.Node, shape Shape, own models.Pattern) func(models.Mode, complex128) (models.Pattern, int) {
	s, _ := n.split(shape)
	limit := max(maxNormalForm, 2*len(own.Cells))
	own.Modes = nil
	born := []func() models.Pattern{func() models.Pattern { return own }}
	for k, b := range s.distinct {
		born = append(born, sync.OnceValue(func() (pattern models.Pattern) {
			if b.copies > 1 || len(own.Cells)+b.size() > limit || s.alsoTangential(b) {
				return pattern
			}
			if p := s.breakups[k]().cells; p != nil && p.count() <= limit {
				g, _ := n.partitioned(nil) // it has been built before
				pattern, _ = n.quotientPattern(node, p, g.quotient(p).links)
				pattern.Modes = nil
			}
			return pattern
		}))
	}
	return func(mode models.Mode, _ complex128) (models.Pattern, int) { return born[mode.Index](), -1 }
}

// alsoTangential reports whether the quotient has the block too, as that of a directed tree has. Their roots then coincide.
func (s *splitting) alsoTangential(b *block) bool {
	q := s.quotient(s.cluster)
	m, _, _, _ := q.module(slices.Repeat([]int{unbound}, len(q.cluster))) // each space has one dimension
	return eigenvectorAt(m.element(0), b.label(), nil) != nil
}

// bornBalanced returns the shape that Born gives for a transversal mode of a partition.
func (n *Network) bornBalanced(parent Shape, mode models.Mode) Shape {
	if s, err := n.split(parent); err == nil {
		if p := s.breakups[mode.Index-1]().cells; p != nil && p.count() < n.size {
			return Shape{Partition: p.members()}
		}
	}
	return Shape{Full: true}
}

// Breaks returns the clusters, counted from 0, whose nodes a mode sets apart, where the shape is Balanced or has a Partition.
// They are those in which it acts, and in a directed network those that it drives apart too.
func (n *Network) Breaks(shape Shape, mode models.Mode) []int {
	if !shape.partitioned() || mode.Index == 0 {
		return nil
	}
	s, err := n.split(shape)
	if err != nil {
		return nil
	}
	clusters := slices.Clone(s.distinct[mode.Index-1].clusters)
	for r := range s.norms {
		if slices.Contains(clusters, r.from) && !slices.Contains(clusters, r.to) && s.reduced.mass[r.to] > 1 {
			if !n.Symmetric() {
				clusters = append(clusters, s.breakups[mode.Index-1]().broken...)
			}
			break
		}
	}
	slices.Sort(clusters)
	return slices.Compact(clusters)
}
