package scalar

import (
	"math"
	"testing"
)

func TestRoot(t *testing.T) {
	for name, c := range map[string]struct {
		f     func(float64) float64
		want  float64
		calls int
	}{
		"smooth": {func(x float64) float64 { return math.Exp(x) - 2 }, math.Ln2, 8},
		"steep":  {func(x float64) float64 { return math.Tanh(1e6 * (x - 0.3)) }, 0.3, 35},
		"jump":   {func(x float64) float64 { return math.Copysign(1, 0.7-x) }, 0.7, 45},
	} {
		calls := 0
		got, err := Root(func(x float64) (float64, error) { calls++; return c.f(x), nil }, 0, c.f(0), 1, c.f(1), 1e-12, 0)
		if err != nil || math.Abs(got-c.want) > 1e-12 || calls > c.calls {
			t.Errorf("%s: got %v, %v in %d calls; want %v in %d", name, got, err, calls, c.want, c.calls)
		}
	}
}
