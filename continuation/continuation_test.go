package continuation_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/contin-dde/contin/continuation"
)

// plane is the curve f(x, y) = 0, where f also returns its gradient.
type plane struct {
	f      func(x, y float64) (f, fx, fy float64)
	scale  [2]float64
	matrix [4]float64
}

func (p *plane) Weights() []float64 {
	return []float64{1 / (p.scale[0] * p.scale[0]), 1 / (p.scale[1] * p.scale[1])}
}

func (p *plane) Residual(r, u []float64) error {
	if r[0], _, _ = p.f(u[0], u[1]); math.IsNaN(r[0]) {
		return errors.New("not a number")
	}
	return nil
}

func (p *plane) Linearize(r, u, border []float64) error {
	_, fx, fy := p.f(u[0], u[1])
	p.matrix = [4]float64{fx, fy, border[0], border[1]}
	return p.Residual(r, u)
}

func (p *plane) Solve(x, b []float64, _ float64) error {
	m := p.matrix
	det := m[0]*m[3] - m[1]*m[2]
	x[0], x[1] = (b[0]*m[3]-m[1]*b[1])/det, (m[0]*b[1]-b[0]*m[2])/det
	return nil
}

// parabola is x = (y/unit)².
func parabola(unit float64) *plane {
	return &plane{scale: [2]float64{1, unit}, f: func(x, y float64) (f, fx, fy float64) { return x - y*y/(unit*unit), 1, -2 * y / (unit * unit) }}
}

func Example() {
	start, _ := continuation.Start(parabola(1), []float64{1, 0.7}, 1)
	tracker := continuation.Tracker{Ranges: []continuation.Range{{Low: -1, High: 4}}, Marks: []continuation.Mark{{Value: 0.25}}}
	for step := range tracker.Follow(context.Background(), start.Reversed()) {
		if x, y := step.To.U[0], step.To.U[1]; x == 0.25 || x == 4 {
			fmt.Printf("%g %.9f\n", x, y)
		}
	}
	fmt.Println(tracker.End())
	// Output:
	// 0.25 0.500000000
	// 0.25 -0.500000000
	// 4 -2.000000000
	// bound <nil>
}

func follow(ctx context.Context, t *testing.T, tracker *continuation.Tracker, p *plane, guess ...float64) (steps []*continuation.Step) {
	t.Helper()
	start, err := continuation.Start(p, guess, 1)
	if err != nil {
		t.Fatal(err)
	}
	for step := range tracker.Follow(ctx, start.Reversed()) {
		steps = append(steps, step)
	}
	return steps
}

func TestStepsDoNotDependOnUnits(t *testing.T) {
	tracker := continuation.Tracker{Ranges: []continuation.Range{{Low: -1, High: 4}}}
	want := follow(t.Context(), t, &tracker, parabola(1), 1, 1)
	got := follow(t.Context(), t, &tracker, parabola(1e12), 1, 1e12)
	if len(got) != len(want) || math.Abs(got[20].To.U[0]-want[20].To.U[0]) > 1e-8 {
		t.Errorf("%d steps in one unit, and %d in another", len(want), len(got))
	}
}

func TestAMarkBesideAFoldIsMetTwice(t *testing.T) {
	for _, mark := range []float64{1e-3, 1e-6, 1e-9} {
		tracker, met := continuation.Tracker{Ranges: []continuation.Range{{Low: -1, High: 1}}, Marks: []continuation.Mark{{Value: mark}}}, 0
		for _, step := range follow(t.Context(), t, &tracker, parabola(1), 0.9, 1) {
			if step.To.U[0] == mark {
				met++
			}
		}
		if met != 2 {
			t.Errorf("the mark %g is met %d times", mark, met)
		}
	}
}

// The halves of the hyperbola xy = 1e-6 pass so close that a step can cross from one to the other.
func TestABridgeRefusesAGap(t *testing.T) {
	p := &plane{scale: [2]float64{1, 1}, f: func(x, y float64) (f, fx, fy float64) { return x*y - 1e-6, y, x }}
	tracker := continuation.Tracker{Ranges: []continuation.Range{{Low: -1, High: 1}, {Index: 1, Low: -1, High: 1}}}
	start, _ := continuation.Start(p, []float64{0.97, 0}, 1)
	var end []float64
	for step := range tracker.Follow(t.Context(), start.Reversed()) {
		if end = step.To.U; end[0] < 0 && step.From.U[0] > 0 {
			step.Reject(step.Bridge(step.From.U[0], 1e-8))
		}
	}
	if end[1] != 1 {
		t.Errorf("it ends at %v, want (1e-6, 1)", end)
	}
}

func TestEachEndHasItsReason(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	root := &plane{scale: [2]float64{1, 1}, f: func(x, y float64) (f, fx, fy float64) { return y - math.Pow(x, 1.5), -1.5 * math.Sqrt(x), 1 }}
	for want, c := range map[continuation.Reason]struct {
		ctx   context.Context
		count int
	}{
		continuation.Interrupted:   {cancelled, 0},
		continuation.StepCount:     {t.Context(), 3},
		continuation.NoConvergence: {t.Context(), 0},
	} {
		tracker := continuation.Tracker{Steps: continuation.Steps{Count: c.count}}
		follow(c.ctx, t, &tracker, root, 1, 1)
		if got, cause := tracker.End(); got != want || (cause != nil) != (want == continuation.NoConvergence) {
			t.Errorf("got %s, %v; want %s", got, cause, want)
		}
	}
}

func TestPointsWithinAStepAreOnTheCurve(t *testing.T) {
	for _, step := range follow(t.Context(), t, &continuation.Tracker{Steps: continuation.Steps{Count: 30}}, parabola(1), 1, 1) {
		solved, err := step.At(step.Length / 3)
		if err != nil || step.Bridge(step.Length/3, 1e-8) != nil {
			t.Fatal(err)
		}
		bridged, _ := step.At(step.Length / 3)
		if u := solved.U; math.Abs(u[0]-u[1]*u[1]) > 1e-11 || math.Abs(bridged.U[1]-u[1]) > 1e-10 {
			t.Errorf("solved %v, interpolated %v", u, bridged.U)
		}
	}
}
