package branches_test

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/models/network"
)

func (s setup) chartSpec(low, high float64, probes ...[2]float64) branches.ChartSpec {
	return branches.ChartSpec{Spec: s.Spec, Second: branches.Range{Parameter: 1, Low: low, High: high}, Probes: probes, Workers: 2}
}

func whole(t testing.TB, c *branches.Chart) *branches.Chart {
	t.Helper()
	if c.Err != nil || len(c.Warnings) > 0 {
		t.Errorf("%v %q", c.Err, c.Warnings)
	}
	return c
}

func inside(polygons []branches.Polygon, x, y float64) (odd bool) {
	for _, polygon := range polygons {
		for i, a := range polygon {
			if b := polygon[(i+1)%len(polygon)]; (a[1] > y) != (b[1] > y) && x < a[0]+(y-a[1])/(b[1]-a[1])*(b[0]-a[0]) {
				odd = !odd
			}
		}
	}
	return odd
}

// matches checks polygons against a predicate on a grid of 40 × 40 points.
func matches(t testing.TB, spec branches.ChartSpec, polygons []branches.Polygon, want func(x, y float64) bool) {
	t.Helper()
	for k := range 1600 {
		x := spec.Vary.Low + (spec.Vary.High-spec.Vary.Low)*(float64(k%40)+0.47)/40
		y := spec.Second.Low + (spec.Second.High-spec.Second.Low)*(float64(k/40)+0.52)/40
		if inside(polygons, x, y) != want(x, y) {
			t.Errorf("(%v, %v): inside is %v", x, y, !want(x, y))
			return
		}
	}
}

// The roots are counted by the argument principle, in Orosz's equations (25) and (26).
func TestChartAgreesWithRootCounts(t *testing.T) {
	spec := model(fitzHughNagumo, "tau=0.1 kappa=0.2", 0, 5).on(must(network.AllToAll(33)), network.Shape{}).chartSpec(0.01, 0.6)
	chart := whole(t, branches.EquilibriumChart(t.Context(), spec, []float64{0.1, 0.2}, []float64{0.2, 0.4}))
	matches(t, spec, chart.Stable, func(tau, kappa float64) bool {
		const p = (3*0.25*0.25 - 2*1.25*0.25 + 0.25) / 0.1
		return !slices.ContainsFunc([]float64{32, -1}, func(lambda float64) bool {
			return winding(func(omega float64) complex128 {
				z := complex(0, omega)
				return (z+complex(p+32*kappa/3.3, 0)-complex(lambda*kappa/3.3, 0)*cmplx.Exp(-z*complex(tau, 0)))*(z+0.5) + 10
			}, 0, 300, 0) < math.Pi/2
		})
	})
	// By (27) there is a lobe for each branch of the arctangent, and by (28) one wavy curve.
	transversal := 0
	for _, b := range chart.Curves {
		transversal += b.Curve.Mode
	}
	if transversal != 1 || len(chart.Curves) < 4 {
		t.Errorf("got %d curves, %d of them transversal", len(chart.Curves), transversal)
	}
}

func TestChartFindsIslandsBetweenItsLines(t *testing.T) {
	spec := model("g = 1e-4 - (p - 0.44)^2 - (q - 0.57 - (p - 0.44)/2)^2\nx' = g*x - y\ny' = x + g*y", "p=0 q=0", 0, 1).chartSpec(0, 1)
	chart := whole(t, branches.EquilibriumChart(t.Context(), spec, []float64{0, 0}, []float64{0, 0}))
	if len(chart.Curves) != 1 || chart.Curves[0].Ends[0].Reason != branches.Closed || inside(chart.Stable, 0.44, 0.57) || !inside(chart.Stable, 0.46, 0.57) {
		t.Errorf("got %d curves and %d polygons; want one closed curve round a hole", len(chart.Curves), len(chart.Stable))
	}
}

func TestChartOfSeveralSheets(t *testing.T) {
	spec := model("x' = -(p + q*x - x^3)", "p=-1 q=-0.5", -1, 1).chartSpec(-1, 1.5, [2]float64{0, 1}, [2]float64{0.9, 0.1})
	chart := whole(t, branches.EquilibriumChart(t.Context(), spec, []float64{-1, -0.5}, []float64{-1}))
	matches(t, spec, chart.Stable, func(p, q float64) bool { return 27*p*p < 4*q*q*q })
	want := []branches.Probe{{Census: branches.Census{Stable: 1, Unstable: 2}}, {Census: branches.Census{Unstable: 1}, Values: 1}}
	if len(chart.Curves) != 1 || !slices.Equal(chart.Probes, want) {
		t.Errorf("got %d curves and the probes %v", len(chart.Curves), chart.Probes)
	}
}

// The orbits of r' = r(p + q r² - r⁴) are the positive roots r² of a quadratic.
func TestChartCountsCoexistingOrbits(t *testing.T) {
	s := model("r = x^2 + y^2\ng = p + q*r - r^2\nx' = g*x - y\ny' = g*y + x", "p=0.5 q=-0.5", -1, 1)
	spec := s.chartSpec(-1, 1.5)
	chart := whole(t, branches.OrbitChart(t.Context(), spec, []*branches.Branch{s.orbits(t, 1, 0)}))
	if len(chart.Regions) != 2 || len(chart.Curves) != 2 {
		t.Fatalf("got %d regions and %d curves, want two of each", len(chart.Regions), len(chart.Curves))
	}
	for _, region := range chart.Regions {
		matches(t, spec, region.Polygons, func(p, q float64) bool {
			return p > 0 && region.Census == branches.Census{Stable: 1} ||
				p < 0 && q > 0 && q*q+4*p > 0 && region.Census == branches.Census{Stable: 1, Unstable: 1}
		})
	}
}

// By Hayes, x' = a x + b x(t - tau) is stable for every delay if a < -|b|, and for none if a + b > 0.
func TestDelayChart(t *testing.T) {
	spec := model("x' = a*x + b*x(t - tau)", "a=0 b=-1 tau=1", -2, 2.1).chartSpec(-2.2, 2)
	chart := whole(t, branches.DelayChart(t.Context(), spec, 2, []float64{0, -1, 1}, []float64{0}))
	if len(chart.Regions) != 3 {
		t.Fatalf("got %d regions", len(chart.Regions))
	}
	for _, region := range chart.Regions {
		matches(t, spec, region.Polygons, func(a, b float64) bool {
			switch {
			case a+b > 0:
				return region.Delay == branches.NeverStable
			case a < -math.Abs(b):
				return region.Delay == branches.AlwaysStable
			}
			return region.Delay == branches.Switching
		})
	}

	// Orosz's network is unstable without delay, but at this coupling has a window near tau = 0.6.
	s := model(fitzHughNagumo+" + 0*I", "kappa=0.145 I=0 tau=1", 0.1, 0.15).on(must(network.AllToAll(33)), network.Shape{})
	probes := whole(t, branches.DelayChart(t.Context(), s.chartSpec(0, 1, [2]float64{0.145, 0}, [2]float64{0.1, 0}), 2, s.parameters, []float64{0.2, 0.4})).Probes
	if probes[0].Delay != branches.Switching || probes[1].Delay != branches.NeverStable {
		t.Errorf("got %v", probes)
	}
}

func TestChartGoesThroughPitchforks(t *testing.T) {
	spec := model("x' = p*x - x^3 + q*(x(t - 1) - x)", "p=0.5 q=0.2", -1, 1).chartSpec(0, 0.5, [2]float64{0.5, 0.2}, [2]float64{-0.5, 0.2})
	for _, guess := range []float64{0, 0.7} {
		got := whole(t, branches.EquilibriumChart(t.Context(), spec, []float64{0.5, 0.2}, []float64{guess})).Probes
		if want := []branches.Probe{{Census: branches.Census{Stable: 2, Unstable: 1}}, {Census: branches.Census{Stable: 1}}}; !slices.Equal(got, want) {
			t.Errorf("from %v: got %v, want %v", guess, got, want)
		}
	}
}

// In a' = -ia + e exp(-iwt) conj(b), b' = -1.7ib + e exp(-iwt) conj(a), a frame that turns takes out the time.
// Its exponents are ±√(e² - (w - 2.7)²/4), up to an imaginary part.
func TestChartOfACombinationResonanceWithoutDamping(t *testing.T) {
	s := forced(`C = e*cos(w*t)
		S = e*sin(w*t)
		x' = y + C*u - S*v - c*x
		y' = -x - S*u - C*v - c*y
		u' = 1.7*v + C*x - S*y
		v' = -1.7*u - S*x - C*y`, "w=2.4 e=0.05 c=0", 2.3, 3.1)
	rest, spec := s.orbits(t, 0, 0, 0, 0, 0), s.chartSpec(0, 0.15)
	chart := whole(t, branches.OrbitChart(t.Context(), spec, []*branches.Branch{rest}))
	matches(t, spec, chart.Stable, func(w, e float64) bool { return math.Abs(w-2.7) > 2*e })
	if len(chart.Curves) != 2 {
		t.Fatalf("got %d curves, want the two borders", len(chart.Curves))
	}
	for _, b := range chart.Curves {
		along(t, b, func(w, e float64) float64 { return math.Abs(w-2.7) - 2*e })
		expectEnd(t, b, "bound", 2.7, 1e-6)
	}

	damped := branches.Curve(t.Context(), s.Spec, branches.Range{Parameter: 2, High: 0.1}, torus, origin(t, rest, torus, 2.6))
	if !strings.Contains(damped.Ends[0].Message+damped.Ends[1].Message, "a little damping") {
		t.Errorf("the curve goes on with damping: %s", describe(damped))
	}
}

// The pendulum stops turning at a homoclinic orbit, on I = 4a/π for weak damping (Melnikov). Beyond a = 1.193 it does so at the fold I = 1.
func TestHomoclinicCurveGoesOnAlongASaddleNode(t *testing.T) {
	s := model("p' = v\nv' = I - a*v - sin(p)", "I=1.3 a=0.5", 0, 1.5)
	chart := whole(t, branches.OrbitChart(t.Context(), s.chartSpec(0.2, 1.5), []*branches.Branch{s.orbits(t, 0, 0)}))
	if len(chart.Curves) != 1 {
		t.Fatalf("got %d curves, want one", len(chart.Curves))
	}
	expectEnd(t, chart.Curves[0], "bound", 0.8/math.Pi, 0.003)
	expectEnd(t, chart.Curves[0], "bound", 1, 4e-4)
	for _, p := range chart.Curves[0].Points {
		if p.Parameters[1] > 1.2 {
			within(t, "the torque", p.Parameters[0], 1, 4e-4)
		}
	}
}
