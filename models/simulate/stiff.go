package simulate

import (
	"math"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// rosenbrock is the workspace of the stiff method.
type rosenbrock struct {
	a  [][]float64
	lu linalg.LU[float64]
}

// Stiffen makes the Integrator go on by a method whose steps are not limited by fast decay:
// Shampine and Reichelt's linearly implicit pair of orders 2 and 3. It suits loose tolerances.
func (in *Integrator) Stiffen(tolerance float64) {
	in.tolerance, in.stiff = tolerance, &rosenbrock{a: linalg.Rows[float64](nil, len(in.sys.Field().Entries()), 1)}
}

// attemptStiff is attempt by the stiff method. The delayed terms are a forcing that is known
// from the past, so no step is longer than a delay.
func (in *Integrator) attemptStiff(h float64) (excess float64, err error) {
	const gamma, e32 = 1 / (2 + math.Sqrt2), 6 + math.Sqrt2
	n, s := len(in.x), in.stiff
	f0, drift, k1, f1, k2, k3, f2 := in.k[0], in.k[1], in.k[2], in.k[3], in.k[4], in.k[5], in.k[stages-1]
	if err := in.field(drift, in.t+1e-4*h, in.x); err != nil {
		return 0, err
	}
	in.sys.Field().Jacobian(linalg.Rows[float64](nil, n, 1), s.a, in.u, in.p)
	w, inputs := s.lu.Reset(n), in.sys.Signature().Inputs
	for e, at := range in.sys.Field().Entries() {
		if input := inputs[at.Input]; input.Delay == models.Now || in.tau[input.Delay] == 0 {
			w[at.Output*n+input.Variable] -= h * gamma * s.a[e][0]
		}
	}
	for v := range n {
		w[v*n+v]++
		drift[v] = gamma * (drift[v] - f0[v]) / 1e-4 // h γ ∂f/∂t
		k1[v] = f0[v] + drift[v]
	}
	s.lu.Factor()
	s.lu.Solve(k1)
	for v, x := range in.x {
		in.y[v] = x + h/2*k1[v]
	}
	if err := in.field(f1, in.t+h/2, in.y); err != nil {
		return 0, err
	}
	for v := range k2 {
		k2[v] = f1[v] - k1[v]
	}
	s.lu.Solve(k2)
	for v, x := range in.x {
		k2[v] += k1[v]
		in.y[v] = x + h*k2[v]
	}
	if err := in.field(f2, in.t+h, in.y); err != nil {
		return 0, err
	}
	for v := range k3 {
		k3[v] = f2[v] - e32*(k2[v]-f1[v]) - 2*(k1[v]-f0[v]) + drift[v]
	}
	s.lu.Solve(k3)
	c := make([]quartic, n)
	for v, x := range in.x {
		excess = max(excess, math.Abs(h/6*(k1[v]-2*k2[v]+k3[v]))/in.allowed(v))
		c[v] = quartic{x, h * k2[v], h * (k1[v] - k2[v]) / (1 - 2*gamma)}
	}
	in.past.pieces = append(in.past.pieces, piece{t: in.t, h: h, c: c})
	return excess, nil
}
