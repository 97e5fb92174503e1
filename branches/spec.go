package branches

import (
	"errors"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// check returns what is wrong with starting from the given parameters and a state of n variables,
// for a branch that is periodic or not.
func (s Spec) check(parameters []float64, n int, periodic bool) error {
	if s.Pattern.System == nil || len(s.Pattern.Modes) == 0 {
		return errors.New("the pattern is empty")
	}
	sys, r, mesh := s.Pattern.System, s.Vary, s.Mesh.WithDefaults()
	sig := sys.Signature()
	switch {
	case len(parameters) != len(sig.Parameters) || n != len(sig.Variables):
		return fmt.Errorf("the system has %d parameters and %d variables, but the start has %d and %d",
			len(sig.Parameters), len(sig.Variables), len(parameters), n)
	case r.Parameter < 0 || r.Parameter >= len(parameters) || !(r.Low < r.High) || !linalg.Finite(r.High-r.Low):
		return errors.New("the range must name a parameter, and have finite bounds in order")
	case !(r.Low <= parameters[r.Parameter] && parameters[r.Parameter] <= r.High):
		return fmt.Errorf("it would start at %s = %.8g, outside the range [%g, %g]; widen the range in vary",
			sig.Parameters[r.Parameter], parameters[r.Parameter], r.Low, r.High)
	case s.Pattern.Unfolded != nil && !periodic:
		return errors.New("a wave is a pattern of orbits, not of equilibria")
	case len(sys.Delays().Entries()) > 0:
		return errors.New("state-dependent delays are not available in this version")
	case !causal(sys, parameters):
		return errors.New("a delay is negative at the start")
	case mesh.Degree < collocation.MinDegree || mesh.Degree > collocation.MaxDegree,
		mesh.Intervals != 0 && (mesh.Intervals < collocation.MinIntervals || mesh.Intervals > collocation.MaxIntervals),
		!(mesh.Tolerance >= collocation.MinTolerance && mesh.Tolerance <= collocation.MaxTolerance):
		return errors.New("the mesh settings are beyond their limits")
	}
	return nil
}

// causal reports whether no delay is negative.
func causal(sys models.System, parameters []float64) bool {
	return !slices.ContainsFunc(models.Delays(sys, parameters), func(tau float64) bool { return !(tau >= 0) })
}

// causal returns the part of the range around the given parameters in which no delay is negative.
func (r Range) causal(sys models.System, parameters []float64) Range {
	const probes = 500
	start := parameters[r.Parameter]
	holds := func(x float64) bool { return causal(sys, r.with(parameters, x)) }
	edge := func(bound float64) float64 {
		in := start
		for k := probes - 1; k >= 0; k-- {
			out := bound + (start-bound)*float64(k)/probes
			if holds(out) {
				in = out
				continue
			}
			for mid := (in + out) / 2; mid != in && mid != out; mid = (in + out) / 2 {
				if holds(mid) {
					in = mid
				} else {
					out = mid
				}
			}
			break
		}
		return in
	}
	r.Low, r.High = edge(r.Low), edge(r.High)
	return r
}

// with returns the parameters with the varied one at x.
func (r Range) with(parameters []float64, x float64) []float64 {
	p := slices.Clone(parameters)
	p[r.Parameter] = x
	return p
}
