package study

import (
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/models/network"
)

// topologyKeys gives the keys that each topology takes.
var topologyKeys = map[string][]string{
	"all-to-all": {"size"},
	"ring":       {"size", "radius"},
	"random":     {"size", "probability", "seed"},
}

// readNetwork returns nil if there is no table.
func (s *Study) readNetwork(r *reader, table *node) *network.Network {
	if !r.table(table, networkSection) {
		return nil
	}
	form := networkForm(r, table)
	if r.err != nil {
		return nil
	}
	net, err := s.buildNetwork(r, table, form)
	if err != nil {
		r.fail(form, err.Error())
	}
	if n := table.get("normalize"); r.is(n, aBoolean, "") && n.boolean {
		if net, err = net.Normalized(); err != nil {
			r.fail(n, err.Error())
		}
	}
	return net
}

// networkForm returns the one key that gives the network, having checked that
// the others go with it.
func networkForm(r *reader, table *node) *node {
	var form *node
	for _, n := range table.items {
		if !slices.Contains([]string{"topology", "circulant", "matrix", "file", "text"}, n.key) {
			continue
		}
		if form != nil {
			r.fail(n, fmt.Sprintf("%s and %s each give the whole network; keep one of them", form.key, n.key))
		}
		form = n
	}
	if form == nil {
		r.fail(table, "[network] needs one of topology, circulant, matrix, file and text")
		return nil
	}
	what, extra := form.key, []string(nil)
	if form.key == "topology" {
		name := r.choice(form, "all-to-all", "ring", "random")
		what, extra = fmt.Sprintf("topology = %q", name), topologyKeys[name]
	}
	for _, n := range table.items {
		if n != form && n.key != "normalize" && !slices.Contains(extra, n.key) {
			r.fail(n, fmt.Sprintf("%s does not go with %s; remove it", n.key, what))
		}
	}
	return form
}

func (s *Study) buildNetwork(r *reader, table, form *node) (*network.Network, error) {
	var build func() (*network.Network, error)
	switch form.key {
	case "topology":
		build = readTopology(r, table, form.text)
	case "circulant":
		weights := r.numbers(form, "[0, 1, 1]")
		build = func() (*network.Network, error) { return network.Circulant(weights) }
	case "matrix":
		rows := readMatrix(r, form)
		build = func() (*network.Network, error) { return network.Dense(rows) }
	case "text":
		text := r.string(form)
		build = func() (*network.Network, error) { return network.Read([]byte(text)) }
	default:
		name := r.string(form)
		build = func() (*network.Network, error) { return s.readNetworkFile(r.source, name) }
	}
	if r.err != nil {
		return nil, r.err
	}
	return build()
}

func readTopology(r *reader, table *node, name string) func() (*network.Network, error) {
	size := r.integer(r.need(table, "size", "10"), 1, math.MaxInt32)
	switch name {
	case "ring":
		radius := max(1, r.integer(table.get("radius"), 1, math.MaxInt32))
		return func() (*network.Network, error) { return network.Ring(size, radius) }
	case "random":
		probability := r.between(r.need(table, "probability", "0.2"), 0, 1)
		seed := r.integer(table.get("seed"), 0, math.MaxInt)
		return func() (*network.Network, error) { return network.Random(size, probability, uint64(seed)) }
	default:
		return func() (*network.Network, error) { return network.AllToAll(size) }
	}
}

func readMatrix(r *reader, n *node) [][]float64 {
	const example = "[[0, 1], [1, 0]]"
	if !r.is(n, aList, example) {
		return nil
	}
	rows := make([][]float64, len(n.items))
	for i, row := range n.items {
		if rows[i] = r.numbers(row, example); len(rows[i]) != len(rows) {
			r.fail(row, fmt.Sprintf("the matrix must be square: it has %d rows, and row %d has length %d", len(rows), i+1, len(rows[i])))
		}
	}
	return rows
}

// readNetworkFile reads the file that the study calls name.
func (s *Study) readNetworkFile(study *source, name string) (*network.Network, error) {
	f, err := study.open(name)
	if err != nil {
		return nil, err
	}
	s.paths = append(s.paths, f.path)
	s.input.Files = append(s.input.Files, result.File{Name: name, Text: f.text})
	net, err := network.Read([]byte(f.text))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.path, err)
	}
	return net, nil
}
