package network

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
)

// joined returns the network of links of weight 1, given as pairs of a sender and a receiver.
func joined(size int, bothWays bool, ends ...int) *Network {
	var links []link
	for pair := range slices.Chunk(ends, 2) {
		if links = append(links, link{sender: pair[0], receiver: pair[1], weight: 1}); bothWays {
			links = append(links, link{sender: pair[1], receiver: pair[0], weight: 1})
		}
	}
	return must(fromLinks(size, links))
}

// tree returns the one in which each node but the last has the given number of children.
func tree(size, children int, bothWays bool) *Network {
	var ends []int
	for i := 1; i < size; i++ {
		ends = append(ends, (i-1)/children, i)
	}
	return joined(size, bothWays, ends...)
}

func petersen() *Network {
	var ends []int
	for i := range 5 {
		ends = append(ends, i, (i+1)%5, i, i+5, i+5, (i+2)%5+5)
	}
	return joined(10, true, ends...)
}

// feedForward returns a chain whose first node receives from itself.
func feedForward(size int) *Network {
	var ends []int
	for i := range size {
		ends = append(ends, max(0, i-1), i)
	}
	return joined(size, false, ends...)
}

// planted returns a random network that is balanced on the cells of a random partition. The links between two clusters
// are sums of a few random matchings, some of which cancel.
func planted(random *rand.Rand, unit int, bothWays bool) (*Network, [][]int) {
	sizes, total := make([]int, 1+random.IntN(4)), 0
	for k := range sizes {
		sizes[k] = []int{1, unit, unit, 2 * unit}[random.IntN(4)]
		total += sizes[k]
	}
	order, a := random.Perm(total), rows(total, total)
	var clusters [][]int
	for k, first := range firstNodes(sizes) {
		clusters = append(clusters, order[first:][:sizes[k]])
	}
	for range len(sizes) + random.IntN(3*len(sizes)) {
		to, from := clusters[random.IntN(len(sizes))], clusters[random.IntN(len(sizes))]
		w := []float64{1, 1, -1, 0.5 + random.Float64()}[random.IntN(4)]
		for k, j := range random.Perm(max(len(to), len(from))) {
			i, j := to[k%len(to)], from[j%len(from)]
			if !bothWays && random.IntN(2) == 0 {
				j = from[random.IntN(len(from))]
			}
			if a[i][j] += w; bothWays {
				a[j][i] += w
			}
		}
	}
	for _, row := range a {
		for j := range row {
			row[j] = snap(row[j], 1e-14)
		}
	}
	return must(Dense(a)), clusters
}

// logDeterminant returns log det(z - J) over all the modes of a pattern, at a history that is constant on the given cells.
func logDeterminant(pattern models.Pattern, cellOf func(node int) (int, float64), z complex128) (sum complex128) {
	var u []float64
	for _, in := range pattern.System.Signature().Inputs {
		cell, _ := cellOf(pattern.Cells[in.Variable/2])
		u = append(u, math.Cos(float64(3*cell+in.Variable%2)))
	}
	f, delays := pattern.System.Field(), append([]float64{0}, eval(pattern.System.Delays(), nil, parameters)...)
	a := make([]float64, len(f.Entries()))
	f.Jacobian(rows(f.Outputs(), 1), point(a), point(u), parameters)
	for _, mode := range pattern.Modes {
		copies, points := mode.Multiplicity, []complex128{z}
		if !mode.Real() {
			copies, points = copies/2, append(points, cmplx.Conj(z))
		}
		for k, z := range points {
			m := make([]complex128, mode.Dim*mode.Dim)
			for _, t := range mode.Terms {
				m[t.Equation*mode.Dim+t.Variable] += t.Weight * complex(a[t.Entry], 0) * cmplx.Exp(-z*complex(delays[t.Delay+1], 0))
			}
			for _, value := range must(linalg.Eigenvalues(m, mode.Dim)) {
				term := cmplx.Log(z-value) * complex(float64(copies), 0)
				if k == 1 {
					term = cmplx.Conj(term)
				}
				sum += term
			}
		}
	}
	return sum
}

// checkAgainstFull compares the characteristic functions of a partition and of the full network.
func checkAgainstFull(t *testing.T, name string, n *Network, node models.Node, shape Shape) models.Pattern {
	t.Helper()
	pattern, full := must(n.Pattern(node, shape)), must(n.Pattern(node, Shape{Full: true}))
	dim := 0
	for _, mode := range pattern.Modes {
		dim += mode.Dim * mode.Multiplicity
	}
	check(t, name+": dimension", dim, full.Modes[0].Dim)
	const z = 0.1 + 1.3i
	if miss := cmplx.Exp(logDeterminant(pattern, pattern.Place, z)-logDeterminant(full, pattern.Place, z)) - 1; !(cmplx.Abs(miss) < 1e-8) {
		t.Errorf("%s: the determinant is off by %v", name, miss)
	}
	return pattern
}

func TestPartitionsGiveTheFullDeterminant(t *testing.T) {
	valued := must(expr.Model{Equations: "v' = v - w^3 + sum(d*tanh(v_j(t - tau*d) - w))\nw' = a*v*w + sum(w_j*v)", Parameters: []string{"a", "k", "tau"}, Links: []string{"d"}, Size: 1}.Compile()).(models.Node)
	plain := twoSumNode()
	for seed := range 150 {
		random := rand.New(rand.NewPCG(uint64(seed), 7))
		unit := 2 + random.IntN(3)
		if seed%25 < 2 {
			unit = 12
		}
		n, clusters := planted(random, unit, seed%2 == 0)
		node, name := plain, fmt.Sprint("seed ", seed)
		if seed%3 == 0 { // a node's link to itself is of another class, where that keeps the balance
			other := must(n.WithLinks("d", func(i, j int) float64 { return 1 + 0.5*float64(min(1, (i-j)*(i-j))) }))
			if _, err := other.split(Shape{Partition: clusters}); err == nil {
				n, node = other, valued
			}
		}
		checkAgainstFull(t, name, n, node, Shape{Partition: clusters})
		coarsest := checkAgainstFull(t, name, n, node, Shape{Balanced: true})
		for _, nodes := range clusters {
			first, _ := coarsest.Place(nodes[0])
			if slices.ContainsFunc(nodes, func(i int) bool { cell, _ := coarsest.Place(i); return cell != first }) {
				t.Errorf("%s: the coarsest partition splits %v", name, nodes)
			}
		}
		s := must(n.split(Shape{Balanced: true}))
		for k := 0; k < len(s.distinct) && unit < 12; k++ {
			if b := s.breakups[k](); b.cells == nil {
				t.Errorf("%s: no partition holds block %d", name, k+1)
			} else if _, err := n.partitioned(b.cells.members()); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
}

// describeBlocks gives the clusters that each transversal mode breaks, its nodes or its eigenvalue, and its multiplicity.
func describeBlocks(n *Network, shape Shape) string {
	var words []string
	for _, mode := range must(n.Pattern(twoSumNode(), shape)).Modes[1:] {
		size := fmt.Sprintf("%d nodes", mode.Dim/2)
		if mode.Dim == 2 {
			size = strings.TrimSuffix(strings.Trim(fmt.Sprintf("%.4g", mode.Eigenvalue), "()"), "+0i")
		}
		words = append(words, fmt.Sprintf("%v %s x%d", n.Breaks(shape, mode), size, mode.Multiplicity))
	}
	return strings.Join(words, "; ")
}

// The blocks are those of the irreducible representations of each symmetry group, or of the Jordan form.
func TestSmallestBlocks(t *testing.T) {
	var pinwheel, layers []int
	for i := range 3 { // only turns are symmetries of the three rings
		pinwheel = append(pinwheel, i, i+3, i+3, i+6, i+6, (i+1)%3, i, (i+1)%3, i+3, i+9)
	}
	for i := range 40 {
		layers = append(layers, i, (i+1)%40, i, 40+i)
	}
	for name, c := range map[string]struct {
		n    *Network
		want string
	}{
		"star":          {tree(5000, 4999, true), "[1] 0 x4998"},
		"path":          {must(Path(101)), fmt.Sprint(partitionBy(50, func(i int) int { return i }), " 50 nodes x1")},
		"Petersen":      {petersen(), "[0] 1 x5; [0] -2 x4"},
		"all-to-all":    {must(AllToAll(60)), "[0] -1 x59"},
		"binary tree":   {tree(255, 2, true), "[1 2 3 4 5 6 7] 7 nodes x1; [2 3 4 5 6 7] 6 nodes x2; [3 4 5 6 7] 5 nodes x4; [4 5 6 7] 4 nodes x8; [5 6 7] 3 nodes x16; [6 7] 2 nodes x32; [7] 0 x64"},
		"directed tree": {tree(13, 3, false), "[1 2] 0 x2; [2] 0 x8"},
		"feed-forward":  {feedForward(200), "[0] 0 x199"},
		"directed ring": {must(Circulant([]float64{0, 1, 0, 0})), "[0] 0+1i x2; [0] -1 x1"},
		"pinwheel":      {joined(12, true, pinwheel...), "[0 1 2 3] 4 nodes x2"},
	} {
		check(t, name, describeBlocks(c.n, Shape{Balanced: true}), c.want)
	}
	// A ring with a leaf on each node has a block for each Fourier mode.
	check(t, "ring with leaves", describeBlocks(joined(80, true, layers...), Shape{Balanced: true}), strings.Repeat("[0 1] 2 nodes x2; ", 19)+"[0 1] 2 nodes x1")
}

// Two rings of clusters have the same traces, and differ only in the sign that a whole turn gives.
func TestLongCyclesAreToldApart(t *testing.T) {
	const length = 30
	var ends []int
	clusters := make([][]int, length)
	for k := range clusters {
		for sheet := range 4 {
			next := 4*(k+1) + sheet
			if k == length-1 {
				next = []int{0, 1, 3, 2}[sheet]
			}
			clusters[k], ends = append(clusters[k], 4*k+sheet), append(ends, 4*k+sheet, next)
		}
	}
	var copies []int
	for _, mode := range must(joined(4*length, true, ends...).Pattern(twoSumNode(), Shape{Partition: clusters})).Modes[1:] {
		copies = append(copies, mode.Multiplicity)
	}
	slices.Sort(copies)
	check(t, "multiplicities", copies, []int{1, 2})
}

func TestBornPartitions(t *testing.T) {
	for name, c := range map[string]struct {
		n    *Network
		mode int
		want string
	}{
		"star":         {tree(7, 6, true), 1, "[[0] [1 2 3] [4 5 6]]"},
		"ring":         {must(Ring(6, 1)), 3, "[[0 2 4] [1 3 5]]"},
		"tree":         {tree(7, 2, true), 1, "[[0] [1] [2] [3 4] [5 6]]"},
		"feed-forward": {feedForward(5), 1, "[[0 1 2 3] [4]]"},
		"path":         {must(Path(4)), 1, "[]"},
	} {
		shape := Shape{Balanced: true}
		born := c.n.Born(shape, must(c.n.Pattern(twoSumNode(), shape)).Modes[c.mode], 0, false)
		check(t, name, fmt.Sprint(born.Partition), c.want)
		check(t, name+" in full", born.Full, c.want == "[]")
	}
}

func TestUnbalancedPartitions(t *testing.T) {
	path := must(Path(5))
	for want, clusters := range map[string][][]int{
		"node 2 receives the weight 1 from cluster 2 (node 1), but node 4 receives 0": {{1, 3}},
		"has node 2 twice, in the clusters 1 and 2":                                   {{1, 3}, {1}},
		"has node 6, but the nodes count from 1 to 5":                                 {{5}},
		"cluster 2 of the partition is empty":                                         {{0}, {}},
	} {
		if _, err := path.Pattern(twoSumNode(), Shape{Partition: clusters}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v gives %v, want %q", clusters, err, want)
		}
	}
	unequal := must(path.WithNodes("a", []float64{1, 2, 3, 2, 4}))
	if _, err := unequal.Pattern(twoSumNode(), Shape{Partition: [][]int{{0, 4}, {1, 3}}}); err == nil || !strings.Contains(err.Error(), "a is 1 at node 1 and 4 at node 5") {
		t.Errorf("unequal nodes give %v", err)
	}
	check(t, "clusters of unequal nodes", len(must(unequal.Pattern(twoSumNode(), Shape{Balanced: true})).Cells), 5)
	for third, want := range map[float64]int{0.333333333333: 1, 0.33333: 2} {
		n := must(Dense([][]float64{{third, third, third}, {1, 0, 0}, {1, 0, 0}}))
		check(t, fmt.Sprint("clusters with weights of ", third), len(must(n.Pattern(twoSumNode(), Shape{Balanced: true})).Cells), want)
	}
}
