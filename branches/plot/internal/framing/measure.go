package framing

import (
	"math"
	"slices"
	"strings"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/result"
)

// Extremes returns the least and the greatest values of a point, which at rest are one.
// The variables are followed by the moduli of the complex ones.
func Extremes(p result.Point) (low, high result.Named[float64]) {
	if p.Period > 0 {
		return p.Min, p.Max
	}
	x := result.Named[float64]{Names: slices.Clip(p.State.Names), Values: slices.Clip(p.State.Values)}
	for _, z := range branch.Moduli(p.State.Names) {
		x.Names, x.Values = append(x.Names, z.Name), append(x.Values, math.Hypot(x.Values[z.Re], x.Values[z.Im]))
	}
	return x, x
}

// The fields of a point that Telling may name.
const (
	Frequency = "frequency"
	Period    = "period"
)

// pinned is the size below which a variable is 0 but for rounding, if it is the phase of a frame.
const pinned = 1e-9

// Telling returns what tells the solutions of some branches apart where their first variable does not, and otherwise "".
// That is the name of a variable or a modulus, or with field that of a field.
//
// In a rotating frame, the parts of a complex variable depend on the frame, and a phase is 0. An angle that winds has the extremes 0 and 2π.
func Telling(branches []result.Branch) (name string, field bool) {
	_, high := Extremes(branches[0].Points[0])
	if len(high.Names) == 0 {
		return "", false
	}
	some := func(is func(result.Point) bool) bool {
		return slices.ContainsFunc(branches, func(b result.Branch) bool { return is(b.Points[len(b.Points)/2]) })
	}
	winds := func(name string) bool {
		return some(func(p result.Point) bool { return slices.Contains(p.Winding.Names, name) })
	}
	first := high.Names[0]
	switch rest, isPart := strings.CutPrefix(first, "re("); {
	case isPart && some(func(p result.Point) bool { return p.Frequency != nil }) && slices.Contains(high.Names, "abs("+rest):
		return "abs(" + rest, false
	case some(func(p result.Point) bool {
		return p.Frequency != nil && len(p.State.Values) > 0 && math.Abs(p.State.Values[0]) < pinned
	}):
		return Frequency, true
	case !winds(first):
		return "", false
	case !some(func(p result.Point) bool { return p.Period == 0 }) && PeriodVaries(branches):
		return Period, true
	}
	if v := slices.IndexFunc(high.Names, func(name string) bool { return !winds(name) }); v >= 0 {
		return high.Names[v], false
	}
	if some(func(p result.Point) bool { return p.Period == 0 }) {
		return "", false
	}
	return Period, true
}

// PeriodVaries reports whether it does along some branch, as that of a forcing need not.
func PeriodVaries(branches []result.Branch) bool {
	const rounding = 1e-10 // of a period that is solved for
	return slices.ContainsFunc(branches, func(b result.Branch) bool {
		return slices.ContainsFunc(b.Points, func(p result.Point) bool { return math.Abs(p.Period-b.Points[0].Period) > rounding*p.Period })
	})
}

// Slows reports whether some branches show their period unasked, and that grows so far that it needs a logarithmic scale.
func Slows(branches []result.Branch) bool {
	const ratio = 50 // at which the short periods are within a line's width of the axis
	least, most := math.Inf(1), 0.0
	for _, b := range branches {
		for _, p := range b.Points {
			least, most = min(least, p.Period), max(most, p.Period)
		}
	}
	name, field := Telling(branches)
	return field && name == Period && most > ratio*least
}
