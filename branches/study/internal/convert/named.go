package convert

import (
	"slices"

	"github.com/contin-dde/contin/branches/result"
)

// Named pairs values with their names. Without values it has no names either.
func Named(names []string, values []float64) result.Named[float64] {
	if values == nil {
		return result.Named[float64]{}
	}
	return result.Named[float64]{Names: names, Values: values}
}

// Has reports whether n holds a value for each of the names, in their order, and no other.
func Has[T float64 | []float64](n result.Named[T], names []string) bool {
	return slices.Equal(n.Names, names) && len(n.Values) == len(names)
}
