package collocation

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
)

// maxBand bounds the elements of a band, to 400 MB.
const maxBand = 50e6

// band is a matrix from the nodes of a function to the collocation points.
// Its intervals are counted on from the first of this period, so those of earlier ones are negative.
type band struct {
	m            int
	first, count []int // the intervals that the points of each one read
	offset       []int // of its rows
	elements     []float64
	periods      int // of the past
}

// row returns that of the collocation point k.
func (b *band) row(k int) []float64 {
	i := k / b.m
	length := b.count[i] * (b.m + 1)
	return b.elements[b.offset[i]+k%b.m*length:][:length]
}

// start returns where the rows of the interval i begin in a function that is unrolled over the periods and this one.
func (b *band) start(i int) int { return (b.periods*len(b.first) + b.first[i]) * (b.m + 1) }

// apply stores in dst the product with an unrolled function.
func (b *band) apply(dst, unrolled []float64) {
	for k := range dst {
		row := b.row(k)
		dst[k] = linalg.Dot(row, unrolled[b.start(k/b.m):][:len(row)])
	}
}

// unroll repeats the values of one period in dst, as often as b needs them.
func (b *band) unroll(dst, values []float64) []float64 {
	dst = dst[:0]
	for range b.periods + 1 {
		dst = append(dst, values...)
	}
	return dst
}

// layOut sizes b for the mesh of p, given between which phases each interval reads. It reports false if that is above maxBand.
func (b *band) layOut(p Profile, reads func(i int) (oldest, newest float64)) bool {
	m, n, size := p.Degree, p.intervals(), 0
	b.m, b.periods, b.first, b.count, b.offset = m, 0, linalg.Resize(b.first, n), linalg.Resize(b.count, n), linalg.Resize(b.offset, n)
	for i := range n {
		oldest, newest := reads(i)
		b.first[i] = min(p.unrolledInterval(oldest), i)
		b.count[i], b.offset[i] = max(1, min(p.unrolledInterval(newest), i)-b.first[i]+1), size
		b.periods, size = max(b.periods, (n-1-b.first[i])/n), size+m*b.count[i]*(m+1)
	}
	if size <= maxBand {
		b.elements = linalg.Resize(b.elements, size)
	}
	return size <= maxBand
}

// shapeAs gives b the layout of c, without its elements.
func (b *band) shapeAs(c *band) {
	b.m, b.periods, b.elements = c.m, c.periods, b.elements[:0]
	b.first, b.count, b.offset = append(b.first[:0], c.first...), append(b.count[:0], c.count...), append(b.offset[:0], c.offset...)
}

// edge returns the phase at which an interval begins, in whatever period.
func (p Profile) edge(j int) float64 {
	i := modulo(j, p.intervals())
	return p.Mesh[i] + float64((j-i)/p.intervals())
}

// unrolledInterval returns the interval that holds a phase, in whatever period.
func (p Profile) unrolledInterval(s float64) int {
	return int(math.Floor(s))*p.intervals() + p.interval(fraction(s))
}

// phase returns that of the collocation point k.
func (p Profile) phase(k int) float64 {
	return p.Mesh[k/p.Degree] + ruleOf(p.Degree).node[1+k%p.Degree]*p.width(k/p.Degree)
}

// fold makes b the same as c for a periodic function, with rows of at most one period.
func (b *band) fold(c *band) {
	m, n, size := c.m, len(c.first), 0
	b.shapeAs(c)
	for i, count := range c.count {
		b.count[i], b.offset[i] = min(count, n), size
		b.first[i], size = c.first[i]+count-b.count[i], size+m*b.count[i]*(m+1)
	}
	b.elements = linalg.Resize(b.elements, size)
	b.periods = max(0, (n-1-slices.Min(b.first))/n)
	for k := range n * m {
		to, from := b.row(k), c.row(k)
		from = from[:len(from)-copy(to, from[len(from)-len(to):])]
		for len(from) > 0 {
			length := min(len(from), len(to))
			linalg.Axpy(to[len(to)-length:], 1, from[len(from)-length:])
			from = from[:len(from)-length]
		}
	}
}
