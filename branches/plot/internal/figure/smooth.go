package figure

import (
	"math"

	"gonum.org/v1/plot/vg"
)

// tolerance is how far a drawn line may stray from the true one: less than a printer's dot.
const tolerance vg.Length = 0.04

func norm(p vg.Point) vg.Length { return vg.Length(math.Sqrt(float64(p.Dot(p)))) }

func between(a, b vg.Point, t vg.Length) vg.Point { return a.Add(b.Sub(a).Scale(t)) }

// smooth returns a polyline through the points, and the index in it of each of them.
//
// Each coordinate is a cubic Hermite spline in the chord length, with the slopes of the parabola
// through three points. Those are limited as by Fritsch and Carlson, so that a piece stays between
// its two ends. The exception is where a coordinate bends alike at three points running, as at
// a smooth peak, which the limit would flatten. A corner ends one spline and starts another.
func smooth(points []vg.Point) (line []vg.Point, index []int) {
	// Points that all but coincide say nothing of the direction.
	var knots []vg.Point
	index = make([]int, len(points))
	for i, p := range points {
		if i == 0 || norm(p.Sub(knots[len(knots)-1])) > tolerance {
			knots = append(knots, p)
		}
		index[i] = len(knots) - 1
	}
	line = append(line, knots[0])
	place := make([]int, len(knots))
	for from, to := 0, 1; to < len(knots); to++ {
		if to < len(knots)-1 && !isCorner(knots, to) {
			continue
		}
		arc := knots[from : to+1]
		for i := range len(arc) - 1 {
			line = appendCubic(line, arc[i], slope(arc, i), arc[i+1], slope(arc, i+1))
			place[from+i+1] = len(line) - 1
		}
		from = to
	}
	for i, k := range index {
		index[i] = place[k]
	}
	return line, index
}

// turn returns the angle between the chords that meet at point i, or 0 at an end.
func turn(points []vg.Point, i int) float64 {
	if i <= 0 || i >= len(points)-1 {
		return 0
	}
	a, b := points[i].Sub(points[i-1]), points[i+1].Sub(points[i])
	return math.Abs(math.Atan2(float64(a.X*b.Y-a.Y*b.X), float64(a.Dot(b))))
}

// isCorner reports whether the line doubles back at point i, or turns far more than it does on
// either side. Samples of a smooth bend share its turning among them.
func isCorner(points []vg.Point, i int) bool {
	angle := turn(points, i)
	return angle > 2 || angle > 0.2 && angle > 2.5*(turn(points, i-1)+turn(points, i+1))
}

// chord returns the direction and the length of the chord after point k.
func chord(arc []vg.Point, k int) (direction vg.Point, length vg.Length) {
	d := arc[k+1].Sub(arc[k])
	return d.Scale(1 / norm(d)), norm(d)
}

// bend returns the second derivative by the chord length at point k, or zero at an end.
func bend(arc []vg.Point, k int) vg.Point {
	if k <= 0 || k >= len(arc)-1 {
		return vg.Point{}
	}
	a, ha := chord(arc, k-1)
	b, hb := chord(arc, k)
	return b.Sub(a).Scale(2 / (ha + hb))
}

// slope returns the derivative by the chord length at point i of an arc.
func slope(arc []vg.Point, i int) vg.Point {
	a, ha := chord(arc, max(i-1, 0))
	b, hb := chord(arc, min(i, len(arc)-2))
	// The parabola's slope equals that of each chord at its middle.
	s := a.Add(bend(arc, min(max(i, 1), len(arc)-2)).Scale(ha / 2))
	if i == 0 {
		s = b.Sub(bend(arc, 1).Scale(hb / 2))
	}
	before, here, after := bend(arc, i-1), bend(arc, i), bend(arc, i+1)
	limit := func(s, a, b, before, here, after vg.Length) vg.Length {
		if alike := (Range{0.25, 4}); alike.Holds(float64(before/here)) && alike.Holds(float64(after/here)) {
			return s
		}
		return max(3*min(0, max(a, b)), min(s, 3*max(0, min(a, b))))
	}
	return vg.Point{X: limit(s.X, a.X, b.X, before.X, here.X, after.X), Y: limit(s.Y, a.Y, b.Y, before.Y, here.Y, after.Y)}
}

// appendCubic appends the points after a of the cubic from a to b with the given slopes.
func appendCubic(line []vg.Point, a, da, b, db vg.Point) []vg.Point {
	h := norm(b.Sub(a)) / 3
	p, q := a.Add(da.Scale(h)), b.Sub(db.Scale(h))
	// n chords stray from a Bézier curve by at most 3/4 of its largest second difference, over n².
	second := max(norm(a.Add(q).Sub(p.Scale(2))), norm(p.Add(b).Sub(q.Scale(2))))
	n := min(math.Ceil(math.Sqrt(float64(0.75*second/tolerance))), 64)
	for k := 1.0; k < n; k++ {
		t := vg.Length(k / n)
		m := between(p, q, t)
		line = append(line, between(between(between(a, p, t), m, t), between(m, between(q, b, t), t), t))
	}
	return append(line, b)
}
