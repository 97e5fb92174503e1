package convert

import (
	"slices"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/plan"
)

// Named pairs values with their names. Without values it has no names either.
func Named(names []string, values []float64) result.Named[float64] {
	if values == nil {
		return result.Named[float64]{}
	}
	return result.Named[float64]{Names: names, Values: values}
}

// Declared names the parameters that the study has written, and leaves out the totals that were added to them.
func Declared(m *plan.Model, parameters []float64) result.Named[float64] {
	return Named(m.Declared(), parameters[:len(m.Declared())])
}

// Has reports whether n holds a value for each of the names, in their order, and no other.
func Has[T float64 | []float64](n result.Named[T], names []string) bool {
	return slices.Equal(n.Names, names) && len(n.Values) == len(names)
}
