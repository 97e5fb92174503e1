package branches_test

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/continuation"
)

// The places of all these bifurcations follow from the equations by hand.
func TestEquilibriumBifurcations(t *testing.T) {
	hayes := math.Acos(-0.5) / math.Sqrt(3) // the first Hopf delay of x' = -x - 2 x(t - tau)
	for name, c := range map[string]struct {
		setup
		guess []float64
		want  []at
	}{
		"two folds within a step": {model("x' = p + 1e-4*x - x^3", "p=-1", -1, 1), []float64{-1},
			[]at{{fold, 2 * math.Pow(1e-4/3, 1.5)}, {fold, -2 * math.Pow(1e-4/3, 1.5)}}},
		"a start on the fold":           {model("x' = p - x^2", "p=0", -1, 1), []float64{0}, []at{{fold, 0}}},
		"a start on a Hopf point":       {model("x' = -p*x(t - 1)", fmt.Sprint("p=", math.Pi/2), 1, 2), []float64{0}, []at{{hopf, math.Pi / 2}}},
		"a bound on a Hopf point":       {model("x' = -p*x(t - 1)", "p=1", 1, math.Pi/2), []float64{0}, nil},
		"a mark on a pitchfork":         {model("x' = p*x - x^3", "p=-1", -1, 1, 0), []float64{0}, []at{{pitchfork, 0}}},
		"a curved transcritical":        {model("x' = (x - sin(p))*(p + 0.7 - 2*x + 2*sin(p))", "p=-2", -2, 1), []float64{-0.91}, []at{{transcritical, -0.7}}},
		"a transcritical in billions":   {model("x' = x*(p - x/1e9)", "p=-1", -1, 1), []float64{0}, []at{{transcritical, 0}}},
		"a transcritical in billionths": {model("x' = x*(p - x*1e9)", "p=-1", -1, 1), []float64{0}, []at{{transcritical, 0}}},
		"a pitchfork of quadratic terms": {model("x' = 10*(y - x)\ny' = x*(r - z) - y\nz' = x*y - 8/3*z", "r=0.5", 0, 30), []float64{0, 0, 0},
			[]at{{pitchfork, 1}}},
		"its side branch": {model("x' = 10*(y - x)\ny' = x*(r - z) - y\nz' = x*y - 8/3*z", "r=10", 0, 30), []float64{5, 5, 9},
			[]at{{pitchfork, 1}, {hopf, 470. / 19}, {hopf, 470. / 19}}},
		"a window of 2e-5": {model("g = 1e-10 - (p - 0.37)^2\nx' = g*x - y\ny' = x + g*y", "p=0", 0, 1), []float64{0, 0},
			[]at{{hopf, 0.37 - 1e-5}, {hopf, 0.37 + 1e-5}}},
		"one pair in as another goes out": {model("x' = (p - 0.5)*x - y\ny' = x + (p - 0.5)*y\nu' = (0.5001 - p)*u - 3*v\nv' = 3*u + (0.5001 - p)*v", "p=0", 0, 1),
			[]float64{0, 0, 0, 0}, []at{{hopf, 0.5}, {hopf, 0.5001}}},
		"two frequencies at once": {model("x' = p*x - y\ny' = x + p*y\nu' = p*u - 3*v\nv' = 3*u + p*v", "p=-0.3", -1, 1),
			[]float64{0, 0, 0, 0}, []at{{hopf, 0}, {hopf, 0}}},
		"a stiff partner": {model("x' = -x - 2*x(t - tau)\ny' = 1e7*(x - y)", "tau=0.1", 0, 6), []float64{0, 0},
			[]at{{hopf, hayes}, {hopf, hayes + 2*math.Pi/math.Sqrt(3)}}},
		"a slow pair beside a fast decay": {model("x' = p*x - 0.01*y\ny' = 0.01*x + p*y\nz' = 1e7*(x - z)", "p=-1", -1, 1), []float64{0, 0, 0}, []at{{hopf, 0}}},
		"mixed units": {model("x' = -x - 2e12*y(t - tau)\ny' = 1e-12*(-x - 2e12*y(t - tau)) + 1e-12*x - y", "tau=0.1", 0, 3), []float64{1e6, 1e-6},
			[]at{{hopf, hayes}}},
		"a corner": {model("x' = p - x - 0.5*abs(x)", "p=-1", -1, 1), []float64{-2}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			expect(t, c.equilibria(t, c.guess...), 1e-6, c.want...)
		})
	}
}

func TestEquilibriumEnds(t *testing.T) {
	loop := model("x' = 1 - x^2 - p^2", "p=1", -3, 3).equilibria(t, 0) // from one of its folds
	expectEnd(t, loop, branches.Closed, 1, 1e-9)
	expect(t, loop, 1e-8, at{fold, 1}, at{fold, -1})

	expectEnd(t, model("x' = -x(t - 2 + p^2)", "p=1", 0.7, 3).equilibria(t, 0), branches.ZeroDelay, math.Sqrt2, 1e-15)

	root := model("x' = sqrt(p) - x", "p=1", 1e-6, 4).equilibria(t, 1) // it is not defined just beyond the bound
	expectEnd(t, root, continuation.Bound, 1e-6, 0)
}

func TestPoorGuesses(t *testing.T) {
	for name, c := range map[string]struct {
		equations   string
		guess, want float64
	}{
		"saturated":               {"x' = p - 2*tanh(x)", 30, math.Atanh(0.5)},
		"behind a local minimum":  {"x' = x^3 - 2*x + 1 + p", 0.9, -1.7692923542386314},
		"nine decades too small":  {"x' = 1e9*p - x", 0, 1e9},
		"nine decades too large":  {"x' = p - (1e9*x)^3", 1, 1e-9},
		"where the slope is zero": {"x' = p - x^3", 0, 1},
	} {
		t.Run(name, func(t *testing.T) {
			s := model(c.equations, "p=1", 0.9, 1.1, 1)
			b := branches.Equilibria(t.Context(), s.Spec, s.parameters, []float64{c.guess})
			if c.guess*c.want < 0 { // it says so
				b.Warnings = b.Warnings[1:]
			}
			if got := sound(t, b).Events[0].State[0]; math.Abs(got/c.want-1) > 1e-10 {
				t.Errorf("got %v, want %v", got, c.want)
			}
		})
	}
}

func TestFailuresNameTheirCause(t *testing.T) {
	s := model("x' = p - log(x)\ny' = -y", "p=1", 0, 2)
	b := branches.Equilibria(t.Context(), s.Spec, s.parameters, []float64{-2, 0})
	if want := "the equation for x' is NaN at x = -2"; len(b.Points) != 0 || !strings.Contains(b.Ends[0].Message, want) {
		t.Errorf("got %q, want %q", b.Ends[0].Message, want)
	}
}

func TestCancellationKeepsThePoints(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s, seen := model("x' = p - x", "p=0", 0, 1), 0
	s.Progress = func(branches.Point) {
		if seen++; seen == 3 {
			cancel()
		}
	}
	if b := branches.Equilibria(ctx, s.Spec, s.parameters, []float64{0}); len(b.Points) != 4 || b.Ends[1].Reason != continuation.Interrupted {
		t.Errorf("got %s; want the start and three steps", describe(b))
	}
}

// The count of unstable roots at every point of a random system with two delays
// is that of the argument principle, which knows nothing of eigenvalues.
func TestCountsAgreeWithTheArgumentPrinciple(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 11))
	for range 12 {
		var m [3][4]float64 // the 2×2 matrices of the delays 0, tau and 0.7
		var rows [2]string
		for k, arg := range []string{"", "(t - tau)", "(t - 0.7)"} {
			for e := range 4 {
				m[k][e] = math.Round(1e3*rng.NormFloat64()) / 1e3
				rows[e/2] += fmt.Sprintf(" + (%g)*%c%s", m[k][e], "xy"[e%2], arg)
			}
		}
		b := model("x' = 0"+rows[0]+"\ny' = 0"+rows[1], "tau=1", 0, 6).equilibria(t, 0, 0)
		det := func(z complex128, tau float64) complex128 {
			d := [4]complex128{z, 0, 0, z}
			for k, lag := range []float64{0, tau, 0.7} {
				for e := range d {
					d[e] -= complex(m[k][e], 0) * cmplx.Exp(-z*complex(lag, 0))
				}
			}
			return d[0]*d[3] - d[1]*d[2]
		}
		events := map[int]bool{}
		for _, e := range b.Events {
			events[e.Index] = true
			if size := cmplx.Abs(det(complex(0, e.Omega), e.Parameters[0])); size > 1e-8 {
				t.Errorf("%v: the determinant is %g at the %s at %v", m, size, e.Kind, e.Parameters)
			}
		}
		for i, p := range b.Points {
			if events[i] || i%3 != 0 {
				continue
			}
			f := func(omega float64) complex128 { return det(complex(0, omega), p.Parameters[0]) }
			if want := int(math.Round(1 - winding(f, 0, 300, 0)/math.Pi)); p.Unstable != want {
				t.Errorf("%v: %d unstable roots at %v, want %d", m, p.Unstable, p.Parameters, want)
			}
		}
	}
}

// winding returns the change in the argument of f from a to b.
func winding(f func(float64) complex128, a, b float64, depth int) float64 {
	if turn := cmplx.Phase(f(b) / f(a)); b-a < 0.02*(1+a) && math.Abs(turn) < 0.3 || depth > 50 {
		return turn
	}
	return winding(f, a, (a+b)/2, depth+1) + winding(f, (a+b)/2, b, depth+1)
}

// An imperfection splits a pitchfork or a crossing into two branches that only come close.
func TestBranchesDoNotJumpToANeighbour(t *testing.T) {
	for _, equations := range []string{"x' = p*x - x^3 + e", "x' = p*x - x^2 + e"} {
		for _, e := range []string{"1e-3", "1e-5", "1e-8"} {
			b := model(equations, "p=-1 e="+e, -1, 1).equilibria(t, 1)
			expect(t, b, 0)
			if x := b.Points[len(b.Points)-1].State[0]; math.Abs(x-1) > 0.01 {
				t.Errorf("%s, e = %s: it ends at x = %v, want 1", equations, e, x)
			}
		}
	}
	// The other branch of the pitchfork turns at a fold, and returns beside x = 0.
	expect(t, model("x' = p*x - x^3 + 1e-6", "p=1", -1, 1).equilibria(t, -1), 1e-9, at{fold, 3 * math.Cbrt(0.25e-12)})
	expect(t, model(circle+"z' = (p + x)*z - z^3 + 1e-4", "p=-1", -1, 1).orbits(t, 1, 0, 0), 0)
}

// The branch p = x² - 2cx crosses x = 0 at p = 0, and turns at p = -c². Within one step, the two look like a pitchfork.
func TestAFoldBesideATranscriticalPoint(t *testing.T) {
	for _, c := range []float64{0.002, 0.003, -0.005, 0.01} {
		s := model("x' = x*(p + 2*c*x - x^2)", fmt.Sprintf("p=0.9 c=%v", c), -1, 1)
		expect(t, s.equilibria(t, 1), 1e-7, at{fold, -c * c}, at{transcritical, 0})
	}
}
