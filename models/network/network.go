// Package network couples copies of a node through a matrix A, where A[i][j] is
// the weight from sender j to receiver i, and reduces the result to patterns.
//
// Messages count rows, columns and nodes from 1.
package network

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"sync"

	"github.com/contin-dde/contin/internal/memory"
)

// These bound memory and time. An all-to-all network stores nothing, a random one
// draws N² numbers, and a dense eigenproblem takes the order of N³ operations.
const (
	maxAllToAll  = 1_000_000_000 // nodes
	maxSize      = 100_000       // nodes of a circulant or a stored matrix
	maxRandom    = 10_000        // nodes
	maxLinks     = 4_000_000     // of a stored matrix
	maxComponent = 2000          // nodes in one dense eigenproblem
	maxFullSize  = 10_000        // nodes of an unreduced network
	maxFullTerms = 2_000_000     // its links, and the entries of its Jacobian
)

// Network is a coupling matrix, and any values that its nodes and links have. It never changes, and is safe for concurrent use.
type Network struct {
	size int
	a    matrix
	*annotations
	splittings *sync.Map // of the partitions that have been asked for
}

// annotations are what a network has besides its matrix. They are behind a pointer so that a Network is comparable.
type annotations struct {
	names        []string // of the nodes, or nil
	nodes, edges classes
	places       stored // the order of the links in edges. Without one, edges has a class for each offset j - i round the ring
}

func newNetwork(size int, a matrix) *Network {
	return &Network{size, a, new(annotations), new(sync.Map)}
}

// clone returns a copy of n that may be changed.
func (n *Network) clone() *Network { return &Network{n.size, n.a, new(*n.annotations), new(sync.Map)} }

// matrix is one way of holding A.
type matrix interface {
	// row yields the columns and the weights of the links into node i.
	row(i int) iter.Seq2[int, float64]

	// rowSums returns the sum of each row, or just one if the form makes them equal.
	rowSums() []rowSum

	// divided returns the matrix with its rows divided by their sums.
	divided(sums []rowSum) matrix

	// spectrum returns the eigenvalues as distinct does.
	spectrum() ([]eigenvalue, error)
}

// rowSum is the sum of some weights, and that of their magnitudes.
type rowSum struct{ value, norm float64 }

const (
	// weightRounding is a few roundings of each weight as it is read: a sum within it, relative to the
	// norm, is meant to be zero.
	weightRounding = 1e-15

	// rowRounding is ten times as much, for weights that have been normalised as well.
	rowRounding = 1e-14
)

func sumOf(weights []float64) rowSum {
	var s rowSum
	var lost float64 // Neumaier's compensation
	for _, w := range weights {
		next := s.value + w
		if math.Abs(s.value) >= math.Abs(w) {
			lost += (s.value - next) + w
		} else {
			lost += (w - next) + s.value
		}
		s.value, s.norm = next, s.norm+math.Abs(w)
	}
	s.value = snap(s.value+lost, weightRounding*s.norm)
	return s
}

// AllToAll returns the network with a link of weight 1 between any two distinct nodes.
func AllToAll(size int) (*Network, error) {
	if err := checkSize("an all-to-all network", size, 1, maxAllToAll); err != nil {
		return nil, err
	}
	return newNetwork(size, complete{size, 1}), nil
}

// Ring returns the network in which each node receives, with weight 1, from
// the nodes at most radius places away on either side.
func Ring(size, radius int) (*Network, error) {
	if err := checkSize("a ring", size, 2, maxSize); err != nil {
		return nil, err
	}
	if radius < 1 || radius > size/2 {
		return nil, fmt.Errorf("the radius of a ring of %d nodes must be from 1 to %d, not %d", size, size/2, radius)
	}
	w := make([]float64, size)
	for d := 1; d <= radius; d++ {
		w[d], w[size-d] = 1, 1
	}
	return newNetwork(size, newCirculant(w)), nil
}

// Path returns the chain in which each node receives, with weight 1, from the one before it and the one after it.
func Path(size int) (*Network, error) {
	if err := checkSize("a path", size, 2, maxSize); err != nil {
		return nil, err
	}
	var links []link
	for i := 1; i < size; i++ {
		links = append(links, link{receiver: i, sender: i - 1, weight: 1}, link{receiver: i - 1, sender: i, weight: 1})
	}
	return fromLinks(size, links)
}

// Circulant returns the network with A[i][j] = w[(j - i) mod N].
func Circulant(w []float64) (*Network, error) {
	if err := checkSize("a circulant network", len(w), 1, maxSize); err != nil {
		return nil, err
	}
	if j := slices.IndexFunc(w, badWeight); j >= 0 {
		return nil, fmt.Errorf("weight %d is %v; %s", j+1, w[j], weightRange)
	}
	return newNetwork(len(w), newCirculant(w)), nil
}

// Random returns a directed network without self-coupling, in which each link
// of weight 1 is present with the given probability. The arguments decide the
// network on every platform: the links are drawn row by row from SplitMix64.
func Random(size int, probability float64, seed uint64) (*Network, error) {
	if err := checkSize("a random network", size, 1, maxRandom); err != nil {
		return nil, err
	}
	if probability < 0 || probability > 1 || math.IsNaN(probability) {
		return nil, fmt.Errorf("the probability of a link must be from 0 to 1, not %v", probability)
	}
	// The number of links is within a few times its square root of the mean, and a row may pass the limit.
	mean := min(probability*float64(size)*float64(size), maxLinks)
	if err := memory.Check(fmt.Sprintf("the network, with %.0f links,", mean), bytesPerLink*memory.Bytes(mean), sparser); err != nil {
		return nil, err
	}
	links := make([]link, 0, int(mean)+size)
	random := splitMix(seed)
	for i := range size {
		for j := range size {
			if i != j && random.uniform() < probability {
				links = append(links, link{receiver: i, sender: j, weight: 1})
			}
		}
		if len(links) > maxLinks {
			return nil, errTooManyLinks
		}
	}
	return fromLinks(size, links)
}

// splitMix is the generator of Steele, Lea and Flood. It is written out so that
// no release of Go can change a study's network.
type splitMix uint64

func (s *splitMix) uniform() float64 {
	*s += 0x9e3779b97f4a7c15
	z := uint64(*s)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return float64((z^z>>31)>>11) / (1 << 53)
}

// Dense returns the network with A[i][j] = rows[i][j].
func Dense(rows [][]float64) (*Network, error) {
	var links []link
	for i, row := range rows {
		if len(row) != len(rows) {
			return nil, fmt.Errorf("row %d has %d weights, but the matrix has %d rows; it must be square", i+1, len(row), len(rows))
		}
		for j, w := range row {
			if badWeight(w) {
				return nil, fmt.Errorf("the weight in row %d, column %d is %v; %s", i+1, j+1, w, weightRange)
			}
			if w != 0 {
				links = append(links, link{receiver: i, sender: j, weight: w})
			}
		}
		if len(links) > maxLinks {
			return nil, errTooManyLinks
		}
	}
	return fromLinks(len(rows), links)
}

// Size returns the number of nodes.
func (n *Network) Size() int { return n.size }

// Uniform returns the weight of every link, if the network is all-to-all.
func (n *Network) Uniform() (weight float64, ok bool) {
	c, ok := n.a.(complete)
	return c.weight, ok
}

// Normalized returns the network with each row divided by its sum.
func (n *Network) Normalized() (*Network, error) {
	sums := n.a.rowSums()
	switch i := slices.IndexFunc(sums, func(s rowSum) bool { return math.Abs(s.value) <= sumTolerance*s.norm }); {
	case i < 0:
		next := n.clone()
		next.a = n.a.divided(sums)
		return next, nil
	case sums[i].norm == 0:
		return nil, fmt.Errorf("cannot normalize: row %d is empty, so that node receives from no other; give it a link", i+1)
	default:
		return nil, fmt.Errorf("cannot normalize: row %d sums to 0; change its weights, or leave out normalize", i+1)
	}
}

var errTooManyLinks = fmt.Errorf("the network has more than the limit of %d links; only all-to-all, ring and circulant networks can have more", maxLinks)

// maxWeight keeps the squares of sums of weights far from overflow.
const maxWeight = 1e100

const weightRange = "a weight must be finite and at most 1e100 in magnitude"

func badWeight(w float64) bool { return math.IsNaN(w) || math.Abs(w) > maxWeight }

func checkSize(what string, size, least, most int) error {
	switch {
	case size == 0 && least == 1:
		return errors.New("the network has no nodes; its size must be at least 1")
	case size < least || size > most:
		return fmt.Errorf("the size of %s must be from %d to %d, not %d", what, least, most, size)
	}
	return nil
}
