package difference

import (
	"math"
	"testing"
)

func TestRadius(t *testing.T) {
	sin, cos := math.Sincos(0.8)
	for name, c := range map[string]struct {
		terms []Term
		want  float64
	}{
		"no loop":    {[]Term{{0, 0, -1, 1}, {1, 1, -1, 1}, {1, 0, 0, 5}}, 0},
		"two delays": {[]Term{{0, 0, -1, -2}, {0, 0, 0, 0.6}, {0, 0, 1, -0.8}}, 0.7},
		"a rotation, whose absolute values would give more": {[]Term{
			{0, 0, -1, 1}, {1, 1, -1, 1},
			{0, 0, 0, complex(0.9*cos, 0)}, {0, 1, 0, complex(-0.9*sin, 0)}, {1, 0, 0, complex(0.9*sin, 0)}, {1, 1, 0, complex(0.9*cos, 0)},
		}, 0.9},
		// The eigenvalues are 0.3 exp(iθ) ± 0.4 i.
		"a phase between two matrices": {[]Term{{0, 0, -1, 1}, {1, 1, -1, 1}, {0, 0, 0, 0.3}, {1, 1, 0, 0.3}, {0, 1, 1, 0.4}, {1, 0, 1, -0.4}}, 0.7},
	} {
		if got := New(2, c.terms).Radius(); math.Abs(got-c.want) > 1e-8 {
			t.Errorf("%s: the radius is %.10g, want %g", name, got, c.want)
		}
	}
}

func TestRegularitySeesTwoDirectionsTurnAtOnce(t *testing.T) {
	at := func(a complex128) []Term {
		return []Term{{0, 0, -1, a}, {1, 1, -1, a}, {0, 1, -1, 1e-3 * a}, {1, 0, -1, 1e-3 * a}}
	}
	if got := New(2, at(-1)).Regularity(at(2)); math.Abs(got+0.5) > 1e-12 {
		t.Errorf("the regularity is %g, want -0.5", got)
	}
}
