package expr

import "math"

// interval holds every value that an expression takes while t is in some range.
// Its ends are not rounded outwards. They are NaN where nothing is known.
type interval struct{ lo, hi float64 }

func hull(a, b float64) interval { return interval{min(a, b), max(a, b)} }

func (x interval) width() float64  { return x.hi - x.lo }
func (x interval) size() float64   { return max(-x.lo, x.hi) }
func (x interval) holdsZero() bool { return x.lo <= 0 && 0 <= x.hi }

// meets reports whether x holds a number of the form a + k period.
func (x interval) meets(a, period float64) bool {
	return math.Ceil((x.lo-a)/period) <= math.Floor((x.hi-a)/period)
}

var everything = interval{math.Inf(-1), math.Inf(1)}

// enclose is apply on intervals. If same, a and b are one expression.
func (op operator) enclose(a, b interval, same bool) interval {
	// Most operators are monotonic in each operand, and so extreme at the corners.
	y := hull(op.apply(a.lo, b.lo), op.apply(a.hi, b.hi))
	if op.binary() && !same {
		z := hull(op.apply(a.lo, b.hi), op.apply(a.hi, b.lo))
		y = interval{min(y.lo, z.lo), max(y.hi, z.hi)}
	}
	include := func(inside bool, value float64) {
		if inside {
			y = interval{min(y.lo, value), max(y.hi, value)}
		}
	}
	switch op {
	case opAbs, opCosh:
		include(a.holdsZero(), op.apply(0, 0))
	case opMul:
		include(same && a.holdsZero(), 0)
	case opPow:
		include(a.holdsZero(), op.apply(0, b.lo))
	case opSin:
		include(a.meets(math.Pi/2, 2*math.Pi), 1)
		include(a.meets(-math.Pi/2, 2*math.Pi), -1)
	case opCos:
		include(a.meets(0, 2*math.Pi), 1)
		include(a.meets(math.Pi, 2*math.Pi), -1)
	case opAtan2:
		include(a.holdsZero() && b.lo < 0, math.Pi)
		include(a.holdsZero() && a.lo < 0 && b.lo < 0, -math.Pi)
	case opMod:
		if q := opDiv.enclose(a, b, false); math.Floor(q.lo) != math.Floor(q.hi) {
			return interval{min(0, b.lo), max(0, b.hi)}
		}
	case opGamma, opLogGamma, opPolygamma:
		const least = 1.4616321449683623 // where Γ is, for positive arguments
		if a.lo <= 0 && a.meets(0, 1) {
			return everything
		}
		include(a.lo < least && least < a.hi, op.apply(least, b.lo))
	case opTan:
		if a.meets(math.Pi/2, math.Pi) {
			return everything
		}
	case opDiv:
		if b.holdsZero() {
			return everything
		}
	default:
	}
	return y
}
