package bifurcation

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/quadrature"
)

// A distributed term has the transform of its kernel in place of exp(-λ tau). Its tau is the horizon of the history that the
// generator gives it, beyond which the kernel is lumped. So the eigenvalues are only guesses, and each is refined.

// tails are the shares of a kernel that may be lumped. A heavy tail takes a larger one, and so poorer guesses.
var tails = [...]float64{1e-6, 1e-5, 1e-4, 1e-3}

const (
	// lumpedDepth is the greatest depth with a lumped tail, which would give roots of its own from about twice that.
	lumpedDepth = 6
	// affordableDegree is that from which a larger tail is lumped.
	affordableDegree = 60
)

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
	return t.spread.Bound(-real(lambda), math.Abs(imag(lambda))) / t.spread.Size
}

// transformed is the last transform that was taken, divided by the size of its kernel.
type transformed struct {
	of                   *quadrature.Density
	lambda, value, slope complex128
}

func (c *Characteristic) transform(d *quadrature.Density, lambda complex128) transformed {
	if c.last.of != d || c.last.lambda != lambda {
		value, slope := d.Transform(lambda)
		c.last = transformed{d, lambda, value / complex(d.Size, 0), slope / complex(d.Size, 0)}
	}
	return c.last
}

// distributed reports whether some term is.
func (c *Characteristic) distributed() bool {
	return slices.ContainsFunc(c.terms, func(t term) bool { return t.spread != nil })
}

// lump sets the horizon of each distributed term.
func (c *Characteristic) lump(tail float64) {
	for k, t := range c.terms {
		if t.spread != nil {
			c.terms[k].tau = t.spread.Horizon(tail)
		}
	}
	c.measure()
}

// fitHorizon lumps as little of the kernels as is affordable.
func (c *Characteristic) fitHorizon(poles []complex128) {
	for _, tail := range tails[1:] {
		if !c.distributed() || c.rate*c.longest < affordableDegree && c.algebraic == nil ||
			c.degree(minDepth, c.frequencyBound(minDepth/c.longest, poles)) <= affordableDegree {
			return
		}
		before := c.longest
		if c.lump(tail); c.longest > before*0.7 { // a light tail gains little by it
			c.lump(tail / 10)
			return
		}
	}
}

// kernelLimits returns the greatest depth at which the generator and the transforms hold, how far left of the axis a
// root exists at all, and the relative error of the kernels.
func (c *Characteristic) kernelLimits() (depth, abscissa, err float64) {
	depth, abscissa = maxDepth, math.Inf(1)
	for _, t := range c.terms {
		if t.spread == nil {
			continue
		}
		if _, end := t.spread.Support(); t.tau < end*(1-1e-3) {
			depth = min(depth, lumpedDepth*c.longest/t.tau)
		}
		depth, abscissa, err = min(depth, t.spread.Depth()*c.longest), min(abscissa, t.spread.Decay), max(err, t.spread.Error/t.spread.Size)
	}
	if depth < minDepth {
		return minDepth, min(abscissa, depth/c.longest), err
	}
	return depth, abscissa, err
}

// weights stores in w the integral of the kernel of t against each Lagrange polynomial of the points -theta.
func (t term) weights(w, theta []float64, basis func(l []float64, tau float64)) {
	// degree is that of a polynomial which stands for any of them between two neighbouring points.
	const degree = 7
	var s, k []float64
	for j := 1; j < len(theta); j++ {
		s, k = t.spread.Rule(s, k, -theta[j-1], min(-theta[j], t.tau), degree)
	}
	left := t.spread.Mass
	for _, x := range k {
		left -= x
	}
	s, k = append(s, t.tau), append(k, left)
	l := make([]float64, len(w))
	clear(w)
	for i, tau := range s {
		basis(l, tau)
		linalg.Axpy(w, k[i]/t.spread.Size, l)
	}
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
			next.terms[k].spread, gain = kernels[t.spread], kernels[t.spread].Size/t.spread.Size
		}
		next.terms[k].a *= complex(gain, 0)
	}
	for v := range c.n {
		if !c.isAlgebraic(v) {
			next.terms = append(next.terms, term{row: v, col: v, a: complex(sigma, 0)})
		}
	}
	next.lump(tails[0])
	return next
}

// approaches are the shares of the abscissa to which roots are sought: the second if the first gives none at all. It makes the
// tilted kernel reach 16 times as far, to where the kernel itself is about to underflow.
var approaches = [...]struct {
	share    float64
	maxOrder int
}{{0.75, 80}, {0.94, 400}}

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
		poles, err := t.eigenvalues(0)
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
