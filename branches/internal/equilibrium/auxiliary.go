package equilibrium

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// auxiliaries returns the variables of a system at rest that name a value which follows from the others.
// One that is the rate of another is not among them, since that is 0.
func auxiliaries(sys models.System) (named []int) {
	m, inputs := models.MemoryOf(sys), sys.Signature().Inputs
	if m.Auxiliary == nil {
		return nil
	}
	terms, sole := make([]int, len(m.Auxiliary)), make([]int, len(m.Auxiliary))
	for _, at := range sys.Field().Entries() {
		terms[at.Output], sole[at.Output] = terms[at.Output]+1, inputs[at.Input].Variable
	}
	follows := slices.Clone(m.Auxiliary)
	for v, count := range terms {
		if count == 1 && !m.IsAlgebraic(v) {
			follows[sole[v]] = false
		}
	}
	for v, is := range follows {
		if is {
			named = append(named, v)
		}
	}
	return named
}

// complete returns x with the values that its auxiliary variables name. The equation of each is 0 = value - y.
func (s *newton) complete(x []float64) []float64 {
	// rounds follow one such variable through as many others.
	const rounds = 3
	x = slices.Clone(x)
	for k := 0; k < rounds && s.auxiliary != nil; k++ {
		f := s.field(x)
		for _, v := range s.auxiliary {
			if linalg.Finite(f[v]) {
				x[v] += f[v]
			}
		}
	}
	return x
}

// opened returns the box without bounds on the auxiliary variables of sys.
func (b Box) opened(sys models.System) Box {
	b = Box{slices.Clone(b.Low), slices.Clone(b.High)}
	for v, is := range models.MemoryOf(sys).Auxiliary {
		if is {
			b.Low[v], b.High[v] = math.Inf(-1), math.Inf(1)
		}
	}
	return b
}
