package branches

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/simulate"
	"gonum.org/v1/gonum/floats"
)

// Equilibria follows both ways the branch of equilibria that is found from a rough guess.
//
// Like Orbits and Switch it always returns a branch, whose Ends tell of any failure.
// If ctx is cancelled, that is the part computed so far.
func Equilibria(ctx context.Context, spec Spec, parameters, guess []float64) *Branch {
	if err := spec.check(parameters, len(guess), false); err != nil {
		return failed(ctx, spec, parameters, err)
	}
	start, err := findEquilibrium(ctx, spec, parameters, guess)
	if err != nil {
		return failed(ctx, spec, parameters, noEquilibrium(err))
	}
	return traceEquilibria(ctx, spec, start)
}

func traceEquilibria(ctx context.Context, spec Spec, start continuation.Point) *Branch {
	beside := floats.AddScaledTo(make([]float64, len(start.U)), start.U, 0.05, start.Tangent)
	return trace(ctx, spec, newEquilibria(spec, start.Problem.(*steady), start.U, beside), start, ending{})
}

func noEquilibrium(cause error) error {
	return fmt.Errorf("no equilibrium is found from start: %w; try another start, or other parameters with set", cause)
}

// findEquilibrium searches from the guess, and failing that from where the system goes in time.
func findEquilibrium(ctx context.Context, spec Spec, parameters, guess []float64) (continuation.Point, error) {
	search := func(x []float64) (continuation.Point, error) {
		return continuation.Search(ctx, newSteady(spec, parameters, x), spec.unknowns(parameters, x...), math.Inf(1))
	}
	pt, failure := search(guess)
	if failure != nil {
		found := slices.ContainsFunc(destinations(spec, parameters, guess), func(x []float64) bool {
			var err error
			pt, err = search(x)
			return err == nil
		})
		if !found {
			return pt, failure
		}
	}
	// Now that the sizes of the variables are known, measure them in those.
	return continuation.Start(newSteady(spec, parameters, sizes(pt, guess)), pt.U, 1)
}

// destinations returns where the solution from the constant history x ends up, and its mean.
func destinations(spec Spec, parameters, x []float64) [][]float64 {
	in, err := simulate.New(spec.Pattern.System, parameters, x, 1e-5)
	for k := 0; err == nil && k < 5000 && in.Time() < 1e100; k++ {
		if err = in.Step(); k == 3000 {
			in.Stiffen(1e-4)
		}
	}
	if err != nil {
		return nil
	}
	last := make([]float64, len(x))
	for v := range last {
		last[v] = in.Trajectory().Value(v, in.Time())
	}
	return [][]float64{last, in.Tail(in.Time() / 2).Mean}
}

// equilibria is the family of a branch of equilibria.
type equilibria struct {
	spec Spec
	slow float64 // the time unit of the roots, beside the delay

	mu              sync.Mutex // for the modes of one point
	current         *float64   // identifies the unknowns that have these entries and delays
	entries, delays []float64
	frequency       float64 // of the liveliest root that has mattered in this step
}

// newEquilibria takes its time unit from the equilibria at or near some unknowns of p.
// It takes several, since at a fold the rates may all vanish.
func newEquilibria(spec Spec, p *steady, near ...[]float64) *equilibria {
	var rate float64
	for _, mode := range spec.Pattern.Modes[:min(2, len(spec.Pattern.Modes))] {
		for _, u := range near {
			if r := p.characteristic(u, mode).Rate(); linalg.Finite(r) {
				rate = max(rate, r)
			}
		}
	}
	return &equilibria{spec: spec, slow: 1 / cmp.Or(rate, 1)}
}

func (f *equilibria) Spectrum(pt continuation.Point, mode int, whole bool) (bifurcation.Spectrum, error) {
	p := pt.Problem.(*steady)
	roots := func(u []float64, whole bool) (bifurcation.Spectrum, error) {
		entries, delays := f.jacobian(p, u)
		return bifurcation.NewCharacteristic(f.spec.Pattern.Modes[mode], entries, delays).Roots(f.slow, whole)
	}
	spectrum, err := roots(pt.U, whole)
	if err == nil && !whole && spectrum.Marginal() {
		// See what the equilibrium's own error could do to that root.
		u := make([]float64, len(pt.U))
		linalg.Scatter(u[p.free:], 0)
		for i, x := range pt.U {
			u[i] = x + 2*continuation.Tolerance*min(p.scale[i], 1e3*math.Abs(x))*u[i]
		}
		u[0] += continuation.Tolerance / 10 * p.scale[0]
		if other, err := roots(u, false); err == nil {
			spectrum = spectrum.Blurred(other)
		}
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.frequency = max(f.frequency, spectrum.Frequency())
	return spectrum, err
}

// jacobian is p.Jacobian, which all modes of a point share.
func (f *equilibria) jacobian(p *steady, u []float64) (entries, delays []float64) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.current != &u[0] {
		f.entries, f.delays = p.Jacobian(u)
		f.current = &u[0]
	}
	return f.entries, f.delays
}

func (f *equilibria) describe(pt continuation.Point) Point {
	p := pt.Problem.(*steady)
	return Point{Parameters: f.spec.at(p.parameters, pt.U), State: pt.U[p.free:]}
}

func (f *equilibria) annotate(e *Event, pt continuation.Point) {
	if e.Kind != bifurcation.Hopf {
		return
	}
	e.Omega, e.Slope = math.Abs(imag(e.Critical)), f.slope(pt, e.Mode, e.Critical)
	if e.Repeated == 1 {
		e.Hopf, _ = normalForm(f.spec.Pattern, e.Point, e.Mode, e.Critical)
	}
}

// slope returns the derivative of a root's real part by the parameter, or 0 if it has none.
func (f *equilibria) slope(pt continuation.Point, mode int, root complex128) float64 {
	const h = 3e-6
	pt, err := continuation.Start(pt.Problem, pt.U, 1)
	var re [2]float64
	for k := 0; k < 2 && err == nil; k++ {
		u := floats.AddScaledTo(make([]float64, len(pt.U)), pt.U, h*float64(2*k-1), pt.Tangent)
		z, _, ok := pt.Problem.(*steady).characteristic(u, f.spec.Pattern.Modes[mode]).Root(root)
		if re[k] = real(z); !ok {
			return 0
		}
	}
	if err != nil {
		return 0
	}
	return (re[1] - re[0]) / (2 * h * pt.Tangent[0])
}

func (f *equilibria) scan(_, _ continuation.Point, run scanner) (bifurcation.Report, error) {
	f.frequency = 0
	return run()
}

// pace keeps the phase ω tau of each root from turning by more than a radian:
// the roots recur in it, so longer steps could alias them.
func (f *equilibria) pace(from, to continuation.Point, length float64) float64 {
	sys, a, b := f.spec.Pattern.System, f.describe(from), f.describe(to)
	before, after := models.Delays(sys, a.Parameters, a.State...), models.Delays(sys, b.Parameters, b.State...)
	return length / (f.frequency * floats.Distance(before, after, math.Inf(1)))
}

func (f *equilibria) landmarks() int {
	return len(f.spec.ranges()) + f.spec.Pattern.System.Field().Outputs()
}

func (f *equilibria) same(a, b continuation.Point) bool {
	return continuation.Distance(b.Problem, a.U, b.U) < 1e-6
}

func (f *equilibria) extras(*continuation.Step) ([]bifurcation.Crossing, error) { return nil, nil }
func (f *equilibria) endsAt(bifurcation.Crossing) ending                        { return ending{} }
func (f *equilibria) endsAfter(*continuation.Step, []Point) ending              { return ending{} }
