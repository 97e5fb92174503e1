package equilibrium

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// NormalForm returns that of a Hopf point at which a mode has the given root, and a
// bound on the error of its L1. It returns nil if the root is repeated in the network,
// or the equations are not smooth there.
func NormalForm(pattern models.Pattern, p branch.Point, mode int, root complex128) (*branch.NormalForm, float64) {
	born, wave := pattern, -1
	if pattern.Hopf != nil {
		born, wave = pattern.Hopf(pattern.Modes[mode], root)
	} else if mode != 0 {
		return nil, 0
	}
	if born.System == nil {
		return nil, 0
	}
	p.State = Denoised(pattern.System, p) // or its terms would set the units of the variables
	small, err := bifurcation.NewOscillation(born.System, p.Parameters, branch.Lift(branch.Event{Point: p}, pattern, born).State, math.Abs(imag(root)))
	if err != nil {
		return nil, 0
	}
	var copies []float64 // of each variable in the network
	for k := range born.Cells {
		size := born.Nodes / len(born.Cells)
		if born.Sizes != nil {
			size = born.Sizes[k]
		}
		copies = append(copies, slices.Repeat([]float64{float64(size)}, branch.CellDim(born))...)
	}
	l1, bound := small.Lyapunov(copies)
	if math.IsInf(bound, 1) {
		return nil, 0
	}
	if !(math.Abs(l1) > bound) {
		l1 = 0
	}
	return &branch.NormalForm{L1: l1, Wave: wave}, bound
}

// The secant method starts with a step that rounding does not spoil, and ends at the tolerance of a point.
const (
	firstSecantStep = 1e-7
	secantSteps     = 20
)

// LocateHopf finds a Hopf point of the tangential mode by the secant method on the real part of its root.
// It starts from the unknowns u of p and the frequency omega, and returns both.
func (p *Problem) LocateHopf(u []float64, omega float64) (_ []float64, frequency float64, ok bool) {
	span, root := p.spec.Scales(u)[0], complex(0, omega)
	change, before := firstSecantStep*span, 0.0
	for k := range secantSteps {
		pt, err := continuation.Start(p, u, 1)
		if err != nil {
			break
		}
		if root, _, ok = p.Characteristic(pt.U, models.Variational(p.spec.Pattern.System)).Root(root); !ok {
			break
		}
		if u = pt.U; k > 0 {
			change *= real(root) / (before - real(root))
		}
		if math.Abs(change) <= continuation.Tolerance*span+linalg.Eps*math.Abs(u[0]) {
			return u, imag(root), true
		}
		u[0], before = u[0]+change, real(root)
	}
	return u, omega, false
}
