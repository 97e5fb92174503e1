package bifurcation

import (
	"cmp"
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
				if len(found) == 0 || !s.mergeCopies(&found[len(found)-1], c) {
					found = append(found, c)
				}
			}
			i = j
		}
	}
	a, b := s.samples[0], s.samples[len(s.samples)-1]
	if ca, cb := a.countBySide(a.lo), b.countBySide(b.lo); s.Real() && a.lo == a.hi && len(found) > 0 {
		for side, n := range crossed {
			if (ca[side]+cb[side]+n)%2 != 0 {
				return nil, errInseparable
			}
		}
	}
	return found, nil
}

// mergeCopies adds d to c, and reports so, if they are copies of one multiplier that cross within
// their errors of each other. A mesh splits a repeated one by more than the noise shows.
func (s *search) mergeCopies(c *Crossing, d Crossing) bool {
	// Copies cross within one of so many parts of the step. Near a turn of the branch,
	// distinct crossings have the same parameter too, so their places must tell.
	const parts = 100

	gap := s.gap(c.Point, d.Point)
	equal := c.Kind == d.Kind && s.end.distance(c.Value, d.Value) <= maxResolution
	together := gap <= c.Error+d.Error && math.Abs(d.S-c.S) <= s.step.Length/parts && c.Change*d.Change > 0
	if !s.end.multipliers || !equal || !together || c.Kind == Fold || c.Warning+d.Warning != "" {
		return false
	}
	c.Repeated, c.Change, c.Error = c.Repeated+d.Repeated, c.Change+d.Change, max(c.Error, gap+d.Error)
	return true
}

const (
	// placeTolerance is the error of a place in a step: a hundredth of that of the points themselves.
	placeTolerance = 1e-13

	// growthTolerance is the growth at which a search ends, as a part of the noise. The noise is a
	// generous bound, and going well below it costs only an iteration or two.
	growthTolerance = 0.003
)

// locate finds where the i-th growth takes the sign that it has at sample k,
// and returns the sample there and the growth's slope.
func (s *search) locate(k, i, sign int) (at sample, slope float64, err error) {
	b, a := s.samples[k], s.samples[k-1]
	growth := func(x sample) float64 { return x.at(i, x.floor) }
	for ; k > 1 && growth(a)*float64(sign) > 0; k-- {
		a = s.samples[k-2]
	}
	ga, gb := growth(a), growth(b)
	slope = (gb - ga) / max(b.s-a.s, minWidth*linalg.Eps)
	if ga*gb >= 0 && i < len(a.values) { // it had crossed, within the noise, as the step began
		return a, slope, nil
	}
	if isPlus := func(x sample) bool { return i < len(x.values) && x.side(x.values[i]) == plus }; isPlus(a) || isPlus(b) {
		if err := s.bridgeIfStraight(a, b, a.s+(b.s-a.s)*ga/(ga-gb)); err != nil {
			return at, 0, err
		}
	}
	seen := []sample{a, b}
	x, err := scalar.Root(func(x float64) (float64, error) {
		at, err := s.sample(x)
		seen = append(seen, at)
		return growth(at), err
	}, a.s, ga, b.s, gb, placeTolerance, growthTolerance*max(s.from.last.noise, s.end.noise)*min(1, math.Abs(slope)))
	if err != nil {
		return at, 0, err
	}
	at = seen[slices.IndexFunc(seen, func(at sample) bool { return at.s == x })]
	if i >= len(at.values) {
		return at, 0, errInseparable
	}
	return at, slope, nil
}

// bridgeIfStraight bridges the step at x, where a real tangential value is critical, if the branch goes
// straight on from a to b: another one then crosses it. It returns errBridged if
// it has built the bridge, for the samples to be taken anew.
func (s *search) bridgeIfStraight(a, b sample, x float64) error {
	if s.mode != 0 || s.wider || s.step.Bridged() {
		return nil
	}
	ta, tb, err := s.headings(a.s, b.s)
	if err != nil || ta*tb < 0 {
		return err
	}
	return cmp.Or(s.bridge(x), errBridged)
}

// exchange finds where as many values go out as come in, at the very same place, as
// symmetry can make them. No count changes, but the samples have closed in on it.
func (s *search) exchange() (found []Crossing, err error) {
	// separation is the factor by which the growths at the ends must exceed the tolerance, for values
	// that stay on the boundary not to count.
	const separation = 10

	a, n := s.samples[0], s.samples[0].lo
	if n == 0 || n != a.hi || n >= min(len(a.values), len(s.end.values)) {
		return nil, nil
	}
	width := func(x sample) float64 { return max(math.Abs(x.at(n-1, x.floor)), math.Abs(x.at(n, x.floor))) }
	at := slices.MinFunc(s.samples, func(x, y sample) int { return cmp.Compare(width(x), width(y)) })
	slope := (width(a) + width(s.end)) / s.step.Length
	tol := max(noiseSafety*at.noise, errorSafety*slope*minWidth)
	if width(at) > tol || min(width(a), width(s.end)) < separation*tol {
		return nil, nil
	}
	at.noise = tol
	for _, group := range at.groups(at.above(tol), at.above(-tol)) {
		c, err := s.describe(at, n, slope, group)
		if err != nil {
			return nil, err
		}
		c.Error += errorSafety * tol / slope * math.Abs(s.step.To.U[0]-s.step.From.U[0]) / s.step.Length
		found = append(found, c)
	}
	return found, nil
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
