package bifurcation

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/scalar"
)

// steady names the crossing of a tangential root 0 or multiplier +1, whose place
// has the given uncertainty. It is a fold if the branch turns there. Otherwise another
// branch crosses, and it is a pitchfork until branching has looked at that.
func (s *search) steady(c *Crossing, uncertainty float64) error {
	// minReach is the least distance, in steps, at which the headings are compared: far enough for a
	// turn to show above their error, and too near for a second one.
	const minReach = 2e-3

	reach := max(noiseSafety*uncertainty, minReach*s.step.Length)
	before, after, err := s.headings(max(0, c.S-reach), min(s.step.Length, c.S+reach))
	if err != nil {
		return err
	}
	switch c.Kind = Pitchfork; {
	case s.window != nil:
		c.Kind = s.window.kindAt(c.S)
	case math.Abs(before+after)/2 <= math.Abs(after-before)+minHeading:
		c.Kind = Fold
	}
	if c.Kind == Fold {
		return nil
	}
	c.Point, err = s.step.Oriented(c.S)
	return err
}

// branching renames a pitchfork as transcritical if the other branch lies on both sides of the parameter.
func (s *search) branching(c *Crossing) {
	// Only symmetry repeats a value, or lets it cross outside the pattern's own equations.
	if c.Kind != Pitchfork || c.Repeated > 1 || s.mode != 0 || s.wider || s.window != nil && s.end.multipliers {
		return
	}
	arms, err := fork(c.Point)
	if heading, _ := s.heading(c.S); err != nil && s.end.multipliers && math.Abs(heading) < meshHeading && c.Change != 0 {
		c.Kind = Fold // whose turn is hidden, as in a canard explosion
	} else if errors.Is(err, continuation.ErrVertical) {
		return
	} else if p := c.Point.U[0]; err != nil {
		c.Warning = cmp.Or(c.Warning, "it may be transcritical, since "+err.Error())
	} else if (arms[0].U[0]-p)*(arms[1].U[0]-p) < 0 {
		c.Kind = Transcritical
	}
}

// bridge bridges the step at x. A mesh breaks symmetries slightly, so on orbits a wider gap is let pass.
func (s *search) bridge(x float64) error {
	// equilibriumGap and orbitGap bound the error of a bridge: a thousand times the corrector's
	// tolerance, and a hundred times the default one of a mesh.
	const equilibriumGap, orbitGap = 1e-8, 1e-5

	tol := equilibriumGap
	if s.end.multipliers {
		tol = max(orbitGap, splitFactor*s.noise)
	}
	err := s.step.Bridge(x, tol)
	if !s.end.multipliers { // which have noise enough from their mesh
		s.noise = max(s.noise, s.step.Gap())
	}
	return err
}

// fork returns a point on either side of the other branch through pt.
func fork(pt continuation.Point) (arms [2]continuation.Point, err error) {
	kernel, err := continuation.Kernel(pt, nil)
	if err != nil {
		return arms, err
	}
	return continuation.Fork(pt, kernel, 0)
}

// minHeading is the heading below which a branch counts as vertical, with no reliable direction.
// It is a hundred times the residual to which a tangent is solved.
const minHeading = 1e-8

// meshHeading is the heading that the error of a mesh may give a vertical branch of orbits: its default tolerance, over a short step.
const meshHeading = 1e-4

const (
	// maxTouchClearance is the growth beyond which a second value is too far to touch the boundary
	// within a step: twice targetSag.
	maxTouchClearance = 0.3

	// touchRatio is how much nearer the boundary a touching value comes than it is at the ends. It
	// allows for the error of the bridge.
	touchRatio = 1e-3

	// shortTouch is the length to which a step is cut, if need be, for its bridge to show the touching value.
	// It takes four cuts from the longest, and a bridge is then as good as its mesh.
	shortTouch = 3e-3

	// missSafety turns the one miss that is seen into a noise for the whole bridge.
	missSafety = 4
)

// touch finds a pitchfork that is met from its side branch. There the branch turns
// back, but a tangential value only touches the boundary, so no count changes.
func (s *search) touch() ([]Crossing, error) {
	a, b := s.from.last, s.end
	ta, tb, err := s.headings(a.s, b.s)
	// Values that are on the boundary all along, or all but, are passed over.
	neutral := min(a.above(-a.noise)-a.above(a.noise), b.above(-b.noise)-b.above(b.noise))
	if s.ahead = s.from.heading; err == nil && a.clearance(neutral) > a.noise {
		s.ahead = ta
	}
	// While another is on it, a turn may yet prove a fold.
	if err != nil || b.clearance(neutral) <= b.noise {
		return nil, err
	}
	before := s.ahead
	if s.ahead = tb; before*tb >= 0 || math.Abs(tb) < minHeading || math.Abs(before) < minHeading {
		return nil, nil
	}
	// If a value crosses, it is a fold, unless symmetry makes a second one touch there.
	crosses := (a.countBySide(a.lo)[plus] + b.countBySide(min(max(a.lo, b.above(b.noise)), b.above(-b.noise)))[plus]) % 2
	rank := neutral + crosses
	room := min(1, max(a.clearance(rank), b.clearance(rank)))
	if crosses == 1 && room > maxTouchClearance {
		return nil, nil
	}
	c := Crossing{Kind: Pitchfork, Repeated: 1}
	if err := s.bridge(b.s * max(0, ta/(ta-tb))); err != nil {
		return nil, err
	}
	if ta*tb < 0 { // or else it turned just before the step
		if c.S, err = scalar.Root(s.heading, a.s, ta, b.s, tb, placeTolerance, 0); err != nil {
			return nil, err
		}
	}
	if c.Point, err = s.step.Oriented(c.S); err != nil {
		return nil, err
	}
	if a.multipliers {
		c.Value = 1
	}
	at, err := s.sample(c.S)
	if err == nil && crosses == 0 && neutral == 0 {
		if s.touching = s.findWindow(at); s.touching != nil {
			s.window = &window{turn: c.S, middle: s.touching.s}
			return nil, nil
		}
	}
	if miss := at.clearance(rank); err == nil && miss <= noiseSafety*at.noise+touchRatio*room {
		s.noise = max(s.noise, missSafety*miss) // the error of the bridge
		at.noise, s.touching = s.noise, &at
	} else if crosses == 1 {
		return nil, err
	} else if _, err := fork(c.Point); err == nil {
		if s.step.Length > shortTouch {
			return nil, errInseparable
		}
		// On a very unstable orbit, the multiplier comes to 1 within less than that error.
		c.Warning = "the spectrum changes too fast beside it to be followed, so other bifurcations may lie within its error"
		s.unresolved = true
	} else {
		return nil, nil // no other branch crosses, so the turn is an error of the mesh
	}
	err = s.estimate(&c, nil, 0, 0)
	return []Crossing{c}, err
}

// clearance returns how far from the boundary the nearest real root, or positive multiplier,
// is, once the given number of nearer ones are passed over. It is infinite if there is none.
func (s Spectrum) clearance(skip int) float64 {
	var sizes []float64
	for i, z := range s.values {
		if s.side(z) == plus {
			sizes = append(sizes, math.Abs(s.growth[i]))
		}
	}
	if slices.Sort(sizes); skip < len(sizes) {
		return sizes[skip]
	}
	return math.Inf(1)
}

// mergeAtTurn returns the crossings of a step on which the branch turns at a pitchfork. A real value
// that crosses right beside that is part of it: too flat there to be placed, it would pass for a fold.
func (s *search) mergeAtTurn(touch Crossing, crossings []Crossing) []Crossing {
	crossings = slices.DeleteFunc(crossings, func(c Crossing) bool {
		beside := c.Kind != PeriodDoubling && c.Kind != Hopf && c.Kind != NeimarkSacker &&
			(math.Abs(c.S-touch.S) < s.step.Length/20 || math.Abs(c.Point.U[0]-touch.Point.U[0]) <= c.Error)
		if beside {
			touch.Change += c.Change
		}
		return beside
	})
	return append(crossings, touch)
}
