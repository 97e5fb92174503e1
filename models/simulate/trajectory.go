package simulate

import "sort"

// Trajectory is the dense output of an Integrator, with the history before it.
type Trajectory struct {
	start   float64
	history []Signal
	first   []float64 // the state just after the start
	pieces  []piece
	dropped int         // how many pieces have been forgotten
	spare   [][]quartic // their storage

	view func(x []float64) // unless nil, maps each state that Value gives
}

// piece is the solution over one step.
type piece struct {
	t, h float64
	c    []quartic // for each element of the state
}

// find returns the piece that holds t, or the nearest.
func (tr *Trajectory) find(t float64) int {
	return sort.Search(len(tr.pieces)-1, func(i int) bool { return t < tr.pieces[i+1].t })
}

// Value returns the element v of the state at the time t. Beyond the last step it extrapolates.
func (tr *Trajectory) Value(v int, t float64) float64 {
	var x [1]float64
	tr.values(x[:], v, t)
	return x[0]
}

// values stores in x the elements of the state from v on.
func (tr *Trajectory) values(x []float64, v int, t float64) {
	switch {
	case tr.view != nil:
		plain, all := *tr, make([]float64, len(tr.first))
		plain.view = nil
		plain.values(all, 0, t)
		tr.view(all)
		copy(x, all[v:])
	case t < tr.start:
		for k := range x {
			x[k] = tr.history[v+k].At(t)
		}
	case len(tr.pieces) == 0:
		copy(x, tr.first[v:])
	default:
		p := &tr.pieces[tr.find(t)]
		theta, c := (t-p.t)/p.h, p.c[v:][:len(x)]
		for k := range x {
			x[k] = c[k].at(theta)
		}
	}
}

// near is Value for a caller whose times change little. It keeps the number of its piece in cursor.
func (tr *Trajectory) near(v int, t float64, cursor *int) float64 {
	if t < tr.start || len(tr.pieces) == 0 {
		return tr.Value(v, t)
	}
	i := min(max(*cursor-tr.dropped, 0), len(tr.pieces)-1)
	for i > 0 && t < tr.pieces[i].t {
		i--
	}
	for i+1 < len(tr.pieces) && t >= tr.pieces[i+1].t {
		i++
	}
	*cursor = i + tr.dropped
	p := &tr.pieces[i]
	return p.c[v].at((t - p.t) / p.h)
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

// extend keeps the first count pieces, and appends one whose quartics are to be filled in.
func (tr *Trajectory) extend(count int, t, h float64) []quartic {
	tr.truncate(count)
	var c []quartic
	if n := len(tr.spare); n > 0 {
		c, tr.spare = tr.spare[n-1], tr.spare[:n-1]
	} else {
		c = make([]quartic, len(tr.first))
	}
	tr.pieces = append(tr.pieces, piece{t, h, c})
	return c
}

func (tr *Trajectory) truncate(count int) {
	for _, p := range tr.pieces[count:] {
		tr.spare = append(tr.spare, p.c)
	}
	tr.pieces = tr.pieces[:count]
}

// forget drops the pieces that end before t, but keeps at least the given number.
func (tr *Trajectory) forget(t float64, keep int) {
	for len(tr.pieces) > max(keep, 1) && tr.pieces[1].t <= t {
		tr.spare, tr.pieces, tr.dropped = append(tr.spare, tr.pieces[0].c), tr.pieces[1:], tr.dropped+1
	}
}

// forgotten reports whether the time t is lost.
func (tr *Trajectory) forgotten(t float64) bool {
	return tr.dropped > 0 && tr.start <= t && t < tr.pieces[0].t
}
