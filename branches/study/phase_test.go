package study

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/plan"
)

func morrisLecar(eps float64, weights, more string) string {
	return fmt.Sprintf(`model.builtin = "morris-lecar"
parameters.eps = %g
network.circulant = [%s]
[phase]
strength = "eps"
delay = "tau"
start = { v = 0, m = 0 }
%s
`, eps, weights, more)
}

const sixCells = `0, 1, "1/2", "1/3", "1/2", 1`

func mustReduce(t *testing.T, text string) *result.Result {
	t.Helper()
	res := mustLoad(t, text).Run(t.Context(), Settings{}).Result()
	if p := res.Phase; p.Failure != (result.Failure{}) || p.Warnings != nil {
		t.Fatalf("got %+v and the warnings %q", p.Failure, p.Warnings)
	}
	return res
}

// changes returns the delays at which a branch gains or loses its stability.
func changes(b result.Branch) (delays []float64) {
	var last float64
	for i, p := range b.Points {
		tau, _ := p.Parameters.Get("tau")
		switch {
		case i == 0 || p.Stable == b.Points[i-1].Stable:
		case p.Stable: // a bifurcation counts as stable
			delays = append(delays, tau)
		default:
			delays = append(delays, last)
		}
		last = tau
	}
	slices.Sort(delays)
	return delays
}

// A boundary of the network is that of the phase model plus a term in eps, which two strengths eliminate.
// The multipliers stay within about eps of 1, so they need a fine mesh.
func TestPhaseModelIsTheLimitOfWeakCoupling(t *testing.T) {
	for name, c := range map[string]struct {
		eps     float64
		weights string
		wave    int
	}{
		"synchrony":        {2e-4, sixCells, 0},
		"three clusters":   {2e-4, sixCells, 2},
		"inhibition":       {-2e-4, sixCells, 0},
		"a directed wave":  {2e-4, "0.5, 1, 0.2", 1},
		"and its opposite": {2e-4, "0.5, 1, 0.2", 2},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var want []float64
			var got [2][]float64
			for i := range got {
				orbit := branchTable("o", plan.Periodic, "tau = [0.1, 20]", fmt.Sprintf("start = { v = 0, m = 0 }\nmesh.tolerance = 1e-10\npattern.wave = %d", c.wave))
				res := mustReduce(t, morrisLecar(c.eps*float64(1+i), c.weights, orbit))
				got[i], want = changes(res.Branches[0]), nil
				for _, r := range res.Phase.Waves[c.wave].Stable {
					want = append(want, slices.DeleteFunc(slices.Clone(r[:]), func(tau float64) bool { return tau < 0.1 || tau > 20 })...)
				}
			}
			if len(want) == 0 || len(got[0]) != len(want) || len(got[1]) != len(want) {
				t.Fatalf("the stability changes at %g, and in the phase model at %g", got, want)
			}
			for k, tau := range want {
				if limit := 2*got[0][k] - got[1][k]; math.Abs(limit-tau) > 0.03*math.Abs(got[0][k]-tau) {
					t.Errorf("the boundaries %.7g and %.7g tend to %.7g, not to %.7g", got[1][k], got[0][k], limit, tau)
				}
			}
		})
	}
}

// The pairs are no pattern, so the network is taken in full.
func TestPairsAreStableInTheNetwork(t *testing.T) {
	const start = "start = { v = -0.25, m = 0.02, v_3 = 0.2, v_4 = 0.2, v_7 = 0.2, v_8 = 0.2, m_3 = 0.3, m_4 = 0.3, m_7 = 0.3, m_8 = 0.3 }"
	orbit := branchTable("o", plan.Periodic, "tau = [3.8, 8.4]", start+"\nset.tau = 6\npattern = \"full\"")
	res := mustReduce(t, morrisLecar(0.001, `0, 1, "1/2", "1/3", "1/4", "1/3", "1/2", 1`, orbit))
	got, want := changes(res.Branches[0]), res.Phase.Paired.Stable
	// The coupling shortens the period by 1%, so the boundaries move a little.
	if len(got) != 2 || len(want) != 1 || math.Abs(got[0]-want[0][0]) > 0.1 || math.Abs(got[1]-want[0][1]) > 0.1 {
		t.Errorf("the stability changes at %g, and in the phase model at %g", got, want)
	}
}

// Mackey-Glass cells have a delay of their own, so this tests the normalisation of their response too.
func TestLongDelayHasTheOrbitsOfTheNetwork(t *testing.T) {
	const cells = `
model.equations = "x' = 2*x(t - 1)/(1 + x(t - 1)^10) - x + eps*sum(x_j(t - tau) - x)"
parameters = { eps = 0.01, tau = 199 }
network = { topology = "all-to-all", size = 3 }
phase = { strength = "eps", delay = "tau", start = { x = 1.1 }, delays = [199.6] }
`
	res := mustReduce(t, cells+branchTable("o", plan.Periodic, "tau = [198.8, 200.4]", "start.x = 1.1\nmark.tau = 199.6"))
	marks := slices.DeleteFunc(res.Branches[0].Events, func(e result.Event) bool { return e.Type != "mark" })
	slices.SortFunc(marks, func(a, b result.Event) int { return cmp.Compare(b.Period, a.Period) })
	if len(marks) != 3 || len(res.Phase.Synchronous) != 3 {
		t.Fatalf("got %d orbits and the frequencies %v", len(marks), res.Phase.Synchronous)
	}
	// The coupling moves the period by up to 0.027. The next order is smaller by about eps times the row sum.
	for i, f := range res.Phase.Synchronous {
		if math.Abs(f.Period-marks[i].Period) > 0.027*0.02 || f.Stable != marks[i].Stable {
			t.Errorf("got %+v for the orbit of period %.7g, with %d unstable multipliers", f, marks[i].Period, marks[i].Unstable)
		}
	}
}

func TestBadPhase(t *testing.T) {
	checkRefused(t, morrisLecar(0.01, sixCells, "delays = [1, 2]"), map[string][2]string{
		`unknown parameter "epsilon"`:           {`strength = "eps"`, `strength = "epsilon"`},
		`the key "delay" is missing`:            {`delay = "tau"`, ``},
		`must be different parameters`:          {`delay = "tau"`, `delay = "eps"`},
		`still coupled at I = 0`:                {`strength = "eps"`, `strength = "I"`},
		`no sender is delayed by gK`:            {`delay = "tau"`, `delay = "gK"`},
		`start has no value for m`:              {`, m = 0`, ``},
		`a delay is -2 at tau = -2`:             {`[1, 2]`, `[1, -2]`},
		`the study has no [network]`:            {"network.circulant", "#"},
		`unknown key "strenght" in [phase]; di`: {`strength =`, `strenght =`}, //nolint:misspell // on purpose
	})
}

func TestPhaseSurvivesItsResultAndStudy(t *testing.T) {
	d := mustRun(t, morrisLecar(-0.01, "0, 1, 0.5, 1", "delays = [100, 3]"))
	text := encode(t, d)
	if back := mustRestore(t, text); encode(t, back) != text {
		t.Error("the restored result differs")
	}
	again := mustRun(t, d.Study())
	again.study.input = d.study.input
	if encode(t, again) != text {
		t.Error("the printed study gives another result")
	}
}

func TestInterruptedPhaseSaysSo(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if got := mustLoad(t, morrisLecar(0.01, sixCells, "")).Run(ctx, Settings{}).Result().Phase; got.Failure.Reason != "interrupted" {
		t.Errorf("got %+v", got.Failure)
	}
}
