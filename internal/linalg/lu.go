package linalg

// LU is the factorisation PA = LU of a small matrix, with partial pivoting.
// It keeps the extent of the nonzeros of each row, so that a banded or
// block-diagonal matrix costs only what its profile does.
type LU[T Scalar] struct {
	n    int
	a    []T // L, U, and on the diagonal the reciprocals of the pivots
	rows []extent
}

type extent struct {
	lo, hi int32 // the nonzeros of the row lie in [lo, hi)
	swap   int32 // the row that was exchanged with this one
}

// Reset returns an n×n matrix of zeros, to be filled before Factor.
func (f *LU[T]) Reset(n int) []T {
	f.n, f.a, f.rows = n, Zeros(f.a, n*n), Resize(f.rows, n)
	return f.a
}

// tinyPivot stands for zero. It is far below the rounding of a matrix of moderate scale, and a
// solution can be squared after three divisions by it.
const tinyPivot = 1e-40

// Factor factors the matrix that Reset returned. A zero pivot is replaced by a
// tiny one, so a solve with a singular matrix gives a huge multiple of a null
// vector, as inverse iteration wants, and zero for a zero right-hand side.
func (f *LU[T]) Factor() {
	n, a, rows := f.n, f.a, f.rows
	for i := range rows {
		row := a[i*n : i*n+n]
		lo, hi := 0, n
		for lo < i && row[lo] == 0 {
			lo++
		}
		for hi > i+1 && row[hi-1] == 0 {
			hi--
		}
		rows[i] = extent{lo: int32(lo), hi: int32(hi)}
	}
	for k := range rows {
		p, largest, last := k, Abs1(a[k*n+k]), k
		for i := k + 1; i < n; i++ {
			if x := a[i*n+k]; x != 0 {
				last = i
				if size := Abs1(x); size > largest {
					p, largest = i, size
				}
			}
		}
		if p != k {
			x, y := a[k*n:k*n+n], a[p*n:p*n+n]
			for j := min(rows[k].lo, rows[p].lo); j < max(rows[k].hi, rows[p].hi); j++ {
				x[j], y[j] = y[j], x[j]
			}
			rows[k], rows[p] = rows[p], rows[k]
		}
		rows[k].swap = int32(p)
		if largest == 0 {
			a[k*n+k] = Real[T](tinyPivot)
		}
		inverse := 1 / a[k*n+k]
		a[k*n+k] = inverse
		hi := max(rows[k].hi, int32(k+1))
		rows[k].hi = hi
		upper := a[k*n+k+1 : k*n+int(hi)]
		for i := k + 1; i <= last; i++ {
			l := a[i*n+k]
			if l == 0 {
				continue
			}
			l *= inverse
			a[i*n+k] = l
			row := a[i*n+k+1:][:len(upper)]
			for j, u := range upper {
				row[j] -= l * u
			}
			rows[i].hi = max(rows[i].hi, hi)
		}
	}
}

// Solve overwrites b with the solution of A x = b.
func (f *LU[T]) Solve(b []T) {
	n, a := f.n, f.a
	for i, r := range f.rows {
		sum := b[r.swap]
		b[r.swap] = b[i]
		lo := min(int(r.lo), i)
		row := a[i*n+lo : i*n+i]
		x := b[lo:][:len(row)]
		for j, l := range row {
			sum -= l * x[j]
		}
		b[i] = sum
	}
	for i := n - 1; i >= 0; i-- {
		row := a[i*n+i+1 : i*n+int(f.rows[i].hi)]
		x := b[i+1:][:len(row)]
		sum := b[i]
		// The newest unknown comes last, so that the rows overlap in the pipeline.
		for j := len(row) - 1; j >= 0; j-- {
			sum -= row[j] * x[j]
		}
		b[i] = sum * a[i*n+i]
	}
}
