package branches_test

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
)

// forced is model for equations that depend on the time.
func forced(equations, parameters string, low, high float64, marks ...float64) setup {
	s := model(equations, parameters, low, high, marks...)
	s.Pattern = models.Plain(must(expr.Periodic(s.Pattern.System, "", s.parameters)))
	return s
}

// firstMark returns the first mark on b.
func firstMark(t *testing.T, b *branches.Branch) branches.Event {
	t.Helper()
	i := slices.IndexFunc(b.Events, func(e branches.Event) bool { return e.Kind == branches.Mark })
	if i < 0 {
		t.Fatalf("no mark on %s", describe(b))
	}
	return b.Events[i]
}

func within(t *testing.T, what string, got, want, tol float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tol) {
		t.Errorf("%s is %.12g, want %.12g", what, got, want)
	}
}

// The response of a linear equation is Re(exp(iwt)/Δ(iw)), and its multipliers are exp(λT) for the roots λ of Δ.
func TestForcedLinearEquation(t *testing.T) {
	const k, w = -2.0, 1.3
	b := forced("x' = -x + k*x(t - tau) + cos(w*t)", "tau=0.5 k=-2 w=1.3", 0.2, 2, 0.8).orbits(t, 0, 0)
	omega := math.Sqrt(k*k - 1)
	expect(t, b, 1e-7, at{torus, math.Acos(1/k) / omega})
	within(t, "the angle", b.Events[nearest(t, b, torus, 1)].Angle, math.Abs(math.Remainder(2*math.Pi*omega/w, 2*math.Pi)), 1e-7)

	mark, x := firstMark(t, b), make([]float64, 1)
	for _, phase := range []float64{0, 0.3} {
		mark.Profile.At(x, phase)
		within(t, "the response", x[0], real(cmplx.Rect(1, 2*math.Pi*phase)/(complex(1, w)-k*cmplx.Rect(1, -w*0.8))), 1e-7)
	}
	if slices.ContainsFunc(mark.Spectra[0].Values, func(mu complex128) bool { return cmplx.Abs(mu-1) < 0.1 }) {
		t.Errorf("there is a trivial multiplier among %v", mark.Spectra[0].Values)
	}
}

func TestForcedClosedForms(t *testing.T) {
	for _, c := range []struct {
		name, equations, parameters string
		start                       []float64
		subharmonic                 int
		period, max, atZero         float64
	}{
		{"square wave", "x' = -a*x + sign(sin(t + 1))", "a=0.7", []float64{0, 0}, 0, 2 * math.Pi, math.Tanh(math.Pi / 2), 1 - (1+math.Tanh(math.Pi/2))/math.E},
		{"periodic delay", "d = 1 + 0.5*sin(t)\nx' = cos(t) - 0.5*a*(x(t - d) - sin(t - d))", "a=0.7", []float64{1, 0}, 0, 2 * math.Pi, 1, 0},
		{"two frequencies", "x' = -a*x + 2*cos(2*t) + sin(2*t) + 1e-9*cos(3*t)", "a=0.7", []float64{0, 0}, 0, 2 * math.Pi, 1, 0},
		{"small units", "1e-12*x'' + 1e-6*a*x' + x = 1e-9*cos(1e6*t)", "a=0.7", []float64{0, 0, 0}, 0, 2e-6 * math.Pi, 1e-9, 0},
		// 4 cos³ u = cos 3u + 3 cos u
		{"subharmonic", "x'' + a*x'*(x^2 + 9*x'^2 - 0.09) + (1/9 - 0.0675)*x + x^3 = 0.00675*cos(t)", "a=0.7", []float64{0.3, 0, 0}, 3, 6 * math.Pi, 0.3, 0.3},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := forced(c.equations, c.parameters, 0.5, 1.2, 1)
			s.Subharmonic = c.subharmonic
			mark, x := firstMark(t, s.orbits(t, c.start...)), make([]float64, 1)
			within(t, "the period", mark.Period, c.period, 1e-9*c.period)
			within(t, "the maximum", mark.Max[0], c.max, 1e-6*c.max)
			nearest := math.Inf(1) // a subharmonic may begin in any period of the forcing
			for k := range max(1, c.subharmonic) {
				mark.Profile.At(x, float64(k)/float64(max(1, c.subharmonic)))
				nearest = min(nearest, math.Abs(x[0]-c.atZero))
			}
			within(t, "the error at t = 0", nearest, 0, 1e-6*c.max)
		})
	}
}

// hill returns the least values of d at which x” + (d + cos t) x = 0 has a solution Σ c_k exp(i(k + offset)t).
func hill(offset float64) []float64 {
	const n = 41
	a := mat.NewSymDense(n, nil)
	for i := range n {
		if a.SetSym(i, i, math.Pow(float64(i-n/2)+offset, 2)); i > 0 {
			a.SetSym(i-1, i, -0.5)
		}
	}
	var eigen mat.EigenSym
	eigen.Factorize(a, false) //nolint:misspell // the name is gonum's
	return eigen.Values(nil)
}

// Its multipliers stay on the circle between the tongues, and the last of those is a hundredth of a step wide.
func TestUndampedMathieu(t *testing.T) {
	b := forced("x'' + (d + cos(t))*x = 0", "d=0.8", -1, 4.5).orbits(t, 0, 0, 0)
	var want []at
	for _, d := range hill(0)[:5] {
		want = append(want, at{pitchfork, d})
	}
	for _, d := range hill(0.5)[:4] {
		want = append(want, at{doubling, d})
	}
	expect(t, b, 1e-6, want...)
	for _, p := range b.Points {
		if d := p.Parameters[0]; d > 1.3 && d < 2.2 && p.Unstable != 0 || d > -0.3 && d < 0.5 && p.Unstable != 1 {
			t.Errorf("%d multipliers are unstable at d = %g", p.Unstable, d)
		}
	}
}

// Adler's equation locks while |W - w| < A, to one stable and one unstable orbit.
func TestLockedPhaseIsAClosedBranch(t *testing.T) {
	b := forced("p' = w - A*sin(p - W*t)", "W=1.1 w=1 A=0.3", 0.5, 1.5).orbits(t, 0, 0)
	expect(t, b, 1e-7, at{fold, 0.7}, at{fold, 1.3})
	if b.Ends[0].Reason != branches.Closed || b.Points[0].Winding[0] != 1 {
		t.Errorf("the winding is %v on %s", b.Points[0].Winding, describe(b))
	}
}

// A population that is killed at the mean rate D/10 dies out where that is its rate of growth.
func TestSwitchWhereAForcedPopulationDiesOut(t *testing.T) {
	s := forced("N' = 0.3*N*(1 - N) - N*C\nC' = -C + D*heaviside(0.5 - mod(t, 5))", "D=1", 0, 5, 4)
	b := s.orbits(t, 0.5, 0, 0)
	expect(t, b, 1e-6, at{transcritical, 3})
	if mark := firstMark(t, s.from(t, b, transcritical, 3)); mark.Unstable != 0 || math.Abs(mark.Max[0]) > 1e-9 {
		t.Errorf("at D = 4 the other branch has N up to %g, and %d unstable multipliers", mark.Max[0], mark.Unstable)
	}
}

// The invaders are an invariant subspace that does not hold the first variable.
func TestSwitchAtAnInvasionOfAConstantSolution(t *testing.T) {
	s := forced("S' = 1 - S - b*(1 + 0.1*cos(t))*S*I\nI' = b*(1 + 0.1*cos(t))*S*I - 2*I", "b=1", 1, 3, 2.5)
	b := s.orbits(t, 1, 0, 0)
	expect(t, b, 1e-6, at{transcritical, 2})
	// The means of the two equations give mean(S) + 2 mean(I) = 1.
	mean := firstMark(t, s.from(t, b, transcritical, 2)).Profile.Mean()
	if within(t, "the balance", mean[0]+2*mean[1], 1, 1e-7); mean[1] < 0.05 {
		t.Errorf("the mean of I is %g", mean[1])
	}
}

func TestWindingOrbits(t *testing.T) {
	for _, c := range []struct {
		name, equations string
		turns           int
		period          float64
	}{
		{"radians", "p' = w - sin(p)", 1, 2 * math.Pi / math.Sqrt(3)},
		{"backwards in turns", "p' = -w - sin(2*pi*p)", -1, 1 / math.Sqrt(3)},
		{"degrees", "p' = w - sin(p*pi/180)", 1, 360 / math.Sqrt(3)},
		{"feedback over several turns", "p' = w + 0.1*(p(t - 9) - p) + b*sin(p)", 1, 2 * math.Pi * 1.9 / 2},
	} {
		t.Run(c.name, func(t *testing.T) {
			mark := firstMark(t, model(c.equations, "w=3 b=0", 1.5, 3, 2).orbits(t, 0))
			if within(t, "the period", mark.Period, c.period, 1e-8*c.period); !slices.Equal(mark.Winding, []int{c.turns}) || mark.Unstable != 0 {
				t.Errorf("the winding is %v, with %d unstable multipliers", mark.Winding, mark.Unstable)
			}
		})
	}
}

func TestEquilibriaCloseAfterAWholeTurn(t *testing.T) {
	b := model("p'' + 0.3*p' + sin(p) = I", "I=0", -2, 2).equilibria(t, 0, 0)
	if expect(t, b, 1e-9, at{fold, -1}, at{fold, 1}); b.Ends[0].Reason != branches.Closed {
		t.Errorf("it does not close: %s", describe(b))
	}
}

func TestForcingThatComesToAStandstill(t *testing.T) {
	expectEnd(t, forced("x' = -x + cos(w*t)", "w=1", 0, 3).orbits(t, 0, 0), "unbounded", 0, 0)
}

// A cubic term leaves the borders of the tongues where they are, and bends the branches from them towards smaller d.
// The two borders of the fourth tongue are 1e-4 apart, so their multipliers all but share two eigenvectors.
func TestBranchesFromANarrowTongue(t *testing.T) {
	s := forced("x'' + (d + e*cos(t))*x + x^3 = 0", "d=3.95 e=0.4", 3.9, 4.1)
	rest := s.orbits(t, 0, 0, 0)
	if len(rest.Events) != 2 {
		t.Fatalf("want two borders on %s", describe(rest))
	}
	for _, border := range rest.Events {
		b := branches.Switch(t.Context(), s.Spec, origin(t, rest, pitchfork, border.Parameters[0]))
		expectEnd(t, b, "bound", 3.9, 0)
		// By averaging, d + 3A²/4 stays the same.
		want := math.Sqrt((border.Parameters[0] - 3.9) * 4 / 3)
		within(t, "the amplitude", max(b.Points[0].Max[0], -b.Points[0].Min[0]), want, 0.2*want)
	}
}

// Two like pendulums turn together, whether a spring or the sine of their difference joins them.
func TestWindingOrbitsLoseTheTurnsOfTheTransient(t *testing.T) {
	for _, c := range []struct {
		equations string
		start     []float64
	}{
		{"p' = w - sin(p)\nq' = w - sin(q) + sin(p - q)", []float64{0, 20}},
		{"p' = w - sin(p)\nq' = w - sin(q) + p - q", []float64{0, 20}},
	} {
		mark, x := firstMark(t, model(c.equations, "w=2", 1.2, 3, 1.25).orbits(t, c.start...)), make([]float64, 2)
		mark.Profile.At(x, 0)
		within(t, "the period", mark.Period, 2*math.Pi/0.75, 1e-6)
		within(t, "the first angle", x[0], 0, 2*math.Pi)
		within(t, "the second", x[1], x[0], 1e-6)
	}
}
