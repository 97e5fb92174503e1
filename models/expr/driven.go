package expr

import (
	"slices"

	"github.com/contin-dde/contin/internal/relay"
	"github.com/contin-dde/contin/models"
)

// Driven implements the method that a simulation asks for. It returns the same equations with the time
// as a last parameter in place of a variable, and their forcing; or nil if they do not use the time.
func (s *system) Driven() (models.System, relay.Forcing) {
	if s.driven == nil {
		return nil, nil
	}
	d := s.driven()
	if d.system == nil {
		return nil, nil
	}
	return d.system, forcing{d.terms.clone()}
}

// driven is a system whose last parameter is the time.
type driven struct {
	system models.System
	terms  *Signal // those that hold the time and no variable
}

// compileDriven expands m again, which has been compiled with the time as a variable, and so within the same limits.
func (m Model) compileDriven() driven {
	q, err := m.expand(true)
	if err != nil {
		return driven{}
	}
	t := q.intern(vertex{op: opParameter, index: int32(len(m.Parameters))})
	var terms []ref
	timed, varies := make([]bool, len(q.vertices)), make([]bool, len(q.vertices))
	for _, r := range q.needed(q.roots(), true) {
		v := q.vertices[r]
		timed[r], varies[r] = r == t || timed[v.a] || timed[v.b], v.op.input() || v.op == opAge || v.op.value() && v.op != opNodeValue || varies[v.a] || varies[v.b]
		if timed[r] && !varies[r] {
			terms = append(terms, r)
		}
	}
	n, err := assemble(q)
	if err != nil {
		return driven{}
	}
	if n.values.Inputs != nil { // to the forcing they are further parameters
		image := q.replace(terms, true, func(v vertex) ref {
			k := slices.Index(n.values.Inputs, relay.Value{Name: q.names.locals[v.index], Of: relay.Receiver})
			return q.intern(vertex{op: opParameter, index: int32(len(q.Parameters) + k)})
		})
		for k, r := range terms {
			terms[k] = image[r]
		}
	}
	d := driven{system: n, terms: newSignal(q.graph, t, terms...)}
	if m.Size == 0 {
		d.system = &n.system
	}
	return d
}

// forcing is a relay.Forcing.
type forcing struct{ terms *Signal }

func (f forcing) Uses(k int) bool {
	return slices.ContainsFunc(f.terms.tape.parameters, func(l load) bool { return int(l.from) == k })
}

func (f forcing) Resolve(p []float64, a, b float64) (until float64, jumps bool) {
	for _, l := range f.terms.tape.parameters {
		f.terms.ranges[l.slot] = interval{p[l.from], p[l.from]}
	}
	return f.terms.Resolve(a, b)
}
