package study

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/contin-dde/contin/branches/result"
)

func studyOf(equations, parameters string, tables ...string) string {
	return fmt.Sprintf("[model]\nequations = %q\n%s\n%s", strings.ReplaceAll(equations, "; ", "\n"),
		strings.ReplaceAll(parameters, "; ", "\n"), strings.Join(tables, ""))
}

// vessels come to rest at x = y = (V x + y)/(V + 1).
func vessels(keys, start string) string {
	return studyOf("V*x' = y - x; y' = x - y", keys, branchTable("rest", "equilibrium", "V = [1, 5]", start+"\nmark = { V = [4] }"))
}

func checkMark(t *testing.T, b result.Branch, variable string, want float64) {
	t.Helper()
	i := slices.IndexFunc(b.Events, func(e result.Event) bool { return e.Type == "mark" })
	if i < 0 {
		t.Fatalf("%s has no mark: %v", b.Name, b.Ends)
	}
	if got, _ := b.Events[i].State.Get(variable); math.Abs(got-want) > 1e-9 || b.Events[i].Unstable != 0 {
		t.Errorf("%s has %s = %v with %d unstable roots, want %v and none", b.Name, variable, got, b.Events[i].Unstable, want)
	}
}

func TestTheValueOfATotal(t *testing.T) {
	const start, box = "start = { x = 3, y = 4 }", "search = { x = [0, 9], y = [0, 9] }"
	for _, c := range []struct {
		keys, start string
		total       float64
		line        string
	}{
		{"[parameters]; V = 2", start, 10, "V*x + y = 10 (total_1)"},
		{"[parameters]; V = 9", start, 19, "V*x + y = 19 (total_1)"}, // the branch starts at V = 5
		{"[parameters]; V = 2; total_1 = 7", start, 7, "V*x + y = 7 (total_1)"},
		{"[parameters]; V = 2; total_1 = 7", start + "\nset = { total_1 = -3 }", -3, "V*x + y = -3 (total_1)"},
		{`totals = { mass = "y + x*V" }; [parameters]; V = 2; mass = 6`, box, 6, "V*x + y = 6 (mass)"},
	} {
		d := mustRun(t, vessels(c.keys, c.start))
		res := d.Result()
		if checkMark(t, res.Branches[0], "y", c.total/5); !slices.Equal(res.Structure, []string{"conserved: " + c.line}) {
			t.Errorf("the structure is %q, want %q", res.Structure, c.line)
		}
		if text := encode(t, d); encode(t, mustRestore(t, text)) != text {
			t.Errorf("%s: the result changes as it is restored", c.line)
		}
		checkMark(t, mustRun(t, d.Study()).Result().Branches[0], "y", c.total/5)
	}
	s, err := mustLoad(t, vessels("[parameters]; V = 2", start)).With(result.Named[float64]{Names: []string{"total_1"}, Values: []float64{2}})
	if err != nil {
		t.Fatal(err)
	}
	checkMark(t, s.Run(t.Context(), Settings{}).Result().Branches[0], "y", 0.4)
}

func TestBadTotals(t *testing.T) {
	checkRefused(t, vessels(`totals = { mass = "V*x + y" }; [parameters]; V = 2`, "start = { x = 3, y = 4 }"), map[string][2]string{
		"s.toml:3: the equations do not conserve this; name a combination of what they do: V*x + y": {"V*x + y", "x + y"},
		`"a b" cannot name a total`:           {"mass", `"a b"`},
		`it is already a variable`:            {"mass", "x"},
		"write mass = ... under [parameters]": {"start = { x = 3, y = 4 }", "search = { x = [0, 9], y = [0, 9] }"},
	})
	patches := studyOf("f = b*S*sum(I_j); S' = I - f; I' = f - I", `[parameters]; b = 2; [network]; topology = "ring"; size = 3`,
		branchTable("rest", "equilibrium", "b = [1, 3]", "pattern = \"full\"\nstart = { S = 0.5, I = 0.5 }"))
	checkRefused(t, patches, map[string][2]string{"the value 1 in one part of the network and 2 in another": {"I = 0.5", "I = 0.5, I_2 = 1.5"}})
}

// The left null vector of this Laplacian is l = (3, 3, 1), and Σ l (1 + tau × row sum) x is conserved.
func TestConsensusOfADirectedNetwork(t *testing.T) {
	d := mustRun(t, studyOf("x' = sum(x_j(t - tau) - x)", "[parameters]; tau = 1; [network]; matrix = [[0, 2, 0], [1, 0, 1], [3, 0, 0]]",
		branchTable("rest", "equilibrium", "tau = [1, 2]", "pattern = \"full\"\nstart = { x_1 = 1, x_2 = 2, x_3 = 5 }\nmark = { tau = [2] }")))
	checkMark(t, d.Result().Branches[0], "x_2", (9*1+9*2+4*5)/(15+15+7.0))
}

func TestAResultWithoutItsTotals(t *testing.T) {
	res := mustRead(t, encode(t, mustRun(t, vessels("[parameters]; V = 2", "start = { x = 3, y = 4 }"))))
	b := &res.Branches[0]
	res.Structure, b.Set = nil, result.Named[float64]{}
	for _, p := range []*result.Named[float64]{&b.Ends[0].Parameters, &b.Ends[1].Parameters, &b.Events[0].Parameters} {
		p.Names, p.Values = p.Names[:1], p.Values[:1]
	}
	d, err := Restore(res)
	if err != nil {
		t.Fatal(err)
	}
	if total, _ := d.Result().Branches[0].Events[0].Parameters.Get("total_1"); math.Abs(total-10) > 1e-9 {
		t.Errorf("the total is %v, want 10", total)
	}
	d = mustExtend(t, d, Extension{Branch: "rest", Vary: []Range{{"V", 1, 9}}})
	checkMark(t, mustRestore(t, encode(t, d)).Result().Branches[0], "y", 2)
}

// Without infection only the total holds S, and rounding is all there is of I and R. The endemic state has b S (1 + n I) = 1 and R = I/d.
func TestTheEndemicBranchInAnyOrder(t *testing.T) {
	const r, i, s = "R' = I - d*R", "I' = b*S*I*(1 + n*I) - I", "S' = d*R - b*S*I*(1 + n*I)"
	for _, order := range [][]string{{r, i, s}, {s, i, r}, {i, s, r}} {
		res := mustRun(t, studyOf(strings.Join(order, "; "), "[parameters]; d = 0.163; n = 22.7; b = 0.000434",
			branchTable("rest", "equilibrium", "b = [8.73e-05, 1.2]", "start = { R = 0.278, I = 0.195, S = 0.595 }\nfollow = 1"))).Result()
		const total, loss = 1.068, 1 + 1/0.163
		top := (total/loss - 1/22.7) / 2
		fold := 1 / ((total - loss*top) * (1 + 22.7*top))
		if b := res.Branches[1]; !slices.ContainsFunc(b.Events, func(e result.Event) bool {
			at, _ := e.Parameters.Get("b")
			return e.Type == "fold" && math.Abs(at-fold) < 1e-8
		}) {
			t.Errorf("%s: no fold at %v, and the ends are %v", order, fold, b.Ends)
		}
	}
}

// The infection sets in where b S = g. Its branch is found whatever the units, and has no event beside that one.
func TestTheOnsetOfInfectionInAnyUnits(t *testing.T) {
	const sirs = "f = b*S/s*I/j*(1 + 2*I/j); T*S' = s*(0.2*R/r - f); T*I' = j*(f - g*I/j); T*R' = r*(g*I/j - 0.2*R/r)"
	const immunity = "T*S' = s*(g*I(t - 1.3*T)/j - b*S/s*I/j); T*I' = b*S/s*I - g*I; T*R' = r*g*(I - I(t - 1.3*T))/j"
	for _, units := range []string{"T = 1; s = 1; j = 1; r = 1", "T = 4e-9; s = 4e5; j = 8e-6; r = 400", "T = 1e-8; s = 1e-2; j = 1e-9; r = 3e6"} {
		for equations, onset := range map[string]float64{sirs: 0.708 / 1.0873, immunity: 0.708 / (0.728 + 0.0173*(1+0.708*1.3))} {
			res := mustRun(t, studyOf(equations, "[parameters]; b = 0.917; g = 0.708; "+units, branchTable("rest", "equilibrium", "b = [0.3, 2.82]",
				`start = { S = "0.728*s", I = "0.0173*j", R = "0.342*r" }`+"\nfollow = 1"))).Result()
			for _, b := range res.Branches {
				events := slices.DeleteFunc(b.Events, func(e result.Event) bool { return e.Type == "fold" })
				if len(res.Branches) != 2 || len(events) != 1 || events[0].Type != "transcritical" {
					t.Fatalf("%s with %s: %s has %d events, and ends at %v", equations, units, b.Name, len(events), b.Ends)
				}
				if at, _ := events[0].Parameters.Get("b"); math.Abs(at-onset) > 1e-8 {
					t.Errorf("%s with %s: the onset is at %v, want %v", equations, units, at, onset)
				}
			}
		}
	}
}
