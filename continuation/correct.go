package continuation

import (
	"errors"
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"gonum.org/v1/gonum/floats"
)

const (
	// Tolerance bounds the distance of a corrected point from the curve.
	Tolerance = 1e-11

	// stallTolerance is the size of correction that is put down to rounding
	// once Newton's method has stopped contracting.
	stallTolerance = 1e-7
)

var (
	errDiverges = errors.New("the Newton iteration does not converge")
	errSingular = errors.New("the Jacobian is singular")
)

// correct moves u onto the curve, within the hyperplane through u that is
// orthogonal to across. It keeps a Jacobian for as long as that contracts well.
func correct(p Problem, u, across []float64) error {
	n, work := len(u), borrow(len(u))
	defer work.release()
	r, d, border := work[0], work[1], floats.MulTo(work[2], across, p.Weights())
	r[n-1] = 0
	last, fresh, wasFresh := math.Inf(1), true, false
	for range 16 {
		var err error
		if fresh {
			err = p.Linearize(r[:n-1], u, border)
		} else {
			err = p.Residual(r[:n-1], u)
		}
		if err == nil {
			err = solve(p, d, r, 1e-6)
		}
		if err != nil {
			return err
		}
		size := Norm(p, d)
		rate := size / last
		if fresh && wasFresh && rate > 0.8 && last < stallTolerance {
			return nil
		}
		if !(size < 2) || fresh && wasFresh && rate > 1 {
			return errDiverges
		}
		if !fresh && rate > 1 { // the old Jacobian misleads: discard its step
			fresh, wasFresh = true, true
			continue
		}
		floats.Sub(u, d)
		if size <= Tolerance || rate > 0 && size*rate <= Tolerance/2 {
			return nil
		}
		last, fresh, wasFresh = size, rate > 0.05 || size > 0.02, fresh
	}
	return errDiverges
}

// tangent returns the unit tangent at u that has a positive product with ahead.
func tangent(p Problem, u, ahead []float64) ([]float64, error) {
	n, work := len(u), borrow(len(u))
	defer work.release()
	r, t := work[0], make([]float64, n)
	if err := p.Linearize(r[:n-1], u, floats.MulTo(work[1], ahead, p.Weights())); err != nil {
		return nil, err
	}
	clear(r)
	r[n-1] = 1
	if err := solve(p, t, r, 1e-10); err != nil {
		return nil, err
	}
	size := Norm(p, t)
	if size == 0 || !linalg.Finite(size) {
		return nil, errSingular
	}
	floats.Scale(1/size, t)
	return t, nil
}

// Correct returns the point of the curve in the hyperplane through pt that is
// orthogonal to its tangent.
func Correct(pt Point) (Point, error) {
	return settle(pt, pt.Tangent)
}

// settle corrects pt orthogonally to across, and renews its tangent.
func settle(pt Point, across []float64) (Point, error) {
	pt.U = slices.Clone(pt.U)
	err := correct(pt.Problem, pt.U, across)
	if err == nil {
		pt.Tangent, err = tangent(pt.Problem, pt.U, pt.Tangent)
	}
	return pt, err
}

// Start finds a point of the curve from a rough guess, keeping the first unknown
// fixed. Its tangent points towards larger values of that unknown. No correction
// is longer than stride, which keeps it near a guess whose scale is known.
//
// Newton's method is damped until the next correction, by the same Jacobian,
// is smaller than the present one: a test that does not depend on units.
func Start(p Problem, guess []float64, stride float64) (Point, error) {
	n, border := len(guess), normal(p, axis(p, 0))
	u, r, d, next := slices.Clone(guess), make([]float64, n), make([]float64, n), make([]float64, n)
	for range 100 {
		err := p.Linearize(r[:n-1], u, border)
		if err == nil {
			err = solve(p, d, r, 1e-8)
		}
		if err != nil {
			return Point{}, err
		}
		d[0] = 0
		size, large := Norm(p, d), max(1, Norm(p, u))
		damping := min(1, stride/size)
		for ; damping > 1e-4 && !(size <= Tolerance*large); damping /= 2 {
			if p.Residual(r[:n-1], along(u, -damping, d)) == nil && solve(p, next, r, 1e-8) == nil &&
				Norm(p, next) <= (1-damping/4)*size {
				break
			}
		}
		stalled := !(damping > 1e-4)
		if stalled && !(size < stallTolerance*large) {
			break
		}
		floats.AddScaled(u, -damping, d)
		if stalled || size <= Tolerance*large {
			t, err := tangent(p, u, axis(p, 0))
			return Point{Problem: p, U: u, Tangent: t}, err
		}
	}
	return Point{}, errDiverges
}
