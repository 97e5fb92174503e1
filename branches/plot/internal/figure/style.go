package figure

import (
	"math"

	"gonum.org/v1/plot/vg"
)

// Dash is a pattern of dashes.
type Dash int

// The patterns.
const (
	Solid Dash = iota
	Dashed
	Dotted
)

// pattern returns the lengths of a dash and of a gap, before the round caps are added.
func (p Pen) pattern() (on, off vg.Length) {
	switch p.Dash {
	case Dashed:
		return 3, 1.8 + p.Width
	case Dotted:
		return 0.1, 1.2 + p.Width
	}
	return 0, 0
}

// Shape is the outline of a marker.
type Shape int

// The shapes.
const (
	Circle Shape = iota
	Square
	Diamond
	Up
	Down
	Left
	Right
	Pentagon
	Hexagon
	Star
	Star4
	Star6
	Plus
	Cross
	Bowtie
	Hourglass
)

// outline returns the corners of g about a centre. The shapes are scaled to look equally large.
func (g Glyph) outline(centre vg.Point) []vg.Point {
	// ring spaces n corners evenly from an angle in degrees, taking the radii in turn.
	ring := func(n int, from float64, radii ...vg.Length) []vg.Point {
		corners := make([]vg.Point, n)
		for i := range corners {
			sin, cos := math.Sincos((from/180 + 2*float64(i)/float64(n)) * math.Pi)
			corners[i] = centre.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(-sin)}.Scale(g.Radius * radii[i%len(radii)]))
		}
		return corners
	}
	switch g.Shape {
	case Square:
		return ring(4, 45, 1.25)
	case Diamond:
		return ring(4, 0, 1.3)
	case Up, Down, Left, Right:
		return ring(3, [...]float64{90, 270, 180, 0}[g.Shape-Up], 1.35)
	case Pentagon:
		return ring(5, 90, 1.15)
	case Hexagon:
		return ring(6, 0, 1.1)
	case Star:
		return ring(10, 90, 1.5, 0.65)
	case Star4:
		return ring(8, 0, 1.55, 0.6)
	case Star6:
		return ring(12, 90, 1.45, 0.75)
	case Plus:
		return ring(12, -15, 1.25, 1.25, 0.45)
	case Cross:
		return ring(12, 30, 1.25, 1.25, 0.45)
	case Bowtie:
		return ring(6, -30, 1.35, 1.35, 0.2)
	case Hourglass:
		return ring(6, 60, 1.35, 1.35, 0.2)
	}
	return ring(4*int(math.Ceil(1.8*float64(g.Radius))), 0, 1)
}

// reach returns a bound on the distance of g's ink from its centre.
func (g Glyph) reach() vg.Length { return 1.3*g.Radius + 0.3 }

// The sizes of type.
const (
	titleSize vg.Length = 11
	axisSize  vg.Length = 10.5
	tickSize  vg.Length = 9
	keySize   vg.Length = 8.5
	labelSize vg.Length = 7.5
)
