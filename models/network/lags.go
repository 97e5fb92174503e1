package network

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/contin-dde/contin/internal/relay"
	"github.com/contin-dde/contin/models"
)

// lagged is a node whose delays may depend on the values of nodes and links.
type lagged interface {
	// Delay returns one of the delays, as a function of the inputs of the Signature and then of the values.
	Delay(d int) models.Function
}

// lags are the distinct delays that the values of a composite give. A delay of the node has a copy for each set of
// the values that it depends on; and if it depends on the state too, for each cell.
type lags struct {
	node   models.Node
	values relay.Values
	copies []copies // by delay of the node
	index  map[lagKey]int
}

type copies struct {
	delay  models.Function
	cells  []int
	values [][]float64 // a row for each value; nil unless the delay depends on it
}

type lagKey struct {
	delay, cell int
	values      string
}

// newLags returns nil if no delay of the node depends on a value.
func newLags(node models.Node) *lags {
	l := &lags{node: node, values: valuesOf(node), index: map[lagKey]int{}}
	if !slices.ContainsFunc(l.values.OfDelay, func(inputs []int) bool { return inputs != nil }) {
		return nil
	}
	for d := range node.Delays().Outputs() {
		l.copies = append(l.copies, copies{delay: node.(lagged).Delay(d), values: make([][]float64, len(l.values.Inputs))})
	}
	return l
}

// find returns a provisional number for the delay d at a cell, with the values in column k of a table.
func (l *lags) find(d, cell int, table [][]float64, k int) int {
	c, key := &l.copies[d], lagKey{delay: d}
	if len(c.delay.Entries()) > 0 {
		key.cell = cell
	}
	var bits []byte
	for _, v := range l.values.OfDelay[d] {
		bits = binary.LittleEndian.AppendUint64(bits, math.Float64bits(table[v][k]))
	}
	key.values = string(bits)
	if _, ok := l.index[key]; !ok {
		l.index[key], c.cells = len(c.cells), append(c.cells, cell)
		for _, v := range l.values.OfDelay[d] {
			c.values[v] = append(c.values[v], table[v][k])
		}
	}
	return l.index[key]*len(l.copies) + d
}

// function returns all the copies of each delay in turn, and gives the inputs and the bounds their final numbers.
// own[i][c] is the input that is input i of the node at the cell c.
func (l *lags) function(inputs []models.Input, distributed []models.Distributed, own [][]int) (all stacked) {
	first := make([]int, len(l.copies))
	for d, c := range l.copies {
		if first[d] = all.Outputs(); c.cells == nil {
			continue
		}
		part := &coupled{f: c.delay, g: unlinked{}, cells: len(c.cells), own: make([][]int, len(own)), atCells: c.values}
		for i := 0; i < len(own) && len(c.delay.Entries()) > 0; i++ {
			for _, cell := range c.cells {
				part.own[i] = append(part.own[i], own[i][cell])
			}
		}
		all.add(part)
	}
	number := func(d *int) {
		if *d >= 0 {
			*d = first[*d%len(first)] + *d/len(first)
		}
	}
	for q := range inputs {
		number(&inputs[q].Delay)
	}
	for k := range distributed {
		number(&distributed[k].From)
		number(&distributed[k].To)
	}
	l.index = nil
	return all
}

// name returns a variable that has the k-th output of the function as its delay, with the values that give that.
func (l *lags) name(k int) string {
	d := 0
	for ; k >= len(l.copies[d].cells); d++ {
		k -= len(l.copies[d].cells)
	}
	var words []string
	for _, v := range l.values.OfDelay[d] {
		name := l.values.Inputs[v].Name
		if l.values.Inputs[v].Of == relay.Sender {
			name += "_j"
		}
		words = append(words, fmt.Sprintf("%s = %g", name, l.copies[d].values[v][k]))
	}
	if words == nil {
		return models.DelayName(l.node, d)
	}
	return models.DelayName(l.node, d) + " with " + strings.Join(words, " and ")
}
