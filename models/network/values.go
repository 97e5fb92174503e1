package network

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/james-bowman/sparse"

	"github.com/contin-dde/contin/internal/memory"
	"github.com/contin-dde/contin/internal/relay"
	"github.com/contin-dde/contin/models"
)

// classes sorts the nodes, or the links, by their values: two are of one class if they agree in all.
// The zero value has no values, and one class.
type classes struct {
	names  []string
	of     []int       // the class of each, counted from 0 in order of appearance; nil if there are no values
	values [][]float64 // by class, and then by name
}

func (c classes) count() int { return max(1, len(c.values)) }

// nodeClass returns the class of the values of a node. It is below n.nodes.count().
func (n *Network) nodeClass(i int) int {
	if n.nodes.of == nil {
		return 0
	}
	return n.nodes.of[i]
}

// linkClass returns the class of the values of a link that exists. It is below n.edges.count().
// The weight is no part of it.
func (n *Network) linkClass(receiver, sender int) int {
	switch {
	case n.edges.of == nil:
		return 0
	case n.places.CSR == nil:
		return n.edges.of[(sender-receiver+n.size)%n.size]
	}
	senders, _ := n.places.span(receiver)
	k, _ := slices.BinarySearch(senders, sender)
	return n.edges.of[n.places.RawMatrix().Indptr[receiver]+k]
}

// valueRounding is the relative difference within which two values are meant to be equal: that of twelve digits, as for row sums.
const valueRounding = sumTolerance

// with returns the classes that a further value gives. Where x is NaN there is no element, and the class is 0.
func (c classes) with(name string, x []float64) classes {
	distinct := slices.Compact(slices.Sorted(slices.Values(x)))
	meant := slices.Clone(distinct)
	for k := 1; k < len(meant); k++ {
		if meant[k]-meant[k-1] <= valueRounding*math.Abs(meant[k]) {
			meant[k] = meant[k-1]
		}
	}
	type pair struct {
		class int
		value float64
	}
	next, index := classes{names: append(slices.Clip(c.names), name), of: make([]int, len(x))}, map[pair]int{}
	for k, value := range x {
		if math.IsNaN(value) {
			continue
		}
		at, _ := slices.BinarySearch(distinct, value)
		p, old := pair{value: meant[at]}, []float64(nil)
		if c.of != nil {
			p.class, old = c.of[k], c.values[c.of[k]]
		}
		if _, ok := index[p]; !ok {
			index[p], next.values = len(next.values), append(next.values, append(slices.Clip(old), p.value))
		}
		next.of[k] = index[p]
	}
	return next
}

// differing returns the first value in which two classes differ, as each has it.
func (c classes) differing(a, b int) (name string, x, y float64) {
	k := 0
	for c.values[a][k] == c.values[b][k] {
		k++
	}
	return c.names[k], c.values[a][k], c.values[b][k]
}

// describe names the values of a class.
func (c classes) describe(class int) string {
	words := make([]string, len(c.names))
	for k, name := range c.names {
		words[k] = fmt.Sprintf("%s = %.12g", name, c.values[class][k])
	}
	return strings.Join(words, " and ")
}

func (n *Network) checkName(name string) error {
	if slices.Contains(n.nodes.names, name) || slices.Contains(n.edges.names, name) {
		return fmt.Errorf("the network already has values called %q; choose another name", name)
	}
	return nil
}

// WithNodes returns the network in which each node has a value of the given name, for equations that list it in their Nodes.
// Values that agree to eleven digits are made equal. A pattern needs all values of its nodes to agree, whether the equations use them or not.
func (n *Network) WithNodes(name string, values []float64) (*Network, error) {
	if len(values) != n.size {
		return nil, fmt.Errorf("%s has %d values, but the network has %d nodes; give one for each", name, len(values), n.size)
	}
	if i := slices.IndexFunc(values, badWeight); i >= 0 {
		return nil, badValue(name, values[i], "at "+n.nodeName(i))
	}
	next := n.clone()
	next.nodes = n.nodes.with(name, values)
	return next, n.checkName(name)
}

func badValue(name string, x float64, place string) error {
	if math.IsNaN(x) {
		return fmt.Errorf("%s has no value %s, or one that is not a finite number; give it one", name, place)
	}
	return fmt.Errorf("%s is %v %s; a value must be finite and at most 1e100 in magnitude", name, x, place)
}

// WithLinks is WithNodes for the links. It asks for the value of each link that has a weight.
func (n *Network) WithLinks(name string, value func(receiver, sender int) float64) (*Network, error) {
	count := 0
	for i := range n.size {
		for j := range n.a.row(i) {
			if count++; count > maxLinks {
				return nil, fmt.Errorf("the network has more than the limit of %d links that can have values; %s", maxLinks, sparser)
			}
			if x := value(i, j); badWeight(x) {
				return nil, badValue(name, x, "on the link from "+n.nodeName(j)+" to "+n.nodeName(i))
			}
		}
	}
	if err := memory.Check(fmt.Sprintf("%s, on %d links,", name, count), memory.Bytes(bytesPerValue*count), sparser); err != nil {
		return nil, err
	}
	next := n.clone()
	if offsets := n.byOffset(value); offsets != nil {
		if next.edges = n.edges.with(name, offsets); next.edges.count() > 1 {
			next.a = newCirculant(n.FirstRow())
		}
		return next, n.checkName(name)
	}
	starts, senders, values := make([]int, n.size+1), make([]int, count), make([]float64, count)
	if n.edges.of != nil {
		next.edges.of = make([]int, count)
	}
	for k, l := range n.links() {
		if starts[l.receiver+1], senders[k], values[k] = k+1, l.sender, value(l.receiver, l.sender); n.edges.of != nil {
			next.edges.of[k] = n.linkClass(l.receiver, l.sender)
		}
	}
	for i := range n.size {
		starts[i+1] = max(starts[i+1], starts[i])
	}
	next.places, next.edges = stored{sparse.NewCSR(n.size, n.size, starts, senders, values)}, next.edges.with(name, values)
	return next, n.checkName(name)
}

// cyclic reports whether a turn of the ring of nodes maps each link to one of the same weight and values.
func (n *Network) cyclic() bool {
	_, irregular := n.a.(stored)
	return !irregular && n.places.CSR == nil
}

// byOffset returns the values of the links into the first node, by sender, if the network stays cyclic with them.
func (n *Network) byOffset(value func(receiver, sender int) float64) []float64 {
	if !n.cyclic() {
		return nil
	}
	first := slices.Repeat([]float64{math.NaN()}, n.size)
	for i := range n.size {
		for j := range n.a.row(i) {
			if x, d := value(i, j), (j-i+n.size)%n.size; i == 0 {
				first[d] = x
			} else if math.Abs(x-first[d]) > valueRounding*math.Abs(x) {
				return nil
			}
		}
	}
	return first
}

// NodeValue returns the function that gives the named value of each node, or nil if there is none.
func (n *Network) NodeValue(name string) func(node int) float64 {
	k := slices.Index(n.nodes.names, name)
	if k < 0 {
		return nil
	}
	return func(i int) float64 { return n.nodes.values[n.nodeClass(i)][k] }
}

// LinkValue is NodeValue for the links that Row yields.
func (n *Network) LinkValue(name string) func(receiver, sender int) float64 {
	k := slices.Index(n.edges.names, name)
	if k < 0 {
		return nil
	}
	return func(i, j int) float64 { return n.edges.values[n.linkClass(i, j)][k] }
}

// valuesOf returns those that the equations of a node use.
func valuesOf(node models.Node) relay.Values {
	if v, ok := node.(relay.Valued); ok {
		return v.Values()
	}
	return relay.Values{}
}

// checkValues reports a value that the node uses and the network lacks.
func (n *Network) checkValues(node models.Node) error {
	for _, v := range valuesOf(node).Inputs {
		if v.Of == relay.Link && n.LinkValue(v.Name) == nil || v.Of != relay.Link && n.NodeValue(v.Name) == nil {
			return fmt.Errorf("the equations use %s, but the network has no such values; give them by WithNodes or WithLinks", v.Name)
		}
	}
	return nil
}

// tabulate returns a row for each value that a node uses: at each cell, which is in the state of the node that cells
// gives, and at each link between them. The row of the cells is nil unless the value is the receiver's.
func (n *Network) tabulate(values []relay.Value, cells []int, links []link) (atCells, atLinks [][]float64) {
	atCells, atLinks = make([][]float64, len(values)), make([][]float64, len(values))
	for k, v := range values {
		c := n.nodes
		if v.Of == relay.Link {
			c = n.edges
		}
		column := slices.Index(c.names, v.Name)
		at := func(class int) float64 {
			if column < 0 {
				return math.NaN()
			}
			return c.values[class][column]
		}
		for _, l := range links {
			class := [...]int{relay.Receiver: n.nodeClass(cells[l.receiver]), relay.Sender: n.nodeClass(cells[l.sender]), relay.Link: l.class}
			atLinks[k] = append(atLinks[k], at(class[v.Of]))
		}
		for i := 0; v.Of == relay.Receiver && i < len(cells); i++ {
			atCells[k] = append(atCells[k], at(n.nodeClass(cells[i])))
		}
	}
	return atCells, atLinks
}

// otherPatterns is the way out for nodes or links that are too unlike for a pattern.
const otherPatterns = `use pattern = "balanced" or "full"`

// checkAlike reports two nodes from first to before end that differ in a value.
func (n *Network) checkAlike(what string, first, end int) error {
	for i := first + 1; i < end && n.nodes.count() > 1; i++ {
		if a, b := n.nodeClass(first), n.nodeClass(i); a != b {
			name, x, y := n.nodes.differing(a, b)
			return fmt.Errorf("%s, because %s is %.12g at %s and %.12g at %s; %s", what, name, x, n.nodeName(first), y, n.nodeName(i), otherPatterns)
		}
	}
	return nil
}

// Sample returns a small system that has each delay of the network, for models.Delays and models.DelayName. It has a node for each
// distinct set of values, and no other use. Of a network that is too large to be simulated, it may miss some delays.
func (n *Network) Sample(node models.Node) models.System {
	cells := make([]int, n.nodes.count())
	for i := range slices.Backward(n.nodes.of) {
		cells[n.nodeClass(i)] = i
	}
	var links []link
	seen, count := map[link]bool{}, 0
	for i := 0; i < n.size && count < maxLinks && (i == 0 || len(cells) > 1 || !n.cyclic()); i++ {
		for j := range n.a.row(i) {
			l := link{receiver: n.nodeClass(i), sender: n.nodeClass(j), class: n.linkClass(i, j), weight: 1}
			if count++; count < maxLinks && !seen[l] {
				seen[l], links = true, append(links, l)
			}
		}
	}
	return n.composite(node, cells, links, numbered(node, len(cells)))
}
