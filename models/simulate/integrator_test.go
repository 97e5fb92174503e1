package simulate_test

import (
	"math"
	"strings"
	"testing"

	"github.com/contin-dde/contin/models/expr"
	"github.com/contin-dde/contin/models/simulate"
)

func run(t *testing.T, equations string, until float64, history ...float64) (in *simulate.Integrator, steps int, err error) {
	t.Helper()
	sys, err := expr.Compile(equations, nil)
	if err != nil {
		t.Fatal(err)
	}
	for in, err = simulate.New(sys, nil, history, 1e-9); err == nil && in.Time() < until; steps++ {
		err = in.Step()
	}
	return in, steps, err
}

// By the method of steps, x' = -x(t - tau) from x = 1 is Σ (-1)^k (t - (k-1) tau)^k / k! over the positive bases.
func TestMethodOfSteps(t *testing.T) {
	for equations, tau := range map[string]float64{"x' = -x(t - 1)": 1, "x' = -x(t - 0.001)": 0.001} {
		in, steps, err := run(t, equations, 5, 1)
		if err != nil || steps > 400 {
			t.Fatalf("%s: %v after %d steps", equations, err, steps)
		}
		for _, time := range []float64{0.5, 2.2, 4.9} {
			var want float64
			for k := 0.0; k < 60 && time > (k-1)*tau; k++ {
				want += math.Pow(-(time-(k-1)*tau), k) / math.Gamma(k+1)
			}
			if got := in.Trajectory().Value(0, time); math.Abs(got-want) > 2e-8 {
				t.Errorf("%s: x(%g) = %v, want %v", equations, time, got, want)
			}
		}
	}
}

func TestCycleIsTheWholePeriod(t *testing.T) {
	// z has the periods π and 2π in it, and rises through its mid-range twice in each 2π.
	in, _, err := run(t, "z' = -z + 9*x*y + x\nx' = -y\ny' = x", 60, 0, 1, 0)
	if from, to, ok := in.Tail(30).Cycle(1e-4); err != nil || !ok || math.Abs(to-from-2*math.Pi) > 1e-6 {
		t.Errorf("got %v to %v, %v, %v; want a length of 2π", from, to, ok, err)
	}
}

func TestBlowUpNamesTheTimeAndTheVariable(t *testing.T) {
	if _, _, err := run(t, "y' = -y\nx' = x^2", 2, 1, 1); err == nil || !strings.Contains(err.Error(), "at t = 1, the solution blows up, with x") {
		t.Errorf("got %v", err)
	}
}
