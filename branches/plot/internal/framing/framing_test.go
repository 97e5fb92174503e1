package framing

import (
	"math"
	"testing"

	"github.com/contin-dde/contin/branches/plot/internal/scale"
	"github.com/contin-dde/contin/branches/result"
)

func at(k float64) result.Point {
	return result.Point{Parameters: result.Named[float64]{Names: []string{"k"}, Values: []float64{k}}}
}

// along runs from low to high in 100 even steps. Its events have a relative error, but one at 1e-14 is a zero.
func along(low, high float64, events ...float64) result.Branch {
	b := result.Branch{Vary: []string{"k"}, Bounds: result.Named[[]float64]{Names: []string{"k"}, Values: [][]float64{{low, high}}}}
	for i := range 101 {
		b.Points = append(b.Points, at(low+(high-low)*float64(i)/100))
	}
	for _, k := range events {
		e := result.Event{Type: "hopf", Point: at(k), Error: 1e-9 * math.Abs(k), Index: int(100 * (k - low) / (high - low))}
		if k == 1e-14 {
			e.Error = 1e-13
		}
		b.Events = append(b.Events, e)
	}
	return b
}

func TestParameter(t *testing.T) {
	var linear scale.Scale
	log := scale.Scale{Log: true}
	for name, test := range map[string]struct {
		branch result.Branch
		window []float64
		want   scale.Scale
	}{
		"ordinary":             {along(0, 5, 0.04, 1, 3), nil, linear},
		"all tiny":             {along(0, 5e-12, 1e-12), nil, linear},
		"decades":              {along(1e-6, 1e3, 4e-4, 0.02), nil, log},
		"decades, no events":   {along(1e-12, 1e12), nil, log},
		"nearly from 0":        {along(1e-6, 5, 1, 3), nil, linear},
		"from 0":               {along(0, 1e6, 0.47, 5e5), nil, scale.Scale{Log: true, Unit: 0.01}},
		"at 0 but for error":   {along(0, 1, 1e-14), nil, linear},
		"near 0 by chance":     {along(-1, 1, 2e-4), nil, linear},
		"on both sides":        {along(-1, 1, -2e-7, 3e-5), nil, scale.Scale{Log: true, Unit: 1e-8}},
		"negative":             {along(-1e3, -2e-3), nil, scale.Scale{Log: true, Unit: 1e-4}},
		"in a narrow window":   {along(0, 1e6, 0.47), []float64{0, 2}, linear},
		"in a window, decades": {along(0, 1e6, 0.47), []float64{0.01, 100}, log},
	} {
		if got := Parameter("k", []result.Branch{test.branch}, test.window).Scale(); got != test.want {
			t.Errorf("%s: got %+v, want %+v", name, got, test.want)
		}
	}
}

func TestQuantity(t *testing.T) {
	decades, zero := []float64{1e-9, 1e-6, 1e-3, 1, 1e3}, []float64{0, 1e-40, -1e-57, 0, 0}
	for name, test := range map[string]struct {
		lines  [][]float64
		beside bool
		want   scale.Scale
	}{
		"beside a linear axis": {[][]float64{decades}, false, scale.Scale{}},
		"decades":              {[][]float64{decades}, true, scale.Scale{Log: true}},
		"decades and 0":        {[][]float64{decades, zero}, true, scale.Scale{Log: true, Unit: 1e-7}},
		"ordinary and 0":       {[][]float64{{1, 2}, zero}, true, scale.Scale{}},
	} {
		if got := Quantity(test.lines, test.beside).Scale(); got != test.want {
			t.Errorf("%s: got %+v, want %+v", name, got, test.want)
		}
	}
}

func TestTails(t *testing.T) {
	b := along(0, 101, 95.5)
	if got := Tails(b); got != [2]int{} {
		t.Errorf("a bounded branch has the tails %v", got)
	}
	b.Ends[0].Reason, b.Ends[1].Reason = unbounded, unbounded
	b.Points[15] = at(15)
	if got := Tails(b); got != [2]int{16, 6} {
		t.Errorf("got %v, want 15%% of the range, and up to the event", got)
	}
	if got := Tails(b, Axis{Parameter: "k", Window: []float64{0, 10}}); got[0] != 2 {
		t.Errorf("in a window, got %v", got)
	}
}
