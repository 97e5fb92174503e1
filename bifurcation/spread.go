package bifurcation

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/quadrature"
)

// A distributed term has the transform of its kernel in place of exp(-λ tau). The generator gives it a history up to a
// horizon, beyond which the kernel is lumped. So the eigenvalues are only guesses, and each is refined.

const (
	// lumpedTail is the share of a kernel that lies beyond its horizon.
	lumpedTail = 1e-6
	// lumpedDepth is the greatest -Re λ times the horizon. The lump would give roots of its own from about twice that.
	lumpedDepth = 6
	// heavyTail is the horizon, over the typical delay, from which the tau of a term is no longer that horizon.
	heavyTail = 10
	// furthest is the longest horizon, over that tau. What lies beyond acts only on far slower roots, and the lump keeps their number at λ = 0.
	furthest = 100
)

// spreadBy makes t a distributed term of the density d.
func (t *term) spreadBy(d *quadrature.Density) {
	t.spread, t.horizon = d, d.Horizon(lumpedTail)
	t.tau = min(t.horizon, heavyTail*d.Horizon(bulk))
	t.tau, t.horizon = t.lag+t.tau, t.lag+min(t.horizon, furthest*t.tau)
}

// mean returns the coefficient of t at λ = 0.
func (t term) mean() complex128 {
	if t.spread == nil {
		return t.a
	}
	return t.a * complex(t.spread.Mass/t.spread.Size, 0)
}

// bound returns one on what multiplies t.a at λ, and further from the real axis.
func (t term) bound(lambda complex128) float64 {
	if t.spread == nil {
		return math.Exp(-real(lambda) * t.tau)
	}
	return math.Exp(-real(lambda)*t.lag) * t.spread.Bound(-real(lambda), math.Abs(imag(lambda))) / t.spread.Size
}

// transformed is the last transform that was taken, divided by the size of its kernel.
type transformed struct {
	of                   kernelKey
	lambda, value, slope complex128
}

func (c *Characteristic) transform(t term, lambda complex128) transformed {
	if key := (kernelKey{t.spread, t.lag}); c.last.of != key || c.last.lambda != lambda {
		value, slope := t.spread.Transform(lambda)
		lag := complex(t.lag, 0)
		factor := cmplx.Exp(-lambda*lag) / complex(t.spread.Size, 0)
		c.last = transformed{key, lambda, value * factor, (slope - lag*value) * factor}
	}
	return c.last
}

// distributed reports whether some term is.
func (c *Characteristic) distributed() bool {
	return slices.ContainsFunc(c.terms, func(t term) bool { return t.spread != nil })
}

// kernelLimits returns the greatest depth at which the generator and the transforms hold, how far left of the axis a
// root exists at all, and the relative error of the kernels.
func (c *Characteristic) kernelLimits() (depth, abscissa, err float64) {
	depth, abscissa = maxDepth, math.Inf(1)
	for _, t := range c.terms {
		if t.spread == nil {
			continue
		}
		if _, end := t.spread.Support(); t.horizon-t.lag < end*(1-1e-3) {
			depth = min(depth, lumpedDepth*c.longest/(t.horizon-t.lag))
		}
		depth, abscissa, err = min(depth, t.spread.Depth()*c.longest), min(abscissa, t.spread.Decay), max(err, t.spread.Error/t.spread.Size)
	}
	if depth < minDepth {
		return minDepth, min(abscissa, depth/c.longest), err
	}
	return depth, abscissa, err
}

// weights stores in w the integral of the kernel of t against each polynomial of a history: those of Lagrange for the points -theta, and then the elements'.
func (t term) weights(w []float64, h history, theta []float64, basis func(l []float64, tau float64)) {
	// degree is that of a polynomial which stands for any of Lagrange's between two neighbouring points.
	const degree = 7
	var s, k []float64
	for j := 1; j < len(theta); j++ {
		s, k = t.spread.Rule(s, k, -theta[j-1]-t.lag, -theta[j]-t.lag, degree)
	}
	floats.AddConst(t.lag, s)
	left := t.spread.Mass - floats.Sum(k)
	if h.elements == 0 {
		s, k = append(s, h.head), append(k, left)
	}
	clear(w)
	l := make([]float64, len(theta))
	for i, tau := range s {
		basis(l, tau)
		linalg.Axpy(w[:len(l)], k[i], l)
	}
	for e, lo := 0, h.head; e < h.elements; e, lo = e+1, 2*lo {
		own := w[len(l)+e*elementOrder:][:elementOrder]
		s, k = t.spread.Rule(s[:0], k[:0], lo-t.lag, 2*lo-t.lag, 2*elementOrder)
		floats.AddConst(t.lag, s)
		if left -= floats.Sum(k); e == h.elements-1 {
			s, k = append(s, 2*lo), append(k, left)
		}
		for i, tau := range s {
			x, p, before := 2*tau/lo-3, k[i], 0.0
			for n := range own {
				own[n] += p
				p, before = (float64(2*n+1)*x*p-float64(n)*before)/float64(n+1), p
			}
		}
	}
	linalg.Scale(1/t.spread.Size, w)
}

// onCut reports whether an eigenvalue may be one of those by which the elements stand for the branch cut of a heavy tail.
// They lie left of where the kernel has a transform, and within this slope of the real axis.
func (c *Characteristic) onCut(z complex128) bool {
	const slope = 4
	return c.horizon > c.longest && -real(z)*c.horizon > lumpedDepth && math.Abs(imag(z)) < -slope*real(z)
}

// tilted returns the matrix whose roots are those of c plus sigma, or nil if that magnifies a kernel too much.
func (c *Characteristic) tilted(sigma float64) *Characteristic {
	// maxGain leaves the transform eight digits.
	const maxGain = 1e4
	next := &Characteristic{n: c.n, real: c.real, algebraic: c.algebraic, terms: slices.Clone(c.terms), part: true}
	kernels := map[*quadrature.Density]*quadrature.Density{}
	for k, t := range next.terms {
		gain := math.Exp(sigma * t.tau)
		if t.spread != nil {
			if kernels[t.spread] == nil {
				d, err := t.spread.Tilted(sigma)
				if err != nil || !(d.Size < maxGain*t.spread.Size) {
					return nil
				}
				kernels[t.spread] = d
			}
			next.terms[k].spreadBy(kernels[t.spread])
			gain = math.Exp(sigma*t.lag) * kernels[t.spread].Size / t.spread.Size
		}
		next.terms[k].a *= complex(gain, 0)
	}
	for v := range c.n {
		if !c.isAlgebraic(v) {
			next.terms = append(next.terms, term{row: v, col: v, a: complex(sigma, 0)})
		}
	}
	next.measure()
	return next
}

// approaches are the shares of the abscissa to which roots are sought: the second if the first gives none at all. It makes the
// tilted kernel reach 12 times as far, to where the kernel itself is about to underflow.
var approaches = [...]struct {
	share    float64
	maxOrder int
}{{0.75, 80}, {0.92, 400}}

// deeperRoots returns roots left of the line at the given depth, as far towards -Re λ = goal as a generator of the given order allows.
// It finds them near the axis of the tilted matrix.
func (c *Characteristic) deeperRoots(depth, goal float64, maxOrder int, known []complex128) (roots []complex128) {
	const (
		// shrink is the factor by which a line is given up.
		shrink = 0.7
		// same is the relative distance of two computations of a root.
		same = 1e-6
	)
	for sigma := min(goal, maxDepth/c.longest); sigma > depth/c.longest; sigma *= shrink {
		t := c.tilted(sigma)
		if t == nil {
			continue
		}
		poles, err := t.eigenvalues(history{})
		if err != nil || t.order(t.degree(minDepth, t.frequencyBound(minDepth/t.longest, poles))) > max(maxOrder, c.order(2*usualDegree)) {
			continue
		}
		s, err := t.roots(Spectrum{unit: 1}, false)
		for _, z := range s.values {
			z -= complex(sigma, 0)
			if err == nil && -real(z) > depth/c.longest*(1-same) && !slices.ContainsFunc(known, func(y complex128) bool { return cmplx.Abs(y-z) < same*cmplx.Abs(z) }) {
				roots = append(roots, z)
			}
		}
		break
	}
	return roots
}
