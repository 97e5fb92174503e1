package expr_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
)

// The parameters of the tests of memory, and the time at which they look.
const a, m, tau, present = 1.5, 3, 0.7, 0.4

var memoryParameters = []float64{a, m, tau}

// withMemory returns the model of a text, which may start with "algebraic y z:" and "complex z:".
func withMemory(text string) expr.Model {
	model := expr.Model{Parameters: []string{"a", "m", "tau"}}
	for head, rest, ok := strings.Cut(text, ":"); ok; head, rest, ok = strings.Cut(text, ":") {
		if words := strings.Fields(head); words[0] == "algebraic" {
			model.Algebraic = words[1:]
		} else {
			model.Complex = words[1:]
		}
		text = rest
	}
	if model.Equations = text; strings.Contains(text, "sum(") {
		model.Size = 2
	}
	return model
}

func compileMemory(t *testing.T, text string) models.System {
	t.Helper()
	sys, err := withMemory(text).Compile()
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return sys
}

func valuesOf(f models.Function, u []float64) []float64 {
	y := linalg.Rows[float64](nil, f.Outputs(), 1)
	f.Eval(y, slices.Collect(slices.Chunk(u, 1)), memoryParameters)
	return slices.Concat(y...)
}

// exponentials is two nodes that send to each other, or one system, whose declared variable v at the node i is (v + 1) exp((i + 1) t/4).
type exponentials struct{ models.System }

// at returns a variable. An auxiliary one is found from its equation.
func (e exponentials) at(node, v int, t float64) float64 {
	switch name := e.Signature().Variables[v]; {
	case name == "t":
		return t
	case !models.MemoryOf(e.System).IsAuxiliary(v):
		return float64(v+1) * math.Exp(float64(node+1)*t/4)
	case strings.Contains(name, "'"):
		return e.at(node, 0, t) * float64(node+1) / 4
	}
	return e.field(node, v, t, v)
}

// field returns the output v with its integrals. The auxiliary variables from the given one on are taken as 0.
func (e exponentials) field(node, v int, t float64, unknown int) float64 {
	memory, inputs := models.MemoryOf(e.System), e.Signature().Inputs
	u, delays := make([]float64, len(inputs)), make([]float64, e.Delays().Outputs())
	read := func(node int, in models.Input) float64 {
		switch {
		case in.Variable >= unknown && memory.IsAuxiliary(in.Variable):
			return 0
		case in.Delay == models.Now:
			return e.at(node, in.Variable, t)
		}
		return e.at(node, in.Variable, t-delays[in.Delay])
	}
	for q, in := range inputs { // a delay depends only on earlier inputs
		delays = valuesOf(e.Delays(), u)
		u[q] = read(node, in)
	}
	delays = valuesOf(e.Delays(), u)
	all := slices.Clone(u)
	if n, ok := e.System.(models.Node); ok {
		link, sender := n.Link()
		for _, in := range sender {
			all = append(all, read(1-node, in))
		}
		all = slices.Concat(u, valuesOf(link, all))
	}
	f := valuesOf(e.Field(), all)[v]
	for _, d := range memory.Distributed {
		if d.Equation != v {
			continue
		}
		from, to := 0.0, 40.0 // where the kernels have decayed
		if d.From != models.Now {
			from = delays[d.From]
		}
		if d.To != models.Infinite {
			to = delays[d.To]
		}
		f += quad.Fixed(func(s float64) float64 {
			var w []float64
			for k, q := range d.Inputs {
				if w = append(w, u[q]); k < d.Past {
					w[k] = e.at(node, inputs[q].Variable, t-s)
				}
			}
			y := valuesOf(d.Integrand, append(w, s))[0]
			if d.Kernel != nil {
				y *= valuesOf(d.Kernel, []float64{s})[0]
			}
			return y
		}, from, to, 100, nil, 0)
	}
	return f
}

// general reports whether an integrand of sys depends on more than the past.
func general(sys models.System) bool {
	return slices.ContainsFunc(models.MemoryOf(sys).Distributed, func(d models.Distributed) bool {
		return d.Past < len(d.Inputs) || slices.Contains(d.Integrand.Entries(), models.Entry{Input: len(d.Inputs)})
	})
}

func TestIntegralsHaveTheirClosedForms(t *testing.T) {
	const r = 0.25 // x = exp(r t), and x_j is its square
	exp := math.Exp
	x := exp(r * present)
	over := func(rate, from, to float64) float64 { return (exp(-rate*from) - exp(-rate*to)) / rate }
	numerical := func(f func(s float64) float64) float64 { return quad.Fixed(f, 0, tau, 30, nil, 0) }
	for _, c := range []struct {
		text, variables string
		want            float64
		general         bool
	}{
		{"x' = integral(x(t - s), s, 0, tau)", "x integral_1", x * over(r, 0, tau), false},
		{"x' = integral(x(t + theta), theta, -tau, 0)", "x integral_1", x * over(r, 0, tau), false},
		{"x' = integral(x(u), u, t - tau, t) + integral(x(t - a), a, 0, tau)", "x integral_1", 2 * x * over(r, 0, tau), false},
		{"x' = integral(x(t - s), s, 2, 1)", "x integral_1", -x * over(r, 1, 2), false},
		{"M = integral(a*exp(-a*(t - u))*x(u), u, -inf, t); x' = M", "x M", x * a / (a + r), false},
		{"g(s) = m^m*s^(m - 1)*exp(-m*s)/gamma(m); x' = integral(g(s)*x(t - s), s, 0, ∞)", "x integral_1", x * math.Pow(m/(m+r), m), false},
		{"x' = integral(s^(m - 1)*exp(-s)*x(t - tau - s), s, 0, inf)", "x integral_1", x * exp(-r*tau) * 2 / math.Pow(1+r, m), false},
		{"x' = integral(x(t - tau*s), s, 0, 1)", "x integral_1", x * over(r*tau, 0, 1), false},
		{"x' = integral(x(t + (tau + a)*s), s, -1, 0)", "x integral_1", x * over(r*(tau+a), 0, 1), false},
		{"x' = integral(exp(-a*s)*(x(t - s) - x), s, 0, inf)", "x integral_1 integral_2", x * (1/(a+r) - 1/a), false},
		{"Z = integral(exp(-a*s), s, 0, tau); x' = integral(exp(-a*s)/Z*x(t - s), s, 0, tau)", "x Z integral_1", x * over(a+r, 0, tau) / over(a, 0, tau), false},
		{"x' = integral(exp(-a*abs(s)), s, -inf, inf)", "x integral_1 integral_2", 2 / a, false},
		{"x' = integral(u^2, u, -1, x)", "x integral_1", (x*x*x + 1) / 3, false},
		{"x' = integral(exp(-x*s)*x(t - s), s, 0, inf)", "x integral_1", x / (x + r), true},
		{"x' = integral(x(t - s), s, 0, x)", "x integral_1", x * over(r, 0, x), false},
		{"x' = integral(x(t - s)*x(t - s - tau), s, 0, 1)", "x term_1 integral_1", x * x * exp(-r*tau) * over(2*r, 0, 1), false},
		{"x' = integral(x(t - s - x(t - s)), s, 0, tau)", "x term_1 integral_1", numerical(func(s float64) float64 { return x * exp(-r*(s+x*exp(-r*s))) }), false},
		{"x' = integral(cos(a*u)*x(u), u, t - tau, t)", "x integral_1 integral_2 t", numerical(func(s float64) float64 { return math.Cos(a*(present-s)) * x * exp(-r*s) }), false},
		{"f(u, T) = integral(u*x(t - s)^2, s, 0, T); unused = f(1, 2); x' = f(x, tau)", "x integral_1", x * x * x * over(2*r, 0, tau), false},
		{"k = exp(-a*s); past = x(t - s); x' = integral(k*past, s, 0, inf)", "x integral_1", x / (a + r), false},
		{"x' = integral((x(t - s) - x)/s, s, 0, tau)", "x integral_1", numerical(func(s float64) float64 { return x * math.Expm1(-r*s) / s }), true},
		{"integral_1 = 2; x' = integral_1*integral(x(t - s), s, 0, tau)", "x integral_2", 2 * x * over(r, 0, tau), false},
		{"complex z: M = integral(exp(i*s)*z(t - s), s, 0, tau); z' = M", "re(z) im(z) re(M) im(M)",
			numerical(func(s float64) float64 { return x * exp(-r*s) * (math.Cos(s) - 2*math.Sin(s)) }), false},
		{"complex z: z' = integral(conj(z)*z(t - s), s, 0, tau)", "re(z) im(z) integral_1 integral_2", 5 * x * x * over(r, 0, tau), false},
		{"x' = sum(integral(x_j(t - s) - x(t - s), s, 0, tau))", "x integral_1 integral_2", x*x*over(2*r, 0, tau) - x*over(r, 0, tau), false},
		{"x' = integral(exp(-s)*sum(x_j(t - s)), s, 0, inf)", "x integral_1", x * x / (1 + 2*r), false},
		{"x' = sum(integral(s*sin(x_j(t - s) - x + a), s, 0, tau))", "x integral_1 integral_2",
			numerical(func(s float64) float64 { return s * math.Sin(x*x*exp(-2*r*s)-x+a) }), false},
		{"x' = integral(s*sum(sin(x - x_j(t - s))), s, 0, tau)", "x integral_1 integral_2",
			numerical(func(s float64) float64 { return s * math.Sin(x-x*x*exp(-2*r*s)) }), false},
		{"x' = integral(tanh(sum(x_j(t - s))), s, 0, tau)", "x term_1 integral_1", numerical(func(s float64) float64 { return math.Tanh(x * x * exp(-2*r*s)) }), false},
		{"algebraic b: b = a*integral(b(t - s), s, 1, 3)", "b integral_1", a*x*over(r, 1, 3) - x, false},
	} {
		sys := compileMemory(t, c.text)
		variables := sys.Signature().Variables
		if got := strings.Join(variables, " "); got != c.variables || general(sys) != c.general {
			t.Errorf("%s: variables %s, general %v; want %s, %v", c.text, got, general(sys), c.variables, c.general)
		}
		if got := (exponentials{sys}).field(0, 0, present, len(variables)); !(math.Abs(got-c.want) < 1e-11) {
			t.Errorf("%s = %.15g, want %.15g", c.text, got, c.want)
		}
	}
}

func TestAlgebraicRows(t *testing.T) {
	x := math.Exp(present / 4)
	late := math.Exp(-tau / 4)
	for _, c := range []struct {
		text, variables string
		want            []float64
	}{
		{"x' = -x + a*x'(t - tau)", "x x'", []float64{-x + a*x*late/4, -x + a*x*late/4 - x/4}},
		{"2*x' + x'(t - tau) = x", "x x'", []float64{(x - x*late/4) / 2, (x-x*late/4)/2 - x/4}},
		{"x' = sum(x_j'(t - tau) - x')", "x x'", []float64{x*x*late*late/2 - x/4, x*x*late*late/2 - x/2}},
		{"algebraic y z: 0 = z - y(t - tau); y*z = x; x' = y", "x y z", []float64{2 * x, x - 6*x*x, 3*x - 2*x*late}},
		{"algebraic y z: z = y + 1; y = z*x; x' = y", "x y z", []float64{2 * x, 3*x*x - 2*x, 1 - x}},
		{"algebraic y: x' = a*x; 0 = y - x'", "x y", []float64{a * x, 2*x - a*x}},
		{"algebraic y: x' = y; exp(y) = x", "x y", []float64{2 * x, x - math.Exp(2*x)}},
		{"algebraic y: y(t) = a*y(t - tau)", "y", []float64{a*x*late - x}},
		{"algebraic w: complex w: 0 = i*w - 1", "re(w) im(w)", []float64{-2*x - 1, x}},
		{"algebraic T: x' = -x(t - T); 0 = integral(x(t - s), s, 0, T) - 1", "x T integral_1", []float64{-x * math.Exp(-x/2), 4*x*(1-math.Exp(-x/2)) - 1, 0}},
	} {
		sys := compileMemory(t, c.text)
		if got := strings.Join(sys.Signature().Variables, " "); got != c.variables {
			t.Fatalf("%s: variables %s, want %s", c.text, got, c.variables)
		}
		for v, want := range c.want {
			if got := (exponentials{sys}).field(0, v, present, len(c.want)); !(math.Abs(got-want) < 1e-12) {
				t.Errorf("%s: row %d is %.15g, want %.15g", c.text, v, got, want)
			}
		}
	}
}

func TestMarksOfMemory(t *testing.T) {
	memory := models.MemoryOf(compileMemory(t, "algebraic y: x'' = x''(t - 1)/2 - y*cos(t); y = integral(x(t - s), s, 0, inf)"))
	if !slices.Equal(memory.Algebraic, []bool{false, false, true, true, true, false}) || !slices.Equal(memory.Auxiliary, []bool{false, false, false, true, true, false}) {
		t.Errorf("algebraic %v, auxiliary %v", memory.Algebraic, memory.Auxiliary)
	}
	if d := memory.Distributed[0]; d.Equation != 4 || d.From != models.Now || d.To != models.Infinite || d.Kernel != nil || d.Past != 1 {
		t.Errorf("%+v", d)
	}
	if memory := models.MemoryOf(compileMemory(t, "unused = integral(x'(t - s), s, 0, 1); x' = cos(t)")); !memory.Retarded() || memory.Auxiliary != nil {
		t.Errorf("an unused integral left %+v", memory)
	}
}

func TestMemoryErrors(t *testing.T) {
	for text, want := range map[string]string{
		"x' = y; 0 = y - x":                                          `algebraic = ["y"]`,
		"x' = b; b = x*b(t - 1)":                                     `algebraic = ["b"]`,
		"b = integral(b(t - s), s, 0, 1)":                            "algebraic = [",
		"algebraic y z: x' = y; 0 = y - z":                           "one equation 0 = ... for each",
		"algebraic y+1: x' = 1":                                      "not a name",
		"algebraic a: x' = 1":                                        "already a parameter",
		"algebraic L: x'' = -L*x; y'' = -L*y - 1; 0 = x^2 + y^2 - 1": "index higher than 1",
		"algebraic b: 0 = integral(b(t - s), s, 0, 1) - 1":           "index higher than 1",
		"algebraic y z: x' = y; 0 = y + z - x; 0 = exp(y + z) - 2":   "index higher than 1",
		"algebraic y: x' = y; y = x'":                                "index higher than 1",
		"algebraic y: x' = y; 0 = y(t - 1) - x":                      "advanced type",
		"algebraic y: x' = y'; 0 = y - x(t - 1)":                     "advanced type",
		"x' = x''(t - 1)":                                            "advanced type",
		"x'(t - 1) = x":                                              "advanced type",
		"x' = integral(x(t - s), s, -1, 1)":                          "future",
		"x' = integral(x(t + s), s, 0, inf)":                         "future",
		"x' = integral(x(u), u, 0, t)":                               "as t grows",
		"x' = integral(x(t - s), s, 0, t)":                           "as t grows",
		"x' = integral(integral(x(t - s - u), u, 0, 1), s, 0, 1)":    "nested",
		"x' = integral(sign(x(t - s)), s, 0, 1)":                     "jump",
		"x' = integral(heaviside(x - s)*x(t - s), s, 0, 9)":          "jump",
		"x' = integral(x(t - s)*x(t - 2*s), s, 0, 1)":                "change the variable",
		"x' = integral(x(t - s^2), s, 0, 1)":                         "change the variable",
		"x' = integral(x(s), s, 0, 1)":                               "as t grows",
		"x' = integral(x(t - s), 0, 1)":                              "two bounds",
		"k = exp(-s); x' = k*integral(x(t - s), s, 0, 1)":            "outside it",
		"x' = x(t - inf)":                                            "bound of an integral",
		"x' = sum(integral(tanh(x_j(t - s) - x), s, 0, 1))":          "cannot be separated",
		"x' = sum(integral(x_j(t - s), s, 0, x))":                    "cannot be separated",
		"x' = integral(x_j(t - s), s, 0, 1) + sum(x)":                "inside sum",
		"gamma = 2; x' = gamma(m)":                                   "hides the function",
		"x' = -gamma*x":                                              "needs a value in [parameters]",
	} {
		if _, err := withMemory(text).Compile(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want ...%s...", text, err, want)
		}
	}
}

func TestGammaDerivatives(t *testing.T) {
	const euler, apery = 0.57721566490153286, 1.2020569031595943
	for _, c := range []struct {
		text      string
		order     int
		at, value float64
	}{
		{"gamma(t)", 0, 0.5, math.SqrtPi}, {"gamma(t)", 1, 3, 3 - 2*euler}, {"lgamma(t)", 1, -0.5, 2 - euler - 2*math.Ln2},
		{"lgamma(t)", 2, 1, math.Pi * math.Pi / 6}, {"lgamma(t)", 3, 1, -2 * apery},
	} {
		s, err := expr.Formula{Text: c.text, Order: c.order}.Signal()
		if err != nil {
			t.Fatal(err)
		}
		if got := s.At(c.at); !(math.Abs(got-c.value) < 1e-14) {
			t.Errorf("derivative %d of %s at %g = %.16g, want %.16g", c.order, c.text, c.at, got, c.value)
		}
	}
}
