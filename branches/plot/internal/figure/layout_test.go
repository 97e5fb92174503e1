package figure

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/plot/vg"
)

var (
	red    = RGB(0xff0000)
	redPen = Pen{Colour: red, Width: 1}
	unit   = Axis{Range: Range{0, 1}}
)

// box returns the rectangle of a caption's capitals.
func (c caption) box() vg.Rectangle {
	a, b := c.place(c.start(), 0), c.place(c.start()+c.text.width(c.size), 0.66*c.size)
	return vg.Rectangle{Min: vg.Point{X: min(a.X, b.X), Y: min(a.Y, b.Y)}, Max: vg.Point{X: max(a.X, b.X), Y: max(a.Y, b.Y)}}
}

func overlap(a, b vg.Rectangle) bool {
	return a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y
}

// legible fails unless all the text is on the sheet, and clear of other text and of all paths.
func legible(t *testing.T, s *sheet) {
	t.Helper()
	var boxes []vg.Rectangle
	for _, c := range s.captions {
		box := c.box()
		if page := (vg.Rectangle{Max: s.size}); !holds(page, box.Min) || !holds(page, box.Max) {
			t.Errorf("%q is off the sheet", c.text)
		}
		for i, other := range boxes {
			if overlap(box, other) {
				t.Errorf("%q collides with %q", c.text, s.captions[i].text)
			}
		}
		boxes = append(boxes, box)
		for _, p := range s.paths {
			if slices.ContainsFunc(p.lines, func(line []vg.Point) bool { return clipLine(line, box) != nil }) {
				t.Errorf("a line runs through %q", c.text)
			}
		}
	}
}

func (s *sheet) find(text string) (caption, bool) {
	i := slices.IndexFunc(s.captions, func(c caption) bool { return c.text.String() == text })
	if i < 0 {
		return caption{}, false
	}
	return s.captions[i], true
}

// frames returns the boxes of the panels.
func (s *sheet) frames() (boxes []vg.Rectangle) {
	for _, p := range s.paths {
		if p.closed && p.pen == (Pen{Colour: black, Width: 0.6}) {
			boxes = append(boxes, vg.Rectangle{Min: p.lines[0][0], Max: p.lines[0][2]})
		}
	}
	return boxes
}

func scattered(rng *rand.Rand, n int) *Panel {
	p := &Panel{Heading: Plain("heading"), X: Axis{Label: Plain("x")}, Y: Axis{Label: Plain("y")}}
	line, scale := Line{Join: Curve, Pen: redPen}, math.Pow10(rng.IntN(17)-8)
	for i := range n {
		at := r2.Vec{X: scale * (float64(i) + rng.Float64()), Y: scale * math.Sin(float64(i)/5+rng.Float64())}
		line.Points = append(line.Points, at)
		p.Markers = append(p.Markers, Marker{At: at, Glyph: Glyph{Shape: Shape(i % 16), Colour: red, Radius: 2.4}, Label: fmt.Sprint("NS", i)})
	}
	p.Lines = []Line{line}
	for i := range rng.IntN(9) {
		p.Keys = append(p.Keys, Key{Text: Plain(strings.Repeat("key ", 1+i*i)), Pen: redPen, Common: i%2 == 0})
	}
	return p
}

func TestNothingCollides(t *testing.T) {
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 0))
		fig := Figure{Title: strings.Repeat("a long title ", rng.IntN(40))}
		for range 1 + rng.IntN(4) {
			p := scattered(rng, 2+rng.IntN(80))
			p.Wide = rng.IntN(3) == 0
			fig.Panels = append(fig.Panels, p)
		}
		if legible(t, fig.layout()); t.Failed() {
			t.Fatalf("with seed %d", seed)
		}
	}
}

func TestLabelsThinOutAndStayByTheirMarkers(t *testing.T) {
	p := &Panel{X: unit, Y: unit}
	add := func(label string, x, y float64) {
		p.Markers = append(p.Markers, Marker{At: r2.Vec{X: x, Y: y}, Glyph: Glyph{Colour: red, Radius: 2.4}, Label: label})
	}
	for i := range 50 {
		add(fmt.Sprint("F", i), 0.3+0.003*float64(i), 0.5)
	}
	add("Alone", 0.8, 0.2)
	s := Figure{Panels: []*Panel{p}}.layout()
	f := frame{box: s.frames()[0], x: unit.Range, y: unit.Range}
	crowd := 0
	for _, m := range p.Markers {
		c, ok := s.find(m.Label)
		if !ok && m.Label == "Alone" {
			t.Error("a marker with room has no label")
		}
		if ok && !holds(grown(c.box(), 9, 9), f.point(m.At)) {
			t.Errorf("%s is at %v, far from %v", m.Label, c.at, f.point(m.At))
		}
		if ok && m.Label != "Alone" {
			crowd++
		}
	}
	if crowd < 1 || crowd > 6 {
		t.Errorf("%d of the crowd have labels", crowd)
	}
}

func TestLegendKeepsClearOfTheData(t *testing.T) {
	place := func(points ...r2.Vec) (at vg.Point, frame vg.Rectangle) {
		p := &Panel{X: unit, Y: unit, Lines: []Line{{Points: points, Pen: redPen}}, Keys: []Key{{Text: Plain("the key"), Pen: redPen}}}
		s := Figure{Panels: []*Panel{p}}.layout()
		legible(t, s)
		c, _ := s.find("the key")
		return c.at, s.frames()[0]
	}
	at, frame := place(r2.Vec{}, r2.Vec{X: 1, Y: 1})
	if quarter := (vg.Rectangle{Min: frame.Min, Max: between(frame.Min, frame.Max, 0.5)}); !holds(quarter, at) {
		t.Errorf("beside a rising line the key is at %v, want it in %v", at, quarter)
	}
	var zigzag []r2.Vec
	for i := range 41 {
		zigzag = append(zigzag, r2.Vec{X: float64(i) / 40, Y: float64(i % 2)})
	}
	if at, frame = place(zigzag...); at.Y < frame.Max.Y {
		t.Errorf("with a full frame the key is at %v, want it below %v", at, frame)
	}
}

func TestPensChangeAtTheirPoints(t *testing.T) {
	dashed := Pen{Colour: red, Width: 1, Dash: Dashed}
	points := []r2.Vec{{}, {X: 0.1, Y: 0.3}, {X: 0.3, Y: 0.6}, {X: 0.6, Y: 0.8}, {X: math.NaN()}, {X: 0.8, Y: 0.5}, {X: 1, Y: 0.5}}
	s := Figure{Panels: []*Panel{{X: unit, Y: unit, Lines: []Line{{Points: points, Join: Curve, Pen: redPen, Changes: []Change{{2, dashed}}}}}}}.layout()
	f := frame{box: s.frames()[0], x: unit.Range, y: unit.Range}
	want := map[Pen][][2]int{redPen: {{0, 2}}, dashed: {{2, 3}, {5, 6}}}
	for _, p := range s.paths[:2] {
		if len(p.lines) != len(want[p.pen]) {
			t.Fatalf("%v draws %d lines", p.pen, len(p.lines))
		}
		for i, ends := range want[p.pen] {
			line := p.lines[i]
			if norm(line[0].Sub(f.point(points[ends[0]])))+norm(line[len(line)-1].Sub(f.point(points[ends[1]]))) > 1e-9 {
				t.Errorf("%v draws %v, want points %v", p.pen, line, ends)
			}
		}
	}
}

func TestTicks(t *testing.T) {
	for _, test := range []struct {
		axis Axis
		span Range
		want string
	}{
		{Axis{}, Range{0, 5}, "0 1 2 3 4 5"},
		{Axis{}, Range{-0.25, 0.65}, "−0.2 0 0.2 0.4 0.6"},
		{Axis{}, Range{0.1, 0.3}, "0.10 0.15 0.20 0.25 0.30"},
		{Axis{}, Range{1000.001, 1000.0049}, "1000.001 1000.002 1000.003 1000.004"},
		{Axis{}, Range{0, 3.5e-7}, "0 10^−7 2×10^−7 3×10^−7"},
		{Axis{}, Range{-1e9, 2.5e9}, "−10^9 0 10^9 2×10^9"},
		{Axis{Whole: true}, Range{0.5, 2.5}, "1 2"},
	} {
		ticks, _ := test.axis.ticks(test.span, 200, 32)
		var got []string
		for _, tick := range ticks {
			got = append(got, tick.Text.String())
		}
		if strings.Join(got, " ") != test.want {
			t.Errorf("%v has the ticks %q, want %s", test.span, got, test.want)
		}
	}
}

func TestRanges(t *testing.T) {
	near := func(a, b Range) bool { return math.Abs(a.Low-b.Low)+math.Abs(a.High-b.High) < 1e-9 }
	p := &Panel{X: Axis{Range: Range{1, 2}}, Lines: []Line{{Points: []r2.Vec{{}, {X: 10, Y: 100}}}}}
	if _, y := p.ranges(pt(100, 100)); !near(y, Range{9.4, 20.6}) {
		t.Errorf("y fits a window of x as %v, want 10 to 20 with a margin", y)
	}
	p = &Panel{Lines: []Line{{Points: []r2.Vec{{Y: 2}, {X: 1, Y: 2 + 1e-12}}}}}
	if _, y := p.ranges(pt(100, 100)); !near(y, Range{1.8, 2.2}) {
		t.Errorf("a constant has the range %v", y)
	}
	p = &Panel{Equal: true, Lines: []Line{{Points: []r2.Vec{{X: -1, Y: -1}, {X: 1, Y: 1}}}}}
	if x, y := p.ranges(pt(200, 100)); !near(x, Range{-2.24, 2.24}) || !near(y, Range{-1.12, 1.12}) {
		t.Errorf("equal axes have the ranges %v and %v", x, y)
	}
}
