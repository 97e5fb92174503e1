package branches_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/models/network"
)

// lattice returns rows × columns nodes, each linked both ways to its neighbours.
func lattice(rows, columns int) *network.Network {
	var list strings.Builder
	list.WriteString("sender receiver\n")
	for v := range rows * columns {
		if v%columns > 0 {
			fmt.Fprintf(&list, "%d %d\n%[2]d %[1]d\n", v, v-1)
		}
		if v >= columns {
			fmt.Fprintf(&list, "%d %d\n%[2]d %[1]d\n", v, v-columns)
		}
	}
	return must(network.Read([]byte(list.String())))
}

// diffusing is the delayed logistic equation with diffusion, on a lattice whose rows have the length π.
func diffusing(rows, columns int, low, high float64, marks ...float64) setup {
	parameters := fmt.Sprintf("tau=%v D=%v", low, 0.3*math.Pow(float64(columns)/math.Pi, 2))
	return model("u' = D*sum(u_j - u) + 1.5*u*(1 - u(t - tau))", parameters, low, high, marks...).on(lattice(rows, columns), network.Shape{Full: true})
}

// The mode k of a chain of n has λ = -d - r exp(-λ tau), with d = 4 D sin²(kπ/2n).
func TestHopfPointsOfADiffusiveChain(t *testing.T) {
	const n = 150
	s := diffusing(1, n, 0.5, 3.5)
	var want []at
	for k := range 3 {
		d := 4 * s.parameters[1] * math.Pow(math.Sin(float64(k)*math.Pi/(2*n)), 2)
		want = append(want, at{bifurcation.Hopf, math.Acos(-d/1.5) / math.Sqrt(1.5*1.5-d*d)})
	}
	expect(t, s.equilibria(t, slices.Repeat([]float64{1.2}, n)...), 1e-8, want...)
}

// A ring in full is stiff, and its multipliers must be those of its modes, with none from the collocation.
func TestMultipliersOfAStiffRing(t *testing.T) {
	const n = 20
	s := model("u' = sum(u_j - u) + 1.5*u*(1 - u(t - tau))", "tau=1.04", 1.04, 1.2, 1.15)
	weights := make([]float64, n) // their modes decay at the rates 0, 0.1, 0.1, and otherwise 1e4
	for j := range weights {
		weights[j] = (1e4 + 2*(1e4-0.1)*math.Cos(2*math.Pi*float64(j)/n)) / n
	}
	leading := func(shape network.Shape, cells int) (moduli []float64) {
		s := s.on(must(network.Circulant(weights)), shape)
		s.Steps.Max = 0.5
		b := s.from(t, s.equilibria(t, slices.Repeat([]float64{1}, cells)...), bifurcation.Hopf, 1.047)
		for _, mode := range b.Events[nearest(t, b, branches.Mark, 1.15)].Spectra {
			for _, mu := range mode.Values {
				moduli = append(moduli, slices.Repeat([]float64{cmplx.Abs(mu)}, s.Pattern.Modes[mode.Mode].Multiplicity)...)
			}
		}
		slices.Sort(moduli)
		return moduli[len(moduli)-6:]
	}
	if full, modes := leading(network.Shape{Full: true}, n), leading(network.Shape{}, 1); !floats.EqualApprox(full, modes, 1e-6) {
		t.Errorf("the moduli are %v in full, and %v by modes", full, modes)
	}
}

// connectome returns Stuart-Landau oscillators of unequal frequencies, joined at random by links that each have a delay of their own.
func connectome(nodes, links int, low, high float64) setup {
	rng := rand.New(rand.NewPCG(1, 1))
	inputs := make([]string, nodes)
	for k := range links {
		i := k % nodes
		inputs[i] += fmt.Sprintf(" + %.3f*(x%d(t - %.6f) - x%d)", rng.Float64()/10, (i+1+rng.IntN(nodes-1))%nodes, 0.2+rng.Float64(), i)
	}
	var equations strings.Builder
	for i, input := range inputs {
		fmt.Fprintf(&equations, "x%[1]d' = (a - x%[1]d^2 - y%[1]d^2)*x%[1]d - %[2]v*y%[1]d%[3]s\ny%[1]d' = (a - x%[1]d^2 - y%[1]d^2)*y%[1]d + %[2]v*x%[1]d\n", i, 1+0.3*rng.Float64(), input)
	}
	return model(equations.String(), fmt.Sprint("a=", low), low, high)
}

func BenchmarkConnectome(b *testing.B) {
	s := connectome(90, 1000, -0.5, 0.15)
	b.Run("equilibria", func(b *testing.B) {
		perPoint(b, func() *branches.Branch { return s.equilibria(b, make([]float64, 180)...) })
	})
	b.Run("orbits", func(b *testing.B) {
		rest := s.equilibria(b, make([]float64, 180)...)
		s.Vary.High, s.Steps.Count, s.Steps.Max = 0.5, 50, 0.02
		perPoint(b, func() *branches.Branch { return branches.Switch(b.Context(), s.Spec, branches.Origin{Branch: rest}) })
	})
}

func BenchmarkSparse(b *testing.B) {
	for _, size := range [][2]int{{1, 500}, {1, 5000}, {22, 23}, {70, 72}} {
		b.Run(fmt.Sprintf("%dx%d", size[0], size[1]), func(b *testing.B) {
			s := diffusing(size[0], size[1], 0.5, 1.3)
			perPoint(b, func() *branches.Branch { return s.equilibria(b, slices.Repeat([]float64{1.2}, size[0]*size[1])...) })
		})
	}
}
