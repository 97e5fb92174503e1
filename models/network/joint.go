package network

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/contin-dde/contin/internal/linalg"
)

// Links of several classes split A into a sum of matrices A_c. If these commute they have the same
// eigenvectors, and each of those gives synchrony a mode with a term Λ_c f_s g_w for each class.

// joint holds the eigenvalues that the matrices of the classes have on one eigenvector.
type joint struct {
	values []complex128 // by class
	count  int          // of such eigenvectors, conjugates included
	index  int          // of the mode
}

// jointTolerance is how far an eigenvector of a sum of the matrices may be from one of each, relative to the norm of A.
// It allows for eigenvalues of the sum that are as close as 1e-7.
const jointTolerance = 1e-8

// classSums returns the total weight that each node receives by the links of each class.
func (n *Network) classSums() ([]float64, error) {
	m, err := commonSum(n.a.rowSums())
	if err != nil || n.edges.count() == 1 {
		return []float64{m}, err
	}
	first, sums, norm := make([]float64, n.edges.count()), make([]float64, n.edges.count()), n.Norm()
	for i := 0; i < n.size && (i == 0 || !n.cyclic()); i++ {
		clear(sums)
		for j, w := range n.a.row(i) {
			sums[n.linkClass(i, j)] += w
		}
		for c, sum := range sums {
			if i == 0 {
				first[c] = snap(sum, rowRounding*norm)
			} else if math.Abs(sum-first[c]) > sumTolerance*norm {
				return nil, fmt.Errorf("the nodes cannot be synchronous, because the links with %s bring the weight %.13g to %s and %.13g to %s; %s",
					n.edges.describe(c), first[c], n.nodeName(0), sum, n.nodeName(i), otherPatterns)
			}
		}
	}
	return first, nil
}

// transversal returns the eigenvalues of the transversal modes of synchrony, where the classes of links have the given sums.
func (n *Network) transversal(sums []float64) (all []joint, err error) {
	switch {
	case len(sums) == 1:
		values, err := n.a.spectrum()
		if err != nil {
			return nil, err
		}
		for k, e := range withoutOne(values, sums[0]) {
			all = append(all, joint{[]complex128{e.value}, e.count, k + 1})
		}
		return all, nil
	case n.size*len(sums) > 2*maxFullTerms:
		return nil, fmt.Errorf("synchrony has too many terms: %d nodes times %d distinct sets of link values pass the limit of %d; round the values", n.size, len(sums), 2*maxFullTerms)
	case n.cyclic():
		return n.fourier(), nil
	}
	if all, err = n.commuting(); err != nil {
		return nil, err
	}
	miss := func(e joint) (sum float64) {
		for c, z := range e.values {
			sum += cmplx.Abs(z - complex(sums[c], 0))
		}
		return sum
	}
	slices.SortStableFunc(all, func(e, f joint) int { return cmp.Compare(miss(e), miss(f)) })
	tolerance := jointTolerance * n.Norm()
	all = merged(all[1:], tolerance)
	// The order is by decreasing real parts, class by class, which rounding does not change.
	slices.SortStableFunc(all, func(e, f joint) int {
		return slices.CompareFunc(e.values, f.values, func(z, w complex128) int {
			if math.Abs(real(z-w)) <= tolerance {
				return 0
			}
			return cmp.Compare(real(w), real(z))
		})
	})
	for k := range all {
		all[k].upwards(tolerance)
		all[k].index = k + 1
	}
	return all, nil
}

// upwards conjugates e if the eigenvalue of A is below the real axis, and reports whether it did.
func (e joint) upwards(tolerance float64) bool {
	below := imag(cmplxs.Sum(e.values)) < -tolerance
	for c := 0; below && c < len(e.values); c++ {
		e.values[c] = cmplx.Conj(e.values[c])
	}
	return below
}

// fourier returns Λ_c = Σ w[d] exp(2πi kd/N), over the offsets d of the class c, for each k but 0. That is the index.
func (n *Network) fourier() []joint {
	all := make([]joint, n.size/2)
	for k := 1; k <= len(all); k++ {
		all[k-1] = joint{make([]complex128, n.edges.count()), min(2, n.size-2*k+1), k}
		for d, w := range n.a.row(0) {
			all[k-1].values[n.linkClass(0, d)] += complex(w, 0) * rootOfUnity(k*d, n.size)
		}
	}
	tolerance := eigenTolerance * n.Norm()
	all = merged(all, tolerance)
	for k, e := range all {
		if e.upwards(tolerance) {
			all[k].index = n.size - e.index
		}
	}
	return all
}

// merged counts those that are equal or conjugate as the first of them, and removes residues of rounding.
func merged(all []joint, tolerance float64) []joint {
	if len(all) == 0 {
		return nil
	}
	// Equal ones are neighbours in the order of an irregular combination of their real parts.
	mix, keys, order := make([]float64, len(all[0].values)), make([]float64, len(all)), make([]int, len(all))
	linalg.Scatter(mix, 0)
	for k, e := range all {
		for c, z := range e.values {
			keys[k] += mix[c] * real(z)
		}
	}
	floats.ArgsortStable(keys, order)
	reach := tolerance * floats.Norm(mix, 1)
	near := func(z, w complex128) bool { return cmplx.Abs(z-w) <= tolerance }
	for a := range order {
		for b := a + 1; b < len(order) && keys[b]-keys[a] <= reach && all[order[a]].count > 0; b++ {
			e, f := &all[min(order[a], order[b])], &all[max(order[a], order[b])]
			if e.count > 0 && (slices.EqualFunc(e.values, f.values, near) || slices.EqualFunc(e.values, f.values, func(z, w complex128) bool { return near(z, cmplx.Conj(w)) })) {
				e.count, f.count = e.count+f.count, 0
			}
		}
	}
	all = slices.DeleteFunc(all, func(e joint) bool { return e.count == 0 })
	for _, e := range all {
		for c, z := range e.values {
			e.values[c] = complex(snap(real(z), tolerance), snap(imag(z), tolerance))
		}
	}
	return all
}

var errNotCommuting = errors.New("the nodes can be synchronous, but their stability does not split into modes of one node, " +
	"because the matrices of the links with different values have no common eigenvectors; " + otherPatterns)

// commuting returns one for each node. All the matrices are block triangular in the order of the
// strongly connected components, so they need only commute within each.
func (n *Network) commuting() (all []joint, err error) {
	norm := n.Norm()
	for _, nodes := range n.places.components() {
		if len(nodes) > maxComponent {
			return nil, errLargeComponent(len(nodes))
		}
		if err := checkEigenproblem(len(nodes), bytesPerElementWithVectors); err != nil {
			return nil, err
		}
		var links []link
		for r, i := range nodes {
			for j, w := range n.a.row(i) {
				if c, ok := slices.BinarySearch(nodes, j); ok {
					links = append(links, link{receiver: r, sender: c, weight: w / norm, class: n.linkClass(i, j)})
				}
			}
		}
		more, err := jointEigenvalues(len(nodes), n.edges.count(), links)
		if err != nil {
			return nil, err
		}
		all = append(all, more...)
	}
	for _, e := range all {
		cmplxs.ScaleReal(norm, e.values)
	}
	return all, nil
}

// jointEigenvalues takes the eigenvectors of an irregular combination of the matrices, whose sum has a norm of at most 1.
func jointEigenvalues(size, classes int, links []link) (all []joint, err error) {
	// Two irregular combinations commute only if all the matrices do.
	var mixed [2]*mat.Dense
	mix, x := make([]float64, classes), mat.NewVecDense(size, nil)
	for k := range mixed {
		linalg.Scatter(mix, k)
		mixed[k] = mat.NewDense(size, size, nil)
		for _, l := range links {
			mixed[k].Set(l.receiver, l.sender, mix[l.class]*l.weight)
		}
	}
	linalg.Scatter(x.RawVector().Data, len(mixed))
	var ab, ba mat.VecDense
	ab.MulVec(mixed[1], x)
	ab.MulVec(mixed[0], &ab)
	ba.MulVec(mixed[0], x)
	ba.MulVec(mixed[1], &ba)
	if !mat.EqualApprox(&ab, &ba, eigenTolerance) {
		return nil, errNotCommuting
	}
	vectors, err := eigenvectors(mixed[0])
	if err != nil {
		return nil, err
	}
	images := linalg.Rows[complex128](nil, classes, size)
	for _, v := range vectors {
		for _, image := range images {
			clear(image)
		}
		for _, l := range links {
			images[l.class][l.receiver] += complex(l.weight, 0) * v[l.sender]
		}
		e := joint{values: make([]complex128, classes), count: 1}
		for c, image := range images {
			e.values[c] = cmplxs.Dot(v, image)
			if cmplxs.AddScaled(image, -e.values[c], v); cmplxs.Norm(image, 2) > jointTolerance {
				return nil, errNotCommuting
			}
		}
		all = append(all, e)
	}
	return all, nil
}

// eigenvectors returns those of a, of unit length.
func eigenvectors(a *mat.Dense) ([][]complex128, error) {
	n, _ := a.Dims()
	vectors := linalg.Rows[complex128](nil, n, n)
	var at func(i, k int) complex128
	if mat.Equal(a, a.T()) {
		var eigen mat.EigenSym
		if !eigen.Factorize(mat.NewSymDense(n, a.RawMatrix().Data), true) { //nolint:misspell // the name is gonum's
			return nil, errEigenvalues
		}
		columns := eigen.RawQ()
		at = func(i, k int) complex128 { return complex(columns.At(i, k), 0) }
	} else {
		var eigen mat.Eigen
		if !eigen.Factorize(a, mat.EigenRight) { //nolint:misspell // the name is gonum's
			return nil, errEigenvalues
		}
		var columns mat.CDense
		eigen.VectorsTo(&columns)
		at = columns.At
	}
	for k, v := range vectors {
		for i := range v {
			v[i] = at(i, k)
		}
	}
	return vectors, nil
}
