package phase

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/contin-dde/contin/models"
)

// modesOf returns the modes of a circulant network, with their eigenvalues alone.
func modesOf(w ...float64) (modes []models.Mode) {
	for k, lambda := range circulant(w).spectrum()[:len(w)/2+1] {
		if math.Abs(imag(lambda)) < 1e-14 {
			lambda = complex(real(lambda), 0)
		}
		modes = append(modes, models.Mode{Index: k, Eigenvalue: lambda})
	}
	return modes
}

// decays is Hayes's criterion for z' = a z + b z(t - tau), with a complex b.
func decays(a float64, b complex128, tau float64) bool {
	size := cmplx.Abs(b)
	return a < -size || a < size && tau*math.Sqrt(size*size-a*a) < math.Abs(cmplx.Phase(b))-math.Acos(-a/size)
}

func TestEveryFrequencyAndItsStability(t *testing.T) {
	const strength = 0.05
	m := withTerms(strength, []complex128{0, -1i})
	var byTheorem, against int
	for _, w := range [][]float64{{0, 1, 0.5, 0.5, 1}, {0, 1, 0.1, 0, 0}, {0.3, 1, -0.2, 0.6}, {0, 1, -0.15, 0.1, 0.1, -0.15, 1}, {0, -1, -0.5}} {
		modes := modesOf(w...)
		sum := real(modes[0].Eigenvalue)
		for _, tau := range []float64{0, 0.5, 3, 19, 44, 160, 700} {
			found, err := m.Synchronous(t.Context(), modes, tau)
			if err != nil {
				t.Fatal(err)
			}
			miss := func(omega float64) float64 { return 1 - strength*sum*math.Sin(omega*tau) - omega }
			count := 0
			for omega := 0.5 + 1e-5/math.Pi; omega < 1.5; omega += 1e-5 {
				if miss(omega)*miss(omega+1e-5) < 0 {
					count++
				}
			}
			if len(found) != count {
				t.Errorf("weights %g, tau = %g: got %d frequencies, want %d", w, tau, len(found), count)
			}
			for _, f := range found {
				gain := strength * math.Cos(f.Omega*tau)
				stable := 1+gain*sum*tau > 0
				for _, mode := range modes[1:] {
					stable = stable && decays(-gain*sum, complex(gain, 0)*mode.Eigenvalue, tau)
				}
				if math.Abs(miss(f.Omega)) > 1e-11 || f.Stable != stable || f.Neutral {
					t.Errorf("weights %g, tau = %g: got %+v, but stable is %v", w, tau, f, stable)
				}
				if stable == (gain*sum > 0) {
					byTheorem++
				} else {
					against++
				}
			}
		}
	}
	if byTheorem == 0 || against == 0 {
		t.Errorf("the sign of H' decides %d states and not %d; both kinds should be checked", byTheorem, against)
	}
}

// Each average is a sine or a cosine of ω times a delay, as in TestInteraction.
func TestFrequenciesWithSeveralDelays(t *testing.T) {
	const eps, tau = 0.01, 150
	m, err := reduce(t, "eps*(sum(x_j(t - tau - 40) + y_j - x(t - tau)/2) + y(t - 2*tau))")
	if err != nil {
		t.Fatal(err)
	}
	found, err := m.Synchronous(t.Context(), modesOf(0, 1, 0, 1), tau)
	if err != nil || len(found) == 0 {
		t.Fatalf("got %v and %v", found, err)
	}
	for _, f := range found {
		w := f.Omega
		if want := 1 + eps*(2*(-math.Sin(w*(tau+40))/2-0.5+math.Sin(w*tau)/4)-math.Cos(2*w*tau)/2); math.Abs(w-want) > 1e-11 {
			t.Errorf("got %.13g, where the phases advance at %.13g", w, want)
		}
	}
}

func TestDisconnectedSynchronyIsNeutral(t *testing.T) {
	found, err := withTerms(0.05, []complex128{0, -1i}).Synchronous(t.Context(), modesOf(0, 0, 1, 0), 0.5)
	if err != nil || len(found) != 1 || found[0].Stable || !found[0].Neutral {
		t.Errorf("got %+v and %v", found, err)
	}
}
