package pulse

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/contin-dde/contin/models/network"
)

func TestSynchronyAgainstClosedFormsAndRuns(t *testing.T) {
	const tau = 0.15
	lambda, v := math.Log(4.0/3), 4*(1-math.Pow(0.75, tau))
	for name, c := range map[string]struct {
		U                          Potential
		strength, period, diagonal float64
	}{
		"inhibitory":      {must(Leaky(4)), -16, tau + 1 + math.Log((20-v)/4)/lambda, (4 - v) / (20 - v)},
		"excitatory":      {must(Leaky(4)), 0.3, tau + 1 + math.Log((3.7-v)/4)/lambda, (4 - v) / (3.7 - v)},
		"supra-threshold": {must(Leaky(4)), 0.9, tau, 0},
		"uncoupled":       {must(Leaky(4)), 0, 1, 1},
		"logarithmic":     {logarithmic(3), -0.2, tau + 1 - math.Exp(-0.6)*tau - math.Expm1(-0.6)/math.Expm1(3), math.Exp(-0.6)},
	} {
		n := must(New(dense(weighted(12, 0.1, 1)...), c.U, c.strength, tau))
		s := must(n.Synchrony())
		checkNear(t, name, []float64{s.Period, s.Diagonal}, []float64{c.period, c.diagonal}, 1e-13)

		// The sums of the weights differ by rounding, which must not split even an unstable state.
		r := simulate(t, n, Run{Time: 0.5 + 200.5*c.period, Phases: n.RandomPhases(0, 0)})
		want := make([]float64, 201)
		for k := range want {
			want[k] = 0.5 + float64(k)*c.period
		}
		checkNear(t, name+" spikes", r.Spikes, slices.Repeat([][]float64{want}, 12), 1e-9)
		checkNear(t, name+" firing", []float64{r.MeanRate, r.MeanCV}, []float64{1 / c.period, 0}, 1e-11)
		checkNear(t, name+" spread", r.Stages[0].Spread, make([]float64, 201), 0)
	}
}

func TestNoSynchrony(t *testing.T) {
	_, err := must(New(must(network.AllToAll(3)), linear, -1, 1)).Synchrony()
	checkError(t, err, "not below 1")
	_, err = must(New(dense([]float64{0, 1}, []float64{0, 0}), linear, -1, 0.1)).Synchrony()
	checkError(t, err, "node 2 has no input")
	if s := must(must(New(must(network.AllToAll(1)), linear, -1, 0.1)).Synchrony()); s.Period != 1 {
		t.Errorf("a lone oscillator has the period %g", s.Period)
	}
}

// The error of the prediction must be of second order, and the operator of the reversed
// perturbation must miss at first order, or the test could not tell the rank orders apart.
func TestOperatorPredictsAPerturbation(t *testing.T) {
	withLoops := weighted(15, 0.1, 4)
	withLoops[3][3], withLoops[7][7] = 1, 0.5
	for name, c := range map[string]struct {
		U            Potential
		rows         [][]float64
		strength     float64
		orderMatters bool
	}{
		"leaky":       {must(Leaky(4)), weighted(15, 0.1, 1), -16, false},
		"logarithmic": {logarithmic(3), weighted(15, 0.1, 2), -0.4, true},
		"excitatory":  {logarithmic(3), weighted(15, 0.1, 3), 0.2, true},
		"mixed signs": {quarter, weighted(15, -0.4, 3), -1, true},
		"self-links":  {quarter, withLoops, -2, true},
	} {
		const tau, size = 0.1, 1e-6
		n := must(New(dense(c.rows...), c.U, c.strength, tau))
		delta := n.RandomPerturbation(7)
		phases, reversed := make([]float64, len(delta)), make([]float64, len(delta))
		for i, x := range delta {
			phases[i], reversed[i] = 0.95+size*x, -x
		}
		got := simulate(t, n, Run{Time: must(n.Synchrony()).Period, Phases: phases}).Phases
		for i := range got {
			got[i] = (got[i] - 0.95) / size
		}
		checkNear(t, name, got, must(n.Operator(delta)).Apply(delta), 10*size)

		miss := 0.0
		for i, x := range must(n.Operator(reversed)).Apply(delta) {
			miss = max(miss, math.Abs(x-got[i]))
		}
		if (miss > 1e-3) != c.orderMatters {
			t.Errorf("%s: the operator of the other order misses by %g", name, miss)
		}
	}
}

// For a leaky potential A = A₀ + (1 - A₀) W, where W holds the weights with unit row sums.
// On a one-way ring the eigenvalues of W are the roots of unity, so those of A lie on the rim of the disk.
func TestSpectrumOfARing(t *testing.T) {
	const size = 7
	n := must(New(must(network.Circulant([]float64{0, 3, 0, 0, 0, 0, 0})), must(Leaky(4)), -2, 0.1))
	s := must(n.Synchrony())
	got := must(must(n.Operator(n.RandomPerturbation(1))).Spectrum())
	for place, k := range []float64{0, 1, -1, 2, -2, 3, -3} {
		if want := complex(s.Diagonal, 0) + cmplx.Rect(s.Radius, 2*math.Pi*k/size); cmplx.Abs(got[place]-want) > 1e-13 {
			t.Errorf("eigenvalue %d is %v, want %v", place, got[place], want)
		}
	}
}

func TestDiskHoldsEverySpectrum(t *testing.T) {
	for _, strength := range []float64{-3, -1e-6, 0.4} {
		n := must(New(dense(weighted(30, 0.1, 5)...), quarter, strength, 0.1))
		s := must(n.Synchrony())
		for seed := range uint64(5) {
			a := must(n.Operator(n.RandomPerturbation(seed)))
			ones := slices.Repeat([]float64{1}, 30)
			checkNear(t, "row sums", a.Apply(ones), ones, 1e-14)
			var trace complex128
			for _, z := range must(a.Spectrum()) {
				if trace += z; !s.Bounded || cmplx.Abs(z-complex(s.Diagonal, 0)) > s.Radius+1e-13 {
					t.Errorf("strength %g: %v is outside the disk of %+v", strength, z, s)
				}
			}
			checkNear(t, "trace", real(trace), 30*s.Diagonal, 1e-12)
		}
	}
	if must(must(New(dense(weighted(30, -0.4, 5)...), quarter, -1, 0.1)).Synchrony()).Bounded {
		t.Error("weights of both signs have a disk")
	}
}

func TestOperatorRefuses(t *testing.T) {
	three := must(network.AllToAll(3))
	mixed := dense([]float64{0, -3, 4}, []float64{1, 0, 1}, []float64{1, 1, 0})
	for words, n := range map[string]*Network{
		"no synchronous state": must(New(three, linear, -1, 2)),
		"lift node 1 to the":   must(New(mixed, linear, -1, 0.1)),
		"is not linear":        must(New(three, linear, 1, 0.1)),
		"too steep":            must(New(three, logarithmic(3), -16, 0.1)),
		"has 3 values":         must(New(must(network.AllToAll(4)), linear, -1, 0.1)),
		"limit of 1000":        must(New(must(network.Ring(1001, 1)), linear, -1, 0.1)),
	} {
		_, err := n.Operator([]float64{0.3, 0.2, 0.1})
		checkError(t, err, words)
	}
}
