package tidy

import (
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/internal/spell"
)

// Simulations has a row for each time of the simulations, and in a network for each node then.
func Simulations(simulations []result.Simulation) Table {
	return func(yield func([]Cell) bool) {
		var row []Cell
		for _, s := range simulations {
			nodes := byNode(s)
			for k, t := range s.T {
				for _, n := range nodes {
					row = append(row[:0], Text("simulation", s.Name), Number("t", t))
					row = append(appendSamples(row, "parameter_", n.drive, k), nonzero("node", n.number))
					if row = appendSamples(row, "state_", n.state, k); !yield(row) {
						return
					}
				}
			}
		}
	}
}

// Settled has a row for each simulation, which says what it does at its end.
func Settled(simulations []result.Simulation) Table {
	return func(yield func([]Cell) bool) {
		for _, s := range simulations {
			row := appendNamed([]Cell{Text("simulation", s.Name)}, "parameter_", s.Parameters)
			state := s.Settled.State
			if s.Failure.Reason != "" {
				state = "stopped"
			}
			row = append(row, Text("settled", state), nonzero("period", s.Settled.Period), optional("wave", s.Settled.Wave), nonzero("clusters", len(s.Settled.Clusters)))
			if s.Settled.Frequency != nil {
				row = append(row, Number("frequency", *s.Settled.Frequency))
			}
			if s.Nodes == 0 { // a network would need two columns for each variable of each node
				row = appendExtremes(row, s.Settled.Min, s.Settled.Max)
			}
			if !yield(row) {
				return
			}
		}
	}
}

func appendSamples(row []Cell, prefix string, series result.Named[[]float64], k int) []Cell {
	for i, name := range series.Names {
		if k < len(series.Values[i]) {
			row = append(row, prefixed(prefix, name, series.Values[i][k]))
		}
	}
	return row
}

// node is a part of a simulation, with the names of the model.
type node struct {
	number       int // 0 outside a network
	state, drive result.Named[[]float64]
}

func byNode(s result.Simulation) (nodes []node) {
	add := func(to *result.Named[[]float64], name string, values []float64) {
		to.Names, to.Values = append(to.Names, name), append(to.Values, values)
	}
	for i, name := range s.State.Names {
		number := 0
		if s.Nodes > 0 {
			name, number = spell.CutNode(name)
		}
		if len(nodes) == 0 || nodes[len(nodes)-1].number != number {
			nodes = append(nodes, node{number: number})
		}
		add(&nodes[len(nodes)-1].state, name, s.State.Values[i])
	}
	for i, name := range s.Drive.Names {
		number := 0
		if _, shared := s.Parameters.Get(name); !shared {
			name, number = spell.CutNode(name)
		}
		for k := range nodes {
			if number == 0 || number == nodes[k].number {
				add(&nodes[k].drive, name, s.Drive.Values[i])
			}
		}
	}
	return nodes
}
