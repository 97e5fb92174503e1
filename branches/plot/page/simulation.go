package page

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/contin-dde/contin/branches/result"
)

// addSimulation adds a view with a series for each node.
func (d *document) addSimulation(s result.Simulation) {
	const mostNodes = 40 // more lines than that hide each other
	v := view{Name: "Simulation " + s.Name, Notes: notes(s.Name, s.Failure, s.Warnings), Facts: settled(s)}
	t := column{"t", d.pool.exact(s.T)}
	var nodes []series
	for i, name := range s.State.Names {
		node := s.Name
		if cut := strings.LastIndexByte(name, '_'); s.Nodes > 0 && cut > 0 {
			name, node = name[:cut], "node "+name[cut+1:]
		}
		if len(nodes) == 0 || nodes[len(nodes)-1].Name != node {
			if len(nodes) == mostNodes {
				v.Notes = append(v.Notes, fmt.Sprintf("Only the first %d of %d nodes are drawn.", mostNodes, s.Nodes))
				break
			}
			nodes = append(nodes, series{Name: node, Columns: []column{t}})
		}
		last := &nodes[len(nodes)-1]
		last.Columns = append(last.Columns, d.column(symbol(name), s.State.Values[i]))
	}
	for i, name := range s.Drive.Names {
		drive := d.column(symbol(name), s.Drive.Values[i])
		for k := range nodes {
			nodes[k].Columns = append(nodes[k].Columns, drive)
		}
	}
	d.addSeries(v, nodes...)
}

func settled(s result.Simulation) []fact {
	end := s.Settled
	facts := []fact{{"starts on", s.Parent.Label}, {"settles to", strings.Replace(end.State, "neither", "neither rest nor a period", 1)}, {"period", nonzero(end.Period, 7)}}
	if sizes := each(end.Clusters, func(nodes []int) int { return len(nodes) }); len(sizes) > 0 && slices.Max(sizes) > 1 {
		facts = append(facts, fact{"cluster sizes", strings.Join(each(sizes, strconv.Itoa), ", ")})
	}
	if end.Wave != nil {
		facts = append(facts, fact{"wave", strconv.Itoa(*end.Wave)})
	}
	return known(append(facts, fact{"fixed", equations(s.Parameters, s.Drive.Names)})...)
}
