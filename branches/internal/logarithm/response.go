package logarithm

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

var errOverflows = errors.New("it is beyond the range of numbers in the orbit's trough")

// Adjoint is [collocation.Adjoint] for an orbit in the user's variables, by way of logarithms where it has deep troughs.
// A kick dx changes log|x| by dx/x, so the response to it is that of the logarithm over x.
func Adjoint(ctx context.Context, p models.Pattern, o collocation.Orbit, tolerance float64) (z collocation.Profile, estimate float64, err error) {
	var user Signs
	s := user.Choose(p, o, nil)
	o.Profile, _ = user.Convert(s, o.Profile, nil, tolerance)
	if z, estimate, err = collocation.Adjoint(ctx, s.System(p.System), o, tolerance); err != nil || s == nil {
		return z, estimate, err
	}
	// The mesh must resolve 1/x as well as that response.
	mesh := slices.Compact(slices.Sorted(slices.Values(slices.Concat(z.Mesh, o.Mesh))))
	inverse := o.On(mesh, o.Degree)
	linalg.Scale(-1, inverse.Values)
	inverse, _ = s.Convert(user, inverse, nil, tolerance)
	z = z.On(inverse.Mesh, z.Degree)
	for k, factor := range inverse.Values {
		if s.Has(variableOf(z, k)) {
			z.Values[k] *= factor
		}
		if !(math.Abs(z.Values[k]) < 1/underflows) {
			return z, 0, errOverflows
		}
	}
	return z, estimate, nil
}
