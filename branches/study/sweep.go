package study

import (
	"fmt"
	"slices"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/internal/spell"
)

const maxSweep = 100_000 // combinations

var spanSection = section{"a sweep's { from, to, count }", []string{"from", "to", "count"}}

// readSweep reads the values of each parameter that is swept, and not set.
func (s *Study) readSweep(r *reader, root *node) {
	table := root.get("sweep")
	if !r.is(table, aTable, "[sweep]") {
		return
	}
	combinations := 1
	for _, n := range table.items {
		var values []float64
		if r.index(n, "parameter", s.parameters.names); n.shape != aTable {
			values = r.numbers(n, "[0.05, 0.1], or { from = 0, to = 1, count = 11 }")
		} else if r.table(n, spanSection) {
			from, to := r.number(r.need(n, "from", "0")), r.number(r.need(n, "to", "1"))
			count := r.integer(r.need(n, "count", "11"), 2, maxSweep)
			for k := range count {
				// Rounding gives 0.3 for 0.30000000000000004, and 0 for 1e-17.
				share := float64(k) / float64(count-1)
				values = append(values, roundTo((1-share)*from+share*to, decimalScale(1e-14*max(from, -from, to, -to))))
			}
			if count > 0 {
				values[0], values[count-1] = from, to
			}
		}
		switch combinations *= len(values); {
		case r.err != nil:
			return
		case len(values) == 0:
			r.fail(n, fmt.Sprintf("the sweep of %s has no values; give some, or remove it", n.key))
		case combinations > maxSweep:
			r.fail(n, fmt.Sprintf("the sweep has more than the limit of %d combinations; take fewer values, or split it among studies", maxSweep))
		case !slices.Contains(s.parameters.set.Names, n.key):
			s.sweep.Names, s.sweep.Values = append(s.sweep.Names, n.key), append(s.sweep.Values, values)
		}
	}
}

// Sweep returns each combination of the values in [sweep], with the last parameter changing
// fastest; or nil if nothing is swept. Run takes no notice of them: pass each to With.
func (s *Study) Sweep() (all []result.Named[float64]) {
	if s.sweep.Names == nil {
		return nil
	}
	all = []result.Named[float64]{{Names: s.sweep.Names}}
	for _, values := range s.sweep.Values {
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

// With returns the study in which some parameters are set, as if [parameters] gave those values. They are no longer swept.
func (s *Study) With(set result.Named[float64]) (*Study, error) {
	if len(set.Names) == 0 {
		return s, nil
	}
	next, err := loadWith(&source{path: s.path, text: s.input.Text, stored: &s.input}, merged(s.parameters.set, set))
	if err == nil {
		next.paths = s.paths
	}
	return next, err
}

// merged returns the values of a and b, of which b wins.
func merged(a, b result.Named[float64]) result.Named[float64] {
	a.Names, a.Values = slices.Clone(a.Names), slices.Clone(a.Values)
	for k, name := range b.Names {
		if i := slices.Index(a.Names, name); i >= 0 {
			a.Values[i] = b.Values[k]
		} else {
			a.Names, a.Values = append(a.Names, name), append(a.Values, b.Values[k])
		}
	}
	return a
}

// applySet gives r the values that are set from outside the study, and returns them in the order of the model.
func applySet(r *reader, names []string) (set result.Named[float64]) {
	for k, name := range r.set.Names {
		if !slices.Contains(names, name) {
			r.failAt(nowhere, fmt.Sprintf("cannot set the unknown parameter %q; %s", name, spell.Hint(name, names)))
		} else if r.constants[name] = r.set.Values[k]; !finite(r.set.Values[k]) {
			r.failAt(nowhere, fmt.Sprintf("cannot set %s to %v, which is not finite", name, r.set.Values[k]))
		}
	}
	for _, name := range names {
		if x, ok := r.set.Get(name); ok {
			set.Names, set.Values = append(set.Names, name), append(set.Values, x)
		}
	}
	return set
}
