// Package figure lays out panels of curves, areas and markers, and writes them as SVG, PNG
// or PDF. It knows nothing of what they mean.
//
// A Figure is in the units of its data. Laying it out gives a sheet of polygons and text,
// in points from the top left corner, which each format only has to transcribe.
//
// Of gonum/plot it takes the geometry and the fonts. The packages that draw there cost every
// run of the program some milliseconds at start-up, and their PDF has no Greek letters.
package figure

import (
	"image"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/plot/vg"
)

// Figure is a picture of one or more panels.
type Figure struct {
	Title  string
	Panels []*Panel
}

// Panel is a pair of axes and what is drawn between them, in the order of its fields.
type Panel struct {
	Heading Text
	X, Y    Axis
	Wide    bool // it takes a row to itself, and is low
	Tall    bool // though wide, it is not low
	Equal   bool // a unit is as long on both axes
	Bare    bool // it has no frame and no ticks

	// Paint, if not nil, returns an image that fills the given ranges.
	Paint   func(x, y Range) *image.Paletted
	Areas   []Area
	Rules   []Rule
	Lines   []Line
	Markers []Marker // those that come first lie on top, and are the first to get their labels
	Keys    []Key
}

// Area is a shaded part of the plane. A hole runs the other way round than its surround.
type Area struct {
	Rings  [][]r2.Vec
	Colour Colour
	Edge   Pen
}

// Rule is a line across a panel, at a value of x if it is Upright and otherwise of y.
type Rule struct {
	At      float64
	Upright bool
	Pen     Pen
}

// Line joins points. One that is not finite leaves a gap.
type Line struct {
	Points  []r2.Vec
	Join    Join
	Pen     Pen
	Changes []Change // in ascending order

	// Tails counts the points at each end that may run out of the frame: no axis is fitted to them.
	Tails [2]int
}

// Fitted returns the points between the tails.
func (l Line) Fitted() []r2.Vec {
	return l.Points[l.Tails[0]:max(l.Tails[0], len(l.Points)-l.Tails[1])]
}

// Change gives a Line another pen from one of its points on.
type Change struct {
	At  int
	Pen Pen
}

// Join is a way to join the points of a Line. Only Straight and Curve heed its Changes.
type Join int

// The joins.
const (
	Straight Join = iota
	Curve         // smoothly, but for corners
	Series        // x ascends, and where the points crowd only their envelope matters
	Trail         // what runs over the line's own ink can be left out
)

// Pen is the look of a line. One of no width draws nothing.
type Pen struct {
	Colour Colour
	Width  vg.Length
	Dash   Dash
}

// Marker is a Glyph at a point. Its Label is written if there is room.
type Marker struct {
	At    r2.Vec
	Glyph Glyph
	Label string
}

// Glyph is the look of a marker. One of no radius draws nothing.
type Glyph struct {
	Shape  Shape
	Colour Colour
	Radius vg.Length
	Open   bool
}

// Key is an entry of a legend. It shows those of its samples that are not zero.
type Key struct {
	Text   Text
	Pen    Pen
	Glyph  Glyph
	Fill   Colour
	Ramp   *Range // the values at the two ends of Ramp()
	Common bool   // it means the same in every panel, so that a figure lists it once
}
