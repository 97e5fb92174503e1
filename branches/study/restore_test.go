package study

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
)

func mustRead(t *testing.T, text string) *result.Result {
	t.Helper()
	res, err := result.Read(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return res
}

func mustRestore(t *testing.T, text string) *Diagram {
	t.Helper()
	d, err := Restore(mustRead(t, text))
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// oscillators rotate for mu > 0, and have a Hopf point in each mode.
const oscillators = `
model.equations = """
g = mu - x^2 - y^2
x' = g*x - 2*y + 0.2*sum(x_j(t - 0.3))
y' = g*y + 2*x + 0.2*sum(y_j(t - 0.3))
"""
parameters.mu = -1
`

func TestRestoredIsTheSame(t *testing.T) {
	rotating := branchTable("rest", plan.Equilibrium, "mu = [-0.5, 0.3]", "start = { x = 0, y = 0 }\nmark.mu = 0.29\nfollow = 1")
	for name, c := range map[string]struct{ text, has string }{
		"tangent of an equilibrium": {restOfCross("follow = 2\nmark.q = 1.6\nmesh.degree = 4"), `"tangent":{"parameters":{"q":`},
		"tangent of an orbit":       {pair + branchTable("o", plan.Periodic, "a = [1.1, 1.3]", "start = { x = 1, y = 0 }\nset.a = 1.3\npattern = \"full\""), `"tangent":{"parameters":{"a":`},
		"waves":                     {oscillators + "network.circulant = [0, 1, 0, 0]\n" + rotating, `"block":1`},
		"clusters":                  {oscillators + "network = { topology = \"all-to-all\", size = 4 }\n" + rotating, `"cluster":2`},
		"curves":                    {takens + foldCurve + branchTable("onset", "hopf", takensPlane, `from = "BT1"`) + branchTable("lost", "fold", takensPlane, `from = "CP1"`), `"solution":{"label":"BT2"`},
		"curves in a network":       {restOfPair + branchTable("c", "hopf", "a = [1.4, 2.5], tau = [0.5, 2.5]", "from = \"H1\"\nmark.a = 2"), `"criticality":"supercritical","wave":0`},
		"charts":                    {bautin + orbitChart, `"solutions":{"stable":1,"unstable":1}`},
		"failures":                  {restOfPair + branchTable("lost", plan.Periodic, "a = [0, 1]", `from = "PD1"`) + branchTable("out", plan.Periodic, "a = [0, 1]", `from = "H1"`), `"points": []`},
	} {
		t.Run(name, func(t *testing.T) {
			d := mustLoad(t, c.text).Run(t.Context(), Settings{})
			text := encode(t, d)
			if !strings.Contains(text, c.has) {
				t.Errorf("the result of %q lacks %s", outline(d), c.has)
			}
			back := mustRestore(t, text)
			if encode(t, back) != text || back.Study() != d.Study() {
				t.Error("the restored diagram has another result, or another study")
			}
			for i, br := range d.state.Diagram.Branches {
				diff := cmp.Diff(br.Computed, back.state.Diagram.Branches[i].Computed, cmpopts.EquateEmpty(), cmpopts.IgnoreFields(branch.Branch{}, "Pattern", "Parent", "Warnings", "Samples", "Outline", "Flat"),
					cmpopts.IgnoreTypes(branch.Sketch{}), cmpopts.IgnoreFields(branch.Point{}, "Clearance"))
				if diff != "" {
					t.Errorf("%s: %s", br.Name, diff)
				}
			}
		})
	}
}

func TestSwitchFromAResultIsAsInTheRun(t *testing.T) {
	for _, c := range []struct {
		text   string
		labels []string
	}{
		{restOfCross("mark.q = 1.6\nmesh.degree = 4\nsteps.max = 0.2\nfollow = 2"), []string{"T1", "H1"}},
		{restOfPair + "follow = 1", []string{"P1", "H1"}},
	} {
		whole := mustRun(t, c.text)
		res := mustRead(t, encode(t, whole))
		res.Branches = res.Branches[:1]
		d, err := Restore(res)
		if err != nil {
			t.Fatal(err)
		}
		for _, label := range c.labels {
			d = mustRestore(t, encode(t, mustSwitch(t, d, Switch{Label: label})))
		}
		if diff := cmp.Diff(encode(t, whole), encode(t, d)); diff != "" {
			t.Error(diff)
		}
	}
}

func TestRestoreRefuses(t *testing.T) {
	text := encode(t, mustSwitch(t, mustRun(t, restOfPair), Switch{Label: "P1"}, Switch{Label: "H1"}))
	type all = []result.Branch
	for i, c := range []struct {
		spoil func(b all)
		want  string
	}{
		{func(b all) { b[1].Name = "rest" }, "same name"},
		{func(b all) { b[0].Kind = "torus" }, "unknown kind"},
		{func(b all) { b[0].Vary = nil }, "one parameter"},
		{func(b all) { b[0].Bounds.Values[0][0] = 9 }, "reversed"},
		{func(b all) { b[0].Mark.Values[0][0] = 9 }, "marks"},
		{func(b all) { b[0].Mesh.Intervals = 1 << 30 }, "mesh settings"},
		{func(b all) { b[0].Steps.Max = -1 }, "step settings"},
		{func(b all) { b[0].Pattern.Name = "wave" }, "pattern"},
		{func(b all) { b[1].Pattern.Name = plan.Synchronous }, "variables x, y"},
		{func(b all) { b[0].Start = result.Named[float64]{} }, "a start or a parent"},
		{func(b all) { b[1].Parent.Label = "P7" }, `no event "P7"`},
		{func(b all) { b[1].Parent = result.Parent{Branch: "rest/P1", Label: "P2"} }, "from itself"},
		{func(b all) { b[0].Ends[1] = result.End{} }, "two ends"},
		{func(b all) { b[0].Points[1].Unstable = -1 }, "point 1"},
		{func(b all) { b[2].Points[1].Period = 0 }, "point 1"},
		{func(b all) { b[1].Events[0].Label = "H1" }, "used twice"},
		{func(b all) { b[0].Events[0].Type = "hopf" }, "its type"},
		{func(b all) { b[0].Events[0].Index++ }, "is not point"},
		{func(b all) { b[0].Events[0].Critical = nil }, "critical value"},
		{func(b all) { b[0].Events[0].Mode.Eigenvalue[0] = 3 }, "a mode"},
		{func(b all) { b[1].Events[1].Tangent.State.Names = nil }, "tangent"},
		{func(b all) { b[2].Events[0].Profile.Mesh[1] = 0 }, "rises"},
		{func(b all) { b[2].Events[0].Profile.Degree-- }, "do not fit"},
	} {
		res := mustRead(t, text)
		c.spoil(res.Branches)
		if _, err := Restore(res); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("case %d: got %v, want %q", i, err, c.want)
		}
	}

	res := mustRead(t, text)
	res.Study.Text = strings.Replace(res.Study.Text, "network.circulant = [0, 1]", `network.file = "restore_test.go"`, 1)
	if _, err := Restore(res); err == nil || !strings.Contains(err.Error(), "not among those stored") {
		t.Errorf("a file that is only on the disk gave %v", err)
	}
}

// Whatever Restore accepts can be written again, as a result and as a study.
func FuzzRestore(f *testing.F) {
	s, err := load(&source.File{Path: "s.toml", Text: restOfCross("follow = 1\nsteps.max = 0.5")})
	if err != nil {
		f.Fatal(err)
	}
	var seed strings.Builder
	if err := s.Run(f.Context(), Settings{}).Result().Write(&seed); err != nil {
		f.Fatal(err)
	}
	f.Add(seed.String())
	f.Fuzz(func(t *testing.T, text string) {
		res, err := result.Read(strings.NewReader(text))
		if err != nil {
			return
		}
		if d, err := Restore(res); err == nil && mustRestore(t, encode(t, d)).Study() != d.Study() {
			t.Error("writing changed the diagram")
		}
	})
}
