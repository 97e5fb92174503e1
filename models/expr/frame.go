package expr

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/contin-dde/contin/models"
)

// Corotating returns sys in a frame that moves along its one symmetry, at a rate that is a further variable. See models.Structure.
// Its equilibria are the rotating solutions of sys, and its orbits the modulated ones. It is a models.Node if sys is.
//
// With x(t) = R(ωt) y(t), the equation is y' = f(y, R(-ωτ) y(t - τ)) - ω ξ(y), where ξ generates R.
func Corotating(sys models.System) (models.System, error) {
	q, err := equationsOf(sys)
	if err != nil {
		return nil, err
	}
	all := q.symmetries()
	// A shift may change a total, as it does the mean of phases that only attract each other. The frame then takes the place of that.
	for k, totals := 0, q.totals; len(all) == 0 && k < len(totals); k++ {
		q.totals = slices.Delete(slices.Clone(totals), k, k+1)
		all = q.symmetries()
	}
	switch {
	case q.frame != nil:
		return sys, nil
	case len(all) == 0:
		return nil, errors.New("no rotation or shift of the variables maps solutions to solutions, at all values of the parameters; " +
			`remove the terms that break the symmetry, or use kind = "equilibrium" or "periodic"`)
	case len(all) > 1:
		var names []string
		for _, s := range all {
			names = append(names, s.Describe(q.Variables))
		}
		return nil, fmt.Errorf("the equations have %d independent symmetries (%s), and a frame follows one; "+
			"couple the parts, remove a variable that nothing depends on, or write one rotation in its amplitude alone", len(all), strings.Join(names, "; "))
	default:
		q.corotate(&all[0])
	}
	return q.like(sys)
}

func (q *equations) corotate(s *models.Symmetry) {
	n := q.own()
	frequency := q.state(n)
	q.rewrite(func(v vertex) ref {
		switch {
		case v.op == opSum:
			return q.intern(v)
		case int(v.index) == n: // the time makes room
			return q.state(n + 1)
		}
		angle := q.neg(q.mul(frequency, v.a))
		if v.op == opSender {
			angle = q.add(angle, q.intern(vertex{op: opSender, index: models.Twist}))
		}
		part := func(index int) ref { return q.intern(vertex{op: v.op, a: v.a, index: int32(index)}) }
		for _, t := range s.Turns {
			turn := q.mul(q.constant(t.Rate), angle)
			switch cos, sin := q.unary(opCos, turn), q.unary(opSin, turn); int(v.index) {
			case t.Re:
				return q.sub(q.mul(cos, part(t.Re)), q.mul(sin, part(t.Im)))
			case t.Im:
				return q.add(q.mul(sin, part(t.Re)), q.mul(cos, part(t.Im)))
			}
		}
		if s.Shift != nil {
			return q.add(q.intern(v), q.mul(q.constant(s.Shift[v.index]), angle))
		}
		return q.intern(v)
	})
	algebraic := slices.Clone(q.field[q.differential:n]) // have no derivative for the frame to change
	for _, t := range s.Turns {
		rate := q.mul(q.constant(t.Rate), frequency)
		q.field[t.Re], q.field[t.Im] = q.add(q.field[t.Re], q.mul(rate, q.state(t.Im))), q.sub(q.field[t.Im], q.mul(rate, q.state(t.Re)))
	}
	for v, shift := range s.Shift {
		q.field[v] = q.sub(q.field[v], q.mul(q.constant(shift), frequency))
	}
	copy(q.field[q.differential:], algebraic)
	q.field, q.Variables, q.frame = slices.Insert(q.field, n, zero), slices.Insert(q.Variables, n, "frequency"), s
}

// gaugeInputs returns the present values on which the condition of the frame depends, whether or not the field does.
func (q *equations) gaugeInputs() (inputs []ref) {
	if q.frame == nil {
		return nil
	}
	for v, weight := range q.frame.Gauge() {
		if weight != 0 {
			inputs = append(inputs, q.state(v))
		}
	}
	return inputs
}
