package tables

import (
	"fmt"
	"maps"

	"github.com/contin-dde/contin/branches/internal/orbit"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
	"github.com/contin-dde/contin/models/network"
)

// Start reads from the table of p the state, the box to search, and the parameters at which it starts.
func (r *Reader) Start(table *source.Value, p *plan.BranchPlan) {
	if p.Pattern == nil {
		p.Pattern = r.reduce(nil, network.Shape{}, p.Rotating)
	}
	if r.Err() != nil {
		return
	}
	if set := table.Get("set"); r.Is(set, source.Table, "set = { tau = 1 }") {
		for _, n := range set.Items {
			if k, ok := r.Index(n, "parameter", r.Model.Parameters.Names); ok {
				p.Parameters[k] = r.Number(n)
				if p.Vary.Index(k) < 0 {
					r.WarnIfUsed(n, n.Key)
				}
			}
		}
	}
	p.Start, p.Search = r.State(table.Get("start"), p.Pattern), r.box(table.Get("search"), p.Pattern)
	if r.Err() != nil {
		return
	}
	r.startTotals(table, p)
	r.Starts = append(r.Starts, p)

	for _, vary := range p.Vary {
		k := vary.Parameter
		name, given := r.Model.Parameters.Names[k], p.Parameters[k]
		if p.Parameters[k] = min(max(given, vary.Low), vary.High); p.Parameters[k] != given {
			p.Warnings = append(p.Warnings, fmt.Sprintf("%s = %g is outside the range of vary, so the %s starts at %s = %g",
				name, given, noun(table), name, p.Parameters[k]))
		}
	}
	if err := orbit.CheckForcing(p.Pattern.System, p.Parameters, p.Vary...); err != nil {
		r.Fail(table, err.Error())
	}
	if p.Start != nil || !models.StateDependent(r.Model.System) {
		r.RequireCausal(table, p.Name, p.Parameters, p.Start, ", at "+r.Model.FormatPlace(p.Vary, p.Parameters))
	}
}

// RequireCausal fails if a delay is negative where the named table starts: at the parameters, in the first node's state.
func (r *Reader) RequireCausal(table *source.Value, name string, parameters, state []float64, place string) {
	sys := r.Model.Sample
	for d, delay := range r.Model.Delays(parameters, state...) {
		if (delay < 0 || !linalg.Finite(delay)) && !r.Model.Guessed(d) {
			r.Fail(table, fmt.Sprintf("the delay of %s is %g where %s %q starts%s; a delay must be zero or positive, so check its sign, [parameters], set and the first state",
				models.DelayName(sys, d), delay, noun(table), name, place))
		}
	}
}

// atCell returns the number that e gives in a cell of the pattern. A list has one for each cell, or for each node.
// A formula may use the values of the cell's first node, N, and the number i of that node unless i is imaginary.
func (r *Reader) atCell(e entry, p *plan.Pattern, cell int) float64 {
	if e.Value == nil || r.Model.Network == nil || r.Err() != nil {
		return r.number(e)
	}
	if e.Type == source.List {
		switch {
		case !p.Numbered():
			r.Fail(e.Value, fmt.Sprintf(`%s is a list, but in the pattern %s one node stands for all; give one value, or use pattern = "full"`, e.Name(), plan.FormatShape(p.Shape)))
		case len(e.Items) == r.Model.Nodes():
			e.Value = e.Items[p.Cells[cell]]
		case len(e.Items) == len(p.Cells):
			e.Value = e.Items[cell]
		default:
			r.Fail(e.Value, fmt.Sprintf("%s has %d values, but the network has %d nodes; give one for each, or just one", e.Name(), len(e.Items), r.Model.Nodes()))
		}
	}
	if e.Type != source.String || r.Err() != nil {
		return r.number(e)
	}
	known := map[string]float64{"N": float64(r.Model.Nodes())}
	if e.part == expr.Whole {
		known["i"] = float64(p.Cells[cell] + 1)
	}
	maps.Copy(known, r.constants)
	r.Model.ValuesAt(known, p.Cells[cell])
	x, err := expr.Formula{Text: e.Text, Values: known, Part: e.part}.Constant()
	if err != nil {
		r.FailIn(e.Value, err)
	}
	return x
}

// State returns a value for each variable of the pattern.
func (r *Reader) State(table *source.Value, p *plan.Pattern) []float64 {
	if !r.Is(table, source.Table, fmt.Sprintf("start = { %s = 0.1 }", expr.ParseComponent(r.Model.System.Signature().Variables[0]).Name)) {
		return nil
	}
	values, missing := r.byVariable(table, p, "start", func(e entry) { r.atCell(e, p, 0) })
	state, dim := make([]float64, len(values)), len(models.Variables(r.Model.System))
	for i, e := range values {
		state[i] = r.atCell(e, p, min(i/dim, max(0, len(p.Cells)-1)))
	}
	if len(missing) > 0 {
		r.Fail(table, fmt.Sprintf("start has no value for %s; every variable needs one, and a rough one will do", plan.List(missing)))
	}
	return state
}
