package network

import (
	"cmp"
	"math"
	"slices"
)

// refined returns the coarsest balanced partition that splits the cells of p: the nodes of each of its cells
// receive the same total weight from each cell, by the links of each class.
//
// This is colour refinement with Hopcroft's rule. Of the parts of a cell that has served to split the others,
// the largest tells nothing new. So a link is read at most log₂ N times.
func (g digraph) refined(p partition) partition {
	r := refinement{cell: slices.Clone(p), members: p.members(), index: make([]int, len(p)), slack: g.slack()}
	r.waits = make([]bool, len(r.members))
	for c, nodes := range r.members {
		for k, i := range nodes {
			r.index[i] = k
		}
		r.enqueue(c)
	}
	sent := make([][]int, len(p))
	for k, l := range g.links {
		sent[l.sender] = append(sent[l.sender], k)
	}
	var totals []link
	for ; len(r.queue) > 0; r.queue = r.queue[1:] {
		totals, r.waits[r.queue[0]] = totals[:0], false
		for _, j := range r.members[r.queue[0]] {
			for _, k := range sent[j] {
				if l := g.links[k]; len(r.members[r.cell[l.receiver]]) > 1 {
					totals = append(totals, link{receiver: l.receiver, class: l.class, weight: l.weight})
				}
			}
		}
		totals = slices.DeleteFunc(added(totals), func(l link) bool { return math.Abs(l.weight) <= r.slack[l.receiver] })
		for _, ofClass := range alike(totals, func(k, l link) int { return cmp.Compare(k.class, l.class) }) {
			for _, ofCell := range alike(ofClass, func(k, l link) int { return cmp.Compare(r.cell[k.receiver], r.cell[l.receiver]) }) {
				r.divide(ofCell)
			}
		}
	}
	return partitionBy(len(p), func(i int) int { return r.cell[i] })
}

type refinement struct {
	cell    []int   // of each node
	members [][]int // of each cell
	index   []int   // of each node among those
	slack   []float64
	queue   []int  // the cells that have yet to split the others
	waits   []bool // whether a cell is among them
}

func (r *refinement) enqueue(c int) {
	if !r.waits[c] {
		r.queue, r.waits[c] = append(r.queue, c), true
	}
}

// divide splits a cell by the totals that some of its nodes receive. The others receive nothing.
func (r *refinement) divide(totals []link) {
	slices.SortFunc(totals, func(k, l link) int { return cmp.Compare(k.weight, l.weight) })
	old := r.cell[totals[0].receiver]
	parts, all := []int{old}, len(totals) == len(r.members[old])
	for k, l := range totals {
		i := l.receiver
		if k == 0 && !all || k > 0 && l.weight-totals[k-1].weight > max(r.slack[i], r.slack[totals[k-1].receiver]) {
			parts, r.members, r.waits = append(parts, len(r.members)), append(r.members, nil), append(r.waits, false)
		}
		if c, last := parts[len(parts)-1], len(r.members[old])-1; c != old {
			other := r.members[old][last]
			r.members[old][r.index[i]], r.index[other] = other, r.index[i]
			r.cell[i], r.index[i] = c, len(r.members[c])
			r.members[old], r.members[c] = r.members[old][:last], append(r.members[c], i)
		}
	}
	implied := old
	if !r.waits[old] {
		implied = slices.MaxFunc(parts, func(c, d int) int { return cmp.Compare(len(r.members[c]), len(r.members[d])) })
	}
	for _, c := range parts {
		if c != implied {
			r.enqueue(c)
		}
	}
}
