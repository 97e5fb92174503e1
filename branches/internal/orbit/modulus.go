package orbit

import (
	"math"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/logarithm"
	"github.com/contin-dde/contin/collocation"
)

// extremeModuli returns the least and the greatest of each on the profile y, which is in the variables logs.
// They are taken from |z|², which is smooth where z passes 0.
func extremeModuli(moduli []branch.Modulus, y collocation.Profile, logs logarithm.Signs) (lo, hi []float64) {
	if moduli == nil {
		return nil, nil
	}
	x := make([]float64, y.Dim)
	lo, hi = collocation.Sample(y.Mesh, collocation.MaxDegree, len(moduli), func(squares []float64, s float64) {
		y.At(x, s)
		logs.Restore(x)
		for k, z := range moduli {
			squares[k] = x[z.Re]*x[z.Re] + x[z.Im]*x[z.Im]
		}
	}).Extremes()
	for k := range moduli {
		lo[k], hi[k] = math.Sqrt(max(0, lo[k])), math.Sqrt(hi[k])
	}
	return lo, hi
}
