package bifurcation

import (
	"errors"
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/scalar"
)

// Without damping, roots stay on the imaginary axis, and leave it only where two of them collide: at 0 in a
// fold or a pitchfork, or elsewhere in a Hamiltonian Hopf point. No growth changes its sign there.

const (
	// leftAxis is the growth of a root that has left the axis: far above the √ε by which rounding splits a double one.
	leftAxis = 1e-6

	// besideEnd is the share of a step over which roots must stay on the axis, for its end not to be a mere Hopf point.
	besideEnd = 1e-4
)

// centres counts the roots on the axis, but for 0.
func (s Spectrum) centres() (n int) {
	for _, z := range s.onBoundary() {
		if s.side(z) == offAxis {
			n++
		}
	}
	return n
}

// nearestPair returns the mean of the two closest roots among those that grow by at most the given size, and half their distance.
func (s Spectrum) nearestPair(size float64) (mean complex128, half float64) {
	near, half := s.values[s.above(size):s.above(-size)], math.Inf(1)
	for i, z := range near {
		for _, w := range near[:i] {
			if d := s.distance(z, w) / 2; d < half {
				mean, half = (z+w)/2, d
			}
		}
	}
	return mean, half
}

// collision returns the crossing of a step on which roots collide and leave the axis, or come to it; or nil.
func (s *search) collision() ([]Crossing, error) {
	a, b := s.from.last, s.end
	b.lo = b.above(b.noise)
	centre, saddle, beside := a, b, besideEnd*b.s
	if b.centres() > 0 {
		centre, saddle, beside = b, a, b.s-beside
	}
	if a.multipliers || s.curve || centre.centres() == 0 || saddle.above(leftAxis)-centre.above(leftAxis) != centre.centres()/2 || saddle.centres() > 0 {
		return nil, nil
	}
	if at, err := s.sample(beside); err != nil || at.centres() != centre.centres() {
		return nil, nil //nolint:nilerr // the ordinary search takes the step
	}
	// The square of the distance of the two roots is smooth, and changes its sign.
	square := func(x sample) float64 {
		if n := x.above(leftAxis); n > centre.above(leftAxis) {
			return x.growth[n-1] * x.growth[n-1]
		}
		_, half := x.nearestPair(leftAxis)
		return -min(1, half*half)
	}
	ga, gb := square(a), square(b)

	if s.Real() && centre.centres() == 2 {
		if err := s.bridgeIfStraight(a, b, b.s*ga/(ga-gb)); err != nil && !errors.Is(err, errBridged) {
			return nil, err
		}
	}
	seen := []sample{a, b}
	x, err := scalar.Root(func(x float64) (float64, error) {
		at, err := s.sample(x)
		seen = append(seen, at)
		return square(at), err
	}, a.s, ga, b.s, gb, placeTolerance, 0)
	if err != nil {
		return nil, err
	}
	c := Crossing{Kind: Pitchfork, S: x, Mode: s.mode, Repeated: 1, Change: (b.lo - a.lo) * s.Multiplicity}
	if c.Point, err = s.step.At(x); err != nil {
		return nil, err
	}
	at := seen[slices.IndexFunc(seen, func(at sample) bool { return at.s == x })]
	if mean, _ := at.nearestPair(maxResolution); at.distance(mean, 0) > maxResolution {
		c.Kind, c.Value, c.Warning = Hopf, complex(0, imag(mean)), "two roots collide on the imaginary axis, so no isolated orbit is born there"
		if s.Real() {
			c.Value = complex(0, math.Abs(imag(mean)))
		}
	} else if c.Repeated = centre.centres() / 2; s.mode == 0 {
		if err := s.steady(&c, 0); err != nil {
			return nil, err
		}
		s.branching(&c)
	}
	if err := s.estimate(&c, nil, 0, 0); err != nil {
		return nil, err
	}
	c.Error += errorSafety * leftAxis * leftAxis / math.Abs(gb-ga) * s.gap(s.step.From, s.step.To)
	b.hi = b.lo
	s.samples, s.limit = []sample{a, b}, math.Inf(1)
	return []Crossing{c}, nil
}
