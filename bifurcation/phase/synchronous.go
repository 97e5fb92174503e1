package phase

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/models"
)

const (
	// maxTurns bounds how often H repeats over the range of the frequencies. Each turn gives two or more.
	// More would be of no use as a list, and each costs a spectrum for every mode.
	maxTurns = 1000

	// maxStiffness bounds the product of rate and delay in an equation whose roots are computed.
	// The order of its eigenvalue problem is about half that product.
	maxStiffness = 300
)

var errTooLong = errors.New("the delay is too long for so strong a coupling")

// Frequency is a synchronous solution θ_i = Omega t. If it is not Stable it may be Neutral, as in Stability.
type Frequency struct {
	Omega           float64
	Stable, Neutral bool
}

// Synchronous returns every positive solution of
//
//	ω = Ω + εΩ M H(-ω tau),
//
// in ascending order. The delay is kept, and so may be long. The modes are those of the
// network's synchronous pattern, the first of which has the row sum M as its eigenvalue.
func (m *Model) Synchronous(ctx context.Context, modes []models.Mode, tau float64) ([]Frequency, error) {
	// widening and minReach put every solution strictly inside the range that is searched, even at
	// zero strength. Any margin above rounding would do.
	const widening, minReach = 1.01, 1e-9

	omega, rowSum := m.omega(), real(modes[0].Eigenvalue)
	gain := m.strength * omega

	// At the frequency ω, a group with the delay d is at the phase Ω offset - ωd.
	var (
		inputs         []feedback
		shift          series
		reach, longest float64
	)
	centre := omega + gain*(rowSum*m.link.constant+m.drift.constant)
	for i, h := range []interaction{m.link, m.drift} {
		weight := []float64{rowSum, 1}[i]
		for _, t := range h.terms {
			in := feedback{sender: t.sender, delay: t.offset + t.rate*tau, weight: weight}
			pull, variance := harmonics{rate: -in.delay}, 0.0
			in.slope.rate = -in.delay
			for k, c := range t.c {
				c *= cmplx.Rect(gain, float64(k)*omega*t.offset)
				pull.c, in.slope.c = append(pull.c, c*complex(weight, 0)), append(in.slope.c, c*complex(0, float64(k)))
				reach, variance = reach+cmplx.Abs(pull.c[k]), variance+float64(k*k)
			}
			in.noise = math.Abs(gain) * h.noise * math.Sqrt(variance)
			inputs, shift, longest = append(inputs, in), append(shift, pull), max(longest, in.delay)
		}
	}
	reach = widening*reach + minReach*omega
	low, high := max(centre-reach, 0), centre+reach
	if !((high-low)*longest <= 2*math.Pi*maxTurns) {
		return nil, errTooLong
	}
	var found []Frequency
	for _, r := range (intervals{}).add(low, high).where(func(x float64) float64 { return centre + shift.at(x) - x }, shift.bend()) {
		for _, x := range r {
			if x == low || x == high {
				continue
			}
			f, err := classify(ctx, inputs, modes, x)
			if err != nil {
				return nil, err
			}
			found = append(found, f)
		}
	}
	return found, ctx.Err()
}

// feedback is the effect of one group of inputs on a small change z of the phases:
// a sender's adds slope(ω) Σ_j A[i][j] (z_j(t - delay) - z_i) to z_i'.
type feedback struct {
	sender bool
	delay  float64
	weight float64 // of all its links into a node
	slope  harmonics
	noise  float64 // of the slope
}

// classify finds the stability of the synchronous solution with the frequency omega.
func classify(ctx context.Context, inputs []feedback, modes []models.Mode, omega float64) (Frequency, error) {
	slopes := make([]float64, len(inputs))
	for i, in := range inputs {
		slopes[i] = in.slope.at(omega)
	}
	f := Frequency{Omega: omega}
	for _, mode := range modes {
		if err := ctx.Err(); err != nil {
			return f, err
		}
		eq := scalarEquation{trivial: mode.Index == 0}
		for i, in := range inputs {
			own := complex(in.weight, 0)
			delayed := own
			if in.sender {
				delayed = mode.Eigenvalue
			}
			eq.a -= slopes[i] * in.weight
			eq.b, eq.tau = append(eq.b, complex(slopes[i], 0)*delayed), append(eq.tau, in.delay)
			eq.noise += in.noise*cmplx.Abs(delayed-own) + rounding*math.Abs(slopes[i])*(cmplx.Abs(delayed)+cmplx.Abs(own))
		}
		switch sign, err := eq.growth(); {
		case err != nil || sign > 0:
			return Frequency{Omega: omega}, err
		case sign == 0:
			f.Neutral = true
		}
	}
	f.Stable = !f.Neutral
	return f, nil
}

// scalarEquation is z' = a z + Σ b[i] z(t - tau[i]).
type scalarEquation struct {
	a       float64
	b       []complex128
	tau     []float64
	noise   float64 // of a root near zero
	trivial bool    // it has the root 0 of a common shift, which does not count
}

// growth returns the sign of the largest real part of a root, or 0 if that is within its error.
func (eq scalarEquation) growth() (sign int, err error) {
	// The characteristic function λ - a - Σ b exp(-λ tau) has this value and slope at zero.
	value, slope, gain, isReal := complex(-eq.a, 0), 1.0, 0.0, true
	for i, b := range eq.b {
		value, slope, gain, isReal = value-b, slope+real(b)*eq.tau[i], gain+cmplx.Abs(b), isReal && imag(b) == 0
	}
	// The first two cases need no roots. They are Wang's Theorem 16 if no weight is negative.
	switch dominant := eq.a+gain <= rounding*gain; {
	case dominant && !eq.trivial && cmplx.Abs(value) <= eq.noise:
		return 0, nil
	case dominant:
		return -1, nil
	case eq.trivial && slope < 0, !eq.trivial && isReal && real(value) < -eq.noise:
		return 1, nil
	case (math.Abs(eq.a)+gain)*slices.Max(eq.tau) > maxStiffness:
		return 0, errTooLong
	}
	mode := models.Mode{Dim: 1, Terms: []models.Term{{Input: models.Input{Delay: models.Now}, Weight: complex(eq.a, 0)}}}
	for i, b := range eq.b {
		mode.Terms = append(mode.Terms, models.Term{Input: models.Input{Delay: i}, Weight: b})
	}
	spectrum, err := bifurcation.NewCharacteristic(mode, []float64{1}, eq.tau).Roots(1/(math.Abs(eq.a)+gain), false)
	if err != nil {
		return 0, err
	}
	if eq.trivial {
		spectrum = spectrum.Without(0, false)
	}
	switch roots := spectrum.Values(); {
	case len(roots) == 0 || real(roots[0]) < -eq.noise:
		return -1, nil
	case real(roots[0]) > eq.noise:
		return 1, nil
	}
	return 0, nil
}
