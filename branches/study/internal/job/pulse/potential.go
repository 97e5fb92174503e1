package pulse

import (
	"errors"
	"slices"

	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/branches/study/internal/tables"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
	"github.com/contin-dde/contin/models/pulse"
)

// readPotential returns the potential of the [pulse] table, and the key that gives it.
func readPotential(r *tables.Reader, table *source.Value) (pulse.Potential, *source.Value) {
	current, text := table.Get("current"), table.Get("potential")
	switch {
	case current == nil && text == nil:
		r.Fail(table, `[pulse] needs current = 4, say, for leaky integrate-and-fire oscillators, or potential = "an expression in phi"`)
	case current != nil && text != nil:
		r.Fail(text, "current and potential each give the potential; keep one of them")
	case current != nil:
		U, err := pulse.Leaky(r.Number(current))
		if err != nil {
			r.Fail(current, err.Error())
		}
		return U, current
	case r.Is(text, source.String, `"log(1 + (e - 1)*phi)"`):
		U, err := compilePotential(text.Text, r.Model.Parameters)
		if err != nil {
			r.FailIn(text, err)
		}
		return U, text
	}
	return nil, nil
}

// formula is a potential U, held as the field of the equation phi' = U(phi).
type formula struct {
	field      models.Function
	parameters []float64
}

func compilePotential(text string, p plan.Parameters) (pulse.Potential, error) {
	const variable, head = "phi", "phi' = "
	names, values := slices.Clone(p.Names), slices.Clone(p.Values)
	if k := slices.Index(names, variable); k >= 0 { // a [model] may have a parameter of that name
		names, values = slices.Delete(names, k, k+1), slices.Delete(values, k, k+1)
	}
	system, err := expr.Compile(head+text, names)
	if err != nil {
		if e, ok := errors.AsType[*expr.Error](err); ok && e.Line == 1 {
			e.Column = max(1, e.Column-len(head))
		}
		return nil, err
	}
	if models.StructureOf(system).Forced {
		return nil, errors.New("it must be a function of phi alone, and cannot depend on the time t")
	}
	if signature := system.Signature(); len(signature.Variables) > 1 || system.Delays().Outputs() > 0 {
		return nil, errors.New("it must be a function of the present phi alone, with no delay and no further equation")
	}
	return formula{system.Field(), values}, nil
}

func (f formula) Eval(u, slope, phi []float64) {
	if len(f.field.Entries()) == 0 {
		clear(slope)
	}
	rows := [][]float64{u, slope, phi}
	f.field.Jacobian(rows[:1], rows[1:2], rows[2:], f.parameters)
}
