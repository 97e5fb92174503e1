package pulse

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/contin-dde/contin/models/network"
)

// curve is a Potential with no closed form for its inverse.
type curve func(phi float64) (u, slope float64)

func (c curve) Eval(u, slope, phi []float64) {
	for k, x := range phi {
		u[k], slope[k] = c(x)
	}
}

// hidden hides the closed form of a Potential.
type hidden struct{ Potential }

// logarithmic is the potential of Mirollo and Strogatz. It has h(φ, ε) = exp(bε) φ + (exp(bε) - 1)/(exp(b) - 1).
func logarithmic(b float64) curve {
	c := math.Expm1(b)
	return func(phi float64) (float64, float64) { return math.Log1p(c*phi) / b, c / (b * (1 + c*phi)) }
}

// quarter is concave, and its slope is not an affine function of its value, as that of Leaky is.
var quarter = curve(func(phi float64) (float64, float64) {
	e := math.Exp(-2 * phi)
	return 0.75*phi + 0.25*(1-e)/-math.Expm1(-2), 0.75 + 0.5*e/-math.Expm1(-2)
})

var linear = curve(func(phi float64) (float64, float64) { return phi, 1 })

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

func dense(rows ...[]float64) *network.Network { return must(network.Dense(rows)) }

// weighted returns a matrix in which every node has input, with weights from low to low+1.
func weighted(size int, low float64, seed uint64) [][]float64 {
	random := rand.New(rand.NewPCG(seed, 1))
	rows := make([][]float64, size)
	for i := range rows {
		rows[i] = make([]float64, size)
		for j := range size {
			if j != i && random.Float64() < 0.4 {
				rows[i][j] = low + random.Float64()
			}
		}
		rows[i][(i+1)%size] = 2
	}
	return rows
}

func simulate(t testing.TB, n *Network, run Run) *Record {
	t.Helper()
	run.Spikes = n.Size()
	r, err := n.Simulate(t.Context(), run)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func checkNear[T float64 | []float64 | [][]float64](t *testing.T, what string, got, want T, tolerance float64) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0, tolerance), cmpopts.EquateEmpty()); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func checkError(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got the error %v, want one with %q", err, words)
	}
}
