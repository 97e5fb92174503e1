package collocation

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
)

func TestSweepAgreesWithItsTwin(t *testing.T) {
	sys, err := expr.Compile(`
		x' = y*x(t - a) - z(t - 0.01) + sin(x)
		y' = x*y(t - a) + x(t - a)
		z' = y(t - 2.3) - z^2
		w' = x(t - a) - w*z`, []string{"a"})
	if err != nil {
		t.Fatal(err)
	}
	for degree := MinDegree; degree <= MaxDegree; degree++ {
		x := Sample(Regrid([]float64{0, 0.02, 0.3, 1}, 9), degree, 4, func(x []float64, s float64) {
			for v := range x {
				x[v] = math.Cos(2*math.Pi*s + float64(v))
			}
		})
		var v variation
		if err := v.evaluate(sys, Orbit{Profile: x, Period: 1, Parameters: []float64{0.4}}, true); err != nil {
			t.Fatal(err)
		}
		random := make([]float64, len(x.Values))
		linalg.Scatter(random, degree)
		for _, twist := range []float64{0, 1, -1} {
			for _, forcing := range [][]float64{nil, random} {
				var s sweep[float64]
				s.assemble(&v, models.Plain(sys).Modes[0], []float64{1, 2, 3, 4}, twist, nil)
				state := make([]float64, s.stateLen())
				linalg.Scatter(state, 0)
				s.pass(state, forcing)
				got := slices.Clone(s.values())
				clear(s.z)
				s.load(state)
				if s.runGo(0, s.intervals(), forcing); !floats.EqualApprox(got, s.values(), 1e-12) || floats.Norm(got, 2) < 1 {
					t.Errorf("degree %d, twist %g, forced %t: the passes differ", degree, twist, forcing != nil)
				}
			}
		}
	}
}
