package study

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/branches/result"
)

// hayes has Hopf points at tau = 1.209 and 4.837, when b = 2.
const hayes = `
model.equations = "x' = -x - b*tanh(x(t - tau))"
parameters = { b = 2, tau = 0.5 }
`

func branch(name string, k kind, vary, rest string) string {
	return fmt.Sprintf("[[branch]]\nname = %q\nkind = %q\nvary = { %s }\n%s\n", name, k, vary, rest)
}

// family has children before their parents, and two branches in each wave.
var family = hayes +
	branch("across", equilibrium, "b = [1.5, 4]", `from = "M1"`) +
	branch("orbit", periodic, "tau = [0, 1.5]", "from = { branch = \"long\", type = \"hopf\", near = { period = 3.6, tau = 2 } }\nmark = { tau = 1.4 }") +
	branch("long", equilibrium, "tau = [0, 5]", "start = { x = 0.1 }") +
	branch("short", equilibrium, "tau = [0, 2]", "start = { x = 0.1 }\nmark = { tau = [1] }")

func TestWavesAndLabels(t *testing.T) {
	res := mustLoad(t, family).Run(t.Context(), Settings{}).Result()
	var got []string
	for _, b := range res.Branches {
		line := fmt.Sprint(b.Name, " ", b.Parent)
		for _, e := range b.Events {
			line += " " + e.Label
		}
		got = append(got, line)
	}
	want := []string{"across {short M1} H4", "orbit {long H1} M2", "long { } H1 H2", "short { } M1 H3"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Fatal(diff)
	}
	if tau, _ := res.Branches[0].Events[0].Parameters.Get("tau"); tau != 1 {
		t.Errorf("the branch from the mark has tau = %g", tau)
	}
	if p := res.Branches[1].Events[0].Profile; len(p.Mesh) < 2 || len(p.Values.Values[0]) != (len(p.Mesh)-1)*(p.Degree+1) {
		t.Errorf("the mark on the orbit has the profile %v", p)
	}
}

func TestBytesDoNotDependOnWorkers(t *testing.T) {
	s := mustLoad(t, family)
	var files [2]bytes.Buffer
	for i := range files {
		finished := 0 // unguarded, for the race detector to watch
		count := func(p Progress) {
			if p.Done {
				finished++
			}
		}
		if err := s.Run(t.Context(), Settings{Workers: i + 1, Progress: count}).Result().Write(&files[i]); err != nil {
			t.Fatal(err)
		}
		if finished != len(s.plans) {
			t.Errorf("%d branches were reported done", finished)
		}
	}
	if diff := cmp.Diff(files[0].String(), files[1].String()); diff != "" {
		t.Error(diff)
	}
}

func TestFailuresAreKeptApart(t *testing.T) {
	s := mustLoad(t, hayes+
		branch("rest", equilibrium, "tau = [0, 5]", "start = { x = 0.1 }")+
		branch("calm", equilibrium, "tau = [0, 1]", "start = { x = 0.1 }\nmark = { tau = [0.75] }")+
		branch("vague", periodic, "tau = [0, 5]", `from = { branch = "rest", type = "hopf" }`)+
		branch("absent", periodic, "tau = [0, 5]", `from = { branch = "calm", type = "hopf" }`)+
		branch("outside", periodic, "tau = [0, 2]", `from = "H2"`)+
		branch("unlike", periodic, "tau = [0, 2]", `from = "M1"`)+
		branch("unknown", periodic, "tau = [0, 5]", `from = "H9"`)+
		branch("orphan", periodic, "tau = [0, 5]", `from = { branch = "unknown", type = "period-doubling" }`)+
		branch("panics", equilibrium, "tau = [0, 1]", "start = { x = 0.1 }"))
	want := map[string]string{
		"vague":   "H2 (hopf, tau = 4.8368); choose one with near",
		"absent":  "no hopf point; it has M1 (mark, tau = 0.75)",
		"outside": "widen the range",
		"unlike":  `kind must be "equilibrium"`,
		"unknown": "there are H1, H2, M1",
		"orphan":  `"unknown" has no points`,
		"panics":  "internal error: broken",
	}
	res := s.Run(t.Context(), Settings{Progress: func(p Progress) {
		if p.Branch == "panics" {
			panic("broken")
		}
	}}).Result()
	for _, b := range res.Branches {
		message, fails := want[b.Name]
		for _, end := range b.Ends {
			if fails != (end.Reason == "no-convergence") || fails != (len(b.Points) == 0) || !strings.Contains(end.Message, message) {
				t.Errorf("%s has %d points and the end %v, want %q", b.Name, len(b.Points), end, message)
			}
		}
	}
}

func TestCancelKeepsPoints(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	res := mustLoad(t, family).Run(ctx, Settings{Workers: 1, Progress: func(p Progress) {
		if p.Points == 3 {
			cancel()
		}
	}}).Result()
	for _, b := range res.Branches {
		if (len(b.Points) > 0) != (b.Name == "long") || b.Ends[0].Reason != "interrupted" && b.Ends[1].Reason != "interrupted" {
			t.Errorf("%s has %d points and the ends %v", b.Name, len(b.Points), b.Ends)
		}
	}
}

func TestNearIsFreeOfUnits(t *testing.T) {
	s := mustLoad(t, family)
	parent := &job{plan: *s.plan("long"), branch: &branches.Branch{}}
	for _, p := range [][3]float64{{2, 1000, 0.001}, {2 + 1e-15, 1100, 0.009}, {2, 5000, 0.008}} {
		point := branches.Point{Parameters: p[:2], State: p[2:]}
		parent.branch.Points = append(parent.branch.Points, point)
		parent.branch.Events = append(parent.branch.Events, branches.Event{Point: point, Kind: branches.Mark})
	}
	o := &origin{event: eventType{kind: branches.Mark}, near: []coordinate{{"b", 1}, {"tau", 1000}, {"x", 0.008}}}
	if got, err := s.pick(&job{plan: plan{from: o}}, parent); got != 1 || err != nil {
		t.Errorf("got event %d, %v", got, err)
	}
}

func TestProfileIsSplitByVariable(t *testing.T) {
	x := exporter{variables: []string{"v", "w"}}
	got := x.byVariable([]float64{1, 2, 10, 20, 3, 4, 30, 40}, 1)
	want := result.Named[[]float64]{Names: x.variables, Values: [][]float64{{1, 2, 3, 4}, {10, 20, 30, 40}}}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestMakeFinite(t *testing.T) {
	point := branches.Point{Parameters: []float64{1}}
	b := &branches.Branch{Events: []branches.Event{{
		Point: point, Error: math.NaN(), Spectra: []branches.Spectrum{{Values: []complex128{complex(math.Inf(1), 0), 1}}},
	}}}
	vary := ranges{{Low: 1, High: 4}}
	if ok := makeFinite(b, vary); !ok || b.Events[0].Error != 3 || len(b.Events[0].Spectra[0].Values) != 1 || len(b.Warnings) != 2 {
		t.Errorf("got %v and %+v", ok, b)
	}
	point.Period = math.NaN()
	if makeFinite(&branches.Branch{Points: []branches.Point{point}}, vary) {
		t.Error("a period of NaN passed")
	}
}
