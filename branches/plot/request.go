package plot

import (
	"cmp"
	"fmt"
	"math"

	"github.com/contin-dde/contin/branches/plot/internal/figure"
)

// request is what has been asked of the axes.
type request struct {
	x, y   choice
	hidden []string // types of event

	auxiliary []string // the variables that are drawn only if they are asked for
}

// choice is an Axis that has been understood.
type choice struct {
	quantity *quantity // nil for the default
	span     figure.Range
	scale    string // linear, logarithmic, or "" for whichever is needed

	// subject is the label of the axes that have the window. Without a quantity, the first axis sets it.
	subject *string
}

func newChoice(a Axis, scale string) (c choice, err error) {
	if c.scale = scale; scale != "" && scale != linear && scale != logarithmic {
		return c, fmt.Errorf("unknown scale %q; the scales are %s and %s", scale, linear, logarithmic)
	}
	c.span = figure.Range{Low: a.Low, High: a.High}
	if c.span != (figure.Range{}) && (c.span.Empty() || math.IsInf(c.span.Length(), 0)) {
		return c, fmt.Errorf("the window %g to %g must be finite, and run from low to high", a.Low, a.High)
	}
	if c.subject = new(string); a.Quantity != "" {
		if c.quantity, err = parseQuantity(a.Quantity); err == nil {
			c.subject = new(c.quantity.label().String())
		}
	}
	return c, err
}

// allows reports whether an axis can show the quantity with the given source.
func (c choice) allows(source string) bool { return c.quantity == nil || c.quantity.source == source }

// or returns the chosen quantity, or else the named one.
func (c choice) or(name string) *quantity {
	if c.quantity != nil {
		return c.quantity
	}
	return named(name)
}

// axis returns the one with a label. It has the chosen window if that is meant for it, or else the given one.
func (c choice) axis(label figure.Text, window figure.Range) figure.Axis {
	if !c.span.Empty() {
		if *c.subject = cmp.Or(*c.subject, label.String()); *c.subject == label.String() {
			window = c.span
		}
	}
	return figure.Axis{Label: label, Range: window}
}

// fitted is the window of an axis that fits its data.
var fitted figure.Range
