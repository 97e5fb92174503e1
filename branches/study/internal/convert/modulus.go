package convert

import (
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/result"
)

// The extremes of an orbit are stored as those of its variables, followed by those of abs(z) for each that is complex.

// withModuli returns the given names of variables, followed by those of the moduli.
func withModuli(variables []string) []string {
	names := slices.Clip(variables)
	for _, z := range branch.Moduli(variables) {
		names = append(names, z.Name)
	}
	return names
}

// extreme returns the least or the greatest values of an orbit, as they are stored.
func (x exporter) extreme(values, moduli []float64) result.Named[float64] {
	n := x.named(values)
	if len(moduli) == 0 {
		return n
	}
	return Named(withModuli(x.variables), slices.Concat(n.Values, moduli))
}

// extreme undoes that of the exporter.
func (m importer) extreme(n result.Named[float64]) (values result.Named[float64], moduli []float64) {
	if k := len(m.variables); len(n.Names) > k && Has(n, withModuli(m.variables)) {
		return Named(m.variables, n.Values[:k:k]), n.Values[k:]
	}
	return n, nil
}
