package study

import (
	"fmt"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/internal/linalg"
)

// makeFinite readies b for JSON, in which one infinite number would cost the
// whole file. It mends an error estimate or a spectrum, with a warning, takes a
// coefficient as unknown, and reports whether the solutions themselves are finite.
func makeFinite(b *branches.Branch, vary ranges) bool {
	ok := finite(b.Ends[0].Parameters...) && finite(b.Ends[1].Parameters...)
	for _, p := range b.Points {
		ok = ok && makePointFinite(p)
	}
	for _, o := range sites(b) {
		e := eventAt(o)
		ok = ok && makePointFinite(e.Point) && finite(real(e.Critical), imag(e.Critical), real(e.Along), imag(e.Along)) &&
			finite(e.Tangent...) && (e.Profile == nil || finite(e.Profile.Values...))
		if !finite(e.Slope) {
			e.Slope = 0
		}
		where := fmt.Sprintf("the %s at %g", e.Kind, e.Parameters[vary[0].Parameter])
		if !finite(e.Error) {
			e.Error = vary[0].High - vary[0].Low
			b.Warnings = append(b.Warnings, "the error of "+where+" could not be estimated, and is given as the width of the range")
		}
		for k, s := range e.Spectra {
			kept := slices.DeleteFunc(s.Values, func(z complex128) bool { return cmplx.IsNaN(z) || cmplx.IsInf(z) })
			if e.Spectra[k].Values = kept; len(kept) < len(s.Values) {
				b.Warnings = append(b.Warnings, "values that are not finite were left out of the spectrum of "+where)
			}
		}
	}
	return ok
}

func makePointFinite(p branches.Point) bool {
	if p.Hopf != nil && !finite(p.Hopf.L1) {
		p.Hopf.L1 = 0
	}
	return finite(p.Period, p.Omega, p.Angle) && finite(p.Parameters...) && finite(p.State...) && finite(p.Min...) && finite(p.Max...)
}

// makeChartFinite is makeFinite for the curves and the polygons of c.
func makeChartFinite(c *branches.Chart, vary ranges) bool {
	polygons := slices.Clone(c.Stable)
	for _, r := range c.Regions {
		polygons = append(polygons, r.Polygons...)
	}
	return !slices.ContainsFunc(c.Curves, func(b *branches.Branch) bool { return !makeFinite(b, vary) }) &&
		!slices.ContainsFunc(slices.Concat(polygons...), func(corner [2]float64) bool { return !finite(corner[:]...) })
}

func finite(xs ...float64) bool {
	return !slices.ContainsFunc(xs, func(x float64) bool { return !linalg.Finite(x) })
}
