// Package master charts the stability of a synchronous solution over the complex plane of the coupling eigenvalue.
package master

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/equilibrium"
	"github.com/contin-dde/contin/branches/internal/orbit"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/scalar"
	"github.com/contin-dde/contin/models"
)

// Add gives each mark of b its chart. Where it cannot, it adds a warning. If ctx is cancelled, a later call gives the rest.
func Add(ctx context.Context, b *branch.Branch, spec track.Spec, asked branch.Window) {
	window := around(b.Pattern.Modes, asked)
	for i := range b.Events {
		e := &b.Events[i]
		if e.Kind != branch.Mark || e.Master != nil {
			continue
		}
		chart, err := compute(ctx, spec, *e, window)
		if ctx.Err() != nil {
			return
		}
		if e.Master = chart; err != nil {
			b.Warnings = append(b.Warnings, fmt.Sprintf("the master stability chart at %s %v", spec.Place(e.Parameters), err))
		}
	}
}

// around fills in a window, so that it holds the eigenvalues of the modes, and those of any network without negative weights that has their row sum.
func around(modes []models.Mode, w branch.Window) branch.Window {
	const margin = 0.125 // of the width, on each side
	sum := math.Abs(real(modes[0].Eigenvalue))
	low, high, top := -sum, sum, sum
	for _, mode := range modes {
		low, high, top = min(low, real(mode.Eigenvalue)), max(high, real(mode.Eigenvalue)), max(top, imag(mode.Eigenvalue))
	}
	pad := margin * cmp.Or(max(high-low, 2*top), 1/margin)
	if w.Real == [2]float64{} {
		w.Real = [2]float64{low - pad, high + pad}
	}
	w.Imaginary = cmp.Or(w.Imaginary, max(top+pad, (w.Real[1]-w.Real[0])/2))
	return w
}

// exponent is the master stability function: the growth rate of the mode with an eigenvalue. Unless exact, it is only a bound where that mode decays fast.
type exponent func(eigenvalue complex128, exact bool) (float64, error)

// exponentAt returns that of a solution, and for an orbit another from a mesh twice as fine.
func exponentAt(spec track.Spec, e branch.Event) (own, finer exponent) {
	var (
		source bifurcation.Source
		pt     continuation.Point
	)
	modes := []models.Mode{spec.Pattern.Modes[0], spec.Pattern.Transversal(0)} // of which the second is replaced each time
	spec.Pattern.Modes = modes
	at := func(pt continuation.Point) exponent {
		return func(eigenvalue complex128, exact bool) (float64, error) {
			modes[1] = spec.Pattern.Transversal(eigenvalue)
			s, err := source.Spectrum(pt, 1, exact)
			if err != nil {
				return 0, err
			}
			return s.Exponent(cmp.Or(e.Period, 1))
		}
	}
	if e.Profile == nil {
		p := equilibrium.NewProblem(spec, e.Parameters, e.State)
		pt = continuation.Point{Problem: p, U: spec.Unknowns(e.Parameters, e.State...)}
		source = equilibrium.NewFamily(spec, p, pt.U)
		return at(pt), at(pt)
	}
	family := orbit.NewFamily(spec)
	source, pt = family, family.Around(e.Orbit())
	return at(pt), at(orbit.Finer(pt))
}

// compute may return both a chart and what is wrong with it.
func compute(ctx context.Context, spec track.Spec, e branch.Event, window branch.Window) (*branch.Master, error) {
	if e.Doubtful {
		return nil, errors.New("is not given, since the spectrum is not trusted there")
	}
	own, finer := exponentAt(spec, e)
	// Rounding leaves a growth of this share of the typical one where there is none, as at the row sum on an orbit.
	const neutral = 1e-7
	var (
		failure error
		floor   float64
	)
	growth := func(f exponent, z complex128, exact bool) float64 {
		g, err := math.NaN(), ctx.Err()
		if err == nil {
			g, err = f(z, exact)
		}
		if err != nil {
			failure = cmp.Or(failure, fmt.Errorf("counts as unstable where it is not known, as at %.4g: %w", z, err))
			return math.NaN()
		}
		return g
	}
	l := newLattice(window, func(z complex128) float64 { return growth(own, z, false) + floor })
	chart := &branch.Master{Window: window, RowSum: real(spec.Pattern.Modes[0].Eigenvalue)}
	for i := 0; i <= columns; i += axisStride {
		x := real(l.at(node{i, 0}))
		if g := growth(own, complex(x, 0), true); !math.IsNaN(g) {
			chart.Exponents, floor = append(chart.Exponents, [2]float64{x, g}), floor+neutral*math.Abs(g)*axisStride/columns
		}
	}
	seeds := []complex128{0}
	for _, mode := range spec.Pattern.Modes {
		seeds = append(seeds, mode.Eigenvalue)
	}
	chart.Stable = l.outline(seeds)

	for _, run := range l.runs() {
		var ends [2]float64
		for k, inner := range run {
			outer := node{inner.i + 2*k - 1, 0}
			if ends[k] = real(l.at(inner)); l.holds(outer) {
				var miss float64
				ends[k], miss = crossing(func(f exponent, x float64) float64 { return growth(f, complex(x, 0), false) }, own, finer, ends[k], real(l.at(outer)))
				if chart.Error = max(chart.Error, miss); e.Period > 0 && math.Abs(ends[k]-chart.RowSum) <= miss {
					ends[k] = chart.RowSum // where the orbit's own multiplier is
				}
			}
		}
		chart.Intervals = append(chart.Intervals, ends)
	}
	return chart, failure
}

// crossing returns where the growth vanishes, between a stable eigenvalue and one that is not, and the error of that.
func crossing(growth func(exponent, float64) float64, own, finer exponent, stable, unstable float64) (x, miss float64) {
	// The place is sought to tolerance, in the width of the bracket: the growth has about nine digits. Doubling the
	// change on a finer mesh bounds the error, if that mesh halves it.
	const tolerance, safety = 1e-7, 2
	width, low, high := math.Abs(unstable-stable), growth(own, stable), growth(own, unstable)
	if math.IsNaN(high) {
		return stable, width
	}
	x = unstable // if that is neutral
	if high > 0 {
		x, _ = scalar.Root(func(x float64) (float64, error) { return growth(own, x), nil }, stable, low, unstable, high, tolerance*width, 0)
	}
	if miss = safety * math.Abs(growth(finer, x)/(high-low)); !(miss < 1) {
		return x, width
	}
	return x, (miss + tolerance) * width
}
