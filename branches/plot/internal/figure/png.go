package figure

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/draw"
	"image/png"
	"io"
	"slices"

	"golang.org/x/image/vector"
	"gonum.org/v1/plot/vg"
)

const dotsPerPoint = 300.0 / 72

// PNG writes the figure at 300 dots an inch.
func (fig Figure) PNG(w io.Writer) error {
	s := fig.layout()
	r := &raster{page: image.NewRGBA(dots(vg.Rectangle{Max: s.size}))}
	draw.Draw(r.page, r.page.Rect, image.White, image.Point{}, draw.Src)
	for _, p := range s.pictures {
		r.picture(p)
	}
	for _, p := range s.paths {
		if p.fill.A > 0 {
			r.fill(p.fill, p.lines)
		}
		for _, line := range p.lines {
			if p.closed {
				line = append(line[:len(line):len(line)], line[0])
			}
			if p.pen.Width > 0 {
				r.fill(p.pen.Colour, p.pen.outline(line))
			}
		}
	}
	for _, c := range s.captions {
		rings, err := c.outline()
		if err != nil {
			return err
		}
		r.fill(black, rings)
	}
	var b bytes.Buffer
	if err := png.Encode(&b, r.page); err != nil {
		return err
	}
	const header = 33 // the signature and the first chunk
	_, err := w.Write(slices.Insert(b.Bytes(), header, resolution()...))
	return err
}

// resolution returns the chunk that gives the size of a pixel, which package png does not write.
func resolution() []byte {
	const perMetre = 11811 // 300 an inch
	order := binary.BigEndian
	body := append(order.AppendUint32(order.AppendUint32([]byte("pHYs"), perMetre), perMetre), 1)
	return order.AppendUint32(append(order.AppendUint32(nil, uint32(len(body)-4)), body...), crc32.ChecksumIEEE(body))
}

// dots returns the pixels that r touches.
func dots(r vg.Rectangle) image.Rectangle {
	return image.Rect(int(r.Min.X*dotsPerPoint), int(r.Min.Y*dotsPerPoint), int(r.Max.X*dotsPerPoint)+1, int(r.Max.Y*dotsPerPoint)+1)
}

// raster is a page of pixels, and the workspace for filling polygons on it.
type raster struct {
	page       *image.RGBA
	rasteriser vector.Rasterizer
	cover      []uint8
}

func (r *raster) picture(p picture) {
	box, size := dots(p.box), p.image.Rect.Size()
	for y := range box.Dy() {
		for x := range box.Dx() {
			r.page.Set(box.Min.X+x, box.Min.Y+y, p.image.At(x*size.X/box.Dx(), y*size.Y/box.Dy()))
		}
	}
}

func (r *raster) fill(colour Colour, rings [][]vg.Point) {
	var box image.Rectangle
	for _, ring := range rings {
		for _, p := range ring {
			box = box.Union(dots(vg.Rectangle{Min: p, Max: p}))
		}
	}
	if box = box.Intersect(r.page.Rect); box.Empty() {
		return
	}
	r.rasteriser.Reset(box.Dx(), box.Dy())
	for _, ring := range rings {
		to := r.rasteriser.MoveTo
		for _, p := range ring {
			to(float32(p.X*dotsPerPoint-vg.Length(box.Min.X)), float32(p.Y*dotsPerPoint-vg.Length(box.Min.Y)))
			to = r.rasteriser.LineTo
		}
		r.rasteriser.ClosePath()
	}
	// Through a mask, the many pixels that a line misses cost next to nothing.
	r.cover = slices.Grow(r.cover[:0], box.Dx()*box.Dy())[:box.Dx()*box.Dy()]
	mask := &image.Alpha{Pix: r.cover, Stride: box.Dx(), Rect: r.rasteriser.Bounds()}
	r.rasteriser.DrawOp = draw.Src
	r.rasteriser.Draw(mask, mask.Rect, image.Opaque, image.Point{})
	draw.DrawMask(r.page, box, image.NewUniform(colour), image.Point{}, mask, image.Point{}, draw.Over)
}
