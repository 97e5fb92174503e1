package collocation

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
	"github.com/contin-dde/contin/models/network"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// If d solves the linearised equations for b, a central difference of the residual along d gives b.
func TestJacobianIsThatOfFiniteDifferences(t *testing.T) {
	names := []string{"p"}
	node := must(expr.CompileNode("x' = y - sum(tanh(x_j(t - p - 0.3*x(t - 1 - 0.2*y)))*y)\ny' = -x(t - p - 0.3*x(t - 1 - 0.2*y))", names, 4))
	ring := must(network.Circulant([]float64{0, 1, 0.3, 0}))
	for name, pattern := range map[string]models.Pattern{
		"constant": models.Plain(must(expr.Compile("x' = p*y(t - p)*x\ny' = -sin(x(t - 2.5))", names))),
		"nested":   models.Plain(must(expr.Compile("x' = y*x(t - p - 0.4*sin(p*y(t - 1 - 0.5*x(t - p - 0.3*x*y))))\ny' = -y(t - 2 - x(t - 0.5)) - p*x", names))),
		"backward": models.Plain(must(expr.Compile("x' = y(t - 3 - 2*p*x)\ny' = -x", names))), // t - tau is not monotonic
		"wave":     must(ring.Pattern(node, network.Shape{Wave: 1})),
		"full":     must(ring.Pattern(node, network.Shape{Full: true})),
	} {
		dim := pattern.System.Field().Outputs()
		x := Sample(Regrid([]float64{0, 0.2, 1}, 13), 6, dim, func(x []float64, s float64) {
			for v := range x {
				x[v] = math.Cos(2*math.Pi*s+float64(v)) + 0.2*math.Sin(4*math.Pi*s)
			}
		})
		y := Orbit{Profile: x, Period: 2.2, Parameters: []float64{0.9}}
		p := NewPeriodic(Family{Pattern: pattern, Free: []int{0}, Span: []float64{1}}, y, x, slices.Repeat([]float64{1}, dim))
		u := Pack(x, 0.9, y.Period)
		n := len(u)
		r, b, d, border := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
		linalg.Scatter(b, 1)
		border[0] = 1
		if err := p.Linearize(r[:n-1], u, border); err != nil {
			t.Fatal(name, err)
		}
		if err := p.Solve(d, b, 1e-12); err != nil {
			t.Fatal(name, err)
		}
		h, ahead := 1e-7/floats.Norm(d, math.Inf(1)), make([]float64, n)
		_ = p.Residual(ahead[:n-1], floats.AddScaledTo(make([]float64, n), u, h, d))
		_ = p.Residual(r[:n-1], floats.AddScaledTo(make([]float64, n), u, -h, d))
		floats.Sub(ahead, r)
		if floats.Scale(0.5/h, ahead); !floats.EqualApprox(ahead[:n-1], b[:n-1], 1e-4) {
			t.Errorf("%s: the difference misses by %g", name, floats.Distance(ahead[:n-1], b[:n-1], math.Inf(1)))
		}
	}
}
