package simulate

import (
	"math"

	"github.com/contin-dde/contin/internal/linalg"
)

// tiny is the size below which a decaying variable is taken as zero.
const tiny = 1e-280

// scales says what error a step may make in each variable.
//
// The error is relative to the variable's present size, however small, since a population may come back from 1e-30;
// and to its recent motion, since an oscillation may be small beside its mean. Rounding in the equations, or
// a jump from zero, can put that out of reach. For some steps the largest sizes so far then set a floor.
type scales struct {
	peak    []float64 // the largest size of each variable so far
	largest float64   // of the peaks
	lo, hi  []float64 // its range over the last hundred steps or so
	forced  []float64 // the most that the drives change its derivative

	floored   float64 // the last error that was measured, with the floor
	stride    float64 // the longest step of late
	struggles int     // recent attempts that only the floor would have let through with ease
	lenient   int     // for how many more steps the floor holds
	grace     int     // and for how many it last did
	calm      int     // the steps since
}

// measure returns the largest element of the error d of a step of length h, in units of the tolerance.
func (in *Integrator) measure(d []float64, h float64) (excess float64) {
	in.floored = 0
	for v, y := range in.y {
		if d[v] == 0 || in.peak[v] == 0 && h <= in.first { // it has no scale yet
			continue
		}
		x, err := in.x[v], math.Abs(d[v])
		size := max(math.Abs(x), math.Abs(y))
		allowed := in.tolerance*max(size, 1e-5*in.peak[v], min(0.01*in.peak[v], 100*math.Abs(x))) + 1e-14*(in.largest+h*in.forced[v])
		if err > in.floored*allowed || math.IsNaN(err) {
			in.floored = err / allowed
		}
		if motion := 30 * (in.hi[v] - in.lo[v] + math.Abs(y-x)); motion < size {
			size = motion
		}
		if allowed = in.tolerance*size + 1e-13*min(1, 1e10*in.tolerance)*math.Abs(y) + 1e-10*tiny; err > excess*allowed {
			excess = err / allowed
		}
	}
	if in.lenient > 0 || !linalg.Finite(in.floored) {
		return in.floored
	}
	return excess
}

// noteAttempt follows an attempt with the given error, and lowers the sights if they are out of reach.
func (in *Integrator) noteAttempt(excess float64) {
	switch {
	case in.lenient > 0:
	case excess > 1 && in.floored < excess/10:
		in.struggles += 2
	case in.h > in.stride/100:
		in.struggles = max(in.struggles-2, 0)
	case excess > 0.2 && in.floored < excess/10 && in.h < in.stride/1000:
		in.struggles++
	}
	if in.struggles > 16 {
		in.relent()
	}
}

// relent lets the floor hold for a while, which is longer if it did lately.
func (in *Integrator) relent() {
	if in.calm > 100 {
		in.grace = 0
	}
	in.grace = min(2*in.grace+3, 1000)
	in.lenient, in.struggles, in.calm = in.grace, 0, 0
}

// noteScales follows a step to the state x.
func (in *Integrator) noteScales() {
	for v, x := range in.x {
		in.lo[v], in.hi[v] = x-0.99*max(x-in.lo[v], 0), x+0.99*max(in.hi[v]-x, 0)
		if x = math.Abs(x); x > in.peak[v] {
			in.peak[v], in.largest = x, max(in.largest, x)
		}
	}
	in.stride = max(0.999*in.stride, min(in.h, in.maxStep))
	if in.calm++; in.lenient > 0 {
		in.lenient, in.calm = in.lenient-1, 0
	}
}
