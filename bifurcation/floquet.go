package bifurcation

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

const (
	// maxArnoldi bounds the dimension of the Krylov space of one mode.
	maxArnoldi = 1000

	// maxNoise is the error of the multipliers beyond which they are not trusted.
	maxNoise = 2e-2
)

// Floquet computes the multipliers of the modes of a pattern along its orbits.
// It is not safe for concurrent use.
type Floquet struct {
	modes     []models.Mode
	effort    []effort
	variation collocation.Variation
	real      eigensolver[float64]
	complex   eigensolver[complex128]
}

// effort is what a mode's last orbit took, and so what the next one starts with.
type effort struct{ dim, starts int }

// NewFloquet returns the solver for the given modes, of which the first is tangential.
func NewFloquet(modes []models.Mode) *Floquet {
	return &Floquet{modes: modes, effort: make([]effort, len(modes))}
}

// Reset moves to the orbit u of p.
func (f *Floquet) Reset(p *collocation.Periodic, u []float64) error { return f.variation.Reset(p, u) }

// Multipliers returns the leading multipliers of a mode: all that are unstable or
// nearly so, and if whole, at least the six leading ones, all to full accuracy.
func (f *Floquet) Multipliers(mode int, whole bool) (Spectrum, error) {
	if f.modes[mode].Real() {
		return f.real.solve(f, mode, whole)
	}
	return f.complex.solve(f, mode, whole)
}

// Resolve asks the next mesh to resolve the eigenfunctions of the mode that was last
// solved for. It returns their estimated error in units of the tolerance.
func (f *Floquet) Resolve(mode int) (excess float64) {
	if f.modes[mode].Real() {
		return f.real.resolve()
	}
	return f.complex.resolve()
}

// eigensolver runs the Arnoldi iteration on a monodromy operator.
type eigensolver[T linalg.Scalar] struct {
	operator collocation.Monodromy[T]
	arnoldi  linalg.Arnoldi[T]
	pairs    []ritzPair // the wanted ones, by falling modulus
	least    float64    // the modulus from which multipliers are wanted
}

type ritzPair struct {
	value  complex128
	vector []complex128
}

func (e *eigensolver[T]) solve(f *Floquet, mode int, whole bool) (Spectrum, error) {
	// With a delay of k periods, the multipliers crowd k times closer to the circle.
	span := f.variation.Span()
	s := Spectrum{multipliers: true, unit: 1 + span}
	e.least = math.Exp(-1.4 / max(1, span))
	s.floor = s.growthOf(complex(e.least, 0))

	e.operator.Reset(&f.variation, f.modes[mode])
	e.arnoldi.Reset(e.operator.Len(), e.operator.Apply)
	last := f.effort[mode]
	starts := max(last.starts, 2)
	dim := max(last.dim, starts*(2+2*int(math.Ceil(max(span, 1))))) // a start needs some periods to leave the history
	for round := 0; ; round++ {
		for e.arnoldi.Starts() < starts {
			e.arnoldi.Start()
		}
		e.arnoldi.Grow(dim)
		converged, err := e.extract(whole, f.modes[mode].Real())
		if err != nil {
			return s, err
		}
		// A value that has come once for each start may well be repeated further.
		copies := e.copies()
		if converged && (copies < starts || e.arnoldi.Len() == e.operator.Len()) {
			if !whole {
				f.effort[mode] = effort{dim: dim - max(0, 1-round), starts: copies + 1}
			}
			break
		}
		if s.doubtful = dim >= maxArnoldi; s.doubtful {
			break
		}
		if converged {
			dim, starts = dim+4*max(1, starts/2), starts+max(1, starts/2)
		} else {
			dim += max(3, dim/4)
		}
	}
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
	flow := e.operator.Flow()
	linalg.Normalize(flow)
	along := e.arnoldi.Project(flow)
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
	x := make([]T, e.operator.Len())
	e.arnoldi.Combine(x, sum)
	return e.operator.Resolve(x)
}
