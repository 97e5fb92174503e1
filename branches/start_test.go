package branches_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/contin-dde/contin/branches"
)

func TestStartKeepsItsSigns(t *testing.T) {
	const virus = "T' = 1e4 - 0.01*T - k*p*T*V\nI' = k*p*T*V - I\nV' = 3000*I - 23*V\n"
	const uninfected = 23 / (3000 * 5e-8)
	for name, c := range map[string]struct {
		equations   string
		guess, want []float64
		warning     string
	}{
		"a tiny Michaelis constant": {"x' = 0.8*p - x/(1e-14 + x)", []float64{1}, []float64{4e-14}, ""},
		"a huge Hill constant":      {"x' = 0.5*p - x^4/(1e15^4 + x^4)", []float64{1}, []float64{1e15}, ""},
		"a tiny one, from empty":    {"x' = 0.8*p - x^2/(1e-12 + x^2)", []float64{0}, []float64{2e-6}, ""},
		"three saturations": {"a' = 0.8*p - a/(1e-7 + a)\nb' = a/(1e-7 + a) - b^2/(1e10 + b^2)\nc' = b^2/(1e10 + b^2) - c^2/(1e-6 + c^2)",
			[]float64{1, 1, 1}, []float64{4e-7, 2e5, 2e-3}, ""},
		"a diode":             {"v' = 1e-3*p - 1e-14*(exp(v/0.025) - 1)", []float64{5}, []float64{0.025 * math.Log(1+1e11)}, ""},
		"not the empty state": {"N' = p*N*(1 - N(t - 1)/1e9)", []float64{10}, []float64{1e9}, ""},
		"unless it is asked":  {"N' = p*N*(1 - N(t - 1)/1e9)", []float64{0}, []float64{0}, ""},
		"negative stays so":   {"x' = p*x - x^3", []float64{-0.5}, []float64{-1}, ""},
		"a chemostat": {"S' = 0.5*p*(10 - S) - 2*S/(1e-3 + S)*X\nX' = (S/(1e-3 + S) - 0.5*p)*X",
			[]float64{10, 0.01}, []float64{1e-3, 4.9995}, ""},
		"prey and predators, far off": {"y' = y*x/(1 + x) - 0.2*p*y\nx' = x*(1 - x/0.5) - x*y/(1 + x)", []float64{1e3, 6e5}, []float64{0.625, 0.25}, ""},
		"an infection": {virus + "k = 5e-8", []float64{1e6, 1, 1e-3},
			[]float64{uninfected, 1e4 - 0.01*uninfected, (1e4 - 0.01*uninfected) * 3000 / 23}, ""},
		"one that dies out":      {virus + "k = 5e-9", []float64{1e6, 1, 1e-3}, []float64{1e6, 0, 0}, "I = 0, V = 0"},
		"no positive one":        {"x' = -p - x", []float64{1}, []float64{-1}, "x = -1"},
		"an angle near zero":     {"x' = y\ny' = -y - 0.2*p*sin(x(t - 1))", []float64{0.1, 0}, []float64{0, 0}, ""},
		"Newton overshoots":      {"x' = p*sin(x)", []float64{7.7}, []float64{2 * math.Pi}, ""},
		"the nearest of several": {"x' = -p*x*(x - 1)*(x - 2)*(x - 9)", []float64{0.3}, []float64{1}, ""},
	} {
		t.Run(name, func(t *testing.T) {
			s := model(c.equations, "p=1", 0.99, 1.01, 1)
			b := branches.Equilibria(t.Context(), s.Spec, s.parameters, c.guess)
			if got := strings.Join(b.Warnings, "\n"); (got == "") != (c.warning == "") || !strings.Contains(got, c.warning) {
				t.Errorf("the warnings are %q, want %q", got, c.warning)
			}
			b.Warnings = nil
			got := sound(t, b).Events[nearest(t, b, branches.Mark, 1)].State
			if !slices.EqualFunc(got, c.want, func(x, y float64) bool { return math.Abs(x-y) <= 1e-10*math.Abs(y)+1e-25 }) {
				t.Errorf("got %v, want %v", got, c.want)
			}
		})
	}
}

func TestShortestOrbitInChaos(t *testing.T) {
	// Lorenz's orbit LR has the period that shooting with Runge-Kutta steps gives.
	s := model("x' = 10*(y - x)\ny' = r*x - y - x*z\nz' = x*y - 8/3*z", "r=28", 27.9, 28.1, 28)
	b := branches.Orbits(t.Context(), s.Spec, s.parameters, []float64{1, 1, 1})
	if e := b.Events[nearest(t, b, branches.Mark, 28)]; math.Abs(e.Period-1.5586522107) > 1e-7 || e.Unstable != 1 || len(b.Warnings) != 1 {
		t.Errorf("the period is %v on %s", e.Period, describe(b))
	}

	// In Mackey and Glass's attractor it is the orbit that is born at the Hopf point.
	s = model("x' = 0.2*x(t - tau)/(1 + x(t - tau)^10) - 0.1*x", "tau=17", 4, 17.1, 17)
	born := s.from(t, s.equilibria(t, 1), hopf, 4)
	s.Vary.Low = 16.9
	b = branches.Orbits(t.Context(), s.Spec, s.parameters, []float64{1.2})
	if got, want := b.Events[nearest(t, b, branches.Mark, 17)].Period, born.Events[nearest(t, born, branches.Mark, 17)].Period; math.Abs(got/want-1) > 1e-6 {
		t.Errorf("the period is %v, want %v", got, want)
	}
}

func TestSymmetryHoldsAnUnstableOrbit(t *testing.T) {
	// The unit circle attracts within the plane z = 0, and repels across it.
	b := model("x' = x*(1 - x^2 - y^2) - y\ny' = y*(1 - x^2 - y^2) + x\nz' = p*z", "p=0.1", 0.09, 0.11, 0.1).orbits(t, 0.5, 0, 0)
	if e := b.Events[0]; math.Abs(e.Period-2*math.Pi) > 1e-7 || e.Unstable != 1 {
		t.Errorf("got %s", describe(b))
	}
}
