package tidy

import (
	"fmt"
	"slices"
	"strings"

	"github.com/contin-dde/contin/branches/result"
)

// Points has a row for each point of the branches.
func Points(branches []result.Branch) Table {
	return func(yield func([]Cell) bool) {
		var row []Cell
		for _, b := range branches {
			events := map[int]result.Event{}
			for _, e := range slices.Backward(b.Labelled()) { // an event wins over an end
				events[e.Index] = e
			}
			for i, p := range b.Points {
				row = append(row[:0], Text("branch", b.Name), Text("kind", b.Kind), integer("index", i), Text("label", events[i].Label), Text("type", events[i].Type))
				if row = appendPoint(row, b, p); !yield(row) {
					return
				}
			}
		}
	}
}

// Events has a row for each event and each labelled end of the branches.
func Events(branches []result.Branch) Table {
	return func(yield func([]Cell) bool) {
		var row []Cell
		for _, b := range branches {
			for i, e := range b.Labelled() {
				row = append(row[:0], Text("branch", b.Name), Text("kind", b.Kind), integer("index", e.Index), Text("label", e.Label), Text("type", e.Type))
				row = appendPoint(row, b, e.Point)
				row = append(row, boolean("at_end", i >= len(b.Events)), Number("error", e.Error), nonzero("slope", e.Slope))
				row = appendComplex(row, "critical_re", "critical_im", e.Critical)
				if row = appendMode(append(row, nonzero("repeated", e.Repeated)), e.Mode); b.Pattern.Partition != nil {
					row = append(row, Text("breaks", strings.Trim(fmt.Sprint(e.Breaks), "[]")))
				}
				if !yield(row) {
					return
				}
			}
		}
	}
}

// Sweep appends to a row the values of the swept parameters.
func Sweep(row []Cell, values result.Named[float64]) []Cell {
	return appendNamed(row, "sweep_", values)
}

func appendPoint(row []Cell, b result.Branch, p result.Point) []Cell {
	// A point lists only the varied parameters, and an end lists them all.
	all := b.Ends[0].Parameters
	for i, name := range all.Names {
		x, varied := p.Parameters.Get(name)
		if !varied {
			x = all.Values[i]
		}
		row = append(row, prefixed("parameter_", name, x))
	}
	if p.Trusted == nil || *p.Trusted {
		row = append(row, boolean("stable", p.Stable), integer("unstable", p.Unstable), boolean("trusted", true))
	} else {
		row = append(row, blank("stable"), blank("unstable"), boolean("trusted", false))
	}
	row = append(appendNamed(row, "state_", p.State), nonzero("period", p.Period))
	row = appendNamed(appendExtremes(row, p.Min, p.Max), "winding_", p.Winding)
	if p.Frequency != nil {
		row = append(row, Number("frequency", *p.Frequency))
	}
	if p.EssentialRadius != 0 {
		row = append(row, Number("essential_radius", p.EssentialRadius))
	}
	return append(row, nonzero("omega", p.Omega), optional("angle", p.Angle), optional("l1", p.L1), Text("criticality", p.Criticality), optional("wave", p.Wave))
}

func appendExtremes(row []Cell, least, most result.Named[float64]) []Cell {
	for i, name := range least.Names {
		high, _ := most.Get(name)
		row = append(row, prefixed("min_", name, least.Values[i]), prefixed("max_", name, high))
	}
	return row
}

func appendMode(row []Cell, m result.Mode) []Cell {
	row = appendComplex(append(row, Text("mode", m.Name)), "eigenvalue_re", "eigenvalue_im", m.Eigenvalue)
	return append(row, nonzero("cluster", m.Cluster), optional("block", m.Block), nonzero("multiplicity", m.Multiplicity))
}
