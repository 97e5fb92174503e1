package simulate

import (
	"math"

	"github.com/contin-dde/contin/internal/linalg"
)

// The Dormand-Prince pair of orders 5 and 4. The last stage is at the new state.
var (
	stageTime = [stages]float64{0, 1. / 5, 3. / 10, 4. / 5, 8. / 9, 1, 1}
	tableau   = [stages][]float64{
		{},
		{1. / 5},
		{3. / 40, 9. / 40},
		{44. / 45, -56. / 15, 32. / 9},
		{19372. / 6561, -25360. / 2187, 64448. / 6561, -212. / 729},
		{9017. / 3168, -355. / 33, 46732. / 5247, 49. / 176, -5103. / 18656},
		{35. / 384, 0, 500. / 1113, 125. / 192, -2187. / 6784, 11. / 84},
	}
	errorWeight = [stages]float64{71. / 57600, 0, -71. / 16695, 71. / 1920, -17253. / 339200, 22. / 525, -1. / 40}
	denseWeight = [stages]float64{
		-12715105075. / 11282082432, 0, 87487479700. / 32700410799, -10690763975. / 1880347072,
		701980252875. / 199316789632, -1453857185. / 822651844, 69997945. / 29380423,
	}
)

const (
	stages = 7
	order  = 5
)

// minSquareDistance is that of two stages that differ by a few roundings, and so show no rate.
const minSquareDistance = 1e-30

// explicit makes the piece after the first count, for a step of length h. It leaves
// the new state in in.y, and returns the error in units of the tolerance.
func (in *Integrator) explicit(count int, h float64) (excess float64, err error) {
	for s := 1; s < stages; s++ {
		in.y, in.z = in.z, in.y
		copy(in.y, in.x)
		in.combine(in.y, h, tableau[s])
		if err := in.field(in.k[s], in.t+stageTime[s]*h, in.y); err != nil {
			return 0, err
		}
	}
	// The last two stages are at one time, so they show how fast the field changes with the state.
	var change, distance float64
	for v, y := range in.y {
		if size := in.peak[v]; size > 0 {
			df, dx := (in.k[6][v]-in.k[5][v])/size, (y-in.z[v])/size
			change, distance = change+df*df, distance+dx*dx
		}
	}
	if distance > minSquareDistance {
		in.rate = math.Sqrt(change / distance)
	}

	clear(in.z)
	in.combine(in.z, h, errorWeight[:])
	excess = in.measure(in.z, h)
	clear(in.z)
	in.combine(in.z, h, denseWeight[:])
	c, first, last := in.past.extend(count, in.t, h), in.k[0], in.k[stages-1]
	for v, x := range in.x {
		rise := in.y[v] - x
		bow := h*first[v] - rise
		c[v] = quartic{x, rise, bow, rise - h*last[v] - bow, in.z[v]}
	}
	if in.algebraic != nil {
		in.algebraic.keepGuess(c)
	}
	return excess, nil
}

// combine adds h Σ weights[s] k[s] to y.
func (in *Integrator) combine(y []float64, h float64, weights []float64) {
	for s, w := range weights {
		if w != 0 {
			linalg.Axpy(y, h*w, in.k[s])
		}
	}
}
