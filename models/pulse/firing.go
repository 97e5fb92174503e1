package pulse

import "math"

// Firing describes the intervals between the spikes of each node.
type Firing struct {
	Rates []float64 // 1 over the mean interval, or 0 for a node without one
	CVs   []float64 // the intervals' standard deviation over their mean, or 0 for a quiet node
	Quiet []int     // the nodes with fewer than two intervals

	MeanRate float64 // over all nodes
	MeanCV   float64 // over those that are not quiet, or 0 if all are
}

// tally gathers the intervals that begin after the first tenth of a stretch of time.
type tally struct {
	from  float64
	nodes []moments
}

// moments are updated by Welford's method, which keeps a variance near 0 accurate.
type moments struct{ count, mean, squares float64 }

func newTally(size int, from, to float64) tally {
	// parts leave out the first, as a compromise between transients and intervals to count.
	const parts = 10

	return tally{from + (to-from)/parts, make([]moments, size)}
}

// add takes an interval of node i.
func (t *tally) add(i int, from, to float64) {
	if from < t.from {
		return
	}
	m, x := &t.nodes[i], to-from
	off := x - m.mean
	m.count++
	m.mean += off / m.count
	m.squares += off * (x - m.mean)
}

func (t *tally) firing() Firing {
	size := len(t.nodes)
	f := Firing{Rates: make([]float64, size), CVs: make([]float64, size)}
	for i, m := range t.nodes {
		if m.count > 0 {
			f.Rates[i] = 1 / m.mean
		}
		if m.count > 1 {
			f.CVs[i] = math.Sqrt(m.squares/m.count) / m.mean
		} else {
			f.Quiet = append(f.Quiet, i)
		}
		f.MeanRate += f.Rates[i]
		f.MeanCV += f.CVs[i]
	}
	f.MeanRate /= float64(size)
	f.MeanCV /= float64(max(1, size-len(f.Quiet)))
	return f
}
