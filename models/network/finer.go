package network

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
)

// breakup is a balanced partition that holds a block of a coarser one.
type breakup struct {
	cells  partition
	copies int   // of the block in it
	broken []int // the coarser clusters whose nodes the block sets apart
}

const (
	// breakupTrials is the number of single nodes, and of pairs, that are set apart in the search for a breakup.
	breakupTrials = 12

	// breakupWork, in cubes of dimensions, is about a second. It ends the search for a better one.
	breakupWork = 2e8

	// sameLevel is the difference within which two elements of an eigenvector are equal, relative to the largest.
	// It allows for an error of splitTolerance, at an eigenvalue that is 1e-3 from another.
	sameLevel = 1e-7
)

// breakupOf returns the partition in which a branch is born where the block b of g is critical. It has no cells if none is found.
//
// A critical eigenvector lies in the least invariant subspace that has b, as does an eigenvector of any matrix of the algebra.
// So the partition does not depend on the solution: it is the coarsest balanced one on whose cells such a vector is constant.
// If b is repeated there are many vectors. A partition that holds one copy has a simple kernel, so a branch is born in it,
// as in the equivariant branching lemma. Of those that are found, it takes the one with the fewest cells.
func (g digraph) breakupOf(b *block) (best breakup) {
	members := partition(g.cluster).members()
	nodes := slices.MinFunc(pick(members, b.clusters), func(x, y []int) int { return cmp.Compare(len(x), len(y)) })
	work := 0.0
	for _, t := range g.trials(nodes) {
		dim := t.cells.count() - len(members)
		if dim > maxComponent || best.cells != nil && (b.copies == 1 || work > breakupWork || t.apart == nil) {
			break
		}
		work += math.Pow(float64(dim), 3)
		next := g.breakupWithin(b, t.cells, t.apart)
		if next.copies > 0 && (best.cells == nil || cmp.Or(cmp.Compare(next.copies, best.copies), cmp.Compare(next.cells.count(), best.cells.count())) < 0) {
			best = next
		}
		if best.cells == nil && work > breakupWork && t.cells.count() == len(t.cells) { // no other has more room
			break
		}
	}
	return best
}

// trial is the balanced partition that follows when some nodes are set apart.
type trial struct {
	apart []int
	cells partition
}

// trials sets apart half the nodes of a cluster, single ones, and pairs. It returns the coarsest first, and last the full network.
func (g digraph) trials(nodes []int) (all []trial) {
	n := len(nodes)
	sets, count := [][]int{nodes[:n/2]}, min(n, breakupTrials)
	for k := range count {
		sets = append(sets, []int{nodes[k*(n-1)/(count-1)]})
	}
	for k := 1; k < count && n > 2; k++ {
		sets = append(sets, []int{nodes[0], nodes[k]})
	}
	for _, apart := range sets {
		all = append(all, trial{apart, g.refined(partition(g.cluster).apart(apart))})
	}
	slices.SortStableFunc(all, func(s, t trial) int { return cmp.Compare(s.cells.count(), t.cells.count()) })
	return append(all, trial{cells: partitionBy(len(g.cluster), func(i int) int { return i })})
}

// breakupWithin returns the breakup by an eigenvector of b that is constant on the cells of p, and moves the given nodes most.
func (g digraph) breakupWithin(b *block, p partition, moved []int) (out breakup) {
	q := g.quotient(p)
	m, cells, bases, err := q.module(q.cluster)
	if err != nil {
		return out
	}
	var start []complex128
	if moved != nil {
		push := make([]float64, len(q.mass))
		for _, i := range moved {
			push[p[i]] = math.Sqrt(q.mass[p[i]])
		}
		for k, u := range bases {
			for _, x := range image(arrow{Dense: mat.DenseCopyOf(u.T())}, pick(push, cells[k])) {
				start = append(start, complex(x, 0))
			}
		}
	}
	v := eigenvectorAt(m.element(0), b.label(), start)
	if v == nil {
		return out
	}
	levels := make([]complex128, len(q.mass))
	for k, at := range m.offsets() {
		for r, z := range image(arrow{Dense: bases[k]}, v[at:][:m.dims[k]]) {
			levels[cells[k][r]] = z / complex(math.Sqrt(q.mass[cells[k][r]]), 0)
		}
	}
	tolerance, first := sameLevel*cmplx.Abs(cmplxs.MaxAbs(levels)), make([]int, len(levels))
	for c, z := range levels {
		for q.cluster[first[c]] != q.cluster[c] || cmplx.Abs(levels[first[c]]-z) > tolerance {
			first[c]++
		}
		if first[c] != slices.Index(q.cluster, q.cluster[c]) {
			out.broken = append(out.broken, q.cluster[c])
		}
	}
	out.cells = g.refined(partitionBy(len(p), func(i int) int { return first[p[i]] }))
	held, _ := g.quotient(out.cells).blocks()
	for _, c := range held {
		if b.equivalent(c) {
			out.copies += c.copies
		}
	}
	return out
}
