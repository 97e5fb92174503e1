package bifurcation

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

const (
	// maxLog bounds the logarithm of a multiplier that is reported, so that a float64 holds it: 1e300.
	maxLog = 690

	// splitGap is the gap in the logarithms at which the multipliers above and below are found apart.
	// One period separates their subspaces to 1e-5, and two to rounding.
	splitGap = 12

	// With a delay, the iteration starts with firstVectors, and keeps spareVectors beyond the wanted
	// multipliers, which converge the faster for it.
	firstVectors, spareVectors, maxVectors = 5, 3, 24

	// maxPeriods lets a multiplier converge that is only half as large again as the last spare one.
	maxPeriods = 40

	// settledLog is the change of a logarithm in a period, relative to itself or to 1, at which it has converged.
	settledLog = 1e-7

	// clearOfNoise is the distance from the circle, in its error, at which a multiplier is surely on its side.
	clearOfNoise = 5
)

// triangular is a product of upper triangular matrices, as diag(exp(log)) U with ones on the diagonal of U.
type triangular struct {
	log []float64
	u   []complex128
}

func identity(k int) triangular {
	t := triangular{make([]float64, k), make([]complex128, k*k)}
	for a := range k {
		t.u[a*(k+1)] = 1
	}
	return t
}

// premultiply multiplies t from the left by r, whose diagonal is positive, and then by diag(exp(logs)) unless that is nil.
func premultiply[T linalg.Scalar](t triangular, r []T, logs []float64) {
	k := len(t.log)
	for a := range k {
		diagonal := linalg.Abs1(r[a*(k+1)])
		for c := a + 1; c < k; c++ {
			weight := linalg.Complex(r[a*k+c]) * complex(math.Exp(min(t.log[c]-t.log[a], maxLog))/diagonal, 0)
			linalg.Axpy(t.u[a*k+c:(a+1)*k], weight, t.u[c*k+c:(c+1)*k])
		}
		if t.log[a] += math.Log(diagonal); logs != nil {
			t.log[a] += logs[a]
		}
	}
}

// logarithms returns those of the eigenvalues of C t, by falling real part, where C[a][b] = ⟨from[a], to[b]⟩.
func logarithms[T linalg.Scalar](t triangular, from, to [][]T) (logs []complex128, err error) {
	k := len(t.log)
	for first, last := 0, 1; first < k; first, last = last, last+1 {
		for last < k && slices.Min(t.log[first:last])-slices.Max(t.log[last:]) < splitGap {
			last++
		}
		n, top := last-first, slices.Max(t.log[first:last])
		block := make([]T, n*n)
		for a := range n {
			for c := range n {
				weight := linalg.Complex(linalg.Dot(from[first+a], to[first+c])) * complex(math.Exp(t.log[first+c]-top), 0)
				for b := c; b < n; b++ {
					block[a*n+b] += linalg.From[T](weight * t.u[(first+c)*k+first+b])
				}
			}
		}
		if !linalg.Finite(linalg.Norm(block)) {
			return nil, ErrDoubtful
		}
		values, err := linalg.Eigenvalues(block, n)
		if err != nil {
			return nil, err
		}
		for _, z := range values {
			logs = append(logs, complex(max(math.Log(cmplx.Abs(z)), -maxLog)+top, cmplx.Phase(z)))
		}
	}
	slices.SortStableFunc(logs, func(a, b complex128) int { return cmp.Or(cmp.Compare(real(b), real(a)), cmp.Compare(imag(b), imag(a))) })
	return logs, nil
}

// periodicSchur replaces the values of s by those of the periodic Schur form, if that gives better ones, and reports so.
func (e *eigensolver[T]) periodicSchur(s *Spectrum, f *Floquet, mode task) bool {
	p := &e.product
	if !p.Reset(&f.variation, mode.Mode) || p.Len() == 0 {
		return false
	}
	k := min(p.Len(), firstVectors)
	if p.Len() <= mode.Dim { // no delay
		k = min(p.Len(), maxVectors)
	}
	var before []complex128
	for range maxPeriods {
		from, t := p.Basis(k), identity(k)
		defect := p.Advance(func(r []T, logs []float64) { premultiply(t, r, logs) })
		logs, err := logarithms(t, from, p.Basis(k))
		if err != nil {
			return false
		}
		wanted, settled := 0, 0
		for wanted < k && real(logs[wanted]) > math.Log(e.least) {
			wanted++
		}
		for settled < len(before) && math.Abs(real(logs[settled]-before[settled])) <= settledLog*max(1, math.Abs(real(logs[settled]))) {
			settled++
		}
		switch first := before == nil; {
		case p.Len() == 1, settled == k && k == p.Len():
			return s.setLogarithms(logs, defect, mode.Mode, mode.trivial)
		case first:
		case wanted+spareVectors > k && k < p.Len():
			if k, logs = min(wanted+2*spareVectors, p.Len()), nil; k > maxVectors {
				return false
			}
		case settled >= wanted && k < p.Len() && real(before[wanted]) <= math.Log(e.least):
			if settled > wanted && imag(logs[settled-1]) > 0 && imag(logs[settled-1]) < math.Pi { // half of a pair
				settled--
			}
			// The mesh does not resolve a history that shrinks by more than its own rounding.
			logs = slices.DeleteFunc(logs[:settled], func(z complex128) bool { return real(z) < math.Log(ritzTolerance) })
			return s.setLogarithms(logs, defect, mode.Mode, mode.trivial)
		}
		before = logs
	}
	return false
}

// setLogarithms sets the multipliers from their logarithms, which have the given error, unless s has better ones.
// That error does not matter if none is near the circle.
func (s *Spectrum) setLogarithms(logs []complex128, defect float64, mode models.Mode, trivial int) bool {
	found := Spectrum{trivial: slices.Repeat([]complex128{1}, trivial)}
	for _, z := range logs {
		mu := cmplx.Rect(math.Exp(min(max(real(z), -maxLog), maxLog)), imag(z))
		if math.Abs(imag(z)) == math.Pi {
			mu = complex(real(mu), 0)
		}
		found.values = append(found.values, mu)
	}
	defect = max(defect, found.setAside(1, mode.Neutral, neutralReach, mode.Real()))
	noise := max(minNoise, defectSafety*defect)
	near := slices.ContainsFunc(found.values, func(mu complex128) bool {
		return math.Abs(math.Log(cmplx.Abs(mu))) < max(clearOfNoise*noise, wantedDecay)
	})
	if !linalg.Finite(noise) || near && !(noise < maxNoise) || !s.doubtful && s.noise < noise {
		return false
	}
	s.values, s.trivial, s.noise, s.defect, s.doubtful = found.values, found.trivial, min(noise, maxNoise/2), 0, false
	if near {
		s.defect = noise * s.unit
	}
	return true
}
