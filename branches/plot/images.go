package plot

import (
	"image"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/branches/plot/internal/figure"
)

// bands returns an empty panel in which each of so many nodes has a band.
func (r request) bands(nodes int) *figure.Panel {
	a := r.y.axis(figure.Plain("node"), figure.Range{Low: 0.5, High: float64(nodes) + 0.5})
	a.Whole = true
	return &figure.Panel{Y: a, Wide: true, Tall: a.Range.Length() > 40}
}

// raster returns the panel with a stroke at each time of each node, or nil if there are none.
// It is an image, since there may be millions.
func (r request) raster(times [][]float64) *figure.Panel {
	if !slices.ContainsFunc(times, func(t []float64) bool { return len(t) > 0 }) {
		return nil
	}
	const columns, rows, stroke = 1800, 700, 4
	p := r.bands(len(times))
	p.Paint = func(x, y figure.Range) *image.Paletted {
		img := image.NewPaletted(image.Rect(0, 0, columns, rows), figure.Palette{white, black})
		row := func(node float64) int { return int(max(0, min(rows*(y.High-node)/y.Length(), rows))) }
		for node, spikes := range times {
			if !y.Holds(float64(node + 1)) {
				continue
			}
			top := min(row(float64(node)+1.4), rows-stroke)
			bottom := max(row(float64(node)+0.6), top+stroke)
			for _, t := range spikes[sort.SearchFloat64s(spikes, x.Low):] {
				if t > x.High {
					break
				}
				left := max(0, min(int(columns*(t-x.Low)/x.Length())-stroke/2, columns-stroke))
				for k := range (bottom - top) * stroke {
					img.SetColorIndex(left+k%stroke, top+k/stroke, 1)
				}
			}
		}
		return img
	}
	return p
}

// spaceTime returns the panel that shows the value at each node and time by its colour. Of the
// samples in one pixel it shows that which is furthest from the node's mean, so no spike is lost.
func (r request) spaceTime(s signals) *figure.Panel {
	if len(s.values) < 2 {
		return nil
	}
	span := s.span
	if r.y.quantity != nil && !r.y.span.Empty() {
		span = r.y.span
	}
	p := r.bands(len(s.values))
	p.Keys = []figure.Key{{Text: s.label, Ramp: &span}}
	p.Paint = func(x, y figure.Range) *image.Paletted {
		// Each node has the same number of rows, and enough that a viewer's smoothing leaves its edges.
		const columns = 900
		nodes := int(max(1, min(math.Round(y.Length()), 600)))
		rows := nodes * (299/nodes + 1)
		ramp := figure.Ramp()
		img := image.NewPaletted(image.Rect(0, 0, columns, rows), append(ramp, white))
		for i := range img.Pix {
			img.Pix[i] = uint8(len(ramp))
		}
		for row, last := 0, -1.0; row < rows; row++ {
			pixels := img.Pix[row*columns:][:columns]
			node := math.Round(y.High - y.Length()*(float64(row)+0.5)/float64(rows))
			if node < 1 || node > float64(len(s.values)) {
				continue
			}
			if node == last {
				copy(pixels, img.Pix[(row-1)*columns:])
				continue
			}
			last = node
			for column, value := range binned(s.t, s.values[int(node)-1], x, columns) {
				if !math.IsNaN(value) {
					level := (value - span.Low) / max(span.Length(), math.SmallestNonzeroFloat64)
					pixels[column] = uint8(math.Round(max(0, min(level, 1)) * float64(len(ramp)-1)))
				}
			}
		}
		return img
	}
	return p
}

// binned returns for each of n equal parts of a window the sample that is furthest from the mean
// of y. Where there is no sample it interpolates, and outside the times it gives NaN.
func binned(t, y []float64, window figure.Range, n int) []float64 {
	values, mean := make([]float64, n), floats.Sum(y)/float64(len(y))
	i, width := sort.SearchFloat64s(t, window.Low), window.Length()/float64(n)
	for k := range values {
		middle := window.Low + (float64(k)+0.5)*width
		if values[k] = math.NaN(); 0 < i && i < len(t) {
			values[k] = y[i-1] + (y[i]-y[i-1])*(middle-t[i-1])/(t[i]-t[i-1])
		}
		for first := i; i < len(t) && t[i] < middle+width/2; i++ {
			if i == first || math.Abs(y[i]-mean) > math.Abs(values[k]-mean) {
				values[k] = y[i]
			}
		}
	}
	return values
}
