package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/branches/result"
)

// diagram is the result of a variant, in the units and the order of its model.
type diagram struct {
	variant
	branches [][]point
	events   []event
	failures []string // the ends that are not for a reason of the branch's own
}

// point is a solution. Its coordinates are the parameter, the frequency of its frame and the state; or for an orbit
// the parameter, the period, and the extremes.
type point struct {
	at       []float64
	size     []float64 // against which a change of each coordinate but the first counts
	periodic bool
	unstable int
	trusted  bool

	// open marks the last point of a branch that goes on, such as one towards a homoclinic orbit.
	open bool
}

// event is a bifurcation or a mark.
type event struct {
	point
	stored result.Event
	branch int
	error  float64
}

func (e event) String() string {
	if e.periodic {
		return fmt.Sprintf("%s %s of period %.6g at %.10g", e.stored.Type, e.stored.Label, e.at[1], e.at[0])
	}
	return fmt.Sprintf("%s %s at %.10g", e.stored.Type, e.stored.Label, e.at[0])
}

func newDiagram(v variant, res *result.Result) *diagram {
	d := &diagram{variant: v}
	for k, b := range res.Branches {
		var points []point
		for _, p := range b.Points {
			points = append(points, v.point(p))
		}
		for side, end := range b.Ends {
			if slices.Contains([]string{"no-convergence", "step-count", "stalled", "interrupted"}, end.Reason) && (side == 0 || len(points) > 0) {
				at, _ := end.Parameters.Get(v.vary)
				d.failures = append(d.failures, fmt.Sprintf("%s ends with %s at %.8g", b.Name, end.Reason, at/v.parameter))
			}
			if len(points) > 0 && (end.Reason == "homoclinic" || end.Reason == "unbounded") {
				points[side*(len(points)-1)].open = true
			}
		}
		for _, e := range b.Events {
			d.events = append(d.events, event{v.point(e.Point), e, k, e.Error / v.parameter})
		}
		d.branches = append(d.branches, points)
	}
	return d
}

// point takes the coordinates that every variant has. An angle is taken up to whole turns, and what a frame moves is left out.
func (v variant) point(p result.Point) point {
	at, _ := p.Parameters.Get(v.vary)
	out := point{periodic: p.Period != 0, unstable: p.Unstable, trusted: p.Trusted == nil || *p.Trusted}
	add := func(x, size float64) { out.at, out.size = append(out.at, x), append(out.size, size) }
	add(at/v.parameter, 0)
	switch {
	case out.periodic: // it is so in frames of many frequencies
		add(p.Period/v.time, p.Period/v.time)
	case p.Frequency != nil:
		add(*p.Frequency*v.time, math.Abs(*p.Frequency*v.time)+vanishing/sameSolution)
	default:
		add(0, 1)
	}
	for i, name := range v.variables {
		get := func(from result.Named[float64]) float64 {
			x, _ := from.Get(v.form.nameOf(name))
			return x / v.size[i]
		}
		x, lo, hi, least := get(p.State), get(p.Min), get(p.Max), vanishing/sameSolution*math.Abs(v.start[i])
		switch {
		case v.frame.moves(i) || slices.Contains(v.eliminated, i):
		case v.isAngle(i) && !out.periodic:
			add(math.Cos(x), 1)
			add(math.Sin(x), 1)
		case v.isAngle(i) && get(p.Winding) != 0: // its extremes depend on where the period begins
			add(get(p.Winding), 1)
			add(0, 1)
			add(0, 1)
		case v.isAngle(i):
			add(math.Cos(lo), 1)
			add(math.Sin(lo), 1)
			add(hi-lo, 1)
		case out.periodic:
			size := max(-lo, hi, sameSolution*math.Abs(v.start[i])) // an amplitude that vanishes does so as a root
			add(lo, size)
			add(hi, size)
		default:
			add(x, math.Abs(x)+least)
		}
	}
	return out
}

const (
	// sameSolution is the relative difference of two computations of one solution. It is wide, since
	// a solution changes fast with the parameter at a fold, and it has only to tell events apart.
	sameSolution = 0.01

	// vanishing is the share of a variable's start below which it cannot be told from zero.
	vanishing = 1e-6
)

// slack returns how far two computations of the coordinate i of p may differ.
func (m *model) slack(p point, i int) float64 {
	switch size := math.Abs(p.at[i]); {
	case i > 0:
		return sameSolution * p.size[i]
	case m.low <= 0:
		return sameSolution * sameSolution * (size + sameSolution*(m.high-m.low))
	default:
		return sameSolution * sameSolution * size
	}
}

// passes returns the ends of the steps of d that may pass through p, and their neighbours. Between
// its ends, a coordinate may stray by as much as it changes in that step or in one beside it.
func (d *diagram) passes(p point) (around []point) {
	for _, points := range d.branches {
		for k := 0; k+1 < len(points) && points[k].periodic == p.periodic; k++ {
			near, inside := points[max(k-1, 0):min(k+3, len(points))], true
			for i := 0; i < len(p.at) && inside; i++ {
				var stray float64
				for j := range len(near) - 1 {
					stray = max(stray, math.Abs(near[j+1].at[i]-near[j].at[i]))
				}
				a, b, margin := points[k].at[i], points[k+1].at[i], stray+d.slack(p, i)
				inside = p.at[i] >= min(a, b)-margin && p.at[i] <= max(a, b)+margin
			}
			if inside {
				around = append(around, near...)
			}
		}
	}
	return around
}
