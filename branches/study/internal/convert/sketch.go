package convert

import (
	"errors"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/decimal"
	"github.com/contin-dde/contin/branches/study/internal/plan"
)

// A sketch is only drawn, and every point has one, so it keeps few digits.
const (
	sketchPhaseStep = 1e-5 // of the period: enough to keep apart the samples within a sharp spike
	sketchValueStep = 1e-3 // of a variable's amplitude: below a pixel
	sketchDigits    = 5    // of a root or a multiplier: enough to show its side of the boundary
)

// sketch returns that of p, with few digits, or nil if it has none.
func (x exporter) sketch(p branch.Point) *result.Sketch {
	s := p.Sketch
	if s.Phases == nil && s.Spectra == nil {
		return nil
	}
	out := &result.Sketch{Phases: decimal.RoundAll(s.Phases, sketchPhaseStep)}
	for v, values := range s.Values {
		out.Values.Names = x.variables[:v+1]
		out.Values.Values = append(out.Values.Values, decimal.RoundAll(values, sketchValueStep*(p.Max[v]-p.Min[v])))
	}
	for _, spectrum := range s.Spectra {
		values := make([]result.Complex, 0, len(spectrum.Values))
		for _, z := range spectrum.Values {
			if !cmplx.IsNaN(z) && !cmplx.IsInf(z) {
				values = append(values, result.Complex{decimal.Significant(real(z), sketchDigits), decimal.Significant(imag(z), sketchDigits)})
			}
		}
		out.Spectrum = append(out.Spectrum, result.Spectrum{Mode: x.mode(spectrum.Mode), Values: values})
	}
	return out
}

func (m importer) sketch(s *result.Sketch, k plan.Kind) (out branch.Sketch, err error) {
	if s == nil {
		return out, nil
	}
	n := len(s.Values.Names)
	if n > len(m.variables) || !Has(s.Values, m.variables[:n]) || n > 0 && k != plan.Periodic ||
		slices.ContainsFunc(s.Values.Values, func(values []float64) bool { return len(values) != len(s.Phases) }) {
		return out, errors.New("its sketch does not fit its variables")
	}
	out.Phases, out.Values = s.Phases, s.Values.Values
	for _, spectrum := range s.Spectrum {
		next := branch.Spectrum{}
		if next.Mode, err = m.modeIndex(spectrum.Mode); err != nil {
			return out, err
		}
		for _, z := range spectrum.Values {
			next.Values = append(next.Values, complex(z[0], z[1]))
		}
		out.Spectra = append(out.Spectra, next)
	}
	return out, nil
}
