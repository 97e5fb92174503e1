package branches_test

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models/network"
	"github.com/contin-dde/contin/models/simulate"
)

const nestedDelay = "x' = -x(t - p - 0.4*x(t - 0.5 - 0.3*x))*(1 + 0.3*x) - 0.3*x^3"

// The times at which a simulation rises through zero approach a progression
// of the period, and their misses shrink by the leading multiplier.
func TestStateDependentOrbitIsThatOfSimulation(t *testing.T) {
	s := model(nestedDelay, "p=1.9", 1.8, 2, 1.9)
	mark := s.orbits(t, 0.1).Events[0]
	in := must(simulate.New(s.Pattern.System, s.parameters, []float64{0.1}, 1e-12))
	for in.Time() < 400 {
		if err := in.Step(); err != nil {
			t.Fatal(err)
		}
	}
	var rises []float64
	x := func(time float64) float64 { return in.Trajectory().Value(0, time) }
	for time := 0.0; time < 399; time += 0.5 {
		lo, hi := time, time+0.5
		if x(lo) >= 0 || x(hi) < 0 {
			continue
		}
		for range 50 {
			if mid := (lo + hi) / 2; x(mid) < 0 {
				lo = mid
			} else {
				hi = mid
			}
		}
		rises = append(rises, lo)
	}
	n := len(rises) - 1
	period := rises[n] - rises[n-1]
	if math.Abs(period-mark.Period) > 1e-7 {
		t.Errorf("the period is %v, and by simulation %v", mark.Period, period)
	}
	k := 1
	for math.Abs(rises[k]-rises[k-1]-period) > 1e-4 {
		k++
	}
	ratio := (rises[k+1] - rises[k] - period) / (rises[k] - rises[k-1] - period)
	if mu := mark.Spectra[0].Values[1]; cmplx.Abs(mu-complex(ratio, 0)) > 1e-3 || ratio < 0.05 {
		t.Errorf("the multiplier is %v, and by simulation %v", mu, ratio)
	}
}

// Near a Hopf point x = 2r cos ωt, where r² ω l1 = -slope (p - p0).
func TestStateDependentL1GivesTheSmallOrbits(t *testing.T) {
	const beyond = 1e-5
	for _, equations := range []string{nestedDelay, "x' = -x(t - p - x(t - p - x(t - p)))", "x' = -x(t - p - x)"} {
		s := model(equations, "p=1.5", 1.5, 1.58, math.Pi/2-beyond, math.Pi/2+beyond)
		rest := s.equilibria(t, 0)
		e := rest.Events[nearest(t, rest, hopf, 1.57)]
		small := s.from(t, rest, hopf, 1.57).Events[0]
		r := (small.Max[0] - small.Min[0]) / 4
		want := -e.Slope * (small.Parameters[0] - math.Pi/2) / (r * r * e.Omega)
		if e.Hopf == nil || math.Abs(e.Hopf.L1/want-1) > 2e-3 {
			t.Errorf("%s: l1 is %+v, and by the orbits %v", equations, e.Hopf, want)
		}
	}
}

func TestBranchEndsWhereADelayVanishes(t *testing.T) {
	// The orbit has x = √p cos t, so 1 + x first reaches zero at p = 1.
	const driven = "x' = x*(p - x^2 - y^2) - y\ny' = y*(p - x^2 - y^2) + x\nz' = -z + x(t - 1 - x)"
	expectEnd(t, model(driven, "p=0.5", 0.1, 3).orbits(t, 0.5, 0, 0), branches.ZeroDelay, 1, 1e-6)
	// These only touch zero there. The square is too flat to place as closely.
	for delay, tol := range map[string]float64{"abs(1 + x)": 1e-6, "max(0, 1 + x)": 1e-6, "(1 + x)^2": 1e-5} {
		expectEnd(t, model(strings.Replace(driven, "1 - x)", delay+")", 1), "p=0.5", 0.1, 3).orbits(t, 0.5, 0, 0), branches.ZeroDelay, 1, tol)
	}
	// One that touches zero on every orbit ends none, and one that does so on a bound leaves it a bound.
	expectEnd(t, model(strings.Replace(driven, "1 - x)", "x^2)", 1), "p=0.5", 0.1, 3).orbits(t, 0.5, 0, 0), continuation.Bound, 3, 0)
	expectEnd(t, model(strings.Replace(driven, "1 - x)", "(3 - p) - x^2)", 1), "p=0.5", 0.1, 3).orbits(t, 0.5, 0, 0), continuation.Bound, 3, 0)
	expectEnd(t, model("x' = p - x(t - 2 + x^2)", "p=1.2", 1, 3).equilibria(t, 1), branches.ZeroDelay, math.Sqrt2, 1e-10)

	s := model("x' = p - x(t - 2 + x^2)", "p=2", 1, 3)
	if b := branches.Equilibria(t.Context(), s.Spec, s.parameters, []float64{0}); len(b.Points) > 0 || !strings.Contains(b.Ends[0].Message, "x(t - 2 + x^2) is negative") {
		t.Errorf("got %q on %s", b.Ends[0].Message, describe(b))
	}
}

// The whole network needs no modes, and so checks them.
func TestStateDependentModesAreThoseOfTheFullNetwork(t *testing.T) {
	const node = "g = 1 - x^2 - y^2\nx' = g*x - 2*y + 0.3*sum(x_j(t - p - 0.3*x - 0.2*y(t - 0.4 - 0.1*x)))\ny' = g*y + 2*x"
	for _, weights := range [][]float64{{0, 1, 0.4}, {0, 1, 1}} {
		net := must(network.Circulant(weights))
		s := model(node, "p=0.9", 0.85, 0.95, 0.9)
		together := s.on(net, network.Shape{}).orbits(t, 1, 0)
		whole := s.on(net, network.Shape{Full: true}).from(t, together, branches.Mark, 0.9)
		var split []complex128
		for _, spectrum := range together.Events[nearest(t, together, branches.Mark, 0.9)].Spectra {
			for _, z := range spectrum.Values {
				split = append(split, z, cmplx.Conj(z))
			}
		}
		for _, z := range whole.Events[nearest(t, whole, branches.Mark, 0.9)].Spectra[0].Values[:5] {
			if !slices.ContainsFunc(split, func(y complex128) bool { return cmplx.Abs(y-z) < 1e-6 }) {
				t.Errorf("%v: no mode has the multiplier %v; they have %v", weights, z, split)
			}
		}
	}
}

func BenchmarkStateDependent(b *testing.B) {
	for name, delay := range map[string]string{"constant": "tau", "state": "tau - 0.1*(x - 1)", "nested": "tau - 0.1*(x(t - 0.5 - 0.1*x) - 1)"} {
		b.Run(name, func(b *testing.B) {
			s := model(strings.ReplaceAll(mackeyGlass, "tau", delay), "tau=0.6", 0.6, 2)
			perPoint(b, func() *branches.Branch { return s.orbits(b, 1.2) })
		})
	}
}
