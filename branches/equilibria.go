package branches

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models/simulate"
	"gonum.org/v1/gonum/floats"
)

// Equilibria follows both ways the branch of equilibria that is found from a rough guess.
//
// Like Orbits and Switch it always returns a branch, whose Ends tell of any failure.
// If ctx is cancelled, that is the part computed so far.
func Equilibria(ctx context.Context, spec Spec, parameters, guess []float64) *Branch {
	if err := spec.check(parameters, len(guess)); err != nil {
		return failed(ctx, parameters, err)
	}
	start, err := findEquilibrium(ctx, spec, parameters, guess)
	if err != nil {
		return failed(ctx, parameters, fmt.Errorf("no equilibrium is found from start: %w; try another start, or other parameters with set", err))
	}
	return trace(ctx, spec, newEquilibria(spec, start), start, "")
}

// findEquilibrium tries Newton's method from the guess, then from the ends of a
// homotopy, and then from where the system goes in time.
func findEquilibrium(ctx context.Context, spec Spec, parameters, guess []float64) (continuation.Point, error) {
	sys, value := spec.Pattern.System, parameters[spec.Vary.Parameter]
	newton := func(x []float64) (continuation.Point, error) {
		return continuation.Start(newSteady(sys, spec.Vary, parameters, x), append([]float64{value}, x...), 0)
	}
	pt, first := newton(guess)
	err := first
	for _, other := range []func() []float64{
		func() []float64 { return homotopy(ctx, newSteady(sys, spec.Vary, parameters, guess), guess, -1) },
		func() []float64 { return homotopy(ctx, newSteady(sys, spec.Vary, parameters, guess), guess, 1) },
		func() []float64 { return timeAverage(spec, parameters, guess) },
	} {
		if err == nil {
			break
		}
		if x := other(); x != nil {
			pt, err = newton(x)
		}
	}
	if err != nil {
		return pt, first
	}
	// Now that the sizes of the variables are known, measure them in those.
	return continuation.Start(newSteady(sys, spec.Vary, parameters, sizes(pt, guess)), pt.U, 0)
}

// sizes returns the size of each variable at an equilibrium. One that vanishes there
// takes the size of its guess, or of its change along the branch, or else zero.
func sizes(pt continuation.Point, guess []float64) []float64 {
	x, span := pt.U[1:], 1/math.Sqrt(pt.Problem.Weights()[0])
	largest := max(floats.Norm(x, math.Inf(1)), floats.Norm(guess, math.Inf(1)))
	size := make([]float64, len(x))
	for v := range x {
		var change float64
		if pt.Tangent[0] > 1e-6*span {
			change = math.Abs(pt.Tangent[1+v]/pt.Tangent[0]) * span
		}
		switch own := math.Abs(x[v]); {
		case own > 1e-6*math.Abs(guess[v]) && (guess[v] != 0 || own > 1e-12*largest):
			size[v] = max(own, min(0.1*change, 1e3*own))
		case guess[v] != 0:
			size[v] = guess[v]
		case change > 1e-12*largest:
			size[v] = 0.1 * change
		}
	}
	return size
}

// homotopy follows f(x) = h f(guess) from h = 1, at first in the given direction
// of h. It returns the x at h = 0, or nil if it does not get there.
func homotopy(ctx context.Context, p *steady, guess []float64, direction float64) []float64 {
	u, offset := append([]float64{p.parameters[p.vary.Parameter]}, guess...), make([]float64, len(guess))
	if p.Residual(offset, u) != nil {
		return nil
	}
	u[0], p.offset, p.scale[0] = 1, offset, 1
	start, err := continuation.Start(p.scaled(p.scale, p.peak), u, 0)
	if err != nil {
		return nil
	}
	if direction < 0 {
		start = start.Reversed()
	}
	tracker := continuation.Tracker{Steps: continuation.Steps{Max: 0.5, Count: 300}, Ranges: []continuation.Range{{High: math.Inf(1)}}}
	for step := range tracker.Follow(ctx, start) {
		if step.To.U[0] == 0 {
			return step.To.U[1:]
		}
	}
	return nil
}

// timeAverage returns the mean of the solution from the constant history x, or nil.
func timeAverage(spec Spec, parameters, x []float64) []float64 {
	in, err := simulate.New(spec.Pattern.System, parameters, x, 1e-5)
	for k := 0; err == nil && k < 5000 && in.Time() < 1e100; k++ {
		err = in.Step()
	}
	if err != nil {
		return nil
	}
	return in.Tail(in.Time() / 2).Mean
}

// equilibria is the family of a branch of equilibria.
type equilibria struct {
	spec Spec
	slow float64 // the time unit of the roots, beside the delay

	frequency float64 // of the liveliest root that has mattered in this step
}

func newEquilibria(spec Spec, start continuation.Point) *equilibria {
	var rate float64
	for _, mode := range spec.Pattern.Modes[:min(2, len(spec.Pattern.Modes))] {
		rate = max(rate, start.Problem.(*steady).characteristic(start.U, mode).Rate())
	}
	return &equilibria{spec: spec, slow: 1 / cmp.Or(rate, 1)}
}

func (f *equilibria) Spectrum(pt continuation.Point, mode int, whole bool) (bifurcation.Spectrum, error) {
	spectrum, err := pt.Problem.(*steady).characteristic(pt.U, f.spec.Pattern.Modes[mode]).Roots(f.slow, whole)
	f.frequency = max(f.frequency, spectrum.Frequency())
	return spectrum, err
}

func (f *equilibria) describe(pt continuation.Point) Point {
	return Point{Parameters: f.spec.Vary.with(pt.Problem.(*steady).parameters, pt.U[0]), State: pt.U[1:]}
}

func (f *equilibria) profile(continuation.Point) *collocation.Profile { return nil }

func (f *equilibria) scan(d *bifurcation.Detector, step *continuation.Step) (bifurcation.Report, error) {
	f.frequency = 0
	return d.Scan(step)
}

// pace keeps the phase ω tau of each root from turning by more than a radian:
// the roots recur in it, so longer steps could alias them.
func (f *equilibria) pace(step *continuation.Step) float64 {
	sys := f.spec.Pattern.System
	before, after := delays(sys, f.describe(step.From).Parameters), delays(sys, f.describe(step.To).Parameters)
	return step.Length / (f.frequency * floats.Distance(before, after, math.Inf(1)))
}

func (f *equilibria) landmarks() int { return 1 + len(f.spec.Pattern.System.Signature().Variables) }

func (f *equilibria) same(a, b continuation.Point) bool {
	return continuation.Norm(b.Problem, floats.SubTo(slices.Clone(a.U), a.U, b.U)) < 1e-7
}

func (f *equilibria) endsAt(bifurcation.Crossing) continuation.Reason { return "" }

func (f *equilibria) endsAfter(*continuation.Step, []Point) (continuation.Reason, *continuation.Step) {
	return "", nil
}
