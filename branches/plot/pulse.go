package plot

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/contin-dde/contin/branches/plot/internal/figure"
	"github.com/contin-dde/contin/branches/result"
)

// pulse returns the subject of a run of pulse-coupled oscillators.
func (r request) pulse(m *result.Pulse) subject {
	quiet := map[int]bool{}
	for _, node := range m.Quiet {
		quiet[node] = true
	}
	var cvs []float64
	for i, cv := range m.CVs {
		if !quiet[i+1] {
			cvs = append(cvs, cv)
		}
	}
	// Histograms say nothing of a run that stimuli divide, or in which all fire together.
	steady := len(m.Stimuli) == 0
	spread := steady && !slices.ContainsFunc(m.Stages, func(s result.Stage) bool { return s.Synchronous })
	return subject{"pulse", []string{"t"}, []view{
		{"raster", true, func() []*figure.Panel { return r.inPulseTime(m, r.raster(m.Spikes), rasterWindow(m)) }},
		{"potential", steady, func() []*figure.Panel { return r.inPulseTime(m, r.potentials(m.Trace), rangeOf(m.Trace.T)) }},
		{"rates", spread, func() []*figure.Panel { return r.histogram("rate", m.Rates) }},
		{"cvs", spread, func() []*figure.Panel { return r.histogram("CV of the intervals", cvs) }},
		{"spectrum", true, func() []*figure.Panel { return r.operator(m.Synchronous) }},
	}}
}

// inPulseTime gives a panel the axis of time, and the stimuli on it.
func (r request) inPulseTime(m *result.Pulse, p *figure.Panel, window figure.Range) []*figure.Panel {
	x, ok := r.timeAxis(window)
	if p == nil || !ok || r.y.quantity != nil {
		return nil
	}
	p.X = x
	var kinds palette
	for _, s := range m.Stimuli {
		// A line of its own colour cannot be taken for a spike.
		line := unstable.pen(kinds.of(s.Kind))
		p.Rules = append(p.Rules, figure.Rule{At: s.Time, Upright: true, Pen: line})
		p.Keys = append(p.Keys, figure.Key{Text: figure.Plain(s.Kind), Pen: line})
	}
	return one(p)
}

// rasterWindow returns the whole run if it has stimuli, or else the times of its trace. Without
// that, it returns as much of the end as leaves the spikes of a node apart.
func rasterWindow(m *result.Pulse) figure.Range {
	const spikes = 40
	switch t := m.Trace.T; {
	case len(m.Stimuli) > 0 || m.MeanRate <= 0:
		return figure.Range{High: m.Time}
	case len(t) > 1:
		return rangeOf(t)
	}
	return figure.Range{Low: max(0, m.Time-spikes/m.MeanRate), High: m.Time}
}

func (r request) potentials(trace result.Trace) *figure.Panel {
	p := &figure.Panel{Y: r.y.axis(figure.Plain("potential"), fitted), Wide: true}
	for i := range min(len(trace.Nodes), len(trace.Potentials), mostNodes) {
		p.Lines = append(p.Lines, figure.Line{Points: pairs(trace.T, trace.Potentials[i]), Join: figure.Series, Pen: figure.Pen{Colour: hue(i), Width: 0.7}})
		p.Keys = append(p.Keys, figure.Key{Text: figure.Plain(fmt.Sprintf("node %d", trace.Nodes[i])), Pen: pen(hue(i))})
	}
	if p.Lines == nil {
		return nil
	}
	slices.Reverse(p.Lines) // the first node lies on top
	return p
}

// histogram returns the panel that counts the nodes by a value that is not negative.
func (r request) histogram(label string, values []float64) []*figure.Panel {
	if len(values) == 0 || !r.plain() {
		return nil
	}
	// The scale starts at 0, where a narrow distribution looks narrow.
	top := slices.Max(values)
	if top < 1e-6 {
		top = 1
	}
	p := &figure.Panel{X: r.x.axis(figure.Plain(label), figure.Range{High: 1.1 * top})}
	window := p.X.Range
	counts := make([]float64, int(max(20, min(2*math.Sqrt(float64(len(values))), 50))))
	width := window.Length() / float64(len(counts))
	for _, x := range values {
		if window.Holds(x) {
			counts[min(int((x-window.Low)/width), len(counts)-1)]++
		}
	}
	outline := []r2.Vec{{X: window.Low}}
	for k, n := range counts {
		outline = append(outline, r2.Vec{X: window.Low + float64(k)*width, Y: n}, r2.Vec{X: window.Low + float64(k+1)*width, Y: n})
	}
	outline = append(outline, r2.Vec{X: window.High})
	p.Y = r.y.axis(figure.Plain("nodes"), figure.Range{High: 1.08 * max(1, slices.Max(counts))})
	p.Y.Whole = true
	p.Areas = []figure.Area{{Rings: [][]r2.Vec{outline}, Colour: tint(hue(0), 0.35)}}
	p.Lines = []figure.Line{{Points: outline, Pen: figure.Pen{Colour: hue(0), Width: 0.8}}}
	return one(p)
}

// operator returns the panel of the eigenvalues of the stability operator, in the disk that must hold them.
func (r request) operator(s *result.Synchrony) []*figure.Panel {
	if s == nil || s.Operator == nil || !r.plain() {
		return nil
	}
	p := r.unitCircle("lambda")
	if d := s.Disk; d != nil {
		fill, rim := tint(hue(5), 0.25), circle(d.Centre, d.Radius)
		p.Areas = []figure.Area{{Rings: [][]r2.Vec{rim}, Colour: fill}}
		p.Keys = []figure.Key{{Text: figure.Plain("Geršgorin disk"), Fill: fill}}
	}
	glyph := figure.Glyph{Colour: hue(0), Radius: 1.8}
	if len(s.Operator.Spectrum) > 100 {
		glyph.Radius = 0.8
	}
	for _, z := range s.Operator.Spectrum {
		p.Markers = append(p.Markers, figure.Marker{At: r2.Vec{X: z[0], Y: z[1]}, Glyph: glyph})
	}
	p.Keys = append(p.Keys, figure.Key{Text: figure.Plain("eigenvalues"), Glyph: glyph})
	return one(p)
}
