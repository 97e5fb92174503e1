package study

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/branches/result"
)

// Result returns the diagram as it is stored. It shares memory with d, so it must not be modified.
func (d *Diagram) Result() *result.Result {
	res := &result.Result{Title: d.study.title, Study: d.study.input}
	for _, j := range d.jobs {
		res.Branches = append(res.Branches, d.study.exporter(j).export())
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
	k := j.vary.Parameter
	x := exporter{job: j, study: s, parameterNames: s.parameters.names, varied: s.parameters.names[k : k+1]}
	if j.pattern != nil {
		x.variables = j.pattern.variables()
	}
	return x
}

func (x exporter) export() result.Branch {
	b := x.settings()
	b.Ends = [2]result.End{x.end(x.branch.Ends[0]), x.end(x.branch.Ends[1])}
	b.Warnings = slices.Concat(x.warnings, x.branch.Warnings)
	b.Points = make([]result.Point, len(x.branch.Points))
	k := x.vary.Parameter
	for i, p := range x.branch.Points {
		b.Points[i] = x.point(p, named(x.varied, p.Parameters[k:k+1]))
	}
	for i, e := range x.branch.Events {
		b.Events = append(b.Events, x.located(e, x.labels[i]))
	}
	return b
}

// settings returns the branch without what was computed.
func (x exporter) settings() result.Branch {
	b := result.Branch{
		Name:   x.name,
		Kind:   string(x.kind),
		Vary:   x.varied,
		Bounds: result.Named[[]float64]{Names: x.varied, Values: [][]float64{{x.vary.Low, x.vary.High}}},
		Parent: x.parent,
		Start:  named(x.variables, x.start),
		Mesh:   result.Mesh(x.mesh),
		Steps:  result.Steps(x.steps),
	}
	if x.pattern != nil && x.study.model.network != nil {
		b.Pattern = exportShape(x.pattern.shape)
	}
	for k, value := range x.parameters {
		if x.from == nil && value != x.study.parameters.values[k] {
			b.Set.Names, b.Set.Values = append(b.Set.Names, x.parameterNames[k]), append(b.Set.Values, value)
		}
	}
	if len(x.vary.Marks) > 0 {
		b.Mark = result.Named[[]float64]{Names: x.varied, Values: [][]float64{x.vary.Marks}}
	}
	return b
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

func (x exporter) point(p branches.Point, parameters result.Named[float64]) result.Point {
	out := result.Point{
		Parameters: parameters,
		State:      named(x.variables, p.State),
		Period:     p.Period,
		Min:        named(x.variables, p.Min),
		Max:        named(x.variables, p.Max),
		Stable:     p.Unstable == 0,
		Unstable:   p.Unstable,
	}
	if p.Doubtful {
		out.Trusted = new(false)
	}
	return out
}

func (x exporter) located(e branches.Event, label string) result.Event {
	out := result.Event{
		Label: label,
		Type:  string(e.Kind),
		Index: e.Index,
		Point: x.point(e.Point, named(x.parameterNames, e.Parameters)),
		Error: e.Error,
	}
	if e.Kind != branches.Mark {
		out.Mode, out.Critical = x.mode(e.Mode), new(parts(e.Critical))
		if x.kind == periodic {
			out.Angle = new(e.Angle)
		} else {
			out.Omega = e.Omega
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
		out.Profile = result.Profile{Mesh: e.Profile.Mesh, Degree: e.Profile.Degree, Values: x.byVariable(e.Profile.Values, e.Profile.Degree)}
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

// makeFinite readies b for JSON, in which one infinite number would cost the
// whole file. It mends an error estimate or a spectrum, with a warning, and
// reports whether the solutions themselves are finite.
func makeFinite(b *branches.Branch, vary branches.Range) bool {
	ok := finite(b.Ends[0].Parameters...) && finite(b.Ends[1].Parameters...)
	for _, p := range b.Points {
		ok = ok && finitePoint(p)
	}
	for i := range b.Events {
		e := &b.Events[i]
		ok = ok && finitePoint(e.Point) && finite(e.Omega, e.Angle, real(e.Critical), imag(e.Critical)) &&
			finite(e.Tangent...) && (e.Profile == nil || finite(e.Profile.Values...))
		where := fmt.Sprintf("the %s at %g", e.Kind, e.Parameters[vary.Parameter])
		if !finite(e.Error) {
			e.Error = vary.High - vary.Low
			b.Warnings = append(b.Warnings, "the error of "+where+" could not be estimated, and is given as the width of the range")
		}
		for k, s := range e.Spectra {
			kept := slices.DeleteFunc(s.Values, func(z complex128) bool { return cmplx.IsNaN(z) || cmplx.IsInf(z) })
			if e.Spectra[k].Values = kept; len(kept) < len(s.Values) {
				b.Warnings = append(b.Warnings, "values that are not finite were left out of the spectrum of "+where)
			}
		}
	}
	return ok
}

func finitePoint(p branches.Point) bool {
	return finite(p.Period) && finite(p.Parameters...) && finite(p.State...) && finite(p.Min...) && finite(p.Max...)
}

func finite(xs ...float64) bool {
	return !slices.ContainsFunc(xs, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })
}
