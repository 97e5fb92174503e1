package plan

import (
	"sync"

	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
	"github.com/contin-dde/contin/models/network"
)

// Parameters are those of the model, in its order.
type Parameters struct {
	Names  []string
	Values []float64
}

// Model is the equations of a study, their parameters, and the network that they are a node of.
type Model struct {
	Builtin    string
	Complex    []string     // the variables that are
	Totals     []expr.Total // those that the study names
	Parameters Parameters
	System     models.System // the single system, or one node; nil if the study has no [model]

	Node    models.Node
	Network *network.Network // nil for a single system

	Single models.Pattern // if there is no network

	// Open lists the parameters of the totals that the study gives no value. Each branch takes them from its start.
	Open  []int
	added int // the number of parameters that the study has not written

	mu       sync.Mutex
	patterns map[string]models.Pattern // of the network, as far as they have been used
}

// Compile gives m its equations, once it has its parameters and its network.
// Coupled equations without a network are those of one node that receives nothing.
func (m *Model) Compile(equations string, coupled bool) (err error) {
	text := expr.Model{Equations: equations, Parameters: m.Parameters.Names, Complex: m.Complex, Totals: m.Totals}
	if m.Network != nil {
		text.Matrix = m.Network
	}
	if m.Network != nil || coupled {
		text.Size = m.Nodes()
	}
	if m.System, err = text.Compile(); err != nil {
		return err
	}
	m.addTotals()
	m.Node, _ = m.System.(models.Node)
	switch {
	case m.Network != nil:
		m.patterns = map[string]models.Pattern{}
	case coupled:
		alone, err := network.Dense([][]float64{{0}})
		if err != nil {
			return err
		}
		m.Single, err = alone.Pattern(m.Node, network.Shape{})
		return err
	default:
		m.Single = models.Plain(m.System)
	}
	return err
}

// Nodes returns the size of the network, or 1.
func (m *Model) Nodes() int {
	if m.Network == nil {
		return 1
	}
	return m.Network.Size()
}
