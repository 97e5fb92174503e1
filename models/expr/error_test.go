package expr_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
)

func TestErrors(t *testing.T) {
	for _, c := range []struct {
		source       string
		size         int
		line, column int
		message      string
	}{
		{"", 0, 1, 1, "no differential equation"},
		{"x' = -x\n\nτ' = gama*x", 0, 3, 6, `unknown name "gama"; did you mean "gamma"?`},
		{"x' = -x\nf(u) = gama*u", 0, 2, 8, `"gama"`},
		{"x' = -x\nr = tanj(x)", 0, 2, 5, `did you mean "tan`},
		{"x' = 2x", 0, 1, 7, "2*x"},
		{"x' = 2(1 - x)", 0, 1, 7, "2*(...)"},
		{"x' = gammax", 0, 1, 6, "gamma*x"},
		{"x' = sin x", 0, 1, 10, "sin(x)"},
		{"x' = 1 000", 0, 1, 8, "without spaces"},
		{"x' = x²(t − tau)", 0, 1, 8, "x(...)^2 for the power of a function or a delayed value, or x^2*(...)"},
		{"x' = sin²(x)", 0, 1, 10, "write sin(...)^2"},
		{"x' = xⁿ", 0, 1, 6, "x^n"},
		{"x' = (1 + x)ⁿ", 0, 1, 13, "^n"},
		{"x' = e⁻ˣ", 0, 1, 7, "e^(-x)"},
		{"x' = x[t−tau]", 0, 1, 7, "x(t - tau)"},
		{"x' = x.^2", 0, 1, 7, "operators"},
		{"x' = \\frac{1}{x}", 0, 1, 6, "LaTeX"},
		{"x' = ½*x", 0, 1, 6, "1/2"},
		{"μ = 1\nx' = µ", 0, 2, 6, `"\u00b5" and "\u03bc"`},
		{"x' = (1 - x)(1 + x)", 0, 1, 13, ")*("},
		{"x' = x[t - tau]", 0, 1, 7, "x(t - tau)"},
		{"x' = 2*[x - 1]", 0, 1, 8, "round brackets"},
		{"x' = (1 - x", 0, 1, 6, "never closed"},
		{"x' = 1 - x)", 0, 1, 11, "closes nothing"},
		{"x' = 1 -", 0, 1, 9, `after "-"`},
		{"x' = 1\n + x", 0, 2, 2, "one line"},
		{"x' = 0,5*x", 0, 1, 7, "0.5"},
		{"x' = 1e999", 0, 1, 6, "finite"},
		{"x' = 1.2.3", 0, 1, 6, `"1.2.3"`},
		{"x' = |x|", 0, 1, 6, "abs(x)"},
		{"x' = x = 1", 0, 1, 8, `one "="`},
		{"= 1", 0, 1, 1, "expected"},
		{"2*x = 1", 0, 1, 1, "left side"},
		{"1/x' = 1", 0, 1, 3, "not linear in the highest derivatives (x')"},
		{"x'' + heaviside(x'') = 1", 0, 1, 1, "not linear"},
		{"x'*y' = 1\ny' = 1", 0, 1, 1, "not linear in the highest derivatives (x', y')"},
		{"0*x' = 1", 0, 1, 3, "algebraic"},
		{"x' = x' + 1", 0, 1, 1, "algebraic"},
		{"x'' = -x\nx' = 1", 0, 2, 1, "another has x''"},
		{"x' + y' = 1", 0, 1, 1, "one equation for each"},
		{"x' = y'\ny' = x'", 0, 2, 1, "singular"},
		{"x'' + tau*y'' = 1\n0.1*x*x'' + x*tau/10*y'' = 2", 0, 2, 7, "solved for x'', y''"},
		{"x' + y' + z' = 1\nx' - x*y' = 2\n(1 + x)*y' + z' = 3", 0, 3, 9, "singular"},
		{"x'' = 1\nx'(0) = 2", 0, 2, 1, "initial values"},
		{"x' = x''", 0, 1, 6, "higher than any"},
		{"x' = y'", 0, 1, 6, "no equation"},
		{"x' = r'\nr = x^2", 0, 1, 6, "only variables have derivatives"},
		{"x' = x(t - x')", 0, 1, 12, "a delay cannot depend"},
		{"x' = i*x", 0, 1, 6, "imaginary unit"},
		{"x' = 1\nx' = 2", 0, 2, 1, "twice"},
		{"x' = 1\nx(0) = 2", 0, 2, 3, "initial values"},
		{"x' = 1\ntau = 2", 0, 2, 1, "already a parameter"},
		{"t' = 1", 0, 1, 1, "time"},
		{"x' = 1\nf(u, u) = 2", 0, 2, 6, "two arguments"},
		{"x' = a\na = b\nb = a", 0, 3, 5, "a -> b -> a"},
		{"x' = 1\nf(u) = f(u - 1)", 0, 2, 8, "f -> f"},
		{"x' = f(x, 1)\nf(u) = u", 0, 1, 6, "takes 1 argument, not 2"},
		{"x' = atan2(x)", 0, 1, 6, "takes 2 arguments, not 1"},
		{"x' = max()", 0, 1, 6, "takes 2 arguments, not 0"},
		{"x' = f\nf(u) = u", 0, 1, 6, "f(u)"},
		{"x' = exp*x", 0, 1, 6, "exp(...)"},
		{"x' = gamma(1 - x)", 0, 1, 6, "gamma*(...)"},
		{"x' = x(1 - x)", 0, 1, 6, "x*(...)"},
		{"x' = r(t - 1)\nr = x^2", 0, 1, 6, "only variables can be delayed"},
		{"x' = f(x)\nf(u) = u(t - 1)", 0, 2, 8, "only variables can be delayed"},
		{"x' = x(2*t)", 0, 1, 6, "does not grow with t"},
		{"x' = x(t/2)", 0, 1, 6, "does not grow with t"},
		{"x' = x(t + 1)", 0, 1, 6, "x(t - 1)"},
		{"x' = x(t - 1/0)", 0, 1, 6, "finite"},
		{"x' = sum(x)", 0, 1, 6, "[network]"},
		{"x' = x_j(t - tau)", 0, 1, 6, "[network]"},
		{"x' = x/N", 0, 1, 8, "[network]"},
		{"x' = x_j", 3, 1, 6, "inside sum"},
		{"x' = sum(x_j - x_i)", 3, 1, 16, `plain "x"`},
		{"x' = sum(r_j)\nr = x^2", 3, 1, 10, "only variables"},
		{"x' = sum(x_j*s)\ns = sum(x_j)", 3, 2, 5, "inside another"},
		{"x' = sum(x_j(t - x_j))", 3, 1, 18, "a delay cannot depend"},
		{"x' = x(t - sum(x_j))", 3, 1, 12, "a delay cannot depend"},
		{"x' = 1\nN = 2", 3, 2, 1, "size of the network"},
	} {
		parameters := []string{"gamma", "tau"}
		_, err := expr.Compile(c.source, parameters)
		if c.size > 0 {
			_, err = expr.CompileNode(c.source, parameters, c.size)
		}
		e, ok := errors.AsType[*expr.Error](err)
		if !ok || e.Line != c.line || e.Column != c.column || !strings.Contains(e.Message, c.message) {
			t.Errorf("%q: got %v; want line %d, column %d: ...%s...", c.source, err, c.line, c.column, c.message)
		}
	}
}

func TestReservedParameters(t *testing.T) {
	for _, parameters := range [][]string{{"t"}, {"N"}, {"a", "a"}} {
		if _, err := expr.CompileNode("x' = -x", parameters, 2); err == nil || !strings.Contains(err.Error(), `"`+parameters[0]+`"`) {
			t.Errorf("%v: got %v", parameters, err)
		}
	}
}

// repeated joins the format for i = 1, ..., n, which may use i and i - 1.
func repeated(format string, n int) string {
	var b strings.Builder
	for i := 1; i <= n; i++ {
		fmt.Fprintf(&b, format, i, i-1)
	}
	return b.String()
}

func TestLimits(t *testing.T) {
	for name, source := range map[string]string{
		"length":      "x' = x" + strings.Repeat(" + x", 300_000),
		"name":        "x' = " + strings.Repeat("y", 101),
		"brackets":    "x' = " + strings.Repeat("(", 10_000),
		"signs":       "x' = " + strings.Repeat("-", 10_000) + "x",
		"powers":      "x' = x" + strings.Repeat("^x", 10_000),
		"definitions": "x' = r20000\nr0 = x\n" + repeated("r%d = sin(r%d)\n", 20_000),
		"expansion":   "x' = f60(x)\nf0(u) = sin(u)\n" + repeated("f%d(u) = f%d(f%[2]d(u))\n", 60),
		"variables":   "x0' = 1\n" + repeated("x%d' = x%d\n", 6000),
	} {
		if _, err := expr.Compile(source, nil); err == nil || !strings.Contains(err.Error(), "limit") {
			t.Errorf("%s: got %v, want a limit", name, err)
		}
	}
}

func TestLargeModels(t *testing.T) {
	long := compile(t, "x' = x"+strings.Repeat(" + x", 20_000)).Field()
	check(t, "a long sum", jacobian(long, []float64{1}, nil)[0][0], 20_001)

	shared := compile(t, "x' = r100\nr0 = x\n"+repeated("r%d = r%d*r%[2]d\n", 100)).Field()
	check(t, "shared intermediates", jacobian(shared, []float64{1}, nil)[0][0], 0x1p100)
}

func FuzzCompile(f *testing.F) {
	f.Add("f(u) = a*u/(1 - exp(-u))\n2*dx/dt = sum(f(x_j(t - a - x)))/N - x²")
	f.Add("r = max(x, y, 1)^-a; x' = r*x(t - 1); y' = x[t]")
	f.Add("z'' + x*x' = sum(z_j'(t - 1))^i + mod(t, a); x' - re(ż)*d²z/dt² = abs(z)^2")
	f.Add("i*z' = conj(z)/x'(t - 1); x'' + y' = t; y' - x*x'' = arg(z)")
	f.Fuzz(func(t *testing.T, source string) {
		m := expr.Model{Equations: source, Parameters: []string{"a"}, Size: 3}
		if strings.Contains(source, "z") {
			m.Complex = []string{"z"}
		}
		sys, err := m.Compile()
		if err != nil {
			if e, ok := errors.AsType[*expr.Error](err); !ok || e.Line < 1 || e.Column < 1 {
				t.Fatalf("the error has no place: %v", err)
			}
			return
		}
		node := sys.(models.Node)
		link, _ := node.Link()
		checkBatch(t, node.Field(), randomRows(len(node.Signature().Inputs)+link.Outputs(), 5), []float64{0.7})
	})
}

// An expression without t has one value, whether it is a constant or a signal, and a step always ends within its bounds.
func FuzzSignal(f *testing.F) {
	f.Add("a + 0.2*heaviside(t - 0.5)*sin(2*pi*t)^2")
	f.Add("max(t, 1/3)/(1 - exp(-t)) + tan(9*t) - abs(t)^-a")
	f.Add("atan2(a, −1)×10⁻³ + exprel(sqrt(log(a)))")
	f.Fuzz(func(t *testing.T, source string) {
		values := map[string]float64{"a": 1.5}
		want, notConstant := expr.Constant(source, values)
		signal, err := expr.NewSignal(source, values)
		if err != nil {
			if e, ok := errors.AsType[*expr.Error](err); !ok || e.Line < 1 || e.Column < 1 || notConstant == nil {
				t.Fatalf("got %v, and as a constant %v", err, notConstant)
			}
			return
		}
		if got := signal.At(0.3); notConstant == nil && got != want {
			t.Errorf("got %v, and as a constant %v", got, want)
		}
		if until, _ := signal.Resolve(0.25, 2); !(0.25 <= until && until <= 2) {
			t.Errorf("a step from 0.25 to 2 ends at %v", until)
		}
	})
}
