package figure

import (
	"slices"

	"gonum.org/v1/plot/vg"
)

const (
	mm        = vg.Inch / 25.4
	soloWidth = 140 * mm // of a figure with one panel that is not wide
	fullWidth = 170 * mm // of any other: the text of a page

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

	var rows [][]*Panel
	for i, p := range mapped(fig.Panels, (*Panel).scaled) {
		if n := len(rows) - 1; n >= 0 && len(rows[n]) == 1 && !p.Wide && !fig.Panels[i-1].Wide {
			rows[n] = append(rows[n], p)
		} else {
			rows = append(rows, []*Panel{p})
		}
	}
	g := grid{sheet: s, several: len(fig.Panels) > 1}
	g.measure(rows)
	var common []Key
	for _, p := range fig.Panels {
		common = append(common, slices.DeleteFunc(slices.Clone(p.Keys), func(k Key) bool { return !g.shares(k) })...)
	}
	for i, row := range rows {
		// In a stack of wide panels, the last names the axis that they share.
		stacked := i+1 < len(rows) && row[0].Wide && rows[i+1][0].Wide && slices.Equal(row[0].X.Label, rows[i+1][0].X.Label)
		g.row(row, !stacked)
	}
	if len(common) > 0 {
		s.size.Y += 4 + s.strip(ordered(common), border, s.size.X-border, s.size.Y+4)
	}
	s.size.Y += border
	return s
}

// ordered returns the distinct keys: those of areas, of lines and of markers, and then the notes.
func ordered(keys []Key) []Key {
	rank := func(k Key) int {
		return slices.Index([]bool{k.Fill.A > 0, k.Pen.Width > 0, k.Glyph.Radius > 0, true}, true)
	}
	keys = distinct(keys)
	slices.SortStableFunc(keys, func(a, b Key) int { return rank(a) - rank(b) })
	return keys
}

// grid places panels on a sheet, whose height grows with each row.
type grid struct {
	*sheet
	several bool
	indent  vg.Length // to the left of every frame, for its vertical axis
	drawn   int       // panels so far
}

func (g *grid) shares(k Key) bool { return k.Common && g.several }

// cell returns the width that each panel of a row takes up, and the size of its frame.
func (g *grid) cell(row []*Panel) (width vg.Length, size vg.Point) {
	width = (g.size.X - 2*border) / vg.Length(len(row))
	switch wide := row[0].Wide; {
	case wide && g.several && !row[0].Tall:
		size.Y = 88
	case wide:
		size.Y = 170
	case g.several && len(row) == 1 && row[0].Equal:
		width /= 2
		size.Y = 0.62 * width
	case g.several && len(row) == 1:
		width *= 0.68
		size.Y = 0.56 * width
	default:
		size.Y = 0.62 * width
	}
	size.X = width - g.indent - gutter
	return width, size
}

// measure finds the indent, which all panels share so that their frames line up.
func (g *grid) measure(rows [][]*Panel) {
	var widest vg.Length
	g.indent = 40 // about what it will be, which bears on the ranges of equal axes
	for _, row := range rows {
		_, size := g.cell(row)
		for _, p := range row {
			_, y := p.ranges(size)
			_, _, width := p.Y.uprightTicks(y, size.Y)
			widest = max(widest, width)
		}
	}
	g.indent = min(widest, 80) + tickLength + 2 + 1.6*axisSize
}

// row draws some panels side by side with their own keys, and if named the labels of their horizontal axes.
func (g *grid) row(row []*Panel, named bool) {
	top := g.size.Y + 7
	if g.several || row[0].Heading != nil {
		top += axisSize + 1
	}
	width, size := g.cell(row)
	left := (g.size.X - width*vg.Length(len(row))) / 2
	for i, p := range row {
		corner := vg.Point{X: left + width*vg.Length(i), Y: top}
		f, bottom := g.panel(p, corner, size, named)
		// On shading, a sample of it would not show.
		if keys := ordered(slices.DeleteFunc(slices.Clone(p.Keys), g.shares)); len(keys) > 0 && (len(p.Areas) > 0 || !f.inset(keys)) {
			from, to := corner.X+axisSize, corner.X+width
			if len(row) == 1 {
				from, to = border+axisSize, g.size.X-border
			}
			bottom += 2 + g.strip(keys, from, to, bottom+2)
		}
		g.size.Y = max(g.size.Y, bottom)
	}
}

// panel draws p, but for its keys, in the cell that has the given corner level with its frame.
func (g *grid) panel(p *Panel, corner, size vg.Point, named bool) (f *frame, bottom vg.Length) {
	f = &frame{sheet: g.sheet, box: vg.Rectangle{Max: size}.Add(corner.Add(vg.Point{X: g.indent}))}
	f.x, f.y = p.ranges(size)
	f.ink = newInk(f.box, 0.5)
	markers := f.draw(p)
	f.labels(markers)

	heading, middle := p.Heading, between(f.box.Min, f.box.Max, 0.5)
	if g.several {
		heading = Concat(Plain("("+letters(g.drawn)+") "), heading)
	}
	g.drawn++
	g.write(caption{text: heading.cut(tickSize+0.5, size.X+gutter), at: f.box.Min.Sub(vg.Point{Y: 5}), size: tickSize + 0.5})
	g.write(caption{text: p.Y.Label.cut(axisSize, size.Y+20), at: vg.Point{X: corner.X + axisSize, Y: middle.Y}, size: axisSize, align: centred, upright: true})
	bottom = f.box.Max.Y + tickLength + tickSize + 1
	if named {
		g.write(caption{text: p.X.Label.cut(axisSize, size.X), at: vg.Point{X: middle.X, Y: bottom + axisSize + 1}, size: axisSize, align: centred})
		bottom += 1.4 * axisSize
	}
	return f, bottom
}

// letters returns a, b, ..., z, aa, ab, ... for 0, 1, ...
func letters(n int) string {
	if n < 26 {
		return string(rune('a' + n))
	}
	return letters(n/26-1) + letters(n%26)
}
