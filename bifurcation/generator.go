package bifurcation

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
)

// history says how the past of each delayed variable is discretised: by Chebyshev collocation of some degree up to the delay head.
// The tail of a kernel may go on from there, in elements that double in length. The zero value is no past.
type history struct {
	degree   int
	head     float64
	elements int
}

// elementOrder is the number of Legendre polynomials of an element. They resolve an octave of a smooth kernel to 1e-6.
const elementOrder = 10

func (h history) size() int { return h.degree + h.elements*elementOrder }

// history returns the least that resolves the roots with -Re λ tau ≤ depth and |Im λ| ≤ reach.
//
// Where a kernel is smooth, it passes nothing of a fast oscillation, which then need not be resolved. An upwind
// Galerkin element damps what it does not resolve. So a tail costs only the logarithm of its length.
func (c *Characteristic) history(depth, reach float64) history {
	// headPhase is the least reach times the head, which takes in a singular start of the kernel.
	const headPhase = 8
	// fromOnset takes the head beyond where a kernel sets in after a further delay, so that an octave resolves the rest.
	const fromOnset = 1.25
	h := history{head: max(c.longest, c.horizon)}
	if h.degree = chebyshevDegree(depth*(h.head/c.longest), reach*h.head); c.horizon == 0 || h.degree < 3*elementOrder {
		return h
	}
	graded := history{head: headPhase / reach}
	for _, t := range c.terms {
		if t.spread != nil {
			graded.head = max(graded.head, t.spread.Rough(lumpedTail)+t.lag*fromOnset)
		} else if c.lags(t) {
			graded.head = max(graded.head, t.tau)
		}
	}
	graded.degree = chebyshevDegree(depth*graded.head/c.longest, reach*graded.head)
	if graded.elements = int(math.Ceil(math.Log2(c.horizon / graded.head))); graded.elements > 0 && graded.size() < h.size() {
		return graded
	}
	return h
}

// degree returns the number of unknowns in that history.
func (c *Characteristic) degree(depth, reach float64) int { return c.history(depth, reach).size() }

// chebyshevDegree returns that of the polynomial which resolves exp(λθ) over a delay tau, for -Re λ tau ≤ depth and |Im λ| tau ≤ phase.
func chebyshevDegree(depth, phase float64) int {
	const (
		// transition and spare add to the degree z/2, beyond which the Chebyshev coefficients, Bessel
		// functions, decay over a width of ∛z. They leave a guess that Newton's method can refine.
		transition, spare = 2.5, 5

		// maxSize keeps the degree within an int, and is far beyond maxGenerator.
		maxSize = 1e6
	)

	z := min(math.Hypot(depth, phase), maxSize)
	return int(z/2 + min(depth, maxSize)/2 + transition*math.Cbrt(z) + spare)
}

func (c *Characteristic) order(degree int) int { return c.n + degree*len(c.delayed) }

func (c *Characteristic) eigenvalues(h history) ([]complex128, error) {
	if c.real {
		return generatorSpectrum[float64](c, h)
	}
	return generatorSpectrum[complex128](c, h)
}

func generatorSpectrum[T linalg.Scalar](c *Characteristic, h history) ([]complex128, error) {
	a, order := generator[T](c, h), c.order(h.size())
	if c.algebraic != nil {
		if a, order = eliminate(c, a, order); order == 0 {
			return nil, nil
		}
	}
	linalg.Balance(a, order)
	return linalg.Eigenvalues(a, order)
}

// generator returns the matrix that differentiates a history.
// Its unknowns are the present state, and then each delayed variable at the
// Chebyshev points of its head, and on its elements. No history leaves out the terms that lag.
func generator[T linalg.Scalar](c *Characteristic, h history) []T {
	// tinyGap and tinyWeight serve a delay that falls on a node. The gap gives that node the weight 1
	// without overflow, and the others, of its own order, are dropped.
	const tinyGap, tinyWeight = 1e-100, 1e-50

	degree, order := h.degree, c.order(h.size())
	a := instant[T](c, order)
	if degree == 0 {
		return a
	}
	theta, weight := make([]float64, degree+1), make([]float64, degree+1) // barycentric
	for j := range theta {
		theta[j] = h.head * (math.Cos(math.Pi*float64(j)/float64(degree)) - 1) / 2
		weight[j] = float64(1 - 2*(j%2))
	}
	weight[0], weight[degree] = weight[0]/2, weight[degree]/2
	index := func(d, j int) int {
		if j == 0 {
			return c.delayed[d]
		}
		return c.n + d*h.size() + j - 1
	}
	for d := range c.delayed {
		for i := 1; i <= degree; i++ {
			row := a[index(d, i)*order:][:order]
			for j := range theta {
				if j != i {
					x := linalg.Real[T](weight[j] / weight[i] / (theta[i] - theta[j]))
					row[index(d, j)] = x
					row[index(d, i)] -= x
				}
			}
		}
		transport(a, order, index(d, degree), h)
	}
	lagrange := func(l []float64, tau float64) {
		var sum float64
		for j := range l {
			gap := -tau - theta[j]
			if gap == 0 {
				gap = tinyGap * c.longest
			}
			l[j] = weight[j] / gap
			sum += l[j]
		}
		for j := range l {
			l[j] /= sum
		}
	}
	basis, last := make([]float64, h.size()+1), term{}
	for _, t := range c.terms {
		switch {
		case !c.lags(t):
			continue
		case t.spread == nil:
			clear(basis)
			lagrange(basis[:degree+1], t.tau)
		case t.spread != last.spread || t.lag != last.lag:
			t.weights(basis, h, theta, lagrange)
		}
		last = t
		d, _ := slices.BinarySearch(c.delayed, t.col)
		for j, l := range basis {
			if math.Abs(l) > tinyWeight {
				a[t.row*order+index(d, j)] += linalg.From[T](t.a * complex(l, 0))
			}
		}
	}
	return a
}

// transport adds to the matrix a the equations u_t + u_s = 0 of the elements of one variable. Their unknowns are
// Legendre coefficients, and follow that of the end of the head, which flows into the first.
func transport[T linalg.Scalar](a []T, order, end int, h history) {
	for e, width := 0, h.head; e < h.elements; e, width = e+1, 2*width {
		first, inflow := end+1+e*elementOrder, end
		if e > 0 {
			inflow = first - elementOrder
		}
		for n := range elementOrder {
			row, c := a[(first+n)*order:][:order], float64(2*n+1)/width
			for k := inflow; k < first; k++ {
				row[k] = linalg.Real[T](c * float64(1-2*(n%2)))
			}
			for k := range elementOrder {
				if row[first+k] = linalg.Real[T](-c); k < n && (n-k)%2 == 1 {
					row[first+k] = linalg.Real[T](c)
				}
			}
		}
	}
}
