package convert

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/kinds"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/plan"
)

// point stores the solution at a point, with its stability. With critical it has a critical root or multiplier.
func (x exporter) point(p branch.Point, parameters result.Named[float64], critical bool) result.Point {
	out := result.Point{
		Parameters: parameters,
		State:      x.named(p.State),
		Period:     p.Period,
		Min:        x.extreme(p.Min, p.MinAbs),
		Max:        x.extreme(p.Max, p.MaxAbs),
		Frequency:  x.frequency(slices.Concat(p.State, p.Max)),
		Winding:    x.winding(p.Winding),
		Stable:     p.Unstable == 0,
		Unstable:   p.Unstable,
		Omega:      p.Omega,

		EssentialRadius: p.Essential,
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

// point undoes that of the exporter, for a solution of the kind k. It stores the named parameters, and has all of these.
func (m importer) point(p result.Point, parameters []string, all []float64, k plan.Kind) (branch.Point, error) {
	if !Has(p.Parameters, parameters) {
		return branch.Point{}, fmt.Errorf("its parameters must be %s", plan.List(parameters))
	}
	all = slices.Clone(all)
	for i, name := range parameters {
		all[slices.Index(m.parameterNames, name)] = p.Parameters.Values[i]
	}
	periods := m.periods(p.Period, all)
	turns, wound := m.turns(p.Winding, periods)
	values := func(n result.Named[float64], time float64) []float64 {
		if Has(n, m.variables) {
			return m.withShared(n.Values, p.Frequency, time)
		}
		return nil
	}
	var (
		out   branch.Point
		whole bool
	)
	least, minAbs := m.extreme(p.Min)
	most, maxAbs := m.extreme(p.Max)
	if kind := kinds.Solution(string(k)); kind != nil {
		out, whole = kind.Stored(branch.Point{State: values(p.State, 0), Period: p.Period, Min: values(least, 0), Max: values(most, periods), Winding: turns}, len(m.variables)+m.structure().Shared())
	}
	out.Parameters, out.Unstable, out.Doubtful, out.Omega = all, p.Unstable, p.Trusted != nil && !*p.Trusted, p.Omega
	out.Essential = p.EssentialRadius
	if out.Period > 0 && minAbs != nil && maxAbs != nil {
		out.MinAbs, out.MaxAbs = minAbs, maxAbs
	}
	if p.Angle != nil {
		out.Angle = *p.Angle
	}
	if p.L1 != nil {
		out.Hopf = &branch.NormalForm{L1: *p.L1, Wave: *cmp.Or(p.Wave, new(-1))}
	}
	switch {
	case !wound:
		return out, errors.New("its winding or its period does not fit the equations")
	case p.Unstable < 0 || p.Stable != (p.Unstable == 0):
		return out, errors.New("stable and unstable disagree")
	case !whole:
		return out, fmt.Errorf("it is no %s solution in the variables %s", m.Word(k), plan.List(m.variables))
	}
	return out, nil
}
