package plot

import (
	"slices"
	"strings"

	"github.com/contin-dde/contin/branches/plot/internal/figure"
	"github.com/contin-dde/contin/branches/result"
)

// diagrams returns the subject of some branches in one parameter. They share a panel if they vary
// the same parameter and agree in the others; or, if they were picked by name, whatever the others.
func (r request) diagrams(branches []result.Branch, picked bool) subject {
	draw := func() (panels []*figure.Panel) {
		var groups [][]result.Branch
		for _, b := range branches {
			i := slices.IndexFunc(groups, func(g []result.Branch) bool {
				return slices.Equal(g[0].Vary, b.Vary) && (picked || differing([]result.Named[float64]{parameters(g[0]), parameters(b)}, b.Vary) == nil)
			})
			if i < 0 {
				i, groups = len(groups), append(groups, nil)
			}
			groups[i] = append(groups[i], b)
		}
		// A heading gives the parameters that tell a panel from the others.
		var sets []result.Named[float64]
		for _, g := range groups {
			sets = append(sets, parameters(g[0]))
		}
		for _, g := range groups {
			if p := r.diagram(g); p != nil {
				p.Heading = settings(differing(sets, g[0].Vary), parameters(g[0]))
				panels = append(panels, p)
			}
		}
		return panels
	}
	return subject{"diagram", quantitiesOf(branches), []view{{"diagram", true, draw}}}
}

// diagram returns the panel of some branches in the same parameter, or nil if none has values on its axes.
func (r request) diagram(branches []result.Branch) *figure.Panel {
	first := branches[0]
	_, high := extremes(first.Points[0])
	variables := stems(high.Names, first.Pattern)
	if len(variables) == 0 {
		return nil
	}
	d := drawing{x: r.x.or(first.Vary[0]), y: r.y.or(variables[0]), words: [3]string{"stable", "unstable", "stability not trusted"}}
	d.Panel = &figure.Panel{X: r.x.axis(d.x, fitted), Y: r.y.axis(d.y, fitted)}

	var (
		colours palette
		keys    []figure.Key
	)
	names := legendNames(branches)
	for i, b := range branches {
		colour := black
		if b.Kind != "equilibrium" || slices.Index(names, names[i]) != slices.IndexFunc(branches, func(b result.Branch) bool { return b.Kind == "equilibrium" }) {
			colour = colours.of(names[i])
		}
		if d.add(b, colour) {
			keys = append(keys, figure.Key{Text: figure.Plain(names[i]), Pen: stable.pen(colour), Common: names[i] == familyName(b) && colour == black})
		}
	}
	if keys == nil {
		return nil
	}
	d.Keys = keys
	if d.X.Range.Empty() && r.x.allows(first.Vary[0]) {
		d.X.Range = bounds(branches, d.Lines)
	}
	return d.finish()
}

// legendNames returns what the legend calls each branch; those of one name have one colour. A branch
// that was named after its parent goes by its family. If there are too few colours, all do.
func legendNames(branches []result.Branch) []string {
	var names, families []string
	for _, b := range branches {
		name := b.Name
		if b.Parent.Label != "" && strings.HasPrefix(name, b.Parent.Branch+"/"+b.Parent.Label) {
			name = familyName(b)
		}
		names, families = append(names, name), append(families, familyName(b))
	}
	if len(unique(names)) > len(hues)+1 {
		return families
	}
	return names
}

// bounds returns the range over which the branches were to be followed, if their lines cover most of it.
func bounds(branches []result.Branch, lines []figure.Line) figure.Range {
	allowed, covered := figure.Nothing(), figure.Nothing()
	for _, b := range branches {
		ends, _ := b.Bounds.Get(b.Vary[0])
		for _, x := range ends {
			allowed = allowed.With(x)
		}
	}
	for _, l := range lines {
		for _, p := range l.Points {
			covered = covered.With(p.X)
		}
	}
	if covered.Length() < 0.8*allowed.Length() {
		return fitted
	}
	return allowed
}
