package collocation

import (
	"math"
	"slices"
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
	if phases = slices.Compact(phases); len(phases) > 1 {
		mesh = p.symmetricMesh(len(phases))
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

// symmetricMesh returns a mesh that repeats c times in a period, and is nowhere
// coarser than p's, however far that is shifted by multiples of 1/c.
func (p Profile) symmetricMesh(c int) []float64 {
	cuts := []float64{1}
	for _, s := range p.Mesh {
		cuts = append(cuts, s*float64(c)-math.Floor(s*float64(c)))
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	need, total := make([]float64, len(cuts)-1), 0.0
	for i := range need {
		for j := range c {
			width := p.width(p.interval((float64(j) + (cuts[i]+cuts[i+1])/2) / float64(c)))
			need[i] = max(need[i], (cuts[i+1]-cuts[i])/float64(c)/width)
		}
		total += need[i]
	}
	part := equidistribute(cuts, need, int(math.Ceil(total-1e-6)))
	var mesh []float64
	for j := range c {
		for _, s := range part[:len(part)-1] {
			mesh = append(mesh, (float64(j)+s)/float64(c))
		}
	}
	return append(mesh, 1)
}
