package tidy

import (
	"strconv"
	"strings"

	"github.com/contin-dde/contin/branches/result"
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
					row = append(appendSamples(row, "parameter_", s.Drive, k), nonzero("node", n.number))
					if row = appendSamples(row, "state_", n.state, k); !yield(row) {
						return
					}
				}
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

// node is a part of a simulation, with its variables named as in the model.
type node struct {
	number int // 0 outside a network
	state  result.Named[[]float64]
}

func byNode(s result.Simulation) (nodes []node) {
	for i, name := range s.State.Names {
		number := 0
		if cut := strings.LastIndexByte(name, '_'); s.Nodes > 0 && cut > 0 {
			if n, err := strconv.Atoi(name[cut+1:]); err == nil {
				name, number = name[:cut], n
			}
		}
		if len(nodes) == 0 || nodes[len(nodes)-1].number != number {
			nodes = append(nodes, node{number: number})
		}
		state := &nodes[len(nodes)-1].state
		state.Names, state.Values = append(state.Names, name), append(state.Values, s.State.Values[i])
	}
	return nodes
}
