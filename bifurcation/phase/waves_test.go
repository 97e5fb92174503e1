package phase

import (
	"cmp"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/contin-dde/contin/models/network"
)

// withTerms returns the model of period 2π whose senders have the delays tau, 0, ... and the given coefficients.
func withTerms(strength float64, coefficients ...[]complex128) *Model {
	m := &Model{period: 2 * math.Pi, strength: strength, link: interaction{size: 1, noise: 1e-11}}
	for i, c := range coefficients {
		m.link.terms = append(m.link.terms, term{group: group{sender: true, affine: affine{rate: float64(1 - i)}}, c: c})
	}
	return m
}

func randomHarmonics(random *rand.Rand, size float64) []complex128 {
	c := make([]complex128, 9)
	for k := range c {
		c[k] = cmplx.Rect(size*random.Float64()/float64(1+k*k), 2*math.Pi*random.Float64())
	}
	return c
}

// abscissa returns the largest real part of an eigenvalue of the whole Jacobian, but for that of a common shift.
func abscissa(m *Model, w, theta []float64, tau float64) float64 {
	n := len(w)
	jacobian := mat.NewDense(n, n, nil)
	for i := range n {
		for j := range n {
			var slope float64
			for _, t := range m.link.terms {
				for k, c := range t.c {
					slope += real(c * complex(0, float64(k)) * cmplx.Rect(1, float64(k)*(theta[j]-theta[i]-t.rate*tau)))
				}
			}
			slope *= m.strength * w[(j-i+n)%n]
			jacobian.Set(i, j, jacobian.At(i, j)+slope)
			jacobian.Set(i, i, jacobian.At(i, i)-slope)
		}
	}
	var eigen mat.Eigen
	eigen.Factorize(jacobian, mat.EigenNone) //nolint:misspell // gonum spells it so
	values := slices.SortedFunc(slices.Values(eigen.Values(nil)), func(a, b complex128) int { return cmp.Compare(cmplx.Abs(a), cmplx.Abs(b)) })
	return real(slices.MaxFunc(values[1:], func(a, b complex128) int { return cmp.Compare(real(a), real(b)) }))
}

// checkStability compares s with the eigenvalues on a grid and beside each boundary, and returns the number of those.
func checkStability(t *testing.T, s Stability, m *Model, w, theta []float64) (boundaries int) {
	t.Helper()
	var delays []float64
	for i := range 60 {
		delays = append(delays, (float64(i)+0.5)*m.period/60)
	}
	for _, r := range s.Stable {
		for _, end := range r {
			if 0 < end && end < m.period {
				delays, boundaries = append(delays, end-1e-5, end+1e-5), boundaries+1
			}
		}
	}
	for _, tau := range delays {
		got := slices.ContainsFunc(s.Stable, func(r [2]float64) bool { return r[0] < tau && tau < r[1] })
		if growth := abscissa(m, w, theta, tau); got != (growth < 0) {
			t.Errorf("weights %.3g, phases %.3g: the growth is %g at tau = %g, but it is stable in %g", w, theta, growth, tau, s.Stable)
			break
		}
	}
	return boundaries
}

func TestStabilityIsThatOfTheWholeJacobian(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var ofWaves, ofPairs int
	for trial := range 60 {
		n := []int{2, 5, 4, 8, 12}[trial%5]
		w := make([]float64, n)
		for d := range w {
			switch w[d] = random.Float64() - 0.2; {
			case trial%3 == 0:
				w[d] = 0.7
			case trial%3 == 1 && 2*d > n:
				w[d] = w[n-d]
			}
		}
		for d, excess := 1, 0.0; trial%3 == 2 && n%4 == 0 && d < n; d += 4 { // so that it has the paired state
			if excess += w[d] - w[d+2]; d+4 > n {
				w[3] += excess
			}
		}
		m := withTerms(float64(1-2*(trial%2)), randomHarmonics(random, 1), randomHarmonics(random, 0.3*float64(trial%4/2)))
		net, theta := mustCirculant(t, w...), make([]float64, n)
		waves, err := m.Waves(t.Context(), net)
		if err != nil || len(waves) != n {
			t.Fatalf("got %d waves and %v", len(waves), err)
		}
		for k, wave := range waves {
			for j := range theta {
				theta[j] = 2 * math.Pi * float64(j*k%n) / float64(n)
			}
			ofWaves += checkStability(t, wave.Stability, m, w, theta)
			if distinct := len(slices.Compact(slices.Sorted(slices.Values(theta)))); wave.Clusters != distinct {
				t.Errorf("the wave %d of %d has %d clusters", k, n, wave.Clusters)
			}
		}
		paired := m.Paired(net)
		if (paired != nil) != (n%4 == 0) {
			t.Fatalf("weights %g: the paired state is %v", w, paired)
		}
		for first := 0; first < 2 && paired != nil; first++ {
			for j := range theta {
				theta[j] = math.Pi * float64((j+first)/2%2)
			}
			ofPairs += checkStability(t, *paired, m, w, theta)
		}
	}
	if ofWaves < 200 || ofPairs < 50 {
		t.Errorf("only %d boundaries of waves and %d of pairs were checked", ofWaves, ofPairs)
	}
}

func TestNoPairsOnADirectedRing(t *testing.T) {
	if s := withTerms(1, []complex128{0, -1i}).Paired(mustCirculant(t, 0, 1, 0, 0)); s != nil {
		t.Errorf("got %v", s)
	}
}

// With H = sin, the splay state of an all-to-all network has N - 2 zero eigenvalues, and a pair with the real part cos tau.
// Nodes that are not connected drift apart freely.
func TestNeutralIsNotStable(t *testing.T) {
	m := withTerms(1, []complex128{0, -1i})
	for _, c := range []struct {
		w       []float64
		wave    int
		neutral intervals
	}{
		{[]float64{0, 1, 1, 1, 1}, 1, intervals{{math.Pi / 2, 3 * math.Pi / 2}}},
		{[]float64{0, 0, 1, 0}, 0, intervals{{0, math.Pi / 2}, {3 * math.Pi / 2, 2 * math.Pi}}},
		{[]float64{1, 0, 0}, 0, intervals{{0, 2 * math.Pi}}},
	} {
		waves, err := m.Waves(t.Context(), mustCirculant(t, c.w...))
		if err != nil {
			t.Fatal(err)
		}
		got := waves[c.wave]
		if len(got.Stable) > 0 || !slices.EqualFunc(got.Neutral, c.neutral, func(a, b [2]float64) bool { return math.Hypot(a[0]-b[0], a[1]-b[1]) < 1e-9 }) {
			t.Errorf("weights %g: got %+v", c.w, got)
		}
	}
}

func TestLargeNetworks(t *testing.T) {
	m := withTerms(1, []complex128{0, -1i, -0.3i})
	all, _ := network.AllToAll(maxAllToAll)
	// Two clusters need H'(-tau) + H'(π - tau) = 1.2 cos 2tau > 0 and H'(π - tau) = 0.6 cos 2tau - cos tau > 0.
	waves, err := m.Waves(t.Context(), all)
	if err != nil {
		t.Fatal(err)
	}
	if got := waves[maxAllToAll/2].Stable; len(got) != 1 || math.Hypot(got[0][0]-0.75*math.Pi, got[0][1]-1.25*math.Pi) > 1e-9 {
		t.Errorf("two clusters are stable in %v", got)
	}
	ring, _ := network.Ring(maxCirculant+1, 1)
	if _, err := m.Waves(t.Context(), ring); err == nil || !strings.Contains(err.Error(), "the limits are") {
		t.Errorf("got %v", err)
	}
}
