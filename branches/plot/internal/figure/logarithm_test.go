package figure

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/contin-dde/contin/branches/plot/internal/scale"
)

func TestLogarithmicTicks(t *testing.T) {
	for _, test := range []struct {
		unit float64
		span Range
		want string
	}{
		{0, Range{1e-3, 10}, "10^−3 10^−2 10^−1 10^0 10^1"},
		{0, Range{1e-12, 1e12}, "10^−12 10^−8 10^−4 10^0 10^4 10^8 10^12"},
		{0, Range{2, 5}, "2.0 2.5 3.0 3.5 4.0 4.5 5.0"},
		{0.01, Range{0, 100}, "0 10^−1 10^0 10^1 10^2"},
		{0.01, Range{-1, 1}, "−10^0 −10^−1 0 10^−1 10^0"},
	} {
		a := Axis{Scale: scale.Scale{Log: true, Unit: test.unit}, Range: test.span}.scaled()
		ticks, _ := a.ticks(a.Range, 200, 32)
		var got []string
		for _, tick := range ticks {
			got = append(got, tick.Text.String())
		}
		if strings.Join(got, " ") != test.want || math.Abs(a.Scale.Value(ticks[len(ticks)-1].At)/test.span.High-1) > 1e-12 {
			t.Errorf("%v has the ticks %q up to %g, want %s", test.span, got, ticks[len(ticks)-1].At, test.want)
		}
	}
}

func TestFitIsRelative(t *testing.T) {
	fit := func(tails [2]int, heights ...float64) Range {
		line := Line{Tails: tails}
		for i, y := range heights {
			line.Points = append(line.Points, r2.Vec{X: float64(i), Y: y})
		}
		_, y := (&Panel{Lines: []Line{line}}).ranges(pt(100, 100))
		return y
	}
	for _, unit := range []float64{1e-24, 1e-13, 1, 1e12} {
		if y := fit([2]int{}, 0, unit, 2*unit, unit); math.Abs(y.High/unit-2.12) > 1e-9 {
			t.Errorf("up to twice %g, the range is %v", unit, y)
		}
	}
	if y := fit([2]int{}, 0, 1e-16, 0, -2e-16, 1e-16, 0); y != (Range{-1, 1}) {
		t.Errorf("rounding errors have the range %v", y)
	}
	if y := fit([2]int{2, 0}, 1e77, 1e9, 1, 0); math.Abs(y.High-1.06) > 1e-9 {
		t.Errorf("with a tail, the range is %v", y)
	}
}
