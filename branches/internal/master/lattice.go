package master

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
)

// The border of the stable region is followed on a fine lattice, from the stable nodes of a coarse one. The growth is subharmonic,
// so that region has no holes, but it may have small islands. They are looked for downhill from each least node, and at the network's eigenvalues.

const (
	// The lattice has so many columns, and half as many rows on each side of the real axis: a cell is a few dots of a picture.
	columns = 192
	// Every coarseStride-th node is tried, and every axisStride-th of the real axis.
	coarseStride, axisStride = 8, 2
)

type node struct{ i, j int }

func (n node) plus(d node) node { return node{n.i + d.i, n.j + d.j} }

// edge leads from a stable node to a neighbour that is not.
type edge struct{ from, towards node }

var east = node{1, 0}

// lattice holds the growth at the nodes where it has been asked for. Beyond the window nothing is stable.
type lattice struct {
	window  branch.Window
	growth  func(complex128) float64 // the same at the conjugate, and NaN where it is not known
	known   map[node]float64
	crossed map[edge]bool
}

func newLattice(window branch.Window, growth func(complex128) float64) *lattice {
	return &lattice{window, growth, map[node]float64{}, map[edge]bool{}}
}

func (l *lattice) at(n node) complex128 {
	w, share := l.window, float64(n.i)/columns
	return complex((1-share)*w.Real[0]+share*w.Real[1], 2*w.Imaginary*float64(n.j)/columns)
}

func (l *lattice) nearest(z complex128) node {
	w := l.window
	index := func(share float64) int { return int(math.Round(columns * max(-2, min(2, share)))) }
	return node{index((real(z) - w.Real[0]) / (w.Real[1] - w.Real[0])), index(imag(z) / (2 * w.Imaginary))}
}

func (*lattice) holds(n node) bool { return 0 <= n.i && n.i <= columns && 2*max(n.j, -n.j) <= columns }

func (l *lattice) value(n node) float64 {
	if n.j = max(n.j, -n.j); !l.holds(n) {
		return math.NaN()
	}
	g, ok := l.known[n]
	if !ok {
		g = l.growth(l.at(n))
		l.known[n] = g
	}
	return g
}

func (l *lattice) stable(n node) bool { return l.value(n) < 0 }

// descend returns the node that is reached downhill from a coarse one, or that one if a coarse neighbour is lower.
func (l *lattice) descend(n node) node {
	for stride := coarseStride; stride > 0 && l.value(n) > 0; {
		best := n
		for _, d := range [...]node{{stride, 0}, {-stride, 0}, {0, stride}, {0, -stride}} {
			if l.value(n.plus(d)) < l.value(best) {
				best = n.plus(d)
			}
		}
		switch {
		case best == n:
			stride /= 2
		case stride == coarseStride:
			return n
		}
		n = best
	}
	return n
}

// outline returns the stable region, as polygons that run anticlockwise round it.
func (l *lattice) outline(seeds []complex128) (polygons [][][2]float64) {
	var nodes []node
	for i := 0; i <= columns; i += axisStride {
		nodes = append(nodes, node{i, 0})
	}
	for j := 0; j <= columns/2; j += coarseStride {
		for i := 0; i <= columns; i += coarseStride {
			nodes = append(nodes, l.descend(node{i, j}))
		}
	}
	for _, z := range seeds {
		nodes = append(nodes, l.nearest(z))
	}
	for _, upper := range slices.DeleteFunc(nodes, func(n node) bool { return !l.holds(n) }) {
		for _, start := range [2]node{upper, {upper.i, -upper.j}} {
			for n := start; l.enclosed(start) != l.stable(start) && l.holds(n); n = n.plus(east) {
				if e, crosses := l.border(n); crosses && !l.crossed[e] {
					polygons = append(polygons, l.follow(e))
				}
			}
		}
	}
	return polygons
}

// border returns the edge between n and its eastern neighbour, and whether just one of them is stable.
func (l *lattice) border(n node) (e edge, crosses bool) {
	if l.stable(n) {
		return edge{n, east}, !l.stable(n.plus(east))
	}
	return edge{n.plus(east), node{-1, 0}}, l.stable(n.plus(east))
}

// enclosed reports whether n lies within the polygons so far.
func (l *lattice) enclosed(n node) (inside bool) {
	for ; l.holds(n); n = n.plus(east) {
		inside = inside != (l.crossed[edge{n, east}] || l.crossed[edge{n.plus(east), node{-1, 0}}])
	}
	return inside
}

// follow returns the polygon that crosses an edge, with the stable nodes on its left.
func (l *lattice) follow(e edge) (polygon [][2]float64) {
	for !l.crossed[e] {
		l.crossed[e] = true
		z, out := l.at(e.from), e.from.plus(e.towards)
		if share := l.value(e.from) / (l.value(e.from) - l.value(out)); !math.IsNaN(share) {
			z += complex(share, 0) * (l.at(out) - z)
		}
		polygon = append(polygon, [2]float64{real(z), imag(z)})
		switch ahead := (node{-e.towards.j, e.towards.i}); {
		case !l.stable(e.from.plus(ahead)):
			e.towards = ahead
		case !l.stable(out.plus(ahead)):
			e.from = e.from.plus(ahead)
		default:
			e = edge{out.plus(ahead), node{-ahead.i, -ahead.j}}
		}
	}
	return slices.Compact(polygon)
}

// runs returns the first and the last node of each stretch of the real axis that the outline encloses.
func (l *lattice) runs() (runs [][2]node) {
	for n := (node{}); l.holds(n); n = n.plus(east) {
		if l.crossed[edge{n, node{-1, 0}}] {
			runs = append(runs, [2]node{n, n})
		}
		if l.crossed[edge{n, east}] {
			runs[len(runs)-1][1] = n
		}
	}
	return runs
}
