package linalg

import "math"

// maxInverse is the largest order at which a Block is inverted.
const maxInverse = 96

// Block is a matrix that is factored once, and solved with many times. If it is small
// and real it is inverted, since a product fills the vector units and a triangular
// solve does not. Otherwise it is an LU.
type Block[T Scalar] struct {
	n, stride int // the stride is zero for an LU
	inverse   []float64
	lu        LU[T]
}

// Padded returns the length that Solve needs of a result with n elements.
func Padded(n int) int { return (n + lanes - 1) / lanes * lanes }

// Reset returns an n×n matrix of zeros, to be filled before Factor.
// Its element (i, j) is a[i*down+j*across].
func (b *Block[T]) Reset(n int) (a []T, down, across int) {
	if b.n, b.stride = n, 0; !isReal[T]() || n > maxInverse {
		return b.lu.Reset(n), n, 1
	}
	b.stride = Padded(n)
	b.inverse = Zeros(b.inverse, n*b.stride)
	return as[T](b.inverse), 1, b.stride
}

// Factor factors the matrix that Reset returned. It treats a singular one as LU does.
func (b *Block[T]) Factor() {
	if b.stride == 0 {
		b.lu.Factor()
		return
	}
	// Gauss-Jordan elimination by columns, in place.
	var swaps [maxInverse]uint8
	a, stride := b.inverse, b.stride
	for k := range b.n {
		// The diagonal is kept unless another pivot is much larger.
		p, largest := k, 8*math.Abs(a[k*stride+k])
		for j, at := k+1, (k+1)*stride+k; at < len(a); j, at = j+1, at+stride {
			if size := math.Abs(a[at]); size > largest {
				p, largest = j, size
			}
		}
		column := a[k*stride:][:b.n]
		if swaps[k] = uint8(p); p != k {
			for i, x := range a[p*stride:][:b.n] {
				column[i], a[p*stride+i] = x, column[i]
			}
		}
		scale := 1e40
		if largest != 0 {
			scale = 1 / column[k]
		}
		column[k] = 1
		for i := range column {
			column[i] *= scale
		}
		eliminate(a, stride, k)
	}
	for k := b.n - 1; k >= 0; k-- {
		for at, p := 0, int(swaps[k]); p != k && at < len(a); at += stride {
			a[at+k], a[at+p] = a[at+p], a[at+k]
		}
	}
}

// Solve stores the solution of A x = f in x, which must be Padded and apart from f.
func (b *Block[T]) Solve(x, f []T) {
	if b.stride == 0 {
		b.lu.Solve(x[:copy(x, f)])
		return
	}
	gemv(as[float64](x[:b.stride]), b.inverse, as[float64](f))
}
