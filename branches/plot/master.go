package plot

import (
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/contin-dde/contin/branches/plot/internal/figure"
	"github.com/contin-dde/contin/branches/result"
)

// masterViews returns those of the master stability chart at e, if it has one.
func (r request) masterViews(e result.Event) []view {
	if e.Master == nil {
		return nil
	}
	return []view{
		{"master", true, func() []*figure.Panel { return r.masterPlane(e) }},
		{"exponent", true, func() []*figure.Panel { return r.masterExponent(e) }},
	}
}

func vectors(points [][2]float64) []r2.Vec {
	all := make([]r2.Vec, len(points))
	for k, at := range points {
		all[k] = r2.Vec{X: at[0], Y: at[1]}
	}
	return all
}

// masterPlane returns the panel of the stable region, with the eigenvalues of the network.
func (r request) masterPlane(e result.Event) []*figure.Panel {
	if !r.plain() {
		return nil
	}
	m, area := e.Master, figure.Area{Colour: tint(hue(5), 0.3), Edge: figure.Pen{Colour: black, Width: 0.6}}
	p := r.complexPlane("Lambda")
	p.X, p.Y = r.x.axis(p.X.Label, figure.Range{Low: m.Real[0], High: m.Real[1]}), r.y.axis(p.Y.Label, figure.Range{Low: -m.Imaginary, High: m.Imaginary})
	for _, polygon := range m.Stable {
		area.Rings = append(area.Rings, vectors(polygon))
	}
	p.Areas, p.Keys = []figure.Area{area}, []figure.Key{{Text: figure.Plain("stable"), Fill: area.Colour}}
	if m.Stable == nil {
		p.Keys = []figure.Key{{Text: figure.Plain("stable nowhere in this window")}}
	}
	keys := map[string]figure.Key{
		"tangential":  {Text: figure.Plain("row sum"), Glyph: figure.Glyph{Shape: figure.Pentagon, Colour: black, Radius: 3, Open: true}},
		"transversal": {Text: figure.Plain("other eigenvalues"), Glyph: figure.Glyph{Shape: figure.Circle, Colour: hue(1), Radius: 2}},
	}
	for _, s := range e.Spectrum {
		key, z := keys[s.Mode.Name], s.Mode.Eigenvalue
		if z == nil {
			continue
		}
		p.Markers = append(p.Markers, figure.Marker{At: r2.Vec{X: z[0], Y: z[1]}, Glyph: key.Glyph}, figure.Marker{At: r2.Vec{X: z[0], Y: -z[1]}, Glyph: key.Glyph})
		if key.Text != nil {
			p.Keys, keys[s.Mode.Name] = append(p.Keys, key), figure.Key{Glyph: key.Glyph}
		}
	}
	return one(p)
}

// masterExponent returns the panel of the master stability function along the real axis.
func (r request) masterExponent(e result.Event) []*figure.Panel {
	if !r.plain() || len(e.Master.Exponents) == 0 {
		return nil
	}
	return one(&figure.Panel{
		X: r.x.axis(typesetName("Lambda"), figure.Range{Low: e.Master.Real[0], High: e.Master.Real[1]}), Y: r.y.axis(figure.Plain("growth rate"), fitted),
		Rules: []figure.Rule{{Pen: guide}},
		Lines: []figure.Line{{Points: vectors(e.Master.Exponents), Pen: stable.pen(hue(0))}},
	})
}
