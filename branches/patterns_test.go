package branches_test

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models/network"
)

// agree checks the mark of b, at the parameter's start, against the same solution in the unreduced network.
func agree(t *testing.T, s setup, net *network.Network, b *branches.Branch) {
	t.Helper()
	reduced := b.Events[nearest(t, b, branches.Mark, s.parameters[0])]
	whole := s.on(net, network.Shape{Full: true}).from(t, b, branches.Mark, s.parameters[0])
	full := whole.Events[nearest(t, whole, branches.Mark, s.parameters[0])]
	if reduced.Unstable != full.Unstable || math.Abs(reduced.Period-full.Period) > 1e-6 {
		t.Errorf("reduced: %d unstable, period %v; in full: %d, %v", reduced.Unstable, reduced.Period, full.Unstable, full.Period)
	}
	for _, z := range full.Spectra[0].Values[:4] {
		if !slices.ContainsFunc(reduced.Spectra, func(mode branches.Spectrum) bool {
			return slices.ContainsFunc(mode.Values, func(w complex128) bool { return min(cmplx.Abs(z-w), cmplx.Abs(z-cmplx.Conj(w))) < 1e-5 })
		}) {
			t.Errorf("%v of the whole network is in no mode: %v", z, reduced.Spectra)
		}
	}
}

func TestPatternsAgreeWithTheUnreducedNetwork(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 3))
	for trial := range 8 {
		n, tau := 3+rng.IntN(4), 0.2+3*rng.Float64()
		around := func(equations, parameters string) setup {
			return model(equations, fmt.Sprint("tau=", tau, " ", parameters), tau, tau+1e-3, tau)
		}
		rows, w := make([][]float64, n), make([]float64, n)
		for i := range rows {
			w[i] = rng.Float64()
			for range n {
				rows[i] = append(rows[i], rng.Float64()-0.2)
			}
		}
		k, first := 1+rng.IntN(n-1), 1+rng.IntN(n-1)
		t.Run(fmt.Sprint("synchrony ", trial), func(t *testing.T) {
			net := must(must(network.Dense(rows)).Normalized())
			s := around(fitzHughNagumo, "kappa=0.12").on(net, network.Shape{})
			agree(t, s, net, s.equilibria(t, 0.2, 0.4))
			agree(t, s, net, s.orbits(t, 0.5, 0.5))
		})
		t.Run(fmt.Sprintf("wave %d of %d", k, n), func(t *testing.T) {
			net := must(network.Circulant(w))
			s := around(fitzHughNagumo, "kappa=0.02").on(net, network.Shape{Wave: k})
			agree(t, s, net, s.orbits(t, 0.5, 0.5))
		})
		t.Run(fmt.Sprintf("clusters %d of %d", first, n), func(t *testing.T) {
			net := must(network.AllToAll(n))
			s := around(fitzHughNagumo, "kappa=0.01").on(net, network.Shape{Clusters: []int{n / 2, n - n/2}})
			agree(t, s, net, s.orbits(t, 0.5, 0.5, 0.5, 0.5))
			s = around("x' = -x + 2*tanh(x) + K*sum(tanh(x_j(t - tau)))", "K=-0.3").on(net, network.Shape{Clusters: []int{first, n - first}})
			agree(t, s, net, s.equilibria(t, 2, -2))
		})
	}
}

// In a directed ring of Stuart-Landau nodes, the wave k has the frequency Ω = 2 + K sin φ
// and the squared radius mu + K cos φ, where φ = 2πk/N - Ωτ. It is born at radius 0.
func TestWavesAreBornAtTransversalHopfPoints(t *testing.T) {
	const n, coupling, tau = 5, 0.2, 0.8
	net := must(network.Circulant([]float64{0, 1, 0, 0, 0}))
	s := model(stuartLandau, "mu=-1 K=0.2 tau=0.8", -1, 0.5, 0.5)
	rest := s.on(net, network.Shape{}).equilibria(t, 0, 0)
	var waves []int
	for _, e := range rest.Events {
		if e.Kind != hopf {
			continue
		}
		shape := net.Born(network.Shape{}, rest.Pattern.Modes[e.Mode], e.Critical, true)
		waves = append(waves, shape.Wave)
		b := s.on(net, shape).from(t, rest, hopf, e.Parameters[0])
		mark := b.Events[nearest(t, b, branches.Mark, 0.5)]
		omega := 2 * math.Pi / mark.Period
		phi := 2*math.Pi*float64(shape.Wave)/n - omega*tau
		if math.Abs(omega-2-coupling*math.Sin(phi)) > 1e-7 || math.Abs(mark.Max[0]-math.Sqrt(0.5+coupling*math.Cos(phi))) > 1e-6 {
			t.Errorf("the wave %d has the frequency %v and the radius %v", shape.Wave, omega, mark.Max[0])
		}
	}
	if slices.Sort(waves); !slices.Equal(waves, []int{0, 1, 2, 3, 4}) {
		t.Errorf("got the waves %v, want each once", waves)
	}
}

// explore returns the branches of a single system, to the given depth.
func (s setup) explore(t *testing.T, root *branches.Branch, depth, workers int) []*branches.Branch {
	t.Helper()
	known := []*branches.Branch{root}
	for generation := known; depth > 0; depth-- {
		var origins []branches.Origin
		for _, b := range generation {
			for k, e := range b.Events {
				if e.Kind != fold && e.Kind != torus && e.Kind != branches.Mark {
					origins = append(origins, branches.Origin{Branch: b, Event: k})
				}
			}
		}
		generation = branches.Explore(t.Context(), origins, known, workers, func(ctx context.Context, i int) *branches.Branch {
			return branches.Switch(ctx, s.Spec, origins[i])
		})
		generation = slices.DeleteFunc(generation, func(b *branches.Branch) bool { return b == nil })
		for _, b := range generation {
			known = append(known, sound(t, b))
		}
	}
	return known
}

func TestExploreFindsEachBranchOnce(t *testing.T) {
	for name, c := range map[string]struct {
		setup
		guess []float64
		want  int
	}{
		"a ring between two pitchforks":     {model("x' = x*(1 - p^2 - x^2)", "p=-2", -2, 2), []float64{0}, 2},
		"an arch between transcriticals":    {model("x' = x*(1 - p^2 - x)", "p=-2", -2, 2), []float64{0}, 2},
		"orbits between two Hopf points":    {model("g = 1 - p^2 - x^2 - y^2\nx' = g*x - y\ny' = g*y + x", "p=-2", -2, 2), []float64{0, 0}, 2},
		"mirrored orbits on both arms":      {model("z' = p*z - z^3\ng = z^2 - 1 - x^2 - y^2\nx' = g*x - y\ny' = g*y + x", "p=-1", -1, 2), []float64{0, 0, 0}, 3},
		"two populations, four equilibria":  {model("x' = x*(p - x)\ny' = y*(2*p - 1 - y)", "p=-1", -1, 2), []float64{0, 0}, 4},
		"orbits that fork, and are doubled": {model("g = p - x^2 - y^2\nx' = g*x - y\ny' = g*y + x\nz' = (x^2 + y^2 - 1 + x)*z - z^3", "p=-1", -1, 2), []float64{0, 0, 0}, 3},
	} {
		t.Run(name, func(t *testing.T) {
			var reports [2]string
			for k, workers := range []int{1, 3} {
				found := c.explore(t, c.equilibria(t, c.guess...), 4, workers)
				for _, b := range found {
					reports[k] += describe(b) + "\n"
				}
				if len(found) != c.want {
					t.Fatalf("got %d branches, want %d:\n%s", len(found), c.want, reports[k])
				}
			}
			if reports[0] != reports[1] {
				t.Errorf("one worker finds\n%s\nbut three find\n%s", reports[0], reports[1])
			}
		})
	}
}

// At a repeated value, a branch leaves only along the directions that keep a symmetry.
// For these nodes, x = (a, 0, -a, 0) and (a, a, -a, -a) both have a² = p - 1.
func TestSwitchingAtARepeatedRoot(t *testing.T) {
	net := must(network.Ring(4, 1))
	s := model("x' = (p - 1)*x - x^3 + 0.3*sum(x_j(t - 0.2))", "p=0", 0, 1.3, 1.25)
	b := s.on(net, network.Shape{Full: true}).from(t, s.on(net, network.Shape{}).equilibria(t, 0), pitchfork, 1)
	expectEnd(t, b, continuation.Bound, 1.3, 0)
	if x := b.Events[nearest(t, b, branches.Mark, 1.25)].State; math.Abs(math.Abs(x[0])-0.5) > 1e-9 || math.Abs(x[0]+x[2]) > 1e-9 || math.Abs(x[1]) > 1e-9 {
		t.Errorf("got %v, want ±(0.5, 0, -0.5, 0)", x)
	}
}

// Where two of three nodes meet the third, one root comes in just as another goes out.
func TestAnExchangeAtOnePlaceIsAnEvent(t *testing.T) {
	net := must(network.AllToAll(3))
	for name, c := range map[string]struct {
		equations string
		start     []float64
	}{
		"equilibria": {"x' = p*x - x^2 - sum(x_j - x)/3 - x", []float64{0}},
		"orbits":     {"g = 1 - x^2 - y^2\nx' = g*x - y + sum(x_j - x)\ny' = g*y + x + sum(y_j - y)\nz' = p*z - z^2 - sum(z_j - z)/3 - z", []float64{1, 0, 0}},
	} {
		t.Run(name, func(t *testing.T) {
			s := model(c.equations, "p=-0.05", -0.05, 0.05)
			first := s.on(net, network.Shape{}).equilibria
			if len(c.start) > 1 {
				first = s.on(net, network.Shape{}).orbits
			}
			expect(t, s.on(net, network.Shape{Full: true}).from(t, first(t, c.start...), pitchfork, 0), 1e-6, at{pitchfork, 0})
		})
	}
	both := model("x' = p*x - y\ny' = x + p*y\nu' = -p*u - 3*v\nv' = 3*u - p*v", "p=-0.33", -1, 1)
	expect(t, both.equilibria(t, 0, 0, 0, 0), 1e-7, at{hopf, 0}, at{hopf, 0})
}

// On a ring of n, the pattern cos(2πj/n) of x' = p x - x³ + Σ x_j/5 is born at p = -0.4 cos(2π/n),
// with the amplitude √(4Δp/3) to first order. Turning it round the ring costs almost nothing.
func TestSwitchingOnRings(t *testing.T) {
	for _, n := range []int{3, 5, 6, 7, 8, 12} {
		born, net := -0.4*math.Cos(2*math.Pi/float64(n)), must(network.Ring(n, 1))
		s := model("x' = p*x - x^3 + sum(x_j)/5", "p=-1", -1, born+0.005, born+0.001)
		b := s.on(net, network.Shape{Full: true}).from(t, s.on(net, network.Shape{}).equilibria(t, 0), pitchfork, born)
		expect(t, b, 1e-7, at{pitchfork, born})
		x := b.Events[nearest(t, b, branches.Mark, born)].State
		for j := range x {
			if want := math.Copysign(math.Sqrt(0.004/3), x[0]) * math.Cos(2*math.Pi*float64(j)/float64(n)); math.Abs(x[j]-want) > 1e-3 {
				t.Errorf("on a ring of %d: got %v", n, x)
				break
			}
		}
	}
}

// The synchronous equation is linear, but the pair that parts is not: there ±x solve x = p tanh(2x).
func TestSwitchFromALinearSynchronousEquation(t *testing.T) {
	s := model("x' = -x - p*sum(tanh(x_j - x))", "p=0.2", 0, 1)
	pair := must(network.Circulant([]float64{0, 1}))
	parted := s.on(pair, network.Shape{Full: true}).from(t, s.on(pair, network.Shape{}).equilibria(t, 0), pitchfork, 0.5)
	x := parted.Points[0].State[0]
	within(t, "the state at p = 1", math.Abs(x), 0.957504, 1e-6)
}
