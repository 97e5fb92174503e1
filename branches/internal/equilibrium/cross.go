package equilibrium

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/fork"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/linalg"
)

// crossing is a pitchfork or a transcritical point of parent. It is a fork.Solutions.
type crossing struct {
	branch.Event
	parent *branch.Branch
}

func (c crossing) At(spec track.Spec) continuation.Point {
	p := NewProblem(spec, c.Parameters, SizesAt(spec, c.Event, c.parent))
	return continuation.Point{Problem: p, U: spec.Unknowns(c.Parameters, c.State...), Tangent: c.Tangent}
}

func (crossing) Seed(pt continuation.Point, n int) []float64 {
	seed := make([]float64, len(pt.U))
	linalg.Scatter(seed[1:1+n], 0)
	floats.Mul(seed, pt.Problem.(*Problem).scale)
	return seed
}

func (crossing) Layout(continuation.Point) (leading, run int) { return 1, 1 }

const (
	// leastMove is the change of a variable along the other branch, in its scale, that is more than the error of its points.
	leastMove = 1e-8

	// leastShare is the least share of the range over which that change is taken to have come about.
	// It keeps a branch that leaves at a fixed parameter from being given an infinite size.
	leastShare = 1e-6
)

// leave returns the start of the other branch.
func (c crossing) leave(spec track.Spec) (track.Start, error) {
	s, at, err := fork.Leave(c, spec, c.Parameters)
	if err != nil {
		return s, err
	}
	spec = s.Spec
	start, err := continuation.Correct(s.At)
	if err != nil {
		return s, fork.Lost(err)
	}
	// A variable that vanished on the old branch has only now shown its size. It grows as the root of the parameter.
	size := SizesAt(spec, c.Event, c.parent)
	share := math.Abs(start.U[0]-at.U[0]) / spec.Scales(at.U)[0]
	for v, w := range at.Problem.Weights()[1:] {
		if moved := math.Abs(start.U[1+v] - at.U[1+v]); moved*math.Sqrt(w) > leastMove {
			size[v] = max(math.Abs(size[v]), 0.5*moved/math.Sqrt(max(share, leastShare)))
		}
	}
	start.Problem = NewProblem(spec, c.Parameters, size)
	floats.Scale(1/continuation.Norm(start.Problem, start.Tangent), start.Tangent)
	return startAt(spec, start), checkPoint(spec, start)
}
