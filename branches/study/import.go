package study

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
)

// importer undoes the exporter, and checks the sizes that the numerical code relies on.
type importer struct{ exporter }

// importBranch gives the job of x the branch and the labels that b stores.
func importBranch(x exporter, b result.Branch) (err error) {
	m := importer{x}
	out := m.blank()
	out.Warnings, out.Bookmark = b.Warnings, (*branches.Bookmark)(b.Bookmark)
	for i, e := range b.Ends {
		if e.Reason == "" || !has(e.Parameters, m.parameterNames) {
			return fmt.Errorf("it needs two ends, each with a reason and the parameters %s", list(m.parameterNames))
		}
		out.Ends[i] = branches.End{Reason: continuation.Reason(e.Reason), Parameters: e.Parameters.Values, Message: e.Message}
	}
	for i, p := range b.Points {
		point, err := m.point(p, m.varied, m.kind)
		if err == nil {
			point.Sketch, err = m.restoreSketch(p.Sketch, m.kind)
		}
		if err != nil {
			return fmt.Errorf("point %d: %w", i, err)
		}
		// A point stores only the parameters that vary.
		point.Parameters = slices.Clone(out.Ends[0].Parameters)
		for k, r := range m.vary {
			point.Parameters[r.Parameter] = p.Parameters.Values[k]
		}
		out.Points = append(out.Points, point)
	}
	if len(out.Points) == 0 && len(b.Labelled()) > 0 {
		return errors.New("it has events but no points")
	}
	if m.critical() && len(out.Points) > 0 {
		if out.Curve.Mode, err = m.modeIndex(b.Mode); err != nil {
			return err
		}
	}
	for _, e := range b.Events {
		event, err := m.event(e, m.kind)
		if err == nil && (e.Index < 0 || e.Index >= len(out.Points) || !slices.Equal(out.Points[e.Index].Parameters, event.Parameters)) {
			err = fmt.Errorf("it is not point %d of the branch", e.Index)
		}
		if err != nil {
			return fmt.Errorf("event %q: %w", e.Label, err)
		}
		event.Index = e.Index
		out.Events, m.labels = append(out.Events, event), append(m.labels, e.Label)
	}
	for i, end := range b.Ends {
		if end.Solution == nil {
			continue
		}
		k := m.kind
		if end.Solution.State.Names != nil { // orbits may shrink to an equilibrium
			k = equilibrium
		}
		event, err := m.event(*end.Solution, k)
		if err != nil {
			return fmt.Errorf("end %q: %w", end.Solution.Label, err)
		}
		out.Ends[i].Solution, m.labels = &event, append(m.labels, end.Solution.Label)
	}
	m.branch = out
	return nil
}

// has reports whether n holds a value for each of the names, in their order, and no other.
func has[T float64 | []float64](n result.Named[T], names []string) bool {
	return slices.Equal(n.Names, names) && len(n.Values) == len(names)
}

func (m importer) point(p result.Point, parameters []string, k kind) (branches.Point, error) {
	out := branches.Point{Parameters: p.Parameters.Values, Unstable: p.Unstable, Doubtful: p.Trusted != nil && !*p.Trusted, Omega: p.Omega}
	if p.Angle != nil {
		out.Angle = *p.Angle
	}
	if p.L1 != nil {
		out.Hopf = &branches.NormalForm{L1: *p.L1, Wave: *cmp.Or(p.Wave, new(-1))}
	}
	switch {
	case !has(p.Parameters, parameters):
		return out, fmt.Errorf("its parameters must be %s", list(parameters))
	case p.Unstable < 0 || p.Stable != (p.Unstable == 0):
		return out, errors.New("stable and unstable disagree")
	case k == equilibrium && has(p.State, m.variables):
		out.State = p.State.Values
	case k == periodic && p.Period > 0 && has(p.Min, m.variables) && has(p.Max, m.variables):
		out.Period, out.Min, out.Max = p.Period, p.Min.Values, p.Max.Values
	default:
		return out, fmt.Errorf("it is no %s solution in the variables %s", k, list(m.variables))
	}
	return out, nil
}

func (m importer) event(e result.Event, k kind) (out branches.Event, err error) {
	t, number := parseLabel(e.Label)
	out = branches.Event{Kind: t.kind, Error: e.Error, Slope: e.Slope, Repeated: max(1, e.Repeated)}
	if out.Point, err = m.point(e.Point, m.parameterNames, k); err != nil {
		return out, err
	}
	if number == 0 || string(t.kind) != e.Type || t.solution != "" && t.solution != k || t.onCurve && m.curve == "" {
		return out, fmt.Errorf("its type %q does not go with its label, or with the kind of the branch", e.Type)
	}
	for _, s := range e.Spectrum {
		spectrum := branches.Spectrum{Values: make([]complex128, len(s.Values))}
		for i, z := range s.Values {
			spectrum.Values[i] = complex(z[0], z[1])
		}
		if spectrum.Mode, err = m.modeIndex(s.Mode); err != nil {
			return out, err
		}
		out.Spectra = append(out.Spectra, spectrum)
	}
	if k == periodic {
		if out.Profile, err = m.profile(e.Profile); err != nil {
			return out, err
		}
	}
	if e.Response.Mesh != nil {
		if out.Response, err = m.profile(e.Response); err != nil {
			return out, fmt.Errorf("in its response: %w", err)
		}
	}
	if !m.hasCritical(t.kind) {
		return out, nil
	}

	if e.Critical == nil || m.critical() && e.Along == nil || t.kind == hopf && e.Omega <= 0 || k == periodic && e.Angle == nil {
		return out, errors.New("it lacks its critical value, its omega or its angle")
	}
	out.Critical = complex(e.Critical[0], e.Critical[1])
	if e.Along != nil {
		out.Along = complex(e.Along[0], e.Along[1])
	}
	if out.Mode, err = m.modeIndex(e.Mode); err != nil {
		return out, err
	}
	out.Tangent, err = m.tangent(e.Tangent, out.Profile)
	return out, err
}

// modeIndex finds a mode of the pattern. Another platform may round its eigenvalue differently.
func (m importer) modeIndex(want result.Mode) (int, error) {
	best, least, size := -1, math.Inf(1), 0.0
	for i := range m.pattern.Modes {
		got, miss := m.mode(i), 0.0
		if a, b := want.Eigenvalue, got.Eigenvalue; a != nil && b != nil {
			miss, size = math.Hypot(a[0]-b[0], a[1]-b[1]), max(size, cmplx.Abs(complex(b[0], b[1])))
		}
		if got.Name == want.Name && got.Cluster == want.Cluster && got.Multiplicity == want.Multiplicity && miss < least &&
			(got.Eigenvalue == nil) == (want.Eigenvalue == nil) && (got.Block == nil || want.Block != nil && *got.Block == *want.Block) {
			best, least = i, miss
		}
	}
	if least > 1e-6*size {
		return 0, errors.New("it names a mode that the pattern does not have")
	}
	return best, nil
}

func (m importer) profile(p result.Profile) (*collocation.Profile, error) {
	n := len(p.Mesh) - 1
	if n < 1 || p.Mesh[0] != 0 || p.Mesh[n] != 1 || !slices.IsSorted(p.Mesh) || len(slices.Compact(slices.Clone(p.Mesh))) <= n ||
		p.Degree < collocation.MinDegree || p.Degree > collocation.MaxDegree {
		return nil, fmt.Errorf("its profile needs a mesh that rises from 0 to 1, and a degree from %d to %d", collocation.MinDegree, collocation.MaxDegree)
	}
	out := &collocation.Profile{Mesh: p.Mesh, Degree: p.Degree, Dim: len(m.variables)}
	if out.Values = m.byInterval(p.Values, out); out.Values == nil {
		return nil, errors.New("the values of its profile do not fit the mesh and the variables")
	}
	return out, nil
}

// byInterval undoes byVariable. It returns nil if the values do not fit the mesh of p.
func (m importer) byInterval(values result.Named[[]float64], p *collocation.Profile) []float64 {
	nodes := p.Degree + 1
	n := (len(p.Mesh) - 1) * nodes
	if !has(values, m.variables) || slices.ContainsFunc(values.Values, func(v []float64) bool { return len(v) != n }) {
		return nil
	}
	all := make([]float64, 0, n*p.Dim)
	for i := 0; i < n; i += nodes {
		for _, v := range values.Values {
			all = append(all, v[i:i+nodes]...)
		}
	}
	return all
}

func (m importer) tangent(t result.Tangent, p *collocation.Profile) ([]float64, error) {
	switch {
	case t.Parameters.Names == nil:
		return nil, nil
	case m.curve != "" || !has(t.Parameters, m.varied):
	case p == nil && has(t.State, m.variables):
		return slices.Concat(t.Parameters.Values, t.State.Values), nil
	case p != nil:
		if values := m.byInterval(t.Values, p); values != nil {
			return slices.Concat(t.Parameters.Values, []float64{t.Period}, values), nil
		}
	}
	return nil, errors.New("its tangent does not fit its solution")
}
