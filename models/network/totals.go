package network

import (
	"cmp"
	"math"
	"slices"

	"github.com/james-bowman/sparse"
	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/scalar"
	"github.com/contin-dde/contin/models"
)

// RowSum returns the sum that all the rows of A have, if there is one.
func (n *Network) RowSum() (sum float64, ok bool) {
	sum, err := commonSum(n.a.rowSums())
	return sum, err == nil
}

// Symmetric reports whether each link has the weight and the values of its reverse, but for rounding.
func (n *Network) Symmetric() bool {
	var reverse func(i, j int) float64
	rows := 1
	switch a := n.a.(type) {
	case circulant:
		reverse = func(i, j int) float64 { return a.w[(n.size+i-j)%n.size] }
	case stored:
		reverse = func(i, j int) float64 {
			senders, weights := a.span(j)
			if k, ok := slices.BinarySearch(senders, i); ok {
				return weights[k]
			}
			return 0
		}
	case complete:
		if n.edges.count() == 1 {
			return true
		}
		reverse = func(int, int) float64 { return a.weight }
	}
	if !n.cyclic() {
		rows = n.size
	}
	for i := range rows {
		for j, w := range n.a.row(i) {
			if math.Abs(w-reverse(i, j)) > rowRounding*math.Abs(w) || n.linkClass(i, j) != n.linkClass(j, i) {
				return false
			}
		}
	}
	return true
}

// countTotals returns how many first integrals a node keeps by itself, and how many the nodes exchange.
func countTotals(node models.Node) (kept, exchanged int) {
	s := models.StructureOf(node)
	for _, h := range s.Integrals {
		if h.Exchanged {
			exchanged++
		}
	}
	return len(s.Redundant) - exchanged, exchanged
}

// neutral returns the number of neutral values of a transversal mode that spans some cells, and has the
// given number of eigenvectors of A whose eigenvalue is the row sum. Only a network that falls apart has those.
func neutral(node models.Node, cells, eigenvectors int) int {
	kept, exchanged := countTotals(node)
	return cells*kept + eigenvectors*exchanged
}

// partsInBlock returns how many of the Fourier modes that are constant on each connected part of a circulant network lie in the Bloch block b of g.
func (n *Network) partsInBlock(b, g int) (count int) {
	parts := n.size
	for d := range n.a.row(0) {
		parts = scalar.GCD(parts, d)
	}
	for j := range parts {
		if j*(n.size/parts)%g == b {
			count++
		}
	}
	return count
}

// listTotals gives c a condition for each cell and total that it keeps, and one for each pool and total that is exchanged.
func (c *composite) listTotals() {
	s, f := models.StructureOf(c.node), c.field
	if s.Totals == nil {
		return
	}
	each := f.beside(s.Totals)
	each.listEntries()
	var pools [][]member
	if _, exchanged := countTotals(c.node); exchanged > 0 && f.links != nil {
		pools = poolsOf(f.cells, f.links)
	}
	alone := make([][]member, f.cells)
	for cell := range alone {
		alone[cell] = []member{{cell, 1}}
	}
	totals, dim := &mixed{parts: each, into: make([]member, each.Outputs())}, len(models.Variables(c.node))
	for j, redundant := range s.Redundant {
		groups := alone
		if j < len(s.Integrals) && s.Integrals[j].Exchanged {
			groups = pools
		}
		for _, group := range groups {
			for _, m := range group {
				totals.into[m.index*len(s.Redundant)+j] = member{totals.outputs, m.weight}
			}
			heaviest := slices.MaxFunc(group, func(l, m member) int { return cmp.Compare(l.weight, m.weight) })
			c.structure.Redundant, totals.outputs = append(c.structure.Redundant, heaviest.index*dim+redundant), totals.outputs+1
			if j < len(s.Integrals) {
				c.structure.Integrals = append(c.structure.Integrals, s.Integrals[j])
			}
		}
	}
	for _, at := range each.entries {
		totals.entries = append(totals.entries, models.Entry{Output: totals.into[at.Output].index, Input: at.Input})
	}
	if totals.outputs > 0 {
		c.structure.Totals = totals
	}
}

// member is a part of a weighted sum.
type member struct {
	index  int
	weight float64
}

// poolsOf returns each least set of cells that receives from no other, with the weights l under which diffusion keeps its mean:
// Σ_i l_i A_ij = l_j Σ_k A_jk and Σ l = 1. They are equal if each cell sends as much as it receives.
func poolsOf(cells int, links []link) (pools [][]member) {
	starts := make([]int, cells+1)
	var senders []int
	var weights []float64
	for _, l := range slices.SortedStableFunc(slices.Values(links), compareLinks) {
		if l.receiver != l.sender && l.weight != 0 {
			senders, weights = append(senders, l.sender), append(weights, l.weight)
			starts[l.receiver+1]++
		}
	}
	for i := range cells {
		starts[i+1] += starts[i]
	}
	a := stored{sparse.NewCSR(cells, cells, starts, senders, weights)}
	for _, nodes := range a.components() {
		if l := a.stationary(nodes); l != nil {
			pool := make([]member, len(nodes))
			for k, i := range nodes {
				pool[k] = member{i, l[k]}
			}
			pools = append(pools, pool)
		}
	}
	return pools
}

// stationary returns the weights of a strongly connected component, or nil if it is no pool.
func (s stored) stationary(nodes []int) []float64 {
	n := len(nodes)
	var links []link
	gain, norm := make([]float64, n), 0.0
	for i, node := range nodes {
		for sender, w := range s.row(node) {
			j, within := slices.BinarySearch(nodes, sender)
			if !within {
				return nil
			}
			links, norm = append(links, link{receiver: i, sender: j, weight: w}), max(norm, math.Abs(w))
			gain[i], gain[j] = gain[i]+w, gain[j]-w
		}
	}
	if floats.Norm(gain, math.Inf(1)) <= rowRounding*norm {
		return slices.Repeat([]float64{1 / float64(n)}, n)
	}
	var lu linalg.LU[float64]
	m, l := lu.Reset(n), make([]float64, n)
	for _, k := range links {
		m[k.sender*n+k.receiver] += k.weight / norm
		m[k.receiver*n+k.receiver] -= k.weight / norm
	}
	copy(m, slices.Repeat([]float64{1}, n)) // the other equations imply the first
	l[0] = 1
	lu.Factor()
	if lu.Solve(l); !linalg.Finite(floats.Sum(l)) {
		return nil
	}
	return l
}

// mixed is a function whose outputs are weighted sums of those of another, each of which goes into one.
type mixed struct {
	parts   models.Function
	into    []member
	outputs int
	entries []models.Entry
}

func (m *mixed) Outputs() int            { return m.outputs }
func (m *mixed) Entries() []models.Entry { return m.entries }

func (m *mixed) Eval(y, u [][]float64, p []float64) {
	m.mix(y, func(parts [][]float64) { m.parts.Eval(parts, u, p) })
}

func (m *mixed) Jacobian(y, a, u [][]float64, p []float64) {
	m.mix(y, func(parts [][]float64) { m.parts.Jacobian(parts, a, u, p) })
	for e, at := range m.parts.Entries() {
		floats.Scale(m.into[at.Output].weight, a[e][:len(y[0])])
	}
}

func (m *mixed) Sensitivity(dy, u [][]float64, p []float64, k int) {
	m.mix(dy, func(parts [][]float64) { m.parts.Sensitivity(parts, u, p, k) })
}

func (m *mixed) mix(y [][]float64, fill func(parts [][]float64)) {
	parts := linalg.Rows[float64](nil, len(m.into), len(y[0]))
	fill(parts)
	for _, row := range y[:m.outputs] {
		clear(row)
	}
	for k, to := range m.into {
		addScaled(y[to.index], to.weight, parts[k])
	}
}
