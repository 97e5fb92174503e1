package tables

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/models"
)

// ReadWithoutModel reads [parameters] and [network], for a study whose jobs need no equations.
func (r *Reader) ReadWithoutModel(root *source.Value) {
	r.Model = &plan.Model{Parameters: r.readParameters(root.Get("parameters"), nil)}
	r.Model.Network = r.readNetwork(root.Get("network"))
	if n := cmp.Or(root.Get("nodes"), root.Get("links")); n != nil {
		r.Fail(n, fmt.Sprintf("[%s] gives values to the equations of a [model], and the study has none; remove it", n.Key))
	}
	r.completeSet()
}

// ReadModel reads [model], [parameters], [network], [nodes] and [links].
func (r *Reader) ReadModel(root *source.Value) {
	table := root.Get("model")
	if table == nil {
		r.Fail(root, "the study has no [model]; \"contin examples\" lists some to start from")
	}
	if !r.Table(table, modelSection) {
		return
	}
	equations, name := table.Get("equations"), table.Get("builtin")
	switch {
	case equations == nil && name == nil:
		r.Fail(table, `[model] needs equations = """...""" or builtin = "name"`)
	case equations != nil && name != nil:
		r.Fail(name, "[model] takes equations or builtin, not both")
	}
	text, builtin := r.Text(equations), readBuiltin(r, name)
	m := &plan.Model{Parameters: r.readParameters(root.Get("parameters"), builtin)}
	m.Network, m.Totals = r.readNetwork(root.Get("network")), r.readTotals(table.Get("totals"))
	if list := table.Get("complex"); r.Is(list, source.List, `complex = ["z"]`) {
		for _, n := range list.Items {
			m.Complex = append(m.Complex, r.Text(n))
		}
	}
	if list := table.Get("algebraic"); r.Is(list, source.List, `algebraic = ["y"]`) {
		for _, n := range list.Items {
			m.Algebraic = append(m.Algebraic, r.Text(n))
		}
	}
	values := r.readValues(root, m)
	if r.Err() != nil {
		return
	}
	r.Model = m

	if builtin == nil {
		if r.giveValues(values, text); r.Err() != nil {
			return
		}
		if err := m.Compile(text, false); err != nil {
			r.failInTotal(table.Get("totals"), err)
			r.FailIn(equations, err)
		}
	} else {
		m.Builtin = builtin.Name
		if r.giveValues(values, builtin.Equations); r.Err() != nil {
			return
		}
		if err := m.Compile(builtin.Equations, builtin.Coupled); err != nil {
			r.failInTotal(table.Get("totals"), err)
			r.Fail(name, fmt.Sprintf("the model %q: %v", builtin.Name, err))
		}
	}
	r.completeSet()
	r.readPeriod(table.Get("period"))
}

// RequireCoupling fails if the study has a network of which its equations make no use.
func (r *Reader) RequireCoupling() {
	if r.Err() != nil || r.Model.Network == nil {
		return
	}
	if link, _ := r.Model.Node.Link(); link.Outputs() == 0 {
		r.FailNetwork("the equations have no sum(...), so the network couples nothing; add one, or remove [network]")
	}
}

func readBuiltin(r *Reader, n *source.Value) *models.Model {
	if n == nil {
		return nil
	}
	catalogue := models.Catalogue()
	names := make([]string, len(catalogue))
	for i, m := range catalogue {
		names[i] = m.Name
	}
	i := slices.Index(names, r.Choice(n, names...))
	if i < 0 {
		return nil
	}
	return &catalogue[i]
}
