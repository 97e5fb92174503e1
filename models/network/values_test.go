package network

import (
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

func valuedNode(equations string) models.Node {
	return must(expr.Model{Equations: equations, Parameters: []string{"a", "k", "tau"}, Size: 1, Nodes: []string{"b"}, Links: []string{"d"}}.Compile()).(models.Node)
}

const unequal = "x' = -b*x(t - b) + k*sum(d*b_j*tanh(x_j(t - tau*d)) - x(t - tau*d)*x_j(t - b_j) + x_j(t - d - a*x^2))"

func withValues(n *Network, b []float64, d func(i, j int) float64) *Network {
	return must(must(n.WithNodes("b", b)).WithLinks("d", d))
}

// inputsOn returns those of sys on a history of each variable, by the time ago.
func inputsOn(sys models.System, history func(v int, ago float64) float64) []float64 {
	u := make([]float64, len(sys.Signature().Inputs))
	_ = models.ReadInputs(sys, models.Levels(sys), rows(sys.Delays().Outputs(), 1), point(u), parameters, func(q int, tau []float64) error {
		u[q] = history(sys.Signature().Inputs[q].Variable, append(tau, 0)[0])
		return nil
	})
	return u
}

func TestFullFieldWithValues(t *testing.T) {
	a, b := [][]float64{{0.5, 1, -2}, {0, 0, 0}, {3, 4, 0}}, []float64{1, 1.5, 0.7}
	d := [][]float64{{0.1, 0.2, 0.3}, {9, 9, 9}, {0.3, 0.5, math.NaN()}}
	sys := must(withValues(must(Dense(a)), b, func(i, j int) float64 { return d[i][j] }).Pattern(valuedNode(unequal), Shape{Full: true})).System
	x := func(v int, ago float64) float64 { return math.Cos(float64(v) - ago) }
	want := make([]float64, len(a))
	for i := range a {
		want[i] = -b[i] * x(i, b[i])
		for j, w := range a[i] {
			if l := d[i][j]; w != 0 {
				want[i] += 0.7 * w * (l*b[j]*math.Tanh(x(j, 2*l)) - x(i, 2*l)*x(j, b[j]) + x(j, l+0.4*x(i, 0)*x(i, 0)))
			}
		}
	}
	check(t, "field", eval(sys.Field(), inputsOn(sys, x), parameters), want)
	check(t, "delays: of b, of d, of b_j, and of d at each node", sys.Delays().Outputs(), 3+4+3+5)
	for _, points := range []int{1, 300} {
		checkDerivatives(t, "field", sys.Field(), len(sys.Signature().Inputs), points)
		checkDerivatives(t, "delays", sys.Delays(), len(sys.Signature().Inputs), points)
	}
}

// frozenRoots returns the eigenvalues of the modes on a history that is the same at all nodes, each as often as the network has it.
// A delayed term is scaled by a function of its delay, which stands for exp(-λ tau).
func frozenRoots(pattern models.Pattern) (all []complex128) {
	sys := pattern.System
	if pattern.Unfolded != nil {
		sys = pattern.Unfolded
	}
	f, tau := sys.Field(), append([]float64{0}, models.Delays(sys, parameters)...)
	a := make([]float64, len(f.Entries()))
	f.Jacobian(rows(f.Outputs(), 1), point(a), point(inputsOn(sys, func(_ int, ago float64) float64 { return math.Cos(1 + ago) })), parameters)
	for _, mode := range pattern.Modes {
		blocks, n := 2, mode.Dim
		if mode.Real() {
			blocks = 1
		}
		m := rows(2*n, 2*n)
		for _, term := range mode.Terms {
			c, i, j := term.Weight*complex(a[term.Entry]*math.Cos(3*tau[term.Delay+1]), 0), term.Equation, term.Variable
			m[i][j], m[n+i][n+j], m[n+i][j], m[i][n+j] = m[i][j]+real(c), m[n+i][n+j]+real(c), m[n+i][j]+imag(c), m[i][n+j]-imag(c)
		}
		var eigen mat.Eigen
		eigen.Factorize(mat.NewDense(2*n, 2*n, slices.Concat(m...)).Slice(0, blocks*n, 0, blocks*n), mat.EigenNone) //nolint:misspell // the name is gonum's
		all = append(all, slices.Repeat(eigen.Values(nil), mode.Multiplicity/blocks)...)
	}
	return all
}

func TestValuesKeepTheReductions(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	node := valuedNode("x' = -b*x(t - b) + k*sum(d*b_j*tanh(x_j(t - tau*d)) - x(t - tau*d)*x_j(t - b_j))")
	compare := func(n *Network, s Shape) {
		t.Helper()
		got, want := frozenRoots(must(n.Pattern(node, s))), frozenRoots(must(n.Pattern(node, Shape{Full: true})))
		if len(got) != len(want) {
			t.Fatalf("%v in %v: %d roots, want %d", dense(n), s, len(got), len(want))
		}
		for _, z := range want {
			i := slices.IndexFunc(got, func(w complex128) bool { return cmplx.Abs(w-z) < 1e-9 })
			if i < 0 {
				t.Fatalf("%v in %v: the modes lack the root %v", dense(n), s, z)
			}
			got = slices.Delete(got, i, i+1)
		}
	}
	for trial := range 40 {
		size := 3 + random.IntN(6)
		w, lengths, equal := make([]float64, size), make([]float64, size), slices.Repeat([]float64{1.2}, size)
		for d := range w {
			w[d], lengths[d] = float64(random.IntN(4)-1), float64(1+random.IntN(3))
			if trial%2 == 0 {
				w[d], lengths[d] = 1, float64(min(d, size-d))
			}
		}
		ring := withValues(must(Circulant(w)), equal, func(i, j int) float64 { return lengths[(j-i+size)%size] })
		compare(ring, Shape{})
		compare(ring, Shape{Wave: 1 + random.IntN(size-1)})

		// The same ring, with its nodes in another order.
		order, a := random.Perm(size), rows(size, size)
		for i := range a {
			for j := range a {
				a[i][j] = w[(order[j]-order[i]+size)%size]
			}
		}
		compare(withValues(must(Dense(a)), equal, func(i, j int) float64 { return lengths[(order[j]-order[i]+size)%size] }), Shape{})

		cut, between := 1+random.IntN(size-1), randomRows(random, 2, 3)
		for i := range equal {
			equal[i] += float64(min(i/cut, 1))
		}
		w = slices.Repeat([]float64{1}, size)
		w[0] = float64(trial % 3)
		compare(withValues(must(Circulant(w)), equal, func(i, j int) float64 {
			if i == j {
				return 1 + between[min(i/cut, 1)][2]
			}
			return 1 + between[min(i/cut, 1)][min(j/cut, 1)]
		}), Shape{Clusters: []int{cut, size - cut}})
	}
}

func TestValuesThatBreakAPattern(t *testing.T) {
	equal, node := slices.Repeat([]float64{1}, 4), valuedNode(unequal)
	unit, bySender := func(int, int) float64 { return 1 }, func(_, j int) float64 { return float64(j) }
	// Each node has one link of each length, but the two permutations do not commute.
	next, other := []int{1, 2, 3, 0}, []int{2, 0, 1, 3}
	a := rows(4, 4)
	for i := range a {
		a[i][next[i]], a[i][other[i]] = 1, 1
	}
	twoKinds := withValues(must(Dense(a)), equal, func(i, j int) float64 {
		if j == next[i] {
			return 1
		}
		return 2
	})
	for _, c := range []struct {
		net   *Network
		shape Shape
		want  string
	}{
		{withValues(must(Ring(4, 1)), []float64{1, 1, 2, 1}, unit), Shape{}, "b is 1 at node 1 and 2 at node 3"},
		{withValues(must(Ring(4, 1)), []float64{1, 1, 2, 1}, unit), Shape{Wave: 1}, "cannot form a wave"},
		{withValues(must(Ring(4, 1)), equal, bySender), Shape{}, "the links with d = 1 bring the weight 1 to node 1 and 0 to node 2"},
		{withValues(must(Ring(4, 1)), equal, bySender), Shape{Wave: 1}, "how far round the ring"},
		{withValues(must(AllToAll(4)), equal, bySender), Shape{Clusters: []int{2, 2}}, "from cluster 2 to cluster 1 must be alike"},
		{withValues(must(AllToAll(4)), []float64{1, 1, 2, 1}, unit), Shape{Clusters: []int{2, 2}}, "cluster 2 cannot be synchronous"},
		{twoKinds, Shape{}, "no common eigenvectors"},
		{must(Ring(4, 1)), Shape{Full: true}, "no such values"},
	} {
		if _, err := c.net.Pattern(node, c.shape); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
