package convert

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/diagram"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
)

// Import undoes Export: it adds to d the curves of the named chart, or with "" branches of no chart.
func Import(d *diagram.Diagram, all []result.Branch, chart string) error {
	for _, b := range all {
		br, err := importPlan(d.Plan, b, chart)
		if err == nil {
			err = importBranch(newExporter(d.Plan.Model, br), completed(d, br, b))
		}
		if err == nil {
			err = d.AddLabelled(br)
		}
		if err != nil {
			return fmt.Errorf("branch %q: %w", b.Name, err)
		}
	}
	return nil
}

// importer undoes the exporter, and checks the sizes that the numerical code relies on.
type importer struct{ exporter }

// importBranch gives the branch of x the points and the labels that b stores.
func importBranch(x exporter, b result.Branch) (err error) {
	m := importer{x}
	out := m.EmptyBranch()
	out.Warnings, out.Bookmark = b.Warnings, (*branch.Bookmark)(b.Bookmark)
	for i, e := range b.Ends {
		if e.Reason == "" || !Has(e.Parameters, m.parameterNames) {
			return fmt.Errorf("it needs two ends, each with a reason and the parameters %s", plan.List(m.parameterNames))
		}
		out.Ends[i] = branch.End{Reason: continuation.Reason(e.Reason), Parameters: e.Parameters.Values, Message: e.Message}
	}
	for i, p := range b.Points {
		point, err := m.point(p, m.varied, out.Ends[0].Parameters, m.Kind)
		if err == nil {
			point.Sketch, err = m.sketch(p.Sketch, m.Kind)
		}
		if err != nil {
			return fmt.Errorf("point %d: %w", i, err)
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
		event, err := m.event(e, m.Kind)
		if err == nil && (e.Index < 0 || e.Index >= len(out.Points) || !slices.Equal(out.Points[e.Index].Parameters, event.Parameters)) {
			err = fmt.Errorf("it is not point %d of the branch", e.Index)
		}
		if err != nil {
			return fmt.Errorf("event %q: %w", e.Label, err)
		}
		event.Index = e.Index
		out.Events, m.Labels = append(out.Events, event), append(m.Labels, e.Label)
	}
	for i, end := range b.Ends {
		if end.Solution == nil {
			continue
		}
		k := m.Kind
		if end.Solution.State.Names != nil { // orbits may shrink to an equilibrium
			k = plan.Equilibrium
		}
		event, err := m.event(*end.Solution, k)
		if err != nil {
			return fmt.Errorf("end %q: %w", end.Solution.Label, err)
		}
		out.Ends[i].Solution, m.Labels = &event, append(m.Labels, end.Solution.Label)
	}
	m.Computed = out
	return nil
}

func (m importer) event(e result.Event, k plan.Kind) (out branch.Event, err error) {
	t, number := plan.ParseLabel(e.Label)
	out = branch.Event{Kind: t.Kind, Error: e.Error, Slope: e.Slope, Repeated: max(1, e.Repeated)}
	if out.Point, err = m.point(e.Point, m.parameterNames, m.model.Parameters.Values, k); err != nil {
		return out, err
	}
	if number == 0 || string(t.Kind) != e.Type || t.Solution != "" && t.Solution != k || t.OnCurve && m.Curve == "" {
		return out, fmt.Errorf("its type %q does not go with its label, or with the kind of the branch", e.Type)
	}
	for _, s := range e.Spectrum {
		spectrum := branch.Spectrum{Values: make([]complex128, len(s.Values))}
		for i, z := range s.Values {
			spectrum.Values[i] = complex(z[0], z[1])
		}
		if spectrum.Mode, err = m.modeIndex(s.Mode); err != nil {
			return out, err
		}
		out.Spectra = append(out.Spectra, spectrum)
	}
	if k == plan.Periodic {
		if out.Profile, err = m.profile(e.Profile, e.Frequency, m.periods(e.Period, out.Parameters)); err != nil {
			return out, err
		}
	}
	if out.Master, err = importMaster(e.Master); err != nil {
		return out, err
	}
	if e.Response.Mesh != nil {
		if out.Response, err = m.profile(e.Response, nil, 0); err != nil {
			return out, fmt.Errorf("in its response: %w", err)
		}
		out.Response.Advance = nil
	}
	if !m.hasCritical(t.Kind) {
		return out, nil
	}

	if e.Critical == nil || m.critical() && e.Along == nil || t.Kind == bifurcation.Hopf && e.Omega <= 0 || k == plan.Periodic && e.Angle == nil {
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

// modeTolerance is how far the eigenvalue of a stored mode may be off, relative to the largest.
// Rounding moves a simple eigenvalue far less, and a defective pair by about 1e-8.
const modeTolerance = 1e-6

// modeIndex finds a mode of the pattern. Another platform may round its eigenvalue differently.
func (m importer) modeIndex(want result.Mode) (int, error) {
	best, least, size := -1, math.Inf(1), 0.0
	for i := range m.Pattern.Modes {
		got, miss := m.mode(i), 0.0
		if a, b := want.Eigenvalue, got.Eigenvalue; a != nil && b != nil {
			miss, size = math.Hypot(a[0]-b[0], a[1]-b[1]), max(size, cmplx.Abs(complex(b[0], b[1])))
		}
		if got.Name == want.Name && got.Cluster == want.Cluster && got.Multiplicity == want.Multiplicity && miss < least &&
			(got.Eigenvalue == nil) == (want.Eigenvalue == nil) && (got.Block == nil || want.Block != nil && *got.Block == *want.Block) {
			best, least = i, miss
		}
	}
	if least > modeTolerance*size {
		return 0, errors.New("it names a mode that the pattern does not have")
	}
	return best, nil
}

func (m importer) tangent(t result.Tangent, p *collocation.Profile) ([]float64, error) {
	switch {
	case t.Parameters.Names == nil:
		return nil, nil
	case m.Curve != "" || !Has(t.Parameters, m.varied):
	case p == nil && Has(t.State, m.variables):
		return slices.Concat(t.Parameters.Values, m.withShared(t.State.Values, cmp.Or(t.Frequency, new(0.0)), 0)), nil
	case p != nil:
		if values := m.byInterval(t.Values, p, t.Frequency, 0); values != nil {
			return slices.Concat(t.Parameters.Values, []float64{t.Period}, values), nil
		}
	}
	return nil, errors.New("its tangent does not fit its solution")
}
