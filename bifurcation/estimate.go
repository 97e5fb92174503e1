package bifurcation

import (
	"math"

	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/linalg"
)

// refiner is a Problem that discretises another, and can do so more finely.
type refiner interface {
	Finer(continuation.Point) continuation.Point
}

func refinerOf(p continuation.Problem) (refiner, bool) {
	if d, ok := p.(*Defining); ok {
		_, ok = d.base.(refiner)
		return d, ok
	}
	r, ok := p.(refiner)
	return r, ok
}

// size returns how far the parameters move along d.
func (s *search) size(d []float64) float64 {
	if s.curve {
		return max(math.Abs(d[0]), math.Abs(d[1]))
	}
	return math.Abs(d[0])
}

// gap returns how far apart the parameters of two points are.
func (s *search) gap(a, b continuation.Point) float64 {
	return s.size([]float64{b.U[0] - a.U[0], b.U[1] - a.U[1]})
}

const (
	// errorSafety multiplies the measured error. That gives a bound if the finer
	// solution has at most half the error.
	errorSafety = 2

	// typicalNoise is the part of the noise, itself a generous bound, that
	// counts as the error of a root.
	typicalNoise = 0.25

	// correctorError is what the corrector is taken to leave. Its last step
	// usually gains far more than it must.
	correctorError = 0.1 * continuation.Tolerance

	// parameterRounding covers the few operations that give the parameter.
	parameterRounding = 4 * linalg.Eps
)

// estimate sets the error of a crossing, at whose sample the i-th growth has the
// given slope. The sample is nil if the crossing was located as a turn of the branch.
//
// The parameter is off for two reasons: the branch is, and the growth vanishes
// at the wrong place on it. Both are measured against a mesh twice as fine, and
// on a bridge against a second interpolation. Their sum is doubled.
func (s *search) estimate(c *Crossing, at *sample, i int, slope float64) error {
	step := s.step
	var offset, misplaced float64
	compare := func(pt, other continuation.Point) bool {
		offset += s.gap(pt, other)
		if at == nil {
			return true
		}
		spectrum, err := s.source.Spectrum(other, s.mode, false)
		if err != nil || spectrum.doubtful {
			return c.Kind == Fold // where the parameter hardly depends on the place
		}
		misplaced += math.Abs(spectrum.without(s.neutral).at(i, spectrum.floor) - at.at(i, at.floor))
		return true
	}
	r, discrete := refinerOf(c.Point.Problem)
	if at != nil {
		if misplaced = math.Abs(at.growth[i]) + at.bias; !discrete {
			misplaced += typicalNoise * at.noise
		}
	}
	x, other, err := step.Anchor(c.S)
	verified := err == nil && (!step.Bridged() || compare(c.Point, other))
	if verified && discrete {
		if at != nil && x != at.s {
			anchor, err := s.sample(x)
			if err != nil {
				return err
			}
			at = &anchor
		}
		pt, _ := step.At(x) // it has been solved for
		pt.Tangent, pt.Bend = step.From.Tangent, nil
		fine, err := continuation.Correct(r.Finer(pt))
		verified = err == nil && compare(pt, fine)
	}
	ta, tb := step.From.Tangent[0], step.To.Tangent[0]
	speed := max(s.size(step.From.Tangent), s.size(step.To.Tangent))
	if !verified {
		c.Error, c.Warning = speed*step.Length, "it could not be confirmed on a finer mesh"
		return nil
	}
	offset += s.end.bias / math.Sqrt(c.Point.Problem.Weights()[0]) // the quadrature moves the branch itself
	if at != nil {
		ds := min(misplaced/math.Abs(slope), 1)
		if c.Kind == Fold {
			speed = min(speed, ds*math.Abs(tb-ta)/step.Length)
		}
		offset += speed * ds
	}
	c.Error = errorSafety*offset + correctorError/math.Sqrt(c.Point.Problem.Weights()[0]) + parameterRounding*math.Abs(c.Point.U[0])
	return nil
}
