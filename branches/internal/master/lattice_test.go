package master

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/contin-dde/contin/branches/internal/branch"
)

// The region is a disc that the window halves, one on the axis, and a pair that lie between the coarse nodes.
func TestOutlineFindsEveryIsland(t *testing.T) {
	discs := []struct {
		centre complex128
		radius float64
	}{{-3, 1}, {0.5, 1.2}, {2.375 + 2.125i, 0.12}, {2.375 - 2.125i, 0.12}}
	growth := func(z complex128) float64 {
		least := math.Inf(1)
		for _, d := range discs {
			least = min(least, cmplx.Abs(z-d.centre)-d.radius)
		}
		return least
	}
	l := newLattice(branch.Window{Real: [2]float64{-3, 3}, Imaginary: 3}, growth)
	polygons := l.outline(nil)
	if len(polygons) != len(discs) || len(l.runs()) != 2 {
		t.Fatalf("%d polygons, and the stretches %v of the axis", len(polygons), l.runs())
	}
	for k, want := range []float64{math.Pi / 2, math.Pi * 1.2 * 1.2, math.Pi * 0.12 * 0.12, math.Pi * 0.12 * 0.12} {
		var area float64
		for i, a := range polygons[k] {
			b := polygons[k][(i+1)%len(polygons[k])]
			area += (a[0]*b[1] - a[1]*b[0]) / 2
		}
		if math.Abs(area-want) > 2e-3 {
			t.Errorf("polygon %d has the area %v, want %v", k, area, want)
		}
	}
}
