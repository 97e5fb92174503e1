package simulate

import (
	"math"

	"github.com/contin-dde/contin/internal/scalar"
)

// Tail describes the solution from some time to the present.
type Tail struct {
	Min, Max, Mean []float64 // of each variable
	Peak           []float64 // its largest size ever

	past  *Trajectory
	times []float64
}

// Tail returns the solution since the given time.
func (in *Integrator) Tail(since float64) Tail {
	n := len(in.x)
	w := Tail{
		Min: make([]float64, n), Max: make([]float64, n), Mean: make([]float64, n), Peak: in.peak,
		past: &in.past, times: in.past.Times(since, in.t),
	}
	for v := range n {
		w.Min[v], w.Max[v] = math.Inf(1), math.Inf(-1)
		before := since
		for _, t := range w.times {
			x := in.past.Value(v, t)
			w.Min[v], w.Max[v] = min(w.Min[v], x), max(w.Max[v], x)
			w.Mean[v] += x * (t - before) / (in.t - since)
			before = t
		}
	}
	return w
}

// swing returns the range of the variable v as a fraction of its largest size ever.
func (w Tail) swing(v int) float64 {
	if w.Peak[v] == 0 {
		return 0
	}
	return (w.Max[v] - w.Min[v]) / w.Peak[v]
}

// liveliest returns the variable with the largest swing.
func (w Tail) liveliest() (v int) {
	for u := range w.Peak {
		if w.swing(u) > w.swing(v) {
			v = u
		}
	}
	return v
}

// Rests reports whether no variable moves by more than tol times its largest size ever.
func (w Tail) Rests(tol float64) bool { return w.swing(w.liveliest()) <= tol }

// Cycle returns the last stretch [from, to] of the tail that repeats the one before
// it, to within tol of each variable's range, and is the shortest that does.
func (w Tail) Cycle(tol float64) (from, to float64, ok bool) {
	// The times at which the liveliest variable rises through its mid-range.
	v := w.liveliest()
	gap := func(t float64) (float64, error) { return w.past.Value(v, t) - (w.Min[v]+w.Max[v])/2, nil }
	var rises []float64
	before, _ := gap(w.times[0])
	for k, t := range w.times[1:] {
		after, _ := gap(t)
		if before < 0 && after >= 0 {
			at, _ := scalar.Root(gap, w.times[k], before, t, after, 1e-9*(t-w.times[k]), 0)
			rises = append(rises, at)
		}
		before = after
	}
	for k := len(rises) - 2; k >= 0; k-- {
		from, to = rises[k], rises[len(rises)-1]
		if 2*from-to < w.times[0] {
			break
		}
		if w.repeats(from, to, tol) {
			return from, to, true
		}
	}
	return 0, 0, false
}

func (w Tail) repeats(from, to, tol float64) bool {
	const probes = 24
	for k := range probes {
		t := to - (to-from)*float64(k)/probes
		for v := range w.Peak {
			// A variable that is settling to a constant must not hold up the rest.
			size := max(w.Max[v]-w.Min[v], 0.01*w.swing(w.liveliest())*w.Peak[v])
			if math.Abs(w.past.Value(v, t)-w.past.Value(v, t-(to-from))) > tol*size {
				return false
			}
		}
	}
	return true
}
