package collocation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// volumeTrials is the number of irregular states at which the divergence is tried.
const volumeTrials = 8

// keepsVolume reports whether the forced equations of p have neither damping nor a delayed term, near the given parameters.
// It tries irregular values of the free ones.
func (p *Periodic) keepsVolume(parameters []float64) bool {
	// rounding is what is left of the divergence, beside its terms.
	const rounding = 1e-13
	sys, parameters := p.family.Pattern.System, slices.Clone(parameters)
	for k, free := range p.family.Free {
		parameters[free] += p.family.Span[k] / (10 * math.Pi) / math.Sqrt(float64(k+1))
	}
	if !models.MemoryOf(sys).Retarded() {
		return false
	}
	inputs, f := sys.Signature().Inputs, sys.Field()
	u, a := linalg.Rows[float64](nil, len(inputs), volumeTrials), linalg.Rows[float64](nil, len(f.Entries()), volumeTrials)
	for q, in := range inputs {
		linalg.Scatter(u[q], q)
		floats.Scale(p.scale[in.Variable], u[q])
	}
	f.Jacobian(linalg.Rows[float64](nil, f.Outputs(), volumeTrials), a, u, parameters)
	for k := range volumeTrials {
		var divergence, size float64
		for e, at := range f.Entries() {
			if in := inputs[at.Input]; !in.Present() && a[e][k] != 0 {
				return false
			} else if in.Variable == at.Output {
				divergence, size = divergence+a[e][k], size+math.Abs(a[e][k])
			}
		}
		if !(math.Abs(divergence) <= rounding*size) {
			return false
		}
	}
	return true
}

// Undamped reports whether the orbit is forced, and its equations keep volumes all along its branch.
func (v *Variation) Undamped() bool { return v.undamped }
