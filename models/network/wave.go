package network

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"github.com/contin-dde/contin/models"
)

// maxPhases bounds the distinct phases of a wave, which set the size of its modes.
const maxPhases = 500

// wave returns the pattern x_j(t) = x(t + jkT/N) of a circulant network. Its
// system is one node, which receives from itself at those shifts.
//
// The wave repeats after c = N/g nodes, where g = gcd(N, k). So its variational
// equation splits into g Bloch blocks z_(j+c) = exp(2πi b/g) z_j of c nodes,
// of which b and g-b are conjugate.
func (n *Network) wave(node models.Node, k int) (models.Pattern, error) {
	switch n.a.(type) {
	case complete, circulant:
	default:
		return models.Pattern{}, errors.New(`a wave needs a circulant network, such as a ring; use pattern = "full"`)
	}
	if k <= -n.size || k >= n.size {
		return models.Pattern{}, fmt.Errorf("a wave on %d nodes has a number from 0 to %d, not %d", n.size, n.size-1, k)
	}
	k = (k + n.size) % n.size
	g := gcd(n.size, k)
	c := n.size / g
	phase := func(node int) float64 { return float64(node%c*(k/g)%c) / float64(c) }

	var (
		links, shifted []link
		windings       []int // how many times c each link's sender is beyond its cell
	)
	for j := range min(c, maxPhases) {
		for d, w := range n.a.row(0) {
			links, windings = append(links, link{receiver: j, sender: (j + d) % c, weight: w}), append(windings, (j+d)/c)
			if len(links) > maxFullTerms {
				break
			}
		}
		if c > maxPhases || terms(node, c, len(links))*(g/2+1) > 2*maxFullTerms {
			return models.Pattern{}, fmt.Errorf("the wave %d on %d nodes is too large: it has %d phases and %d Bloch blocks; "+
				"the limits are %d phases, and %d entries in the Jacobians of all blocks", k, n.size, c, g, maxPhases, 2*maxFullTerms)
		}
	}
	weights := make([]float64, c) // of all the senders at each phase
	for d, w := range n.a.row(0) {
		weights[d%c] += w
	}
	for d, w := range weights {
		if w != 0 {
			shifted = append(shifted, link{weight: w, shift: phase(d)})
		}
	}

	unfolded := newComposite(node, c, links, numbered(node, c))
	pattern := models.Plain(unfolded)
	pattern.System, pattern.Unfolded = newComposite(node, 1, shifted, node.Signature().Variables), unfolded
	pattern.Cells, pattern.Seeds = []int{0}, n.seeds(node)
	pattern.Place = func(node int) (int, float64) { return 0, phase(node) }
	for b := 1; 2*b <= g; b++ {
		mode := models.Mode{Dim: pattern.Modes[0].Dim, Index: b, Multiplicity: min(2, g-2*b+1)}
		for _, term := range pattern.Modes[0].Terms {
			if l := unfolded.field.through(term.Entry); l >= 0 {
				term.Weight = rootOfUnity(b*windings[l], g)
			}
			mode.Terms = append(mode.Terms, term)
		}
		pattern.Modes = append(pattern.Modes, mode)
	}
	return pattern, nil
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// rootOfUnity returns exp(2πi j/n), which is exactly real where it should be.
func rootOfUnity(j, n int) complex128 {
	if j %= n; 2*j == n {
		return -1
	}
	return cmplx.Rect(1, 2*math.Pi*float64(j)/float64(n))
}
