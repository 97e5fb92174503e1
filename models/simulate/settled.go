package simulate

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Behaviour is what a solution does in the end.
type Behaviour string

// The behaviours. Neither may also mean that the run was too short to tell.
const (
	Rest     Behaviour = "rest"
	Periodic Behaviour = "periodic"
	Neither  Behaviour = "neither"

	// These are at rest, and periodic, in a frame that moves along the Symmetry of the Problem. A solution that is Periodic is called so.
	Rotating  Behaviour = "rotating"
	Modulated Behaviour = "modulated"
)

// Settled describes the end of a run.
type Settled struct {
	Behaviour Behaviour
	Period    float64
	Frequency float64   // the mean rate of the phase of a Rotating or a Modulated solution
	Min, Max  []float64 // of each element of the state

	// In a network that is periodic, or nearly so, Lags holds the fraction of a period by
	// which each node is ahead of the first. Clusters then lists the nodes that are
	// in step, or at rest those in the same state. Wave is k if Lags[j] is jk/N, and otherwise -1.
	Lags     []float64
	Clusters [][]int
	Wave     int
}

// These tolerances are fractions of a variable's size, of its range, and of the period.
// They are far above the error of a run, since what limits them is how far its transients have died.
const (
	restTolerance  = 1e-5
	cycleTolerance = 1e-3 // from one period to the next
	driftTolerance = 1e-2 // over the whole tail
	looseTolerance = 0.2  // at which lags still mean something
	lagTolerance   = 0.03 // tells up to some 30 evenly spaced phases apart
)

// extremeProbes in each step bring the error of an extremum down a thousandfold, as it goes
// with the square of their spacing.
const extremeProbes = 32

// settled judges the solution since the given time.
func (in *Integrator) settled(since float64) Settled {
	// clusterGap and restGap part the extremes of two clusters, as fractions of the range and of
	// the size. Both are well above what transients may leave.
	const clusterGap, restGap = 0.05, 100 * restTolerance

	whole := in.Tail(since)
	end := in.Tail(max(since, in.t-max((in.t-since)/tailParts, in.eq.oldest)))
	s := Settled{Behaviour: Neither, Min: whole.Min, Max: whole.Max, Wave: -1}
	if in.rests(whole, end) {
		s.Behaviour, s.Min, s.Max = Rest, end.Min, end.Max
	} else if from, to, ok := whole.Cycle(cycleTolerance); ok && whole.persists(from, to) {
		s.Behaviour, s.Period = Periodic, to-from
		s.Min, s.Max = whole.sampled(from, to, extremeProbes)
	}
	if in.eq.coupling == nil {
		return s
	}
	n, all := in.eq.nodes, allNodes(in.eq.nodes)
	s.Clusters = [][]int{all}
	if s.Behaviour != Rest {
		from, to, ok := whole.Cycle(cycleTolerance)
		if s.Behaviour == Neither {
			from, to, ok = whole.Cycle(looseTolerance)
		}
		if !ok {
			s.Clusters = nil
			return s
		}
		s.Lags = whole.lags(n, from, to)
		s.Clusters = inStep(all, s.Lags)
	}
	inPhase := len(s.Clusters)
	for v := 0; v < len(in.x); v += n {
		lo, hi := s.Min[v:][:n], s.Max[v:][:n]
		gap := max(clusterGap*floats.Distance(lo, hi, math.Inf(1)), restGap*slices.Max(whole.sizes[v:][:n]))
		s.Clusters = split(split(s.Clusters, lo, gap), hi, gap)
	}
	if s.Lags != nil && len(s.Clusters) == inPhase {
		s.Wave = waveOf(s.Lags)
	}
	s.Clusters = sorted(s.Clusters)
	return s
}

func allNodes(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// sorted puts the clusters, and the nodes of each, in order.
func sorted(clusters [][]int) [][]int {
	for _, c := range clusters {
		slices.Sort(c)
	}
	slices.SortFunc(clusters, func(a, b []int) int { return cmp.Compare(a[0], b[0]) })
	return clusters
}

// rests judges the whole tail and its end. A solution that nearly stands
// still may be drifting, or between two bursts, or about to leave.
func (in *Integrator) rests(whole, end Tail) bool {
	const (
		// rounding is a relative motion that counts as none: a hundredth of the default tolerance.
		rounding = 1e-10

		// decayed is the share of the tail's range that its end must be below. A
		// steady drift has 1/tailParts.
		decayed = 0.2

		// grown is the ratio of the last range to the first that means growth. It leaves room for
		// ranges that are coarsely sampled.
		grown = 3

		// dominant is the share from which the end holds all the tail's motion, and is
		// not what a drive has left behind.
		dominant = 0.9
	)

	if v := end.mostActive(); !end.Rests(rounding) && !(end.Rests(restTolerance) && end.relativeRange(v) < decayed*whole.relativeRange(v)) ||
		!whole.Rests(driftTolerance) && in.eq.drives == nil {
		return false
	}
	first := whole.times[0]
	lo, hi := whole.sampled(first, first+in.t-end.times[0], 1)
	for v := range lo {
		size := math.Abs(end.Mean[v])
		if end.sizes[v] > end.Peak[v] { // it has the rounding of larger terms
			size = end.sizes[v]
		}
		if end.Max[v]-end.Min[v] > grown*(hi[v]-lo[v])+rounding*size && (in.eq.drives == nil || end.relativeRange(v) > dominant*whole.relativeRange(v)) {
			return false
		}
	}
	return true
}

// lags returns the fraction of the cycle [from, to] by which each of n nodes is ahead of the first.
// It is measured where the most active variable rises through the middle of its range at each node.
func (w Tail) lags(n int, from, to float64) []float64 {
	const (
		// probes compare two nodes about once in each lagTolerance.
		probes = 32

		// still is the relative range below which a node has no phase: the cycle is no more exact.
		still = cycleTolerance

		// periods of the past hold every rise of a cycle, even if its period wavers.
		periods = 1.5
	)

	first, period := w.mostActive()/n*n, to-from
	lags, reference := make([]float64, n), w.mostActive()
	for i := range lags {
		v, best := first+i, math.Inf(1)
		if w.relativeRange(v) < still*w.relativeRange(reference) {
			continue
		}
		// Of several rises in a period, take the one after which the nodes look most alike.
		for _, rise := range w.rises(v, to-periods*period) {
			var miss float64
			for k := range probes {
				back := period * float64(k) / probes
				miss += math.Abs(w.past.Value(v, rise-back+period*math.Ceil(max(0, from-rise+back)/period)) - w.past.Value(reference, to-back))
			}
			if miss < best {
				lags[i], best = (to-rise)/period, miss
			}
		}
	}
	for i := n - 1; i >= 0; i-- {
		lags[i] = roundLag(lags[i] - lags[0])
	}
	return lags
}

// roundLag returns a lag in [0, 1). Rounding keeps one of zero from showing as nearly one.
func roundLag(lag float64) float64 {
	const steps = 1e4 // in a period: finer than cycleTolerance
	return math.Mod(math.Round(steps*(lag-math.Floor(lag))), steps) / steps
}

// inStep cuts the nodes apart at the gaps between their lags that are wide, or wide beside the widest.
func inStep(nodes []int, lags []float64) [][]int {
	// parts of the widest gap make a gap too, so that many phases stay apart
	// even if they are unevenly spaced.
	const parts = 4

	sorted := slices.Sorted(slices.Values(lags))
	widest, origin := 1-sorted[len(sorted)-1], 0.0
	for k := 1; k < len(sorted); k++ {
		if gap := sorted[k] - sorted[k-1]; gap > widest {
			widest, origin = gap, sorted[k]
		}
	}
	turned := make([]float64, len(lags))
	for i, lag := range lags {
		turned[i] = lag - origin - math.Floor(lag-origin)
	}
	return split([][]int{nodes}, turned, min(lagTolerance, widest/parts))
}

// split cuts each group wherever the values of its nodes leave more than the given gap.
func split(groups [][]int, values []float64, gap float64) (parts [][]int) {
	for _, g := range groups {
		slices.SortStableFunc(g, func(i, j int) int { return cmp.Compare(values[i], values[j]) })
		first := 0
		for k := 1; k <= len(g); k++ {
			if k == len(g) || values[g[k]]-values[g[k-1]] > gap {
				parts, first = append(parts, g[first:k:k]), k
			}
		}
	}
	return parts
}

// waveOf returns the k for which the lags are closest to jk/N, or -1 if none is close.
func waveOf(lags []float64) int {
	n := len(lags)
	if n == 1 {
		return 0
	}
	// The steps from node to node add up to k turns.
	var turns float64
	for j, lag := range lags {
		turns += lags[1] + math.Remainder(lags[(j+1)%n]-lag-lags[1], 1)
	}
	k := int(math.Round(turns)+float64(n)) % n
	for j, lag := range lags {
		if math.Abs(math.Remainder(lag-float64(j*k%n)/float64(n), 1)) > lagTolerance {
			return -1
		}
	}
	return k
}
