package study

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"
)

// Without friction a double pendulum keeps its energy.
func TestDoublePendulum(t *testing.T) {
	run := mustRun(t, `[model]
equations = """
2*a'' + b''*cos(a - b) + b'^2*sin(a - b) + 2*sin(a) = 0
b'' + a''*cos(a - b) - a'^2*sin(a - b) + sin(b) = 0
"""
[[simulation]]
name = "swing"
time = 20
history = { a = "2 + sin(t)", b = 1 }
`).Result().Simulations[0]
	a, da, b, db := series(t, run, "a"), series(t, run, "a'"), series(t, run, "b"), series(t, run, "b'")
	want := 1 - 2*math.Cos(2) - math.Cos(1)
	for k := range run.T {
		if energy := da[k]*da[k] + db[k]*db[k]/2 + da[k]*db[k]*math.Cos(a[k]-b[k]) - 2*math.Cos(a[k]) - math.Cos(b[k]); math.Abs(energy-want) > 1e-6 {
			t.Fatalf("at t = %v the energy is %v, want %v", run.T[k], energy, want)
		}
	}
}

// On a directed ring of four, z_j = exp(i(t + jπ/2)) has z_{j+1}(t - π/2) = z_j, and so solves the equation.
func TestForcedComplexRing(t *testing.T) {
	run := mustRun(t, `[model]
complex = ["z"]
equations = "z' = i*z + (1 + cos(t))*(sum(z_j(t - pi/2)) - abs(z)^2*z)"
[network]
circulant = [0, 1, 0, 0]
[[simulation]]
name = "wave"
time = 5
history = { z = "exp(i*(t + j*pi/2))", z_2 = "-exp(i*t) + 5*i", "im(z)_2" = "-sin(t)" }
record = { variables = ["z_3"] }
`).Result().Simulations[0]
	if !slices.Equal(run.State.Names, []string{"re(z)_3", "im(z)_3"}) {
		t.Fatalf("it recorded %v", run.State.Names)
	}
	for k, at := range run.T {
		if z := complex(run.State.Values[0][k], run.State.Values[1][k]); cmplx.Abs(z-cmplx.Rect(1, at+1.5*math.Pi)) > 1e-6 {
			t.Fatalf("z_3(%v) = %v", at, z)
		}
	}
}

// Of the three cube roots, the start picks the one in the second quadrant.
func TestComplexStart(t *testing.T) {
	for _, start := range []string{`z = "-0.4 + 0.9*i"`, `"re(z)" = -0.4, "im(z)" = 0.9, "z'" = 0`} {
		res := mustRun(t, `[model]
complex = ["z"]
equations = "z'' + z' = a - z^3"
[parameters]
a = 1
[[branch]]
name = "root"
kind = "equilibrium"
vary = { a = [1, 1.1] }
start = { `+start+` }
`).Result()
		state := res.Branches[0].Points[0].State
		if z := complex(state.Values[0], state.Values[1]); cmplx.Abs(z-cmplx.Rect(1, 2*math.Pi/3)) > 1e-9 {
			t.Errorf("from %s: %v", start, state)
		}
	}
}

func TestTimeIsRefused(t *testing.T) {
	checkRefused(t, `model.equations = "x'' = (1 - x^2)*x' - x + eps*sum(x_j(t - tau))"
parameters = { eps = 0.01, tau = 1 }
network = { topology = "all-to-all", size = 3 }
phase = { strength = "eps", delay = "tau", start = { x = 1 } }
pulse = { potential = "phi*(2 - phi)", strength = -0.1, delay = 0.1, time = 1 }
`, map[string][2]string{
		"forced by t":    {"- x +", "- x + cos(t) +"},
		"on the time t":  {"(2 - phi)", "(2 - t)"},
		"goes in quotes": {"x = 1", "x = 1, x' = 0"},
	})
}
