package branches

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models"
	"gonum.org/v1/gonum/floats"
)

// A curve ends where its critical pair of values becomes real, or its orbit shrinks
// to a point. Its equations are singular there, but everything else is an even
// function of the frequency or the amplitude that is left. So the curve approaches
// the end by halving that, and the end is extrapolated.

// approach is a point of a curve with the frequency and the amplitude that are left there.
type approach struct {
	Point
	left [2]float64
	pace float64 // of the parameters, for a unit change of the frequency
}

// frequencyLeft returns how far the critical pair at pt is from the real axis, and the
// distance along the curve in which it would get there. That is infinite if it is leaving.
func (f *curves) frequencyLeft(pt continuation.Point) (left, distance float64) {
	if !f.paired() {
		return 0, math.Inf(1)
	}
	if left = pt.U[2]; f.periodic() {
		left = math.Remainder(left, math.Pi)
	}
	return math.Abs(left), math.Abs(left) / max(0, -pt.Tangent[2]*math.Copysign(1, left))
}

func (f *curves) endsAfter(step *continuation.Step, points []Point) ending {
	pt := step.To
	frequency, distance := f.frequencyLeft(pt)
	now, distances := approach{Point: points[len(points)-1], left: [2]float64{frequency}, pace: cmplx.Abs(f.heading(pt)) / math.Abs(pt.Tangent[2])}, [2]float64{distance, math.Inf(1)}
	if f.periodic() {
		_, distances[1] = collapse(f.on(pt))
		now.left[1] = floats.Distance(now.Min, now.Max, 2)
	}
	f.approach = append(f.approach[max(0, len(f.approach)-3):], now)

	// An orbit is known less precisely, and its equations turn singular sooner.
	tol, closest := 1e-9, 2e-4
	if f.periodic() {
		tol, closest = 3e-7, 4e-3
	}
	for k, distance := range distances {
		falling := len(f.approach) == 4 && now.left[k] < 0.6*f.approach[0].left[k]
		for i := 1; falling && i < 4; i++ {
			falling = f.approach[i].left[k] < f.approach[i-1].left[k]
		}
		if !falling || distance > 0.2 || k == 0 && f.passes() {
			continue
		}
		end, rough := extrapolate(f.approach, k), extrapolate(f.approach[1:], k)
		var miss, relative float64
		for _, r := range f.spec.ranges() {
			d := math.Abs(end.Parameters[r.Parameter] - rough.Parameters[r.Parameter])
			miss, relative = max(miss, d), max(relative, d/(r.High-r.Low))
		}
		if relative <= tol || distance < closest {
			e := Event{Point: end, Error: 2*miss + tol*slices.Max(f.spec.spans()), Mode: f.critical.Mode, Repeated: 1}
			if k == 0 && distances[1] > 3*distance { // at a zero-Hopf point both vanish
				return f.turnsReal(e, pt)
			}
			return f.shrinks(e)
		}
	}
	return ending{}
}

// passes reports whether the parameters keep moving as the critical pair nears the real axis.
// It then goes through, as symmetry may let it, and the curve does not end.
func (f *curves) passes() bool {
	if len(f.approach) < 2 {
		return false
	}
	before, now := f.approach[len(f.approach)-2], f.approach[len(f.approach)-1]
	fall := now.left[0] / before.left[0]
	return fall < 0.9 && before.pace > 1e-6 && now.pace > math.Pow(fall, 0.3)*before.pace
}

// extrapolate returns the point at which left[k] is zero, by a polynomial in its square.
func extrapolate(points []approach, k int) Point {
	last := points[len(points)-1]
	weights := make([]float64, len(points))
	for i, p := range points {
		weights[i] = 1
		for j, q := range points {
			if a, b := p.left[k]*p.left[k], q.left[k]*q.left[k]; j != i {
				weights[i] *= b / (b - a)
			}
		}
	}
	combine := func(field func(Point) []float64) []float64 {
		x := slices.Clone(field(last.Point))
		for i, p := range points {
			for v, y := range field(p.Point) {
				x[v] += weights[i] * (y - field(last.Point)[v])
			}
		}
		return x
	}
	scalars := combine(func(p Point) []float64 { return []float64{p.Period, p.Angle} })
	return Point{
		Parameters: combine(func(p Point) []float64 { return p.Parameters }),
		State:      combine(func(p Point) []float64 { return p.State }),
		Min:        combine(func(p Point) []float64 { return p.Min }),
		Max:        combine(func(p Point) []float64 { return p.Max }),
		Period:     scalars[0], Angle: scalars[1], Unstable: last.Unstable, Doubtful: last.Doubtful,
	}
}

// turnsReal returns the ending at e, where the critical pair of the point pt beside it is real.
func (f *curves) turnsReal(e Event, pt continuation.Point) ending {
	e.Kind = bifurcation.BogdanovTakens
	if f.periodic() {
		e.Kind, e.Profile = bifurcation.Resonance, new(orbitOf(f.on(pt)).Profile)
		e.Critical = complex(math.Round(math.Cos(pt.U[2])), 0)
		e.Along, e.Angle = e.Critical, cmplx.Phase(e.Critical)
	}
	return ending{reason: continuation.Reason(e.Kind), point: &e.Point, solution: &e}
}

// shrinks returns the ending at e, where the orbit has become an equilibrium at a Hopf point.
func (f *curves) shrinks(e Event) ending {
	state := make([]float64, len(e.Min))
	for v := range state {
		state[v] = (e.Min[v] + e.Max[v]) / 2
	}
	point, omega := e.Point, 2*math.Pi/e.Period
	point.Min, point.Max = state, state
	solution := hopfEvent(e.Parameters, state, omega)
	solution.Error, solution.Along = e.Error, solution.Critical

	if f.critical.Kind == bifurcation.Homoclinic { // a period that is held can only shrink at its own frequency
		return ending{reason: onHopf, point: &point, solution: solution}
	}

	// The multiplier that was critical is that of another root: one at zero, or a pair.
	solution.Kind = bifurcation.DoubleHopf
	if mode := f.spec.Pattern.Modes[f.critical.Mode]; f.spec.Pattern.Unfolded == nil && e.Angle < 0.1 {
		if f.critical.Mode == 0 {
			mode = models.Plain(f.spec.Pattern.System).Modes[0]
		}
		c := newSteady(f.spec, e.Parameters, state).characteristic(f.spec.unknowns(e.Parameters, state...), mode)
		if root, _, ok := c.Root(0); ok && cmplx.Abs(root) < 3e-3*omega {
			solution.Kind = bifurcation.ZeroHopf
		}
	}
	if solution.Kind == bifurcation.DoubleHopf && f.critical.Kind == bifurcation.Fold {
		solution.Kind = bifurcation.GeneralizedHopf
	}
	return ending{reason: continuation.Reason(solution.Kind), point: &point, solution: solution}
}
