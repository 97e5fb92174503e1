// Package linalg holds the linear algebra that gonum lacks: an LU factorisation
// and Krylov methods for real and complex numbers alike, and complex eigenvalues.
// Matrices are row-major slices.
package linalg

import (
	"math"
	"slices"
	"unsafe"

	"github.com/contin-dde/contin/internal/memory"
)

// Eps is the distance from 1 to the next float64.
const Eps = 0x1p-52

// Scalar is a real or a complex number.
type Scalar interface{ float64 | complex128 }

// isReal tells the two scalars apart by size. Unlike a type switch it is a
// compile-time constant, so the helpers below cost nothing in inner loops.
func isReal[T Scalar]() bool {
	var x T
	return unsafe.Sizeof(x) == 8
}

// Complex converts x.
func Complex[T Scalar](x T) complex128 {
	if isReal[T]() {
		return complex(*(*float64)(unsafe.Pointer(&x)), 0)
	}
	return *(*complex128)(unsafe.Pointer(&x))
}

// From converts z, dropping its imaginary part if T is real.
func From[T Scalar](z complex128) T {
	return *(*T)(unsafe.Pointer(&z))
}

// Real converts x.
func Real[T Scalar](x float64) (y T) {
	*(*float64)(unsafe.Pointer(&y)) = x
	return y
}

// Abs1 returns |Re x| + |Im x|.
func Abs1[T Scalar](x T) float64 {
	z := Complex(x)
	if isReal[T]() {
		return math.Abs(real(z))
	}
	return math.Abs(real(z)) + math.Abs(imag(z))
}

func as[U, T Scalar](x []T) []U { return *(*[]U)(unsafe.Pointer(&x)) }

// Dot returns the sum of conj(x[i]) y[i].
func Dot[T Scalar](x, y []T) T {
	if isReal[T]() {
		return Real[T](dot(as[float64](x), as[float64](y)))
	}
	return From[T](complexDot(as[complex128](x), as[complex128](y)))
}

// Axpy adds a x to y.
func Axpy[T Scalar](y []T, a T, x []T) {
	if isReal[T]() {
		axpy(as[float64](y), real(Complex(a)), as[float64](x))
		return
	}
	complexAxpy(as[complex128](y), Complex(a), as[complex128](x))
}

// Scale multiplies x by a.
func Scale[T Scalar](a T, x []T) {
	if isReal[T]() {
		scale(real(Complex(a)), as[float64](x))
		return
	}
	for i := range x {
		x[i] *= a
	}
}

// Norm returns the Euclidean norm of x.
func Norm[T Scalar](x []T) float64 { return math.Sqrt(real(Complex(Dot(x, x)))) }

// Normalize scales x to unit length, unless it is zero, and returns its former norm.
func Normalize[T Scalar](x []T) float64 {
	norm := Norm(x)
	if norm > 0 {
		Scale(Real[T](1/norm), x)
	}
	return norm
}

// Average cuts x into len(first) equal parts, and replaces each by the mean of those
// that have the same first. That is the least index among them.
func Average(x []float64, first []int) {
	size, count := len(x)/len(first), make([]float64, len(first))
	for v, w := range first {
		if count[w]++; w != v {
			axpy(x[w*size:], 1, x[v*size:][:size])
		}
	}
	for v, w := range first {
		if w == v {
			Scale(1/count[v], x[v*size:][:size])
		}
		copy(x[v*size:][:size], x[w*size:])
	}
}

// Finite reports whether x is neither NaN nor infinite.
func Finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// Scatter fills x with a fixed pseudo-random sequence in (-1, 1), chosen by
// seed: a vector in general position that is the same in every run.
func Scatter[T Scalar](x []T, seed int) {
	state := uint64(seed+1) * 0x9e3779b97f4a7c15
	for i := range x {
		state = state*6364136223846793005 + 1442695040888963407
		x[i] = Real[T](float64(int64(state^state>>29)) * 0x1p-63)
	}
}

// Resize returns a slice of length n with unspecified contents, in s if it fits.
func Resize[E any](s []E, n int) []E {
	if cap(s) < n {
		return allocate[E](n)
	}
	return s[:n]
}

// allocate leaves room to grow. It panics if the memory is limited and too little is left.
func allocate[E any](n int) []E {
	var e E
	memory.Claim((n + n/4) * int(unsafe.Sizeof(e)))
	return make([]E, n, n+n/4)
}

// Zeros is Resize with the contents cleared.
func Zeros[E any](s []E, n int) []E {
	s = Resize(s, n)
	clear(s)
	return s
}

// Rows reshapes m into r rows of length c with unspecified contents, reusing its rows.
func Rows[E any](m [][]E, r, c int) [][]E {
	m = Resize(m, r)
	for i := range m {
		m[i] = Resize(m[i], c)
	}
	return m
}

// Column returns a row for each element of x, which they share.
func Column(x []float64) [][]float64 {
	rows := make([][]float64, len(x))
	for i := range rows {
		rows[i] = x[i : i+1]
	}
	return rows
}

// AppendRepeated appends to rows one of n copies for each element of x.
func AppendRepeated(rows [][]float64, x []float64, n int) [][]float64 {
	for k := range x {
		rows = append(rows, slices.Repeat(x[k:k+1], n))
	}
	return rows
}
