package page

import (
	"slices"

	"github.com/contin-dde/contin/branches/plot/internal/framing"
	"github.com/contin-dde/contin/branches/result"
)

// scaleParameters chooses the scales of the parameters that the branches vary, and returns their axes.
func (v *view) scaleParameters(branches []result.Branch) (axes []framing.Axis) {
	if len(branches) == 0 {
		return nil
	}
	v.Scales = map[string]framing.Choice{}
	for _, name := range branches[0].Vary {
		var window []float64
		if k := slices.Index(v.Axes, symbol(name)); 0 <= k && k < len(v.Bounds) {
			window = v.Bounds[k]
		}
		choice := framing.Parameter(name, branches, window)
		v.Scales["parameter "+symbol(name)] = choice // as model.js names it, apart from any variable
		axes = append(axes, framing.Axis{Parameter: name, Scale: choice.Scale()})
	}
	return axes
}

// scaleQuantities chooses the scales of the variables and the measures.
func (v *view) scaleQuantities(numbers pool, axes []framing.Axis) {
	lines := map[string][][]float64{}
	for _, b := range v.Branches {
		add := func(name string, s span) {
			from := s[0] + b.Tails[0]
			lines[name] = append(lines[name], numbers[from:max(from, s[1]-b.Tails[1])])
		}
		for _, x := range b.Variables {
			if add(x.Name, x.Max); x.Min != x.Max {
				add(x.Name, x.Min)
			}
		}
		for _, m := range b.Measures {
			add(m.Name, m.Values)
		}
	}
	beside := slices.ContainsFunc(axes, func(a framing.Axis) bool { return a.Scale.Log })
	for name, values := range lines {
		v.Scales[name] = framing.Quantity(values, beside)
	}
}
