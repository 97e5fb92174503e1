package branches

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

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
	sys, mesh := s.Pattern.System, s.Mesh.WithDefaults()
	sig := sys.Signature()
	switch {
	case len(parameters) != len(sig.Parameters) || n != len(sig.Variables):
		return fmt.Errorf("the system has %d parameters and %d variables, but the start has %d and %d",
			len(sig.Parameters), len(sig.Variables), len(parameters), n)
	case s.Pattern.Unfolded != nil && !periodic:
		return errors.New("a wave is a pattern of orbits, not of equilibria")
	case !models.StateDependent(sys) && slices.ContainsFunc(models.Delays(sys, parameters), func(tau float64) bool { return !(tau >= 0) }):
		return errors.New("a delay is negative at the start")
	case mesh.Degree < collocation.MinDegree || mesh.Degree > collocation.MaxDegree,
		mesh.Intervals != 0 && (mesh.Intervals < collocation.MinIntervals || mesh.Intervals > collocation.MaxIntervals),
		!(mesh.Tolerance >= collocation.MinTolerance && mesh.Tolerance <= collocation.MaxTolerance):
		return errors.New("the mesh settings are beyond their limits")
	case s.second != nil && s.second.Parameter == s.Vary.Parameter:
		return errors.New("a curve needs two different parameters")
	}
	for _, r := range s.ranges() {
		if r.Parameter < 0 || r.Parameter >= len(parameters) || !(r.Low < r.High) || !linalg.Finite(r.High-r.Low) {
			return errors.New("a range must name a parameter, and have finite bounds in order")
		}
		if x := parameters[r.Parameter]; !r.holds(x) {
			return fmt.Errorf("it would start at %s = %.8g, outside the range [%g, %g]; widen the range in vary", sig.Parameters[r.Parameter], x, r.Low, r.High)
		}
	}
	return nil
}

func (r Range) holds(x float64) bool { return r.Low <= x && x <= r.High }

// ranges returns those of the varied parameters, which are the leading unknowns.
func (s Spec) ranges() []Range {
	if s.second == nil {
		return []Range{s.Vary}
	}
	return []Range{s.Vary, *s.second}
}

// spans returns the scales of the varied parameters: the widths of their ranges, unless those
// are so narrow that rounding would show in them.
func (s Spec) spans() (spans []float64) {
	for _, r := range s.ranges() {
		spans = append(spans, max(r.High-r.Low, 1e-3*math.Abs(r.High)))
	}
	return spans
}

// at returns the parameters with the varied ones taken from the unknowns u.
func (s Spec) at(parameters, u []float64) []float64 {
	p := s.Vary.with(parameters, u[0])
	if s.second != nil {
		p[s.second.Parameter] = u[1]
	}
	return p
}

// unknowns returns the varied ones of the parameters, followed by the rest.
func (s Spec) unknowns(parameters []float64, rest ...float64) (u []float64) {
	for _, r := range s.ranges() {
		u = append(u, parameters[r.Parameter])
	}
	return append(u, rest...)
}

// pack returns the unknowns of an orbit.
func (s Spec) pack(y collocation.Orbit) []float64 {
	return collocation.Pack(y.Profile, s.unknowns(y.Parameters, y.Period)...)
}

// place names the varied parameters.
func (s Spec) place(parameters []float64) string {
	var words []string
	for _, r := range s.ranges() {
		words = append(words, fmt.Sprintf("%s = %.8g", s.Pattern.System.Signature().Parameters[r.Parameter], parameters[r.Parameter]))
	}
	return strings.Join(words, ", ")
}

// with returns the parameters with the varied one at x.
func (r Range) with(parameters []float64, x float64) []float64 {
	p := slices.Clone(parameters)
	p[r.Parameter] = x
	return p
}
