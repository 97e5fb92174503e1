package figure

import (
	"image"
	"slices"

	"gonum.org/v1/plot/vg"
)

const (
	keyHeight vg.Length = 11
	keyGap    vg.Length = 4  // between a sample and its text
	keySpace  vg.Length = 11 // between keys in a row
	lineKey   vg.Length = 16 // the length of a sample of a pen
	rampKey   vg.Length = 70
)

var rim = Pen{Colour: grey, Width: 0.35}

// distinct returns the keys without their repeats.
func distinct(keys []Key) (once []Key) {
	for _, k := range keys {
		if !slices.ContainsFunc(once, func(o Key) bool {
			return slices.Equal(o.Text, k.Text) && o.Pen == k.Pen && o.Glyph == k.Glyph && o.Fill == k.Fill
		}) {
			once = append(once, k)
		}
	}
	return once
}

func (k Key) sampleWidth() vg.Length {
	switch {
	case k.Ramp != nil:
		return rampKey + Number(k.Ramp.Low, 3).width(keySize) + Number(k.Ramp.High, 3).width(keySize) + 3*keyGap
	case k.Pen.Width > 0 || k.Fill.A > 0:
		return lineKey
	case k.Glyph.Radius > 0:
		return 2 * k.Glyph.reach()
	}
	return 0
}

// key draws k in a row whose top left corner is given, with its sample in the middle of a width.
func (s *sheet) key(k Key, corner vg.Point, width vg.Length) {
	middle := corner.Add(vg.Point{X: width / 2, Y: keyHeight / 2})
	say := func(text Text, x vg.Length) {
		s.write(caption{text: text, at: vg.Point{X: x, Y: middle.Y + 0.3*keySize}, size: keySize})
	}
	if k.Ramp != nil {
		low, palette := Number(k.Ramp.Low, 3), Ramp()
		bar := image.NewPaletted(image.Rect(0, 0, len(palette), 1), palette)
		for i := range bar.Pix {
			bar.Pix[i] = uint8(i)
		}
		box := around(vg.Point{X: corner.X + low.width(keySize) + keyGap + rampKey/2, Y: middle.Y}, rampKey/2, 3.5)
		s.pictures = append(s.pictures, picture{box, bar})
		say(low, corner.X)
		say(Number(k.Ramp.High, 3), box.Max.X+keyGap)
	}
	if k.Fill.A > 0 {
		s.add(path{lines: [][]vg.Point{corners(around(middle, lineKey/2, 3.5))}, closed: true, fill: k.Fill, pen: rim})
	}
	if half := (vg.Point{X: lineKey / 2}); k.Pen.Width > 0 {
		s.stroke(k.Pen, []vg.Point{middle.Sub(half), middle.Add(half)})
	}
	if k.Glyph.Radius > 0 {
		s.glyph(k.Glyph, middle)
	}
	say(k.Text, corner.X+width+keyGap)
}

// strip draws the keys in centred rows between two sides, from a top down. It returns their height.
func (s *sheet) strip(keys []Key, left, right, top vg.Length) (height vg.Length) {
	keys = slices.Clone(keys)
	widths := make([]vg.Length, len(keys))
	for i, k := range keys {
		keys[i].Text = k.Text.cut(keySize, right-left-k.sampleWidth()-keyGap)
		widths[i] = k.sampleWidth() + keyGap + keys[i].Text.width(keySize)
	}
	rows := breaks(widths, right-left)
	// The narrowest rows that are no more in number are the most even.
	for limit := right - left; limit > 0 && len(breaks(widths, limit)) == len(rows); limit -= 5 {
		rows = breaks(widths, limit)
	}
	for _, row := range rows {
		x := (left + right + keySpace) / 2
		for _, w := range row {
			x -= (w + keySpace) / 2
		}
		for i, w := range row {
			s.key(keys[i], vg.Point{X: x, Y: top + height}, keys[i].sampleWidth())
			x += w + keySpace
		}
		keys, height = keys[len(row):], height+keyHeight
	}
	return height
}

// breaks divides the widths of keys into rows that keep within a limit.
func breaks(widths []vg.Length, limit vg.Length) (rows [][]vg.Length) {
	for len(widths) > 0 {
		n, total := 1, widths[0]
		for ; n < len(widths) && total+keySpace+widths[n] <= limit; n++ {
			total += keySpace + widths[n]
		}
		rows, widths = append(rows, widths[:n]), widths[n:]
	}
	return rows
}

// inset draws the keys as a column at a side of the frame, best in a corner, well clear of all ink.
// It reports whether there is such a place.
func (f *frame) inset(keys []Key) bool {
	const margin, clearance = 7, 7.5
	var samples vg.Length
	for _, k := range keys {
		samples = max(samples, k.sampleWidth())
	}
	// A note has no sample, and starts in that column.
	indent := func(k Key) vg.Length {
		if k.sampleWidth() == 0 {
			return -keyGap
		}
		return samples
	}
	size := vg.Point{Y: keyHeight * vg.Length(len(keys))}
	for _, k := range keys {
		size.X = max(size.X, indent(k)+keyGap+k.Text.width(keySize))
	}
	first, last := f.box.Min.Add(vg.Point{X: margin + 2, Y: margin}), f.box.Max.Sub(size).Sub(vg.Point{X: margin + 2, Y: margin})
	for _, down := range []vg.Length{0, 1, 0.5, 0.3, 0.7} {
		for _, x := range []vg.Length{last.X, first.X} {
			corner := vg.Point{X: x, Y: between(first, last, down).Y}
			box := vg.Rectangle{Min: corner, Max: corner.Add(size)}
			if !f.ink.free(grown(box, clearance, clearance-2)) {
				continue
			}
			// The rim keeps a sample from passing for data.
			f.add(path{lines: [][]vg.Point{corners(grown(box, 4, 2))}, closed: true, pen: rim})
			for i, k := range keys {
				f.key(k, corner.Add(vg.Point{Y: keyHeight * vg.Length(i)}), indent(k))
			}
			return true
		}
	}
	return false
}
