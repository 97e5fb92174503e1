package study

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/contin-dde/contin/branches/study/internal/source"
)

const loop = "x' = -a*x - 2*sum(tanh(x_j(t - s*d)))"

var restOfLoop = branchTable("rest", "equilibrium", "s = [0.1, 1]", "start = { x = 0 }\npattern = \"full\"")

// A loop of three has (λ + a1)(λ + a2)(λ + a3) = -8 exp(-λ s Σd). With a = 1, 2, 2 its modulus gives (ω² + 1)(ω² + 4)² = 64.
func TestValuesFromFilesAreKept(t *testing.T) {
	dir := t.TempDir()
	for name, data := range map[string]string{
		"s.toml":    studyOf(loop, `[parameters]; s = 0.1; [network]; file = "net.edges"; directed = true; [nodes]; a = { file = "a.csv" }; [links]; d = { column = "length" }`, restOfLoop),
		"net.edges": "p q {'length': 0.5}\nq r {'length': 1.0}\nr p {'length': 2.0}\n",
		"a.csv":     "region,a\nr,2\np,1\nq,2\n",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(data), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	s, err := Load(filepath.Join(dir, "s.toml"))
	if err != nil || s.Warnings() != nil {
		t.Fatal(err, s)
	}
	text := encode(t, s.Run(t.Context(), Settings{}))
	if err := os.RemoveAll(dir); err != nil {
		t.Fatal(err)
	}
	back := mustRestore(t, text)
	for _, d := range []*Diagram{back, mustRun(t, back.Study())} {
		e := d.Result().Branches[0].Events[0]
		w, lag := e.Omega, 3.5*e.Parameters.Values[0]
		if size, phase := (w*w+1)*(w*w+4)*(w*w+4), math.Atan(w)+2*math.Atan(w/2)+w*lag; math.Abs(size-64) > 1e-7 || math.Abs(phase-math.Pi) > 1e-8 {
			t.Errorf("the Hopf point has the modulus %v and the phase %v, want 64 and pi", size, phase)
		}
	}
}

func TestModesOfEqualEigenvaluesAreRestored(t *testing.T) {
	d := mustRun(t, studyOf("x' = -x - sum(tanh(x_j(t - s*d)))", `[parameters]; s = 0.1; [network]; topology = "all-to-all"; size = 5; [links]; d.circulant = [0, 1, 3, 3, 1]`,
		branchTable("rest", "equilibrium", "s = [0.1, 2]", "start = { x = 0 }\nmark.s = 1")))
	text := encode(t, d)
	if !strings.Contains(text, `"eigenvalue":[-1,0],"block":2`) || encode(t, mustRestore(t, text)) != text {
		t.Error("the modes do not keep their Fourier indices")
	}
}

// Each run solves x_i' = Σ A_ij (x_j(t - d_ij) - x_i)/V_i or its like from a constant history. With l A = l Σ A, it keeps
// Σ l_i (V_i x_i + Σ A_ij ∫ x_j), where l = (9, 9, 6) in proportion.
func TestTotalsWithValues(t *testing.T) {
	const network = "[parameters]; s = 1; [network]; matrix = [[0, 1, 2], [3, 0, 0], [0, 3, 0]]; [nodes]; V = [1, 2, 3]; [links]; d = [[0, 0.1, 0.2], [0.3, 0, 0], [0, 0.4, 0]]"
	for equations, want := range map[string]float64{
		"V*x' = s*sum(x_j - x)":                     (9*1 + 9*4 + 6*18) / (9*1 + 9*2 + 6*3.0),
		"V*x' = sum(x_j(t - s*d) - x)":              (9*(1+0.2+2.4) + 9*(4+0.9) + 6*(18+2.4)) / (9*(1+0.5) + 9*(2+0.9) + 6*(3+1.2)),
		"x' = s*sum(V_j*x_j - V*x)":                 (9*1 + 9*2 + 6*6) / (9 + 9/2.0 + 6/3.0),
		"x' = sum(x_j(t - s*d/3) - x(t - s*d/3))":   (9*(1+(0.1+2)/3) + 9*(2-0.9/3) + 6*(6-4.8/3)) / 24,
		"x' = sum(x_j(t - s*V/30) - x(t - s*V/30))": (9*(1+11/30.0) + 9*(2-6/30.0) + 6*(6-36/30.0)) / 24,
	} {
		res := mustRun(t, studyOf(equations, network, branchTable("rest", "equilibrium", "s = [1, 1.1]", "pattern = \"full\"\nstart.x = [1, 2, 6]\nmark.s = 1"),
			"[[simulation]]\nname = \"run\"\ntime = [0, 40]\nhistory.x = [1, 2, 6]\n")).Result()
		checkMark(t, res.Branches[0], "x_1", want)
		if x := series(t, res.Simulations[0], "x_1"); math.Abs(x[len(x)-1]-want) > 1e-6 {
			t.Errorf("%s settles to %v, want %v", equations, x[len(x)-1], want)
		}
	}
}

// If d_ij = 1 + c_j - c_i, then x_i(t) = y(t + c_i), where y solves the equation of synchrony with the delay 1. Here y = exp(t/2).
func TestSimulationWithADelayOnEachLink(t *testing.T) {
	for _, delay := range []string{"d", "1 + c_j - c", "d + k*x"} {
		run := mustRun(t, studyOf("x' = -0.1*x + sum(0.3*exp(0.5)*x_j(t - ("+delay+")))",
			`[parameters]; k = 0; [network]; topology = "all-to-all"; size = 3; [nodes]; c = [0, 0.3, -0.4]; [links]; d = [[0, 1.3, 0.6], [0.7, 0, 0.3], [1.4, 1.7, 0]]`,
			"[[simulation]]\nname = \"run\"\ntime = [0, 4]\nhistory.x = [\"exp(t/2)\", \"exp((t + 0.3)/2)\", \"exp((t - 0.4)/2)\"]\n")).Result().Simulations[0]
		if x := series(t, run, "x_3"); math.Abs(x[len(x)-1]-math.Exp(0.5*3.6)) > 1e-6 {
			t.Errorf("with the delay %s, x_3 ends at %v, want %v", delay, x[len(x)-1], math.Exp(0.5*3.6))
		}
	}
}

func TestBadValues(t *testing.T) {
	const ring = `[parameters]; s = 0.1; [network]; topology = "ring"; size = 3; `
	for _, c := range [][3]string{
		{loop, "[parameters]; s = 0.1; [nodes]; a = [1]", "the study has none"},
		{loop, ring + "[nodes]; a = [1, 2]; [links]; d = 1", "a has 2 values, but the network has 3 nodes"},
		{loop, ring + "[nodes]; a = 1; [links]; d = [[0, 1], [1, 0]]", "d has 2 rows, but the network has 3 nodes"},
		{loop, ring + `[nodes]; a = { text = "1 2 3 4" }; [links]; d = 1`, "values for 4 nodes, but the network has 3"},
		{loop, ring + `[nodes]; a = 1; [links]; d = { text = "from to d\n1 2 1\n2 3 1" }`, "d has no value on the link from node 2 to node 1"},
		{loop, ring + `[nodes]; a = { column = "a" }; [links]; d = 1`, "no file to take a column from"},
		{loop, ring + "[nodes]; a = 1; s = 1; [links]; d = 1", "in [parameters] too"},
		{loop, ring + "[nodes]; a = 1; [links]; d = -2", "the delay of x_j(t - s*d) with d = -2 is -0.2"},
		{loop, ring + "directed = false", "does not go with"},
		{"x' = -d*x + sum(x_j(t - s))", ring + "[links]; d = 1", `"d" differs from link to link, so it must be inside sum`},
		{"x' = -x(t - a_j) + sum(x_j(t - s))", ring + "[nodes]; a = 1", `"a_j" differs from link to link`},
		{"x' = sum(x_j(t - s*d_j))", ring + "[links]; d = 1", "takes no _j"},
		{"x' = sum(x_j(t - s*x(t - d)))", ring + "[links]; d = 1", "itself delayed"},
		{"x' = sum(x_j(t - s))", `[network]; topology = "ring"; size = 3; [nodes]; s = "i"`, "vary a factor"},
	} {
		if _, err := load(&source.File{Path: "s.toml", Text: studyOf(c[0], c[1], restOfLoop)}); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s; %s: got %v, want %q", c[0], c[1], err, c[2])
		}
	}
}

func TestValuesReplaceAParameterOfABuiltin(t *testing.T) {
	s := mustLoad(t, "model.builtin = \"hopfield\"\nnetwork.matrix = [[0, 1], [1, 0]]\nnodes.tau = [1, 2]\nnodes.unused = [1, 2]\n[[simulation]]\nname = \"run\"\ntime = [0, 1]\nhistory = { x1 = 0, x2 = 0 }")
	if text := s.String(); !strings.Contains(text, "tau from 1 to 2") || strings.Contains(text, "tau =") || len(s.Warnings()) != 1 {
		t.Errorf("got the warnings %q, and\n%s", s.Warnings(), text)
	}
}

func TestEachNodeGetsItsOwnBriefPulse(t *testing.T) {
	run := mustRun(t, studyOf("x' = height*heaviside(t - onset)*heaviside(onset + 1e-4 - t) + k*sum(x_j)",
		`[parameters]; k = 0; [network]; topology = "path"; size = 2; [nodes]; height = [1e4, 2e4]; onset = [31.41, 77.77]`,
		"[[simulation]]\nname = \"run\"\ntime = [0, 100]\nhistory.x = 0\n")).Result().Simulations[0]
	for name, want := range map[string]float64{"x_1": 1, "x_2": 2} {
		if x := series(t, run, name); math.Abs(x[len(x)-1]-want) > 1e-6 {
			t.Errorf("%s ends at %v, want %v", name, x[len(x)-1], want)
		}
	}
}
