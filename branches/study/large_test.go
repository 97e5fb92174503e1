package study

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/contin-dde/contin/branches/result"
)

// With the weights 1 forwards and 1/16 backwards a chain has the eigenvalues cos(kπ/(n + 1))/2, at a condition of 4^n.
// The forcing has the mean 0, so the multipliers of x = 0 are the exponentials of those, less 1.
func TestMultipliersOfAChainWithADrift(t *testing.T) {
	const size = 40
	var links strings.Builder
	for i := 1; i < size; i++ {
		fmt.Fprintf(&links, `%d %d 1\n%[2]d %[1]d 0.0625\n`, i, i+1)
	}
	fmt.Fprintf(&links, `%d 1 1\n`, size+1) // a leader, whose multiplier is 1/e
	b := mustRun(t, studyOf("x' = -(1 + cos(2*pi*t))*x + k*sum(x_j)", `[parameters]; k = 1; [network]; text = "`+links.String()+`"`,
		branchTable("zero", "periodic", "k = [1, 1.1]", "start.x = 0\npattern = \"full\"\nmark.k = 1\nsteps.count = 1"))).Result().Branches[0]
	if len(b.Events) == 0 || len(b.Events[0].Spectrum[0].Values) < 6 {
		t.Fatalf("got the events %+v", b.Events)
	}
	for k, z := range b.Events[0].Spectrum[0].Values[:6] {
		if want := math.Exp(math.Cos(float64(k+1)*math.Pi/(size+1))/2 - 1); math.Hypot(z[0]-want, z[1]) > 1e-7 {
			t.Errorf("multiplier %d is %v, want %v", k+1, z, want)
		}
	}
}

// Diffusion sets the fastest rate, and leaves the synchronous Hopf curve at a = 0, with ω² = -b.
func TestHopfCurveFromABogdanovTakensPointWithDiffusion(t *testing.T) {
	const both = "a = [-0.5, 0.5], b = [-0.6, 0.1]"
	hopf := mustRun(t, studyOf("x' = y + sum(x_j - x); y' = a + b*x + x^2 - x*y + sum(y_j - y)", `[parameters]; a = -0.2; b = -0.5; [network]; topology = "ring"; size = 3`,
		branchTable("rest", "equilibrium", "a = [-0.5, 0.5]", "start = { x = -0.3, y = 0 }\npattern = \"full\""),
		branchTable("fold", "fold", both, `from = "F1"`), branchTable("hopf", "hopf", both, "from = \"BT1\"\nmark.b = -0.25"))).Result().Branches[2]
	i := slices.IndexFunc(hopf.Events, func(e result.Event) bool { return e.Type == "mark" })
	if i < 0 || math.Abs(hopf.Events[i].Omega-0.5) > 1e-8 {
		t.Errorf("got the events %+v, want a mark with omega = 0.5", hopf.Events)
	}
}

// Each follower of a circle of the period 2π has the multipliers exp(-2πk) and exp(-2π(k + 2)), in Jordan blocks.
func TestMultipliersOfAFeedForwardChain(t *testing.T) {
	const size, k = 12, 0.1
	var links strings.Builder
	for i := 1; i < size; i++ {
		fmt.Fprintf(&links, `%d %d\n`, i, i+1)
	}
	b := mustRun(t, studyOf("r = x^2 + y^2; x' = (1 - r)*x - y + k*sum(x_j - x); y' = (1 - r)*y + x + k*sum(y_j - y)", `[parameters]; k = 0.1; [network]; text = "`+links.String()+`"`,
		branchTable("cycle", "periodic", "k = [0.1, 0.2]", "start = { x = 1, y = 0 }\npattern = \"full\"\nmark.k = 0.1\nsteps.count = 1"))).Result().Branches[0]
	if len(b.Events) == 0 || len(b.Events[0].Spectrum[0].Values) < 6 {
		t.Fatalf("got the events %+v", b.Events)
	}
	for _, z := range b.Events[0].Spectrum[0].Values[1:6] {
		if want := math.Exp(-2 * math.Pi * k); math.Hypot(z[0]-want, z[1]) > 1e-7 {
			t.Errorf("a multiplier is %v, want %v", z, want)
		}
	}
}
