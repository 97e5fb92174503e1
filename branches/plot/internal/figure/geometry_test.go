package figure

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/plot/vg"
)

func pt(x, y float64) vg.Point { return vg.Point{X: vg.Length(x), Y: vg.Length(y)} }

// away returns the distance of p from the nearest of the lines.
func away(p vg.Point, lines ...[]vg.Point) vg.Length {
	least := vg.Length(math.Inf(1))
	for _, line := range lines {
		for i := 1; i < len(line); i++ {
			least = min(least, distance(p, line[i-1], line[i]))
		}
	}
	return least
}

func TestSmoothFollowsACircle(t *testing.T) {
	// No sample is at an extreme, and the chords stray by up to 3 points.
	var points []vg.Point
	for k := range 16 {
		sin, cos := math.Sincos(0.2 + 0.4*float64(k) + 0.05*float64(k%2))
		points = append(points, pt(100*cos, 100*sin))
	}
	line, index := smooth(points)
	for i, p := range points {
		if line[index[i]] != p {
			t.Errorf("point %d is %v on the line, want %v", i, line[index[i]], p)
		}
	}
	for _, p := range line[index[2]:index[13]] {
		if math.Abs(float64(norm(p))-100) > 0.3 {
			t.Errorf("%v is %v from the centre", p, norm(p))
		}
	}
}

func TestSmoothDoesNotOvershootAStep(t *testing.T) {
	var points []vg.Point
	for _, x := range []float64{-200, -90, -30, -12, -4, 4, 12, 30, 90, 200} {
		points = append(points, pt(x, 20*math.Tanh(x/10)))
	}
	line, _ := smooth(points)
	if len(line) <= len(points) {
		t.Fatal("nothing was smoothed")
	}
	for i := 1; i < len(line); i++ {
		if d := line[i].Sub(line[i-1]); d.X < 0 || d.Y < -1e-9 {
			t.Fatalf("the line turns back from %v to %v", line[i-1], line[i])
		}
	}
}

func TestSmoothKeepsACorner(t *testing.T) {
	for _, slope := range []float64{0.2, 1, 8} {
		var points []vg.Point
		for x := -30.0; x <= 30; x += 10 {
			points = append(points, pt(x, slope*math.Abs(x)))
		}
		line, _ := smooth(points)
		for _, p := range line {
			if d := away(p, points); d > 1e-9 {
				t.Errorf("slope %g: %v is %g off the wedge", slope, p, d)
			}
		}
	}
}

func TestSmoothTakesRepeatedPoints(t *testing.T) {
	line, index := smooth([]vg.Point{pt(0, 0), pt(0, 0), pt(5, 5), pt(5, 5)})
	if want := []vg.Point{pt(0, 0), pt(5, 5)}; !slices.Equal(line, want) || !slices.Equal(index, []int{0, 0, 1, 1}) {
		t.Errorf("got %v at %v", line, index)
	}
}

func TestSimplifyKeepsTheTolerance(t *testing.T) {
	var line []vg.Point
	for i := range 5000 {
		line = append(line, pt(float64(i)/20, 30*math.Sin(float64(i)/500)))
	}
	kept := simplify(line, tolerance)
	if len(kept) > 150 {
		t.Errorf("%d points are kept", len(kept))
	}
	for _, p := range line {
		if d := away(p, kept); d > tolerance {
			t.Fatalf("%v is %g from the line", p, d)
		}
	}
}

func TestEnvelopeKeepsEverySpike(t *testing.T) {
	line := make([]vg.Point, 400_000)
	for i := range line {
		line[i] = pt(float64(i)/1000, math.Sin(float64(i)))
	}
	line[123_457].Y, line[300_001].Y = 50, -70
	kept := envelope(line)
	if len(kept) > 2500 || !slices.Contains(kept, line[123_457]) || !slices.Contains(kept, line[300_001]) {
		t.Errorf("%d points are kept, with or without the spikes", len(kept))
	}
	for x := 0.5; x < 399; x++ {
		if away(pt(x, 1), kept) > 0.3 || away(pt(x, -1), kept) > 0.3 {
			t.Fatalf("the envelope has a gap at %g", x)
		}
	}
}

func TestFreshDrawsAnOrbitOnce(t *testing.T) {
	var line []vg.Point
	for i := range 100_000 {
		sin, cos := math.Sincos(float64(i) / 100)
		r := 80 - 60*math.Exp(-float64(i)/500)
		line = append(line, pt(100+r*cos, 100+r*sin))
	}
	kept := fresh([][]vg.Point{line}, vg.Rectangle{Max: pt(200, 200)})
	if n := len(slices.Concat(kept...)); n > len(line)/10 {
		t.Errorf("%d of %d points are kept", n, len(line))
	}
	for i := 0; i < len(line); i += 97 {
		if d := away(line[i], kept...); d > 0.6 {
			t.Fatalf("point %d is %g from the ink", i, d)
		}
	}
}

func TestClip(t *testing.T) {
	box := vg.Rectangle{Max: pt(8, 8)}
	got := clipLine([]vg.Point{pt(-4, 4), pt(4, 4), pt(4, 12), pt(6, 12), pt(6, -4), pt(20, -4)}, box)
	want := [][]vg.Point{{pt(0, 4), pt(4, 4), pt(4, 8)}, {pt(6, 8), pt(6, 0)}}
	if !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("the line is %v, want %v", got, want)
	}
	// The triangle x + y < 12 leaves the box all but a corner of area 8.
	ring := clipRing([]vg.Point{pt(-4, -4), pt(16, -4), pt(-4, 16)}, box)
	var area vg.Length
	for i, a := range ring {
		b := ring[(i+1)%len(ring)]
		area += (a.X*b.Y - a.Y*b.X) / 2
	}
	if math.Abs(float64(area)-56) > 1e-9 {
		t.Errorf("the area of %v is %g, want 56", ring, area)
	}
}
