package network

import (
	"cmp"
	"iter"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/contin-dde/contin/internal/linalg"
)

// factor is a module that does not split over the reals, and the number of its copies.
type factor struct {
	module
	copies int
}

// factors returns the diagonal blocks of the finest block triangular form of m.
//
// This is Parker's MeatAxe. An eigenvector of a matrix in general position lies in a least invariant subspace that
// has its eigenvalue, and so generates that. By Norton's test, there is no such subspace but the whole if the eigenvalue is
// simple, and its left eigenvector generates the whole dual. What rounding keeps from splitting stays a larger block.
func (m module) factors() (all []factor, err error) {
	switch {
	case len(m.arrows) == 0:
		for k, dim := range m.dims {
			all = append(all, factor{module{m.clusters[k : k+1], []int{1}, nil}, dim})
		}
		return all, nil
	case m.size() == 1:
		return []factor{{m, 1}}, nil
	case len(m.dims) == 1 && len(m.arrows) == 1:
		return m.eigenFactors()
	}
	layers, err := m.cut()
	if layers == nil {
		return []factor{{m, 1}}, err
	}
	for _, layer := range layers {
		more, err := layer.factors()
		if err != nil {
			return nil, err
		}
		all = append(all, more...)
	}
	return all, nil
}

// cutError is what earlier cuts may have left in the matrices of a module. It scatters a Jordan block as rounding does.
const cutError = 100 * backwardError

// eigenFactors is factors for a single matrix.
func (m module) eigenFactors() (all []factor, err error) {
	a := m.arrows[0]
	if m.symmetric() {
		a.Dense = symmetrised(a.Dense)
	}
	values, err := eigenvaluesWithin(a.Dense, cutError)
	for _, e := range distinct(values, eigenTolerance) {
		f, x, y := factor{module{clusters: m.clusters, dims: []int{1}}, e.count}, real(e.value), imag(e.value)
		if a.Dense = mat.NewDense(1, 1, []float64{x}); y != 0 {
			a.Dense, f.dims[0], f.copies = mat.NewDense(2, 2, []float64{x, -y, y, x}), 2, e.count/2
		}
		if cmplx.Abs(e.value) > splitTolerance {
			f.arrows = []arrow{a}
		}
		all = append(all, f)
	}
	return all, err
}

func symmetrised(a *mat.Dense) *mat.Dense {
	var s mat.Dense
	s.Add(a, a.T())
	s.Scale(0.5, &s)
	return &s
}

// cutTrials is the number of matrices that are tried. One will do, unless it has no real eigenvalue or repeats one by chance.
const cutTrials = 6

// cut returns the diagonal blocks of some block triangular form, or nil if there is none.
func (m module) cut() ([]module, error) {
	if k := slices.Index(m.dims, 1); k >= 0 { // the projection on that space has a simple eigenvalue
		unit := make([]float64, m.size())
		unit[m.offsets()[k]] = 1
		seeds := slices.Values([][]float64{unit})
		return m.cutEither(seeds, seeds), nil
	}
	if m.size() > maxComponent {
		return nil, errLargeBlock(m.size())
	}
	if err := checkEigenproblem(m.size(), bytesPerElementWithVectors); err != nil {
		return nil, err
	}
	for trial := range cutTrials {
		x := m.element(trial)
		if trial == 0 && m.symmetric() {
			x = symmetrised(x)
		}
		values, err := bestFirst(x)
		if err != nil {
			return nil, err
		}
		if layers := m.cutEither(eigenSeeds(x, values), eigenSeeds(mat.DenseCopyOf(x.T()), values)); layers != nil || values[0].count == 1 {
			return layers, nil
		}
	}
	return nil, nil
}

// cutEither returns the layers of m by the right vectors, or else those of its dual by the left ones.
func (m module) cutEither(right, left iter.Seq[[]float64]) []module {
	layers := m.layers(right)
	if layers == nil && !m.symmetric() {
		for _, layer := range m.dual().layers(left) {
			layers = append(layers, layer.dual())
		}
	}
	return layers
}

// leastNew is the part of a seed that must lie outside a span. A smaller one would magnify its error.
const leastNew = 0.05

// layers returns what each of the seeds adds to the span of those before it, and then the rest; or nil if the first spans all.
func (m module) layers(seeds iter.Seq[[]float64]) (layers []module) {
	s := newSpan[float64](m)
	ranks := [][]int{s.ranks()}
	for x := range seeds {
		if v := s.outside(x); v.norm > leastNew || len(ranks) == 1 && v.norm > 0 {
			if s.grow(v).whole() {
				break
			}
			ranks = append(ranks, s.ranks())
		}
	}
	if len(ranks) == 1 {
		return nil
	}
	for k, dim := range m.dims {
		s.basis[k] = append(s.basis[k], complement(s.basis[k], dim)...)
	}
	if ranks = append(ranks, m.dims); !triangular(s, ranks) {
		return nil
	}
	for l := 1; l < len(ranks); l++ {
		bases := make([]*mat.Dense, len(m.dims))
		for k := range bases {
			bases[k] = columns(s.basis[k][ranks[l-1][k]:ranks[l][k]])
		}
		layers = append(layers, m.on(bases))
	}
	return layers
}

// triangular verifies that in the basis of s, no matrix takes the vectors below one of the ranks to those above it.
func triangular(s *span[float64], ranks [][]int) bool {
	for _, a := range s.arrows {
		var b mat.Dense
		b.Product(columns(s.basis[a.head]).T(), a.Dense, columns(s.basis[a.tail]))
		for l := 1; l < len(ranks); l++ {
			for i := ranks[l][a.head]; i < s.dims[a.head]; i++ {
				if slices.ContainsFunc(b.RawRowView(i)[ranks[l-1][a.tail]:ranks[l][a.tail]], func(x float64) bool { return !(math.Abs(x) <= splitTolerance) }) {
					return false
				}
			}
		}
	}
	return true
}

// clearGap is the distance from other eigenvalues at which an eigenvector is good to well within splitTolerance.
const clearGap = 1e-4

// bestFirst returns the distinct eigenvalues of x, with one of each conjugate pair and its own count.
// It prefers those that stand clear, are least repeated, and are real.
func bestFirst(x *mat.Dense) ([]eigenvalue, error) {
	values, err := eigenvaluesWithin(x, cutError)
	values = distinct(values, eigenTolerance)
	gaps := map[complex128]float64{}
	for k, e := range values {
		gap := math.Inf(1)
		if imag(e.value) != 0 {
			values[k].count, gap = e.count/2, 2*imag(e.value)
		}
		for _, f := range values {
			if f.value != e.value {
				gap = min(gap, cmplx.Abs(e.value-f.value))
			}
		}
		gaps[e.value] = gap
	}
	slices.SortStableFunc(values, func(e, f eigenvalue) int {
		g, h := gaps[e.value], gaps[f.value]
		return cmp.Or(cmp.Compare(min(h, clearGap), min(g, clearGap)), cmp.Compare(e.count, f.count),
			cmp.Compare(min(imag(e.value), eigenTolerance), min(imag(f.value), eigenTolerance)), cmp.Compare(h, g))
	})
	return values, err
}

// eigenSeeds yields a real unit vector in the line or the plane of each eigenvector of x, in the order of the values.
// Where rounding has scattered a Jordan block it has spoilt the vectors too, so there is one from the mean.
func eigenSeeds(x *mat.Dense, values []eigenvalue) iter.Seq[[]float64] {
	return func(yield func([]float64) bool) {
		var vectors [][]complex128
		var own []complex128
		for k, e := range values {
			if k == 1 || k == 0 && e.count > 1 { // the first alone may settle the matter
				own, vectors = eigenpairs(x)
			}
			var found [][]complex128
			for j, z := range own {
				if cmplx.Abs(z-e.value) <= eigenTolerance {
					found = append(found, vectors[j])
				}
			}
			if found == nil {
				found = append(found, eigenvectorAt(x, e.value, nil))
			}
			for _, v := range found {
				if v != nil && !yield(realPart(v)) {
					return
				}
			}
		}
	}
}

// eigenpairs returns the eigenvalues of x and its eigenvectors, or nil.
func eigenpairs(x *mat.Dense) (values []complex128, vectors [][]complex128) {
	vectors, _ = eigenvectors(x)
	for _, v := range vectors {
		values = append(values, linalg.Dot(v, image(arrow{Dense: x}, v)))
	}
	return values, vectors
}

// realPart returns the real or the imaginary part of v, whichever is larger, with unit length.
func realPart(v []complex128) []float64 {
	re, im := make([]float64, len(v)), make([]float64, len(v))
	for i, z := range v {
		re[i], im[i] = real(z), imag(z)
	}
	if linalg.Normalize(re) < linalg.Normalize(im) {
		return im
	}
	return re
}

// eigenvectorAt returns a unit eigenvector of x by inverse iteration from start, or from an irregular vector if that is nil.
// It returns nil if z is no eigenvalue.
func eigenvectorAt(x *mat.Dense, z complex128, start []complex128) []complex128 {
	// The shift keeps the matrix from being exactly singular. One step will do, unless the start lacks the eigenvector.
	const shift, steps = backwardError / 10, 3

	n, _ := x.Dims()
	var lu linalg.LU[complex128]
	a, v := lu.Reset(n), slices.Clone(start)
	for i := range n {
		for j, w := range x.RawRowView(i) {
			a[i*n+j] = complex(w, 0)
		}
		a[i*n+i] -= z + shift
	}
	if lu.Factor(); v == nil {
		v = make([]complex128, n)
		linalg.Scatter(v, 0)
	}
	for range steps {
		lu.Solve(v)
		size := linalg.Normalize(v)
		residual := image(arrow{Dense: x}, v)
		if linalg.Axpy(residual, -z, v); size > 0 && linalg.Finite(size) && linalg.Norm(residual) <= splitTolerance {
			return v
		}
	}
	return nil
}
