package equilibrium

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// In a models.Structure with a Frame, an equilibrium is a rotating solution. Its last variable is the frequency.

// InGauge returns a state of a pattern, moved so that it meets the condition of the frame.
func InGauge(pattern models.Pattern, x []float64) []float64 {
	frame := models.StructureOf(pattern.System).Frame
	x = slices.Clone(x)
	branch.Move(pattern, x, -frame.Angle(x), false)
	return x
}

// Drift returns the frequency at which the frame keeps up best with the constant history x, whose own it takes for 0.
func Drift(pattern models.Pattern, parameters, x []float64) float64 {
	sys, n := pattern.System, len(models.Variables(pattern.System))
	w := newWorkspace(sys)
	for q, in := range sys.Signature().Inputs {
		if in.Variable != n {
			w.u[q][0] = x[in.Variable]
		}
	}
	sys.Field().Eval(w.f, w.u, parameters)
	motion := generator(pattern, x)
	if frequency := floats.Dot(motion, slices.Concat(w.f[:n]...)) / floats.Dot(motion, motion); linalg.Finite(frequency) {
		return frequency
	}
	return 0
}

// generator returns the rate at which the symmetry moves each of the variables of x that are not shared.
func generator(pattern models.Pattern, x []float64) []float64 {
	frame, dim := models.StructureOf(pattern.System).Frame, branch.CellDim(pattern)
	motion := make([]float64, len(models.Variables(pattern.System)))
	for first := 0; first < len(motion); first += dim {
		copy(motion[first:], frame.Shift)
		for _, t := range frame.Turns {
			motion[first+t.Re], motion[first+t.Im] = -t.Rate*x[first+t.Im], t.Rate*x[first+t.Re]
		}
	}
	return motion
}

// leastFrequency is the size of one that is zero, as a share of the fastest rate. It is small, since that may be a stiff one.
const leastFrequency = 1e-3

// frameSizes gives both variables of each pair that turns the larger of their sizes, an angle at least that of
// a radian, and the frequency one where it vanishes.
func frameSizes(pattern models.Pattern, parameters, size []float64) []float64 {
	s, dim := models.StructureOf(pattern.System), branch.CellDim(pattern)
	if s.Frame == nil {
		return size
	}
	w, last := newWorkspace(pattern.System), len(size)-1
	for q, in := range pattern.System.Signature().Inputs {
		if w.u[q][0] = size[in.Variable]; s.Angles != nil { // off the state, where the rates may all vanish
			w.u[q][0] += s.Angles[in.Variable] * math.Phi * float64(q)
		}
	}
	pattern.System.Field().Jacobian(w.f, w.a, w.u, parameters)
	rate := bifurcation.NewCharacteristic(pattern.Modes[0], slices.Concat(w.a...), models.Delays(pattern.System, parameters, size...)).Rate()
	if !models.MemoryOf(pattern.System).Retarded() {
		rate = bifurcation.NewLinearizer(pattern.System).At(parameters, size).Characteristic(pattern.Modes[0]).Rate()
	}
	if size = slices.Clone(size); math.Abs(size[last]) < belowResponse*rate && linalg.Finite(rate) {
		size[last] = leastFrequency * rate
	}
	for first := 0; first+dim < len(size); first += dim {
		for _, t := range s.Frame.Turns {
			larger := max(math.Abs(size[first+t.Re]), math.Abs(size[first+t.Im]))
			size[first+t.Re], size[first+t.Im] = larger, larger
		}
	}
	for v, period := range s.Angles {
		size[v] = max(math.Abs(size[v]), period/(2*math.Pi))
	}
	return size
}

// stillShare is the amplitude, in its scale, below which a rotating solution is an equilibrium. At a turn of the branch that is well
// located, it is the root of the tolerance.
const stillShare = 1e-4

// still reports whether the symmetry hardly moves the solution at pt.
func still(pt continuation.Point) bool {
	p := pt.Problem.(*Problem)
	motion := generator(p.spec.Pattern, pt.U[p.free:])
	for v := range branch.CellDim(p.spec.Pattern) {
		if x := pt.U[p.free:]; math.Abs(x[v]) < stillShare*p.scale[p.free+v] && DividesAngle(p.spec.Pattern, p.spec.At(p.parameters, pt.U), x, v) {
			return true
		}
	}
	floats.Div(motion, p.scale[p.free:][:len(motion)])
	shifts := models.StructureOf(p.spec.Pattern.System).Frame.Shift != nil // and so moves every state, however large its scale
	return !shifts && floats.Norm(motion, math.Inf(1)) < stillShare
}

var errStill = errors.New("only an equilibrium is found, which does not rotate")

// An irregular frequency is tried after the others, up to trialFrequencies times, within the bound that the rates set.
const trialFrequencies = 16

// solveRotating is Solve in a frame. A frequency of zero in the state is taken to be unknown.
func solveRotating(ctx context.Context, spec track.Spec, parameters, state []float64) (pt continuation.Point, err error) {
	pattern, last := spec.Pattern, len(state)-1
	if floats.Norm(generator(pattern, state), 2) == 0 {
		return pt, errors.New("the symmetry does not move start, so no rotating solution is near it; give it an amplitude, or begin from a Hopf point")
	}
	first := InGauge(pattern, state)
	first[last] = cmp.Or(state[last], Drift(pattern, parameters, first))
	try := func(x []float64, solve func(continuation.Problem, []float64) (continuation.Point, error)) bool {
		p := NewProblem(spec, parameters, x)
		found, failure := solve(p, spec.Unknowns(parameters, x...))
		if failure == nil && still(found) {
			failure = errStill
		}
		if failure == nil {
			x := InGauge(pattern, found.U[1:]) // it may have come out half a turn away
			found, failure = solveAt(spec, parameters, x, x)
		}
		pt, err = found, cmp.Or(err, failure)
		return failure == nil
	}
	newton := func(p continuation.Problem, u []float64) (continuation.Point, error) {
		return continuation.Start(p, u, 1)
	}
	homotopy := func(p continuation.Problem, u []float64) (continuation.Point, error) {
		return continuation.Search(ctx, p, u, math.Inf(1))
	}
	found := try(first, newton)
	if found && turnedFrom(pattern, first, pt.U[1:]) < farTurn {
		return pt, nil
	}
	remote := pt
	if x := settledRotation(spec, parameters, first); x != nil && try(x, newton) &&
		(!found || turnedFrom(pattern, first, pt.U[1:]) < turnedFrom(pattern, first, remote.U[1:])) {
		return pt, nil
	}
	if found {
		return remote, nil
	}
	if try(first, homotopy) {
		return pt, nil
	}
	rate := NewProblem(spec, parameters, first).Characteristic(spec.Unknowns(parameters, first...), pattern.Modes[0]).Rate()
	for k := 1; k <= trialFrequencies && ctx.Err() == nil; k++ {
		x := slices.Clone(first)
		if x[last] += rate * math.Pow(-1/math.Phi, float64(trialFrequencies-k)); try(x, newton) {
			return pt, nil
		}
	}
	return pt, fmt.Errorf("no rotating solution is found from start: %w; try another start, with a frequency, or other parameters with set", cmp.Or(ctx.Err(), err))
}

// farTurn is the angle from which Newton's method is taken to have strayed, as from a state in phase to one in antiphase.
const farTurn = math.Pi / 2

// turnedFrom returns the largest angle between a pair or an angle of x and that of the start, which are both in the gauge.
func turnedFrom(pattern models.Pattern, start, x []float64) (angle float64) {
	s, dim := models.StructureOf(pattern.System), branch.CellDim(pattern)
	for first := 0; first+dim < len(x); first += dim {
		for _, t := range s.Frame.Turns {
			if z := complex(x[first+t.Re], x[first+t.Im]) * complex(start[first+t.Re], -start[first+t.Im]); z != 0 {
				angle = max(angle, math.Abs(cmplx.Phase(z)))
			}
		}
	}
	for v, period := range s.Angles {
		if period != 0 {
			angle = max(angle, 2*math.Pi*math.Abs(s.Difference(v, x[v], start[v]))/period)
		}
	}
	return angle
}

// settledRotation returns where the solution from the constant history x ends up, with the frequency of its last step; or nil.
func settledRotation(spec track.Spec, parameters, x []float64) []float64 {
	in := roughSolution(spec, parameters, x)
	if in == nil {
		return nil
	}
	times := in.Trajectory().Times(in.Time()/2, in.Time())
	at := func(t float64) []float64 {
		y := make([]float64, len(x))
		for v := range y {
			y[v] = in.Trajectory().Value(v, t)
		}
		return y
	}
	frame, from := models.StructureOf(spec.Pattern.System).Frame, times[len(times)-2]
	before, now := at(from), at(in.Time())
	branch.Move(spec.Pattern, now, -frame.Angle(before), false)
	now[len(x)-1] += frame.Angle(now) / (in.Time() - from)
	return InGauge(spec.Pattern, now)
}

// fromHopf returns the start of the rotating solutions that are born at a Hopf point of an equilibrium which the symmetry leaves
// in place. The event has the variables of the frame.
func fromHopf(spec track.Spec, e branch.Event) (track.Start, error) {
	pattern, last := spec.Pattern, len(e.State)-1
	errNoRotation := errors.New(`the orbits born at this Hopf point are no rotations in this pattern; use kind = "periodic"`)
	x := Denoised(pattern.System, e.Point)
	if floats.Norm(generator(pattern, x), 2) != 0 {
		return track.Start{}, errNoRotation
	}
	// In the right frame, the critical pair is a double root at 0.
	tangential := pattern.Modes[0]
	for _, turn := range models.StructureOf(pattern.System).Frame.Turns {
		for _, sign := range [2]float64{1, -1} {
			x[last] = sign * e.Omega / turn.Rate
			p := NewProblem(spec, e.Parameters, x)
			root, q, ok := p.Characteristic(spec.Unknowns(e.Parameters, x...), tangential).Root(0)
			if !ok || cmplx.Abs(root) > stillShare*e.Omega {
				continue
			}
			direction := make([]float64, len(x))
			for v, z := range q {
				direction[v] = real(z)
			}
			direction = InGauge(pattern, direction)
			return bornAlong(spec, e.Parameters, x, direction), nil
		}
	}
	return track.Start{}, errNoRotation
}

// bornAlong returns the singular start at x. The amplitude has the scale at which the equations cease to be linear along the direction.
func bornAlong(spec track.Spec, parameters, x, direction []float64) track.Start {
	floats.Scale(track.LinearRange(spec.Pattern.System, parameters, x, direction), direction)
	size := slices.Clone(x)
	for v, d := range direction {
		size[v] = max(math.Abs(size[v]), math.Abs(d))
	}
	pt := continuation.Point{Problem: NewProblem(spec, parameters, size), U: spec.Unknowns(parameters, x...), Tangent: append([]float64{0}, direction...), Singular: true}
	floats.Scale(1/continuation.Norm(pt.Problem, pt.Tangent), pt.Tangent)
	start := startAt(spec, pt)
	start.Reason = branch.OnHopf
	return start
}

// EndsAt implements track.Ender. Rotating solutions end where they shrink to an equilibrium. To the equations
// that is a pitchfork, whose other arm is the same solutions half a turn on.
func (f *Family) EndsAt(c bifurcation.Crossing) track.Ending {
	if models.StructureOf(f.spec.Pattern.System).Frame == nil || c.Kind == bifurcation.Hopf || !still(c.Point) {
		return track.Ending{}
	}
	return track.Ending{Reason: branch.OnHopf}
}

// EndsAfter implements track.Ender.
func (*Family) EndsAfter(*continuation.Step, []branch.Point) track.Ending { return track.Ending{} }
