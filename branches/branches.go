// Package branches follows equilibria and periodic orbits in a parameter,
// with their stability and their bifurcations.
package branches

import (
	"context"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/equilibrium"
	"github.com/contin-dde/contin/branches/internal/orbit"
	"github.com/contin-dde/contin/branches/internal/switching"
	"github.com/contin-dde/contin/collocation"
)

// Equilibria follows both ways the branch of equilibria that is found from a rough guess.
//
// Like Orbits and Switch it always returns a branch, whose Ends tell of any failure.
// If ctx is cancelled, that is the part computed so far.
func Equilibria(ctx context.Context, spec Spec, parameters, guess []float64) *Branch {
	return exportBranch(switching.From(ctx, equilibrium.Kind{}, importer{}.spec(spec), parameters, guess))
}

// Orbits follows both ways the branch of the periodic orbit that the system
// settles to from a constant history. For a wave, or clusters whose histories are
// all the same, it is the orbit near one node's cycle with the nodes spread over it.
func Orbits(ctx context.Context, spec Spec, parameters, history []float64) *Branch {
	return exportBranch(switching.From(ctx, orbit.Kind{}, importer{}.spec(spec), parameters, history))
}

// Cycle returns the attracting orbit with which Orbits would start from a constant
// history, and an estimate of its error, relative to each variable's amplitude.
// That may exceed the tolerance of spec.Mesh if the equations are not smooth.
func Cycle(ctx context.Context, spec Spec, parameters, history []float64) (cycle collocation.Orbit, estimate float64, err error) {
	return orbit.Cycle(ctx, importer{}.spec(spec), parameters, history)
}

// Switch follows the branch that is born at a bifurcation, or from a Mark the same
// solution. The spec may vary another parameter than the event's branch did, and
// have any pattern that contains that branch's.
//
// A branch of orbits from a Hopf point or a period doubling has that point for an end.
// Any other is followed both ways, and so has the bifurcation among its own events.
func Switch(ctx context.Context, spec Spec, from Origin) *Branch {
	m := importer{}
	return exportChild(switching.Switch(ctx, m.spec(spec), m.origin(from)), from)
}

// Curve follows both ways, in spec.Vary and a second parameter, the curve of
// bifurcations of the given kind through an event. That may be such a bifurcation,
// a mark on such a curve, or a point of codimension two from which one starts.
// The spec must have the pattern of the event's branch.
//
// The Unstable of its points leaves out the critical values, so it is zero just
// where the curve bounds a region of stability.
func Curve(ctx context.Context, spec Spec, second Range, kind bifurcation.Kind, from Origin) *Branch {
	m := importer{}
	plane := m.spec(spec)
	plane.Second = new(branch.Range(second))
	return exportChild(switching.Curve(ctx, plane, kind, m.origin(from)), from)
}

// Explore computes the branches that are born at the origins, each of them once.
// It calls follow(ctx, i), which should Switch at origins[i], from up to workers
// goroutines. It returns the branches in order, with nil for each that is among
// those known or those before it, or is a symmetric copy of one.
//
// Whether a branch is new can depend on one that is still being computed. So
// follow may be called in vain, and have its context cancelled. The result does
// not depend on the number of workers.
func Explore(ctx context.Context, origins []Origin, known []*Branch, workers int, follow func(ctx context.Context, i int) *Branch) []*Branch {
	m := importer{}
	return switching.Distinct(ctx, len(origins), known, workers, func(i int, known []*Branch) bool { return m.explored(origins[i], known) != nil }, follow)
}

// Explored returns the known branch that is born at o, or at a symmetric copy of
// it; or nil. Only branches in the same parameter count.
func (o Origin) Explored(known []*Branch) *Branch { return importer{}.explored(o, known) }

// Respond gives each orbit at a mark its phase response curve, to the tolerance of the mesh.
// Where it cannot, it adds a warning. If ctx is cancelled, a later call gives the rest.
//
// The curve is the [collocation.Adjoint] of the pattern's system, so it is the response to a kick
// that keeps the pattern: one given to every node that a variable stands for, at the same phase of each.
func (b *Branch) Respond(ctx context.Context, mesh collocation.Settings) {
	inner := importer{}.branch(b)
	inner.Respond(ctx, mesh)
	for i, e := range inner.Events {
		b.Events[i].Response = e.Response
	}
	b.Warnings = inner.Warnings
}
