package bifurcation

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/internal/difference"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// The equations of the algebraic variables are solved for their present values, so that each reads y = Σ terms.
// The characteristic matrix then has 1 in place of λ in those rows.

func (l *Linear) isAlgebraic(v int) bool {
	return l.algebraic != nil && l.algebraic[v%len(l.algebraic)]
}

// difference returns the part of a mode that ties its algebraic variables to one another.
func (l *Linear) difference(mode models.Mode) *difference.Operator {
	var terms []difference.Term
	for _, t := range mode.Terms {
		if l.isAlgebraic(t.Equation) && l.isAlgebraic(t.Variable) && t.Delay != models.Spread && t.Shift == 0 && t.Entry < len(l.jacobian) {
			terms = append(terms, difference.Term{Row: t.Equation, Col: t.Variable, Delay: t.Delay, A: t.Weight * complex(l.jacobian[t.Entry], 0)})
		}
	}
	return difference.New(mode.Dim, terms)
}

// Essential returns the radius of the essential spectrum of a mode: the factor by which its fastest
// oscillations grow over a delay. It is 0 but for neutral and difference equations.
func (l *Linear) Essential(mode models.Mode) float64 { return l.difference(mode).Radius() }

// Regularity returns a number that is 1 if the constraints of a mode are as at the equilibrium from,
// and that passes zero where they turn singular on the way from there.
func (l *Linear) Regularity(mode models.Mode, from *Linear) float64 {
	return l.difference(mode).Regularity(from.difference(mode).Terms)
}

func (c *Characteristic) isAlgebraic(v int) bool { return c.algebraic != nil && c.algebraic[v] }

// share is an element of a column.
type share struct {
	row int
	a   complex128
}

// solveAlgebraic multiplies the algebraic rows by minus the inverse of their present terms in the algebraic variables, and drops those.
func (c *Characteristic) solveAlgebraic() {
	index, rows := make([]int, c.n), []int(nil)
	for v, is := range c.algebraic {
		if index[v] = len(rows); is {
			rows = append(rows, v)
		}
	}
	leads := func(t term) bool {
		return c.algebraic[t.row] && c.algebraic[t.col] && t.tau == 0 && t.spread == nil && t.shift == 0
	}
	var lu linalg.Matrix[complex128]
	lu.Reset(len(rows))
	diagonal, apart := make([]complex128, c.n), true
	for _, t := range c.terms {
		if leads(t) {
			lu.Add(index[t.row], index[t.col], -t.a)
			diagonal[t.row], apart = diagonal[t.row]-t.a, apart && t.row == t.col
		}
	}
	scale, column := make([]float64, len(rows)), make([]complex128, len(rows))
	if !apart {
		lu.Equilibrate(scale, nil)
		lu.Factor()
	}
	c.solved = make([][]share, c.n)
	for j, v := range rows {
		if apart {
			c.solved[v] = []share{{v, 1 / cmp.Or(diagonal[v], underflow)}}
			continue
		}
		clear(column)
		column[j] = complex(scale[j], 0)
		lu.Solve(column)
		for i, a := range column {
			if a != 0 {
				c.solved[v] = append(c.solved[v], share{rows[i], a})
			}
		}
	}
	var terms []term
	for _, t := range c.terms {
		if !c.algebraic[t.row] {
			terms = append(terms, t)
		} else if a := t.a; !leads(t) {
			for _, s := range c.solved[t.row] {
				t.row, t.a = s.row, s.a*a
				terms = append(terms, t)
			}
		}
	}
	c.terms = terms
}

// solveForcing does to the rows of a real forcing what solveAlgebraic has done to the terms.
func (c *Characteristic) solveForcing(f [][]float64) {
	var old [][]float64
	for v := range c.solved {
		if old = append(old, f[v]); c.algebraic[v] {
			f[v] = make([]float64, len(f[v]))
		}
	}
	for v, column := range c.solved {
		for _, s := range column {
			linalg.Axpy(f[s.row], real(s.a), old[v])
		}
	}
}

// rowSums returns those of Σ |A_k| for the differential equations, where an algebraic variable is as large as its terms make it.
func (c *Characteristic) rowSums() []float64 {
	// rounds pass a size along a chain of algebraic variables. A loop of them would only add a factor of order 1.
	const rounds = 3
	size, sums := slices.Repeat([]float64{1}, c.n), make([]float64, c.n)
	for v := range c.algebraic {
		if c.algebraic[v] {
			size[v] = 0
		}
	}
	for round := 0; ; round++ {
		for _, t := range c.terms {
			sums[t.row] += cmplx.Abs(t.a) * size[t.col]
		}
		for v := range c.algebraic {
			if c.algebraic[v] {
				size[v], sums[v] = sums[v], 0
			}
		}
		if c.algebraic == nil || round == rounds {
			return sums
		}
		clear(sums)
	}
}

// eliminate returns the generator a without the present values of the algebraic variables, and its order.
func eliminate[T linalg.Scalar](c *Characteristic, a []T, order int) ([]T, int) {
	gone := func(v int) bool { return v < c.n && c.algebraic[v] }
	for v := range c.n {
		if !gone(v) {
			continue
		}
		row := a[v*order:][:order]
		pivot := 1 - row[v]
		row[v] = 0
		for i := range order {
			if x := a[i*order+v]; x != 0 && (i > v || !gone(i)) {
				a[i*order+v] = 0
				linalg.Axpy(a[i*order:][:order], x/pivot, row)
			}
		}
	}
	kept, left := a[:0], 0
	for i := range order {
		if gone(i) {
			continue
		}
		left++
		for j, x := range a[i*order:][:order] {
			if !gone(j) {
				kept = append(kept, x)
			}
		}
	}
	return kept, left
}

// clearance returns how far left of the axis a line may lie that has only finitely many roots to its right:
// half way to the chains of the essential spectrum.
func (c *Characteristic) clearance() float64 {
	if c.essential == 0 || c.echo == 0 {
		return math.Inf(1)
	}
	return -math.Log(c.essential) / (2 * c.echo)
}

// strongGain is gain with the phases that the terms of one delay have among themselves. The matrix must have been factored at λ.
// Near the essential spectrum a bound by absolute values is too coarse.
func (c *Characteristic) strongGain(lambda complex128) float64 {
	// halvings leave the radius to some 1e-5.
	const halvings = 6
	var (
		first []term
		loops [][]complex128
	)
	d, column := len(c.delayed), make([]complex128, c.n)
	for _, t := range c.terms {
		if !c.lags(t) {
			continue
		}
		k := slices.IndexFunc(first, func(u term) bool { return u.tau == t.tau && u.spread == t.spread })
		if k < 0 {
			k, first, loops = len(first), append(first, t), append(loops, make([]complex128, d*d))
		}
		clear(column)
		column[t.row] = t.a * complex(t.bound(lambda), 0)
		c.lu.Solve(column)
		j, _ := slices.BinarySearch(c.delayed, t.col)
		for i, v := range c.delayed {
			loops[k][i*d+j] += column[v]
		}
	}
	return difference.StrongRadius(loops, d, halvings)
}
