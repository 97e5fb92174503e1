package bifurcation

import (
	"sync"

	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

const (
	// maxArnoldi bounds the dimension of the Krylov space of one mode.
	// It limits the time of the dense eigenvalue problem, which grows as its cube.
	maxArnoldi = 1000

	// maxNoise is the error of the multipliers beyond which they are not trusted.
	// It splits the double multiplier of a fold by 0.14, a fifth of the way to the least that is wanted.
	maxNoise = 2e-2
)

// Floquet computes the multipliers of the modes of a pattern along its orbits.
// Different modes may be solved for at once.
type Floquet struct {
	modes     []models.Mode
	effort    []effort
	chained   [][]effort // of the parts of each mode that is a chain
	variation collocation.Variation
	real      solvers[float64]
	complex   solvers[complex128]
}

// effort is what a mode's last orbit took, and so what the next one starts with.
type effort struct{ dim, starts, power int }

// NewFloquet returns the solver for the given modes, of which the first is tangential.
func NewFloquet(modes []models.Mode) *Floquet {
	return &Floquet{modes: modes, effort: make([]effort, len(modes)), chained: make([][]effort, len(modes))}
}

// task is a mode, or a part of one.
type task struct {
	models.Mode
	effort  *effort
	trivial int // see Floquet.trivial
}

// Reset moves to the orbit u of p.
func (f *Floquet) Reset(p *collocation.Periodic, u []float64) error { return f.variation.Reset(p, u) }

// Multipliers returns the leading multipliers of a mode: all that are unstable or
// nearly so, and if whole, at least the six leading ones, all to full accuracy.
//
// If resolve, it asks the next mesh to resolve their eigenfunctions, and returns
// the estimated error of those in units of the tolerance.
func (f *Floquet) Multipliers(mode int, whole, resolve bool) (s Spectrum, excess float64, err error) {
	if parts := chainOf(f.modes[mode]); parts != nil && !f.variation.Undamped() && f.variation.Retarded() {
		if s, excess, err = f.multipliersByParts(mode, parts, whole, resolve); err != nil || !s.doubtful {
			return s, excess, err
		}
	}
	return f.multipliers(task{f.modes[mode], &f.effort[mode], f.trivial(mode)}, whole, resolve)
}

// Essential returns the radius of the essential spectrum of a mode: the factor by which its fastest
// oscillations grow over a delay. It is 0 but for neutral and difference equations.
func (f *Floquet) Essential(mode int) float64 {
	radius, _ := f.variation.Essential(f.modes[mode])
	return radius
}

// Regularity returns a number that is 1 if the constraints of a mode are the same all along the orbit, and 0 if they turn singular.
func (f *Floquet) Regularity(mode int) float64 { return f.variation.Regularity(f.modes[mode]) }

// multipliers is Multipliers for a mode as a whole, or for a part.
func (f *Floquet) multipliers(mode task, whole, resolve bool) (s Spectrum, excess float64, err error) {
	if mode.Real() {
		return f.real.solve(f, mode, whole, resolve)
	}
	return f.complex.solve(f, mode, whole, resolve)
}

// trivial returns 1 for the mode that has the orbit's own derivative as a solution, and otherwise 0.
func (f *Floquet) trivial(mode int) int {
	if mode == 0 && !f.variation.Forced() {
		return 1
	}
	return 0
}

// solvers holds those that are idle.
type solvers[T linalg.Scalar] struct {
	mu   sync.Mutex
	idle []*eigensolver[T]
}

func (p *solvers[T]) solve(f *Floquet, mode task, whole, resolve bool) (s Spectrum, excess float64, err error) {
	e := p.take()
	if s, err = e.solve(f, mode, whole); err == nil && resolve {
		excess = e.resolve()
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.idle = append(p.idle, e)
	return s, excess, err
}

func (p *solvers[T]) take() *eigensolver[T] {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.idle) == 0 {
		return new(eigensolver[T])
	}
	e := p.idle[len(p.idle)-1]
	p.idle = p.idle[:len(p.idle)-1]
	return e
}
