package plot

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/contin-dde/contin/branches/plot/internal/figure"
	"github.com/contin-dde/contin/branches/result"
)

// mostVariables is how many variables of a node get panels of their own.
const mostVariables = 4

// event returns the subject of a labelled point.
func (r request) event(b result.Branch, e result.Event) subject {
	s := subject{kind: "event"}
	if orbit := sampled(e.Profile, e.Point, b.Pattern); orbit != nil {
		orbit.demote(r.auxiliary)
		s.quantities, s.views = orbit.quantities(), r.orbitViews(orbit, sampled(e.Response, result.Point{Period: e.Period, Parameters: e.Parameters}, b.Pattern), mostVariables)
	}
	s.views = append(r.masterViews(e), s.views...)
	s.views = append(s.views, view{"spectrum", true, func() []*figure.Panel { return r.spectrum(e) }})
	heading := figure.Concat(figure.Plain(e.Label+": "+typeOf(e.Type).name+" at "), settings(b.Vary, e.Parameters))
	if e.Frequency != nil {
		heading = listed(heading, figure.Concat(figure.Plain("frequency "), figure.Number(*e.Frequency, 3)))
	}
	return s.headed(heading)
}

// orbitViews returns those of an orbit, and of its phase response if it has one, in so many variables.
func (r request) orbitViews(orbit, response *course, variables int) []view {
	names := firstOf(orbit.variables, variables)
	views := []view{
		{"profile", true, func() []*figure.Panel { return r.series(orbit, orbit.span(), names) }},
		{"plane", !r.x.allows("t"), func() []*figure.Panel { return r.phasePlane(orbit) }},
	}
	if response == nil {
		return views
	}
	return append(views, view{"response", true, func() []*figure.Panel {
		panels := r.series(response, response.span(), names)
		for _, p := range panels {
			p.Y.Label, p.Rules = figure.Concat(figure.Plain("phase response to "), p.Y.Label), []figure.Rule{{Pen: guide}}
		}
		return panels
	}})
}

// headed returns s with a heading before that of the first panel that it draws.
func (s subject) headed(heading figure.Text) subject {
	for i, v := range s.views {
		s.views[i].draw = func() []*figure.Panel {
			panels := v.draw()
			if len(panels) > 0 {
				panels[0].Heading, heading = listed(heading, panels[0].Heading), nil
			}
			return panels
		}
	}
	return s
}

// spectrum returns the panel of the roots or the multipliers of e, by mode.
func (r request) spectrum(e result.Event) []*figure.Panel {
	var notes []figure.Key
	if len(e.Spectrum) == 0 && e.Critical != nil { // as at the end of a branch
		e.Spectrum = []result.Spectrum{{Mode: e.Mode, Values: []result.Complex{*e.Critical}}}
		notes = append(notes, figure.Key{Text: figure.Plain("only the critical values are known")})
	}
	if !trusted(e.Point) {
		notes = append(notes, figure.Key{Text: figure.Plain("not trusted: the stability is not known")})
	}
	if len(e.Spectrum) == 0 || !r.plain() {
		return nil
	}
	p := r.complexPlane("lambda")
	p.Rules, p.X.Reach = []figure.Rule{{Upright: true, Pen: guide}}, aboutZero(e)
	limit := math.Inf(1)
	if e.Period > 0 {
		p = r.unitCircle("mu")
		if p.X.Range.Empty() && p.Y.Range.Empty() {
			limit = 4 // a multiplier of a million would shrink the circle to a dot
		}
	}
	shapes := []figure.Shape{figure.Pentagon, figure.Circle, figure.Square, figure.Diamond, figure.Up, figure.Down, figure.Hexagon}
	var (
		kinds  palette
		beyond []float64
	)
	kinds.of("tangential") // keeps its colour, even where it is not listed
	for _, s := range e.Spectrum {
		name := modeName(s.Mode)
		if len(e.Spectrum) > len(shapes) {
			name = figure.Plain(s.Mode.Name)
		}
		glyph := figure.Glyph{Colour: kinds.of(cmp.Or(name.String(), "tangential")), Radius: 2}
		if i := slices.Index(kinds, name.String()); s.Mode.Name == "transversal" {
			// Open and larger, it lets a tangential value at the same place show.
			glyph.Open, glyph.Radius = true, 2.7
			glyph.Shape = shapes[i%len(shapes)]
		}
		for _, z := range s.Values {
			if size := math.Hypot(z[0], z[1]); size > limit {
				beyond = append(beyond, size)
			} else {
				// Of two conjugate modes, the result lists one.
				p.Markers = append(p.Markers, figure.Marker{At: r2.Vec{X: z[0], Y: z[1]}, Glyph: glyph}, figure.Marker{At: r2.Vec{X: z[0], Y: -z[1]}, Glyph: glyph})
			}
		}
		if name != nil {
			p.Keys = append(p.Keys, figure.Key{Text: name, Glyph: glyph})
		}
	}
	if len(beyond) > 0 {
		notes = append(notes, figure.Key{Text: figure.Concat(
			figure.Plain(fmt.Sprintf("%d not shown, up to |", len(beyond))), typesetName("mu"), figure.Plain("| = "), figure.Number(slices.Max(beyond), 3))})
	}
	p.Keys = append(p.Keys, notes...)
	return one(p)
}

// aboutZero returns a range that is narrow beside the roots, and wide beside the errors of their real parts.
func aboutZero(e result.Event) figure.Range {
	const share = 0.002
	size, count := 0.0, 0
	for _, s := range e.Spectrum {
		for _, z := range s.Values {
			size, count = max(size, math.Hypot(z[0], z[1])), count+1
		}
	}
	if e.Critical != nil && e.Critical[1] == 0 && count <= max(1, e.Repeated) { // a root that is 0 but for its error gives no scale
		size = 1
	}
	return figure.Range{Low: -share * size, High: share * size}
}

// complexPlane returns an empty panel for the named complex number.
func (r request) complexPlane(name string) *figure.Panel {
	part := func(word string) figure.Text { return figure.Concat(figure.Plain(word), typesetName(name)) }
	return &figure.Panel{X: r.x.axis(part("Re "), fitted), Y: r.y.axis(part("Im "), fitted)}
}

// unitCircle is like complexPlane, with the circle.
func (r request) unitCircle(name string) *figure.Panel {
	p := r.complexPlane(name)
	p.Equal = p.X.Range.Empty() && p.Y.Range.Empty()
	p.Lines = []figure.Line{{Points: circle(0, 1), Pen: guide}}
	return p
}

// circle returns points round one whose centre is on the real axis.
func circle(centre, radius float64) []r2.Vec {
	const n = 720
	points := make([]r2.Vec, n+1)
	for i := range points {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / n)
		points[i] = r2.Vec{X: centre + radius*cos, Y: radius * sin}
	}
	return points
}
