package branches

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
)

// inTime returns a variable of a profile as a function of time.
func inTime(p collocation.Profile, period float64, v int) func(float64) float64 {
	return func(t float64) float64 {
		x := make([]float64, p.Dim)
		p.At(x, t/period)
		return x[v]
	}
}

// A shift in time is its own advance, so Z pairs with x' to 1 at every time, not only in the mean:
// Z(t) x'(t) + ∫ Z(s) B(s) x'(s - tau) ds over [t, t + tau], where B is the delayed coefficient.
func TestResponseOfMackeyGlassPairsWithTheFlow(t *testing.T) {
	const tau = 1.5 // the orbit is unstable, beyond its doubling
	sys, err := expr.Compile("x' = 2*x(t - tau)/(1 + x(t - tau)^10) - x", []string{"tau"})
	if err != nil {
		t.Fatal(err)
	}
	spec := Spec{Pattern: models.Plain(sys), Vary: Range{Low: 1, High: 1.55, Marks: []float64{tau}}}
	b := Orbits(t.Context(), spec, []float64{1}, []float64{1.1})
	b.Respond(t.Context(), spec.Mesh)
	if len(b.Events) != 2 || b.Events[0].Response != nil || b.Events[1].Response == nil || b.Warnings != nil {
		t.Fatalf("got %d events, and the warnings %q", len(b.Events), b.Warnings)
	}
	e := b.Events[1]
	x, z := inTime(*e.Profile, e.Period, 0), inTime(*e.Response, e.Period, 0)
	flow := func(t float64) float64 { return 2*x(t-tau)/(1+math.Pow(x(t-tau), 10)) - x(t) }
	for k := range 20 {
		now := float64(k) * e.Period / 20
		got := z(now)*flow(now) + quad.Fixed(func(s float64) float64 {
			power := math.Pow(x(s-tau), 10)
			return z(s) * 2 * (1 - 9*power) / ((1 + power) * (1 + power)) * flow(s-tau)
		}, now, now+tau, 300, nil, 0)
		if math.Abs(got-1) > 2e-6 {
			t.Errorf("at t = %g: got %.9g", now, got)
		}
	}
}

func TestCycleAndResponseOfARelaxationOscillator(t *testing.T) {
	const mu = 100
	sys, err := expr.Compile("x' = mu*(x - x^3/3 - y)\ny' = x/mu", []string{"mu"})
	if err != nil {
		t.Fatal(err)
	}
	spec := Spec{Pattern: models.Plain(sys), Vary: Range{High: mu}, Mesh: collocation.Settings{Degree: 8, Tolerance: 1e-11}}
	o, estimate, err := Cycle(t.Context(), spec, []float64{mu}, []float64{1, 0})
	if err != nil {
		t.Fatal(err)
	}
	// Dorodnitsyn's expansion of van der Pol's period, whose next term is of the order mu^(-4/3).
	if want := (3-2*math.Ln2)*mu + 7.014322/math.Cbrt(mu) - (2*math.Log(mu)/3+1.3233)/mu; math.Abs(o.Period-want) > 0.01 {
		t.Errorf("got the period %.8g, want %.8g", o.Period, want)
	}
	z, _, err := collocation.Adjoint(t.Context(), sys, o, estimate)
	if err != nil {
		t.Fatal(err)
	}
	x, response := make([]float64, 2), make([]float64, 2)
	for i, s := range z.Mesh[1:] {
		s = (s + 2*z.Mesh[i]) / 3
		o.At(x, s)
		z.At(response, s)
		if got := response[0]*mu*(x[0]-x[0]*x[0]*x[0]/3-x[1]) + response[1]*x[0]/mu; math.Abs(got-1) > 1e-6 {
			t.Errorf("Z·x' is %.10g at the phase %g", got, s)
		}
	}
}
