package collocation

import (
	"math"
	"slices"
	"testing"
)

func spike(x []float64, s float64) { x[0] = math.Exp(40 * (math.Cos(2*math.Pi*(s-0.3)) - 1)) }

func largestError(p Profile, f func([]float64, float64)) (worst float64) {
	got, want := make([]float64, p.Dim), make([]float64, p.Dim)
	for k := range 2003 {
		p.At(got, float64(k)/2003)
		f(want, float64(k)/2003)
		for v := range got {
			worst = max(worst, math.Abs(got[v]-want[v]))
		}
	}
	return worst
}

func TestExtremesLieBetweenTheNodes(t *testing.T) {
	p := Sample(Uniform(7), 8, 1, func(x []float64, s float64) { x[0] = 2 + math.Sin(2*math.Pi*s+0.3) })
	lo, hi := p.Extremes()
	if math.Abs(lo[0]-1) > 1e-8 || math.Abs(hi[0]-3) > 1e-8 || math.Abs(p.Mean()[0]-2) > 1e-14 {
		t.Errorf("got %v to %v about %v", lo, hi, p.Mean())
	}
}

func TestAnAdaptedMeshMeetsItsTolerance(t *testing.T) {
	for _, tol := range []float64{1e-4, 1e-8} {
		p := Sample(Uniform(12), 5, 1, spike)
		for range 10 {
			if mesh := remesh(p.Mesh, p.need([]float64{tol}, nil, differential), Settings{}); mesh != nil {
				p = Sample(mesh, 5, 1, spike)
			}
		}
		got, even := largestError(p, spike), largestError(Sample(Uniform(p.intervals()), 5, 1, spike), spike)
		// Interpolation errs about four times as much as collocation, whose error is the one estimated.
		if got > 4*5*tol || got < tol/1000 || got > even/10 {
			t.Errorf("for %g, %d intervals err by %g, and by %g if even", tol, p.intervals(), got, even)
		}
	}
}

func TestSpreadResolvesEveryCopy(t *testing.T) {
	p := Sample(Uniform(12), 5, 1, spike)
	for range 5 {
		if mesh := remesh(p.Mesh, p.need([]float64{1e-7}, nil, differential), Settings{}); mesh != nil {
			p = Sample(mesh, 5, 1, spike)
		}
	}
	spread := p.Spread([]Copy{{}, {Phase: 0.4}}, 1)
	if got := largestError(spread, func(x []float64, s float64) { spike(x, s); spike(x[1:], s+0.4) }); got > 3e-6 || !slices.IsSorted(spread.Mesh) {
		t.Errorf("the copies err by %g", got)
	}
}
