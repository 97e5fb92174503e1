package orbit

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/logarithm"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models/simulate"
)

// A population may shrink as a whole, to cross zero on an orbit of the others. Its logarithm cannot follow it there.

const (
	// It does so if its relative change is the same at all phases, and far more than that of the parameters, both to within evenChange.
	evenChange = 0.1

	// Up to crossingDepth, the user's variable resolves the trough well enough to pass the crossing.
	crossingDepth = 7 * math.Ln10

	// A deeper one has died out once the parameter is within this share of its scale from the crossing: ten times its error.
	extinct = 10 * continuation.Tolerance
)

// rescaling returns for each variable how far the parameters move along the tangent of pt, in their scales, while it grows
// by a factor of e at all phases. That is negative if it shrinks, and infinite if it changes its shape.
func (p *problem) rescaling(pt continuation.Point) []float64 {
	y, change := p.Orbit(pt.U), p.OnFixedMesh(pt.U, pt.Tangent)[p.family.Leading():]
	lo, hi := slices.Repeat([]float64{math.Inf(1)}, y.Dim), slices.Repeat([]float64{math.Inf(-1)}, y.Dim)
	for k, rate := range change {
		v := k / (y.Degree + 1) % y.Dim
		if !p.logs.Has(v) {
			rate /= y.Values[k]
		}
		lo[v], hi[v] = min(lo[v], rate), max(hi[v], rate)
	}
	var speed float64
	for k, scale := range p.family.spec.Scales(pt.U) {
		speed = math.Hypot(speed, pt.Tangent[k]/scale)
	}
	moves := slices.Repeat([]float64{math.Inf(1)}, y.Dim)
	for v := range moves {
		if hi[v]-lo[v] < evenChange*math.Abs(hi[v]) {
			moves[v] = speed / hi[v]
		}
	}
	return moves
}

// spared reports for each variable, whose troughs have the given depths, whether it is to pass through zero nearby.
func (p *problem) spared(pt continuation.Point, depths []float64) []bool {
	spared := make([]bool, len(depths))
	for v, move := range p.rescaling(pt) {
		spared[v] = math.Abs(move) < evenChange && depths[v] < crossingDepth
	}
	return spared
}

// diesOut returns the ending of a branch on which a logarithm falls for ever at pt, if one does.
func diesOut(pt continuation.Point) track.Ending {
	p := problemOf(pt)
	for v, move := range p.rescaling(pt) {
		if p.logs.Has(v) && math.Signbit(move) && -move < extinct {
			return track.Ending{Reason: branch.DiesOut}
		}
	}
	return track.Ending{}
}

// heteroclinicLimit returns the parameters at which the period is infinite, if the last points are near them; or nil.
// Towards a cycle of saddles in which populations take turns, the parameter converges only as 1/period.
func (f *Family) heteroclinicLimit(points []branch.Point) []float64 {
	last, k := points[len(points)-1], f.spec.Vary.Parameter
	extent, scale := slices.Concat(last.Min, last.Max), f.spec.ScalesAt(last.Parameters)[0]
	var limits []float64
	after := last
	for _, p := range slices.Backward(points) {
		if len(limits) == 2 || !f.alike(last, slices.Concat(p.Min, p.Max), extent, sameExtent) {
			break
		}
		if homoclinicGrowth*p.Period < after.Period {
			limits = append(limits, after.Parameters[k]+(after.Parameters[k]-p.Parameters[k])*p.Period/(after.Period-p.Period))
			after = p
		}
	}
	if len(limits) < 2 || math.Abs(limits[0]-limits[1]) > homoclinicDrift*scale || math.Abs(limits[0]-last.Parameters[k]) > looseDrift*scale {
		return nil
	}
	// Neville's rule takes out the term in 1/period² too.
	return f.spec.Vary.With(last.Parameters, limits[0]+(limits[0]-limits[1])*after.Period/(last.Period-after.Period))
}

var errTrough = errors.New("a population falls too low to be told from zero")

// settle is attract. If a simulation loses a population in a trough, it is done in their logarithms.
func (f *Family) settle(ctx context.Context, parameters, history []float64) (continuation.Point, error) {
	early := f.earlyState(parameters, history)
	logs := logarithm.Populations(f.spec.Pattern, parameters, early)
	f.populations = logs
	pt, err := f.attract(ctx, parameters, history)
	if f.populations = nil; !errors.Is(err, errTrough) {
		return pt, err
	}
	spec, start := f.spec, slices.Clone(history)
	spec.Pattern = logs.Pattern(spec.Pattern)
	for v, x := range start {
		if logs.Has(v) {
			start[v] = math.Log(math.Abs(cmp.Or(x, explicitTolerance*early[v])))
		}
	}
	if pt, err = NewFamily(spec).attract(ctx, parameters, start); err == nil {
		y := Of(pt)
		chosen := logs.Choose(f.spec.Pattern, y, nil)
		y, _ = f.convert(logs, chosen, y, nil)
		if pt, err = f.search(ctx, f.pointIn(chosen, y, nil)); err == nil {
			return pt, nil
		}
	}
	return f.attract(ctx, parameters, history) // one of them may have died out
}

// earlySteps take a variable off zero, by way of a chain of others.
const earlySteps = 10

// earlyState returns the history, with a value that it soon takes for each variable that is zero.
func (f *Family) earlyState(parameters, history []float64) []float64 {
	if !slices.Contains(history, 0) {
		return history
	}
	in, err := simulate.New(f.spec.Pattern.System, parameters, history, explicitTolerance)
	for k := 0; k < earlySteps && err == nil; k++ {
		err = in.Step()
	}
	if err != nil {
		return history
	}
	state := in.Tail(0).Mean
	for v, x := range history {
		state[v] = cmp.Or(x, state[v])
	}
	return state
}

// A simulation cannot tell a population from zero below the share lostTrough of its greatest size. That
// matters unless it stays below the share diedOut.
const lostTrough, diedOut = 10 * explicitTolerance, 1e-3

// losesTrough reports whether the simulation with the given tail does so for one of the populations that are watched.
func (f *Family) losesTrough(tail simulate.Tail) bool {
	for v, sign := range f.populations {
		if min(sign*tail.Min[v], sign*tail.Max[v]) < lostTrough*math.Abs(sign)*tail.Peak[v] && tail.Max[v]-tail.Min[v] > diedOut*tail.Peak[v] {
			return true
		}
	}
	return false
}
