package study

import (
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/contin-dde/contin/branches/study/internal/source"
)

// In all three the modes have λ = -k + k Λ exp(-λ tau), with k = 0.5 and tau = 2: at rest, in a rotating frame, and on the orbit of the
// period tau. The oscillators also have a mode of the amplitude, which is more stable.
const (
	masterAtRest = `[model]
equations = "x' = -k*x + k*sum(tanh(x_j(t - tau)))"
[parameters]
k = 0.5
tau = 2
[network]
circulant = [0, 0.5, 0.4]
[[branch]]
name = "b"
kind = "equilibrium"
vary = { k = [0.49, 0.51] }
mark = { k = 0.5 }
start = { x = 0 }
master = { real = [-3, 2], imaginary = 2 }
steps = { initial = 0.5, max = 0.5 }
`
	masterOscillator = "complex = [\"x\"]\nequations = \"x' = (2 + i*pi - 2*abs(x)^2)*x + k*sum(x_j(t - tau) - x)\""
)

func TestMasterStabilityChart(t *testing.T) {
	oscillating := func(kind string) string {
		return strings.NewReplacer(`equations = "x' = -k*x + k*sum(tanh(x_j(t - tau)))"`, masterOscillator, "0.4]", "0.5]", `"equilibrium"`, kind, "x = 0 }", "x = 1 }").Replace(masterAtRest)
	}
	// The border is Λ = (1 + iθ) exp(iθ), up to the θ at which that is real again.
	theta := 2.0
	for range 60 {
		theta = math.Pi - math.Atan(theta)
	}
	for _, text := range []string{masterAtRest, oscillating(`"rotating"`), oscillating(`"periodic"`)} {
		res, _ := countedIn(t, text, nil, 0, Settings{})
		b := res.Branches[0]
		m := b.Events[0].Master
		if m == nil || len(b.Warnings) > 0 || len(m.Stable) != 1 || len(m.Intervals) != 1 {
			t.Fatalf("%s: the chart is %+v, with the warnings %q", b.Kind, m, b.Warnings)
		}
		if ends := m.Intervals[0]; max(math.Abs(ends[0]+math.Hypot(1, theta)), math.Abs(ends[1]-1)) > m.Error || m.Error > 1e-5 {
			t.Errorf("%s: stable on %v ± %g, want %v to 1", b.Kind, ends, m.Error, -math.Hypot(1, theta))
		}
		for _, at := range m.Stable[0] {
			size, angle := cmplx.Polar(complex(at[0], math.Abs(at[1])))
			if theta := math.Sqrt(max(0, size*size-1)); angle > 0.3 && math.Abs(angle-theta-math.Atan(theta)) > 0.01 {
				t.Fatalf("%s: %v is not on the border", b.Kind, at)
			}
		}
		for _, at := range m.Exponents {
			if lambda := at[1]; at[0] >= 0 && math.Abs(lambda+0.5-0.5*at[0]*math.Exp(-2*lambda)) > 1e-6 {
				t.Fatalf("%s: the exponent at %v is %v", b.Kind, at[0], lambda)
			}
		}
		if again, _ := countedIn(t, text, res, 0, Settings{}); cmp.Diff(res, again, cmpopts.EquateApprox(0, 1e-14)) != "" {
			t.Errorf("opened and stored again, the result changes:\n%.2000s", cmp.Diff(res, again))
		}
	}
}

func TestMasterNeedsSynchronyAndAMark(t *testing.T) {
	for _, c := range [][3]string{
		{"mark = { k = 0.5 }", "", "add mark ="},
		{"mark =", "pattern = \"full\"\nmark =", `needs pattern = "synchronous"`},
		{"[-3, 2]", "[2, -3]", "the least and the greatest"},
		{"imaginary = 2", "imag = 2", `unknown key "imag"`},
		{"{ real = [-3, 2], imaginary = 2 }", "3", "master = true"},
	} {
		if _, err := load(&source.File{Path: "s.toml", Text: strings.Replace(masterAtRest, c[0], c[1], 1)}); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %q, the error is %v, want %q", c[1], err, c[2])
		}
	}
}

// Without its links this node is a chain, whose multipliers are found by parts. With them, its own eigenvalue gives the trivial multiplier.
func TestMasterChartOfAChainThatItsLinksClose(t *testing.T) {
	text := strings.NewReplacer(
		"x' = -k*x + k*sum(tanh(x_j(t - tau)))", "x' = -x - 4*k*sum(tanh(h_j)); b' = x - b; c' = b - c; d' = c - d; e' = d - e; f' = e - f; g' = f - g; h' = g - h",
		"0.4]", "0.5]", `"equilibrium"`, `"periodic"`, "x = 0 }", "x = 1, b = 0, c = 0, d = 0, e = 0, f = 0, g = 0, h = 0 }", "real = [-3, 2], imaginary = 2", "real = [0.5, 1.5], imaginary = 0.1",
	).Replace(masterAtRest)
	res, _ := countedIn(t, text, nil, 0, Settings{})
	if m := res.Branches[0].Events[0].Master; m == nil || len(m.Intervals) != 1 || math.Abs(m.Intervals[0][1]-1) > 1e-5 {
		t.Errorf("the chart should be stable up to the eigenvalue 1, and is %+v", m)
	}
}
