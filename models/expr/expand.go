package expr

import (
	"slices"

	"github.com/contin-dde/contin/models"
)

// expand returns the equations of m. A name such as ẋ or dt is a name if the text makes sense so,
// and otherwise part of a derivative.
func (m Model) expand() (*equations, *Error) {
	q, err := m.expandIn(notation{})
	if err != nil && mayHoldDerivatives(m.Equations) {
		return m.expandIn(notation{everywhere: true, parameters: m.Parameters})
	}
	return q, err
}

func (m Model) expandIn(spelling notation) (*equations, *Error) {
	statements, err := parseStatements(m.Equations, spelling)
	if err != nil {
		return nil, err
	}
	r := newResolver(m.Size)
	symbols, err := r.declare(m, statements)
	if err != nil {
		return nil, err
	}
	var rows []row
	for k, s := range symbols {
		if s != nil {
			r.check(s)
		} else {
			rows = append(rows, r.equation(statements[k])...)
		}
	}
	if r.err != nil {
		return nil, r.err
	}
	field, err := r.rates(rows)
	if err != nil {
		return nil, err
	}
	t := r.time()
	forced := slices.Contains(r.needed(field, true), t)
	if forced {
		r.variables, field = append(r.variables, "t"), append(field, one)
	}
	return &equations{
		graph: r.graph, field: field, forced: forced, complexPairs: r.pairs,
		term:      func(delay ref) string { return callText(m.Equations, r.terms[delay].position) },
		Signature: models.Signature{Variables: r.variables, Parameters: slices.Clone(m.Parameters)},
	}, nil
}
