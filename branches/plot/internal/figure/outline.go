package figure

import (
	"errors"
	"math"
	"slices"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/vg"
)

// outline returns polygons that together cover what the pen draws along a line: one for each
// dash, which runs up one side and down the other. At a bend it goes round on the outside, and
// through the corner on the inside, so that it never winds backwards.
func (p Pen) outline(line []vg.Point) (rings [][]vg.Point) {
	for _, dash := range p.dashes(line) {
		if dash = slices.Compact(slices.Clone(dash)); len(dash) < 2 {
			continue
		}
		back := slices.Clone(dash[1 : len(dash)-1])
		slices.Reverse(back)
		loop := slices.Concat(dash, back)
		var ring []vg.Point
		for i, q := range loop {
			in, out := q.Sub(loop[(i+len(loop)-1)%len(loop)]), loop[(i+1)%len(loop)].Sub(q)
			from := math.Atan2(float64(in.Y), float64(in.X)) - math.Pi/2
			side := func(angle float64) vg.Point {
				sin, cos := math.Sincos(from + angle)
				return q.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(p.Width / 2))
			}
			bend := math.Atan2(float64(in.X*out.Y-in.Y*out.X), float64(in.Dot(out)))
			if math.Abs(bend) > math.Pi-1e-6 {
				bend = math.Pi // a cap
			}
			if ring = append(ring, side(0)); bend < -0.3 {
				ring = append(ring, q)
			}
			for angle := 0.35; angle < bend; angle += 0.35 {
				ring = append(ring, side(angle))
			}
			ring = append(ring, side(bend))
		}
		rings = append(rings, ring)
	}
	return rings
}

// dashes returns the stretches of a line on which the pen is down.
func (p Pen) dashes(line []vg.Point) [][]vg.Point {
	on, off := p.pattern()
	if on == 0 {
		return [][]vg.Point{line}
	}
	dashes, down, left := [][]vg.Point{{line[0]}}, true, on
	extend := func(q vg.Point) { dashes[len(dashes)-1] = append(dashes[len(dashes)-1], q) }
	for i, b := range line[1:] {
		a := line[i]
		for length := norm(b.Sub(a)); length > left; length = norm(b.Sub(a)) {
			a = between(a, b, left/length)
			if down = !down; down {
				dashes, left = append(dashes, nil), on
			} else {
				left = off
			}
			extend(a)
		}
		if left -= norm(b.Sub(a)); down {
			extend(b)
		}
	}
	return dashes
}

// outline returns the contours of the letters of c.
func (c caption) outline() (rings [][]vg.Point, err error) {
	const em = 2048 // the font's own units, in which no rounding occurs
	var buf sfnt.Buffer
	c.runs(func(r run, origin vg.Point) {
		font, scale := r.typeface().font, r.size(c.size)/em
		var along fixed.Int26_6
		point := func(p fixed.Point26_6) vg.Point {
			if p.X += along; c.upright {
				p.X, p.Y = p.Y, -p.X
			}
			return origin.Add(vg.Point{X: vg.Length(p.X), Y: vg.Length(p.Y)}.Scale(scale))
		}
		for _, letter := range r.drawable() {
			index, errIndex := font.GlyphIndex(&buf, letter)
			advance, errAdvance := font.GlyphAdvance(&buf, index, em, 0)
			segments, errLoad := font.LoadGlyph(&buf, index, em, nil)
			err = errors.Join(err, errIndex, errAdvance, errLoad)
			for _, s := range segments {
				if s.Op == sfnt.SegmentOpMoveTo {
					rings = append(rings, nil)
				}
				ring := &rings[len(rings)-1]
				if s.Op != sfnt.SegmentOpQuadTo { // a TrueType font has no cubics
					*ring = append(*ring, point(s.Args[0]))
					continue
				}
				a, control, b := (*ring)[len(*ring)-1], point(s.Args[0]), point(s.Args[1])
				for _, t := range [...]vg.Length{0.25, 0.5, 0.75, 1} {
					*ring = append(*ring, between(between(a, control, t), between(control, b, t), t))
				}
			}
			along += advance
		}
	})
	return rings, err
}
