package study

import (
	"fmt"
	"slices"
	"sync"

	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
	"github.com/contin-dde/contin/models/network"
)

// model is the equations of a study, and the network that they are a node of.
type model struct {
	builtin string
	system  models.System // the single system, or one node; nil if the study has only [pulse]

	node    models.Node
	network *network.Network // nil for a single system
	table   *node            // [network]

	single models.Pattern // if there is no network

	mu       sync.Mutex
	patterns map[string]models.Pattern // of the network, as far as they have been used
}

func (s *Study) readModel(r *reader, root *node) {
	table := root.get("model")
	needs := func(key string) bool { return root.get(key) != nil }
	if table == nil && needs("pulse") && !slices.ContainsFunc([]string{"branch", "chart", "simulation", "phase"}, needs) {
		s.parameters = readParameters(r, root.get("parameters"), nil)
		s.model = &model{table: root.get("network"), network: s.readNetwork(r, root.get("network"))}
		return
	}
	if table == nil {
		r.fail(root, "the study has no [model]; \"contin examples\" lists some to start from")
	}
	if !r.table(table, modelSection) {
		return
	}
	equations, name := table.get("equations"), table.get("builtin")
	switch {
	case equations == nil && name == nil:
		r.fail(table, `[model] needs equations = """...""" or builtin = "name"`)
	case equations != nil && name != nil:
		r.fail(name, "[model] takes equations or builtin, not both")
	}
	text, builtin := r.string(equations), readBuiltin(r, name)
	s.parameters = readParameters(r, root.get("parameters"), builtin)
	m := &model{table: root.get("network"), patterns: map[string]models.Pattern{}}
	m.network = s.readNetwork(r, m.table)
	if r.err != nil {
		return
	}
	s.model = m

	if builtin == nil {
		if err := m.compile(text, s.parameters.names, false); err != nil {
			r.failIn(equations, err)
		}
	} else {
		m.builtin = builtin.Name
		if err := m.compile(builtin.Equations, s.parameters.names, builtin.Coupled); err != nil {
			r.fail(name, fmt.Sprintf("the model %q: %v", builtin.Name, err))
		}
	}
	if r.err != nil {
		return
	}
	if m.network != nil {
		if link, _ := m.node.Link(); link.Outputs() == 0 && root.get("pulse") == nil {
			r.fail(m.table, "the equations have no sum(...), so the network couples nothing; add one, or remove [network]")
		}
	}
}

func readBuiltin(r *reader, n *node) *models.Model {
	if n == nil {
		return nil
	}
	catalogue := models.Catalogue()
	names := make([]string, len(catalogue))
	for i, m := range catalogue {
		names[i] = m.Name
	}
	i := slices.Index(names, r.choice(n, names...))
	if i < 0 {
		return nil
	}
	return &catalogue[i]
}

// compile compiles the equations. Coupled ones without a network are those of
// one node that receives nothing.
func (m *model) compile(equations string, parameters []string, coupled bool) (err error) {
	switch {
	case m.network != nil:
		m.node, err = expr.CompileNode(equations, parameters, m.network.Size())
		m.system = m.node
	case coupled:
		if m.node, err = expr.CompileNode(equations, parameters, 1); err != nil {
			return err
		}
		m.system = m.node
		alone, err := network.Dense([][]float64{{0}})
		if err != nil {
			return err
		}
		m.single, err = alone.Pattern(m.node, network.Shape{})
		return err
	default:
		if m.system, err = expr.Compile(equations, parameters); err == nil {
			m.single = models.Plain(m.system)
		}
	}
	return err
}
