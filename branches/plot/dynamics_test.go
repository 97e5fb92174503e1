package plot

import (
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/contin-dde/contin/branches/plot/internal/figure"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/collocation"
)

func run(nodes int) *result.Result {
	return &result.Result{Simulations: []result.Simulation{wave(nodes, 2001)}}
}

// every fails unless there are points, and each has Y = f(X).
func every(t *testing.T, points []r2.Vec, tolerance float64, f func(x float64) float64) {
	t.Helper()
	if len(points) == 0 {
		t.Error("there are no points")
	}
	for _, p := range points {
		if !(math.Abs(p.Y-f(p.X)) <= tolerance) {
			t.Fatalf("at %g the value is %g, want %g", p.X, p.Y, f(p.X))
		}
	}
}

func TestSeriesInAWindow(t *testing.T) {
	p := panel(t, run(2), Options{Panels: []string{"series"}, X: Axis{"t", 20, 30}, Y: Axis{Quantity: "v_2 - v_1"}})
	if l := p.Lines; len(l) != 1 || len(l[0].Points) > 203 || p.X.Range != (figure.Range{Low: 20, High: 30}) {
		t.Fatalf("there are %d lines in %v", len(l), p.X.Range)
	}
	every(t, p.Lines[0].Points, 1e-12, func(t float64) float64 { return -3 * math.Sin(math.Pi*t/5) })
}

func TestBareWindowIsForTheFirstAxis(t *testing.T) {
	window := figure.Range{Low: 20, High: 22}
	all := panels(t, run(2), Options{Panels: []string{"series", "amplitude", "plane"}, X: Axis{Low: window.Low, High: window.High}})
	if all[0].X.Range != window || all[1].X.Range != window || !all[2].X.Range.Empty() {
		t.Errorf("the windows are %v, %v and %v", all[0].X.Range, all[1].X.Range, all[2].X.Range)
	}
	if n := len(all[2].Lines[0].Points); n != 42 {
		t.Errorf("the plane has %d points, want the 41 of the window and the one before", n)
	}
}

func TestPartlyRecordedNetwork(t *testing.T) {
	for kept, want := range map[string]string{
		"v_1 w_1 v_2": "v by t|amplitude of v by t|phase difference by t",
		"w_1 v_2":     "w_1 by t|v_2 by t|v_2 by w_1",
	} {
		res := run(2)
		state, all := &res.Simulations[0].State, res.Simulations[0].State
		state.Names, state.Values = strings.Fields(kept), nil
		for _, name := range state.Names {
			column, _ := all.Get(name)
			state.Values = append(state.Values, column)
		}
		if got := axes(panels(t, res, Options{})); got != want {
			t.Errorf("%s draws %s, want %s", kept, got, want)
		}
	}
}

func TestRunsSideBySide(t *testing.T) {
	res := &result.Result{Simulations: []result.Simulation{wave(2, 20_001), wave(3, 2001), wave(3, 20_001), wave(9, 20_001)}}
	all := panels(t, res, Options{})
	if want := "run: v by t|run: v by t|run: phase difference by t|run: node by t"; axes(all) != want {
		t.Fatalf("the panels are %s, want %s", axes(all), want)
	}
	for i, low := range []float64{0, 0, 0, 880} {
		if math.Abs(all[i].X.Range.Low-low) > 0.01 {
			t.Errorf("panel %d covers %v, want it from %g", i, all[i].X.Range, low)
		}
	}
}

func TestDriveOfEachNode(t *testing.T) {
	res := run(2)
	s := &res.Simulations[0]
	s.Drive = result.Named[[]float64]{Names: []string{"tau", "I_1", "I_2"}, Values: [][]float64{s.T, s.T, s.T}}
	all := panels(t, res, Options{Panels: []string{"drive"}})
	if axes(all) != "τ by t|I by t" || len(all[0].Lines) != 1 || len(all[1].Lines) != 2 {
		t.Errorf("the panels are %s", axes(all))
	}
}

func TestDelayedVariable(t *testing.T) {
	// A quarter of a period back, the cosine is the sine.
	p := panel(t, run(2), Options{X: Axis{Quantity: "v_1"}, Y: Axis{Quantity: "w_1(t - tau)"}})
	if points := p.Lines[0].Points; !math.IsNaN(points[49].Y) {
		t.Errorf("before the start the value is %g", points[49].Y)
	}
	every(t, p.Lines[0].Points[50:], 1e-9, func(v float64) float64 { return v })
}

func TestAmplitudeAndPhaseDifference(t *testing.T) {
	all := panels(t, run(3), Options{Panels: []string{"amplitude", "phase-difference"}})
	for j, l := range all[0].Lines {
		every(t, l.Points, 1e-3, func(float64) float64 { return 2 * float64(3-j) })
	}
	for j := 1; j < 3; j++ {
		var points []r2.Vec
		for _, m := range all[1].Markers {
			if m.Glyph.Colour == hue(j) {
				points = append(points, m.At)
			}
		}
		every(t, points, 1e-3, func(float64) float64 { return float64(j) / 3 })
	}
}

func TestNoiseCountsOneOnset(t *testing.T) {
	y := []float64{-1, -0.05, 0.05, -0.05, 0.05, 1, -1, 1}
	if got := onsets([]float64{0, 1, 2, 3, 4, 5, 6, 7}, y, rangeOf(y)); !near(got, []float64{1.5, 6.5}, 1e-12) {
		t.Errorf("the onsets are %v", got)
	}
}

func TestPausesHaveNoPhase(t *testing.T) {
	first := []float64{0, 1, 2, 4, 24, 25}
	if got := longestCycle(first); got != 2 {
		t.Errorf("the longest cycle is %g, want 2", got)
	}
	want := []r2.Vec{{X: 0.75, Y: 0.25}, {X: 3, Y: 0.5}, {X: 24.125, Y: -0.125}}
	if got := leads(first, []float64{-1, 0.75, 3, 10, 24.125, 26}, -0.25); !slices.Equal(got, want) {
		t.Errorf("the leads are %v, want %v", got, want)
	}
}

func TestSpaceTimeKeepsASpike(t *testing.T) {
	res := &result.Result{Simulations: []result.Simulation{wave(3, 90_001)}}
	for _, column := range res.Simulations[0].State.Values {
		clear(column)
	}
	res.Simulations[0].State.Values[4][30_050] = 1 // v_3, for one sample in a hundred of its pixel
	p := panel(t, res, Options{Panels: []string{"space-time"}})
	img := p.Paint(p.X.Range, p.Y.Range)
	size, top := img.Rect.Size(), uint8(len(figure.Ramp())-1)
	for i, level := range img.Pix {
		if spike := i%size.X == size.X/3 && i/size.X < size.Y/3; spike != (level == top) || !spike && level != 0 {
			t.Fatalf("pixel %d of row %d has the level %d", i%size.X, i/size.X, level)
		}
	}
}

func TestPulse(t *testing.T) {
	res := &result.Result{Pulse: &result.Pulse{
		Time: 10, MeanRate: 1, Spikes: [][]float64{{2.5}, {7.5}}, Rates: []float64{1, 1, 2}, CVs: []float64{0, 0.5, 0.5}, Quiet: []int{1},
		Synchronous: &result.Synchrony{Disk: &result.Disk{Centre: 0.25, Radius: 0.75}, Operator: &result.Operator{Spectrum: []result.Complex{{1, 0}}}},
	}}
	all := panels(t, res, Options{})
	if want := "node by t|nodes by rate|nodes by CV of the intervals|Im λ by Re λ"; axes(all) != want {
		t.Fatalf("the panels are %s", axes(all))
	}
	img := all[0].Paint(all[0].X.Range, all[0].Y.Range)
	at := func(x, y int) uint8 { return img.ColorIndexAt(img.Rect.Dx()*x/4, img.Rect.Dy()*y/4) }
	if got := []uint8{at(1, 3), at(3, 1), at(1, 1), at(3, 3)}; !slices.Equal(got, []uint8{1, 1, 0, 0}) {
		t.Errorf("the raster has %v at the two spikes and across from them", got)
	}
	for i, want := range [][]float64{{2, 2, 1, 1}, {2, 2}} {
		if got := slices.DeleteFunc(heights(all[1+i].Lines[0]), func(n float64) bool { return n == 0 }); !slices.Equal(got, want) {
			t.Errorf("the bars have corners at %v, want %v", got, want)
		}
	}
	for _, p := range all[3].Areas[0].Rings[0] {
		if math.Abs(math.Hypot(p.X-0.25, p.Y)-0.75) > 1e-12 {
			t.Fatalf("%v is not on the disk's rim", p)
		}
	}
}

func TestPhase(t *testing.T) {
	all := panels(t, &result.Result{Phase: &result.Phase{
		Delay: "tau", Period: 8, A: []float64{1, 0, 3}, B: []float64{0, 2, 0},
		Waves: []result.Wave{{Clusters: 1}, {Wave: 1, Clusters: 2, Stability: result.Stability{Stable: [][2]float64{{2, 5}}}}},
	}}, Options{})
	every(t, all[0].Lines[0].Points, 1e-12, func(p float64) float64 { return 2 * math.Sin(p) })
	every(t, all[0].Lines[1].Points, 1e-12, func(p float64) float64 { return 1 + 2*math.Sin(p) + 3*math.Cos(2*p) })
	bars := all[1].Areas[0].Rings
	if len(bars) != 1 || bars[0][0].X != 2 || bars[0][2].X != 5 || !near([]float64{bars[0][0].Y + bars[0][2].Y}, []float64{2}, 1e-12) {
		t.Errorf("the bars are %v, want one from 2 to 5 at the height 1", bars)
	}
}

func TestLabelledPoint(t *testing.T) {
	profile := func(f func(float64) float64) result.Profile {
		p := collocation.Sample([]float64{0, 0.1, 0.3, 0.5, 0.6, 0.8, 1}, 7, 1, func(x []float64, s float64) { x[0] = f(2 * math.Pi * s) })
		return result.Profile{Mesh: p.Mesh, Degree: p.Degree, Values: result.Named[[]float64]{Names: []string{"v"}, Values: [][]float64{p.Values}}}
	}
	res := hopf()
	e := &res.Branches[1].Events[0]
	e.Profile, e.Response = profile(math.Sin), profile(math.Cos)
	e.Spectrum = []result.Spectrum{
		{Mode: result.Mode{Name: "tangential"}, Values: []result.Complex{{2e6, 0}, {1, 0}}},
		{Mode: result.Mode{Name: "transversal", Eigenvalue: &result.Complex{-1, 0.5}}, Values: []result.Complex{{0.3, 0.4}}},
	}
	all := panels(t, res, Options{At: "PD1"})
	if want := "PD1: period doubling at τ = 2: v by t|phase response to v by t|Im μ by Re μ"; axes(all) != want {
		t.Fatalf("the panels are %s", axes(all))
	}
	every(t, all[0].Lines[0].Points, 1e-6, func(t float64) float64 { return math.Sin(math.Pi * t / 2) })
	every(t, all[1].Lines[0].Points, 1e-6, func(t float64) float64 { return math.Cos(math.Pi * t / 2) })
	if want := "tangential|transversal Λ = −1 ± 0.5i|1 not shown, up to |μ| = 2×10^6"; keys(all[2]) != want {
		t.Errorf("the keys are %s, want %s", keys(all[2]), want)
	}
	if !slices.ContainsFunc(all[2].Markers, func(m figure.Marker) bool { return m.At == r2.Vec{X: 0.3, Y: -0.4} && m.Glyph.Open }) {
		t.Errorf("the conjugate mode is missing from %v", all[2].Markers)
	}
}

func TestEndShowsItsCriticalValues(t *testing.T) {
	res := hopf()
	res.Branches[1].Ends[0].Solution = &result.Event{Label: "H2", Type: "hopf", Critical: &result.Complex{0, 3}}
	p := panel(t, res, Options{At: "H2"})
	if len(p.Markers) != 2 || p.Markers[0].At.Y != 3 || p.Markers[1].At.Y != -3 || keys(p) != "only the critical values are known" {
		t.Errorf("the markers are %v, with the keys %s", p.Markers, keys(p))
	}
}

func BenchmarkPicture(b *testing.B) {
	diagram := hopf()
	diagram.Charts = []result.Chart{triangle()}
	for _, subject := range []struct {
		name string
		res  *result.Result
	}{{"diagram", diagram}, {"simulation", &result.Result{Simulations: []result.Simulation{wave(6, 100_000)}}}} {
		for _, format := range []struct {
			name  string
			write func(*Picture, io.Writer) error
		}{{"svg", (*Picture).SVG}, {"png", (*Picture).PNG}, {"pdf", (*Picture).PDF}} {
			b.Run(subject.name+"/"+format.name, func(b *testing.B) {
				for b.Loop() {
					p, err := New(subject.res, Options{})
					if err == nil {
						err = format.write(p, io.Discard)
					}
					if err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
