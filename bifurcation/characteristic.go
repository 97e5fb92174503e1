package bifurcation

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/memory"
	"github.com/contin-dde/contin/internal/quadrature"
	"github.com/contin-dde/contin/models"
)

// Characteristic is the matrix Δ(λ) = λI - Σ A_k exp(-λ tau_k) of a mode at an
// equilibrium. It is not safe for concurrent use.
type Characteristic struct {
	n       int
	terms   []term
	neutral int // roots at 0
	real    bool
	units   []float64 // of the variables, which balance the terms
	rate    float64   // the largest row sum of Σ |A_k|
	longest float64   // delay
	horizon float64   // the longest of a distributed term
	delayed []int     // the variables that are delayed at all
	lu      linalg.Matrix[complex128]

	algebraic []bool    // nil if no variable is
	solved    [][]share // see solveAlgebraic
	essential float64   // see Linear.Essential
	echo      float64   // the longest delay that gives that
	last      transformed

	near    []Spectrum // see Near
	between bool
	part    bool // of a larger matrix, to which the neutral roots belong
}

// term is the element (row, col) of the A_k with the delay tau.
type term struct {
	row, col int
	tau      float64
	a        complex128
	shift    float64 // of a wave's input, which a takes in at the first harmonic

	spread  *quadrature.Density // nil unless it is distributed; a then holds its Size
	horizon float64
	lag     float64 // a further delay before the kernel; see substituted
}

// underflow is the size of an entry that is left out. Balancing it against the others would overflow.
const underflow = 1e-150

// NewCharacteristic returns the matrix of a mode, given the entries of the
// Jacobian of its pattern's field and the delays. A system with a [models.Memory] needs a [Linearizer].
func NewCharacteristic(mode models.Mode, jacobian, delays []float64) *Characteristic {
	return (&Linear{jacobian: jacobian, delays: delays}).Characteristic(mode)
}

// characteristic measures the variables in the given units, or if nil in those that balance the terms.
func (l *Linear) characteristic(mode models.Mode, units []float64) *Characteristic {
	n, jacobian, delays := mode.Dim, l.jacobian, l.delays
	c := &Characteristic{n: n, neutral: mode.Neutral, real: mode.Real()}
	for _, t := range mode.Terms {
		if t.Entry >= len(jacobian) { // at rest, a delay that changes has no effect
			continue
		}
		next := term{row: t.Equation, col: t.Variable, a: t.Weight * complex(jacobian[t.Entry], 0)}
		if t.Delay >= 0 {
			next.tau = delays[t.Delay]
		} else if t.Delay == models.Spread && l.spreads != nil && l.spreads[t.Entry].Density != nil {
			s := l.spreads[t.Entry]
			next.a = t.Weight * complex(s.Gain*s.Size, 0)
			next.spreadBy(s.Density)
		}
		if t.Shift != 0 { // a wave of positive frequency
			next.a, next.shift = next.a*cmplx.Rect(1, 2*math.Pi*t.Shift), t.Shift
			c.real = false
		}
		if cmplx.Abs(next.a) > underflow {
			c.terms = append(c.terms, next)
		}
	}
	if l.algebraic != nil {
		for v := range n {
			c.algebraic = append(c.algebraic, l.isAlgebraic(v))
		}
		d := l.difference(mode)
		for _, k := range d.Delays() {
			c.echo = max(c.echo, delays[k])
		}
		c.essential = d.Radius()
		c.solveAlgebraic()
	}
	if c.units = units; units == nil {
		c.units = linalg.Units(n, c.sizes())
	}
	for k, t := range c.terms {
		c.terms[k].a *= complex(c.units[t.col]/c.units[t.row], 0)
	}
	c.measure()
	return c
}

// sizes returns those of the terms.
func (c *Characteristic) sizes() []linalg.Element {
	sizes := make([]linalg.Element, len(c.terms))
	for k, t := range c.terms {
		sizes[k] = linalg.Element{Row: t.row, Col: t.col, Size: cmplx.Abs(t.a)}
	}
	return sizes
}

// measure finds the rate and the delays of the terms.
func (c *Characteristic) measure() {
	c.rate, c.longest, c.delayed = slices.Max(c.rowSums()), 0, nil
	if c.algebraic != nil { // a loop of these has no other scale than its delays
		var loop float64
		for _, t := range c.terms {
			if c.algebraic[t.row] && c.algebraic[t.col] {
				loop = max(loop, t.tau)
			}
		}
		if loop > 0 && (c.rate == 0 || c.echo != loop) {
			c.rate = max(c.rate, 1/loop)
		}
	}
	for _, t := range c.terms {
		if c.lags(t) {
			c.longest, c.horizon = max(c.longest, t.tau), max(c.horizon, t.horizon)
			c.delayed = append(c.delayed, t.col)
		}
	}
	slices.Sort(c.delayed)
	c.delayed = slices.Compact(c.delayed)
}

// minLag is the least delay, in units of 1/rate, that is given a history. It is near √ε, where the
// error of leaving it out meets the rounding of a generator of the size 1/tau.
const minLag = 1e-7

// lags reports whether the delay of t is long enough to need a history.
// A shorter one moves the roots by so little that Newton's method finds them.
func (c *Characteristic) lags(t term) bool { return t.tau*c.rate > minLag }

// Rate returns a bound on the size of every unstable root.
func (c *Characteristic) Rate() float64 { return c.rate }

// Frequency returns a bound on that of every root which is unstable or nearly so. Unlike Rate, fast decay does not raise it.
func (c *Characteristic) Frequency() float64 {
	if l := c.large(); l != nil {
		frequency, _ := l.fieldBounds(0)
		return frequency
	}
	poles, err := c.eigenvalues(history{})
	if err != nil || len(c.delayed) == 0 {
		return c.rate
	}
	return c.frequencyBound(min(minDepth/c.longest, c.clearance()), poles)
}

// factor factors Δ(λ), without the terms that lag if instant.
func (c *Characteristic) factor(lambda complex128, instant bool) {
	c.fill(c.n, lambda, instant)
	c.lu.Factor()
}

// fill stores Δ(λ) in the corner of a zero matrix of the given order.
func (c *Characteristic) fill(order int, lambda complex128, instant bool) {
	c.lu.Reset(order)
	c.add(1, lambda, instant)
}

// add adds a multiple of Δ(λ) to the matrix.
func (c *Characteristic) add(sign float64, lambda complex128, instant bool) {
	for i := range c.n {
		if c.isAlgebraic(i) {
			c.lu.Add(i, i, complex(sign, 0))
		} else {
			c.lu.Add(i, i, complex(sign*real(lambda), sign*imag(lambda)))
		}
	}
	tau, decay := 0.0, complex(-sign, 0) // most terms have the delay of the last
	for _, t := range c.terms {
		switch {
		case instant && c.lags(t):
		case t.spread != nil:
			c.lu.Add(t.row, t.col, complex(-sign, 0)*t.a*c.transform(t, lambda).value)
		case t.tau == 0:
			c.lu.Add(t.row, t.col, complex(-sign*real(t.a), -sign*imag(t.a)))
		default:
			if t.tau != tau {
				tau, decay = t.tau, complex(-sign, 0)*cmplx.Exp(-lambda*complex(t.tau, 0))
			}
			c.lu.Add(t.row, t.col, t.a*decay)
		}
	}
}

// border factors the matrix [Δ(λ) w; v* 0].
func (c *Characteristic) border(lambda complex128, w, v []complex128) {
	c.fill(c.n+1, lambda, false)
	for i := range c.n {
		c.lu.Add(i, c.n, w[i])
		c.lu.Add(c.n, i, cmplx.Conj(v[i]))
	}
	c.lu.Factor()
}

// slope stores Δ'(λ) x in y.
func (c *Characteristic) slope(y []complex128, lambda complex128, x []complex128) {
	copy(y, x)
	for v, is := range c.algebraic {
		if is {
			y[v] = 0
		}
	}
	for _, t := range c.terms {
		if tau := complex(t.tau, 0); t.spread != nil {
			y[t.row] -= t.a * c.transform(t, lambda).slope * x[t.col]
		} else if tau != 0 {
			y[t.row] += t.a * tau * cmplx.Exp(-lambda*tau) * x[t.col]
		}
	}
}

const (
	// maxRootIterations is about twice what quadratic convergence takes from one correct digit.
	maxRootIterations = 12

	// rootTolerance bounds the last step, relative to the root. The error
	// after it is about its square.
	rootTolerance = 1e-10

	// rootRounding is the step, relative to the rate, that the rounding of Δ
	// causes even at a root of zero.
	rootRounding = 1e-14
)

// Root refines a guess for a root, and returns it with a vector that Δ annihilates.
//
// It is inverse iteration, x <- Δ(λ)⁻¹ Δ'(λ) x, which converges quadratically
// at a root that symmetry repeats too. A real guess of a real mode stays real.
func (c *Characteristic) Root(guess complex128) (root complex128, vector []complex128, ok bool) {
	x, y := make([]complex128, c.n), make([]complex128, c.n)
	linalg.Scatter(x, 0)
	root = guess
	for k := 0; k < maxRootIterations && !ok; k++ {
		c.factor(root, false)
		if k == 0 {
			c.lu.Solve(x)
			linalg.Normalize(x)
		}
		c.slope(y, root, x)
		c.lu.Solve(y)
		step := 1 / linalg.Dot(x, y)
		root -= step
		x, y = y, x
		linalg.Normalize(x)
		ok = cmplx.Abs(step) <= rootTolerance*cmplx.Abs(root)+rootRounding*c.rate
	}
	for i, unit := range c.units {
		x[i] *= complex(unit, 0)
	}
	return root, x, ok && linalg.Finite(linalg.Norm(x))
}

// instant returns the matrix of the terms that do not lag, within one of the given order.
func instant[T linalg.Scalar](c *Characteristic, order int) []T {
	memory.Claim(2 * 8 * order * order) // with the copy that the eigenvalues take, or as complex numbers
	a := make([]T, order*order)
	for _, t := range c.terms {
		if !c.lags(t) {
			a[t.row*order+t.col] += linalg.From[T](t.mean())
		}
	}
	return a
}
