package figure

import (
	"slices"

	"gonum.org/v1/plot/vg"
)

// labels writes those of the markers, in their order, wherever there is room beside them.
// Labels thus thin out where markers crowd, and they never cover more than a small part of the frame.
func (f *frame) labels(markers []placed) {
	budget := 0.06 * f.box.Size().X * f.box.Size().Y
	for i, m := range markers {
		text := Plain(m.Label)
		covers := func(o placed) bool { return norm(o.at.Sub(m.at)) <= together }
		if text == nil || budget < 0 || slices.ContainsFunc(markers[:i], covers) {
			continue
		}
		if box, ok := f.roomBeside(m, text.width(labelSize), markers); ok {
			f.write(caption{text: text, at: vg.Point{X: (box.Min.X + box.Max.X) / 2, Y: box.Max.Y - 0.5}, size: labelSize, align: centred})
			box = grown(box, 2, 2)
			f.ink.take(box)
			budget -= box.Size().X * box.Size().Y
		}
	}
}

// roomBeside returns a free box for a label of the given width, which is nearer to m than to
// any other marker, so that it cannot be taken for another's.
func (f *frame) roomBeside(m placed, width vg.Length, markers []placed) (vg.Rectangle, bool) {
	const height = 0.68*labelSize + 1 // of capitals and digits
	sides := []vg.Point{{Y: -1}, {X: 1, Y: -1}, {X: -1, Y: -1}, {Y: 1}, {X: 1, Y: 1}, {X: -1, Y: 1}, {X: 1}, {X: -1}}
	for _, more := range []vg.Length{1.2, 2.4, 3.8} {
		for _, side := range sides {
			gap := m.Glyph.reach() + more
			if side.X != 0 && side.Y != 0 {
				gap *= 0.75
			}
			box := around(m.at.Add(vg.Point{X: side.X * (gap + width/2), Y: side.Y * (gap + height/2)}), width/2, height/2)
			from := func(p vg.Point) vg.Length {
				return norm(p.Sub(vg.Point{X: max(box.Min.X, min(p.X, box.Max.X)), Y: max(box.Min.Y, min(p.Y, box.Max.Y))}))
			}
			rival := func(o placed) bool {
				return norm(o.at.Sub(m.at)) > together && from(o.at) < from(m.at)+min(2, norm(o.at.Sub(m.at))/2)
			}
			if f.ink.free(grown(box, 0.7, 0.3)) && !slices.ContainsFunc(markers, rival) {
				return box, true
			}
		}
	}
	return vg.Rectangle{}, false
}
