package expr_test

import (
	"slices"
	"testing"

	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
)

func TestPastedEquations(t *testing.T) {
	for _, source := range []string{
		"2*x' = -3*x(t - τ)^2",
		"2·x′(t)\u00a0=\u2009−3×x(t−τ)²,",
		"2*x' = -3*x(t - τ)⁺². # (1)",
		"2⋅𝑥′ = −3⨯𝑥(𝑡 − 𝜏)²",
		"２＊ｘ＇＝－３＊ｘ（ｔ－τ）＾２",
		"2 dx/dt = -3*x(t - τ)^2",
		"(1 + 1) dx(t)/dt = -3*x(t - τ)^2",
		"2*d x/d t = -3*x(t - τ)^2",
		"2*d/dt x(t) = -3*x(t - τ)^2",
		"2*d/dt(x) = -3*x(t - τ)^2",
		"2 ẋ = -3*x(t - τ)^2",
		"2*x\u0307(t) = -3*x(t - τ)^2",
	} {
		for _, delay := range []string{"τ", "𝜏"} {
			sys, err := expr.Compile(source, []string{delay})
			if err != nil {
				t.Errorf("%q: %v", source, err)
				continue
			}
			p, out := []float64{0.7}, [][]float64{{0}}
			in := slices.Repeat([][]float64{{4}}, len(sys.Signature().Inputs))
			sys.Field().Eval(out, in, p)
			if names, delays := sys.Signature().Variables, models.Delays(sys, p); out[0][0] != -24 || !slices.Equal(names, []string{"x"}) || !slices.Equal(delays, p) {
				t.Errorf("%q: got %v' = %v with the delays %v", source, names, out[0][0], delays)
			}
		}
	}
}
