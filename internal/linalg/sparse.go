package linalg

import (
	"cmp"
	"math"
	"slices"
	"unsafe"

	"github.com/contin-dde/contin/internal/memory"
)

const (
	// pivotThreshold is the share of the largest element of its column from which a diagonal one is taken as the pivot. That keeps the factors as
	// sparse as the ordering has made them, and mostly loses a digit or two.
	pivotThreshold = 0.03
	// keptPivot is the share of that threshold down to which known pivots are kept.
	keptPivot = 0.1
	// maxGrowth is that of the factors from which the largest pivots are taken after all, so that a solve keeps 11 digits.
	// Along a chain with a drift, small ones multiply up in a border.
	maxGrowth = 1e5
	// Once a column has one in denseShare of the rows that are left, the rest is taken as dense: the vector units gain more than that.
	denseShare = 5
	// longRun is the number of consecutive rows from which the vector units repay a call.
	longRun = 12
)

// sparseLU is the factorisation of a sparse matrix by Gilbert and Peierls: column by column, each from a sparse triangular solve.
// It first tries pivots for which the places of the factors are known, and then needs arithmetic alone: its last, or the diagonal ones.
type sparseLU[T Scalar] struct {
	n      int
	places []place
	values []T

	layout *layout
	*pivots
	lower, upper []T // without their diagonals, which are 1 and 1/inverse
	inverse      []T
	work         []T
}

// pivots holds a choice of those, and the places of the factors that follow, by the steps of their pivots. It does not change once it is made.
type pivots struct {
	below, above columns
	step         []int32 // at which each row of the layout is the pivot
	exchanges    int     // of rows that this takes
	run          []int32 // for each column below, where its consecutive last rows begin
}

// columns holds the places of a sparse matrix, by those.
type columns struct{ start, rows []int32 }

func column[T Scalar](c columns, values []T, k int32) ([]int32, []T) {
	return c.rows[c.start[k]:c.start[k+1]], values[c.start[k]:c.start[k+1]]
}

// extend appends an element to the last column.
func extend[T Scalar](c *columns, values []T, row int32, x T) []T {
	if len(c.rows) == cap(c.rows) {
		memory.Claim(2 * len(c.rows) * int(4+unsafe.Sizeof(x)))
	}
	c.rows = append(c.rows, row)
	return append(values, x)
}

// diagonalPivots returns those of a layout that need no exchange.
func diagonalPivots(l *layout) *pivots {
	n := len(l.order)
	f := sparseLU[float64]{n: n, layout: l, values: make([]float64, len(l.places)), work: make([]float64, n)}
	f.pivot(0)
	return f.pivots
}

func (f *sparseLU[T]) reset(n int) { f.n, f.places, f.values = n, f.places[:0], f.values[:0] }

func (f *sparseLU[T]) add(i, j int, x T) {
	f.places, f.values = append(f.places, place{int32(i), int32(j)}), append(f.values, x)
}

// equilibrate counts the parts of an element apart, which serves as well.
func (f *sparseLU[T]) equilibrate(rows, columns []float64) {
	clear(rows)
	for e, at := range f.places {
		if int(at.col) < len(columns) {
			f.values[e] *= Real[T](columns[at.col])
		}
		rows[at.row] += Abs1(f.values[e]) * Abs1(f.values[e])
	}
	for i, square := range rows {
		rows[i] = 1 / cmp.Or(math.Sqrt(square), 1)
	}
	for e, at := range f.places {
		f.values[e] *= Real[T](rows[at.row])
	}
}

// factor takes a diagonal pivot wherever that has the given share of the largest.
func (f *sparseLU[T]) factor(threshold float64) {
	f.work = Zeros(f.work, f.n)
	if !f.layout.fits(f.n, f.places) {
		f.layout, f.pivots = layoutOf(f.n, f.places), nil
	}
	if f.pivots == nil || threshold == 0 {
		f.pivots = f.layout.diagonal()
	}
	if !f.refactor(keptPivot * threshold) {
		clear(f.work)
		f.pivot(threshold)
	}
	if threshold > 0 && f.grown() {
		f.pivot(1)
	}
}

// grown reports whether a column of the upper factor is more than maxGrowth times that of the matrix.
func (f *sparseLU[T]) grown() bool {
	l := f.layout
	for k := range int32(f.n) {
		var given, factored float64
		for _, e := range l.source[l.start[k]:l.start[k+1]] {
			given += Abs1(f.values[e])
		}
		_, values := column(f.above, f.upper, k)
		for _, x := range values {
			factored += Abs1(x)
		}
		if factored > maxGrowth*given {
			return true
		}
	}
	return false
}

// subtract takes c times the column k of the lower factor from x.
func (f *sparseLU[T]) subtract(x []T, c T, k int32) {
	rows, values := column(f.below, f.lower, k)
	run := f.run[k]
	for e, i := range rows[:run] {
		x[i] -= c * values[e]
	}
	if int(run) < len(rows) {
		Axpy(x[rows[run]:][:len(rows)-int(run)], -c, values[run:])
	}
}

// refactor factors with the pivots that it has, and reports whether each has the given share of its column.
func (f *sparseLU[T]) refactor(threshold float64) bool {
	l, x := f.layout, f.work
	f.lower, f.upper, f.inverse = Resize(f.lower, len(f.below.rows)), Resize(f.upper, len(f.above.rows)), Resize(f.inverse, f.n)
	for k := range int32(f.n) {
		for e := l.start[k]; e < l.start[k+1]; e++ {
			x[f.step[l.rows[e]]] += f.values[l.source[e]]
		}
		rows, values := column(f.above, f.upper, k)
		for e, j := range rows {
			if values[e], x[j] = x[j], 0; values[e] != 0 {
				f.subtract(x, values[e], j)
			}
		}
		if x[k] == 0 {
			return false
		}
		f.inverse[k], x[k] = 1/x[k], 0
		rows, values = column(f.below, f.lower, k)
		for e, i := range rows {
			if values[e], x[i] = x[i]*f.inverse[k], 0; threshold*Abs1(values[e]) > 1 {
				return false
			}
		}
	}
	return true
}

// pivot factors anew. Until its end, the rows of the lower factor are those of the layout.
func (f *sparseLU[T]) pivot(threshold float64) {
	const none = -1
	n, l, x := int32(f.n), f.layout, f.work
	f.pivots = &pivots{below: columns{start: []int32{0}}, above: columns{start: []int32{0}}, step: slices.Repeat([]int32{none}, f.n)}
	f.lower, f.upper, f.inverse = f.lower[:0], f.upper[:0], Resize(f.inverse, f.n)
	// A row that has given its place to another stands in for that one on the diagonal.
	diagonal, owner, seen := make([]int32, n), make([]int32, n), slices.Repeat([]int32{none}, f.n)
	for k := range n {
		diagonal[k], owner[k] = k, k
	}
	dense, firstDense := false, n
	var free, steps []int32 // the rows that the column reaches: those that are no pivots yet, and the steps of the others
	for k := range n {
		free, steps = free[:0], steps[:0]
		reach := func(i int32) {
			if seen[i] = k; f.step[i] == none {
				free = append(free, i)
			} else {
				steps = append(steps, f.step[i])
			}
		}
		reach(diagonal[k])
		for e := l.start[k]; e < l.start[k+1]; e++ {
			if x[l.rows[e]] += f.values[l.source[e]]; seen[l.rows[e]] != k {
				reach(l.rows[e])
			}
		}
		for i := int32(0); dense && i < n; i++ {
			if seen[i] != k && (f.step[i] == none || f.step[i] >= firstDense) {
				reach(i)
			}
		}
		for next := 0; next < len(steps); next++ { //nolint:intrange // the list grows
			if dense && steps[next] >= firstDense {
				continue
			}
			rows, _ := column(f.below, f.lower, steps[next])
			for _, i := range rows {
				if seen[i] != k {
					reach(i)
				}
			}
		}
		if !dense && int(n-k) < denseShare*len(free) {
			dense, firstDense = true, k+1
		}
		slices.Sort(steps)
		for _, j := range steps {
			c := x[diagonal[j]]
			f.upper = extend(&f.above, f.upper, j, c)
			if x[diagonal[j]] = 0; c == 0 {
				continue
			}
			rows, values := column(f.below, f.lower, j)
			for e, i := range rows {
				x[i] -= c * values[e]
			}
		}

		best := slices.MaxFunc(free, func(i, j int32) int { return cmp.Compare(Abs1(x[i]), Abs1(x[j])) })
		if own := diagonal[k]; Abs1(x[own]) < threshold*Abs1(x[best]) {
			diagonal[owner[best]], owner[own], diagonal[k] = own, owner[best], best
			f.exchanges++
		}
		pivot := diagonal[k]
		f.step[pivot], f.inverse[k], x[pivot] = k, 1/cmp.Or(x[pivot], Real[T](tinyPivot)), 0
		for _, i := range free {
			if i != pivot {
				f.lower = extend(&f.below, f.lower, i, x[i]*f.inverse[k])
				x[i] = 0
			}
		}
		f.below.start, f.above.start = append(f.below.start, int32(len(f.lower))), append(f.above.start, int32(len(f.upper)))
	}
	f.sortLower()
}

// sortLower names the rows of the lower factor by their steps, in order, and finds the runs.
func (f *sparseLU[T]) sortLower() {
	f.run = Resize(f.run, f.n)
	for k := range int32(f.n) {
		rows, values := column(f.below, f.lower, k)
		for e, i := range rows {
			rows[e] = f.step[i]
			f.work[rows[e]] = values[e]
		}
		slices.Sort(rows)
		for e, i := range rows {
			values[e], f.work[i] = f.work[i], 0
		}
		run := max(len(rows)-1, 0)
		for run > 0 && rows[run-1] == rows[run]-1 {
			run--
		}
		if f.run[k] = int32(run); len(rows)-run < longRun {
			f.run[k] = int32(len(rows))
		}
	}
}

func (f *sparseLU[T]) solve(b []T) {
	x := f.work
	for i, v := range f.layout.order {
		x[f.step[i]] = b[v]
	}
	for k, c := range x {
		if c != 0 {
			f.subtract(x, c, int32(k))
		}
	}
	for k, v := range slices.Backward(f.layout.order) {
		c := x[k] * f.inverse[k]
		rows, values := column(f.above, f.upper, int32(k))
		for e, i := range rows {
			x[i] -= c * values[e]
		}
		b[v] = c
	}
}
