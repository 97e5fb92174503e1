package expr

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// A motion of the variables is tried at irregular states of these sizes. A term that breaks its symmetry may show only
// in small ones, or only beyond a threshold.
var trialSizes = [...]float64{1, -1, 1e-3, -1e-9, 30, -1e3, 1e6}

// inflatedRounding is the relative error that is allowed for in each operation: some thousands of roundings.
const inflatedRounding = 1e-12

// trial is the field and the delays of some equations at an irregular state, each with a bound on its rounding.
type trial struct {
	*equations
	outputs, order []ref
	x, bound       []float64 // by vertex
}

// newTrial returns one whose last outputs are further quantities that a motion must keep.
func (q *equations) newTrial(invariants ...ref) *trial {
	t := &trial{equations: q, outputs: slices.Concat(q.sampled(), q.delays(), invariants)}
	t.order, t.x, t.bound = q.needed(t.outputs, true), make([]float64, len(q.vertices)), make([]float64, len(q.vertices))
	return t
}

// at returns the outputs and their bounds in the k-th trial, whose variables are moved by the angle phi.
// A negative size gives them either sign.
func (t *trial) at(k int, s *models.Symmetry, phi float64) (y, bound []float64) {
	states := map[vertex][]float64{} // by the node and the delay
	t.evaluate(t.x, t.order, func(r ref, v vertex) float64 {
		switch {
		case v.op == opSum:
			return irregular(k, opSum, 0) * t.x[v.a]
		case !v.op.input() || v.index < 0 || int(v.index) >= t.own():
			return irregular(k, v.op, int(v.index))
		}
		key := vertex{op: v.op, a: v.a}
		if states[key] == nil {
			x := make([]float64, t.own())
			for i := range x {
				x[i] = irregular(k, v.op, len(x)*int(v.a)+i)
				if size := trialSizes[k]; size < 0 {
					x[i] = 2 * size * (x[i] - irregular(k, opNeg, len(x)*int(r)+i))
				} else {
					x[i] *= size
				}
			}
			s.Move(x, phi, false)
			states[key] = x
		}
		return states[key][v.index]
	})
	for _, r := range t.order {
		v, x := t.vertices[r], t.x[r]
		switch t.bound[r] = inflatedRounding * math.Abs(x); {
		case v.op == opSum:
			t.bound[r] += t.bound[v.a]
		case !v.op.leaf():
			a, b := t.x[v.a], t.x[v.b]
			t.bound[r] += math.Abs(v.op.apply(a+t.bound[v.a], b) - x)
			if t.vertices[v.b].op != opConstant { // an exponent must stay whole
				t.bound[r] += math.Abs(v.op.apply(a, b+t.bound[v.b]) - x)
			}
		}
	}
	for _, r := range t.outputs {
		y, bound = append(y, t.x[r]), append(bound, t.bound[r])
	}
	return y, bound
}

// keeps reports whether the motion by the angle phi maps solutions to solutions.
func (t *trial) keeps(s *models.Symmetry, phi float64) bool {
	seen := make([]bool, len(t.outputs))
	for k := range trialSizes {
		y, before := t.at(k, s, 0)
		moved, after := t.at(k, s, phi)
		s.Move(y, phi, true)
		for _, turn := range s.Turns {
			before[turn.Re] += before[turn.Im]
			before[turn.Im] = before[turn.Re]
		}
		for i := range y {
			if gap := math.Abs(y[i] - moved[i]); gap > before[i]+after[i] {
				return false
			} else if linalg.Finite(gap) {
				seen[i] = true
			}
		}
	}
	return !slices.Contains(seen, false)
}

// anglePeriods are those that a variable is tried for: in radians, under a half angle, in turns and in degrees.
var anglePeriods = [...]float64{2 * math.Pi, 4 * math.Pi, 1, 360}

// angles returns those of models.Structure. Some variables, such as pendulums joined by a spring, are angles only together.
func (q *equations) angles() []float64 {
	var arguments []ref
	for _, r := range q.needed(q.roots(), true) {
		if v := q.vertices[r]; v.op.periodic() {
			arguments = append(arguments, v.a)
		}
	}
	var left []int
	for _, r := range q.needed(arguments, false) {
		if v := q.vertices[r]; (v.op == opState || v.op == opSender) && v.index >= 0 && int(v.index) < q.own() {
			left = append(left, int(v.index))
		}
	}
	periods := make([]float64, len(q.field))
	if q.counted {
		periods[len(periods)-1] = 1
	}
	if slices.Sort(left); left != nil {
		t := q.newTrial()
		areAngles := func(variables ...int) bool {
			s := &models.Symmetry{Shift: make([]float64, q.own())}
			for _, v := range variables {
				s.Shift[v] = 1
			}
			k := slices.IndexFunc(anglePeriods[:], func(period float64) bool { return t.keeps(s, period) })
			for i := 0; k >= 0 && i < len(variables); i++ {
				periods[variables[i]] = anglePeriods[k]
			}
			return k >= 0
		}
		// Each alone costs as the square of their number.
		const fewAngles = 20
		if left = slices.Compact(left); len(left) <= fewAngles || !areAngles(left...) {
			if left = slices.DeleteFunc(left, func(v int) bool { return areAngles(v) }); len(left) > 1 {
				areAngles(left...)
			}
		}
	}
	if slices.Max(periods) == 0 {
		return nil
	}
	return periods
}

// periodic reports whether an operator repeats in its first operand.
func (op operator) periodic() bool { return op == opSin || op == opCos || op == opTan || op == opMod }
