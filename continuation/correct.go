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
	// once Newton's method has stopped contracting. It allows for a condition number of about 1e9.
	stallTolerance = 1e-7
)

var (
	errDiverges = errors.New("the Newton iteration does not converge")
	errSingular = errors.New("the Jacobian is singular")
)

const (
	// maxCorrections is twice what an old Jacobian needs, at chordRate, to get
	// from chordRadius to Tolerance.
	maxCorrections = 16

	// correctorResidual is the relative residual of a correction. It only adds to the rate of
	// contraction, and is far below chordRate.
	correctorResidual = 1e-6

	// maxCorrection is the length of a correction that has left the curve: the weights make 1 large.
	maxCorrection = 2

	// stallRate is a contraction too slow for a fresh Jacobian. Even at a triple zero the rate is 2/3.
	stallRate = 0.8

	// chordRate and chordRadius bound the contraction and the correction after which a Jacobian is
	// kept. It then gains over a digit each time, at the cost of a residual.
	chordRate, chordRadius = 0.05, 0.02

	// remainderTolerance bounds the predicted next correction. At a rate up to 1/2, all that follow
	// add up to at most twice that.
	remainderTolerance = Tolerance / 2
)

// correct moves u onto the curve, within the hyperplane through u that is
// orthogonal to across. It keeps a Jacobian for as long as that contracts well.
func correct(p Problem, u, across []float64) error {
	n, work := len(u), borrow(len(u))
	defer work.release()
	r, d, border := work[0], work[1], floats.MulTo(work[2], across, p.Weights())
	r[n-1] = 0
	last, fresh, wasFresh := math.Inf(1), true, false
	for range maxCorrections {
		var err error
		if fresh {
			err = p.Linearize(r[:n-1], u, border)
		} else {
			err = p.Residual(r[:n-1], u)
		}
		if err == nil {
			err = solve(p, d, r, correctorResidual)
		}
		if err != nil {
			return err
		}
		size := Norm(p, d)
		rate := size / last
		if fresh && wasFresh && rate > stallRate && last < stallTolerance {
			return nil
		}
		if !(size < maxCorrection) || fresh && wasFresh && rate > 1 {
			return errDiverges
		}
		if !fresh && rate > 1 { // the old Jacobian misleads: discard its step
			fresh, wasFresh = true, true
			continue
		}
		floats.Sub(u, d)
		if size <= Tolerance || rate > 0 && size*rate <= remainderTolerance {
			return nil
		}
		last, fresh, wasFresh = size, rate > chordRate || size > chordRadius, fresh
	}
	return errDiverges
}

// tangentResidual is the relative residual of a tangent. No iteration corrects it, and the sign of a
// small component marks a fold, so it is nearly as tight as Tolerance.
const tangentResidual = 1e-10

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
	if err := solve(p, t, r, tangentResidual); err != nil {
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
	return correctAcross(pt, pt.Tangent)
}

// correctAcross corrects pt orthogonally to across, and renews its tangent.
func correctAcross(pt Point, across []float64) (Point, error) {
	pt.U = slices.Clone(pt.U)
	err := correct(pt.Problem, pt.U, across)
	if err == nil {
		pt.Tangent, err = tangent(pt.Problem, pt.U, pt.Tangent)
	}
	return pt, err
}

const (
	// maxDampedSteps allows a long way in damped steps. It is spent only once a branch.
	maxDampedSteps = 100

	// dampedResidual is the relative residual of a damped correction: far below the least decrease
	// that is asked for, which is of the order of minDamping.
	dampedResidual = 1e-8

	// minDamping is where Newton's method has stalled: maxDampedSteps such steps
	// would cover 1% of a correction.
	minDamping = 1e-4

	// sufficientDecrease is the part that is asked for of the decrease that a
	// linear F would give (Armijo).
	sufficientDecrease = 0.25
)

// Start finds a point of the curve from a rough guess, keeping the first unknown
// fixed. Its tangent points towards larger values of that unknown. No correction
// is longer than stride, which keeps it near a guess whose scale is known.
//
// Newton's method is damped until the next correction, by the same Jacobian,
// is smaller than the present one: a test that does not depend on units.
func Start(p Problem, guess []float64, stride float64) (Point, error) {
	n, border := len(guess), normal(p, axis(p, 0))
	u, r, d, next := slices.Clone(guess), make([]float64, n), make([]float64, n), make([]float64, n)
	for range maxDampedSteps {
		err := p.Linearize(r[:n-1], u, border)
		if err == nil {
			err = solve(p, d, r, dampedResidual)
		}
		if err != nil {
			return Point{}, err
		}
		d[0] = 0
		size, large := Norm(p, d), max(1, Norm(p, u))
		damping := min(1, stride/size)
		for ; damping > minDamping && !(size <= Tolerance*large); damping /= 2 {
			if p.Residual(r[:n-1], along(u, -damping, d)) == nil && solve(p, next, r, dampedResidual) == nil &&
				Norm(p, next) <= (1-sufficientDecrease*damping)*size {
				break
			}
		}
		stalled := !(damping > minDamping)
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
