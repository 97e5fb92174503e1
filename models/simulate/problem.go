// Package simulate integrates delay differential equations, and networks of them, in time.
package simulate

import (
	"math"
	"math/rand/v2"

	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/network"
)

// Problem is an initial-value problem. In a state, the variable v of the node i
// has the index v*N + i; a single system has N = 1. The time is no part of the state of equations from expr.
type Problem struct {
	System     models.System    // a models.Node if there is a Network
	Network    *network.Network // nil for a single system
	Parameters []float64
	Start, End float64

	History []Signal  // the state up to Start. That of an algebraic variable is also the first guess of its value there
	Kick    []float64 // is added to the state at Start, unless nil
	Drives  []Drive

	// Noise, unless nil, holds the σ of dx = f dt + σ dW for each element of the state.
	Noise []float64

	// The weight of each link is multiplied by 1 + Weights r, and the delays of its sender
	// by 1 + Delays r, where each r is uniform in [-1, 1).
	Spread struct{ Weights, Delays float64 }
	Seed   uint64

	// Tolerance bounds the error of a step, relative to each variable's size.
	// By default it is 1e-8, or with noise 1e-5.
	Tolerance float64

	// MaxStep bounds the steps; by default it is a thousandth of the span.
	// If it is given, it is also the spacing of the noise.
	MaxStep float64

	// Symmetry, unless nil, is one of the System. A run may then be seen to settle in a frame that moves along it.
	Symmetry *models.Symmetry
}

// Signal is a function of time, such as an expr.Signal.
type Signal interface {
	At(t float64) float64

	// Resolve returns how far a step from a towards b may go without missing
	// anything, and whether the signal jumps just after that.
	Resolve(a, b float64) (until float64, jumps bool)
}

// Drive makes a parameter a function of time. A link takes the parameters of its receiver.
type Drive struct {
	Parameter int
	Signals   []Signal // one for all nodes, or one for each
}

// Constant is the Signal that never changes.
type Constant float64

// At implements Signal.
func (c Constant) At(float64) float64 { return float64(c) }

// Resolve implements Signal.
func (Constant) Resolve(_, b float64) (until float64, jumps bool) { return b, false }

func (p *Problem) nodes() int {
	if p.Network == nil {
		return 1
	}
	return p.Network.Size()
}

// stream is a sequence of random numbers that no release of Go can change.
type stream struct{ *rand.PCG }

// Each use of the seed has its own stream, so that adding one leaves the others as they were.
const (
	weightStream = iota + 1
	delayStream
	noiseStream
)

func newStream(seed, use uint64) stream { return stream{rand.NewPCG(seed, use)} }

// uniform returns a number in [-1, 1).
func (s stream) uniform() float64 { return float64(int64(s.Uint64())>>11) * 0x1p-52 }

// normal returns a standard normal number, by Marsaglia's polar method.
func (s stream) normal() float64 {
	for {
		x, y := s.uniform(), s.uniform()
		if r := x*x + y*y; 0 < r && r < 1 {
			return x * math.Sqrt(-2*math.Log(r)/r)
		}
	}
}
