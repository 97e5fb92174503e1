package pulse

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/contin-dde/contin/models/network"
)

func TestShiftAgainstClosedForms(t *testing.T) {
	mirollo := func(b float64) func(phi, eps float64) float64 {
		return func(phi, eps float64) float64 { return math.Exp(b*eps)*(phi+1/math.Expm1(b)) - 1/math.Expm1(b) }
	}
	voltage := func(I float64) func(phi, eps float64) float64 {
		return func(phi, eps float64) float64 {
			period := math.Log(I / (I - 1))
			return math.Log(I/(I-min(1, I*(1-math.Exp(-period*phi))+eps))) / period
		}
	}
	cube := func(x float64) float64 { return x * x * x }
	// Its slope is 0 at 1/2, where Newton's method alone would fly off.
	cubic := curve(func(phi float64) (float64, float64) {
		return 0.5 + 4*cube(phi-0.5), 12 * (phi - 0.5) * (phi - 0.5)
	})
	for name, c := range map[string]struct {
		U    Potential
		want func(phi, eps float64) float64
	}{
		"leaky":           {must(Leaky(4)), voltage(4)},
		"leaky, inverted": {hidden{must(Leaky(4))}, voltage(4)},
		"barely firing":   {hidden{must(Leaky(1.001))}, voltage(1.001)},
		"logarithmic":     {logarithmic(3), mirollo(3)},
		"convex":          {logarithmic(-0.01), mirollo(-0.01)},
		"linear":          {linear, func(phi, eps float64) float64 { return phi + eps }},
		"inflected":       {cubic, func(phi, eps float64) float64 { return 0.5 + math.Cbrt(cube(phi-0.5)+eps/4) }},
	} {
		var phi, eps, want []float64
		for _, x := range []float64{-0.04, 0, 0.035, 0.5, 0.999} {
			for _, e := range []float64{-100, -16, -3, -0.2, -1e-7, 0, 1e-7, 0.01, 0.3, 0.99, 5, 1000} {
				phi, eps, want = append(phi, x), append(eps, e), append(want, min(1, c.want(x, e)))
			}
		}
		if err := newShifter(c.U).shift(phi, eps); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		checkNear(t, name, phi, want, 1e-11)
	}
}

func TestBadPotentials(t *testing.T) {
	power := func(p float64) curve {
		return func(phi float64) (float64, float64) { return math.Pow(phi, p), p * math.Pow(phi, p-1) }
	}
	for words, U := range map[string]curve{
		"not increasing at phi = 0;":   func(phi float64) (float64, float64) { return 1 - phi, -1 },
		"not increasing at phi = 0.75": func(phi float64) (float64, float64) { return 3*phi - 2*phi*phi, 3 - 4*phi },
		"not increasing at phi = 0.5;": func(phi float64) (float64, float64) { return min(1, 2*phi), 1 + math.Copysign(1, 0.4999-phi) },
		"where inhibition takes":       power(2),
		"not 0 and 2":                  func(phi float64) (float64, float64) { return 2 * phi, 2 },
		"no finite value at phi = 0":   func(phi float64) (float64, float64) { return 1 + math.Log(phi), 1 / phi },
		"falls no lower than -1.31304": func(phi float64) (float64, float64) {
			return math.Tanh(phi) / math.Tanh(1), math.Pow(math.Cosh(phi), -2) / math.Tanh(1)
		},
		"inhibition takes it to -1.5": power(0.5),
	} {
		_, err := New(must(network.AllToAll(3)), U, -2, 0.25)
		if checkError(t, err, words); !errors.Is(err, ErrPotential) {
			t.Errorf("%v is not put down to the potential", err)
		}
	}
	for _, current := range []float64{1, 0.5, math.NaN(), math.Inf(1)} {
		_, err := Leaky(current)
		checkError(t, err, "above the threshold")
	}
}

func TestConcavity(t *testing.T) {
	// This one is concave from 0 to 1, and convex below.
	odd := curve(func(phi float64) (float64, float64) {
		return math.Asinh(phi) / math.Asinh(1), 1 / (math.Hypot(1, phi) * math.Asinh(1))
	})
	for k, c := range []struct {
		U        Potential
		strength float64
		want     bool
	}{
		{must(Leaky(4)), -16, true}, {must(Leaky(1e9)), -16, true}, {linear, -1, true},
		{logarithmic(3), -16, true}, {logarithmic(-1), -0.1, false}, {odd, -0.1, true}, {odd, -1, false},
	} {
		n := must(New(must(network.AllToAll(3)), c.U, c.strength, 0.25))
		if s := must(n.Synchrony()); n.Concave() != c.want || s.Bounded != c.want {
			t.Errorf("case %d: concave is %v and bounded %v", k, n.Concave(), s.Bounded)
		}
	}
}

// The first values are from a separate implementation of PCG-DXSM. If they change, so does every seeded study.
func TestScatterIsUniformAndStreamsDiffer(t *testing.T) {
	const n = 100_000
	a, b := scatter(n, 2, 1, phaseStream), scatter(n, 2, 1, firstKickStream)
	var mean, variance, covariance float64
	for i := range a {
		mean, variance, covariance = mean+a[i]/n, variance+a[i]*a[i]/n, covariance+a[i]*b[i]/n
	}
	// Four standard errors are at most 0.017.
	checkNear(t, "moments", []float64{mean, variance, covariance}, []float64{0, 4.0 / 3, 0}, 0.017)
	if slices.Min(a) < -2 || slices.Max(a) > 2 {
		t.Errorf("the values span %g to %g", slices.Min(a), slices.Max(a))
	}
	checkNear(t, "the first values", a[:3], []float64{1.7227785471187942, 0.9168577563208289, 1.6075496015910016}, 0)
}
