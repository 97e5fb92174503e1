package continuation

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/internal/linalg"
)

var errNoFork = errors.New("the crossing branch cannot be found")

// Forker is a Problem whose equations are the steady ones of an evolution
// of its unknowns. That gives the kernel of its Jacobian by inverse iteration.
type Forker interface {
	Problem

	// Forcing stores in r the residual of an evolution at the rate d.
	Forcing(r, d []float64)
}

const (
	// kernelOffset moves the point, to keep the Jacobian from being singular to the last bit. At √ε it
	// is as far above rounding as below the scale of the problem.
	kernelOffset = 1e-8

	// kernelTrace is the size of the random vector added to a seed: above rounding, but too small to
	// spoil the seed's symmetry.
	kernelTrace = 1e-12

	// inverseIterations each raise the kernel's part by up to 1/kernelOffset, so that
	// even kernelTrace comes to dominate.
	inverseIterations = 4

	// lostGain is the share of the gain before it by which an iteration shows that it has left the kernel. Along that, the gains are equal.
	lostGain = 0.5

	// kernelResidual is the relative residual of each. It must be well below kernelOffset for the
	// nearly singular direction to show.
	kernelResidual = 1e-12
)

// Kernel returns a unit vector, orthogonal to at.Tangent, that the Jacobian
// annihilates at a point where curves meet. If there are several, it is the part
// of seed that lies among them, so it keeps any symmetry of seed. That may be nil.
func Kernel(at Point, seed []float64) ([]float64, error) {
	p, ok := at.Problem.(Forker)
	if !ok {
		return nil, errNoFork
	}
	n := len(at.U)
	r, d := make([]float64, n), make([]float64, n)
	u := along(at.U, kernelOffset, unit(p, at.Tangent))
	floats.Scale(1+kernelOffset/max(1, Norm(p, u)), u)
	if err := p.Linearize(r[:n-1], u, normal(p, at.Tangent)); err != nil {
		return nil, err
	}
	// A trace of everything, in case the seed has no part in the kernel.
	linalg.Scatter(d, 0)
	for k, w := range p.Weights() {
		if d[k] /= math.Sqrt(w); w == 0 {
			d[k] = 0
		}
	}
	d = unit(p, d)
	if seed == nil {
		d, _, err := inverseIteration(p, d)
		return d, err
	}
	seeded, gain, err := inverseIteration(p, along(unit(p, seed), kernelTrace, d))
	if err == nil && gain < 1/math.Sqrt(kernelOffset) { // an iterative solver may have lost the trace
		if other, more, err := inverseIteration(p, d); err == nil && more*math.Sqrt(kernelOffset) > gain {
			return other, nil
		}
	}
	return seeded, err
}

// inverseIteration returns the unit vector to which the last linearisation of p takes d, and what it gained in length at the last time.
func inverseIteration(p Forker, d []float64) (_ []float64, gain float64, err error) {
	r, d := make([]float64, len(d)), slices.Clone(d)
	for k := range inverseIterations {
		before, gained := slices.Clone(d), gain
		if p.Forcing(r[:len(d)-1], d); floats.Norm(r, 1) == 0 { // the kernel moves only the parameter
			return d, math.Inf(1), nil
		}
		if err := p.Solve(d, r, kernelResidual); err != nil {
			return nil, 0, err
		}
		if gain, d = Norm(p, d), unit(p, d); slices.ContainsFunc(d, math.IsNaN) {
			return nil, 0, errNoFork
		}
		// At a double value with one eigenvector, as without damping, only every other iterate is along that.
		if k == inverseIterations-1 && gain < lostGain*gained {
			return before, gained, nil
		}
	}
	return d, gain, nil
}

const (
	// symmetricNorm is the least length of the projection of a symmetric unit kernel. In exact
	// arithmetic that length is 1, and 0 for a kernel that breaks the symmetry.
	symmetricNorm = 0.99

	// minArm and maxArm bracket the distance along the kernel, widely enough for any choice of units.
	minArm, maxArm = 1e-20, 1e20

	// firstArm is the first distance. Its square, the change at a well-scaled pitchfork, lies between
	// enoughChange and maxChange.
	firstArm = 0.016

	// armFactor is the most that the distance changes at a time. A change that goes as its square
	// cannot then jump from enoughChange to maxChange.
	armFactor = 4

	// armResolution is the ratio at which the bracket has closed: the change varies little across it.
	armResolution = 1.5

	// minChange, enoughChange and maxChange grade the change of the unknown i: a thousand times
	// Tolerance, clear of stallTolerance too, and still local.
	minChange, enoughChange, maxChange = 1e-8, 1e-5, 1e-3

	// armOffset moves the unknown i off its own value, at which symmetry may keep the Jacobian
	// singular. It is well below enoughChange.
	armOffset = 1e-6

	// armSlack and armStretch bound how far a corrected point may lie, as slack + stretch × distance.
	// That allows for a crossing at 20°, but not for a jump to a remote curve.
	armSlack, armStretch = 0.01, 3
)

// ErrVertical is the error of a Fork along whose other curve the unknown does not change.
var ErrVertical = errors.New("the crossing branch is vertical, as that of a linear equation is")

// Fork returns a point on either side of the curve that leaves at along a vector
// of the Kernel. They are just far enough out for the unknown i to differ clearly
// from its value there, so they tell on which sides of that the curve lies.
func Fork(at Point, kernel []float64, i int) (arms [2]Point, err error) {
	p, across := at.Problem, kernel
	if s, ok := p.(Symmetric); ok {
		kept := slices.Clone(kernel)
		if s.Symmetrise(kept); Norm(p, kept) < symmetricNorm { // the other curve breaks the symmetry
			p = struct{ Problem }{p}
		} else {
			kernel = kept
		}
	}
	// Nothing says how large a change of the other unknowns is, if they vanish
	// along the first curve. So search for the distance, over many decades.
	short, long, best := minArm, maxArm, 0.0
	for distance := firstArm; long > armResolution*short; {
		var trial [2]Point
		var change float64
		for k, sign := range [2]float64{1, -1} {
			trial[k] = Point{Problem: p, U: along(at.U, sign*distance, kernel)}
			trial[k].U[i] += armOffset / math.Sqrt(p.Weights()[i])
			if correct(p, trial[k].U, across) != nil || Distance(p, trial[k].U, at.U) > armSlack+armStretch*distance {
				change = math.Inf(1)
				break
			}
			change = max(change, math.Abs(trial[k].U[i]-at.U[i])*math.Sqrt(p.Weights()[i]))
		}
		if change > maxChange {
			long = distance
			distance = max(distance/armFactor, math.Sqrt(short*long))
			continue
		}
		if arms, best = trial, change; change > enoughChange {
			break
		}
		short = distance
		distance = min(armFactor*distance, math.Sqrt(short*long))
	}
	if best < minChange && short > firstArm {
		return arms, ErrVertical
	}
	if best < minChange || !shrinks(at, arms, across, i) {
		return arms, errNoFork
	}
	return arms, nil
}

// shrinks reports whether arms on opposite sides of the unknown i are so by more than the error of the corrector: halfway to
// the one that changes it more, that change must have about halved too.
func shrinks(at Point, arms [2]Point, across []float64, i int) bool {
	// With a quadratic part below the linear one, as the opposite sides show, the ratio is from 3/8 to 1/2.
	const least, most = 0.25, 0.65
	far, near := arms[0], arms[1]
	if (far.U[i]-at.U[i])*(near.U[i]-at.U[i]) >= 0 {
		return true
	}
	if math.Abs(near.U[i]-at.U[i]) > math.Abs(far.U[i]-at.U[i]) {
		far = near
	}
	u := along(at.U, 0.5, along(far.U, -1, at.U))
	if correct(far.Problem, u, across) != nil {
		return false
	}
	ratio := (u[i] - at.U[i]) / (far.U[i] - at.U[i])
	return least < ratio && ratio < most
}
