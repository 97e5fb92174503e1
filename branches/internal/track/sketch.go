package track

import (
	"cmp"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/continuation"
)

// A sketch has enough modes and values to show why a point is unstable, and stays small beside the point itself.
const sketchModes, sketchValues = 8, 16

// sketch returns that of pt, without spectra.
func (d *direction) sketch(pt continuation.Point) branch.Sketch {
	if s, ok := d.family.(Sketcher); ok && !d.spec.Bare {
		return s.Sketch(pt)
	}
	return branch.Sketch{}
}

// sketchSpectra returns those of pt, where the detector is.
func (d *direction) sketchSpectra(pt continuation.Point) (spectra []branch.Spectrum) {
	if d.spec.Bare || d.detector.Doubtful() {
		return nil
	}
	modes := make([]int, len(d.spec.Pattern.Modes))
	for k := range modes {
		modes[k] = k
	}
	var critical []complex128 // which the detector leaves out
	criticalMode := -1
	if c, ok := d.family.(Curve); ok {
		if critical = c.CriticalValues(pt); critical != nil {
			criticalMode = c.Critical().Mode
		}
	}
	growth := func(mode int) float64 {
		if mode == criticalMode {
			return max(0, d.detector.Spectrum(mode).Growth())
		}
		return d.detector.Spectrum(mode).Growth()
	}
	slices.SortStableFunc(modes[1:], func(a, b int) int { return cmp.Compare(growth(b), growth(a)) })
	for _, mode := range modes[:min(len(modes), sketchModes)] {
		values := d.detector.Spectrum(mode).Values()
		values = values[:min(len(values), sketchValues)]
		if mode == criticalMode {
			values = append(values, critical...)
		}
		spectra = append(spectra, branch.Spectrum{Mode: mode, Values: values})
	}
	return spectra
}
