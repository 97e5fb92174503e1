package simulation

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/branches/study/internal/tables"
	"github.com/contin-dde/contin/internal/spell"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
	"github.com/contin-dde/contin/models/simulate"
)

// element is one of some names at the nodes lo, ..., hi-1.
type element struct {
	index, lo, hi int
	numbered      bool      // the word names its node
	part          expr.Part // of the word, if that is a complex variable
}

// elements returns which of the names a word means, or nil. v means all nodes, and in a network
// v_3 means the third; z means re(z) and im(z).
func elements(m *plan.Model, word string, names []string) []element {
	find := func(word string, e element) (found []element) {
		if e.index = slices.Index(names, word); e.index >= 0 {
			return []element{e}
		}
		for _, e.part = range []expr.Part{expr.Re, expr.Im} {
			if e.index = slices.Index(names, expr.Component{Name: word, Part: e.part}.String()); e.index >= 0 {
				found = append(found, e)
			}
		}
		return found
	}
	if found := find(word, element{hi: m.Nodes()}); found != nil {
		return found
	}
	if stem, node := spell.CutNode(word); m.Network != nil && 1 <= node && node <= m.Nodes() {
		return find(stem, element{lo: node - 1, hi: node, numbered: true})
	}
	return nil
}

// elementName returns that of an element of a simulation's state.
func elementName(m *plan.Model, v int) string {
	name := models.Variables(m.System)[v/m.Nodes()]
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
	seed   uint64
}

func newSignalReader(r *tables.Reader, parameters []float64, seed uint64) signalReader {
	sr := signalReader{Reader: r, values: map[string]float64{}, seed: seed}
	if r.Model.Network != nil {
		sr.values["N"] = float64(r.Model.Nodes())
	}
	for k, name := range r.Model.Declared() {
		sr.values[name] = parameters[k]
	}
	return sr
}

// entry is what a key of a table gives for an element.
type entry struct {
	element
	key      *source.Value
	order    int // of the derivative that is taken
	timeless bool
}

// compareEntries puts last the entry that says most exactly what it is for.
func compareEntries(a, b entry) int {
	rank := func(e entry) (n int) {
		if e.numbered {
			n += 2
		}
		if e.part == expr.Whole {
			n++
		}
		return n
	}
	return cmp.Or(cmp.Compare(b.order, a.order), cmp.Compare(rank(a), rank(b)))
}

// table returns the signal of each of the names at each node, or nil where it gives none.
// A row whose signals are all one and the same has just that one.
//
// A function of time gives the derivatives of its variable too, unless they have keys of their own.
func (r signalReader) table(table *source.Value, kind string, names []string, timeless bool) [][]simulate.Signal {
	rows := make([][]simulate.Signal, len(names))
	if len(names) == 0 && table != nil {
		r.Fail(table, fmt.Sprintf("the model has no %s", kind))
	}
	if r.Err() != nil || table == nil || !r.Is(table, source.Table, fmt.Sprintf("%s = { %s = 0.1 }", table.Key, expr.ParseComponent(names[0]).Name)) {
		return rows
	}
	var entries []entry
	for _, item := range table.Items {
		found := elements(r.Model, item.Key, names)
		if err := r.Model.CheckSingle(item.Key); found == nil && err != nil && kind == "parameter" {
			r.Fail(item, err.Error())
		} else if found == nil {
			r.Fail(item, fmt.Sprintf("unknown %s %q in %s; %s", kind, item.Key, table.Key, spell.Hint(item.Key, names)))
		}
		for _, at := range found {
			e := entry{element: at, key: item, timeless: timeless}
			for c := expr.ParseComponent(names[e.index]); e.index >= 0 && (e.order == 0 || !timeless); e.order++ {
				entries = append(entries, e)
				c.Order++
				e.index = slices.Index(names, c.String())
			}
		}
	}
	slices.SortStableFunc(entries, compareEntries)
	for _, e := range entries {
		if table.Key == "noise" { // each part of a complex variable has the same
			e.part = expr.Whole
		}
		switch {
		case r.Err() != nil:
		case e.numbered:
			rows[e.index] = widen(rows[e.index], r.Model.Nodes())
			rows[e.index][e.lo] = r.signal(e, e.key, e.lo)
		default:
			rows[e.index] = r.row(e)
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

func (r signalReader) row(e entry) (row []simulate.Signal) {
	key, n := e.key, r.Model.Nodes()
	switch {
	case key.Type == source.List && r.Model.Network == nil:
		r.Fail(key, key.Name()+" is a list, which gives a value for each node of a network; without one, give one value")
	case key.Type == source.List && len(key.Items) != n:
		r.Fail(key, fmt.Sprintf("%s has %d values, but the network has %d nodes; give one for each, or just one", key.Name(), len(key.Items), n))
	case key.Type == source.List:
		for i, item := range key.Items {
			row = append(row, r.signal(e, item, i))
		}
	case slices.ContainsFunc(source.Words(key.Text), func(word string) bool { return slices.Contains(r.own(e), word) }):
		if len(key.Text)*n > maxExpanded {
			r.Fail(key, fmt.Sprintf("%s is compiled for each of %d nodes, which passes the limit of %d characters; shorten it, or take fewer nodes", key.Name(), n, maxExpanded))
		}
		for i := 0; i < n && r.Err() == nil; i++ {
			row = append(row, r.signal(e, key, i))
		}
	default:
		row = append(row, r.signal(e, key, 0))
	}
	return row
}

// own returns the names that differ from node to node. Where i is the imaginary unit, the node's number is j.
func (r signalReader) own(e entry) []string {
	names := []string{"random"}
	switch {
	case r.Model.Network == nil:
	case e.part == expr.Whole:
		names = append(names, "i")
	default:
		names = append(names, "j")
	}
	return slices.DeleteFunc(append(names, r.Model.NodeValues...), func(name string) bool { return slices.Contains(r.Model.Parameters.Names, name) })
}

// signal compiles n, which is the value of an entry at the node i.
func (r signalReader) signal(e entry, n *source.Value, i int) simulate.Signal {
	if n.Type != source.String {
		if x := r.Number(n); e.order == 0 && e.part != expr.Im {
			return simulate.Constant(x)
		}
		return simulate.Constant(0)
	}
	own := r.own(e)
	for _, name := range own {
		if r.values[name] = float64(i + 1); name == "random" {
			r.values[name] = r.random(e.key.Name(), i)
		}
	}
	r.Model.ValuesAt(r.values, i)
	defer maps.DeleteFunc(r.values, func(name string, _ float64) bool { return slices.Contains(own, name) })
	formula := expr.Formula{Text: n.Text, Values: r.values, Part: e.part, Order: e.order}
	if e.timeless {
		x, err := formula.Constant()
		if err != nil {
			r.FailIn(n, err)
		}
		return simulate.Constant(x)
	}
	signal, err := formula.Signal()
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
	variables := models.Variables(r.Model.System)
	for v, row := range r.table(table, "variable", variables, true) {
		if row != nil && r.Model.Memory().IsAlgebraic(v) {
			r.Fail(table, fmt.Sprintf("%s is fixed by an algebraic equation, so it takes no %s; give that to a differential variable", variables[v], table.Key))
		}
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
