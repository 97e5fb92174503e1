package study

import (
	"fmt"
	"math"
	"math/cmplx"
	"strings"
	"testing"
)

// The cycle of these oscillators loses a mode of the Laplacian, with the eigenvalue -q, where k q = 1/2.
const sheared = "r = x^2 + y^2; x' = x - r*(x + 1.5*y) + k*sum(x_j - x - (y_j - y)); y' = y - r*(y - 1.5*x) + k*sum(y_j - y + x_j - x)"

func TestCriticalModes(t *testing.T) {
	for name, c := range map[string]struct {
		text, label string
		want        func(node float64) complex128
		copies      int
	}{
		"a cosine on a path": {
			studyOf("u' = 0.3*sum(u_j - u) - u(t - tau)", `[parameters]; tau = 1; [network]; topology = "path"; size = 4`,
				branchTable("rest", "equilibrium", "tau = [1, 2]", "start.u = 0\npattern = \"full\"")), "H2",
			func(i float64) complex128 { return complex(math.Cos(math.Pi*(i+0.5)/4)/math.Cos(math.Pi/8), 0) }, 1,
		},
		// Each node hears the next, so x_(j+1) = -(1 + iω) x_j/k, which at k = 2 is a third of a turn behind.
		"a wave": {
			studyOf("x' = -x - k*sum(x_j)", `[parameters]; k = 1; [network]; circulant = [0, 1, 0]`, branchTable("rest", "equilibrium", "k = [1, 3]", "start.x = 0")), "H1",
			func(i float64) complex128 { return cmplx.Rect(1, -2*math.Pi*i/3) }, 1,
		},
		"one of two waves": {
			studyOf("x' = -y + (k - 1)*x - sum(x_j); y' = x", `[parameters]; k = -1; [network]; topology = "ring"; size = 3`,
				branchTable("rest", "equilibrium", "k = [-1, 1]", "start = { x = 0, y = 0 }")), "H1",
			func(i float64) complex128 { return cmplx.Rect(1, 2*math.Pi*i/3) }, 2,
		},
		// With diffusive coupling, the modes of a synchronous orbit are those of the Laplacian too.
		"a cosine on an orbit": {
			studyOf(sheared, `[parameters]; k = 1; [network]; topology = "path"; size = 4`,
				branchTable("cycle", "periodic", "k = [0.8, 1]", "start = { x = 1, y = 0 }\npattern = \"full\"")), "P1",
			func(i float64) complex128 { return complex(math.Cos(math.Pi*(i+0.5)/4)/math.Cos(math.Pi/8), 0) }, 1,
		},
		"a fold of synchronous orbits": {
			studyOf("r = x^2 + y^2; x' = (k + 2*r - r^2)*x - y + 0.1*sum(x_j - x); y' = (k + 2*r - r^2)*y + x + 0.1*sum(y_j - y)",
				`[parameters]; k = -0.9; [network]; topology = "ring"; size = 3`, branchTable("cycle", "periodic", "k = [-1.1, -0.9]", "start = { x = 1.2, y = 0 }")), "F1",
			func(float64) complex128 { return 1 }, 1,
		},
		"a doubling in antiphase": {
			studyOf("x' = -x + 2*sum(x_j(t - tau)/(1 + x_j(t - tau)^10))", `[parameters]; tau = 1.65; [network]; circulant = [0, 1]`,
				branchTable("cycle", "periodic", "tau = [1.6, 1.7]", "start.x = 0.5")), "PD1",
			func(i float64) complex128 { return complex(1-2*i, 0) }, 1,
		},
		"the node that unlocks": {
			studyOf("p' = w + K*sum(sin(p_j - p))", `[parameters]; K = 2; [network]; topology = "path"; size = 3; [nodes]; w = [0, 0, 1]`,
				branchTable("locked", "rotating", "K = [0.5, 2]", "start.p = 0\npattern = \"full\"")), "F1",
			func(i float64) complex128 { return complex(max(0, i-1), 0) }, 1,
		},
	} {
		net, err := mustRun(t, c.text).CriticalMode(c.label)
		if err != nil {
			t.Fatal(name, err)
		}
		for i, node := range net.Nodes {
			if got := complex(node.Mode[0], node.Mode[1]); cmplx.Abs(got-c.want(float64(i))) > 1e-6 || net.Copies != c.copies {
				t.Errorf("%s: node %d has %v, of %d copies; want %v", name, i+1, got, net.Copies, c.want(float64(i)))
			}
		}
	}
}

func TestClustersOfANetwork(t *testing.T) {
	d := mustRun(t, studyOf("x' = -x + k*sum(x_j)", `[parameters]; k = 0; [network]; topology = "all-to-all"; size = 3`,
		branchTable("rest", "equilibrium", "k = [0, 0.1]", "start.x = 0\npattern.clusters = [1, 2]\nmark.k = 0.05")))
	net, err := d.Network("M1")
	if err != nil || len(net.Links) != 6 || net.Nodes[0].Cluster != 0 || net.Nodes[1].Cluster != 1 || net.Nodes[2].Cluster != 1 {
		t.Errorf("got %v and %v", net, err)
	}
	if _, err := d.CriticalMode("M1"); err == nil || !strings.Contains(err.Error(), "a mark") {
		t.Errorf("got %v", err)
	}
}

// The equations are odd, so every crossing is a pitchfork. A drift makes the mode of the first span 18 decades, and its arms are then only rounding.
func TestNoTranscriticalFromRounding(t *testing.T) {
	const n = 60
	var links strings.Builder
	for i := 1; i < n; i++ {
		fmt.Fprintf(&links, `%d %d 1\n%[2]d %[1]d 0.25\n`, i, i+1)
	}
	b := mustLoad(t, studyOf("x' = -(1 + F*cos(t))*x + k*sum(tanh(x_j(t - 1)))", `[parameters]; k = 1; F = 0; [network]; text = "`+links.String()+`"`,
		branchTable("rest", "periodic", "k = [1, 1.002]", "start.x = 0\npattern = \"full\"\nsteps = { initial = 0.5, max = 0.5 }"))).Run(t.Context(), Settings{}).Result().Branches[0]
	if len(b.Events) != 1 || b.Events[0].Type != "pitchfork" || math.Abs(b.Events[0].Parameters.Values[0]-1/math.Cos(math.Pi/(n+1))) > 1e-9 {
		t.Errorf("of %d events, the first is not that pitchfork; the warnings are %q", len(b.Events), b.Warnings)
	}
}
