package collocation

import (
	"math"
	"math/cmplx"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
	"gonum.org/v1/gonum/floats"
)

// On an interval that is too long for a rate, Gauss collocation still tells growth from decay, but gives far too little
// of either. Without a delay that can be made up for, if it is one rate alone: by Liouville's formula, the logarithms
// of the growth in all directions add up to the integral of the trace.

const (
	// maxStiffDim bounds the variables of a mode in which that is tried, since it takes eigenvalues on each interval.
	maxStiffDim = 24

	// orderMargin is how much more the collocation must make of the fastest rate than of the next.
	orderMargin = 3

	// leastParts leaves the rates little change within an interval, so that those at its ends tell the fastest.
	leastParts = 4
)

// orderingParts returns into how many parts the interval i must be cut to resolve all the rates of a mode but the fastest, and to keep
// that the fastest. At the degree m, a large rate z is taken for 2m(m+1)/z; in the wrong order, the vectors would change places.
func orderingParts[T linalg.Scalar](v *variation, mode models.Mode, scale []float64, i int) float64 {
	m := float64(v.Degree)
	parts := float64(leastParts)
	for _, g := range [2]int{0, v.Degree - 1} {
		at := make([]float64, v.Degree)
		at[g] = 1
		a := integral[T](v, mode, scale, i, at)
		linalg.Balance(a, mode.Dim)
		values, err := linalg.Eigenvalues(a, mode.Dim)
		if err != nil {
			return math.Inf(1)
		}
		var first, second float64
		for _, z := range values {
			first, second = max(first, cmplx.Abs(z)), max(second, min(first, cmplx.Abs(z)))
		}
		parts = max(parts, second/(resolvedRate*m), math.Sqrt(orderMargin*first*second/(2*m*(m+1))))
	}
	return math.Ceil(parts)
}

// integral returns, by rows, that of the matrix A of a mode over the interval i, by the given weights of its Gauss points.
func integral[T linalg.Scalar](v *variation, mode models.Mode, scale []float64, i int, weights []float64) []T {
	a := make([]T, mode.Dim*mode.Dim)
	for _, t := range mode.Terms {
		mean := dot(weights, v.a[t.Entry][i*v.Degree:])
		a[t.Equation*mode.Dim+t.Variable] += linalg.From[T](t.Weight) * linalg.Real[T](mean*v.width(i)*v.Period*scale[t.Variable]/scale[t.Equation])
	}
	return a
}

// stiffInterval holds the integral of the matrix A of a mode over an interval.
type stiffInterval[T linalg.Scalar] struct {
	integral []T     // by rows
	resolved float64 // the greatest rate that it resolves
	first    [][]T   // the vectors at its start
}

// begin notes the orthonormal vectors at the start of s, which may be nil.
func (s *stiffInterval[T]) begin(vectors [][]T) {
	if s != nil {
		s.first = linalg.Rows(s.first, len(vectors), len(vectors))
		for k, q := range vectors {
			copy(s.first[k], q)
		}
	}
}

// rate returns Re q*Aq.
func (s *stiffInterval[T]) rate(q []T) float64 {
	image := make([]T, len(q))
	for row := range image {
		for col, x := range q {
			image[row] += s.integral[row*len(q)+col] * x
		}
	}
	return real(linalg.Complex(linalg.Dot(q, image)))
}

// makeUp takes the vectors at the end of s, with their factor r, after the flow if there is one, which has grown to the given length.
// It returns what the logarithm of each diagonal element of r lacks, and the error that is left; or nothing if s is nil.
// It also gives the fastest vector its true sign, which collocation loses beside the poles of its rational function.
func (s *stiffInterval[T]) makeUp(vectors [][]T, r []T, flow float64) (logs []float64, err float64) {
	if s == nil {
		return nil, 0
	}
	n, k := len(vectors), int(math.Sqrt(float64(len(r))))
	left, turn := complex(-math.Log(flow), 0), make([]T, n*n)
	for a := range n {
		left += linalg.Complex(s.integral[a*(n+1)])
		for b, q := range vectors {
			turn[a*n+b] = linalg.Dot(s.first[a], q)
		}
	}
	rates := make([]float64, k)
	for a := range rates {
		left -= complex(math.Log(linalg.Abs1(r[a*(k+1)])), 0)
		rates[a] = math.Abs(s.rate(s.first[n-k+a])+s.rate(vectors[n-k+a])) / 2
	}
	values, failure := linalg.Eigenvalues(turn, n)
	phase := cmplx.Rect(1, imag(left))
	for _, z := range values {
		phase *= cmplx.Conj(z) / complex(cmplx.Abs(z), 0)
	}
	fastest := floats.MaxIdx(rates)
	switch {
	case failure != nil:
		return nil, math.Inf(1)
	case rates[fastest] < s.resolved/2:
		return nil, math.Abs(real(left)) + cmplx.Abs(phase-1)
	}
	logs = make([]float64, k)
	logs[fastest] = real(left)
	linalg.Scale(linalg.From[T](phase), vectors[n-k+fastest])
	return logs, 0
}
