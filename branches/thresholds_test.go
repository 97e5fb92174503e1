package branches_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models/network"
)

// notKnown checks that no point of b is trusted, and that a warning names the cause.
func notKnown(t *testing.T, b *branches.Branch, cause string) {
	t.Helper()
	if len(b.Points) == 0 || slices.ContainsFunc(b.Points, func(p branches.Point) bool { return !p.Doubtful }) ||
		!slices.ContainsFunc(b.Warnings, func(w string) bool { return strings.Contains(w, cause) }) {
		t.Errorf("want no trusted point, and %q, on %s", cause, describe(b))
	}
}

// In x' = -a x - sign(x(t - 1)), a perturbation shrinks by q = 1/(2 exp(a) - 1) in half a period. If a mode feels the
// relay with the weight Λ, a shift of one zero shifts the next by Λ (1 + q) - q. That is -1 at exp(a) = 1/(1 + Λ).
func TestRelaysInANetwork(t *testing.T) {
	pair := must(network.Circulant([]float64{0.3, 0.7}))
	for relay, lambda := range map[string]float64{
		"sum(sign(x_j(t - 1)))":              -0.4,
		"sign(sum(x_j(t - 1)))":              -0.4,
		"sum(sign(x(t - 1) + 9*x_j(t - 1)))": (1 - 0.4*9) / 10,
	} {
		b := model("x' = -a*x - "+relay, "a=1", 0.1, 1).on(pair, network.Shape{}).orbits(t, 1)
		e := b.Events[nearest(t, b, bifurcation.Pitchfork, 0)]
		if len(b.Events) != 1 || e.Mode != 1 || math.Abs(e.Parameters[0]+math.Log1p(lambda)) > 1e-7 {
			t.Errorf("%s: want a pitchfork at %v on %s", relay, -math.Log1p(lambda), describe(b))
		}
	}
}

func TestJumpsThatNoModeHolds(t *testing.T) {
	ring := must(network.Circulant([]float64{0, 1, 1}))
	for _, c := range []struct{ equations, cause string }{
		{"x' = -a*x - tanh(sum(sign(x_j(t - 1))))", "which is first"},
		{"x' = -a*x - 4*tanh(x(t - 1)) + sum(sign(x_j(t - 1)) - sign(x(t - 1)))", "which is first"},
		{"x' = -a*x - 4*tanh(x(t - 1)) + sum(abs(x_j - x))", "stays on a threshold"},
	} {
		s := model(c.equations, "a=1", 1, 1.2).on(ring, network.Shape{})
		notKnown(t, branches.Orbits(t.Context(), s.Spec, s.parameters, []float64{1}), c.cause)
	}
}

// The first two origins are unstable, though the derivative that is taken on the threshold is -1.
func TestAnEquilibriumOnAThreshold(t *testing.T) {
	for _, equations := range []string{"x' = -x - a*sign(x(t - 1))", "x' = -x + a*abs(x)"} {
		s := model(equations, "a=2", 2, 4)
		notKnown(t, branches.Equilibria(t.Context(), s.Spec, s.parameters, []float64{0}), "stays on a threshold")
	}
	smooth := model("x' = -a*x(t - 1)/(1 + abs(x(t - 1)))", "a=1", 1, 2).equilibria(t, 0)
	expect(t, smooth, 1e-8, at{bifurcation.Hopf, math.Pi / 2})
}

// The equilibria are x = 0 up to I = c, x = c - I back to I = c - 1, and then x = 1.
func TestFoldsAtCorners(t *testing.T) {
	for _, c := range []float64{0, 0.37, 1} {
		for _, unit := range []float64{1, 1e-6} {
			for _, x := range []float64{0, 1} {
				s := model("x' = -x + u*min(1, max(0, 2*x(t - 1)/u + I - c))", fmt.Sprint("I=", 6*x-3, " c=", c, " u=", unit), -3, 3, c)
				b := s.equilibria(t, unit*x)
				expect(t, b, 1e-7, at{bifurcation.Fold, c}, at{bifurcation.Fold, c - 1})
				expectEnd(t, b, continuation.Bound, 3-6*x, 0)
			}
		}
	}
	s := model("x' = -x + I + heaviside(x - 1)", "I=0", -1, 2)
	if b := branches.Equilibria(t.Context(), s.Spec, s.parameters, []float64{0}); !strings.Contains(b.Ends[1].Message, "meets a threshold") {
		t.Errorf("the end says %q", b.Ends[1].Message)
	}
}

// Here x stays on the corner, which only drives y.
func TestACornerWithoutFeedback(t *testing.T) {
	trusted(t, model("x' = -a*x\ny' = -y + max(0, x)", "a=1", 1, 2).equilibria(t, 0, 0))
}
