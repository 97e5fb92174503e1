// Package difference examines the part of a linear equation that ties its algebraic variables to one another:
//
//	0 = A y(t) + Σ B_k y(t - tau_k).
//
// The index is 1 while A is regular, and the B_k give the essential spectrum.
package difference

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
)

// Term is an element of A, if its Delay is negative, or else of the B that this numbers.
type Term struct {
	Row, Col, Delay int
	A               complex128
}

// Operator is the equation, cut into the blocks of variables that feed back on one another.
// The cut depends only on where its terms are.
type Operator struct {
	blocks []block
	Terms  []Term // whose values may be changed between calls
}

type block struct {
	n, delays int
	terms     []placed
}

// placed is a term in a block. Its matrix is 0 for A, and then counts the delays.
type placed struct{ term, at, matrix int }

// New returns the operator that has the given terms in n variables, some of which may take no part.
func New(n int, terms []Term) *Operator {
	links := make([]linalg.Element, len(terms))
	for k, t := range terms {
		links[k] = linalg.Element{Row: t.Row, Col: t.Col}
	}
	part, count := linalg.Components(n, links)
	blocks, index, delays := make([]block, count), make([]int, n), make([][]int, count)
	for v, k := range part {
		index[v] = blocks[k].n
		blocks[k].n++
	}
	for e, t := range terms {
		k := part[t.Row]
		if part[t.Col] != k {
			continue
		}
		if t.Delay >= 0 && !slices.Contains(delays[k], t.Delay) {
			delays[k] = append(delays[k], t.Delay)
		}
		b := &blocks[k]
		b.terms, b.delays = append(b.terms, placed{e, index[t.Row]*b.n + index[t.Col], 1 + slices.Index(delays[k], t.Delay)}), len(delays[k])
	}
	return &Operator{slices.DeleteFunc(blocks, func(b block) bool { return b.terms == nil }), terms}
}

// Neutral reports whether a delayed term feeds back, which is when there may be an essential spectrum.
func (o *Operator) Neutral() bool {
	return slices.ContainsFunc(o.blocks, func(b block) bool { return b.delays > 0 })
}

// Delays returns those that feed back. One may be listed more than once.
func (o *Operator) Delays() (delays []int) {
	for _, b := range o.blocks {
		for _, p := range b.terms {
			if p.matrix > 0 {
				delays = append(delays, o.Terms[p.term].Delay)
			}
		}
	}
	return delays
}

// matrices returns A and each B of a block, by rows.
func (b block) matrices(terms []Term) [][]complex128 {
	m := slices.Collect(slices.Chunk(make([]complex128, (1+b.delays)*b.n*b.n), b.n*b.n))
	for _, p := range b.terms {
		m[p.matrix][p.at] += terms[p.term].A
	}
	return m
}

// divide replaces each of some n×n matrices m by the transpose of a⁻¹ m.
func divide(a []complex128, n int, matrices ...[]complex128) {
	var lu linalg.LU[complex128]
	scaled, rows := lu.Reset(n), make([]complex128, n)
	for i := range n {
		copy(scaled[i*n:][:n], a[i*n:])
		rows[i] = complex(max(linalg.Normalize(scaled[i*n:][:n]), math.SmallestNonzeroFloat64/linalg.Eps), 0)
	}
	lu.Factor()
	for _, m := range matrices {
		old := slices.Clone(m)
		for j := range n {
			for i := range n {
				m[j*n+i] = old[i*n+j] / rows[i]
			}
			lu.Solve(m[j*n:][:n])
		}
	}
}

// Radius returns the greatest spectral radius of A⁻¹ Σ B_k exp(iθ_k) over all phases. Infinitely many roots are unstable
// if it is above 1, or become so under the least change of a delay (Hale).
func (o *Operator) Radius() (radius float64) {
	// halvings leave the phases to 1e-5, and the radius to the square of that.
	const halvings = 18
	for _, b := range o.blocks {
		if b.delays > 0 {
			m := b.matrices(o.Terms)
			divide(m[0], b.n, m[1:]...)
			radius = max(radius, StrongRadius(m[1:], b.n, halvings))
		}
	}
	return radius
}

// Regularity returns the least real part of an eigenvalue of A, divided by the A of the given terms. It is 1 if they are the
// same, or infinite if there are none, and passes zero where A turns singular, even in several directions at once.
func (o *Operator) Regularity(reference []Term) float64 {
	least := math.Inf(1)
	for _, z := range o.ratios(reference) {
		least = min(least, real(z))
	}
	return least
}

// eigenvalues returns those of a, which it destroys; or NaN.
func eigenvalues(a []complex128, n int) []complex128 {
	if n == 1 {
		return a
	}
	linalg.Balance(a, n)
	values, err := linalg.Eigenvalues(a, n)
	if err != nil {
		return []complex128{cmplx.NaN()}
	}
	return values
}

// StrongRadius returns the greatest spectral radius of Σ m[k] exp(iθ_k), for n×n matrices. It climbs from
// the best of some phases by steps that it halves so many times.
func StrongRadius(m [][]complex128, n, halvings int) (best float64) {
	// starts for each phase give about three to each peak that a few matrices make.
	const starts = 8
	if n == 1 {
		for _, b := range m {
			best += cmplx.Abs(b[0])
		}
		return best
	}
	sum := make([]complex128, n*n)
	radius := func(phases []float64) (r float64) {
		clear(sum)
		for k, b := range m {
			linalg.Axpy(sum, cmplx.Rect(1, math.Pi*phases[k]), b)
		}
		for _, z := range eigenvalues(sum, n) {
			r = max(r, cmplx.Abs(z))
		}
		return r
	}
	phases, trial := make([]float64, len(m)), make([]float64, len(m))
	try := func() bool {
		r := radius(trial)
		if r > best {
			best = r
			copy(phases, trial)
			return true
		}
		return false
	}
	try()
	for seed := range starts * (len(m) - 1) {
		linalg.Scatter(trial[1:], seed)
		try()
	}
	for step := 0.25; halvings > 0 && len(m) > 1; {
		gained := false
		for k := 1; k < len(m); k++ {
			for _, move := range [2]float64{step, -step} {
				copy(trial, phases)
				trial[k] += move
				before := best
				gained = try() && best > before*(1+step*step/1e3) || gained
			}
		}
		if !gained {
			step, halvings = step/2, halvings-1
		}
	}
	return best
}

// Change returns the logarithm of the factor by which the determinant of A has grown from that of the given terms, which are
// nearly the same. It is NaN if A has turned singular between the two.
func (o *Operator) Change(reference []Term) (log float64) {
	for _, z := range o.ratios(reference) {
		if real(z) <= 0 {
			return math.NaN()
		}
		log += math.Log(cmplx.Abs(z))
	}
	return log
}

// ratios returns the eigenvalues of A, divided by the A of the given terms.
func (o *Operator) ratios(reference []Term) (all []complex128) {
	for _, b := range o.blocks {
		a := b.matrices(o.Terms)[0]
		divide(b.matrices(reference)[0], b.n, a)
		all = append(all, eigenvalues(a, b.n)...)
	}
	return all
}
