package continuation

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// homotopyInitial and homotopyMax are longer than the steps of a branch, as
	// only the end of the path matters.
	homotopyInitial, homotopyMax = 0.05, 2

	// homotopyMin and homotopyCount give up sooner than a branch does, as the
	// path may never reach h = 0.
	homotopyMin, homotopyCount = 1e-6, 200
)

// Search is Start for a guess from which Newton's method may fail. It then follows
// the curve F(u) = h F(guess) from h = 1, both ways if need be, in the hope of h = 0.
func Search(ctx context.Context, p Problem, guess []float64, stride float64) (Point, error) {
	pt, failure := Start(p, guess, stride)
	if failure == nil {
		return pt, nil
	}
	n := len(guess)
	h := &homotopy{Problem: p, fixed: guess[0], offset: make([]float64, n), weights: slices.Clone(p.Weights()), response: make([]float64, n)}
	h.weights[0] = 1
	if p.Residual(h.offset[:n-1], guess) != nil {
		return pt, failure
	}
	start, err := Start(h, append([]float64{1}, guess[1:]...), stride)
	if err != nil {
		return pt, failure
	}
	tracker := Tracker{Steps: Steps{Initial: homotopyInitial, Min: homotopyMin, Max: homotopyMax, Count: homotopyCount}, Ranges: []Range{{High: math.Inf(1)}}}
	for _, from := range []Point{start.Reversed(), start} {
		for step := range tracker.Follow(ctx, from) {
			if step.To.U[0] == 0 {
				return Start(p, h.inner(step.To.U), stride)
			}
		}
	}
	return pt, failure
}

// homotopy is the problem F(u) = h offset, in which h takes the place of the first unknown.
type homotopy struct {
	Problem
	fixed           float64
	offset, weights []float64

	border   []float64
	response []float64 // the change of the unknowns with h, and first that of h itself
}

func (p *homotopy) Weights() []float64 { return p.weights }

func (p *homotopy) inner(u []float64) []float64 { return append([]float64{p.fixed}, u[1:]...) }

func (p *homotopy) Residual(r, u []float64) error {
	err := p.Problem.Residual(r, p.inner(u))
	floats.AddScaled(r, -u[0], p.offset[:len(r)])
	return err
}

func (p *homotopy) Linearize(r, u, border []float64) error {
	if err := p.Problem.Linearize(r, p.inner(u), normal(p.Problem, axis(p.Problem, 0))); err != nil {
		return err
	}
	floats.AddScaled(r, -u[0], p.offset[:len(r)])
	err := p.Problem.Solve(p.response, p.offset, tangentResidual)
	p.border, p.response[0] = border, 1
	return err
}

// Solve eliminates h: it solves with h fixed, and adds what the border asks for.
func (p *homotopy) Solve(x, b []float64, tol float64) error {
	last := len(b) - 1
	err := p.Problem.Solve(x, append(slices.Clone(b[:last]), 0), tol)
	x[0] = 0
	floats.AddScaled(x, (b[last]-floats.Dot(p.border, x))/floats.Dot(p.border, p.response), p.response)
	return err
}
