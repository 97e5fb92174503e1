package bifurcation

import (
	"slices"

	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/linalg"
	"gonum.org/v1/gonum/floats"
)

// linearization solves by elimination. The surface leaves three directions free,
// and the two test equations and the border choose among them.
type linearization struct {
	u, border  []float64
	tests      [2]float64
	directions [3][]float64
	small      linalg.LU[float64]
}

const (
	// directionResidual is the relative residual of a free direction: well below the
	// error of the differences along it.
	directionResidual = 1e-9

	// differenceStep is the length of a forward difference. Near the square root of testResidual, it
	// balances the error of the tests against that of truncation.
	differenceStep = 2e-7

	// negligibleLength is that of a direction whose effect on the tests the
	// corrector could not notice.
	negligibleLength = continuation.Tolerance / 100
)

// factor linearises the surface at x, and finds the free directions.
func (d *Defining) factor(r, x []float64) error {
	if err := d.base.Border(r, x, d.columns, d.rows); err != nil {
		return err
	}
	for k := range d.directions {
		if k == len(d.rows) {
			d.directions[k] = Extend(make([]float64, len(x)), 1)
			break
		}
		b := make([]float64, len(r)+len(d.rows))
		b[len(r)+k] = 1
		var err error
		if d.directions[k], err = d.onSurface(b, directionResidual); err != nil {
			return err
		}
	}
	return nil
}

// onSurface solves the bordered surface, and returns the result as unknowns of the whole.
func (d *Defining) onSurface(b []float64, tol float64) ([]float64, error) {
	x := make([]float64, len(b)+1)
	err := d.base.Solve(x[:len(b)], b, tol)
	n := len(d.weights) - 1
	return Extend(x[:n], x[n]), err
}

// Linearize implements continuation.Problem.
func (d *Defining) Linearize(r, u, border []float64) error {
	if err := d.factor(r[:len(r)-2], restrict(u)); err != nil {
		return err
	}
	if err := d.complete(r, u); err != nil {
		return err
	}
	d.u, d.border, d.tests = slices.Clone(u), border, [2]float64(r[len(r)-2:])
	m := d.small.Reset(3)
	for k, direction := range d.directions {
		rates := [2]float64{0, 1 / d.unit}
		if k < len(d.rows) || d.oscillates() {
			var err error
			if rates, err = d.rates(direction); err != nil {
				return err
			}
		}
		m[k], m[3+k], m[6+k] = rates[0], rates[1], floats.Dot(border, direction)
	}
	d.small.Factor()
	return nil
}

// rates returns the derivatives of the tests along a direction, by a difference.
// Their error slows Newton's method a little, but does not enter its result.
func (d *Defining) rates(direction []float64) (rates [2]float64, err error) {
	size := continuation.Norm(d, direction)
	if size < negligibleLength {
		return rates, nil
	}
	h := differenceStep / size
	tests, err := d.test(floats.AddScaledTo(make([]float64, len(d.u)), d.u, h, direction))
	return [2]float64{(tests[0] - d.tests[0]) / h, (tests[1] - d.tests[1]) / h}, err
}

// Solve implements continuation.Problem.
func (d *Defining) Solve(x, b []float64, tol float64) error {
	n := len(b) - 3
	particular, err := d.onSurface(append(b[:n:n], make([]float64, len(d.rows))...), tol)
	if err != nil {
		return err
	}
	rates, err := d.rates(particular)
	c := []float64{b[n] - rates[0], b[n+1] - rates[1], b[n+2] - floats.Dot(d.border, particular)}
	d.small.Solve(c)
	copy(x, particular)
	for k, direction := range d.directions {
		floats.AddScaled(x, c[k], direction)
	}
	return err
}
