package plot

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/contin-dde/contin/branches/plot/internal/figure"
	"github.com/contin-dde/contin/branches/result"
)

func TestQuantities(t *testing.T) {
	nan := math.NaN()
	for source, want := range map[string][][]float64{
		"v":                   {{1, 1, 1, 1, 1}, {1, 2, 3}, {1, 0, -1}},
		"v_1":                 {{1, 1, 1, 1, 1}, {1, 2, 3}, {1, 0, -1}},
		"2*w":                 {{6, 6, 6, 6, 6}, {6, 10, 14}, {6, 2, -2}},
		"v + w":               {{4, 4, 4, 4, 4}},
		"min(w)":              {{3, 3, 3, 3, 3}, {3, 1, -1}},
		"amplitude( v )":      {{0, 0, 0, 0, 0}, {0, 2, 4}},
		"period":              {{2, 4, 10}},
		"omega/pi":            {{nan, nan, 1, nan, nan}, {1, 0.5, 0.2}},
		"max(max(v), 2e0)":    {{2, 2, 2, 2, 2}, {2, 2, 3}},
		"kappa*period/tau^2":  {{1, 0.5, 0.2}},
		"sqrt(period - 4)^2 ": {{nan, 0, 6}},
	} {
		p := panel(t, hopf(), Options{Y: Axis{Quantity: source}})
		if !slices.EqualFunc(p.Lines, want, func(l figure.Line, y []float64) bool { return near(heights(l), y, 1e-12) }) {
			t.Errorf("%s gives %v, want %v", source, p.Lines, want)
		}
	}
}

func TestStabilityAndEvents(t *testing.T) {
	res := hopf()
	res.Branches[0].Points[4].Trusted = new(false)
	p := panel(t, res, Options{})
	var dashes [][2]int
	for _, c := range p.Lines[0].Changes {
		dashes = append(dashes, [2]int{c.At, int(c.Pen.Dash)})
	}
	if want := [][2]int{{0, int(figure.Solid)}, {2, int(figure.Dashed)}, {3, int(figure.Dotted)}}; !slices.Equal(dashes, want) {
		t.Errorf("the dashes change as %v, want %v", dashes, want)
	}
	h, pd := p.Markers[0], p.Markers[1]
	if h.At != (r2.Vec{X: 1, Y: 1}) || h.Glyph.Open || pd.At != (r2.Vec{X: 2, Y: 2}) || !pd.Glyph.Open || pd.Label != "PD1" {
		t.Errorf("the markers are %v", p.Markers)
	}
	if want := "rest|orbit|stable|unstable|stability not known|Hopf|filled: tangential; open: transversal|period doubling"; keys(p) != want {
		t.Errorf("the keys are %s, want %s", keys(p), want)
	}
	if p = panel(t, res, Options{X: Axis{High: 0.9}}); keys(p) != "rest|stable" {
		t.Errorf("in a window the keys are %s", keys(p))
	}
}

func TestEveryTypeHasItsOwnShape(t *testing.T) {
	types := map[figure.Shape]string{}
	for _, e := range eventTypes {
		if other, taken := types[e.shape]; taken {
			t.Errorf("%s looks like %s", e.key, other)
		}
		types[e.shape] = e.key
	}
}

func TestPanels(t *testing.T) {
	res := hopf()
	res.Branches = append(res.Branches, branch("weak", "periodic", 0.1, res.Branches[1].Points...))
	res.Charts, res.Simulations = []result.Chart{triangle()}, []result.Simulation{wave(2, 800)}
	for _, test := range []struct {
		opt  Options
		want string
	}{
		{Options{}, "κ = 0.5: min and max of v by τ|κ = 0.1: amplitude of v by τ|κ by τ|run: v by t"},
		{Options{Y: Axis{Quantity: "period"}}, "κ = 0.5: period by τ|κ = 0.1: period by τ"},
		{Options{X: Axis{Quantity: "kappa"}}, "τ by κ"},
		{Options{X: Axis{Quantity: "t"}}, "run: v by t"},
		{Options{Names: []string{"orbit", "weak"}}, "amplitude of v by τ"},
		{Options{Names: []string{"plane/1"}, Y: Axis{Quantity: "omega"}}, "ω by τ"},
		{Options{Names: []string{"run"}}, "v by t|amplitude of v by t|phase difference by t"},
		{Options{Panels: []string{"plane", "chart"}}, "κ by τ|run: w by v"},
	} {
		if got := axes(panels(t, res, test.opt)); got != test.want {
			t.Errorf("%+v draws %s, want %s", test.opt, got, test.want)
		}
	}
}

func TestLegendNames(t *testing.T) {
	child := func(name, parent, label string, wave int) result.Branch {
		return result.Branch{Name: name, Kind: "periodic", Parent: result.Parent{Branch: parent, Label: label}, Pattern: result.Pattern{Wave: wave}}
	}
	branches := []result.Branch{
		hopf().Branches[0], child("rest/H1", "rest", "H1", 0), child("rest/H2", "rest", "H2", 2), child("rest/PD1", "rest/H1", "PD1", 0), child("mine", "rest", "H3", 0),
	}
	if got, want := legendNames(branches), []string{"rest", "periodic", "wave 2", "periodic from PD1", "mine"}; !slices.Equal(got, want) {
		t.Errorf("the names are %q, want %q", got, want)
	}
	for _, name := range []string{"a", "b", "c", "d"} {
		branches = append(branches, child(name, "", "", 0))
	}
	if got, want := unique(legendNames(branches)), []string{"equilibrium", "periodic", "wave 2"}; !slices.Equal(got, want) {
		t.Errorf("of many branches the names are %q, want %q", got, want)
	}
}

func TestOrbitsOfOneSizeShowTheirPeriod(t *testing.T) {
	b := hopf().Branches[1]
	for i := range b.Points {
		b.Points[i].Min, b.Points[i].Max = values("v", -1), values("v", 1+0.01*float64(i))
	}
	if got := axes(panels(t, &result.Result{Branches: []result.Branch{b}}, Options{})); got != "period by τ" {
		t.Errorf("they draw %s", got)
	}
}

func TestShadingFollowsTheAxes(t *testing.T) {
	res := &result.Result{Charts: []result.Chart{triangle()}}
	for _, test := range []struct {
		x, y   string
		area   float64
		window figure.Range
	}{
		{"", "", 2, figure.Range{High: 4}},
		{"kappa", "", -2, figure.Range{High: 2}},
		{"tau^2", "", 16.0 / 3, figure.Range{}}, // the integral of (1 - tau/4) 2 tau
	} {
		p := panel(t, res, Options{X: Axis{Quantity: test.x}, Y: Axis{Quantity: test.y}})
		ring, area := p.Areas[0].Rings[0], 0.0
		for i, a := range ring {
			area += r2.Cross(a, ring[(i+1)%len(ring)]) / 2
		}
		if math.Abs(area-test.area) > 0.05 || p.X.Range != test.window {
			t.Errorf("by %q the area is %g in %v, want %g in %v", test.x, area, p.X.Range, test.area, test.window)
		}
	}
}

func TestRegionsDifferInColour(t *testing.T) {
	c := triangle()
	for i := range 16 {
		c.Regions = append(c.Regions, result.Region{Solutions: result.Census{Stable: i / 4, Unstable: i % 4}, Polygons: c.Stable})
	}
	for _, class := range []string{"stable", "switching", "unstable"} {
		c.Regions = append(c.Regions, result.Region{Class: class, Polygons: c.Stable})
	}
	parts := shadings(c)
	if len(parts) != len(c.Regions) {
		t.Fatalf("%d regions give %d parts", len(c.Regions), len(parts))
	}
	for i, a := range parts {
		if j := slices.IndexFunc(parts, func(b shading) bool { return b.key.Fill == a.key.Fill }); j != i {
			t.Errorf("%q looks like %q", a.key.Text, parts[j].key.Text)
		}
	}
}

func TestCurvesJoinTheirChart(t *testing.T) {
	curve := triangle().Curves[0]
	curve.Name, curve.Kind = "mine", "fold"
	res := &result.Result{Branches: []result.Branch{curve}, Charts: []result.Chart{triangle()}}
	if p := panel(t, res, Options{}); keys(p) != "stable|Hopf|fold|stability boundary" {
		t.Errorf("the keys are %s", keys(p))
	}
	curve.Points[2].Parameters = values("tau kappa", 9, 0)
	if got := axes(panels(t, res, Options{})); got != "plane: κ by τ|mine: κ by τ" {
		t.Errorf("a curve that leaves the chart gives the panels %s", got)
	}
}

func TestErrors(t *testing.T) {
	for want, opt := range map[string]Options{
		`called "orbt"; did you mean "orbit"? Or choose from rest, orbit`:      {Names: []string{"orbt"}},
		`no quantity "max(u)" here; did you mean "max(v)"? Or choose from tau`: {Y: Axis{Quantity: "1 + max(u)"}},
		`no quantity "z" here; choose from tau, omega, unstable, v, min(v), `:  {X: Axis{Quantity: "z"}},
		`the y axis: "v +" is not an expression`:                               {Y: Axis{Quantity: "v +"}},
		`"v # w" is not one expression`:                                        {Y: Axis{Quantity: "v # w"}},
		`no panel has values of "kappa" that vary`:                             {X: Axis{Quantity: "kappa"}},
		`no panel "raster" here; choose from diagram`:                          {Panels: []string{"raster"}},
		`the nearest labels are H1, PD1`:                                       {At: "H7"},
		`either a labelled point or branches`:                                  {At: "H1", Names: []string{"rest"}},
		`nothing to draw in that window`:                                       {X: Axis{"tau", 10, 20}},
		`the x axis: the window 2 to 1`:                                        {X: Axis{Low: 2, High: 1}},
	} {
		if _, err := New(hopf(), opt); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %s", opt, err, want)
		}
	}
	empty := &result.Result{Branches: []result.Branch{branch("failed", "periodic", 0)}, Phase: &result.Phase{}, Pulse: &result.Pulse{}}
	if _, err := New(empty, Options{}); err == nil || !strings.Contains(err.Error(), "nothing to draw") {
		t.Errorf("a result without points: %v", err)
	}
}

func TestTypeset(t *testing.T) {
	for source, want := range map[string]string{
		"tau": "τ", "Omega": "Ω", "eps": "ε", "ETA": "ETA", "κ": "κ", "gNa": "gNa",
		"a12": "a_12", "v_1": "v_1", "x1_2": "x_1,2", "tau_s": "τ_s", "k_alpha": "k_α", "_x": "_x",
		"-2*pi/period": "−2 π/period", "x^2-y**3": "x^2 − y^3", "v*2": "v × 2", "max(a,-1e-3)": "max(a, −1e-3)",
	} {
		if got := typeset(source).String(); got != want {
			t.Errorf("%s is set as %s, want %s", source, got, want)
		}
	}
	if want := figure.Concat(figure.Italic("a"), figure.Plain("12").Sub()); !slices.Equal(typeset("a12"), want) {
		t.Errorf("a12 is %#v", typeset("a12"))
	}
}
