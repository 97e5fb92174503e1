package simulate_test

import (
	"math"
	"testing"

	"github.com/contin-dde/contin/models/expr"
	"github.com/contin-dde/contin/models/network"
	"github.com/contin-dde/contin/models/simulate"
)

func TestForcing(t *testing.T) {
	late := problem("x' = heaviside(t - 1000.5)", "0", 1002, "0")
	late.Start = 1000
	sawtooth := func(t float64) float64 { return 2*math.Floor(t/2) + math.Pow(math.Mod(t, 2), 2)/2 }
	for name, c := range map[string]struct {
		simulate.Problem
		want  func(t float64) float64
		steps int
	}{
		"resonance":        {problem("x'' + x = 2*cos(t)", "0", 20, "0", "0"), func(t float64) float64 { return t * math.Sin(t) }, 600},
		"a late start":     {late, func(t float64) float64 { return ramp(t - 1000.5) }, 100},
		"a sawtooth":       {problem("x' = mod(t, 2)", "0", 10, "0"), sawtooth, 100},
		"a square wave":    {problem("x' = mod(floor(t), 2)", "0", 10, "0"), func(t float64) float64 { return math.Floor(t/2) + ramp(math.Mod(t, 2)-1) }, 100},
		"brief pulses":     {problem("x' = 1000*x*heaviside(1e-4 - mod(t + 0.75, 1))", "0", 10, "1"), func(t float64) float64 { return math.Exp(0.1 * math.Floor(t+0.7499)) }, 200},
		"a driven onset":   {problem("x' = 1000*heaviside(t - p)*heaviside(p + 0.001 - t)", "61.3", 100, "1"), func(t float64) float64 { return 1 + min(1, 1000*ramp(t-61.3)) }, 100},
		"a moving onset":   {problem("x' = heaviside(t - p)", "2 + t/2", 10, "1"), func(t float64) float64 { return 1 + ramp(t-4) }, 200},
		"a periodic delay": {problem("x' = y(t - 2 - sin(t))\ny' = 1", "0", 10, "0", "t"), func(t float64) float64 { return t*t/2 - 2*t + math.Cos(t) - 1 }, 300},
		"sample and hold":  {problem("x' = -x(floor(t))/2", "0", 10, "1"), func(t float64) float64 { return math.Pow(2, -math.Floor(t)) * (1 - math.Mod(t, 1)/2) }, 2000},
		"stiff":            {problem("x' = -1e7*(x - sin(t)) + cos(t)", "0", 10, "0"), math.Sin, 2000},
	} {
		times, out, err := solve(t, c.Problem, 20)
		if err != nil || out.Steps > c.steps {
			t.Errorf("%s: %d steps, and the error %v", name, out.Steps, err)
			continue
		}
		for k, at := range times {
			if got, want := out.Samples[0][k], c.want(at); !(math.Abs(got-want) < 1e-6*max(1, math.Abs(want))) {
				t.Errorf("%s: x(%v) = %v, want %v", name, at, got, want)
			}
		}
	}
}

// Each node has a brief pulse of its own in its links, and so gains the other's y.
func TestForcedNetwork(t *testing.T) {
	p := simulate.Problem{
		System:  must(expr.CompileNode("x' = sum(1000*heaviside(t - p)*heaviside(p + 0.001 - t)*y_j(t - 1))\ny' = 0", []string{"p"}, 2)),
		Network: must(network.Dense([][]float64{{0, 1}, {1, 0}})), Parameters: []float64{0}, End: 100, MaxStep: 100,
		History: signals("0", "0", "2", "3"), Drives: []simulate.Drive{{Signals: signals("71", "33")}},
	}
	_, out, err := solve(t, p, 1)
	if err != nil || math.Abs(out.Samples[0][1]-3) > 1e-8 || math.Abs(out.Samples[1][1]-2) > 1e-8 {
		t.Errorf("got %v, and the error %v", out.Samples, err)
	}
}
