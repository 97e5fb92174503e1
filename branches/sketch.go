package branches

import (
	"cmp"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
)

// Sketch is a rough picture of a solution, small enough to keep for every point.
type Sketch struct {
	// Values[v][k] is the variable v of an orbit at Phases[k]. Only the first few variables are there.
	Phases []float64
	Values [][]float64

	// Spectra has the leading values that are unstable or nearly so, in the
	// tangential mode and the least stable of the others.
	Spectra []Spectrum
}

// The size of a Sketch.
const sketchPhases, sketchVariables, sketchModes, sketchValues = 40, 12, 8, 16

// sketchOf returns the sketch of pt, without spectra.
func (l *leg) sketchOf(pt continuation.Point) (s Sketch) {
	if c, ok := l.family.(*curves); ok {
		pt = c.on(pt)
	}
	p, ok := pt.Problem.(*collocation.Periodic)
	if !ok || l.spec.bare {
		return s
	}
	o := p.Orbit(pt.U)
	x := make([]float64, min(o.Dim, sketchVariables))
	s.Phases = collocation.Regrid(o.Mesh, sketchPhases)[:sketchPhases]
	s.Values = slices.Collect(slices.Chunk(make([]float64, len(x)*sketchPhases), sketchPhases))
	for k, phase := range s.Phases {
		o.At(x, phase)
		for v := range x {
			s.Values[v][k] = x[v]
		}
	}
	return s
}

// sketchSpectra returns those of pt, where the detector is.
func (l *leg) sketchSpectra(pt continuation.Point) (spectra []Spectrum) {
	if l.spec.bare || l.detector.Doubtful() {
		return nil
	}
	modes := make([]int, len(l.spec.Pattern.Modes))
	for k := range modes {
		modes[k] = k
	}
	c, onCurve := l.family.(*curves)
	onCurve = onCurve && c.critical.Kind != bifurcation.Homoclinic
	growth := func(mode int) float64 {
		if onCurve && mode == c.critical.Mode {
			return max(0, l.detector.Spectrum(mode).Growth())
		}
		return l.detector.Spectrum(mode).Growth()
	}
	slices.SortStableFunc(modes[1:], func(a, b int) int { return cmp.Compare(growth(b), growth(a)) })
	for _, mode := range modes[:min(len(modes), sketchModes)] {
		values := l.detector.Spectrum(mode).Values()
		values = values[:min(len(values), sketchValues)]
		if onCurve && mode == c.critical.Mode { // the detector leaves these out
			z := defining(pt).Value(pt.U)
			if values = append(values, z); c.paired() {
				values = append(values, cmplx.Conj(z))
			}
		}
		spectra = append(spectra, Spectrum{Mode: mode, Values: values})
	}
	return spectra
}
