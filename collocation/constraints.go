package collocation

import (
	"math"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// constraintSizes returns for each algebraic equation of sys the size of its terms in the algebraic variables, and of those in
// the others: geometric means over y, at the given scales. They are nil if there is no such equation.
func constraintSizes(sys models.System, y Orbit, scale []float64) (own, others []float64) {
	memory, f, inputs, n := models.MemoryOf(sys), sys.Field(), sys.Signature().Inputs, y.intervals()
	if memory.Algebraic == nil {
		return nil, nil
	}
	u, a := linalg.Rows[float64](nil, len(inputs), n), linalg.Rows[float64](nil, len(f.Entries()), n)
	for q, in := range inputs {
		for i := range n {
			u[q][i] = y.piece(i, in.Variable)[1]
		}
	}
	f.Jacobian(linalg.Rows[float64](nil, f.Outputs(), n), a, u, y.Parameters)
	own, others = make([]float64, len(models.Variables(sys))), make([]float64, len(models.Variables(sys)))
	for e, at := range f.Entries() {
		if !memory.IsAlgebraic(at.Output) {
			continue
		}
		v, log := inputs[at.Input].Variable, 0.0
		for i, x := range a[e] {
			log += y.width(i) * math.Log(math.Abs(x))
		}
		switch size := math.Exp(log) * scale[v]; {
		case !linalg.Finite(size) || v >= len(own):
		case memory.IsAlgebraic(v):
			own[at.Output] += size
		default:
			others[at.Output] += size
		}
	}
	return own, others
}

// cancellation is the share of its terms below which an algebraic variable is taken for what is left of their difference, as the
// force of a control that does not disturb the orbit. It can be no more accurate than they are.
const cancellation = 0.03

// sizeConstraints sets the gains of p near y, and the least amplitudes of its algebraic variables, and raises their scales to those.
// A forcing of the size of its gain changes such a variable by about 1, whatever the units of the time and of the equations.
func (p *Periodic) sizeConstraints(y Orbit) {
	own, others := constraintSizes(p.family.Pattern.System, y, p.scale)
	p.gains, p.leastAmplitudes = own, others
	for v, size := range own {
		if size > 0 {
			p.gains[v], p.leastAmplitudes[v] = size/p.scale[v]*y.Period, cancellation*others[v]/size*p.scale[v]
			p.scale[v] = max(p.scale[v], p.leastAmplitudes[v])
		} else {
			p.leastAmplitudes[v] = 0
		}
	}
}

// weighForcing multiplies the algebraic rows of a forcing in dim variables by their gains. Only a mode repeats those.
func weighForcing[T linalg.Scalar](forcing []T, gains []float64, dim, degree int, repeats bool) {
	for at := 0; at < len(forcing) && gains != nil; at += degree + 1 {
		if v := at / (degree + 1) % dim; (repeats || v < len(gains)) && gains[v%len(gains)] != 0 {
			linalg.Scale(linalg.Real[T](gains[v%len(gains)]), forcing[at+1:][:degree])
		}
	}
}
