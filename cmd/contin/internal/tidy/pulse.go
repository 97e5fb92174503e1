package tidy

import (
	"slices"

	"github.com/contin-dde/contin/branches/result"
)

// Spikes has a row for each spike that was kept. Like the other tables of a pulse-coupled network, it has none for nil.
func Spikes(p *result.Pulse) Table {
	return of(p, func(yield func([]Cell) bool) {
		for i, times := range p.Spikes {
			for _, t := range times {
				if !yield([]Cell{integer("node", i+1), Number("t", t)}) {
					return
				}
			}
		}
	})
}

// Rates has a row for each node. One that is quiet has no CV.
func Rates(p *result.Pulse) Table {
	return of(p, func(yield func([]Cell) bool) {
		for i := range min(len(p.Rates), len(p.CVs)) {
			cv := Number("cv", p.CVs[i])
			if _, quiet := slices.BinarySearch(p.Quiet, i+1); quiet {
				cv = blank("cv")
			}
			if !yield([]Cell{integer("node", i+1), Number("rate", p.Rates[i]), cv}) {
				return
			}
		}
	})
}

// Potentials has a row for each node of the trace at each of its times.
func Potentials(p *result.Pulse) Table {
	return of(p, func(yield func([]Cell) bool) {
		for i := range min(len(p.Trace.Nodes), len(p.Trace.Potentials)) {
			for k := range min(len(p.Trace.T), len(p.Trace.Potentials[i])) {
				if !yield([]Cell{integer("node", p.Trace.Nodes[i]), Number("t", p.Trace.T[k]), Number("potential", p.Trace.Potentials[i][k])}) {
					return
				}
			}
		}
	})
}

// Eigenvalues has a row for each eigenvalue of the stability operator.
func Eigenvalues(p *result.Pulse) Table {
	return of(p, func(yield func([]Cell) bool) {
		if p.Synchronous == nil || p.Synchronous.Operator == nil {
			return
		}
		for _, z := range p.Synchronous.Operator.Spectrum {
			if !yield(appendValue(nil, z)) {
				return
			}
		}
	})
}
