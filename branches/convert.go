package branches

import (
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/chart"
	"github.com/contin-dde/contin/branches/internal/track"
)

// The exported types are a promise, and those of the internal packages are free to change.
// So a value is copied as it crosses, all but its slices of numbers.

// convert returns f of each element, and nil for nil.
func convert[S, T any](from []S, f func(S) T) []T {
	if from == nil {
		return nil
	}
	to := make([]T, len(from))
	for i, x := range from {
		to[i] = f(x)
	}
	return to
}

// importer copies each branch once, so that origins which name the same one still do.
type importer map[*Branch]*branch.Branch

func (m importer) spec(s Spec) track.Spec {
	spec := branch.Spec{Pattern: s.Pattern, Vary: branch.Range(s.Vary), Mesh: s.Mesh, Steps: s.Steps, Subharmonic: s.Subharmonic, Resume: m.branch(s.Resume)}
	if s.Progress != nil {
		spec.Progress = func(p branch.Point) { s.Progress(exportPoint(p)) }
	}
	if s.Checkpoint != nil {
		spec.Checkpoint = func(soFar func() *branch.Branch) { s.Checkpoint(func() *Branch { return exportBranch(soFar()) }) }
	}
	return track.Spec{Spec: spec}
}

func (m importer) chartSpec(s ChartSpec) chart.Spec {
	return chart.Spec{Spec: m.spec(s.Spec).Spec, Second: branch.Range(s.Second), Probes: s.Probes, Workers: s.Workers}
}

func (m importer) origin(o Origin) branch.Origin {
	return branch.Origin{Branch: m.branch(o.Branch), Event: o.Event, End: o.End}
}

func (m importer) branch(b *Branch) *branch.Branch {
	if b == nil || m[b] != nil {
		return m[b]
	}
	inner := &branch.Branch{
		Pattern: b.Pattern, Vary: branch.Range(b.Vary), Curve: b.Curve, Second: branch.Range(b.Second),
		Points: convert(b.Points, importPoint), Events: convert(b.Events, importEvent),
		Warnings: b.Warnings, Bookmark: (*branch.Bookmark)(b.Bookmark), Samples: b.samples,
	}
	for i, end := range b.Ends {
		if inner.Ends[i] = (branch.End{Reason: end.Reason, Parameters: end.Parameters, Message: end.Message}); end.Solution != nil {
			inner.Ends[i].Solution = new(importEvent(*end.Solution))
		}
	}
	m[b] = inner
	inner.Parent = m.origin(b.Parent)
	return inner
}

// explored is Origin.Explored.
func (m importer) explored(o Origin, known []*Branch) *Branch {
	inner := convert(known, m.branch)
	if b := m.origin(o).Explored(inner); b != nil {
		return known[slices.Index(inner, b)]
	}
	return nil
}

func importSpectrum(s Spectrum) branch.Spectrum { return branch.Spectrum(s) }

func importPoint(p Point) branch.Point {
	return branch.Point{
		Parameters: p.Parameters, State: p.State, Period: p.Period, Min: p.Min, Max: p.Max, Winding: p.Winding,
		Omega: p.Omega, Angle: p.Angle, Hopf: (*branch.NormalForm)(p.Hopf), Unstable: p.Unstable, Doubtful: p.Doubtful, Essential: p.Essential,
		Sketch: branch.Sketch{Phases: p.Sketch.Phases, Values: p.Sketch.Values, Spectra: convert(p.Sketch.Spectra, importSpectrum)},
	}
}

func importEvent(e Event) branch.Event {
	return branch.Event{
		Point: importPoint(e.Point), Index: e.Index, Kind: e.Kind, Error: e.Error,
		Mode: e.Mode, Repeated: e.Repeated, Critical: e.Critical, Slope: e.Slope, Spectra: convert(e.Spectra, importSpectrum),
		Along: e.Along, Profile: e.Profile, Response: e.Response, Tangent: e.Tangent,
	}
}

func exportSpectrum(s branch.Spectrum) Spectrum { return Spectrum(s) }

func exportPoint(p branch.Point) Point {
	return Point{
		Parameters: p.Parameters, State: p.State, Period: p.Period, Min: p.Min, Max: p.Max, Winding: p.Winding,
		Omega: p.Omega, Angle: p.Angle, Hopf: (*NormalForm)(p.Hopf), Unstable: p.Unstable, Doubtful: p.Doubtful, Essential: p.Essential,
		Sketch: Sketch{Phases: p.Sketch.Phases, Values: p.Sketch.Values, Spectra: convert(p.Sketch.Spectra, exportSpectrum)},
	}
}

func exportEvent(e branch.Event) Event {
	return Event{
		Point: exportPoint(e.Point), Index: e.Index, Kind: e.Kind, Error: e.Error,
		Mode: e.Mode, Repeated: e.Repeated, Critical: e.Critical, Slope: e.Slope, Spectra: convert(e.Spectra, exportSpectrum),
		Along: e.Along, Profile: e.Profile, Response: e.Response, Tangent: e.Tangent,
	}
}

// exportBranch returns b without its parent.
func exportBranch(b *branch.Branch) *Branch {
	outer := &Branch{
		Pattern: b.Pattern, Vary: Range(b.Vary), Curve: b.Curve, Second: Range(b.Second),
		Points: convert(b.Points, exportPoint), Events: convert(b.Events, exportEvent),
		Warnings: b.Warnings, Bookmark: (*Bookmark)(b.Bookmark), samples: b.Samples,
	}
	for i, end := range b.Ends {
		if outer.Ends[i] = (End{Reason: end.Reason, Parameters: end.Parameters, Message: end.Message}); end.Solution != nil {
			outer.Ends[i].Solution = new(exportEvent(*end.Solution))
		}
	}
	return outer
}

// exportChild returns b with the parent from, if that is an event.
func exportChild(b *branch.Branch, from Origin) *Branch {
	outer := exportBranch(b)
	if b.Parent.Branch != nil {
		outer.Parent = from
	}
	return outer
}

func exportChart(c *chart.Chart) *Chart {
	polygon := func(p chart.Polygon) Polygon { return Polygon(p) }
	counts := func(c chart.Counts) Census {
		return Census{Stable: c.Stable, Unstable: c.Unstable, Delay: DelayClass(c.Delay)}
	}
	return &Chart{
		Curves: convert(c.Curves, exportBranch), Stable: convert(c.Stable, polygon), Warnings: c.Warnings, Err: c.Err,
		Regions: convert(c.Regions, func(r chart.Region) Region { return Region{counts(r.Counts), convert(r.Polygons, polygon)} }),
		Probes:  convert(c.Probes, func(p chart.Probe) Probe { return Probe{counts(p.Counts), p.Values} }),
	}
}
