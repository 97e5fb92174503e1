package branches_test

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
)

// twisted is a plane that turns half way round while the circle goes round once.
// Its multipliers are -exp(2π a) and -exp(-2π).
const twisted = "s = (a - 1)/2 - u^2 - v^2\nd = (a + 1)/2\nu' = s*u + d*(x*u + y*v) - v/2\nv' = s*v + d*(y*u - x*v) + u/2\n"

// The places of all these bifurcations follow from the equations by hand.
func TestOrbitBifurcations(t *testing.T) {
	for name, c := range map[string]struct {
		setup
		history []float64
		want    []at
	}{
		"fold":          {model("r = x^2 + y^2\ng = p + 2*r - r^2\nx' = g*x - y\ny' = g*y + x", "p=0.5", -2, 1), []float64{1, 0}, []at{{fold, -1}}},
		"pitchfork":     {model(circle+"z' = (p + x)*z - z^3", "p=-0.5", -1, 1), []float64{1, 0, 0}, []at{{pitchfork, 0}}},
		"its side":      {model(circle+"z' = (p + x)*z - z^3", "p=0.5", -1, 1), []float64{1, 0, 1}, []at{{pitchfork, 0}}},
		"transcritical": {model(circle+"z' = (p + x)*z - z^2", "p=-0.5", -1, 1), []float64{1, 0, 0}, []at{{transcritical, 0}}},
		"torus":         {model(circle+"u' = (p + x)*u - 0.3*v\nv' = (p + x)*v + 0.3*u", "p=-0.5", -1, 1), []float64{1, 0, 0, 0}, []at{{torus, 0}}},
		"a window of 2e-3": {model("a = 1e-6 - (p - 0.37)^2\n"+circle+twisted, "p=0", 0, 1), []float64{1, 0, 0, 0},
			[]at{{doubling, 0.369}, {doubling, 0.371}}},
		"a multiplier of 1e8 beside": {model(circle+"z' = 3*(p + 1)*z - z^3\nu' = p*u - 0.3*v\nv' = p*v + 0.3*u", "p=-1.2", -1.2, 0.1), []float64{1, 0, 0, 0, 0},
			[]at{{pitchfork, -1}, {torus, 0}}},
		"a lively eigenfunction": {model(circle+"u' = p*u - 40.3*v\nv' = p*v + 40.3*u(t - 1e-9)", "p=-0.5", -1, 1), []float64{1, 0, 0, 0},
			[]at{{torus, -40.3 * 40.3 * 1e-9 / 2}}},
	} {
		t.Run(name, func(t *testing.T) {
			expect(t, c.orbits(t, c.history...), 1e-5, c.want...)
		})
	}
}

// The multipliers of u and w are exp(2π p) and exp(2π (p - gap)). A coarse mesh errs differently on each.
func TestRepeatedMultiplierOnACoarseMesh(t *testing.T) {
	for _, c := range []struct {
		gap, power float64
		want       []at
	}{
		{0, 3, []at{{pitchfork, 0}}},
		{0, 2, []at{{pitchfork, 0}}},
		{1e-5, 3, []at{{pitchfork, 0}, {pitchfork, 1e-5}}},
	} {
		s := model(circle+"u' = (p + 4*x*y)*u - u^n\nw' = (p - gap + 3*x(t - 0.37))*w - w^n", "p=-0.3 gap=0 n=3", -0.3, 0.2)
		s.parameters[1], s.parameters[2], s.Mesh = c.gap, c.power, collocation.Settings{Intervals: 12, Degree: 4}
		b := s.orbits(t, 1, 0, 0, 0)
		expect(t, b, 1e-6, c.want...)
		if e := b.Events[0]; e.Repeated != 2/len(c.want) || b.Points[len(b.Points)-1].Unstable != 2 {
			t.Errorf("with a gap of %g, the copies are miscounted on %s", c.gap, describe(b))
		}
	}
}

// Around the circle, z' = -z - 2 z(t - tau) has the multipliers exp(2πλ) of its roots λ.
func TestDelaysOfSeveralPeriods(t *testing.T) {
	for _, delays := range [][2]float64{{0, 20}, {62, 63.5}} {
		var want []at
		before := 0
		for tau := math.Acos(-0.5) / math.Sqrt(3); tau < delays[1]; tau += 2 * math.Pi / math.Sqrt(3) {
			if tau < delays[0] {
				before += 2
			} else {
				want = append(want, at{torus, tau})
			}
		}
		s := model(circle+"z' = -z - 2*z(t - tau)", "tau=0", delays[0], delays[1])
		s.parameters[0], s.Steps.Max = delays[0], 0.2
		b := s.orbits(t, 1, 0, 0)
		if expect(t, b, 1e-5, want...); b.Points[0].Unstable != before {
			t.Errorf("%d unstable multipliers at tau = %v, want %d", b.Points[0].Unstable, delays[0], before)
		}
		for _, e := range b.Events {
			if turn := math.Abs(math.Remainder(2*math.Pi*math.Sqrt(3), 2*math.Pi)); math.Abs(e.Angle-turn) > 1e-6 {
				t.Errorf("the angle is %v, want %v", e.Angle, turn)
			}
		}
	}
}

func TestDoubledOrbitsEndWhereTheyRejoin(t *testing.T) {
	s := model("a = 0.04 - p^2\n"+circle+twisted, "p=-0.5", -1, 1, 0.1)
	doubled := s.from(t, s.orbits(t, 1, 0, 0, 0), doubling, -0.2)
	expect(t, doubled, 0)
	expectEnd(t, doubled, continuation.Reason(doubling), -0.2, 1e-7)
	expectEnd(t, doubled, continuation.Reason(doubling), 0.2, 1e-7)
	if e := doubled.Events[0]; math.Abs(e.Period-4*math.Pi) > 1e-7 || math.Abs(e.Max[2]-math.Sqrt(0.03)) > 1e-6 || e.Unstable != 0 {
		t.Errorf("got %+v; want a stable orbit of period 4π and amplitude √0.03", e.Point)
	}
}

func TestOrbitsBetweenHopfPoints(t *testing.T) {
	for _, unit := range []string{"1", "1e9", "1e-9"} {
		for _, width := range []float64{0.5, 1e-3} {
			s := model("g = w^2 - p^2 - (x^2 + y^2)/U^2\nx' = g*x - y\ny' = g*y + x", "p=-1 w=0 U="+unit, -1, 1, 0)
			s.parameters[1] = width
			b := s.from(t, s.equilibria(t, 0, 0), hopf, -1)
			expect(t, b, 0)
			expectEnd(t, b, continuation.Reason(hopf), -width, 1e-9)
			expectEnd(t, b, continuation.Reason(hopf), width, 1e-9)
			if got := b.Events[0].Max[0] / s.parameters[2]; math.Abs(got/width-1) > 1e-6 {
				t.Errorf("the amplitude is %g units of %s, want %g", got, unit, width)
			}
		}
	}
}

func TestAnOrbitThatNearlyVanishesGoesOn(t *testing.T) {
	b := model("g = 1e-6 + p^2 - x^2 - y^2\nx' = g*x - y\ny' = g*y + x", "p=-1", -1, 1).orbits(t, 1, 0)
	expect(t, b, 0)
	expectEnd(t, b, continuation.Bound, 1, 0)
}

func TestALoopOfOrbitsCloses(t *testing.T) {
	b := model("g = 1 - p^2 - (x^2 + y^2 - 2)^2\nx' = g*x - y\ny' = g*y + x", "p=0.3", -2, 2).orbits(t, 1.7, 0)
	expect(t, b, 1e-6, at{fold, 1}, at{fold, -1})
	expectEnd(t, b, branches.Closed, 0.3, 0)
}

// The period of θ' = p - sin θ on the unit circle is 2π/√(p² - 1).
func TestThePeriodBlowsUpAtASaddleNode(t *testing.T) {
	b := model("g = 1 - x^2 - y^2\nx' = g*x - (p - y)*y\ny' = g*y + (p - y)*x", "p=2", 0, 3, 1.001).orbits(t, 1, 0)
	expect(t, b, 0)
	expectEnd(t, b, branches.Homoclinic, 1, 1e-4)
	if got, want := b.Events[0].Period, 2*math.Pi/math.Sqrt(1.001*1.001-1); math.Abs(got/want-1) > 1e-6 {
		t.Errorf("the period is %v, want %v", got, want)
	}
}

// Van der Pol's cycle is unique and stable, so every event on it would be false.
func TestCanardsHaveNoEvents(t *testing.T) {
	for _, eps := range []string{"0.1", "0.02", "0.005"} {
		s := model("eps*x' = y - x^3/3 + x\ny' = a - x", "a=1.2 eps="+eps, 0.5, 1.2)
		b := s.from(t, s.equilibria(t, 1.2, -0.6), hopf, 1)
		expect(t, b, 0)
		expectEnd(t, b, continuation.Bound, 0.5, 0)
	}
}

// With feedback K, the rotating wave of a Stuart-Landau oscillator has the frequency
// Ω = 2 - K sin Ωτ and the radius √(1 + K cos Ωτ). Gauss collocation of degree m errs
// by h^(m+1) in the profile; without a delay, only by h^2m in the period.
// For an even m that error points along the circle, and the radius may gain an order.
func TestCollocationConvergesAtItsOrder(t *testing.T) {
	errors := func(feedback float64, mesh collocation.Settings) (profile, period float64) {
		omega := 2.0
		for range 200 {
			omega = 2 - feedback*math.Sin(omega)
		}
		s := model("g = 1 - x^2 - y^2\nx' = g*x - 2*y + K*x(t - tau)\ny' = g*y + 2*x + K*y(t - tau)", "tau=1 K=0", 1, 1.01, 1)
		s.Mesh, s.parameters[1] = mesh, feedback
		e, x := s.orbits(t, 1, 0).Events[0], make([]float64, 2)
		for j := range 997 {
			e.Profile.At(x, float64(j)/997)
			profile = max(profile, math.Abs(math.Hypot(x[0], x[1])-math.Sqrt(1+feedback*math.Cos(omega))))
		}
		return profile, math.Abs(e.Period - 2*math.Pi/omega)
	}
	for m := 2; m <= 5; m++ {
		coarse, _ := errors(0.5, collocation.Settings{Intervals: 12, Degree: m})
		fine, _ := errors(0.5, collocation.Settings{Intervals: 24, Degree: m})
		if order := math.Log2(coarse / fine); order < float64(m)+0.5 || order > float64(m+2-m%2)+0.5 {
			t.Errorf("degree %d: the profile converges at order %.2f", m, order)
		}
	}
	for m := 2; m <= 3; m++ {
		_, coarse := errors(0, collocation.Settings{Intervals: 12, Degree: m})
		_, fine := errors(0, collocation.Settings{Intervals: 24, Degree: m})
		if order := math.Log2(coarse / fine); math.Abs(order-float64(2*m)) > 0.5 {
			t.Errorf("degree %d: the period converges at order %.2f", m, order)
		}
	}
}

// On meshes that are far too coarse, the estimate still covers the error.
// The doubling is from an independent collocation of degree 6.
func TestErrorEstimatesAreHonest(t *testing.T) {
	for _, mesh := range []collocation.Settings{{Intervals: 12, Degree: 4}, {Intervals: 30, Degree: 3}, {Intervals: 80, Degree: 2}, {Tolerance: 1e-3}} {
		s := model(mackeyGlass, "tau=1", 1, 1.5)
		s.Mesh = mesh
		expect(t, s.orbits(t, 1.2), 0.02, at{doubling, 1.32492152576})
	}
}

func TestRepeatedMultipliersAreAllFound(t *testing.T) {
	equations := circle
	for _, z := range []string{"a", "b", "c", "d", "e"} {
		equations += strings.ReplaceAll("Z' = (p + x)*Z - 0.1*(Z - Z(t - 1)) - Z^3\n", "Z", z)
	}
	b := model(equations, "p=-0.3", -0.3, 0.3, 0.3).orbits(t, 1, 0, 0, 0, 0, 0, 0)
	values := b.Events[len(b.Events)-1].Spectra[0].Values
	if len(b.Events) != 2 || b.Events[0].Repeated != 5 || b.Events[1].Unstable != 5 ||
		slices.ContainsFunc(values[:5], func(z complex128) bool { return cmplx.Abs(z-values[0]) > 1e-8 }) {
		t.Errorf("got %v on %s; want one crossing of five multipliers", values, describe(b))
	}
}

func TestAStartWithoutAnOrbitSaysWhy(t *testing.T) {
	for want, s := range map[string]setup{
		"settles to rest, at x = 1": model(mackeyGlass, "tau=0.3", 0, 3),
		"blows up, with x":          model("x' = x^2 + x(t - tau)", "tau=1", 0, 3),
		"drifts":                    model("x' = 1/(1 + x(t - tau)^2)", "tau=1", 0, 3),
	} {
		if b := branches.Orbits(t.Context(), s.Spec, s.parameters, []float64{1.2}); len(b.Points) > 0 || !strings.Contains(b.Ends[0].Message, want) {
			t.Errorf("got %d points and %q, want %q", len(b.Points), b.Ends[0].Message, want)
		}
	}
	torus := model("x' = x*(1 - x^2 - y^2) - y\ny' = y*(1 - x^2 - y^2) + x\nu' = u*(1 - u^2 - v^2) - w*v\nv' = v*(1 - u^2 - v^2) + w*u", "w=1.618033989", 1, 2)
	if b := branches.Orbits(t.Context(), torus.Spec, torus.parameters, []float64{1, 0, 1, 0}); len(b.Points) > 0 || !strings.Contains(b.Ends[0].Message, "repeat") {
		t.Errorf("on a torus, got %s", describe(b))
	}
	expectEnd(t, model(mackeyGlass, "tau=1", 1, 1.1).orbits(t, 1), continuation.Bound, 1.1, 0) // from the equilibrium itself
}

// The Oregonator's period is a standard test of stiff solvers.
func TestAStiffOrbitStarts(t *testing.T) {
	s := model("x' = 77.27*(y - x*y + x - 8.375e-6*x^2)\ny' = (f*z - y - x*y)/77.27\nz' = 0.161*(x - z)", "f=1", 1, 1.001, 1)
	if got := s.orbits(t, 1, 2, 3).Events[0].Period; math.Abs(got-302.858) > 1e-3 {
		t.Errorf("the period is %v", got)
	}
}

func TestEachPassageOfAMarkIsOneEvent(t *testing.T) {
	marks := []float64{2, 3, 4, 5, 6, 8, 10, 15, 20, 25}
	if b := model("x' = y\ny' = m*(1 - x^2)*y - x", "m=1", 0.5, 30, marks...).orbits(t, 2, 0); len(b.Events) != len(marks) {
		t.Errorf("want %d marks on %s", len(marks), describe(b))
	}
}

func TestOrbitsShrinkOverDecades(t *testing.T) {
	const gain = 300
	b := model("x' = -x - tanh(300*x(t - tau))", "tau=1", 0, 2).orbits(t, 0.5)
	expectEnd(t, b, continuation.Reason(hopf), math.Acos(-1.0/gain)/math.Sqrt(gain*gain-1), 1e-9)
}
