package study

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/contin-dde/contin/branches/study/internal/plan"
)

// pair is two Hopfield neurons, at rest for every a. It has a pitchfork in each
// mode, whose side branches have symmetric events, and a Hopf point.
const pair = `
model.equations = """
x' = -x + a*tanh(y) + 2.05*sum(tanh(y_j(t - tau)))
y' = -y - 2*tanh(x)
"""
parameters = { a = 2.4, tau = 1.5 }
network.circulant = [0, 1]
`

// cross has a transcritical point at q = 0, and on the crossing branch a Hopf point at q = π/2.
const cross = `
model.equations = "u' = u*(q - u(t - 1))"
parameters.q = -1
`

func mustRun(t *testing.T, text string) *Diagram {
	t.Helper()
	d := mustLoad(t, text).Run(t.Context(), Settings{})
	for _, b := range d.Result().Branches {
		if len(b.Points) == 0 {
			t.Fatalf("%s: %s", b.Name, b.Ends[0].Message)
		}
	}
	return d
}

// outline lists each branch with the label of its parent, and its own labels.
func outline(d *Diagram) []string {
	var lines []string
	for _, br := range d.state.Diagram.Branches {
		lines = append(lines, strings.TrimSpace(fmt.Sprintf("%s <%s> %s", br.Name, br.Parent.Label, strings.Join(br.Labels, " "))))
	}
	return lines
}

func checkOutline(t *testing.T, d *Diagram, want ...string) {
	t.Helper()
	if diff := cmp.Diff(want, outline(d)); diff != "" {
		t.Error(diff)
	}
}

func encode(t *testing.T, d *Diagram) string {
	t.Helper()
	var text strings.Builder
	if err := d.Result().Write(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func restOfCross(keys string) string {
	return cross + branchTable("rest", plan.Equilibrium, "q = [-1, 1.7]", "start = { u = 0 }\n"+keys)
}

func TestFollowGoesAsDeepAsAsked(t *testing.T) {
	checkOutline(t, mustRun(t, restOfCross("follow = 1")), "rest <> T1", "rest/T1 <T1> T2 H1")

	d := mustRun(t, restOfCross("follow = 9\nmark = { q = 1.6 }\nmesh = { degree = 4 }"))
	checkOutline(t, d, "rest <> T1 M1", "rest/T1 <T1> T2 H1 M2", "rest/H1 <H1> M3")
	if got := d.state.Diagram.Named("rest/H1").Computed.Events[0].Profile.Degree; got != 4 {
		t.Errorf("the orbits have the degree %d", got)
	}
}

func TestFollowGoesThroughNamedBranches(t *testing.T) {
	d := mustRun(t, restOfCross("follow = 2")+branchTable("side", plan.Equilibrium, "q = [-0.5, 1.65]", `from = "T1"`))
	checkOutline(t, d, "rest <> T1", "side <T1> T2 H1", "side/H1 <H1>")
	if got := d.state.Diagram.Named("side/H1").Vary[0].High; got != 1.7 {
		t.Errorf("the range of the followed branch ends at %g", got)
	}
}

func TestFromAFollowedBranch(t *testing.T) {
	for _, from := range []string{`"H1"`, `{ branch = "rest/T1", type = "hopf", near = { u = 1.5 } }`} {
		d := mustRun(t, restOfCross("follow = 2")+branchTable("orbit", plan.Periodic, "q = [1, 1.6]", "from = "+from))
		checkOutline(t, d, "rest <> T1", "orbit <H1>", "rest/T1 <T1> T2 H1")
	}
	s := mustLoad(t, restOfCross("follow = 1")+branchTable("orbit", plan.Periodic, "q = [1, 1.6]", `from = { branch = "rest/T7", type = "hopf" }`))
	if got := s.Run(t.Context(), Settings{}).state.Diagram.Named("orbit").Computed.Ends[0].Message; !strings.Contains(got, "there are rest, orbit, rest/T1") {
		t.Errorf("got %q", got)
	}
}

func TestFollowedBytesDoNotDependOnWorkers(t *testing.T) {
	s := mustLoad(t, pair+branchTable("rest", plan.Equilibrium, "a = [-2.8, 2.1]", "start = { x = 0, y = 0 }\nfollow = 2\nsteps.count = 60"))
	one := s.Run(t.Context(), Settings{Workers: 1})
	if len(one.state.Diagram.Branches) < 5 {
		t.Fatalf("there are only %q", outline(one))
	}
	if encode(t, one) != encode(t, s.Run(t.Context(), Settings{Workers: 5})) {
		t.Error("one worker and five give different results")
	}
}

func TestTooLargeToFollowIsAWarning(t *testing.T) {
	d := mustRun(t, `
model.equations = "x' = q*x - x^3 - sum(x_j)"
parameters.q = -3
network = { topology = "ring", size = 300 }
`+branchTable("rest", plan.Equilibrium, "q = [-3, -1.9999]", "start = { x = 0 }\nfollow = 1"))
	checkOutline(t, d, "rest <> P1")
	if w := d.Result().Branches[0].Warnings; len(w) != 1 || !strings.Contains(w[0], "P1 was not followed") {
		t.Errorf("the warnings are %q", w)
	}
}
