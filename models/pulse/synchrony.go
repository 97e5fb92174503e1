package pulse

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
)

// Synchrony is the state in which all oscillators fire together.
type Synchrony struct {
	// Period is τ + 1 - β, where β = h(τ, strength) is the phase after the pulses have arrived.
	Period float64

	// Diagonal is U'(τ)/U'(β), the share of its own perturbation that an oscillator keeps over
	// a period. It is 0 if the pulses lift the oscillators to the threshold.
	Diagonal float64

	// Bounded reports whether the eigenvalues of every Operator are known to lie within Radius
	// of Diagonal. They do if all the entries beside the diagonal have one sign, for they sum to 1 - Diagonal.
	Bounded bool
	Radius  float64
}

// Synchrony returns the synchronous state in which each volley arrives before the next is fired,
// or an error that says why there is none.
func (n *Network) Synchrony() (Synchrony, error) {
	if n.delay >= 1 {
		return Synchrony{}, errors.New("the delay is not below 1, the free period, so the oscillators fire again before their pulses arrive")
	}
	if i := slices.Index(n.sums, 0); i >= 0 && n.strength != 0 {
		return Synchrony{}, fmt.Errorf("node %d has no input, so it cannot keep in step with the nodes that have", i+1)
	}
	if n.beta == 1 {
		return Synchrony{Period: n.delay}, nil
	}
	_, before := valueAt(n.potential, n.delay)
	_, after := valueAt(n.potential, n.beta)
	s := Synchrony{Period: n.delay + 1 - n.beta, Diagonal: before / after}
	if !linalg.Finite(s.Diagonal) {
		return Synchrony{}, fmt.Errorf("%w has the slopes %g and %g before and after the pulses arrive, and their ratio is not finite", ErrPotential, before, after)
	}
	if n.concave && !n.mixed {
		s.Bounded, s.Radius = true, math.Abs(1-s.Diagonal)
	}
	return s, nil
}
