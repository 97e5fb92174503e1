package plot

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/contin-dde/contin/branches/plot/internal/figure"
)

func rangeOf(values []float64) figure.Range {
	r := figure.Nothing()
	for _, x := range values {
		r = r.With(x)
	}
	return r
}

// onsets returns the times at which y rises through the middle of a range. To count again it must
// first fall a tenth of the range below that, so that noise does not count twice.
func onsets(t, y []float64, r figure.Range) (times []float64) {
	level, armed := r.Low+r.Length()/2, false
	for i, x := range y {
		switch {
		case x < level-r.Length()/10:
			armed = true
		case armed && x > level:
			times, armed = append(times, t[i]-(t[i]-t[i-1])*(x-level)/(x-y[i-1])), false
		}
	}
	return times
}

// medianInterval returns that between the times, or 0 if there is none.
func medianInterval(times []float64) float64 {
	if len(times) < 2 {
		return 0
	}
	intervals := make([]float64, len(times)-1)
	for i := range intervals {
		intervals[i] = times[i+1] - times[i]
	}
	slices.Sort(intervals)
	return intervals[len(intervals)/2]
}

// longestCycle returns the longest interval between onsets, but for the pauses: those far longer than most.
func longestCycle(times []float64) (longest float64) {
	pause := 4 * medianInterval(times)
	for i := 1; i < len(times); i++ {
		if d := times[i] - times[i-1]; d < pause {
			longest = max(longest, d)
		}
	}
	return longest
}

// amplitudes returns max y - min y over a sliding window of the given length, against its middle.
func amplitudes(t, y []float64, length float64) (points []r2.Vec) {
	for k := range int(2*(t[len(t)-1]-t[0])/length) - 1 {
		start := t[0] + float64(k)*length/2
		from, to := sort.SearchFloat64s(t, start), min(sort.SearchFloat64s(t, start+length), len(t)-1)
		points = append(points, r2.Vec{X: start + length/2, Y: rangeOf(y[from : to+1]).Length()})
	}
	return points
}

// leads returns, for each onset of a node within a cycle of the first node, the fraction of that
// cycle by which it is ahead. The fractions run from low to low + 1. A pause has no phase.
func leads(first, other []float64, low float64) (points []r2.Vec) {
	longest := longestCycle(first)
	for _, t := range other {
		k := sort.SearchFloat64s(first, t)
		if k == 0 || k == len(first) || first[k]-first[k-1] > longest {
			continue
		}
		lead := (first[k] - t) / (first[k] - first[k-1])
		points = append(points, r2.Vec{X: t, Y: lead - math.Floor(lead-low)})
	}
	return points
}
