package orbit

import (
	"cmp"
	"errors"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/linalg"
)

// Eigenfunction returns that of the multiplier mu on an orbit of the spec's pattern, at the phase where its first variables are largest.
func Eigenfunction(spec track.Spec, y collocation.Orbit, mu complex128) ([]complex128, error) {
	variables, dim, stride := spec.Pattern.Modes[0].Dim, branch.CellDim(spec.Pattern), y.Degree+1
	sizes := make([]float64, dim) // which the cells share, so that their parts can be compared
	for k, x := range y.Values {
		if v := k / stride % y.Dim; v < variables {
			sizes[v%dim] = max(sizes[v%dim], 2*x, -2*x)
		}
	}
	scale := make([]float64, y.Dim)
	for v := range scale {
		scale[v] = cmp.Or(sizes[v%dim], 1)
	}
	f := NewFamily(spec)
	pt := continuation.Point{Problem: f.problem(nil, y, y.Profile, scale), U: f.pack(y)}
	find := twistedKernel
	if mu == 1 { // which the orbit's own derivative, totals and frames have too
		find = periodicKernel
	}
	z, err := find(pt, spec, mu)
	if err != nil || !linalg.Finite(linalg.Norm(z)) {
		return nil, cmp.Or(err, errors.New("it is not finite"))
	}
	width := len(z) / (len(y.Mesh) - 1) // of an interval
	best := 0
	for k := range z {
		if v := k % width / stride; v < variables && v%dim == 0 && cmplx.Abs(z[k]) > cmplx.Abs(z[best]) {
			best = k
		}
	}
	at := make([]complex128, variables)
	for v := range at {
		at[v] = z[best/width*width+v*stride+best%stride]
	}
	return at, nil
}

// periodicKernel returns that of the Jacobian of an orbit's own problem, at fixed parameters.
func periodicKernel(pt continuation.Point, _ track.Spec, _ complex128) ([]complex128, error) {
	pt.Tangent = make([]float64, len(pt.U))
	pt.Tangent[0] = 1
	d, err := continuation.Kernel(pt, nil)
	if err != nil {
		return nil, err
	}
	values := problemOf(pt).Orbit(d).Values
	return cmplxs.Complex(make([]complex128, len(values)), values, make([]float64, len(values))), nil
}

// twistedKernel returns the solution with z(s+1) = mu z(s), by inverse iteration.
func twistedKernel(pt continuation.Point, spec track.Spec, mu complex128) ([]complex128, error) {
	// Just beside a repeated multiplier one border is enough, and the share of the other solutions is as small as this.
	const beside = 1e-7
	var (
		along   collocation.Variation
		problem collocation.Twisted[complex128]
	)
	if err := along.Reset(problemOf(pt).Periodic, pt.U); err != nil {
		return nil, err
	}
	z := make([]complex128, problem.Reset(&along, spec.Pattern.Modes[0], mu*(1+beside)))
	linalg.Scatter(z, 0)
	problem.Border(z, z, false)
	_, err := problem.Solve(z, nil, 1)
	return z, err
}
