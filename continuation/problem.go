// Package continuation follows a curve of solutions of F(u) = 0, where F has
// one equation fewer than unknowns, by pseudo-arclength steps.
package continuation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Problem is a system F(u) = 0 of n-1 equations in n unknowns.
// It need not be safe for concurrent use.
type Problem interface {
	// Weights returns the n weights of the inner product Σ w[i] u[i] v[i].
	// They make a change of length 1 a large one, whatever the units.
	Weights() []float64

	// Residual stores F(u) in r.
	Residual(r, u []float64) error

	// Linearize stores F(u) in r, and prepares Solve for the n×n matrix
	// whose rows are those of F'(u) and then border.
	Linearize(r, u, border []float64) error

	// Solve solves the last linearisation for the right-hand side b.
	// An iterative method may stop at the relative residual tol.
	Solve(x, b []float64, tol float64) error
}

// Adapter is a Problem whose equations move with the curve, as a mesh does.
type Adapter interface {
	Problem

	// Adapt returns pt in the Problem that suits the steps from it. If the point
	// is only close to that problem's curve, moved is true. The leading unknowns,
	// which bounds and marks refer to, must keep their places.
	Adapt(pt Point) (next Point, moved bool)
}

// Symmetric is a Problem whose curve lies in a subspace that its equations keep.
type Symmetric interface {
	Problem

	// Symmetrise projects d onto that subspace.
	Symmetrise(d []float64)
}

// solve is p.Solve, within the subspace of a Symmetric problem.
func solve(p Problem, x, b []float64, tol float64) error {
	err := p.Solve(x, b, tol)
	if s, ok := p.(Symmetric); ok {
		s.Symmetrise(x)
	}
	return err
}

// Point is a solution of a Problem. Its slices are never modified.
type Point struct {
	Problem Problem
	U       []float64
	Tangent []float64 // of unit length, in the direction of travel
	Bend    []float64 // an estimate of the derivative of Tangent by arclength, or nil

	// Singular marks a point at which other curves meet this one.
	// It cannot be corrected, and its tangent has to be given.
	Singular bool
}

// Reversed returns the point with the opposite direction of travel.
func (p Point) Reversed() Point {
	p.Tangent = slices.Clone(p.Tangent)
	floats.Scale(-1, p.Tangent)
	return p
}

// Dot returns the inner product of u and v in the weights of p.
func Dot(p Problem, u, v []float64) float64 {
	var sum float64
	for i, w := range p.Weights() {
		sum += w * u[i] * v[i]
	}
	return sum
}

// Norm returns the length of u in the weights of p.
func Norm(p Problem, u []float64) float64 { return math.Sqrt(Dot(p, u, u)) }

// Distance returns the length of u - v in the weights of p.
func Distance(p Problem, u, v []float64) float64 {
	var sum float64
	for i, w := range p.Weights() {
		sum += w * (u[i] - v[i]) * (u[i] - v[i])
	}
	return math.Sqrt(sum)
}

// normal returns the border that keeps corrections orthogonal to d.
func normal(p Problem, d []float64) []float64 {
	return floats.MulTo(make([]float64, len(d)), d, p.Weights())
}

// axis returns the unit vector along the unknown i.
func axis(p Problem, i int) []float64 {
	d := make([]float64, len(p.Weights()))
	d[i] = 1 / math.Sqrt(p.Weights()[i])
	return d
}

// along returns u + s d.
func along(u []float64, s float64, d []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(u)), u, s, d)
}

// unit returns d scaled to unit length.
func unit(p Problem, d []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(d)), 1/Norm(p, d), d)
}
