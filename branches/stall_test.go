package branches_test

import (
	"math"
	"strings"
	"testing"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/continuation"
)

// The orbit becomes a sawtooth that rises at the rate 1 from -1, and is ever higher as a falls to 1.
func TestBranchThatCreepsToInfinityStalls(t *testing.T) {
	s := model("x' = -x(t - a - x(t - a - x(t - a - x)))", "a=1", 0.5, 2)
	b := branches.Switch(t.Context(), s.Spec, origin(t, s.equilibria(t, 0), hopf, math.Pi/2))
	if end := b.Ends[1]; end.Reason != "stalled" || !strings.Contains(end.Message, "x seems to grow without bound as a nears 1") || len(b.Points) > 200 {
		t.Errorf("%s\n%s", end.Message, describe(b))
	}
}

// The equilibrium x = p + 1e-6 sin(1e6 p) turns through a right angle every few millionths.
func TestBranchOfShortStepsStalls(t *testing.T) {
	s := model("x' = p + 1e-6*sin(1e6*p) - x", "p=1", 1, 2)
	b := branches.Equilibria(t.Context(), s.Spec, s.parameters, []float64{1})
	if b.Ends[1].Reason != "stalled" || len(b.Points) > 300 {
		t.Errorf("%s\n%s", b.Ends[1].Message, describe(b))
	}
	s.Steps = continuation.Steps{Count: 400}
	if b = branches.Equilibria(t.Context(), s.Spec, s.parameters, []float64{1}); b.Ends[1].Reason != continuation.StepCount {
		t.Errorf("with a count: %s", describe(b))
	}
}
