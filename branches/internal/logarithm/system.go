// Package logarithm writes a system and its orbits in y = log|x|, for variables that keep their sign.
//
// A mesh resolves a variable relative to its amplitude. That loses a population which falls by many decades,
// although the time that it takes to recover depends on every one of them. Its logarithm has no such trough.
package logarithm

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/quadrature"
	"github.com/contin-dde/contin/models"
)

// Signs gives the sign of each variable that is written as its logarithm, and 0 for the others.
// It is nil if there are none. Only the variables that [Admitted] gives may have one.
type Signs []float64

// Has reports whether the variable v is written as its logarithm.
func (s Signs) Has(v int) bool { return s != nil && s[v] != 0 }

// Pattern returns p in these variables. Its modes stay as they are, since the Jacobian keeps its entries.
func (s Signs) Pattern(p models.Pattern) models.Pattern {
	dim := len(models.Variables(p.System))
	if p.System = s.System(p.System); s != nil && p.Unfolded != nil {
		p.Unfolded = append(slices.Repeat(s[:dim], len(models.Variables(p.Unfolded))/dim), s[dim:]...).System(p.Unfolded)
	}
	return p
}

// System returns sys in these variables: y' = f/x.
func (s Signs) System(sys models.System) models.System {
	if s == nil {
		return sys
	}
	sig := sys.Signature()
	sig.Variables = slices.Clone(sig.Variables)
	f := &field{Function: sys.Field(), signs: s, diagonal: diagonals(sys)}
	for v, name := range sig.Variables {
		if s.Has(v) {
			sig.Variables[v] = "log|" + name + "|"
		}
	}
	for _, in := range sig.Inputs {
		f.inputs = append(f.inputs, s[in.Variable])
	}
	out := &system{original: sys, signature: sig, field: f, delays: sys.Delays()}
	if models.StateDependent(sys) {
		out.delays = &composed{Function: sys.Delays(), inputs: f.inputs}
	}
	if g := models.Switches(sys); g != nil {
		out.switches = &composed{Function: g, inputs: f.inputs}
	}
	if out.structure = models.StructureOf(sys); out.structure.Totals != nil {
		out.structure.Totals = &composed{Function: out.structure.Totals, inputs: f.inputs}
	}
	out.memory = models.MemoryOf(sys)
	out.memory.Distributed = slices.Clone(out.memory.Distributed)
	for k, d := range out.memory.Distributed {
		g := &composed{Function: d.Integrand, inputs: make([]float64, len(d.Inputs)+1)}
		for i, q := range d.Inputs {
			g.inputs[i] = f.inputs[q]
		}
		out.memory.Distributed[k].Integrand = g
	}
	return out
}

// diagonals returns for each variable the first entry of its equation by its own present value, or -1.
func diagonals(sys models.System) []int {
	first, inputs := slices.Repeat([]int{-1}, sys.Field().Outputs()), sys.Signature().Inputs
	for e, at := range slices.Backward(sys.Field().Entries()) {
		if in := inputs[at.Input]; in.Present() && in.Variable == at.Output {
			first[at.Output] = e
		}
	}
	return first
}

// Admitted reports for each variable whether the pattern can be written in its logarithm.
// That adds -f/x to the diagonal of the Jacobian, so every mode must have an entry there to take it in full.
func Admitted(p models.Pattern) []bool {
	var admitted []bool
	memory := models.MemoryOf(p.System)
	for v, e := range diagonals(p.System) {
		admitted = append(admitted, e >= 0 && !memory.IsAlgebraic(v))
	}
	for _, d := range memory.Distributed { // which is added to the rate as it is
		admitted[d.Equation] = false
	}
	structure, dim := models.StructureOf(p.System), len(models.Variables(p.System))/max(1, len(p.Cells))
	for v := range admitted { // what a symmetry moves has no zero of its own
		moved := func(t models.Turn) bool { return v%dim == t.Re || v%dim == t.Im }
		if frame := structure.Frame; structure.Angles != nil && structure.Angles[v] != 0 ||
			frame != nil && (frame.Shift != nil && frame.Shift[v%dim] != 0 || slices.ContainsFunc(frame.Turns, moved)) {
			admitted[v] = false
		}
	}
	sys := cmp.Or(p.Unfolded, p.System)
	entries, _ := models.Linearization(sys)
	diagonal := diagonals(sys)
	for _, mode := range p.Modes {
		weights := map[[2]int]complex128{} // of the diagonal entry, by the equation of sys and that of the mode
		for _, t := range mode.Terms {
			v := entries[t.Entry].Output
			if t.Entry != diagonal[v] {
				t.Weight = 0
			}
			weights[[2]int{v, t.Equation}] += t.Weight
		}
		for at, w := range weights {
			if w != 1 {
				admitted[at[0]%len(models.Variables(p.System))] = false
			}
		}
	}
	return admitted
}

type system struct {
	original  models.System
	signature models.Signature
	field     *field
	delays    models.Function
	switches  models.Function
	structure models.Structure
	memory    models.Memory
}

func (s *system) Signature() models.Signature { return s.signature }
func (s *system) Field() models.Function      { return s.field }
func (s *system) Delays() models.Function     { return s.delays }
func (s *system) Switches() models.Function   { return s.switches }
func (s *system) Structure() models.Structure { return s.structure }
func (s *system) Memory() models.Memory       { return s.memory }
func (s *system) DelayName(d int) string      { return models.DelayName(s.original, d) }

// A logarithm may fall far below that of the least number. What the equations make of such values depends only on
// the ratios that are not extreme. So below a floor, any wide gap between two of them is narrowed.
const (
	// floor leaves room for some ten gaps above underflow, and for the product of two values.
	floor = -250

	// widestGap is a ratio of 4e-18, which a sum cannot tell from zero.
	widestGap = 40

	// The rates must be the same, to within gapRounding of the largest, with gaps of trialGap. They
	// are not if the equations take a logarithm or a small power, and are then not known.
	trialGap, gapRounding = 50, 1e-12
)

// field is f/x for the variables that have signs, and f for the others.
type field struct {
	models.Function
	signs    Signs
	inputs   []float64 // the sign of each
	diagonal []int
	scratch  sync.Pool // of *workspace
}

type workspace struct {
	own, x, trial [][]float64 // x has the inputs in the user's variables, some of which are in own
	deep          []int
}

// exponentiate sets the first n points of x from u, with no gap wider than the given one, and reports whether any was.
func (w *workspace) exponentiate(u [][]float64, signs []float64, n int, gap float64) (narrowed bool) {
	w.own, w.x = linalg.Rows(w.own, len(u), n), append(w.x[:0], u...)
	for q, sign := range signs {
		if sign != 0 {
			w.x[q] = w.own[q]
		}
	}
	for k := range n {
		w.deep = w.deep[:0]
		for q, sign := range signs {
			switch {
			case sign == 0:
			case u[q][k] < floor:
				w.deep = append(w.deep, q)
			default:
				w.x[q][k] = sign * math.Exp(u[q][k])
			}
		}
		slices.SortFunc(w.deep, func(a, b int) int { return cmp.Compare(u[b][k], u[a][k]) })
		above, level := float64(floor), float64(floor)
		for _, q := range w.deep {
			narrowed = narrowed || above-u[q][k] > gap
			above, level = u[q][k], level-min(above-u[q][k], gap)
			w.x[q][k] = signs[q] * math.Exp(level)
		}
	}
	return narrowed
}

// present returns the present values of the variable v.
func (f *field) present(w *workspace, v int) []float64 { return w.x[f.Entries()[f.diagonal[v]].Input] }

// divide turns the rates of the user's variables into those of their logarithms.
func (f *field) divide(y [][]float64, w *workspace) {
	for v, row := range y {
		if f.signs.Has(v) {
			floats.Div(row, f.present(w, v)[:len(row)])
		}
	}
}

// evaluate calls user, which must store rates of the user's variables in y, and turns those into the rates of f.
// It returns a workspace from the scratch, and whether a gap is narrowed in it.
func (f *field) evaluate(y, u [][]float64, user func(x [][]float64)) (w *workspace, narrowed bool) {
	if w, _ = f.scratch.Get().(*workspace); w == nil {
		w = new(workspace)
	}
	narrowed = w.exponentiate(u, f.inputs, len(y[0]), widestGap)
	user(w.x)
	f.divide(y, w)
	return w, narrowed
}

// confirm makes the rates y NaN where they depend on how far the gaps were narrowed.
func (f *field) confirm(y, u [][]float64, p []float64, w *workspace) {
	w.trial = linalg.Rows(w.trial, len(y), len(y[0]))
	w.exponentiate(u, f.inputs, len(y[0]), trialGap)
	f.Function.Eval(w.trial, w.x, p)
	f.divide(w.trial, w)
	for v, row := range y {
		tol := gapRounding * max(floats.Norm(row, math.Inf(1)), math.Exp(floor/2))
		for k, rate := range row {
			if !(math.Abs(rate-w.trial[v][k]) <= tol) {
				row[k] = math.NaN()
			}
		}
	}
}

func (f *field) Eval(y, u [][]float64, p []float64) {
	w, narrowed := f.evaluate(y, u, func(x [][]float64) { f.Function.Eval(y, x, p) })
	if narrowed {
		f.confirm(y, u, p, w)
	}
	f.scratch.Put(w)
}

func (f *field) Sensitivity(dy, u [][]float64, p []float64, k int) {
	w, _ := f.evaluate(dy, u, func(x [][]float64) { f.Function.Sensitivity(dy, x, p, k) })
	f.scratch.Put(w)
}

func (f *field) Jacobian(y, a, u [][]float64, p []float64) {
	w, narrowed := f.evaluate(y, u, func(x [][]float64) { f.Function.Jacobian(y, a, x, p) })
	for e, at := range f.Entries() {
		row, v := a[e], at.Output
		if f.signs.Has(v) && e == f.diagonal[v] { // the two terms are of the size of the rate, and so is their rounding
			floats.Sub(row, y[v])
			continue
		}
		if f.signs.Has(v) {
			floats.Div(row, f.present(w, v)[:len(row)])
		}
		if f.inputs[at.Input] != 0 {
			floats.Mul(row, w.x[at.Input])
		}
	}
	if narrowed {
		f.confirm(y, u, p, w)
	}
	f.scratch.Put(w)
}

// composed is a function of the inputs whose value does not depend on the variables that they are written in.
type composed struct {
	models.Function
	inputs []float64 // the sign of each
}

// restore returns the first n points of the inputs in the user's variables.
func (d *composed) restore(u [][]float64, n int) [][]float64 {
	var w workspace
	w.exponentiate(u, d.inputs, n, math.Inf(1))
	return w.x
}

// Uses reports whether d may depend on the parameter k.
func (d *composed) Uses(k int) bool { return quadrature.Uses(d.Function, k) }

// Breaks returns those of an integrand, if it knows them.
func (d *composed) Breaks(p, values []float64, a, b float64) []float64 {
	return quadrature.Breaks(d.Function, p, values, a, b)
}

func (d *composed) Eval(y, u [][]float64, p []float64) {
	d.Function.Eval(y, d.restore(u, len(y[0])), p)
}

func (d *composed) Sensitivity(dy, u [][]float64, p []float64, k int) {
	d.Function.Sensitivity(dy, d.restore(u, len(dy[0])), p, k)
}

func (d *composed) Jacobian(y, a, u [][]float64, p []float64) {
	x := d.restore(u, len(y[0]))
	d.Function.Jacobian(y, a, x, p)
	for e, at := range d.Entries() {
		if d.inputs[at.Input] != 0 {
			floats.Mul(a[e], x[at.Input])
		}
	}
}
