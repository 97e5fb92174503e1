package switching

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

var (
	errLinear = errors.New("the equations are linear, so the crossing branch is vertical, with a solution of every size at that one parameter; " +
		"add the nonlinear terms that limit its growth")
	errCollision = errors.New("two roots collide on the imaginary axis, as they do without damping, so no isolated orbit is born; " +
		"add damping to follow orbits, or use a [[simulation]]")
)

// Barren says why no branch can be followed in the given system from the event e, if that is known beforehand.
func Barren(sys models.System, e branch.Event) error {
	switch e.Kind {
	case bifurcation.Hopf:
		if collides(e) {
			return errCollision
		}
	case bifurcation.Pitchfork, bifurcation.Transcritical, bifurcation.PeriodDoubling:
		if affine(sys, e.Parameters) {
			return errLinear
		}
	}
	return nil
}

// collides reports whether the critical root at e is double, although only one copy crosses.
func collides(e branch.Event) bool {
	// An error of 1e-8 parts a double root by split, and rounding by up to leastSplit. Its two halves are about equally
	// far from the critical value, whereas of two distinct roots one is that value.
	const split, leastSplit, unequal = 1e-4, 1e-7, 10

	var gaps []float64
	for _, s := range e.Spectra {
		for _, z := range s.Values {
			if s.Mode == e.Mode {
				gaps = append(gaps, cmplx.Abs(z-e.Critical)/e.Omega)
			}
		}
	}
	slices.Sort(gaps)
	return e.Repeated == 1 && len(gaps) > 1 && gaps[1] < min(split, max(leastSplit, unequal*gaps[0]))
}

// affine reports whether f(u) + f(-u/2) = f(u/2) + f(0) for the field, and the delays are the same at u and 0, at irregular states of
// all sizes. The time, or the frequency of a frame, is no part of u.
func affine(sys models.System, parameters []float64) bool {
	// There is a trial in each decade up to this many from 1. rounding allows for long sums, and for some cancellation.
	const decades, rounding = 30, 1e-10

	inputs, n := sys.Signature().Inputs, len(models.Variables(sys))
	at := func(f models.Function, share float64) [][]float64 {
		u, y := linalg.Rows[float64](nil, len(inputs), 2*decades+1), linalg.Rows[float64](nil, f.Outputs(), 2*decades+1)
		for q, in := range inputs {
			linalg.Scatter(u[q], q)
			for k := 0; k < len(u[q]) && in.Variable < n; k++ {
				u[q][k] *= share * math.Pow10(k-decades)
			}
		}
		f.Eval(y, u, parameters)
		return y
	}
	f := models.RestField(sys)
	whole, half, back, zero := at(f, 1), at(f, 0.5), at(f, -0.5), at(f, 0)
	for i := range whole {
		for k, y := range whole[i] {
			if !(math.Abs(y+back[i][k]-half[i][k]-zero[i][k]) <= rounding*(math.Abs(y)+math.Abs(zero[i][k]))) {
				return false
			}
		}
	}
	return slices.EqualFunc(at(sys.Delays(), 1), at(sys.Delays(), 0), slices.Equal)
}
