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
	Algebraic  []string     // likewise
	Totals     []expr.Total // those that the study names
	Period     string       // of the forcing, if the study gives it
	Parameters Parameters
	System     models.System // the single system, or one node; nil if the study has no [model]

	Node    models.Node
	Network *network.Network // nil for a single system

	NodeValues, LinkValues []string      // the names of those that the network has
	Sample                 models.System // has each delay of the network. It is System if there are no values
	linkExtents            []extent

	Single models.Pattern // if there is no network

	// Open lists the parameters of the totals that the study gives no value. Each branch takes them from its start.
	Open  []int
	added int // the number of parameters that the study has not written

	systems    [2]func() (models.System, error) // see BranchSystem
	symmetries func() []models.Symmetry

	mu       sync.Mutex
	patterns map[patternKey]models.Pattern // as far as they have been used
}

// Compile gives m its equations, once it has its parameters and its network.
// Coupled equations without a network are those of one node that receives nothing.
func (m *Model) Compile(equations string, coupled bool) (err error) {
	text := expr.Model{Equations: equations, Parameters: m.Parameters.Names, Complex: m.Complex, Algebraic: m.Algebraic, Totals: m.Totals, Nodes: m.NodeValues, Links: m.LinkValues}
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
	if m.Sample = m.System; m.HasValues() {
		m.Sample = m.Network.Sample(m.Node)
	}
	m.patterns = map[patternKey]models.Pattern{}
	m.symmetries = sync.OnceValue(func() []models.Symmetry { return expr.Symmetries(m.System) })
	m.systems[0] = sync.OnceValues(func() (models.System, error) { return expr.Periodic(m.System, m.Period, m.Parameters.Values) })
	m.systems[1] = sync.OnceValues(func() (models.System, error) {
		sys, err := m.systems[0]()
		if err != nil {
			return nil, err
		}
		return expr.Corotating(sys)
	})
	if m.Network == nil {
		m.Single, err = m.reduce(m.System, network.Shape{})
	}
	return err
}

// BranchSystem returns the system or the node that branches solve: with a periodic forcing, and in a rotating frame or not.
func (m *Model) BranchSystem(rotating bool) (models.System, error) {
	if rotating {
		return m.systems[1]()
	}
	return m.systems[0]()
}

// reduce returns the pattern of a form of the model's equations.
func (m *Model) reduce(sys models.System, shape network.Shape) (_ models.Pattern, err error) {
	node, coupled := sys.(models.Node)
	if !coupled {
		return models.Plain(sys), nil
	}
	net := m.Network
	if net == nil {
		if net, err = network.Dense([][]float64{{0}}); err != nil {
			return models.Pattern{}, err
		}
	}
	return net.Pattern(node, shape)
}

// Nodes returns the size of the network, or 1.
func (m *Model) Nodes() int {
	if m.Network == nil {
		return 1
	}
	return m.Network.Size()
}
