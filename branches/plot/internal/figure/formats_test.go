package figure

import (
	"bytes"
	"compress/zlib"
	"encoding/xml"
	"errors"
	"image"
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/plot/vg"
)

const hostile = "</script><a b='c'> \"$x^2$\" \\alpha) Tj (&amp; \x1b[0m\u202e\uffff\xff 神経 🙂"

func written(t *testing.T, write func(io.Writer) error) []byte {
	t.Helper()
	var b bytes.Buffer
	if err := write(&b); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

func TestTextStaysTextInSVG(t *testing.T) {
	fig := Figure{Title: hostile, Panels: []*Panel{{Keys: []Key{{Text: Plain(hostile), Pen: redPen}}}}}
	decoder, found := xml.NewDecoder(bytes.NewReader(written(t, fig.SVG))), 0
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if !slices.Contains([]string{"svg", "title", "rect", "g", "path", "text"}, token.Name.Local) {
				t.Errorf("there is an element %s", token.Name.Local)
			}
		case xml.CharData:
			if string(token) == "</script><a b='c'> \"$x^2$\" \\alpha) Tj (&amp; �[0m��� 神経 🙂" {
				found++
			}
		}
	}
	if found != 3 {
		t.Errorf("the text is there %d times, want it as the name, the title and the key", found)
	}
}

func TestTextStaysTextInPDF(t *testing.T) {
	fig := Figure{Title: hostile, Panels: []*Panel{{X: Axis{Label: Italic("τ")}}}}
	_, stream, _ := bytes.Cut(written(t, fig.PDF), []byte("stream\n"))
	r, err := zlib.NewReader(bytes.NewReader(stream))
	if err != nil {
		t.Fatal(err)
	}
	page, err := io.ReadAll(r)
	if err != nil {
		t.Fatal(err)
	}
	// Each string is in UTF-16, and ends at the first bracket that is not escaped.
	var texts []string
	for _, rest := range bytes.Split(page, []byte(" Td ("))[1:] {
		var units []uint16
		for i, n := 0, 0; rest[i] != ')'; i, n = i+1, n+1 {
			if rest[i] == '\\' {
				i++
			}
			if n%2 == 0 {
				units = append(units, 0)
			}
			units[n/2] = units[n/2]<<8 | uint16(rest[i])
		}
		texts = append(texts, string(utf16.Decode(units)))
	}
	if !strings.HasPrefix(texts[0], "</script><a b='c'> \"$x^2$\" \\alpha) Tj (&amp; ") || !strings.HasSuffix(texts[0], " □□ □") || !slices.Contains(texts, "τ") {
		t.Errorf("the page has the texts %q", texts)
	}
}

func TestSameBytes(t *testing.T) {
	figure := func() Figure {
		p := scattered(rand.New(rand.NewPCG(1, 2)), 30)
		p.Y.Label, p.Keys = Italic("κ"), []Key{{Ramp: &Range{0, 1}}}
		p.Paint = func(_, _ Range) *image.Paletted { return image.NewPaletted(image.Rect(0, 0, len(Ramp()), 4), Ramp()) }
		return Figure{Title: hostile, Panels: []*Panel{p, p}}
	}
	for name, write := range map[string]func(Figure, io.Writer) error{"SVG": Figure.SVG, "PNG": Figure.PNG, "PDF": Figure.PDF} {
		draw := func(w io.Writer) error { return write(figure(), w) }
		first := written(t, draw)
		for range 3 {
			if !bytes.Equal(first, written(t, draw)) {
				t.Errorf("the %s differs from one time to the next", name)
			}
		}
	}
}

func TestSVGPathsDoNotDrift(t *testing.T) {
	var b bytes.Buffer
	path{lines: [][]vg.Point{{pt(1, 2), pt(1.52, 1), pt(2.04, 1)}, {pt(0, 0), pt(1, 0), pt(0, 1)}}, closed: true, fill: red}.svg(&b)
	if want := `<path fill="#ff0000" d="m20 40 10-20 11 0zm-20-40 20 0-20 20z"/>` + "\n"; b.String() != want {
		t.Errorf("got %s, want %s", &b, want)
	}
}

func TestPNGInksWhatItShould(t *testing.T) {
	blue := RGB(0x0000ff)
	square := func(a, b float64) []r2.Vec { return []r2.Vec{{X: a, Y: a}, {X: b, Y: a}, {X: b, Y: b}, {X: a, Y: b}} }
	hole := square(0.2, 0.3)
	slices.Reverse(hole)
	fig := Figure{Panels: []*Panel{{X: unit, Y: unit,
		Areas: []Area{{Rings: [][]r2.Vec{square(0.1, 0.4), hole}, Colour: blue}},
		Lines: []Line{
			{Points: []r2.Vec{{X: 0.5, Y: 0.1}, {X: 0.9, Y: 0.5}, {X: 0.9, Y: 0.1}, {X: 0.5, Y: 0.5}}, Pen: Pen{Colour: red, Width: 2}},
			{Points: []r2.Vec{{Y: 0.8}, {X: 0.37, Y: 0.8}, {X: 1, Y: 0.8}}, Pen: Pen{Colour: red, Width: 1, Dash: Dashed}},
		},
	}}}
	img, err := png.Decode(bytes.NewReader(written(t, fig.PNG)))
	if err != nil {
		t.Fatal(err)
	}
	f := frame{box: fig.layout().frames()[0], x: unit.Range, y: unit.Range}
	at := func(x, y float64) Colour {
		p := f.point(r2.Vec{X: x, Y: y}).Scale(dotsPerPoint)
		return img.(*image.RGBA).RGBAAt(int(p.X), int(p.Y))
	}
	for _, test := range []struct {
		x, y float64
		want Colour
	}{{0.15, 0.15, blue}, {0.25, 0.25, white}, {0.7, 0.3, red}, {0.9, 0.5, red}, {0.9, 0.1, red}, {0.85, 0.3, white}} {
		if got := at(test.x, test.y); got != test.want {
			t.Errorf("at (%g, %g) the colour is %v, want %v", test.x, test.y, got, test.want)
		}
	}
	inked := 0.0
	for i := range 1000 {
		_, green, _, _ := at(0.05+0.0009*float64(i), 0.8).RGBA()
		inked += (1 - float64(green)/0xffff) / 1000
	}
	if want := 4 / 5.8; math.Abs(inked-want) > 0.04 { // a dash with its caps, over the period
		t.Errorf("the dashes cover %.2f of their line, want %.2f", inked, want)
	}
}
