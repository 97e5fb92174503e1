package study

import (
	"errors"
	"slices"

	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
	"github.com/contin-dde/contin/models/pulse"
)

// readPotential returns the potential of the [pulse] table, and the key that gives it.
func (s *Study) readPotential(r *reader, table *node) (pulse.Potential, *node) {
	current, text := table.get("current"), table.get("potential")
	switch {
	case current == nil && text == nil:
		r.fail(table, `[pulse] needs current = 4, say, for leaky integrate-and-fire oscillators, or potential = "an expression in phi"`)
	case current != nil && text != nil:
		r.fail(text, "current and potential each give the potential; keep one of them")
	case current != nil:
		U, err := pulse.Leaky(r.number(current))
		if err != nil {
			r.fail(current, err.Error())
		}
		return U, current
	case r.is(text, aString, `"log(1 + (e - 1)*phi)"`):
		U, err := compilePotential(text.text, s.parameters)
		if err != nil {
			r.failIn(text, err)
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

func compilePotential(text string, p parameters) (pulse.Potential, error) {
	const variable, head = "phi", "phi' = "
	names, values := slices.Clone(p.names), slices.Clone(p.values)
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
