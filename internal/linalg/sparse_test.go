package linalg

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// The matrices of one trial have the same places, so that the pivots of one are tried on the next. Half need exchanges.
func TestMatrixAgreesWithLAPACK(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 7))
	var m Matrix[float64]
	for trial := range 24 {
		n := MaxDense - 4 + rng.IntN(90)
		var places [][2]int
		for i, j := range rng.Perm(n) {
			if trial%2 == 0 {
				j = i
			}
			places = append(places, [2]int{i, j}, [2]int{i, j}, [2]int{rng.IntN(n), rng.IntN(n)}, [2]int{i, (i + 1) % n})
			if trial%3 == 0 { // a border
				places = append(places, [2]int{0, i}, [2]int{i, 0})
			}
		}
		for range 3 {
			dense := mat.NewDense(n, n, nil)
			m.Reset(n)
			for _, at := range places {
				x := rng.NormFloat64()
				m.Add(at[0], at[1], x)
				dense.Set(at[0], at[1], dense.At(at[0], at[1])+x)
			}
			m.Factor()
			size, sign := mat.LogDet(dense)
			if log := m.LogDet(); math.Abs(real(log)-size) > 1e-8 || math.Abs(math.Cos(imag(log))-sign) > 1e-8 {
				t.Errorf("trial %d: the logarithm of the determinant is %v, want %v with the sign %v", trial, log, size, sign)
			}
			b := random[float64](rng, n, 1)
			x := append([]float64(nil), b...)
			m.Solve(x)
			var image mat.VecDense
			if image.MulVec(dense, mat.NewVecDense(n, x)); floats.Distance(image.RawVector().Data, b, 2) > 1e-11*floats.Norm(x, 2) {
				t.Errorf("trial %d: the residual is %g", trial, floats.Distance(image.RawVector().Data, b, 2))
			}
		}
	}
}

// The matrix z - A of a ring has the eigenvalues z - 2 cos(2πk/n), which all lie above the axis with z.
func TestDefiniteLogDetCountsEveryTurn(t *testing.T) {
	const z = 0.3 + 0.01i
	for _, n := range []int{10, 500} {
		var (
			m    Matrix[complex128]
			want complex128
		)
		m.Reset(n)
		for k := range n {
			m.Add(k, k, z)
			m.Add(k, (k+1)%n, -1)
			m.Add((k+1)%n, k, -1)
			want += cmplx.Log(z - complex(2*math.Cos(2*math.Pi*float64(k)/float64(n)), 0))
		}
		if got := m.DefiniteLogDet(); cmplx.Abs(got-want) > 1e-9 {
			t.Errorf("order %d: got %v, want %v", n, got, want)
		}
	}
}

// Nested dissection gives a lattice of k² nodes some 8 k² log₂ k elements, and its natural order k³.
func TestOrderingKeepsALatticeSparse(t *testing.T) {
	const k = 64
	var m Matrix[float64]
	m.Reset(k * k)
	for v := range k * k {
		m.Add(v, v, 5)
		for _, w := range []int{v + 1, v + k} {
			if w < k*k {
				m.Add(v, w, -1)
				m.Add(w, v, -1)
			}
		}
	}
	if m.Factor(); len(m.sparse.lower) > 8*k*k*6 {
		t.Errorf("the lower factor has %d elements", len(m.sparse.lower))
	}
}

// The Laplacian of a chain with a drift, bordered by ones, is well conditioned. Its diagonal pivots let the border grow as a power of the length.
func TestSolveOfABorderedChainWithADrift(t *testing.T) {
	const n = 200
	for _, forward := range []float64{0.2, 0.8} {
		var m Matrix[float64]
		m.Reset(n + 1)
		want, b := random[float64](rand.New(rand.NewPCG(1, 2)), n+1, 1), make([]float64, n+1)
		add := func(i, j int, a float64) {
			m.Add(i, j, a)
			b[i] += a * want[j]
		}
		for i := range n {
			add(i, i, -1)
			add(i, max(i-1, 0), forward)
			add(i, min(i+1, n-1), 1-forward)
			add(i, n, 1)
			add(n, i, 1.0/n)
		}
		m.Factor()
		if m.Solve(b); !floats.EqualApprox(b, want, 1e-9) {
			t.Errorf("with the weight %v forwards, the error is %g", forward, floats.Distance(b, want, math.Inf(1)))
		}
	}
}
