package simulate

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/scalar"
)

// Tail describes the solution from some time to the present.
type Tail struct {
	Min, Max, Mean []float64 // of each variable
	Peak           []float64 // its largest size ever

	past  *Trajectory
	times []float64
	sizes []float64 // see Integrator.sizes
}

// Tail returns the solution since the given time.
func (in *Integrator) Tail(since float64) Tail { return in.tailOf(&in.past, in.peak, since) }

func (in *Integrator) tailOf(past *Trajectory, peak []float64, since float64) Tail {
	n := len(in.x)
	w := Tail{
		Min: make([]float64, n), Max: make([]float64, n), Mean: make([]float64, n), Peak: peak,
		past: past, times: past.Times(since, in.t), sizes: in.sizes(peak),
	}
	x, before := make([]float64, n), since
	for k, t := range w.times {
		past.values(x, 0, t)
		for v, x := range x {
			if k == 0 || x < w.Min[v] {
				w.Min[v] = x
			}
			if k == 0 || x > w.Max[v] {
				w.Max[v] = x
			}
			w.Mean[v] += x * (t - before) / (in.t - since)
		}
		before = t
	}
	return w
}

// relativeRange returns the range of the variable v as a fraction of its largest size ever.
func (w Tail) relativeRange(v int) float64 {
	if w.sizes[v] == 0 {
		return 0
	}
	return (w.Max[v] - w.Min[v]) / w.sizes[v]
}

// mostActive returns the variable with the largest relative range.
func (w Tail) mostActive() (v int) {
	for u := range w.Peak {
		if w.relativeRange(u) > w.relativeRange(v) {
			v = u
		}
	}
	return v
}

// Rests reports whether no variable moves by more than tol times its largest size ever.
func (w Tail) Rests(tol float64) bool { return w.relativeRange(w.mostActive()) <= tol }

// rises returns the times since the given one at which the variable v rises through the middle of its range.
func (w Tail) rises(v int, since float64) (rises []float64) {
	// tolerance places a rise within its step, more finely than the default tolerance does.
	const tolerance = 1e-9

	first, _ := slices.BinarySearch(w.times, since)
	times := w.times[max(first-1, 0):]
	gap := func(t float64) (float64, error) { return w.past.Value(v, t) - (w.Min[v]+w.Max[v])/2, nil }
	before, _ := gap(times[0])
	for k, t := range times[1:] {
		after, _ := gap(t)
		if before < 0 && after >= 0 {
			at, _ := scalar.Root(gap, times[k], before, t, after, tolerance*(t-times[k]), 0)
			rises = append(rises, at)
		}
		before = after
	}
	return rises
}

// maxTurns bounds the rises in one cycle. Given enough, a motion on a torus repeats too;
// these allow for six period doublings.
const maxTurns = 64

// Cycle returns the last stretch [from, to] of the tail that repeats the one before
// it, to within tol of each variable's range, and is the shortest that does.
func (w Tail) Cycle(tol float64) (from, to float64, ok bool) {
	rises := w.rises(w.mostActive(), w.times[0])
	for k := len(rises) - 2; k >= max(0, len(rises)-1-maxTurns); k-- {
		from, to = rises[k], rises[len(rises)-1]
		if 2*from-to < w.times[0] {
			break
		}
		if w.repeats(from, to, to-from, tol) {
			return from, to, true
		}
	}
	return 0, 0, false
}

// persists reports whether the cycle [from, to] is much the same as the first in the tail. A slow spiral is not.
func (w Tail) persists(from, to float64) bool {
	rises := w.rises(w.mostActive(), w.times[0])
	last, _ := slices.BinarySearch(rises, from)
	turns := len(rises) - 1 - last
	return w.repeats(from, to, from-rises[last%turns], driftTolerance)
}

// repeats reports whether the stretch [from, to] is as the one that is the given time earlier.
func (w Tail) repeats(from, to, earlier, tol float64) bool {
	const (
		// probes need not resolve the cycle: a state that differs keeps
		// differing, so a few would show it.
		probes = 24

		// minRange is the least relative range, as a fraction of the largest. A variable that is
		// settling to a constant must not hold up the rest.
		minRange = 0.01
	)

	mostActive := w.relativeRange(w.mostActive())
	x, y := make([]float64, len(w.Peak)), make([]float64, len(w.Peak))
	for k := range probes {
		t := to - (to-from)*float64(k)/probes
		w.past.values(x, 0, t)
		w.past.values(y, 0, t-earlier)
		for v := range x {
			if math.Abs(x[v]-y[v]) > tol*max(w.Max[v]-w.Min[v], minRange*mostActive*w.sizes[v]) {
				return false
			}
		}
	}
	return true
}

// sampled returns the extremes of each variable from one time to another, from some probes in each step.
func (w Tail) sampled(from, to float64, probes int) (lo, hi []float64) {
	x := make([]float64, len(w.Peak))
	w.past.values(x, 0, to)
	lo, hi = slices.Clone(x), slices.Clone(x)
	times := w.past.Times(from, to)
	for k := range probes * (len(times) - 1) {
		a, b := times[k/probes], times[k/probes+1]
		w.past.values(x, 0, a+(b-a)*float64(k%probes)/float64(probes))
		for v := range x {
			lo[v], hi[v] = min(lo[v], x[v]), max(hi[v], x[v])
		}
	}
	return lo, hi
}
