package study

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/contin-dde/contin/branches/study/internal/source"
)

// mixed has each kind of memory.
func mixed(tables ...string) string {
	return studyOf("M = integral(exp(-s)*y(t - s), s, 0, inf); x' = a - z - M + x'(t - tau)/2; y = x; 0 = z - b*x",
		`algebraic = ["y", "z"]; [parameters]; a = 1; b = 1; tau = 1`, tables...)
}

func simulationTable(keys string) string {
	return "[[simulation]]\nname = \"run\"\ntime = 1\n" + keys + "\n"
}

func TestAuxiliaryVariablesNeedNoValue(t *testing.T) {
	s := mustLoad(t, mixed(
		branchTable("rest", "equilibrium", "a = [1, 2]", "start = { x = 1, y = 1, z = 1 }\nsearch = { x = [0, 1], y = [0, 1], z = [0, 1] }"),
		simulationTable("history = { x = 1, y = 1 }\nkick = 0.1")))
	if want := "algebraic variables (y, z); integrals (M); neutral terms (x')"; !strings.Contains(s.String(), want) {
		t.Errorf("the description lacks %q:\n%v", want, s)
	}
	if got := s.plan.Model.Auxiliary(); !slices.Equal(got, []string{"M", "x'"}) {
		t.Errorf("the auxiliary variables are %q", got)
	}
}

func TestBadInputWithMemory(t *testing.T) {
	const start = "start = { x = 1, y = 1, z = 1 }\n"
	ring := "[network]; topology = \"ring\"; size = 3; [parameters]; a = 1; tau = 1"
	for text, want := range map[string]string{
		mixed(branchTable("rest", "equilibrium", "a = [1, 2]", "start = { x = 1, y = 1 }")):                          "start has no value for z",
		mixed(simulationTable("history = { x = 1, z = 1 }")):                                                         "history has no value for y",
		mixed(simulationTable("history = { x = 1, y = 1 }\nkick = { z = 1 }")):                                       "takes no kick",
		mixed(simulationTable("history = { x = 1, y = 1 }\nnoise = { M = 1 }")):                                      "takes no noise",
		mixed(branchTable("orbit", "periodic", "a = [1, 2]", start+"mark = { a = [1] }\nresponse = true")):           "integrals and neutral terms; remove response",
		mixed("[[chart]]\nname = \"c\"\nvary = { a = [1, 2], b = [1, 2] }\ndelay = \"tau\"\n" + start):               "every delay does not go with algebraic",
		studyOf("x' = 1 + a*sum(integral(sin(x_j(t - s) - x), s, 0, tau))", ring, "[phase]\nstrength = \"a\"\n"):     "these have integrals",
		studyOf("x' = -integral(x(t - s), s, 0, a)", "[parameters]; a = -1", simulationTable("history = { x = 1 }")): "integral(x(t - s), s, 0, a) is -1",
	} {
		if _, err := load(&source.File{Path: "s.toml", Text: text}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot %v, want ...%s...", text, err, want)
		}
	}
}

func TestEssentialRadiusSurvivesAResult(t *testing.T) {
	d := mustRun(t, studyOf("x' = 1 - x + c*x'(t - 1); y = integral(exp(-s)*x(t - s), s, 0, inf)", `algebraic = ["y"]; [parameters]; c = 0.2`,
		branchTable("rest", "equilibrium", "c = [0.1, 0.5]", "start = { x = 2, y = 3 }\nmark = { c = [0.4] }")))
	b := d.Result().Branches[0]
	checkMark(t, b, "y", 1)
	for _, p := range b.Points {
		if c, _ := p.Parameters.Get("c"); math.Abs(p.EssentialRadius-c) > 1e-9 {
			t.Fatalf("the essential radius is %v at c = %v", p.EssentialRadius, c)
		}
	}
	if text := encode(t, d); encode(t, mustRestore(t, text)) != text {
		t.Error("the result changes as it is restored")
	}
	checkMark(t, mustRun(t, d.Study()).Result().Branches[0], "y", 1)
}

func TestDistributedImmunityConservesWhatIsInTransit(t *testing.T) {
	// S + I + I tau = 0.5 + 0.25 (1 + 1), and S = 1/b.
	b := mustRun(t, studyOf("k = 4*s*exp(-2*s/tau)/tau^2; S' = integral(k*I(t - s), s, 0, inf) - b*S*I; I' = b*S*I - I", "[parameters]; b = 2; tau = 1",
		branchTable("rest", "equilibrium", "tau = [0.5, 2]", "start = { S = 0.5, I = 0.25 }\nmark = { tau = [1.5] }"))).Result().Branches[0]
	checkMark(t, b, "I", 0.5/2.5)
}

func TestAFurtherDelayInAnIntegralHasItsHistory(t *testing.T) {
	// Up to t = 1, x' = ∫ (t - s)(t - s - 1) ds from 1 to 2, which is t² - 4t + 23/6.
	run := mustRun(t, studyOf("x' = integral(x(t - s)*x(t - s - 1), s, 1, 2)", "", simulationTable(`history = { x = "t" }`))).Result().Simulations[0]
	if x := series(t, run, "x"); math.Abs(x[len(x)-1]-13.0/6) > 1e-7 {
		t.Errorf("x(1) = %v, want 13/6", x[len(x)-1])
	}
}
