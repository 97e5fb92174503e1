package bifurcation

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
)

// A first integral or a symmetry holds a root at 0, or a multiplier at 1. Where another value comes close, the two share an
// eigenvector, and an error ε splits them by √ε. The coefficients of the polynomial that has them as its roots still err by only ε.

const (
	// A value is corrected if it is within clusterRatio of the farthest neutral one. Beyond that, it errs by less than roughError allows.
	clusterRatio = 1e5
	// maxCluster is the number of such values: those of a point of codimension two, and one to spare.
	maxCluster = 3
	// neutralReach is the distance from 1 within which multipliers are looked for: twice the √maxNoise by which a trusted pair may split.
	neutralReach = 0.3
)

// setAside moves the m values that are known to be at the centre from s.values to s.trivial, and corrects those beside them.
// It returns the error that they show, which is infinite if they are not within the reach.
func (s *Spectrum) setAside(centre complex128, m int, reach float64, symmetric bool) (defect float64) {
	if m == 0 {
		return 0
	}
	gap := func(z complex128) float64 { return cmplx.Abs(z - centre) }
	near := slices.Clone(s.values)
	slices.SortStableFunc(near, func(a, b complex128) int { return cmp.Compare(gap(a), gap(b)) })
	if len(near) < m || !(gap(near[m-1]) < reach) {
		return math.Inf(1)
	}
	n := m
	for n < min(len(near), m+maxCluster) && gap(near[n]) < min(reach, clusterRatio*gap(near[m-1])) {
		n++
	}
	if symmetric && n < len(near) && imag(near[n]) != 0 && near[n] == cmplx.Conj(near[n-1]) {
		n++
	}
	// c[k] is the coefficient of z^(n-k), in units of the reach.
	c := append([]complex128{1}, make([]complex128, n)...)
	for j, z := range near[:n] {
		for k := j + 1; k > 0; k-- {
			c[k] -= c[k-1] * (z - centre) / complex(reach, 0)
		}
	}
	for _, dropped := range c[n-m+1:] {
		defect = max(defect, reach*cmplx.Abs(dropped))
	}
	roots := polynomialRoots[complex128]
	if symmetric {
		roots = polynomialRoots[float64]
	}
	corrected, err := roots(c[:n-m+1])
	if err != nil {
		return math.Inf(1)
	}
	for _, z := range near[:n] { // the others keep their order
		i := slices.Index(s.values, z)
		s.values = slices.Delete(s.values, i, i+1)
	}
	for _, z := range corrected {
		s.values = append(s.values, centre+z*complex(reach, 0))
	}
	s.trivial = append(s.trivial, slices.Repeat([]complex128{centre}, m)...)
	return defect
}

// polynomialRoots returns those of Σ c[k] z^(n-k), where c[0] is 1, as the eigenvalues of its companion matrix.
func polynomialRoots[T linalg.Scalar](c []complex128) ([]complex128, error) {
	n := len(c) - 1
	if n == 0 {
		return nil, nil
	}
	a := make([]T, n*n)
	for k := range n {
		if a[k] = linalg.From[T](-c[k+1]); k > 0 {
			a[k*n+k-1] = 1
		}
	}
	linalg.Balance(a, n)
	return linalg.Eigenvalues(a, n)
}
