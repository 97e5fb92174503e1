package branches_test

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models/network"
)

// leading returns the logarithm of the size of the multiplier of a mark that is furthest from 1, on the given side.
func leading(e branches.Event, side float64) (log float64) {
	for _, mu := range e.Spectra[0].Values {
		if x := math.Log(cmplx.Abs(mu)); side*x > 1e-3 && (log == 0 || x > log) {
			log = x
		}
	}
	return log
}

func trusted(t *testing.T, b *branches.Branch) *branches.Branch {
	t.Helper()
	for _, p := range b.Points {
		if p.Doubtful {
			t.Fatalf("got %s", describe(b))
		}
	}
	return b
}

// Zvonkin and Shubin: the explosion of van der Pol's oscillator is at a = 1 - ε/8 - 3ε²/32 - 173ε³/1024.
func TestACanardExplosion(t *testing.T) {
	const eps = 0.004
	s := model("x' = (y - x^3/3 + x)/0.004\ny' = a - x", "a=1.1", 0.9, 1.1)
	b := trusted(t, s.from(t, s.equilibria(t, 1.1, -0.66), hopf, 1))
	expect(t, b, 0)
	expectEnd(t, b, continuation.Bound, 0.9, 0)
	canards := 0
	for _, p := range b.Points {
		if -1.5 < p.Min[0] && p.Min[0] < 0.3 {
			if canards++; math.Abs(p.Parameters[0]-(1-eps/8-3*eps*eps/32-173*eps*eps*eps/1024)) > 1e-7 {
				t.Errorf("a canard is at a = %v", p.Parameters[0])
			}
		}
	}
	if canards == 0 || len(b.Points) > 300 {
		t.Errorf("%d canards on %s", canards, describe(b))
	}
}

// Along the circle, u has the multiplier exp(2π·20), and v has exp(2πp) though it shrinks by 50 decades on the way.
func TestAPitchforkBesideAHugeMultiplier(t *testing.T) {
	for name, u := range map[string]string{"ordinary": "20*u", "delayed": "20*u + 1e-3*u(t - 1)"} {
		t.Run(name, func(t *testing.T) {
			s := model(circle+"u' = "+u+"\nv' = (p + 6*x)*v - v^3", "p=-0.2", -0.3, 0.3, 0.2)
			b := trusted(t, s.orbits(t, 1, 0, 0, 0))
			expect(t, b, 1e-6, at{pitchfork, 0})
			mark := b.Events[nearest(t, b, branches.Mark, 0.2)]
			if got := leading(mark, 1); math.Abs(got-40*math.Pi) > 1e-3 || mark.Unstable != 2 {
				t.Errorf("the logarithm of the leading multiplier is %v, of %d unstable ones", got, mark.Unstable)
			}
		})
	}
}

// Between its switchings at y = 0 this is a damped oscillator, and each half turn maps an amplitude A to (A + m) q + m.
func TestARelayInThePresent(t *testing.T) {
	omega := math.Sqrt(0.99)
	q := math.Exp(-0.1 * math.Pi / omega)
	e := trusted(t, model("x' = y\ny' = -x - 0.2*y + m*sign(y)", "m=1", 0.5, 2, 1.5).orbits(t, 5, 0)).Events[0]
	if want := 1.5 * (1 + q) / (1 - q); math.Abs(e.Max[0]/want-1) > 1e-7 || math.Abs(e.Period-2*math.Pi/omega) > 1e-7 {
		t.Errorf("the amplitude is %v, want %v; the period is %v", e.Max[0], want, e.Period)
	}
	if got := leading(e, -1); math.Abs(got-2*math.Log(q)) > 1e-6 {
		t.Errorf("the multiplier is %v, want %v", math.Exp(got), q*q)
	}
}

// While x is above 1 it decays freely, so its least value is exp(-tau).
func TestADelayedThreshold(t *testing.T) {
	b := trusted(t, model("x' = -x + 1.5*heaviside(1 - x(t - tau))*x(t - tau)", "tau=1", 0.5, 1.5).orbits(t, 0.5))
	for _, p := range b.Points {
		if math.Abs(p.Min[0]-math.Exp(-p.Parameters[0])) > 1e-7 || p.Unstable != 0 {
			t.Fatalf("got %+v", p)
		}
	}
}

// The circle of the radius √p grazes the threshold x = 1 at p = 1. A corner there changes nothing.
func TestGrazing(t *testing.T) {
	const plane = "g = p - x^2 - y^2\nx' = g*x - y\ny' = g*y + x\n"
	expectEnd(t, model(plane+"z' = heaviside(x - 1) - z", "p=2", 0.5, 3).orbits(t, 1.4, 0, 0), "grazing", 1, 1e-6)
	expectEnd(t, model(plane+"z' = heaviside(x - 1) + x - z", "p=0.6", 0.5, 3).orbits(t, 1, 0, 0), "grazing", 1, 1e-6)
	b := trusted(t, model(plane+"z' = max(x, 1) + x - z", "p=2", 0.5, 3).orbits(t, 1.4, 0, 0))
	expectEnd(t, b, continuation.Bound, 0.5, 0)
	expect(t, b, 0)
}

// Between its zeros z' = x ∓ k, with x = cos t. It leaves zero at the phase φ with 2 sin φ = -πk, and slides once cos φ = k.
func TestSliding(t *testing.T) {
	b := model(circle+"z' = x - k*sign(z)", "k=0.2", 0.1, 1).orbits(t, 1, 0, 0)
	expectEnd(t, b, "sliding", 2/math.Hypot(2, math.Pi), 1e-5)
}

// The Oregonator has two rates that are far faster than its period. This Hopf point is subcritical, and its
// relaxation oscillation is stable, so the explosion between them has a fold.
func TestTwoStiffRates(t *testing.T) {
	s := model("x' = (q*y - x*y + x*(1 - x))/0.04\ny' = (-q*y - x*y + f*z)/2e-5\nz' = x - z", "f=0.3 q=8e-4", 0.3, 0.6)
	b := trusted(t, s.from(t, s.equilibria(t, 0.7, 0.3, 0.7), hopf, 0.5))
	// With y at rest it is planar, and explodes at 0.51254. That differs by the order of the ratio of the rates.
	if len(b.Events) != 1 || b.Events[0].Kind != fold || math.Abs(b.Events[0].Parameters[0]-0.51254) > 5e-4 || b.Points[len(b.Points)-1].Unstable != 0 {
		t.Errorf("got %s", describe(b))
	}
}

// Along the circle, z = 0 has the multiplier exp(2πp), whatever its swing within the period.
func TestAMultiplierWithAWideSwing(t *testing.T) {
	for _, swing := range []string{"30", "300", "100*y"} {
		b := trusted(t, model(circle+"z' = z*("+swing+"*x + p - z)", "p=-0.5", -1, 1).orbits(t, 1, 0, 0))
		if len(b.Events) != 1 || math.Abs(b.Events[0].Parameters[0]) > 1e-5 || b.Points[0].Unstable+b.Points[len(b.Points)-1].Unstable != 1 {
			t.Errorf("with the swing %s, got %s", swing, describe(b))
		}
	}
}

// The equation is linear until the orbit reaches the corner, so the branch is vertical up to there, and then bends.
func TestAWaveThatGrowsThroughACorner(t *testing.T) {
	ring := must(network.Circulant([]float64{0, 1, 0}))
	s := model("x' = -x + max(0, 1 - a*sum(x_j(t - 1)))", "a=1", 0.5, 1.5)
	rest := s.on(ring, network.Shape{}).equilibria(t, 0.3)
	e := rest.Events[0]
	wave := trusted(t, s.on(ring, network.Shape{Wave: e.Hopf.Wave}).from(t, rest, hopf, 1))
	expectEnd(t, wave, continuation.Bound, 1.5, 0)
	expect(t, wave, 0)
}
