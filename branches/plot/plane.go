package plot

import (
	"cmp"
	"slices"

	"github.com/contin-dde/contin/branches/plot/internal/figure"
	"github.com/contin-dde/contin/branches/result"
)

// planes returns the subject of some charts, and of some curves in two parameters. A curve joins
// the charts in whose plane and bounds it lies; or, if it was picked by name, whatever the bounds.
// The other curves are drawn as charts without shading, one for each plane.
func (r request) planes(charts []result.Chart, curves []result.Branch, picked bool) subject {
	charts = slices.Clone(charts)
	for _, b := range curves {
		joined := false
		for i, c := range charts {
			if !inPlane(c, b) || !picked && !inBounds(c, b) {
				continue
			}
			if joined = true; !slices.ContainsFunc(c.Curves, func(o result.Branch) bool { return o.Name == b.Name }) {
				charts[i].Curves = append(slices.Clip(c.Curves), b)
			}
		}
		if !joined {
			charts = append(charts, result.Chart{Vary: b.Vary, Parameters: parameters(b), Curves: []result.Branch{b}})
		}
	}
	var (
		quantities []string
		sets       []result.Named[float64]
	)
	for _, c := range charts {
		quantities, sets = slices.Concat(quantities, c.Vary, quantitiesOf(c.Curves)), append(sets, c.Parameters)
	}
	draw := func() (panels []*figure.Panel) {
		names, colours := curveNames(charts), new(palette)
		for _, c := range charts {
			if p := r.plane(c, names, colours); p != nil {
				p.Heading = settings(differing(sets, append(slices.Clip(c.Vary), c.Delay)), c.Parameters)
				if len(charts) > 1 {
					p.Heading = listed(chartName(c), p.Heading)
				} else {
					keepKeys(p)
				}
				panels = append(panels, p)
			}
		}
		return panels
	}
	return subject{"chart", quantities, []view{{"chart", true, draw}}}
}

// chartName returns that of c, or if it has none those of its curves.
func chartName(c result.Chart) figure.Text {
	if c.Name != "" {
		return figure.Plain(c.Name)
	}
	var names []figure.Text
	for _, b := range c.Curves {
		names = append(names, figure.Plain(b.Name))
	}
	return listed(names...)
}

// keepKeys keeps those of a chart's lines and areas beside it, and out of a legend that it shares with diagrams.
func keepKeys(p *figure.Panel) {
	for i, k := range p.Keys {
		p.Keys[i].Common = k.Pen.Width == 0 && k.Fill.A == 0
	}
}

func inPlane(c result.Chart, b result.Branch) bool {
	return slices.Contains(c.Vary, b.Vary[0]) && slices.Contains(c.Vary, b.Vary[1]) &&
		differing([]result.Named[float64]{c.Parameters, parameters(b)}, c.Vary) == nil
}

func inBounds(c result.Chart, b result.Branch) bool {
	for _, name := range c.Vary {
		span := chartRange(c, name)
		for _, p := range b.Points {
			if x, _ := p.Parameters.Get(name); !span.Empty() && !span.Holds(x) {
				return false
			}
		}
	}
	return true
}

// chartRange returns the bounds of a parameter, if c has them.
func chartRange(c result.Chart, name string) figure.Range {
	if ends, _ := c.Bounds.Get(name); len(ends) == 2 {
		return figure.Range{Low: ends[0], High: ends[1]}
	}
	return fitted
}

// curveNames returns the function that names a curve by its kind and its mode, as fully as there are colours for.
func curveNames(charts []result.Chart) func(result.Branch) figure.Text {
	kind := func(b result.Branch) figure.Text { return figure.Plain(typeOf(b.Kind).name) }
	count := func(name func(result.Branch) figure.Text) int {
		var names []string
		for _, c := range charts {
			for _, b := range c.Curves {
				names = append(names, name(b).String())
			}
		}
		return len(unique(names))
	}
	full := func(b result.Branch) figure.Text { return listed(kind(b), modeName(b.Mode)) }
	short := func(b result.Branch) figure.Text { return listed(kind(b), figure.Plain(b.Mode.Name)) }
	if n := count(full); n <= len(hues) && n > count(short) {
		return full
	}
	return short
}

// plane returns the panel of a chart, or nil if nothing in it has values on its axes.
func (r request) plane(c result.Chart, name func(result.Branch) figure.Text, colours *palette) *figure.Panel {
	// An axis that is not chosen takes the parameter that the other leaves.
	first, second := c.Vary[0], c.Vary[1]
	if r.x.or(first).source == second || r.y.or(second).source == first {
		first, second = second, first
	}
	d := drawing{hidden: r.hidden, x: r.x.or(first), y: r.y.or(second), words: [3]string{"stability boundary", "already unstable", "stability not known"}}
	d.Panel = &figure.Panel{X: r.x.axis(d.x.label(), chartRange(c, d.x.source)), Y: r.y.axis(d.y.label(), chartRange(c, d.y.source))}
	r.scaleParameters(&d, append(slices.Clip(c.Curves), result.Branch{Vary: c.Vary}))

	shaded := d.shade(c)
	byName := func(a, b result.Branch) int { return cmp.Compare(name(a).String(), name(b).String()) }
	for _, b := range slices.SortedStableFunc(slices.Values(c.Curves), byName) {
		text := name(b)
		d.add(b, figure.Key{Text: text, Pen: stable.pen(colours.of(text.String())), Common: true})
	}
	if !shaded && d.Lines == nil {
		return nil
	}
	r.scaleQuantities(&d)
	return d.finish()
}
