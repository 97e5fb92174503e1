package figure

import (
	"slices"

	"gonum.org/v1/plot/vg"
)

const (
	soloWidth = 140 * vg.Millimeter // of a figure with one panel that is not wide
	fullWidth = 170 * vg.Millimeter // of any other: the text of a page

	border vg.Length = 4
	gutter vg.Length = 10 // to the right of a frame, for half of a tick's label
)

// layout draws the title, then the panels in rows, then the keys that they have in common.
func (fig Figure) layout() *sheet {
	s := &sheet{title: Plain(fig.Title).String(), size: vg.Point{X: fullWidth, Y: border}}
	if len(fig.Panels) == 1 && !fig.Panels[0].Wide {
		s.size.X = soloWidth
	}
	for _, line := range wrap(fig.Title, titleSize, s.size.X-2*border) {
		s.write(caption{text: line, at: vg.Point{X: s.size.X / 2, Y: s.size.Y + titleSize}, size: titleSize, align: centred})
		s.size.Y += 1.25 * titleSize
	}

	g := grid{sheet: s, several: len(fig.Panels) > 1, columns: 1}
	if len(slices.DeleteFunc(slices.Clone(fig.Panels), func(p *Panel) bool { return p.Wide })) > 0 && g.several {
		g.columns = 2
	}
	g.measure(fig.Panels)
	var common []Key
	for _, p := range fig.Panels {
		common = append(common, slices.DeleteFunc(slices.Clone(p.Keys), func(k Key) bool { return !g.shares(k) })...)
	}
	for rest := fig.Panels; len(rest) > 0; {
		n := 1
		for n < min(g.columns, len(rest)) && !rest[0].Wide && !rest[n].Wide {
			n++
		}
		g.row(rest[:n], rest[n:])
		rest = rest[n:]
	}
	if len(common) > 0 {
		s.size.Y += 4 + s.strip(ordered(common), border, s.size.X-border, s.size.Y+4)
	}
	s.size.Y += border
	return s
}

// ordered returns the distinct keys: those of areas, then those of lines, then those of markers.
func ordered(keys []Key) []Key {
	rank := func(k Key) int { return slices.Index([]bool{k.Fill.A > 0, k.Pen.Width > 0, true}, true) }
	keys = distinct(keys)
	slices.SortStableFunc(keys, func(a, b Key) int { return rank(a) - rank(b) })
	return keys
}

// grid places panels on a sheet, whose height grows with each row.
type grid struct {
	*sheet
	several bool
	columns int
	indent  vg.Length // to the left of every frame, for its vertical axis
	drawn   int       // panels so far
}

func (g *grid) shares(k Key) bool { return k.Common && g.several }

// cell returns the width that p takes up, and the size of its frame.
func (g *grid) cell(p *Panel) (width vg.Length, size vg.Point) {
	width = g.size.X - 2*border
	if !p.Wide {
		width /= vg.Length(g.columns)
	}
	size.X = width - g.indent - gutter
	switch {
	case !p.Wide:
		size.Y = width * 0.62
	case g.several:
		size.Y = 88
	default:
		size.Y = 170
	}
	return width, size
}

// measure finds the indent, which all panels share so that their frames line up.
func (g *grid) measure(panels []*Panel) {
	var widest vg.Length
	g.indent = 40 // about what it will be, which bears on the ranges of equal axes
	for _, p := range panels {
		_, size := g.cell(p)
		_, y := p.ranges(size)
		_, _, width := p.Y.uprightTicks(y, size.Y)
		widest = max(widest, width)
	}
	g.indent = min(widest, 80) + tickLength + 2 + 1.6*axisSize
}

// row draws some panels side by side. The rest are still to come.
func (g *grid) row(panels, rest []*Panel) {
	top := g.size.Y + 6
	if g.several || panels[0].Heading != nil {
		top += axisSize + 1
	}
	width, _ := g.cell(panels[0])
	left := (g.size.X - width*vg.Length(len(panels))) / 2
	for i, p := range panels {
		// In a stack of wide panels, the last names the axis that they share.
		named := !p.Wide || len(rest) == 0 || !rest[0].Wide || !slices.Equal(p.X.Label, rest[0].X.Label)
		g.size.Y = max(g.size.Y, g.panel(p, vg.Point{X: left + width*vg.Length(i), Y: top}, named))
	}
}

// panel draws p in the cell that has the given corner level with its frame, and returns its bottom.
func (g *grid) panel(p *Panel, corner vg.Point, named bool) vg.Length {
	_, size := g.cell(p)
	f := &frame{sheet: g.sheet, box: vg.Rectangle{Max: size}.Add(corner.Add(vg.Point{X: g.indent}))}
	f.x, f.y = p.ranges(size)
	f.ink = newInk(f.box, 0.5)
	markers := f.draw(p)
	f.labels(markers)

	heading, middle := p.Heading, between(f.box.Min, f.box.Max, 0.5)
	if g.several {
		heading = Concat(Plain("("+letters(g.drawn)+")  "), heading)
	}
	g.drawn++
	g.write(caption{text: heading.cut(tickSize+0.5, size.X+gutter), at: f.box.Min.Sub(vg.Point{Y: 5}), size: tickSize + 0.5})
	g.write(caption{text: p.Y.Label.cut(axisSize, size.Y+20), at: vg.Point{X: corner.X + axisSize, Y: middle.Y}, size: axisSize, align: centred, upright: true})
	bottom := f.box.Max.Y + tickLength + tickSize + 1
	if named {
		g.write(caption{text: p.X.Label.cut(axisSize, size.X), at: vg.Point{X: middle.X, Y: bottom + axisSize + 1}, size: axisSize, align: centred})
		bottom += 1.4 * axisSize
	}

	keys := ordered(slices.DeleteFunc(slices.Clone(p.Keys), g.shares))
	// On shading, a sample of it would not show.
	if len(keys) > 0 && (len(p.Areas) > 0 || !f.inset(keys)) {
		bottom += 2 + g.strip(keys, corner.X+axisSize, f.box.Max.X+gutter, bottom+2)
	}
	return bottom
}

// letters returns a, b, ..., z, aa, ab, ... for 0, 1, ...
func letters(n int) string {
	if n < 26 {
		return string(rune('a' + n))
	}
	return letters(n/26-1) + letters(n%26)
}
