package network

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"sync"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/contin-dde/contin/models"
)

// Row sums are equal if they differ by less than sumTolerance times the norm of A.
// That admits weights written to twelve digits, and is no more than the error of a solution.
const sumTolerance = 1e-11

// Pattern returns the reduction of the network to the solutions of the given shape.
func (n *Network) Pattern(node models.Node, s Shape) (models.Pattern, error) {
	if err := n.checkValues(node); err != nil {
		return models.Pattern{}, err
	}
	pattern, err := n.reduce(node, s)
	pattern.Nodes = n.size
	return pattern, err
}

func (n *Network) reduce(node models.Node, s Shape) (models.Pattern, error) {
	switch wave := s.Wave != 0 || s.Modulation != 0; {
	case s.Full && (wave || s.Clusters != nil), wave && s.Clusters != nil,
		s.partitioned() && (s.Full || wave || s.Clusters != nil), s.Balanced && s.Partition != nil:
		return models.Pattern{}, errors.New("a pattern is one of a wave, clusters, a partition and the full network")
	case s.partitioned():
		return n.balanced(node, s)
	case s.Full:
		return n.full(node)
	case wave:
		return n.waves(node, s)
	case s.Clusters != nil:
		return n.clusters(node, s.Clusters)
	}
	return n.synchronous(node)
}

// synchronous returns the pattern in which all nodes are in the same state.
// Its system is one node that receives from itself with the weight M, the sum
// of a row of A. It is an error if the rows have different sums.
//
// Along its solutions the variational equation splits into one mode
//
//	z' = (f_u + M f_s g_u) z + Λ f_s g_w z
//
// for each eigenvalue Λ of A, in the notation of [models.Node]. The tangential
// mode has Λ = M. The others follow by decreasing real part, each distinct
// eigenvalue once, and of a conjugate pair the one with Im Λ > 0.
//
// Where the links differ in their values, each class of them has its own M and Λ; see joint.
func (n *Network) synchronous(node models.Node) (models.Pattern, error) {
	if err := n.checkAlike("the nodes cannot be synchronous", 0, n.size); err != nil {
		return models.Pattern{}, err
	}
	sums, err := n.classSums()
	if err != nil {
		return models.Pattern{}, err
	}
	values, err := n.transversal(sums)
	if err != nil {
		return models.Pattern{}, err
	}
	links, self := classLinks(sums)
	if err := checkTerms(terms(node, 1, len(links)) * len(values)); err != nil && len(sums) > 1 {
		return models.Pattern{}, err
	}
	m, _ := n.RowSum()
	sys := n.composite(node, lone, links, node.Signature().Variables)
	pattern := models.Plain(sys)
	pattern.Cells, pattern.Place = []int{0}, func(int) (int, float64) { return 0, 0 }
	pattern.Modes[0].Eigenvalue = complex(m, 0)
	rounding := eigenTolerance * n.Norm()
	for _, e := range values {
		lambda := map[int]complex128{}
		for c, z := range e.values {
			lambda[self[c]] = z
		}
		mode := sys.within(pattern.Modes[0], 0, lambda)
		if mode.Eigenvalue, mode.Multiplicity, mode.Index = e.values[0], e.count, e.index; len(sums) > 1 {
			z := cmplxs.Sum(e.values)
			mode.Eigenvalue = complex(snap(real(z), rounding), snap(imag(z), rounding))
		}
		if mode.Eigenvalue == complex(m, 0) || len(sums) > 1 && cmplx.Abs(mode.Eigenvalue-complex(m, 0)) <= rounding {
			mode.Neutral = neutral(node, 1, 1)
		}
		pattern.Modes = append(pattern.Modes, mode)
	}
	pattern.Nodes = n.size
	if tangential := pattern.Modes[0]; len(sums) == 1 {
		pattern.Transversal = func(z complex128) models.Mode {
			mode := sys.within(tangential, 0, map[int]complex128{self[0]: z})
			mode.Eigenvalue, mode.Multiplicity, mode.Index = z, 1, 1
			return mode
		}
	}
	pattern.Hopf = n.hopfPatterns(node, pattern)
	return pattern, nil
}

// maxNormalForm is the largest network that is taken in full for the sake of a normal form.
// Its dense matrices cost the cube of the size.
const maxNormalForm = 64

// hopfPatterns returns the Hopf function of the synchronous pattern.
func (n *Network) hopfPatterns(node models.Node, synchronous models.Pattern) func(models.Mode, complex128) (models.Pattern, int) {
	whole := sync.OnceValue(func() models.Pattern {
		pattern, _ := n.Pattern(node, Shape{Full: true}) // it is far below the limits
		return pattern
	})
	return func(mode models.Mode, root complex128) (models.Pattern, int) {
		wave := n.bornWave(mode, root)
		if _, ok := n.a.(complete); ok && n.cyclic() && (mode.Index == 0 || n.size == 2) {
			wave = mode.Index
		}
		born := synchronous
		switch simple := mode.Multiplicity == 1 || mode.Multiplicity == 2 && !mode.Real(); {
		case mode.Index == 0:
		case wave > 0:
			born.System = n.waveSystem(node, wave, nil)
		case simple && mode.Eigenvalue != synchronous.Modes[0].Eigenvalue && n.size <= maxNormalForm:
			born = whole()
		default:
			born.System = nil
		}
		if born.Modes = nil; models.StructureOf(node).Frame != nil { // in which the number of a wave is its twist
			wave = -1
		}
		return born, wave
	}
}

// selfLinks returns the links of a class from a cell to itself that have the given total weight.
func selfLinks(cell, class int, weight float64) []link {
	if weight == 0 {
		// Two links that cancel keep f_s g_w among the entries of the Jacobian.
		return []link{{receiver: cell, sender: cell, class: class, weight: 1}, {receiver: cell, sender: cell, class: class, weight: -1}}
	}
	return []link{{receiver: cell, sender: cell, class: class, weight: weight}}
}

// classLinks returns the links of a lone cell that give each class its sum, and the first of each class.
func classLinks(sums []float64) (links []link, first []int) {
	for class, sum := range sums {
		first = append(first, len(links))
		links = append(links, selfLinks(0, class, sum)...)
	}
	return links, first
}

// within returns the mode of the perturbations that set the nodes of one cell
// apart. They feel one another through some links, with the weights that self gives,
// and cancel in every other link.
func (c *composite) within(tangential models.Mode, cell int, self map[int]complex128) models.Mode {
	mode := models.Mode{Dim: tangential.Dim / c.field.cells, Neutral: neutral(c.node, 1, 0)}
	for _, term := range tangential.Terms {
		l := c.field.through(term.Entry)
		lambda := self[l]
		if term.Equation/mode.Dim != cell || l >= 0 && lambda == 0 {
			continue
		}
		if l >= 0 {
			w := c.field.links[l].weight
			term.Weight = complex(real(lambda)/w, imag(lambda)/w)
		}
		term.Equation, term.Variable = term.Equation%mode.Dim, term.Variable%mode.Dim
		mode.Terms = append(mode.Terms, term)
	}
	return mode
}

// withoutOne removes one copy of the eigenvalue m from values.
func withoutOne(values []eigenvalue, m float64) []eigenvalue {
	nearest := &values[0]
	for i := range values {
		if cmplx.Abs(values[i].value-complex(m, 0)) < cmplx.Abs(nearest.value-complex(m, 0)) {
			nearest = &values[i]
		}
	}
	*nearest = eigenvalue{complex(m, 0), nearest.count - 1}
	return slices.DeleteFunc(values, func(e eigenvalue) bool { return e.count == 0 })
}

// commonSum returns the sum that all rows share.
func commonSum(sums []rowSum) (float64, error) {
	// The median is the sum of the majority, if there is one.
	sorted := slices.SortedFunc(slices.Values(sums), func(s, t rowSum) int { return cmp.Compare(s.value, t.value) })
	m := sorted[len(sorted)/2].value
	norm := slices.MaxFunc(sums, func(s, t rowSum) int { return cmp.Compare(s.norm, t.norm) }).norm

	const most = 5 // rows that a message names
	var named []string
	typical, others := 0, 0
	for i, s := range sums {
		switch {
		case math.Abs(s.value-m) <= sumTolerance*norm:
			typical = cmp.Or(typical, i+1)
		case len(named) < most:
			named = append(named, fmt.Sprintf("row %d sums to %.13g", i+1, s.value))
		default:
			others++
		}
	}
	if len(named) == 0 {
		return snap(m, rowRounding*norm), nil
	}
	if others > 0 {
		named = append(named, fmt.Sprintf("and %d more", others))
	}
	return 0, fmt.Errorf("the nodes cannot be synchronous, because the rows of the coupling matrix have different sums: row %d sums to %.13g, but %s; "+
		`set normalize = true in [network] to divide each row by its sum, or `+otherPatterns, typical, m, strings.Join(named, ", "))
}

// full returns the whole network as one system with one mode. The row sums may differ.
func (n *Network) full(node models.Node) (models.Pattern, error) {
	tooLarge := fmt.Errorf("the network is too large to be taken in full: the limits are %d nodes, and %d links or entries of the Jacobian; use a pattern such as synchrony", maxFullSize, maxFullTerms)
	if n.size > maxFullSize {
		return models.Pattern{}, tooLarge
	}
	count := 0
	for i := range n.size {
		for range n.a.row(i) {
			count++
		}
		if terms(node, n.size, count) > maxFullTerms {
			return models.Pattern{}, tooLarge
		}
	}
	if err := checkTerms(terms(node, n.size, count)); err != nil {
		return models.Pattern{}, err
	}
	links, cells := make([]link, 0, count), make([]int, n.size)
	for i := range cells {
		cells[i] = i
		for j, w := range n.a.row(i) {
			links = append(links, link{receiver: i, sender: j, weight: w, class: n.linkClass(i, j)})
		}
	}
	pattern := models.Plain(n.composite(node, cells, links, numbered(node, n.size)))
	pattern.Cells, pattern.Place = cells, func(node int) (int, float64) { return node, 0 }
	pattern.Pieces = piecesOf(n.size, links)
	return pattern, nil
}

// terms returns the number of entries in the Jacobian of a composite, roughly.
func terms(node models.Node, cells, links int) int {
	g, _ := node.Link()
	return cells*len(node.Field().Entries()) + links*max(1, len(chainRule(node.Field(), g, len(node.Signature().Inputs))))
}

// numbered returns the names of the variables of each cell in turn: v_1, w_1, v_2, ....
func numbered(node models.Node, cells int) (variables []string) {
	for i := range cells {
		for _, name := range models.Variables(node) {
			variables = append(variables, fmt.Sprintf("%s_%d", name, i+1))
		}
	}
	return append(variables, node.Signature().Variables[len(models.Variables(node)):]...)
}

// seeds returns the first node without its links, and in synchrony.
func (n *Network) seeds(node models.Node) []models.System {
	variables := node.Signature().Variables
	sums := []float64{n.a.rowSums()[0].value}
	if n.edges.count() > 1 {
		sums = make([]float64, n.edges.count())
		for j, w := range n.a.row(0) {
			sums[n.linkClass(0, j)] += w
		}
	}
	links, _ := classLinks(sums)
	return []models.System{n.composite(node, lone, nil, variables), n.composite(node, lone, links, variables)}
}
