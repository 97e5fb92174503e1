package plot

import (
	"cmp"
	"slices"
	"strings"

	"github.com/contin-dde/contin/branches/plot/internal/figure"
	"github.com/contin-dde/contin/branches/plot/internal/framing"
	"github.com/contin-dde/contin/branches/plot/internal/scale"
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

// diagram returns the panel of some branches in the same parameter, or nil if none shows.
func (r request) diagram(branches []result.Branch) *figure.Panel {
	vary := branches[0].Vary[0]
	d := drawing{hidden: r.hidden, x: r.x.or(vary), y: cmp.Or(r.y.quantity, measureOf(branches)), words: [3]string{"stable", "unstable", "stability not known"}}
	d.Panel = &figure.Panel{X: r.x.axis(d.x.label(), fitted), Y: r.y.axis(d.y.label(), fitted)}
	if r.y.quantity == nil && framing.Slows(branches) {
		r.y.scale = cmp.Or(r.y.scale, logarithmic)
	}
	r.scaleParameters(&d, branches)

	var colours palette
	names, rest := legendNames(branches), slices.IndexFunc(branches, isEquilibrium)
	for i, b := range branches {
		colour := black
		if rest < 0 || names[i] != names[rest] {
			colour = colours.of(names[i])
		}
		d.add(b, figure.Key{Text: figure.Plain(names[i]), Pen: stable.pen(colour)})
	}
	if d.Keys == nil {
		return nil
	}
	if r.scaleQuantities(&d); d.X.Range.Empty() && r.x.allows(vary) {
		d.X.Range = bounds(branches, d.Lines, d.X.Scale)
	}
	return d.finish()
}

func isEquilibrium(b result.Branch) bool { return b.Kind == "equilibrium" || b.Kind == "rotating" }

// measureOf returns what a diagram shows unless it is told: the first variable, if there are
// equilibria. Orbits alone show its amplitude; or their period, if that hardly changes, as
// with weak coupling. See framing.Telling for where the first variable says nothing.
func measureOf(branches []result.Branch) *quantity {
	_, high := framing.Extremes(branches[0].Points[0])
	telling, field := framing.Telling(branches)
	name := cmp.Or(telling, append(stems(high.Names, branches[0].Pattern), "")[0])
	if field || slices.ContainsFunc(branches, isEquilibrium) {
		return named(name)
	}
	amplitude, span := symbol{name: name, measure: "amplitude"}, figure.Nothing()
	for _, b := range branches {
		for _, p := range b.Points {
			span = span.With(valueAt(p, parameters(b), amplitude, ""))
		}
	}
	if span.Length() < 0.05*span.High && framing.PeriodVaries(branches) {
		return named("period")
	}
	return &quantity{source: amplitude.String(), symbols: []symbol{amplitude}}
}

// legendNames returns what the legend calls each branch; those of one name have one colour. A branch
// that was named after its event goes by its family, and by the event too if its parent is of that
// family. If there are too few colours, all go by their families.
func legendNames(branches []result.Branch) []string {
	var names, families []string
	for _, b := range branches {
		name := b.Name
		if b.Parent.Label != "" && strings.HasSuffix(name, "/"+b.Parent.Label) {
			name = familyName(b)
			if slices.ContainsFunc(branches, func(o result.Branch) bool { return o.Name == b.Parent.Branch && familyName(o) == name }) {
				name += " from " + b.Parent.Label
			}
		}
		names, families = append(names, name), append(families, familyName(b))
	}
	if len(unique(names)) > len(hues) {
		return families
	}
	return names
}

// bounds returns the range over which the branches were to be followed, if their lines cover most of it.
func bounds(branches []result.Branch, lines []figure.Line, s scale.Scale) figure.Range {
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
	length := func(r figure.Range) float64 { return s.Place(r.High) - s.Place(r.Low) }
	if !(length(covered) >= 0.8*length(allowed)) {
		return fitted
	}
	return allowed
}
