// Package plot draws a result: its diagrams and charts, a labelled point, its simulations, and
// its phase and pulse models. docs/plot.md describes the pictures.
package plot

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/contin-dde/contin/branches/plot/internal/figure"
	"github.com/contin-dde/contin/branches/result"
)

// Options choose what to draw. With none, a picture shows all of a result.
type Options struct {
	Names  []string // of branches, curves, charts and simulations; or "phase" or "pulse"
	At     string   // the label of a point to draw, in place of Names
	Panels []string // the kinds of panel
	X, Y   Axis
}

// Axis says what an axis shows. Either part may be left to its default.
type Axis struct {
	Quantity  string  // an expression, such as "max(v)" or "2*pi/period"
	Low, High float64 // the window, unless both are 0
}

// Picture is a drawing of a result, under the result's title. It always gives the same bytes.
type Picture struct{ figure figure.Figure }

// ErrEmpty says that a result, or the chosen part of it, has no points.
var ErrEmpty = errors.New("there is nothing to draw")

// New draws res. If the options name something that res lacks, the error lists what it has.
func New(res *result.Result, opt Options) (*Picture, error) {
	var (
		r   request
		err error
	)
	if r.x, err = newChoice(opt.X); err != nil {
		return nil, fmt.Errorf("the x axis: %w", err)
	}
	if r.y, err = newChoice(opt.Y); err != nil {
		return nil, fmt.Errorf("the y axis: %w", err)
	}
	subjects, err := r.subjects(res, opt)
	if err != nil {
		return nil, err
	}
	panels, err := r.panels(subjects, opt)
	if err != nil {
		return nil, err
	}
	return &Picture{figure.Figure{Title: res.Title, Panels: panels}}, nil
}

// SVG writes p with its text as text, and no font embedded.
func (p *Picture) SVG(w io.Writer) error { return p.figure.SVG(w) }

// PNG writes p at 300 dots an inch.
func (p *Picture) PNG(w io.Writer) error { return p.figure.PNG(w) }

// PDF writes p as one page of its own size.
func (p *Picture) PDF(w io.Writer) error { return p.figure.PDF(w) }

// request is what has been asked of the axes.
type request struct{ x, y choice }

// choice is an Axis that has been understood.
type choice struct {
	quantity *quantity // nil for the default
	span     figure.Range
}

func newChoice(a Axis) (c choice, err error) {
	c.span = figure.Range{Low: a.Low, High: a.High}
	if c.span != (figure.Range{}) && (c.span.Empty() || math.IsInf(c.span.Length(), 0)) {
		return c, fmt.Errorf("the window %g to %g must be finite, and run from low to high", a.Low, a.High)
	}
	if a.Quantity != "" {
		c.quantity, err = parseQuantity(a.Quantity)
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

// axis returns the one that shows q. It has the chosen window, or else the given one.
func (c choice) axis(q *quantity, window figure.Range) figure.Axis {
	if c.allows(q.source) && !c.span.Empty() {
		window = c.span
	}
	return figure.Axis{Label: q.label(), Range: window}
}

// fixed is like axis for one that shows no quantity, which only a bare window applies to.
func (c choice) fixed(label figure.Text, window figure.Range) figure.Axis {
	a := c.axis(&quantity{}, window)
	a.Label = label
	return a
}

// fitted is the window of an axis that fits its data.
var fitted figure.Range
