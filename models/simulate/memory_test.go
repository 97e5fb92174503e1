package simulate_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
	"github.com/contin-dde/contin/models/network"
	"github.com/contin-dde/contin/models/simulate"
)

// remembering is problem for equations whose algebraic variables are those of b, y and z that have no derivative.
// The histories that are left out are 0.
func remembering(equations, drive string, end float64, history ...string) simulate.Problem {
	return rememberingOn(nil, equations, drive, end, history...)
}

func rememberingOn(net *network.Network, equations, drive string, end float64, history ...string) simulate.Problem {
	m, nodes := expr.Model{Equations: equations, Parameters: []string{"p"}}, 1
	if net != nil {
		m.Size, nodes = net.Size(), net.Size()
	}
	for _, name := range []string{"b", "y", "z"} {
		if slices.Contains(strings.FieldsFunc(equations, func(r rune) bool { return r != '\'' && (r < 'a' || r > 'z') }), name) && !strings.Contains(equations, name+"'") {
			m.Algebraic = append(m.Algebraic, name)
		}
	}
	p := simulate.Problem{System: must(m.Compile()), Network: net, End: end, MaxStep: end, History: signals(history...)}
	if p.Parameters = make([]float64, len(p.System.Signature().Parameters)); drive != "" {
		p.Drives = []simulate.Drive{{Signals: signals(drive)}}
	}
	for len(p.History) < nodes*len(models.Variables(p.System)) {
		p.History = append(p.History, simulate.Constant(0))
	}
	return p
}

func TestClosedFormsWithMemory(t *testing.T) {
	// x' = 1 + c x'(t - 1) has the slope 1 + c + ... + cⁿ after n.
	neutral := func(c float64) func(float64) float64 {
		return func(t float64) (x float64) {
			for n := 0.0; n < t; n++ {
				x += math.Pow(c, n) * (t - n)
			}
			return x
		}
	}
	// Breda, Diekmann, Liessi and Scarabel give this orbit of the renewal equation with g = 4.
	mean := 0.5 + math.Pi/16
	amplitude := math.Sqrt(2 * mean * (1 - 0.25 - mean))
	for name, c := range map[string]struct {
		simulate.Problem
		want  func(t float64) float64
		steps int
	}{
		"neutral":               {remembering("x' = 1 - 0.9*x'(t - 1)", "", 40, "0"), neutral(-0.9), 200},
		"neutral, dying away":   {remembering("x' = 1 + 0.1*x'(t - 1)", "", 1000, "0"), neutral(0.1), 200},
		"neutral, smooth":       {remembering("x' = 0.5*x'(t - 2*pi) - 0.5*x(t - pi/2)", "", 30, "sin(t)", "cos(t)"), math.Sin, 1000},
		"neutral, short":        {remembering("x' = 0.2*exp(-0.001)*x'(t - 0.001) - 0.8*x", "", 3, "exp(-t)", "-exp(-t)"), func(t float64) float64 { return math.Exp(-t) }, 1500},
		"a difference equation": {remembering("0 = y - 1 + 0.9*y(t - 1.1)", "", 30, "0"), func(t float64) float64 { return (1 - math.Pow(-0.9, math.Floor(t/1.1)+1)) / 1.9 }, 200},
		"a moving echo":         {remembering("0 = y - 0.5*y(t - p)", "1 + t/2", 31, "1"), func(t float64) float64 { return math.Pow(0.5, math.Floor(math.Log2(t+2))) }, 400},
		"a rough guess":         {remembering("0 = exp(y) - 2 - p", "sin(t)", 10, "40"), func(t float64) float64 { return math.Log(2 + math.Sin(t)) }, 400},
		"a singular guess":      {remembering("0 = y^3 - 2 - p", "sin(t)", 10, "0"), func(t float64) float64 { return math.Cbrt(2 + math.Sin(t)) }, 400},
		"a threshold":           {remembering("x' = y(t - 1)\nw' = 1\n0 = y^3 + y - 2*heaviside(w - 1.5)", "", 4, "0", "0"), func(t float64) float64 { return ramp(t - 2.5) }, 300},
		"a renewal orbit": {
			remembering("0 = b - 2*integral(b(t - s)*(1 - b(t - s)), s, 1, 3)", "", 40, fmt.Sprintf("%v + %v*sin(pi*t/2)", mean, amplitude)),
			func(t float64) float64 { return mean + amplitude*math.Sin(math.Pi*t/2) }, 1500,
		},
		"a renewal from now":  {remembering("0 = b - integral(2*exp(-s)*b(t - s), s, 0, inf)", "", 5, "heaviside(t + 1)"), func(t float64) float64 { return 2 * (1 - math.Exp(-1)) * math.Exp(t) }, 500},
		"Abel's equation":     {remembering("0 = y - 1 + integral(y(t - s)/sqrt(pi*s), s, 0, 10)", "", 5, "0"), func(t float64) float64 { return math.Exp(t) * math.Erfc(math.Sqrt(t)) }, 300},
		"a tail of a history": {remembering("x' = integral(w(t - s)/(1 + s)^2, s, 0, inf)\nw' = 0", "", 1e4, "0", "heaviside(t + 1)"), func(t float64) float64 { return t - math.Log(1+t/2) }, 300},
		"a rough integrand":   {remembering("x' = integral(tanh(1e6*(w(t - s) - 1.3))/2 + 0.5, s, 1, 2)\nw' = 1", "", 5, "0", "t"), func(t float64) float64 { return (math.Pow(ramp(t-2.3), 2) - math.Pow(ramp(t-3.3), 2)) / 2 }, 300},
		"a history without end": {
			remembering("0 = y - integral(z(t - s)*sqrt(2/pi)*exp(-s^2/2), s, 0, inf)\n0 = z - p", "cos(t)", 2*math.Pi*37, "0", "cos(t)"),
			func(float64) float64 { return math.Exp(-0.5) }, 5000,
		},
		"reversed bounds": {remembering("x' = integral(w(t - s), s, 2, p)\nw' = 0", "t", 5, "0", "1"), func(t float64) float64 { return t*t/2 - 2*t }, 100},
		"a driven kernel": {remembering("x' = integral(exp(-p*s)*w(t - s), s, 0, inf)\nw' = 0", "1/(1 + t)", 5, "0", "1"), func(t float64) float64 { return t + t*t/2 }, 100},
		"a narrow kernel": {remembering("x' = -exp(1e-4/2)*integral(exp(-(s - pi/2)^2/2e-4)/sqrt(2e-4*pi)*x(t - s), s, 0, inf)", "", 20, "sin(t)"), math.Sin, 600},
	} {
		times, out, err := solve(t, c.Problem, 37)
		if err != nil || out.Steps > c.steps {
			t.Errorf("%s: %v after %d steps", name, err, out.Steps)
			continue
		}
		for k, time := range times {
			if got, want := out.Samples[0][k], c.want(time); !(math.Abs(got-want) < 5e-7*max(1, math.Abs(want))) {
				t.Errorf("%s: at %g got %v, want %v", name, time, got, want)
				break
			}
		}
	}
}

func TestEquivalentForms(t *testing.T) {
	const chain = "\nk' = 4*(x - k)\nl' = 4*(k - l)\nm' = 4*(l - m)\nn' = 4*(m - n)"
	const gamma = "integral(256/6*s^3*exp(-4*s)*x(t - s), s, 0, inf)"
	for name, pair := range map[string][2]simulate.Problem{
		"a gamma kernel": {remembering("x' = 2.7*x*(1 - "+gamma+")", "", 40, "0.5"), remembering("x' = 2.7*x*(1 - n)"+chain, "", 40, "0.5", "0.5", "0.5", "0.5", "0.5")},
		"stiff, with a kernel": {
			remembering("x' = 2.7*x*(1 - w)\nw' = 1e6*("+gamma+" - w)", "", 10, "0.5", "0.5"),
			remembering("x' = 2.7*x*(1 - w)\nw' = 1e6*(n - w)"+chain, "", 10, "0.5", "0.5", "0.5", "0.5", "0.5", "0.5"),
		},
		"a uniform kernel": {
			remembering("x' = 1.6*x*(1 - integral(x(t - s)^2, s, 0.5, 1))", "", 30, "0.5"),
			remembering("x' = 1.6*x*(1 - w)\nw' = x(t - 0.5)^2 - x(t - 1)^2", "", 30, "0.5", "0.125"),
		},
		"a present factor": {
			remembering("x' = 1 - integral(exp(-s*(1 + 0*x))*sin(x(t - s) - x + 2), s, 0, inf)", "", 20, "0"),
			remembering("x' = 1 - u*cos(2 - x) - w*sin(2 - x)\nu' = sin(x) - u\nw' = cos(x) - w", "", 20, "0", "0", "1"),
		},
		"an aged integrand": {
			remembering("x' = -integral(exp(-s*w(t - s))*x(t - s), s, 0, inf)\nw' = 0", "", 10, "1", "0.5"),
			remembering("x' = -u\nu' = x - 0.5*u", "", 10, "1", "2"),
		},
		"forcing": {
			remembering("x' = -x + heaviside(sin(t)) - integral(exp(-s)*cos(t - s)*x(t - s), s, 0, inf)", "", 10, "0"),
			remembering("x' = -x + heaviside(sin(t)) - u\nu' = cos(t)*x - u", "", 10, "0", "0"),
		},
		"a constraint": {
			remembering("x' = y(t - 1) - x\n0 = y*(1 + x^10) - 2*x", "", 20, "0.5", "1/(1 + 0.5^10)"),
			remembering("x' = 2*x(t - 1)/(1 + x(t - 1)^10) - x", "", 20, "0.5"),
		},
		"two constraints": {
			remembering("x' = -y*z\n0 = exp(y + z) - exp(3*x)\n0 = y - 2*z", "", 5, "1"),
			remembering("x' = -2*x^2", "", 5, "1"),
		},
		"stiff, with a constraint": {
			remembering("x' = -1e7*(y - p)\n0 = sinh(y) - x", "2 + sin(t)", 10, "1"),
			remembering("x' = -1e7*(log(x + sqrt(1 + x^2)) - p)", "2 + sin(t)", 10, "1"),
		},
		"a threshold delay": {
			remembering("x' = 2*x*(1 - x(t - y))\n0 = integral(1 + x(t - s), s, 0, y) - 1.8", "", 20, "0.5"),
			remembering("x' = 2*x*(1 - x(t - w))\nw' = 1 - (1 + x)/(1 + x(t - w))", "", 20, "0.5", "1.2"),
		},
		"a threshold with a kernel": {
			remembering("x' = 2*x*(1 - x(t - y))\n0 = integral(exp(-s)*(1 + x(t - s)), s, 0, y) - 0.9", "", 10, "0.5"),
			remembering("x' = 2*x*(1 - x(t - w))\nw' = 1 - (0.1 + x)*exp(w)/(1 + x(t - w))", "", 10, "0.5", "-log(0.4)"),
		},
		"an implicit delay": {
			remembering("x' = -x(t - y)\n0 = y - 1 - 0.3*x(t - y)", "", 10, "0.5"),
			remembering("x' = -x(t - w)\nw' = 0.3*d/(1 + 0.3*d)\nd = -heaviside(t - w)*x(t - w - w(t - w))", "", 10, "0.5", "1.15"),
		},
	} {
		pair[1].Tolerance = 1e-10
		_, got, err := solve(t, pair[0], 23)
		_, want, _ := solve(t, pair[1], 23)
		if err != nil || !floats.EqualApprox(got.Samples[0], want.Samples[0], 2e-6) || got.Steps > 4*want.Steps || got.Stiff != strings.HasPrefix(name, "stiff") {
			t.Errorf("%s: got %v, %v in %d steps; want %v in %d", name, got.Samples[0], err, got.Steps, want.Samples[0], want.Steps)
		}
	}
}

// convolved adds an integral to a differential equation itself, as a Go program may.
type convolved struct{ models.System }

func (convolved) Memory() models.Memory {
	function := func(source string) models.Function { return must(expr.Compile(source, nil)).Field() }
	return models.Memory{Distributed: []models.Distributed{{
		From: models.Now, To: models.Infinite, Kernel: function("s' = exp(-s)"), Integrand: function("x' = -3*tanh(x)"), Inputs: []int{0}, Past: 1,
	}}}
}

func TestAnIntegralWithoutAnAuxiliaryVariable(t *testing.T) {
	in := must(simulate.New(convolved{must(expr.Compile("x' = 1 - x", nil))}, nil, []float64{2}, 1e-9))
	for in.Time() < 5 {
		if err := in.Step(); err != nil {
			t.Fatal(err)
		}
	}
	_, want, _ := solve(t, remembering("x' = 1 - x - 3*u\nu' = tanh(x) - u", "", 5, "2", "tanh(2)"), 1)
	if got := in.Trajectory().Value(0, 5); math.Abs(got-want.Samples[0][1]) > 1e-7 {
		t.Errorf("got %v, want %v", got, want.Samples[0][1])
	}
}

func TestNetworksWithMemoryAreTheirEquivalentForms(t *testing.T) {
	net := must(network.Random(3, 0.9, 2))
	history := []string{"0.3", "1", "-1"}
	unequal := func(equations string, history ...string) simulate.Problem {
		p := rememberingOn(net, equations, "", 8, history...)
		p.Drives = []simulate.Drive{{Signals: signals("1", "2", "0.5")}}
		return p
	}
	for name, pair := range map[string][2]simulate.Problem{
		"an integral in a sum": {
			rememberingOn(net, "x' = -x + sum(tanh(integral(exp(-s)*x_j(t - s), s, 0, inf) - 2*x))", "", 8, history...),
			rememberingOn(net, "x' = -x + sum(tanh(u_j - 2*x))\nu' = x - u", "", 8, append(history, history...)...),
		},
		"coupled constraints": {
			rememberingOn(net, "x' = -y\n0 = y - x(t - 1) + 3*sum(y - y_j - x(t - 1) + x_j(t - 1))", "", 8, history...),
			rememberingOn(net, "x' = -x(t - 1)", "", 8, history...),
		},
		"neutral links": {
			rememberingOn(net, "x' = -x + 0.3*sum(x_j'(t - 1))", "", 8, history...),
			rememberingOn(net, "x' = y\n0 = y + x - 0.3*sum(y_j(t - 1))", "", 8, history...),
		},
		"unequal kernels": {unequal("x' = -tanh(integral(p*exp(-p*s)*x(t - s), s, 0, inf)) + sum(x_j)/5", history...), unequal("x' = -tanh(u) + sum(x_j)/5\nu' = p*(x - u)", append(history, history...)...)},
	} {
		_, got, err := solve(t, pair[0], 7)
		_, want, _ := solve(t, pair[1], 7)
		if err != nil || !floats.EqualApprox(slices.Concat(got.Samples[:3]...), slices.Concat(want.Samples[:3]...), 1e-6) {
			t.Errorf("%s: got %v, %v; want %v", name, got.Samples[:3], err, want.Samples[:3])
		}
	}
}

// Through its constraint this is the equation of Küchler and Mensch, as in TestNoiseHasItsVariance.
func TestNoiseWithAConstraint(t *testing.T) {
	p := remembering("x' = -y\n0 = y - x(t - 0.77)", "", 2000, "0")
	p.Noise, p.Tolerance, p.MaxStep = []float64{1, 0}, 1e-3, 0
	_, out, err := solve(t, p, 2000)
	want := (1 + math.Sin(0.77)) / (2 * math.Cos(0.77))
	if got := stat.Variance(out.Samples[0], nil); err != nil || math.Abs(got/want-1) > 0.15 || out.Steps > 200_000 {
		t.Errorf("got %v, %v in %d steps; want %v", got, err, out.Steps, want)
	}
}

func TestFailuresWithMemory(t *testing.T) {
	noisy := remembering("x' = y\n0 = y + x", "", 10, "1")
	noisy.Noise = []float64{0, 1}
	for want, p := range map[string]simulate.Problem{
		"at t = 5, the constraint for y turns singular":     remembering("x' = -1\n0 = y^2 - x", "", 10, "5", "1"),
		"at t = 7, the constraint for y turns singular":     remembering("x' = 1\n0 = y^3 - 3*y - x", "", 10, "-5", "-2"),
		"at t = 3, the constraint for z turns singular":     remembering("x' = -1\n0 = y - x\n0 = z*(z - x)", "", 10, "3"),
		"at t = 0, no value of y near its history":          remembering("x' = -1\n0 = y^2 + x", "", 10, "5", "1"),
		"the history of x is not finite near":               remembering("x' = -integral(x(t - s), s, 0, 2)", "", 10, "sqrt(t + 1)"),
		"at t = 5, a delay is negative":                     remembering("x' = -integral(x(t - s), s, p, 6)/100", "5 - t", 10, "1"),
		"its kernel does not decay":                         remembering("x' = -integral(exp(p*s)*x(t - s), s, 0, inf)", "", 10, "1"),
		"y is algebraic, so it takes no noise and no kick;": noisy,
	} {
		if _, _, err := solve(t, p, 7); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestSettlingWithMemory(t *testing.T) {
	for name, c := range map[string]struct {
		simulate.Problem
		want   simulate.Behaviour
		period float64
	}{
		"a derivative that is rounding": {remembering("x' = x*(1 - 3*x(t - 1) - 0.2*x'(t - 1))", "", 200, "1/3 + 1e-13"), simulate.Rest, 0},
		"a difference that is":          {remembering("x' = y(t - 0.3)\n0 = y + 3*x - 1", "", 200, "1/3 + 1e-13"), simulate.Rest, 0},
		"a neutral decay":               {remembering("x' = x*(1 - x(t - 1) - 0.5*x'(t - 1))", "", 500, "0.5"), simulate.Rest, 0},
		"a renewal at rest":             {remembering("0 = b - 1.5*integral(b(t - s)*(1 - b(t - s)), s, 1, 3)", "", 500, "0.5"), simulate.Rest, 0},
		"a renewal orbit":               {remembering("0 = b - 2*integral(b(t - s)*(1 - b(t - s)), s, 1, 3)", "", 300, "0.5"), simulate.Periodic, 4},
	} {
		c.MaxStep = 0
		_, out, err := solve(t, c.Problem, 1)
		if err != nil || out.Settled.Behaviour != c.want || math.Abs(out.Settled.Period-c.period) > 1e-6 {
			t.Errorf("%s: got %+v, %v", name, out.Settled, err)
		}
	}
}

func BenchmarkMemory(b *testing.B) {
	for _, c := range [][2]string{
		{"discrete", "x' = 2*x*(1 - x(t - 1))"},
		{"gamma", "x' = 2.7*x*(1 - integral(256/6*s^3*exp(-4*s)*x(t - s), s, 0, inf))"},
		{"power", "x' = 4*x*(1 - integral(12*s^2/(1 + s)^5*x(t - s - 0.5), s, 0, inf))"},
		{"neutral", "x' = x*(1 - x(t - 1.8) - 0.2*x'(t - 1.8))"},
		{"renewal", "0 = b - 2*integral(b(t - s)*(1 - b(t - s)), s, 1, 3)"},
		{"threshold", "x' = 2*x*(1 - x(t - y))\n0 = integral(1 + x(t - s), s, 0, y) - 1.8"},
	} {
		p := remembering(c[1], "", 200, "0.5")
		b.Run(c[0], func(b *testing.B) {
			for b.Loop() {
				_, out, err := solve(b, p, 1)
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(float64(out.Steps), "steps")
			}
		})
	}
}
