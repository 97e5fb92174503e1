package pulse

import (
	"errors"
	"fmt"
	"math"

	"github.com/contin-dde/contin/internal/linalg"
)

// Potential is a function U of the phase, which must increase, with U(0) = 0 and U(1) = 1.
// Inhibition takes it to negative phases too.
type Potential interface {
	// Eval stores U(phi[k]) in u[k] and U'(phi[k]) in slope[k]. Outside its domain U is NaN.
	// It must be safe for concurrent use.
	Eval(u, slope, phi []float64)
}

// ErrPotential is wrapped by each error that is the fault of a Potential.
var ErrPotential = errors.New("the potential")

// Leaky returns the potential of the integrate-and-fire oscillator V' = I - V with threshold 1:
//
//	U(φ) = I (1 - exp(-λφ)),  λ = log(I/(I - 1)),
//
// where λ is the free period in the time of that equation.
func Leaky(current float64) (Potential, error) {
	if !(current > 1 && linalg.Finite(current)) {
		return nil, fmt.Errorf("the current must be above the threshold 1, or no oscillator fires; it is %g", current)
	}
	return leaky{current, -math.Log1p(-1 / current)}, nil
}

type leaky struct{ current, lambda float64 }

func (l leaky) Eval(u, slope, phi []float64) {
	for k, x := range phi {
		u[k] = -l.current * math.Expm1(-l.lambda*x)
		slope[k] = l.lambda * l.current * math.Exp(-l.lambda*x)
	}
}

// shift is in closed form: h(φ, ε) = φ - log(1 - ε exp(λφ)/I)/λ.
func (l leaky) shift(phi, eps []float64) error { //nolint:unparam // a shifter may fail
	perCurrent, perLambda := 1/l.current, 1/l.lambda
	for k, x := range phi {
		phi[k] = 1
		if share := eps[k] * perCurrent * math.Exp(l.lambda*x); share < 1 {
			phi[k] = min(1, x-perLambda*math.Log1p(-share))
		}
	}
	return nil
}

// valueAt returns U(phi) and U'(phi).
func valueAt(U Potential, phi float64) (u, slope float64) {
	var out [2]float64
	U.Eval(out[:1], out[1:], []float64{phi})
	return out[0], out[1]
}

// checkEnds returns an error unless U(0) = 0 and U(1) = 1.
func checkEnds(U Potential) error {
	const tolerance = 1e-9 // admits constants that are written to ten digits
	reset, _ := valueAt(U, 0)
	threshold, _ := valueAt(U, 1)
	if math.Abs(reset) <= tolerance && math.Abs(threshold-1) <= tolerance {
		return nil
	}
	return fmt.Errorf("%w must be 0 at phi = 0 and 1 at phi = 1, not %.10g and %.10g; subtract the first value, and divide by their difference",
		ErrPotential, reset, threshold)
}

// checkShape samples U from low to high. It returns an error unless U increases there,
// and reports whether its slope never does.
func checkShape(U Potential, low, high float64) (concave bool, err error) {
	const (
		// intervals cost little beside a run, and show any dip wider than a thousandth of the range.
		intervals = 4096

		// rounding allows for an expression of order 1 to lose a few digits by cancellation.
		rounding = 1e-12
	)

	phi, u, slope := make([]float64, intervals+1), make([]float64, intervals+1), make([]float64, intervals+1)
	for k := range phi {
		phi[k] = low + (high-low)*float64(k)/intervals
	}
	U.Eval(u, slope, phi)
	concave = true
	for k, x := range phi {
		if !linalg.Finite(u[k]) {
			return false, errUndefined(x)
		}
		if slope[k] < -rounding {
			return false, errNotIncreasing(x)
		}
		if k == 0 {
			continue
		}
		// The slope may vanish at a point, but not over an interval.
		if u[k] < u[k-1]-rounding*max(1, math.Abs(u[k])) || slope[k] <= 0 && slope[k-1] <= 0 {
			return false, errNotIncreasing(phi[k-1])
		}
		if slope[k] > slope[k-1]*(1+rounding) {
			concave = false
		}
	}
	return concave, nil
}

func errNotIncreasing(phi float64) error {
	if phi < 0 {
		return fmt.Errorf("%w is not increasing at phi = %.6g, where inhibition takes the phase; make it increase below 0 too, or weaken the inhibition", ErrPotential, phi)
	}
	return fmt.Errorf("%w is not increasing at phi = %.6g; it must rise all the way from 0 at phi = 0 to 1 at phi = 1", ErrPotential, phi)
}

func errUndefined(phi float64) error {
	return fmt.Errorf("%w has no finite value at phi = %.6g; it needs one at every phase that an oscillator takes", ErrPotential, phi)
}
