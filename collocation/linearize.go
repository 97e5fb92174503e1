package collocation

import (
	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// Linearize implements continuation.Problem, if one parameter is free.
func (p *Periodic) Linearize(r, u, border []float64) error {
	return p.Border(r, u, nil, [][]float64{border})
}

// Border stores the residual in r, and prepares Solve for the Jacobian with further
// columns and rows, which must make it square. The unknowns of the columns follow u.
func (p *Periodic) Border(r, u []float64, columns, rows [][]float64) error {
	p.work.of = nil
	if err := p.residual(r, u, true); err != nil {
		return err
	}
	w, s, lead := p.work, &p.work.solver, p.leading()
	s.whole, s.gains = true, p.gains
	s.assemble(&w.variation, w.linearization, p.scale, 1, nil)
	w.of, w.at = p, append(w.at[:0], u...)
	own := lead + len(p.fronts.gap)
	s.columns = linalg.Rows(s.columns, own+len(columns)+len(p.conditions.redundant), len(w.Values))
	p.sensitivities(s.columns[:lead])
	if own > lead {
		p.frontSensitivities(s.columns[lead:own])
	}
	for j, column := range columns {
		copy(s.columns[own+j], column)
		w.with(s.columns[own+j]).scale(p.scale, -1)
	}
	s.rows, w.norms = linalg.Rows(s.rows, len(s.columns), len(s.columns)+len(w.Values)), linalg.Resize(w.norms, len(s.columns))
	conditions, size := len(p.fronts.gap)+1, w.Dim*(w.Degree+1)
	for k, row := range s.rows[:own+len(columns)] { // whose values come last
		clear(row)
		values := row[len(s.columns):]
		var given []float64
		if k >= conditions {
			given = rows[k-conditions]
		} else if knots := p.fronts.knots; knots != nil && knots[k].switches {
			given = p.switchRow(w.Orbit, knots[k])
		}
		if given != nil {
			floats.MulTo(row[:lead], given[:lead], p.units)
			floats.MulTo(row[lead:own], p.gaps(given), p.fronts.gap)
			copy(values, p.values(given).Values)
		}
		for i := 0; given == nil && i < w.intervals(); i++ {
			if p.fronts.condition(i) == k {
				copy(values[i*size:][:size], p.phase[i*size:])
			}
		}
		w.with(values).scale(p.scale, 1)
		w.norms[k] = linalg.Normalize(row)
	}
	if p.conditions.Function != nil {
		p.conditionBorders()
	}
	s.prepare()
	return nil
}

// sensitivities stores the derivatives of the residual by each parameter and by T.
// All of them move the delayed arguments s - tau/T.
func (p *Periodic) sensitivities(columns [][]float64) {
	w, sys := p.work, p.family.Pattern.System
	m, points := w.Degree, w.intervals()*w.Degree
	inputs := sys.Signature().Inputs
	if w.slips == nil {
		w.readSlopes(inputs)
	}
	w.df, w.moved = linalg.Rows(w.df, w.Dim, points), linalg.Rows(w.moved, len(w.tau), w.delayPoints())
	for j, unit := range p.units {
		// The derivative of T f, over T. A longer period is as a shorter delay.
		if j < len(p.family.Free) {
			sys.Field().Sensitivity(w.df, w.u, w.Parameters, p.family.Free[j])
			sys.Delays().Sensitivity(w.moved, w.u, w.Parameters, p.family.Free[j])
			w.addParameterChange(sys, p.family.Free[j], unit)
		} else {
			for e, f := range w.f {
				floats.ScaleTo(w.df[e], 1/w.Period, f)
			}
			for d, tau := range w.tau {
				floats.ScaleTo(w.moved[d], -1/w.Period, tau)
			}
			if w.terms != nil {
				w.addSlide(w.df, w.stretch(1/w.Period), 1/w.Period)
			}
		}
		for e, at := range w.entries {
			d := inputs[at.Input].Delay
			if d == models.Now || len(w.moved[d]) == 1 && w.moved[d][0] == 0 {
				continue
			}
			df, du, dtau, rate := w.df[at.Output], w.du[at.Input], w.moved[d], 1/w.Period
			stride := min(len(dtau)-1, 1)
			for k, a := range w.a[e] {
				df[k] -= dtau[k*stride] * rate * a * du[k]
			}
		}
		column := w.with(columns[j])
		for i := range w.intervals() {
			for e, df := range w.df {
				out, factor := column.piece(i, e), -w.width(i)*w.Period*unit/p.scale[e]
				out[0] = 0
				for g, x := range df[i*m:][:m] {
					out[g+1] = factor * x
				}
			}
		}
	}
}

// Solve implements continuation.Problem.
func (p *Periodic) Solve(x, b []float64, tol float64) error {
	s, lead := &p.work.solver, p.leading()
	copy(s.forcing, b)
	p.reference.with(s.forcing).scale(p.scale, -1)
	q, given := make([]float64, len(s.columns)), len(s.columns)-len(p.conditions.redundant)
	floats.DivTo(q[:given], b[len(s.forcing):], p.work.norms[:given])
	if err := s.solve(q, tol); err != nil {
		return err
	}
	floats.MulTo(x[:lead], q[:lead], p.units)
	n := lead + copy(x[lead:], s.values())
	copy(x[n:], q[lead:given])
	p.values(x).scale(p.scale, 1)
	floats.Mul(p.gaps(x), p.fronts.gap)
	return nil
}
