package network

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// maxTwisted bounds the nodes times the links of one node, which is the number of terms in the modes of a twisted state.
const maxTwisted = maxFullTerms

// twisted returns the pattern x_j = R(twist(j)) x of a circulant network in a rotating frame.
// Its system is one node, which receives from itself turned by those angles.
//
// Turned back, all nodes have the same coefficients. So the variational equation splits into the modes z_j = exp(2πi bj/N) z,
// of which b and N-b are conjugate.
func (n *Network) twisted(node models.Node, twist twist) (models.Pattern, error) {
	var (
		links   []link
		offsets []int
	)
	for d, w := range n.a.row(0) {
		links, offsets = append(links, link{weight: w, class: n.linkClass(0, d), twist: twist(d)}), append(offsets, d)
		if terms(node, 1, len(links))*(n.size/2+1) > 2*maxTwisted {
			return models.Pattern{}, fmt.Errorf("the twisted state on %d nodes is too large: the limit is %d entries in the Jacobians of all its modes", n.size, 2*maxTwisted)
		}
	}
	if err := checkTerms(terms(node, 1, len(links)) * (n.size/2 + 1)); err != nil {
		return models.Pattern{}, err
	}
	sys := n.composite(node, lone, links, node.Signature().Variables)
	pattern := models.Plain(sys)
	pattern.Cells, pattern.Place = []int{0}, func(int) (int, float64) { return 0, 0 }
	pattern.Twist = twist
	pattern.Hopf = func(mode models.Mode, root complex128) (models.Pattern, int) {
		born := pattern
		if born.Modes, born.Nodes = nil, n.size; mode.Index > 0 {
			born.System = n.waveSystem(node, n.modulation(mode, root), twist)
		}
		return born, -1
	}
	for b := 1; 2*b <= n.size; b++ {
		mode := models.Mode{Dim: pattern.Modes[0].Dim, Index: b, Multiplicity: min(2, n.size-2*b+1), Neutral: neutral(node, 1, n.partsInBlock(b, n.size))}
		for _, term := range pattern.Modes[0].Terms {
			if l := sys.field.through(term.Entry); l >= 0 {
				term.Weight = rootOfUnity(b*offsets[l], n.size)
			}
			mode.Terms = append(mode.Terms, term)
		}
		pattern.Modes = append(pattern.Modes, mode)
	}
	return pattern, nil
}

// modulation returns the number of the wave that is born when a mode of a twisted state has the given imaginary root.
func (n *Network) modulation(mode models.Mode, root complex128) int {
	if imag(root) < 0 {
		return n.size - mode.Index
	}
	return mode.Index
}

// twist gives the angle by which each node is turned from the first. It is nil if none is.
type twist func(node int) float64

func (t twist) of(node int) float64 {
	if t == nil {
		return 0
	}
	return t(node)
}

// twist returns the one that makes k whole turns round the ring. A whole turn takes the frame back to where it was.
func (n *Network) twist(node models.Node, k int) (twist, error) {
	if k == 0 {
		return nil, nil
	}
	s, turn := models.StructureOf(node), 2*math.Pi
	if v := len(s.Frame.Gauge()) - 1; s.Frame.Turns == nil && s.Angles != nil && s.Angles[v] != 0 {
		turn = s.Angles[v] / math.Abs(s.Frame.Shift[v])
	}
	if !repeatsInSender(node, func(in models.Input) float64 {
		if in.Variable == models.Twist {
			return turn
		}
		return 0
	}) {
		return nil, errors.New(`a twisted state needs a coupling that is periodic in the sender's angle, as sin(theta_j - theta) is; use pattern = "synchronous" or "full"`)
	}
	return func(node int) float64 { return turn * n.phase(node, k) }, nil
}

// repeatsInSender reports whether the link stays the same, at irregular states, as each input of the sender gains the given amount.
func repeatsInSender(node models.Node, gain func(models.Input) float64) bool {
	const trials, rounding = 8, 1e-9
	g, sender := node.Link()
	own := len(node.Signature().Inputs)
	u, parameters := linalg.Rows[float64](nil, own+len(sender)+len(valuesOf(node).Inputs), trials), make([]float64, len(node.Signature().Parameters))
	for q, row := range append(u, parameters) {
		linalg.Scatter(row, q)
		for k, x := range row {
			row[k] = math.Abs(x)
		}
	}
	before, after := linalg.Rows[float64](nil, g.Outputs(), trials), linalg.Rows[float64](nil, g.Outputs(), trials)
	g.Eval(before, u, parameters)
	for q, in := range sender {
		if !valuesOf(node).Echo(q) {
			floats.AddConst(gain(in), u[own+q])
		}
	}
	g.Eval(after, u, parameters)
	for i, y := range before {
		if floats.Distance(y, after[i], 2) > rounding*floats.Norm(y, 2) {
			return false
		}
	}
	return true
}
