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
	forced := !driven && slices.Contains(r.needed(field, true), t)
	if forced {
		r.variables, field = append(r.variables, "t"), append(field, one)
	}
	return &equations{
		graph: r.graph, names: r, field: field, forced: forced, complexPairs: r.pairs,
		term:      func(delay ref) string { return callText(m.Equations, r.terms[delay].position) },
		Signature: models.Signature{Variables: r.variables, Parameters: parameters},
	}, nil
}
