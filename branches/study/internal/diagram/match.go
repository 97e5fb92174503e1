package diagram

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/study/internal/plan"
)

// endSlack widens plan.Coincident for the solution at an end, which may have no estimate of its error.
const endSlack = 100

// MatchLabels returns for each site of b the label that it has on old, or "".
func MatchLabels(old *Branch, b *branch.Branch) []string {
	type pair struct {
		was, is int
		gap     float64
	}
	var pairs []pair
	events := Events(b)
	for was, e := range Events(old.Computed) {
		slack := plan.Coincident
		if was >= len(old.Computed.Events) {
			slack *= endSlack
		}
		for is, f := range events {
			if e.Kind == f.Kind && e.Mode == f.Mode && old.Vary.Distance(e, f) <= slack {
				pairs = append(pairs, pair{was, is, eventDistance(e, f)})
			}
		}
	}
	// The closest pairs go first, since symmetric events differ in their solutions only.
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(a.gap, b.gap) })
	labels := make([]string, len(events))
	for _, p := range pairs {
		if label := old.Labels[p.was]; labels[p.is] == "" && !slices.Contains(labels, label) {
			labels[p.is] = label
		}
	}
	return labels
}

// eventDistance is a distance between the places, the solutions and the critical values of two events, free of units.
func eventDistance(e, f branch.Event) float64 {
	flat := func(e branch.Event) []float64 {
		return slices.Concat([]float64{e.Period, cmplx.Abs(e.Critical)}, e.Parameters, e.State, e.Min, e.Max)
	}
	sum, xs, y := 0.0, flat(e), flat(f)
	for i, x := range xs[:min(len(xs), len(y))] {
		sum += math.Abs(x-y[i]) / (math.Abs(x) + math.Abs(y[i]) + zeroNoise)
	}
	return sum
}
