package expr_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/relay"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
)

// gammaKernel has the mass 1 and the mean tau.
const gammaKernel = "k(s) = (m/tau)^m*s^(m - 1)*exp(-m*s/tau)/gamma(m); "

func TestTotalsWithMemory(t *testing.T) {
	for _, c := range []struct {
		text     string
		formulas string
		last     float64 // the last total, where the variables are 1, 2, 3
	}{
		{"M = integral(exp(-x*s)*y(t - s), s, 0, inf); x' = M - x*y; y' = x*y - M", "x + y", 3},
		{gammaKernel + "x' = a*integral(k(s)*y(t - s), s, 0, inf) - x*y; y' = x*y - a*y", "x + y + what is in transit", 3 + 2*a*tau},
		{gammaKernel + "M = integral(k(s)*y(t - s), s, 0, inf); x' = M - x*y; y' = x*y - y; z' = y - M", "x + y + z; x + y + what is in transit", 3 + 2*tau},
		{"x' = integral(x(t - s), s, tau, m)/(m - tau) - x", "x + what is in transit", 1 + (tau+m)/2},
		{"x' = integral(x(t - s) - x, s, 0, m)", "x + what is in transit", 1 + m*m/2.0},
		{"x' = m^m/gamma(m)*integral(s^(m - 1)*exp(-m*s)*x(t - s), s, 0, inf) - x", "x + what is in transit", 2},
		{"x' = integral(exp(-s)*x(t - s), s, 0, m)/integral(exp(-s), s, 0, m) - x", "x + what is in transit", 2 - m/math.Expm1(m)},
		{"x' = integral(exp(-s)*x(t - s), s, 0, 99*m) - x", "", 0}, // the tail is cut off
		{"x' = integral(exp(-a*s)*x(t - s), s, 0, inf) - x", "", 0},
		{"algebraic J: x' = -J; y' = a*x*y; J = a*x*y", "x + y", 3},
		{"algebraic y: x' = -x; 0 = y - x", "", 0},
		{"x' = y*x'(t - 1) - x*y; y' = x*y - y*x'(t - 1)", "x + y", 3},
	} {
		sys := compileMemory(t, c.text)
		s := models.StructureOf(sys)
		var formulas []string
		for _, h := range s.Integrals {
			formulas = append(formulas, h.Formula)
		}
		if got := strings.Join(formulas, "; "); got != c.formulas {
			t.Errorf("%s conserves %q, want %q", c.text, got, c.formulas)
			continue
		}
		if slices.ContainsFunc(s.Redundant, models.MemoryOf(sys).IsAlgebraic) {
			t.Errorf("%s: an algebraic equation is redundant", c.text)
		}
		if got := models.TotalsAt(sys, slices.Concat(memoryParameters, []float64{0, 0}), []float64{1, 2, 3, 4, 5}); got != nil && !(math.Abs(got[len(got)-1]-c.last) < 1e-10) {
			t.Errorf("%s has the totals %v, want %v", c.text, got, c.last)
		}
	}
}

func TestTotalMovesWithTheMeanDelay(t *testing.T) {
	sys := compileMemory(t, gammaKernel+"x' = a*(integral(k(s)*x(t - s), s, 0, inf) - x)") // x (1 + a tau)
	dy := linalg.Rows[float64](nil, 1, 1)
	for k, want := range []float64{2 * tau, 0, 2 * a, -1} {
		if models.StructureOf(sys).Totals.Sensitivity(dy, [][]float64{{2}, {2}}, []float64{a, m, tau, 0}, k); !(math.Abs(dy[0][0]-want) < 1e-6) {
			t.Errorf("the derivative by parameter %d is %v, want %v", k, dy[0][0], want)
		}
	}
}

func TestSymmetriesWithMemory(t *testing.T) {
	const laser = "complex z: z' = (a + i - abs(z)^2)*z + "
	for text, want := range map[string]string{
		laser + "M; M = integral(exp(-s + i*m*s)*z(t - s), s, 0, inf)":                "rotation of z, M",
		laser + "integral(exp(-s)*(z(t - s) - z), s, 0, inf)":                         "rotation of z, (integral_1, integral_3)",
		laser + "integral(heaviside(s - 5)*conj(z(t - s)), s, 0, 9)":                  "",
		laser + "integral(re(z(t - s)), s, 0, 1) + i*integral(im(z(t - s)), s, 0, 2)": "",
		laser + "z'(t - tau)/2": "rotation of z, z'",
		"x' = a + sum(integral(exp(-s)*sin(x_j(t - s) - x), s, 0, inf))":        "rotation of (integral_1, integral_2) with shift of x",
		gammaKernel + "x' = a + sin(integral(k(s)*x(t - s), s, 0, inf) - x)":    "shift of x, integral_1",
		gammaKernel + "x' = a + tanh(integral(k(s)*(x(t - s) - x), s, 0, inf))": "shift of x, integral_1",
		"x' = a + sin(integral(x(t - s), s, 0, tau) - x)":                       "",
	} {
		sys := compileMemory(t, text)
		var got string
		for _, s := range expr.Symmetries(sys) {
			got += s.Describe(sys.Signature().Variables)
		}
		if got != want {
			t.Errorf("%s has the symmetry %q, want %q", text, got, want)
		}
	}
	if got := models.StructureOf(compileMemory(t, "x' = sum(integral(sin(x_j(t - s) - x), s, 0, tau))")).Angles; !slices.Equal(got, []float64{2 * math.Pi, 0, 0}) {
		t.Errorf("the angles are %v", got)
	}
}

func TestFramesWithMemory(t *testing.T) {
	const w = 0.9
	for _, c := range []struct {
		text        string
		state, want []float64 // the frequency follows the state
	}{
		// In the frame, M = z/(1 + i w).
		{"complex z: M = integral(exp(-s)*z(t - s), s, 0, inf); z' = a*M", []float64{1, 0, 2, 3, w}, []float64{2 * a, 3*a - w, 1/(1+w*w) - 2, -w/(1+w*w) - 3, 0}},
		// z' is the derivative at rest, which is i w z.
		{"complex z: z' = z + a*z'(t - tau)", []float64{1, 0, 0, w, w}, append(slices.Repeat([]float64{1 + a*w*math.Sin(w*tau), a*w*math.Cos(w*tau) - w}, 2), 0)},
		{gammaKernel + "x' = a + sin(integral(k(s)*x(t - s), s, 0, inf) - x)", []float64{1, 2, w}, []float64{a + math.Sin(1) - w, 1 - w*tau - 2, 0}},
	} {
		sys, err := expr.Corotating(compileMemory(t, c.text))
		if err != nil {
			t.Fatal(err)
		}
		var u []float64
		for _, in := range sys.Signature().Inputs {
			u = append(u, c.state[in.Variable])
		}
		if got := valuesOf(models.RestField(sys), u); !slices.EqualFunc(got, c.want, func(x, y float64) bool { return math.Abs(x-y) < 1e-10 }) {
			t.Errorf("%s: in the frame the field is %v, want %v", c.text, got, c.want)
		}
	}
}

func TestForcingInAnIntegral(t *testing.T) {
	sys := compileMemory(t, "x' = integral(tanh(cos(a*(t - s))*x(t - s)), s, 0, tau)")
	periodic, err := expr.Periodic(sys, "", memoryParameters)
	if err != nil || math.Abs(models.ForcingPeriod(periodic, memoryParameters)-2*math.Pi/a) > 1e-14 {
		t.Fatalf("the period is not 2 pi/a: %v", err)
	}
	const x, s = 2, 0.3
	want := math.Tanh(math.Cos(a*(present-s)) * x)
	if got := valuesOf(models.MemoryOf(periodic).Distributed[0].Integrand, []float64{x, present * a / (2 * math.Pi), s})[0]; math.Abs(got-want) > 1e-14 {
		t.Errorf("with the time in periods the integrand is %v, want %v", got, want)
	}
	driven, _ := sys.(interface {
		Driven() (models.System, relay.Forcing)
	}).Driven()
	y := linalg.Rows[float64](nil, 1, 1)
	if models.MemoryOf(driven).Distributed[0].Integrand.Eval(y, [][]float64{{x}, {s}}, []float64{a, m, tau, present}); math.Abs(y[0][0]-want) > 1e-14 {
		t.Errorf("with the time as a parameter the integrand is %v, want %v", y[0][0], want)
	}
}

func TestValuesInIntegrals(t *testing.T) {
	compile := func(text string) (models.System, error) {
		model := withMemory(text)
		model.Nodes, model.Links = []string{"b"}, []string{"w"}
		return model.Compile()
	}
	sys, err := compile("x' = sum(integral(w*b*b_j*exp(-b_j*s)*x_j(t - s), s, 0, inf))")
	if err != nil {
		t.Fatal(err)
	}
	u := []float64{tau}
	for _, v := range sys.(relay.Valued).Values().Inputs {
		u = append(u, map[relay.Place]float64{relay.Receiver: 2, relay.Sender: 3, relay.Link: 4}[v.Of])
	}
	if got := valuesOf(models.MemoryOf(sys).Distributed[0].Kernel, u)[0]; math.Abs(got-2*math.Exp(-2*tau)) > 1e-15 {
		t.Errorf("the kernel is %v, and not that of the node's own value", got)
	}
	for text, want := range map[string]string{
		"x' = sum(integral(exp(-w*s)*x_j(t - s), s, 0, inf))": "value of the link",
		"x' = sum(integral(x_j(t - s), s, 0, w))":             "value of the link",
		"x' = sum(integral(exp(-b*s)*x_j(t - s), s, 0, inf))": "cannot be separated",
	} {
		if _, err := compile(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want ...%s...", text, err, want)
		}
	}
}
