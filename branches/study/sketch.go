package study

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/branches/result"
)

// sketch returns that of p, with few digits, or nil if it has none.
func (x exporter) sketch(p branches.Point) *result.Sketch {
	s := p.Sketch
	if s.Phases == nil && s.Spectra == nil {
		return nil
	}
	out := &result.Sketch{Phases: rounded(s.Phases, 1e-5)}
	for v, values := range s.Values {
		out.Values.Names = x.variables[:v+1]
		out.Values.Values = append(out.Values.Values, rounded(values, 1e-3*(p.Max[v]-p.Min[v])))
	}
	for _, spectrum := range s.Spectra {
		values := make([]result.Complex, 0, len(spectrum.Values))
		for _, z := range spectrum.Values {
			if !cmplx.IsNaN(z) && !cmplx.IsInf(z) {
				values = append(values, result.Complex{significant(real(z), 5), significant(imag(z), 5)})
			}
		}
		out.Spectrum = append(out.Spectrum, result.Spectrum{Mode: x.mode(spectrum.Mode), Values: values})
	}
	return out
}

// rounded returns xs as multiples of the largest power of ten that is at most step.
func rounded(xs []float64, step float64) []float64 {
	out, scale := slices.Clone(xs), decimalScale(step)
	for k, x := range out {
		out[k] = roundTo(x, scale)
	}
	return out
}

func decimalScale(step float64) float64 {
	return math.Pow10(-int(max(math.Floor(math.Log10(step)), -400)))
}

func roundTo(x, scale float64) float64 {
	if y := math.Round(x*scale) / scale; finite(y) {
		return y + 0
	}
	return x
}

func (m importer) restoreSketch(s *result.Sketch, k kind) (out branches.Sketch, err error) {
	if s == nil {
		return out, nil
	}
	n := len(s.Values.Names)
	if n > len(m.variables) || !has(s.Values, m.variables[:n]) || n > 0 && k != periodic ||
		slices.ContainsFunc(s.Values.Values, func(values []float64) bool { return len(values) != len(s.Phases) }) {
		return out, errors.New("its sketch does not fit its variables")
	}
	out.Phases, out.Values = s.Phases, s.Values.Values
	for _, spectrum := range s.Spectrum {
		next := branches.Spectrum{}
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
