package expr

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/scalar"
	"github.com/contin-dde/contin/models"
)

// Periodic returns a forced system with its time counted in the periods of the forcing, as a branch of orbits needs it; and any
// other system as it is. It is a models.Node if sys is.
//
// The period is a formula in the parameters, in which a mistake is an *Error. If that is empty, it is read from the
// sin, cos, tan and mod of t, whose frequencies must have simple ratios at the given parameters.
// The forcing must repeat with it there; see [models.CheckForcing] for other values.
func Periodic(sys models.System, period string, parameters []float64) (models.System, error) {
	if !models.StructureOf(sys).Forced {
		return sys, nil
	}
	q, err := equationsOf(sys)
	if err != nil || q.counted {
		return sys, err
	}
	var length ref
	if period == "" {
		length, err = q.readPeriod(parameters)
	} else {
		length, err = q.resolvePeriod(period)
	}
	if err != nil {
		return nil, err
	}
	t := len(q.field) - 1
	q.rewrite(func(v vertex) ref {
		if v.op == opState && int(v.index) == t {
			return q.mul(length, q.intern(v))
		}
		return q.intern(v)
	})
	q.field[t], q.counted = q.div(one, length), true
	if sys, err = q.like(sys); err != nil {
		return nil, err
	}
	return sys, models.CheckForcing(sys, parameters)
}

// dependsOnState reports whether r depends on the state, the time, or the node or link.
func (g *graph) dependsOnState(r ref) bool {
	return slices.ContainsFunc(g.needed([]ref{r}, false), func(r ref) bool { return g.vertices[r].op.input() || g.vertices[r].op.value() })
}

func (q *equations) resolvePeriod(formula string) (ref, error) {
	tree, err := parseExpression(formula)
	if err != nil {
		return zero, err
	}
	r := *q.names
	r.graph, r.symbols = q.graph, map[string]*symbol{}
	for name, s := range q.names.symbols {
		r.symbols[name] = new(*s)
	}
	r.terms = maps.Clone(r.terms)
	switch length := r.resolve(tree, nil).ref; {
	case r.err != nil:
		return zero, r.err
	case q.dependsOnState(length):
		return zero, origin.errorf("the period must be a formula in the parameters, with no variable, no t and no value of a node")
	default:
		return length, nil
	}
}

// readPeriod returns the least time in which each periodic function of t makes whole turns.
func (q *equations) readPeriod(parameters []float64) (ref, error) {
	var periods []ref
	d, t := make([]ref, len(q.vertices)), q.state(len(q.field)-1)
	for _, r := range q.needed(q.roots(), true) {
		v := q.vertices[r]
		if !v.op.periodic() {
			continue
		}
		turn := q.constant(2 * math.Pi)
		if v.op == opMod {
			turn = v.b
		}
		q.differentiate(d, q.needed([]ref{v.a}, false), t)
		if period := q.div(turn, d[v.a]); d[v.a] != zero && !q.dependsOnState(period) && !q.holdsMod(v.a) {
			periods = append(periods, period)
		}
	}
	if periods == nil {
		return zero, errors.New("the equations depend on t, but no sin, cos or mod of a multiple of t shows a period; " +
			`if the forcing has one, give it as [model] period = "..."; if not, use a [[simulation]]`)
	}
	x := make([]float64, len(q.vertices))
	q.evaluate(x, q.needed(periods, false), func(_ ref, v vertex) float64 { return parameters[v.index] })
	longest := slices.MaxFunc(periods, func(a, b ref) int { return cmp.Compare(math.Abs(x[a]), math.Abs(x[b])) })
	multiple := 1
	for _, period := range periods {
		_, below, ok := simpleRatio(x[longest] / x[period])
		if multiple *= below / scalar.GCD(multiple, below); !ok && linalg.Finite(x[longest]) {
			return zero, fmt.Errorf("the forcing has the periods %.8g and %.8g, which have no simple ratio, so no orbit repeats with both; "+
				`make one frequency a multiple of the other, give a common period as [model] period = "...", or use a [[simulation]]`, math.Abs(x[longest]), math.Abs(x[period]))
		}
	}
	return q.mul(q.constant(float64(multiple)), q.unary(opAbs, longest)), nil
}

// holdsMod reports whether r is computed from a remainder, and so repeats with that whatever its own rate.
func (g *graph) holdsMod(r ref) bool {
	return slices.ContainsFunc(g.needed([]ref{r}, false), func(r ref) bool { return g.vertices[r].op == opMod })
}
