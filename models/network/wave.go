package network

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"math/cmplx"
	"slices"
	"sync"

	"github.com/contin-dde/contin/internal/scalar"
	"github.com/contin-dde/contin/models"
)

// maxPhases bounds the distinct phases of a wave, which set the size of its modes.
// The work on a mode grows faster than the square of that.
const maxPhases = 500

// waves returns the pattern of a shape that has a wave or a modulation.
func (n *Network) waves(node models.Node, s Shape) (models.Pattern, error) {
	switch _, irregular := n.a.(stored); {
	case irregular:
		return models.Pattern{}, errors.New(`a wave needs a circulant network, such as a ring; use pattern = "full"`)
	case !n.cyclic():
		return models.Pattern{}, errors.New(`a wave needs links whose values depend only on how far round the ring the sender is; use pattern = "full"`)
	}
	if err := n.checkAlike("the nodes cannot form a wave", 0, n.size); err != nil {
		return models.Pattern{}, err
	}
	for _, k := range [2]int{s.Wave, s.Modulation} {
		if k <= -n.size || k >= n.size {
			return models.Pattern{}, fmt.Errorf("a wave on %d nodes has a number from 0 to %d, not %d", n.size, n.size-1, k)
		}
	}
	k, m := (s.Wave+n.size)%n.size, (s.Modulation+n.size)%n.size
	switch structure := models.StructureOf(node); {
	case structure.Forced && (structure.Frame == nil || m != 0):
		return models.Pattern{}, errors.New(`all nodes have the forcing at the same time, so none is another at a later one; use pattern = "full"`)
	case structure.Frame == nil && m != 0:
		return models.Pattern{}, errors.New(`modulation goes with kind = "modulated"; for other orbits write wave`)
	case structure.Frame == nil:
		return n.wave(node, k, nil)
	}
	twist, err := n.twist(node, k)
	switch {
	case err != nil:
		return models.Pattern{}, err
	case m == 0:
		return n.twisted(node, twist)
	}
	return n.wave(node, m, twist)
}

// wave returns the pattern x_j(t) = x(t + jkT/N) of a circulant network. Its
// system is one node, which receives from itself at those shifts.
//
// The wave repeats after c = N/g nodes, where g = gcd(N, k). So its variational
// equation splits into g Bloch blocks z_(j+c) = exp(2πi b/g) z_j of c nodes,
// of which b and g-b are conjugate. In a frame, each node may be turned by a twist too.
func (n *Network) wave(node models.Node, k int, twist twist) (models.Pattern, error) {
	g := scalar.GCD(n.size, k)
	c := n.size / g

	var (
		links    []link
		windings []int // how many times c each link's sender is beyond its cell
	)
	for j := range min(c, maxPhases) {
		for d, w := range n.a.row(0) {
			links, windings = append(links, link{receiver: j, sender: (j + d) % c, weight: w, class: n.linkClass(0, d), twist: twist.of(d)}), append(windings, (j+d)/c)
			if len(links) > maxFullTerms {
				break
			}
		}
		if c > maxPhases || terms(node, c, len(links))*(g/2+1) > 2*maxFullTerms {
			return models.Pattern{}, fmt.Errorf("the wave %d on %d nodes is too large: it has %d phases and %d Bloch blocks; "+
				"the limits are %d phases, and %d entries in the Jacobians of all blocks", k, n.size, c, g, maxPhases, 2*maxFullTerms)
		}
	}
	if err := checkTerms(terms(node, c, len(links)) * (g/2 + 1)); err != nil {
		return models.Pattern{}, err
	}
	unfolded := n.composite(node, make([]int, c), links, numbered(node, c))
	pattern := models.Plain(unfolded)
	pattern.System, pattern.Unfolded = n.waveSystem(node, k, twist), unfolded
	pattern.Twist = twist
	pattern.Rest = sync.OnceValue(func() models.Pattern {
		if twist != nil {
			rest, _ := n.twisted(node, twist) // it is smaller than this
			return rest
		}
		rest, _ := n.Pattern(node, Shape{}) // a circulant matrix has equal row sums
		return rest
	})
	pattern.Cells, pattern.Seeds = []int{0}, n.seeds(node)
	pattern.Place = func(node int) (int, float64) { return 0, n.phase(node, k) }
	for b := 1; 2*b <= g; b++ {
		mode := models.Mode{Dim: pattern.Modes[0].Dim, Index: b, Multiplicity: min(2, g-2*b+1), Neutral: neutral(node, c, n.partsInBlock(b, g))}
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

// phase returns how far a node is ahead in the wave k, in periods.
func (n *Network) phase(node, k int) float64 { return float64(node*k%n.size) / float64(n.size) }

// waveSystem returns the node that receives from itself at each phase of the wave k.
func (n *Network) waveSystem(node models.Node, k int, twist twist) models.System {
	if twist != nil {
		var links []link
		for d, w := range n.a.row(0) {
			links = append(links, link{weight: w, class: n.linkClass(0, d), shift: n.phase(d, k), twist: twist(d)})
		}
		return n.composite(node, lone, links, node.Signature().Variables)
	}
	weights, classes, phases := map[int]float64{}, n.edges.count(), n.size/scalar.GCD(n.size, k)
	for d, w := range n.a.row(0) {
		weights[d%phases*classes+n.linkClass(0, d)] += w
	}
	var links []link
	for _, at := range slices.Sorted(maps.Keys(weights)) {
		if w := weights[at]; w != 0 {
			links = append(links, link{weight: w, class: at % classes, shift: n.phase(at/classes, k)})
		}
	}
	return n.composite(node, lone, links, node.Signature().Variables)
}

// bornWave returns the least k whose wave is born when a synchronous mode has the given imaginary root, or -1.
func (n *Network) bornWave(mode models.Mode, root complex128) int {
	c, ok := n.a.(circulant)
	switch {
	case !ok || !n.cyclic():
		return -1
	case n.edges.count() == 1:
		return c.wave(mode, root)
	case mode.Real():
		return mode.Index
	}
	return n.modulation(mode, root)
}

// wave returns the least k whose wave is born when a synchronous mode has the given
// imaginary root, or -1. At a positive frequency, the wave k has the eigenvalue Λ_k.
func (c circulant) wave(mode models.Mode, root complex128) int {
	want, n := mode.Eigenvalue, len(c.w)
	if imag(root) < 0 {
		want = cmplx.Conj(want)
	}
	const rounding = 1e-12 // ten times the gap within which the spectrum merges eigenvalues
	tol := rounding * sumOf(c.w).norm
	for k := min(mode.Index, 1); k < n; k++ {
		var lambda complex128
		for _, d := range c.offsets {
			lambda += complex(c.w[d], 0) * rootOfUnity(k*d, n)
		}
		if cmplx.Abs(lambda-want) <= tol {
			return k
		}
	}
	return -1
}

// rootOfUnity returns exp(2πi j/n), which is exactly real where it should be.
func rootOfUnity(j, n int) complex128 {
	if j %= n; 2*j == n {
		return -1
	}
	return cmplx.Rect(1, 2*math.Pi*float64(j)/float64(n))
}
