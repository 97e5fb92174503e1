package linalg

import (
	"math"
	"slices"
	"sync"
)

// place is that of an element of a matrix.
type place struct{ row, col int32 }

// layout is what follows from the places of a sparse matrix alone: an order of its variables that keeps the factors sparse, and its columns in that.
// It does not change once it is made.
type layout struct {
	places []place
	order  []int32 // the variable that is eliminated at each step
	start  []int32 // of each column, in rows and source
	rows   []int32 // by the step of their variable
	source []int32 // the index of each among the places

	diagonal func() *pivots
}

// layouts holds those that were last made. The matrices along a branch, or on the intervals of a mesh, mostly have the same.
var layouts struct {
	sync.Mutex
	recent []*layout
	places int
}

// maxCachedPlaces bounds their memory to some tens of megabytes.
const maxCachedPlaces = 2 << 20

// layoutOf returns that of an n×n matrix.
func layoutOf(n int, places []place) *layout {
	layouts.Lock()
	known := slices.Clone(layouts.recent)
	layouts.Unlock()
	for _, l := range slices.Backward(known) {
		if l.fits(n, places) {
			return l
		}
	}
	l := &layout{places: slices.Clone(places), order: minimumDegree(n, places), start: make([]int32, n+1)}
	l.diagonal = sync.OnceValue(func() *pivots { return diagonalPivots(l) })
	step := make([]int32, n)
	for k, v := range l.order {
		step[v] = int32(k)
	}
	for _, at := range places {
		l.start[step[at.col]+1]++
	}
	for k := range n {
		l.start[k+1] += l.start[k]
	}
	l.rows, l.source = make([]int32, len(places)), make([]int32, len(places))
	next := slices.Clone(l.start)
	for e, at := range places {
		k := &next[step[at.col]]
		l.rows[*k], l.source[*k] = step[at.row], int32(e)
		*k++
	}

	layouts.Lock()
	defer layouts.Unlock()
	for layouts.places += len(places); layouts.places > maxCachedPlaces && len(layouts.recent) > 0; layouts.recent = layouts.recent[1:] {
		layouts.places -= len(layouts.recent[0].places)
	}
	layouts.recent = append(layouts.recent, l)
	return l
}

func (l *layout) fits(n int, places []place) bool {
	return l != nil && len(l.order) == n && slices.Equal(l.places, places)
}

// minimumDegree returns an order of elimination in which each variable has the fewest neighbours of those left, in the graph of A + Aᵀ.
// Eliminating one joins its neighbours.
func minimumDegree(n int, places []place) (order []int32) {
	// A variable with more neighbours than this, such as the parameter of a branch, comes last and takes no part.
	crowded := max(MaxDense, int(10*math.Sqrt(float64(n))))
	neighbours := make([][]int32, n)
	for _, at := range places {
		if at.row != at.col {
			neighbours[at.row], neighbours[at.col] = append(neighbours[at.row], at.col), append(neighbours[at.col], at.row)
		}
	}
	var last []int32
	gone := make([]bool, n)
	for v := range neighbours {
		slices.Sort(neighbours[v])
		if neighbours[v] = slices.Compact(neighbours[v]); len(neighbours[v]) > crowded {
			last, gone[v] = append(last, int32(v)), true
		}
	}
	// A variable is listed under each degree that it has had.
	byDegree, least := make([][]int32, n), 0
	list := func(v int32) {
		degree := len(neighbours[v])
		byDegree[degree], least = append(byDegree[degree], v), min(least, degree)
	}
	for v := range slices.Backward(neighbours) {
		if neighbours[v] = slices.DeleteFunc(neighbours[v], func(w int32) bool { return gone[w] }); !gone[v] {
			list(int32(v))
		}
	}
	seen, stamp := make([]int, n), 0
	// Once each has half the others as neighbours, the rest is dense in any order.
	for left := n - len(last); left > 0 && 2*least < left; {
		if len(byDegree[least]) == 0 {
			least++
			continue
		}
		v := byDegree[least][0]
		if byDegree[least] = byDegree[least][1:]; gone[v] || len(neighbours[v]) != least {
			continue
		}
		order, gone[v], left = append(order, v), true, left-1
		for _, w := range neighbours[v] {
			stamp++
			neighbours[w], seen[w] = slices.DeleteFunc(neighbours[w], func(u int32) bool { return u == v }), stamp
			for _, u := range neighbours[w] {
				seen[u] = stamp
			}
			for _, u := range neighbours[v] {
				if seen[u] != stamp {
					neighbours[w] = append(neighbours[w], u)
				}
			}
			list(w)
		}
		neighbours[v] = nil
	}
	for v, done := range gone {
		if !done {
			order = append(order, int32(v))
		}
	}
	return append(order, last...)
}
