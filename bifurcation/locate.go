package bifurcation

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/scalar"
)

// locateAll follows the count of unstable values through the samples, and
// locates its changes. A value keeps its state until it is clear of the noise.
func (s *search) locateAll() ([]Crossing, error) {
	var found []Crossing
	var crossed [3]int
	for k := 1; k < len(s.samples); k++ {
		a, b := s.samples[k-1], &s.samples[k]
		lo, hi := b.above(b.noise), b.above(-b.noise)
		var first, last, sign int // the growths first, ..., last-1 take this sign
		switch {
		case lo > a.hi:
			b.lo, b.hi, first, last, sign = lo, lo, a.hi, lo, 1
		case hi < a.lo:
			b.lo, b.hi, first, last, sign = hi, hi, hi, a.lo, -1
		default:
			b.lo, b.hi = max(lo, a.lo), min(hi, a.hi)
		}
		for i := first; i < last; {
			at, slope, err := s.locate(k, i, sign)
			if err != nil {
				return nil, err
			}
			// Others may cross at the very same place.
			j := i + 1
			for j < min(last, len(at.values)) && math.Abs(at.growth[j]-at.growth[i]) <= at.noise {
				j++
			}
			for _, group := range at.groups(i, j) {
				c, err := s.describe(at, i, slope, group)
				if err != nil {
					return nil, err
				}
				c.Change = sign * len(group) * s.Multiplicity
				crossed[at.side(group[0])] += len(group)
				found = append(found, c)
			}
			i = j
		}
	}
	a, b := s.samples[0], s.samples[len(s.samples)-1]
	if ca, cb := a.census(a.lo), b.census(b.lo); s.Real() && a.lo == a.hi && len(found) > 0 {
		for side, n := range crossed {
			if (ca[side]+cb[side]+n)%2 != 0 {
				return nil, errTangled
			}
		}
	}
	return found, nil
}

// locate finds where the i-th growth takes the sign that it has at sample k,
// and returns the sample there and the growth's slope.
func (s *search) locate(k, i, sign int) (at sample, slope float64, err error) {
	b, a := s.samples[k], s.samples[k-1]
	growth := func(x sample) float64 { return x.at(i, x.floor) }
	for ; k > 1 && growth(a)*float64(sign) > 0; k-- {
		a = s.samples[k-2]
	}
	ga, gb := growth(a), growth(b)
	slope = (gb - ga) / max(b.s-a.s, narrowest*linalg.Eps)
	if ga*gb >= 0 && i < len(a.values) { // it had crossed, within the noise, as the step began
		return a, slope, nil
	}
	if err := s.span(a, b, i); err != nil {
		return at, 0, err
	}
	seen := []sample{a, b}
	x, err := scalar.Root(func(x float64) (float64, error) {
		at, err := s.sample(x)
		seen = append(seen, at)
		return growth(at), err
	}, a.s, ga, b.s, gb, 1e-13, 0.003*s.noise*min(1, math.Abs(slope)))
	if err != nil {
		return at, 0, err
	}
	at = seen[slices.IndexFunc(seen, func(at sample) bool { return at.s == x })]
	if i >= len(at.values) {
		return at, 0, errTangled
	}
	return at, slope, nil
}

// span bridges the step if the i-th value is about to cross between a and b
// where another branch does: as a real tangential value, while the branch goes
// straight on. It then returns errNeedsSpan, for the samples to be taken anew.
func (s *search) span(a, b sample, i int) error {
	isPlus := func(x sample) bool { return i < len(x.values) && x.side(x.values[i]) == plus }
	if s.mode != 0 || s.wider || s.step.Bridged() || !isPlus(a) && !isPlus(b) {
		return nil
	}
	ta, tb, err := s.headings(a.s, b.s)
	if err != nil || ta*tb < 0 {
		return err
	}
	ga, gb := a.at(i, a.floor), b.at(i, b.floor)
	if err := s.bridge(a.s + (b.s-a.s)*ga/(ga-gb)); err != nil {
		return err
	}
	return errNeedsSpan
}

// heading returns the parameter's part of the unit tangent at x.
func (s *search) heading(x float64) (float64, error) {
	pt, err := s.step.Oriented(x)
	if err != nil {
		return 0, err
	}
	return pt.Tangent[0] * math.Sqrt(pt.Problem.Weights()[0]), nil
}

func (s *search) headings(x, y float64) (tx, ty float64, err error) {
	if tx, err = s.heading(x); err == nil {
		ty, err = s.heading(y)
	}
	return tx, ty, err
}

// groups gathers the values i, ..., j-1 into copies of one value and of its conjugate.
func (s Spectrum) groups(i, j int) (groups [][]complex128) {
	for _, z := range s.values[i:j] {
		k := slices.IndexFunc(groups, func(g []complex128) bool {
			return min(s.distance(g[0], z), s.distance(g[0], cmplx.Conj(z))) <= s.resolution()
		})
		if k < 0 {
			k, groups = len(groups), append(groups, nil)
		}
		groups[k] = append(groups[k], z)
	}
	return groups
}

// describe names the crossing of a group of values, led by the i-th.
func (s *search) describe(at sample, i int, slope float64, group []complex128) (c Crossing, err error) {
	c = Crossing{S: at.s, Mode: s.mode, Value: group[0], Repeated: len(group)}
	if c.Point, err = s.step.At(at.s); err != nil {
		return c, err
	}
	switch side := at.side(c.Value); {
	case side == offAxis:
		if c.Kind = Hopf; at.multipliers {
			c.Kind = NeimarkSacker
		}
		if s.Real() {
			c.Value, c.Repeated = complex(real(c.Value), math.Abs(imag(c.Value))), (len(group)+1)/2
		}
	case side == minus:
		c.Kind = PeriodDoubling
	case s.mode != 0 || s.curve:
		c.Kind = Pitchfork
	default:
		if err = s.steady(&c, at.noise/math.Abs(slope)); err != nil {
			return c, err
		}
	}
	return c, s.estimate(&c, &at, i, slope)
}
