package figure

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html"
	"image/png"
	"io"
	"math"
	"strconv"

	"gonum.org/v1/plot/vg"
)

// twips returns a length in twentieths of a point, the unit of the SVG, so that it needs no fractions.
func twips(l vg.Length) int { return int(math.Round(20 * float64(l))) }

// SVG writes the figure. Its text is text, in the viewer's Times or the like.
func (fig Figure) SVG(w io.Writer) error {
	s := fig.layout()
	var b bytes.Buffer
	width, height := twips(s.size.X), twips(s.size.Y)
	fmt.Fprintf(&b, `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="%gpt" height="%gpt" viewBox="0 0 %d %d">`+"\n",
		float64(width)/20, float64(height)/20, width, height)
	if s.title != "" {
		fmt.Fprintf(&b, "<title>%s</title>\n", html.EscapeString(s.title))
	}
	fmt.Fprintf(&b, `<rect width="%d" height="%d" fill="#fff"/>`+"\n", width, height)
	for _, p := range s.pictures {
		var data bytes.Buffer
		if err := png.Encode(&data, p.image); err != nil {
			return err
		}
		fmt.Fprintf(&b, `<image x="%d" y="%d" width="%d" height="%d" preserveAspectRatio="none" xlink:href="data:image/png;base64,%s"/>`+"\n",
			twips(p.box.Min.X), twips(p.box.Min.Y), twips(p.box.Size().X), twips(p.box.Size().Y), base64.StdEncoding.EncodeToString(data.Bytes()))
	}
	b.WriteString(`<g fill="none" stroke-linecap="round" stroke-linejoin="round">` + "\n")
	for _, p := range s.paths {
		p.svg(&b)
	}
	fmt.Fprintf(&b, `</g>`+"\n"+`<g font-family="'Liberation Serif','Times New Roman',Times,serif" font-size="%d" text-anchor="middle">`+"\n", twips(tickSize))
	for _, c := range s.captions {
		c.svg(&b)
	}
	b.WriteString("</g>\n</svg>\n")
	_, err := b.WriteTo(w)
	return err
}

func hex(c Colour) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

func (p path) svg(b *bytes.Buffer) {
	b.WriteString("<path")
	if p.fill.A > 0 {
		fmt.Fprintf(b, ` fill="%s"`, hex(p.fill))
	}
	if p.pen.Width > 0 {
		fmt.Fprintf(b, ` stroke="%s" stroke-width="%d"`, hex(p.pen.Colour), twips(p.pen.Width))
	}
	if on, off := p.pen.pattern(); on > 0 {
		fmt.Fprintf(b, ` stroke-dasharray="%d %d"`, twips(on), twips(off))
	}
	b.WriteString(` d="`)
	// Every point is given by its offset from the last, and those after an m are joined by lines.
	var x, y int
	for _, line := range p.lines {
		b.WriteByte('m')
		for i, q := range line {
			for k, d := range [...]int{twips(q.X) - x, twips(q.Y) - y} {
				if d >= 0 && i+k > 0 {
					b.WriteByte(' ')
				}
				b.Write(strconv.AppendInt(b.AvailableBuffer(), int64(d), 10))
			}
			x, y = twips(q.X), twips(q.Y)
		}
		if p.closed {
			b.WriteByte('z')
			x, y = twips(line[0].X), twips(line[0].Y)
		}
	}
	b.WriteString("\"/>\n")
}

func (c caption) svg(b *bytes.Buffer) {
	if c.upright {
		fmt.Fprintf(b, `<text transform="translate(%d %d) rotate(-90)"`, twips(c.at.X), twips(c.at.Y))
	} else {
		fmt.Fprintf(b, `<text x="%d" y="%d"`, twips(c.at.X), twips(c.at.Y))
	}
	if c.size != tickSize {
		fmt.Fprintf(b, ` font-size="%d"`, twips(c.size))
	}
	switch c.align {
	case flushLeft:
		b.WriteString(` text-anchor="start"`)
	case flushRight:
		b.WriteString(` text-anchor="end"`)
	}
	b.WriteByte('>')
	rise := 0
	for _, r := range c.text {
		style := ""
		if r.italic {
			style += ` font-style="italic"`
		}
		if r.level != 0 {
			style += fmt.Sprintf(` font-size="%d"`, twips(r.size(c.size)))
		}
		if next := twips(r.rise(c.size)); next != rise {
			style, rise = style+fmt.Sprintf(` dy="%d"`, rise-next), next
		}
		if style == "" {
			b.WriteString(html.EscapeString(r.text))
		} else {
			fmt.Fprintf(b, "<tspan%s>%s</tspan>", style, html.EscapeString(r.text))
		}
	}
	b.WriteString("</text>\n")
}
