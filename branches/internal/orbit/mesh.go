package orbit

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/logarithm"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models"
)

// The error of the multipliers steers the tolerance of the mesh: it is tightened above the first of
// these levels, a step is taken again above the second, and it is relaxed below the third.
const (
	fairNoise = 3e-6
	poorNoise = 3e-4
	fineNoise = fairNoise / 30

	// The factors on the tolerance in those cases, and where the multipliers are lost.
	// Each brings the noise back to about the level below.
	fairFactor, poorFactor, fineFactor, lostFactor = 0.3, 0.03, 2, 0.003

	// maxExcess is the error, in units of the tolerance, at which a step has outrun its mesh.
	maxExcess = 100

	// maxRepeats is enough to tell whether a new mesh helps a step.
	maxRepeats = 2

	// maxMeshes bounds the meshes that a start is solved on. Each gains the order of the method on the last.
	maxMeshes = 8

	// collapsed is the factor by which an orbit must shrink, while it is solved for, to be on its way to an equilibrium.
	collapsed = 10

	// newtonStride keeps the corrections of a guess within its own amplitude.
	newtonStride = 0.3
)

var (
	errCoarse    = errors.New("the mesh cannot resolve the orbit")
	errCollapses = errors.New("the orbit collapses onto an equilibrium")
)

// Scan implements track.Stepper.
func (f *Family) Scan(from, to continuation.Point, run track.Scanner) (bifurcation.Report, error) {
	// A singular start keeps its mesh.
	p, mayRepeat := problemOf(to), f.repeats < maxRepeats && !from.Singular
	switch err := p.CheckJumps(to.U); {
	case errors.Is(err, collocation.ErrGrazing):
		return bifurcation.Report{}, &track.Obstacle{Cause: err.Error(), Reason: branch.Grazing, Remedy: "an orbit beyond switches in another order, and needs a start of its own"}
	case err != nil:
		return bifurcation.Report{}, &track.Obstacle{Cause: err.Error(), Reason: branch.Sliding, Remedy: "to go on, replace the jump by a steep tanh"}
	}
	before, _ := Amplitude(from)
	if after, _ := Amplitude(to); after < before/collapsed { // the equilibrium solves the equations too, with any period
		return bifurcation.Report{}, errCollapses
	}
	f.repeats, f.leaving = f.repeats+1, from.Singular
	if mayRepeat && p.Excess(to.U) > maxExcess {
		return bifurcation.Report{}, errCoarse
	}
	f.watched, f.excess = &to.U[0], 0
	report, err := run()
	if f.watched = nil; err == nil && slices.ContainsFunc(report.Crossings, f.besideParent) {
		err = bifurcation.ErrDoubtful
	}
	again := errors.Is(err, bifurcation.ErrDoubtful) && p.Tighten(lostFactor) || f.retune(p, report.Next)
	if again && mayRepeat {
		return report, track.ErrRemesh
	}
	if err == nil {
		f.repeats = 0
	}
	return report, err
}

// besideParent reports whether a multiplier passes +1 on a doubled orbit that can hardly be told from its parent. A mesh that differs
// between the two turns breaks their pitchfork, and gives such crossings. A fold on the parent itself is the end of the branch.
func (f *Family) besideParent(c bifurcation.Crossing) bool {
	return (c.Kind == bifurcation.Transcritical || c.Kind == bifurcation.Fold && f.turns(c.Point, solvedTurns)%2 != 0) && f.Doubled(c.Point)
}

// retune sets the tolerance of the next mesh from the spectra at the watched point,
// and reports whether they call for that mesh at once.
func (f *Family) retune(p *problem, d *bifurcation.Detector) (again bool) {
	switch noise := d.Defect(); {
	case noise > poorNoise:
		again = p.Tighten(poorFactor)
	case noise > fairNoise:
		p.Tighten(fairFactor)
	case noise < fineNoise:
		p.Tighten(fineFactor)
	}
	return again || f.excess > maxExcess
}

// refit returns x with the degree and the number of intervals that the spec asks for.
func (f *Family) refit(x collocation.Profile) collocation.Profile {
	mesh := f.spec.Mesh.WithDefaults()
	if mesh.Intervals != 0 {
		return x.On(collocation.Regrid(x.Mesh, mesh.Intervals), mesh.Degree)
	}
	// A lower degree needs about as many nodes.
	return x.On(collocation.Regrid(x.Mesh, max(len(x.Mesh)-1, (len(x.Mesh)-1)*x.Degree/mesh.Degree)), mesh.Degree)
}

// fromOrbit solves for the orbit near y, on a mesh that resolves it and its multipliers.
func (f *Family) fromOrbit(ctx context.Context, y collocation.Orbit) (continuation.Point, error) {
	return f.search(ctx, f.setOut(y, nil))
}

// search is fromOrbit for a guess that is a point.
func (f *Family) search(ctx context.Context, guess continuation.Point) (continuation.Point, error) {
	return f.resolve(guess, func(pt continuation.Point) (continuation.Point, error) {
		return continuation.Search(ctx, pt.Problem, pt.U, newtonStride)
	})
}

// resolve solves from the guess pt, on ever better meshes.
func (f *Family) resolve(pt continuation.Point, solve func(continuation.Point) (continuation.Point, error)) (continuation.Point, error) {
	amplitude, _ := Amplitude(continuation.Point{Problem: pt.Problem, U: pt.U, Tangent: pt.U})
	for round, moved := 0, true; moved; round++ {
		var err error
		if pt, err = solve(pt); err != nil {
			return pt, err
		}
		if left, _ := Amplitude(pt); !(left > amplitude/collapsed) {
			return pt, errCollapses
		}
		if round == maxMeshes {
			break
		}
		if f.spec.Mesh.Intervals == 0 && problemOf(pt).Excess(pt.U) < maxExcess {
			f.watched, f.excess = &pt.U[0], 0
			f.retune(problemOf(pt), bifurcation.NewDetector(f, f.spec.Pattern, pt, false))
			f.watched = nil
		}
		var next continuation.Point
		if next, moved = problemOf(pt).Adapt(pt); moved {
			pt = next
		}
	}
	return pt, nil
}

const (
	// A variable has moved if it does so by more than the error of the mesh. It then has at least
	// a scale that rounding does not show in; and otherwise one that it may well move by later.
	leastMotion, movingScale, stillScale = 1e-6, 1e-4, 0.1

	// vanishing is what rounding leaves of a variable that is zero, relative to the largest.
	vanishing = 1e-12
)

// sizes returns the greatest size of each variable on an orbit with the given extremes, or 0 if that is only rounding.
func (f *Family) sizes(parameters, lo, hi []float64) []float64 {
	size := make([]float64, len(lo))
	for v := range size {
		size[v] = max(-lo[v], hi[v])
	}
	return track.WithoutRounding(f.spec.Pattern.System, parameters, hi, size, vanishing)
}

// leastScale returns scales for the variables that hardly move along y, which is in the given variables.
func (f *Family) leastScale(logs logarithm.Signs, y collocation.Orbit) []float64 {
	lo, hi := logs.Extremes(y.Profile)
	scale, unknown := make([]float64, y.Dim), slices.Repeat([]float64{floats.Distance(lo, hi, math.Inf(1))}, y.Dim)
	sizes := f.sizes(y.Parameters, lo, hi)
	if models.StructureOf(f.spec.Pattern.System).Forced {
		unknown = f.forcedScales(y.Parameters, lo, hi, sizes)
	}
	for v, size := range sizes {
		switch scale[v] = movingScale * size; {
		case logs.Has(v):
			scale[v] = 1
		case size == 0 && f.zeroScales != nil && f.zeroScales[v] > 0:
			scale[v] = f.zeroScales[v]
		case size == 0:
			scale[v] = unknown[v]
		case hi[v]-lo[v] < leastMotion*size:
			scale[v] = stillScale * size
		}
	}
	swing := slices.Clone(scale)
	for v, size := range sizes {
		if size != 0 {
			swing[v] = max(hi[v]-lo[v], stillScale*size)
		}
	}
	track.BoundAbsent(swing, f.spec.Pattern.System, y.Parameters, hi, sizes, 2*math.Pi/y.Period)
	for v, size := range sizes {
		if size == 0 && !logs.Has(v) {
			scale[v] = swing[v]
		}
	}
	return scale
}
