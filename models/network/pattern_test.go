package network

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
)

const twoSums = `
v' = a*v - w^3 + v(t - 1) + k*sum(tanh(v_j(t - tau))*(v - a) + w_j)
w' = v*w + sin(sum(w_j*w - v_j(t - 1)))*sum(tanh(v_j(t - tau))*(v - a) + w_j)`

var parameters = []float64{0.4, 0.7, 2}

func twoSumNode() models.Node { return must(expr.CompileNode(twoSums, []string{"a", "k", "tau"}, 1)) }

func point(u []float64) [][]float64 { return slices.Collect(slices.Chunk(u, 1)) }

func eval(f models.Function, u, p []float64) []float64 {
	y := make([]float64, f.Outputs())
	f.Eval(point(y), point(u), p)
	return y
}

func randomRows(random *rand.Rand, m, n int) [][]float64 {
	a := rows(m, n)
	for _, row := range a {
		for k := range row {
			row[k] = 2*random.Float64() - 1
		}
	}
	return a
}

// withRowSum returns a random sparse matrix whose rows sum to m.
func withRowSum(random *rand.Rand, n int, m float64) *Network {
	a := randomRows(random, n, n)
	for i, row := range a {
		row[random.IntN(n)], row[(i+1)%n] = 0, 0
		row[(i+1)%n] = m - sumOf(row).value
	}
	return must(Dense(a))
}

func TestFullField(t *testing.T) {
	a := [][]float64{{0.5, 1, -2}, {0, 0, 0}, {3, 0, 0}}
	sys := must(must(Dense(a)).Pattern(twoSumNode(), Shape{Full: true})).System
	check(t, "variables", sys.Signature().Variables, []string{"v_1", "w_1", "v_2", "w_2", "v_3", "w_3"})

	history := func(variable int, delay float64) float64 { return math.Cos(float64(variable) - delay) }
	delays := append([]float64{0}, eval(sys.Delays(), nil, parameters)...)
	var u, want []float64
	for _, in := range sys.Signature().Inputs {
		u = append(u, history(in.Variable, delays[in.Delay+1]))
	}
	for i := range a {
		v, w := history(2*i, 0), history(2*i+1, 0)
		var s, r float64
		for j, weight := range a[i] {
			s += weight * (math.Tanh(history(2*j, 2))*(v-0.4) + history(2*j+1, 0))
			r += weight * (history(2*j+1, 0)*w - history(2*j, 1))
		}
		want = append(want, 0.4*v-w*w*w+history(2*i, 1)+0.7*s, v*w+math.Sin(r)*s)
	}
	check(t, "field", eval(sys.Field(), u, parameters), want)
}

// checkDerivatives compares the derivatives of f on a batch with differences of its values at single points.
func checkDerivatives(t *testing.T, name string, f models.Function, inputs, points int) {
	t.Helper()
	u := randomRows(rand.New(rand.NewPCG(5, 6)), inputs, points)
	y, a := rows(f.Outputs(), points), rows(len(f.Entries()), points)
	f.Jacobian(y, a, u, parameters)
	sensitivities := make([][][]float64, len(parameters))
	for k := range parameters {
		sensitivities[k] = rows(f.Outputs(), points)
		f.Sensitivity(sensitivities[k], u, parameters, k)
	}
	for _, at := range []int{0, points / 2, points - 1} {
		var z []float64
		for _, row := range u {
			z = append(z, row[at])
		}
		z = append(z, parameters...)
		got := rows(len(z), f.Outputs())
		for e, entry := range f.Entries() {
			got[entry.Input][entry.Output] += a[e][at]
		}
		for r, value := range eval(f, z[:inputs], parameters) {
			check(t, name+": value", y[r][at], value)
			for k := range parameters {
				got[inputs+k][r] = sensitivities[k][r][at]
			}
		}
		for i := range z {
			const h = 1e-6
			above, below := slices.Clone(z), slices.Clone(z)
			above[i] += h
			below[i] -= h
			fa, fb := eval(f, above[:inputs], above[inputs:]), eval(f, below[:inputs], below[inputs:])
			for r := range fa {
				if want := (fa[r] - fb[r]) / (2 * h); !(math.Abs(got[i][r]-want) <= 1e-6*(1+math.Abs(want))) {
					t.Errorf("%s: derivative %d of output %d is %v, want %v", name, i, r, got[i][r], want)
				}
			}
		}
	}
}

func TestDerivatives(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	lone := must(expr.CompileNode("x' = a*x*x(t - tau)", []string{"a", "k", "tau"}, 3))
	for name, pattern := range map[string]models.Pattern{
		"synchronous":  must(withRowSum(random, 4, 1.3).Pattern(twoSumNode(), Shape{})),
		"zero row sum": must(withRowSum(random, 4, 0).Pattern(twoSumNode(), Shape{})),
		"full":         must(must(Dense(randomRows(random, 7, 7))).Pattern(twoSumNode(), Shape{Full: true})),
		"no links":     must(must(Dense(rows(2, 2))).Pattern(twoSumNode(), Shape{Full: true})),
		"no sums":      must(must(AllToAll(3)).Pattern(lone, Shape{Full: true})),
	} {
		var group sync.WaitGroup
		for _, points := range []int{1, 3, 600} {
			group.Go(func() {
				checkDerivatives(t, name, pattern.System.Field(), len(pattern.System.Signature().Inputs), points)
			})
		}
		group.Wait()
	}
}

func TestInputsAreMerged(t *testing.T) {
	node := must(expr.CompileNode("x' = x(t - 1) + sum(x_j(t - 1) - x_j*x)", nil, 3))
	sig := must(must(AllToAll(3)).Pattern(node, Shape{})).System.Signature()
	check(t, "inputs", sig.Inputs, []models.Input{{Variable: 0, Delay: models.Now}, {Variable: 0, Delay: 0}})
}

func TestStateDependentDelays(t *testing.T) {
	node := must(expr.CompileNode("x' = sum(x_j(t - tau - a*x^2))", []string{"a", "k", "tau"}, 2))
	sys := must(must(AllToAll(2)).Pattern(node, Shape{Full: true})).System
	check(t, "inputs", sys.Signature().Inputs, []models.Input{
		{Variable: 0, Delay: models.Now}, {Variable: 1, Delay: models.Now}, {Variable: 1, Delay: 0}, {Variable: 0, Delay: 1},
	})
	check(t, "delays", eval(sys.Delays(), []float64{1, 3, 0, 0}, parameters), []float64{2.4, 5.6})
	checkDerivatives(t, "delays", sys.Delays(), 4, 5)
}

// roots returns the eigenvalues of the modes at a synchronous history, each as often as the
// network has it. A term with delay d is scaled by factors[d+1], which stands for exp(-λ tau).
func roots(pattern models.Pattern, factors []float64) []complex128 {
	var u []float64
	for _, in := range pattern.System.Signature().Inputs {
		u = append(u, 0.3+0.5*float64(in.Variable%2)-0.2*float64(in.Delay))
	}
	f := pattern.System.Field()
	a := make([]float64, len(f.Entries()))
	f.Jacobian(rows(f.Outputs(), 1), point(a), point(u), parameters)

	var all []complex128
	for _, mode := range pattern.Modes {
		// A complex mode and its conjugate make the real matrix [Re -Im; Im Re].
		blocks, n := 2, mode.Dim
		if imag(mode.Eigenvalue) == 0 {
			blocks = 1
		}
		m := rows(2*n, 2*n)
		for _, term := range mode.Terms {
			c, i, j := term.Weight*complex(a[term.Entry]*factors[term.Delay+1], 0), term.Equation, term.Variable
			m[i][j] += real(c)
			m[n+i][n+j] += real(c)
			m[n+i][j] += imag(c)
			m[i][n+j] -= imag(c)
		}
		var eigen mat.Eigen
		eigen.Factorize(mat.NewDense(2*n, 2*n, slices.Concat(m...)).Slice(0, blocks*n, 0, blocks*n), mat.EigenNone) //nolint:misspell // the name is gonum's
		all = append(all, slices.Repeat(eigen.Values(nil), mode.Multiplicity/blocks)...)
	}
	return all
}

func TestModesGiveTheFullSpectrum(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	networks := []*Network{must(AllToAll(5)), must(Ring(8, 2)), must(Circulant([]float64{0, 1, 0.5, 0, -2})), must(Circulant([]float64{-1, 1, 0}))}
	for k := range 40 {
		networks = append(networks, withRowSum(random, 2+random.IntN(7), []float64{0, 1, -0.6, 2.3}[k%4]))
	}
	node := twoSumNode()
	for _, n := range networks {
		for _, factors := range [][]float64{{1, 1, 1}, {1, 0.6, -1.7}} {
			got, want := roots(must(n.Pattern(node, Shape{})), factors), roots(must(n.Pattern(node, Shape{Full: true})), factors)
			if len(got) != len(want) {
				t.Fatalf("%v: %d roots, want %d", dense(n), len(got), len(want))
			}
			for _, z := range want {
				i := slices.IndexFunc(got, func(w complex128) bool { return cmplx.Abs(w-z) < 1e-7 })
				if i < 0 {
					t.Fatalf("%v: the modes lack the root %v", dense(n), z)
				}
				got = slices.Delete(got, i, i+1)
			}
		}
	}
}

func TestNoAllocations(t *testing.T) {
	sys := must(must(Ring(4, 1)).Pattern(twoSumNode(), Shape{Full: true})).System
	f := sys.Field()
	for _, n := range []int{1, 300} {
		u, y, a := rows(len(sys.Signature().Inputs), n), rows(f.Outputs(), n), rows(len(f.Entries()), n)
		for name, call := range map[string]func(){
			"Eval":        func() { f.Eval(y, u, parameters) },
			"Jacobian":    func() { f.Jacobian(y, a, u, parameters) },
			"Sensitivity": func() { f.Sensitivity(y, u, parameters, 0) },
		} {
			// A pool may drop its workspace at any time, so take the best of several calls.
			least := math.Inf(1)
			for k := 0; k < 1000 && least > 0; k++ {
				least = min(least, testing.AllocsPerRun(1, call))
			}
			check(t, fmt.Sprint("allocations of ", name, " at ", n, " points"), least, 0)
		}
	}
}

func BenchmarkSynchronous(b *testing.B) {
	node := must(expr.CompileNode("v' = v*(1 - v)*(v - a) - w + k*sum(v_j(t - tau) - v)\nw' = v - w/2", []string{"a", "k", "tau"}, 33))
	f := must(must(AllToAll(33)).Pattern(node, Shape{})).System.Field()
	for _, n := range []int{1, 400} {
		u, y, a := rows(3, n), rows(2, n), rows(len(f.Entries()), n)
		b.Run(fmt.Sprint("Eval/", n), func(b *testing.B) {
			for b.Loop() {
				f.Eval(y, u, parameters)
			}
		})
		b.Run(fmt.Sprint("Jacobian/", n), func(b *testing.B) {
			for b.Loop() {
				f.Jacobian(y, a, u, parameters)
			}
		})
	}
}
