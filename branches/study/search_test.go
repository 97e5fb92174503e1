package study

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/plan"
)

// grayScott has the empty state, and an isola whose folds solve f = 4 (f + k)².
var grayScott = `
model.equations = "u' = f*(1 - u) - u*v^2\nv' = u*v^2 - (f + k)*v"
parameters = { f = 0.25, k = 0.05 }
` + branchTable("rest", plan.Equilibrium, "f = [0.001, 1]", "search = { u = [0, 1], v = [0, 1] }\nmark = { f = [0.1] }")

func TestSearchFindsEachBranchOnce(t *testing.T) {
	for name, c := range map[string]struct {
		equations, keys string
		want            int
	}{
		"an isola of width 0.002": {`x' = 1e-6 - (x - 3)^2 - (p - 0.4321)^2`, "search = { x = [0, 10] }", 1},
		"an S":                    {`x' = 4*p - 2 + 3*x - 4*x^3`, "search = { x = [-2, 2] }", 1},
		"an S beside its start":   {`x' = 4*p - 2 + 3*x - 4*x^3`, "search = { x = [-2, 2] }\nstart = { x = 1 }", 1},
		"a start outside the box": {`x' = (x - p)*(x - 5)`, "search = { x = [0, 1] }\nstart = { x = 5 }", 2},
		"a thin box":              {`x' = p - x`, "search = { x = [0.30001, 0.30002] }", 1},
		"a pitchfork":             {`x' = (p - 0.5)*x - x^3`, "search = { x = [-1, 1] }\nfollow = 1", 2},
		"a crossing":              {`x' = (p - 0.5)*x - x^2`, "search = { x = [-1, 1] }\nfollow = 1", 2},
		"two close lines":         {`x' = (x - p)*(x - p - 1e-3)`, "search = { x = [-1, 2] }", 2},
		"a fold at zero":          {`x' = p - 0.25 - x^2`, "search = { x = [-2, 2] }", 1},
		"a pitchfork on a bound":  {`x' = p*x - x^3`, "search = { x = [-1, 1] }", 3},
		"a toggle at its onset":   {`x' = 4*p/(1 + y^2) - x\ny' = 4*p/(1 + x^2) - y`, "search = { x = [0, 10], y = [0, 10] }", 2},
		"nine decades":            {`x' = x*(x/(1 + p) - 1)*(1 - x/1e9)`, "search = { x = [0, 1e10] }", 3},
		"a pendulum":              {`x' = y\ny' = 0.5*p - 0.3*y - sin(x)`, "search = { x = [-11, 11], y = [-1, 1] }", 7},
		"three competitors": {`x' = x*(1 - x - 0.8*p*y - 0.6*z)\ny' = y*(1 - 0.6*x - y - 0.8*p*z)\nz' = z*(1 - 0.8*p*x - 0.6*y - z)`,
			"search = { x = [0, 2], y = [0, 2], z = [0, 2] }", 8},
		"where a delay is negative": {`x' = (x(t - x) - 1)*(x + 1 + p)`, "search = { x = [-3, 3] }", 1},
		"bistable nodes": {`x' = (3 + p)*tanh(x) - x + 0.01*sum(x_j)`,
			"search = { x = [-5, 5], x_2 = [1, 5] }\npattern = \"full\"\n[network]\ntopology = \"all-to-all\"\nsize = 2", 3},
	} {
		t.Run(name, func(t *testing.T) {
			d := mustRun(t, fmt.Sprintf("model.equations = \"%s\"\nparameters.p = 0.5\n", c.equations)+branchTable("rest", plan.Equilibrium, "p = [0, 1]", c.keys))
			if got := outline(d); len(got) != c.want {
				t.Errorf("got %q, want %d branches", got, c.want)
			}
		})
	}
}

func TestSearchedBranchesAreLikeOthers(t *testing.T) {
	text := strings.Replace(grayScott, "mark =", "follow = 1\nmark =", 1) +
		branchTable("across", plan.Equilibrium, "k = [0.045, 0.055]", `from = { branch = "rest/2", type = "mark", near = { v = 1 } }`)
	s := mustLoad(t, text)
	if want := "searching u in [0, 1], v in [0, 1]"; !strings.Contains(s.String(), want) {
		t.Errorf("no %q in\n%s", want, s)
	}
	d := mustRun(t, text)
	var names []string
	for _, b := range d.Result().Branches {
		names = append(names, b.Name)
	}
	if want := []string{"rest", "rest/2", "across", "rest/2/H1"}; !slices.Equal(names, want) {
		t.Fatalf("got %q, want %q", names, want)
	}
	isola := d.Result().Branches[1]
	for _, sign := range []float64{-1, 1} {
		want := (0.6 + sign*math.Sqrt(0.2)) / 8
		if !slices.ContainsFunc(isola.Events, func(e result.Event) bool { return e.Type == "fold" && math.Abs(e.Parameters.Values[0]-want) < 1e-9 }) {
			t.Errorf("no fold at %v", want)
		}
	}
	if isola.Ends[0].Reason != "closed" {
		t.Errorf("the isola ends with %s", isola.Ends[0].Reason)
	}
	stored := encode(t, d)
	if encode(t, s.Run(t.Context(), Settings{Workers: 1})) != stored || encode(t, mustRestore(t, stored)) != stored {
		t.Error("the result depends on the workers, or is not restored as it was")
	}
	checkStudy(t, d)
	mustExtend(t, mustRestore(t, stored), Extension{Branch: "rest", Vary: []Range{{"f", 0.001, 2}}})
}

func TestSearchResumes(t *testing.T) {
	s := mustLoad(t, grayScott)
	whole := s.Run(t.Context(), Settings{}).Result()
	stopAt := func(stop int) (context.Context, Settings) {
		ctx, cancel := context.WithCancel(t.Context())
		t.Cleanup(cancel)
		if stop == 0 {
			cancel()
		}
		return ctx, Settings{Progress: func(Progress) {
			if stop--; stop == 0 {
				cancel()
			}
		}}
	}
	for _, stop := range []int{0, 5, len(whole.Branches[0].Points), len(whole.Branches[0].Points) + 20} {
		d := s.Run(stopAt(stop))
		for _, stop := range []int{0, 3, -1} {
			ctx, settings := stopAt(stop)
			before := len(d.Result().Branches)
			var err error
			if d, err = s.Resume(ctx, settings, mustRead(t, encode(t, d))); err != nil {
				t.Fatal(err)
			}
			if len(d.Result().Branches) < before {
				t.Error("a branch is lost")
			}
		}
		sameFindings(t, whole, d.Result())
	}
}

func TestSearchInAnEmptyBox(t *testing.T) {
	d := mustLoad(t, strings.Replace(grayScott, "u = [0, 1]", "u = [2, 3]", 1)).Run(t.Context(), Settings{})
	if end := d.Result().Branches[0].Ends[0]; end.Reason != "no-convergence" || !strings.Contains(end.Message, "in its box") {
		t.Errorf("it ends with %+v", end)
	}
	if s := mustLoad(t, mustRestore(t, encode(t, d)).Study()); s.plan.Branches[0].Search == nil {
		t.Error("the study that it prints has no search")
	}
}

func TestChartSearches(t *testing.T) {
	// Beside the unstable line x = 5, a stable and an unstable equilibrium exist within the unit circle.
	const text = `
model.equations = "x' = (5 - x)*(1 - a^2 - b^2 - x^2)"
parameters = { a = 1.5, b = 1.5 }
[[chart]]
name = "plane"
vary = { a = [-2, 2], b = [-2, 2] }
search = { x = [-6, 6] }
probe = [{ a = 0.1, b = 0.2 }, { a = 1, b = 1 }]
`
	c := mustRestore(t, encode(t, mustRun(t, text))).Result().Charts[0]
	if len(c.Curves) != 1 || len(c.Stable) != 1 || c.Warnings != nil ||
		c.Probes[0].Solutions != (result.Census{Stable: 1, Unstable: 2}) || c.Probes[1].Solutions != (result.Census{Unstable: 1}) {
		t.Fatalf("%d curves, %d stable areas, probes %+v, warnings %q", len(c.Curves), len(c.Stable), c.Probes, c.Warnings)
	}
	for _, p := range c.Stable[0] {
		if math.Abs(math.Hypot(p[0], p[1])-1) > 1e-3 {
			t.Fatalf("the stable area has a corner at %v", p)
		}
	}
}

func TestBadSearch(t *testing.T) {
	const box = "search = { u = [0, 1], v = [0, 1] }"
	checkRefused(t, grayScott, map[string][2]string{
		"no range for v":           {", v = [0, 1]", ""},
		"with low below high":      {"u = [0, 1]", "u = [1, 0]"},
		"[low, high]":              {"u = [0, 1]", "u = 1"},
		`unknown variable "w"`:     {"u = [0, 1]", "w = [0, 1]"},
		"search takes variables":   {"u = [0, 1]", "k = [0, 1]"},
		"search = { u = [0, 10] }": {box, "search = true"},
		"search finds equilibria":  {`"equilibrium"`, `"periodic"`},
		"search or from, not both": {box, box + "\nfrom = \"M1\""},
	})
}
