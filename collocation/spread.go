package collocation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Copy is some consecutive variables of a profile, the fraction Phase of a period ahead.
type Copy struct {
	First int
	Phase float64
}

// Spread returns the profile that is made of the given copies, of dim variables each.
// If their phases differ, it lies on a mesh that is fine wherever one of them needs it.
func (p Profile) Spread(copies []Copy, dim int) Profile {
	var phases []float64
	for _, c := range copies {
		phases = append(phases, c.Phase)
	}
	slices.Sort(phases)
	mesh := p.Mesh
	if phases = slices.Compact(phases); !slices.Equal(phases, []float64{0}) {
		mesh = p.commonMesh(phases)
	}
	var l [MaxDegree + 1]float64
	return Sample(mesh, p.Degree, dim*len(copies), func(x []float64, s float64) {
		for k, c := range copies {
			i := p.find(l[:], s+c.Phase)
			for v := range dim {
				x[k*dim+v] = dot(p.piece(i, c.First+v), l[:])
			}
		}
	})
}

// commonMesh returns a mesh that is nowhere coarser than p's, shifted by any of the phases.
func (p Profile) commonMesh(phases []float64) []float64 {
	cuts := []float64{0, 1}
	for _, phase := range phases {
		for _, s := range p.Mesh {
			cuts = append(cuts, fraction(s-phase))
		}
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	need := make([]float64, len(cuts)-1)
	for i := range need {
		for _, phase := range phases {
			width := p.width(p.interval(fraction((cuts[i]+cuts[i+1])/2 + phase)))
			need[i] = max(need[i], (cuts[i+1]-cuts[i])/width)
		}
	}
	return equidistribute(cuts, need, int(math.Ceil(floats.Sum(need)-1e-6)))
}

func fraction(s float64) float64 { return s - math.Floor(s) }
