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
	// rounding keeps a total need that is a whole number from gaining an interval. Anything between
	// the error of the sum and 1 would do.
	const rounding = 1e-6

	var phases []float64
	for _, c := range copies {
		phases = append(phases, c.Phase)
	}
	slices.Sort(phases)
	mesh := p.Mesh
	if phases = slices.Compact(phases); !slices.Equal(phases, []float64{0}) {
		cuts, need := overlay(mesh, slices.Repeat([]float64{1}, p.intervals()), phases)
		mesh = equidistribute(cuts, need, int(math.Ceil(floats.Sum(need)-rounding)))
	}
	var l [MaxDegree + 1]float64
	q := Sample(mesh, p.Degree, dim*len(copies), func(x []float64, s float64) {
		for k, c := range copies {
			i := p.find(l[:], s+c.Phase)
			for v := range dim {
				x[k*dim+v] = dot(p.piece(i, c.First+v), l[:]) + p.gained(c.First+v, s+c.Phase)
			}
		}
	})
	for k := 0; k < len(copies) && p.Advance != nil; k++ {
		q.Advance = append(q.Advance, p.Advance[copies[k].First:][:dim]...)
	}
	return q
}
