package page

import (
	"fmt"
	"slices"
	"strings"

	"github.com/contin-dde/contin/branches/plot/internal/framing"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/internal/warning"
)

// document is all that the scripts read.
type document struct {
	Views   []view   `json:"views"`
	Notes   []string `json:"notes,omitempty"` // of the views that have nothing to draw
	Numbers []byte   `json:"numbers"`         // the packed pool
	pool    pool
}

// view is one plot. It has either Branches or Series.
type view struct {
	Name  string   `json:"name"`
	Axes  []string `json:"axes"`            // the first to be shown; a diagram's script chooses its second
	Shown string   `json:"shown,omitzero"`  // by a diagram, if not its first variable
	Facts []fact   `json:"facts,omitempty"` // about the whole view
	Notes []string `json:"notes,omitempty"` // failures, warnings, and what was left out

	Branches []branch `json:"branches,omitempty"`
	Series   []series `json:"series,omitempty"`

	// Scales are those of the varied parameters, the variables and the measures of Branches, by name.
	Scales map[string]framing.Choice `json:"scales,omitempty"`

	// These belong to a chart, and are in terms of Axes.
	Bounds  [][]float64 `json:"bounds,omitempty"`
	Regions []region    `json:"regions,omitempty"`
	Probes  []probe     `json:"probes,omitempty"`
}

// fact is a heading and its text.
type fact [2]string

// column is a quantity at each point of a branch or a series.
type column struct {
	Name   string `json:"name"`
	Values span   `json:"values"`
}

// region is a shaded part of a chart.
type region struct {
	Solutions *result.Census `json:"solutions,omitempty"`
	Class     string         `json:"class,omitzero"`
	Polygons  [][2]span      `json:"polygons"` // the two coordinates of the corners
}

// probe is a point that a chart was asked to classify.
type probe struct {
	At     []float64 `json:"at"`
	Stable bool      `json:"stable"`
}

func newDocument(res *result.Result) (*document, error) {
	d := new(document)
	for _, group := range byParameters(res.Branches) {
		v := view{Name: "Branches in ", Axes: each(group[0].Vary, symbol)}
		if len(v.Axes) > 1 {
			v.Name = "Curves in "
		}
		v.Name += strings.Join(v.Axes, " and ")
		if err := d.addBranches(v, group, res); err != nil {
			return nil, err
		}
	}
	for _, c := range res.Charts {
		if err := d.addBranches(d.chart(c), c.Curves, res); err != nil {
			return nil, err
		}
	}
	for _, s := range res.Simulations {
		d.addSimulation(s)
	}
	if res.Phase != nil {
		d.addPhase(res.Phase)
	}
	if res.Pulse != nil {
		d.addPulse(res.Pulse)
	}
	d.Numbers = d.pool.pack()
	return d, nil
}

// byParameters groups the branches that vary the same parameters, in whichever order.
func byParameters(branches []result.Branch) (groups [][]result.Branch) {
	sorted := func(b result.Branch) []string { return slices.Sorted(slices.Values(b.Vary)) }
	for _, b := range branches {
		i := slices.IndexFunc(groups, func(g []result.Branch) bool { return slices.Equal(sorted(g[0]), sorted(b)) })
		if i < 0 {
			i, groups = len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], b)
	}
	return groups
}

// addBranches adds v with those of the branches that have points.
func (d *document) addBranches(v view, branches []result.Branch, res *result.Result) error {
	var messages []warning.Message
	axes := v.scaleParameters(branches)
	for _, b := range branches {
		messages = append(messages, troubles(b)...)
		if len(b.Points) == 0 {
			continue
		}
		packed, err := d.branch(b, res)
		if err != nil {
			return fmt.Errorf("branch %q: %w", b.Name, err)
		}
		packed.Tails = framing.Tails(b, axes...)
		v.Branches = append(v.Branches, packed)
	}
	v.scaleQuantities(d.pool, axes)
	if drawn := slices.DeleteFunc(slices.Clone(branches), func(b result.Branch) bool { return len(b.Points) == 0 }); len(drawn) > 0 {
		if v.Shown = telling(drawn); framing.Slows(drawn) {
			v.Scales[periodName] = framing.Choice{Logarithmic: v.Scales[periodName].Logarithmic, Needed: true}
		}
	}
	v.Notes = append(v.Notes, each(warning.Group(messages), warning.Kind.String)...)
	d.add(v)
	return nil
}

// add adds v, or if it has nothing to draw only its notes, which may say why.
func (d *document) add(v view) {
	if len(v.Branches)+len(v.Series)+len(v.Regions)+len(v.Probes) == 0 {
		d.Notes = append(d.Notes, v.Notes...)
		return
	}
	d.Views = append(d.Views, v)
}

func (d *document) chart(c result.Chart) view {
	v := view{Name: "Chart " + c.Name, Axes: each(c.Vary, symbol), Bounds: c.Bounds.Values, Notes: notes(c.Name, c.Failure, c.Warnings)}
	outline := func(p result.Polygon) (corners [2]span) {
		for k := range corners {
			corners[k] = d.pool.rounded(each(p, func(corner [2]float64) float64 { return corner[k] }))
		}
		return corners
	}
	for _, r := range c.Regions {
		v.Regions = append(v.Regions, region{&r.Solutions, r.Class, each(r.Polygons, outline)})
	}
	if len(c.Regions) == 0 && len(c.Stable) > 0 {
		v.Regions = []region{{Polygons: each(c.Stable, outline)}}
	}
	for _, p := range c.Probes {
		v.Probes = append(v.Probes, probe{each(c.Vary, func(name string) float64 { return lookUp(name, p.Parameters) }), p.Stable})
	}
	v.Facts = known(fact{"solutions", c.Kind}, fact{"pattern", patternText(c.Pattern)}, fact{"over every", symbol(c.Delay)},
		fact{"fixed", equations(c.Parameters, append([]string{c.Delay}, c.Vary...))})
	return v
}

func notes(subject string, failure result.Failure, warnings []string) []string {
	if failure.Reason != "" {
		warnings = append([]string{"not finished: " + failure.Message}, warnings...)
	}
	return each(warning.Group(about(subject, warnings)), warning.Kind.String)
}

func about(subject string, texts []string) []warning.Message {
	return each(texts, func(text string) warning.Message { return warning.Message{Subject: subject, Text: text} })
}

// troubles returns the warnings of b, and the messages of the ends that it was not meant to have.
func troubles(b result.Branch) []warning.Message {
	var all []string
	for _, end := range b.Ends {
		if slices.Contains([]string{"no-convergence", "step-count", "stalled", "interrupted"}, end.Reason) {
			all = append(all, end.Message)
		}
	}
	return about(b.Name, append(slices.Compact(all), b.Warnings...))
}
