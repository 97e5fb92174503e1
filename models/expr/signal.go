package expr

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
)

// Signal is a function of time. It is not safe for concurrent use.
type Signal struct {
	tape     *tape
	values   []float64  // by slot
	ranges   []interval // by slot
	times    []int32    // the slot of t, if it is used
	features []int32    // the slots of the nonlinear operations on t
}

// NewSignal compiles an expression in t and the named values. An error is an *Error.
func NewSignal(source string, values map[string]float64) (*Signal, error) {
	return Formula{Text: source, Values: values}.Signal()
}

// newSignal compiles roots, whose only leaves are constants, parameters and the time t. Its value is the first.
func newSignal(g *graph, t ref, roots ...ref) *Signal {
	for _, x := range g.needed(roots, false) { // a kink is where a sign jumps
		if v := g.vertices[x]; v.op == opAbs || v.op == opMin || v.op == opMax {
			roots = append(roots, g.unary(opSign, g.sub(v.a, v.b)))
		}
	}
	s := &Signal{tape: newTape(g, roots, []ref{t})}
	s.values = slices.Clone(s.tape.slots)
	for _, x := range s.values {
		s.ranges = append(s.ranges, interval{x, x})
	}
	timed, mods := make([]bool, len(s.values)), map[int32]instruction{}
	for _, l := range slices.Concat(s.tape.inputs, s.tape.parameters) {
		if v := g.vertices[t]; v.op == opTime || l.from == v.index {
			s.times, timed[l.slot] = append(s.times, l.slot), true
		}
	}
	for k, in := range s.tape.scalar {
		switch mod, ok := mods[in.b]; {
		case in.op == opMod:
			mods[in.dst] = in
		case in.op == opSub && ok && mod.a == in.a: // as a difference, the range of a floor would not be one number
			s.tape.scalar[k].op, s.tape.scalar[k].b = opFloor, mod.b
		}
		timed[in.dst] = timed[in.a] || in.op.binary() && timed[in.b]
		if timed[in.dst] && in.op != opNeg && in.op != opAdd && in.op != opSub && in.op != opMul {
			s.features = append(s.features, in.dst)
		}
	}
	return s
}

// clone returns a copy that may be used beside s.
func (s *Signal) clone() *Signal {
	c := *s
	c.values, c.ranges = slices.Clone(s.values), slices.Clone(s.ranges)
	return &c
}

// At returns the value at the time t.
func (s *Signal) At(t float64) float64 {
	for _, slot := range s.times {
		s.values[slot] = t
	}
	runScalar(s.tape.scalar, s.values)
	return s.values[s.tape.outputs[0]]
}

// enclose returns the range of a slot while t is in the given one.
func (s *Signal) enclose(slot int32, t interval) interval {
	for _, at := range s.times {
		s.ranges[at] = t
	}
	for _, in := range s.tape.scalar {
		if in.dst <= slot {
			s.ranges[in.dst] = in.op.enclose(s.ranges[in.a], s.ranges[in.b], in.a == in.b)
		}
	}
	return s.ranges[slot]
}

// Resolve returns how far a step from the time a towards b may go, so that it passes
// no jump and nothing too brief for its stages to see; and whether a jump or a kink ends it.
//
// The range of a smooth term shrinks with the time over which it is taken. That of
// a jump does not, nor that of a pulse, until the time is as short as the pulse.
func (s *Signal) Resolve(a, b float64) (until float64, jumps bool) {
	for again := true; again; {
		again = false
		for _, slot := range s.features {
			if end, jump := s.resolve(slot, interval{a, b}); end < b {
				b, jumps, again = end, jump, true
			}
		}
	}
	return b, jumps
}

func (s *Signal) resolve(slot int32, step interval) (until float64, jumps bool) {
	const (
		// brief parts of a step are each shorter than the gaps between its stages, so
		// what lasts no longer could be missed.
		brief = 16

		// slack keeps rounding from deciding for a part of exactly that length.
		slack = 1.1

		// relativeRange and absoluteRange bound a range that does not matter: below the default
		// tolerance of a simulation, or the far tail of a pulse.
		relativeRange, absoluteRange = 1e-9, 1e-30

		// minPart of the step ends the search after 100 halvings near t = 0, where rounding would not.
		minPart = 1e-30
	)

	whole := s.enclose(slot, step)
	if !(whole.width() > max(relativeRange*whole.size(), absoluteRange)) {
		return step.hi, false
	}
	// Close in on the part of the step with most of the range.
	t, level := step, min(whole.width(), math.MaxFloat64)/2
	for t.width() > 2*linalg.Eps*t.size() {
		mid := t.lo + t.width()/2
		early, late := interval{t.lo, mid}, interval{mid, t.hi}
		switch {
		case t.width() < minPart*step.width():
			t.hi = t.lo
		case s.enclose(slot, early).width() >= level:
			t = early
		case s.enclose(slot, late).width() >= level:
			t = late
		case brief*t.width() > slack*step.width():
			return step.hi, false
		default:
			return max(t.lo, step.lo+t.width()), false
		}
	}
	return t.lo, true
}
