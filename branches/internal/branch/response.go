package branch

import (
	"context"
	"fmt"

	"github.com/contin-dde/contin/branches/internal/logarithm"
	"github.com/contin-dde/contin/collocation"
)

// A warning gives the relative error of a response curve if that would show in a picture,
// and is well above what the mesh was asked for.
const (
	poorResponse       = 1e-3
	responseOverBudget = 10
)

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
		place := Place(sys, e.Parameters, b.Vary)
		z, estimate, err := logarithm.Adjoint(ctx, b.Pattern, e.Orbit(), tolerance)
		if ctx.Err() != nil {
			return
		}
		if err != nil {
			b.Warnings = append(b.Warnings, fmt.Sprintf("no phase response is given at %s: %v", place, err))
			continue
		}
		if e.Response = &z; estimate > max(poorResponse, responseOverBudget*tolerance) {
			b.Warnings = append(b.Warnings, fmt.Sprintf("the phase response at %s has a relative error of about %.0e", place, estimate))
		}
	}
}
