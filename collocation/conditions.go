package collocation

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// The models.Conditions c of a system are means over the orbit. Each is added to its redundant equation,
//
//	x' = f + gain mean(c)/T,
//
// which makes a first integral drift, or the frequency of a frame. So the mean is zero on an orbit. In the
// linearised equations that term has the rank one, and is a border that only the solver knows of.
type conditions struct {
	models.Function
	redundant []int
	gain      []float64
}

// newConditions returns those of sys near the orbit y, whose variables have the given scales.
// The gains make the borders as large as the other columns.
func newConditions(sys models.System, y Orbit, scale []float64) (c conditions) {
	if c.Function, c.redundant = models.Conditions(sys); c.Function == nil {
		return c
	}
	inputs, mean := sys.Signature().Inputs, y.Mean()
	u, a := linalg.Rows[float64](nil, len(inputs), 1), linalg.Rows[float64](nil, len(c.Entries()), 1)
	for q, in := range inputs {
		u[q][0] = mean[in.Variable]
	}
	c.Jacobian(linalg.Rows[float64](nil, c.Outputs(), 1), a, u, y.Parameters)
	c.gain = make([]float64, c.Outputs())
	for e, at := range c.Entries() {
		if size := math.Abs(a[e][0]) * scale[inputs[at.Input].Variable]; linalg.Finite(size) {
			c.gain[at.Output] += size
		}
	}
	for j, v := range c.redundant {
		c.gain[j] = scale[v] / cmp.Or(c.gain[j], scale[v])
	}
	return c
}

// mean returns that of a function that is given at the collocation points.
func (v *variation) mean(values []float64) (sum float64) {
	weight := ruleOf(v.Degree).weight[1:]
	for i := range v.intervals() {
		sum += v.width(i) * dot(weight, values[i*v.Degree:])
	}
	return sum
}

// addRate adds to the residual r that of a constant rate, per period, of the variable x.
func (v *variation) addRate(r []float64, x int, rate float64) {
	for i := range v.intervals() {
		floats.AddConst(-v.width(i)*rate, v.with(r).piece(i, x)[1:])
	}
}

// addConditions adds their terms to the residual r along v.
func (p *Periodic) addConditions(r []float64, v *variation) {
	c, w := p.conditions, p.work
	w.c = linalg.Rows(w.c, c.Outputs(), v.intervals()*v.Degree)
	c.Eval(w.c, v.u, v.Parameters)
	for j, x := range c.redundant {
		v.addRate(r, x, c.gain[j]*v.mean(w.c[j]))
	}
}

// conditionBorders fills the last columns and rows of the solver, once the sensitivities are known. The unknown of each
// is the change of the term, in the scale of its variable.
func (p *Periodic) conditionBorders() {
	c, w, s, sys := p.conditions, p.work, &p.work.solver, p.family.Pattern.System
	first, m, inputs := len(s.columns)-c.Outputs(), w.Degree, sys.Signature().Inputs
	rows, weight := s.rows[first:], ruleOf(m).weight[1:]
	for j, x := range c.redundant {
		clear(s.columns[first+j])
		clear(rows[j])
		w.addRate(s.columns[first+j], x, 1)
	}
	// A change of a delay moves the times of a term alike, which leaves its mean. So only the values count.
	for k, free := range p.family.Free {
		c.Sensitivity(w.c, w.u, w.Parameters, free)
		for j, row := range rows {
			row[k] = w.mean(w.c[j]) * p.units[k]
		}
	}
	w.dc = linalg.Rows(w.dc, len(c.Entries()), w.intervals()*m)
	c.Jacobian(w.c, w.dc, w.u, w.Parameters)
	for e, at := range c.Entries() {
		in, row := inputs[at.Input], w.with(rows[at.Output][len(s.columns):])
		for k, a := range w.dc[e] {
			if a *= w.width(k/m) * weight[k%m] * p.scale[in.Variable]; in.Present() {
				row.piece(k/m, in.Variable)[1+k%m] += a
			} else {
				l := w.lag(in)
				floats.AddScaled(row.piece(modulo(l.interval[k], w.intervals()), in.Variable), a, l.basis[k*(m+1):][:m+1])
			}
		}
	}
	for j, row := range rows {
		for k, motion := range p.fronts.motion {
			for i := range w.intervals() {
				row[p.leading()+k] += p.fronts.gap[k] * (motion[i+1] - motion[i]) * dot(weight, w.c[j][i*m:])
			}
		}
		floats.Scale(c.gain[j]/p.scale[c.redundant[j]], row)
		row[first+j] = -1
		w.norms[first+j] = linalg.Normalize(row)
	}
}
