package network

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/contin-dde/contin/internal/linalg"
)

// block is a factor together with all that are equivalent to it.
type block struct {
	factor
	traces [3]float64 // which equivalent modules share

	// label returns an eigenvalue of element(0) that is as simple as any, or NaN.
	label func() complex128
}

// traceTolerance is how far the traces of equivalent modules may be apart, for each dimension. It only spares a full comparison.
const traceTolerance = 100 * splitTolerance

func newBlock(f factor) *block {
	b := &block{factor: f, label: sync.OnceValue(func() complex128 {
		if f.size() <= maxComponent {
			if values, err := bestFirst(f.element(0)); err == nil {
				return values[0].value
			}
		}
		return complex(math.NaN(), 0)
	})}
	for _, a := range f.arrows {
		if a.head == a.tail {
			b.traces[0] += a.Trace()
			b.traces[1] += a.Trace() * a.route.irregular(0)
		}
		if back, ok := f.reverse(a); ok {
			b.traces[2] += a.route.irregular(1) * floats.Dot(a.RawMatrix().Data, mat.DenseCopyOf(back.T()).RawMatrix().Data)
		}
	}
	floats.Scale(1/float64(f.size()), b.traces[:])
	return b
}

// compare orders blocks by their clusters, and then by decreasing traces. Rounding does not change that order.
func (b *block) compare(c *block) int {
	return cmp.Or(slices.Compare(b.clusters, c.clusters), slices.CompareFunc(b.traces[:], c.traces[:], func(x, y float64) int {
		if math.Abs(x-y) <= traceTolerance {
			return 0
		}
		return cmp.Compare(y, x)
	}), slices.Compare(b.dims, c.dims))
}

// anchor returns a vector that an equivalence of b with m, which has the same dimensions, must keep but for a factor; or nil.
func (b *block) anchor(m module) []complex128 {
	if k := slices.Index(m.dims, 1); k >= 0 {
		unit := make([]complex128, m.size())
		unit[m.offsets()[k]] = 1
		return unit
	}
	return eigenvectorAt(m.element(0), b.label(), nil)
}

// half returns a complex subspace of b that makes up the whole together with its conjugate, and has half its size; or nil.
func (b *block) half() *span[complex128] {
	if slices.ContainsFunc(b.dims, func(d int) bool { return d%2 != 0 }) {
		return nil
	}
	v := b.anchor(b.module)
	if v == nil {
		return nil
	}
	s, both := newSpan[complex128](b.module), newSpan[float64](b.module)
	if !slices.EqualFunc(s.grow(s.outside(v)).ranks(), b.dims, func(r, d int) bool { return 2*r == d }) || !both.grow(both.outside(realPart(v))).whole() {
		return nil
	}
	return s
}

// equivalent reports whether c is b in another basis. Their anchors side by side then generate no more than each does alone.
func (b *block) equivalent(c *block) bool {
	if b.compare(c) != 0 || !slices.EqualFunc(b.arrows, c.arrows, func(x, y arrow) bool { return x.route == y.route }) {
		return false
	}
	if len(b.arrows) == 0 {
		return true
	}
	x, y := b.anchor(b.module), b.anchor(c.module)
	if x == nil || y == nil {
		return false
	}
	sum := module{clusters: b.clusters}
	for _, d := range b.dims {
		sum.dims = append(sum.dims, 2*d)
	}
	for k, a := range b.arrows {
		rows, cols := a.Dims()
		both := mat.NewDense(2*rows, 2*cols, nil)
		for i := range rows {
			copy(both.RawRowView(i), a.RawRowView(i))
			copy(both.RawRowView(rows + i)[cols:], c.arrows[k].RawRowView(i))
		}
		sum.arrows = append(sum.arrows, arrow{a.route, a.head, a.tail, both})
	}
	own := newSpan[complex128](b.module)
	u := own.outside(x)
	v := vector[complex128]{space: u.space, x: y[b.offsets()[u.space]:][:len(u.x)]}
	linalg.Normalize(u.x)
	if linalg.Normalize(v.x) == 0 || !own.grow(u).whole() && b.half() == nil {
		return false
	}
	return slices.Equal(own.ranks(), newSpan[complex128](c.module).grow(v).ranks()) &&
		slices.Equal(own.ranks(), newSpan[complex128](sum).grow(vector[complex128]{space: u.space, x: slices.Concat(u.x, v.x)}).ranks())
}

// blocks returns the distinct factors of the perturbations that are transversal to the clusters of g, which must be balanced.
func (g digraph) blocks() (blocks []*block, err error) {
	factors, err := g.transversal(g.cluster)
	all := make([]*block, len(factors))
	for k, f := range factors {
		all[k] = newBlock(f)
	}
	for _, similar := range alike(all, (*block).compare) {
		first := len(blocks)
		for _, b := range similar {
			if k := slices.IndexFunc(blocks[first:], func(old *block) bool { return old.equivalent(b) }); k >= 0 {
				blocks[first+k].copies += b.copies
			} else {
				blocks = append(blocks, b)
			}
		}
	}
	return blocks, err
}

// transversal returns the factors of the perturbations, but for those that are constant on the cells of a balanced partition.
//
// The matrices are block triangular in the order of the strongly connected pieces.
// In that order, the constant of a cell belongs to the first piece that has any of its nodes.
func (g digraph) transversal(p partition) (all []factor, err error) {
	pieces, nodes := g.withoutCommon(p).pieces()
	owner := make([]int, p.count()) // from 1
	for k, piece := range pieces {
		cells := pick(p, nodes[k])
		for r, c := range cells {
			if owner[c] = cmp.Or(owner[c], k+1); owner[c] != k+1 {
				cells[r] = unbound
			}
		}
		more, err := piece.factors(cells)
		if err != nil {
			return nil, err
		}
		all = append(all, more...)
	}
	return all, nil
}

// withoutCommon takes from the links into each cell the weight that a sender has to most of its nodes. A weight to all
// moves them together, which is no transversal motion. So a hub, a clique or all links between two cells no longer tie pieces together.
func (g digraph) withoutCommon(p partition) digraph {
	members, links := p.members(), slices.Clone(g.links)
	g.links = nil
	for _, from := range alike(links, func(k, l link) int {
		return cmp.Or(cmp.Compare(k.sender, l.sender), cmp.Compare(p[k.receiver], p[l.receiver]), cmp.Compare(k.class, l.class))
	}) {
		nodes := members[p[from[0].receiver]]
		slices.SortFunc(from, func(k, l link) int { return cmp.Compare(k.weight, l.weight) })
		common := from[len(from)/2]
		cancels := func(l link) bool { return math.Abs(l.weight) <= rowRounding*math.Abs(common.weight) }
		if 2*len(from) > len(nodes) {
			rest := slices.Clone(from)
			for _, i := range nodes {
				rest = append(rest, link{receiver: i, sender: common.sender, class: common.class, weight: -common.weight})
			}
			if rest = slices.DeleteFunc(added(rest), cancels); 2*len(rest) < len(nodes) {
				from = rest
			}
		}
		g.links = append(g.links, from...)
	}
	return g
}

// smallPiece is the number of nodes whose dense matrices cost no more than a search for a smaller problem.
const smallPiece = 32

// factors returns those of g.module(cells).
//
// In a large graph it sets one node apart. If the balanced partition that follows still has cells of several nodes,
// the perturbations that are constant on them are a smaller module, and the rest may fall into pieces.
func (g digraph) factors(cells []int) (all []factor, err error) {
	if n := len(cells); n > smallPiece {
		p := partitionBy(n, func(i int) [2]int { return [2]int{g.cluster[i], cells[i]} })
		smallest := slices.MinFunc(p.members(), func(a, b []int) int { return cmp.Compare(len(a), len(b)) })
		if p = g.refined(p.apart(smallest[:1])); p.count() < n {
			if all, err = g.transversal(p); err != nil {
				return nil, err
			}
			g, cells = g.quotient(p), pick(cells, p.first())
		}
	}
	m, _, _, err := g.module(cells)
	if err != nil {
		return nil, err
	}
	more, err := m.factors()
	return append(more, all...), err
}

// apart returns p with a further cell for some nodes of one.
func (p partition) apart(nodes []int) partition {
	q := slices.Clone(p)
	for _, i := range nodes {
		q[i] = unbound
	}
	return partitionBy(len(q), func(i int) int { return q[i] })
}
