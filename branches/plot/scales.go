package plot

import (
	"slices"

	"github.com/contin-dde/contin/branches/plot/internal/figure"
	"github.com/contin-dde/contin/branches/plot/internal/framing"
	"github.com/contin-dde/contin/branches/plot/internal/scale"
	"github.com/contin-dde/contin/branches/result"
)

// The scales that Options can ask for.
const (
	linear      = "linear"
	logarithmic = "log"
)

// scaleOf returns the one that was asked for, or else the one that is needed.
func (c choice) scaleOf(offer framing.Choice) scale.Scale {
	if c.scale != "" {
		offer.Needed = c.scale == logarithmic
	}
	return offer.Scale()
}

// window returns the ends of a range, or nil if it is empty.
func window(r figure.Range) []float64 {
	if r.Empty() {
		return nil
	}
	return []float64{r.Low, r.High}
}

// axis returns the k-th of the drawing, and what it shows.
func (d *drawing) axis(k int) (*figure.Axis, *quantity) {
	return [...]*figure.Axis{&d.X, &d.Y}[k], [...]*quantity{d.x, d.y}[k]
}

// scaleParameters gives their scales to the axes that show a varied parameter. It comes before any branch is added.
func (r request) scaleParameters(d *drawing, branches []result.Branch) {
	for k, c := range [...]choice{r.x, r.y} {
		axis, q := d.axis(k)
		if slices.ContainsFunc(branches, func(b result.Branch) bool { return slices.Contains(b.Vary, q.source) }) {
			axis.Scale = c.scaleOf(framing.Parameter(q.source, branches, window(axis.Range)))
			d.parameters[k] = framing.Axis{Parameter: q.source, Scale: axis.Scale, Window: window(axis.Range)}
		}
	}
}

// scaleQuantities gives their scales to the other axes, once the lines are there.
func (r request) scaleQuantities(d *drawing) {
	beside := d.parameters[0].Scale.Log || d.parameters[1].Scale.Log
	for k, c := range [...]choice{r.x, r.y} {
		if d.parameters[k].Parameter != "" {
			continue
		}
		axis, _ := d.axis(k)
		lines := [][]float64{window(axis.Range)}
		if axis.Range.Empty() {
			lines = d.coordinates(k)
		}
		axis.Scale = c.scaleOf(framing.Quantity(lines, beside && axis.Range.Empty()))
	}
}

// coordinates returns the k-th of the points of each line to which the axes are fitted.
func (d *drawing) coordinates(k int) (lines [][]float64) {
	for _, l := range d.Lines {
		var values []float64
		for _, p := range l.Fitted() {
			values = append(values, [...]float64{p.X, p.Y}[k])
		}
		lines = append(lines, values)
	}
	return lines
}

// tails returns those of b, and lets the axes of its parameters reach to their ends all the same.
func (d *drawing) tails(b result.Branch) [2]int {
	tails := framing.Tails(b, d.parameters[:]...)
	for k, shown := range d.parameters {
		if tails == [2]int{} || !slices.Contains(b.Vary, shown.Parameter) {
			continue
		}
		axis, _ := d.axis(k)
		if axis.Reach.Empty() {
			axis.Reach = figure.Nothing()
		}
		for _, p := range b.Points {
			x, _ := p.Parameters.Get(shown.Parameter)
			axis.Reach = axis.Reach.With(x)
		}
	}
	return tails
}
