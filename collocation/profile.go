// Package collocation discretises periodic solutions of delay equations by Gauss
// collocation: piecewise polynomials on an adaptive mesh, the boundary-value
// problem that they solve, and the monodromy operator along them.
package collocation

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/scalar"
)

// Profile is a piecewise polynomial function of the phase s = t/T, with period 1.
// On each interval it is given by Degree+1 values: at the left end, and at the
// Gauss-Legendre points in ascending order.
type Profile struct {
	Mesh   []float64 // 0 = Mesh[0] < Mesh[1] < ... = 1
	Degree int
	Dim    int

	// Values[(i*Dim+v)*(Degree+1)+j] is variable v at node j of interval i.
	Values []float64

	// Advance is nil unless some angle winds. It then holds what each variable gains in a period.
	Advance []float64
}

// Uniform returns the mesh of n equal intervals.
func Uniform(n int) []float64 {
	mesh := make([]float64, n+1)
	for i := range mesh {
		mesh[i] = float64(i) / float64(n)
	}
	return mesh
}

// Sample returns the profile that interpolates f, which stores its value at s in x.
func Sample(mesh []float64, degree, dim int, f func(x []float64, s float64)) Profile {
	p := Profile{Mesh: mesh, Degree: degree, Dim: dim, Values: make([]float64, (len(mesh)-1)*dim*(degree+1))}
	x := make([]float64, dim)
	for i := range p.intervals() {
		for j, c := range ruleOf(degree).node {
			f(x, mesh[i]+c*p.width(i))
			for v := range x {
				p.piece(i, v)[j] = x[v]
			}
		}
	}
	return p
}

func (p Profile) intervals() int      { return len(p.Mesh) - 1 }
func (p Profile) width(i int) float64 { return p.Mesh[i+1] - p.Mesh[i] }

// piece returns the values of variable v on interval i.
func (p Profile) piece(i, v int) []float64 {
	return p.Values[(i*p.Dim+v)*(p.Degree+1):][:p.Degree+1]
}

// with returns the profile of other values on the same mesh, which do not wind.
func (p Profile) with(values []float64) Profile {
	p.Values, p.Advance = values, nil
	return p
}

// scale multiplies each variable by its factor to the power 1 or -1.
func (p Profile) scale(factors []float64, power int) {
	m := p.Degree + 1
	for v, c := range factors {
		if power < 0 {
			c = 1 / c
		}
		for at := v * m; at < len(p.Values); at += m * p.Dim {
			x := p.Values[at:][:m]
			for j := range x {
				x[j] *= c
			}
		}
	}
}

// interval returns the interval that holds s.
func (p Profile) interval(s float64) int {
	return sort.Search(p.intervals()-1, func(i int) bool { return s < p.Mesh[i+1] })
}

// find returns the interval that holds s modulo 1, and stores the basis there in l.
func (p Profile) find(l []float64, s float64) int {
	s = fraction(s)
	i := p.interval(s)
	ruleOf(p.Degree).basis(l, (s-p.Mesh[i])/p.width(i))
	return i
}

// At stores the value at the phase s in x.
func (p Profile) At(x []float64, s float64) {
	var l [MaxDegree + 1]float64
	i := p.find(l[:], s)
	for v := range x {
		x[v] = dot(p.piece(i, v), l[:]) + p.gained(v, s)
	}
}

// On returns the profile interpolated on another mesh.
func (p Profile) On(mesh []float64, degree int) Profile {
	q := Sample(mesh, degree, p.Dim, p.At)
	q.Advance = p.Advance
	return q
}

// derivative returns the derivative by the phase, with its values in dst.
func (p Profile) derivative(dst []float64) Profile {
	ruleOf(p.Degree).slopes(dst, p.Values)
	size := p.Dim * (p.Degree + 1)
	for i := range p.intervals() {
		linalg.Scale(1/p.width(i), dst[i*size:][:size])
	}
	return p.with(dst)
}

// Mean returns the mean of each variable.
func (p Profile) Mean() []float64 {
	mean, r := make([]float64, p.Dim), ruleOf(p.Degree)
	for i := range p.intervals() {
		for v := range mean {
			mean[v] += p.width(i) * dot(r.weight, p.piece(i, v))
		}
	}
	return mean
}

// Oscillation returns the profile less its mean.
func (p Profile) Oscillation() Profile {
	q, mean := p.with(slices.Clone(p.Values)), p.Mean()
	for i := range p.intervals() {
		for v, c := range mean {
			floats.AddConst(-c, q.piece(i, v))
		}
	}
	return q
}

// span returns the least and the greatest value of variable v at the nodes.
func (p Profile) span(v int) (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for i := range p.intervals() {
		for _, x := range p.piece(i, v) {
			if x < lo {
				lo = x
			}
			if x > hi {
				hi = x
			}
		}
	}
	return lo, hi
}

// Extremes returns the least and the greatest value of each variable, between the nodes too.
func (p Profile) Extremes() (lo, hi []float64) {
	const (
		// overshoot is the most that a resolved piece is taken to pass its nodes
		// by, as a fraction of the range.
		overshoot = 0.1

		// tolerance places an extremum in its interval. The error of the value is its square.
		tolerance = 1e-7
	)

	lo, hi = make([]float64, p.Dim), make([]float64, p.Dim)
	r := ruleOf(p.Degree)
	var work [2][MaxDegree + 1]float64
	l, slopes := work[0][:r.m+1], work[1][:r.m+1]
	slope := func(x float64) (float64, error) {
		r.basis(l, x)
		return dot(l, slopes), nil
	}
	for v := range p.Dim {
		lo[v], hi[v] = p.span(v)
		margin := overshoot * (hi[v] - lo[v])
		for i := range p.intervals() {
			x := p.piece(i, v)
			if !slices.ContainsFunc(x, func(x float64) bool { return x < lo[v]+margin || x > hi[v]-margin }) {
				continue
			}
			r.slopes(slopes, x)
			b, fb := 1.0, dot(r.end, slopes)
			for k := r.m; k >= 0; k-- {
				a, fa := r.node[k], slopes[k]
				if fa*fb < 0 {
					at, _ := scalar.Root(slope, a, fa, b, fb, tolerance, 0)
					r.basis(l, at)
					lo[v], hi[v] = min(lo[v], dot(l, x)), max(hi[v], dot(l, x))
				}
				b, fb = a, fa
			}
		}
	}
	return lo, hi
}
