package linalg

import (
	"cmp"
	"math"
	"slices"
)

// maxInverse is the largest order at which a Block is inverted. An inverse takes three
// times the work of an LU, and beyond some 70 kB no longer stays in the nearest caches.
const maxInverse = 96

// Block is a matrix that is factored once, and solved with many times. If it is small
// and its elements are real it is inverted, since a product fills the vector units
// and a triangular solve does not. Otherwise it is an LU, which is sparse if it is large.
type Block[T Scalar] struct {
	n, stride int // the stride is zero for an LU
	inverse   []float64
	lu        LU[T]
	large     *sparseLU[T]

	// Unless it is large, the element (i, j) is elements[i*down+j*across].
	elements     []T
	down, across int
}

// Padded returns n, rounded up to fill the vector units.
func Padded(n int) int { return (n + lanes - 1) / lanes * lanes }

// Reset makes it the n×n matrix of zeros, to be added to before Factor.
func (b *Block[T]) Reset(n int) {
	switch b.n, b.stride = n, 0; {
	case n > maxInverse:
		b.elements, b.large = nil, cmp.Or(b.large, new(sparseLU[T]))
		b.large.reset(n)
		b.large.pivots = nil // so that its rounding does not depend on its earlier use
	case isReal[T]():
		b.reserve()
		b.elements, b.down, b.across = as[T](b.inverse), 1, b.stride
	default:
		b.elements, b.down, b.across = b.lu.Reset(n), n, 1
	}
}

// AddRun adds c x[k] to the element (i + k down, j + k), for each k.
func (b *Block[T]) AddRun(i, j, down int, c T, x []float64) {
	if b.elements == nil {
		for k, x := range x {
			b.large.add(i+k*down, j+k, c*Real[T](x))
		}
		return
	}
	a, step := b.elements[i*b.down+j*b.across:], down*b.down+b.across
	for k, x := range x {
		a[k*step] += c * Real[T](x)
	}
}

func (b *Block[T]) reserve() {
	b.stride = Padded(b.n)
	b.inverse = Zeros(b.inverse, b.n*b.stride)
}

// Factor factors the matrix. It treats a singular one as LU does.
func (b *Block[T]) Factor() {
	if b.n > maxInverse {
		b.large.factor(pivotThreshold)
		return
	}
	if b.stride == 0 {
		if slices.ContainsFunc(b.elements, func(x T) bool { return imag(Complex(x)) != 0 }) {
			b.lu.Factor()
			return
		}
		b.reserve()
		for i := range b.n {
			for j, x := range b.elements[i*b.n:][:b.n] {
				b.inverse[j*b.stride+i] = real(Complex(x))
			}
		}
	}
	// Gauss-Jordan elimination by columns, in place. The diagonal is kept
	// unless another pivot is much larger.
	var swaps [maxInverse][2]uint8
	a, stride, count := b.inverse, b.stride, 0
	for k := eliminate(a, stride, 0); k < b.n; k = eliminate(a, stride, k) {
		p := k
		for j := k + 1; j < b.n; j++ {
			if math.Abs(a[j*stride+k]) > math.Abs(a[p*stride+k]) {
				p = j
			}
		}
		switch pivot := math.Abs(a[p*stride+k]); {
		case pivot == 0:
			a[k*stride+k] = tinyPivot
		case p == k || slices.ContainsFunc(swaps[:count], func(s [2]uint8) bool { return int(s[0]) == k }):
			Scale(math.NaN(), a) // only a NaN in the row can stop it here
			return
		}
		column := a[k*stride:][:b.n]
		for i, x := range a[p*stride:][:b.n] {
			column[i], a[p*stride+i] = x, column[i]
		}
		swaps[count], count = [2]uint8{uint8(k), uint8(p)}, count+1
	}
	for _, swap := range slices.Backward(swaps[:count]) {
		for at, k, p := 0, int(swap[0]), int(swap[1]); at < len(a); at += stride {
			a[at+k], a[at+p] = a[at+p], a[at+k]
		}
	}
}

// Inverse returns the columns of the inverse, each Padded. It is nil for an LU or a complex T.
func (b *Block[T]) Inverse() []float64 {
	if b.stride == 0 || !isReal[T]() {
		return nil
	}
	return b.inverse
}

// Solve stores the solution of A x = f in x.
func (b *Block[T]) Solve(x, f []T) {
	if b.n > maxInverse {
		b.large.solve(x[:copy(x, f)])
		return
	}
	if b.stride == 0 {
		b.lu.Solve(x[:copy(x, f)])
		return
	}
	var re, im [maxInverse]float64
	for j, v := range f {
		column, z := b.inverse[j*b.stride:][:b.stride], Complex(v)
		if real(z) != 0 {
			axpy(re[:], real(z), column)
		}
		if imag(z) != 0 {
			axpy(im[:], imag(z), column)
		}
	}
	for i := range x[:b.n] {
		x[i] = From[T](complex(re[i], im[i]))
	}
}
