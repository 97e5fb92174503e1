package expr_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
)

func rows(m, n int) [][]float64 {
	r := make([][]float64, m)
	for i := range r {
		r[i] = make([]float64, n)
	}
	return r
}

// point returns u as a batch of one.
func point(u []float64) [][]float64 {
	return slices.Collect(slices.Chunk(u, 1))
}

func eval(f models.Function, u, p []float64) []float64 {
	y := make([]float64, f.Outputs())
	f.Eval(point(y), point(u), p)
	return y
}

func jacobian(f models.Function, u, p []float64) [][]float64 {
	a := make([]float64, len(f.Entries()))
	f.Jacobian(rows(f.Outputs(), 1), point(a), point(u), p)
	dense := rows(f.Outputs(), len(u))
	for e, at := range f.Entries() {
		dense[at.Output][at.Input] += a[e]
	}
	return dense
}

func sensitivity(f models.Function, u, p []float64, k int) []float64 {
	dy := make([]float64, f.Outputs())
	f.Sensitivity(point(dy), point(u), p, k)
	return dy
}

func compile(t testing.TB, source string, parameters ...string) models.System {
	t.Helper()
	sys, err := expr.Compile(source, parameters)
	if err != nil {
		t.Fatalf("%s: %v", source, err)
	}
	return sys
}

func check[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(1e-14, 1e-300), cmpopts.EquateEmpty()); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func ExampleCompile() {
	sys, err := expr.Compile("x' = r*x*(1 - x(t - tau))", []string{"r", "tau"})
	if err != nil {
		fmt.Println(err)
		return
	}
	y := [][]float64{{0}}
	sys.Field().Eval(y, [][]float64{{0.5}, {0.25}}, []float64{2, 1})
	fmt.Println(sys.Signature().Inputs, y)
	// Output: [{0 -1 0} {0 0 0}] [[0.75]]
}

func TestClosedForms(t *testing.T) {
	x, a := 0.3, 1.7
	for _, c := range []struct {
		source    string
		f, dx, da float64
	}{
		{"x' = -x^2", -x * x, -2 * x, 0},
		{"x' = 2**3^x", math.Pow(2, math.Pow(3, x)), math.Pow(2, math.Pow(3, x)) * math.Pow(3, x) * math.Ln2 * math.Log(3), 0},
		{"x' = a - x - 1", a - x - 1, -1, 1},
		{"x' = a/x/2*3", 1.5 * a / x, -1.5 * a / (x * x), 1.5 / x},
		{"x' = x^-2*-a", -a / (x * x), 2 * a / (x * x * x), -1 / (x * x)},
		{"x' = x^a", math.Pow(x, a), a * math.Pow(x, a-1), math.Pow(x, a) * math.Log(x)},
		{"x' = exp(a*x)", math.Exp(a * x), a * math.Exp(a*x), x * math.Exp(a*x)},
		{"x' = log(x) + ln(a)", math.Log(a * x), 1 / x, 1 / a},
		{"x' = sqrt(x)", math.Sqrt(x), 0.5 / math.Sqrt(x), 0},
		{"x' = sin(x) + cos(a)", math.Sin(x) + math.Cos(a), math.Cos(x), -math.Sin(a)},
		{"x' = tan(x) + atan(a)", math.Tan(x) + math.Atan(a), math.Pow(math.Cos(x), -2), 1 / (1 + a*a)},
		{"x' = asin(x) + 3*acos(x)", math.Asin(x) + 3*math.Acos(x), -2 / math.Sqrt(1-x*x), 0},
		{"x' = atan2(x, a)", math.Atan2(x, a), a / (x*x + a*a), -x / (x*x + a*a)},
		{"x' = sinh(x) + cosh(a)", math.Sinh(x) + math.Cosh(a), math.Cosh(x), math.Sinh(a)},
		{"x' = tanh(x)", math.Tanh(x), math.Pow(math.Cosh(x), -2), 0},
		{"x' = abs(x - a)", a - x, -1, 1},
		{"x' = sign(-x) + 3*heaviside(x) + heaviside(-a)", 2, 0, 0},
		{"x' = min(x, a) + 2*max(1, x, a)", x + 2*a, 1, 2},
		{"x' = x*exprel(a)", x * math.Expm1(a) / a, math.Expm1(a) / a, x * (a*math.Exp(a) - math.Expm1(a)) / (a * a)},
		{"x' = pi*x + e + .5 + 1.e1 + 2E-1", math.Pi*x + math.E + 10.7, math.Pi, 0},

		{"a*x' = x", x / a, 1 / a, -x / (a * a)},
		{"-x'*(1 + x)/a = 1", -a / (1 + x), a / ((1 + x) * (1 + x)), -1 / (1 + x)},
		{"2*dx/dt = x(t)", x / 2, 0.5, 0},
		{"dx(t)/dt = x(t - 0)", x, 1, 0},
		{"x'(t) = x;", x, 1, 0},
		{"x′\u00a0= −a·x² + 1e−1 × x⁻¹", -a*x*x + 0.1/x, -2*a*x - 0.1/(x*x), -x * x},
		{"# a comment\r\n\r\nτ₁' = r # another\r\nr = a*τ₁", a * x, a, x},
		{"x' = f(x, 2) + k()\nf(a, n) = g(a)^n\ng(x) = a*x\nk() = 1", a*a*x*x + 1, 2 * a * a * x, 2 * a * x * x},
		{"x' = e*pi*N*exp + sin(x)\ne = 2\npi = 3\nN = 5\nexp = a\nsin(u) = u", 30*a + x, 1, 30},
	} {
		f := compile(t, c.source, "a").Field()
		u, p := []float64{x}, []float64{a}
		check(t, c.source, []float64{eval(f, u, p)[0], jacobian(f, u, p)[0][0], sensitivity(f, u, p, 0)[0]}, []float64{c.f, c.dx, c.da})
	}
}

func TestEdgesOfDomains(t *testing.T) {
	for _, c := range []struct {
		source          string
		x, a, f, dx, da float64
	}{
		{"x^a", 0, 10, 0, 0, 0},
		{"x^a", 0, 2.5, 0, 0, 0},
		{"x^a", 0, 1, 0, 1, 0},
		{"x^3*a", -2, 1, -8, 12, -8},
		{"sqrt(max(x, 0)*a)", -1, 1, 0, 0, 0},
		{"x*sqrt(x^2)", 0, 1, 0, 0, 0},
		{"1/(1 + exp(a*x))", 800, 1, 0, 0, 0},
		{"1/(1 + exp(a*x))", -800, 1, 1, 0, 0},
		{"x/(2*exp(x/a) + 3)", 800, 1, 0, 0, 0},
		{"x/(exp(x/a) - 1)", 800, 1, 0, 0, 0},
		{"x/(exp(x/a) - 1)", -800, 1, 800, -1, 0},
		{"heaviside(x) + sign(x)", 0, 1, 1, 0, 0},
	} {
		f := compile(t, "x' = "+c.source, "a").Field()
		u, p := []float64{c.x}, []float64{c.a}
		check(t, c.source, []float64{eval(f, u, p)[0], jacobian(f, u, p)[0][0], sensitivity(f, u, p, 0)[0]}, []float64{c.f, c.dx, c.da})
	}

	f := compile(t, "x' = x^n", "n").Field()
	check(t, "an integer parameter as the exponent", jacobian(f, []float64{-2}, []float64{5})[0][0], 80)
	if y := eval(f, []float64{-2}, []float64{0.5})[0]; !math.IsNaN(y) {
		t.Errorf("(-2)^0.5 = %v, want NaN", y)
	}
}

func TestRemovableSingularities(t *testing.T) {
	// exprel returns Σ wᵏ/(k+1)! and its derivative.
	exprel := func(w float64) (f, df float64) {
		term := 1.0
		for k := 0.0; k < 40; k++ {
			f += term
			df += term * (k + 1) / (k + 2)
			term *= w / (k + 2)
		}
		return f, df
	}
	const a, v0, k = 0.3, -40, 8
	// Each source is scale exprel(rate (V - at))^power.
	for _, c := range []struct {
		source                 string
		at, rate, scale, power float64
	}{
		{"exprel(V)", 0, 1, 1, 1},
		{"(exp(V) - 1)/V", 0, 1, 1, 1},
		{"(-1 + exp(2*V))/(3*V)", 0, 2, 2.0 / 3, 1},
		{"V/(exp(V/k) - 1)", 0, 1.0 / k, k, -1},
		{"a*V/(exp(a*V) - 1)", 0, a, 1, -1},
		{"0.1*(V + 40)/(1 - exp(-(V + 40)/10))*(1 - a)", -40, -0.1, 1 - a, -1},
		{"0.01*(10 - V)/(exp(1 - 0.1*V) - 1)", 10, -0.1, 0.1, -1},
		{"(2.5 - 0.1*V)/(exp((25 - V)/10) - 1)", 25, -0.1, 1, -1},
		{"a*(V - V0)/(1 - exp(-(V - V0)/k))", v0, -1.0 / k, a * k, -1},
		{"(a*V - a*V0)/(1 - exp(V0/k - V/k))", v0, -1.0 / k, a * k, -1},
		{"1/(2 - 2*exp((V0 - V)*(k + 1)))*(V - V0)", v0, -(k + 1), 0.5 / (k + 1), -1},
		{"V*(exp(V) - 1)^-1", 0, 1, 1, -1},
		{"V^2/(exp(V) - 1)^2", 0, 1, 1, -2},
		{"trap(-(V + 55), 10)\ntrap(x, y) = x/(exp(x/y) - 1)", -55, -0.1, 10, -1},
		{"u/d\nu = V + 1\nd = 1 - exp(-u)", -1, -1, 1, -1},
	} {
		f := compile(t, "V' = "+c.source, "a", "V0", "k").Field()
		for _, w := range []float64{0, 1e-13, -1e-8, 1e-4, 0.49, -0.49, 0.51, -0.51, 2} {
			u, p := []float64{c.at + w/c.rate}, []float64{a, v0, k}
			e, de := exprel(c.rate * (u[0] - c.at))
			want := c.scale * math.Pow(e, c.power)
			check(t, fmt.Sprint(c.source, " at ", w), []float64{eval(f, u, p)[0], jacobian(f, u, p)[0][0]}, []float64{want, want * c.power * c.rate * de / e})
		}
	}

	f := compile(t, "V' = (V + 1)/(1 - exp(-V))").Field()
	check(t, "a true pole", eval(f, []float64{1}, nil)[0], 2/(1-math.Exp(-1)))
}

func input(variable, delay int) models.Input { return models.Input{Variable: variable, Delay: delay} }

func TestDelays(t *testing.T) {
	sys := compile(t, `
		y' = x(t - a - b) + y(-(b + a) + t) + x(t - 2*a) + past(t - a - a)
		x' = x(t + b) + y(t - 1.5) + x(t - a + a) + 0*y(t - 7)
		past(s) = x(s)
		unused = y(t - c)`, "a", "b", "c")
	check(t, "signature", sys.Signature(), models.Signature{
		Variables:  []string{"y", "x"},
		Parameters: []string{"a", "b", "c"},
		Inputs:     []models.Input{input(1, models.Now), input(0, 0), input(1, 0), input(1, 1), input(1, 2), input(0, 3)},
	})
	p := []float64{3, -1, 0}
	check(t, "entries", sys.Delays().Entries(), nil)
	check(t, "delays", eval(sys.Delays(), nil, p), []float64{2, 6, 1, 1.5})
	check(t, "sensitivity", sensitivity(sys.Delays(), nil, p, 0), []float64{1, 2, 0, 0})
	check(t, "uses", []bool{expr.Uses(sys, 0), expr.Uses(sys, 1), expr.Uses(sys, 2)}, []bool{true, true, false})

	y := rows(4, 9)
	sys.Delays().Eval(y, nil, p)
	check(t, "a batch without inputs", y[1], slices.Repeat([]float64{6}, 9))
}

func TestNestedDelays(t *testing.T) {
	sys := compile(t, "x' = -x(t - a - 2*x(t - a - x^2))", "a")
	check(t, "inputs", sys.Signature().Inputs, []models.Input{input(0, models.Now), input(0, 0), input(0, 1)})
	u, p := []float64{3, 5, 7}, []float64{1}
	check(t, "delays", eval(sys.Delays(), u, p), []float64{10, 11})
	check(t, "their Jacobian", jacobian(sys.Delays(), u, p), [][]float64{{6, 0, 0}, {0, 2, 0}})
	check(t, "entries of the field", sys.Field().Entries(), []models.Entry{{Output: 0, Input: 2}})
}

func TestNode(t *testing.T) {
	node, err := expr.CompileNode(`
		gap = v_j(t - tau) - v
		total = sum(gap)
		v' = k/N*total + w
		w' = sum(gap)*sum(k*w_j^2)`, []string{"k", "tau"}, 4)
	if err != nil {
		t.Fatal(err)
	}
	link, sender := node.Link()
	check(t, "inputs", node.Signature().Inputs, []models.Input{input(0, models.Now), input(1, models.Now)})
	check(t, "sender", sender, []models.Input{input(1, models.Now), input(0, 0)})
	u, p := []float64{1, 2, 3, 5}, []float64{8, 0.5}
	check(t, "link", eval(link, u, p), []float64{4, 72})
	check(t, "its Jacobian", jacobian(link, u, p), [][]float64{{-1, 0, 0, 1}, {0, 0, 48, 0}})
	check(t, "field", eval(node.Field(), u, p), []float64{8, 15})
	check(t, "delays", eval(node.Delays(), nil, p), []float64{0.5})
	check(t, "uses the delay", expr.Uses(node, 1), true)

	if node, err = expr.CompileNode("x' = -x/N", nil, 2); err != nil {
		t.Fatal(err)
	}
	link, _ = node.Link()
	check(t, "outputs without a sum", link.Outputs(), 0)
	if _, ok := compile(t, "x' = -x").(models.Node); ok {
		t.Error("a lone system is a Node")
	}
}

func TestConstant(t *testing.T) {
	values := map[string]float64{"a": 4, "e": 10, "t": 2}
	for source, want := range map[string]float64{
		"2*pi": 2 * math.Pi, "1/3": 1.0 / 3, " -2^2 ": -4, "sqrt(a)*e": 20, "t + 1": 3, "max(1, 2)": 2,
	} {
		if got, err := expr.Constant(source, values); err != nil || got != want {
			t.Errorf("%s = %v, %v; want %v", source, got, err, want)
		}
	}
	for source, want := range map[string]string{
		"": "empty", "1/0": "finite", "0/0": "finite", "2pi": "2*pi", "pie": `"pi"`, "t": `"t"`, "0,5": "point", "1\n2": "one line",
	} {
		if _, err := expr.Constant(source, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want an error with %q", source, err, want)
		}
	}
}
