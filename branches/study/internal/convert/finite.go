package convert

import (
	"fmt"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/study/internal/diagram"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/internal/linalg"
)

// MakeFinite readies b for JSON, in which one infinite number would cost the
// whole file. It mends an error estimate or a spectrum, with a warning, takes a
// coefficient as unknown, and reports whether the solutions themselves are finite.
func MakeFinite(b *branch.Branch, vary plan.Ranges) bool {
	ok := Finite(b.Ends[0].Parameters...) && Finite(b.Ends[1].Parameters...)
	for _, p := range b.Points {
		ok = ok && makePointFinite(p)
	}
	for _, o := range diagram.Sites(b) {
		e := diagram.EventAt(o)
		ok = ok && makePointFinite(e.Point) && Finite(real(e.Critical), imag(e.Critical), real(e.Along), imag(e.Along)) &&
			Finite(e.Tangent...) && (e.Profile == nil || Finite(e.Profile.Values...))
		if !Finite(e.Slope) {
			e.Slope = 0
		}
		where := fmt.Sprintf("the %s at %g", e.Kind, e.Parameters[vary[0].Parameter])
		if !Finite(e.Error) {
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

func makePointFinite(p branch.Point) bool {
	if p.Hopf != nil && !Finite(p.Hopf.L1) {
		p.Hopf.L1 = 0
	}
	return Finite(p.Period, p.Omega, p.Angle, p.Essential) && Finite(p.Parameters...) && Finite(p.State...) && Finite(p.Min...) && Finite(p.Max...) &&
		Finite(p.MinAbs...) && Finite(p.MaxAbs...)
}

// Finite reports whether all of xs are.
func Finite(xs ...float64) bool {
	return !slices.ContainsFunc(xs, func(x float64) bool { return !linalg.Finite(x) })
}
