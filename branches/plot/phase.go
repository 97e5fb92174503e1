package plot

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/plot/vg"

	"github.com/contin-dde/contin/branches/plot/internal/figure"
	"github.com/contin-dde/contin/branches/result"
)

// phase returns the subject of a phase reduction.
func (r request) phase(m *result.Phase) subject {
	s := subject{kind: "phase"}
	at := result.Point{Period: m.Period, Parameters: m.Parameters}
	if cycle := sampled(m.Cycle, at, result.Pattern{}); cycle != nil {
		s.quantities, s.views = cycle.quantities(), r.orbitViews(cycle, sampled(m.Response, at, result.Pattern{}), 1)
	}
	s.quantities = append(s.quantities, m.Delay)
	delays := figure.Nothing()
	for _, f := range m.Synchronous {
		delays = delays.With(f.Delay)
	}
	s.views = append(s.views,
		view{"interaction", true, func() []*figure.Panel { return r.interaction(m) }},
		view{"intervals", true, func() []*figure.Panel { return r.intervals(m) }},
		view{"frequency", delays.Length() > 0, func() []*figure.Panel { return r.frequencies(m) }})
	return s
}

// interaction returns the panel of H and of its odd part, whose zeros are the locked states of a pair.
func (r request) interaction(m *result.Phase) []*figure.Panel {
	if len(m.A) == 0 || len(m.B) != len(m.A) || !r.plain() {
		return nil
	}
	n := min(max(400, 4*len(m.A)), 4000)
	whole, odd := make([]r2.Vec, n+1), make([]r2.Vec, n+1)
	for i := range whole {
		phi := 2 * math.Pi * float64(i) / float64(n)
		whole[i].X, odd[i].X = phi, phi
		for k := range m.A {
			sin, cos := math.Sincos(float64(k) * phi)
			whole[i].Y += m.A[k]*cos + m.B[k]*sin
			odd[i].Y += m.B[k] * sin
		}
	}
	p := &figure.Panel{
		X:     r.x.axis(typeset("phi"), figure.Range{High: 2 * math.Pi}),
		Y:     r.y.axis(typeset("H(phi)"), fitted),
		Rules: []figure.Rule{{Pen: guide}},
		Lines: []figure.Line{{Points: odd, Pen: unstable.pen(hue(1))}, {Points: whole, Pen: pen(hue(0))}},
		Keys:  []figure.Key{{Text: typeset("H"), Pen: pen(hue(0))}, {Text: figure.Plain("odd part"), Pen: unstable.pen(hue(1))}},
	}
	if r.x.span.Empty() {
		for k, text := range []string{"0", "π/2", "π", "3π/2", "2π"} {
			p.X.Ticks = append(p.X.Ticks, figure.Tick{At: float64(k) * math.Pi / 2, Text: figure.Plain(text)})
		}
	}
	return one(p)
}

// intervals returns the panel with a bar wherever a cluster state is stable.
func (r request) intervals(m *result.Phase) []*figure.Panel {
	if len(m.Waves) == 0 || !r.x.allows(m.Delay) || r.y.quantity != nil {
		return nil
	}
	// Of many waves, only those with a bar get a row; or if those are many too, only some rows get a tick.
	const mostTicks = 14
	waves := m.Waves
	barred := slices.DeleteFunc(slices.Clone(waves), func(w result.Wave) bool { return len(w.Stable)+len(w.Neutral) == 0 })
	if len(waves) > mostTicks && 0 < len(barred) && len(barred) <= mostTicks {
		waves = barred
	}
	stride := (len(waves) + mostTicks - 1) / mostTicks
	var (
		ticks []figure.Tick
		rows  = figure.Nothing()
		bars  = [2]figure.Area{{Colour: hue(0)}, {Colour: tint(grey, 0.5)}}
	)
	add := func(row int, name string, s result.Stability) {
		y, margin, half := float64(row), 0.6*float64(stride), min(0.28*float64(stride), 0.5)
		if rows = rows.With(y - margin).With(y + margin); row%stride == 0 {
			ticks = append(ticks, figure.Tick{At: y, Text: figure.Plain(name)})
		}
		for i, intervals := range [2][][2]float64{s.Stable, s.Neutral} {
			for _, d := range intervals {
				bars[i].Rings = append(bars[i].Rings, box(d[0], d[1], y-half, y+half))
			}
		}
	}
	for row, w := range waves {
		add(row, fmt.Sprintf("%d (%d)", w.Wave, w.Clusters), w.Stability)
	}
	if m.Paired != nil {
		add(len(ticks)*stride, "paired", *m.Paired)
	}
	p := &figure.Panel{X: r.x.axis(typeset(m.Delay), figure.Range{High: m.Period}), Y: r.y.axis(figure.Plain("wave (clusters)"), rows)}
	p.Y.Ticks = ticks
	for i, word := range []string{"stable", "neutral"} {
		if bars[i].Rings != nil {
			p.Areas, p.Keys = append(p.Areas, bars[i]), append(p.Keys, figure.Key{Text: figure.Plain(word), Fill: bars[i].Colour})
		}
	}
	return one(p)
}

// box returns the corners of a rectangle.
func box(left, right, bottom, top float64) []r2.Vec {
	return []r2.Vec{{X: left, Y: bottom}, {X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}}
}

// frequencies returns the panel of those of the synchronous states, against the delay.
func (r request) frequencies(m *result.Phase) []*figure.Panel {
	if len(m.Synchronous) == 0 || !r.x.allows(m.Delay) || r.y.quantity != nil {
		return nil
	}
	p := &figure.Panel{X: r.x.axis(named(m.Delay).label(), fitted), Y: r.y.axis(figure.Plain("Ω"), fitted), Heading: figure.Plain("synchronous states")}
	radius := vg.Length(2.2)
	if len(m.Synchronous) > 60 {
		radius = 1.2
	}
	for _, f := range m.Synchronous {
		key := figure.Key{Text: figure.Plain("unstable"), Glyph: figure.Glyph{Colour: hue(1), Radius: radius, Open: true}}
		switch {
		case f.Stable:
			key = figure.Key{Text: figure.Plain("stable"), Glyph: figure.Glyph{Colour: hue(0), Radius: radius}}
		case f.Neutral:
			key = figure.Key{Text: figure.Plain("neutral"), Glyph: figure.Glyph{Colour: grey, Radius: radius, Shape: figure.Square}}
		}
		p.Markers, p.Keys = append(p.Markers, figure.Marker{At: r2.Vec{X: f.Delay, Y: f.Omega}, Glyph: key.Glyph}), append(p.Keys, key)
	}
	return one(p)
}
