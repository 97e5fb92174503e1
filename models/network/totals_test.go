package network_test

import (
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
	"github.com/contin-dde/contin/models/network"
)

// nullity returns the number of independent constant solutions of a mode, at the state in which variable v of each node is 1/(v + 2).
func nullity(p models.Pattern, mode models.Mode, dim int) int {
	sys := p.System
	if p.Unfolded != nil {
		sys = p.Unfolded
	}
	sig, field := sys.Signature(), sys.Field()
	u, a := linalg.Rows[float64](nil, len(sig.Inputs), 1), linalg.Rows[float64](nil, len(field.Entries()), 1)
	for q, in := range sig.Inputs {
		u[q][0] = 1 / float64(in.Variable%dim+2)
	}
	field.Jacobian(linalg.Rows[float64](nil, field.Outputs(), 1), a, u, make([]float64, len(sig.Parameters)))
	n := mode.Dim
	m := mat.NewDense(2*n, 2*n, nil) // the real form of the complex matrix
	for _, t := range mode.Terms {
		re, im := real(t.Weight)*a[t.Entry][0], imag(t.Weight)*a[t.Entry][0]
		for k, x := range []float64{re, -im, im, re} {
			i, j := t.Equation+k/2*n, t.Variable+k%2*n
			m.Set(i, j, m.At(i, j)+x)
		}
	}
	var svd mat.SVD
	svd.Factorize(m, mat.SVDNone) //nolint:misspell // gonum spells it so
	count := 0
	for _, s := range svd.Values(nil) {
		if s < 1e-12 {
			count++
		}
	}
	return count / 2
}

func TestNeutralValuesAreTheNullityOfEachMode(t *testing.T) {
	must := func(n *network.Network, err error) *network.Network {
		if err != nil {
			t.Fatal(err)
		}
		return n
	}
	full := network.Shape{Full: true}
	networks := map[string]struct {
		*network.Network
		shapes []network.Shape
	}{
		"ring":        {must(network.Ring(6, 1)), []network.Shape{{}, {Wave: 1}, {Wave: 2}, {Wave: 3}, full}},
		"two rings":   {must(network.Circulant([]float64{0, 0, 1, 0, 0.5, 0})), []network.Shape{{}, {Wave: 2}, {Wave: 3}, full}},
		"all-to-all":  {must(network.AllToAll(5)), []network.Shape{{}, {Clusters: []int{2, 3}}}},
		"directed":    {must(network.Dense([][]float64{{0, 2, 0}, {1, 0, 1}, {3, 0, 0}})), []network.Shape{full}},
		"two leaders": {must(network.Dense([][]float64{{0, 0, 0}, {0, 0, 0}, {3, 1, 0}})), []network.Shape{full}},
	}
	for _, equations := range []string{
		"f = x*(y + sum(y_j(t - 1)))\nx' = y - f\ny' = f - y",                            // kept in each node
		"x' = y^2 - x + sum(x_j(t - 1) - x)\ny' = x - y^2 + 3*sum(y_j^2) - 3*y^2*sum(1)", // exchanged
		"x' = y*z - x\ny' = x - y*z\nz' = x - y*z + sum(z_j - z)",                        // both
	} {
		for name, n := range networks {
			sys, err := expr.Model{Equations: equations, Size: n.Size(), Matrix: n.Network}.Compile()
			if err != nil {
				t.Fatal(err)
			}
			for _, shape := range n.shapes {
				p, err := n.Pattern(sys.(models.Node), shape)
				if err != nil {
					t.Fatal(err)
				}
				for k, mode := range p.Modes {
					if want := nullity(p, mode, len(sys.Signature().Variables)); mode.Neutral != want || k == 0 && want == 0 {
						t.Errorf("%s, %+v, mode %d has %d neutral values, want %d:\n%s", name, shape, k, mode.Neutral, want, equations)
					}
				}
			}
		}
	}
}

func TestAnOddLinkConservesOnlyIfItIsMutual(t *testing.T) {
	for _, c := range []struct {
		weights []float64
		link    string
		want    int
	}{
		{[]float64{0, 1, 1}, "tanh(x_j - x)", 1},
		{[]float64{0, 1, 1}, "(x_j - x)^3", 1},
		{[]float64{0, 1, 2}, "tanh(x_j - x)", 0},
		{[]float64{0, 1, 1}, "tanh(x_j(t - 1) - x)", 0},
		{[]float64{0, 1, 1}, "x*(x_j - x)", 0},
	} {
		n, _ := network.Circulant(c.weights)
		sys, err := expr.Model{Equations: "x' = sum(" + c.link + ")", Size: n.Size(), Matrix: n}.Compile()
		if got := len(models.StructureOf(sys).Integrals); err != nil || got != c.want {
			t.Errorf("%s on %v: %d totals, %v", c.link, c.weights, got, err)
		}
	}
}
