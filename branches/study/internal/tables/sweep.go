package tables

import (
	"fmt"
	"slices"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/decimal"
	"github.com/contin-dde/contin/branches/study/internal/source"
)

const maxSweep = 100_000 // combinations

// sweepRounding is the step to which the values of a span are rounded, as a share of
// its larger end: some fifty times the rounding of a float64.
const sweepRounding = 1e-14

var spanSection = source.Section{Name: "a sweep's { from, to, count }", Keys: []string{"from", "to", "count"}}

// Sweep is the values of each parameter that is swept, and not set.
type Sweep result.Named[[]float64]

// Sweep reads [sweep].
func (r *Reader) Sweep(table *source.Value) (s Sweep) {
	if !r.Is(table, source.Table, "[sweep]") {
		return s
	}
	combinations := 1
	for _, n := range table.Items {
		var values []float64
		if r.Index(n, "parameter", r.Model.Parameters.Names); n.Type != source.Table {
			values = r.Numbers(n, "[0.05, 0.1], or { from = 0, to = 1, count = 11 }")
		} else if r.Table(n, spanSection) {
			from, to := r.Number(r.Need(n, "from", "0")), r.Number(r.Need(n, "to", "1"))
			count := r.Integer(r.Need(n, "count", "11"), 2, maxSweep)
			for k := range count {
				// Rounding gives 0.3 for 0.30000000000000004, and 0 for 1e-17.
				share := float64(k) / float64(count-1)
				values = append(values, decimal.Round((1-share)*from+share*to, sweepRounding*max(from, -from, to, -to)))
			}
			if count > 0 {
				values[0], values[count-1] = from, to
			}
		}
		switch combinations *= len(values); {
		case r.Err() != nil:
			return s
		case len(values) == 0:
			r.Fail(n, fmt.Sprintf("the sweep of %s has no values; give some, or remove it", n.Key))
		case combinations > maxSweep:
			r.Fail(n, fmt.Sprintf("the sweep has more than the limit of %d combinations; take fewer values, or split it among studies", maxSweep))
		case !slices.Contains(r.Set.Names, n.Key):
			s.Names, s.Values = append(s.Names, n.Key), append(s.Values, values)
		}
	}
	return s
}

// Combinations returns each combination of the values, with the last parameter changing fastest; or nil if there are none.
func (s Sweep) Combinations() (all []result.Named[float64]) {
	if s.Names == nil {
		return nil
	}
	all = []result.Named[float64]{{Names: s.Names}}
	for _, values := range s.Values {
		var next []result.Named[float64]
		for _, c := range all {
			for _, x := range values {
				next = append(next, result.Named[float64]{Names: c.Names, Values: append(slices.Clip(c.Values), x)})
			}
		}
		all = next
	}
	return all
}
