package bifurcation

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/internal/linalg"
)

// eigensolver runs the Arnoldi iteration on a monodromy operator.
type eigensolver[T linalg.Scalar] struct {
	operator collocation.Monodromy[T]
	product  collocation.Product[T]
	arnoldi  linalg.Arnoldi[T]
	pairs    []ritzPair // the wanted ones, by falling modulus
	least    float64    // the modulus from which multipliers are wanted
	limit    float64    // that modulus, unless a large mode has too many above it
	lowest   float64    // the modulus below which values are no multipliers, or belong to the essential spectrum
	crowded  bool       // the essential spectrum lies not far below
	large    bool
	x        []T
}

type ritzPair struct {
	value  complex128
	vector []complex128
}

const (
	// wantedDecay is the exponent of decay, over the longer of period and delay, down to which
	// multipliers are wanted. A factor of 4 shows one coming some steps before it crosses.
	wantedDecay = 1.4

	// ringShare is the part of the way to the essential spectrum, in logarithms, within which they are wanted. A mesh scatters that a little.
	ringShare = 0.7
	// maxRing is the modulus of the essential spectrum from which no multiplier is told from it: that takes a power of 200.
	maxRing = 0.99
	// ringSteps let a wanted multiplier outgrow the essential spectrum by 1e4, at the power that is meant for that.
	ringSteps = 16

	// minNoise is the least error of a multiplier: a hundred times that of the
	// orbit and of ritzTolerance.
	minNoise = 1e-9

	// roundingNoise is the error of a multiplier relative to the operator's
	// norm: a little above ritzRounding.
	roundingNoise = 10 * linalg.Eps

	// defectSafety multiplies the error of the trivial multiplier, which is only
	// one sample of that of the others.
	defectSafety = 3

	// poorNoise is the error beyond which the periodic Schur form is tried, at several times the cost.
	// Up to there, a finer mesh is the cheaper remedy.
	poorNoise = 1e-4
)

func (e *eigensolver[T]) solve(f *Floquet, mode task, whole bool) (Spectrum, error) {
	// With a delay of k periods, the multipliers crowd k times closer to the circle.
	// A power of the operator spreads them out again, unless that loses them.
	span := f.variation.Span()
	s := Spectrum{multipliers: true, forced: f.variation.Forced(), unit: 1 + span}
	least := math.Exp(-wantedDecay / max(1, span))
	_, ring := f.variation.Essential(mode.Mode)
	exists, computed, bias := f.variation.Kernels()
	lowest := max(math.Pow(ring, ringShare), computed)
	if e.crowded = math.Pow(ring, ringShare) > least/2; ring > maxRing {
		s.doubtful, e.pairs = true, e.pairs[:0]
		return s, nil
	}
	least = max(least, lowest)
	if e.crowded { // as near the circle as with a delay of that many periods
		span = max(span, -wantedDecay/math.Log(least))
	}
	s.bias, s.bounded, s.abscissa = bias*s.unit, exists > 0, -math.Log(exists)
	e.operator.Reset(&f.variation, mode.Mode)
	e.large = mode.Dim >= fewestLarge && !f.variation.Undamped()
	neutral := mode.Neutral + mode.trivial
	for _, power := range []int{max(1, int(span)), 1} {
		e.limit = math.Pow(least, float64(power))
		e.least, e.lowest = e.limit, math.Pow(lowest, float64(power))
		mode.effort.starts = max(mode.effort.starts, neutral+1)
		converged, err := e.iterate(mode.effort, power, span, whole, mode.Real())
		if s.doubtful = !converged || err != nil; power == 1 || converged && e.extractRoots(power) {
			if e.least > e.limit {
				least = math.Pow(e.least, 1/float64(power))
			}
			break
		}
	}
	e.least, s.floor = least, s.growthOf(complex(least, 0))
	for _, pair := range e.pairs {
		s.values = append(s.values, pair.value)
	}
	s.noise = max(minNoise, roundingNoise*e.arnoldi.Norm())
	var defect float64
	if neutral == 1 && mode.trivial == 1 {
		defect = e.removeTrivial(&s)
	} else {
		defect = s.setAside(1, neutral, neutralReach, mode.Real())
	}
	if defect *= defectSafety; defect > s.noise && s.noise < maxNoise {
		s.noise, s.defect = defect, defect*s.unit
	}
	s.doubtful = s.doubtful || !(s.noise < maxNoise)
	if s.doubtful || s.noise > poorNoise {
		if e.periodicSchur(&s, f, mode) {
			e.pairs = e.pairs[:0]
		}
	} else if better := s; e.operator.Misleading(mode.Mode) {
		if better.doubtful = true; e.periodicSchur(&better, f, mode) {
			s = better
		}
	}
	if s.noise *= s.unit; f.variation.Undamped() && s.paired(least) {
		s.reciprocal, s.floor = true, -math.Asinh(math.Log(least)*math.Log(least))
	}
	s.sort()
	return s, nil
}

const (
	// minStarts is the least number of starting vectors that can tell a simple
	// multiplier from a repeated one.
	minStarts = 2

	// maxPowerNorm bounds the norm of a power of the operator. Beyond it, its
	// rounding exceeds ritzTolerance.
	maxPowerNorm = 1e5

	// dimPerStart is the dimension added for a new start: what the first ones
	// get when the delay is short.
	dimPerStart = 4

	// minDimGrowth and dimGrowthDivisor grow the space by a quarter: a compromise between needless
	// applications of the operator and repeated eigenvalue problems.
	minDimGrowth, dimGrowthDivisor = 3, 4
)

// iterate runs the Arnoldi iteration on a power of the operator, from the effort that it last took.
func (e *eigensolver[T]) iterate(last *effort, power int, span float64, whole, symmetric bool) (converged bool, err error) {
	e.arnoldi.Reset(e.operator.Len(), func(dst, x []T) { e.operator.Apply(dst, x, power) })
	starts := max(last.starts, minStarts)
	dim := starts * (2 + 2*int(math.Ceil(max(span/float64(power), 1)))) // a start needs some periods to leave the history
	if e.crowded {
		dim = min(max(dim, starts*int(ringSteps*span/float64(power))), maxArnoldi)
	}
	if last.power == power || last.power > 1 && power > 1 {
		dim = max(dim, last.dim)
	}
	for round := 0; ; round++ {
		for e.arnoldi.Starts() < starts {
			e.arnoldi.Start()
		}
		e.arnoldi.Grow(dim)
		if power > 1 && !(e.arnoldi.Norm() < maxPowerNorm) {
			return false, nil
		}
		if converged, err = e.extract(whole, symmetric); err != nil {
			return false, err
		}
		// A value that has come once for each start may well be repeated further.
		copies := e.copies()
		switch more := max(1, starts/2); {
		case converged && (copies < starts || e.arnoldi.Len() == e.operator.Len()):
			if !whole {
				*last = effort{dim: dim - max(0, 1-round), starts: copies + 1, power: power}
			}
			return true, nil
		case dim >= maxArnoldi:
			return false, nil
		case converged:
			dim, starts = dim+dimPerStart*more, starts+more
		default:
			dim += max(minDimGrowth, dim/dimGrowthDivisor)
		}
	}
}

// extractRoots replaces the values of a power of the operator by their roots. The operator
// itself says which root, unless two multipliers have one power; then it returns false.
func (e *eigensolver[T]) extractRoots(power int) bool {
	// maxMixing bounds the relative residual, in units of 1/power. Two roots of one value are 2π/power
	// apart, so it admits a few thousandths of another's vector.
	const maxMixing = 0.02

	n, r := e.operator.Len(), float64(power)
	part, image := make([]T, n), make([]T, n)
	x, y := make([]complex128, n), make([]complex128, n)
	for i := range e.pairs {
		pair := &e.pairs[i]
		if i > 0 && &pair.vector[0] == &e.pairs[i-1].vector[0] {
			pair.value = cmplx.Conj(e.pairs[i-1].value)
			continue
		}
		// A real operator is applied to the real and the imaginary part in turn.
		clear(x)
		clear(y)
		turned := slices.Clone(pair.vector)
		for _, unit := range []complex128{1, 1i} {
			e.arnoldi.Combine(part, turned)
			e.operator.Apply(image, part, 1)
			for k := range x {
				x[k] += unit * linalg.Complex(part[k])
				y[k] += unit * linalg.Complex(image[k])
			}
			linalg.Scale(-1i, turned)
		}
		mu := linalg.Dot(x, y) / linalg.Dot(x, x)
		if linalg.Axpy(y, -mu, x); !(linalg.Norm(y) < maxMixing/r*cmplx.Abs(mu)*linalg.Norm(x)) {
			return false
		}
		size, angle := cmplx.Polar(pair.value)
		angle += 2 * math.Pi * math.Round((r*cmplx.Phase(mu)-angle)/(2*math.Pi))
		if pair.value = cmplx.Rect(math.Pow(size, 1/r), angle/r); imag(mu) == 0 {
			pair.value = complex(real(pair.value), 0)
		}
	}
	return true
}

const (
	// ritzTolerance is the residual that always suffices: the orbit itself is no more accurate.
	// Relative to the norm, it is also the least multiplier that has reliable digits.
	ritzTolerance = 1e-11

	// ritzRounding is the least residual that rounding allows, relative to the norm.
	ritzRounding = 4 * linalg.Eps

	// wholeTolerance is the relative residual of a value that is reported: a tenth of minNoise.
	wholeTolerance = 1e-10

	// roughTolerance is that of any other, relative to its distance from the
	// circle: a tenth of roughError.
	roughTolerance = 1e-5

	// unwantedToGap and unwantedToLeast bound the residual of the first unwanted value. It stays
	// unwanted at a condition number of 30, or else is too near the limit to matter.
	unwantedToGap, unwantedToLeast = 0.03, 1e-3

	// spareDimPerStart is the number of unwanted values for each start that must
	// have appeared: a complex pair.
	spareDimPerStart = 2
)

// extract finds the wanted Ritz pairs, and reports whether they have converged.
// Unless whole, a value need only be accurate beside its distance from the circle.
func (e *eigensolver[T]) extract(whole, symmetric bool) (converged bool, err error) {
	values, err := e.arnoldi.Values()
	if err != nil {
		return false, err
	}
	slices.SortStableFunc(values, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(b), cmplx.Abs(a)) })
	norm := e.arnoldi.Norm()
	if e.pairs = e.pairs[:0]; e.large {
		e.least = max(e.limit, beyondSpare(values))
	}
	for i, mu := range values {
		size := cmplx.Abs(mu)
		mirror := symmetric && i > 0 && imag(mu) < 0 && mu == cmplx.Conj(values[i-1])
		if mirror {
			e.pairs = append(e.pairs, ritzPair{mu, e.pairs[i-1].vector})
			continue
		}
		if size < e.least && (!whole || i >= leadingCount || size < max(ritzTolerance*norm, e.lowest)) {
			// The first that is not wanted must be known well enough to stay so. None of the essential spectrum ever is.
			if _, residual := e.arnoldi.Ritz(mu, i); !e.crowded && !(residual <= max(unwantedToGap*(e.least-size), unwantedToLeast*e.least, ritzRounding*norm)) {
				return false, nil
			}
			break
		}
		tol := roughTolerance * math.Abs(size-1)
		if whole {
			tol = wholeTolerance * size
		}
		y, residual := e.arnoldi.Ritz(mu, i)
		if !(residual <= max(tol, ritzTolerance*min(1, size), ritzRounding*norm)) {
			return false, nil
		}
		e.pairs = append(e.pairs, ritzPair{mu, y})
	}
	// Further large values could be hiding, unless small ones have begun to show.
	return e.arnoldi.Exhausted() || len(e.pairs)+spareDimPerStart*e.arnoldi.Starts() <= e.arnoldi.Len(), nil
}

// beyondSpare returns a modulus below a few stable ones of some values, which fall in modulus, or 0 if there are no more than those.
// A network of oscillators has a multiplier near the circle for each node, and only those that come next to it matter.
func beyondSpare(values []complex128) float64 {
	// Moduli are distinct from sameModulus, and stable from stableModulus, which leaves room for a trivial one that is not accurate.
	const sameModulus, stableModulus = 1e-6, 1 - 1e-3
	spare := 0
	for i := 1; i < len(values); i++ {
		if upper, lower := cmplx.Abs(values[i-1]), cmplx.Abs(values[i]); upper < stableModulus && upper-lower > sameModulus {
			if spare++; spare >= spareRoots && i >= leadingCount {
				return (upper + lower) / 2
			}
		}
	}
	return 0
}

// copies returns how often the most repeated of the wanted multipliers occurs.
func (e *eigensolver[T]) copies() (most int) {
	// tolerance is the relative gap between copies on the circle: a hundred times minNoise. Taking two
	// values for copies costs only a further start.
	const tolerance = 1e-7

	for _, a := range e.pairs {
		n := 0
		for _, b := range e.pairs {
			if size := cmplx.Abs(a.value); size >= e.least && cmplx.Abs(a.value-b.value) < tolerance*size+roughError*math.Abs(size-1) {
				n++
			}
		}
		most = max(most, n)
	}
	return most
}

// removeTrivial moves the multiplier of the orbit's own derivative from s.values
// to s.trivial, and returns the error that it shows.
func (e *eigensolver[T]) removeTrivial(s *Spectrum) (defect float64) {
	const (
		// near is how far from 1 the trivial multiplier is looked for: twice the
		// √maxNoise by which a trusted pair may split.
		near = 0.3

		// minAlignment is the least cosine between its eigenvector and the flow. It is loose, as it
		// need only reject another eigenvector.
		minAlignment = 0.9
	)

	e.x = linalg.Resize(e.x, e.operator.Len())
	e.operator.Flow(e.x)
	linalg.Normalize(e.x)
	along := e.arnoldi.Project(e.x)
	var nearby []int // to 1, nearest first
	for i, mu := range s.values {
		if cmplx.Abs(mu-1) < near {
			nearby = append(nearby, i)
		}
	}
	slices.SortStableFunc(nearby, func(i, j int) int { return cmp.Compare(cmplx.Abs(s.values[i]-1), cmplx.Abs(s.values[j]-1)) })
	if len(nearby) == 0 {
		return math.Inf(1)
	}
	i := nearby[0]
	mu := s.values[i]
	defect = cmplx.Abs(mu - 1)
	switch {
	case len(nearby) == 1:
		if cmplx.Abs(linalg.Dot(along, e.pairs[i].vector)) < minAlignment {
			return math.Inf(1)
		}
	case imag(mu+s.values[nearby[1]]) == 0:
		// Near a fold two multipliers share the eigenvector, and an error ε splits
		// them by √ε. Their sum is still accurate, and one of them is exactly 1.
		j := nearby[1]
		defect *= cmplx.Abs(s.values[j]-1) / near
		s.values[j] += mu - 1
		mu = 1
	}
	s.trivial, s.values = []complex128{mu}, slices.Delete(s.values, i, i+1)
	return defect
}

// resolve hands the eigenfunctions that could become critical to the mesh.
func (e *eigensolver[T]) resolve() (excess float64) {
	if len(e.pairs) == 0 {
		return 0
	}
	sum := make([]complex128, e.arnoldi.Len())
	for _, pair := range e.pairs {
		if size := cmplx.Abs(pair.value); size > math.Sqrt(e.least) {
			linalg.Axpy(sum, complex(1/max(1, size), 0), pair.vector)
		}
	}
	e.x = linalg.Resize(e.x, e.operator.Len())
	e.arnoldi.Combine(e.x, sum)
	return e.operator.Resolve(e.x)
}
