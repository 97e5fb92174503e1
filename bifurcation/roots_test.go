package bifurcation_test

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/models"
)

// lambert returns the branch k of Lambert's W, by Newton's method on w + log w = log z + 2πik.
func lambert(z complex128, k int) complex128 {
	target := cmplx.Log(z) + complex(0, 2*math.Pi*float64(k))
	w := target
	if k == 0 {
		w = cmplx.Log(1 + z)
	}
	for range 60 {
		w -= (w + cmplx.Log(w) - target) / (1 + 1/w)
	}
	return w
}

// The roots of z' = a z + b z(t - tau) are a + W_k(b tau exp(-a tau))/tau.
func TestRootsAreLamberts(t *testing.T) {
	for _, c := range []struct {
		a, tau float64
		b      complex128
	}{{-1, 1, -2}, {-1, 40, -2}, {0.5, 1e-3, 3}, {-300, 1, 400}, {-1, 2, 1 + 2i}, {-1e-6, 1e6, -2e-6i}} {
		mode := models.Mode{Dim: 1, Terms: []models.Term{{Input: models.Input{Delay: models.Now}, Weight: 1}, {Entry: 1, Weight: c.b}}}
		spectrum, err := bifurcation.NewCharacteristic(mode, []float64{c.a, 1}, []float64{c.tau}).Roots(1, true)
		if err != nil {
			t.Fatal(err)
		}
		var want []complex128
		for k := -100; k <= 100; k++ {
			want = append(want, complex(c.a, 0)+lambert(c.b*complex(c.tau*math.Exp(-c.a*c.tau), 0), k)/complex(c.tau, 0))
		}
		slices.SortFunc(want, func(x, y complex128) int { return int(math.Copysign(1, real(y)-real(x))) })
		got := spectrum.Values()
		for i, z := range want {
			if (i < 6 || real(z) > 0) && !slices.ContainsFunc(got, func(w complex128) bool { return cmplx.Abs(w-z) < 1e-10*cmplx.Abs(z) }) {
				t.Errorf("%+v: the root %v is missing", c, z)
			}
		}
		for _, z := range got {
			if !slices.ContainsFunc(want, func(w complex128) bool { return cmplx.Abs(w-z) < 1e-10*cmplx.Abs(z) }) {
				t.Errorf("%+v: %v is no root", c, z)
			}
		}
	}
}
