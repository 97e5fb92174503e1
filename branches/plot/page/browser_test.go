package page

import (
	"fmt"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/contin-dde/contin/branches/result"
)

// The Makefile runs this alone as well, to show the message if it is skipped.
func TestBrowserIsThere(t *testing.T) {
	if out, err := exec.Command(browser(t), "--version").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
}

// neurons has a branch "rest" with Hopf points, and a branch "spiking" with a mark and a Neimark-Sacker point.
func neurons(t *testing.T) *result.Result {
	t.Helper()
	browser(t)
	return compute(t, "configs/fitzhugh-nagumo.toml").Result()
}

// place returns the coordinates of p on the axes that the page starts with.
func place(p result.Point) (tau, v float64) {
	return p.Parameters.Values[slices.Index(p.Parameters.Names, "tau")], slices.Concat(p.State.Values, p.Max.Values)[0]
}

// wantSpectrum checks every mode and value that the page lists.
func (b tab) wantSpectrum(spectra []result.Spectrum, tolerance float64) {
	b.Helper()
	modes, res, ims := b.texts("#spectrum summary"), b.texts("#spectrum td:nth-child(1)"), b.texts("#spectrum td:nth-child(2)")
	values := slices.Concat(each(spectra, func(s result.Spectrum) []result.Complex { return s.Values })...)
	if len(values) == 0 || len(modes) != len(spectra) || len(res) != len(values) {
		b.Fatalf("the page lists %d values in the modes %q, want %v", len(res), modes, spectra)
	}
	for i, s := range spectra {
		if !strings.HasPrefix(modes[i], s.Mode.Name) {
			b.Errorf("mode %d is %q, want %s", i, modes[i], s.Mode.Name)
		}
	}
	for i, z := range values {
		if math.Hypot(b.parse(res[i])-z[0], b.parse(ims[i])-z[1]) > tolerance*math.Hypot(z[0], z[1]) {
			b.Errorf("value %d is %s, %s, want %v", i, res[i], ims[i], z)
		}
	}
}

func TestClickShowsThatPoint(t *testing.T) {
	res := neurons(t)
	orbits := res.Branches[1]
	const ordinary, bare = 15, 20
	orbits.Points[bare].Sketch = nil
	b := open(t, res, 1400, 900)

	for _, c := range []struct{ label, heading, command string }{
		{"H3", "Characteristic roots", "contin switch 'my result.json' H3"},
		{"NS1", "Floquet multipliers", "contin curve 'my result.json' NS1 --vary NAME=LOW:HIGH"},
	} {
		_, e, err := res.Find(c.label)
		must(t, err)
		b.do(chromedp.MouseClickXY(b.pixel(place(e.Point))))
		b.want("#heading", c.label)
		b.want("#detail h3", c.heading)
		b.want("#events [aria-current] button", c.label)
		b.wantSpectrum(e.Spectrum, 1e-6)
		if got := b.texts("#commands code"); got[0] != c.command {
			t.Errorf("the commands at %s are %q", c.label, got)
		}
	}

	p := orbits.Points[ordinary]
	tau, v := place(p)
	b.do(chromedp.MouseClickXY(b.pixel(tau, v)))
	b.want("#facts", number(tau, 10))
	b.want("#detail", "rough")
	b.wantSpectrum(p.Sketch.Spectrum, 1e-3)
	drawn := strings.Fields(evaluate[string](b, `document.querySelector(".panels canvas").ariaLabel`))
	if top := b.parse(drawn[len(drawn)-1]); drawn[0] != "v" || math.Abs(top-v) > 0.01 {
		t.Errorf("the profile is %q, want v up to %g", drawn, v)
	}
	if evaluate[bool](b, `document.getElementById("next").checkVisibility()`) {
		t.Error("an ordinary point has commands")
	}

	b.do(chromedp.MouseClickXY(b.pixel(place(orbits.Points[bare]))))
	b.want("#detail", "holds no profile or spectrum")
}

func TestStableIsSolidAndUnstableIsDashed(t *testing.T) {
	res := neurons(t)
	b := open(t, res, 1400, 900)
	_, v := place(res.Branches[0].Points[0])
	inked := func(from float64) (n int) {
		for i := range 20 {
			if b.ink(from+0.01*float64(i), v) > 0.5 {
				n++
			}
		}
		return n
	}
	// Rest is stable from 0.46 to 1.15.
	if solid, dashed := inked(0.7), inked(1.7); solid != 20 || dashed < 8 || dashed > 16 {
		t.Errorf("of 20 places, %d have ink where rest is stable and %d where it is not", solid, dashed)
	}
	b.click(`#legend input[aria-label="rest"]`)
	if n, branches := inked(0.7), slices.Compact(b.texts("#events td:nth-child(3)")); n > 0 || !slices.Equal(branches, []string{"spiking"}) {
		t.Errorf("with rest switched off, %d places have ink and the events are of %q", n, branches)
	}
}

func TestKeyboard(t *testing.T) {
	res := neurons(t)
	b := open(t, res, 1400, 900)
	tabTo := func(id string) {
		t.Helper()
		for range 20 {
			if b.press(kb.Tab); evaluate[string](b, `document.activeElement.id`) == id {
				return
			}
		}
		t.Fatalf("Tab does not reach #%s", id)
	}
	tabTo("y")
	b.press("p")
	if label := evaluate[string](b, `document.getElementById("area").ariaLabel`); !strings.Contains(label, "period T from 1.") {
		t.Errorf("the plot is of %s", label)
	}
	b.press(kb.Home + kb.ArrowDown) // tau, then max v

	tabTo("area")
	b.press(kb.PageDown)
	b.want("#spoken", "NS1: Neimark–Sacker")
	b.wantSpectrum(res.Branches[1].Events[1].Spectrum, 1e-6)
	b.press(kb.Home + kb.ArrowRight + kb.ArrowRight + kb.ArrowLeft)
	b.want("#spoken", "spiking. Point 2 of")
	b.press(kb.ArrowDown + kb.Home + kb.PageDown)
	b.want("#heading", "H1: Hopf")

	whole := b.window()
	b.press("x")
	near := b.window()
	if ratio := (whole[1] - whole[0]) / (near[1] - near[0]); math.Abs(ratio-1.5) > 0.01 || near[3] != whole[3] {
		t.Errorf("x zoomed from %v to %v", whole, near)
	}
	b.press(kb.ArrowRight, chromedp.KeyModifiers(kb.ModifierShift))
	if moved := b.window(); math.Abs((moved[0]-near[0])/(near[1]-near[0])-0.1) > 0.01 {
		t.Errorf("Shift and an arrow panned from %v to %v", near, moved)
	}
	if b.press("0"); b.window() != whole {
		t.Errorf("0 gave %v, want %v", b.window(), whole)
	}
}

func TestMouseZoomsAboutThePointerAndPans(t *testing.T) {
	b := open(t, neurons(t), 1400, 900)
	whole := b.window()
	x, y := b.pixel(1, 0.4)
	wantAt := func(x, y float64) {
		t.Helper()
		if px, py := b.pixel(1, 0.4); math.Hypot(px-x, py-y) > 2 {
			t.Errorf("the point is at %.0f, %.0f, want %.0f, %.0f", px, py, x, y)
		}
	}
	b.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseWheel, x, y, func(p *input.DispatchMouseEventParams) { p.DeltaX, p.DeltaY = 1, -200 }))
	if w := b.window(); w[1]-w[0] > 0.8*(whole[1]-whole[0]) {
		t.Errorf("the wheel zoomed from %v to %v", whole, w)
	}
	wantAt(x, y)
	b.do(chromedp.DragAndDropXY(x, y, x+120, y-50))
	wantAt(x+120, y-50)
}

func TestPhone(t *testing.T) {
	res := neurons(t)
	b := open(t, res, 360, 720)
	b.do(chromedp.EmulateViewport(360, 720, chromedp.EmulateMobile, chromedp.EmulateTouch))
	_, e, err := res.Find("NS1")
	must(t, err)
	b.do(chromedp.TapXY(b.pixel(place(e.Point))))
	b.want("#heading", "NS1")
	if width := evaluate[float64](b, `document.documentElement.scrollWidth`); width > 360 {
		t.Errorf("the page is %g pixels wide", width)
	}

	whole := b.window()
	x, y := b.pixel(2.5, 0.5)
	touch := func(kind input.DispatchTouchEventType, apart float64) {
		fingers := []*input.TouchPoint{{X: x - apart, Y: y, ID: new(1.0)}, {X: x + apart, Y: y, ID: new(2.0)}}
		_, err := cdp.Call(b.ctx, chromedp.FromContext(b.ctx).Target, input.DispatchTouchEvent, input.DispatchTouchEventParams{Type: kind, TouchPoints: fingers})
		must(t, err)
		b.do()
	}
	touch(input.DispatchTouchEventTypeTouchStart, 30)
	touch(input.DispatchTouchEventTypeTouchMove, 60)
	touch(input.DispatchTouchEventTypeTouchEnd, 60)
	if w := b.window(); math.Abs((whole[1]-whole[0])/(w[1]-w[0])-2) > 0.05 {
		t.Errorf("doubling the distance of two fingers zoomed from %v to %v", whole, w)
	}
}

func TestHostileTextStaysText(t *testing.T) {
	const hostile = `</script></title><!-- <script>console.log(1)</script><img src="x.png"> "'&amp; {{script}} $(id)`
	res := neurons(t)
	res.Title, res.Branches[1].Name, res.Branches[1].Warnings = hostile, hostile, []string{hostile}
	res.Branches[1].Events[0].Label = "it's " + hostile
	b := open(t, res, 1400, 900)
	if got := evaluate[[]string](b, `[document.title, document.querySelector("h1").textContent]`); got[0] != hostile || got[1] != hostile {
		t.Errorf("the title is %q", got)
	}
	for _, selector := range []string{"#legend", "#events", "#notes", "#heading"} {
		b.want(selector, hostile)
	}
	if n := evaluate[float64](b, `document.querySelectorAll("script, img").length`); n != 2 {
		t.Errorf("the page has %g scripts and images", n)
	}
	b.want("#commands code", `'it'\''s `+strings.ReplaceAll(hostile, `'`, `'\''`)+`'`)
}

func TestChartIsShadedWhereStable(t *testing.T) {
	browser(t)
	res := compute(t, "configs/fitzhugh-nagumo-rest-chart.toml").Result()
	probes := res.Charts[0].Probes
	res.Charts[0].Probes = nil // their markers would hide the shade
	b := open(t, res, 1400, 900)
	if probes[0].Stable == probes[1].Stable {
		t.Fatal("the study needs a stable probe and an unstable one")
	}
	for _, p := range probes {
		if ink := b.ink(p.Parameters.Values[0], p.Parameters.Values[1]); ink == 1 != p.Stable {
			t.Errorf("at %v the opacity is %g", p, ink)
		}
	}
}

// Thinning must keep a spike of one sample among 50,000, and every view must open.
func TestDynamics(t *testing.T) {
	const n = 50_000
	ts, vs := make([]float64, n), make([]float64, n)
	for i := range ts {
		ts[i] = float64(i) / 500
	}
	vs[26_001] = 1
	cycle := result.Profile{Mesh: []float64{0, 1}, Degree: 2, Values: result.Named[[]float64]{Names: []string{"v"}, Values: [][]float64{{0, 1, 1}}}}
	b := open(t, &result.Result{
		Simulations: []result.Simulation{
			{Name: "pair", Nodes: 2, T: ts, State: result.Named[[]float64]{Names: []string{"v_1", "v_2"}, Values: [][]float64{vs, make([]float64, n)}}},
			{Name: "broken", Failure: result.Failure{Reason: "no-convergence", Message: "it blew up"}},
		},
		Phase: &result.Phase{
			Delay: "tau", Period: 2, Cycle: cycle, Response: cycle, A: []float64{1, 0}, B: []float64{0, 2},
			Waves:       []result.Wave{{Clusters: 1, Stability: result.Stability{Stable: [][2]float64{{0, 0.5}, {1.5, 2}}}}},
			Synchronous: []result.Frequency{{Delay: 1, Omega: 3, Period: 2, Stable: true}},
		},
		Pulse: &result.Pulse{Nodes: 2, Spikes: [][]float64{{1, 2}, {1.5}}, Rates: []float64{1, 0}, CVs: []float64{0, 0}},
	}, 1400, 900)
	b.want("#legend", "node 2")
	b.want("#notes", "broken: not finished: it blew up")
	wantInk := func(x, y float64, want bool) {
		t.Helper()
		if ink := b.ink(x, y); ink > 0.3 != want {
			t.Errorf("%s: at %g, %g the opacity is %g", b.texts("nav [aria-current=true]"), x, y, ink)
		}
	}
	if w := b.window(); max(b.ink(52.002, 0.5), b.ink(52.002-(w[1]-w[0])/860, 0.5)) < 0.3 {
		t.Error("the spike is not drawn")
	}
	wantInk(53, 0.5, false)

	views := b.texts("nav button")
	if len(views) != 8 {
		t.Errorf("the views are %q", views)
	}
	for i, name := range views {
		b.click(fmt.Sprintf("nav button:nth-child(%d)", i+1))
		switch name {
		case "Interaction function":
			wantInk(math.Pi/2, 3, true) // 1 + 2 sin p
		case "Stable waves":
			wantInk(0.3, 0, true)
			wantInk(1.1, 0, false)
		case "Spikes":
			wantInk(1.5, 2, true)
			wantInk(1.5, 1, false)
		}
	}
}

func TestLaserShowsItsModulusAndItsFrequency(t *testing.T) {
	browser(t)
	res := compute(t, "testdata/rotating/laser-modes.toml").Result()
	b := open(t, res, 1400, 900)
	e := res.Branches[len(res.Branches)-1].Events[0]
	b.do(chromedp.MouseClickXY(b.pixel(lookUp("kappa", e.Parameters), lookUp("abs(E)", e.Max))))
	b.want("#heading", e.Label)
	b.want("#facts", number(*e.Frequency, 7))
	b.want("#detail h3", "in the rotating frame")
	if text := b.texts("#detail")[0]; strings.Contains(text, "Only the first") {
		t.Errorf("the modulus counts as a variable: %s", text)
	}
}
