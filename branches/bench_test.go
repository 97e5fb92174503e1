package branches_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/models/network"
)

// perPoint reports the time that each point of a branch takes.
func perPoint(b *testing.B, follow func() *branches.Branch) {
	points := 0
	for b.Loop() {
		points += len(follow().Points)
	}
	b.ReportMetric(b.Elapsed().Seconds()*1e3/float64(points), "ms/point")
}

func BenchmarkMesh(b *testing.B) {
	for _, intervals := range []int{40, 400} {
		b.Run(fmt.Sprint(intervals), func(b *testing.B) {
			s := model(mackeyGlass, "tau=0.6", 0.6, 2)
			s.Mesh = collocation.Settings{Intervals: intervals, Degree: 4}
			perPoint(b, func() *branches.Branch { return s.orbits(b, 1.2) })
		})
	}
}

func BenchmarkNetworkSize(b *testing.B) {
	for _, size := range []int{33, 1_000_000} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			s := model(fitzHughNagumo, "tau=0.1 kappa=0.05", 0, 5).on(must(network.AllToAll(size)), network.Shape{})
			perPoint(b, func() *branches.Branch { return s.orbits(b, 0.5, 0.5) })
		})
	}
}

func BenchmarkCurveBesideItsBranch(b *testing.B) {
	s := model(fitzHughNagumo, "tau=0.1 kappa=0.07", 0, 2).on(must(network.AllToAll(33)), network.Shape{})
	b.Run("branch", func(b *testing.B) { perPoint(b, func() *branches.Branch { return s.orbits(b, 0.5, 0.5) }) })
	from := origin(b, s.orbits(b, 0.5, 0.5), bifurcation.NeimarkSacker, 0.7)
	b.Run("curve", func(b *testing.B) {
		perPoint(b, func() *branches.Branch { return s.curve(b, bifurcation.NeimarkSacker, from, 0.065, 0.13) })
	})
}

func BenchmarkDelay(b *testing.B) {
	const period = 2.17
	for _, periods := range []float64{1, 10} {
		b.Run(fmt.Sprint(periods), func(b *testing.B) {
			tau := periods * period
			s := model(fitzHughNagumo, fmt.Sprint("tau=", tau, " kappa=0.02"), tau-0.2, tau+0.2).on(must(network.AllToAll(33)), network.Shape{})
			perPoint(b, func() *branches.Branch { return s.orbits(b, 0.5, 0.5) })
		})
	}
}

func BenchmarkRingOf10000(b *testing.B) {
	s := model(fitzHughNagumo, "tau=0.1 kappa=700", 0, 1).on(must(network.Ring(10_000, 1)), network.Shape{})
	for b.Loop() {
		s.equilibria(b, 0.2, 0.4)
	}
}

func BenchmarkUnreducedRingOf50(b *testing.B) {
	s := model(fitzHughNagumo, "tau=0.2 kappa=1", 0.2, 0.4).on(must(network.Ring(50, 1)), network.Shape{Full: true})
	s.Mesh.Intervals, s.Steps.Count = 40, 10
	perPoint(b, func() *branches.Branch {
		return branches.Orbits(b.Context(), s.Spec, s.parameters, slices.Repeat([]float64{0.5}, 100))
	})
}

// BenchmarkManyModes is one branch with 21 complex modes. Compare GOMAXPROCS=1 and 2.
func BenchmarkManyModes(b *testing.B) {
	weights := make([]float64, 41)
	weights[1] = 1
	s := model(fitzHughNagumo, "tau=0.1 kappa=1", 0, 0.5).on(must(network.Circulant(weights)), network.Shape{})
	perPoint(b, func() *branches.Branch { return s.orbits(b, 0.5, 0.5) })
}

// All have the same mesh, and much the same orbits. The last is the forced one, with an oscillator to drive it.
func BenchmarkForcing(b *testing.B) {
	mesh := collocation.Settings{Intervals: 40}
	b.Run("autonomous", func(b *testing.B) {
		s := model("x'' - 0.5*(1 - x^2)*x' + x = k*x(t - 1)", "k=0.05", 0, 0.1)
		s.Mesh = mesh
		perPoint(b, func() *branches.Branch { return s.orbits(b, 2, 0) })
	})
	b.Run("forced", func(b *testing.B) {
		s := forced("x'' - 0.5*(1 - x^2)*x' + x = k*x(t - 1) + 0.5*cos(t)", "k=0.05", 0, 0.1)
		s.Mesh = mesh
		perPoint(b, func() *branches.Branch { return s.orbits(b, 2, 0, 0) })
	})
	b.Run("driven", func(b *testing.B) {
		s := model("x'' - 0.5*(1 - x^2)*x' + x = k*x(t - 1) + 0.5*u\ng = 1 - u^2 - v^2\nu' = g*u - v\nv' = g*v + u", "k=0.05", 0, 0.1)
		s.Mesh = mesh
		perPoint(b, func() *branches.Branch { return s.orbits(b, 2, 0, 1, 0) })
	})
}

// The logistic equation with the mean delay 1, from well below its Hopf point to half as much again. The last integrand cannot be taken apart.
func BenchmarkKernel(b *testing.B) {
	const gamma = "integral(m^m*s^(m - 1)*exp(-m*s)/gamma(m)*x(t - s), s, 0, inf)"
	for _, c := range []struct {
		name, delayed, parameters string
		hopf                      float64
	}{
		{"discrete", "x(t - 1)", "", 1.571}, {"uniform", "integral(x(t - s), s, 0.5, 1.5)", "", 1.745},
		{"gamma", gamma, " m=4", 2.274}, {"broken", gamma, " m=3.5", 2.424},
		{"general", "integral(m^m*s^(m - 1)*exp(-m*s)/gamma(m)*tanh((x(t - s) - x)/10)*10, s, 0, inf) - x", " m=4", 2.274},
	} {
		s := model("x' = r*x*(1 - "+c.delayed+")", "r=1"+c.parameters, 1, 1.5*c.hopf)
		rest := func() *branches.Branch {
			return s.rest(b, 1)
		}
		b.Run("equilibria/"+c.name, func(b *testing.B) { perPoint(b, rest) })
		from := rest()
		b.Run("orbits/"+c.name, func(b *testing.B) {
			perPoint(b, func() *branches.Branch { return s.from(b, from, bifurcation.Hopf, c.hopf) })
		})
	}
}
