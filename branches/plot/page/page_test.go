package page

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study"
)

func TestNothingToDraw(t *testing.T) {
	var out bytes.Buffer
	err := Write(&out, &result.Result{Branches: []result.Branch{{Name: "failed", Vary: []string{"tau"}}}, Phase: new(result.Phase), Pulse: new(result.Pulse)})
	if err == nil || !strings.Contains(err.Error(), "nothing to draw") || out.Len() > 0 {
		t.Errorf("got %v, and %d bytes", err, out.Len())
	}
}

func TestSymbol(t *testing.T) {
	for name, want := range map[string]string{
		"tau": "τ", "tau_1": "τ₁", "a12": "a₁₂", "tau_s": "τ_s", "eps": "ε", "omega": "ω", "Omega": "Ω", "taus": "taus", "x1_2": "x1₂", "τ": "τ", "": "",
	} {
		if got := symbol(name); got != want {
			t.Errorf("symbol(%q) = %q, want %q", name, got, want)
		}
	}
}

func TestEachNodeHasItsOwnDrive(t *testing.T) {
	var d document
	d.addSimulation(result.Simulation{
		Nodes: 2, T: []float64{0},
		Parameters: result.Named[float64]{Names: []string{"I", "k_1"}, Values: []float64{0, 0}},
		State:      result.Named[[]float64]{Names: []string{"v_1", "v_2"}, Values: [][]float64{{1}, {2}}},
		Drive:      result.Named[[]float64]{Names: []string{"I_1", "I_2", "k_1"}, Values: [][]float64{{3}, {4}, {5}}},
	})
	got := each(d.Views[0].Series[1].Columns, func(c column) string { return fmt.Sprint(c.Name, "=", d.pool[c.Values[0]]) })
	if want := "t=0 v=2 I=4 k₁=5"; strings.Join(got, " ") != want {
		t.Errorf("the second node has %q, want %s", got, want)
	}
}

func TestStairsDoNotDrift(t *testing.T) {
	xs := each(counting(1000), func(i float64) float64 { return -65 + math.Sin(i*i) })
	s, level := newStairs(xs, 250), 0
	for i, step := range s.Steps {
		level += step
		if got := float64(s.Low) + float64(s.Unit)*float64(level); math.Abs(got-xs[i]) > 1.01/250 {
			t.Fatalf("value %d is %g, want %g", i, got, xs[i])
		}
	}
}

// The page knows what can start at an event apart from package study, and must agree with it.
func TestStudyAcceptsEveryCommand(t *testing.T) {
	// A request is checked before it is computed, so a cancelled one tells whether it is valid.
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	valid := func(_ *study.Diagram, _ string, err error) bool {
		_, computed := errors.AsType[*study.Failure](err)
		return err == nil || computed
	}
	for path, second := range map[string]study.Range{
		"configs/mackey-glass.toml":             {Parameter: "beta", Low: 1, High: 3},
		"testdata/core/fhn-pitchforks.toml":     {Parameter: "kappa", High: 1},
		"testdata/curves/bogdanov-takens.toml":  {},
		"testdata/curves/cusp.toml":             {},
		"testdata/curves/double-hopf.toml":      {},
		"testdata/curves/fhn-torus.toml":        {},
		"testdata/curves/generalized-hopf.toml": {},
		"testdata/curves/zero-hopf.toml":        {},
	} {
		d := compute(t, path)
		res := d.Result()
		for _, b := range res.AllBranches() {
			for i, e := range b.Labelled() {
				end, switches := i >= len(b.Events), false
				for _, c := range commands(res, b, e, end) {
					var (
						vary []study.Range
						kind bifurcation.Kind
					)
					switch flags := c.Words[1:]; {
					case len(flags) == 0:
					case flags[0] == "--kind":
						kind = bifurcation.Kind(flags[1])
					case flags[1] == anyRange:
						vary = []study.Range{second}
					default:
						vary = []study.Range{parseRange(t, flags[1])}
					}
					if switches = switches || c.Verb == "switch"; c.Verb == "switch" && !valid(d.Switch(ctx, study.Settings{}, study.Switch{Label: e.Label, Vary: vary})) ||
						c.Verb == "curve" && !valid(d.Curve(ctx, study.Settings{}, study.Curve{Label: e.Label, Vary: vary, Kind: kind})) {
						t.Errorf("%s: %s %v is refused", path, c.Verb, c.Words)
					}
				}
				if !end && !switches && valid(d.Switch(ctx, study.Settings{}, study.Switch{Label: e.Label})) {
					t.Errorf("%s: switch %s is not offered", path, e.Label)
				}
			}
		}
	}
}

func parseRange(t *testing.T, text string) (r study.Range) {
	t.Helper()
	_, err := fmt.Sscan(strings.NewReplacer("=", " ", ":", " ").Replace(text), &r.Parameter, &r.Low, &r.High)
	must(t, err)
	return r
}
