package branches_test

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/equilibrium"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
	"github.com/contin-dde/contin/models/network"
	"github.com/contin-dde/contin/models/simulate"
)

// gammaKernel has the shape m and the mean 1.
const gammaKernel = "g(s) = m^m*s^(m - 1)*exp(-m*s)/gamma(m)\n"

// constrained is model with the named variables algebraic.
func constrained(algebraic, equations, parameters string, low, high float64, marks ...float64) setup {
	s := model("sum(", parameters, low, high, marks...)
	s.Pattern = models.Plain(must(expr.Model{Equations: equations, Parameters: s.names, Algebraic: strings.Fields(algebraic)}.Compile()))
	return s
}

// padded returns a state with zeros for the auxiliary variables.
func (s setup) padded(state ...float64) []float64 {
	return append(state, make([]float64, s.Pattern.System.Field().Outputs()-len(state))...)
}

func (s setup) rest(t testing.TB, state ...float64) *branches.Branch {
	t.Helper()
	return s.equilibria(t, s.padded(state...)...)
}

// closest returns the distance from z to the nearest of some values.
func closest(values []complex128, z complex128) float64 {
	least := math.Inf(1)
	for _, w := range values {
		least = min(least, cmplx.Abs(w-z))
	}
	return least
}

// The roots of the logistic equation solve λ + r K(λ) = 0, where K is the transform of the kernel.
func TestHopfPointsOfKernels(t *testing.T) {
	gain := func(m float64) float64 { return m * math.Tan(math.Pi/(2*m)) * math.Pow(math.Cos(math.Pi/(2*m)), -m) }
	u := bisect(func(u float64) float64 { return u - math.Atan(u/(1+u)) - math.Pi/2 }, 1, 4)
	shifted := bisect(func(w float64) float64 { return w + math.Atan(w)/2 - math.Pi/2 }, 0.1, 3)
	for name, c := range map[string]struct {
		delayed, parameters string
		low, high, want     float64
	}{
		"a shape that passes whole values": {"g(s)*x(t - s), s, 0, inf", "m=0.6 r=3", 0.4, 5, bisect(func(m float64) float64 { return gain(m) - 3 }, 1.5, 5)},
		"a shape of thousands":             {"g(s)*x(t - s), s, 0, inf", "r=1 m=3000", 1, 2, gain(3000)},
		"a bound that moves":               {"x(t - s)/b, s, 0, b", "b=1 r=1", 0.5, 6, math.Pi * math.Pi / 2},
		"a singular end that moves": {
			"exp(d - s)/sqrt(pi*(s - d))*x(t - s), s, d, inf", "d=0.2 r=1", 0, 2,
			bisect(func(d float64) float64 {
				w := bisect(func(w float64) float64 { return w*math.Pow(1+w*w, 0.25) - 1 }, 0, 1)
				return w*d + math.Atan(w)/2 - math.Pi/2
			}, 0, 2),
		},
		"a singular end": {"exp(1 - s)/sqrt(pi*(s - 1))*x(t - s), s, 1, inf", "r=1", 0.5, 2, shifted * math.Pow(1+shifted*shifted, 0.25)},
		"a narrow kernel": {
			"exp(-(s - 1)^2/(2*w^2))/(w*sqrt(2*pi))*x(t - s), s, 0, inf", "r=1 w=1e-3", 0.5, 2, math.Pi / 2 * math.Exp(math.Pi*math.Pi/8*1e-6),
		},
		// This inverse gamma density has no variance, and the transform (1 + √(2λ)) exp(-√(2λ)).
		"a heavy tail": {"exp(-1/(2*s))/sqrt(2*pi*s^5)*x(t - s), s, 0, inf", "r=9", 5, 15, u * u * math.Exp(u) / math.Hypot(1+u, u)},
	} {
		t.Run(name, func(t *testing.T) {
			equations := "x' = r*x*(1 - integral(" + c.delayed + "))"
			if strings.Contains(c.delayed, "g(s)") {
				equations = gammaKernel + equations
			}
			expect(t, model(equations, c.parameters, c.low, c.high).rest(t, 1), 1e-6, at{hopf, c.want})
		})
	}
}

// With the shape 2, λ (λ + 2)² + 4 r = 0 has a real root left of -2, where the transform diverges.
func TestNoRootLeftOfTheAbscissa(t *testing.T) {
	s := model(gammaKernel+"x' = r*x*(1 - integral(g(s)*x(t - s), s, 0, inf))", "r=0.25 m=2", 0.2, 0.3, 0.25)
	got, want := firstMark(t, s.rest(t, 1)).Spectra[0].Values, []complex128{complex((math.Sqrt(5)-3)/2, 0), -1}
	if !slices.EqualFunc(got, want, func(a, b complex128) bool { return cmplx.Abs(a-b) < 1e-8 }) {
		t.Errorf("the roots are %v, want %v", got, want)
	}
}

// At y = 0 the roots are m (g^(1/m) exp(2πik/m) - 1), far beyond the rate of the kernel.
func TestFastRootsOfARenewalEquation(t *testing.T) {
	s := constrained("y", gammaKernel+"y = k*integral(g(s)*y(t - s)*exp(-y(t - s)), s, 0, inf)", "k=30 m=0.6", 20, 40, 30)
	e := firstMark(t, s.rest(t, 0))
	if want := 0.6 * (math.Pow(30, 1/0.6) - 1); e.Unstable != 1 || closest(e.Spectra[0].Values, complex(want, 0)) > 1e-7*want {
		t.Errorf("%d of the roots %v are unstable; want only %g", e.Unstable, e.Spectra[0].Values, want)
	}
}

// sameOrbits compares the events of two branches of the same orbits in different forms, and their leading multipliers.
func sameOrbits(t *testing.T, got, want *branches.Branch) {
	t.Helper()
	if len(got.Events) != len(want.Events) || len(got.Events) == 0 {
		t.Fatalf("%s is not as %s", describe(trusted(t, got)), describe(want))
	}
	for k, e := range trusted(t, got).Events {
		w := want.Events[k]
		if e.Kind != w.Kind || e.Unstable != w.Unstable || math.Abs(e.Parameters[0]-w.Parameters[0]) > e.Error+w.Error || e.Error > 1e-5 {
			t.Errorf("the %s at %.10g ± %.1g is not the %s at %.10g", e.Kind, e.Parameters[0], e.Error, w.Kind, w.Parameters[0])
		}
		if e.Kind != branches.Mark {
			continue
		}
		within(t, "the period", e.Period, w.Period, 1e-6*w.Period)
		within(t, "the logarithm of the least value", math.Log(math.Abs(e.Min[0])), math.Log(math.Abs(w.Min[0])), 1e-4)
		for _, mu := range w.Spectra[0].Values {
			if cmplx.Abs(mu) > 0.1 && closest(e.Spectra[0].Values, mu) > 1e-5 {
				t.Errorf("the multipliers %v lack %v", e.Spectra[0].Values, mu)
			}
		}
	}
}

func TestOrbitsAgreeWithEquivalentForms(t *testing.T) {
	const chain, field = "\nu' = 2*(x - u)\nv' = 2*(u - v)", "x' = -x + tanh(x) - 0.1*x^3 + 1.2*x^3/(1 + x^4) - k*"
	const mackeyGlass = "x' = 2*x(t - tau)/(1 + x(t - tau)^10) - x"
	for name, c := range map[string]struct {
		form, plain setup
		state, same []float64
	}{
		"a fold, and a chain": {
			model(gammaKernel+field+"integral(g(s)*x(t - s), s, 0, inf)", "k=1 m=2", 0.5, 6, 5), model(field+"v"+chain, "k=1", 0.5, 6, 5), []float64{0}, []float64{0, 0, 0},
		},
		"deep troughs, and a chain": {
			model(gammaKernel+"x' = r*x*(1 - integral(g(s)*x(t - s), s, 0, inf))", "r=1 m=2", 1, 12, 11),
			model("x' = r*x*(1 - v)"+chain, "r=1", 1, 12, 11), []float64{1}, []float64{1, 1, 1},
		},
		"an integrand with the present in it": {
			model("x' = -k*integral(tanh(x(t - s) + x/2), s, 1 - 1e-5, 1 + 1e-5)/2e-5", "k=1", 1, 4, 3),
			model("x' = -k*tanh(x(t - 1) + x/2)", "k=1", 1, 4, 3), []float64{0}, []float64{0},
		},
		"a narrow kernel, and a discrete delay": {
			model("x' = integral(2*x(t - s)/(1 + x(t - s)^10), s, tau - 1e-5, tau + 1e-5)/2e-5 - x", "tau=0.3", 0.3, 1.4, 1),
			model(mackeyGlass, "tau=0.3", 0.3, 1.4, 1), []float64{1}, []float64{1},
		},
		"a badly scaled constraint, and its substitution": {
			constrained("y", "x' = 1e6*y(t - tau) - x\n0 = 1e-9*(1e6*y*(1 + x^10) - 2*x)", "tau=0.3", 0.3, 1.4, 1),
			model(mackeyGlass, "tau=0.3", 0.3, 1.4, 1), []float64{1, 1e-6}, []float64{1},
		},
		// With z = x + c x(t - tau), the neutral equation is a retarded one and a difference equation.
		"a neutral term, and a difference equation": {
			model("x' = -x - 2*tanh(x(t - tau)) - 0.9*x'(t - tau)", "tau=0.3", 0.3, 1.2, 1),
			constrained("x", "z' = -x - 2*tanh(x(t - tau))\n0 = x + 0.9*x(t - tau) - z", "tau=0.3", 0.3, 1.2, 1), []float64{0}, []float64{0, 0},
		},
	} {
		t.Run(name, func(t *testing.T) {
			got, want := c.form.from(t, c.form.rest(t, c.state...), hopf, 0), c.plain.from(t, c.plain.rest(t, c.same...), hopf, 0)
			for k := range want.Events {
				if e := &want.Events[k]; strings.Contains(name, "difference") {
					e.Min = e.Min[1:]
				}
			}
			sameOrbits(t, got, want)
		})
	}
}

// Just beyond a Hopf point, the squares of the amplitudes add up to -4 Re λ/(ω l1).
func TestLyapunovCoefficientGivesTheAmplitude(t *testing.T) {
	for name, c := range map[string]struct {
		setup
		state []float64
	}{
		"a nonlinear integrand":      {model(gammaKernel+"x' = -x + k*integral(g(s)*x(t - s)*exp(-x(t - s)), s, 0, inf)", "k=20 m=6.5", 10, 100), []float64{3}},
		"a rate that the state sets": {model("x' = r*x*(1 - integral(4*x^3*s^2*exp(-2*x*s)*x(t - s), s, 0, inf))", "r=1", 1, 2.2), []float64{1}},
		"a neutral term":             {model("x' = x*(1 - x(t - tau) - 0.4*x'(t - tau))", "tau=1", 1, 2.5), []float64{1}},
		"a renewal equation":         {constrained("b", "b = k/2*integral(b(t - s)*(1 - b(t - s)), s, 1, 3)", "k=3", 3, 4), []float64{0.6}},
		"a threshold delay": {
			constrained("tau", "x' = 2/(1 + x(t - tau)^6) - x\n0 = integral(1 + x(t - s)^2, s, 0, tau) - a", "a=0.5", 0.5, 3), []float64{1, 0.2},
		},
	} {
		t.Run(name, func(t *testing.T) {
			rest := c.rest(t, c.state...)
			e := rest.Events[nearest(t, rest, hopf, 0)]
			beyond := -math.Copysign(2e-5*e.Parameters[0], e.Slope*e.Hopf.L1)
			c.Vary = branches.Range{Low: e.Parameters[0] - 2*math.Abs(beyond), High: e.Parameters[0] + 2*math.Abs(beyond), Marks: []float64{e.Parameters[0] + beyond}}
			orbit, squares := firstMark(t, c.from(t, rest, hopf, 0)), 0.0
			for v := range c.state {
				amplitude := (orbit.Max[v] - orbit.Min[v]) / 2
				squares += amplitude * amplitude
			}
			within(t, "l1", e.Hopf.L1, -4*e.Slope*beyond/(e.Omega*squares), 2e-3*math.Abs(e.Hopf.L1))
		})
	}
}

// The Hopf points of x' = -a x(t - 1) + c x'(t - 1) have c = cos ω and a = ω sin ω, and crowd towards c = ±1.
func TestEssentialSpectrumEndsABranch(t *testing.T) {
	s := model("x' = -0.5*tanh(x(t - 1)) + c*x'(t - 1)", "c=0", -1.5, 1.5)
	b := branches.Equilibria(t.Context(), s.Spec, s.parameters, s.padded(0))
	expectEnd(t, b, "essential-spectrum", -1, 1e-9)
	expectEnd(t, b, "essential-spectrum", 1, 1e-9)
	if len(b.Events) < 4 || len(b.Events) > 40 {
		t.Errorf("the first few Hopf points are wanted on %s", describe(b))
	}
	var turns []int
	for _, e := range b.Events {
		within(t, "c", e.Parameters[0], math.Cos(e.Omega), 1e-8)
		within(t, "a", 0.5, e.Omega*math.Sin(e.Omega), 1e-6)
		within(t, "the radius", e.Essential, math.Abs(e.Parameters[0]), 1e-12)
		turns = append(turns, int(math.Round(e.Omega/math.Pi)))
	}
	if slices.Sort(turns); !slices.Equal(turns[:4], []int{0, 1, 2, 3}) || len(slices.Compact(turns)) != len(b.Events) {
		t.Errorf("the frequencies are near these multiples of π: %v", turns)
	}
	failed := branches.Equilibria(t.Context(), model("x' = -x + c*x'(t - 1)", "c=1.2", 0, 2).Spec, []float64{1.2}, []float64{0, 0})
	if !strings.Contains(failed.Ends[0].Message, "radius 1.2") {
		t.Errorf("a start beyond it ends with %q", failed.Ends[0].Message)
	}
}

func TestSingularConstraintEndsABranch(t *testing.T) {
	s := constrained("y", "x' = p - y\n0 = y^3/3 - y - x", "p=2", 0, 3)
	expectEnd(t, s.rest(t, 0.6, 2), "singular", 1, 1e-9)

	s = constrained("y", "x' = 2 - y\n0 = y^3/3 - y - x + k*x(t - 1)", "k=0", -9, 0.5)
	b := s.from(t, s.rest(t, 0.6, 2), hopf, 0)
	last := b.Points[len(b.Points)-1]
	if b.Ends[1].Reason != "singular" || math.Abs(last.Min[1]-1) > 0.05 {
		t.Errorf("the orbit should end where y reaches 1, and has reached %g on %s", last.Min[1], describe(b))
	}
}

func TestKernelWithoutAnIntegralIsNamed(t *testing.T) {
	for integral, want := range map[string]string{"x(t - s)/(1 + s), s, 0, inf": "does not decay", "x(t - s)/(s - 1), s, 0, 3": "singular at the delay 1"} {
		s := model("x' = 1 - p*x*integral("+integral+")", "p=2", 1, 3)
		if b := branches.Equilibria(t.Context(), s.Spec, s.parameters, s.padded(1)); !strings.Contains(b.Ends[0].Message, want) {
			t.Errorf("%s ends with %q", integral, b.Ends[0].Message)
		}
	}
}

// In each mode, (λ + 1)(1 + λ/2)² = k Λ.
func TestKernelsInANetwork(t *testing.T) {
	const node = "x' = -x + k*sum(tanh(integral(4*s*exp(-2*s)*x_j(t - s), s, 0, inf)))"
	for _, c := range []struct {
		size  int
		shape network.Shape
		low   float64
	}{{5, network.Shape{}, -3}, {24, network.Shape{Full: true}, -1.2}} {
		weights := make([]float64, c.size)
		weights[1] = 1
		var want []at
		for j := range c.size/2 + 1 {
			for _, turn := range slices.Compact([]float64{float64(c.size-2*j) / float64(c.size), 2 - float64(c.size-2*j)/float64(c.size)}) {
				w := bisect(func(w float64) float64 { return math.Atan(w) + 2*math.Atan(w/2) - math.Pi*turn }, 0, 100)
				if k := -math.Hypot(1, w) * (1 + w*w/4); k > c.low {
					want = append(want, at{map[bool]bifurcation.Kind{true: pitchfork, false: hopf}[turn == 0], k})
				}
			}
		}
		s := model(node, "k=-0.5", c.low, -0.5).on(must(network.Circulant(weights)), c.shape)
		expect(t, s.rest(t), 1e-7, want...)
	}
	net := must(network.Circulant([]float64{0, 1, 0}))
	s := model(node, "k=-2.5", -2.6, -0.5, -2.5).on(net, network.Shape{})
	rest := s.rest(t)
	wave := s.on(net, network.Shape{Wave: rest.Events[nearest(t, rest, hopf, 0)].Hopf.Wave})
	orbits := wave.from(t, rest, hopf, 0)
	reduced, full := firstMark(t, orbits), firstMark(t, s.on(net, network.Shape{Full: true}).from(t, orbits, branches.Mark, -2.5))
	within(t, "the period", reduced.Period, full.Period, 1e-6)
	var multipliers []complex128
	for _, mode := range reduced.Spectra {
		multipliers = append(multipliers, mode.Values...)
	}
	for _, mu := range full.Spectra[0].Values {
		if reduced.Unstable != full.Unstable || closest(multipliers, mu) > 1e-5 {
			t.Errorf("the wave has the multipliers %v, and the full network %v", multipliers, mu)
		}
	}
}

func TestCurveOfDoublingsInTheWidthOfAKernel(t *testing.T) {
	// The discrete delay doubles at 1.3249215, and a width w moves that as w².
	s := model("x' = integral(2*x(t - s)/(1 + x(t - s)^10), s, tau - w, tau + w)/(2*w) - x", "tau=0.4 w=0.1", 0.4, 1.5)
	orbits := s.from(t, s.rest(t, 1), hopf, 0)
	curve := s.curve(t, doubling, origin(t, orbits, doubling, 1.3), 1e-4, 0.11)
	end := slices.MinFunc(curve.Points, func(a, b branches.Point) int { return cmp.Compare(a.Parameters[1], b.Parameters[1]) })
	within(t, "the delay", end.Parameters[0], 1.3249215, 1e-6)
}

// renewal is 0 = k/2 ∫ b (1 - b) - b over the delays from 1 to 3, as a program would write it.
type renewal struct{}

// pointwise is a function of the first input and the first parameter, with its derivatives by them.
type pointwise struct {
	outputs int
	entries []models.Entry
	f       func(output int, u, p float64) (y, du, dp float64)
}

func (s pointwise) Outputs() int            { return s.outputs }
func (s pointwise) Entries() []models.Entry { return s.entries }

func (s pointwise) Eval(y, u [][]float64, p []float64) { s.Jacobian(y, nil, u, p) }

func (s pointwise) Jacobian(y, a, u [][]float64, p []float64) {
	for r := range y {
		for k := range y[r] {
			var x, slope float64
			if s.entries != nil {
				x = u[0][k]
			}
			if y[r][k], slope, _ = s.f(r, x, p[0]); len(a) > 0 {
				a[0][k] = slope
			}
		}
	}
}

func (s pointwise) Sensitivity(dy, u [][]float64, p []float64, _ int) {
	for r := range dy {
		for k := range dy[r] {
			_, _, dy[r][k] = s.f(r, u[0][k], p[0])
		}
	}
}

func (renewal) Signature() models.Signature {
	return models.Signature{Variables: []string{"b"}, Parameters: []string{"k"}, Inputs: []models.Input{{Delay: models.Now}}}
}

func (renewal) Field() models.Function {
	return pointwise{1, []models.Entry{{}}, func(_ int, b, _ float64) (y, du, dp float64) { return -b, -1, 0 }}
}

func (renewal) Delays() models.Function {
	return pointwise{2, nil, func(r int, _, _ float64) (y, du, dp float64) { return float64(1 + 2*r), 0, 0 }}
}

func (renewal) Memory() models.Memory {
	births := pointwise{1, []models.Entry{{}}, func(_ int, b, k float64) (y, du, dp float64) {
		return k / 2 * b * (1 - b), k / 2 * (1 - 2*b), b * (1 - b) / 2
	}}
	return models.Memory{Algebraic: []bool{true}, Distributed: []models.Distributed{{From: 0, To: 1, Integrand: births, Inputs: []int{0}, Past: 1}}}
}

// Its orbit is a constant plus a sine of the period 4.
func TestMemoryOfAProgramsOwnSystem(t *testing.T) {
	s := setup{parameters: []float64{3}}
	s.Pattern, s.Vary = models.Plain(renewal{}), branches.Range{Low: 3, High: 4.1, Marks: []float64{4}}
	rest := s.equilibria(t, 0.6)
	expect(t, rest, 1e-8, at{hopf, 2 + math.Pi/2})
	orbit, mean := firstMark(t, s.from(t, rest, hopf, 0)), 0.5+math.Pi/16
	within(t, "the period", orbit.Period, 4, 1e-7)
	within(t, "the greatest value", orbit.Max[0], mean+math.Sqrt(2*mean*(0.75-mean)), 1e-6)
}

// misdeclared is a renewal equation with a fault in its integral.
type misdeclared struct {
	renewal
	spoil func(*models.Distributed)
}

func (s misdeclared) Memory() models.Memory {
	m := s.renewal.Memory()
	s.spoil(&m.Distributed[0])
	return m
}

func TestFaultyMemoryIsAnError(t *testing.T) {
	for want, spoil := range map[string]func(*models.Distributed){
		"no Integrand": func(d *models.Distributed) { d.Integrand = nil },
		"an Equation":  func(d *models.Distributed) { d.Equation = 1 },
		"a bound":      func(d *models.Distributed) { d.To = 2 },
		"an input":     func(d *models.Distributed) { d.Inputs = []int{7} },
		"Past":         func(d *models.Distributed) { d.Past = 2 },
	} {
		sys := misdeclared{spoil: spoil}
		spec := branches.Spec{Pattern: models.Plain(sys), Vary: branches.Range{Low: 3, High: 4}}
		if b := branches.Equilibria(t.Context(), spec, []float64{3}, []float64{0.6}); !strings.Contains(b.Ends[0].Message, want) {
			t.Errorf("%s: the branch ends with %q", want, b.Ends[0].Message)
		}
		if _, err := simulate.New(sys, []float64{3}, []float64{0.6}, 1e-6); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: the simulation gives %v", want, err)
		}
	}
}

func TestChartEndsAtTheLimitsOfItsEquations(t *testing.T) {
	for name, c := range map[string]struct {
		setup
		state  []float64
		stable func(p, q float64) bool
	}{
		"the essential spectrum": {
			model("x' = -x + a*x'(t - 1) + b*x'(t - 1.7)", "a=0.1 b=0.1", 0.05, 3), []float64{0}, func(a, b float64) bool { return a+math.Abs(b) < 1 },
		},
		"a singular constraint": {
			constrained("y", "x' = p - y\nz' = integral(y(t - s), s, 0, 1) - z\n0 = y^3/3 - (k + 1)*y - x", "p=2 k=0", 0.1, 3), []float64{0.6, 2, 2},
			func(p, k float64) bool { return p*p > k+1 },
		},
	} {
		t.Run(name, func(t *testing.T) {
			spec := c.chartSpec(-0.9, 2)
			matches(t, spec, whole(t, branches.EquilibriumChart(t.Context(), spec, c.parameters, c.padded(c.state...))).Stable, c.stable)
		})
	}
}

// The fastest oscillations at a time of the period gain the coefficient there, in each period.
func TestEssentialSpectrumWhereTheDelayIsThePeriod(t *testing.T) {
	s := forced("x' = -x + c*(1 + cos(2*pi*t))*x'(t - 1)", "c=0.2", 0.2, 0.3, 0.25)
	within(t, "the radius", firstMark(t, s.orbits(t, 0, 0, 0)).Essential, 0.5, 1e-6)
}

// Beside an unstable pole the loop's gain is above 1 at frequencies at which it is not on the axis. Each count is that of
// (λ + 1 - w)(λ + 0.1)(1 + λ)^0.6 + 0.1 = 0, whose unstable pair turns real and stays unstable.
func TestRootsBesideAnUnstablePole(t *testing.T) {
	s := model("r' = (w - 1)*r - r^3 - integral(s^-0.4*exp(-s)/gamma(0.6)*a(t - s), s, 0, inf)\na' = (r - a)/10", "w=0.8", 0.8, 1.95)
	omega := bisect(func(w float64) float64 { return w + imag(0.1/(complex(0.1, w)*cmplx.Pow(complex(1, w), 0.6))) }, 0.1, 1)
	expect(t, s.rest(t, 0, 0), 1e-7, at{hopf, 1 + real(0.1/(complex(0.1, omega)*cmplx.Pow(complex(1, omega), 0.6)))})
}

// After a switch, a population that is absent is left with rounding.
func TestLyapunovCoefficientIgnoresRounding(t *testing.T) {
	s := constrained("b", "b = beta*S*integral(b(t - a), a, 3, 4)\nS' = S*(1 - S) - S*integral(b(t - a), a, 3, 4)", "beta=1.5", 1.5, 2)
	exact := s.rest(t, 1, 0)
	e := exact.Events[nearest(t, exact, hopf, 1.84)]
	form, _ := equilibrium.NormalForm(s.Pattern, branch.Point{Parameters: e.Parameters, State: []float64{1, -1e-93, -9e-94}}, 0, e.Critical)
	within(t, "l1", form.L1, e.Hopf.L1, 1e-6*math.Abs(e.Hopf.L1))
}

// The rate x' is 0 at rest, and in these units its terms are 1e13. The Hopf point has ω = √(8/(1 - c²)).
func TestNeutralTermInExtremeUnits(t *testing.T) {
	s := model("x' = 1e13*(0.3 - x/1e7 - 3*(x(t - tau*1e-6)/1e7 + tau)) - 0.5*x'(t - tau*1e-6)", "tau=0.2", 0.2, 1)
	omega := math.Sqrt(8 / 0.75)
	expect(t, s.rest(t, -1e6), 1e-8, at{hopf, -cmplx.Phase(-complex(1, omega)/complex(3, 0.5*omega)) / omega})
}
