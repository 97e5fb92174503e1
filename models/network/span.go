package network

import (
	"cmp"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
)

// span holds orthonormal vectors in each space of a module. The matrices of the module keep within what they span.
type span[T linalg.Scalar] struct {
	module
	basis [][][]T
	sent  [][]arrow // from each space
}

// vector lies in one space of a module.
type vector[T linalg.Scalar] struct {
	space int
	x     []T
	norm  float64
}

func newSpan[T linalg.Scalar](m module) *span[T] {
	s := &span[T]{m, make([][][]T, len(m.dims)), make([][]arrow, len(m.dims))}
	for _, a := range m.arrows {
		s.sent[a.tail] = append(s.sent[a.tail], a)
	}
	return s
}

// ranks returns the dimension of s in each space.
func (s *span[T]) ranks() []int {
	ranks := make([]int, len(s.basis))
	for k, vectors := range s.basis {
		ranks[k] = len(vectors)
	}
	return ranks
}

func (s *span[T]) whole() bool { return slices.Equal(s.ranks(), s.dims) }

// without takes out of v its parts along some orthonormal vectors.
func (v vector[T]) without(basis [][]T) vector[T] {
	for _, u := range basis {
		linalg.Axpy(v.x, -linalg.Dot(u, v.x), u)
	}
	v.norm = linalg.Norm(v.x)
	return v
}

// outside returns the largest part outside s that a vector of all spaces has in one of them.
func (s *span[T]) outside(x []T) (largest vector[T]) {
	for k, at := range s.offsets() {
		if v := (vector[T]{space: k, x: slices.Clone(x[at:][:s.dims[k]])}).without(s.basis[k]); v.norm > largest.norm {
			largest = v
		}
	}
	return largest
}

// image returns a x.
func image[T linalg.Scalar](a arrow, x []T) []T {
	y := make([]T, a.RawMatrix().Rows)
	for i := range y {
		for j, w := range a.RawRowView(i) {
			y[i] += linalg.Real[T](w) * x[j]
		}
	}
	return y
}

// grow adds v, and all that the matrices make of it, to within splitTolerance.
// It always takes the largest remainder next, since a small one magnifies rounding.
func (s *span[T]) grow(v vector[T]) *span[T] {
	for pending := []vector[T]{{v.space, slices.Clone(v.x), 1}}; len(pending) > 0; {
		next := slices.MaxFunc(pending, func(u, w vector[T]) int { return cmp.Compare(u.norm, w.norm) })
		k, u := next.space, slices.Clone(next.x)
		next.x = u
		next.without(s.basis[k]) // twice is enough
		linalg.Normalize(u)
		s.basis[k] = append(s.basis[k], u)
		for i, w := range pending {
			if w.space == k {
				pending[i] = w.without([][]T{u})
			}
		}
		for _, a := range s.sent[k] {
			if len(s.basis[a.head]) < s.dims[a.head] {
				pending = append(pending, vector[T]{space: a.head, x: image(a, u)}.without(s.basis[a.head]))
			}
		}
		pending = slices.DeleteFunc(pending, func(w vector[T]) bool { return !(w.norm > splitTolerance) || len(s.basis[w.space]) == s.dims[w.space] })
	}
	return s
}
