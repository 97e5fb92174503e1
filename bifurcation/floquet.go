package bifurcation

import (
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/models"
)

const (
	// maxArnoldi bounds the dimension of the Krylov space of one mode.
	maxArnoldi = 1000

	// maxNoise is the error of the multipliers beyond which they are not trusted.
	maxNoise = 2e-2
)

// Floquet computes the multipliers of the modes of a pattern along its orbits.
// It is not safe for concurrent use.
type Floquet struct {
	modes     []models.Mode
	effort    []effort
	variation collocation.Variation
	real      eigensolver[float64]
	complex   eigensolver[complex128]
}

// effort is what a mode's last orbit took, and so what the next one starts with.
type effort struct{ dim, starts, power int }

// NewFloquet returns the solver for the given modes, of which the first is tangential.
func NewFloquet(modes []models.Mode) *Floquet {
	return &Floquet{modes: modes, effort: make([]effort, len(modes))}
}

// Reset moves to the orbit u of p.
func (f *Floquet) Reset(p *collocation.Periodic, u []float64) error { return f.variation.Reset(p, u) }

// Multipliers returns the leading multipliers of a mode: all that are unstable or
// nearly so, and if whole, at least the six leading ones, all to full accuracy.
func (f *Floquet) Multipliers(mode int, whole bool) (Spectrum, error) {
	if f.modes[mode].Real() {
		return f.real.solve(f, mode, whole)
	}
	return f.complex.solve(f, mode, whole)
}

// Resolve asks the next mesh to resolve the eigenfunctions of the mode that was last
// solved for. It returns their estimated error in units of the tolerance.
func (f *Floquet) Resolve(mode int) (excess float64) {
	if f.modes[mode].Real() {
		return f.real.resolve()
	}
	return f.complex.resolve()
}
