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
	arnoldi  linalg.Arnoldi[T]
	pairs    []ritzPair // the wanted ones, by falling modulus
	least    float64    // the modulus from which multipliers are wanted
	x        []T
}

type ritzPair struct {
	value  complex128
	vector []complex128
}

func (e *eigensolver[T]) solve(f *Floquet, mode int, whole bool) (Spectrum, error) {
	// With a delay of k periods, the multipliers crowd k times closer to the circle.
	// A power of the operator spreads them out again, unless that loses them.
	span := f.variation.Span()
	s := Spectrum{multipliers: true, unit: 1 + span}
	least := math.Exp(-1.4 / max(1, span))
	s.floor = s.growthOf(complex(least, 0))
	e.operator.Reset(&f.variation, f.modes[mode])
	for _, power := range []int{max(1, int(span)), 1} {
		e.least = math.Pow(least, float64(power))
		converged, err := e.iterate(&f.effort[mode], power, span, whole, f.modes[mode].Real())
		if power == 1 && err != nil {
			return s, err
		}
		if s.doubtful = !converged; power == 1 || converged && e.extractRoots(power) {
			break
		}
	}
	e.least = least
	for _, pair := range e.pairs {
		s.values = append(s.values, pair.value)
	}
	s.noise = max(1e-9, 10*linalg.Eps*e.arnoldi.Norm())
	if mode == 0 {
		if defect := 3 * e.removeTrivial(&s); defect > s.noise && s.noise < maxNoise {
			s.noise, s.defect = defect, defect*s.unit
		}
	}
	s.doubtful = s.doubtful || !(s.noise < maxNoise)
	s.noise *= s.unit
	s.sort()
	return s, nil
}

// iterate runs the Arnoldi iteration on a power of the operator, from the effort that it last took.
func (e *eigensolver[T]) iterate(last *effort, power int, span float64, whole, symmetric bool) (converged bool, err error) {
	e.arnoldi.Reset(e.operator.Len(), func(dst, x []T) { e.operator.Apply(dst, x, power) })
	starts := max(last.starts, 2)
	dim := starts * (2 + 2*int(math.Ceil(max(span/float64(power), 1)))) // a start needs some periods to leave the history
	if last.power == power || last.power > 1 && power > 1 {
		dim = max(dim, last.dim)
	}
	for round := 0; ; round++ {
		for e.arnoldi.Starts() < starts {
			e.arnoldi.Start()
		}
		e.arnoldi.Grow(dim)
		if power > 1 && !(e.arnoldi.Norm() < 1e5) { // its rounding would swamp the rest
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
			dim, starts = dim+4*more, starts+more
		default:
			dim += max(3, dim/4)
		}
	}
}

// extractRoots replaces the values of a power of the operator by their roots. The operator
// itself says which root, unless two multipliers have one power; then it returns false.
func (e *eigensolver[T]) extractRoots(power int) bool {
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
		if linalg.Axpy(y, -mu, x); !(linalg.Norm(y) < 0.02/r*cmplx.Abs(mu)*linalg.Norm(x)) {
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

// extract finds the wanted Ritz pairs, and reports whether they have converged.
// Unless whole, a value need only be accurate beside its distance from the circle.
func (e *eigensolver[T]) extract(whole, symmetric bool) (converged bool, err error) {
	values, err := e.arnoldi.Values()
	if err != nil {
		return false, err
	}
	slices.SortStableFunc(values, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(b), cmplx.Abs(a)) })
	norm := e.arnoldi.Norm()
	e.pairs = e.pairs[:0]
	for i, mu := range values {
		size := cmplx.Abs(mu)
		mirror := symmetric && i > 0 && imag(mu) < 0 && mu == cmplx.Conj(values[i-1])
		if mirror {
			e.pairs = append(e.pairs, ritzPair{mu, e.pairs[i-1].vector})
			continue
		}
		if size < e.least && (!whole || i >= leadingCount || size < 1e-11*norm) {
			// The first that is not wanted must be known well enough to stay so.
			if _, residual := e.arnoldi.Ritz(mu, i); !(residual <= max(0.03*(e.least-size), 1e-3*e.least, 4*linalg.Eps*norm)) {
				return false, nil
			}
			break
		}
		tol := 1e-5 * math.Abs(size-1)
		if whole {
			tol = 1e-10 * size
		}
		y, residual := e.arnoldi.Ritz(mu, i)
		if !(residual <= max(tol, 1e-11*min(1, size), 4*linalg.Eps*norm)) {
			return false, nil
		}
		e.pairs = append(e.pairs, ritzPair{mu, y})
	}
	// Further large values could be hiding, unless small ones have begun to show.
	return e.arnoldi.Exhausted() || len(e.pairs)+2*e.arnoldi.Starts() <= e.arnoldi.Len(), nil
}

// copies returns how often the most repeated of the wanted multipliers occurs.
func (e *eigensolver[T]) copies() (most int) {
	for _, a := range e.pairs {
		n := 0
		for _, b := range e.pairs {
			if size := cmplx.Abs(a.value); size >= e.least && cmplx.Abs(a.value-b.value) < 1e-7*size+1e-4*math.Abs(size-1) {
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
	const near = 0.3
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
		if cmplx.Abs(linalg.Dot(along, e.pairs[i].vector)) < 0.9 {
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
