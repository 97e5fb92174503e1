package branches

import (
	"context"
	"fmt"

	"github.com/contin-dde/contin/collocation"
)

// poorResponse is the relative error of a response curve above which a warning gives it.
const poorResponse = 1e-3

// Respond gives each orbit at a mark its phase response curve, to the tolerance of the mesh.
// Where it cannot, it adds a warning. If ctx is cancelled, a later call gives the rest.
//
// The curve is the [collocation.Adjoint] of the pattern's system, so it is the response to a kick
// that keeps the pattern: one given to every node that a variable stands for, at the same phase of each.
func (b *Branch) Respond(ctx context.Context, mesh collocation.Settings) {
	sys, tolerance := b.Pattern.System, mesh.WithDefaults().Tolerance
	for i := range b.Events {
		e := &b.Events[i]
		if e.Kind != Mark || e.Profile == nil || e.Response != nil {
			continue
		}
		place := Spec{Pattern: b.Pattern, Vary: b.Vary}.place(e.Parameters)
		z, estimate, err := collocation.Adjoint(ctx, sys, collocation.Orbit{Profile: *e.Profile, Period: e.Period, Parameters: e.Parameters}, tolerance)
		if ctx.Err() != nil {
			return
		}
		if err != nil {
			b.Warnings = append(b.Warnings, fmt.Sprintf("no phase response is given at %s: %v", place, err))
			continue
		}
		if e.Response = &z; estimate > max(poorResponse, 10*tolerance) {
			b.Warnings = append(b.Warnings, fmt.Sprintf("the phase response at %s has a relative error of about %.0e", place, estimate))
		}
	}
}
