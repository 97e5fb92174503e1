package network

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"github.com/contin-dde/contin/models"
)

// Row sums are equal if they differ by less than sumTolerance times the norm of A.
const sumTolerance = 1e-11

// Synchronous returns the pattern in which all nodes are in the same state.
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
func (n *Network) Synchronous(node models.Node) (models.Pattern, error) {
	m, err := commonSum(n.a.rowSums())
	if err != nil {
		return models.Pattern{}, err
	}
	values, err := n.a.spectrum()
	if err != nil {
		return models.Pattern{}, err
	}
	links := []link{{weight: m}}
	if m == 0 {
		// Two links that cancel keep f_s g_w among the entries of the Jacobian.
		links = []link{{weight: 1}, {weight: -1}}
	}
	sys := newComposite(node, 1, links, node.Signature().Variables)
	pattern := models.Plain(sys)
	pattern.Modes[0].Eigenvalue = complex(m, 0)
	tangential := pattern.Modes[0]

	for _, e := range withoutOne(values, m) {
		mode := models.Mode{Dim: tangential.Dim, Eigenvalue: e.value, Multiplicity: e.count}
		for _, term := range tangential.Terms {
			switch l := sys.field.through(term.Entry); {
			case l == 0:
				term.Weight = complex(real(e.value)/links[0].weight, imag(e.value)/links[0].weight)
			case l > 0:
				term.Weight = 0
			}
			if term.Weight != 0 {
				mode.Terms = append(mode.Terms, term)
			}
		}
		pattern.Modes = append(pattern.Modes, mode)
	}
	return pattern, nil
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

	const most = 5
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
		return snap(m, 1e-14*norm), nil
	}
	if others > 0 {
		named = append(named, fmt.Sprintf("and %d more", others))
	}
	return 0, fmt.Errorf("the nodes cannot be synchronous, because the rows of the coupling matrix have different sums: row %d sums to %.13g, but %s; "+
		`set normalize = true in [network] to divide each row by its sum, or use pattern = "full"`, typical, m, strings.Join(named, ", "))
}

// Full returns the whole network as one system with one mode. Its variables are
// those of each node in turn, as v_1, w_1, v_2, .... The row sums may differ.
func (n *Network) Full(node models.Node) (models.Pattern, error) {
	tooLarge := fmt.Errorf("the network is too large to be taken in full: the limits are %d nodes, and %d links or entries of the Jacobian; use a pattern such as synchrony", maxFullSize, maxFullTerms)
	if n.size > maxFullSize {
		return models.Pattern{}, tooLarge
	}
	g, _ := node.Link()
	terms, perLink := n.size*len(node.Field().Entries()), max(1, len(chainRule(node.Field(), g, len(node.Signature().Inputs))))
	var links []link
	var variables []string
	for i := range n.size {
		for j, w := range n.a.row(i) {
			links = append(links, link{i, j, w})
		}
		if terms+len(links)*perLink > maxFullTerms {
			return models.Pattern{}, tooLarge
		}
		for _, name := range node.Signature().Variables {
			variables = append(variables, fmt.Sprintf("%s_%d", name, i+1))
		}
	}
	return models.Plain(newComposite(node, n.size, links, variables)), nil
}
