package branches_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/scalar"
	"github.com/contin-dde/contin/models/network"
)

// criticalGain returns the g at which x' = -x - g x(t - 2) loses its stability: g² = 1 + ω², with tan 2ω = -ω.
func criticalGain() float64 {
	f := func(omega float64) (float64, error) { return 2*omega + math.Atan(omega) - math.Pi, nil }
	return math.Hypot(1, must(scalar.Root(f, 0, -math.Pi, 2, 4+math.Atan(2)-math.Pi, 1e-15, 0)))
}

// The gain 12 z/(1 + z)² - 1/2 is critical at two values of z, whose product is 1.
func TestAWindowAtAnyScale(t *testing.T) {
	b := 6/(criticalGain()+0.5) - 1
	z := b + math.Sqrt(b*b-1)
	for _, c := range []struct {
		name, z                        string
		start, low, high, origin, unit float64
	}{
		{"from zero", "k/1e-12", 1, 0, 1e12, 0, 1e-12},
		{"starting at zero", "k/1e9", 0, 0, 1e15, 0, 1e9},
		{"negative", "-k/1e-5", -1, -1000, -1e-9, 0, -1e-5},
		{"within the range", "abs(k + 1e-30)/1e-6*heaviside(k)", 1, -10, 10, 0, 1e-6},
		{"beside a bound", "(5 - k)/1e-6", 1, 0, 5, 5, -1e-6},
		{"through a variable", "y/1e-8", 1, 0, 1000, 0, 1e-8},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := model("z = "+c.z+"\nx' = -x + (0.5 - 12*z/(1 + z)^2)*tanh(x(t - 2))\ny' = k - y", fmt.Sprint("k=", c.start), c.low, c.high)
			rest := s.equilibria(t, 0, c.start)
			low, high := c.origin+c.unit/z, c.origin+c.unit*z
			expect(t, rest, 1e-7*math.Abs(c.unit), at{hopf, low}, at{hopf, high})
			expectEnd(t, s.from(t, rest, hopf, low), continuation.Reason(hopf), high, 1e-7*math.Abs(c.unit))
		})
	}
}

func TestANarrowPeakWithinAStep(t *testing.T) {
	half := 3 * math.Sqrt(math.Log(3/(criticalGain()+0.5)))
	s := model("x' = -x + (0.5 - 3*exp(-((k - 300)/3)^2))*x(t - 2)", "k=0", 0, 1000)
	expect(t, s.equilibria(t, 0), 1e-6, at{hopf, 300 - half}, at{hopf, 300 + half})
}

func TestMarksKeepTheirDigits(t *testing.T) {
	b := model("x' = k - x^2", "k=1", 0, 1e12, 1e-12, 1e11).equilibria(t, 1)
	marks := slices.DeleteFunc(b.Events, func(e branches.Event) bool { return e.Kind != branches.Mark })
	for _, e := range marks {
		if want := math.Sqrt(e.Parameters[0]); math.Abs(math.Abs(e.State[0])/want-1) > 1e-10 {
			t.Errorf("x = %v, want %v", e.State[0], want)
		}
	}
	if len(marks) < 2 {
		t.Errorf("marks are missing on %s", describe(b))
	}
}

// The orbits of the Hopf normal form have the radius √k, and the period 2π.
func TestOrbitsOverDecades(t *testing.T) {
	s := model("g = 1 - (x^2 + y^2)/k\nx' = g*x - y\ny' = g*y + x", "k=1", 1e-16, 1e4, 1e-14)
	e := s.orbits(t, 1, 0).Events[0]
	if math.Abs(e.Max[0]/1e-7-1) > 1e-7 || math.Abs(e.Period-2*math.Pi) > 1e-7 {
		t.Errorf("the radius is %v and the period %v", e.Max[0], e.Period)
	}
}

// The Brusselator has its Hopf point at b = 1 + a², in any units.
func TestVariablesTwentyDecadesApart(t *testing.T) {
	s := model("u = x/1e-12\nv = y/1e8\nx' = 1e-12*(1 - (b + 1)*u + u^2*v)\ny' = 1e8*(b*u - u^2*v)", "b=1", 1, 3)
	rest := s.equilibria(t, 1e-12, 1e8)
	expect(t, rest, 1e-8, at{hopf, 2})
	expectEnd(t, s.from(t, rest, hopf, 2), continuation.Bound, 3, 0)
}

// At this Hopf point the Jacobian has no diagonal, so only the residual shows that y is no rounding.
func TestASmallVariableWithoutALinearTerm(t *testing.T) {
	s := model("u = x/1e8\nx' = 1e8*(y/1e-9 - u^3/3 + u)\ny' = 1e-9*(a - u)", "a=1.2", 0.5, 1.5)
	expectEnd(t, s.from(t, s.equilibria(t, 1.2e8, -6e-10), hopf, 1), continuation.Bound, 0.5, 0)
}

// The Holling-Tanner model divides by its prey, which here is 16 decades below the predator.
func TestASmallVariableThatIsDividedBy(t *testing.T) {
	s := model("u = x/1e-8\nv = y/1e8\nx' = 1e-8*(u*(1 - u) - a*u*v/(0.2 + u))\ny' = 1e8*0.07*v*(1 - v/u)", "a=0.5", 0.5, 1.5)
	expectEnd(t, s.from(t, s.equilibria(t, 0.6e-8, 0.6e8), hopf, 1), continuation.Bound, 1.5, 0)
}

func TestADelayOfAMillion(t *testing.T) {
	s := model("x' = -x(t - tau)", "tau=0.1", 0, 1e6)
	b := branches.Equilibria(t.Context(), s.Spec, s.parameters, []float64{0})
	for k, e := range b.Events {
		if want := math.Pi/2 + 2*math.Pi*float64(k); e.Kind != hopf || math.Abs(e.Parameters[0]-want) > e.Error {
			t.Fatalf("no Hopf point at %v on %s", want, describe(b))
		}
	}
	if last := b.Points[len(b.Points)-1]; len(b.Events) < 20 || !last.Doubtful || last.Unstable != 2*len(b.Events) ||
		len(b.Warnings) != 1 || !strings.Contains(b.Warnings[0], "narrow the range") {
		t.Errorf("got %s", describe(b))
	}
}

func TestUnbounded(t *testing.T) {
	for _, c := range []struct {
		equations  string
		state      []float64
		low, limit float64
	}{
		{"x' = 1 - (p - 1.25)*x", []float64{1}, 0, 1.25},
		{"x' = 1 - p*x^2", []float64{1}, -1, 0},
		{"s' = p/3*(1 - s) - s*x/(0.1 + s)\nx' = x*(s/(0.1 + s) - p/3)", []float64{0.2, 0.8}, 0.1, 3},
	} {
		b := model(c.equations, "p=2", c.low, 4).equilibria(t, c.state...)
		expectEnd(t, b, "unbounded", c.limit, 1e-9)
		if len(b.Points) > 200 {
			t.Errorf("%s keeps %d points", c.equations, len(b.Points))
		}
	}
	// These grow by as much, but turn back or reach a bound.
	expectEnd(t, model("x' = 1 - p*x", "p=0.5", 1e-20, 1).equilibria(t, 2), continuation.Bound, 1e-20, 0)
	peak := model("x' = 1 - (p^2 + 1e-9)*x", "p=0.5", -1, 1).equilibria(t, 4)
	expectEnd(t, peak, continuation.Bound, -1, 0)
	expect(t, peak, 0)
}

// Each transversal mode has the root 0 at every delay, and the tangential one is λ + 1 + (N-1) exp(-λ tau).
func TestRootsThatStayAtZero(t *testing.T) {
	s := model("x' = -x - sum(tanh(x_j(t - tau)))", "tau=1.9", 0.1, 2).on(must(network.AllToAll(4)), network.Shape{Full: true})
	omega := math.Sqrt(8)
	b := s.equilibria(t, 0, 0, 0, 0)
	expect(t, b, 1e-8, at{hopf, (math.Pi - math.Atan(omega)) / omega})
	if got := b.Points[0].Unstable + b.Points[len(b.Points)-1].Unstable; got != 2 {
		t.Errorf("the ends have %d unstable roots in all, want 2", got)
	}
}

// The branch y = p² comes back to the y of its start just as it reaches the bound.
func TestAReturnOnTheBound(t *testing.T) {
	expectEnd(t, model("x' = p - x\ny' = p*x - y", "p=1", -1, 1).equilibria(t, 1, 1), continuation.Bound, -1, 0)
}

// Each loop starts on a mark, at which its return is hidden.
func TestALoopThatStartsOnAMark(t *testing.T) {
	for p := -0.09; p < 0.1; p += 0.0123 {
		b := model("x' = (5 - x)*(0.01 - p^2 - x^2)", fmt.Sprint("p=", p), -2, 2, p).equilibria(t, math.Sqrt(0.01-p*p))
		expect(t, b, 1e-9, at{fold, -0.1}, at{fold, 0.1})
	}
}

// The gain 0.5 - 3 h((k - c)/w) passes the critical one where h is 1/6 - gain/3.
func TestANarrowWindowInsideTheRange(t *testing.T) {
	h := (0.5 + math.Abs(criticalGain())) / 3
	for _, c := range []struct {
		peak                string
		centre, width, half float64
	}{
		{"exp(-((k - c)/w)^2)", 37.3, 0.01, math.Sqrt(-math.Log(h))},
		{"exp(-((k - c)/w)^2)", 46.4767, 0.49, math.Sqrt(-math.Log(h))},
		{"1/(1 + ((k - c)/w)^2)", 37.3, 0.001, math.Sqrt(1/h - 1)},
	} {
		s := model("x' = -x + (0.5 - 3*"+c.peak+")*tanh(x(t - 2))", fmt.Sprint("k=50 c=", c.centre, " w=", c.width), 0, 100)
		b, low, high := s.equilibria(t, 0), c.centre-c.width*c.half, c.centre+c.width*c.half
		expect(t, b, 1e-7, at{bifurcation.Hopf, low}, at{bifurcation.Hopf, high})
		expectEnd(t, s.from(t, b, bifurcation.Hopf, low), "hopf", high, 1e-7)
	}
}

// The roots of x' = -r x(t - 1) cross at r = π/2 + 2πn, for ever.
func TestAGainThatRunsToAMillion(t *testing.T) {
	s := model("x' = r*x*(1 - x(t - 1))", "r=1", 0, 1e6)
	b := branches.Equilibria(t.Context(), s.Spec, s.parameters, []float64{1})
	if math.Abs(b.Events[0].Parameters[0]-math.Pi/2) > 1e-8 || !b.Points[len(b.Points)-1].Doubtful || b.Ends[1].Reason != "bound" {
		t.Errorf("got %s", describe(b))
	}
}

// The equilibria have p - c = x exp(-x), which turns at 1/e and then falls to 0.
func TestLogarithmicGrowth(t *testing.T) {
	for _, c := range []float64{0, 1} {
		b := model("x' = (p - c)*exp(x) - x", fmt.Sprint("p=", c+0.1, " c=", c), 0, 2).equilibria(t, 0.1)
		expect(t, b, 1e-8, at{bifurcation.Fold, c + 1/math.E})
		expectEnd(t, b, "unbounded", c, 1e-10)
	}
}

// By averaging, the amplitude grows as 4/(π b) when b falls to 0, with no fold.
func TestAHugeOrbitHasNoFolds(t *testing.T) {
	s := model("x' = y\ny' = -x + tanh(y) - b*y", "b=2", -1, 2)
	b := s.from(t, s.equilibria(t, 0, 0), bifurcation.Hopf, 1)
	expect(t, b, 0)
	expectEnd(t, b, "unbounded", 0, 1e-6)
}

// Here x^2 = p/(1 - p), so the digits of p are spent before x is large.
func TestGrowthAsASmallPower(t *testing.T) {
	expectEnd(t, model("x' = p - x^2/(1 + x^2)", "p=0.5", 0.1, 2).equilibria(t, 1), "unbounded", 1, 1e-9)
	expectEnd(t, model("x' = p*x - x^3/(1 + x^2)", "p=0.5", 0.1, 2).equilibria(t, 1), "unbounded", 1, 1e-9)
}

// The lower equilibrium rises by 40% near k = 1e-5, where the gain is 4. A fold would need more than 5.
func TestASmallPeakNearZero(t *testing.T) {
	b := model("x' = 0.05 - x + 16e-5*k/(k + 1e-5)^2*x^2/(1 + x^2)", "k=10", 0, 100).equilibria(t, 0.05)
	expect(t, b, 0)
	expectEnd(t, b, continuation.Bound, 0, 0)
}

// The gain of this loop is 4 (1 - x), which is critical once, and stays below the next critical value as K falls to 0.
func TestEquationsThatAreSingularOnTheBound(t *testing.T) {
	x := 1 - criticalGain()/4
	for _, hill := range []string{"1/(1 + (x(t - 2)/K)^4)", "K^4/(K^4 + x(t - 2)^4)"} {
		s := model("x' = -x + "+hill, "K=1", 0, 2)
		b := branches.Equilibria(t.Context(), s.Spec, s.parameters, []float64{1})
		expect(t, b, 1e-8, at{hopf, x * math.Pow(x/(1-x), 0.25)})
		expectEnd(t, b, continuation.Bound, 0, 0)
	}
}

// A predator that is absent borrows no scale from its prey, whose units are far from its own. The prey obeys Hutchinson's
// equation, and the predator's multiplier exp((mean x - d) T) is 1 at d = 1, since x has the mean 1 on every orbit.
func TestAbsentVariableInOtherUnits(t *testing.T) {
	const equations = "x' = x*(1 - x(t - tau)/X - y/Y)\ny' = y*(x/X - d - y/Y)"
	for _, units := range []string{"X=1e8 Y=1e-8", "X=1e-8 Y=1e8", "X=1e8 Y=1e-4"} {
		s := model(equations, "tau=1 d=1.5 "+units, 1, 2)
		prey := s.parameters[2]
		orbits := s.from(t, s.equilibria(t, prey, 0), hopf, math.Pi/2)
		expect(t, orbits, 0)
		expectEnd(t, orbits, continuation.Bound, 2, 0)
		expect(t, model(equations, "d=1.5 tau=1.8 "+units, 0.5, 2).orbits(t, prey/2, 0), 1e-6, at{transcritical, 1})
	}
}

// With x” + c x' + x = w (1 + tanh(x(t - π) - x)) in units 13 decades apart, the velocity is at rest at 0 and gives no size.
// The Hopf point has 1 - ω² = w (cos ωπ - 1) and c ω = -w sin ωπ. With ω near 1 the feedback is weak, and saturates before it is a large part of the field.
func TestHopfPointWithAVelocityInOtherUnits(t *testing.T) {
	for _, omega := range []float64{1.5, 1.05} {
		w := (omega*omega - 1) / (1 - math.Cos(omega*math.Pi))
		s := model("x' = X*v/V\nv' = V*(w*(1 + tanh((x(t - pi) - x)/X)) - c*v/V - x/X)",
			fmt.Sprintf("w=%v c=%v X=1e-7 V=1e6", 0.9*w, -w*math.Sin(omega*math.Pi)/omega), 0.9*w, 1.1*w)
		rest := s.equilibria(t, 1e-7, 0)
		expect(t, rest, 1e-8, at{hopf, w})
		expectEnd(t, s.from(t, rest, hopf, w), continuation.Bound, 1.1*w, 0)
	}
}
