package plot

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/contin-dde/contin/branches/plot/internal/figure"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/internal/spell"
)

// subject is a part of a result, and the ways to draw it.
type subject struct {
	kind       string   // subjects of one kind are drawn together
	quantities []string // that its axes can show
	views      []view
}

// view is a kind of panel. It draws none if the subject lacks the data or the requested quantities.
type view struct {
	name  string
	usual bool // it is drawn unless others are asked for
	draw  func() []*figure.Panel
}

// Names returns what Options.Names can hold.
func Names(res *result.Result) []string {
	var names []string
	for _, b := range res.Branches {
		names = append(names, b.Name)
	}
	for _, c := range res.Charts {
		names = append(names, c.Name)
	}
	for _, s := range res.Simulations {
		names = append(names, s.Name)
	}
	if res.Phase != nil {
		names = append(names, "phase")
	}
	if res.Pulse != nil {
		names = append(names, "pulse")
	}
	for _, b := range res.AllBranches()[len(res.Branches):] {
		names = append(names, b.Name)
	}
	return unique(names)
}

// subjects returns the parts of res that the options choose.
func (r request) subjects(res *result.Result, opt Options) ([]subject, error) {
	if opt.At != "" {
		if len(opt.Names) > 0 {
			return nil, errors.New("a picture shows either a labelled point or branches; choose one")
		}
		b, e, err := res.Find(opt.At)
		if err != nil {
			return nil, err
		}
		return []subject{r.event(b, e)}, nil
	}
	for _, name := range opt.Names {
		if names := Names(res); !slices.Contains(names, name) {
			return nil, fmt.Errorf("no branch, chart or simulation is called %q; %s", name, choices(name, names))
		}
	}
	all := len(opt.Names) == 0
	wanted := func(name string) bool { return all || slices.Contains(opt.Names, name) }

	var branches, curves []result.Branch
	for i, b := range res.AllBranches() {
		switch {
		case len(b.Points) == 0 || !wanted(b.Name) || all && i >= len(res.Branches):
		case len(b.Vary) == 1:
			branches = append(branches, b)
		default:
			curves = append(curves, b)
		}
	}
	charts := slices.DeleteFunc(slices.Clone(res.Charts), func(c result.Chart) bool {
		return !wanted(c.Name) || c.Failure != result.Failure{} && len(c.Curves)+len(c.Stable) == 0
	})
	var subjects []subject
	if len(branches) > 0 {
		subjects = append(subjects, r.diagrams(branches, !all))
	}
	if len(charts)+len(curves) > 0 {
		subjects = append(subjects, r.planes(charts, curves, !all))
	}
	runs := slices.DeleteFunc(slices.Clone(res.Simulations), func(s result.Simulation) bool { return !wanted(s.Name) || len(s.T) < 2 })
	brief := all && len(subjects)+len(runs) > 1
	for _, s := range runs {
		subjects = append(subjects, r.simulation(s, brief, len(res.Simulations) > 1))
	}
	if res.Phase != nil && wanted("phase") {
		subjects = append(subjects, r.phase(res.Phase))
	}
	if res.Pulse != nil && wanted("pulse") {
		subjects = append(subjects, r.pulse(res.Pulse))
	}
	return subjects, nil
}

// panels draws the chosen views of the subjects.
func (r request) panels(subjects []subject, opt Options) ([]*figure.Panel, error) {
	const most = 40
	if len(subjects) == 0 {
		return nil, errEmpty
	}
	var kinds, quantities []string
	for _, s := range subjects {
		quantities = append(quantities, s.quantities...)
		for _, v := range s.views {
			kinds = append(kinds, v.name)
		}
	}
	for _, name := range opt.Panels {
		if !slices.Contains(kinds, name) {
			return nil, fmt.Errorf("there is no panel %q here; %s", name, choices(name, unique(kinds)))
		}
	}

	// Quantities that suit a diagram would only garble a chart beside it.
	firstKind := !r.plain() && len(opt.Names)+len(opt.Panels) == 0
	var panels []*figure.Panel
	for i, s := range subjects {
		if firstKind && len(panels) > 0 && s.kind != subjects[i-1].kind {
			break
		}
		for _, v := range s.chosen(opt.Panels) {
			panels = append(panels, v.draw()...)
		}
	}
	switch {
	case len(panels) > most:
		return nil, fmt.Errorf("the picture would have %d panels, and can have %d; choose some of the branches or of the panels", len(panels), most)
	case len(panels) > 0:
		return panels, nil
	}
	return nil, r.explain(unique(quantities))
}

// plain reports whether both axes are left to show their default quantities.
func (r request) plain() bool { return r.x.quantity == nil && r.y.quantity == nil }

// chosen returns the named views in the order of the names, or if there are none the usual ones.
func (s subject) chosen(names []string) (views []view) {
	if len(names) == 0 {
		return slices.DeleteFunc(slices.Clone(s.views), func(v view) bool { return !v.usual })
	}
	for _, name := range unique(names) {
		if i := slices.IndexFunc(s.views, func(v view) bool { return v.name == name }); i >= 0 {
			views = append(views, s.views[i])
		}
	}
	return views
}

// explain says why no panel has the requested axes.
func (r request) explain(offered []string) error {
	var sources []string
	for _, q := range []*quantity{r.x.quantity, r.y.quantity} {
		if q == nil {
			continue
		}
		sources = append(sources, fmt.Sprintf("%q", q.source))
		for _, s := range q.symbols {
			isOffered := func(t symbol) bool { return slices.Contains(offered, t.String()) }
			if s.String() != "pi" && !slices.ContainsFunc(s.meanings(), isOffered) {
				return fmt.Errorf("there is no quantity %q here; %s", s, choices(s.String(), offered))
			}
		}
	}
	switch {
	case !r.x.span.Empty() || !r.y.span.Empty():
		return fmt.Errorf("%w in that window", errEmpty)
	case sources == nil:
		return errEmpty
	}
	return fmt.Errorf("%w: no panel has values of %s that vary", errEmpty, strings.Join(sources, " and "))
}

// choices lists the valid words, after the one that a wrong word was perhaps meant to be.
func choices(word string, valid []string) string {
	const most = 48
	if len(valid) == 0 {
		return "there are none"
	}
	list := "choose from " + strings.Join(firstOf(valid, most), ", ")
	if len(valid) > most {
		list += ", ..."
	}
	if near := spell.Nearest(word, valid); near != "" && len(word) > 1 {
		return fmt.Sprintf("did you mean %q? Or %s", near, list)
	}
	return list
}

// unique returns the first of each word, in order.
func unique(words []string) []string {
	seen := map[string]bool{}
	return slices.DeleteFunc(slices.Clone(words), func(w string) (repeat bool) {
		repeat, seen[w] = seen[w], true
		return repeat
	})
}

// firstOf returns at most n of the words.
func firstOf(words []string, n int) []string { return words[:min(n, len(words))] }

func one(p *figure.Panel) []*figure.Panel { return []*figure.Panel{p} }
