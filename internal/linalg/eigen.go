package linalg

import (
	"errors"
	"math"
	"math/cmplx"
)

// ErrEigen reports that eigenvalues could not be computed.
var ErrEigen = errors.New("the eigenvalue iteration does not converge")

// Eigenvalues returns the eigenvalues of the n×n matrix a, which it destroys.
// Those of a real matrix are exactly real or come in exactly conjugate pairs.
// A badly scaled matrix should be given to Balance first.
func Eigenvalues[T Scalar](a []T, n int) ([]complex128, error) {
	if !Finite(Norm(a)) {
		return nil, ErrEigen
	}
	values := make([]complex128, n)
	if !isReal[T]() {
		z := as[complex128](a)
		hessenberg(z, n)
		return values, shiftedQR(values, z, n)
	}
	realHessenberg(as[float64](a), n)
	return values, francis(values, as[float64](a), n)
}

// Balance replaces a by D⁻¹ a D, whose rows are about as large as its columns,
// and returns the diagonal of D. This undoes a poor choice of units.
func Balance[T Scalar](a []T, n int) []float64 {

	d := make([]float64, n)
	var diagonal float64
	for i := range d {
		d[i], diagonal = 1, max(diagonal, Abs1(a[i*n+i]))
	}
	for sweep, moved := 0, true; moved && sweep < maxSweeps; sweep++ {
		moved = false
		for i := range n {
			var row, col float64
			for j := range n {
				if j != i {
					row += Abs1(a[i*n+j])
					col += Abs1(a[j*n+i])
				}
			}
			f := balancing(row, col, diagonal)
			if f == 1 {
				continue
			}
			for j := range n {
				a[i*n+j] *= Real[T](1 / f)
				a[j*n+i] *= Real[T](f)
			}
			d[i] *= f
			moved = true
		}
	}
	return d
}

const (
	// maxSweeps is only a guard: each sweep takes every row straight to its balance.
	maxSweeps = 50

	// imbalance is the ratio of row to column that is left alone. Above 2, it keeps scaling by
	// powers of 2 from going to and fro.
	imbalance = 3
)

// balancing returns the factor of a variable whose row and column have the given sums off the diagonal, where the largest element is given too.
func balancing(row, col, diagonal float64) float64 {
	if row == 0 || col == 0 { // a one-way coupling can be made as weak as the rest
		row, col = row+diagonal, col+diagonal
	}
	if row == 0 || col == 0 || !Finite(row+col) || row < imbalance*col && col < imbalance*row {
		return 1
	}
	return math.Exp2(math.Round(math.Log2(row/col) / 2))
}

// rotation is the unitary matrix [conj(c) conj(s); -s c].
type rotation struct{ c, s complex128 }

// minDivisor is a size that counts as zero. It is more than 1/Eps above underflow, so anything larger
// has all its digits and a finite reciprocal.
const minDivisor = 1e-290

// givens returns the rotation that takes (x, y) to (r, 0).
func givens(x, y complex128) rotation {
	size := Abs1(x) + Abs1(y)
	if size < minDivisor {
		return rotation{c: 1}
	}
	x, y = x*complex(1/size, 0), y*complex(1/size, 0)
	r := complex(1/math.Sqrt(real(x)*real(x)+imag(x)*imag(x)+real(y)*real(y)+imag(y)*imag(y)), 0)
	return rotation{x * r, y * r}
}

// similarity applies g to rows i and j in the columns [c0, c1), and its
// inverse to columns i and j in the rows [r0, r1).
func (g rotation) similarity(a []complex128, n, i, j, c0, c1, r0, r1 int) {
	cc, sc := cmplx.Conj(g.c), cmplx.Conj(g.s)
	x, y := a[i*n+c0:i*n+c1], a[j*n+c0:j*n+c1]
	for k := range x {
		x[k], y[k] = cc*x[k]+sc*y[k], g.c*y[k]-g.s*x[k]
	}
	for k := r0 * n; k < r1*n; k += n {
		a[k+i], a[k+j] = g.c*a[k+i]+g.s*a[k+j], cc*a[k+j]-sc*a[k+i]
	}
}

// hessenberg reduces a to upper Hessenberg form by a unitary similarity.
func hessenberg(a []complex128, n int) {
	for k := range n - 2 {
		for i := k + 2; i < n; i++ {
			if a[i*n+k] != 0 {
				givens(a[(k+1)*n+k], a[i*n+k]).similarity(a, n, k+1, i, k, n, 0, n)
				a[i*n+k] = 0
			}
		}
	}
}

const (
	// maxSingleSteps and maxDoubleSteps bound the QR steps for one eigenvalue. It takes a few as a
	// rule, so these allow for dozens of exceptional shifts.
	maxSingleSteps, maxDoubleSteps = 300, 400

	// exceptionalEvery is how often an arbitrary shift breaks a cycle, as in LAPACK.
	exceptionalEvery = 10
)

// shiftedQR finds the eigenvalues of the Hessenberg matrix h by implicit QR
// steps with Wilkinson's shift.
func shiftedQR(values, h []complex128, n int) error {
	floor := Eps * Eps * Norm(h)
	for hi, steps := n-1, 0; hi >= 0; steps++ {
		lo := hi
		for lo > 0 && Abs1(h[lo*n+lo-1]) > floor+Eps*(Abs1(h[lo*n+lo])+Abs1(h[(lo-1)*n+lo-1])) {
			lo--
		}
		if lo > 0 {
			h[lo*n+lo-1] = 0
		}
		if lo == hi {
			values[hi] = h[hi*n+hi]
			hi, steps = hi-1, 0
			continue
		}
		if steps > maxSingleSteps {
			return ErrEigen
		}
		shift := h[hi*n+hi]
		half, product := (h[(hi-1)*n+hi-1]-shift)/2, h[(hi-1)*n+hi]*h[hi*n+hi-1]
		root := cmplx.Sqrt(half*half + product)
		if Abs1(half-root) > Abs1(half+root) {
			root = -root
		}
		if steps%exceptionalEvery == exceptionalEvery-1 { // break a cycle
			shift += complex(Abs1(h[hi*n+hi-1]), 0) * (0.6 + 0.4i)
		} else if product != 0 {
			shift -= product / (half + root)
		}
		givens(h[lo*n+lo]-shift, h[(lo+1)*n+lo]).similarity(h, n, lo, lo+1, lo, hi+1, lo, min(lo+3, hi+1))
		for k := lo + 1; k < hi; k++ {
			givens(h[k*n+k-1], h[(k+1)*n+k-1]).similarity(h, n, k, k+1, k-1, hi+1, lo, min(k+3, hi+1))
			h[(k+1)*n+k-1] = 0
		}
	}
	return nil
}
