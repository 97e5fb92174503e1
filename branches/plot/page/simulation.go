package page

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/internal/spell"
)

// addSimulation adds a view with a series for each node.
func (d *document) addSimulation(s result.Simulation) {
	const mostNodes = 40 // more lines than that hide each other
	v := view{Name: "Simulation " + s.Name, Notes: notes(s.Name, s.Failure, s.Warnings)}
	t := column{"t", d.pool.exact(s.T)}
	var nodes []series
	for i, name := range s.State.Names {
		node := s.Name
		if s.Nodes > 0 {
			var number int
			name, number = spell.CutNode(name)
			node = fmt.Sprint("node ", number)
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
	var driven []string
	for i, name := range s.Drive.Names {
		takers := nodes
		if _, shared := s.Parameters.Get(name); !shared {
			var number int
			name, number = spell.CutNode(name)
			k := slices.IndexFunc(nodes, func(n series) bool { return n.Name == fmt.Sprint("node ", number) })
			if k < 0 {
				continue
			}
			takers = nodes[k : k+1]
		}
		drive := d.column(symbol(name), s.Drive.Values[i])
		for k := range takers {
			takers[k].Columns = append(takers[k].Columns, drive)
		}
		driven = append(driven, name)
	}
	v.Facts = known(append(settled(s), fact{"fixed", equations(s.Parameters, driven)})...)
	d.addSeries(v, nodes...)
}

func settled(s result.Simulation) []fact {
	end := s.Settled
	if s.Failure.Reason != "" { // it did not get to its end, and a note says why
		end = result.Settled{}
	}
	facts := []fact{{"starts on", s.Parent.Label}, {"settles to", strings.Replace(end.State, "neither", "neither rest nor a period", 1)}, {"period", nonzero(end.Period, 7)}}
	if end.Frequency != nil {
		facts = append(facts, fact{"frequency", number(*end.Frequency, 7)})
	}
	if sizes := each(end.Clusters, func(nodes []int) int { return len(nodes) }); len(sizes) > 0 && slices.Max(sizes) > 1 {
		facts = append(facts, fact{"cluster sizes", strings.Join(each(sizes, strconv.Itoa), ", ")})
	}
	if end.Wave != nil {
		facts = append(facts, fact{"wave", strconv.Itoa(*end.Wave)})
	}
	return facts
}
