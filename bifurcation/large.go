package bifurcation

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/internal/linalg"
)

// A large system has too many roots to compute them all. Shifts find those near the ones of a nearby equilibrium, a
// count shows whether any is missing, and further shifts go where it suggests.

const (
	// A system is large from fewestLarge variables, if its generator of a usual degree has more than largeOrder. The dense
	// eigenvalues then take a tenth of a second, and grow as the cube.
	fewestLarge, usualDegree, largeOrder = 16, 12, 160
	// spareRoots is the number of stable roots that are listed, so that one is seen to come before it crosses.
	spareRoots = 4
	// The stable roots are not looked for beyond largeDepth, or if a whole spectrum is wanted wholeDepth, in the time unit.
	largeDepth, wholeDepth = 0.7, 3
	// countedDepth is the least depth of the line of a count, in the time unit, unless the roots that are known end before it.
	// countedShare is its share of the way to the leading stable root. The farther it keeps from unknown roots, the fewer steps it takes.
	countedDepth, countedShare = 0.035, 0.7
	// maxShifts and maxCounts bound the work on one spectrum. They are enough for maxUnstable roots, at a few for each shift.
	maxShifts, maxCounts, maxUnstable = 200, 12, 400
	// shiftOffset moves a shift to the right of its estimate, by that share of its distance, so that Δ is not singular.
	shiftOffset = 0.02
)

// rootsOfLarge is Roots for a large system. If it fails with no error, the dense generator is small enough to be tried.
func (c *Characteristic) rootsOfLarge(s Spectrum, whole bool) (found Spectrum, ok bool, err error) {
	count := 0
	if len(c.near) == 0 || c.near[len(c.near)-1].above(0) > maxUnstable/2 {
		count, _ = c.missing(countedDepth/s.unit, nil)
	}
	switch {
	case count <= maxUnstable && c.search(&s, whole):
		c.refine(&s, whole)
		return s, true, nil
	case c.order(usualDegree) <= maxGenerator:
		return s, false, nil
	case count > maxUnstable:
		return s, false, fmt.Errorf("%w: some %d roots are unstable, and a system this large can follow %d; use a pattern that splits it into modes, or a range with fewer", ErrDoubtful, count, maxUnstable)
	}
	return s, false, fmt.Errorf("%w: a system this large can follow some hundreds of roots near the axis, each repeated fewer than %d times, and here the count shows more; "+
		"use a pattern that splits it into modes", ErrDoubtful, maxStarts)
}

// large returns the matrix whose roots are found by shifts in place of those of c, or nil if c is not large.
// It is nil too if c has a heavy tail, or algebraic variables that cannot be substituted.
func (c *Characteristic) large() *Characteristic {
	degree := usualDegree
	if c.distributed() {
		degree *= 2
	}
	if c.n < fewestLarge || c.order(degree) <= largeOrder || c.horizon > c.longest {
		return nil
	}
	if c = c.substituted(); c == nil || c.n < fewestLarge {
		return nil
	}
	return c
}

// Near tells c the spectra of some equilibria nearby, which spare a large system the search for its roots.
// If c lies between them, its roots are not counted, unless it seems to have fewer unstable ones than each.
func (c *Characteristic) Near(between bool, spectra ...Spectrum) {
	c.between, c.near = between, spectra
}

// rootSearch holds what is known of the roots of a large system. For a real one, no shift is below the real axis.
type rootSearch struct {
	*Characteristic
	unit  float64
	whole bool

	found  []estimate
	rough  []estimate // where a shift may gain more
	disks  []disk
	starts int
	copies int
	leap   float64 // the last one
	limit  float64 // to the left of which roots are not looked for

	realSpace    linalg.Arnoldi[float64]
	complexSpace linalg.Arnoldi[complex128]
}

// search stores the roots in s, and reports whether it has found them all.
func (c *Characteristic) search(s *Spectrum, whole bool) bool {
	r := &rootSearch{Characteristic: c, unit: s.unit, whole: whole, starts: 1, limit: -largeDepth / s.unit}
	if whole {
		r.limit = -wholeDepth / s.unit
	}
	if depth, _, _ := c.kernelLimits(); c.distributed() {
		r.limit = max(r.limit, -depth/c.longest)
	}
	var hints []estimate
	fewest := math.MaxInt
	for _, near := range c.near {
		hints, r.starts, fewest = append(hints, near.estimates()...), max(r.starts, near.starts), min(fewest, near.above(0))
	}
	slices.SortStableFunc(hints, func(a, b estimate) int { return byPart(b, a) })
	if len(c.near) == 0 && !r.scan() {
		return false
	}
	for range maxCounts {
		if !r.follow(hints) {
			return false
		}
		floor, all := r.line(nil), r.all(nil)
		s.values = slices.DeleteFunc(slices.Clone(all), func(z complex128) bool { return real(z) < floor })
		s.floor, s.starts = s.growthOf(complex(floor, 0)), r.copies
		if s.sort(); c.between && s.above(0) >= fewest {
			return true
		}
		x := r.countedLine(floor)
		missing, suspects := c.missing(x, all)
		if missing == 0 {
			return true
		}
		if hints = nil; !r.lookFor(x, suspects) {
			return false
		}
	}
	return false
}

// estimates returns the roots of s, each with the distance of the next.
func (s Spectrum) estimates() (all []estimate) {
	values := s.Values()
	for _, z := range values {
		distance := 1 / s.unit
		for _, w := range values {
			if gap := cmplx.Abs(z - w); gap*s.unit > marginal {
				distance = min(distance, gap)
			}
		}
		all = append(all, estimate{z, distance})
	}
	return all
}

// all returns the roots that are found, with some more.
func (r *rootSearch) all(more []estimate) (roots []complex128) {
	for _, e := range slices.Concat(r.found, more) {
		roots = append(roots, e.root)
	}
	return roots
}

// stable returns the distinct real parts of the stable roots that are found, with some more, the largest first.
func (r *rootSearch) stable(more []estimate) (parts []float64) {
	for _, e := range slices.Concat(r.found, more) {
		if real(e.root)*r.unit < -marginal {
			parts = append(parts, real(e.root))
		}
	}
	slices.SortFunc(parts, func(a, b float64) int { return cmp.Compare(b, a) })
	return slices.CompactFunc(parts, func(a, b float64) bool { return math.Abs(a-b)*r.unit < marginal })
}

// line returns the real part from which roots are wanted, given some more: halfway between the last of the spare ones and the next.
func (r *rootSearch) line(more []estimate) float64 {
	parts, spare := r.stable(more), spareRoots
	if r.whole { // as many as make up the leading ones
		all := r.all(more)
		spare = 1
		for spare < len(parts) && floats.Count(func(x float64) bool { return x > (parts[spare-1]+parts[spare])/2 }, cmplxs.Real(make([]float64, len(all)), all)) < leadingCount {
			spare++
		}
	}
	if len(parts) <= spare {
		return r.limit
	}
	return max(r.limit, (parts[spare-1]+parts[spare])/2)
}

// countedLine returns the line to the right of which the roots are counted, given that from which they are listed.
func (r *rootSearch) countedLine(floor float64) float64 {
	parts := r.stable(nil)
	if r.whole || len(parts) == 0 {
		return floor
	}
	return max(floor, min(countedShare*parts[0], -countedDepth/r.unit))
}

// covered reports whether z lies in some disk.
func (r *rootSearch) covered(z complex128) bool {
	return slices.ContainsFunc(r.disks, func(d disk) bool { return cmplx.Abs(z-d.centre) <= d.radius })
}

// follow puts a shift beside each hint, and each rough root that is wanted, unless an earlier one has shown that place.
func (r *rootSearch) follow(hints []estimate) bool {
	for {
		hints = slices.DeleteFunc(hints, func(e estimate) bool { return r.real && imag(e.root) < 0 || r.covered(e.root) })
		x := r.line(nil)
		r.rough = slices.DeleteFunc(r.rough, func(e estimate) bool { return r.covered(e.root) })
		var next estimate
		k := slices.IndexFunc(r.rough, func(e estimate) bool { return real(e.root) > x })
		switch {
		case k >= 0:
			next = slices.MaxFunc(r.rough, byPart)
			r.rough = slices.DeleteFunc(r.rough, func(e estimate) bool { return e == next })
		case len(hints) > 0:
			next, hints = hints[0], hints[1:]
		default:
			return true
		}
		if !r.shift(next) {
			return false
		}
	}
}

// shift adds the disk beside an estimate, and reports whether it could.
func (r *rootSearch) shift(at estimate) bool {
	// A root within nearAxis of its distance from the real axis is taken from a real shift, which tells a pair from two real roots.
	const nearAxis = 0.05
	var (
		d   disk
		err error
	)
	mu := at.root + complex(shiftOffset*at.distance, 0)
	known := 1 // copies that need no further start: the count would show more
	if len(r.near) > 0 && !r.whole {
		known = r.starts
	}
	onAxis := r.real && imag(mu) <= nearAxis*at.distance
	if onAxis {
		d, err = rootsNear(r.Characteristic, &r.realSpace, complex(real(mu), 0), r.starts, known, r.line)
	} else {
		d, err = rootsNear(r.Characteristic, &r.complexSpace, mu, r.starts, known, r.line)
	}
	if err != nil || len(r.disks) == maxShifts {
		return false
	}
	matched := make([]bool, len(r.found))
	for _, e := range d.converged {
		switch {
		case onAxis || !r.real:
			r.merge(e, matched)
		case imag(e.root) < nearAxis*e.distance/2:
			d.radius, d.rough = min(d.radius, (1-nearAxis)*e.distance), append(d.rough, e)
		default:
			r.merge(e, matched)
			r.merge(estimate{cmplx.Conj(e.root), e.distance}, matched)
		}
	}
	if r.copies = max(r.copies, d.copies); d.copies >= maxStarts && !r.giveUp(d) {
		return false
	}
	// A Ritz value that has not converged may be anywhere. The nearest few are good guides.
	for _, e := range d.rough {
		if guide := len(r.rough) < maxShifts && e.distance < guideReach*max(d.radius, d.rough[0].distance); guide && (!r.real || imag(e.root) >= -nearAxis*e.distance) {
			r.rough = append(r.rough, e)
		}
	}
	r.disks = append(r.disks, d)
	r.leapFrom(d)
	return true
}

// leapFrom proposes a shift well to the right of a disk that lies within a band of stable roots. The edge of a band is found
// in a few shifts from outside, but from within only by passing all its roots.
func (r *rootSearch) leapFrom(d disk) {
	const growth, mostOfWay = 8, 0.9 // of each leap over the last, and of the way to the axis
	if len(d.converged) < spareRoots || len(d.rough) == 0 || byPart(slices.MaxFunc(d.rough, byPart), slices.MaxFunc(d.converged, byPart)) <= 0 {
		return
	}
	if r.leap = growth * max(r.leap, d.radius); real(d.centre)+d.radius < 0 && real(d.centre) > r.line(nil)-d.radius {
		leap := min(r.leap, -mostOfWay*real(d.centre))
		r.rough = append(r.rough, estimate{d.centre + complex(leap, 0), leap})
	}
}

// guideReach is how far beyond the first such a Ritz value is followed.
const guideReach = 1.5

// merge adds a root to those found, unless it is one of them that no other from the same shift has matched.
func (r *rootSearch) merge(e estimate, matched []bool) {
	best, least := -1, math.Inf(1)
	for k, old := range r.found[:len(matched)] {
		if gap := cmplx.Abs(e.root - old.root); !matched[k] && gap < min(least, sameCopy*(e.distance+old.distance)) {
			best, least = k, gap
		}
	}
	if best < 0 {
		r.found = append(r.found, e)
	} else if matched[best] = true; e.distance < r.found[best].distance && (imag(e.root) == 0) == (imag(r.found[best].root) == 0) {
		r.found[best] = e
	}
}

// giveUp moves the limit to the right of the roots of d that are repeated too often, and reports whether they are stable.
func (r *rootSearch) giveUp(d disk) bool {
	for _, e := range d.converged {
		if d.copiesOf(e) >= maxStarts {
			r.limit = max(r.limit, countedShare*real(e.root))
		}
	}
	r.copies = 0
	return r.limit*r.unit < -marginal
}

// scan covers the imaginary axis with disks, as far as roots may be.
func (r *rootSearch) scan() bool {
	// maxScanned of them leave the rest to the counts.
	const maxScanned = 40
	top, _ := r.fieldBounds(0)
	signs := []float64{1, -1}
	if r.real {
		signs = signs[:1]
	}
	for _, sign := range signs {
		for omega, k := 0.0, 0; k < maxScanned && (k == 0 || omega < top); k++ {
			if !r.shift(estimate{complex(0, sign*omega), min(1/r.unit, cmp.Or(omega, 1/r.unit)) * shiftOffset}) {
				return false
			}
			omega += max(r.disks[len(r.disks)-1].radius*guideReach, top/maxScanned/maxScanned)
		}
	}
	return true
}

// lookFor puts shifts where a count suggests that roots to the right of x are missing, and then anywhere that they may be, until it finds one.
// If it finds none, some root must be repeated more often than it had starts.
func (r *rootSearch) lookFor(x float64, suspects []float64) bool {
	// The rectangle that holds them is tried at so many points on each side, which get closer towards the line.
	const across, along, mostSuspects = 8, 64, 6
	wanted := func() (n int) {
		for _, e := range r.found {
			if real(e.root) > x {
				n++
			}
		}
		return n
	}
	top, right := r.fieldBounds(x)
	var places []complex128
	for _, omega := range suspects[:min(len(suspects), mostSuspects)] {
		places = append(places, complex(x, omega))
	}
	first := len(places)
	if r.starts == 1 { // the cheapest cause
		defer func() { r.starts = max(r.starts, 2) }()
	}
	for i := range across {
		for j := range along {
			omega := top * math.Mod(float64(j)*math.Phi, 1)
			if !r.real && j%2 == 1 {
				omega = -omega
			}
			places = append(places, complex(x+max(0, right-x)*float64(i*i)/(across*across), omega))
		}
	}
	before := wanted()
	for k, z := range places {
		if k >= first && wanted() > before {
			return true
		}
		if k == first && r.starts == 1 {
			break
		}
		if !r.covered(z) && (!r.shift(estimate{z, shiftOffset / r.unit}) || !r.follow(nil)) {
			return false
		}
	}
	if wanted() > before {
		return true
	}
	if r.starts >= maxStarts {
		return false
	}
	r.starts, r.disks, r.rough = 2*r.starts, nil, slices.DeleteFunc(slices.Clone(r.found), func(e estimate) bool { return r.real && imag(e.root) < 0 })
	return true
}
