package convert

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/kinds"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/plan"
)

// point stores the solution at a point, with its stability. With critical it has a critical root or multiplier.
func (x exporter) point(p branch.Point, parameters result.Named[float64], critical bool) result.Point {
	out := result.Point{
		Parameters: parameters,
		State:      Named(x.variables, p.State),
		Period:     p.Period,
		Min:        Named(x.variables, p.Min),
		Max:        Named(x.variables, p.Max),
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

// point undoes that of the exporter, for a solution of the kind k.
func (m importer) point(p result.Point, parameters []string, k plan.Kind) (branch.Point, error) {
	values := func(n result.Named[float64]) []float64 {
		if Has(n, m.variables) {
			return n.Values
		}
		return nil
	}
	var (
		out   branch.Point
		whole bool
	)
	if kind := kinds.Solution(string(k)); kind != nil {
		out, whole = kind.Stored(branch.Point{State: values(p.State), Period: p.Period, Min: values(p.Min), Max: values(p.Max)}, len(m.variables))
	}
	out.Parameters, out.Unstable, out.Doubtful, out.Omega = p.Parameters.Values, p.Unstable, p.Trusted != nil && !*p.Trusted, p.Omega
	if p.Angle != nil {
		out.Angle = *p.Angle
	}
	if p.L1 != nil {
		out.Hopf = &branch.NormalForm{L1: *p.L1, Wave: *cmp.Or(p.Wave, new(-1))}
	}
	switch {
	case !Has(p.Parameters, parameters):
		return out, fmt.Errorf("its parameters must be %s", plan.List(parameters))
	case p.Unstable < 0 || p.Stable != (p.Unstable == 0):
		return out, errors.New("stable and unstable disagree")
	case !whole:
		return out, fmt.Errorf("it is no %s solution in the variables %s", k, plan.List(m.variables))
	}
	return out, nil
}
