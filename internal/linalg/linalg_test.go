package linalg

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"
)

func random[T Scalar](rng *rand.Rand, n int, density float64) []T {
	x := make([]T, n)
	for i := range x {
		if rng.Float64() < density {
			x[i] = From[T](complex(rng.NormFloat64(), rng.NormFloat64()))
		}
	}
	return x
}

func product[T Scalar](a []T) func(dst, x []T) {
	return func(dst, x []T) {
		for i := range dst {
			dst[i] = 0
			for j := range x {
				dst[i] += a[i*len(x)+j] * x[j]
			}
		}
	}
}

// similar returns a full matrix with the given eigenvalues.
func similar[T Scalar](rng *rand.Rand, values []T) []T {
	n := len(values)
	s := random[T](rng, n*n, 1)
	for i := range n {
		s[i*n+i] += Real[T](float64(n))
	}
	var lu LU[T]
	copy(lu.Reset(n), s)
	lu.Factor()
	a, col := make([]T, n*n), make([]T, n)
	for j := range n {
		for i := range n {
			col[i] = values[i] * s[i*n+j]
		}
		lu.Solve(col)
		for i := range n {
			a[i*n+j] = col[i]
		}
	}
	return a
}

func testSolvers[T Scalar](t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var (
		lu LU[T]
		g  GMRES[T]
	)
	for trial := range 200 {
		n := 1 + rng.IntN(20)
		a := random[T](rng, n*n, rng.Float64())
		for i, j := range rng.Perm(n) { // nonsingular, but only with pivoting
			a[i*n+j] += Real[T](float64(3 * n))
		}
		copy(lu.Reset(n), a)
		lu.Factor()
		g.Reset(product(a))
		for range 3 {
			want, b, x := random[T](rng, n, 1), make([]T, n), make([]T, n)
			product(a)(b, want)
			g.Solve(x, b, 1e-13, 100)
			lu.Solve(b)
			Axpy(b, -1, want)
			Axpy(x, -1, want)
			if !(Norm(b) < 1e-12 && Norm(x) < 1e-9) {
				t.Fatalf("trial %d: LU is off by %g, GMRES by %g", trial, Norm(b), Norm(x))
			}
		}
	}
}

func TestSolvers(t *testing.T) {
	t.Run("real", testSolvers[float64])
	t.Run("complex", testSolvers[complex128])
}

func count(values []complex128, z complex128, tol float64) (n int) {
	for _, v := range values {
		if cmplx.Abs(v-z) < tol {
			n++
		}
	}
	return n
}

func TestComplexEigenvalues(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 100 {
		n := 1 + rng.IntN(25)
		want := random[complex128](rng, n, 1)
		a := similar(rng, want)
		for i := range n { // wild units
			unit := complex(math.Pow(10, float64(rng.IntN(12))), 0)
			for j := range n {
				a[i*n+j] *= unit
				a[j*n+i] /= unit
			}
		}
		Balance(a, n)
		got, err := Eigenvalues(a, n)
		if err != nil {
			t.Fatal(err)
		}
		for _, z := range want {
			if count(got, z, 1e-11) != 1 {
				t.Fatalf("%v is not among %v", z, got)
			}
		}
	}
}

func TestCyclicShiftEigenvalues(t *testing.T) {
	const n = 7
	a := make([]complex128, n*n)
	for i := range n {
		a[i*n+(i+n-1)%n] = 1
	}
	got, err := Eigenvalues(a, n)
	for k := range n {
		if err != nil || count(got, cmplx.Rect(1, 2*math.Pi*float64(k)/n), 1e-13) != 1 {
			t.Fatalf("got %v, %v; want the roots of unity", got, err)
		}
	}
}

func TestArnoldiFindsARepeatedValueOnceForEachStart(t *testing.T) {
	values := []float64{2, 2, 2, -1}
	for len(values) < 60 {
		values = append(values, math.Pow(0.5, float64(len(values))))
	}
	a := similar(rand.New(rand.NewPCG(5, 6)), values)
	var arnoldi Arnoldi[float64]
	arnoldi.Reset(len(values), product(a))
	arnoldi.Start()
	arnoldi.Start()
	arnoldi.Grow(10)
	arnoldi.Start()
	arnoldi.Grow(36)
	got, err := arnoldi.Values()
	if err != nil || count(got, 2, 1e-9) != 3 || count(got, -1, 1e-9) != 1 {
		t.Fatalf("got %v, %v", got, err)
	}
	y, residual := arnoldi.Ritz(-1, 0)
	x, ax := make([]float64, len(values)), make([]float64, len(values))
	arnoldi.Combine(x, y)
	product(a)(ax, x)
	Axpy(ax, 1, x)
	if math.Abs(Norm(x)-1) > 1e-12 || Norm(ax) > 1e-9 || residual > 1e-9 {
		t.Errorf("the Ritz vector has length %g and residual %g, estimated as %g", Norm(x), Norm(ax), residual)
	}
}
