package equilibrium

import (
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// DividesAngle reports whether the rate of an angle that the frame shifts is not finite in the state x, if the variable v is zero there.
// That variable is then an amplitude in polar form.
func DividesAngle(pattern models.Pattern, parameters, x []float64, v int) bool {
	sys, dim := pattern.System, branch.CellDim(pattern)
	shift, w := models.StructureOf(sys).Frame.Shift, newWorkspace(sys)
	for q, in := range sys.Signature().Inputs {
		if in.Variable != v {
			w.u[q][0] = x[in.Variable]
		}
	}
	sys.Field().Eval(w.f, w.u, parameters)
	for k := range models.Variables(sys) {
		if shift != nil && shift[k%dim] != 0 && !linalg.Finite(w.f[k][0]) {
			return true
		}
	}
	return false
}
