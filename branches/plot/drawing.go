package plot

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/contin-dde/contin/branches/plot/internal/figure"
	"github.com/contin-dde/contin/branches/plot/internal/framing"
	"github.com/contin-dde/contin/branches/result"
)

// drawing collects the branches of a panel.
type drawing struct {
	*figure.Panel
	x, y   *quantity
	hidden []string  // types of event
	words  [3]string // for each stability
	seen   [3]bool

	parameters [2]framing.Axis // those of the axes that show a varied parameter

	twofold bool // y shows both extremes of an orbit

	markers [2][]figure.Marker // those that matter most, and the others
	keys    []figure.Key       // of the markers
}

// shows reports whether the box of two points meets the windows of the axes.
func (d *drawing) shows(a, b r2.Vec) bool {
	meets := func(window figure.Range, a, b float64) bool {
		return !math.IsNaN(a+b) && (window.Empty() || min(a, b) <= window.High && max(a, b) >= window.Low)
	}
	return meets(d.X.Range, a.X, b.X) && meets(d.Y.Range, a.Y, b.Y)
}

// add draws b, if it has values on the axes, and gives it a key if it shows.
func (d *drawing) add(b result.Branch, key figure.Key) {
	if len(b.Points) == 0 || !varies(b, d.x) || !varies(b, d.y) {
		return
	}
	upper := places(b, b.Points, d.x, d.y, "max")
	if upper == nil {
		return
	}
	sides := [][]r2.Vec{upper}
	if len(bareVariables(b, d.x))+len(bareVariables(b, d.y)) > 0 {
		sides = append(sides, places(b, b.Points, d.x, d.y, "min"))
	}
	d.twofold = d.twofold || len(bareVariables(b, d.y)) > 0
	colour, shows, tails := key.Pen.Colour, false, d.tails(b)
	for _, points := range sides {
		line := figure.Line{Points: points, Join: figure.Curve, Tails: tails}
		for i, last := 1, stability(-1); i < len(points); i++ {
			s := between(b.Points[i-1], b.Points[i])
			if s != last {
				line.Changes, last = append(line.Changes, figure.Change{At: i - 1, Pen: s.pen(colour)}), s
			}
			if d.shows(points[i-1], points[i]) {
				d.seen[s], shows = true, true
			}
		}
		d.Lines = append(d.Lines, line)
	}
	if shows {
		d.Keys = append(d.Keys, key)
	}

	for _, e := range b.Events {
		d.mark(e, upper[e.Index], colour, e.Stable || e.Type == "mark")
	}
	// The solution at an end may be of another kind, so the branch's own end point places it.
	for i, at := range [2]r2.Vec{upper[0], upper[len(upper)-1]} {
		if e := b.Ends[i].Solution; e != nil {
			d.mark(*e, at, colour, false)
		}
	}
}

func (d *drawing) mark(e result.Event, at r2.Vec, colour figure.Colour, matters bool) {
	if !d.shows(at, at) || slices.Contains(d.hidden, e.Type) {
		return
	}
	key := eventKey(e)
	m := figure.Marker{At: at, Glyph: key.Glyph, Label: e.Label}
	m.Glyph.Colour = colour
	if m.Glyph.Open = e.Mode.Name == "transversal"; m.Glyph.Open {
		d.keys = append(d.keys, figure.Key{Text: figure.Plain("filled: tangential; open: transversal"), Common: true})
	}
	rank := 1
	if matters {
		rank = 0
	}
	d.markers[rank], d.keys = append(d.markers[rank], m), append(d.keys, key)
}

// finish completes the panel with the markers, and the keys to them and to the dashes.
func (d *drawing) finish() *figure.Panel {
	d.Markers = slices.Concat(d.markers[0], d.markers[1])
	if d.twofold {
		d.Y.Label = figure.Concat(figure.Plain("min and max of "), d.Y.Label)
	}
	for s, seen := range d.seen {
		if seen {
			d.Keys = append(d.Keys, figure.Key{Text: figure.Plain(d.words[s]), Pen: stability(s).pen(grey), Common: true})
		}
	}
	slices.SortStableFunc(d.keys, func(a, b figure.Key) int { return cmp.Compare(a.Text.String(), b.Text.String()) })
	d.Keys = append(d.Keys, d.keys...)
	return d.Panel
}
