package tables

import (
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/models/network"
)

// NetworkFile is a file from which a network or its values were read.
type NetworkFile struct {
	Name       string // as the study gives it
	Path, Text string
}

// FailNetwork reports a fault at [network].
func (r *Reader) FailNetwork(message string) { r.Fail(r.network, message) }

// TopologyKeys gives the keys that each topology takes.
var TopologyKeys = map[string][]string{
	"all-to-all": {"size"},
	"path":       {"size"},
	"ring":       {"size", "radius"},
	"random":     {"size", "probability", "seed"},
}

func (r *Reader) readNetwork(table *source.Value) *network.Network {
	if r.network = table; !r.Table(table, networkSection) {
		return nil
	}
	form := networkForm(r, table)
	if r.Err() != nil {
		return nil
	}
	net, err := r.buildNetwork(table, form)
	if err != nil {
		r.Fail(form, err.Error())
	}
	if r.listed == nil {
		r.listed = &network.File{Network: net}
	}
	if n := table.Get("normalize"); r.Is(n, source.Boolean, "") && n.Bool {
		if net, err = net.Normalized(); err != nil {
			r.Fail(n, err.Error())
		}
	}
	return net
}

// networkForm returns the one key that gives the network, having checked that
// the others go with it.
func networkForm(r *Reader, table *source.Value) *source.Value {
	var form *source.Value
	for _, n := range table.Items {
		if !slices.Contains([]string{"topology", "circulant", "matrix", "file", "text"}, n.Key) {
			continue
		}
		if form != nil {
			r.Fail(n, fmt.Sprintf("%s and %s each give the whole network; keep one of them", form.Key, n.Key))
		}
		form = n
	}
	if form == nil {
		r.Fail(table, "[network] needs one of topology, circulant, matrix, file and text")
		return nil
	}
	what, extra := form.Key, []string(nil)
	if form.Key == "topology" {
		name := r.Choice(form, "all-to-all", "ring", "path", "random")
		what, extra = fmt.Sprintf("topology = %q", name), TopologyKeys[name]
	}
	for _, n := range table.Items {
		if n.Key == "directed" && form.Key != "file" && form.Key != "text" {
			r.Fail(n, fmt.Sprintf("directed says how to read the links of a file or a text, and does not go with %s; remove it", what))
		}
		if n != form && n.Key != "normalize" && n.Key != "directed" && !slices.Contains(extra, n.Key) {
			r.Fail(n, fmt.Sprintf("%s does not go with %s; remove it", n.Key, what))
		}
	}
	return form
}

func (r *Reader) buildNetwork(table, form *source.Value) (*network.Network, error) {
	var build func() (*network.Network, error)
	switch form.Key {
	case "topology":
		build = readTopology(r, table, form.Text)
	case "circulant":
		weights := r.Numbers(form, "[0, 1, 1]")
		build = func() (*network.Network, error) { return network.Circulant(weights) }
	case "matrix":
		rows := readMatrix(r, form)
		build = func() (*network.Network, error) { return network.Dense(rows) }
	default:
		format := network.Format{Columns: r.wantedColumns(table.Parent)}
		if n := table.Get("directed"); r.Is(n, source.Boolean, "") {
			if format.Direction = network.Undirected; n.Bool {
				format.Direction = network.Directed
			}
		}
		data, where := r.contents(form)
		build = func() (*network.Network, error) {
			f, err := format.Read(data)
			if err != nil {
				return nil, fmt.Errorf("%s%w", where, err)
			}
			r.listed = f
			r.passWarnings(form, where)
			return f.Network, nil
		}
	}
	if r.Err() != nil {
		return nil, r.Err()
	}
	return build()
}

func readTopology(r *Reader, table *source.Value, name string) func() (*network.Network, error) {
	size := r.Integer(r.Need(table, "size", "10"), 1, math.MaxInt32)
	switch name {
	case "ring":
		radius := max(1, r.Integer(table.Get("radius"), 1, math.MaxInt32))
		return func() (*network.Network, error) { return network.Ring(size, radius) }
	case "path":
		return func() (*network.Network, error) { return network.Path(size) }
	case "random":
		probability := r.Between(r.Need(table, "probability", "0.2"), 0, 1)
		seed := r.Integer(table.Get("seed"), 0, math.MaxInt)
		return func() (*network.Network, error) { return network.Random(size, probability, uint64(seed)) }
	default:
		return func() (*network.Network, error) { return network.AllToAll(size) }
	}
}

func readMatrix(r *Reader, n *source.Value) [][]float64 {
	const example = "[[0, 1], [1, 0]]"
	if !r.Is(n, source.List, example) {
		return nil
	}
	rows := make([][]float64, len(n.Items))
	for i, row := range n.Items {
		if rows[i] = r.Numbers(row, example); len(rows[i]) != len(rows) {
			r.Fail(row, fmt.Sprintf("the matrix must be square: it has %d rows, and row %d has length %d", len(rows), i+1, len(rows[i])))
		}
	}
	return rows
}

// contents returns what a key file or text gives, and what a message about that begins with.
func (r *Reader) contents(n *source.Value) (data []byte, where string) {
	name := r.Text(n)
	if n.Key == "text" || r.Err() != nil {
		return []byte(name), ""
	}
	k := slices.IndexFunc(r.Files, func(f NetworkFile) bool { return f.Name == name })
	if k < 0 {
		f, err := r.File().Open(name)
		if err != nil {
			r.Fail(n, err.Error())
			return nil, ""
		}
		k, r.Files = len(r.Files), append(r.Files, NetworkFile{Name: name, Path: f.Path, Text: f.Text})
	}
	return []byte(r.Files[k].Text), r.Files[k].Path + ": "
}

// passWarnings gives those that reading a file has just added.
func (r *Reader) passWarnings(n *source.Value, where string) {
	for _, warning := range r.listed.Warnings {
		r.Warn(n, where+warning)
	}
	r.listed.Warnings = nil
}
