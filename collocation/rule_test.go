package collocation

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// Each twin is exact on polynomials of the rule's degree, and writes nothing beyond its pieces.
func TestRuleOnPolynomials(t *testing.T) {
	const guard = 7
	offsets, at := []float64{0.3, -0.5, -1.2}, []float64{0, 0.37, 1}
	for m := MinDegree; m <= MaxDegree; m++ {
		r := ruleOf(m)
		var x, want []float64
		for _, c := range offsets {
			for _, s := range r.node {
				x, want = append(x, math.Pow(s+c, float64(m))), append(want, float64(m)*math.Pow(s+c, float64(m-1)))
			}
		}
		for twin, slopes := range []func(dx, x []float64){r.slopes, r.slopesGo} {
			dx := slices.Repeat([]float64{guard}, len(x)+1)
			if slopes(dx, x); !floats.EqualApprox(dx, append(want, guard), 1e-11) {
				t.Errorf("degree %d, twin %d: slopes %v, want %v", m, twin, dx, want)
			}
		}
		for twin, bases := range []func(l []float64){r.bases, r.basesGo} {
			l := slices.Repeat([]float64{guard}, len(x)+1)
			for i, s := range at {
				l[i*(m+1)] = s
			}
			bases(l[:len(x)])
			for i, s := range at {
				got, want := dot(l[i*(m+1):][:m+1], x[i*(m+1):]), math.Pow(s+offsets[i], float64(m))
				if !(math.Abs(got-want) < 1e-13) || l[len(x)] != guard {
					t.Errorf("degree %d, twin %d: the value at %g is %g, want %g; the guard is %g", m, twin, s, got, want, l[len(x)])
				}
			}
		}
	}
}
