package bifurcation

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
)

// maxGenerator is the largest order of a discretised generator.
const maxGenerator = 2500

// Roots returns the rightmost roots: all that are unstable or nearly so, and if
// whole, at least the six leading ones. The time unit of their growth is the
// longest delay plus slow, which must not change along a branch.
//
// They are eigenvalues of the equation's generator, collocated at enough
// Chebyshev points to resolve every root to the right of some line. Those that
// matter are then refined on the characteristic matrix itself.
func (c *Characteristic) Roots(slow float64, whole bool) (Spectrum, error) {
	s := Spectrum{unit: c.longest + slow, floor: math.Inf(-1)}
	poles, err := c.eigenvalues(0)
	if err != nil || len(c.delayed) == 0 {
		s.values = poles
		c.refine(&s, whole)
		return s, err
	}
	// Look as far to the left as comes cheaply.
	depth := 0.1 // of the line, in units of 1/tau
	reach := c.reach(depth/c.longest, poles)
	cheap := max(14, 1.2*float64(c.degree(depth, reach)))
	for _, deeper := range []float64{0.3, 1, 3} {
		further := c.reach(deeper/c.longest, poles)
		if float64(c.degree(deeper, further)) > cheap {
			break
		}
		depth, reach = deeper, further
	}
	if c.order(c.degree(depth, reach)) > maxGenerator {
		s.doubtful = true
		return s, nil
	}
	for {
		all, err := c.eigenvalues(c.degree(depth, reach))
		if err != nil {
			return s, err
		}
		s.floor = s.growthOf(complex(-depth/c.longest, 0))
		s.values = slices.DeleteFunc(all, func(z complex128) bool {
			return real(z)*c.longest < -depth || math.Abs(imag(z)) > 1.2*reach
		})
		if !whole || len(s.values) >= leadingCount || depth >= 24 {
			break
		}
		// Deepen by steps that at most double the work.
		step, degree := min(1+depth/2, 24-depth), c.degree(depth, reach)
		for range 6 {
			if reach = c.reach((depth+step)/c.longest, poles); c.degree(depth+step, reach) <= 2*degree {
				break
			}
			step /= 2
		}
		if depth += step; c.order(c.degree(depth, reach)) > maxGenerator/3 {
			break
		}
	}
	c.refine(&s, whole)
	return s, nil
}

// degree returns the degree of the polynomial that resolves exp(λθ) over the
// longest delay, for -Re λ tau ≤ depth and |Im λ| ≤ reach.
func (c *Characteristic) degree(depth, reach float64) int {
	z := min(math.Hypot(depth, reach*c.longest), 1e6)
	return int(z/2 + depth/2 + 2.5*math.Cbrt(z) + 5)
}

func (c *Characteristic) order(degree int) int { return c.n + degree*len(c.delayed) }

func (c *Characteristic) eigenvalues(degree int) ([]complex128, error) {
	if c.real {
		return generatorSpectrum[float64](c, degree)
	}
	return generatorSpectrum[complex128](c, degree)
}

func generatorSpectrum[T linalg.Scalar](c *Characteristic, degree int) ([]complex128, error) {
	a := generator[T](c, degree)
	linalg.Balance(a, c.order(degree))
	return linalg.Eigenvalues(a, c.order(degree))
}

// generator returns the matrix that differentiates a history of the given degree.
// Its unknowns are the present state, and then each delayed variable at the
// Chebyshev points of [-tau, 0). Degree 0 leaves out the terms that lag.
func generator[T linalg.Scalar](c *Characteristic, degree int) []T {
	order := c.order(degree)
	a := instant[T](c, order)
	if degree == 0 {
		return a
	}
	theta, weight := make([]float64, degree+1), make([]float64, degree+1) // barycentric
	for j := range theta {
		theta[j] = c.longest * (math.Cos(math.Pi*float64(j)/float64(degree)) - 1) / 2
		weight[j] = float64(1 - 2*(j%2))
	}
	weight[0], weight[degree] = weight[0]/2, weight[degree]/2
	index := func(d, j int) int {
		if j == 0 {
			return c.delayed[d]
		}
		return c.n + d*degree + j - 1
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
	}
	basis := make([]float64, degree+1)
	for _, t := range c.terms {
		if !c.lags(t) {
			continue
		}
		var sum float64
		for j := range basis {
			gap := -t.tau - theta[j]
			if gap == 0 {
				gap = 1e-100 * c.longest
			}
			basis[j] = weight[j] / gap
			sum += basis[j]
		}
		d, _ := slices.BinarySearch(c.delayed, t.col)
		for j, l := range basis {
			if math.Abs(l/sum) > 1e-50 {
				a[t.row*order+index(d, j)] += linalg.From[T](t.a * complex(l/sum, 0))
			}
		}
	}
	return a
}

// refine polishes the roots that are close to the imaginary axis, or all if whole, and sorts them.
func (c *Characteristic) refine(s *Spectrum, whole bool) {
	rough := slices.Clone(s.values)
	for i, z := range rough {
		if !whole && math.Abs(s.growthOf(z)) > 1e-3 || c.real && imag(z) < 0 {
			continue
		}
		root, _, ok := c.Root(z)
		moved := cmplx.Abs(root - z)
		// A step towards another root is no refinement.
		if !ok || moved > 1e-9*c.rate && slices.ContainsFunc(rough, func(y complex128) bool { return cmplx.Abs(root-y) < moved/2 }) {
			continue
		}
		s.values[i] = root
		if c.real && imag(z) > 0 { // LAPACK lists the conjugate next
			s.values[i+1] = cmplx.Conj(root)
		}
	}
	s.sort()
	// Rounding errs in proportion to the fastest rate, and the equilibrium's own
	// error in proportion to the root, so stiffness costs little accuracy.
	var size float64
	if len(s.values) > 0 {
		size = cmplx.Abs(slices.MinFunc(s.values, func(a, b complex128) int { return cmp.Compare(math.Abs(real(a)), math.Abs(real(b))) }))
	}
	s.noise = 8*linalg.Eps*max(1, c.rate*s.unit) + 2e-11*size*s.unit
}

// Frequency returns the largest imaginary part of a root that is unstable or nearly so.
func (s Spectrum) Frequency() (omega float64) {
	for _, z := range s.values[:s.above(-0.5)] {
		omega = max(omega, math.Abs(imag(z)))
	}
	return omega
}
