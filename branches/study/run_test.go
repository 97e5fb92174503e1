package study

import (
	"bytes"
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/contin-dde/contin/branches/study/internal/plan"
)

// hayes has Hopf points at tau = 1.209 and 4.837, when b = 2.
const hayes = `
model.equations = "x' = -x - b*tanh(x(t - tau))"
parameters = { b = 2, tau = 0.5 }
`

func branchTable(name string, k plan.Kind, vary, rest string) string {
	return fmt.Sprintf("[[branch]]\nname = %q\nkind = %q\nvary = { %s }\n%s\n", name, k, vary, rest)
}

// family has children before their parents, and two branches in each wave.
var family = hayes +
	branchTable("across", plan.Equilibrium, "b = [1.5, 4]", `from = "M1"`) +
	branchTable("orbit", plan.Periodic, "tau = [0, 1.5]", "from = { branch = \"long\", type = \"hopf\", near = { period = 3.6, tau = 2 } }\nmark = { tau = 1.4 }") +
	branchTable("long", plan.Equilibrium, "tau = [0, 5]", "start = { x = 0.1 }") +
	branchTable("short", plan.Equilibrium, "tau = [0, 2]", "start = { x = 0.1 }\nmark = { tau = [1] }")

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
		if finished != len(s.plan.Branches) {
			t.Errorf("%d branches were reported done", finished)
		}
	}
	if diff := cmp.Diff(files[0].String(), files[1].String()); diff != "" {
		t.Error(diff)
	}
}

func TestFailuresAreKeptApart(t *testing.T) {
	s := mustLoad(t, hayes+
		branchTable("rest", plan.Equilibrium, "tau = [0, 5]", "start = { x = 0.1 }")+
		branchTable("calm", plan.Equilibrium, "tau = [0, 1]", "start = { x = 0.1 }\nmark = { tau = [0.75] }")+
		branchTable("vague", plan.Periodic, "tau = [0, 5]", `from = { branch = "rest", type = "hopf" }`)+
		branchTable("absent", plan.Periodic, "tau = [0, 5]", `from = { branch = "calm", type = "hopf" }`)+
		branchTable("outside", plan.Periodic, "tau = [0, 2]", `from = "H2"`)+
		branchTable("unlike", plan.Periodic, "tau = [0, 2]", `from = "M1"`)+
		branchTable("unknown", plan.Periodic, "tau = [0, 5]", `from = "H9"`)+
		branchTable("orphan", plan.Periodic, "tau = [0, 5]", `from = { branch = "unknown", type = "period-doubling" }`)+
		branchTable("panics", plan.Equilibrium, "tau = [0, 1]", "start = { x = 0.1 }"))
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
