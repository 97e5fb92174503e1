package collocation

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A relaxation oscillation has fronts that are far narrower than the times between them, and those
// times change along a branch. On a fixed mesh, a step could move a front by only about its width.
// So where an orbit has several fronts, the mesh moves with them: the time from each to the
// next is an unknown, and each has a phase condition of its own.

const (
	// The sharpness of an interval is the acceleration there, in scales per period². Unlike the speed, it singles out
	// the corner at which a front ends, or a delayed one arrives. That of a front is at least frontSharpness: a
	// blunter one takes over a twentieth of the period, and a step can move it by as much as it need.
	frontSharpness = 2e3

	// frontDip is the share of its sharpness to which an orbit must fall between two fronts: that of one five times as wide.
	frontDip = 0.04

	// maxFronts bounds the work, since each front borders the linear system. The sharpest are taken.
	maxFronts = 32

	// switchingScale is that of the time between two switchings, over that time. The longest step then changes it by
	// half. Unlike fronts they have no shape to keep, and they often meet.
	switchingScale = 5
)

var errFronts = errors.New("two fronts of the orbit pass each other")

// fronts is what moves with the fronts and the switchings of a reference orbit. It takes two for anything to move.
type fronts struct {
	knots []knot

	// region gives for each interval the knot in whose phase condition it counts; nil if there is no knot.
	region []int

	// The unknown j lengthens the time from one knot to the next, and shortens all in proportion.
	// It moves the mesh point i by motion[j][i], and has the scale gap[j].
	motion [][]float64
	gap    []float64
}

// knot is a mesh point that keeps to a front, or else to a switching.
type knot struct {
	point    int
	switches bool
	source   int // of an echo, the mesh point of its jump
	switching
}

// condition returns the phase condition in which the interval i counts.
func (f fronts) condition(i int) (knot int) {
	if f.region == nil {
		return 0
	}
	return f.region[i]
}

// breaks returns the mesh points at which an orbit is not smooth.
func (f fronts) breaks() (points []int) {
	for _, k := range f.knots {
		if k.switches {
			points = append(points, k.point)
		}
	}
	return points
}

// displace returns base + Σ q[j] motion[j].
func (f fronts) displace(base, q []float64) []float64 {
	if len(q) == 0 {
		return base
	}
	mesh := slices.Clone(base)
	for j, motion := range f.motion {
		floats.AddScaled(mesh, q[j], motion)
	}
	return mesh
}

// findFronts returns those of an orbit with the given second derivative and scales, and switchings on mesh points.
func findFronts(bend Profile, scale []float64, switchings []switching) (f fronts) {
	n := bend.intervals()
	sharpness := make([]float64, n)
	for i := range sharpness {
		for v, s := range scale {
			sharpness[i] = max(sharpness[i], floats.Norm(bend.piece(i, v), math.Inf(1))/s)
		}
	}
	for _, w := range switchings { // a front that runs into one moves with it
		k := knot{point: slices.Index(bend.Mesh, w.phase), switches: true, switching: w}
		if from := (switching{phase: w.phase - w.lag}); w.echo {
			source := slices.MinFunc(switchings, func(a, b switching) int { return cmp.Compare(from.distance(a), from.distance(b)) })
			k.source = slices.Index(bend.Mesh, source.phase)
		}
		f.knots, sharpness[k.point] = append(f.knots, k), math.Inf(1)
	}
	for _, i := range findPeaks(sharpness) {
		f.knots = append(f.knots, knot{point: i})
	}
	if len(f.knots) == 0 {
		return f
	}
	slices.SortFunc(f.knots, func(a, b knot) int { return a.point - b.point })
	f.region = make([]int, n)
	if len(f.knots) == 1 {
		return f
	}
	stretches := make([][]float64, len(f.knots))
	for k, from := range f.knots {
		first := from.point
		count := modulo(f.knots[(k+1)%len(f.knots)].point-first, n)
		bluntest, gap := 0, 0.0
		stretches[k] = make([]float64, n+1)
		for c := range count {
			i := (first + c) % n
			if sharpness[i] < sharpness[(first+bluntest)%n] {
				bluntest = c
			}
			// The long intervals take up the change, so that the fronts keep their shape.
			gap, stretches[k][i+1] = gap+bend.width(i), bend.width(i)*bend.width(i)
		}
		for c := range count {
			if f.region[(first+c)%n] = k; c > bluntest {
				f.region[(first+c)%n] = (k + 1) % len(f.knots)
			}
		}
		floats.CumSum(stretches[k], stretches[k])
		floats.Scale(1/stretches[k][n], stretches[k])
		f.gap = append(f.gap, gap)
	}
	// The times add up to the period, so the longest is not free.
	mean := make([]float64, n+1)
	for k, gap := range f.gap {
		floats.AddScaled(mean, gap, stretches[k])
	}
	for _, stretch := range stretches {
		floats.Sub(stretch, mean)
		stretch[n] = 0
	}
	longest := floats.MaxIdx(f.gap)
	for k, from := range f.knots {
		if from.switches && f.knots[(k+1)%len(f.knots)].switches {
			f.gap[k] = min(switchingScale*f.gap[k], 1)
		}
	}
	f.motion, f.gap = slices.Delete(stretches, longest, longest+1), slices.Delete(f.gap, longest, longest+1)
	return f
}

// findPeaks returns in order the intervals at which a periodic sharpness has the finite peaks that are fronts.
func findPeaks(sharpness []float64) (peaks []int) {
	n := len(sharpness)
	for i, top := range sharpness {
		// On either side, it must dip before it rises higher. Of equal ones, the first counts.
		dips := func(way int) bool {
			for c := 1; c < n; c++ {
				j := modulo(i+way*c, n)
				if sharpness[j] > top || sharpness[j] == top && j < i {
					return false
				}
				if sharpness[j] < frontDip*top {
					return true
				}
			}
			return false
		}
		if top > frontSharpness && !math.IsInf(top, 1) && dips(1) && dips(-1) {
			peaks = append(peaks, i)
		}
	}
	slices.SortStableFunc(peaks, func(i, j int) int { return cmp.Compare(sharpness[j], sharpness[i]) })
	peaks = peaks[:min(len(peaks), maxFronts)]
	slices.Sort(peaks)
	return peaks
}

// holding returns the coefficients of ∫ y”·x' ds/h by the values of x, given y”. As a phase condition, that holds
// the sharpest part of a front in place, whatever becomes of the level at which it lies.
func holding(bend Profile, scale []float64) []float64 {
	c, r := bend.with(make([]float64, len(bend.Values))), ruleOf(bend.Degree)
	for i := range bend.intervals() {
		for v, s := range scale {
			for g, y := range bend.piece(i, v) {
				floats.AddScaled(c.piece(i, v), r.weight[g]*y/(s*s*bend.width(i)), r.diff[g*(r.m+1):][:r.m+1])
			}
		}
	}
	return c.Values
}
