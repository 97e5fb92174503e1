// Package plot draws a result: its diagrams and charts, a labelled point, its simulations, and
// its phase and pulse models. docs/plot.md describes the pictures.
package plot

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/contin-dde/contin/branches/plot/internal/figure"
	"github.com/contin-dde/contin/branches/result"
)

// Options choose what to draw. With none, a picture shows all of a result.
type Options struct {
	Names  []string // of branches, curves, charts and simulations; or "phase" or "pulse"
	At     string   // the label of a point to draw, in place of Names
	Panels []string // the kinds of panel
	Hide   []string // the types of event that get no marker
	X, Y   Axis

	// Network is what the panels "network" and "mode" draw. A study.Diagram gives it.
	Network *result.Network

	// XScale and YScale are "linear" or "log", in diagrams and charts. By default
	// an axis is logarithmic where a linear one would hide much.
	XScale, YScale string
}

// Axis says what an axis shows. Either part may be left to its default.
type Axis struct {
	Quantity  string  // an expression, such as "max(v)" or "2*pi/period"
	Low, High float64 // the window, unless both are 0
}

// Picture is a drawing of a result, under the result's title. It always gives the same bytes.
type Picture struct{ figure figure.Figure }

// errEmpty says that a result, or the chosen part of it, has no points.
var errEmpty = errors.New("there is nothing to draw")

// New draws res. If the options name something that res lacks, the error lists what it has.
func New(res *result.Result, opt Options) (*Picture, error) {
	var (
		r   = request{auxiliary: res.Auxiliary}
		err error
	)
	if r.x, err = newChoice(opt.X, opt.XScale); err != nil {
		return nil, fmt.Errorf("the x axis: %w", err)
	}
	if r.y, err = newChoice(opt.Y, opt.YScale); err != nil {
		return nil, fmt.Errorf("the y axis: %w", err)
	}
	var types []string
	for _, t := range eventTypes {
		types = append(types, t.key)
	}
	for _, name := range opt.Hide {
		if !slices.Contains(types, name) {
			return nil, fmt.Errorf("unknown type of event %q; the types are %s", name, strings.Join(types, ", "))
		}
	}
	r.hidden = opt.Hide
	subjects, err := r.subjects(res, opt)
	if err != nil {
		return nil, err
	}
	if opt.Network != nil {
		subjects = append(subjects, r.network(opt.Network))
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
