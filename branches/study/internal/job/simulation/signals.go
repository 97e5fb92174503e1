package simulation

import (
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/branches/study/internal/tables"
	"github.com/contin-dde/contin/internal/spell"
	"github.com/contin-dde/contin/models/expr"
	"github.com/contin-dde/contin/models/simulate"
)

// element returns which of the names a word means, and at which nodes lo, ..., hi-1: v means all, and
// in a network v_3 means the third. The index is -1 if it means none.
func element(m *plan.Model, word string, names []string) (index, lo, hi int) {
	if index = slices.Index(names, word); index >= 0 {
		return index, 0, m.Nodes()
	}
	cut := strings.LastIndexByte(word, '_')
	node, err := strconv.Atoi(word[cut+1:])
	if index = slices.Index(names, word[:max(cut, 0)]); m.Network == nil || index < 0 || err != nil || node < 1 || node > m.Nodes() {
		return -1, 0, 0
	}
	return index, node - 1, node
}

// elementName returns that of an element of a simulation's state.
func elementName(m *plan.Model, v int) string {
	name := m.System.Signature().Variables[v/m.Nodes()]
	if m.Network == nil {
		return name
	}
	return name + "_" + strconv.Itoa(v%m.Nodes()+1)
}

const maxExpanded = 10_000_000 // characters of an expression, times the nodes at which it differs

// signalReader reads the tables of a simulation that give something for each node.
type signalReader struct {
	*tables.Reader
	values map[string]float64 // that an expression may use
	own    []string           // the names among them that differ from node to node
	seed   uint64
}

func newSignalReader(r *tables.Reader, parameters []float64, seed uint64) signalReader {
	sr := signalReader{Reader: r, values: map[string]float64{}, seed: seed}
	for _, name := range []string{"i", "random"} {
		if !slices.Contains(r.Model.Parameters.Names, name) && (name != "i" || r.Model.Network != nil) {
			sr.own, sr.values[name] = append(sr.own, name), 0
		}
	}
	if r.Model.Network != nil {
		sr.values["N"] = float64(r.Model.Nodes())
	}
	for k, name := range r.Model.Parameters.Names {
		sr.values[name] = parameters[k]
	}
	return sr
}

// table returns the signal of each of the names at each node, or nil where it gives none.
// A row whose signals are all one and the same has just that one.
func (r signalReader) table(table *source.Value, kind string, names []string, timeless bool) [][]simulate.Signal {
	rows := make([][]simulate.Signal, len(names))
	if len(names) == 0 && table != nil {
		r.Fail(table, fmt.Sprintf("the model has no %s", kind))
	}
	if r.Err() != nil || table == nil || !r.Is(table, source.Table, fmt.Sprintf("%s = { %s = 0.1 }", table.Key, names[0])) {
		return rows
	}
	n := r.Model.Nodes()
	for _, whole := range []bool{true, false} { // v_3 wins over v
		for _, item := range table.Items {
			k, lo, _ := element(r.Model, item.Key, names)
			switch {
			case k < 0:
				r.Fail(item, fmt.Sprintf("unknown %s %q in %s; %s", kind, item.Key, table.Key, spell.Hint(item.Key, names)))
			case whole != slices.Contains(names, item.Key) || r.Err() != nil:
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

func (r signalReader) row(key *source.Value, timeless bool) (row []simulate.Signal) {
	n := r.Model.Nodes()
	switch {
	case key.Type == source.List && r.Model.Network == nil:
		r.Fail(key, key.Name()+" is a list, which gives a value for each node of a network; without one, give one value")
	case key.Type == source.List && len(key.Items) != n:
		r.Fail(key, fmt.Sprintf("%s has %d values, but the network has %d nodes; give one for each, or just one", key.Name(), len(key.Items), n))
	case key.Type == source.List:
		for i, item := range key.Items {
			row = append(row, r.signal(key, item, i, timeless))
		}
	case slices.ContainsFunc(source.Words(key.Text), func(word string) bool { return slices.Contains(r.own, word) }):
		if len(key.Text)*n > maxExpanded {
			r.Fail(key, fmt.Sprintf("%s is compiled for each of %d nodes, which passes the limit of %d characters; shorten it, or take fewer nodes", key.Name(), n, maxExpanded))
		}
		for i := 0; i < n && r.Err() == nil; i++ {
			row = append(row, r.signal(key, key, i, timeless))
		}
	default:
		row = append(row, r.signal(key, key, 0, timeless))
	}
	return row
}

// signal compiles n, which is the value of a key at the node i.
func (r signalReader) signal(key, n *source.Value, i int, timeless bool) simulate.Signal {
	if n.Type != source.String {
		return simulate.Constant(r.Number(n))
	}
	for _, name := range r.own {
		if r.values[name] = float64(i + 1); name == "random" {
			r.values[name] = r.random(key.Name(), i)
		}
	}
	if timeless {
		x, err := expr.Constant(n.Text, r.values)
		if err != nil {
			r.FailIn(n, err)
		}
		return simulate.Constant(x)
	}
	signal, err := expr.NewSignal(n.Text, r.values)
	if err != nil {
		r.FailIn(n, err)
		return simulate.Constant(0)
	}
	return signal
}

// random returns a number in [0, 1) that depends only on the seed, its use and the node.
func (r signalReader) random(use string, i int) float64 {
	hash := fnv.New64a()
	_, _ = fmt.Fprint(hash, r.seed, " ", i, " ", use) // a hash takes all
	generator := rand.NewPCG(r.seed, hash.Sum64())
	generator.Uint64()
	return float64(generator.Uint64()>>11) * 0x1p-53
}

// numbers returns the constants that a table gives for the state, or nil if there is no table.
func (r signalReader) numbers(table *source.Value) (x []float64) {
	for _, row := range r.table(table, "variable", r.Model.System.Signature().Variables, true) {
		for _, signal := range widen(row, r.Model.Nodes()) {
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
