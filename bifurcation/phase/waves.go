package phase

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/internal/parallel"
	"github.com/contin-dde/contin/internal/scalar"
	"github.com/contin-dde/contin/models/network"
	"gonum.org/v1/gonum/floats"
)

// The largest networks whose waves are listed. A circulant one has N² eigenvalues to follow.
const (
	maxCirculant = 2000
	maxAllToAll  = 100_000
)

// Stability holds ascending intervals of tau between zero and the period, for the sign
// that the strength has; zero counts as positive.
type Stability struct {
	// Stable is where every eigenvalue but that of a common shift has a negative real part, beyond its error.
	Stable [][2]float64

	// Neutral is where none has a positive one, and the largest is zero within its error.
	Neutral [][2]float64
}

// stability leaves out the intervals that are only the error of a boundary, or of a blurred H.
func (m *Model) stability(b bracket) Stability {
	// minNeutral is in periods: the error of a boundary, at a hundred times the
	// default tolerance of a cycle.
	const minNeutral = 1e-5

	wider := func(set intervals, periods float64) intervals {
		return slices.DeleteFunc(set, func(r [2]float64) bool { return r[1]-r[0] < periods*m.period })
	}
	neutral := b.possibly.without(b.surely)
	return Stability{Stable: wider(b.surely, m.link.blur), Neutral: wider(neutral, max(minNeutral, m.link.blur))}
}

// Wave is a state in which each node of a circulant network is ahead of the last by the same phase.
type Wave struct {
	Clusters int // the number of distinct phases
	Stability
}

// circulant is the first row of a coupling matrix, in units of its norm and without the
// link of a node to itself, which no difference of phase changes.
type circulant []float64

func newCirculant(net *network.Network) (circulant, error) {
	tooLarge := fmt.Errorf("the network has %d nodes, and the limits are %d, or %d if all links have one weight", net.Size(), maxCirculant, maxAllToAll)
	if net.Size() > maxAllToAll {
		return nil, tooLarge
	}
	w := circulant(net.FirstRow())
	switch {
	case w == nil:
		return nil, errors.New("the network is not circulant")
	case len(w) > maxCirculant && !w.uniform():
		return nil, tooLarge
	}
	w[0] = 0
	if norm := floats.Norm(w, 1); norm > 0 {
		floats.Scale(1/norm, w)
	}
	return w, nil
}

func (w circulant) uniform() bool {
	return !slices.ContainsFunc(w[1:], func(x float64) bool { return x != w[1] })
}

func (w circulant) symmetric() bool {
	mirrored := slices.Clone(w[1:])
	slices.Reverse(mirrored)
	return slices.Equal(w[1:], mirrored)
}

// spectrum returns Λ(j) = Σ w[d] exp(2πi jd/N) for each j.
func (w circulant) spectrum() []complex128 {
	n := len(w)
	lambda := make([]complex128, n)
	if n > 1 && w.uniform() {
		lambda = slices.Repeat([]complex128{complex(-w[1], 0)}, n)
		lambda[0] *= complex(float64(1-n), 0)
		return lambda
	}
	roots := make([]complex128, n)
	for j := range roots {
		roots[j] = cmplx.Rect(1, 2*math.Pi*float64(j)/float64(n))
	}
	for d, x := range w {
		for j := 0; j < n && x != 0; j++ {
			lambda[j] += complex(x, 0) * roots[j*d%n]
		}
	}
	return lambda
}

// rounding bounds the error of an element of a spectrum: about 2√maxCirculant
// roundings, in a sum of weights whose norm is 1.
const rounding = 2e-14

// Waves returns the states θ_j = 2πjk/N of a circulant network, for each k.
// The perturbation exp(2πi jl/N) of one decays at εΩ times the rate
//
//	μ_l = Σ_d w[d] H'(2πdk/N - Ω tau) (1 - cos(2πdl/N)).
func (m *Model) Waves(ctx context.Context, net *network.Network) ([]Wave, error) {
	w, err := newCirculant(net)
	if err != nil {
		return nil, err
	}
	n, lambda, uniform, symmetric := len(w), w.spectrum(), w.uniform(), w.symmetric()
	// A renumbering that keeps the weights takes a wave to its twin.
	twin := func(k int) int {
		switch {
		case uniform:
			return scalar.GCD(n, k) % n
		case symmetric:
			return min(k, n-k)
		}
		return k
	}
	waves := make([]Wave, n)
	parallel.For(n, func(k int) {
		if twin(k) != k {
			return
		}
		b, g := between(0, m.period), scalar.GCD(n, k)
		var mu series
		// The shortest perturbations come first, as they rule out the most.
		for l := n / 2; l > 0 && len(b.possibly) > 0 && ctx.Err() == nil; l-- {
			if uniform && l%g != 0 && l > 1 { // all that split a cluster are alike
				continue
			}
			var noise float64
			mu, noise = m.slope(mu, func(h int) complex128 {
				j := h * k % n
				return lambda[j] - (lambda[(j+l)%n]+lambda[(j+n-l)%n])*0.5
			})
			b.require(mu, noise)
		}
		waves[k] = Wave{Clusters: n / g, Stability: m.stability(b)}
	})
	for k := range waves {
		waves[k] = waves[twin(k)]
	}
	return waves, ctx.Err()
}

// slope returns a sum Σ_d v[d] H'(p[d] - Ω tau) as a function of tau, times the sign of the
// strength, and its error. The weight of the harmonic h is Σ_d v[d] exp(ih p[d]). It reuses dst.
func (m *Model) slope(dst series, weight func(h int) complex128) (_ series, noise float64) {
	sign := 1.0
	if m.strength < 0 {
		sign = -1
	}
	var variance, size float64
	i := 0
	for _, t := range m.link.terms {
		if !t.sender {
			continue
		}
		if i == len(dst) {
			dst = append(dst, harmonics{-t.rate * m.omega(), make([]complex128, len(t.c))})
		}
		for h, c := range t.c {
			factor := complex(0, sign*float64(h)) * weight(h)
			dst[i].c[h] = factor * c
			variance, size = variance+norm2(factor), size+float64(h)*(math.Abs(real(c))+math.Abs(imag(c)))
		}
		i++
	}
	return dst, m.link.noise*math.Sqrt(variance) + rounding*size
}
