package orbit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/equilibrium"
	"github.com/contin-dde/contin/branches/internal/logarithm"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models"
)

// EndsAt stops a branch of doubled orbits where it meets their parent. To the
// equations that is a pitchfork, whose other arm is the same orbits half a period on.
func (f *Family) EndsAt(c bifurcation.Crossing) track.Ending {
	if c.Kind != bifurcation.NeimarkSacker && f.rotates(c.Point) {
		return track.Ending{Reason: branch.OnHopf}
	}
	// The error of the mesh may split that into folds, whose orbits are then the parent's.
	split := c.Kind == bifurcation.Fold && !f.leaving && f.turns(c.Point, solvedTurns)%2 == 0
	if !split && (c.Kind != bifurcation.Pitchfork || c.Change != 0 || !f.Doubled(c.Point)) {
		return track.Ending{}
	}
	y, _ := f.fromTimeZero(oneTurn(Of(c.Point), 2), nil)
	e := &branch.Event{Point: f.Describe(c.Point), Kind: bifurcation.PeriodDoubling, Critical: -1, Repeated: 1, Profile: &y.Profile}
	e.Period, e.Angle = y.Period, math.Pi
	e.Wind(y.Advance, models.StructureOf(f.spec.Pattern.System).Angles)
	return track.Ending{Reason: branch.OnDoubling, Solution: e}
}

// EndsAfter implements track.Ender.
func (f *Family) EndsAfter(step *continuation.Step, points []branch.Point) track.Ending {
	if f.slowest == nil {
		f.slowest, f.shapes = map[float64]float64{}, map[float64]branch.Point{}
	}
	if end := f.forcingStops(points); end.Reason != "" {
		return end
	}
	homoclinic := func(limit []float64) track.Ending {
		e := &branch.Event{Point: points[len(points)-1], Kind: bifurcation.Homoclinic, Repeated: 1}
		f.Annotate(e, step.To)
		return track.Ending{Reason: branch.Homoclinic, Solution: e, Limit: limit}
	}
	o, logs, last := problemOf(step.To).Orbit(step.To.U), problemOf(step.To).logs, points[len(points)-1]
	if models.StructureOf(f.spec.Pattern.System).Frame != nil { // it lingers at a rotating solution, whose frequency is not its own
		if end := f.throughOrigin(step.To, last); end.Reason != "" {
			return end
		}
		o, last = f.withoutDrift(logs, o, last)
		f.shapes[last.Period] = last
	}
	if f.slowest[last.Period] = leastSpeed(o, logs, last); f.lingers(points) {
		return homoclinic(nil)
	}
	if f.bornLingering(points) {
		end := homoclinic(nil)
		end.Message = "the period grows without bound, and the whole branch lies within a millionth of the range of that end"
		return end
	}
	if problemOf(step.To).logs == nil { // with deep troughs, it is far from a Hopf point
		return f.shrinks(step.To)
	}
	if limit := f.heteroclinicLimit(points); limit != nil {
		return homoclinic(limit)
	}
	return diesOut(step.To)
}

const (
	// Towards a homoclinic orbit the parameter converges exponentially in the period. So while
	// that grows by a quarter, it comes to move by less than any picture or table would show.
	homoclinicGrowth, homoclinicDrift = 1.25, branch.HomoclinicDrift

	// looseDrift is what is asked once the multipliers are lost, or a branch with delays has made snakeTurns in that
	// time. It then snakes round its end, with the same bifurcations at each turn, and each takes seconds.
	looseDrift, snakeTurns = 2e-3, 4

	// snakeDrift is the least of a branch that snakes. The turns of a canard, which are errors of its mesh, stay within it.
	snakeDrift = 1e-5

	// sameExtent tells an orbit that lingers from one that grows, as in a canard explosion.
	sameExtent = 1e-2

	// A canard may gain in period alone, but it keeps moving. Near an equilibrium the least speed, in amplitudes per period,
	// is about the root of the drift or less. It goes on falling, until it is within the error of the orbit.
	lingeringSpeed, slowing, restingSpeed = 0.01, 0.8, 1e-4
)

// turnsAt reports whether the parameter turns back at the middle one of three points.
func (f *Family) turnsAt(p []branch.Point) bool {
	k := f.spec.Vary.Parameter
	return (p[1].Parameters[k]-p[0].Parameters[k])*(p[2].Parameters[k]-p[1].Parameters[k]) < 0
}

// lingers reports whether the period has lately grown by a quarter while neither the
// parameter nor the extent of the orbit changed: it only lingers longer at an equilibrium.
// Once the spectrum is being lost there is little more to learn, and less is asked.
func (f *Family) lingers(points []branch.Point) bool {
	last, vary := points[len(points)-1], f.spec.Vary
	if len(f.shapes) > 0 {
		last = f.shapes[last.Period]
	}
	extent := slices.Concat(last.Min, last.Max)
	drift, allowed, turns := 0.0, homoclinicDrift, 0
	for i, p := range slices.Backward(points) {
		shape, known := f.shapes[p.Period]
		if len(f.shapes) == 0 {
			shape, known = p, true
		}
		if known && !f.alike(last, slices.Concat(shape.Min, shape.Max), extent, sameExtent) {
			break
		}
		drift = max(drift, math.Abs(p.Parameters[vary.Parameter]-last.Parameters[vary.Parameter])/f.spec.ScalesAt(last.Parameters)[0])
		if homoclinicGrowth*p.Period < last.Period {
			before, known := f.slowest[p.Period]
			if known {
				speed := f.slowest[last.Period] * last.Period
				return drift <= allowed && (speed < restingSpeed || speed < slowing*before*last.Period && (speed < lingeringSpeed || allowed > homoclinicDrift))
			}
		}
		if i > 0 && i+1 < len(points) && f.turnsAt(points[i-1:i+2]) {
			turns++
		}
		if p.Doubtful || turns >= snakeTurns && drift > snakeDrift && f.spec.Pattern.System.Delays().Outputs() > 0 {
			allowed = looseDrift
		}
	}
	return false
}

// bornLingering reports whether a branch has done nothing but linger since it began, as one does that is born beside a homoclinic orbit.
// It cannot wait for its period to grow by a quarter: a doubled orbit passes the equilibrium twice, and how it shares its time
// between the two is soon decided by the error of the mesh.
func (f *Family) bornLingering(points []branch.Point) bool {
	// leastGrowth of the period is far above its error, and short of where that takes over.
	const leastGrowth = 1.01

	last, k := points[len(points)-1], f.spec.Vary.Parameter
	speed, extent := f.slowest[last.Period], slices.Concat(last.Min, last.Max)
	if len(points) < 3 || last.Period < leastGrowth*points[0].Period || speed*last.Period > lingeringSpeed || speed > slowing*f.slowest[points[1].Period] {
		return false
	}
	return !slices.ContainsFunc(points, func(p branch.Point) bool {
		return math.Abs(p.Parameters[k]-last.Parameters[k]) > homoclinicDrift*f.spec.ScalesAt(last.Parameters)[0] ||
			!f.alike(last, slices.Concat(p.Min, p.Max), extent, sameExtent)
	})
}

// leastSpeed returns how fast the orbit o, which p describes, moves at its slowest, in amplitudes per unit of time.
func leastSpeed(o collocation.Orbit, logs logarithm.Signs, p branch.Point) float64 {
	lo, hi := p.Min, p.Max
	least, x, y := math.Inf(1), make([]float64, o.Dim), make([]float64, o.Dim)
	o.At(x, 0)
	logs.Restore(x)
	for i, s := range o.Mesh[1:] {
		o.At(y, s)
		logs.Restore(y)
		var move float64
		for v := range x {
			if amplitude := hi[v] - lo[v]; amplitude > leastMotion*max(hi[v], -lo[v]) {
				move = max(move, math.Abs(y[v]-x[v])/amplitude)
			}
		}
		least, x, y = min(least, move/(s-o.Mesh[i])/o.Period), y, x
	}
	return least
}

// Amplitude returns the length of the oscillating part of the orbit of pt, and the distance along
// the branch in which it would vanish at its present rate. That is infinite if it grows.
func Amplitude(pt continuation.Point) (amplitude, distance float64) {
	o, weights := problemOf(pt).Orbit(pt.U), pt.Problem.Weights()
	if o.Advance != nil { // it cannot shrink to a point
		return 1, math.Inf(1)
	}
	mean, first := o.Mean(), slices.Index(weights, 0) // the start of an interval has no weight
	var square, rate float64
	for k := first; k < first+len(o.Values); {
		for _, c := range mean {
			for end := k + o.Degree + 1; k < end; k++ {
				swing := pt.U[k] - c
				square, rate = square+weights[k]*swing*swing, rate+weights[k]*swing*pt.Tangent[k]
			}
		}
	}
	return math.Sqrt(square), square / max(0, -rate)
}

const (
	// An orbit is about to reach a Hopf point if that is within the longest step, and
	// it is losing its amplitude nearly as fast as it moves.
	hopfDistance, hopfDirectness = 0.1, 1.1

	// The Hopf point must be where it is predicted, to within a share of the way there and the error of the mesh.
	predictionShare, predictionError = 0.1, 1e-7

	// pointAmplitude is that of an orbit which Newton's method can no longer tell from its equilibrium.
	pointAmplitude = 1e-5
)

// shrinks returns the ending at the Hopf point that the branch of pt is about to reach, if there is one.
func (f *Family) shrinks(pt continuation.Point) track.Ending {
	amplitude, distance := Amplitude(pt)
	if distance > hopfDistance || distance > hopfDirectness*amplitude {
		return track.Ending{}
	}
	// Close to a Hopf point, the parameter and the period are quadratic in the amplitude.
	o, span := Of(pt), f.spec.Scales(pt.U)[0]
	dp, dT := pt.Tangent[0]*distance/2, pt.Tangent[1]*distance/2
	u, omega, ok := f.locateHopf(o, pt.U[0]+dp, 2*math.Pi/(o.Period+dT))
	period := 2 * math.Pi / omega
	if !ok || math.Hypot((u[0]-pt.U[0]-dp)/span, (period-o.Period-dT)/period) > predictionShare*math.Hypot(dp/span, dT/period)+predictionError {
		if amplitude < pointAmplitude { // the equilibrium is a centre, or the Hopf point degenerate
			return track.Ending{Reason: branch.OnHopf}
		}
		return track.Ending{}
	}
	still := make([]float64, len(pt.U)-2-len(o.Values)) // the mesh
	direction := append(collocation.Pack(o.Oscillation(), 0, 0), still...)
	floats.Scale(-1/amplitude, direction)
	rest := collocation.Sample(o.Mesh, o.Degree, o.Dim, func(x []float64, _ float64) { copy(x, u[1:]) })
	end := continuation.Point{Problem: pt.Problem, U: append(collocation.Pack(rest, u[0], period), still...), Tangent: direction, Singular: true}
	return track.Ending{Reason: branch.OnHopf, Step: continuation.Join(pt, end), Solution: branch.HopfEvent(f.spec.At(o.Parameters, u), u[1:], omega)}
}

// locateHopf finds the Hopf point within the small orbit o, from guesses for its
// parameter and frequency.
// It returns the parameter and the state, and the frequency.
func (f *Family) locateHopf(o collocation.Orbit, value, omega float64) (u []float64, frequency float64, ok bool) {
	size, hi := o.Extremes()
	for v := range size {
		size[v] = max(-size[v], hi[v])
	}
	return equilibrium.NewProblem(f.spec, o.Parameters, size).LocateHopf(append([]float64{value}, o.Mean()...), omega)
}
