package simulate

import (
	"slices"
	"sort"
)

// Trajectory is the dense output of an Integrator, with the history before it.
type Trajectory struct {
	history []float64
	pieces  []piece
}

// piece is the solution over one step.
type piece struct {
	t, h float64
	c    []quartic // for each variable
}

// quartic is c0 + θ(c1 + (1-θ)(c2 + θ(c3 + (1-θ)c4))), for θ in [0, 1].
type quartic [5]float64

// find returns the piece that holds t, or the nearest.
func (tr *Trajectory) find(t float64) int {
	return sort.Search(len(tr.pieces)-1, func(i int) bool { return t < tr.pieces[i+1].t })
}

// Value returns the variable v at the time t. Beyond the last step it extrapolates.
func (tr *Trajectory) Value(v int, t float64) float64 {
	if t <= 0 || len(tr.pieces) == 0 {
		return tr.history[v]
	}
	p := &tr.pieces[tr.find(t)]
	c, theta := &p.c[v], (t-p.t)/p.h
	return c[0] + theta*(c[1]+(1-theta)*(c[2]+theta*(c[3]+(1-theta)*c[4])))
}

// Times returns a, the times of the steps between a and b, and b.
func (tr *Trajectory) Times(a, b float64) []float64 {
	times := []float64{a}
	for _, p := range tr.pieces {
		if a < p.t && p.t < b {
			times = append(times, p.t)
		}
	}
	return append(times, b)
}

func (tr *Trajectory) forget(t float64) {
	if len(tr.pieces) > 0 {
		tr.pieces = slices.Delete(tr.pieces, 0, tr.find(t))
	}
}
