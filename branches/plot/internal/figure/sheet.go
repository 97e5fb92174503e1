package figure

import (
	"image"

	"gonum.org/v1/plot/vg"
)

// sheet is a figure that has been laid out. Its fields are drawn in order, on white.
type sheet struct {
	title    string
	size     vg.Point
	pictures []picture
	paths    []path
	captions []caption
}

type picture struct {
	box   vg.Rectangle
	image *image.Paletted
}

// path is a set of polylines, filled by the non-zero rule unless fill is zero, and then
// stroked with round caps and joins.
type path struct {
	lines  [][]vg.Point
	closed bool
	fill   Colour
	pen    Pen
}

// caption is a line of text. An upright one reads upwards.
type caption struct {
	text    Text
	at      vg.Point // on the baseline
	size    vg.Length
	align   align
	upright bool
}

// align is the part of a caption's width that lies before its anchor.
type align vg.Length

const (
	flushLeft  align = 0
	centred    align = 0.5
	flushRight align = 1
)

// add appends p, as part of the last path if that looks the same.
func (s *sheet) add(p path) {
	if len(p.lines) == 0 {
		return
	}
	// Merged, a filled path would show the outlines that it should cover.
	if n := len(s.paths) - 1; n >= 0 && (p.fill.A == 0 || p.pen.Width == 0) {
		if last := &s.paths[n]; last.closed == p.closed && last.fill == p.fill && last.pen == p.pen {
			last.lines = append(last.lines, p.lines...)
			return
		}
	}
	s.paths = append(s.paths, p)
}

func (s *sheet) stroke(pen Pen, lines ...[]vg.Point) { s.add(path{lines: lines, pen: pen}) }

func (s *sheet) glyph(g Glyph, at vg.Point) {
	if g.Shape == Circle && !g.Open { // the two caps of a stroke take far fewer numbers
		s.stroke(Pen{Colour: g.Colour, Width: 2 * g.Radius}, []vg.Point{at, at.Add(vg.Point{X: tolerance})})
		return
	}
	p := path{lines: [][]vg.Point{g.outline(at)}, closed: true, fill: g.Colour}
	if g.Open {
		g.Radius -= 0.2
		p.lines[0], p.fill, p.pen = g.outline(at), white, Pen{Colour: g.Colour, Width: min(0.7, g.Radius/3)}
	}
	s.add(p)
}

func (s *sheet) write(c caption) {
	if len(c.text) > 0 {
		s.captions = append(s.captions, c)
	}
}

// place returns the point that is so far along c's baseline from its anchor, and so far above it.
func (c caption) place(along, above vg.Length) vg.Point {
	if c.upright {
		return c.at.Add(vg.Point{X: -above, Y: -along})
	}
	return c.at.Add(vg.Point{X: along, Y: -above})
}

// start returns how far along the baseline c starts.
func (c caption) start() vg.Length { return -vg.Length(c.align) * c.text.width(c.size) }

// runs calls f with each run of c, and the start of its baseline.
func (c caption) runs(f func(r run, at vg.Point)) {
	along := c.start()
	for _, r := range c.text {
		f(r, c.place(along, r.rise(c.size)))
		along += Text{r}.width(c.size)
	}
}

func corners(r vg.Rectangle) []vg.Point {
	return []vg.Point{r.Min, {X: r.Max.X, Y: r.Min.Y}, r.Max, {X: r.Min.X, Y: r.Max.Y}}
}

// around returns the rectangle that reaches so far from a centre.
func around(centre vg.Point, x, y vg.Length) vg.Rectangle {
	return grown(vg.Rectangle{Min: centre, Max: centre}, x, y)
}

func grown(r vg.Rectangle, x, y vg.Length) vg.Rectangle {
	return vg.Rectangle{Min: r.Min.Sub(vg.Point{X: x, Y: y}), Max: r.Max.Add(vg.Point{X: x, Y: y})}
}

func holds(r vg.Rectangle, p vg.Point) bool {
	return r.Min.X <= p.X && p.X <= r.Max.X && r.Min.Y <= p.Y && p.Y <= r.Max.Y
}
