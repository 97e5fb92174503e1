package study

import (
	"fmt"
	"slices"
	"strings"

	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/network"
)

// readStart reads the state and the parameters at which p starts.
func (s *Study) readStart(r *reader, p *plan) {
	if p.pattern == nil {
		p.pattern = s.reduce(r, nil, network.Shape{})
	}
	if r.err != nil {
		return
	}
	if set := p.table.get("set"); r.is(set, aTable, "set = { tau = 1 }") {
		for _, n := range set.items {
			if k, ok := r.index(n, "parameter", s.parameters.names); ok {
				p.parameters[k] = r.number(n)
				if p.vary.index(k) < 0 {
					s.parameters.warnIfUsed(r, n)
				}
			}
		}
	}
	p.start = s.readState(r, p.table.get("start"), p.pattern)
	if r.err != nil {
		return
	}

	for _, vary := range p.vary {
		k := vary.Parameter
		name, given := s.parameters.names[k], p.parameters[k]
		if p.parameters[k] = min(max(given, vary.Low), vary.High); p.parameters[k] != given {
			p.warnings = append(p.warnings, fmt.Sprintf("%s = %g is outside the range of vary, so the %s starts at %s = %g",
				name, given, p.noun(), name, p.parameters[k]))
		}
	}
	s.requireCausal(r, p, p.parameters, p.start, ", at "+s.spellPlace(p.vary, p.parameters))
}

// requireCausal fails if a delay is negative where p starts: at the parameters, in the first node's state.
func (s *Study) requireCausal(r *reader, p *plan, parameters, state []float64, place string) {
	sys := s.model.system
	for d, delay := range models.Delays(sys, parameters, state...) {
		if delay < 0 || !finite(delay) {
			r.fail(p.table, fmt.Sprintf("the delay of %s is %g where %s %q starts%s; a delay must be zero or positive, so check its sign, [parameters], set and the first state",
				models.DelayName(sys, d), delay, p.noun(), p.name, place))
		}
	}
}

// readState returns a value for each variable of the pattern. With clusters
// or in full, v stands for each of v_1, v_2, ... that has no value of its own.
func (s *Study) readState(r *reader, table *node, p *pattern) []float64 {
	ofNode := s.model.system.Signature().Variables
	if !r.is(table, aTable, fmt.Sprintf("start = { %s = 0.1 }", ofNode[0])) {
		return nil
	}
	variables := p.variables()
	known := ofNode
	if p.numbered() {
		known = slices.Concat(ofNode, variables)
	}
	for _, n := range table.items {
		if slices.Contains(s.parameters.names, n.key) && !slices.Contains(known, n.key) {
			r.fail(n, fmt.Sprintf("%q is a parameter, and start takes variables; write set = { %s = ... }", n.key, n.key))
		}
		r.index(n, "variable", known)
		r.number(n)
	}

	state := make([]float64, len(variables))
	var missing []string
	for i, v := range variables {
		n := table.get(v)
		if p.numbered() && (n == nil || slices.Contains(ofNode, v)) {
			v = v[:strings.LastIndexByte(v, '_')]
			n = table.get(v)
		}
		if n == nil && !slices.Contains(missing, v) {
			missing = append(missing, v)
		}
		state[i] = r.number(n)
	}
	if len(missing) > 0 {
		r.fail(table, fmt.Sprintf("start has no value for %s; every variable needs one, and a rough one will do", list(missing)))
	}
	return state
}
