package plan

import (
	"slices"
	"strings"

	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
)

// Memory returns that of the single system, or of one node.
func (m *Model) Memory() models.Memory { return models.MemoryOf(m.System) }

// Auxiliary names the variables that are.
func (m *Model) Auxiliary() (names []string) {
	for v, auxiliary := range m.Memory().Auxiliary {
		if auxiliary {
			names = append(names, m.System.Signature().Variables[v])
		}
	}
	return names
}

// Remembered reports whether the equations read a past value of the variable v.
func (m *Model) Remembered(v int) bool {
	own := m.System.Signature().Inputs
	for _, d := range m.Memory().Distributed {
		if slices.ContainsFunc(d.Inputs[:d.Past], func(q int) bool { return own[q].Variable == v }) {
			return true
		}
	}
	var sender []models.Input
	if m.Node != nil {
		_, sender = m.Node.Link()
	}
	return slices.ContainsFunc(slices.Concat(own, sender), func(in models.Input) bool { return in.Variable == v && !in.Present() })
}

// Guessed reports whether the delay d of the Sample depends on an algebraic variable, of which a start has at best a guess.
func (m *Model) Guessed(d int) bool {
	inputs, own, dim := m.Sample.Signature().Inputs, len(models.Variables(m.Sample)), len(models.Variables(m.System))
	return slices.ContainsFunc(m.Sample.Delays().Entries(), func(e models.Entry) bool {
		v := inputs[e.Input].Variable
		return e.Output == d && v < own && m.Memory().IsAlgebraic(v%dim)
	})
}

// memoryParts returns the kinds of memory that the equations have, and the variables of each.
func (m *Model) memoryParts() (kinds []string, variables map[string][]string) {
	memory, variables := m.Memory(), map[string][]string{}
	for v, algebraic := range memory.Algebraic {
		name, kind := m.System.Signature().Variables[v], "integrals"
		switch {
		case !algebraic:
			continue
		case !memory.IsAuxiliary(v):
			kind = "algebraic variables"
		case expr.ParseComponent(name).Order > 0:
			kind = "neutral terms"
		}
		if variables[kind] == nil {
			kinds = append(kinds, kind)
		}
		variables[kind] = append(variables[kind], name)
	}
	return kinds, variables
}

// MemoryKinds says what the equations have beyond derivatives and discrete delays, for a message.
func (m *Model) MemoryKinds() string {
	kinds, _ := m.memoryParts()
	return strings.Join(kinds, " and ")
}

func (m *Model) describeMemory() []string {
	kinds, variables := m.memoryParts()
	if kinds == nil {
		return nil
	}
	for k, kind := range kinds {
		kinds[k] += " (" + List(variables[kind]) + ")"
	}
	return []string{"memory: " + strings.Join(kinds, "; ")}
}
