package simulate

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// constraints solves for the present values of the algebraic variables, at all nodes at once.
// A vector of unknowns has an element for each of them at each node.
type constraints struct {
	*equations
	linearization

	elements  []int  // of the state, for each unknown
	first     []int  // the first unknown of each variable, or -1 if it is differential
	auxiliary []bool // by unknown: it is auxiliary

	x []float64 // the state that was last solved for

	// By unknown: its residual, and the sum of the sizes of the terms in that.
	residual, terms []float64

	base, step, next []float64
}

func newConstraints(e *equations, m models.Memory) *constraints {
	c := &constraints{equations: e, first: make([]int, len(e.f)), x: make([]float64, len(e.f)*e.nodes)}
	for v := range c.first {
		if c.first[v] = -1; !m.IsAlgebraic(v) {
			continue
		}
		c.first[v] = len(c.elements)
		for i := range e.nodes {
			c.elements, c.auxiliary = append(c.elements, v*e.nodes+i), append(c.auxiliary, m.IsAuxiliary(v))
		}
	}
	if c.elements == nil {
		return nil
	}
	for _, vector := range []*[]float64{&c.residual, &c.terms, &c.base, &c.step, &c.next} {
		*vector = make([]float64, len(c.elements))
	}
	c.listEntries(m)
	return c
}

// take copies the algebraic elements of one state to another.
func (c *constraints) take(dst, src []float64) {
	for _, v := range c.elements {
		dst[v] = src[v]
	}
}

// drop clears the algebraic elements of a state.
func (c *constraints) drop(x []float64) {
	for _, v := range c.elements {
		x[v] = 0
	}
}

// solve corrects the algebraic elements of c.x at the time t, and stores in dx the derivative, which is 0 for them.
// If rough, they may be far off.
func (c *constraints) solve(dx []float64, t float64, rough bool) error {
	for _, g := range c.integrals {
		g.known = false
	}
	c.summed = false
	var err error
	if !rough {
		err = c.newton(dx, t)
	}
	if rough || err != nil { // an auxiliary variable may have been outside the domain of an equation
		c.substitute(dx, t)
		err = c.newton(dx, t)
	}
	if err != nil {
		return err
	}
	c.drop(dx)
	return c.checkFinite(dx)
}

// search is solve after a jump. If the values in x lead nowhere, it tries some around them.
func (c *constraints) search(dx []float64, t float64, x []float64) error {
	copy(c.x, x)
	failure := c.solve(dx, t, true)
	// The offsets are in units of a value, or else of 1. None is round, so as not to meet another singular point.
	for _, offset := range []float64{0.37, -0.37, 1.9, -0.93, -2.9, 11, -13, 170, -190} {
		if failure == nil {
			break
		}
		for k, v := range c.elements {
			if c.x[v] = x[v]; !c.auxiliary[k] {
				c.x[v] += offset * max(math.Abs(x[v]), 1)
			}
		}
		if c.solve(dx, t, true) == nil {
			return nil
		}
	}
	return failure
}

// substitute solves the equation of each auxiliary variable for that alone. They are explicit, so each round settles a level of their nesting.
func (c *constraints) substitute(dx []float64, t float64) {
	const deepest = 8 // Newton's method takes what is nested deeper
	for round, moved := 0, slices.Contains(c.auxiliary, true); moved && round < deepest && c.evaluate(dx, t) == nil; round++ {
		clear(c.step)
		c.eachSlope(func(row, column int, a float64) {
			if row == column {
				c.step[row] += a
			}
		})
		moved = false
		for k, v := range c.elements {
			if change := c.residual[k] / c.step[k]; c.auxiliary[k] && !c.met(k) && linalg.Finite(change) {
				c.x[v], moved = c.x[v]-change, true
			}
		}
	}
}

// met reports whether the residual k is only the rounding of its terms.
func (c *constraints) met(k int) bool {
	const rounding = 16 * linalg.Eps
	return math.Abs(c.residual[k]) <= rounding*c.terms[k]+leastError
}

// solved reports whether every constraint is met.
func (c *constraints) solved() bool {
	for k := range c.residual {
		if !c.met(k) {
			return false
		}
	}
	return true
}

// newton is damped until the next correction, with the same Jacobian, is shorter than the last.
func (c *constraints) newton(dx []float64, t float64) error {
	const (
		// maxIterations lets a power or an exponential come down from a guess that is far too high.
		maxIterations = 100

		// leastDamping is the share of a correction below which it leads nowhere.
		leastDamping = 1e-6

		// stalled is a relative correction that only rounding can keep from shrinking: its square is that of a float.
		stalled = 1e-9
	)

	if err := c.evaluate(dx, t); err != nil {
		return err
	}
	if slices.ContainsFunc(c.residual, func(r float64) bool { return !linalg.Finite(r) }) {
		return c.checkFinite(dx)
	}
	for iteration := 0; !c.solved(); iteration++ {
		c.factor()
		c.divide(c.step, c.residual)
		for k, v := range c.elements {
			c.base[k] = c.x[v]
		}
		length, worst := c.length(c.step)
		for share := 1.0; ; share /= 2 {
			if share < leastDamping || iteration == maxIterations {
				for k, v := range c.elements {
					c.x[v] = c.base[k]
				}
				return c.singular(worst)
			}
			for k, v := range c.elements {
				c.x[v] = c.base[k] - share*c.step[k]
			}
			if c.evaluate(dx, t) != nil {
				continue
			}
			if c.solved() {
				return nil
			}
			c.divide(c.next, c.residual)
			if next, _ := c.length(c.next); length < stalled && next > length/2 && next < stalled {
				return nil
			} else if next < (1-share/4)*length {
				break
			}
		}
	}
	return nil
}

// length returns the largest element of a correction, relative to the unknowns before and after c.step; and which of
// those that are not auxiliary has the largest. It is NaN if an element is.
func (c *constraints) length(d []float64) (length float64, worst int) {
	var most float64
	for k, v := range c.elements {
		size := max(math.Abs(c.base[k]), math.Abs(c.base[k]-c.step[k]), c.scales.peak[v], floorOfPeak*c.scales.largest, underflow)
		share := math.Abs(d[k]) / size
		if length = max(length, share); !c.auxiliary[k] && !(share <= most) {
			most, worst = share, k
		}
	}
	return length, worst
}

var errSingular = errors.New("turns singular or has no solution")

// singular blames the unknown k.
func (c *constraints) singular(k int) error {
	v := c.elements[k]
	return fmt.Errorf("the constraint for %s %w, near %.6g; if the variable is to jump there, give it a fast differential equation", c.name(v), errSingular, c.x[v])
}

// condition follows a solve. It stores in size how far each unknown would move if each term of the constraints changed by its
// own size, and returns the sign of the determinant of their Jacobian.
func (c *constraints) condition(size []float64) (positive bool) {
	c.factor()
	c.divide(size, c.terms)
	// Terms may cancel in one such change, but hardly in two.
	for k, term := range c.terms {
		c.next[k] = term * c.signs[k]
	}
	c.matrix.Solve(c.next)
	for k, x := range c.next {
		size[k] = max(math.Abs(size[k]), math.Abs(x))
	}
	if !c.signed {
		c.positive, c.signed = math.Cos(imag(c.matrix.LogDet())) > 0, true
	}
	return c.positive
}
