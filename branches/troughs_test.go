package branches_test

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/models/network"
)

const hutchinson = "x' = r*x*(1 - x(t - 1))"

// sameInLogarithms checks that the events of b are those of a branch of the same model, written in logarithms.
func sameInLogarithms(t *testing.T, b, logs *branches.Branch) {
	t.Helper()
	if len(b.Events) != len(logs.Events) || len(b.Events) == 0 || slices.ContainsFunc(b.Points, func(p branches.Point) bool { return p.Doubtful }) {
		t.Fatalf("got %s\nwant %s", describe(b), describe(logs))
	}
	for _, e := range b.Events {
		want := logs.Events[nearest(t, logs, e.Kind, e.Parameters[0])]
		got, expected := []float64{e.Parameters[0], e.Period, float64(e.Unstable)}, []float64{want.Parameters[0], want.Period, float64(want.Unstable)}
		for v := range e.Min {
			got, expected = append(got, math.Log(math.Abs(e.Min[v]*e.Max[v]))), append(expected, want.Min[v]+want.Max[v])
		}
		for k, s := range e.Spectra {
			got, expected = append(got, cmplx.Abs(s.Values[0])), append(expected, cmplx.Abs(want.Spectra[k].Values[0]))
		}
		if !slices.EqualFunc(got, expected, func(x, y float64) bool { return math.Abs(x-y) < 1e-5*max(1, math.Abs(y)) }) {
			t.Errorf("at the %s: got %v, want %v", e.Kind, got, expected)
		}
	}
}

// The mean of x is 1, since that of x'/x is 0. The period is by the method of steps in logarithms.
func TestHutchinsonFromASimulationInADeepTrough(t *testing.T) {
	b := model(hutchinson, "r=5", 1, 7.5, 5, 7.5).orbits(t, 0.5)
	expectEnd(t, b, "hopf", math.Pi/2, 1e-8)
	for _, e := range b.Events {
		if mean := e.Profile.Mean()[0]; math.Abs(mean-1) > 1e-7 || e.Doubtful || e.Unstable != 0 {
			t.Errorf("the mean is %v at r = %v, on %s", mean, e.Parameters[0], describe(b))
		}
	}
	e := b.Events[0]
	if math.Abs(e.Period-29.8853734714) > 1e-7 {
		t.Errorf("the period is %v", e.Period)
	}
	// Between its nodes too, the profile has d(log x)/dt = r(1 - x(t - 1)).
	x := func(time float64) float64 {
		var x [1]float64
		e.Profile.At(x[:], time/e.Period)
		return x[0]
	}
	for time := 0.0; time < e.Period; time += 0.37 {
		const h, n = 0.1, 100
		var want float64
		for k := range n {
			want += h / n * 5 * (1 - x(time+h*(float64(k)+0.5)/n-1))
		}
		if got := math.Log(x(time+h) / x(time)); !(math.Abs(got-want) < 1e-3) {
			t.Fatalf("at t = %v, log x changes by %v, want %v", time, got, want)
		}
	}
}

func TestDeepTroughsSwitchAndGiveCurves(t *testing.T) {
	var doubled, curves [2]*branches.Branch
	for k, equations := range []string{
		"x' = x*(1 - c*x - y)\ny' = -y + x(t - tau)*y(t - tau)",
		"x' = 1 - c*exp(x) - exp(y)\ny' = -1 + exp(x(t - tau) + y(t - tau) - y)",
	} {
		s := model(equations, "tau=0.1 c=0.1", 0.1, 8.6)
		orbits := s.from(t, s.equilibria(t, float64(1-k), 0.9-float64(k)), hopf, 0)
		doubled[k], curves[k] = s.from(t, orbits, doubling, 7.7), s.curve(t, doubling, origin(t, orbits, doubling, 7.7), 0.098, 0.103, 0.102)
	}
	sameInLogarithms(t, doubled[0], doubled[1])
	sameInLogarithms(t, curves[0], curves[1])
}

func TestDeepTroughsInANetwork(t *testing.T) {
	ring := must(network.Circulant([]float64{0, 1, 0}))
	for name, c := range map[string]struct {
		user, logs string
		shape      network.Shape
	}{
		"synchrony": {" + 0.1*sum(x_j - x)", " + 0.1*sum(exp(x_j - x) - 1)", network.Shape{}},
		"wave":      {" - 0.01*x*sum(x_j(t - 0.3))", " - 0.01*sum(exp(x_j(t - 0.3)))", network.Shape{Wave: 1}},
	} {
		t.Run(name, func(t *testing.T) {
			b := model(hutchinson+c.user, "r=3", 2.9, 3.3, 3.3).on(ring, c.shape).orbits(t, 0.5)
			sameInLogarithms(t, b, model("x' = r*(1 - exp(x(t - 1)))"+c.logs, "r=3", 2.9, 3.3, 3.3).on(ring, c.shape).orbits(t, 0.5))
		})
	}
}

func TestDeepTroughsBelowZeroWithADelayThatMoves(t *testing.T) {
	b := model("x' = r*x*(1 + x(t - 1 - 0.1*x/(x - 1)))", "r=2", 2, 4, 4).orbits(t, -0.5)
	sameInLogarithms(t, b, model("x' = r*(1 - exp(x(t - 1 - 0.1/(1 + exp(-x)))))", "r=2", 2, 4, 4).orbits(t, 0.5))
}

// Along x' = x g(t), a kick that is a share of x advances the orbit by the same time wherever x is negligible: that share over r.
func TestResponseInADeepTrough(t *testing.T) {
	b := model(hutchinson, "r=4.5", 4.4, 4.5, 4.5).orbits(t, 0.5)
	b.Respond(t.Context(), collocation.Settings{})
	e, tried := sound(t, b).Events[0], 0
	for s := 0.0; s < 1; s += 0.01 {
		var before, x, z [1]float64
		e.Profile.At(before[:], s-1/e.Period)
		e.Profile.At(x[:], s)
		if e.Response.At(z[:], s); before[0] < 1e-10 && x[0] < 1e-10 {
			if tried++; math.Abs(4.5*z[0]*x[0]-1) > 1e-4 {
				t.Fatalf("Z = %v where x = %v", z, x)
			}
		}
	}
	if tried == 0 {
		t.Error("the orbit has no trough")
	}
}

func TestResumeInADeepTrough(t *testing.T) {
	s, steps := model(hutchinson, "r=4", 4, 5, 5), 0
	s.Checkpoint = func(soFar func() *branches.Branch) {
		if steps++; steps == 20 {
			s.Resume = soFar()
		}
	}
	s.orbits(t, 0.5)
	all := steps
	s.Checkpoint, steps = func(func() *branches.Branch) { steps++ }, 0
	if b := s.orbits(t, 0.5); steps > all-15 || math.Abs(b.Events[0].Period-29.8853734714) > 1e-7 {
		t.Errorf("it takes %d of %d steps to %s", steps, all, describe(b))
	}
}

// The cycle of saddles on the axes attracts just if (a - 1)/(1 - 0.5) > 1.
func TestHeteroclinicCycleOfPopulations(t *testing.T) {
	s := model("x' = x*(1 - x - a*y - 0.5*z + 0.3*x*y)\ny' = y*(1 - y - a*z - 0.5*x + 0.3*y*z)\nz' = z*(1 - z - a*x - 0.5*y + 0.3*z*x)", "a=1", 1, 2)
	expectEnd(t, s.from(t, s.equilibria(t, 0.3, 0.3, 0.3), hopf, 1.4), branches.Homoclinic, 1.5, 2e-6)
}

// The mean of z is p, however deep its troughs.
func TestPopulationDiesOutAsAWhole(t *testing.T) {
	const equations = circle + "z' = z*(A*x + p - z)"
	expect(t, model(equations, "p=0.5 A=6", -0.01, 1).orbits(t, 1, 0, 1), 1e-6, at{transcritical, 0})
	expectEnd(t, model(equations, "p=0.5 A=30", -0.01, 1).orbits(t, 1, 0, 1), "transcritical", 0, 1e-8)
}

// The least value of z is p - 1/√2, and passes through zero.
func TestTroughThatCrossesZero(t *testing.T) {
	edge := math.Sqrt(0.5)
	b := model(circle+"z' = p + x - z", "p=1", 0, 1, edge+1e-5, edge+1e-6).orbits(t, 1, 0, 1)
	expectEnd(t, b, "bound", 0, 0)
}

// In logarithms this is a relay with the slopes 1 and -A, whose period is (1 + A)(1 + 1/A).
func TestDeepTroughsOfARelay(t *testing.T) {
	b := model("x' = x*(1 - (1 + A)*heaviside(x(t - 1) - 1))", "A=2", 2, 40, 40).orbits(t, 0.5)
	if e := b.Events[0]; math.Abs(e.Period-41*41.0/40) > 1e-7 || math.Abs(math.Log(e.Min[0])+40) > 1e-6 || e.Doubtful {
		t.Errorf("the least value is %v on %s", e.Min, describe(b))
	}
}
