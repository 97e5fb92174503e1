package linalg

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
)

// MaxDense is the largest order at which a Matrix is dense. Up to there, an LU takes less time than the bookkeeping of a sparse one saves.
const MaxDense = 64

// Matrix is a square matrix that is given by its elements and then factored: densely if it is small, and otherwise sparsely.
// It treats a singular one as LU does. The zero value is ready for Reset, and a copy must be reset before its own use.
type Matrix[T Scalar] struct {
	n        int
	elements []T // if it is dense
	dense    LU[T]
	sparse   sparseLU[T]
}

// Reset makes it the n×n matrix of zeros. It is fastest if the same elements are then added as before, in the same order.
func (m *Matrix[T]) Reset(n int) {
	if m.n, m.elements = n, nil; n <= MaxDense {
		m.elements = m.dense.Reset(n)
	} else {
		m.sparse.reset(n)
	}
}

// Add adds x to the element (i, j).
func (m *Matrix[T]) Add(i, j int, x T) {
	if m.elements != nil {
		m.elements[i*m.n+j] += x
	} else {
		m.sparse.add(i, j, x)
	}
}

// Equilibrate multiplies the first few columns by the given scales, and then each row by what gives it the length 1. It stores those factors in rows.
func (m *Matrix[T]) Equilibrate(rows, columns []float64) {
	if m.elements == nil {
		m.sparse.equilibrate(rows, columns)
		return
	}
	for i := range rows {
		row := m.elements[i*m.n:][:m.n]
		for j, scale := range columns {
			row[j] *= Real[T](scale)
		}
		rows[i] = 1 / cmp.Or(Normalize(row), 1)
	}
}

// Factor factors the matrix.
func (m *Matrix[T]) Factor() {
	if m.elements != nil {
		m.dense.Factor()
	} else {
		m.sparse.factor(pivotThreshold)
	}
}

// Solve overwrites b with the solution of A x = b.
func (m *Matrix[T]) Solve(b []T) {
	if m.elements != nil {
		m.dense.Solve(b)
	} else {
		m.sparse.solve(b)
	}
}

// LogDet returns a logarithm of the determinant of the matrix that has been factored.
func (m *Matrix[T]) LogDet() (log complex128) {
	product, exchanges := complex(1, 0), 0
	times := func(inverse T) {
		// The product is kept far from overflow, with few logarithms.
		const moderate = 1e100
		if product *= Complex(inverse); !(Abs1(product) < moderate && Abs1(product) > 1/moderate) {
			log, product = log-cmplx.Log(product), 1
		}
	}
	if m.elements == nil {
		for _, inverse := range m.sparse.inverse {
			times(inverse)
		}
		exchanges = m.sparse.exchanges
	}
	for k := 0; k < m.n && m.elements != nil; k++ {
		if times(m.elements[k*(m.n+1)]); int(m.dense.rows[k].swap) != k {
			exchanges++
		}
	}
	return log - cmplx.Log(product) + complex(0, math.Pi*float64(exchanges%2))
}

// DefiniteLogDet factors a matrix whose field of values lies above the real axis, and returns the logarithm of its determinant that
// is continuous among all such. Without exchanges, each pivot lies in that field, so their principal logarithms add up to it.
func (m *Matrix[T]) DefiniteLogDet() (log complex128) {
	if m.elements != nil {
		m.sparse.reset(m.n)
		for k, x := range m.elements {
			m.sparse.add(k/m.n, k%m.n, x)
		}
		m.elements = nil
	}
	m.sparse.factor(0)
	for _, inverse := range m.sparse.inverse {
		log -= cmplx.Log(Complex(inverse))
	}
	return log
}

// Units is Balance for the n×n matrix that is the sum of some elements.
func Units(n int, elements []Element) []float64 {
	if n <= MaxDense {
		a := make([]float64, n*n)
		for _, e := range elements {
			a[e.Row*n+e.Col] += e.Size
		}
		return Balance(a, n)
	}
	own, touching := make([]float64, n), make([][]Element, n)
	for _, e := range elements {
		if e.Row == e.Col {
			own[e.Row] += e.Size
		} else {
			touching[e.Row], touching[e.Col] = append(touching[e.Row], e), append(touching[e.Col], e)
		}
	}
	d, diagonal := slices.Repeat([]float64{1}, n), slices.Max(own)
	for sweep, moved := 0, true; moved && sweep < maxSweeps; sweep++ {
		moved = false
		for i := range d {
			var row, col float64
			for _, e := range touching[i] {
				if size := e.Size * d[e.Col] / d[e.Row]; e.Row == i {
					row += size
				} else {
					col += size
				}
			}
			if f := balancing(row, col, diagonal); f != 1 {
				d[i], moved = d[i]*f, true
			}
		}
	}
	return d
}
