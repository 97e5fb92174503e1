package track

import (
	"errors"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// Spec is what a user asks of a branch, and what a curve, a switch or a chart adds to that.
type Spec struct {
	branch.Spec
	Second *branch.Range // on a curve
	Ties   []int         // as in a collocation.Family
	Forked bool          // the start is beside a point where branches cross
	Bare   bool          // events get no spectra, and points no sketches

	flatness *flatness // see Around
}

// NewSpec returns the spec that has only a pattern and a range.
func NewSpec(pattern models.Pattern, vary branch.Range) Spec {
	return Spec{Spec: branch.Spec{Pattern: pattern, Vary: vary}}
}

// Check returns what is wrong with starting from the given parameters and a state of n variables,
// for a branch that is periodic or not.
func (s Spec) Check(parameters []float64, n int, periodic bool) error {
	if s.Pattern.System != nil {
		if err := models.CheckMemory(s.Pattern.System); err != nil {
			return err
		}
	}
	if s.Pattern.System == nil || len(s.Pattern.Modes) == 0 {
		return errors.New("the pattern is empty")
	}
	sys, mesh := s.Pattern.System, s.Mesh.WithDefaults()
	sig := sys.Signature()
	switch {
	case len(parameters) != len(sig.Parameters) || n != len(sig.Variables):
		return fmt.Errorf("the system has %d parameters and %d variables, but the start has %d and %d",
			len(sig.Parameters), len(sig.Variables), len(parameters), n)
	case models.StructureOf(sys).Forced && !periodic:
		return errors.New("a forced system has no equilibria; a constant solution of it is a periodic one")
	case s.Pattern.Unfolded != nil && !periodic:
		return errors.New("a wave is a pattern of orbits, not of equilibria")
	case !models.StateDependent(sys) && slices.ContainsFunc(models.Delays(sys, parameters), func(tau float64) bool { return !(tau >= 0) }):
		return errors.New("a delay is negative at the start")
	case mesh.Degree < collocation.MinDegree || mesh.Degree > collocation.MaxDegree,
		mesh.Intervals != 0 && (mesh.Intervals < collocation.MinIntervals || mesh.Intervals > collocation.MaxIntervals),
		!(mesh.Tolerance >= collocation.MinTolerance && mesh.Tolerance <= collocation.MaxTolerance):
		return errors.New("the mesh settings are beyond their limits")
	case s.Second != nil && s.Second.Parameter == s.Vary.Parameter:
		return errors.New("a curve needs two different parameters")
	}
	for _, r := range s.Ranges() {
		if r.Parameter < 0 || r.Parameter >= len(parameters) || !(r.Low < r.High) || !linalg.Finite(r.High-r.Low) {
			return errors.New("a range must name a parameter, and have finite bounds in order")
		}
		if x := parameters[r.Parameter]; !r.Holds(x) {
			return fmt.Errorf("it would start at %s = %.8g, outside the range [%g, %g]; widen the range in vary", sig.Parameters[r.Parameter], x, r.Low, r.High)
		}
	}
	return nil
}

// Ranges returns those of the varied parameters, which are the leading unknowns.
func (s Spec) Ranges() []branch.Range {
	if s.Second == nil {
		return []branch.Range{s.Vary}
	}
	return []branch.Range{s.Vary, *s.Second}
}

// At returns the parameters with the varied ones taken from the unknowns u.
func (s Spec) At(parameters, u []float64) []float64 {
	p := s.Vary.With(parameters, u[0])
	if s.Second != nil {
		p[s.Second.Parameter] = u[1]
	}
	return p
}

// Unknowns returns the varied ones of the parameters, followed by the rest.
func (s Spec) Unknowns(parameters []float64, rest ...float64) (u []float64) {
	for _, r := range s.Ranges() {
		u = append(u, parameters[r.Parameter])
	}
	return append(u, rest...)
}

// Place names the varied parameters.
func (s Spec) Place(parameters []float64) string {
	return branch.Place(s.Pattern.System, parameters, s.Ranges()...)
}

// emptyBranch returns one that has only its ranges and its pattern.
func (s Spec) emptyBranch() *branch.Branch {
	b := &branch.Branch{Pattern: s.Pattern, Vary: s.Vary}
	if s.Second != nil {
		b.Second = *s.Second
	}
	return b
}
