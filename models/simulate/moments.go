package simulate

import (
	"math/bits"
	"sync"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/quadrature"
)

// moments stand for blocks of the record of a convolution. With the Lagrange polynomials L_j of some times t_j in a block,
//
//	∫ k(t - r) g(r) dr = Σ k(t - t_j) ∫ L_j(r) g(r) dr
//
// wherever the kernel is a polynomial over the block, however rough g is. So an integral costs the logarithm of its pieces.
type moments struct {
	blocks map[block][]float64 // ∫ L_j g at each node; nil unless g is fixed once its time has passed
	taken  []block             // by the integral at hand
}

// block is the 2^level pieces from the first on, which is a multiple of that.
type block struct{ first, level int }

const (
	// momentCount lets a block be half as long as a panel of the kernel.
	momentCount = 12

	// leastLevel gives the first blocks that have fewer moments than their pieces have Gauss points.
	leastLevel = 2
)

// gaussRule has its nodes in [0, 1].
type gaussRule struct {
	x, w  []float64
	basis quadrature.Lagrange
}

var momentRule = sync.OnceValue(func() (r gaussRule) {
	r.x, r.w = quadrature.Uniform(0, 1).Rule(nil, nil, 0, 1, 2*momentCount-1)
	r.basis = quadrature.NewLagrange(r.x)
	return r
})

// forget drops the blocks that begin with the given piece.
func (m *moments) forget(first int) {
	for level := leastLevel; level <= min(bits.TrailingZeros(uint(first)), bits.UintSize/2); level++ {
		delete(m.blocks, block{first, level})
	}
}

// takeBlock takes the largest block, up to the given level, that ends before the piece i, lies between the
// delays a and b at the time t, and has a smooth kernel. It returns its level, or 0 if there is none.
func (g *integral) takeBlock(t, a, b float64, i, level int) int {
	near := t - g.begin(i)
	if g.moments.blocks == nil || near < a {
		return 0
	}
	for level = min(level, bits.TrailingZeros(uint(i))); level >= leastLevel; level-- {
		first := i - 1<<level
		if first < g.first {
			continue
		}
		if far := t - g.begin(first); far <= b && far-near <= quadrature.Share(momentCount/2)*g.density.Smooth(near, far) {
			g.moments.taken = append(g.moments.taken, block{first, level})
			return level
		}
	}
	return 0
}

// span returns the time at which a block begins, and its length.
func (g *integral) span(b block) (from, length float64) {
	return g.begin(b.first), g.begin(b.first+1<<b.level) - g.begin(b.first)
}

// addBlocks adds those that have been taken to the integral at the time t.
func (g *integral) addBlocks(t float64) {
	nodes := momentRule().x
	for _, b := range g.moments.taken {
		m := g.momentsOf(b)
		from, length := g.span(b)
		g.w = g.w[:0]
		for _, x := range nodes {
			g.w = append(g.w, t-from-x*length)
		}
		g.density.At(g.w, g.w)
		weighted(g.sums[0], g.w, m)
	}
}

// momentsOf returns those of a block, which it makes from those of its halves.
func (g *integral) momentsOf(b block) []float64 {
	m, ok := g.moments.blocks[b]
	if ok {
		return m
	}
	m, rule := make([]float64, momentCount*g.width), momentRule()
	from, length := g.span(b)
	// spread shares the weight w of the values y, at the time from + r, among the Lagrange polynomials.
	spread := func(r, w float64, y []float64) {
		var l [momentCount]float64
		rule.basis.At(l[:], r/length, w)
		for j, share := range l {
			if g.width == 1 {
				m[j] += share * y[0]
			} else {
				linalg.Axpy(m[j*g.width:][:g.width], share, y[:g.width])
			}
		}
	}
	for first := b.first; b.level > leastLevel && first < b.first+1<<b.level; first += 1 << (b.level - 1) {
		half := block{first, b.level - 1}
		begin, part := g.span(half)
		own := g.momentsOf(half)
		for j, x := range rule.x {
			spread(begin-from+x*part, 1, own[j*g.width:])
		}
	}
	for i := b.first; b.level == leastLevel && i < b.first+1<<b.level; i++ {
		p := g.piece(i)
		g.clearRule()
		for _, x := range rule.x {
			g.s = append(g.s, -x*p.h)
		}
		g.readPiece(p, p.t, 0)
		g.sample(false)
		for j, x := range rule.x {
			spread(p.t-from+x*p.h, rule.w[j]*p.h, g.g[0][j*g.width:])
		}
	}
	g.moments.blocks[b] = m
	return m
}
