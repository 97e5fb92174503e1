package study

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
)

// takens has folds on p = -b²/4, with a Bogdanov-Takens point at b = -1.
var takens = `
model.equations = "x' = p + b*x(t - tau) - x^2"
parameters = { p = 2, b = -2, tau = 1, spare = 0 }
` + branchTable("rest", plan.Equilibrium, "p = [-2, 3]", "start = { x = 0.7 }\nmark.p = 1")

const takensPlane = "b = [-2.5, -0.5], p = [-2, 3]"

var foldCurve = branchTable("folds", "fold", takensPlane, "from = { branch = \"rest\", type = \"fold\" }\nmark = { b = -1.5, p = -1.21 }")

func mustCurve(t *testing.T, d *Diagram, requests ...Curve) *Diagram {
	t.Helper()
	for _, c := range requests {
		next, name, err := d.Curve(t.Context(), Settings{}, c)
		if err != nil || next == d {
			t.Fatalf("a curve from %s of %q: got %q, %v", c.Label, outline(d), name, err)
		}
		d = next
	}
	return d
}

// checkRefused loads text with each edit, and looks for the message that is its key.
func checkRefused(t *testing.T, text string, edits map[string][2]string) {
	t.Helper()
	mustLoad(t, text)
	for want, edit := range edits {
		_, err := load(&source.File{Path: "s.toml", Text: strings.Replace(text, edit[0], edit[1], 1)})
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q for %q: got %v\nwant %q", edit[1], edit[0], err, want)
		}
	}
}

func TestBadCurves(t *testing.T) {
	const origin = `from = { branch = "rest", type = "hopf" }`
	checkRefused(t, valid+branchTable("c", "hopf", "tau = [0, 3], g = [1, 2]", origin), map[string][2]string{
		"two parameters, not 1":            {", g = [1, 2]", ""},
		"two parameters, not 3":            {"g = [1, 2]", "g = [1, 2], c = [0, 1]"},
		`do not use "spare"`:               {"g = [1, 2]", "spare = [1, 2]"},
		"one parameter, not 2":             {`kind = "hopf"`, `kind = "periodic"`},
		"has the kind hopf, not fold":      {`kind = "hopf"`, `kind = "fold"`},
		"has the kind fold, not hopf":      {origin, `from = "F1"`},
		"has the kind fold, not":           {origin, `from = "CP1"`},
		"has the kind pitchfork, not hopf": {origin, `from = "T1"`},
		"not from a state":                 {origin, "start = { x = 0, y = 0 }"},
		"keeps the pattern of its parent":  {origin, origin + "\npattern = \"full\""},
		"does not go through curves":       {origin, origin + "\nfollow = 1"},
		"no mesh":                          {origin, origin + "\nmesh.degree = 3"},
		`varies "tau" and "g"`:             {origin, origin + "\nmark.c = 1"},
		"lies on a curve":                  {origin, `from = { branch = "rest", type = "zero-hopf" }`},
		"only on a hopf curve":             {origin, `from = { branch = "rest", type = "mark" }`},
		"only curves meet there":           {from, `from = { branch = "c", type = "cusp" }`},
		`branch "c" is a curve`:            {from, `from = { branch = "c", type = "hopf" }`},
	})
}

func TestCurveKeepsTheOrderOfVaryAndMarksBoth(t *testing.T) {
	b := mustRun(t, takens+foldCurve).Result().Branches[1]
	if diff := cmp.Diff([]string{"b", "p"}, b.Points[0].Parameters.Names); diff != "" || b.SolutionKind != "equilibrium" {
		t.Errorf("the solutions are %q: %s", b.SolutionKind, diff)
	}
	found := map[string]bool{}
	for _, e := range b.Events {
		found[fmt.Sprintf("%s %.4f", e.Type, e.Parameters.Values[:2])] = true
	}
	want := map[string]bool{"mark [-1.2100 -2.2000]": true, "mark [-0.5625 -1.5000]": true, "bogdanov-takens [-0.2500 -1.0000]": true}
	if diff := cmp.Diff(want, found); diff != "" {
		t.Error(diff)
	}
}

func TestCurvesByCommandAndTheirStudy(t *testing.T) {
	d := mustCurve(t, mustRun(t, takens), Curve{Label: "H1", Vary: []Range{{"b", -2.5, -0.5}}})
	// BT1 is an end, and has to come back from the file.
	d = mustCurve(t, mustRestore(t, encode(t, d)), Curve{Label: "BT1", Kind: bifurcation.Fold, Name: "folds"})
	d = mustSwitch(t, d, Switch{Label: "M3", Vary: []Range{{"b", -2.2, -2}}})
	checkOutline(t, d, "rest <> M1 F1 H1 M2", "rest/H1-curve <H1> M3 BT1", "folds <BT1> BT2", "rest/M3 <M3>")
	if got := d.state.Diagram.Named("rest/M3").Kind; got != plan.Periodic {
		t.Errorf("a mark on a Hopf curve gave a branch of the kind %q", got)
	}
	checkStudy(t, d)

	wider := mustExtend(t, d, Extension{Branch: "rest/H1-curve", Vary: []Range{{"b", -2.6, -0.2}}})
	if diff := cmp.Diff(outline(d), outline(wider)); diff != "" || wider.state.Diagram.Named("rest/H1-curve").Vary[1].Low != -2.6 {
		t.Errorf("the curve was not extended, or lost a label: %s", diff)
	}
}

func TestCurveRefuses(t *testing.T) {
	d := mustRun(t, takens+foldCurve)
	b := []Range{{"b", -3, 0}}
	for want, c := range map[string]Curve{
		"another besides p":         {Label: "H1", Vary: []Range{{"p", 0, 1}}},
		"two ranges":                {Label: "H1", Vary: []Range{b[0], b[0]}},
		"the one to keep":           {Label: "BT1", Vary: []Range{{"tau", 0, 2}}},
		"outside the range":         {Label: "H1", Vary: []Range{{"b", 0, 1}}},
		"starts at a bifurcation":   {Label: "M1", Vary: b},
		"only on a hopf curve":      {Label: "M3", Kind: bifurcation.Hopf},
		`did you mean "hopf"`:       {Label: "H1", Vary: b, Kind: "hopff"},
		"already a branch":          {Label: "H1", Vary: b, Name: "folds"},
		"or hopf, not neimark-sack": {Label: "BT1", Kind: bifurcation.NeimarkSacker},
	} {
		if _, _, err := d.Curve(t.Context(), Settings{}, c); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if next, name, err := d.Curve(t.Context(), Settings{}, Curve{Label: "M3"}); next != d || name != "folds" {
		t.Errorf("from a mark in the same ranges: got %q, %v", name, err)
	}
}

func TestHomoclinicEndIsFollowed(t *testing.T) {
	if testing.Short() {
		t.Skip("long orbits are slow under the race detector")
	}
	// The orbits are the level sets H = q - c, so the homoclinic one is at q = c.
	d := mustRun(t, `
model.equations = """
x' = y
y' = x - x^2 - y*(y^2/2 - x^2/2 + x^3/3 - q + c)
"""
parameters = { q = -0.3, c = 0 }
`+branchTable("rest", plan.Equilibrium, "q = [-0.3, 0.1]", "start = { x = 1, y = 0 }")+
		branchTable("orbit", plan.Periodic, "q = [-0.3, 0.1]", `from = "H1"`)+
		branchTable("loop", "homoclinic", "q = [-0.3, 0.1], c = [-0.02, 0.02]", "from = { branch = \"orbit\", type = \"homoclinic\" }\nmark.c = 0.01"))
	b, e, err := mustRestore(t, encode(t, d)).Result().Find("M1")
	if q, _ := e.Parameters.Get("q"); err != nil || math.Abs(q-0.01) > 1e-6 || b.Parent != (result.Parent{Branch: "orbit", Label: "HC1"}) {
		t.Errorf("got q = %g from %v, %v", q, b.Parent, err)
	}
}
