package planar

import (
	"math"
	"math/rand/v2"
	"testing"
)

func area(rings [][]Point) (sum float64) {
	for _, ring := range rings {
		for i, p := range ring {
			sum += p.cross(ring[(i+1)%len(ring)]) / 2
		}
	}
	return sum
}

func TestFaces(t *testing.T) {
	square := func(lo, hi float64) []Point { return []Point{{lo, lo}, {hi, lo}, {hi, hi}, {lo, hi}, {lo, lo}} }
	for name, c := range map[string]struct {
		lines [][]Point
		faces int
		in    func(Point) bool
		area  float64
	}{
		"nested islands": {[][]Point{square(0.1, 0.9), square(0.4, 0.6)}, 3,
			func(p Point) bool { d := max(math.Abs(p[0]-0.5), math.Abs(p[1]-0.5)); return d > 0.1 && d < 0.4 }, 0.6},
		"a line drawn twice, and one along an edge": {[][]Point{{{0.3, 0}, {0.3, 1}}, {{0.3, 1}, {0.3, 0.4}, {0.3, 0}}, {{0.1, 0}, {0.8, 0}}}, 2,
			func(p Point) bool { return p[0] < 0.3 }, 0.3},
		"an end just short of a line, and a loose one": {[][]Point{{{0.5, 0}, {0.5, 1}}, {{0, 0.2}, {0.4999, 0.2}}, {{0.7, 0}, {0.7, 0.5}}}, 3,
			func(p Point) bool { return p[0] < 0.5 && p[1] < 0.2 }, 0.1},
	} {
		m := Divide(c.lines)
		labels := make([]int, m.Len())
		for face := range labels {
			if p, _ := m.Centre(face); c.in(p) {
				labels[face] = 1
			}
		}
		if got := area(m.Merge(labels)[1]); m.Len() != c.faces || math.Abs(got-c.area) > 1e-12 {
			t.Errorf("%s: %d faces and the area %v, want %d and %v", name, m.Len(), got, c.faces, c.area)
		}
	}
}

// Chords in general position make one face more than there are chords and crossings.
func TestRandomChords(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 20 {
		var lines [][]Point
		want := 1
		for range 12 {
			chord := []Point{{0, rng.Float64()}, {1, rng.Float64()}}
			for _, other := range lines {
				if (chord[0][1] > other[0][1]) != (chord[1][1] > other[1][1]) {
					want++
				}
			}
			lines, want = append(lines, chord), want+1
		}
		m := Divide(lines)
		labels := make([]int, m.Len())
		for face := range labels {
			labels[face] = rng.IntN(4) - min(face, 1)
		}
		var total float64
		for _, rings := range m.Merge(labels) {
			total += area(rings)
		}
		if m.Len() != want || math.Abs(total-1) > 1e-12 {
			t.Errorf("%d faces of the area %v, want %d", m.Len(), total, want)
		}
	}
}
