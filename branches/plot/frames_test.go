package plot

import (
	"math"
	"slices"
	"testing"

	"github.com/contin-dde/contin/branches/plot/internal/figure"
	"github.com/contin-dde/contin/branches/result"
)

// along returns a branch with the same solution at tau = 1 and 2, but for its period.
func along(kind string, p result.Point, periods ...float64) result.Branch {
	b := branch(kind, kind, 1, p, p)
	for i := range b.Points {
		if b.Points[i].Parameters = values("tau", float64(i+1)); periods != nil {
			b.Points[i].Period = periods[i]
		}
	}
	return b
}

func laser() *result.Result {
	const names = "re(E) im(E) abs(E)"
	return &result.Result{Branches: []result.Branch{
		along("rotating", result.Point{State: values("re(E) im(E)", 3, 4), Frequency: new(-0.5)}),
		along("modulated", result.Point{Min: values(names, -7, -7, 2), Max: values(names, 7, 7, 8), Frequency: new(0.0)}, 1, 2),
	}}
}

func TestModuliAndFrequencies(t *testing.T) {
	for source, want := range map[string][]float64{
		"": {5, 8, 2}, "abs(E)^2": {25, 64, 4}, "min(abs(E))": {5, 2}, "amplitude(abs(E_1))": {0, 6}, "frequency": {-0.5, 0}, "arg(E)": {math.Atan2(4, 3)},
	} {
		p := panel(t, laser(), Options{Y: Axis{Quantity: source}})
		if !slices.EqualFunc(p.Lines, want, func(l figure.Line, y float64) bool { return near(heights(l), []float64{y, y}, 1e-12) }) {
			t.Errorf("%q gives %v, want %v", source, p.Lines, want)
		}
	}
}

func TestDiagramShowsWhatTellsSolutionsApart(t *testing.T) {
	turns := result.Point{Min: values("p v", 0, 1), Max: values("p v", 2*math.Pi, 2), Winding: values("p", 1)}
	for want, branches := range map[string][]result.Branch{
		"min and max of |E|": laser().Branches,
		"frequency":          {along("rotating", result.Point{State: values("p", 0), Frequency: new(1.0)})},
		"period":             {along("periodic", turns, 1, 2)},
		"amplitude of v":     {along("periodic", turns, 1, 1)},
		"min and max of v":   {along("equilibrium", result.Point{State: values("p v", 1, 0)}), along("periodic", turns, 1, 2)},
	} {
		if got := panel(t, &result.Result{Branches: branches}, Options{}).Y.Label.String(); got != want {
			t.Errorf("the axis is %q, want %q", got, want)
		}
	}
	if p := panel(t, &result.Result{Branches: []result.Branch{along("periodic", turns, 1, 100)}}, Options{}); !p.Y.Scale.Log {
		t.Error("a period that diverges has a linear scale")
	}
}

func TestAuxiliaryVariablesAreDrawnOnRequest(t *testing.T) {
	run := result.Simulation{Name: "run", T: []float64{0, 1, 2}, State: result.Named[[]float64]{Names: []string{"x", "M"}, Values: [][]float64{{0, 1, 0}, {3, 4, 5}}}}
	res := &result.Result{Auxiliary: []string{"M"}, Simulations: []result.Simulation{run}}
	for source, want := range map[string][]float64{"": {0, 1, 0}, "M": {3, 4, 5}} {
		if p := panel(t, res, Options{Panels: []string{"series"}, Y: Axis{Quantity: source}}); !near(heights(p.Lines[0]), want, 0) {
			t.Errorf("%q gives %v, want %v", source, p.Lines, want)
		}
	}
}
