package main

import (
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/contin-dde/contin/branches/result"
)

func runExample(t testing.TB, name string) (output string) {
	t.Helper()
	var messages strings.Builder
	output = filepath.Join(t.TempDir(), "result.json")
	if exit := execute(t.Context(), []string{"run", "../../configs/" + name + ".toml", "-o", output}, nil, io.Discard, &messages); exit != done {
		t.Fatalf("exit status %d:\n%s", exit, &messages)
	}
	return output
}

func TestExamplesRun(t *testing.T) {
	if testing.Short() {
		t.Skip("they take some seconds each")
	}
	checks := map[string]func(*testing.T, *result.Result){
		"hodgkin-huxley-spiral":     checkSpiral,
		"hodgkin-huxley-all-to-all": checkPrintedPeriods,
		"hutchinson-chain":          checkChain,
		"tree-of-neurons":           checkTree,
		"stuart-landau-brain":       checkBrain,
	}
	for _, name := range exampleNames() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			output := runExample(t, name)
			checkSchemas(t, "../../configs/"+name+studyExt, output)
			f, err := os.Open(output)
			if err != nil {
				t.Fatal(err)
			}
			defer f.Close() //nolint:errcheck // only read
			res, err := result.Read(f)
			if err != nil {
				t.Fatal(err)
			}
			for _, chart := range res.Charts {
				if len(chart.Warnings) > 0 || len(chart.Stable) == 0 {
					t.Errorf("chart %s has %d stable parts and the warnings %q", chart.Name, len(chart.Stable), chart.Warnings)
				}
			}
			if check := checks[name]; check != nil {
				check(t, res)
			}
		})
	}
}

// Orosz prints the periods of the two orbits at tau = 3.
func checkPrintedPeriods(t *testing.T, res *result.Result) {
	var periods []float64
	for _, b := range res.Branches {
		for _, e := range b.Events {
			if e.Type == "mark" {
				periods = append(periods, math.Round(100*e.Period)/100)
			}
		}
	}
	if slices.Sort(periods); !slices.Equal(periods, []float64{15.39, 17.78}) {
		t.Errorf("got the periods %v", periods)
	}
}

// The mode cos(kx) of a path decays at the rate m = D (2N/π)² sin²(πk/2N), and λ = -m - r exp(-λτ) has the root iω where ω² = r² - m².
func checkChain(t *testing.T, res *result.Result) {
	events := res.Branches[0].Events
	if len(events) != 3 {
		t.Fatalf("got %d events, want 3", len(events))
	}
	for k, e := range events {
		m := 0.3 * math.Pow(40/math.Pi*math.Sin(math.Pi*float64(k)/40), 2)
		omega := math.Sqrt(1.5*1.5 - m*m)
		if tau, _ := e.Parameters.Get("tau"); !near(tau, math.Acos(-m/1.5)/omega, 1e-8) || !near(e.Omega, omega, 1e-8) {
			t.Errorf("%s is at tau = %v with omega = %v", e.Label, tau, e.Omega)
		}
	}
}

// A block of the last k levels of a binary tree is a path with the weights √2. Its largest eigenvalue is Λ = 2√2 cos(π/(k+1)), and g = 1/Λ is a pitchfork.
func checkTree(t *testing.T, res *result.Result) {
	want := []struct {
		levels, multiplicity int
		breaks               []int
	}{{4, 1, nil}, {3, 1, []int{2, 3, 4}}, {2, 2, []int{3, 4}}}
	events := res.Branches[0].Events
	if len(events) != len(want) {
		t.Fatalf("got %d events, want %d", len(events), len(want))
	}
	for k, w := range want {
		g, _ := events[k].Parameters.Get("g")
		if !near(1/g, 2*math.Sqrt2*math.Cos(math.Pi/float64(w.levels+1)), 1e-8) || events[k].Mode.Multiplicity != w.multiplicity || !slices.Equal(events[k].Breaks, w.breaks) {
			t.Errorf("%s is at g = %v in %+v, and breaks %v", events[k].Label, g, events[k].Mode, events[k].Breaks)
		}
	}
}

// The values are from Newton's method in NumPy: on the characteristic matrix of the 8 complex variables, and on z = Z exp(iΩt).
func checkBrain(t *testing.T, res *result.Result) {
	e := res.Branches[0].Events[0]
	if v, _ := e.Parameters.Get("v"); !near(v, 17.56486499863, 1e-8) || !near(e.Omega, 0.21330463225, 1e-8) {
		t.Errorf("%s is at v = %v with omega = %v", e.Label, v, e.Omega)
	}
	if period := res.Simulations[0].Settled.Period; !near(period, 27.4756925, 1e-5) {
		t.Errorf("the run has the period %v", period)
	}
}

// By Shilnikov's theory, the folds of orbits that wind in on a saddle-focus close in on it
// from either side, by exp(-πσ/ω) each time, and π/ω apart in period. Here the focus has the
// roots σ ± iω = 0.09586 ± 0.68601i, by a separate calculation. A multiplier swings through
// +1 and -1 at each fold. So a false or a missing event breaks the sequence.
func checkSpiral(t *testing.T, res *result.Result) {
	var folds []result.Event
	doublings := 0
	for _, e := range res.Branches[0].Events {
		switch {
		case e.Period < 30 || e.Period > 66 || e.Mode.Name != "tangential":
		case e.Type == "fold":
			folds = append(folds, e)
		case e.Type == "period-doubling":
			doublings++
		default:
			t.Errorf("%s is a %s", e.Label, e.Type)
		}
	}
	if len(folds) != 8 || doublings != len(folds) {
		t.Fatalf("got %d folds and %d doublings", len(folds), doublings)
	}
	slices.SortFunc(folds, func(a, b result.Event) int { return int(a.Period - b.Period) })
	for i := 2; i < len(folds); i++ {
		tau := func(back int) float64 { return folds[i-back].Parameters.Values[len(folds[i].Parameters.Values)-1] }
		ratio, turn := (tau(0)-tau(1))/(tau(1)-tau(2)), folds[i].Period-folds[i-2].Period
		if math.Abs(ratio+0.6447) > 0.03 || math.Abs(turn-9.159) > 0.35 {
			t.Errorf("%s closes in by %.3g, a turn of %.3g later", folds[i].Label, ratio, turn)
		}
	}
}

func BenchmarkExamples(b *testing.B) {
	for _, name := range exampleNames() {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				runExample(b, name)
			}
		})
	}
}
