package linalg

import (
	"iter"
	"math"
	"slices"
)

// Element is one of a sparse matrix, by its size. With the Col -1, it is the residual of a row.
type Element struct {
	Row, Col int
	Size     float64
}

// WithoutRounding returns x with 0 for each element that is only what rounding has left of a zero. Such an
// element is below the given share of the largest; but so may be one in other units. That one counts beside
// the others in some row of A x, where A is the Jacobian of the equations that x solves.
// The residuals and its own row are taken with it at 0, since a term in proportion to rounding would let it count beside itself.
func WithoutRounding(x []float64, share float64, a func(at []float64) iter.Seq[Element]) []float64 {
	// counts is the part of a row that an element must have. It is far above share, since rounding may be magnified.
	const counts = 1e-7

	largest, kept := max(slices.Max(x), -slices.Min(x)), make([]float64, len(x))
	for v := range x {
		if math.Abs(x[v]) >= share*largest {
			kept[v] = x[v]
		}
	}
	for grown := true; grown && !slices.Equal(kept, x); {
		elements, rows := slices.Collect(a(x)), make([]float64, len(x))
		for k, e := range slices.Collect(a(kept)) {
			if !Finite(e.Size) { // the equations divide by what was taken for zero
				return slices.Clone(x)
			}
			if kept[e.Row] == 0 || e.Col < 0 {
				elements[k] = e
			}
		}
		for _, e := range elements {
			if e.Col < 0 {
				rows[e.Row] += e.Size
			} else {
				rows[e.Row] += e.Size * math.Abs(kept[e.Col])
			}
		}
		grown = false
		for _, e := range elements {
			if e.Col >= 0 && kept[e.Col] == 0 && rows[e.Row] > 0 && e.Size*math.Abs(x[e.Col]) > counts*rows[e.Row] {
				kept[e.Col], grown = x[e.Col], true
			}
		}
	}
	return kept
}
