package network

import (
	"iter"
	"math"
	"slices"
)

// complete is the matrix with one weight everywhere but on the diagonal.
type complete struct {
	size   int
	weight float64
}

func (c complete) row(i int) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		for j := range c.size {
			if j != i && !yield(j, c.weight) {
				return
			}
		}
	}
}

func (c complete) rowSums() []rowSum {
	return []rowSum{sumOf([]float64{float64(c.size-1) * c.weight})}
}

func (c complete) divided([]rowSum) matrix { return complete{c.size, 1 / float64(c.size-1)} }

func (c complete) spectrum() ([]eigenvalue, error) {
	return distinct([]eigenvalue{{complex(c.rowSums()[0].value, 0), 1}, {complex(-c.weight, 0), c.size - 1}}, 0), nil
}

// circulant is the matrix A[i][j] = w[(j - i) mod N].
type circulant struct {
	w       []float64
	offsets []int // where w is not zero
}

func newCirculant(w []float64) circulant {
	c := circulant{w: slices.Clone(w)}
	for d, x := range w {
		if x != 0 {
			c.offsets = append(c.offsets, d)
		}
	}
	return c
}

func (c circulant) row(i int) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		for _, d := range c.offsets {
			if !yield((i+d)%len(c.w), c.w[d]) {
				return
			}
		}
	}
}

func (c circulant) rowSums() []rowSum { return []rowSum{sumOf(c.w)} }

func (c circulant) divided(sums []rowSum) matrix {
	w := slices.Clone(c.w)
	for d := range w {
		w[d] /= sums[0].value
	}
	return newCirculant(w)
}

// spectrum evaluates Λ_k = Σ_d w[d] exp(2πi kd/N) for k ≤ N/2; the rest are their
// conjugates. Offsets d and N - d are taken together, so that symmetric weights
// give eigenvalues that are exactly real.
func (c circulant) spectrum() ([]eigenvalue, error) {
	n := len(c.w)
	sin, cos := make([]float64, n), make([]float64, n)
	for j := range n {
		sin[j], cos[j] = math.Sincos(2 * math.Pi * float64(j) / float64(n))
	}
	values := make([]eigenvalue, n/2+1)
	for k := range values {
		values[k] = eigenvalue{complex(c.w[0], 0), 2}
		if k == 0 || 2*k == n {
			values[k].count = 1
		}
	}
	for d := 1; 2*d <= n; d++ {
		even, odd := c.w[d]+c.w[n-d], c.w[d]-c.w[n-d]
		if 2*d == n {
			even = c.w[d]
		}
		if even == 0 && odd == 0 {
			continue
		}
		j := 0 // kd mod N
		for k := range values {
			values[k].value += complex(even*cos[j], odd*sin[j])
			if j += d; j >= n {
				j -= n
			}
		}
	}
	// Equal eigenvalues differ by the rounding of their sums: about √maxSize roundings at most.
	const rounding = 1e-13
	return distinct(values, rounding*sumOf(c.w).norm), nil
}
