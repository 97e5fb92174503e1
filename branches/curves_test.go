package branches_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models/network"
)

// curve follows, with the second parameter between low and high, the curve through an origin.
func (s setup) curve(t testing.TB, kind bifurcation.Kind, from branches.Origin, low, high float64, marks ...float64) *branches.Branch {
	t.Helper()
	return sound(t, branches.Curve(t.Context(), s.Spec, branches.Range{Parameter: 1, Low: low, High: high, Marks: marks}, kind, from))
}

func origin(t testing.TB, b *branches.Branch, kind bifurcation.Kind, near float64) branches.Origin {
	t.Helper()
	for side, end := range b.Ends {
		if end.Solution != nil && end.Solution.Kind == kind {
			return branches.Origin{Branch: b, Event: side, End: true}
		}
	}
	return branches.Origin{Branch: b, Event: nearest(t, b, kind, near)}
}

// meets checks that the curve b has an event or an end of a kind at (p, q), within its error.
func meets(t testing.TB, b *branches.Branch, kind bifurcation.Kind, p, q float64) {
	t.Helper()
	events := slices.Clone(b.Events)
	for _, end := range b.Ends {
		if end.Solution != nil {
			events = append(events, *end.Solution)
		}
	}
	if !slices.ContainsFunc(events, func(e branches.Event) bool {
		return e.Kind == kind && max(math.Abs(e.Parameters[0]-p), math.Abs(e.Parameters[1]-q)) <= e.Error && e.Error < 1e-4
	}) {
		t.Errorf("no %s at (%.10g, %.10g) on %s", kind, p, q, describe(b))
	}
}

// along checks that the first two parameters satisfy f = 0 all along b.
func along(t testing.TB, b *branches.Branch, f func(p, q float64) float64) {
	t.Helper()
	if len(b.Points) < 10 {
		t.Errorf("too few points on %s", describe(b))
	}
	for _, p := range b.Points {
		if miss := f(p.Parameters[0], p.Parameters[1]); !(math.Abs(miss) < 1e-6) {
			t.Errorf("%v is off the curve by %g, on %s", p.Parameters, miss, describe(b))
			return
		}
	}
}

// The normal form x" = p + q x + x² - x x' has folds on q² = 4p, and Hopf points on p = 0, q < 0.
func TestCurvesAtABogdanovTakensPoint(t *testing.T) {
	s := model("x' = y\ny' = p + q*x + x^2 - x*y", "p=-0.5 q=-1", -1, 1)
	rest := s.equilibria(t, -0.4, 0)
	folds, hopfs := s.curve(t, fold, origin(t, rest, fold, 0), -1.5, 1), s.curve(t, hopf, origin(t, rest, hopf, 0), -1.5, 1)
	fromFolds := s.curve(t, hopf, origin(t, folds, bifurcation.BogdanovTakens, 0), -1.5, 1)
	fromHopfs := s.curve(t, fold, origin(t, hopfs, bifurcation.BogdanovTakens, 0), -1.5, 1)
	for _, b := range []*branches.Branch{folds, fromHopfs} {
		along(t, b, func(p, q float64) float64 { return q*q - 4*p })
		meets(t, b, bifurcation.BogdanovTakens, 0, 0)
	}
	for _, b := range []*branches.Branch{hopfs, fromFolds} {
		along(t, b, func(p, q float64) float64 { return math.Abs(p) + max(q, 0) })
		meets(t, b, bifurcation.BogdanovTakens, 0, 0)
	}

	// The homoclinic orbits lie on p = -6q²/25, to first order.
	s.parameters[1] = -0.2
	s.parameters[0] = -0.1
	cycles := s.from(t, s.equilibria(t, -0.3, 0), hopf, 0)
	loops := s.curve(t, bifurcation.Homoclinic, origin(t, cycles, bifurcation.Homoclinic, 0), -0.5, -0.1)
	along(t, loops, func(p, q float64) float64 { return max(0, math.Abs(p/(q*q)+0.24)-0.12*math.Abs(q)) })
}

// In r' = r(p + q r² - r⁴), folds of orbits lie on q² = -4p, and l1 = 2q.
func TestCurvesAtAGeneralizedHopfPoint(t *testing.T) {
	s := model("r = x^2 + y^2\ng = p + q*r - r^2\nx' = g*x - y\ny' = g*y + x", "p=-1 q=1", -1, 1)
	rest := s.equilibria(t, 0, 0)
	hopfs := s.curve(t, hopf, origin(t, rest, hopf, 0), -1, 1.5)
	meets(t, hopfs, bifurcation.GeneralizedHopf, 0, 0)
	for _, p := range hopfs.Points {
		if math.Abs(p.Hopf.L1-2*p.Parameters[1]) > 1e-8 {
			t.Fatalf("l1 = %v at %v", p.Hopf.L1, p.Parameters)
		}
	}
	for _, from := range []branches.Origin{origin(t, s.from(t, rest, hopf, 0), fold, 0), origin(t, hopfs, bifurcation.GeneralizedHopf, 0)} {
		folds := s.curve(t, fold, from, -1, 1.5)
		along(t, folds, func(p, q float64) float64 { return q*q + 4*p })
		meets(t, folds, bifurcation.GeneralizedHopf, 0, 0)
	}
}

// The first oscillator has r² = p, at which the second starts where q = p/2.
func TestCurvesAtADoubleHopfPoint(t *testing.T) {
	s := model("r = x^2 + y^2\nx' = (p - r)*x - y\ny' = (p - r)*y + x\ng = q - r/2 - u^2 - v^2\nu' = g*u - (0.2 + 0.2*p)*v\nv' = g*v + (0.2 + 0.2*p)*u", "p=-1 q=0.2", -1, 1)
	rest := s.equilibria(t, 0, 0, 0, 0)
	hopfs := s.curve(t, hopf, origin(t, rest, hopf, 0), -1, 1)
	meets(t, hopfs, bifurcation.DoubleHopf, 0, 0)
	along(t, s.curve(t, hopf, origin(t, hopfs, bifurcation.DoubleHopf, 0), -1, 1), func(_, q float64) float64 { return q })
	for _, from := range []branches.Origin{origin(t, s.from(t, rest, hopf, 0), torus, 0), origin(t, hopfs, bifurcation.DoubleHopf, 0)} {
		tori := s.curve(t, torus, from, -1, 1)
		along(t, tori, func(p, q float64) float64 { return q - p/2 })
		meets(t, tori, bifurcation.DoubleHopf, 0, 0)
		meets(t, tori, bifurcation.Resonance, 0.25, 0.125)
		meets(t, tori, bifurcation.Resonance, 2./3, 1./3)
	}
}

func TestCurvesOfOrbits(t *testing.T) {
	t.Run("a cusp", func(t *testing.T) {
		s := model(circle+"z' = p + q*z - z^3", "p=-1 q=1", -1, 1)
		folds := s.curve(t, fold, origin(t, s.orbits(t, 1, 0, -1), fold, 0.4), -1, 1.5)
		along(t, folds, func(p, q float64) float64 { return 27*p*p - 4*q*q*q })
		meets(t, folds, bifurcation.Cusp, 0, 0)
	})
	t.Run("a pitchfork and a flip", func(t *testing.T) {
		s := model(circle+twisted+"z' = (p - a^2 + x)*z - z^3", "p=-1 a=-0.5", -1, 1)
		forks := s.curve(t, pitchfork, origin(t, s.orbits(t, 1, 0, 0, 0, 0), pitchfork, 0), -0.8, 0.5)
		along(t, forks, func(p, a float64) float64 { return p - a*a })
		meets(t, forks, bifurcation.FoldFlip, 0, 0)
		flips := s.curve(t, doubling, origin(t, forks, bifurcation.FoldFlip, 0), -0.8, 0.5)
		along(t, flips, func(_, a float64) float64 { return a })
	})
	t.Run("a torus that ends in 1:1 resonance", func(t *testing.T) {
		s := model(circle+"u' = v\nv' = q*u + p*v - u^3", "p=-0.1 q=-0.05", -0.1, 0.1)
		tori := s.curve(t, torus, origin(t, s.orbits(t, 1, 0, 0, 0), torus, 0), -0.055, 0.05)
		along(t, tori, func(p, q float64) float64 { return math.Abs(p) + max(q, 0) })
		meets(t, tori, bifurcation.Resonance, 0, 0)
		again := s.curve(t, torus, origin(t, s.curve(t, pitchfork, origin(t, tori, bifurcation.Resonance, 0), -0.055, 0.05), bifurcation.Resonance, 0), -0.055, 0.05)
		meets(t, again, bifurcation.Resonance, 0, 0)
	})
}

// A branch in one parameter through any point of a curve finds that bifurcation there.
func TestBranchesCrossCurvesAtTheirEvents(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 8))
	directed := must(network.Circulant([]float64{0, 1, 0.5, 0}))
	for name, c := range map[string]struct {
		net       *network.Network
		shape     network.Shape
		periodic  bool
		kind      bifurcation.Kind
		kappa     float64
		low, high float64
	}{
		"Hopf points of a complex mode": {directed, network.Shape{}, false, hopf, 0.3, 0.28, 0.4},
		"tori of a complex mode":        {directed, network.Shape{}, true, torus, 0.05, 0.02, 0.1},
		"transversal pitchforks":        {must(network.AllToAll(33)), network.Shape{}, true, pitchfork, 0.03, 0.01, 0.05},
		"folds of clusters":             {must(network.AllToAll(5)), network.Shape{Clusters: []int{2, 3}}, true, fold, 0.02, 0.017, 0.023},
		"tori of a wave":                {directed, network.Shape{Wave: 1}, true, torus, 0.05, 0.03, 0.08},
		"pitchforks of a wave":          {must(network.AllToAll(2)), network.Shape{Wave: 1}, true, pitchfork, 0.03, 0.02, 0.05},
	} {
		mark := c.low + (c.high-c.low)*rng.Float64()
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := model(fitzHughNagumo, fmt.Sprint("tau=1 kappa=", c.kappa), 0.3, 1.8).on(c.net, c.shape)
			start := slices.Repeat([]float64{0.5, 0.5}, len(s.Pattern.Cells))
			first := s.equilibria
			if c.periodic {
				first = s.orbits
			}
			b := first(t, start...)
			k := slices.IndexFunc(b.Events, func(e branches.Event) bool { return e.Kind == c.kind })
			if k < 0 {
				t.Fatalf("no %s on %s", c.kind, describe(b))
			}
			curve := s.curve(t, c.kind, branches.Origin{Branch: b, Event: k}, c.low, c.high, mark)
			want := curve.Events[nearest(t, curve, branches.Mark, b.Events[k].Parameters[0])]
			s.parameters[1] = mark
			across := first(t, start...)
			got := across.Events[nearest(t, across, c.kind, want.Parameters[0])]
			if math.Abs(got.Parameters[0]-want.Parameters[0]) > 1e-6 || got.Mode != curve.Curve.Mode || got.Unstable != want.Unstable ||
				math.Abs(got.Omega-want.Omega)+math.Abs(got.Angle-want.Angle)+math.Abs(got.Period-want.Period) > 1e-5 {
				t.Errorf("the curve has %+v, but the branch %+v", want.Point, got.Point)
			}
		})
	}
}

// Beside a Hopf point, the orbits have |z|² = -slope Δp/(ω l1), and x = 2 Re(z q) for a unit q.
func TestLyapunovCoefficientPredictsTheSmallOrbits(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 9))
	for trial := range 10 {
		s := model("x' = -p*x(t - 1) + a*x*x(t - 1) + b*x(t - 0.4)^2 + c*sin(x)^3 - 0.2*x", "p=1 a=0 b=0 c=0", 1, 2.5)
		for k := range 3 {
			s.parameters[1+k] = rng.NormFloat64()
		}
		nodes, shape := 1, network.Shape{}
		var net *network.Network
		if trial%2 == 1 {
			nodes = 3 + rng.IntN(3)
			net, s.equations = must(network.Circulant(append([]float64{0, 1}, make([]float64, nodes-2)...))), s.equations+" + 0.1*sum(exp(x_j(t - 0.3)) - 1)"
			s = s.on(net, shape)
		}
		rest := s.equilibria(t, 0)
		e := rest.Events[rng.IntN(len(rest.Events))]
		if net != nil {
			s = s.on(net, network.Shape{Wave: e.Hopf.Wave})
		}
		const amplitude = 0.01
		square := amplitude * amplitude / 4 * float64(nodes)
		offset := -square * e.Omega * e.Hopf.L1 / e.Slope
		p := e.Parameters[0]
		s.Vary = branches.Range{Low: p - 2*math.Abs(offset), High: p + 2*math.Abs(offset), Marks: []float64{p + offset}}
		b := s.from(t, rest, hopf, p)
		small := b.Events[nearest(t, b, branches.Mark, p)]
		if got := (small.Max[0] - small.Min[0]) / 2; math.Abs(got/amplitude-1) > 0.01 || (small.Unstable > e.Unstable) != (e.Hopf.L1 > 0) {
			t.Errorf("trial %d: l1 = %v, but the orbit has the amplitude %v and %d unstable values", trial, e.Hopf.L1, got, small.Unstable)
		}
	}
}

func TestACurveEndsWhereADelayInBothParametersVanishes(t *testing.T) {
	s := model("x' = p - 1 - x(t - p - q)^2", "p=1.5 q=0", 0, 2)
	b := s.curve(t, fold, origin(t, s.equilibria(t, 0.7), fold, 1), -3, 0.2)
	expectEnd(t, b, branches.ZeroDelay, 1, 1e-9)
	expectEnd(t, b, continuation.Bound, 1, 1e-9)
	if q := min(b.Ends[0].Parameters[1], b.Ends[1].Parameters[1]); math.Abs(q+1) > 1e-7 {
		t.Errorf("it ends at q = %v, want -1", q)
	}
}

func TestCurvesOfCrossings(t *testing.T) {
	// The branches x = sin(p + q) and x = sin(p + q) + p - q² cross, and neither is at rest.
	s := model("u = x - sin(p + q)\nx' = u*(p - q^2 - u)\ny' = x - y", "p=-1 q=0.3", -1, 1)
	along(t, s.curve(t, pitchfork, origin(t, s.equilibria(t, -0.6, -0.6), transcritical, 0), -0.9, 0.9), func(p, q float64) float64 { return p - q*q })

	s = model("x' = p*x - x^3 + q", "p=-1 q=0", -1, 1)
	b := branches.Curve(t.Context(), s.Spec, branches.Range{Parameter: 1, Low: -1, High: 1}, pitchfork, origin(t, s.equilibria(t, 0), pitchfork, 0))
	if end := b.Ends[1]; end.Reason != continuation.NoConvergence || math.Abs(end.Parameters[1]) > 1e-5 || !strings.Contains(end.Message, "symmetry") {
		t.Errorf("got %+v; q breaks the symmetry, so there is no curve", end)
	}
}

// Rotation keeps this pair of multipliers from colliding at -1, which it passes at q = 0.5.
func TestASymmetricPairPassesTheRealAxis(t *testing.T) {
	s := model(circle+"u' = (p - q^2)*u - q*v\nv' = (p - q^2)*v + q*u", "p=-0.1 q=0.4", -1, 1)
	tori := s.curve(t, torus, origin(t, s.orbits(t, 1, 0, 0, 0), torus, 0), 0.35, 0.65)
	along(t, tori, func(p, q float64) float64 { return p - q*q })
	expectEnd(t, tori, continuation.Bound, 0.65*0.65, 1e-7)
}

func TestNoLyapunovCoefficientWithoutSmoothness(t *testing.T) {
	if e := model("x' = y\ny' = -x + p*y + 0.1*y*abs(y) - 100*y^3", "p=-0.5", -0.5, 0.5).equilibria(t, 0, 0).Events[0]; e.Hopf != nil {
		t.Errorf("got l1 = %v", e.Hopf.L1)
	}
}
