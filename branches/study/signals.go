package study

import (
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/contin-dde/contin/internal/spell"
	"github.com/contin-dde/contin/models/expr"
	"github.com/contin-dde/contin/models/simulate"
)

// nodes returns the size of the network, or 1.
func (m *model) nodes() int {
	if m.network == nil {
		return 1
	}
	return m.network.Size()
}

// element returns which of the names a word means, and at which nodes lo, ..., hi-1: v means all, and
// in a network v_3 means the third. The index is -1 if it means none.
func (m *model) element(word string, names []string) (index, lo, hi int) {
	if index = slices.Index(names, word); index >= 0 {
		return index, 0, m.nodes()
	}
	cut := strings.LastIndexByte(word, '_')
	node, err := strconv.Atoi(word[cut+1:])
	if index = slices.Index(names, word[:max(cut, 0)]); m.network == nil || index < 0 || err != nil || node < 1 || node > m.nodes() {
		return -1, 0, 0
	}
	return index, node - 1, node
}

const maxExpanded = 10_000_000 // characters of an expression, times the nodes at which it differs

// signalReader reads the tables of a simulation that give something for each node.
type signalReader struct {
	*reader
	model  *model
	values map[string]float64 // that an expression may use
	own    []string           // the names among them that differ from node to node
	seed   uint64
}

func (s *Study) signalReader(r *reader, parameters []float64, seed uint64) signalReader {
	sr := signalReader{reader: r, model: s.model, values: map[string]float64{}, seed: seed}
	for _, name := range []string{"i", "random"} {
		if !slices.Contains(s.parameters.names, name) && (name != "i" || s.model.network != nil) {
			sr.own, sr.values[name] = append(sr.own, name), 0
		}
	}
	if s.model.network != nil {
		sr.values["N"] = float64(s.model.nodes())
	}
	for k, name := range s.parameters.names {
		sr.values[name] = parameters[k]
	}
	return sr
}

// table returns the signal of each of the names at each node, or nil where it gives none.
// A row whose signals are all one and the same has just that one.
func (r signalReader) table(table *node, kind string, names []string, timeless bool) [][]simulate.Signal {
	rows := make([][]simulate.Signal, len(names))
	if len(names) == 0 && table != nil {
		r.fail(table, fmt.Sprintf("the model has no %s", kind))
	}
	if r.err != nil || table == nil || !r.is(table, aTable, fmt.Sprintf("%s = { %s = 0.1 }", table.key, names[0])) {
		return rows
	}
	n := r.model.nodes()
	for _, whole := range []bool{true, false} { // v_3 wins over v
		for _, item := range table.items {
			k, lo, _ := r.model.element(item.key, names)
			switch {
			case k < 0:
				r.fail(item, fmt.Sprintf("unknown %s %q in %s; %s", kind, item.key, table.key, spell.Hint(item.key, names)))
			case whole != slices.Contains(names, item.key) || r.err != nil:
			case whole:
				rows[k] = r.row(item, timeless)
			default:
				rows[k] = widen(rows[k], n)
				rows[k][lo] = r.signal(item, item, lo, timeless)
			}
		}
	}
	return rows
}

// widen returns a row with a place for each of n nodes.
func widen(row []simulate.Signal, n int) []simulate.Signal {
	switch len(row) {
	case 0:
		return make([]simulate.Signal, n)
	case 1:
		return slices.Repeat(row, n)
	}
	return row
}

func (r signalReader) row(key *node, timeless bool) (row []simulate.Signal) {
	n := r.model.nodes()
	switch {
	case key.shape == aList && r.model.network == nil:
		r.fail(key, key.name()+" is a list, which gives a value for each node of a network; without one, give one value")
	case key.shape == aList && len(key.items) != n:
		r.fail(key, fmt.Sprintf("%s has %d values, but the network has %d nodes; give one for each, or just one", key.name(), len(key.items), n))
	case key.shape == aList:
		for i, item := range key.items {
			row = append(row, r.signal(key, item, i, timeless))
		}
	case slices.ContainsFunc(strings.FieldsFunc(key.text, notInName), func(word string) bool { return slices.Contains(r.own, word) }):
		if len(key.text)*n > maxExpanded {
			r.fail(key, fmt.Sprintf("%s is compiled for each of %d nodes, which passes the limit of %d characters; shorten it, or take fewer nodes", key.name(), n, maxExpanded))
		}
		for i := 0; i < n && r.err == nil; i++ {
			row = append(row, r.signal(key, key, i, timeless))
		}
	default:
		row = append(row, r.signal(key, key, 0, timeless))
	}
	return row
}

// signal compiles n, which is the value of a key at the node i.
func (r signalReader) signal(key, n *node, i int, timeless bool) simulate.Signal {
	if n.shape != aString {
		return simulate.Constant(r.number(n))
	}
	for _, name := range r.own {
		if r.values[name] = float64(i + 1); name == "random" {
			r.values[name] = r.random(key.name(), i)
		}
	}
	if timeless {
		x, err := expr.Constant(n.text, r.values)
		if err != nil {
			r.failIn(n, err)
		}
		return simulate.Constant(x)
	}
	signal, err := expr.NewSignal(n.text, r.values)
	if err != nil {
		r.failIn(n, err)
		return simulate.Constant(0)
	}
	return signal
}

// random returns a number in [0, 1) that depends only on the seed, its use and the node.
func (r signalReader) random(use string, i int) float64 {
	hash := fnv.New64a()
	_, _ = fmt.Fprint(hash, r.seed, " ", i, " ", use) // a hash takes all
	source := rand.NewPCG(r.seed, hash.Sum64())
	source.Uint64()
	return float64(source.Uint64()>>11) * 0x1p-53
}

// numbers returns the constants that a table gives for the state, or nil if there is no table.
func (r signalReader) numbers(table *node) (x []float64) {
	for _, row := range r.table(table, "variable", r.model.system.Signature().Variables, true) {
		for _, signal := range widen(row, r.model.nodes()) {
			if x = append(x, 0); signal != nil {
				x[len(x)-1] = signal.At(0)
			}
		}
	}
	if table == nil {
		return nil
	}
	return x
}
