package branch

import "math"

// A branch that snakes towards a homoclinic orbit has bifurcations without end, ever closer to it and on ever more
// unstable orbits. Each gives a branch that snakes in turn.

const (
	// snakingTail is the share of the parameter's scale within which a picture no longer tells them apart.
	snakingTail = 0.01

	// leastPasses is how often a branch that snakes has passed the parameter of its end.
	leastPasses = 2
)

// HomoclinicDrift is the share of the parameter's scale within which a branch has reached a homoclinic end: less than any picture or table would show.
const HomoclinicDrift = 1e-6

// Accumulates reports whether the point with the given index lies in the last turns of a branch that snakes towards a homoclinic end.
func (b *Branch) Accumulates(index int) bool { return b.inTail(index, snakingTail, leastPasses) }

// BesideHomoclinic reports whether the branch stays within HomoclinicDrift of a homoclinic end, from the point with the given index on.
func (b *Branch) BesideHomoclinic(index int) bool { return b.inTail(index, HomoclinicDrift, 0) }

// inTail reports whether the branch stays within a share of the scale from a homoclinic end, from the point with the given index on,
// and passes the parameter of that end at least so often.
func (b *Branch) inTail(index int, share float64, least int) bool {
	flat := [3]float64{math.Inf(1), math.Inf(1), math.Inf(1)}
	if b.Vary.Low*b.Vary.High >= 0 { // a parameter of one sign may range over decades
		flat[0] = 0
	}
	for side, end := range b.Ends {
		if end.Reason != Homoclinic {
			continue
		}
		limit, tail := end.Parameters[b.Vary.Parameter], b.Points[index:]
		if side == 0 {
			tail = b.Points[:index+1]
		}
		gap := func(p Point) float64 { return p.Parameters[b.Vary.Parameter] - limit }
		var reach float64
		for _, p := range tail {
			reach = max(reach, math.Abs(gap(p)))
		}
		passes := 0
		for i, p := range b.Points[1:] {
			if gap(p)*gap(b.Points[i]) < 0 {
				passes++
			}
		}
		if passes >= least && reach < share*b.Vary.Reach(limit, flat) {
			return true
		}
	}
	return false
}
