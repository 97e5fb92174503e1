package study

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/contin-dde/contin/branches/study/internal/plan"
)

func TestSolutionsThatAreNotIsolated(t *testing.T) {
	const rest, orbit = plan.Equilibrium, plan.Periodic
	for _, c := range []struct {
		equations   string
		kind        plan.Kind
		start, want string // want is empty if the branch is sound
	}{
		{"S' = -a*S*I; I' = a*S*I - I; R' = I", rest, "start = { S = 0.9, I = 0.1, R = 0 }", "along which S, R can change"},
		{"S' = -a*S*I; I' = a*S*I - I", rest, "search = { S = [0, 1], I = [0, 1] }", "along which S can change"},
		{"S' = mu - mu*S - a*S*I + I; I' = a*S*I - I", rest, "start = { S = 0.9, I = 0.1 }", "if that comes of mu being 0"},
		{"g = a - x^2 - 2*y^2; x' = x*g; y' = y*g*(1 + x^2)", rest, "start = { x = 0.6, y = 0.4 }", "along which x, y can change"},
		{"S' = (a - 1)*(1 - S) - S*X; X' = (S - a + 1)*X", rest, "start = { S = 0.1, X = 0.3 }", "not isolated at a = 1"},
		{"x' = -a*x^3", rest, "start = { x = 0 }", ""},
		{"x' = (a - 1)*x", rest, "start = { x = 0 }", ""}, // a line at the start alone
		{"x'' = -a*x", orbit, "start = { x = 1 }", "the orbits are not isolated"},
		{"x' = (u - 1)*x - y - x*(x^2 + y^2); y' = x - y*(x^2 + y^2); u' = a*(v - u)*u; v' = a*(u - v)*u*v", orbit,
			"start = { x = 0.5, y = 0, u = 1.5, v = 1.4 }", "the orbits are not isolated"},
		{"x'' - 1e-5*a*(1 - x^2)*x' + x = 0", orbit, "start = { x = 2 }", ""},
	} {
		text := studyOf(c.equations, "[parameters]; a = 1; mu = 0", branchTable("b", c.kind, "a = [0.5, 2]", c.start))
		b := mustLoad(t, text).Run(t.Context(), Settings{}).Result().Branches[0]
		if c.want == "" && b.Ends[0].Reason != "bound" || c.want != "" && (len(b.Points) > 0 || !strings.Contains(b.Ends[0].Message, c.want)) {
			t.Errorf("%s: %d points and %q, want %q", c.equations, len(b.Points), b.Ends[0].Message, c.want)
		}
	}
}

func TestCentres(t *testing.T) {
	for _, c := range []struct {
		equations, start, kind string
		at                     float64
	}{
		{"x'' = a - 0.3 - x^2", "x = 1", "fold", 0.3},
		{"x'' = a - 0.3 - x^2", "x = -1", "fold", 0.3},
		{"x'' = (a - 0.3)*x - x^3", "x = 0", "pitchfork", 0.3},
		{"x'' = x*(0.3 - a - x)", "x = 0", "transcritical", 0.3},
		{"x'' = a*y - x; y'' = -2*y - a*x", "x = 0, y = 0", "hopf", 0.5}, // the squared frequencies are (3 ± √(1 - 4a²))/2
	} {
		b := mustRun(t, studyOf(c.equations, "[parameters]; a = 1", branchTable("b", plan.Equilibrium, "a = [0, 2]", "start = { "+c.start+" }"))).Result().Branches[0]
		if len(b.Events) != 1 || b.Events[0].Type != c.kind || math.Abs(b.Events[0].Parameters.Values[0]-c.at) > 1e-9 || b.Points[0].Stable == b.Points[len(b.Points)-1].Stable {
			t.Errorf("%s from %s: %+v, want a %s at %v", c.equations, c.start, b.Events, c.kind, c.at)
		}
		if !slices.ContainsFunc(b.Warnings, func(w string) bool { return strings.Contains(w, "is a centre") }) {
			t.Errorf("%s warns of %q", c.equations, b.Warnings)
		}
	}
	d := mustRun(t, studyOf("x'' + a*x' + x + x^3 = 0", "[parameters]; a = 1", branchTable("b", plan.Equilibrium, "a = [-1, 1]", "start = { x = 0 }\nfollow = 1")))
	if b := d.Result().Branches; len(b[0].Warnings) > 0 || len(b[1].Events) > 0 || !strings.Contains(strings.Join(b[1].Warnings, ""), "all its orbits are at a =") {
		t.Errorf("without damping: %q, %q, %v", b[0].Warnings, b[1].Warnings, b[1].Events)
	}
}
