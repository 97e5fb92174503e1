package linalg

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestKernelsAgreeWithTheirTwins(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	for n := 1; n < 70; n++ {
		stride := Padded(n)
		x, y, a := random[float64](rng, n, 0.7), random[float64](rng, stride, 1), random[float64](rng, n*stride, 0.7)
		if got, want := dot(x, y), dotGo(x, y); math.Abs(got-want) > 1e-13 {
			t.Errorf("dot of %d: %v, want %v", n, got, want)
		}
		z, w := random[complex128](rng, n, 1), random[complex128](rng, n, 1)
		if got, want := complexDot(z, w), cmplxs.Dot(z, w); cmplx.Abs(got-want) > 1e-13 {
			t.Errorf("complex dot of %d: %v, want %v", n, got, want)
		}
		sum := cmplxs.AddScaledTo(make([]complex128, n), w, 0.3-0.7i, z)
		if complexAxpy(w, 0.3-0.7i, z); !cmplxs.EqualApprox(w, sum, 1e-13) {
			t.Errorf("complex axpy of %d differs", n)
		}
		for op := Add; op <= Divide; op++ {
			for _, c := range [][2][]float64{{x, y}, {x[:1], y}, {x, y[:1]}} {
				got, want := make([]float64, n), make([]float64, n)
				Elementwise(op, got, c[0], c[1])
				if elementwiseGo(op, want, c[0], c[1]); !slices.Equal(got, want) {
					t.Errorf("operation %d on %d and %d: %v, want %v", op, len(c[0]), len(c[1]), got, want)
				}
			}
		}
		k := rng.IntN(n)
		for i := range n - n%3 { // the rest may stop the elimination
			a[i*stride+i] += float64(n)
		}
		for name, c := range map[string]struct {
			start     []float64
			got, want func([]float64)
		}{
			"axpy":      {y, func(y []float64) { axpy(y, 0.3, x) }, func(y []float64) { axpyGo(y, 0.3, x) }},
			"scale":     {x, func(x []float64) { scale(0.3, x) }, func(x []float64) { scaleGo(0.3, x) }},
			"eliminate": {a, func(a []float64) { a[0] += float64(eliminate(a, stride, k)) }, func(a []float64) { a[0] += float64(eliminateGo(a, stride, k)) }},
		} {
			got, want := slices.Clone(c.start), slices.Clone(c.start)
			c.got(got)
			if c.want(want); !floats.EqualApprox(got, want, 1e-13) {
				t.Errorf("%s of %d differs", name, n)
			}
		}
	}
}

func TestExponentialsAgreeWithTheirTwins(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 9))
	x := []float64{0, math.Inf(1), math.Inf(-1), math.NaN(), 1e-300, -1e-300, 700, -700, -740, 711, -800, 1e300}
	for range 3000 {
		x = append(x, rng.NormFloat64()*math.Pow(10, 6*rng.Float64()-4))
	}
	for f := Exp; f <= Cosh; f++ {
		for n := len(x) - 4; n <= len(x); n++ {
			got, want := make([]float64, n+1), make([]float64, n+1)
			Exponentials(f, got[:n], x)
			exponentialsGo(f, want[:n], x)
			for k := range got {
				if a, b := got[k], want[k]; a != b && !(math.Abs(a-b) <= 4*Eps*math.Abs(b)+1e-323) && !(math.IsNaN(a) && math.IsNaN(b)) {
					t.Fatalf("function %d, element %d of %d: got %v, want %v", f, k, n, a, b)
				}
			}
		}
	}
}

func TestBlockSolves(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 7))
	var block Block[float64]
	for _, n := range []int{1, 2, 5, 8, 9, 28, 60, maxInverse, maxInverse + 1} {
		m, want := random[float64](rng, n*n, 0.3), random[float64](rng, n, 1)
		for i, j := range rng.Perm(n) {
			m[i*n+j] += float64(3 * n)
		}
		block.Reset(n)
		for i := range n {
			block.AddRun(i, 0, 0, 1, m[i*n:][:n])
		}
		block.Factor()
		f, got := make([]float64, n), make([]float64, Padded(n))
		product(m)(f, want)
		if block.Solve(got, f); !floats.EqualApprox(got[:n], want, 1e-11) {
			t.Errorf("order %d: got %v, want %v", n, got, want)
		}
		// A complex block is inverted too, unless an element is not real.
		for _, corner := range []complex128{0, 1i} {
			var block Block[complex128]
			block.Reset(n)
			z, want := make([]complex128, n*n), random[complex128](rng, n, 1)
			for k, x := range m {
				z[k] = complex(x, 0) + corner*complex(float64(k%2), 0)
				block.AddRun(k/n, k%n, 0, z[k], []float64{1})
			}
			block.Factor()
			f, got := make([]complex128, n), make([]complex128, n)
			product(z)(f, want)
			if block.Solve(got, f); !cmplxs.EqualApprox(got, want, 1e-11) {
				t.Errorf("order %d: got %v, want %v", n, got, want)
			}
		}
	}
}

func TestRealEigenvaluesAreLAPACKs(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 7))
	for trial := range 400 {
		n := 1 + rng.IntN(30)
		a := random[float64](rng, n*n, 1)
		switch trial % 4 {
		case 1: // a permutation, on which plain shifts cycle
			clear(a)
			for i, j := range rng.Perm(n) {
				a[i*n+j] = 1
			}
		case 2: // a few values, each repeated
			values := make([]float64, n)
			for i := range values {
				values[i] = float64(rng.IntN(3))
			}
			a = similar(rng, values)
		}
		var reference mat.Eigen
		if !reference.Factorize(mat.NewDense(n, n, slices.Clone(a)), mat.EigenNone) { //nolint:misspell // gonum's name
			continue
		}
		got, err := Eigenvalues(a, n)
		for _, z := range reference.Values(nil) {
			if err != nil || count(got, z, 1e-9) != count(reference.Values(nil), z, 1e-9) {
				t.Fatalf("trial %d: got %v, %v; want %v", trial, got, err, reference.Values(nil))
			}
		}
	}
}

func BenchmarkEigenvalues(b *testing.B) {
	for _, n := range []int{16, 100} {
		a := random[float64](rand.New(rand.NewPCG(1, 1)), n*n, 1)
		b.Run(fmt.Sprint("own/", n), func(b *testing.B) {
			for b.Loop() {
				_, _ = Eigenvalues(slices.Clone(a), n)
			}
		})
		b.Run(fmt.Sprint("gonum/", n), func(b *testing.B) {
			for b.Loop() {
				new(mat.Eigen).Factorize(mat.NewDense(n, n, a), mat.EigenNone) //nolint:misspell // gonum's name
			}
		})
	}
}
