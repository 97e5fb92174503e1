package study

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/source"
)

const twistedRing = `[model]
complex = ["z"]
equations = "z' = (1 + 2*i - abs(z)^2)*z + K*sum(z_j(t - tau) - z)"
[parameters]
tau = 0.1
K = 0.2
[network]
topology = "ring"
size = 5
[[branch]]
name = "twisted"
kind = "rotating"
vary = { tau = [0.25, 0.4] }
mark = { tau = [0.3] }
pattern = { wave = 1 }
start = { z = 1, frequency = 2 }
follow = 1
[[branch]]
name = "onset"
kind = "hopf"
from = { branch = "twisted", type = "hopf" }
vary = { tau = [0.2, 0.5], K = [0.1, 0.3] }
`

const drivenPendulum = `[model]
equations = "p'' + 0.1*p' + (1 + a*cos(2*t))*sin(p) = 0"
[parameters]
a = 1
[[branch]]
name = "whirl"
kind = "periodic"
vary = { a = [0.8, 1.6] }
mark = { a = [1.5] }
start = { p = 0, "p'" = 2.8 }
follow = 1
`

// A stored result lacks the time, and has the frequency apart. A resumed run starts branches at its events, and goes on from its bookmarks.
func TestResumeWithSharedVariables(t *testing.T) {
	for _, text := range []string{twistedRing, drivenPendulum} {
		whole, total := countedIn(t, text, nil, 0, Settings{})
		if len(whole.Branches) < 2 || len(whole.Branches[len(whole.Branches)-1].Events) == 0 {
			t.Fatalf("follow finds nothing in\n%s", text)
		}
		for stop := 5; stop < total; stop += total / 3 {
			part, done := countedIn(t, text, nil, stop, Settings{})
			res, rest := countedIn(t, text, part, 0, Settings{})
			if sameFindings(t, whole, res); done+rest > total+total/8 { // less than any of its branches has
				t.Errorf("after %d of %d points, it took %d more", done, total, rest)
			}
		}
		if again, _ := countedIn(t, text, whole, 0, Settings{}); cmp.Diff(whole, again, cmpopts.EquateApprox(0, 1e-14)) != "" {
			t.Errorf("opened and stored again, the result changes:\n%.2000s", cmp.Diff(whole, again))
		}
	}
}

func TestKindsThatTheEquationsDoNotHave(t *testing.T) {
	for _, c := range [][4]string{
		{drivenPendulum, `"periodic"`, `"equilibrium"`, "no solution is at rest"},
		{drivenPendulum, `"periodic"`, `"modulated"`, "no rotation or shift"},
		{drivenPendulum, `cos(2*t)`, `cos(2*t) + cos(a*t)`, "does not repeat"},
		{drivenPendulum, `[parameters]`, "period = \"2*b\"\n[parameters]", `unknown name "b"`},
		{twistedRing, `[parameters]`, "period = 1\n[parameters]", "no t outside a delay"},
		{twistedRing, `follow = 1`, `subharmonic = 2`, "no t outside a delay"},
		{twistedRing, `wave = 1`, `wave = 1, modulation = 1`, `goes with kind = "modulated"`},
		{twistedRing, "\"hopf\"\nfrom = { branch = \"twisted\", type = \"hopf\" }\nvary = { tau = [0.2, 0.5],", "\"periodic\"\nfrom = { branch = \"twisted\", type = \"hopf\" }\nvary = {", `kind must be "modulated"`},
	} {
		if _, err := load(&source.File{Path: "s.toml", Text: strings.Replace(c[0], c[1], c[2], 1)}); err == nil || !strings.Contains(err.Error(), c[3]) {
			t.Errorf("with %s, the error is %v, want %q", c[2], err, c[3])
		}
	}
}

// The orbits that leave x = 0 on one side of a resonance tongue come back to it on the other, whatever the unit of x.
func TestABranchAcrossATongueIsFollowedOnce(t *testing.T) {
	for _, unit := range []string{"1", "1e9"} {
		res := mustRun(t, studyOf("x'' + 0.1*x' + (1 + 0.7*cos(w*t))*x + x^3/X^2 = 0", "[parameters]; w = 1.2; X = "+unit,
			branchTable("rest", "periodic", "w = [0.8, 1.4]", "start = { x = 0 }\nfollow = 1"))).Result()
		if len(res.Branches[0].Events) != 2 || len(res.Branches) != 2 {
			t.Errorf("in the unit %s, %d events give %d branches, want two and one", unit, len(res.Branches[0].Events), len(res.Branches)-1)
		}
	}
}

// From a start in phase but far from the right amplitudes, Newton's method alone reaches the pair in antiphase.
func TestTheRotatingSolutionKeepsThePhasesOfItsStart(t *testing.T) {
	const equations = "x' = (1 + 1.44*i - (1 + 0.615*i)*abs(x)^2)*x + 0.255*(u(t - 0.222)/U - x); " +
		"u' = (0.94 + (1.44 + d)*i - (1 + 0.615*i)*abs(u/U)^2)*u + 0.255*(U*x(t - 0.222) - u)"
	res := mustRun(t, studyOf(equations, `complex = ["x", "u"]; [parameters]; d = 0.05; U = 0.17`,
		branchTable("locked", "rotating", "d = [0, 0.1]", `start = { x = "1.46 + 0.124*i", u = "U*(0.781 + 0.11*i)" }`))).Result()
	if u, _ := res.Branches[0].Points[0].State.Get("re(u)"); u <= 0 {
		t.Errorf("re(u) = %v, against re(x) > 0", u)
	}
}

// The doubled orbits join the two doublings of their parent. The mesh splits the turn at the second into two folds.
func TestADoubledBranchEndsOnItsParent(t *testing.T) {
	res := mustRun(t, studyOf("a' = w - sin(a) + k*sin(b(t - tau) - a); b' = w + d - sin(b) + k*sin(a(t - tau) - b)",
		"[parameters]; k = 0.796; d = 0.161; w = 1.65; tau = 1.66",
		branchTable("turns", "periodic", "w = [0.423, 3.05]", "start = { a = 0.569, b = 1.49 }\nfollow = 1"))).Result()
	if b := res.Branches[1]; len(res.Branches) != 2 || slices.ContainsFunc(b.Events, func(e result.Event) bool { return e.Type == "fold" }) {
		t.Errorf("of %d branches, the doubled one has %d events and the ends %v", len(res.Branches), len(b.Events), b.Ends)
	}
}

// Near a homoclinic orbit a doubling is so flat that short steps resolve the error of the mesh. No other branch crosses there.
func TestShortStepsFromAFlatDoubling(t *testing.T) {
	const steps = "\nsteps = { initial = 0.001, max = 0.0033, count = %d }"
	res := mustLoad(t, studyOf("a' = w - sin(a) - k*cos(a(t - tau) - a)", "[parameters]; k = 0.272; w = 1.99; tau = 5.66",
		branchTable("turns", "periodic", "w = [0.632, 3.58]", "start = { a = 1.39 }"+fmt.Sprintf(steps, 2000)),
		branchTable("doubled", "periodic", "w = [0.632, 3.58]", `from = { branch = "turns", type = "period-doubling", near = { w = 1 } }`+fmt.Sprintf(steps, 10)),
	)).Run(t.Context(), Settings{}).Result()
	if b := res.Branches[1]; len(b.Points) < 10 || len(b.Events) > 0 {
		t.Errorf("the doubled branch has %d points and %d events", len(b.Points), len(b.Events))
	}
}
