package orbit

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models/simulate"
)

// irregular is the error of a solution that does not settle. It holds the last stretch of that solution.
type irregular struct {
	error
	passed continuation.Point // the last unstable orbit that it has passed, if any

	past     *simulate.Trajectory
	from, to float64
	memory   float64
	tail     simulate.Tail
}

func (s *irregular) Unwrap() error { return s.error }

// closeReturn is a stretch at whose end the solution is near to where it began.
type closeReturn struct {
	from, period float64
	gap          float64 // relative to the range of each variable
}

const (
	// leastActive is the least relative range of a variable that counts, as a share of the largest.
	leastActive = 0.01

	// A return is looked for within so many maxima, and from the last so many of them.
	maxMaxima, maxOrigins = 24, 2000

	// historyProbes is the number of times at which two histories are compared.
	historyProbes = 32

	// maxGap is the widest from which Newton's method still tends to find an orbit.
	maxGap = 0.15

	// Of the returns whose periods agree to periodShare, the closest few are tried; and so many in all.
	periodShare              = 0.04
	triesPerPeriod, maxTries = 2, 48

	// An orbit is that of a return if its period is within this share of the return's, and the solution follows it
	// to within this share of its amplitude, in the mean square over so many times.
	returnShare, followShare, followProbes = 0.25, 0.15, 128
)

// scales returns the range of each variable, or more for one that hardly moves; and which ones do move.
func (s *irregular) scales() (scale []float64, active []int) {
	var most float64
	for v, peak := range s.tail.Peak {
		most = max(most, (s.tail.Max[v]-s.tail.Min[v])/cmp.Or(peak, 1))
	}
	for v, peak := range s.tail.Peak {
		extent, least := s.tail.Max[v]-s.tail.Min[v], leastActive*most*peak
		if scale = append(scale, cmp.Or(max(extent, least), 1)); extent > least {
			active = append(active, v)
		}
	}
	return scale, active
}

// maxima returns the times at which the variable v has one, from a parabola through three steps.
// Unlike the crossings of a level, every orbit has some.
func (s *irregular) maxima(v int) (times []float64) {
	steps := s.past.Times(min(s.from+s.memory, s.to), s.to)
	var before float64 // the slope of the last step
	for k := 1; k < len(steps); k++ {
		slope := (s.past.Value(v, steps[k]) - s.past.Value(v, steps[k-1])) / (steps[k] - steps[k-1])
		if before > 0 && slope <= 0 {
			times = append(times, (steps[k-2]+steps[k-1]+(steps[k]-steps[k-2])*before/(before-slope))/2)
		}
		before = slope
	}
	return times
}

// returns lists the close returns that are worth trying, shortest first.
func (s *irregular) returns() (chosen []closeReturn) {
	// The section is that of the smoothest variable.
	var times []float64
	scale, active := s.scales()
	for _, v := range active[:min(len(active), maxMaxima)] {
		if t := s.maxima(v); len(t) > maxMaxima && (times == nil || len(t) < len(times)) {
			times = t
		}
	}
	times = times[max(0, len(times)-maxOrigins):]
	probes := historyProbes
	if s.memory == 0 {
		probes = 1
	}
	histories := make([][]float64, len(times))
	for k, t := range times {
		for j := range probes {
			for v := range scale {
				histories[k] = append(histories[k], s.past.Value(v, t-s.memory*float64(j)/historyProbes)/scale[v])
			}
		}
	}
	var all []closeReturn
	for i := range times {
		for j := i + 1; j < min(len(times), i+1+maxMaxima); j++ {
			var gap float64
			for q := 0; q < len(histories[i]) && gap < maxGap; q++ {
				gap = max(gap, math.Abs(histories[i][q]-histories[j][q]))
			}
			if gap < maxGap {
				all = append(all, closeReturn{times[i], times[j] - times[i], gap})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b closeReturn) int { return cmp.Compare(a.gap, b.gap) })
	tries := map[float64]int{}
	for _, r := range all {
		bin := math.Floor(math.Log(r.period) / periodShare)
		if tries[bin]++; tries[bin] <= triesPerPeriod {
			chosen = append(chosen, r)
		}
	}
	slices.SortStableFunc(chosen, func(a, b closeReturn) int { return cmp.Compare(a.period, b.period) })
	return chosen[:min(len(chosen), maxTries)]
}

// shortest returns the shortest orbit that is found from the close returns of s.
func (f *Family) shortest(ctx context.Context, parameters []float64, s *irregular) (best continuation.Point, ok bool) {
	scale, active := s.scales()
	period := math.Inf(1)
	if best = s.passed; best.U != nil {
		period = Of(best).Period
	}
	for _, r := range s.returns() {
		if r.period > (1+periodShare)*period || ctx.Err() != nil {
			break
		}
		// Most returns lead nowhere, so each has a family of its own, and no homotopy.
		trial := NewFamily(f.spec)
		guess := trial.setOut(f.stretch(parameters, s.past, r.from, r.from+r.period, len(scale)), nil)
		pt, err := trial.resolve(guess, func(pt continuation.Point) (continuation.Point, error) {
			return continuation.Start(pt.Problem, pt.U, newtonStride)
		})
		if err != nil || !s.follows(Of(pt), r, active) {
			continue
		}
		if pt, err = trial.once(ctx, pt); err == nil && Of(pt).Period < (1-sameLeading)*period {
			best, period = pt, Of(pt).Period
		}
	}
	if best.U == nil || ctx.Err() != nil {
		return best, false
	}
	best, err := f.fromOrbit(ctx, Of(best))
	return best, err == nil
}

// follows reports whether the solution stays near the orbit during the return from which that was found, and its history.
// Newton's method may have gone to an orbit that is far from the attractor.
func (s *irregular) follows(o collocation.Orbit, r closeReturn, active []int) bool {
	lo, hi := o.Extremes()
	x, squares := make([]float64, o.Dim), make([]float64, o.Dim)
	for k := range followProbes {
		t := (r.period+s.memory)*float64(k)/followProbes - s.memory
		o.At(x, t/r.period)
		for _, v := range active {
			gap := (x[v] - s.past.Value(v, r.from+t)) / (hi[v] - lo[v])
			squares[v] += gap * gap / followProbes
		}
	}
	return slices.Max(squares) <= followShare*followShare && math.Abs(o.Period-r.period) <= returnShare*r.period
}
