package expr_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
)

var letters = strings.Fields("a b c k K p V W Y tau")

func formulas(sys models.System) (all []string) {
	for _, h := range models.StructureOf(sys).Integrals {
		all = append(all, h.Formula)
	}
	return all
}

func TestTotalsAreFound(t *testing.T) {
	for _, c := range []struct{ equations, want string }{
		{"S' = -b*S*I + c*R; I' = I*(b*S - a); R' = a*I - c*R", "S + I + R"},
		{"N = S + I; S' = c*N - b*S*I/N - c*S + a*I; I' = b*I*S/(I + S) - (a + c)*I", "S + I"},
		{"C' = a*E*S - (b + c)*C; E' = -a*E*S + (b + c)*C; S' = b*C - a*E*S; P' = c*C", "C + E; C + S + P"},
		{"u = a*A*L - b*AL; v = c*B*L - k*BL; AL' = u; BL' = v; A' = -u; B' = -v; L' = -u - v", "AL + A; BL + B; AL + BL + L"},
		{"M' = 2*(b*D - a*M^2); D' = a*M*M - b*D", "M + 2*D"},
		{"x' = 0; y' = x - y", "x"},
		{"x' = -1000.001*x + y + z; y' = 1000*x - y; z' = 0.001*x - z", "x + y + z"},
		{"x' = sin(y - x); y' = sin(x - y)", "x + y"},
		{"x' = sin(t)*(y - x); y' = (x - y)*sin(t)", "x + y"},
		{"m = (a*x + b*y*x)/(x + y); x' = x*(a - m); y' = y*(b*x - m)", "x + y"},
		{"x' = -x + y + z; y' = x*x/(K + x) - y; z' = x/(1 + x/K) - z", "x + y + z"},

		// Weights that depend on the parameters.
		{"V*x' = k*(y - x); W*y' = k*(x - y)", "V*x + W*y"},
		{"S' = (a*X - c*S*X/(K + S))/Y; X' = (c*S/(S + K) - a)*X", "Y*S + X"},
		{"x' = (y - x)/p; y' = (x - y)/(1 - p)", "p*x + (1 - p)*y"},
		{"A' = -(a + b)*A; B' = a*A; C' = b*A", "A + B + C; a*A + (a + b)*B"},
		{"x' = b*y - a*x; y' = -b*y + a*x + (z - y)/V; z' = (y - z)/W", "V*x + V*y + W*z"},

		// What is in transit.
		{"S' = -b*S*I + I(t - tau); I' = b*S*I - I; R' = I - I(t - tau)", "S + I + R; R - integral(I(t - s), s, 0, tau)"},
		{"x' = y(t - (tau/4)*3) - x; y' = x - y", "x + y + integral(y(t - s), s, 0, 0.75*tau)"},
		{"x' = y(t - (a + tau)*b) - x; y' = x - y", "x + y + integral(y(t - s), s, 0, a*b + b*tau)"},
		{"S' = a*I - b*S*I; I' = b*S(t - tau)*I(t - tau) - a*I", "S + I + b*integral(I(t - s)*S(t - s), s, 0, tau)"},
		{"x' = y - tanh(x*y(t - 0.3)); y' = tanh(x(t - 0.8)*y(t - 1.1)) - y", "x + y + integral(tanh(x(t - s)*y(t - s - 0.3)), s, 0, 0.8)"},
		{"f(s, i) = s*i/(S + E + I); S' = I - f(S, I); E' = f(S, I) - f(S(t - 1), I(t - 1)); I' = f(S(t - 1), I(t - 1)) - I",
			"S + E + I; E - integral(S(t - s)*I(t - s)/(S(t - s) + E(t - s) + I(t - s)), s, 0, 1)"},

		// None of these has one, though some nearly do.
		{"x' = y - x; y' = x - 1.000000001*y", ""},
		{"x' = y - x + heaviside(x - 50); y' = x - y", ""},
		{"x' = y - x + exp(-1000*x); y' = x - y", ""},
		{"x' = y - x*y; y' = x*y(t - tau) - y", ""},
		{"x' = x(t - 1 - y) - x; y' = x - y", ""},
		{"x' = sin(t)*(x(t - 1) - x)", ""},
		{"x' = cos(y - x) - x; y' = cos(x - y) + x", ""},
		{"x' = x*(a - y); y' = y*(x - b)", ""},
		{"x'' + x + x^3 = 0", ""},
	} {
		sys, err := expr.Model{Equations: strings.ReplaceAll(c.equations, "; ", "\n"), Parameters: letters}.Compile()
		if err != nil {
			t.Fatalf("%s: %v", c.equations, err)
		}
		if got := strings.Join(formulas(sys), "; "); got != c.want {
			t.Errorf("%s\nconserves %q, want %q", c.equations, got, c.want)
		}
		if added := len(sys.Signature().Parameters) - len(letters); added != len(formulas(sys)) {
			t.Errorf("%s has %d more parameters", c.equations, added)
		}
	}
}

// On x = 2 + cos t the mean of x² is 9/2, and that of y = 3 + sin t is 3.
func TestMeanOfATotalHoldsWhatIsInTransit(t *testing.T) {
	sys, err := expr.Model{Equations: "x' = y - k*x^2\nV*y' = k*x(t - tau)^2 - y", Parameters: []string{"k", "V", "tau"}}.Compile()
	if err != nil {
		t.Fatal(err)
	}
	const points, k, V, tau, total = 8, 0.7, 1.9, 0.4, 1.5
	u := linalg.Rows[float64](nil, len(sys.Signature().Inputs), points)
	for q, in := range sys.Signature().Inputs {
		for i := range points {
			s := 2*math.Pi*float64(i)/points - tau*float64(in.Delay+1)
			u[q][i] = []float64{2 + math.Cos(s), 3 + math.Sin(s)}[in.Variable]
		}
	}
	y, mean := linalg.Rows[float64](nil, 1, points), 0.0
	models.StructureOf(sys).Totals.Eval(y, u, []float64{k, V, tau, total})
	for _, x := range y[0] {
		mean += x / points
	}
	if want := 2 + V*3 + k*tau*4.5 - total; math.Abs(mean-want) > 1e-13 {
		t.Errorf("the mean is %v, want %v", mean, want)
	}
}

const enzyme = "C' = a*E*S - b*C\nE' = b*C - a*E*S\nS' = c*P - a*E*S\nP' = b*C - c*P\nbound = C + E"

func TestTotalsAreNamed(t *testing.T) {
	for _, c := range []struct {
		parameters string
		totals     []expr.Total
		want       string
	}{
		{"a b c", nil, "C + E = total_1; C + S + P = total_2"},
		{"total_2 a b c", nil, "C + E = total_1; C + S + P = total_2"},
		{"a b c", []expr.Total{{"all", "2*C + E + S + P"}}, "2*C + E + S + P = all; C + E = total_1"},
		{"a b c", []expr.Total{{"bound", "bound"}, {"total_1", "(C + S + P)/a - 1"}}, "C + E = bound; 1/a*C + 1/a*S + 1/a*P - 1 = total_1"},
	} {
		sys, err := expr.Model{Equations: enzyme, Parameters: strings.Fields(c.parameters), Totals: c.totals}.Compile()
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		names := sys.Signature().Parameters
		for _, h := range models.StructureOf(sys).Integrals {
			if got = append(got, h.Formula+" = "+names[h.Parameter]); !expr.Uses(sys, h.Parameter) {
				t.Errorf("%s is not used", names[h.Parameter])
			}
		}
		if strings.Join(got, "; ") != c.want || len(slices.Compact(slices.Sorted(slices.Values(names)))) != 5 {
			t.Errorf("got %q in %v, want %q", got, names, c.want)
		}
	}
}

func TestBadTotals(t *testing.T) {
	for _, c := range []struct{ name, formula, want string }{
		{"n", "S + P", "name a combination of what they do: C + E; C + S + P"},
		{"n", "2*E + 2*C", "follows from the others"},
		{"n", "E*C", "sum of present variables"},
		{"n", "E(t - 1) + C", "sum of present variables"},
		{"n", "a", "sum of present variables"},
		{"n", "E + Q", `unknown name "Q"`},
		{"S", "C + S + P", "already a variable"},
	} {
		_, err := expr.Model{Equations: enzyme, Parameters: letters, Totals: []expr.Total{{"first", "E + C"}, {c.name, c.formula}}}.Compile()
		if e, ok := errors.AsType[*expr.TotalError](err); !ok || e.Name != c.name || !strings.Contains(e.Error(), c.want) {
			t.Errorf("%s = %s: got %v, want %q", c.name, c.formula, err, c.want)
		}
	}
}

// A chain of compartments with their own volumes has one total. The same with a leak has none.
func TestTotalsOfManyVariables(t *testing.T) {
	const n = 200
	var parameters, lines []string
	for i := range n {
		parameters = append(parameters, fmt.Sprint("V", i), fmt.Sprint("k", i))
		lines = append(lines, fmt.Sprintf("V%d*x%[1]d' = k%[1]d*(x%d - x%[1]d) + k%[3]d*(x%[3]d - x%[1]d)", i, (i+1)%n, (i+n-1)%n))
	}
	for leak, want := range map[string]int{"": 1, "-x7": 0} {
		sys, err := expr.Model{Equations: strings.Join(lines, "\n") + leak, Parameters: parameters}.Compile()
		if got := formulas(sys); err != nil || len(got) != want || want == 1 && !strings.HasPrefix(got[0], "V0*x0 + V1*x1 + ") {
			t.Errorf("with the leak %q: %q, %v", leak, got, err)
		}
	}
}
