package study

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/source"
)

const simulated = `[model]
equations = """
x' = (1 - x^2 - y^2)*x - 2*y + K*sum(x_j(t - tau))
y' = (1 - x^2 - y^2)*y + 2*x + K*sum(y_j(t - tau))
"""
[parameters]
K = 0.1
tau = 0.3
[network]
circulant = [0, 1, 0]
[[simulation]]
name = "run"
time = [0, 10]
history = { x = [1, "sin(t)", "i/N"], y = "random", y_2 = 5 }
`

func onOrbit(pattern, rest string) string {
	head, _, _ := strings.Cut(simulated, "time = ")
	return head + rest + `
from = "M1"
[[branch]]
name = "orbit"
kind = "periodic"
vary = { tau = [0.29, 0.31] }
mark = { tau = [0.3] }
start = { x = 1, y = 0 }
pattern = ` + pattern
}

func series(t *testing.T, s result.Simulation, name string) []float64 {
	t.Helper()
	x, ok := s.State.Get(name)
	if !ok || s.Failure.Reason != "" {
		t.Fatalf("%s is not among %v: %v", name, s.State.Names, s.Failure)
	}
	return x
}

func TestSimulationStaysOnAStableOrbit(t *testing.T) {
	res := mustRun(t, onOrbit("{ wave = 1 }", "time = [5, 200]")+"\nset = { K = -0.1 }").Result()
	run, mark := res.Simulations[0], res.Branches[0].Events[0]
	if s := run.Settled; !mark.Stable || s.State != "periodic" || math.Abs(s.Period-mark.Period) > 1e-6 || s.Wave == nil || *s.Wave != 1 {
		t.Errorf("from an orbit of the period %v, stable %t: %+v", mark.Period, mark.Stable, s)
	}
	for k, x := range series(t, run, "x_2") {
		if r := math.Hypot(x, series(t, run, "y_2")[k]); math.Abs(r-mark.Max.Values[0]) > 1e-6 {
			t.Fatalf("at t = %v the radius is %v, and the orbit's %v", run.T[k], r, mark.Max.Values[0])
		}
	}
}

func TestSimulationLeavesAnUnstableOrbitAtItsRate(t *testing.T) {
	const synchronous = `"synchronous"`
	res := mustRun(t, onOrbit(synchronous, "time = [0, 60]\nsample = 20\nkick = 1e-8\ntolerance = 1e-12")+"\nset = { K = -0.1 }").Result()
	run, mark := res.Simulations[0], res.Branches[0].Events[0]
	mu := mark.Spectrum[1].Values[0]
	want := math.Log(cmplx.Abs(complex(mu[0], mu[1]))) / mark.Period
	apart := func(k int) (d float64) {
		for _, v := range []string{"x", "y"} {
			for i := range 3 {
				d = math.Hypot(d, series(t, run, fmt.Sprint(v, "_", i+1))[k]-series(t, run, fmt.Sprint(v, "_", (i+1)%3+1))[k])
			}
		}
		return d
	}
	if got := math.Log(apart(3)/apart(1)) / 40; want < 0.05 || math.Abs(got/want-1) > 1e-3 {
		t.Errorf("the nodes part at the rate %v, and the multiplier gives %v", got, want)
	}
}

func TestSimulationReadsEachNode(t *testing.T) {
	text := simulated + "kick = { x_3 = 0.5 }\ndrive = { K_2 = \"K*t\" }\nrecord = { variables = [\"x\", \"y_2\", \"y_3\"] }\nsample = 0.1\n"
	run := mustRun(t, text).Result().Simulations[0]
	var first []float64
	for _, x := range run.State.Values {
		first = append(first, x[0])
	}
	if !slices.Equal(run.State.Names, []string{"x_1", "x_2", "y_2", "x_3", "y_3"}) || !slices.Equal(first[:4], []float64{1, 0, 5, 1.5}) || first[4] <= 0 || first[4] >= 1 {
		t.Errorf("%v start at %v", run.State.Names, first)
	}
	if K, _ := run.Drive.Get("K_2"); len(run.T) != 101 || run.T[3] != 0.3 || K[100] != 1 {
		t.Errorf("got the times %v and the drives %v", run.T, run.Drive)
	}
}

func TestSeedDecidesTheRun(t *testing.T) {
	text := simulated + "noise = { x = 0.1 }\nperturb = { weights = 0.1, delays = 0.1 }\n"
	end := func(more string) []float64 { return series(t, mustRun(t, text+more).Result().Simulations[0], "x_1") }
	if a := end("seed = 1"); !slices.Equal(a, end("seed = 1")) || floats.Distance(a, end("seed = 2"), 2) < 0.1 {
		t.Error("the run does not depend on the seed alone")
	}
}

func TestSimulationSurvivesAResultAndItsStudy(t *testing.T) {
	d := mustRun(t, onOrbit(`"synchronous"`, "time = 3\nkick = 0.1\ndrive = { K = \"sin(t)\" }"))
	if diff := cmp.Diff(encode(t, d), encode(t, mustRestore(t, encode(t, d)))); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff(d.Result().Simulations, mustRun(t, d.Study()).Result().Simulations); diff != "" {
		t.Error(diff)
	}
}

func TestSimulationsFailApart(t *testing.T) {
	runs := mustRun(t, strings.Replace(onOrbit(`"synchronous"`, "time = 1"), "M1", "H7", 1)+`
[[simulation]]
name = "other"
time = 1
from = "M1"`).Result().Simulations
	if !strings.Contains(runs[0].Failure.Message, "no event is labelled H7; there are M1") || len(runs[1].T) != 2001 {
		t.Errorf("got %v, and %d samples", runs[0].Failure, len(runs[1].T))
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if run := mustLoad(t, simulated).Run(ctx, Settings{}).Result().Simulations[0]; run.Failure.Reason != "interrupted" || len(run.T) != 1 {
		t.Errorf("got %v, and %d samples", run.Failure, len(run.T))
	}
}

func TestBadSimulation(t *testing.T) {
	for _, c := range [][3]string{
		{"[0, 10]", "[10, 0]", "must end well after"},
		{"[0, 10]", "[0, 1, 2]", "a start and an end"},
		{"[0, 10]", "10\nsample = 1e-7", "raise sample"},
		{"[0, 10]", "10\nstep = 1e-12", "limit of 1e9 steps"},
		{"[0, 10]", "10\nrecord = { variables = [\"x_4\"] }", `unknown variable "x_4"`},
		{"[0, 10]", "10\nrecord = { from = 11 }", "from 0 to 10"},
		{"[0, 10]", "10\ndrive = { x = 1 }", `unknown parameter "x" in drive`},
		{"[0, 10]", "10\ndrive = { K = \"x\" }", `unknown name "x"`},
		{"[0, 10]", "10\ndrive = { tau = \"t - 1\" }", "the delay of x_j(t - tau) is -1"},
		{"[0, 10]", "10\nnoise = { x = -1 }", "cannot be negative"},
		{"[0, 10]", "10\nnoise = { x = \"t\" }", `unknown name "t"`},
		{"[0, 10]", "10\nnoise = 0.1", "noise = { x = 0.1 }"},
		{"[0, 10]", "10\nperturb = { delays = 2 }", "from 0 to 1"},
		{"[0, 10]", "10\nfrom = \"H1\"", "not both"},
		{`, "i/N"`, "", "has 2 values, but the network has 3"},
		{`y = "random", `, "", "no value for y"},
		{"history", "histroy", `did you mean "history"`},
		{"circulant = [0, 1, 0]", "topology = \"all-to-all\"\nsize = 1e6", "at most 200000"},
	} {
		if _, err := load(&source.File{Path: "s.toml", Text: strings.Replace(simulated, c[0], c[1], 1)}); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q for %q: got %v, want %q", c[1], c[0], err, c[2])
		}
	}
}
