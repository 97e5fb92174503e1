package quadrature

import (
	"math"
	"math/cmplx"
	"strings"
	"testing"
)

func densityOf(k func(s float64) float64, a, b float64) (*Density, error) {
	d, err := resolve(func(y [][]float64, s []float64) {
		for j, x := range s {
			y[0][j] = k(x)
		}
	}, 1, 0, a, b, nil, tolerance)
	if err != nil {
		return nil, err
	}
	return d[0], nil
}

func gammaKernel(shape, rate, shift float64) func(float64) float64 {
	return func(s float64) float64 {
		lg, _ := math.Lgamma(shape)
		return rate * math.Exp((shape-1)*math.Log(rate*(s-shift))-rate*(s-shift)-lg)
	}
}

type transformCase struct {
	name      string
	k         func(float64) float64
	a, b      float64
	rate, tol float64 // a typical frequency, and the error allowed
	transform func(complex128) complex128
}

func transformCases() []transformCase {
	inf := math.Inf(1)
	gamma := func(name string, shape, rate, shift, tol float64) transformCase {
		return transformCase{name, gammaKernel(shape, rate, shift), shift, inf, rate, tol, func(z complex128) complex128 {
			return cmplx.Exp(-z*complex(shift, 0)) * cmplx.Pow(1+z/complex(rate, 0), complex(-shape, 0))
		}}
	}
	gaussian := func(name string, mean, width float64) transformCase {
		return transformCase{name, func(s float64) float64 {
			return math.Exp(-(s-mean)*(s-mean)/(2*width*width)) / width / math.Sqrt(2*math.Pi)
		}, 0, inf, 1 / mean, 1e-10, func(z complex128) complex128 {
			return cmplx.Exp(-z*complex(mean, 0) + z*z*complex(width*width/2, 0))
		}}
	}
	return []transformCase{
		gamma("whole shape", 4, 4, 0, 1e-11), gamma("broken shape", 2.3, 1, 0, 1e-11), gamma("singular", 0.3, 2, 0, 1e-10),
		gamma("shifted and singular", 0.5, 2, 1.5, 1e-9), gamma("microseconds", 3, 1e6, 0, 1e-11), gamma("aeons", 1, 1e-9, 0, 1e-11),
		gaussian("narrow", 1.3, 1e-3), gaussian("narrow beside an edge", 1.0003, 1e-4),
		{"triangle", func(s float64) float64 { return max(0, 1-math.Abs(s/0.7-1)) / 0.7 }, 0, inf, 1, 1e-10, func(z complex128) complex128 {
			return cmplx.Pow((1-cmplx.Exp(-0.7*z))/(0.7*z), 2)
		}},
		{"two scales", func(s float64) float64 { return 1e6*math.Exp(-1e6*s) + math.Exp(-s) }, 0, inf, 1, 1e-10, func(z complex128) complex128 {
			return 1/(1+z/1e6) + 1/(1+z)
		}},
		{"step", func(s float64) float64 { return math.Floor(s / 2) }, 1, 3, 1, 1e-10, func(z complex128) complex128 {
			return (cmplx.Exp(-2*z) - cmplx.Exp(-3*z)) / z
		}},
	}
}

func TestTransformsAgreeWithClosedForms(t *testing.T) {
	for _, c := range transformCases() {
		d, err := densityOf(c.k, c.a, c.b)
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		for _, z := range []complex128{0.01, 1i, -0.03 + 2i, 3 + 7i, 40i, 0.5 + 900i} {
			z *= complex(c.rate, 0)
			h := complex(1e-5*c.rate, 0)
			value, slope := d.Transform(z)
			if miss := cmplx.Abs(value - c.transform(z)); !(miss < c.tol) {
				t.Errorf("%s: the transform at %v is off by %.2g", c.name, z, miss)
			}
			if miss := cmplx.Abs(slope-(c.transform(z+h)-c.transform(z-h))/(2*h)) * c.rate; !(miss < 1e-6) {
				t.Errorf("%s: the slope at %v is off by %.2g", c.name, z, miss)
			}
			if bound := d.Bound(max(0, -real(z)), cmplx.Abs(z)); !(cmplx.Abs(value) <= bound*(1+1e-9)) {
				t.Errorf("%s: the bound %g at %v is below the value %g", c.name, bound, z, cmplx.Abs(value))
			}
		}
	}
}

func TestRulesIntegrateAWave(t *testing.T) {
	for _, c := range transformCases() {
		d, err := densityOf(c.k, c.a, c.b)
		if err != nil {
			t.Fatal(err)
		}
		var s, w []float64
		_, end := d.Support()
		for lo, step := -0.1/c.rate, 0.23/c.rate; lo < end; lo += step {
			s, w = d.Rule(s, w, lo, lo+step, 6)
		}
		var sum complex128
		for j := range s {
			sum += cmplx.Rect(w[j], -c.rate*s[j])
		}
		if miss := cmplx.Abs(sum - c.transform(complex(0, c.rate))); !(miss < c.tol) {
			t.Errorf("%s: off by %.2g", c.name, miss)
		}
	}
}

func TestMassesOfHeavyTailsAndSingularEnds(t *testing.T) {
	for name, c := range map[string]struct {
		k       func(float64) float64
		b, mass float64
	}{
		"power":     {func(s float64) float64 { return 1 / ((1 + s) * (1 + s)) }, math.Inf(1), 1},
		"lognormal": {func(s float64) float64 { return math.Exp(-math.Log(s)*math.Log(s)/2) / s }, math.Inf(1), math.Sqrt(2 * math.Pi)},
		"both ends": {func(s float64) float64 { return 1 / math.Sqrt(s*(1-s)) }, 1, math.Pi},
		"logarithm": {math.Log, 1, -1},
	} {
		d, err := densityOf(c.k, 0, c.b)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if miss := math.Abs(d.Mass - c.mass); !(miss < 1e-9 && miss <= d.Error) {
			t.Errorf("%s: the mass is off by %.2g, and its error is given as %.2g", name, miss, d.Error)
		} else if math.IsInf(c.b, 1) && d.Decay > 1e-6 {
			t.Errorf("%s: a heavy tail has the decay %g", name, d.Decay)
		}
	}
}

func TestTiltReachesTowardsTheAbscissa(t *testing.T) {
	d, err := densityOf(gammaKernel(2.5, 3, 0), 0, math.Inf(1))
	if err != nil || math.Abs(d.Decay/3-1) > 0.02 {
		t.Fatalf("the decay is %v, %v; want 3", d.Decay, err)
	}
	tilted, err := d.Tilted(2.4)
	if want := math.Pow(5, 2.5); err != nil || math.Abs(tilted.Mass/want-1) > 1e-11 {
		t.Errorf("the mass is %v, %v; want %v", tilted.Mass, err, want)
	}
}

func TestKernelsWithoutAnIntegralAreNamed(t *testing.T) {
	for want, kernels := range map[string][]func(float64) float64{
		"does not decay":  {math.Sin, math.Exp, func(s float64) float64 { return 1 / (1 + s) }},
		"has no integral": {func(s float64) float64 { return math.Exp(-s) / s }},
		"is NaN":          {func(s float64) float64 { return math.Exp(-s) * math.Sqrt(s-1) }},
	} {
		for _, k := range kernels {
			if _, err := densityOf(k, 0, math.Inf(1)); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("the error is %v; want one with %q", err, want)
			}
		}
	}
}
