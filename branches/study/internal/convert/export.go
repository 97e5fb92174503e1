// Package convert turns the branches of a diagram into those of a result, and back.
// On the way back it checks all that the numerical code relies on.
package convert

import (
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/diagram"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/models"
)

// exporter gives the numbers of one branch their names.
type exporter struct {
	*diagram.Branch
	model                             *plan.Model
	parameterNames, varied, variables []string
}

func newExporter(m *plan.Model, br *diagram.Branch) exporter {
	x := exporter{Branch: br, model: m, parameterNames: m.Parameters.Names, varied: m.Varied(br.Vary)}
	if br.Pattern != nil {
		x.variables = models.Variables(br.Pattern.System)
	}
	return x
}

// Export returns the branches of d that are curves of the named chart, or with "" those of no chart.
func Export(d *diagram.Diagram, chart string) (all []result.Branch) {
	for _, br := range d.Branches {
		if br.Chart == chart {
			all = append(all, newExporter(d.Plan.Model, br).export())
		}
	}
	return all
}

// Settings returns br without what was computed.
func Settings(m *plan.Model, br *diagram.Branch) result.Branch { return newExporter(m, br).settings() }

func (x exporter) export() result.Branch {
	b := x.settings()
	b.Ends = [2]result.End{x.end(x.Computed.Ends[0]), x.end(x.Computed.Ends[1])}
	for _, w := range slices.Concat(x.Warnings, x.Computed.Warnings) { // a resumed branch gives some again
		if !slices.Contains(b.Warnings, w) {
			b.Warnings = append(b.Warnings, w)
		}
	}
	b.Bookmark = x.bookmark()
	b.Points = make([]result.Point, len(x.Computed.Points))
	for i, p := range x.Computed.Points {
		b.Points[i] = x.point(p, Named(x.varied, x.Vary.Of(p.Parameters)), x.critical())
		b.Points[i].Sketch = x.sketch(p)
	}
	if x.critical() && len(b.Points) > 0 {
		b.Mode = x.mode(x.Computed.Curve.Mode)
	}
	for i, o := range diagram.Sites(x.Computed) {
		e := x.event(*diagram.EventAt(o), x.Labels[i])
		if o.End {
			e.Index, b.Ends[o.Event].Solution = o.Event*(len(b.Points)-1), &e
		} else {
			b.Events = append(b.Events, e)
		}
	}
	return b
}

// critical reports whether every point of the branch has a critical root or multiplier.
func (x exporter) critical() bool { return x.Curve != "" && x.Curve != bifurcation.Homoclinic }

// hasCritical reports whether an event of the branch has one.
func (x exporter) hasCritical(k bifurcation.Kind) bool {
	return k != bifurcation.Homoclinic && (k != branch.Mark || x.critical())
}

// settings returns the branch without what was computed.
func (x exporter) settings() result.Branch {
	b := result.Branch{
		Name:    x.Name,
		Kind:    x.KindName(),
		Vary:    x.varied,
		Bounds:  Bounds(x.model, x.Vary),
		Pattern: Pattern(x.model, x.Pattern),
		Parent:  result.Parent(x.Parent),
		Start:   x.start(),
		Mesh:    result.Mesh(x.Mesh),
		Steps:   result.Steps(x.Steps),
	}
	b.Response, b.Subharmonic = x.HasResponse(), x.Subharmonic
	if x.HasMaster() {
		b.Master = new(result.Window(*x.Master))
	}
	if x.Curve != "" {
		b.SolutionKind = string(x.Word(x.Kind))
	}
	for k, value := range x.Parameters {
		if x.Start != nil && value != x.model.Parameters.Values[k] {
			b.Set.Names, b.Set.Values = append(b.Set.Names, x.parameterNames[k]), append(b.Set.Values, value)
		}
	}
	for i, r := range x.Vary {
		if len(r.Marks) > 0 {
			b.Mark.Names, b.Mark.Values = append(b.Mark.Names, x.varied[i]), append(b.Mark.Values, r.Marks)
		}
	}
	return b
}

func (x exporter) end(e branch.End) result.End {
	return result.End{Reason: string(e.Reason), Parameters: Named(x.parameterNames, e.Parameters), Message: e.Message}
}

func (x exporter) bookmark() *result.Bookmark {
	if b := x.Computed.Bookmark; b != nil && Finite(b.Length) && Finite(slices.Concat(b.Unknowns, b.Tangent, b.Scales)...) {
		return (*result.Bookmark)(b)
	}
	return nil
}

func (x exporter) event(e branch.Event, label string) result.Event {
	out := result.Event{
		Label: label,
		Type:  string(e.Kind),
		Index: e.Index,
		Point: x.point(e.Point, Named(x.parameterNames, e.Parameters), x.hasCritical(e.Kind)),
		Error: e.Error,
		Slope: e.Slope,
	}
	if x.critical() {
		out.Along = new(parts(e.Along))
	}
	if x.hasCritical(e.Kind) {
		out.Mode, out.Critical = x.mode(e.Mode), new(parts(e.Critical))
		if x.Pattern.Partitioned() {
			for _, cluster := range x.model.Network.Breaks(x.Pattern.Shape, x.Pattern.Modes[e.Mode]) {
				out.Breaks = append(out.Breaks, cluster+1)
			}
		}
		if e.Repeated > 1 {
			out.Repeated = e.Repeated
		}
	}
	for _, s := range e.Spectra {
		values := make([]result.Complex, len(s.Values))
		for i, z := range s.Values {
			values[i] = parts(z)
		}
		out.Spectrum = append(out.Spectrum, result.Spectrum{Mode: x.mode(s.Mode), Values: values})
	}
	if e.Profile != nil {
		out.Profile = x.profile(*e.Profile)
	}
	if out.Master = exportMaster(e.Master); e.Response != nil {
		out.Response = Profile(x.variables, *e.Response)
	}
	if t := e.Tangent; t != nil {
		out.Tangent.Parameters = Named(x.varied, t[:1])
		if e.Profile == nil {
			out.Tangent.State, out.Tangent.Frequency = x.named(t[1:]), x.frequency(t[1:])
		} else {
			rate := *e.Profile
			rate.Values = t[2:]
			out.Tangent.Period, out.Tangent.Values, out.Tangent.Frequency = t[1], x.profile(rate).Values, x.frequency(rate.Mean())
		}
	}
	return out
}

// parts splits z. Adding zero turns -0 into 0.
func parts(z complex128) result.Complex { return result.Complex{real(z) + 0, imag(z) + 0} }

func (x exporter) mode(i int) result.Mode {
	if x.model.Network == nil {
		return result.Mode{}
	}
	mode := x.Pattern.Modes[i]
	m := result.Mode{Name: "tangential", Multiplicity: mode.Multiplicity}
	if i > 0 {
		m.Name = "transversal"
	}
	switch shape := x.Pattern.Shape; {
	case shape.Wave != 0 || shape.Modulation != 0:
		m.Block = new(mode.Index)
	case shape.Clusters != nil:
		m.Cluster = mode.Index
	case x.Pattern.Partitioned():
		if m.Block = new(mode.Index); i > 0 && mode.Dim == branch.CellDim(x.Pattern.Pattern) {
			m.Eigenvalue = new(parts(mode.Eigenvalue))
		}
	case !shape.Full:
		if m.Eigenvalue = new(parts(mode.Eigenvalue)); x.model.LinksDiffer() { // the eigenvalue alone does not tell the modes apart
			m.Block = new(mode.Index)
		}
	}
	return m
}
