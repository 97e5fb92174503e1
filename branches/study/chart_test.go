package study

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/plan"
)

// bautin has a stable orbit for p > 0, and two orbits for -q²/4 < p < 0 < q.
var bautin = `
model.equations = """
g = p + q*(x^2 + y^2) - (x^2 + y^2)^2
x' = g*x - w*y
y' = g*y + w*x
"""
parameters = { p = -0.5, q = 1, w = 1 }
` + branchTable("rest", plan.Equilibrium, "p = [-0.5, 0.5]", "start = { x = 0, y = 0 }\nfollow = 1")

const orbitChart = `[[chart]]
name = "orbits"
kind = "periodic"
branches = ["rest/H1"]
vary = { p = [-0.5, 0.5], q = [-1, 1.2] }
probe = [{ q = 1, p = -0.1 }, { p = 0.2, q = 0 }, { p = -0.4, q = 0 }]
`

const hayesChart = hayes + `[[chart]]
name = "plane"
vary = { tau = [0, 2], b = [0.5, 2.5] }
start = { x = 0 }
mark.b = 2
probe = [{ tau = 1, b = 2 }]
`

func TestBadCharts(t *testing.T) {
	const start = "start = { x = 0 }"
	checkRefused(t, hayesChart, map[string][2]string{
		"two parameters, not 1":     {", b = [0.5, 2.5]", ""},
		`"start" is missing`:        {start, ""},
		"needs both parameters":     {"tau = 1, b = 2", "tau = 1"},
		"the probe tau = 3 is out":  {"tau = 1, b = 2", "tau = 3, b = 2"},
		"it belongs in [[branch]]":  {start, "follow = 1"},
		"branches does not go with": {start, `branches = ["a"]`},
		"start does not go with":    {start, start + "\nkind = \"periodic\""},
		"mark does not go with":     {start, start + "\ndelay = \"tau\""},
		"cannot be in vary too":     {"mark.b = 2", `delay = "tau"`},
		"is a chart, not a branch":  {"[[chart]]", branchTable("o", plan.Periodic, "b = [1, 3]", `from = { branch = "plane", type = "mark" }`) + "[[chart]]"},
		`already called "plane"`:    {"[[chart]]", branchTable("plane", plan.Equilibrium, "b = [1, 3]", start) + "[[chart]]"},
	})
	const families = `["rest/H1"]`
	checkRefused(t, bautin+branchTable("across", plan.Periodic, "w = [1, 2]", `from = "H1"`)+orbitChart, map[string][2]string{
		`did you mean "rest"`:      {families, `["rets"]`},
		"branches is empty":        {families, "[]"},
		`needs "periodic" ones`:    {families, `["rest"]`},
		"which the chart does not": {families, `["across"]`},
		"no delay of the equation": {"kind = \"periodic\"\nbranches = " + families, "start = { x = 0, y = 0 }\ndelay = \"w\""},
	})
}

func TestOrbitChartWaitsForItsBranches(t *testing.T) {
	lost := strings.NewReplacer("orbits", "lost", "H1", "H7").Replace(orbitChart)
	charts := mustRun(t, bautin+lost+orbitChart).Result().Charts
	if f := charts[0].Failure; f.Reason != "no-convergence" || !strings.Contains(f.Message, "rest/H7") {
		t.Errorf("a chart of a branch that was not made gave %v", f)
	}
	var got []result.Census
	for _, p := range charts[1].Probes {
		got = append(got, p.Solutions)
	}
	if diff := cmp.Diff([]result.Census{{Stable: 1, Unstable: 1}, {Stable: 1}, {}}, got); diff != "" {
		t.Error(diff)
	}
}

func TestBranchesStartOnAChart(t *testing.T) {
	text := hayesChart + branchTable("orbit", plan.Periodic, "tau = [1, 1.3]", `from = { branch = "plane/1", type = "mark" }`)
	d := mustRun(t, text)
	checkOutline(t, d, "orbit <M1>", "plane/1 <> M1")
	if one := mustLoad(t, text).Run(t.Context(), Settings{Workers: 1}); encode(t, one) != encode(t, d) {
		t.Error("the result depends on the number of workers")
	}
	d = mustSwitch(t, mustRestore(t, encode(t, d)), Switch{Label: "M1", Vary: []Range{{"b", 1.9, 2.1}}})
	checkStudy(t, d)
	if _, err := d.Extend(t.Context(), Settings{}, Extension{Branch: "plane/1"}); err == nil || !strings.Contains(err.Error(), "belongs to a chart") {
		t.Errorf("extending the curve of a chart gave %v", err)
	}
}

func TestInterruptedChartSaysSo(t *testing.T) {
	ctx, settings := cancelAt(t, 5)
	d := mustRestore(t, encode(t, mustLoad(t, hayesChart).Run(ctx, settings)))
	if f := d.Result().Charts[0].Failure; f.Reason != "interrupted" {
		t.Errorf("got %v", f)
	}
}

func TestRestoreRefusesDamagedCharts(t *testing.T) {
	text := encode(t, mustRun(t, hayesChart))
	for want, spoil := range map[string]func(c *result.Chart){
		"no such chart":      func(c *result.Chart) { c.Name = "other" },
		"two bounds":         func(c *result.Chart) { c.Bounds.Values[1] = nil },
		"each probe":         func(c *result.Chart) { c.Probes[0].Parameters.Names = nil },
		"solution_kind":      func(c *result.Chart) { c.Curves[0].SolutionKind = "periodic" },
		"two parameters":     func(c *result.Chart) { c.Curves[0].Vary = c.Vary[:1] },
		"no start or parent": func(c *result.Chart) { c.Curves[0].Parent.Label = "M1" },
		"critical value":     func(c *result.Chart) { c.Curves[0].Events[0].Along = nil },
	} {
		res := mustRead(t, text)
		spoil(&res.Charts[0])
		if _, err := Restore(res); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
