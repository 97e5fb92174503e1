package tidy

import (
	"slices"

	"github.com/contin-dde/contin/branches/result"
)

// Interaction has a row for each Fourier term of H. Like the other tables of a phase reduction, it has none for nil.
func Interaction(p *result.Phase) Table {
	return of(p, func(yield func([]Cell) bool) {
		for k := range min(len(p.A), len(p.B)) {
			if !yield([]Cell{integer("k", k), Number("a", p.A[k]), Number("b", p.B[k])}) {
				return
			}
		}
	})
}

// Cycle has a row for each of some phases of a node's cycle and its response.
func Cycle(p *result.Phase) Table {
	return of(p, func(yield func([]Cell) bool) { orbit(nil, result.Point{Period: p.Period}, p.Cycle, p.Response)(yield) })
}

// Waves has a row for each interval of the delay in which a state is stable or neutral,
// and one with no interval for a state that is never either.
func Waves(p *result.Phase) Table {
	return of(p, func(yield func([]Cell) bool) {
		var rows [][]Cell
		add := func(state string, wave Cell, clusters int, s result.Stability) {
			row := func(stability string, from, to Cell) {
				rows = append(rows, []Cell{Text("pattern", state), wave, integer("clusters", clusters), Text("stability", stability), from, to})
			}
			for _, r := range s.Stable {
				row("stable", Number("from", r[0]), Number("to", r[1]))
			}
			for _, r := range s.Neutral {
				row("neutral", Number("from", r[0]), Number("to", r[1]))
			}
			if len(s.Stable)+len(s.Neutral) == 0 {
				row("unstable", blank("from"), blank("to"))
			}
		}
		for _, w := range p.Waves {
			add("wave", integer("wave", w.Wave), w.Clusters, w.Stability)
		}
		if p.Paired != nil {
			add("paired", blank("wave"), 2, *p.Paired)
		}
		slices.Values(rows)(yield)
	})
}

// Frequencies has a row for each synchronous state at each delay.
func Frequencies(p *result.Phase) Table {
	return of(p, func(yield func([]Cell) bool) {
		for _, f := range p.Synchronous {
			if !yield([]Cell{Number("delay", f.Delay), Number("omega", f.Omega), Number("period", f.Period), boolean("stable", f.Stable), boolean("neutral", f.Neutral)}) {
				return
			}
		}
	})
}
