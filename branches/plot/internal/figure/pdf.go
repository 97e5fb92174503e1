package figure

import (
	"bytes"
	"image"
	"image/png"
	"io"
	"strconv"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/vg"
)

// PDF writes the figure as one page of its own size, with the letters that it uses embedded.
func (fig Figure) PDF(w io.Writer) error {
	s := fig.layout()
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: s.size.X.Points(), Ht: s.size.Y.Points()}})
	// The same figure gives the same bytes.
	doc.SetCatalogSort(true)
	doc.SetCreationDate(time.Unix(0, 0).UTC())
	doc.SetModificationDate(time.Unix(0, 0).UTC())
	doc.SetProducer("contin", false)
	doc.AddPage()

	widths := map[int]bool{}
	for _, p := range s.pictures {
		// fpdf orders its images by their widths, and those of one width by chance.
		width := p.image.Rect.Dx()
		for widths[width] {
			width++
		}
		widths[width] = true
		if err := p.pdf(doc, width); err != nil {
			return err
		}
	}
	doc.SetLineCapStyle("round")
	doc.SetLineJoinStyle("round")
	for _, p := range s.paths {
		p.pdf(doc)
	}
	doc.SetFillColor(0, 0, 0)
	for _, c := range s.captions {
		c.pdf(doc)
	}
	return doc.Output(w)
}

// pdf draws p from an image that is padded to the given width, and hides the padding.
func (p picture) pdf(doc *fpdf.Fpdf, width int) error {
	padded := image.NewPaletted(image.Rect(0, 0, width, p.image.Rect.Dy()), p.image.Palette)
	for y := range padded.Rect.Dy() {
		copy(padded.Pix[y*padded.Stride:], p.image.Pix[y*p.image.Stride:][:p.image.Rect.Dx()])
	}
	var data bytes.Buffer
	if err := png.Encode(&data, padded); err != nil {
		return err
	}
	name, options := strconv.Itoa(width), fpdf.ImageOptions{ImageType: "png"}
	doc.RegisterImageOptionsReader(name, options, &data)
	x, y, w, h := p.box.Min.X.Points(), p.box.Min.Y.Points(), p.box.Size().X.Points(), p.box.Size().Y.Points()
	doc.ClipRect(x, y, w, h, false)
	doc.ImageOptions(name, x, y, w*float64(width)/float64(p.image.Rect.Dx()), h, false, options, 0, "")
	doc.ClipEnd()
	return nil
}

func (p path) pdf(doc *fpdf.Fpdf) {
	style := ""
	if c := p.fill; c.A > 0 {
		style = "F"
		doc.SetFillColor(int(c.R), int(c.G), int(c.B))
	}
	if c := p.pen.Colour; p.pen.Width > 0 {
		style += "D"
		doc.SetDrawColor(int(c.R), int(c.G), int(c.B))
		doc.SetLineWidth(p.pen.Width.Points())
		var dashes []float64
		if on, off := p.pen.pattern(); on > 0 {
			dashes = []float64{on.Points(), off.Points()}
		}
		doc.SetDashPattern(dashes, 0)
	}
	for _, line := range p.lines {
		doc.MoveTo(line[0].X.Points(), line[0].Y.Points())
		for _, q := range line[1:] {
			doc.LineTo(q.X.Points(), q.Y.Points())
		}
		if p.closed {
			doc.ClosePath()
		}
	}
	doc.DrawPath(style)
}

func (c caption) pdf(doc *fpdf.Fpdf) {
	c.runs(func(r run, at vg.Point) {
		face := r.typeface()
		if doc.GetFontDesc(face.name, "").Ascent == 0 {
			doc.AddUTF8FontFromBytes(face.name, "", bytes.Clone(face.data)) // which pads the tables in place
		}
		doc.SetFont(face.name, "", r.size(c.size).Points())
		if c.upright {
			doc.TransformBegin()
			doc.TransformRotate(90, at.X.Points(), at.Y.Points())
			defer doc.TransformEnd()
		}
		doc.Text(at.X.Points(), at.Y.Points(), r.drawable())
	})
}
