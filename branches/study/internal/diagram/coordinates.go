package diagram

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/study/internal/plan"
)

const (
	// minSeparation is the relative difference from which a coordinate tells
	// two events apart. Less could be the error of their solutions.
	minSeparation = 1e-6

	// zeroNoise is what the corrector leaves of a value that should be 0.
	// Below it, relative differences mean nothing.
	zeroNoise = 1e-8
)

// Coordinates undoes pick. It returns the coordinates that tell the i-th site of br from the others
// of its type: the parameters, and for each other event at that place whatever differs most.
func (br *Branch) Coordinates(m *plan.Model, i int) (names []string, values []float64) {
	events := Events(br.Computed)
	e := events[i]
	names, values = m.Varied(br.Vary), br.Vary.Of(e.Parameters)
	for _, other := range events {
		if other.Kind != e.Kind || br.Vary.Distance(e, other) > plan.Coincident {
			continue
		}
		best, most := "", minSeparation
		for _, name := range append([]string{plan.Period}, br.Pattern.Variables()...) {
			if apart := separation(coordinateFunc(m, name, br.Pattern), e, other, br.Computed.Points); apart > most {
				best, most = name, apart
			}
		}
		if best != "" && !slices.Contains(names, best) {
			names, values = append(names, best), append(values, coordinateFunc(m, best, br.Pattern)(e))
		}
	}
	return names, values
}

// separation returns how far apart two events are in a coordinate, relative to its size on their branch.
func separation(measure func(branch.Event) float64, e, f branch.Event, points []branch.Point) float64 {
	size := max(zeroNoise, math.Abs(measure(e)))
	for _, p := range points {
		size = max(size, math.Abs(measure(branch.Event{Point: p})))
	}
	return math.Abs(measure(e)-measure(f)) / size
}
