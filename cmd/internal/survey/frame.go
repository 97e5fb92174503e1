package main

import (
	"math"
	"slices"
)

// frame is the symmetry of a model, as its family declares it. The zero value is none.
type frame struct {
	pairs  [][2]int // that turn, as the parts of a complex variable
	shifts []int
}

// moves reports whether the symmetry moves a variable.
func (f frame) moves(v int) bool {
	return slices.Contains(f.shifts, v) || slices.ContainsFunc(f.pairs, func(p [2]int) bool { return p[0] == v || p[1] == v })
}

// move applies the symmetry to a state.
func (f frame) move(x []float64, angle float64) {
	sin, cos := math.Sincos(angle)
	for _, p := range f.pairs {
		x[p[0]], x[p[1]] = cos*x[p[0]]-sin*x[p[1]], sin*x[p[0]]+cos*x[p[1]]
	}
	for _, v := range f.shifts {
		x[v] += angle
	}
}

// fix moves a state until its first angle is zero. It is then the same in every frame.
func (f frame) fix(x []float64) {
	switch {
	case f.pairs != nil:
		f.move(x, -math.Atan2(x[f.pairs[0][1]], x[f.pairs[0][0]]))
	case f.shifts != nil:
		f.move(x, -x[f.shifts[0]])
	}
}
