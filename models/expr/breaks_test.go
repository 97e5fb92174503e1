package expr_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/contin-dde/contin/models"
)

// breaksOf returns the function of the age in an integrand, and its breaks from 0 to 10.
func breaksOf(t *testing.T, integrand string) (models.Function, []float64) {
	t.Helper()
	d := models.MemoryOf(compileMemory(t, "x' = integral("+integrand+", s, 0, inf)")).Distributed[0]
	f := d.Kernel
	if f == nil {
		f = d.Integrand
	}
	return f, f.(interface {
		Breaks(p, values []float64, a, b float64) []float64
	}).Breaks(memoryParameters, nil, 0, 10)
}

func TestBreaksAreExact(t *testing.T) {
	for integrand, want := range map[string][]float64{
		"s^(m - 1)*exp(-m*s)*x(t - s)":          nil,
		"(exp(-s) - exp(-a*s))*x(t - s)":        nil,
		"exp(-(s - m)^2)*x(t - s)":              nil,
		"x(t - s)/(1 + s)^m":                    nil,
		"heaviside(tau - s)*x(t - s)":           {tau},
		"max(0, 1 - abs(s - m)/tau)*x(t - s)":   {m - tau, m, m + tau},
		"heaviside(1e-6 - (s - m)^2)*x(t - s)":  {m - 1e-3, m + 1e-3},
		"heaviside(mod(s, 4) - 1e-3)*x(t - s)":  {1e-3, 4, 4.001, 8, 8.001},
		"abs(sin(s))*x(t - s)":                  {math.Pi, 2 * math.Pi, 3 * math.Pi},
		"floor(s^2/30)*x(t - s)":                {math.Sqrt(30), math.Sqrt(60), math.Sqrt(90)},
		"tanh(heaviside(a - s)*x(t - s) + 0*s)": {a},
	} {
		_, got := breaksOf(t, integrand)
		missed := slices.ContainsFunc(want, func(s float64) bool {
			return !slices.ContainsFunc(got, func(r float64) bool { return math.Abs(r-s) < 1e-13 })
		})
		if missed || want == nil && got != nil || !slices.IsSorted(got) {
			t.Errorf("%s breaks at %v, want %v", integrand, got, want)
		}
	}
}

func TestBreaksBracketPeaks(t *testing.T) {
	const width = 1e-5
	for kernel, want := range map[string]float64{
		"exp(-((s - m)/1e-5)^2)":                             width * math.SqrtPi,
		"(s - m)^2*exp(-((s - m)/1e-5)^2)":                   width * width * width * math.SqrtPi / 2,
		"exp(-(log(s/m)/1e-5)^2)/s":                          width * math.SqrtPi,
		"1/cosh((s - tau)/1e-5)^2":                           2 * width,
		"(exp(-((s - m)/1e-5)^2) + 1e-5)":                    width * (math.SqrtPi + 10),
		"exp(1e6*log(1e6*s) - 1e6*s - lgamma(1e6) - log(s))": 1,
	} {
		f, breaks := breaksOf(t, kernel+"*x(t - s)")
		edges, got := slices.Concat([]float64{0}, breaks, []float64{10}), 0.0
		for k := range edges[1:] {
			got += quad.Fixed(func(s float64) float64 { return valuesOf(f, []float64{s})[0] }, edges[k], edges[k+1], 30, nil, 0)
		}
		if !(math.Abs(got/want-1) < 1e-7) {
			t.Errorf("%s has the mass %.10g between the breaks %v, want %.10g", kernel, got, breaks, want)
		}
	}
}
