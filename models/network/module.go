package network

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/contin-dde/contin/internal/linalg"
)

// On a solution with a balanced partition, the perturbations z_k of the nodes of the cluster k obey
//
//	z_k' = (I ⊗ F_k) z_k + Σ (A_klc ⊗ G_klc) z_l,
//
// where A_klc holds the weights of the links of the class c from the cluster l, and F and G depend on the solution.
// A subspace of each cluster that all the A_klc respect gives a block triangular form, whatever F and G are.

// route names the matrix A_klc.
type route struct{ to, from, class int }

func (r route) compare(s route) int {
	return cmp.Or(cmp.Compare(r.to, s.to), cmp.Compare(r.from, s.from), cmp.Compare(r.class, s.class))
}

func (g digraph) route(l link) route {
	return route{g.cluster[l.receiver], g.cluster[l.sender], l.class}
}

// module is a space for each of some clusters, with the matrices between them. Those have norms of about 1 at most.
type module struct {
	clusters []int // in ascending order
	dims     []int
	arrows   []arrow // in the order of their routes
}

// arrow is a matrix that is not zero, from one space of a module to another.
type arrow struct {
	route      route
	head, tail int
	*mat.Dense
}

// splitTolerance is the coupling that a split may leave out, relative to the norm of its matrix. It is ten times
// what the weights of a balanced partition may be off, and is about the error of a solution.
const splitTolerance = 10 * sumTolerance

func (m module) size() (n int) {
	for _, d := range m.dims {
		n += d
	}
	return n
}

// offsets returns where each space starts in a vector of all.
func (m module) offsets() []int { return firstNodes(m.dims) }

// unbound is the cell of a node that is in none.
const unbound = -1

// module returns the perturbations of the nodes, but for those that are constant on each of the cells and 0 elsewhere.
// The columns of bases[k] are orthonormal, and span the k-th space of those that are left: a row holds the perturbation of
// one of nodes[k], times the root of its mass. That keeps an undirected network symmetric.
func (g digraph) module(cells []int) (m module, nodes [][]int, bases []*mat.Dense, err error) {
	all := make([]int, len(cells))
	for i := range all {
		all[i] = i
	}
	space, index := make([]int, len(all)), make([]int, len(all))
	for _, own := range alike(all, func(i, j int) int { return cmp.Compare(g.cluster[i], g.cluster[j]) }) {
		if len(own) > maxComponent {
			return m, nil, nil, errLargeBlock(len(own))
		}
		if err := checkEigenproblem(len(own), bytesPerElementWithVectors); err != nil {
			return m, nil, nil, err
		}
		var constants [][]float64
		seen := map[int][]float64{}
		for r, i := range own {
			if space[i], index[i] = len(nodes), r; cells[i] == unbound {
				continue
			}
			if seen[cells[i]] == nil {
				seen[cells[i]] = make([]float64, len(own))
				constants = append(constants, seen[cells[i]])
			}
			seen[cells[i]][r] = math.Sqrt(g.mass[i])
		}
		m.clusters, m.dims = append(m.clusters, g.cluster[own[0]]), append(m.dims, len(own))
		nodes, bases = append(nodes, own), append(bases, columns(complement(constants, len(own))))
	}
	for _, links := range alike(slices.Clone(g.links), func(k, l link) int { return g.route(k).compare(g.route(l)) }) {
		a := arrow{route: g.route(links[0]), head: space[links[0].receiver], tail: space[links[0].sender]}
		a.Dense = mat.NewDense(m.dims[a.head], m.dims[a.tail], nil)
		for _, l := range links {
			a.Set(index[l.receiver], index[l.sender], l.weight*math.Sqrt(g.mass[l.receiver]/g.mass[l.sender]))
		}
		m.arrows = append(m.arrows, a)
	}
	m = m.on(bases)
	for k := range slices.Backward(bases) {
		if bases[k] == nil {
			nodes, bases = slices.Delete(nodes, k, k+1), slices.Delete(bases, k, k+1)
		}
	}
	return m, nodes, bases, nil
}

func errLargeBlock(size int) error {
	return fmt.Errorf("the stability of the partition couples %d nodes, more than the limit of %d for splitting it into blocks; "+
		`use pattern = "full", or "synchronous" on a ring`, size, maxComponent)
}

// complement returns an orthonormal basis of what is orthogonal to some independent vectors of length n.
func complement(vectors [][]float64, n int) [][]float64 {
	rest := linalg.Rows[float64](nil, n-len(vectors), n)
	mirrors := make([][]float64, len(vectors)) // Householder's, which take the k-th vector into the first k+1 axes
	for k := 0; k < len(vectors) && len(rest) > 0; k++ {
		v := slices.Clone(vectors[k])
		for _, u := range mirrors[:k] {
			floats.AddScaled(v, -2*floats.Dot(u, v), u)
		}
		clear(v[:k])
		v[k] += math.Copysign(floats.Norm(v, 2), v[k])
		linalg.Normalize(v)
		mirrors[k] = v
	}
	for k, v := range rest {
		clear(v)
		v[len(vectors)+k] = 1
		for _, u := range slices.Backward(mirrors) {
			floats.AddScaled(v, -2*floats.Dot(u, v), u)
		}
	}
	return rest
}

// columns returns the matrix that has the given ones, or nil if there are none.
func columns(vectors [][]float64) *mat.Dense {
	if len(vectors) == 0 {
		return nil
	}
	return mat.DenseCopyOf(mat.NewDense(len(vectors), len(vectors[0]), slices.Concat(vectors...)).T())
}

// on returns the module of the matrices Uᵀ A U, for orthonormal columns U in each space. It drops a space that has none.
func (m module) on(bases []*mat.Dense) (part module) {
	index := make([]int, len(bases))
	for k, u := range bases {
		if index[k] = len(part.dims); u != nil {
			part.clusters, part.dims = append(part.clusters, m.clusters[k]), append(part.dims, u.RawMatrix().Cols)
		}
	}
	for _, a := range m.arrows {
		if bases[a.head] == nil || bases[a.tail] == nil {
			continue
		}
		var image, b mat.Dense
		image.Mul(a.Dense, bases[a.tail])
		if b.Mul(bases[a.head].T(), &image); floats.Norm(b.RawMatrix().Data, math.Inf(1)) > splitTolerance {
			part.arrows = append(part.arrows, arrow{a.route, index[a.head], index[a.tail], &b})
		}
	}
	return part
}

// dual returns the module of the transposed matrices, which keep their routes.
func (m module) dual() module {
	m.arrows = slices.Clone(m.arrows)
	for k, a := range m.arrows {
		m.arrows[k] = arrow{a.route, a.tail, a.head, mat.DenseCopyOf(a.T())}
	}
	return m
}

// reverse returns the arrow of the class of a that goes the other way, if there is one.
func (m module) reverse(a arrow) (arrow, bool) {
	k, ok := slices.BinarySearchFunc(m.arrows, route{a.route.from, a.route.to, a.route.class}, func(b arrow, r route) int { return b.route.compare(r) })
	if !ok {
		return arrow{}, false
	}
	return m.arrows[k], true
}

// symmetric reports whether m is that of an undirected network, but for rounding.
func (m module) symmetric() bool {
	return !slices.ContainsFunc(m.arrows, func(a arrow) bool {
		b, ok := m.reverse(a)
		return !ok || !mat.EqualApprox(a.Dense, b.T(), eigenTolerance)
	})
}

// irregular returns a number from 1/2 to 3/2 that depends on the route and the seed, and on nothing else.
func (r route) irregular(seed int) float64 {
	var s splitMix
	for _, k := range [...]int{seed, r.to, r.from, r.class} {
		s = splitMix(math.Float64bits(s.uniform())) + splitMix(k)
	}
	return 0.5 + s.uniform()
}

// mixture returns an irregular combination of the matrices, and of the projections on the spaces.
func (m module) mixture(seed int) *mat.Dense {
	x, at := mat.NewDense(m.size(), m.size(), nil), m.offsets()
	for k, cluster := range m.clusters {
		shift := route{cluster, cluster, -1}.irregular(seed)
		for i := at[k]; i < at[k]+m.dims[k]; i++ {
			x.Set(i, i, shift)
		}
	}
	for _, a := range m.arrows {
		for i := range m.dims[a.head] {
			floats.AddScaled(x.RawRowView(at[a.head] + i)[at[a.tail]:][:m.dims[a.tail]], a.route.irregular(seed), a.RawRowView(i))
		}
	}
	return x
}

// element returns a matrix in general position in the algebra that those of m generate. It is the same polynomial in every module.
func (m module) element(seed int) *mat.Dense {
	var x mat.Dense
	x.Mul(m.mixture(3*seed), m.mixture(3*seed+1))
	x.Sub(&x, m.mixture(3*seed+2))
	return &x
}
