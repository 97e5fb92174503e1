package figure

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/plot/vg"
)

// frame is the place of a panel's data on the sheet.
type frame struct {
	*sheet
	box  vg.Rectangle
	x, y Range
	ink  *ink
}

const (
	tickLength vg.Length = 3
	together   vg.Length = 0.5 // markers that are no further apart look like one
)

func (f *frame) point(v r2.Vec) vg.Point {
	// What is far outside is drawn in, so that its squares stay finite.
	part := func(x float64) vg.Length { return vg.Length(max(-1e12, min(x, 1e12))) }
	return vg.Point{
		X: f.box.Min.X + f.box.Size().X*part((v.X-f.x.Low)/f.x.Length()),
		Y: f.box.Max.Y - f.box.Size().Y*part((v.Y-f.y.Low)/f.y.Length()),
	}
}

func (f *frame) points(data []r2.Vec) []vg.Point {
	points := make([]vg.Point, len(data))
	for i, v := range data {
		points[i] = f.point(v)
	}
	return points
}

func missing(v r2.Vec) bool { return !finite(v.X) || !finite(v.Y) }

// window is the box, with room for what rounding puts just outside.
func (f *frame) window() vg.Rectangle { return grown(f.box, tolerance, tolerance) }

// draw draws the data and the axes of p, and returns the markers that show.
func (f *frame) draw(p *Panel) []placed {
	if p.Paint != nil {
		f.pictures = append(f.pictures, picture{f.box, p.Paint(f.x, f.y)})
		f.ink.take(f.box)
	}
	for _, a := range p.Areas {
		f.area(a)
	}
	for _, r := range p.Rules {
		ends := []r2.Vec{{X: f.x.Low, Y: r.At}, {X: f.x.High, Y: r.At}}
		if r.Upright {
			ends = []r2.Vec{{X: r.At, Y: f.y.Low}, {X: r.At, Y: f.y.High}}
		}
		f.line(Line{Points: ends, Pen: r.Pen})
	}
	for _, l := range p.Lines {
		f.line(l)
	}
	if !p.Bare {
		f.axes(p)
	}
	return f.markers(p.Markers)
}

func (f *frame) area(a Area) {
	var rings [][]vg.Point
	for _, data := range a.Rings {
		if len(data) < 3 || slices.ContainsFunc(data, missing) {
			continue
		}
		if ring := clipRing(f.points(data), f.box); len(ring) > 2 {
			ring = simplify(ring, tolerance)
			rings = append(rings, ring)
			f.ink.line(append(slices.Clip(ring), ring[0]))
		}
	}
	f.add(path{lines: rings, closed: true, fill: a.Colour, pen: a.Edge})
}

// line draws each stretch of l between its gaps and its changes of pen.
func (f *frame) line(l Line) {
	pen, changes := l.Pen, l.Changes
	for to := 0; to < len(l.Points); to++ {
		from := to
		for to < len(l.Points) && !missing(l.Points[to]) {
			to++
		}
		if to-from < 2 {
			continue
		}
		line := f.points(l.Points[from:to])
		place := func(i int) int { return i - from }
		switch l.Join {
		case Curve:
			var index []int
			line, index = smooth(line)
			place = func(i int) int { return index[i-from] }
		case Series:
			line = envelope(line)
		}
		start := 0
		for ; len(changes) > 0 && changes[0].At < to; changes = changes[1:] {
			end := place(max(changes[0].At, from))
			f.stretch(line[start:end+1], pen, l.Join)
			start, pen = end, changes[0].Pen
		}
		f.stretch(line[start:], pen, l.Join)
	}
}

func (f *frame) stretch(line []vg.Point, pen Pen, join Join) {
	lines := clipLine(line, f.window())
	stray := tolerance
	if join == Trail {
		lines = fresh(lines, f.box)
		// A tangle, as of a strange attractor, shows its strands only with a finer pen.
		var length vg.Length
		for _, line := range lines {
			for i := 1; i < len(line); i++ {
				length += norm(line[i].Sub(line[i-1]))
			}
		}
		if fine := 0.15 * f.box.Size().X * f.box.Size().Y / length; fine < pen.Width {
			pen.Width, stray = max(fine, 0.2), 3*tolerance
		}
	}
	for i := range lines {
		lines[i] = simplify(lines[i], stray)
		f.ink.line(lines[i])
	}
	f.stroke(pen, lines...)
}

// placed is a marker on the sheet.
type placed struct {
	Marker
	at vg.Point
}

// crowded reports whether several markers stand close to m, but not on it.
func crowded(m placed, all []placed) bool {
	n := 0
	for _, o := range all {
		if d := norm(o.at.Sub(m.at)); together < d && d < 3.5*m.Glyph.Radius {
			n++
		}
	}
	return n > 3
}

// markers draws those in the frame, but for any that would only thicken one of its like.
// Those with labels shrink in a crowd, so that the lines show through.
func (f *frame) markers(all []Marker) (shown []placed) {
	type spot struct {
		glyph       Glyph
		column, row int
	}
	seen := map[spot]bool{}
	for _, m := range all {
		at := f.point(m.At)
		if missing(m.At) || !holds(f.window(), at) {
			continue
		}
		cell := at.Scale(2 / m.Glyph.Radius)
		if s := (spot{m.Glyph, int(cell.X), int(cell.Y)}); !seen[s] {
			seen[s], shown = true, append(shown, placed{m, at})
		}
	}
	many := vg.Length(len(shown)) > f.box.Size().X*f.box.Size().Y/600
	for i, m := range slices.Backward(shown) {
		if m.Label != "" && (many || crowded(m, shown)) {
			m.Glyph.Radius *= 0.68
		}
		shown[i] = m
		f.glyph(m.Glyph, m.at)
		f.ink.take(around(m.at, m.Glyph.Radius, m.Glyph.Radius))
	}
	return shown
}

// uprightTicks is like ticks for a vertical axis, and also returns the width of the widest label.
func (a Axis) uprightTicks(r Range, length vg.Length) (major []Tick, minor []float64, width vg.Length) {
	major, minor = a.ticks(r, length, 22)
	for _, t := range major {
		width = max(width, t.Text.width(tickSize))
	}
	return major, minor, width
}

// axes draws the box, and outside it the ticks, where they hide no data, and their labels.
func (f *frame) axes(p *Panel) {
	pen := Pen{Colour: black, Width: 0.6}
	f.add(path{lines: [][]vg.Point{corners(f.box)}, closed: true, pen: pen})
	tick := func(at r2.Vec, out vg.Point) vg.Point {
		foot := f.point(at)
		f.stroke(pen, []vg.Point{foot, foot.Add(out)})
		return foot.Add(out)
	}

	major, minor := p.X.levelTicks(f.x, f.box.Size().X)
	for _, t := range major {
		tip := tick(r2.Vec{X: t.At, Y: f.y.Low}, vg.Point{Y: tickLength})
		tip.X = min(tip.X, f.size.X-t.Text.width(tickSize)/2-1)
		f.write(caption{text: t.Text, at: tip.Add(vg.Point{Y: tickSize}), size: tickSize, align: centred})
	}
	for _, x := range minor {
		tick(r2.Vec{X: x, Y: f.y.Low}, vg.Point{Y: tickLength / 2})
	}

	major, minor, _ = p.Y.uprightTicks(f.y, f.box.Size().Y)
	for _, t := range major {
		tip := tick(r2.Vec{X: f.x.Low, Y: t.At}, vg.Point{X: -tickLength})
		f.write(caption{text: t.Text, at: tip.Add(vg.Point{X: -2, Y: 0.33 * tickSize}), size: tickSize, align: flushRight})
	}
	for _, y := range minor {
		tick(r2.Vec{X: f.x.Low, Y: y}, vg.Point{X: -tickLength / 2})
	}
}
