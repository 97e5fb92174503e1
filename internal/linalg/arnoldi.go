package linalg

import "math"

// basis is a list of vectors whose storage outlives a reset.
type basis[T Scalar] [][]T

// grow appends a vector of length n with unspecified contents, and returns it.
func (b *basis[T]) grow(n int) []T {
	k := len(*b)
	if k < cap(*b) {
		*b = (*b)[:k+1]
	} else {
		*b = append(*b, nil)
	}
	(*b)[k] = Resize((*b)[k], n)
	return (*b)[k]
}

const (
	// maxPasses of Gram-Schmidt: two are enough unless the vector is dependent but for rounding.
	maxPasses = 3

	// keptNorm is the part of the norm that a last pass must leave. It then loses
	// one digit of orthogonality at most.
	keptNorm = 0.1

	// minNorm keeps the squares in a norm clear of underflow.
	minNorm = 1e-140
)

// orthonormalize makes the last vector orthonormal to the others, and stores
// its coordinates in h. If it depends on them, it is dropped instead.
func (b *basis[T]) orthonormalize(h []T) (kept bool) {
	k := len(*b) - 1
	w := (*b)[k]
	clear(h)
	first := Norm(w)
	norm := first
	for range maxPasses {
		before := norm
		for j, v := range (*b)[:k] {
			c := Dot(v, w)
			Axpy(w, -c, v)
			h[j] += c
		}
		if norm = Norm(w); norm > keptNorm*before {
			break
		}
	}
	if k == len(w) || !(norm > Eps*first) || norm < minNorm {
		*b = (*b)[:k]
		return false
	}
	Scale(Real[T](1/norm), w)
	h[k] = Real[T](norm)
	return true
}

// Arnoldi builds a block Krylov space of an operator A, one vector at a time:
// A V[:k] = V H, where V has k orthonormal vectors and one more for each start.
// An eigenvalue is found as often as it is repeated, up to the number of starts.
type Arnoldi[T Scalar] struct {
	apply  func(dst, x []T)
	n      int
	v, h   basis[T] // h holds the k columns of H
	starts int
	work   []T
	lu     LU[complex128]
}

// Reset begins anew, with the operator dst = A x on vectors of length n.
func (a *Arnoldi[T]) Reset(n int, apply func(dst, x []T)) {
	a.apply, a.n, a.v, a.h, a.starts = apply, n, a.v[:0], a.h[:0], 0
}

// Start adds a starting vector in general position.
func (a *Arnoldi[T]) Start() {
	Scatter(a.v.grow(a.n), a.starts)
	a.starts++
	a.work = Resize(a.work, len(a.v))
	a.v.orthonormalize(a.work)
}

// Starts returns the number of starting vectors.
func (a *Arnoldi[T]) Starts() int { return a.starts }

// Len returns k.
func (a *Arnoldi[T]) Len() int { return len(a.h) }

// Exhausted reports whether the space is invariant, so that its Ritz values are exact.
func (a *Arnoldi[T]) Exhausted() bool { return len(a.h) == len(a.v) }

// Grow extends the space to dimension k, or until it is exhausted.
func (a *Arnoldi[T]) Grow(k int) {
	for a.Len() < k && !a.Exhausted() {
		x := a.v[a.Len()]
		a.apply(a.v.grow(a.n), x)
		if !a.v.orthonormalize(a.h.grow(len(a.v))) {
			a.h[a.Len()-1] = a.h[a.Len()-1][:len(a.v)]
		}
	}
}

// Norm returns the Frobenius norm of H, which sets the level of rounding errors.
func (a *Arnoldi[T]) Norm() float64 {
	var norm float64
	for _, col := range a.h {
		norm = math.Hypot(norm, Norm(col))
	}
	return norm
}

// Values returns the Ritz values: the eigenvalues of the square part of H.
func (a *Arnoldi[T]) Values() ([]complex128, error) {
	k := a.Len()
	a.work = Zeros(a.work, k*k)
	for j, col := range a.h {
		for i, x := range col[:min(k, len(col))] {
			a.work[i*k+j] = x
		}
	}
	return Eigenvalues(a.work, k)
}

// Ritz returns the coordinates y in V of the unit Ritz vector x for the value mu,
// and its residual ‖A x - mu x‖. Different seeds give different vectors of a
// repeated value.
func (a *Arnoldi[T]) Ritz(mu complex128, seed int) (y []complex128, residual float64) {
	// inverseIterations allow for a poor start. The shift is exact but for
	// rounding, so one is usually enough.
	const inverseIterations = 2

	k := a.Len()
	m := a.lu.Reset(k)
	for j, col := range a.h {
		for i, x := range col[:min(k, len(col))] {
			m[i*k+j] = Complex(x)
		}
		m[j*k+j] -= mu
	}
	a.lu.Factor()
	y = make([]complex128, k)
	Scatter(y, seed)
	for range inverseIterations {
		a.lu.Solve(y)
		Normalize(y)
	}
	for i := k; i < len(a.v); i++ {
		var r complex128
		for j, col := range a.h {
			if i < len(col) {
				r += Complex(col[i]) * y[j]
			}
		}
		residual = math.Hypot(residual, Abs1(r))
	}
	return y, residual
}

// Combine stores V y in dst; for a real T, its real part.
func (a *Arnoldi[T]) Combine(dst []T, y []complex128) {
	clear(dst)
	for j, c := range y {
		Axpy(dst, From[T](c), a.v[j])
	}
}

// Project returns the coordinates in V[:k] of the projection of x.
func (a *Arnoldi[T]) Project(x []T) []complex128 {
	y := make([]complex128, a.Len())
	for j := range y {
		y[j] = Complex(Dot(a.v[j], x))
	}
	return y
}
