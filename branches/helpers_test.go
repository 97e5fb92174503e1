package branches_test

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
	"github.com/contin-dde/contin/models/network"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// setup is a model with values for its parameters, of which the first varies.
type setup struct {
	branches.Spec
	equations  string
	names      []string
	parameters []float64
}

// model takes its parameters as "p=1 q=2", and varies the first from low to high.
func model(equations, parameters string, low, high float64, marks ...float64) setup {
	s := setup{equations: equations}
	for field := range strings.FieldsSeq(parameters) {
		name, value, _ := strings.Cut(field, "=")
		s.names, s.parameters = append(s.names, name), append(s.parameters, must(strconv.ParseFloat(value, 64)))
	}
	s.Vary = branches.Range{Low: low, High: high, Marks: marks}
	if !strings.Contains(equations, "sum(") {
		s.Pattern = models.Plain(must(expr.Compile(equations, s.names)))
	}
	return s
}

func (s setup) on(net *network.Network, shape network.Shape) setup {
	s.Pattern = must(net.Pattern(must(expr.CompileNode(s.equations, s.names, net.Size())), shape))
	return s
}

func (s setup) equilibria(t testing.TB, guess ...float64) *branches.Branch {
	t.Helper()
	return sound(t, branches.Equilibria(t.Context(), s.Spec, s.parameters, guess))
}

func (s setup) orbits(t testing.TB, history ...float64) *branches.Branch {
	t.Helper()
	return sound(t, branches.Orbits(t.Context(), s.Spec, s.parameters, history))
}

// from switches at the event of the given kind that is nearest to the parameter value near.
func (s setup) from(t testing.TB, b *branches.Branch, kind bifurcation.Kind, near float64) *branches.Branch {
	t.Helper()
	return sound(t, branches.Switch(t.Context(), s.Spec, branches.Origin{Branch: b, Event: nearest(t, b, kind, near)}))
}

func nearest(t testing.TB, b *branches.Branch, kind bifurcation.Kind, near float64) int {
	t.Helper()
	best := -1
	for k, e := range b.Events {
		if e.Kind == kind && (best < 0 || math.Abs(e.Parameters[0]-near) < math.Abs(b.Events[best].Parameters[0]-near)) {
			best = k
		}
	}
	if best < 0 {
		t.Fatalf("no %s on %s", kind, describe(b))
	}
	return best
}

// sound checks what holds for every branch that has been followed to its ends.
func sound(t testing.TB, b *branches.Branch) *branches.Branch {
	t.Helper()
	for _, end := range b.Ends {
		if end.Reason == continuation.NoConvergence || end.Reason == continuation.StepCount || end.Reason == "stalled" {
			t.Fatalf("%s\n%s", end.Message, describe(b))
		}
	}
	if len(b.Warnings) > 0 {
		t.Errorf("warnings on %s", describe(b))
	}
	for i := 1; i < len(b.Points); i++ {
		explained := slices.ContainsFunc(b.Events, func(e branches.Event) bool { return e.Kind != branches.Mark && (e.Index == i || e.Index == i-1) })
		if b.Points[i].Unstable != b.Points[i-1].Unstable && !explained {
			t.Errorf("the count changes with no event at %v on %s", b.Points[i].Parameters, describe(b))
		}
	}
	return b
}

func describe(b *branches.Branch) string {
	doubtful := 0
	for _, p := range b.Points {
		if p.Doubtful {
			doubtful++
		}
	}
	text := fmt.Sprintf("a branch of %d points (%d doubtful) from %s %.9g to %s %.9g %q", len(b.Points), doubtful,
		b.Ends[0].Reason, b.Ends[0].Parameters, b.Ends[1].Reason, b.Ends[1].Parameters, b.Warnings)
	for _, e := range b.Events {
		text += fmt.Sprintf("\n  %s at %.10g ± %.0e, period %.6g, mode %d x%d, unstable %d", e.Kind, e.Parameters[:min(2, len(e.Parameters))], e.Error, e.Period, e.Mode, e.Repeated, e.Unstable)
	}
	return text
}

// at is a bifurcation whose place is known exactly.
type at struct {
	kind  bifurcation.Kind
	value float64
}

// expect checks that the bifurcations of b are just those wanted, that each
// error estimate covers the true error, and that it is below tol.
func expect(t testing.TB, b *branches.Branch, tol float64, want ...at) {
	t.Helper()
	left := slices.DeleteFunc(slices.Clone(b.Events), func(e branches.Event) bool { return e.Kind == branches.Mark })
	for _, w := range want {
		i := slices.IndexFunc(left, func(e branches.Event) bool {
			return e.Kind == w.kind && math.Abs(e.Parameters[0]-w.value) <= e.Error && e.Error <= tol
		})
		if i < 0 {
			t.Errorf("no %s at %.12g on %s", w.kind, w.value, describe(b))
			return
		}
		left = slices.Delete(left, i, i+1)
	}
	if len(left) > 0 {
		t.Errorf("%d events too many on %s", len(left), describe(b))
	}
}

// expectEnd checks that b ends for a reason at a value of the parameter.
func expectEnd(t testing.TB, b *branches.Branch, reason continuation.Reason, value, tol float64) {
	t.Helper()
	if !slices.ContainsFunc(b.Ends[:], func(e branches.End) bool { return e.Reason == reason && math.Abs(e.Parameters[0]-value) <= tol }) {
		t.Errorf("no end %s at %.12g on %s", reason, value, describe(b))
	}
}

const (
	hopf          = bifurcation.Hopf
	fold          = bifurcation.Fold
	pitchfork     = bifurcation.Pitchfork
	transcritical = bifurcation.Transcritical
	doubling      = bifurcation.PeriodDoubling
	torus         = bifurcation.NeimarkSacker
)

const (
	fitzHughNagumo = "v' = (v*(1 - v)*(v - 0.25) - w + 0.5 + kappa/N*sum(v_j(t - tau) - v))/0.1\nw' = v - 0.5*w"
	stuartLandau   = "g = mu - x^2 - y^2\nx' = g*x - 2*y + K*sum(x_j(t - tau))\ny' = g*y + 2*x + K*sum(y_j(t - tau))"
	mackeyGlass    = "x' = 2*x(t - tau)/(1 + x(t - tau)^10) - x"

	// circle has the orbit x = cos t, y = sin t, which drives whatever is added to it.
	circle = "x' = x*(1 - x^2 - y^2) - y\ny' = y*(1 - x^2 - y^2) + x\n"
)
