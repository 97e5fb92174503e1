package network

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/mat"

	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func failure[T any](_ T, err error) error { return err }

func check[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(1e-13, 1e-14), cmpopts.EquateEmpty()); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func rows(m, n int) [][]float64 {
	r := make([][]float64, m)
	for i := range r {
		r[i] = make([]float64, n)
	}
	return r
}

func dense(n *Network) [][]float64 {
	a := rows(n.Size(), n.Size())
	for _, l := range n.links() {
		a[l.receiver][l.sender] = l.weight
	}
	return a
}

func linearNode() models.Node { return must(expr.CompileNode("x' = sum(x_j(t - 1))", nil, 1)) }

func TestMatrices(t *testing.T) {
	check(t, "all-to-all", dense(must(AllToAll(3))), [][]float64{{0, 1, 1}, {1, 0, 1}, {1, 1, 0}})
	check(t, "ring", dense(must(Ring(6, 2)))[1], []float64{1, 0, 1, 1, 0, 1})
	check(t, "ring of two", dense(must(Ring(2, 1))), [][]float64{{0, 1}, {1, 0}})
	check(t, "circulant", dense(must(Circulant([]float64{0, 1, 2}))), [][]float64{{0, 1, 2}, {2, 0, 1}, {1, 2, 0}})

	check(t, "normalized all-to-all", dense(must(must(AllToAll(3)).Normalized()))[0], []float64{0, 0.5, 0.5})
	check(t, "normalized circulant", dense(must(must(Circulant([]float64{0, 1, 3})).Normalized()))[0], []float64{0, 0.25, 0.75})
	n := must(Dense([][]float64{{1, 3}, {-2, 0}}))
	check(t, "normalized matrix", dense(must(n.Normalized())), [][]float64{{0.25, 0.75}, {1, 0}})
	check(t, "its original", dense(n), [][]float64{{1, 3}, {-2, 0}})

	if _, ok := must(Dense([][]float64{{0, 1, 2}, {2, 0, 1}, {1, 2, 0}})).a.(circulant); !ok {
		t.Error("a written circulant was not recognised")
	}
}

func TestRandom(t *testing.T) {
	// From the seed 1234567 SplitMix64 gives 0.350, 0.174, 0.532, 0.249, 0.890, 0.423.
	check(t, "links", dense(must(Random(3, 0.4, 1234567))), [][]float64{{0, 1, 1}, {0, 0, 1}, {0, 0, 0}})

	const mean, deviation = 0.2 * 200 * 199, 80
	if count := len(must(Random(200, 0.2, 1)).links()); math.Abs(float64(count)-mean) > 4*deviation {
		t.Errorf("%d links, want about %v", count, mean)
	}
}

func TestRefusals(t *testing.T) {
	unequal := must(Dense([][]float64{{0, 1, 1}, {1, 0, 0}, {1, 1, 0}}))
	var cycle []link
	for i := range maxComponent + 1 {
		cycle = append(cycle, link{receiver: i, sender: (2*i + 1) % (maxComponent + 1), weight: 1}, link{receiver: i, sender: (i + 1) % (maxComponent + 1), weight: 1})
	}
	cycle[0].sender = 0
	for want, err := range map[string]error{
		"no nodes":                             failure(AllToAll(0)),
		"not -2":                               failure(Ring(-2, 1)),
		"from 1 to 2, not 3":                   failure(Ring(5, 3)),
		"weight 2 is NaN":                      failure(Circulant([]float64{0, math.NaN()})),
		"probability":                          failure(Random(5, 1.5, 0)),
		"row 2 has 1 weights":                  failure(Dense([][]float64{{0, 1}, {1}})),
		"row 1, column 2":                      failure(Dense([][]float64{{0, math.Inf(1)}, {1, 0}})),
		"row 2 is empty":                       failure(must(Dense([][]float64{{0, 1}, {0, 0}})).Normalized()),
		"row 1 sums to 0":                      failure(must(Circulant([]float64{-0.3, 0.1, 0.2})).Normalized()),
		"row 1 sums to 2, but row 2 sums to 1": failure(unequal.Pattern(linearNode(), Shape{})),
		"normalize = true":                     failure(unequal.Pattern(linearNode(), Shape{})),
		"finding eigenvalues":                  failure(must(fromLinks(maxComponent+1, cycle)).Pattern(linearNode(), Shape{})),
		"too large":                            failure(must(AllToAll(1_000_000)).Pattern(linearNode(), Shape{Full: true})),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func checkModes(t *testing.T, name string, n *Network, tolerance float64, want ...eigenvalue) {
	t.Helper()
	var got []eigenvalue
	for _, m := range must(n.Pattern(linearNode(), Shape{})).Modes {
		got = append(got, eigenvalue{m.Eigenvalue, m.Multiplicity})
		if m.Real() != (imag(m.Eigenvalue) == 0) {
			t.Errorf("%s: the mode of %v has Real() = %v", name, m.Eigenvalue, m.Real())
		}
	}
	if !slices.EqualFunc(got, want, func(e, f eigenvalue) bool {
		return e.count == f.count && cmplx.Abs(e.value-f.value) <= tolerance && (imag(e.value) == 0) == (imag(f.value) == 0)
	}) {
		t.Errorf("%s: modes %v, want %v", name, got, want)
	}
}

func TestClosedSpectra(t *testing.T) {
	type e = eigenvalue
	checkModes(t, "one node", must(AllToAll(1)), 0, e{0, 1})
	checkModes(t, "all-to-all", must(AllToAll(1_000_000)), 0, e{999_999, 1}, e{-1, 999_999})
	checkModes(t, "normalized", must(must(AllToAll(50)).Normalized()), 0, e{1, 1}, e{-1.0 / 49, 49})
	checkModes(t, "ring of 6", must(Ring(6, 1)), 0, e{2, 1}, e{1, 2}, e{-1, 2}, e{-2, 1})
	checkModes(t, "complete ring", must(Ring(1000, 500)), 0, e{999, 1}, e{-1, 999})
	checkModes(t, "directed ring", must(Circulant([]float64{0, 0, 0, 1})), 0, e{1, 1}, e{1i, 2}, e{-1, 1})
	checkModes(t, "two triangles", must(Circulant([]float64{0, 0, 1, 0, 0, 0})), 1e-15, e{1, 1}, e{1, 1}, e{complex(-0.5, math.Sqrt(3)/2), 4})
	checkModes(t, "Laplacian", must(Circulant([]float64{-2, 1, 0, 1})), 0, e{0, 1}, e{-2, 2}, e{-4, 1})
	checkModes(t, "inhibition", must(Circulant([]float64{0, -1, -1})), 0, e{-2, 1}, e{1, 2})
	checkModes(t, "no links", must(Dense(rows(3, 3))), 0, e{0, 1}, e{0, 2})

	want := []e{{2, 1}}
	for k := 1.0; k < 5000; k++ {
		want = append(want, e{complex(2*math.Cos(math.Pi*k/5000), 0), 2})
	}
	checkModes(t, "ring of 10,000", must(Ring(10_000, 1)), 1e-14, append(want, e{-2, 1})...)
}

// shuffled returns the network a with its nodes in a random order.
func shuffled(random *rand.Rand, a [][]float64) *Network {
	order, b := random.Perm(len(a)), rows(len(a), len(a))
	for i := range a {
		for j := range a {
			b[order[i]][order[j]] = a[i][j]
		}
	}
	return must(Dense(b))
}

// similar returns a network with the Jordan form of j, whose first column must be
// a multiple of the first unit vector. That eigenvector becomes (1, ..., 1).
func similar(random *rand.Rand, j [][]float64) *Network {
	n := len(j)
	v := mat.NewDense(n, n, nil)
	v.Apply(func(r, c int, _ float64) float64 {
		switch c {
		case 0:
			return 1
		case r:
			return 3
		}
		return random.Float64() - 0.5
	}, v)
	var inverse, a mat.Dense
	if err := inverse.Inverse(v); err != nil {
		panic(err)
	}
	a.Product(v, mat.NewDense(n, n, slices.Concat(j...)), &inverse)
	return must(Dense(slices.Collect(slices.Chunk(a.RawMatrix().Data, n))))
}

// bidiagonal returns the matrix with d on its diagonal and ones above it at the given rows.
func bidiagonal(d []float64, ones ...int) [][]float64 {
	j := rows(len(d), len(d))
	for i := range d {
		j[i][i] = d[i]
	}
	for _, i := range ones {
		j[i][i+1] = 1
	}
	return j
}

func TestGeneralSpectra(t *testing.T) {
	type e = eigenvalue
	random := rand.New(rand.NewPCG(1, 2))

	chain := rows(200, 200)
	for i := range chain {
		chain[i][max(i-1, 0)] = 1
	}
	checkModes(t, "feed-forward chain", shuffled(random, chain), 0, e{1, 1}, e{0, 199})

	// Two subsets of {0, ..., 4} with two elements each are linked if they are disjoint.
	pairs := []int{3, 5, 6, 9, 10, 12, 17, 18, 20, 24}
	petersen := rows(10, 10)
	for i, a := range pairs {
		for j, b := range pairs {
			if a&b == 0 {
				petersen[i][j] = 1
			}
		}
	}
	checkModes(t, "Petersen graph", must(Dense(petersen)), 0, e{3, 1}, e{1, 5}, e{-2, 4})

	deBruijn := rows(64, 64)
	for i := range deBruijn {
		deBruijn[i][2*i%64], deBruijn[i][(2*i+1)%64] = 1, 1
	}
	checkModes(t, "de Bruijn graph", shuffled(random, deBruijn), 0, e{2, 1}, e{0, 63})

	// Its power sums are those of a Jordan block, to rounding.
	cycle, want := rows(61, 61), []e{{2, 1}}
	for i := range cycle {
		cycle[i][i], cycle[i][(i+1)%61] = 1, 1
	}
	for k := 1.0; k <= 30; k++ {
		want = append(want, e{1 + cmplx.Rect(1, 2*math.Pi*k/61), 2})
	}
	checkModes(t, "long cycle", shuffled(random, cycle), 1e-12, want...)

	for range 20 {
		blocks := bidiagonal([]float64{2, 0.7, 0.7, 0.7, 0.7, 0.7, 0.7, 0.7, -0.3, -0.3, -0.25}, 1, 2, 3, 5, 8)
		checkModes(t, "Jordan blocks", similar(random, blocks), 1e-11, e{2, 1}, e{0.7, 7}, e{-0.25, 1}, e{-0.3, 2})
		checkModes(t, "defective row sum", similar(random, bidiagonal([]float64{1.5, 1.5, 1.5, 0.2}, 0, 1)), 1e-12, e{1.5, 1}, e{1.5, 2}, e{0.2, 1})
		checkModes(t, "close but distinct", similar(random, bidiagonal([]float64{2, 0.5 + 1e-8, 0.5})), 1e-13, e{2, 1}, e{0.5 + 1e-8, 1}, e{0.5, 1})
		rotation := [][]float64{{2, 0, 0, 0, 0}, {0, 0.1, 0.6, 1, 0}, {0, -0.6, 0.1, 0, 1}, {0, 0, 0, 0.1, 0.6}, {0, 0, 0, -0.6, 0.1}}
		checkModes(t, "complex Jordan block", similar(random, rotation), 1e-12, e{2, 1}, e{0.1 + 0.6i, 4})
	}
}
