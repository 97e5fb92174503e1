package orbit

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/logarithm"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models"
)

// Family is the track.Family of a branch of periodic orbits.
type Family struct {
	spec    track.Spec
	mu      sync.Mutex // for the modes of one point
	floquet *bifurcation.Floquet
	rest    *bifurcation.Linearizer
	current *float64 // identifies the unknowns that floquet is at
	doubt   string   // why it has refused some orbit, if it has

	// The eigenfunctions at the watched point shape the next mesh.
	watched *float64
	excess  float64
	leaving bool // the present step is from a singular start
	repeats int  // of the present step, for the sake of the mesh

	slowest map[float64]float64      // the least speed of the orbit at the end of each step, by its period
	shapes  map[float64]branch.Point // and in a frame, that orbit withoutDrift

	zeroScales  []float64       // nil, or the scale of each variable that is zero, where that is known
	populations logarithm.Signs // while a simulation is to stop if it loses one
}

// NewFamily returns that of the spec.
func NewFamily(spec track.Spec) *Family {
	return &Family{spec: spec, floquet: bifurcation.NewFloquet(spec.Pattern.Modes), rest: bifurcation.NewLinearizer(spec.Pattern.System)}
}

// pack returns the unknowns of an orbit.
func (f *Family) pack(y collocation.Orbit) []float64 {
	return collocation.Pack(y.Profile, f.spec.Unknowns(y.Parameters, y.Period)...)
}

// Spectrum implements bifurcation.Source.
func (f *Family) Spectrum(pt continuation.Point, mode int, whole bool) (bifurcation.Spectrum, error) {
	if err := f.moveTo(pt); err != nil {
		return bifurcation.Spectrum{}, err
	}
	spectrum, excess, err := f.floquet.Multipliers(mode, whole, f.watched == f.current)
	f.mu.Lock()
	defer f.mu.Unlock()
	f.excess = max(f.excess, excess)
	return spectrum, err
}

// Essential implements track.Constrained.
func (f *Family) Essential(pt continuation.Point) (radius float64) {
	for mode := 0; mode < len(f.spec.Pattern.Modes) && f.moveTo(pt) == nil; mode++ {
		radius = max(radius, f.floquet.Essential(mode))
	}
	return radius
}

// Regularity implements track.Constrained.
func (f *Family) Regularity(_, pt continuation.Point) float64 {
	least := 1.0
	for mode := 0; mode < len(f.spec.Pattern.Modes) && f.moveTo(pt) == nil; mode++ {
		least = min(least, f.floquet.Regularity(mode))
	}
	return least
}

// Doubt implements track.Doubter.
func (f *Family) Doubt() string { return f.doubt }

// moveTo brings floquet to pt, unless it is there.
func (f *Family) moveTo(pt continuation.Point) (err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.current != &pt.U[0] {
		f.current = nil
		if err = f.floquet.Reset(problemOf(pt).Periodic, pt.U); err == nil {
			f.current = &pt.U[0]
		} else if errors.Is(err, collocation.ErrSimultaneous) {
			f.doubt = err.Error() + ", and its stability may depend on their order, so it is not computed there; " +
				"smooth the jumps, as with tanh, or in a network use the synchronous pattern"
		} else if errors.Is(err, collocation.ErrAlgebraicJump) {
			f.doubt = err.Error() + ", so its stability is not computed; smooth the jump, as with tanh"
		}
	}
	return err
}

// Describe implements track.Describer.
func (f *Family) Describe(pt continuation.Point) branch.Point {
	o := problemOf(pt).Orbit(pt.U)
	lo, hi := problemOf(pt).logs.Extremes(o.Profile)
	p := branch.Point{Parameters: o.Parameters, Period: o.Period, Min: lo, Max: hi}
	p.MinAbs, p.MaxAbs = extremeModuli(branch.Moduli(f.spec.Pattern.System.Signature().Variables), o.Profile, problemOf(pt).logs)
	p.Wind(o.Advance, models.StructureOf(f.spec.Pattern.System).Angles)
	return p
}

// Annotate implements track.Describer.
func (f *Family) Annotate(e *branch.Event, pt continuation.Point) {
	o, tangent := f.fromTimeZero(directed(pt, e.Tangent))
	if e.Profile, e.Tangent = &o.Profile, tangent; e.Kind != branch.Mark {
		e.Angle = Angle(e.Kind, e.Critical)
	}
}

// Angle returns the argument of a critical multiplier, in [0, π].
func Angle(kind bifurcation.Kind, mu complex128) float64 {
	switch kind {
	case bifurcation.NeimarkSacker:
		return math.Abs(cmplx.Phase(mu))
	case bifurcation.PeriodDoubling:
		return math.Pi
	}
	return 0
}

const (
	// maxSlip is the share of a period by which a delay may move in a step. The multipliers recur with each whole one.
	maxSlip = 0.1

	// maxShrink is the share of its amplitude that an orbit may lose in a step.
	maxShrink = 0.6
)

// MaxStep keeps each delay from slipping by more than maxSlip, and a
// shrinking orbit from being stepped through zero, beyond which it would come back.
func (f *Family) MaxStep(from, to continuation.Point, length float64) float64 {
	delays := func(pt continuation.Point) (tau []float64, period float64) {
		o := problemOf(pt).Orbit(pt.U)
		mean := o.Mean()
		problemOf(pt).logs.Restore(mean)
		return f.rest.Delays(o.Parameters, mean), o.Period
	}
	before, was := delays(from)
	after, period := delays(to)
	floats.Scale(period/was, before)
	_, distance := Amplitude(to)
	return min(maxSlip*period*length/floats.Distance(before, after, math.Inf(1)), maxShrink*distance)
}

// Leading implements track.Stepper: they are the parameters and the period.
func (f *Family) Leading() int { return len(f.spec.Ranges()) + 1 }

// touching is the share of its greatest length at which a delay is zero but for rounding.
const touching = 1e-12

// LeastDelay implements track.Describer.
func (f *Family) LeastDelay(pt continuation.Point) (delay int, length, floor float64) {
	o, sys := problemOf(pt).Orbit(pt.U), f.spec.Pattern.System
	if models.StateDependent(sys) {
		delay, least, most := o.LeastDelay(problemOf(pt).logs.System(sys))
		return delay, least, touching * most
	}
	delay, length = track.Shortest(models.Delays(sys, o.Parameters))
	return delay, length, 0
}

// Bookmark implements track.Restarter.
func (f *Family) Bookmark(pt continuation.Point) branch.Bookmark {
	o, tangent := directed(pt, pt.Tangent)
	return branch.Bookmark{Unknowns: f.pack(o), Tangent: tangent, Mesh: o.Mesh}
}

// Restart implements track.Restarter.
func (f *Family) Restart(b branch.Bookmark, parameters []float64) (pt continuation.Point, ok bool) {
	u, lead := b.Unknowns, f.Leading()
	x := collocation.Profile{Mesh: b.Mesh, Degree: f.spec.Mesh.WithDefaults().Degree, Dim: f.spec.Pattern.System.Field().Outputs(), Values: u[lead:]}
	if n := len(b.Mesh) - 1; n < 2 || b.Mesh[0] != 0 || b.Mesh[n] != 1 || !slices.IsSorted(b.Mesh) || len(x.Values) != n*x.Dim*(x.Degree+1) {
		return pt, false
	}
	return f.setOut(collocation.Orbit{Profile: x.Wound(models.StructureOf(f.spec.Pattern.System).Angles), Period: u[lead-1], Parameters: parameters}, b.Tangent), true
}

// A sketch has enough phases for a thumbnail, and the variables of a few nodes.
const sketchPhases, sketchVariables = 40, 12

// Sketch implements track.Sketcher.
func (f *Family) Sketch(pt continuation.Point) (s branch.Sketch) {
	o, _ := f.fromTimeZero(problemOf(pt).Orbit(pt.U), nil)
	x := make([]float64, min(len(models.Variables(f.spec.Pattern.System)), sketchVariables))
	s.Phases = collocation.Regrid(o.Mesh, sketchPhases)[:sketchPhases]
	s.Values = slices.Collect(slices.Chunk(make([]float64, len(x)*sketchPhases), sketchPhases))
	for k, phase := range s.Phases {
		o.At(x, phase)
		problemOf(pt).logs.Restore(x)
		for v := range x {
			s.Values[v][k] = x[v]
		}
	}
	return s
}
