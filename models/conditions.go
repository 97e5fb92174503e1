package models

import (
	"math"
	"slices"
)

// First integrals and a symmetry put each solution in a family of others. Conditions pick one of those.

// Conditions returns a function of the inputs of sys whose mean is zero on the solution that is meant, and for
// each output an equation that the others imply at rest. The function is nil if there are none.
//
// They are the Totals, and then for a Frame the condition that fixes its angle.
func Conditions(sys System) (c Function, redundant []int) {
	s := StructureOf(sys)
	if s.Frame == nil {
		return s.Totals, s.Redundant
	}
	var angle linearForm
	inputs := sys.Signature().Inputs
	for v, weight := range s.Frame.Gauge() {
		if weight != 0 {
			angle.entries = append(angle.entries, Entry{Input: slices.Index(inputs, Input{Variable: v, Delay: Now})})
			angle.weights = append(angle.weights, weight)
		}
	}
	redundant = append(slices.Clip(s.Redundant), len(Variables(sys)))
	if s.Totals == nil {
		return angle, redundant
	}
	return join(s.Totals, angle, []int{s.Totals.Outputs()}), redundant
}

// Gauge returns the weights of the linear form in the first variables that is zero in the frame. That is the first shifted
// variable, or else the imaginary part of the first pair. The other pairs count a little, for states in which that one vanishes.
func (s *Symmetry) Gauge() []float64 {
	if v := slices.IndexFunc(s.Shift, func(x float64) bool { return x != 0 }); v >= 0 {
		return append(make([]float64, v), 1)
	}
	// otherPairs is small, so that they do not cancel the first unless it is far weaker.
	const otherPairs = 0.01
	var weights []float64
	for k, t := range s.Turns {
		weights = append(weights, make([]float64, max(0, max(t.Re, t.Im)+1-len(weights)))...)
		if k == 0 {
			weights[t.Im] = 1
		} else if t.Rate == s.Turns[0].Rate {
			weights[t.Im], weights[t.Re] = otherPairs*math.Cos(float64(k)), otherPairs*math.Sin(float64(k))
		}
	}
	return weights
}

// Move applies the symmetry by the angle phi to the variables x of one node. If linear, x is a change of those, and is not shifted.
func (s *Symmetry) Move(x []float64, phi float64, linear bool) {
	for _, t := range s.Turns {
		sin, cos := math.Sincos(t.Rate * phi)
		x[t.Re], x[t.Im] = cos*x[t.Re]-sin*x[t.Im], sin*x[t.Re]+cos*x[t.Im]
	}
	for v := 0; v < len(s.Shift) && !linear; v++ {
		x[v] += s.Shift[v] * phi
	}
}

// Angle returns that of the state x: moved back by it, x makes the Gauge zero.
func (s *Symmetry) Angle(x []float64) float64 {
	weights := s.Gauge()
	if v := len(weights) - 1; v < len(s.Shift) && s.Shift[v] != 0 {
		return x[v] / s.Shift[v]
	}
	var re, im float64
	for _, t := range s.Turns {
		re += weights[t.Im]*x[t.Re] - weights[t.Re]*x[t.Im]
		im += weights[t.Im]*x[t.Im] + weights[t.Re]*x[t.Re]
	}
	return math.Atan2(im, re) / s.Turns[0].Rate
}

// AtRest returns a system whose field has the equilibria of sys as simple zeros: it is the RestField, with the Conditions
// in place of the redundant equations. It says nothing of their stability.
func AtRest(sys System) System {
	c, redundant := Conditions(sys)
	rest := atRest{System: sys, field: RestField(sys)}
	if rest.integrals, _ = rest.field.(*restField); c == nil && rest.integrals == nil {
		return sys
	}
	if c != nil {
		rest.field = join(rest.field, c, redundant)
	}
	return rest
}

type atRest struct {
	System
	field     Function
	integrals *restField // nil without distributed delays
}

func (s atRest) Field() Function { return s.field }

// Memory leaves out the distributed delays, which the field holds.
func (s atRest) Memory() Memory {
	m := MemoryOf(s.System)
	m.Distributed = nil
	return m
}

// joined is a function some of whose outputs are replaced by, or followed by, those of another.
type joined struct {
	first, second Function
	rows          []int // of the outputs of second
	entries       []Entry
	outputs       int
}

func join(first, second Function, rows []int) *joined {
	j := &joined{first: first, second: second, rows: rows, entries: slices.Clone(first.Entries()), outputs: max(first.Outputs(), slices.Max(rows)+1)}
	for _, at := range second.Entries() {
		j.entries = append(j.entries, Entry{Output: rows[at.Output], Input: at.Input})
	}
	return j
}

func (j *joined) Outputs() int     { return j.outputs }
func (j *joined) Entries() []Entry { return j.entries }

// replaced returns the rows of y that the second function fills.
func (j *joined) replaced(y [][]float64) [][]float64 {
	rows := make([][]float64, len(j.rows))
	for k, row := range j.rows {
		rows[k] = y[row]
	}
	return rows
}

func (j *joined) Eval(y, u [][]float64, p []float64) {
	j.first.Eval(y[:j.first.Outputs()], u, p)
	j.second.Eval(j.replaced(y), u, p)
}

func (j *joined) Jacobian(y, a, u [][]float64, p []float64) {
	own := j.first.Entries()
	j.first.Jacobian(y[:j.first.Outputs()], a[:len(own)], u, p)
	for e, at := range own {
		if slices.Contains(j.rows, at.Output) {
			clear(a[e])
		}
	}
	j.second.Jacobian(j.replaced(y), a[len(own):], u, p)
}

func (j *joined) Sensitivity(dy, u [][]float64, p []float64, k int) {
	j.first.Sensitivity(dy[:j.first.Outputs()], u, p, k)
	j.second.Sensitivity(j.replaced(dy), u, p, k)
}

// linearForm is a weighted sum of some inputs.
type linearForm struct {
	entries []Entry
	weights []float64
}

func (linearForm) Outputs() int       { return 1 }
func (l linearForm) Entries() []Entry { return l.entries }

func (l linearForm) Eval(y, u [][]float64, _ []float64) {
	clear(y[0])
	for e, at := range l.entries {
		for k := range y[0] {
			y[0][k] += l.weights[e] * u[at.Input][k]
		}
	}
}

func (l linearForm) Jacobian(y, a, u [][]float64, p []float64) {
	l.Eval(y, u, p)
	for e, weight := range l.weights {
		for k := range a[e] {
			a[e][k] = weight
		}
	}
}

func (linearForm) Sensitivity(dy, _ [][]float64, _ []float64, _ int) { clear(dy[0]) }
