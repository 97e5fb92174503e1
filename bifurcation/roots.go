package bifurcation

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
)

// maxGenerator is the largest order of a discretised generator. It limits the time of
// the dense eigenvalue problem, which grows as its cube.
const maxGenerator = 2500

const (
	// minDepth is the least distance of the line from the axis, in units of 1/tau. It shows a root
	// before it crosses, and raises the gain by only a tenth.
	minDepth = 0.1

	// shallowDepth, middleDepth and fullDepth are tried in turn. A deeper line shows roots sooner,
	// which allows longer steps.
	shallowDepth, middleDepth, fullDepth = 0.3, 1, 3

	// cheapDegree and cheapFactor bound the degree of a deeper line: small in any
	// case, or less than twice the work.
	cheapDegree, cheapFactor = 14, 1.2

	// maxDepth ends the search for leading roots. An eigenfunction there spans a factor of 3e10 over
	// the delay, so rounding leaves it few digits.
	maxDepth = 24

	// maxHalvings shortens a step in depth to less than 0.2, which raises the gain by a fifth at most.
	maxHalvings = 6

	// maxDeepGenerator is the largest order spent on roots that are only reported: a 27th of the work.
	maxDeepGenerator = maxGenerator / 3

	// frequencyMargin keeps a root that is just beyond the bound. Eigenvalues further out are
	// artefacts of the collocation.
	frequencyMargin = 1.2
)

// Roots returns the rightmost roots: all that are unstable or nearly so, and if
// whole, at least the six leading ones. The time unit of their growth is the
// longest delay plus slow, which must not change along a branch.
//
// They are eigenvalues of the equation's generator, collocated at enough
// Chebyshev points to resolve every root to the right of some line. Those that
// matter are then refined on the characteristic matrix itself. A large system
// finds them by shifts, and returns an [ErrDoubtful] if they are too many.
func (c *Characteristic) Roots(slow float64, whole bool) (Spectrum, error) {
	s := Spectrum{unit: c.typical() + slow, floor: math.Inf(-1)}
	if !(c.essential < 1) {
		s.doubtful = true
		return s, nil
	}
	if c.n >= fewestParted {
		return c.rootsByParts(s, whole)
	}
	return c.roots(s, whole)
}

// roots completes s, which has its time unit.
func (c *Characteristic) roots(s Spectrum, whole bool) (Spectrum, error) {
	if l := c.large(); l != nil {
		if found, ok, err := l.rootsOfLarge(s, whole); ok || err != nil {
			return found, err
		}
	}
	if len(c.delayed) > 1 && c.algebraic != nil {
		if fewer := c.substituted(); fewer != nil && len(fewer.delayed) < len(c.delayed) {
			c = fewer
		}
	}
	poles, err := c.eigenvalues(history{})
	if err != nil || len(c.delayed) == 0 {
		s.values = poles
		c.refine(&s, whole)
		return s, err
	}
	// Look as far to the left as comes cheaply.
	deepest, abscissa, _ := c.kernelLimits()
	deepest = min(deepest, c.clearance()*c.longest)
	depth := min(minDepth, deepest)
	reach := c.frequencyBound(depth/c.longest, poles)
	cheap := max(cheapDegree, cheapFactor*float64(c.degree(depth, reach)))
	for _, deeper := range []float64{shallowDepth, middleDepth, fullDepth} {
		if deeper = min(deeper, deepest); deeper == depth {
			break
		}
		further := c.frequencyBound(deeper/c.longest, poles)
		if float64(c.degree(deeper, further)) > cheap {
			break
		}
		depth, reach = deeper, further
	}
	if c.order(c.degree(depth, reach)) > maxGenerator {
		s.doubtful = true
		return s, nil
	}
	for {
		if s.values, err = c.guesses(depth, reach); err != nil {
			return s, err
		}
		s.floor = s.growthOf(complex(-depth/c.longest, 0))
		if !whole || len(s.values) >= leadingCount || depth >= deepest {
			break
		}
		// Deepen by steps that at most double the work.
		step, degree := min(1+depth/2, deepest-depth), c.degree(depth, reach)
		for range maxHalvings {
			if reach = c.frequencyBound((depth+step)/c.longest, poles); c.degree(depth+step, reach) <= 2*degree {
				break
			}
			step /= 2
		}
		if depth += step; c.order(c.degree(depth, reach)) > maxDeepGenerator {
			break
		}
	}
	few := whole && len(s.values) < leadingCount && depth >= deepest
	if few && c.essential > 0 {
		s.values = c.chainGuesses(s.values, reach)
	}
	if c.refine(&s, whole); few && c.essential == 0 && c.distributed() {
		for k := 0; k < len(approaches) && (k == 0 || len(s.values) == 0); k++ {
			s.values = append(s.values, c.deeperRoots(depth, approaches[k].share*abscissa, approaches[k].maxOrder, s.values)...)
		}
		s.sort()
	}
	return s, nil
}

// guesses returns the eigenvalues of the generator with -Re λ tau ≤ depth and |Im λ| ≤ reach.
func (c *Characteristic) guesses(depth, reach float64) ([]complex128, error) {
	all, err := c.eigenvalues(c.history(depth, reach))
	return slices.DeleteFunc(all, func(z complex128) bool {
		// Solving for the algebraic variables may give a large eigenvalue that is no root.
		if c.algebraic != nil && real(z) > frequencyMargin*reach {
			root, _, ok := c.Root(z)
			if !ok || cmplx.Abs(root-z) > real(z)/2 {
				return true
			}
		}
		return real(z)*c.longest < -max(depth, minDepth) || math.Abs(imag(z)) > frequencyMargin*reach || c.onCut(z)
	}), err
}

// chainGuesses returns the roots of low frequency down to beyond the chains of the essential spectrum, or failing that the known ones.
// No others along a chain could be called leading, if it tends to its line from the left.
func (c *Characteristic) chainGuesses(known []complex128, reach float64) []complex128 {
	deepest, _, _ := c.kernelLimits()
	depth := min(3*c.clearance()*c.longest+1, deepest)
	if reach = max(reach, leadingCount*math.Pi/c.echo); c.order(c.degree(depth, reach)) <= maxDeepGenerator {
		if all, err := c.guesses(depth, reach); err == nil {
			return all
		}
	}
	return known
}

// typical returns the longest delay, but for the tails of the kernels.
func (c *Characteristic) typical() (tau float64) {
	for _, t := range c.terms {
		if t.spread != nil && c.lags(t) {
			tau = max(tau, t.lag+t.spread.Horizon(bulk))
		} else if c.lags(t) {
			tau = max(tau, t.tau)
		}
	}
	return tau
}

const (
	// refineGrowth is the growth within which a root is refined. Beyond it, the error of the
	// collocation cannot change the sign.
	refineGrowth = 1e-3

	// sameRoot is a move, relative to the rate, too small to lead to another root. It lets the copies
	// of a repeated root be refined.
	sameRoot = 1e-9

	// rateNoise is the error of a root relative to the rate: a few roundings in each row of Δ.
	rateNoise = 8 * linalg.Eps

	// rootNoise is its error relative to itself: twice the tolerance of the equilibrium.
	rootNoise = 2e-11
	// generatorNoise is that of a root near 0 that is not refined: the rounding of a generator of the degree 50.
	generatorNoise = 1e-12
)

// refine polishes the roots that are close to the imaginary axis, or all if whole, and sorts them.
func (c *Characteristic) refine(s *Spectrum, whole bool) {
	c.setNeutralAside(s)
	rough, unconfirmed := slices.Clone(s.values), []complex128(nil)
	whole = whole || c.distributed() || c.essential > 0 // whose guesses are poorer
	for i, z := range rough {
		// Beside a neutral root, Newton's method would undo the correction.
		if !whole && math.Abs(s.growthOf(z)) > refineGrowth || c.real && imag(z) < 0 || c.neutral > 0 && cmplx.Abs(z)*s.unit < refineGrowth {
			continue
		}
		root, _, ok := c.Root(z)
		moved := cmplx.Abs(root - z)
		// A step towards another root is no refinement.
		if !ok || moved > sameRoot*c.rate && slices.ContainsFunc(rough, func(y complex128) bool { return cmplx.Abs(root-y) < moved/2 }) {
			unconfirmed = append(unconfirmed, z, cmplx.Conj(z))
			continue
		}
		s.values[i] = root
		for j := i + 1; c.real && imag(z) > 0 && j < len(rough); j++ { // mostly the next
			if s.values[j] == cmplx.Conj(z) {
				s.values[j] = cmplx.Conj(root)
				break
			}
		}
	}
	if deepest, _, _ := c.kernelLimits(); c.distributed() { // far from the axis, a lumped tail has eigenvalues of its own
		s.values = slices.DeleteFunc(s.values, func(z complex128) bool {
			return -real(z)*c.longest > middleDepth && (slices.Contains(unconfirmed, z) || -real(z)*c.longest > frequencyMargin*deepest)
		})
	}
	c.finish(s)
}

// setNeutralAside makes the roots that are held at 0 the trivial ones of s.
func (c *Characteristic) setNeutralAside(s *Spectrum) {
	if !c.part && math.IsInf(s.setAside(0, c.neutral, neutralReach/s.unit, c.real), 1) {
		s.doubtful = true
	}
}

// finish sorts the roots, and estimates their noise.
func (c *Characteristic) finish(s *Spectrum) {
	s.sort()
	// Rounding errs in proportion to the fastest rate, and the equilibrium's own
	// error in proportion to the root, so stiffness costs little accuracy.
	var size float64
	if len(s.values) > 0 {
		size = cmplx.Abs(slices.MinFunc(s.values, func(a, b complex128) int { return cmp.Compare(math.Abs(real(a)), math.Abs(real(b))) }))
	}
	s.noise = rateNoise*max(1, c.rate*s.unit) + rootNoise*size*s.unit
	if c.neutral > 0 && len(c.delayed) > 0 {
		s.noise += generatorNoise
	}
	if c.distributed() {
		_, abscissa, err := c.kernelLimits()
		s.bias, s.bounded, s.abscissa = err*max(1, min(c.rate*s.unit, 1+size*s.unit)), true, abscissa
		s.noise += s.bias
	}
}

// Frequency returns the largest imaginary part of a root that is unstable or nearly so.
func (s Spectrum) Frequency() (omega float64) {
	// nearlyUnstable is the growth of a root that keeps more than half its
	// amplitude over the time unit.
	const nearlyUnstable = -0.5

	for _, z := range s.values[:s.above(nearlyUnstable)] {
		omega = max(omega, math.Abs(imag(z)))
	}
	return omega
}
