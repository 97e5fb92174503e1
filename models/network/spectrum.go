package network

import (
	"cmp"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
)

// These are relative to the norm of the matrix.
const (
	eigenTolerance = 1e-11 // computed eigenvalues this close are equal: backwardError at a condition number of 1000
	backwardError  = 1e-14 // a generous bound on that of the eigensolver
)

var errEigenvalues = errors.New("the eigenvalues of the coupling matrix did not converge")

// eigenvalue is a value with its algebraic multiplicity.
type eigenvalue struct {
	value complex128
	count int
}

// snap removes a residue of rounding from a number that should be an integer.
func snap(x, tolerance float64) float64 {
	switch whole := math.Round(x); {
	case math.Abs(x) <= tolerance:
		return 0
	case math.Abs(x-whole) <= tolerance:
		return whole
	}
	return x
}

// distinct counts each value with its conjugate as the one with Im ≥ 0, merges those within
// tolerance, and sorts them by decreasing real part and then by increasing imaginary part.
func distinct(values []eigenvalue, tolerance float64) []eigenvalue {
	values = slices.DeleteFunc(values, func(e eigenvalue) bool { return e.count == 0 })
	for i, e := range values {
		values[i].value = complex(real(e.value), math.Abs(imag(e.value)))
	}
	var out []eigenvalue
	for _, column := range runs(values, tolerance, func(z complex128) float64 { return -real(z) }) {
		for _, group := range runs(column, tolerance, func(z complex128) float64 { return imag(z) }) {
			var offset complex128
			count := 0
			for _, e := range group {
				offset += (e.value - group[0].value) * complex(float64(e.count), 0)
				count += e.count
			}
			mean := group[0].value + offset/complex(float64(count), 0)
			out = append(out, eigenvalue{complex(snap(real(mean), tolerance), snap(imag(mean), tolerance)), count})
		}
	}
	return out
}

// runs sorts values by key, and splits them at each gap wider than tolerance.
func runs(values []eigenvalue, tolerance float64, key func(complex128) float64) [][]eigenvalue {
	slices.SortStableFunc(values, func(e, f eigenvalue) int { return cmp.Compare(key(e.value), key(f.value)) })
	var out [][]eigenvalue
	start := 0
	for i := range values {
		if i+1 == len(values) || key(values[i+1].value)-key(values[i].value) > tolerance {
			out, start = append(out, values[start:i+1]), i+1
		}
	}
	return out
}

func infinityNorm(a *mat.Dense) float64 { return mat.Norm(a, math.Inf(1)) }

// eigenvalues returns those of a, with the ones that rounding has split from a Jordan block joined again.
func eigenvalues(a *mat.Dense) ([]eigenvalue, error) { return eigenvaluesWithin(a, backwardError) }

// eigenvaluesWithin is eigenvalues for a matrix that has the given relative error.
func eigenvaluesWithin(a *mat.Dense, noise float64) ([]eigenvalue, error) {
	n, _ := a.Dims()
	if n == 1 {
		return []eigenvalue{{complex(a.At(0, 0), 0), 1}}, nil
	}
	if mat.Equal(a, a.T()) {
		var eigen mat.EigenSym
		if !eigen.Factorize(mat.NewSymDense(n, a.RawMatrix().Data), false) { //nolint:misspell // the name is gonum's
			return nil, errEigenvalues
		}
		values := make([]eigenvalue, n)
		for i, x := range eigen.Values(nil) {
			values[i] = eigenvalue{complex(x, 0), 1}
		}
		return values, nil
	}

	// Condition numbers cost eigenvectors, so first see whether anything could be merged.
	c := clustering{norm: infinityNorm(a), noise: noise}
	for _, kind := range []mat.EigenKind{mat.EigenNone, mat.EigenBoth} {
		var eigen mat.Eigen
		if !eigen.Factorize(a, kind) { //nolint:misspell // the name is gonum's
			return nil, errEigenvalues
		}
		c.values, c.doubtful = nil, false
		if c.split(chain(estimates(&eigen))); !c.doubtful {
			break
		}
		if err := checkEigenproblem(n, bytesPerElementWithVectors); err != nil && kind == mat.EigenNone {
			return nil, err
		}
	}
	return c.values, nil
}

// estimate is a computed eigenvalue.
type estimate struct {
	value     complex128
	condition float64 // 1/|yᴴx| for unit eigenvectors; infinite if they are not known
	gap       float64 // the distance to the nearest estimate before it in a chain
}

func estimates(eigen *mat.Eigen) []estimate {
	var left, right mat.CDense
	if eigen.Kind() == mat.EigenBoth {
		eigen.LeftVectorsTo(&left)
		eigen.VectorsTo(&right)
	}
	n, _ := right.Dims()
	var out []estimate
	for j, z := range eigen.Values(nil) {
		var dot complex128
		for i := range n {
			dot += cmplx.Conj(left.At(i, j)) * right.At(i, j)
		}
		out = append(out, estimate{z, 1 / cmplx.Abs(dot), math.Inf(1)})
	}
	return out
}

// chain puts e in the order of Prim's spanning tree, in which each single-linkage cluster is contiguous.
func chain(e []estimate) []estimate {
	for i := 1; i < len(e); i++ {
		nearest := i
		for j := i; j < len(e); j++ {
			e[j].gap = min(e[j].gap, cmplx.Abs(e[j].value-e[i-1].value))
			if e[j].gap < e[nearest].gap {
				nearest = j
			}
		}
		e[i], e[nearest] = e[nearest], e[i]
	}
	return e
}

// clustering collects the largest clusters of estimates that stand for one eigenvalue each.
type clustering struct {
	norm, noise float64
	values      []eigenvalue
	doubtful    bool // a cluster is wider than eigenTolerance
}

// split accepts the chain e as one cluster, or else cuts it at its widest gaps.
func (c *clustering) split(e []estimate) {
	var mean complex128
	widest := 0.0
	for i := range e {
		mean += e[i].value
		if i > 0 {
			widest = max(widest, e[i].gap)
		}
	}
	mean /= complex(float64(len(e)), 0)
	if wide := widest > eigenTolerance*c.norm; !wide || c.scattered(e, mean) {
		c.values, c.doubtful = append(c.values, eigenvalue{mean, len(e)}), c.doubtful || wide
		return
	}
	start := 0
	for i := 1; i <= len(e); i++ {
		if i == len(e) || e[i].gap >= widest {
			c.split(e[start:i])
			start = i
		}
	}
}

// scattered reports whether rounding can have made e out of one eigenvalue at their mean.
//
// An error ε moves the eigenvalues of a Jordan block of size m by ε^(1/m), but
// their power sums about the mean, which are traces, only by ε. The eigenvalues
// of a long cycle have small power sums too; those are well conditioned.
func (c *clustering) scattered(e []estimate, mean complex128) bool {
	// traceSafety allows for a power to magnify the error of the matrix.
	const traceSafety = 100

	m := float64(len(e))
	offsets := make([]complex128, len(e))
	for i := range e {
		offsets[i] = (e[i].value - mean) / complex(c.norm, 0)
		if cmplx.Abs(offsets[i]) > max(eigenTolerance, m*c.noise*e[i].condition) {
			return false
		}
	}
	powers := slices.Clone(offsets)
	for range len(e) - 1 {
		cmplxs.Mul(powers, offsets)
		if cmplx.Abs(cmplxs.Sum(powers)) > traceSafety*m*c.noise {
			return false
		}
	}
	return true
}
