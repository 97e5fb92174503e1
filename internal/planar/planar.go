// Package planar divides the unit square into faces by polygonal lines.
package planar

import (
	"cmp"
	"math"
	"slices"
)

// Point is a point of the plane.
type Point [2]float64

func (p Point) minus(q Point) Point         { return Point{p[0] - q[0], p[1] - q[1]} }
func (p Point) cross(q Point) float64       { return p[0]*q[1] - p[1]*q[0] }
func (p Point) to(q Point, t float64) Point { return Point{p[0] + t*(q[0]-p[0]), p[1] + t*(q[1]-p[1])} }

// Nearest returns the fraction of the way from a to b that is nearest to p, and the distance there.
func Nearest(p, a, b Point) (t, distance float64) {
	d, e := b.minus(a), p.minus(a)
	if square := d[0]*d[0] + d[1]*d[1]; square > 0 {
		t = min(max((d[0]*e[0]+d[1]*e[1])/square, 0), 1)
	}
	x, y := e[0]-t*d[0], e[1]-t*d[1]
	return t, math.Sqrt(x*x + y*y)
}

const (
	// grain is the distance below which points are one. It is far above the rounding
	// of an intersection, even at a shallow angle, and far below anything that is drawn.
	grain = 1e-10

	// gap is the distance over which the loose end of a line is joined to another line.
	// It is a pixel or two of a picture.
	gap = 2e-3

	// edgeMargin is the distance within which a point is on the square's edge. It is well
	// above cellSize, so that no point is merged with the edge without lying on it.
	edgeMargin = 100 * grain

	// cellSize is that of the grid on which vertices are merged with those of neighbouring
	// cells. It covers two points that are each off by grain, with a margin of two.
	cellSize = 4 * grain
)

type segment struct {
	a, b Point
	line int
	cuts []Point
}

// segments returns those of the square and of the lines, with loose ends joined.
func segments(lines [][]Point) []segment {
	var all []segment
	for k, line := range append([][]Point{{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}}}, lines...) {
		for i := 1; i < len(line); i++ {
			if a, b := clamp(line[i-1]), clamp(line[i]); a != b {
				all = append(all, segment{a: a, b: b, line: k - 1})
			}
		}
	}
	drawn := len(all)
	for k, line := range lines {
		if len(line) < 2 {
			continue
		}
		for _, end := range []Point{clamp(line[0]), clamp(line[len(line)-1])} {
			nearest, least := end, gap
			for _, s := range all[:drawn] {
				if t, distance := Nearest(end, s.a, s.b); s.line != k && distance < least {
					nearest, least = s.a.to(s.b, t), distance
				}
			}
			if least > grain && nearest != end {
				all = append(all, segment{a: end, b: nearest, line: k})
			}
		}
	}
	return all
}

// clamp moves a point that is beyond the square, or on its edge but for rounding, onto the edge.
func clamp(p Point) Point {
	for k, x := range p {
		if x < edgeMargin {
			p[k] = 0
		} else if x > 1-edgeMargin {
			p[k] = 1
		}
	}
	return p
}

// cut notes where two segments meet.
func cut(s, u *segment) {
	touches := false
	for _, pair := range [2][2]*segment{{s, u}, {u, s}} {
		for _, end := range [2]Point{pair[1].a, pair[1].b} {
			if _, distance := Nearest(end, pair[0].a, pair[0].b); distance <= grain {
				pair[0].cuts, touches = append(pair[0].cuts, end), true
			}
		}
	}
	d, e, between := s.b.minus(s.a), u.b.minus(u.a), u.a.minus(s.a)
	if t, v := between.cross(e)/d.cross(e), between.cross(d)/d.cross(e); !touches && t > 0 && t < 1 && v > 0 && v < 1 {
		p := s.a.to(s.b, t)
		s.cuts, u.cuts = append(s.cuts, p), append(u.cuts, p)
	}
}

// edge runs from one vertex to another.
type edge struct{ from, to int }

func (e edge) reversed() edge { return edge{e.to, e.from} }

// graph returns the vertices, and the edges in both directions, of segments that meet only at their ends.
func graph(all []segment) (vertices []Point, edges []edge) {
	slices.SortStableFunc(all, func(s, u segment) int { return cmp.Compare(min(s.a[0], s.b[0]), min(u.a[0], u.b[0])) })
	for i := range all {
		s := &all[i]
		for j := i + 1; j < len(all) && min(all[j].a[0], all[j].b[0]) <= max(s.a[0], s.b[0])+grain; j++ {
			if u := &all[j]; min(u.a[1], u.b[1]) <= max(s.a[1], s.b[1])+grain && min(s.a[1], s.b[1]) <= max(u.a[1], u.b[1])+grain {
				cut(s, u)
			}
		}
	}
	index := map[[2]int]int{}
	vertex := func(p Point) int {
		x, y := int(p[0]/cellSize), int(p[1]/cellSize)
		for k := range 9 {
			if v, ok := index[[2]int{x + k%3 - 1, y + k/3 - 1}]; ok {
				return v
			}
		}
		index[[2]int{x, y}], vertices = len(vertices), append(vertices, p)
		return len(vertices) - 1
	}
	seen := map[edge]bool{}
	for _, s := range all {
		slices.SortStableFunc(s.cuts, func(p, q Point) int {
			tp, _ := Nearest(p, s.a, s.b)
			tq, _ := Nearest(q, s.a, s.b)
			return cmp.Compare(tp, tq)
		})
		from := vertex(s.a)
		for _, p := range append(s.cuts, s.b) {
			if e := (edge{from, vertex(p)}); e.from != e.to {
				if !seen[e] {
					seen[e], seen[e.reversed()], edges = true, true, append(edges, e, e.reversed())
				}
				from = e.to
			}
		}
	}
	return vertices, edges
}

// cycles returns the closed walks that keep the same face on their left.
func cycles(vertices []Point, edges []edge) (walks [][]edge) {
	angle := func(e edge) float64 {
		d := vertices[e.to].minus(vertices[e.from])
		return math.Atan2(d[1], d[0])
	}
	out := make([][]edge, len(vertices))
	for _, e := range edges {
		out[e.from] = append(out[e.from], e)
	}
	walked := map[edge]bool{}
	for _, first := range edges {
		var walk []edge
		for e := first; !walked[e]; {
			walked[e], walk = true, append(walk, e)
			// Take the next edge clockwise from the way back.
			back := angle(e.reversed())
			turn := func(next edge) float64 {
				if next == e.reversed() {
					return 2 * math.Pi
				}
				return math.Mod(back-angle(next)+2*math.Pi, 2*math.Pi)
			}
			if len(out[e.to]) > 0 {
				e = slices.MinFunc(out[e.to], func(a, b edge) int { return cmp.Compare(turn(a), turn(b)) })
			}
		}
		if walk != nil {
			walks = append(walks, walk)
		}
	}
	return walks
}
