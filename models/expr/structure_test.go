package expr_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
)

func mustCompile(t *testing.T, equations string) models.System {
	t.Helper()
	m := expr.Model{Equations: equations, Parameters: []string{"a", "b"}}
	for _, name := range []string{"z", "u"} {
		if strings.Contains(equations, name+"' =") {
			m.Complex = append(m.Complex, name)
		}
	}
	if strings.Contains(equations, "sum(") {
		m.Size = 5
	}
	sys, err := m.Compile()
	if err != nil {
		t.Fatal(err)
	}
	return sys
}

func TestSymmetries(t *testing.T) {
	many := ""
	for k := range 15 {
		many += fmt.Sprintf("p%d' = a + sin(p%d(t - b) - p%[1]d)\n", k, (k+1)%15)
	}
	for equations, want := range map[string]string{
		"z' = (a + i - abs(z)^2)*z + b*z(t - 1)":                                                  "rotation of z",
		"z' = (a + i - abs(z)^2)*z + b":                                                           "",
		"z' = (a + i - abs(z)^2)*z + 1e-14":                                                       "",
		"z' = (a + i - abs(z)^2)*z + b*conj(z)":                                                   "",
		"z' = (a + i - abs(z)^2)*z + b*heaviside(re(z) - 20)":                                     "",
		"z' = (a + i - abs(z)^2)*z + z(t - 1 - abs(z)^2)":                                         "rotation of z",
		"z' = (a + i - abs(z)^2)*z + z(t - 1 - re(z)^2)":                                          "",
		"z' = -z + conj(z)*u\nu' = a*u - z^2":                                                     "rotation of z, u at the rate 2",
		"x' = n*x - 1e9*y\nn' = a - n*(1 + x^2 + y^2)\ny' = n*y + 1e9*x":                          "rotation of (x, y)",
		"r' = r*(a - r^2) + r(t - 1)*cos(p(t - 1) - p)\np' = b + r^2":                             "shift of p",
		"z' = -z + exp(i*p)\np' = a + im(z*exp(-i*p))":                                            "rotation of z with shift of p",
		"p' = a + sum(sin(p_j(t - b) - p))":                                                       "shift of p",
		"p' = a - sin(p) + sum(sin(p_j - p))":                                                     "",
		"p' = a + sin(q - 2*p)\nq' = b + sin(2*p - q)":                                            "shift of p, q at the rate 2",
		"S' = -a*S*I + I(t - b)\nI' = a*S*I - I\nR' = I - I(t - b)":                               "",
		"z' = (a - abs(z)^2 - abs(u)^2)*z\nu' = (b + i - 2*abs(z)^2 - re(u*conj(u)))*u":           "rotation of u; rotation of z",
		"z' = (a + i - abs(z/1e-2)^2)*z + 1e-10*u\nu' = (b - abs(u/1e8)^2)*u + 1e10*z":            "rotation of z, u",
		"z' = (1 + 3*i)*n/1e9*z + a*z(t - 1)\nn' = 1e9*(b - n/1e9 - (1 + 2*n/1e9)*abs(z/1e-5)^2)": "rotation of z",
		many: "shift of p0, p1, p2, p3, p4, p5, p6, p7, p8, p9, p10, p11, p12, p13, p14",
	} {
		sys := mustCompile(t, equations)
		var found []string
		for _, s := range expr.Symmetries(sys) {
			found = append(found, s.Describe(sys.Signature().Variables))
		}
		if slices.Sort(found); strings.Join(found, "; ") != want {
			t.Errorf("%s\nhas %q, want %q", equations, found, want)
		}
	}
}

func TestAngles(t *testing.T) {
	const turn = 2 * math.Pi
	for equations, want := range map[string][]float64{
		"p'' + a*p' + sin(p) = b":                                   {turn, 0},
		"p' = a - sin(p/2)":                                         {2 * turn},
		"p' = a - mod(p, 1)":                                        {1},
		"p' = -p + a*sin(p(t - b))":                                 nil,
		"p' = a - sin(b*p)":                                         nil,
		"p' = a - sin(p) + q - p\nq' = b - sin(q) + p - q":          {turn, turn},
		"p' = a - sin(p) + x\nx' = -x + cos(p) + 0.1*sin(x(t - 1))": {turn, 0},
	} {
		if got := models.StructureOf(mustCompile(t, equations)).Angles; !slices.Equal(got, want) {
			t.Errorf("%s\nhas the angles %v, want %v", equations, got, want)
		}
	}
}

func TestPeriodOfTheForcing(t *testing.T) {
	parameters := []float64{3, -2}
	for _, c := range []struct {
		equations, given string
		period           float64
		failure          string
	}{
		{"x' = -x + cos(b*t + 1)", "", math.Pi, ""},
		{"x' = -x + cos(a*t) + sin(b*t)", "", 2 * math.Pi, ""},
		{"x' = -x + cos(t/4) + sin(t/6)", "", 24 * math.Pi, ""},
		{"x' = -x + sin(7*mod(t, a))", "", 3, ""},
		{"x' = -sin(x - a*t)", "", 2 * math.Pi / 3, ""},
		{"x' = -x(t - 2 - sin(pi*t))", "", 2, ""},
		{"T = pi/a\nx' = -x + cos(a*t)^2", "T", math.Pi / 3, ""},
		{"x' = -x + cos(t) + sin(sqrt(2)*t)", "", 0, "no simple ratio"},
		{"x' = -x + exp(-t)", "", 0, "shows a period"},
		{"x' = -x + t*cos(t)", "", 0, "does not repeat"},
		{"x' = -x + cos(t)", "a", 0, "does not repeat"},
		{"x' = -x + cos(t)", "x", 0, "no variable"},
		{"x' = -x + cos((a - 3)*t)", "", 0, "away from 0"},
	} {
		sys, err := expr.Periodic(mustCompile(t, c.equations), c.given, parameters)
		switch {
		case c.failure != "" && (err == nil || !strings.Contains(err.Error(), c.failure)), c.failure == "" && err != nil:
			t.Errorf("%s\ngives the error %v, want %q", c.equations, err, c.failure)
		case err == nil && math.Abs(models.ForcingPeriod(sys, parameters)-c.period) > 1e-12:
			t.Errorf("%s\nhas the period %g, want %g", c.equations, models.ForcingPeriod(sys, parameters), c.period)
		}
	}
}
