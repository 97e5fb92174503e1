package bifurcation

import (
	"math"

	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/scalar"
)

// steady names the crossing of a tangential root 0 or multiplier +1, whose place
// is uncertain by blur. It is a fold if the branch turns there. Otherwise another
// branch crosses, which lies on one side of the parameter at a pitchfork.
func (s *search) steady(c *Crossing, blur float64) error {
	reach := max(10*blur, 2e-3*s.step.Length)
	before, after, err := s.headings(max(0, c.S-reach), min(s.step.Length, c.S+reach))
	if err != nil {
		return err
	}
	c.Kind = Pitchfork
	if math.Abs(before+after)/2 <= math.Abs(after-before)+flat {
		c.Kind = Fold
		return nil
	}
	// Only symmetry repeats a value, or lets it cross outside the pattern's own equations.
	if c.Point, err = s.step.Oriented(c.S); err != nil || c.Repeated > 1 || s.wider {
		return err
	}
	arms, err := fork(c.Point)
	if p := c.Point.U[0]; err != nil {
		c.Warning = "it may be transcritical, since " + err.Error()
	} else if (arms[0].U[0]-p)*(arms[1].U[0]-p) < 0 {
		c.Kind = Transcritical
	}
	return nil
}

// bridge bridges the step at x. A mesh breaks symmetries slightly, so on orbits a wider gap is let pass.
func (s *search) bridge(x float64) error {
	if s.end.multipliers {
		return s.step.Bridge(x, max(1e-5, 300*s.noise))
	}
	return s.step.Bridge(x, 1e-8)
}

// fork returns a point on either side of the other branch through pt.
func fork(pt continuation.Point) (arms [2]continuation.Point, err error) {
	kernel, err := continuation.Kernel(pt, nil)
	if err != nil {
		return arms, err
	}
	return continuation.Fork(pt, kernel, 0)
}

// flat is the heading below which a branch counts as vertical, with no reliable direction.
const flat = 1e-8

// touch finds a pitchfork that is met from its side branch. There the branch turns
// back, but a tangential value only touches the boundary, so no count changes.
func (s *search) touch() ([]Crossing, error) {
	a, b := s.from.last, s.end
	ta, tb, err := s.headings(a.s, b.s)
	if s.ahead = s.from.heading; err == nil && a.clearance() > a.noise {
		s.ahead = ta
	}
	// While a value is on the boundary, a turn may yet prove a fold.
	if err != nil || b.clearance() <= b.noise {
		return nil, err
	}
	before := s.ahead
	if s.ahead = tb; before*tb >= 0 || math.Abs(tb) < flat || math.Abs(before) < flat ||
		(a.census(a.lo)[plus]+b.census(b.above(0))[plus])%2 != 0 || a.lo != a.hi {
		return nil, nil
	}
	c := Crossing{Kind: Pitchfork, Repeated: 1}
	if err := s.bridge(b.s * max(0, ta/(ta-tb))); err != nil {
		return nil, err
	}
	if ta*tb < 0 { // or else it turned just before the step
		if c.S, err = scalar.Root(s.heading, a.s, ta, b.s, tb, 1e-13, 0); err != nil {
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
	if miss := at.clearance(); err == nil && miss <= 10*at.noise+1e-3*min(1, max(a.clearance(), b.clearance())) {
		s.noise = max(s.noise, 4*miss) // the error of the bridge
		at.noise, s.touching = s.noise, &at
	} else if _, err := fork(c.Point); err == nil {
		// On a very unstable orbit, the multiplier comes to 1 within less than that error.
		c.Warning = "the multipliers change too fast beside it to be followed, so other bifurcations may lie within its error"
		s.hasty = true
	} else {
		return nil, nil // no other branch crosses, so the turn is an error of the mesh
	}
	err = s.estimate(&c, nil, 0, 0)
	return []Crossing{c}, err
}

// clearance returns the size of the growth that nearestPlus gives, or infinity.
func (s Spectrum) clearance() float64 {
	if i := s.nearestPlus(); i >= 0 {
		return math.Abs(s.growth[i])
	}
	return math.Inf(1)
}

// nearestPlus returns the index of the real root nearest to 0, or the positive
// multiplier nearest to 1; or -1 if there is none.
func (s Spectrum) nearestPlus() int {
	nearest := -1
	for i, z := range s.values {
		if s.side(z) == plus && (nearest < 0 || math.Abs(s.growth[i]) < math.Abs(s.growth[nearest])) {
			nearest = i
		}
	}
	return nearest
}
