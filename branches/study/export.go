package study

import (
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/collocation"
)

// Result returns the diagram as it is stored. It shares memory with d, so it must not be modified.
func (d *Diagram) Result() *result.Result {
	res := &result.Result{Title: d.study.title, Study: d.study.input, Charts: slices.Clone(d.charts)}
	res.Simulations, res.Phase, res.Pulse = d.simulations, d.phase, d.pulse
	res.Set, res.Partial = d.study.parameters.set, d.partial
	for _, j := range d.jobs {
		into := &res.Branches
		if i := slices.IndexFunc(res.Charts, func(c result.Chart) bool { return c.Name == j.chart }); i >= 0 {
			into = &res.Charts[i].Curves
		}
		*into = append(*into, d.study.exporter(j).export())
	}
	return res
}

// exporter gives the numbers of one branch their names.
type exporter struct {
	*job
	study                             *Study
	parameterNames, varied, variables []string
}

func (s *Study) exporter(j *job) exporter {
	x := exporter{job: j, study: s, parameterNames: s.parameters.names, varied: s.varied(j.vary)}
	if j.pattern != nil {
		x.variables = j.pattern.variables()
	}
	return x
}

func (x exporter) export() result.Branch {
	b := x.settings()
	b.Ends = [2]result.End{x.end(x.branch.Ends[0]), x.end(x.branch.Ends[1])}
	for _, w := range slices.Concat(x.warnings, x.branch.Warnings) { // a resumed branch gives some again
		if !slices.Contains(b.Warnings, w) {
			b.Warnings = append(b.Warnings, w)
		}
	}
	b.Bookmark = x.bookmark()
	b.Points = make([]result.Point, len(x.branch.Points))
	for i, p := range x.branch.Points {
		b.Points[i] = x.point(p, named(x.varied, x.vary.of(p.Parameters)), x.critical())
		b.Points[i].Sketch = x.sketch(p)
	}
	if x.critical() && len(b.Points) > 0 {
		b.Mode = x.mode(x.branch.Curve.Mode)
	}
	for i, o := range sites(x.branch) {
		e := x.located(*eventAt(o), x.labels[i])
		if o.End {
			e.Index, b.Ends[o.Event].Solution = o.Event*(len(b.Points)-1), &e
		} else {
			b.Events = append(b.Events, e)
		}
	}
	return b
}

// critical reports whether every point of the branch has a critical root or multiplier.
func (x exporter) critical() bool { return x.curve != "" && x.curve != homoclinic }

// hasCritical reports whether an event of the branch has one.
func (x exporter) hasCritical(k bifurcation.Kind) bool {
	return k != homoclinic && (k != branches.Mark || x.critical())
}

// settings returns the branch without what was computed.
func (x exporter) settings() result.Branch {
	b := result.Branch{
		Name:    x.name,
		Kind:    x.spelledKind(),
		Vary:    x.varied,
		Bounds:  x.study.bounds(x.vary),
		Pattern: x.study.exportPattern(x.pattern),
		Parent:  x.parent,
		Start:   named(x.variables, x.start),
		Mesh:    result.Mesh(x.mesh),
		Steps:   result.Steps(x.steps),
	}
	b.Response = x.responds()
	if x.curve != "" {
		b.SolutionKind = string(x.kind)
	}
	for k, value := range x.parameters {
		if x.start != nil && value != x.study.parameters.values[k] {
			b.Set.Names, b.Set.Values = append(b.Set.Names, x.parameterNames[k]), append(b.Set.Values, value)
		}
	}
	for i, r := range x.vary {
		if len(r.Marks) > 0 {
			b.Mark.Names, b.Mark.Values = append(b.Mark.Names, x.varied[i]), append(b.Mark.Values, r.Marks)
		}
	}
	return b
}

// exportPattern gives none outside a network, or where p is not known.
func (s *Study) exportPattern(p *pattern) result.Pattern {
	if p == nil || s.model.network == nil {
		return result.Pattern{}
	}
	return exportShape(p.shape)
}

func named(names []string, values []float64) result.Named[float64] {
	if values == nil {
		return result.Named[float64]{}
	}
	return result.Named[float64]{Names: names, Values: values}
}

func (x exporter) end(e branches.End) result.End {
	return result.End{Reason: string(e.Reason), Parameters: named(x.parameterNames, e.Parameters), Message: e.Message}
}

func (x exporter) point(p branches.Point, parameters result.Named[float64], critical bool) result.Point {
	out := result.Point{
		Parameters: parameters,
		State:      named(x.variables, p.State),
		Period:     p.Period,
		Min:        named(x.variables, p.Min),
		Max:        named(x.variables, p.Max),
		Stable:     p.Unstable == 0,
		Unstable:   p.Unstable,
		Omega:      p.Omega,
	}
	if p.Doubtful {
		out.Trusted = new(false)
	}
	if critical && p.State == nil || p.Angle != 0 {
		out.Angle = new(p.Angle)
	}
	if h := p.Hopf; h != nil {
		switch out.L1 = new(h.L1); {
		case h.L1 < 0:
			out.Criticality = "supercritical"
		case h.L1 > 0:
			out.Criticality = "subcritical"
		}
		if h.Wave >= 0 {
			out.Wave = new(h.Wave)
		}
	}
	return out
}

func (x exporter) located(e branches.Event, label string) result.Event {
	out := result.Event{
		Label: label,
		Type:  string(e.Kind),
		Index: e.Index,
		Point: x.point(e.Point, named(x.parameterNames, e.Parameters), x.hasCritical(e.Kind)),
		Error: e.Error,
		Slope: e.Slope,
	}
	if x.critical() {
		out.Along = new(parts(e.Along))
	}
	if x.hasCritical(e.Kind) {
		out.Mode, out.Critical = x.mode(e.Mode), new(parts(e.Critical))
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
		out.Profile = x.exportProfile(*e.Profile)
	}
	if e.Response != nil {
		out.Response = x.exportProfile(*e.Response)
	}
	if t := e.Tangent; t != nil {
		out.Tangent.Parameters = named(x.varied, t[:1])
		if e.Profile == nil {
			out.Tangent.State = named(x.variables, t[1:])
		} else {
			out.Tangent.Period, out.Tangent.Values = t[1], x.byVariable(t[2:], e.Profile.Degree)
		}
	}
	return out
}

// parts splits z. Adding zero turns -0 into 0.
func parts(z complex128) result.Complex { return result.Complex{real(z) + 0, imag(z) + 0} }

func (x exporter) mode(i int) result.Mode {
	if x.study.model.network == nil {
		return result.Mode{}
	}
	mode := x.pattern.Modes[i]
	m := result.Mode{Name: "tangential", Multiplicity: mode.Multiplicity}
	if i > 0 {
		m.Name = "transversal"
	}
	switch shape := x.pattern.shape; {
	case shape.Wave != 0:
		m.Block = new(mode.Index)
	case shape.Clusters != nil:
		m.Cluster = mode.Index
	case !shape.Full:
		m.Eigenvalue = new(parts(mode.Eigenvalue))
	}
	return m
}

func (x exporter) exportProfile(p collocation.Profile) result.Profile {
	return result.Profile{Mesh: p.Mesh, Degree: p.Degree, Values: x.byVariable(p.Values, p.Degree)}
}

// byVariable sorts the values of a profile, which come by interval.
func (x exporter) byVariable(all []float64, degree int) result.Named[[]float64] {
	values := make([][]float64, len(x.variables))
	v := 0
	for nodes := range slices.Chunk(all, degree+1) {
		values[v] = append(values[v], nodes...)
		v = (v + 1) % len(values)
	}
	return result.Named[[]float64]{Names: x.variables, Values: values}
}
