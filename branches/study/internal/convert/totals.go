package convert

import (
	"slices"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/diagram"
	"github.com/contin-dde/contin/branches/study/internal/plan"
)

// A result need not list the totals among its parameters. They are then taken from its solutions.

// lacksTotals reports whether stored parameters are those of m without the totals that it has added.
func lacksTotals(m *plan.Model, parameters result.Named[float64]) bool {
	return len(m.Declared()) < len(m.Parameters.Names) && Has(parameters, m.Declared())
}

// WithTotals returns stored parameters, followed by the last of all those of m if they lack the totals.
func WithTotals(m *plan.Model, parameters result.Named[float64], all []float64) result.Named[float64] {
	if !lacksTotals(m, parameters) {
		return parameters
	}
	return Named(m.Parameters.Names, slices.Concat(parameters.Values, all[len(parameters.Values):]))
}

// completed returns b with the totals of its first equilibrium, or else of its parent or its start. It gives its plan br those of the start.
func completed(d *diagram.Diagram, br *diagram.Branch, b result.Branch) result.Branch {
	m := d.Plan.Model
	if !lacksTotals(m, b.Ends[0].Parameters) {
		return b
	}
	// Nodes whose totals differ are held at one value, so that is no error here.
	all := WithTotals(m, b.Ends[0].Parameters, m.Parameters.Values).Values
	if br.Start != nil {
		_ = br.Pattern.TakeTotals(br.Parameters, m.Open, br.Start)
	}
	if len(b.Points) > 0 && Has(b.Points[0].State, br.Pattern.Variables()) {
		for _, r := range br.Vary {
			all[r.Parameter], _ = b.Points[0].Parameters.Get(m.Parameters.Names[r.Parameter])
		}
		_ = br.Pattern.TakeTotals(all, m.Open, b.Points[0].State.Values)
	} else if parent, _ := d.Labelled(b.Parent.Label); parent != nil {
		all = parent.Computed.Ends[0].Parameters
	} else {
		all = br.Parameters
	}
	b.Events = slices.Clone(b.Events)
	for i := range b.Events {
		b.Events[i].Parameters = WithTotals(m, b.Events[i].Parameters, all)
	}
	for i := range b.Ends {
		end := &b.Ends[i]
		if end.Parameters = WithTotals(m, end.Parameters, all); end.Solution != nil {
			end.Solution = new(*end.Solution)
			end.Solution.Parameters = WithTotals(m, end.Solution.Parameters, all)
		}
	}
	return b
}
