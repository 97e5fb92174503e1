package collocation

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/contin-dde/contin/models/expr"
	"github.com/contin-dde/contin/models/network"
)

// rotor is z' = (mu + i w - (1 + i g)|z|²) z + K z_j(t - tau). The variable s does not act back, and c stays at zero.
const rotor = `
q = x^2 + y^2
x' = (mu - q)*x - (w - g*q)*y + K*sum(x_j(t - tau)) + c
y' = (mu - q)*y + (w - g*q)*x + K*sum(y_j(t - tau))
s' = x - s
c' = -c
`

// On z = r exp(iΩt), with a sender that lags by the angle φ, the equations are autonomous
// in the rotating frame. The left null vector there is (-g, 1), so
//
//	Z = exp(iΩt) (i - g) / (rΩ (1 + K tau (cos φ - g sin φ))).
func TestAdjointOfRotatingWaves(t *testing.T) {
	const r, omega, g, size = 0.8, 1.7, 0.6, 5
	node, err := expr.CompileNode(rotor, []string{"mu", "w", "g", "K", "tau"}, size)
	if err != nil {
		t.Fatal(err)
	}
	ring, err := network.Circulant([]float64{0, 1, 0, 0, 0})
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		K, tau float64
		wave   int
	}{
		"no feedback":             {0, 1, 0},
		"no delay":                {0.3, 0, 0},
		"a delay within a step":   {0.3, 0.01, 0},
		"a delay":                 {0.3, 1.1, 0},
		"a delay of some periods": {0.3, 12.5, 0},
		"an unstable orbit":       {-4, 1.1, 0},
		"a wave":                  {0.3, 0.4, 2},
		"a wave without delay":    {0.3, 0, 1},
	} {
		t.Run(name, func(t *testing.T) {
			pattern, err := ring.Pattern(node, network.Shape{Wave: c.wave})
			if err != nil {
				t.Fatal(err)
			}
			sin, cos := math.Sincos(omega*c.tau - 2*math.Pi*float64(c.wave)/size)
			o := Orbit{Period: 2 * math.Pi / omega, Parameters: []float64{r*r - c.K*cos, omega + g*r*r + c.K*sin, g, c.K, c.tau}}
			o.Profile = Sample(Regrid([]float64{0, 0.1, 0.5, 1}, 40), 8, 4, func(x []float64, s float64) {
				sin, cos := math.Sincos(2 * math.Pi * s)
				x[0], x[1], x[2], x[3] = r*cos, r*sin, r*(cos+omega*sin)/(1+omega*omega), 0
			})
			z, estimate, err := Adjoint(t.Context(), pattern.System, o, 1e-10)
			if err != nil || estimate > 1e-10 {
				t.Fatalf("got the estimate %g and the error %v", estimate, err)
			}
			got, size := make([]float64, 4), 1/(r*omega*(1+c.K*c.tau*(cos-g*sin)))
			for k := range 200 {
				s := float64(k) * math.Phi
				z.At(got, s)
				sin, cos := math.Sincos(2 * math.Pi * s)
				zx, zy := size*(-g*cos-sin), size*(cos-g*sin)
				// Z_c' = Z_c - Z_x, and Z_x' = -Ω Z_y.
				for v, want := range []float64{zx, zy, 0, (zx - omega*zy) / (1 + omega*omega)} {
					if math.Abs(got[v]-want) > 1e-9*math.Abs(size) {
						t.Fatalf("variable %d at the phase %g: got %.12g, want %.12g", v, s, got[v], want)
					}
				}
			}
		})
	}
}

func TestAdjointRefuses(t *testing.T) {
	o := Orbit{Period: 4, Profile: Sample(Uniform(10), 4, 1, func(x []float64, s float64) { x[0] = math.Sin(2 * math.Pi * s) })}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for equation, want := range map[string]error{"x' = -x(t - 1 - x/9)": errStateDependent, "x' = -pi/2*x(t - 1)": context.Canceled} {
		sys, err := expr.Compile(equation, nil)
		if err != nil {
			t.Fatal(err)
		}
		if _, _, err := Adjoint(cancelled, sys, o, 1e-7); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", equation, err, want)
		}
	}
}
