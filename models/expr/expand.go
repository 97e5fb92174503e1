package expr

import (
	"slices"

	"github.com/contin-dde/contin/models"
)

// expand returns the equations of m. A name such as ẋ or dt is a name if the text makes sense so,
// and otherwise part of a derivative.
// If driven, the time is their last parameter.
func (m Model) expand(driven bool) (*equations, *Error) {
	q, err := m.expandIn(notation{}, driven)
	if err != nil && mayHoldDerivatives(m.Equations) {
		return m.expandIn(notation{everywhere: true, parameters: m.Parameters}, driven)
	}
	return q, err
}

func (m Model) expandIn(spelling notation, driven bool) (*equations, *Error) {
	statements, err := parseStatements(m.Equations, spelling)
	if err != nil {
		return nil, err
	}
	r := newResolver(m.Size)
	if m.Size > 0 {
		r.ofNodes = len(m.Nodes)
		for _, name := range slices.Concat(m.Nodes, m.Links) {
			r.locals = append(r.locals, upright(name))
		}
	}
	symbols, err := r.declare(m, statements)
	if err != nil {
		return nil, err
	}
	parameters := slices.Clone(m.Parameters)
	if r.clock = (vertex{op: opState, index: int32(len(r.variables))}); driven {
		r.clock, parameters = vertex{op: opParameter, index: int32(len(parameters))}, append(parameters, "t")
	}
	var rows []row
	var constraints []constraint
	for k, s := range symbols {
		switch {
		case s != nil:
			r.check(s)
		case statements[k].constraint:
			constraints = append(constraints, r.constraints(statements[k])...)
		default:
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
	q := &equations{graph: r.graph, names: r, field: field, differential: len(field)}
	q.term = func(delay ref) string { return callText(m.Equations, r.terms[delay].position) }
	if k := slices.IndexFunc(r.unknowns, func(s *symbol) bool { return s.order == 0 }); k >= 0 {
		q.differential = int(r.unknowns[k].index)
	}
	if err := countConstraints(constraints, r.variables[q.differential:]); err != nil {
		return nil, err
	}
	for k, c := range constraints {
		q.field[q.differential+k] = c.residual
	}
	r.close(q)
	if t := r.time(); !driven && slices.Contains(r.needed(q.roots(), true), t) {
		r.variables, q.field, q.forced = append(r.variables, "t"), append(q.field, one), true
	}
	q.complexPairs, q.Signature = r.pairs, models.Signature{Variables: r.variables, Parameters: parameters}
	if err := q.match(constraints); err != nil {
		return nil, err
	}
	q.weigh()
	return q, nil
}
