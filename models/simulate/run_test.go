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

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func signals(sources ...string) (all []simulate.Signal) {
	for _, source := range sources {
		all = append(all, must(expr.NewSignal(source, nil)))
	}
	return all
}

// problem has the one parameter p, which follows the drive.
func problem(equations, drive string, end float64, history ...string) simulate.Problem {
	return simulate.Problem{
		System: must(expr.Compile(equations, []string{"p"})), Parameters: []float64{0}, End: end, MaxStep: end,
		History: signals(history...), Drives: []simulate.Drive{{Signals: signals(drive)}},
	}
}

// solve records the whole state at n+1 even times.
func solve(t testing.TB, p simulate.Problem, n int) (times []float64, out simulate.Outcome, err error) {
	times, record := floats.Span(make([]float64, n+1), p.Start, p.End), make([]int, len(p.History))
	for v := range record {
		record[v] = v
	}
	out, err = simulate.Run(t.Context(), p, times, record)
	return times, out, err
}

func ramp(t float64) float64 { return max(t, 0) }

func TestClosedForms(t *testing.T) {
	kicked := problem("x' = -x(t - 1)", "0", 2.9, "0")
	kicked.Kick = []float64{1}
	late := problem("x' = p", "heaviside(t - 1000.5)", 1002, "0")
	late.Start = 1000
	for name, c := range map[string]struct {
		simulate.Problem
		want  func(t float64) float64
		steps int
	}{
		"a history":          {problem("x' = -x(t - pi/2)", "0", 20, "sin(t)"), math.Sin, 500},
		"a jump in it":       {problem("x' = x(t - 2)", "0", 2, "heaviside(t + 0.7) - heaviside(t + 0.69)"), func(t float64) float64 { return ramp(t-1.3) - ramp(t-1.31) }, 100},
		"a kick":             {kicked, func(t float64) float64 { return 1 - ramp(t-1) + ramp(t-2)*ramp(t-2)/2 }, 100},
		"a late start":       {late, func(t float64) float64 { return ramp(t - 1000.5) }, 100},
		"a narrow bell":      {problem("x' = p", "0.01*t + 100*exp(-(100*(t - 61))^2)", 100, "1"), func(t float64) float64 { return 1 + 0.005*t*t + math.Sqrt(math.Pi)*(1+math.Erf(100*(t-61)))/2 }, 300},
		"a narrow tent":      {problem("x' = p", "100*max(0, 1 - 100*abs(t - 61))", 100, "1"), func(t float64) float64 { return 1 + min(1, ramp(t-61)) }, 300},
		"a pulse train":      {problem("x' = p", "heaviside(sin(2*pi*t) - cos(0.001*pi))", 10, "1"), func(t float64) float64 { return 1 + 0.001*math.Floor(t+0.75) }, 400},
		"a stepped delay":    {problem("x' = y(t - p)\ny' = 1", "1 + 30*heaviside(t - 50)", 100, "0", "t"), func(t float64) float64 { return t*t/2 - t - 30*ramp(t-50) }, 100},
		"a moving jump":      {problem("x' = y(t - p)\ny' = 0", "1 + t/2", 4, "0", "heaviside(t + 0.3)"), func(t float64) float64 { return ramp(t - 1.4) }, 100},
		"a state's delay":    {problem("x' = y(t - 1 - z^2)\ny' = 0\nz' = 0.2", "0", 4, "0", "heaviside(t)", "0.2*t"), func(t float64) float64 { return ramp(t - (1-math.Sqrt(0.84))/0.08) }, 200},
		"a delay by steps":   {problem("x' = y(t - 1 - heaviside(y - 2))\ny' = 1", "0", 4, "0", "t"), func(t float64) float64 { return t*t/2 - t - ramp(t-2) }, 200},
		"a deep dip":         {problem("x' = p*x", "sign(t - 50)", 100, "1"), func(t float64) float64 { return math.Exp(math.Abs(t-50) - 50) }, 2000},
		"a bell from zero":   {problem("x' = p", "exp(-(t - 50)^2)", 100, "0"), func(t float64) float64 { return math.Sqrt(math.Pi) * math.Erfc(50-t) / 2 }, 5000},
		"a slope from zero":  {problem("x' = p", "1 + tanh(t - 50)", 100, "0"), func(t float64) float64 { return math.Log1p(math.Exp(2 * (t - 50))) }, 1000},
		"a power of a decay": {problem("x' = y(t - 1)^2.5\ny' = -5*y", "0", 200, "0", "exp(-5*t - 5)"), func(t float64) float64 { return (1 - math.Exp(-12.5*t)) / 12.5 }, 10000},
		"stiff, and an echo": {problem("x' = y(t - 10)\ny' = 1e4*(p - y)", "10*exp(-(10*(t - 50))^2)", 100, "0", "0"), func(t float64) float64 { return math.Sqrt(math.Pi) * math.Erfc(10*(60-t)) / 2 }, 100000},
		"stiff":              {problem("x' = -1e8*(x - p)", "sin(t)", 30, "0"), math.Sin, 5000},
		"stiff, delayed":     {problem("x' = -1e7*(x - y(t - pi/2))\ny' = -y(t - pi/2)", "0", 20, "-cos(t)", "sin(t)"), func(t float64) float64 { return -math.Cos(t) }, 5000},
		"stiff, and short":   {problem("x' = -1e7*(x - y)\ny' = -exp(-1e-4)*x(t - 1e-4)", "0", 5, "exp(-t)", "exp(-t)"), func(t float64) float64 { return math.Exp(-t) }, 5000},
	} {
		times, out, err := solve(t, c.Problem, 37)
		if err != nil || out.Steps > c.steps || out.Stiff != strings.HasPrefix(name, "stiff") {
			t.Errorf("%s: %v after %d steps; stiff: %t", name, err, out.Steps, out.Stiff)
			continue
		}
		for k, time := range times {
			if got, want := out.Samples[0][k], c.want(time); math.Abs(got-want) > 5e-7*max(1, math.Abs(want)) {
				t.Errorf("%s: x(%g) = %v, want %v", name, time, got, want)
				break
			}
		}
	}
}

// In its logarithm a population has no troughs, and about its mean an oscillation has no offset.
func TestErrorIsRelativeToSizeAndMotion(t *testing.T) {
	_, want, _ := solve(t, problem("x' = 4.5*(1 - exp(x(t - 1)))", "0", 100, "log(0.5)"), 20)
	_, got, err := solve(t, problem("x' = 4.5*x*(1 - x(t - 1))", "0", 100, "0.5"), 20)
	for k, x := range got.Samples[0] {
		if err != nil || !(math.Abs(math.Log(x)-want.Samples[0][k]) < 0.02) {
			t.Fatalf("sample %d is %v, want %v; %v", k, x, math.Exp(want.Samples[0][k]), err)
		}
	}
	_, got, err = solve(t, problem("x' = -pi/2*(x(t - 1) - 300)", "0", 100, "300 + 0.001*cos(pi*t/2)"), 1)
	if err != nil || math.Abs(got.Samples[0][1]-300.001) > 1e-7 {
		t.Errorf("got %v, %v; want 300.001", got.Samples, err)
	}
}

// The values are those of Hairer and Wanner's test set.
func TestRobertsonsReactions(t *testing.T) {
	p := problem("a' = -0.04*a + 1e4*b*c\nb' = 0.04*a - 1e4*b*c - 3e7*b^2\nc' = 3e7*b^2", "0", 40, "1", "0", "0")
	_, out, err := solve(t, p, 1)
	for v, want := range []float64{0.7158270687, 9.185534765e-6, 0.2841637457} {
		if err != nil || math.Abs(out.Samples[v][1]/want-1) > 1e-7 || out.Steps > 2000 {
			t.Fatalf("got %v, %v in %d steps", out.Samples, err, out.Steps)
		}
	}
}

func TestFailuresNameTheirCauseAndKeepTheSamples(t *testing.T) {
	for want, p := range map[string]simulate.Problem{
		"at t = 5, the solution blows up, with x": problem("y' = -y\nx' = x^2", "0", 10, "1", "0.2"),
		"the solution blows up, with x = 1":       problem("x' = 70*x", "0", 10, "1"),
		"at t = 5, a delay is negative":           problem("x' = -x(t - p)/10", "5 - t", 10, "1"),
		"the drive of p is not finite":            problem("x' = p", "sqrt(5 - t)", 10, "1"),
		"discontinuous":                           problem("x' = -sign(x)", "0", 10, "5"),
		"the equation for x' is NaN":              problem("x' = log(y)\ny' = -1", "0", 10, "0", "5"),
	} {
		if _, out, err := solve(t, p, 7); err == nil || !strings.Contains(err.Error(), want) || len(out.Samples[0]) != 4 {
			t.Errorf("got %v with %d samples, want %q", err, out.Reached, want)
		}
	}
}

// By Küchler and Mensch, dx = -b x(t - tau) dt + σ dW has the variance σ² (1 + sin b tau) / (2b cos b tau).
func TestNoiseHasItsVariance(t *testing.T) {
	for _, sigma := range []float64{1, 1e-5} {
		p := problem("x' = -(x(t - 0.8) - 1)", "0", 20000, "1")
		p.Noise, p.Seed, p.MaxStep = []float64{sigma}, 3, 0
		_, out, err := solve(t, p, 10000)
		want := sigma * sigma * (1 + math.Sin(0.8)) / (2 * math.Cos(0.8))
		if got := stat.Variance(out.Samples[0], nil); err != nil || math.Abs(got/want-1) > 0.05 {
			t.Errorf("σ = %g: got %v, %v; want %v", sigma, got, err, want)
		}
	}
}

// plain hides what a node knows of itself, so that its links are evaluated one by one.
type plain struct{ models.Node }

// A network that is written out as one system shares none of the code for links.
func TestNetworksAreTheirEquationsWrittenOut(t *testing.T) {
	const n = 4
	for _, link := range []string{
		"tanh(x_j(t - 0.7))*(x - p)", "sin(x_j(t - 0.7) - x + 0.2)", "(x_j - x(t - 0.3))^2/(2 + x^2)", "cos(p*x_j(t - 0.7) - 2*x)",
		"tanh(x_j(t - 0.7) - x)", "x_j(t - 1 - 0.5*sin(x))", "x_j(t - 0.5 - p^2)",
	} {
		for _, net := range []*network.Network{must(network.AllToAll(n)), must(network.Random(n, 0.6, 2))} {
			node := must(expr.CompileNode("x' = p - x - 0.3*sum("+link+")", []string{"p"}, n))
			history, drives := []string{"0.3", "cos(t)", "-1", "0.5*t"}, []string{"0.1", "0.1", "sin(t)", "heaviside(t - 2)"}
			whole := simulate.Problem{Parameters: make([]float64, n), End: 6, History: signals(history...)}
			var text string
			for i := range n {
				whole.Drives = append(whole.Drives, simulate.Drive{Parameter: i, Signals: signals(drives[i])})
				text += fmt.Sprintf("\nx%d' = p%[1]d - x%[1]d", i)
				for j := range net.Row(i) {
					text += " - 0.3*" + strings.NewReplacer("x_j", fmt.Sprint("x", j), "x", fmt.Sprint("x", i), "p", fmt.Sprint("p", i)).Replace(link)
				}
			}
			whole.System = must(expr.Compile(text, []string{"p0", "p1", "p2", "p3"}))
			_, want, _ := solve(t, whole, 6)
			for _, sys := range []models.System{node, plain{node}} {
				p := simulate.Problem{System: sys, Network: net, Parameters: []float64{0}, End: 6, History: whole.History, Drives: []simulate.Drive{{Signals: signals(drives...)}}}
				_, got, err := solve(t, p, 6)
				if err != nil || !floats.EqualApprox(slices.Concat(got.Samples...), slices.Concat(want.Samples...), 1e-6) {
					t.Errorf("%s: got %v, %v; want %v", link, got.Samples, err, want.Samples)
				}
			}
		}
	}
}

func TestDenseNetworkIsItsLinks(t *testing.T) {
	const n = 20
	node := must(expr.CompileNode("x' = -x + 0.2*sum(sin(x_j(t - 1) - x))", nil, n))
	p := simulate.Problem{Network: must(network.Random(n, 0.5, 1)), End: 5}
	for i := range n {
		p.History = append(p.History, simulate.Constant(float64(i)))
	}
	var found [2][]float64
	for k, sys := range []models.System{node, plain{node}} {
		p.System, p.Spread.Weights = sys, 0.5
		_, out, _ := solve(t, p, 2)
		found[k] = slices.Concat(out.Samples...)
	}
	if len(found[0]) != 3*n || !floats.EqualApprox(found[0], found[1], 1e-7) {
		t.Errorf("got %v, and link by link %v", found[0], found[1])
	}
}

// With y = t, each node's x' is its link's weight, and z' is that times t - delay.
func TestSpreadIsUniform(t *testing.T) {
	const n = 500
	weights := make([]float64, n)
	weights[1] = 1
	p := simulate.Problem{System: must(expr.CompileNode("x' = sum(1)\nz' = sum(y_j(t - 2))\ny' = 1", nil, n)), Network: must(network.Circulant(weights)), End: 1}
	p.History = slices.Concat(slices.Repeat(signals("0"), 2*n), slices.Repeat(signals("t"), n))
	p.Spread.Weights, p.Spread.Delays = 0.1, 0.3
	_, out, err := solve(t, p, 1)
	if err != nil {
		t.Fatal(err)
	}
	var r [2][]float64
	for i := range n {
		weight := out.Samples[i][1]
		r[0], r[1] = append(r[0], (weight-1)/0.1), append(r[1], ((0.5-out.Samples[n+i][1]/weight)/2-1)/0.3)
	}
	for _, r := range r {
		if mean, variance := stat.MeanVariance(r, nil); math.Abs(mean) > 0.08 || math.Abs(variance-1./3) > 0.04 || floats.Norm(r, math.Inf(1)) > 1 {
			t.Errorf("the spread has the mean %v and the variance %v", mean, variance)
		}
	}
	if c := stat.Correlation(r[0], r[1], nil); math.Abs(c) > 0.13 {
		t.Errorf("weights and delays are correlated by %v", c)
	}
}

func TestWhatASolutionSettlesTo(t *testing.T) {
	const hopf = "x' = x*(p - x^2 - y^2) - y\ny' = y*(p - x^2 - y^2) + x"
	for name, c := range map[string]struct {
		simulate.Problem
		want simulate.Behaviour
	}{
		"a focus":       {problem(hopf, "-0.2", 200, "1", "0"), simulate.Rest},
		"a cycle":       {problem(hopf, "4", 200, "1", "0"), simulate.Periodic},
		"a slow spiral": {problem("x' = -1e-4*x - y\ny' = x - 1e-4*y", "0", 2000, "1", "0"), simulate.Neither},
		"leaving":       {problem("x' = 0.01*(x - 1)", "0", 200, "1 + 1e-6"), simulate.Neither},
		"deep troughs":  {problem("x' = 5*x*(1 - x(t - 1))", "0", 410, "0.5"), simulate.Periodic},
		"an offset":     {problem("x' = -pi/2*(x(t - 1) - 1e6) + 1e-3*(x - 1e6)^3", "0", 200, "1e6 + 0.01*cos(pi*t/2)"), simulate.Periodic},
		"a drift":       {problem("x' = 1", "0", 200, "0"), simulate.Neither},
		"a torus":       {problem(hopf+"\nu' = -sqrt(2)*v\nv' = sqrt(2)*u", "1", 2000, "1", "0", "1", "0"), simulate.Neither},
		"chaos":         {problem("x' = 2*x(t - 2)/(1 + x(t - 2)^9.65) - x", "0", 2000, "0.5"), simulate.Neither},
	} {
		_, out, err := solve(t, c.Problem, 1)
		s := out.Settled
		if err != nil || s.Behaviour != c.want || name == "a cycle" && (math.Abs(s.Period-2*math.Pi) > 1e-6 || math.Abs(s.Max[0]-2) > 1e-5) {
			t.Errorf("%s: got %+v, %v", name, s, err)
		}
	}
}

func TestLagsAndClusters(t *testing.T) {
	// Uncoupled nodes keep the phases that they start with.
	node := must(expr.CompileNode("x' = x*(1 - x^2 - y^2) - y + 0*sum(x_j)\ny' = y*(1 - x^2 - y^2) + x", nil, 6))
	for _, c := range []struct {
		lags     []float64
		clusters string
		wave     int
	}{
		{[]float64{0, 0, 0, 0, 0, 0}, "[[0 1 2 3 4 5]]", 0},
		{[]float64{0, 1. / 3, 2. / 3, 0, 1. / 3, 2. / 3}, "[[0 3] [1 4] [2 5]]", 2},
		{[]float64{0, 5. / 6, 4. / 6, 0.5, 2. / 6, 1. / 6}, "[[0] [1] [2] [3] [4] [5]]", 5},
		{[]float64{0, 0.995, 0.005, 0.5, 0.5, 0.2}, "[[0 1 2] [3 4] [5]]", -1},
	} {
		p := simulate.Problem{System: node, Network: must(network.AllToAll(6)), End: 200, History: make([]simulate.Signal, 12)}
		for i, lag := range c.lags {
			y, x := math.Sincos(2*math.Pi*lag + 1)
			p.History[i], p.History[6+i] = simulate.Constant(x), simulate.Constant(y)
		}
		_, out, err := solve(t, p, 1)
		if s := out.Settled; err != nil || !floats.EqualApprox(s.Lags, c.lags, 1e-3) || fmt.Sprint(s.Clusters) != c.clusters || s.Wave != c.wave {
			t.Errorf("%v: got %v, %v, wave %d, %v", c.lags, s.Lags, s.Clusters, s.Wave, err)
		}
	}
}

func BenchmarkMorrisLecar140(b *testing.B) {
	const n = 140
	catalogue := models.Catalogue()
	m := catalogue[slices.IndexFunc(catalogue, func(m models.Model) bool { return m.Name == "morris-lecar" })]
	p := simulate.Problem{Network: must(network.AllToAll(n)), End: 10_000}
	var names []string
	for _, d := range m.Parameters {
		names, p.Parameters = append(names, d.Name), append(p.Parameters, d.Value)
	}
	p.System = must(expr.CompileNode(m.Equations, names, n))
	p.Parameters[slices.Index(names, "eps")], p.Parameters[slices.Index(names, "tau")] = 0.001, 12
	for v := range 2 * n {
		p.History = append(p.History, simulate.Constant(0.4*math.Mod(float64(v)*math.Phi, 1)))
	}
	for b.Loop() {
		if _, _, err := solve(b, p, 1000); err != nil {
			b.Fatal(err)
		}
	}
}
