// Package phase reduces a network of weakly coupled oscillators to their phases,
//
//	θ_i' = Ω + εΩ Σ_j A[i][j] H(θ_j(t - tau) - θ_i),
//
// and finds the delays at which its locked states are stable. While εΩ tau is
// small, the delay is only the lag Ω tau in the argument of H.
package phase

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/network"
	"gonum.org/v1/gonum/floats"
)

// Coupling is a network whose nodes are uncoupled when one parameter is zero.
type Coupling struct {
	Node       models.Node
	Network    *network.Network
	Parameters []float64

	// Strength and Delay are the indices of ε and tau among the Parameters.
	Strength, Delay int
}

// Uncoupled returns the node without links, and its parameters at zero strength.
func (c Coupling) Uncoupled() (node models.System, parameters []float64) {
	return network.Receiver(c.Node), with(c.Parameters, c.Strength, 0)
}

func with(parameters []float64, k int, value float64) []float64 {
	p := slices.Clone(parameters)
	p[k] = value
	return p
}

func (c Coupling) name(parameter int) string { return c.Node.Signature().Parameters[parameter] }

// Check returns why the coupling has no phase model, as far as that shows in the equations
// near a state of the node. Reduce checks the same again, on the cycle.
func (c Coupling) Check(state []float64) error {
	const (
		// intervals and degree draw a rough loop round the state. Its shape does not matter.
		intervals, degree = 4, 4

		// relative and absolute size the loop: small enough to stay where the equations are defined,
		// and not zero where the state is.
		relative, absolute = 0.1, 0.01
	)

	return c.check(collocation.Sample(collocation.Uniform(intervals), degree, len(state), func(x []float64, s float64) {
		for v, mean := range state {
			x[v] = mean + (relative*mean+absolute)*math.Sin(2*math.Pi*s+float64(v))
		}
	}))
}

// identityTolerance is the relative error of an identity that is exact but for rounding. It allows for
// thousands of roundings, and a real departure is far larger.
const identityTolerance = 1e-12

// affine is the delay offset + rate·tau.
type affine struct{ offset, rate float64 }

// delays returns those of the node as functions of tau.
func (c Coupling) delays() ([]affine, error) {
	if len(c.Node.Delays().Entries()) > 0 {
		return nil, errors.New("a delay depends on the state, and a phase model needs constant delays")
	}
	_, uncoupled := c.Uncoupled()
	if !slices.Equal(models.Delays(c.Node, c.Parameters), models.Delays(c.Node, uncoupled)) {
		return nil, fmt.Errorf("a delay depends on the strength %s, which must only scale the coupling", c.name(c.Strength))
	}
	at := func(tau float64) []float64 { return models.Delays(c.Node, with(uncoupled, c.Delay, tau)) }
	const far = 1 << 20 // so that an offset does not round the rate
	var delays []affine
	for d, offset := range at(0) {
		line := affine{offset, (at(far)[d] - offset) / far}
		// Any values would do that are of different sizes, and not round.
		for _, tau := range []float64{1e-3, 0.37, 61.8, c.Parameters[c.Delay]} {
			if !(math.Abs(at(tau)[d]-offset-line.rate*tau) <= identityTolerance*(math.Abs(offset)+math.Abs(line.rate*tau))) {
				return nil, fmt.Errorf("a delay is not linear in %s; make that delay a parameter of its own", c.name(c.Delay))
			}
		}
		delays = append(delays, line)
	}
	_, sender := c.Node.Link()
	if !slices.ContainsFunc(sender, func(in models.Input) bool { return delayOf(delays, in).rate != 0 }) {
		return nil, fmt.Errorf("no sender is delayed by %[1]s; write the links as in sum(%[2]s_j(t - %[1]s)), even if %[1]s is 0",
			c.name(c.Delay), c.Node.Signature().Variables[0])
	}
	return delays, nil
}

func delayOf(delays []affine, in models.Input) affine {
	if in.Delay == models.Now {
		return affine{}
	}
	return delays[in.Delay]
}

// check tests, on the states of x, that the equations are
//
//	x_i' = F(x_i) + ε (D(x_i) + Σ_j A[i][j] G(x_i, x_j)) + O(ε²),
//
// and that tau is in the delays of D and G alone. Values that are not finite prove nothing.
func (c Coupling) check(x collocation.Profile) error {
	delays, err := c.delays()
	if err != nil {
		return err
	}
	alone, p := c.Uncoupled()
	longer := with(p, c.Delay, 1.7*p[c.Delay]+0.61) // any other value, unrelated to the first
	// Two senders, as heavy as a whole row, show a function of the sums that is not linear.
	heavy := 1 + c.Network.Norm()
	weights := []float64{heavy, -0.7 * heavy}
	one, both := network.Receiver(c.Node, 1), network.Receiver(c.Node, weights...)
	inputs, own := both.Signature().Inputs, len(alone.Signature().Inputs)
	u, moved := scatter(x, inputs), scatter(x, inputs)
	for q, in := range inputs[:own] {
		if delayOf(delays, in).rate != 0 {
			slices.Reverse(moved[q])
		}
	}
	field := func(sys models.System, u [][]float64, p []float64) [][]float64 {
		y := linalg.Rows[float64](nil, x.Dim, probes)
		sys.Field().Eval(y, u[:len(sys.Signature().Inputs)], p)
		return y
	}
	push := func(sys models.System, u [][]float64, p []float64) [][]float64 {
		y := linalg.Rows[float64](nil, x.Dim, probes)
		sys.Field().Sensitivity(y, u[:len(sys.Signature().Inputs)], p, c.Strength)
		return y
	}
	free, drift, first := field(alone, u, p), push(alone, u, p), push(one, u, p)
	second := push(one, slices.Concat(u[:own], u[len(one.Signature().Inputs):]), p)
	switch eps, tau := c.name(c.Strength), c.name(c.Delay); {
	case !cancel([]float64{1, -1}, free, field(both, u, p)):
		return fmt.Errorf("the nodes are still coupled at %[1]s = 0; the strength must scale every sum, as in %[1]s*sum(...)", eps)
	case !cancel([]float64{-1, weights[0], weights[1], 1 - floats.Sum(weights)}, push(both, u, p), first, second, drift):
		return fmt.Errorf("the term in %[1]s is not linear in the sums, so the links do not act one by one; write it as %[1]s*sum(...), or as a function of that", eps)
	case !cancel([]float64{1, -1}, free, field(alone, moved, longer)):
		return fmt.Errorf("the uncoupled node depends on %s, so its cycle would change with the delay; give the node's own delay another name", tau)
	case !cancel([]float64{1, -1}, first, push(one, u, longer)):
		return fmt.Errorf("the coupling depends on %s outside its delays; give that use another name", tau)
	}
	return nil
}

// probes is the number of states at which the form of the equations is tested.
// They are likely to find a term that acts on as little as 1% of the cycle.
const probes = 256

// scatter returns values of x for each input, at phases that are unrelated from one input to the next.
func scatter(x collocation.Profile, inputs []models.Input) [][]float64 {
	phases, state := make([]float64, len(inputs)*probes), make([]float64, x.Dim)
	linalg.Scatter(phases, 0)
	u := slices.Collect(slices.Chunk(phases, probes))
	for q, in := range inputs {
		for k, s := range u[q] {
			x.At(state, s)
			u[q][k] = state[in.Variable]
		}
	}
	return u
}

// cancel reports whether Σ weights[i] terms[i] is zero but for rounding, in each row.
func cancel(weights []float64, terms ...[][]float64) bool {
	for v := range terms[0] {
		var residual, size float64
		for k := range probes {
			var sum, norm float64
			for i, w := range weights {
				sum, norm = sum+w*terms[i][v][k], norm+math.Abs(w*terms[i][v][k])
			}
			if linalg.Finite(sum) {
				residual, size = max(residual, math.Abs(sum)), max(size, norm)
			}
		}
		if residual > identityTolerance*size {
			return false
		}
	}
	return true
}
