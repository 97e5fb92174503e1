package bifurcation

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
)

// A gamma kernel of a whole shape is a chain of ordinary equations, whose eigenvalues are the roots.
func TestRootsOfKernelsAreThoseOfTheirChains(t *testing.T) {
	const trials = 100
	random := rand.New(rand.NewPCG(17, 1))
	coefficient := func() float64 { return random.NormFloat64() * math.Pow(10, 2.5*random.Float64()-2) }
	for trial := range trials {
		n, shape := 1+random.IntN(3), 1+random.IntN(6)
		chain, renewal := mat.NewDense(n*(1+shape), n*(1+shape), nil), trial%4 == 0
		var lines []string
		rates := make([]float64, n)
		for j := range rates {
			rates[j] = math.Pow(10, 2*random.Float64()-1)
			for k, from := 0, j; k < shape; k, from = k+1, n+j*shape+k {
				chain.Set(n+j*shape+k, from, rates[j])
				chain.Set(n+j*shape+k, n+j*shape+k, -rates[j])
			}
		}
		for i := range n {
			line := fmt.Sprintf("x%d' = 0", i)
			for j, rate := range rates {
				a, b := coefficient(), coefficient()*float64(random.IntN(2))
				if renewal && i == 0 && j == 0 {
					a, b = -1, 10*coefficient()
				}
				chain.Set(i, j, a)
				chain.Set(i, n+(j+1)*shape-1, b)
				line += fmt.Sprintf(" + %v*x%d + %v*integral(s^%d*exp(-%v*s)*x%[2]d(t - s), s, 0, inf)", a, j, b*math.Pow(rate, float64(shape))/math.Gamma(float64(shape)), shape-1, rate)
			}
			lines = append(lines, line)
		}
		m := expr.Model{Equations: strings.Join(lines, "\n")}
		var a mat.Matrix = chain
		if renewal { // x0 is its other terms
			m.Equations, m.Algebraic = strings.Replace(m.Equations, "x0' =", "0 =", 1), []string{"x0"}
			size, _ := chain.Dims()
			chain.RankOne(chain, 1, mat.VecDenseCopyOf(chain.ColView(0)), mat.VecDenseCopyOf(chain.RowView(0)))
			a = chain.Slice(1, size, 1, size)
		}
		var eigen mat.Eigen
		sys, err := m.Compile()
		if err != nil || !eigen.Factorize(a, mat.EigenNone) { //nolint:misspell // gonum's name
			t.Fatal(m.Equations, err)
		}
		c := NewLinearizer(sys).At(nil, make([]float64, sys.Field().Outputs())).Characteristic(models.Plain(sys).Modes[0])
		s, err := c.Roots(1/c.Rate(), trial%2 == 1)
		if err != nil || s.doubtful {
			t.Errorf("no roots of %s: %v", m.Equations, err)
			continue
		}
		has := func(values []complex128, z complex128) bool {
			return slices.ContainsFunc(values, func(w complex128) bool { return cmplx.Abs(w-z) < 1e-6*(cmplx.Abs(z)+slices.Min(rates)) })
		}
		for _, z := range eigen.Values(nil) {
			if s.growthOf(z) > 0.9*s.floor && real(z) > -slices.Min(rates)/2 && !has(s.values, z) {
				t.Errorf("%s\nhas the root %v, which is not among %v", m.Equations, z, s.values)
			}
		}
		for _, z := range s.Values() {
			if !has(eigen.Values(nil), z) {
				t.Errorf("%s\nhas the roots %v, and not %v", m.Equations, eigen.Values(nil), z)
			}
		}
	}
}
