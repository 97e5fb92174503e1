package framing

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/branches/plot/internal/scale"
	"github.com/contin-dde/contin/branches/result"
)

// unbounded is the reason of an end at which the solution grows without bound.
const unbounded = "unbounded"

const (
	// tailShare is the part of a branch's range, beside an unbounded end, that is left to run out of
	// the picture. A simple pole is then some seven times as high there as at the other end.
	tailShare = 0.15

	// upright is the share of its bounds below which a branch does not move in a parameter at all.
	upright = 1e-6
)

// Axis is one that shows a parameter.
type Axis struct {
	Parameter string
	Scale     scale.Scale
	Window    []float64 // its two ends, or nil if it is fitted
}

// Tails returns how many points at each end of b are on their way to infinity, so that no axis
// but a parameter's should be fitted to them. A tail stops short of the nearest event.
func Tails(b result.Branch, axes ...Axis) (tails [2]int) {
	for k, end := range b.Ends {
		if end.Reason != unbounded || len(b.Points) == 0 {
			continue
		}
		tails[k] = len(b.Points)
		for _, e := range b.Events {
			tails[k] = min(tails[k], [2]int{e.Index, len(b.Points) - 1 - e.Index}[k])
		}
		for _, name := range b.Vary {
			axis := Axis{Parameter: name}
			if i := slices.IndexFunc(axes, func(a Axis) bool { return a.Parameter == name }); i >= 0 {
				axis = axes[i]
			}
			tails[k] = min(tails[k], axis.near(b, k))
		}
	}
	return tails
}

// near returns how many points in a row lie near an end of b, on this axis.
func (a Axis) near(b result.Branch, end int) (count int) {
	values := column(b, a.Parameter)
	if end == 1 {
		slices.Reverse(values)
	}
	length := func(ends []float64) float64 { return a.Scale.Place(slices.Max(ends)) - a.Scale.Place(slices.Min(ends)) }
	reach := tailShare * length(values)
	if a.Window != nil {
		reach = min(reach, tailShare*length(a.Window))
	} else if bounds, _ := b.Bounds.Get(a.Parameter); len(bounds) > 0 && !a.Scale.Log {
		reach = max(reach, upright*length(bounds))
	}
	for count < len(values) && math.Abs(a.Scale.Place(values[count])-a.Scale.Place(values[0])) <= reach {
		count++
	}
	return count
}
