package bifurcation

import (
	"math"

	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// Steady is the Surface of equilibria. If its system has a [models.Memory], it also needs a method Linear(u []float64) *Linear.
type Steady interface {
	Surface

	// Jacobian returns the entries of the field's Jacobian at u, and the delays.
	Jacobian(u []float64) (entries, delays []float64)

	// Twin returns the same problem with a workspace of its own.
	Twin() Surface
}

// testResidual is the relative residual of a solve for g. It is as small as
// rounding allows, because g is differenced.
const testResidual = 1e-13

// pencil is the operator L of a defining system. Its vectors have no units.
type pencil interface {
	// reset evaluates L at the point x of d's surface for a critical value, and
	// returns the length of its vectors.
	reset(d *Defining, x []float64, value complex128) (int, error)

	// border prepares solve for L z + g w = f, ⟨v, z⟩ = c.
	border(w, v []complex128) error

	// solve returns g, and stores z unless that is nil. A nil f is zero.
	solve(z, f []complex128, c complex128) (complex128, error)
}

// rootPencil is the characteristic matrix of a mode.
type rootPencil struct {
	mode   models.Mode
	matrix *Characteristic
	root   complex128
}

func (p *rootPencil) reset(d *Defining, x []float64, root complex128) (int, error) {
	at := new(Linear)
	if base, ok := d.base.(interface{ Linear(u []float64) *Linear }); ok {
		at = base.Linear(x)
	} else {
		at.jacobian, at.delays = d.base.(Steady).Jacobian(x)
	}
	units, own := make([]float64, p.mode.Dim), len(models.Variables(d.pattern.System)) // a block of a partition may have more
	for v := range units {
		units[v] = 1 / math.Sqrt(d.base.Weights()[2+v%own])
	}
	p.matrix, p.root = at.characteristic(p.mode, units), root
	return p.mode.Dim, nil
}

func (p *rootPencil) border(w, v []complex128) error {
	p.matrix.border(p.root, w, v)
	return nil
}

func (p *rootPencil) solve(z, f []complex128, c complex128) (complex128, error) {
	b := make([]complex128, p.mode.Dim+1)
	copy(b, f)
	b[p.mode.Dim] = c
	p.matrix.lu.Solve(b)
	copy(z, b)
	return b[p.mode.Dim], nil
}

// orbitPencil is a mode along an orbit, with the critical multiplier in its boundary condition.
type orbitPencil[T linalg.Scalar] struct {
	mode      models.Mode
	variation collocation.Variation
	problem   collocation.Twisted[T]
	deflate   bool
}

func (p *orbitPencil[T]) reset(d *Defining, x []float64, mu complex128) (int, error) {
	if err := p.variation.Reset(periodicOf(d.base), x); err != nil {
		return 0, err
	}
	p.deflate = d.critical == Critical{Pitchfork, 0}
	return p.problem.Reset(&p.variation, p.mode, linalg.From[T](mu)), nil
}

func (p *orbitPencil[T]) border(w, v []complex128) error {
	p.problem.Border(narrow[T](w), narrow[T](v), p.deflate)
	return nil
}

func (p *orbitPencil[T]) solve(z, f []complex128, c complex128) (complex128, error) {
	y := narrow[T](z)
	g, err := p.problem.Solve(y, narrow[T](f), linalg.From[T](c))
	for k := range z {
		z[k] = linalg.Complex(y[k])
	}
	return linalg.Complex(g), err
}

func narrow[T linalg.Scalar](z []complex128) []T {
	if z == nil {
		return nil
	}
	x := make([]T, len(z))
	for k := range z {
		x[k] = linalg.From[T](z[k])
	}
	return x
}

// jacobianPencil is the Jacobian of the surface at fixed parameters. For an orbit,
// the period and the phase condition in it take care of the trivial multiplier.
type jacobianPencil struct {
	base Surface
	x    []float64
}

func (p *jacobianPencil) reset(d *Defining, x []float64, _ complex128) (int, error) {
	if p.x = x; d.twin == nil {
		if base := periodicOf(d.base); base != nil {
			d.twin = base.Twin()
		} else if base, ok := d.base.(Steady); ok {
			d.twin = base.Twin()
		}
	}
	p.base = d.twin
	return len(x) - 2, nil
}

// forcing returns the residual of the rate f, a vector of a jacobianPencil.
func forcing(base Surface, f []complex128) []float64 {
	rate, r := make([]float64, len(f)+2), make([]float64, len(f))
	for k, w := range base.Weights()[2:] {
		if w > 0 {
			rate[2+k] = real(f[k]) / math.Sqrt(w)
		}
	}
	base.Forcing(r, rate)
	return r
}

// jacobianBorders returns the borders of a jacobianPencil as a column and a row for its surface.
func jacobianBorders(base Surface, w, v []complex128) (column, row []float64) {
	row = make([]float64, len(v)+2)
	for k, weight := range base.Weights()[2:] {
		row[2+k] = real(v[k]) * math.Sqrt(weight)
	}
	return forcing(base, w), row
}

func (p *jacobianPencil) border(w, v []complex128) error {
	column, row := jacobianBorders(p.base, w, v)
	rows := [][]float64{make([]float64, len(row)), make([]float64, len(row)), row}
	rows[0][0], rows[1][1] = 1, 1
	return p.base.Border(make([]float64, len(column)), p.x, [][]float64{column}, rows)
}

func (p *jacobianPencil) solve(z, f []complex128, c complex128) (complex128, error) {
	n := len(p.x)
	x, b := make([]float64, n+1), make([]float64, n+1)
	if b[n] = real(c); f != nil {
		copy(b, forcing(p.base, f))
	}
	err := p.base.Solve(x, b, testResidual)
	for k := range z {
		z[k] = complex(x[2+k]*math.Sqrt(p.base.Weights()[2+k]), 0)
	}
	return complex(x[n], 0), err
}

// parameterResponse returns the g that a change of the parameters calls for, which is zero if that can be made up for.
func (p *jacobianPencil) parameterResponse(change [2]float64) (float64, error) {
	n := len(p.x)
	x, b := make([]float64, n+1), make([]float64, n+1)
	copy(b[n-2:], change[:])
	err := p.base.Solve(x, b, testResidual)
	return x[n], err
}
