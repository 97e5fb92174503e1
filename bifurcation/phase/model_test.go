package phase

import (
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/models/expr"
	"github.com/contin-dde/contin/models/network"
)

// reduce returns the phase model of four nodes on a ring, with the cycle (cos t, sin t) and
// the response (-sin t, cos t). The coupling is added to the equation of x.
func reduce(t *testing.T, coupling string) (*Model, error) {
	t.Helper()
	node, err := expr.CompileNode("x' = (1 - x^2 - y^2)*x - y + "+coupling+"\ny' = (1 - x^2 - y^2)*y + x", []string{"eps", "tau"}, 4)
	if err != nil {
		t.Fatal(err)
	}
	circle := func(ahead float64) collocation.Profile {
		return collocation.Sample(collocation.Uniform(20), 10, 2, func(x []float64, s float64) { x[1], x[0] = math.Sincos(2*math.Pi*s + ahead) })
	}
	c := Coupling{Node: node, Network: mustCirculant(t, 0, 1, 0, 1), Parameters: []float64{0.01, 0.3}, Strength: 0, Delay: 1}
	return c.Reduce(t.Context(), collocation.Orbit{Profile: circle(0), Period: 2 * math.Pi}, circle(math.Pi/2), 1e-11)
}

func mustCirculant(t *testing.T, w ...float64) *network.Network {
	t.Helper()
	net, err := network.Circulant(w)
	if err != nil {
		t.Fatal(err)
	}
	return net
}

// The means are by hand: that of -sin t cos(t + p) is (sin p)/2, and that of -sin t sin(t + p) is -(cos p)/2.
func TestInteraction(t *testing.T) {
	const pi = math.Pi
	sine := intervals{{0, pi / 2}, {3 * pi / 2, 2 * pi}} // where synchrony is stable
	for coupling, want := range map[string]struct {
		a, b   [3]float64
		stable intervals
	}{
		"eps*sum(x_j(t - tau))":                     {b: [3]float64{0, 0.5}, stable: sine},
		"eps/N*sum(x_j(t - tau) - y)":               {a: [3]float64{0.125}, b: [3]float64{0, 0.125}, stable: sine},
		"tanh(3*sum(eps*x_j(t - tau)))":             {b: [3]float64{0, 1.5}, stable: sine},
		"eps*(sum(x_j(t - tau)) - y)":               {b: [3]float64{0, 0.5}, stable: sine},
		"eps*sum(x_j(t - tau) - y(t - tau))":        {a: [3]float64{0.5}, b: [3]float64{0, 0.5}, stable: sine},
		"eps*sum(heaviside(x_j(t - tau)))":          {b: [3]float64{0, 1 / pi}, stable: sine},
		"eps*x*sum(x_j(t - tau)^2)":                 {b: [3]float64{0, 0, 0.125}, stable: intervals{{0, pi / 4}, {3 * pi / 4, 5 * pi / 4}, {7 * pi / 4, 2 * pi}}},
		"eps*sum(x_j(t - 2*tau))":                   {b: [3]float64{0, 0.5}, stable: intervals{{0, pi / 4}, {3 * pi / 4, 5 * pi / 4}, {7 * pi / 4, 2 * pi}}},
		"eps*sum(x_j(t - tau - pi/2))":              {a: [3]float64{0, -0.5}, stable: intervals{{pi, 2 * pi}}},
		"-eps*sum(y_j(t - tau))":                    {a: [3]float64{0, 0.5}, stable: intervals{{0, pi}}},
		"eps*sum(x_j(t - tau)) + sum(eps*x_j/2)":    {b: [3]float64{0, 0.75}, stable: intervals{{0, 2 * pi / 3}, {4 * pi / 3, 2 * pi}}},
		"eps*sum(x_j(t - tau) - x_j(t - 2*tau))":    {stable: intervals{{0, 2 * pi / 3}, {4 * pi / 3, 2 * pi}}},
		"eps*sum(x_j(t - tau) - 0.99999999*x_j)*50": {b: [3]float64{0, 25e-8}, stable: intervals{{0, math.Acos(0.99999999)}, {2*pi - math.Acos(0.99999999), 2 * pi}}},
	} {
		t.Run(coupling, func(t *testing.T) {
			m, err := reduce(t, coupling)
			if err != nil {
				t.Fatal(err)
			}
			a, b := m.Fourier()
			wantA, wantB := make([]float64, len(a)), make([]float64, len(a))
			copy(wantA, want.a[:])
			copy(wantB, want.b[:])
			if diff := cmp.Diff([][]float64{wantA, wantB}, [][]float64{a, b}, cmpopts.EquateApprox(0, 1e-10)); diff != "" {
				t.Error(diff)
			}
			waves, err := m.Waves(t.Context(), mustCirculant(t, 0, 1, 0, 1))
			if err != nil {
				t.Fatal(err)
			}
			// Where the slope only touches zero, a boundary moves by the root of its error.
			if diff := cmp.Diff(want.stable, intervals(waves[0].Stable), cmpopts.EquateApprox(0, 5e-5)); diff != "" {
				t.Error(diff)
			}
		})
	}
}

// On the circle this link is 2|sin(p/2)| (|sin| + |cos|)(t + p/2), so H = -4|sin(p/2)|/π, with a kink at zero.
func TestSharpInteractionDoesNotRing(t *testing.T) {
	m, err := reduce(t, "eps*y*sum(abs(x_j(t - tau) - x) + abs(y_j(t - tau) - y))")
	if err != nil {
		t.Fatal(err)
	}
	waves, err := m.Waves(t.Context(), mustCirculant(t, 0, 1))
	_, blur := m.Accuracy()
	if err != nil || blur == 0 || blur > 0.002 {
		t.Fatalf("got the blur %g and the error %v", blur, err)
	}
	if diff := cmp.Diff([][2]float64{{0, math.Pi}}, waves[0].Stable, cmpopts.EquateApprox(0, blur)); diff != "" {
		t.Error(diff)
	}
}

func TestReduceRefuses(t *testing.T) {
	for coupling, want := range map[string]string{
		"eps*sum(x_j(t - tau)) + sum(y_j)/100":              "still coupled at eps = 0",
		"eps*tanh(sum(x_j(t - tau)))":                       "not linear in the sums",
		"eps*sum(x_j(t - tau))*sum(y_j)":                    "not linear in the sums",
		"eps*min(sum(x_j(t - tau)), 1.5)":                   "not linear in the sums",
		"eps^2*sum(x_j(t - tau))":                           "no link moves the phase",
		"sqrt(eps)*sum(x_j(t - tau))":                       "not finite",
		"eps*sum(x_j(t - tau)) + x(t - tau)/100":            "the uncoupled node depends on tau",
		"eps*sum(x_j(t - tau)) + tau/100":                   "the uncoupled node depends on tau",
		"eps*exp(-tau)*sum(x_j(t - tau))":                   "outside its delays",
		"eps*sum(x_j(t - tau^2))":                           "not linear in tau",
		"eps*sum(x_j(t - tau - eps))":                       "depends on the strength",
		"eps*sum(x_j(t - tau - x^2))":                       "depends on the state",
		"eps*sum(x_j(t - 1) - x(t - tau))":                  "no sender is delayed by tau",
		"eps*sum((x_j(t - tau) - x(t - tau))^3)":            "act jointly",
		"eps*y*sum(x_j(t - tau)*x_j)":                       "act jointly",
		"eps*(sum(x_j(t - tau)) + y*x(t-tau)*x(t - 2*tau))": "act jointly",
	} {
		if _, err := reduce(t, coupling); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", coupling, err, want)
		}
	}
}
