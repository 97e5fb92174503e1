package bifurcation_test

import (
	"cmp"
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/models"
)

// delayedNetwork is z' = -z + B z(t - tau), whose roots are -1 + W_k(b tau exp(tau))/tau for each eigenvalue b of B.
// The link from j to i has the delay tau + d_i - d_j, which changes no root.
type delayedNetwork struct {
	b      *mat.Dense
	factor complex128 // of B
	tau    float64
	d      []float64
}

func (n delayedNetwork) characteristic() *bifurcation.Characteristic {
	mode := models.Mode{Dim: len(n.d)}
	var delays []float64
	for i := range n.d {
		mode.Terms = append(mode.Terms, models.Term{Equation: i, Input: models.Input{Variable: i, Delay: models.Now}, Weight: -1})
		for j, b := range n.b.RawRowView(i) {
			if b != 0 {
				mode.Terms = append(mode.Terms, models.Term{Equation: i, Input: models.Input{Variable: j, Delay: len(delays)}, Weight: n.factor * complex(b, 0)})
				delays = append(delays, n.tau+n.d[i]-n.d[j])
			}
		}
	}
	return bifurcation.NewCharacteristic(mode, []float64{1}, delays)
}

func (n delayedNetwork) roots() (roots []complex128) {
	var eigen mat.Eigen
	eigen.Factorize(n.b, mat.EigenNone) //nolint:misspell // gonum spells it so
	for _, b := range eigen.Values(nil) {
		z := n.factor * b * complex(n.tau*math.Exp(n.tau), 0)
		for k := -8; k <= 8 && cmplx.Abs(b) > 1e-3; k++ {
			roots = append(roots, -1+lambert(z+1e-15i, k)/complex(n.tau, 0))
		}
	}
	slices.SortFunc(roots, func(x, y complex128) int { return cmp.Compare(real(y), real(x)) })
	return roots
}

// randomNetwork returns a digraph, a ring whose roots are double, or several copies of one small digraph.
func randomNetwork(rng *rand.Rand, trial int) delayedNetwork {
	size := 24 + 6*rng.IntN(12)
	n := delayedNetwork{b: mat.NewDense(size, size, nil), factor: 1, tau: 0.5 + 4*rng.Float64(), d: make([]float64, size)}
	gain := 0.6 + 0.6*rng.Float64()
	for i := range size {
		switch n.d[i] = n.tau * rng.Float64() / 2; trial % 3 {
		case 0:
			for range 3 {
				n.b.Set(i, rng.IntN(size), gain*rng.NormFloat64()/math.Sqrt(3))
			}
		case 1:
			n.b.Set(i, (i+1)%size, -gain/2)
			n.b.Set((i+1)%size, i, -gain/2)
		default:
			part := size / 6
			n.b.Set(i, i/part*part+(i+1)%part, gain*(1+math.Sin(float64(i%part))/2))
		}
	}
	if trial%4 == 3 {
		n.factor = cmplx.Rect(1, 1)
	}
	return n
}

// expectRoots checks that those found are the leading ones, as often as they are repeated, and at least so many.
func expectRoots(t *testing.T, trial int, s bifurcation.Spectrum, want []complex128, least int) {
	t.Helper()
	got := s.Values()
	for _, z := range want {
		if real(z) > 0 {
			least = max(least, 1+slices.Index(want, z))
		}
	}
	if len(got) < least {
		t.Errorf("trial %d: %d roots are found, want %d", trial, len(got), least)
	}
	left := slices.Clone(want)
	for i, z := range got {
		k := slices.IndexFunc(left, func(w complex128) bool { return cmplx.Abs(w-z) < 1e-5 })
		if k < 0 || i < least && math.Abs(real(z-want[i])) > 1e-5 {
			t.Errorf("trial %d: root %d is %v, want %v", trial, i, z, want[i])
			return
		}
		left = slices.Delete(left, k, k+1)
	}
}

func TestRootsOfLargeSystemsAreLamberts(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 7))
	for trial := range 12 {
		n := randomNetwork(rng, trial)
		first, err := n.characteristic().Roots(1, true)
		if err != nil {
			t.Fatal(err)
		}
		expectRoots(t, trial, first, n.roots(), 6)

		// Those are poor hints for another gain, and the count must show what they miss.
		n.factor *= -1.2
		c := n.characteristic()
		c.Near(false, first)
		second, err := c.Roots(1, false)
		if err != nil {
			t.Fatal(err)
		}
		expectRoots(t, trial, second, n.roots(), 0)
	}
}

func TestTooManyUnstableRootsAreCounted(t *testing.T) {
	const size = 500
	n := delayedNetwork{b: mat.NewDense(size, size, nil), factor: 1, tau: 1, d: make([]float64, size)}
	for i := range size {
		n.b.Set(i, i, 1.5+float64(i)/size) // each has one real root that is unstable
		n.b.Set(i, (i+1)%size, 1e-4)       // and a weak ring makes them one system
	}
	if _, err := n.characteristic().Roots(1, false); !errors.Is(err, bifurcation.ErrDoubtful) || !strings.Contains(err.Error(), "some 500 roots") {
		t.Errorf("got %v", err)
	}
}

// A chain with the weights f forwards and b backwards has the eigenvalues 2√(fb) cos(kπ/(n + 1)), at a condition of (f/b)^(n/2).
func TestRootsOfAChainWithADrift(t *testing.T) {
	const size, forward, backward = 120, 1.1, 0.25
	for _, tau := range []float64{0, 1} {
		n := delayedNetwork{b: mat.NewDense(size, size, nil), factor: 1, tau: tau, d: make([]float64, size)}
		var want []complex128
		for i := range size - 1 {
			n.b.Set(i+1, i, forward)
			n.b.Set(i, i+1, backward)
		}
		for k := 1.0; k < size/4; k++ {
			z := complex(2*math.Sqrt(forward*backward)*math.Cos(k*math.Pi/(size+1)), 0)
			if tau > 0 {
				z = lambert(z*math.E, 0)
			}
			want = append(want, z-1)
		}
		s, err := n.characteristic().Roots(1, true)
		if err != nil {
			t.Fatal(err)
		}
		if got := s.Values(); len(got) < len(want) {
			expectRoots(t, int(tau), s, want, 6)
		} else if !cmplxs.EqualApprox(got[:len(want)], want, 1e-10) {
			t.Errorf("tau = %v: got %v, want %v", tau, got[:len(want)], want)
		}
	}
}

// Each node of a feed-forward chain has the roots of z' = -z + b z(t - 1), in one Jordan block.
func TestRootsOfAFeedForwardChain(t *testing.T) {
	const size, b = 200, 1.2
	n := delayedNetwork{b: mat.NewDense(size, size, nil), factor: 1, tau: 1, d: make([]float64, size)}
	for i := range size {
		if n.b.Set(i, i, b); i > 0 {
			n.b.Set(i, i-1, 1)
		}
	}
	s, err := n.characteristic().Roots(1, false)
	if err != nil {
		t.Fatal(err)
	}
	got, want := s.Values(), slices.Repeat([]complex128{lambert(b*math.E, 0) - 1}, size)
	if len(got) < size || !cmplxs.EqualApprox(got[:size], want, 1e-5) {
		t.Errorf("got %v, want %v, %d times", got, want[0], size)
	}
}
