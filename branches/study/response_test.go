package study

import (
	"math"
	"slices"
	"testing"

	"github.com/contin-dde/contin/branches/study/internal/plan"
)

// circle has orbits of radius √mu and frequency 2, whose response is a rotating vector of length 1/(2√mu).
const circle = `
model.equations = """
x' = (mu - x^2 - y^2)*x - 2*y
y' = (mu - x^2 - y^2)*y + 2*x
"""
parameters.mu = -1
`

var restOfCircle = circle + branchTable("rest", plan.Equilibrium, "mu = [-1, 1]", "start = { x = 0, y = 0 }\nmark.mu = [0.25, 0.64]\nfollow = 1\nresponse = true")

func checkResponses(t *testing.T, when string, d *Diagram) {
	t.Helper()
	res := d.Result()
	if rest := res.Branches[0]; rest.Response || rest.Events[1].Response.Mesh != nil {
		t.Errorf("%s: an equilibrium has a response", when)
	}
	orbits := res.Branches[1]
	if !orbits.Response || len(orbits.Events) != 2 {
		t.Fatalf("%s: got %d marks, and response = %v", when, len(orbits.Events), orbits.Response)
	}
	for _, e := range orbits.Events {
		mu, _ := e.Parameters.Get("mu")
		x, _ := e.Response.Values.Get("x")
		y, _ := e.Response.Values.Get("y")
		for k := range x {
			x[k] = math.Abs(2*math.Sqrt(mu)*math.Hypot(x[k], y[k]) - 1)
		}
		if len(x) == 0 || slices.Max(x) > 1e-6 {
			t.Errorf("%s: at mu = %g the response has the errors %g", when, mu, x)
		}
	}
}

func TestResponseIsKept(t *testing.T) {
	d := mustRun(t, restOfCircle)
	checkResponses(t, "followed", d)
	text := encode(t, d)
	back := mustRestore(t, text)
	if encode(t, back) != text {
		t.Error("the restored result differs")
	}
	checkResponses(t, "extended", mustExtend(t, back, Extension{Branch: "rest/H1", Vary: []Range{{"mu", -1, 2}}}))
	checkResponses(t, "from the printed study", mustRun(t, back.Study()))
}

func TestBadResponse(t *testing.T) {
	checkRefused(t, restOfCircle, map[string][2]string{
		"an equilibrium has no phase":   {"follow = 1", ""},
		"the branch has none; add mark": {"mark.mu", "#"},
		"response must be":              {"response = true", "response = 1"},
	})
}
