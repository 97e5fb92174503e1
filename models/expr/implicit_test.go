package expr_test

import (
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
)

// rates returns the field of sys in a constant state.
func rates(sys models.System, state, p []float64) []float64 {
	var u []float64
	for _, in := range sys.Signature().Inputs {
		u = append(u, state[in.Variable])
	}
	return eval(sys.Field(), u, p)
}

func TestTime(t *testing.T) {
	sys := compile(t, "f(t) = mod(t, 2) + floor(t)\nx' = f(t) + x(t - 2 - sin(t))")
	check(t, "variables", sys.Signature().Variables, []string{"x", "t"})
	check(t, "the user's", models.Variables(sys), []string{"x"})
	check(t, "rates", rates(sys, []float64{10, 3.25}, nil), []float64{14.25, 1})
	check(t, "delay", models.Delays(sys, nil, 10, 3.25), []float64{2 + math.Sin(3.25)})
	check(t, "unused", compile(t, "r = t\nx' = x(t - 1)").Signature().Variables, []string{"x"})
}

func TestSecondOrder(t *testing.T) {
	for _, source := range []string{
		"2*x'' + 3*x' + x = 0",
		"2*x''(t) = -3*x'(t) - x(t)",
		"0 = 2*x'' + 3*x' + x",
		"x'' = -x'' - 3*x'(t - 1) - x",
		"a = x''\n(x'' + a + x)/3 = -x'",
		"2*x″ + 3*x′ = -x",
		"2 d²x/dt² + 3 dx/dt + x = 0",
		"2*d^2/dt^2 x = -3*dx/dt - x",
		"2 ẍ + 3 ẋ + x = 0",
		"ẍ = -(3*ẋ + x)/2",
	} {
		sys := compile(t, source)
		check(t, source, sys.Signature().Variables, []string{"x", "x'"})
		check(t, source, rates(sys, []float64{1, 5}, nil), []float64{5, -8})
	}
	check(t, "fourth order", rates(compile(t, "y' = x''''\nx'''' = x'' - x'''"), []float64{0, 1, 2, 3, 5}, nil), []float64{-2, 2, 3, 5, -2})
	check(t, "names with dots", rates(compile(t, "ä = 2\nṁ*x' = ä*dx/dt", "ṁ", "dx", "dt"), []float64{0}, []float64{4, 3, 1}), []float64{1.5})
}

func TestMassMatrix(t *testing.T) {
	// A rotation is regular everywhere, though each of its elements vanishes somewhere.
	plane := compile(t, "cos(a)*x' - sin(a)*y' = 1\nsin(a)*x' + cos(a)*y' = 2", "a")
	space := compile(t, "a*x' + y' + z' = 4 + a\nx' + a*y' + 2*z' = 5 + 2*a\n1e-9*(x' - y' + a*z') = 1e-9*(2*a - 1)", "a")
	for _, a := range []float64{0, 0.7, math.Pi / 2} {
		sin, cos := math.Sincos(a)
		check(t, "two equations", rates(plane, nil, []float64{a}), []float64{cos + 2*sin, 2*cos - sin})
		for k, got := range rates(space, nil, []float64{a}) {
			if want := []float64{1, 2, 2}[k]; math.Abs(got-want) > 1e-11 {
				t.Errorf("three equations at a = %v: rate %d is %v, want %v", a, k, got, want)
			}
		}
	}
}

func TestDerivativesOfSenders(t *testing.T) {
	node, err := expr.CompileNode("x'' + sum(x' - x_j'(t - 1)) = sum(x'_j)", nil, 3)
	if err != nil {
		t.Fatal(err)
	}
	_, sender := node.Link()
	check(t, "sender", sender, []models.Input{{Variable: 1, Delay: models.Now}, {Variable: 1, Delay: 0}})
}

func TestComplex(t *testing.T) {
	for _, z := range []complex128{0.3 + 0.8i, -1.2 - 0.4i} {
		abs := complex(cmplx.Abs(z), 0)
		for source, want := range map[string]complex128{
			"z' = (1 + 2*i)*z(t - 1)/(z - i)":        (1 + 2i) * z / (z - 1i),
			"z' = z^5 + conj(z)^-2":                  z*z*z*z*z + 1/cmplx.Conj(z*z),
			"z' = z^1.5 + z^z + e^z + sqrt(z)":       cmplx.Pow(z, 1.5) + cmplx.Pow(z, z) + cmplx.Exp(z) + cmplx.Sqrt(z),
			"z' = exp(z) + log(z) + sign(z)":         cmplx.Exp(z) + cmplx.Log(z) + z/abs,
			"z' = sin(z) + 2*cos(z) + 3*tan(z)":      cmplx.Sin(z) + 2*cmplx.Cos(z) + 3*cmplx.Tan(z),
			"z' = sinh(z) + 2*cosh(z) + 3*tanh(z)":   cmplx.Sinh(z) + 2*cmplx.Cosh(z) + 3*cmplx.Tanh(z),
			"z' = asin(z) + 2*acos(z) + 3*atan(z)":   cmplx.Asin(z) + 2*cmplx.Acos(z) + 3*cmplx.Atan(z),
			"z' = im(z) + i*re(z) + arg(z) + abs(z)": complex(imag(z)+cmplx.Phase(z), real(z)) + abs,
			"z' = abs(z)^3 + i*abs(z)*2*abs(z)":      abs*abs*abs + 2i*abs*abs,
			"z' = max(z + conj(z), 0)":               complex(max(2*real(z), 0), 0),
			"i*z' = z":                               z / 1i,
			"(2 + z)*z' + z = 1":                     (1 - z) / (2 + z),
			"re(z') = 1; im(z') = 2":                 1 + 2i,
			"i = 3; z' = i*z":                        3 * z,
		} {
			sys, err := expr.Model{Equations: source, Complex: []string{"z"}}.Compile()
			if err != nil {
				t.Errorf("%s: %v", source, err)
			} else if f := rates(sys, []float64{real(z), imag(z)}, nil); !(cmplx.Abs(complex(f[0], f[1])-want) < 1e-13) {
				t.Errorf("%s at %v: got %v, want %v", source, z, f, want)
			}
		}
	}
}

func TestComplexAtZero(t *testing.T) {
	sys, err := expr.Model{Equations: "z'' = i*z - (abs(z)/2)^2*z + abs(z)^4 + z^2\nn' = i*(z*conj(z') - conj(z)*z')", Complex: []string{"z"}}.Compile()
	if err != nil {
		t.Fatal(err)
	}
	check(t, "variables", sys.Signature().Variables, []string{"re(z)", "im(z)", "re(z')", "im(z')", "n"})
	check(t, "Jacobian", jacobian(sys.Field(), []float64{1e-200, 0, 0, 0}, nil)[2:4], [][]float64{{2e-200, -1, 0, 0}, {1, 2e-200, 0, 0}})
	if models.Switches(sys) != nil {
		t.Error("a smooth field has switches")
	}
}

func TestComplexErrors(t *testing.T) {
	for source, want := range map[string]string{
		"z' = z\nn' = z":                    "the equation for n' is complex",
		"z' = z\nn' = z'":                   "the equation for n' is complex",
		"z' = z\nn' = 1 + i*heaviside(n-5)": "the equation for n' is complex",
		"z' = heaviside(z)":                 "must be real",
		"z' = z(t - z)":                     "must be real",
		"re(z') = 1":                        "one equation for each",
		"Z' = 1":                            `complex lists "z"`,
	} {
		if _, err := (expr.Model{Equations: source, Complex: []string{"z"}}).Compile(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want ...%s...", source, err, want)
		}
	}
}

func TestFormula(t *testing.T) {
	const at = 0.7
	for _, c := range []struct {
		expr.Formula
		want float64
	}{
		{expr.Formula{Text: "sin(2*t) + sqrt(t)", Order: 2}, -4*math.Sin(2*at) - math.Pow(at, -1.5)/4},
		{expr.Formula{Text: "t*exprel(t)", Order: 2}, math.Exp(at)},
		{expr.Formula{Text: "exp(2*i*t)", Part: expr.Im, Order: 1}, 2 * math.Cos(2*at)},
	} {
		s, err := c.Signal()
		if err != nil {
			t.Fatal(err)
		}
		check(t, c.Text, s.At(at), c.want)
	}
}
