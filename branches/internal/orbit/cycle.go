package orbit

import (
	"cmp"
	"context"
	"errors"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/collocation"
)

var errNotAttracting = errors.New("the solution repeats, but its orbit does not attract those beside it")

// Cycle returns the attracting orbit that is reached from a constant history,
// and an estimate of its error, relative to each variable's amplitude.
func Cycle(ctx context.Context, spec track.Spec, parameters, history []float64) (cycle collocation.Orbit, estimate float64, err error) {
	if err := cmp.Or(ctx.Err(), spec.Check(parameters, len(history), true)); err != nil {
		return cycle, 0, err
	}
	// A failed attempt on a rough guess costs least on the default mesh.
	rough := spec
	rough.Mesh = collocation.Settings{}
	f := NewFamily(rough)
	pt, err := f.settle(ctx, parameters, history)
	if err != nil {
		return cycle, 0, err
	}
	fine, y := NewFamily(spec), Of(pt)
	y.Profile = y.On(y.Mesh, spec.Mesh.WithDefaults().Degree)
	if better, err := fine.fromOrbit(ctx, y); err == nil {
		f, pt = fine, better
	}
	d := bifurcation.NewDetector(track.Interruptible(ctx, f), spec.Pattern, pt, false)
	if err := ctx.Err(); err != nil {
		return cycle, 0, err
	}
	if s, err := f.Spectrum(pt, 0, false); err == nil && !d.Doubtful() && (d.Unstable() > 0 || s.Marginal()) {
		return cycle, 0, errNotAttracting
	}
	return Of(pt), f.spec.Mesh.WithDefaults().Tolerance * max(1, problemOf(pt).Excess(pt.U)), nil
}
