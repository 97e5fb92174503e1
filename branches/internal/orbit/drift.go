package orbit

import (
	"cmp"
	"math"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/equilibrium"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/simulate"
)

// recurrent is a stretch of a solution that may come to rest, or repeat. A simulate.Tail is one.
type recurrent interface {
	Rests(tol float64) bool
	Cycle(tol float64) (from, to float64, ok bool)
}

// drift is a stretch of a solution that repeats only up to whole turns of its angles, and a motion of its frame.
type drift struct {
	pattern     models.Pattern
	structure   models.Structure
	past        *simulate.Trajectory
	times       []float64
	states      [][]float64 // at those, in the gauge of the frame, without the shared variables
	scale, size []float64
}

// recurrence returns the solution of in since the given time, of which that is the tail.
func (f *Family) recurrence(in *simulate.Integrator, since float64, tail simulate.Tail) recurrent {
	s, winds := models.StructureOf(f.spec.Pattern.System), false
	for v, period := range s.Angles {
		winds = winds || period > 0 && tail.Max[v]-tail.Min[v] > period
	}
	if !winds && s.Frame == nil {
		return tail
	}
	d := &drift{pattern: f.spec.Pattern, structure: s, past: in.Trajectory(), times: in.Trajectory().Times(since, in.Time())}
	d.scale, d.size = make([]float64, len(tail.Peak)-s.Shared()), slices.Clone(tail.Peak)
	for _, t := range d.times {
		d.states = append(d.states, d.at(t))
		for v := range d.scale {
			d.scale[v] = max(d.scale[v], d.gap(d.states[0], d.states[len(d.states)-1], v))
		}
	}
	for v, period := range s.Angles {
		d.size[v] = cmp.Or(period, d.size[v])
	}
	return d
}

// stateAt returns the first n variables of a trajectory at the time t.
func stateAt(tr *simulate.Trajectory, n int, t float64) []float64 {
	x := make([]float64, n)
	for v := range x {
		x[v] = tr.Value(v, t)
	}
	return x
}

func (d *drift) at(t float64) []float64 {
	x := stateAt(d.past, len(d.scale), t)
	if d.structure.Frame != nil {
		return equilibrium.InGauge(d.pattern, x)
	}
	return x
}

// gap returns how far apart two states are in the variable v.
func (d *drift) gap(x, y []float64, v int) float64 {
	return math.Abs(d.structure.Difference(v, x[v], y[v]))
}

// activity returns the largest range of a variable, beside its size.
func (d *drift) activity() (most float64) {
	for v, scale := range d.scale {
		most = max(most, scale/cmp.Or(d.size[v], 1))
	}
	return most
}

// distance returns that of two states, relative to the range of each variable that moves.
func (d *drift) distance(x, y []float64, activity float64) (most float64) {
	for v, scale := range d.scale {
		most = max(most, d.gap(x, y, v)/cmp.Or(max(scale, leastActive*activity*d.size[v]), 1))
	}
	return most
}

// Rests implements recurrent.
func (d *drift) Rests(tol float64) bool { return d.activity() <= tol }

const (
	// away is the distance that a solution must have gone before it can return.
	away = 0.3
	// returnSections place a return to 1e-6 of two steps.
	returnSections = 30
	// cycleProbes need not resolve a cycle: a state that differs keeps differing.
	cycleProbes = 24
)

// Cycle implements recurrent.
func (d *drift) Cycle(tol float64) (from, to float64, ok bool) {
	last, activity := len(d.times)-1, d.activity()
	to, left := d.times[last], false
	far := func(k int) float64 { return d.distance(d.states[k], d.states[last], activity) }
	for k := last - 1; k > 0 && 2*d.times[k]-to > d.times[0]; k-- {
		here := far(k)
		if left = left || here > away; !left || here > far(k-1) || here > far(k+1) {
			continue
		}
		lo, hi := d.times[k-1], d.times[k+1]
		for range returnSections { // golden section
			a, b := hi-(hi-lo)/math.Phi, lo+(hi-lo)/math.Phi
			if d.distance(d.at(a), d.states[last], activity) < d.distance(d.at(b), d.states[last], activity) {
				hi = b
			} else {
				lo = a
			}
		}
		if from = lo; d.mismatch(to, to-from, activity) <= tol {
			return from, to, true
		}
	}
	return 0, 0, false
}

// mismatch returns how far the stretch of the given period that ends at a time is from the one before it.
func (d *drift) mismatch(to, period, activity float64) (most float64) {
	for k := range cycleProbes {
		t := to - period*float64(k)/cycleProbes
		most = max(most, d.distance(d.at(t), d.at(t-period), activity))
	}
	return most
}

// closed returns a stretch of a trajectory as an orbit: with the turns that its angles make, and in the frame that comes back with it.
func (f *Family) closed(y collocation.Orbit) collocation.Orbit {
	s := models.StructureOf(f.spec.Pattern.System)
	if s.Frame != nil {
		var turned, before float64 // from one mesh point to the next, a pair turns by less than half
		x := make([]float64, y.Dim)
		for i, phase := range y.Mesh {
			y.At(x, min(phase, math.Nextafter(1, 0)))
			branch.Move(f.spec.Pattern, x, -turned-before, false)
			if turned += s.Frame.Angle(x); i == 0 {
				before, turned = turned, 0
			}
		}
		y, _ = f.reframed(y, nil, turned)
	}
	y.Profile = y.Wound(s.Angles)
	if s.Frame != nil {
		if k := f.dominantHarmonic(y); k != 0 {
			y, _ = f.reframed(y, nil, k)
		}
	}
	return y
}
