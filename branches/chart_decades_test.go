package branches_test

import (
	"math"
	"testing"

	"github.com/contin-dde/contin/branches"
)

// matchesInDecades checks polygons against the sign of a margin, at points that are spread evenly
// in logarithms from low to the upper bounds. Those within 2% of the border are passed over.
func matchesInDecades(t *testing.T, spec branches.ChartSpec, polygons []branches.Polygon, low float64, margin func(x, y float64) float64) {
	t.Helper()
	spread := func(r branches.Range, k int) float64 {
		from := max(r.Low, low)
		return from * math.Pow(r.High/from, (float64(k)+0.5)/60)
	}
	for k := range 3600 {
		x, y := spread(spec.Vary, k%60), spread(spec.Second, k/60)
		if m := margin(x, y); math.Abs(m) > 0.02 && inside(polygons, x, y) != (m > 0) {
			t.Fatalf("(%v, %v): inside is %v", x, y, m < 0)
		}
	}
}

func TestChartsOverDecades(t *testing.T) {
	const oscillator = "\nx' = -m*x - y - x^3\ny' = x - m*y"
	for name, c := range map[string]struct {
		equations string
		a, b      [2]float64
		start     []float64
		margin    func(a, b float64) float64
	}{
		"an island": {
			"m = log(a/1e-4)^2 + log(b/1e-2)^2 - 0.5" + oscillator, [2]float64{1e-8, 100}, [2]float64{1e-6, 10}, []float64{0, 0},
			func(a, b float64) float64 { return math.Hypot(math.Log(a/1e-4), math.Log(b/1e-2)) - math.Sqrt(0.5) },
		},
		"from zero": {
			"m = 0.5 - 4e-6*a/(1e-6 + a)^2*b/(1e-4 + b)" + oscillator, [2]float64{0, 1}, [2]float64{0, 1}, []float64{0, 0},
			func(a, b float64) float64 { return 0.5 - 4e-6*a/(1e-6+a)/(1e-6+a)*b/(1e-4+b) },
		},
		"the Brusselator": {
			"x' = a - (b + 1)*x + x^2*y\ny' = b*x - x^2*y", [2]float64{1e-3, 100}, [2]float64{1e-2, 1e4}, []float64{1, 1},
			func(a, b float64) float64 { return 1 - b/(1+a*a) },
		},
	} {
		t.Run(name, func(t *testing.T) {
			spec := model(c.equations, "a=1 b=1", c.a[0], c.a[1]).chartSpec(c.b[0], c.b[1])
			chart := whole(t, branches.EquilibriumChart(t.Context(), spec, []float64{1, 1}, c.start))
			if matchesInDecades(t, spec, chart.Stable, 1e-9, c.margin); len(chart.Curves) != 1 {
				t.Errorf("got %d curves", len(chart.Curves))
			}
		})
	}
}

// The equation x' = -c x - b x(t - tau) is stable for every delay just if b < c.
func TestChartOverEveryDelayAndOverDecades(t *testing.T) {
	for _, low := range []float64{0, 1e-8} {
		spec := model("x' = 1 - (1e-5 + a)*x - b*x(t - tau)", "a=1 b=0.5 tau=1", low, 10).chartSpec(low, 10)
		chart := whole(t, branches.DelayChart(t.Context(), spec, 2, []float64{1, 0.5, 1}, []float64{0.6}))
		matchesInDecades(t, spec, chart.Stable, 1e-8, func(a, b float64) float64 { return (1 - b/(1e-5+a)) / 5 })
	}
}

// The line e = 0 touches the folds e = -p²/4 at a transcritical point, which lies on no curve of its own.
func TestChartWithALineThatTouchesTheFolds(t *testing.T) {
	spec := model("x' = e + p*x - x^2", "p=1 e=0", -1, 1).chartSpec(-0.3, 0.5)
	chart := whole(t, branches.EquilibriumChart(t.Context(), spec, []float64{1, 0}, []float64{1}))
	matches(t, spec, chart.Stable, func(p, e float64) bool { return e > -p*p/4 })
}
