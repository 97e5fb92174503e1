package curve

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/equilibrium"
	"github.com/contin-dde/contin/branches/internal/orbit"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models"
)

// A curve ends where its critical pair of values becomes real, or its orbit shrinks
// to a point. Its equations are singular there, but everything else is an even
// function of the frequency or the amplitude that is left. So the curve approaches
// the end by halving that, and the end is extrapolated.

const (
	// endDistance is the distance along the curve within which an end is looked for: two of the longest steps.
	endDistance = 0.2

	// An end is extrapolated from this many points, over which what is left has fallen to this share.
	approachPoints, approachFall = 4, 0.6

	// An end is taken once two extrapolations agree to a share of the ranges, or it is this close.
	// An orbit is known less precisely, and its equations turn singular sooner.
	equilibriumAgreement, equilibriumClosest = 1e-9, 2e-4
	orbitAgreement, orbitClosest             = 3e-7, 4e-3

	// amplitudeOutlasts is how much further off the amplitude must vanish than the frequency, for that to end the curve alone.
	// The same goes for a tip.
	amplitudeOutlasts = 3

	// At an end the speed of the parameters falls in proportion to the frequency. A pair passes if, while the
	// frequency falls noticeably, their speed is more than its error and falls as a much lower power.
	passingFall, passingSpeed, passingPower = 0.9, 1e-6, 0.3

	// A multiplier within smallAngle of +1 may belong to a root at zero. It does if there is one
	// within zeroRoot of the frequency, which allows for the error of the extrapolated end.
	smallAngle, zeroRoot = 0.1, 3e-3
)

// What is left to vanish at an end.
const (
	ofFrequency = iota
	ofAmplitude
	ofTip // the root of the distance, since all is smooth in that itself
	remainders
)

// approach is a point of a curve with what is left there.
type approach struct {
	branch.Point
	left  [remainders]float64
	speed float64 // of the parameters, for a unit change of the frequency
}

// frequencyLeft returns how far the critical pair at pt is from the real axis, and the
// distance along the curve in which it would get there. That is infinite if it is leaving.
func (f *family) frequencyLeft(pt continuation.Point) (left, distance float64) {
	if !f.paired() {
		return 0, math.Inf(1)
	}
	if left = pt.U[2]; f.periodic() {
		left = math.Remainder(left, math.Pi)
	}
	return math.Abs(left), math.Abs(left) / max(0, -pt.Tangent[2]*math.Copysign(1, left))
}

func (f *family) NearsEnd(pt continuation.Point) bool {
	_, distance := f.frequencyLeft(pt)
	if f.periodic() {
		_, shrunk := orbit.Amplitude(f.on(pt))
		distance = min(distance, shrunk)
	}
	return distance < endDistance
}

// EndsAt stops a curve where it stands still, unless that is the cusp of a fold curve. It is
// then at a solution with more symmetry, beyond which it would retrace itself in the plane.
func (f *family) EndsAt(c bifurcation.Crossing) track.Ending {
	if c.Kind != bifurcation.Cusp {
		return track.Ending{}
	}
	if rest, ok := f.Family.(*equilibrium.Family); ok {
		if end := rest.EndsAt(bifurcation.Crossing{Point: f.on(c.Point)}); end.Reason != "" {
			return end
		}
	}
	orbits, periodic := f.Family.(*orbit.Family)
	switch {
	case periodic && orbits.Doubled(f.on(c.Point)):
		return track.Ending{Reason: branch.OnDoubling}
	case f.critical.Kind == bifurcation.Fold:
		return track.Ending{}
	}
	e := &branch.Event{Point: f.Describe(c.Point), Kind: bifurcation.Pitchfork, Error: c.Error, Repeated: 1}
	f.Annotate(e, c.Point)
	return track.Ending{Reason: continuation.Reason(e.Kind), Solution: e}
}

func (f *family) EndsAfter(step *continuation.Step, points []branch.Point) track.Ending {
	pt := step.To
	frequency, distance := f.frequencyLeft(pt)
	now := approach{Point: points[len(points)-1], left: [remainders]float64{frequency}, speed: cmplx.Abs(f.heading(pt)) / math.Abs(pt.Tangent[2])}
	ahead, toTip := f.tipAhead(pt)
	now.left[ofTip] = math.Sqrt(math.Abs(pt.U[ahead.unknown] - ahead.bound))
	distances, tol, closest := [remainders]float64{distance, math.Inf(1), toTip}, equilibriumAgreement, equilibriumClosest
	if f.periodic() {
		_, distances[ofAmplitude] = orbit.Amplitude(f.on(pt))
		now.left[ofAmplitude] = floats.Distance(now.Min, now.Max, 2)
		tol, closest = orbitAgreement, orbitClosest
	}
	f.approach = append(f.approach[max(0, len(f.approach)-approachPoints+1):], now)
	for k, distance := range distances {
		falling := len(f.approach) == approachPoints && now.left[k] < approachFall*f.approach[0].left[k]
		for i := 1; falling && i < approachPoints; i++ {
			falling = f.approach[i].left[k] < f.approach[i-1].left[k]
		}
		if !falling || distance > endDistance || k == ofFrequency && (f.passes() || toTip < amplitudeOutlasts*distance) {
			continue
		}
		end, rough := extrapolate(f.approach, k), extrapolate(f.approach[1:], k)
		var miss, relative float64
		for j, r := range f.spec.Ranges() {
			d := math.Abs(end.Parameters[r.Parameter] - rough.Parameters[r.Parameter])
			miss, relative = max(miss, d), max(relative, d/f.spec.Scales(pt.U)[j])
		}
		if relative <= tol || distance < closest {
			e := branch.Event{Point: end, Error: 2*miss + tol*slices.Max(f.spec.Scales(pt.U)), Mode: f.critical.Mode, Repeated: 1}
			if k == ofTip {
				end.Parameters[f.spec.Ranges()[ahead.unknown].Parameter] = ahead.bound
				return track.Ending{Reason: continuation.Bound, Last: &end}
			}
			if k == ofFrequency && distances[ofAmplitude] > amplitudeOutlasts*distance { // at a zero-Hopf point both vanish
				return f.turnsReal(e, pt)
			}
			return f.shrinks(e)
		}
	}
	return track.Ending{}
}

// passes reports whether the parameters keep moving as the critical pair nears the real axis.
// It then goes through, as symmetry may let it, and the curve does not end.
func (f *family) passes() bool {
	if len(f.approach) < 2 {
		return false
	}
	before, now := f.approach[len(f.approach)-2], f.approach[len(f.approach)-1]
	fall := now.left[ofFrequency] / before.left[ofFrequency]
	return fall < passingFall && before.speed > passingSpeed && now.speed > math.Pow(fall, passingPower)*before.speed
}

// extrapolate returns the point at which left[k] is zero, by a polynomial in its square.
func extrapolate(points []approach, k int) branch.Point {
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
	combine := func(field func(branch.Point) []float64) []float64 {
		x := slices.Clone(field(last.Point))
		for i, p := range points {
			for v, y := range field(p.Point) {
				x[v] += weights[i] * (y - field(last.Point)[v])
			}
		}
		return x
	}
	scalars := combine(func(p branch.Point) []float64 { return []float64{p.Period, p.Angle} })
	return branch.Point{
		Parameters: combine(func(p branch.Point) []float64 { return p.Parameters }),
		State:      combine(func(p branch.Point) []float64 { return p.State }),
		Min:        combine(func(p branch.Point) []float64 { return p.Min }),
		Max:        combine(func(p branch.Point) []float64 { return p.Max }),
		MinAbs:     combine(func(p branch.Point) []float64 { return p.MinAbs }),
		MaxAbs:     combine(func(p branch.Point) []float64 { return p.MaxAbs }),
		Period:     scalars[0], Angle: scalars[1], Winding: last.Winding, Unstable: last.Unstable, Doubtful: last.Doubtful,
	}
}

// turnsReal returns the ending at e, where the critical pair of the point pt beside it is real.
func (f *family) turnsReal(e branch.Event, pt continuation.Point) track.Ending {
	e.Kind = bifurcation.BogdanovTakens
	if f.periodic() {
		e.Kind, e.Profile = bifurcation.Resonance, f.profile(pt)
		e.Critical = complex(math.Round(math.Cos(pt.U[2])), 0)
		e.Along, e.Angle = e.Critical, cmplx.Phase(e.Critical)
	}
	return track.Ending{Reason: continuation.Reason(e.Kind), Last: &e.Point, Solution: &e}
}

// shrinks returns the ending at e, where the orbit has become an equilibrium at a Hopf point.
func (f *family) shrinks(e branch.Event) track.Ending {
	state := make([]float64, len(e.Min))
	for v := range state {
		state[v] = (e.Min[v] + e.Max[v]) / 2
	}
	point, omega := e.Point, 2*math.Pi/e.Period
	point.Min, point.Max = state, state
	point.MinAbs = floats.ScaleTo(make([]float64, len(e.MinAbs)), 0.5, floats.AddTo(make([]float64, len(e.MinAbs)), e.MinAbs, e.MaxAbs))
	point.MaxAbs = point.MinAbs
	solution := branch.HopfEvent(e.Parameters, state, omega)
	solution.Error, solution.Along = e.Error, solution.Critical

	if f.critical.Kind == bifurcation.Homoclinic { // a period that is held can only shrink at its own frequency
		return track.Ending{Reason: branch.OnHopf, Last: &point, Solution: solution}
	}

	// The multiplier that was critical is that of another root: one at zero, or a pair.
	solution.Kind = bifurcation.DoubleHopf
	if mode := f.spec.Pattern.Modes[f.critical.Mode]; f.spec.Pattern.Unfolded == nil && e.Angle < smallAngle {
		if f.critical.Mode == 0 {
			mode = models.Plain(f.spec.Pattern.System).Modes[0]
		}
		c := equilibrium.NewProblem(f.spec, e.Parameters, state).Characteristic(f.spec.Unknowns(e.Parameters, state...), mode)
		if root, _, ok := c.Root(0); ok && cmplx.Abs(root) < zeroRoot*omega {
			solution.Kind = bifurcation.ZeroHopf
		}
	}
	if solution.Kind == bifurcation.DoubleHopf && f.critical.Kind == bifurcation.Fold {
		solution.Kind = bifurcation.GeneralizedHopf
	}
	return track.Ending{Reason: continuation.Reason(solution.Kind), Last: &point, Solution: solution}
}
