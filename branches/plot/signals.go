package plot

import (
	"cmp"
	"slices"

	"github.com/contin-dde/contin/branches/plot/internal/figure"
)

// signals holds a quantity at every node, in a window of time.
type signals struct {
	*course
	label  figure.Text
	time   figure.Axis
	t      []float64
	values [][]float64
	span   figure.Range // of the values
}

func (r request) signals(c *course, q *quantity, window figure.Range) (s signals, ok bool) {
	s = signals{course: c, label: q.label(), span: figure.Nothing()}
	if s.time, ok = r.timeAxis(window); !ok {
		return s, false
	}
	from, to := c.within(s.time.Range)
	s.t = c.t[from:to]
	for node := range c.count(q) {
		y := c.values(q, node)
		if y == nil {
			return s, false
		}
		span := rangeOf(y[from:to])
		s.values, s.span = append(s.values, y[from:to]), s.span.With(span.Low).With(span.High)
	}
	return s, len(s.t) > 1 && s.t[0] < s.t[len(s.t)-1]
}

func (s signals) onsets(node int) []float64 { return onsets(s.t, s.values[node], s.span) }

func (r request) amplitude(s signals) *figure.Panel {
	p := &figure.Panel{Y: r.y.axis(figure.Concat(figure.Plain("amplitude of "), s.label), fitted)}
	p.Y.Reach = figure.Range{High: s.span.Length()}
	// A window must hold a whole cycle.
	whole := s.t[len(s.t)-1] - s.t[0]
	length := max(cmp.Or(1.1*longestCycle(s.onsets(0)), whole/20), whole/2000)
	s.each(p, 0, len(s.values), func(node int, line figure.Pen) {
		p.Lines = append(p.Lines, figure.Line{Points: amplitudes(s.t, s.values[node], length), Join: figure.Series, Pen: pen(line.Colour)})
	})
	slices.Reverse(p.Lines)
	return p
}

func (r request) phaseDifference(s signals) *figure.Panel {
	// The scale wraps round between the last node of a wave and the first.
	low := -0.5 / float64(max(2, min(len(s.values), 2*mostNodes)))
	p := &figure.Panel{Y: r.y.axis(figure.Plain("phase difference"), figure.Range{Low: low, High: low + 1})}
	first := s.onsets(0)
	s.each(p, 1, len(s.values), func(node int, line figure.Pen) {
		for _, at := range leads(first, s.onsets(node), low) {
			p.Markers = append(p.Markers, figure.Marker{At: at, Glyph: figure.Glyph{Colour: line.Colour, Radius: 1.1}})
		}
	})
	if p.Markers == nil {
		return nil
	}
	return p
}

func (r request) onsetRaster(s signals) *figure.Panel {
	times := make([][]float64, len(s.values))
	for node := range times {
		times[node] = s.onsets(node)
	}
	return r.raster(times)
}
