package branches_test

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
	"github.com/contin-dde/contin/models/network"
)

// rotating is model in the frame of the equations' symmetry. The variables whose names begin with z or E are complex.
func rotating(equations, parameters string, low, high float64, marks ...float64) setup {
	s := model("sum(", parameters, low, high, marks...)
	if s.equations = equations; !strings.Contains(equations, "sum(") {
		s.Pattern = models.Plain(s.inFrame(0))
	}
	return s
}

func (s setup) inFrame(size int) models.System {
	m := expr.Model{Equations: s.equations, Parameters: s.names, Size: size}
	if name, _, _ := strings.Cut(s.equations, "'"); name == "z" || name == "E" {
		m.Complex = []string{name}
	}
	return must(expr.Corotating(must(m.Compile())))
}

func (s setup) rotatingOn(net *network.Network, shape network.Shape) setup {
	s.Pattern = must(net.Pattern(s.inFrame(net.Size()).(models.Node), shape))
	return s
}

// bisect returns the zero of f between a and b.
func bisect(f func(float64) float64, a, b float64) float64 {
	for range 100 {
		if mid := (a + b) / 2; f(mid)*f(a) > 0 {
			a = mid
		} else {
			b = mid
		}
	}
	return a
}

// z = r exp(iΩt) needs Ω = w - K sin Ωτ and r² = mu + K cos Ωτ. In φ = Ωτ, the delay is φ/(w - K sin φ), and turns where its slope is zero.
func TestRotatingWavesInThreeForms(t *testing.T) {
	const w, K = 2.0, 0.8
	delay := func(phi float64) float64 { return phi / (w - K*math.Sin(phi)) }
	slope := func(phi float64) float64 { return w - K*math.Sin(phi) + K*phi*math.Cos(phi) }
	for name, c := range map[string]struct {
		equations string
		start     []float64
	}{
		"complex":   {"z' = (mu + i*w - abs(z)^2)*z + K*z(t - tau)", []float64{0, 2, 0}},
		"Cartesian": {"g = mu - x^2 - y^2\nx' = g*x - w*y + K*x(t - tau)\ny' = g*y + w*x + K*y(t - tau)", []float64{-1, -1, 0}},
		"polar":     {"r' = (mu - r^2)*r + K*r(t - tau)*cos(p(t - tau) - p)\np' = w + K*r(t - tau)/r*sin(p(t - tau) - p)", []float64{1, 3, 0}},
	} {
		t.Run(name, func(t *testing.T) {
			b := rotating(c.equations, "tau=0.1 mu=30 w=2 K=0.8", 0, 2.5, delay(1)).equilibria(t, c.start...)
			expect(t, b, 1e-9, at{fold, delay(bisect(slope, 1.5, 3))}, at{fold, delay(bisect(slope, 3.5, 5))})
			mark := firstMark(t, b)
			if !floats.EqualApprox(mark.State, []float64{math.Sqrt(30 + K*math.Cos(1)), 0, w - K*math.Sin(1)}, 1e-10) || mark.Unstable != 0 {
				t.Errorf("the state is %v, with %d unstable roots", mark.State, mark.Unstable)
			}
		})
	}
}

func TestRotatingWavesBeginAndEndAtAHopfPoint(t *testing.T) {
	s := rotating("z' = (mu - 2*i - abs(z)^2)*z + 0.3*z(t - 1)", "mu=1", -1, 1, 0.8)
	omega := bisect(func(omega float64) float64 { return omega + 2 + 0.3*math.Sin(omega) }, -3, -1)
	birth := -0.3 * math.Cos(omega)
	expectEnd(t, s.equilibria(t, 1, 0, 0), "hopf", birth, 1e-8)

	rest := s
	rest.Pattern = models.Plain(must(expr.Model{Equations: s.equations, Parameters: s.names, Complex: []string{"z"}}.Compile()))
	born := s.from(t, rest.equilibria(t, 0, 0), hopf, birth)
	if x := firstMark(t, born).State; !floats.EqualApprox(x, []float64{math.Sqrt(0.8 - birth), 0, omega}, 1e-10) {
		t.Errorf("the state is %v on %s", x, describe(born))
	}
}

// The difference of the phases obeys Adler's equation, and their mean has the frequency 1.
func TestModulatedPhases(t *testing.T) {
	s := rotating("a' = 1 + d + 0.3*sin(b - a)\nb' = 1 - d + 0.3*sin(a - b)", "d=0.8", 0, 1, 0.5)
	b := s.orbits(t, 0, 0, 0)
	mark := firstMark(t, b)
	within(t, "the period", mark.Period, math.Pi/0.4, 1e-7)
	if within(t, "the frequency", mark.Max[2], 1.4, 1e-8); !slices.Equal(mark.Winding, []int{0, -1, 0}) {
		t.Errorf("the winding is %v", mark.Winding)
	}
	expectEnd(t, b, branches.Homoclinic, 0.3, 1e-5)
}

const kuramoto = "p' = w + K*sum(sin(p_j(t - tau) - p))"

// With the twist q, Ω = w - 2K cos q sin Ωτ. The mode b has λ = K Σ± cos(Ωτ ∓ q)(exp(±2πi b/N - λτ) - 1).
func TestTwistedState(t *testing.T) {
	const size, K, tau = 7, 0.3, 1.5
	q := 2 * math.Pi / size
	mark := firstMark(t, rotating(kuramoto, "tau=0.1 w=1 K=0.3", 0, 2, tau).rotatingOn(must(network.Ring(size, 1)), network.Shape{Wave: 1}).equilibria(t, 0, 0))
	omega := mark.State[1]
	within(t, "the frequency", omega, 1-2*K*math.Cos(q)*math.Sin(omega*tau), 1e-11)
	if len(mark.Spectra) != 4 || mark.Unstable != 2 {
		t.Fatalf("there are %d modes, and %d unstable roots", len(mark.Spectra), mark.Unstable)
	}
	for b, s := range mark.Spectra {
		for _, lambda := range s.Values[:3] {
			residual := lambda
			for _, sign := range [2]float64{1, -1} {
				residual -= complex(K*math.Cos(omega*tau-sign*q), 0) * (cmplx.Exp(complex(0, sign*q*float64(b))-lambda*tau) - 1)
			}
			within(t, "the residual of a root", cmplx.Abs(residual), 0, 1e-9)
		}
	}
}

// The unreduced network knows nothing of twists, of modes or of waves.
func TestModulatedWaveAgreesWithTheFullNetwork(t *testing.T) {
	net := must(network.Ring(5, 1))
	s := rotating("z' = (1 + 2*i - abs(z)^2)*z + 0.2*sum(z_j(t - tau) - z)", "tau=0.1", 0.1, 0.5, 0.3)
	twisted := s.rotatingOn(net, network.Shape{Wave: 1})
	parent := twisted.equilibria(t, 1, 0, 0)
	e := parent.Events[nearest(t, parent, hopf, 0.32)]
	shape := net.BornInFrame(network.Shape{Wave: 1}, twisted.Pattern.Modes[e.Mode], e.Critical, true)
	wave := firstMark(t, s.rotatingOn(net, shape).from(t, parent, hopf, 0.32))
	full := firstMark(t, s.rotatingOn(net, network.Shape{Full: true}).from(t, parent, hopf, 0.32))
	within(t, "the period", wave.Period, full.Period, 1e-6)
	if within(t, "the frequency", wave.Max[2], full.Max[10], 1e-7); shape.Modulation == 0 || wave.Unstable != full.Unstable || wave.Unstable != 1 {
		t.Errorf("the shape %v has %d unstable multipliers, and the network %d", shape, wave.Unstable, full.Unstable)
	}
}

// A bridge joins the Hopf points of two external cavity modes, whose frequencies differ by that of the bridge.
func TestBridgeChangesItsFrame(t *testing.T) {
	s := rotating("E' = (1 + 4*i)*n*E + kappa*exp(i)*E(t - 18)\nn' = (1.155 - n - (1 + 2*n)*abs(E)^2)/1710", "kappa=0.105", 0.09, 0.12)
	mode, antimode := s.equilibria(t, 1, 0, -0.03, -0.02), s.equilibria(t, 1, 0, 0.05, -0.22)
	bridge, end := s.from(t, mode, hopf, 0.1), antimode.Events[nearest(t, antimode, hopf, 0.11)]
	expectEnd(t, bridge, "hopf", end.Parameters[0], 1e-8)
	last := bridge.Points[len(bridge.Points)-1]
	within(t, "the frequency", last.Max[3], end.State[3], 1e-8)
	within(t, "the period", last.Period, 2*math.Pi/end.Omega, 1e-6)
}

// Beside a Hopf point, the mean square of the oscillation is -2 slope Δp/(ω l1). The mean of the orbit obeys the condition of the frame.
func TestLyapunovCoefficientInAFrame(t *testing.T) {
	s := rotating("E' = (1 + 3*i)*n*E + kappa*exp(0.4*i)*E(t - 20)\nn' = 0.005*(1 - n - (1 + 2*n)*abs(E)^2)", "kappa=0.01", 0.01, 0.0145)
	mode := s.equilibria(t, 1, 0, 0, 0)
	e := mode.Events[nearest(t, mode, hopf, 0.014)]
	const beyond = 1e-6
	s.Vary.Marks = []float64{e.Parameters[0] + beyond}
	x := firstMark(t, s.from(t, mode, hopf, 0.014)).Profile.Oscillation()
	floats.Mul(x.Values, x.Values)
	want := -2 * e.Slope * beyond / (e.Omega * e.Hopf.L1)
	within(t, "the mean square", floats.Sum(x.Mean()), want, 1e-3*want)
}

// In polar form the bridge stops where the field passes through zero, and the mode where it is born.
func TestPolarFormAtTheOrigin(t *testing.T) {
	const laser = "u = p(t - 18) - p + 1\nr' = n*r + kappa*r(t - 18)*cos(u)\np' = 4*n + kappa*r(t - 18)/r*sin(u)\nn' = (P - n - (1 + 2*n)*r^2)/1710"
	s := rotating(laser, "kappa=0.095 P=1.155", 0.09, 0.12)
	bridge := branches.Switch(t.Context(), s.Spec, origin(t, s.equilibria(t, 1, 0, -0.03, -0.02), hopf, 0.1))
	if last := bridge.Points[len(bridge.Points)-1]; !strings.Contains(bridge.Ends[1].Message, "Cartesian") || last.Min[0] > 0.01 {
		t.Errorf("the least amplitude is %g on %s", last.Min[0], describe(bridge))
	}
	// Without a field, n = P = -kappa cos(1 - 18Ω), and Ω = 4n + kappa sin(1 - 18Ω).
	omega := bisect(func(omega float64) float64 { return 0.01*(math.Sin(1-18*omega)-4*math.Cos(1-18*omega)) - omega }, -0.05, 0.05)
	s = rotating(laser, "P=1 kappa=0.01", -0.5, 1)
	expectEnd(t, branches.Equilibria(t.Context(), s.Spec, s.parameters, []float64{1, 0, 0, 0}), "hopf", -0.01*math.Cos(1-18*omega), 1e-8)
}
