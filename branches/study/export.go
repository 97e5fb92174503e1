package study

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models"
)

// exporter gives the numbers of one branch their names.
type exporter struct {
	*job
	parameterNames, variables []string
	modes                     []models.Mode
}

func (s *Study) export(j *job) result.Branch {
	x := exporter{job: j, parameterNames: s.parameters.names}
	if len(j.branch.Points) > 0 {
		x.variables, x.modes = s.model.variables(j.pattern), s.model.patterns[j.pattern].Modes
	}
	k := j.vary.Parameter
	varied := []string{x.parameterNames[k]}
	b := result.Branch{
		Name:     j.name,
		Kind:     string(j.kind),
		Vary:     varied,
		Bounds:   result.Named[[]float64]{Names: varied, Values: [][]float64{{j.vary.Low, j.vary.High}}},
		Pattern:  result.Pattern{Name: string(j.pattern)},
		Parent:   j.parent,
		Ends:     [2]result.End{x.end(j.branch.Ends[0]), x.end(j.branch.Ends[1])},
		Warnings: slices.Concat(j.warnings, j.branch.Warnings),
		Points:   make([]result.Point, len(j.branch.Points)),
	}
	for i, p := range j.branch.Points {
		b.Points[i] = x.point(p, named(varied, p.Parameters[k:k+1]))
	}
	for i, e := range j.branch.Events {
		b.Events = append(b.Events, x.located(e, j.labels[i]))
	}
	return b
}

func named(names []string, values []float64) result.Named[float64] {
	if values == nil {
		return result.Named[float64]{}
	}
	return result.Named[float64]{Names: names, Values: values}
}

// endMessages explains the reasons that come with no message of their own.
var endMessages = map[continuation.Reason]string{
	continuation.Bound:         "reached a bound of vary",
	continuation.StepCount:     "took the most steps allowed; raise steps.count to go on",
	continuation.NoConvergence: "the corrector did not converge",
	continuation.Interrupted:   "interrupted",
	branches.Closed:            "came back to its start",
	branches.Homoclinic:        "the period grows without bound",
	branches.ZeroDelay:         "a delay reached zero",
}

func (x exporter) end(e branches.End) result.End {
	if e.Parameters == nil {
		e.Parameters = x.parameters
	}
	if e.Message == "" {
		e.Message = endMessages[e.Reason]
	}
	if e.Message == "" {
		e.Message = fmt.Sprintf("ends on a %s point", e.Reason)
	}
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
		out.Mode = x.mode(e.Mode)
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
		out.Profile = x.profile(e.Profile)
	}
	return out
}

// parts splits z. Adding zero turns -0 into 0.
func parts(z complex128) result.Complex { return result.Complex{real(z) + 0, imag(z) + 0} }

func (x exporter) mode(i int) result.Mode {
	if x.pattern == single {
		return result.Mode{}
	}
	m := result.Mode{Name: "tangential", Multiplicity: x.modes[i].Multiplicity}
	if i > 0 {
		m.Name = "transversal"
	}
	if x.pattern == synchronous {
		m.Eigenvalue = new(parts(x.modes[i].Eigenvalue))
	}
	return m
}

func (x exporter) profile(p *collocation.Profile) result.Profile {
	values := make([][]float64, p.Dim)
	block := 0
	for nodes := range slices.Chunk(p.Values, p.Degree+1) {
		values[block%p.Dim] = append(values[block%p.Dim], nodes...)
		block++
	}
	return result.Profile{Mesh: p.Mesh, Degree: p.Degree, Values: result.Named[[]float64]{Names: x.variables, Values: values}}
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
		ok = ok && finitePoint(e.Point) && finite(e.Omega, e.Angle) && (e.Profile == nil || finite(e.Profile.Values...))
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
