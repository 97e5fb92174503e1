package tables

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"path"
	"slices"
	"strconv"

	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/internal/relay"
	"github.com/contin-dde/contin/internal/spell"
	"github.com/contin-dde/contin/models/expr"
	"github.com/contin-dde/contin/models/network"
)

// local is a name that may have a value for each node or each link.
type local struct {
	name   string
	ofLink bool
	key    *source.Value // nil for a column of the network's file, which the equations may use as it is
}

// wantedColumns returns the names and numbers by which the study may ask for a column of the network's file.
func (r *Reader) wantedColumns(root *source.Value) (columns []string) {
	if n := root.Get("model").Get("equations"); n != nil {
		columns = slices.DeleteFunc(source.Words(n.Text), func(word string) bool {
			_, parameter := r.constants[word]
			return parameter || !source.IsName(word)
		})
	}
	if links := root.Get("links"); links != nil {
		for _, n := range links.Items {
			if n.Get("column") != nil && cmp.Or(n.Get("file"), n.Get("text")) == nil || isOwnFile(n, root) {
				columns = append(columns, r.column(n.Get("column")), n.Key)
			}
		}
	}
	return columns
}

// isOwnFile reports whether a value names the file of the network.
func isOwnFile(n, root *source.Value) bool {
	own := root.Get("network").Get("file")
	return own != nil && n.Get("file") != nil && n.Get("file").Text == own.Text
}

func (r *Reader) column(n *source.Value) string {
	if n != nil && n.Type == source.Number {
		return strconv.Itoa(r.Integer(n, 1, math.MaxInt32))
	}
	return r.Text(n)
}

// readValues returns the names in [nodes] and [links], and then those of the columns of the network's file.
// A value takes the place of a parameter of a built-in model.
func (r *Reader) readValues(root *source.Value, m *plan.Model) (all []local) {
	taken := func(name string) bool { return slices.ContainsFunc(all, func(v local) bool { return v.name == name }) }
	for _, heading := range []string{"nodes", "links"} {
		table := root.Get(heading)
		if !r.Is(table, source.Table, "["+heading+"]") {
			continue
		}
		if m.Network == nil {
			r.Fail(table, fmt.Sprintf("[%s] gives values to the %[1]s of a [network], and the study has none; for one system, use [parameters]", heading))
		} else if len(table.Items) > maxValues {
			r.Fail(table, fmt.Sprintf("[%s] has more than the limit of %d names; each takes all its values, as in a = [1, 1.5, 0.7]", heading, maxValues))
		}
		for _, n := range table.Items {
			switch _, set := r.Set.Get(n.Key); {
			case n.Key == "file":
				r.Fail(n, fmt.Sprintf("a file belongs to one name; write a = { file = %q }", n.Text))
			case !source.IsName(n.Key) || n.Key == "t" || n.Key == "N":
				r.Fail(n, fmt.Sprintf("%q cannot name a value; use letters, digits and _, start with a letter, and leave t and N their meanings", n.Key))
			case root.Get("parameters").Get(n.Key) != nil:
				r.Fail(n, fmt.Sprintf("%s is in [parameters] too; remove one of them", n.Key))
			case taken(n.Key):
				r.Fail(n, fmt.Sprintf("%s is in [nodes] too; rename one of them", n.Key))
			case set:
				r.Fail(n, fmt.Sprintf("cannot set %s, which has a value for each of the %s; set a factor of it, as the s of s*%[1]s", n.Key, heading))
			}
			if k := slices.Index(m.Parameters.Names, n.Key); k >= 0 {
				m.Parameters.Names, m.Parameters.Values = slices.Delete(m.Parameters.Names, k, k+1), slices.Delete(m.Parameters.Values, k, k+1)
			}
			all = append(all, local{n.Key, heading == "links", n})
		}
	}
	if r.Err() != nil || m.Network == nil {
		return nil
	}
	ofNodes, ofLinks := r.listed.Columns()
	for k, name := range slices.Concat(ofLinks, ofNodes) {
		if !taken(name) && source.IsName(name) && !slices.Contains([]string{"t", "N", "i", "e", "pi"}, name) {
			all = append(all, local{name: name, ofLink: k < len(ofLinks)})
		}
	}
	return all
}

// maxValues bounds the names in [nodes] or [links], each of which takes a number for every link.
const maxValues = 100

// giveValues gives the network those values that the equations use. Others would break its patterns for nothing.
func (r *Reader) giveValues(all []local, equations string) {
	m := r.Model
	if all == nil {
		return
	}
	text := expr.Model{Equations: equations, Parameters: m.Parameters.Names, Complex: m.Complex, Algebraic: m.Algebraic, Size: m.Nodes()}
	for _, v := range all {
		if v.ofLink {
			text.Links = append(text.Links, v.name)
		} else {
			text.Nodes = append(text.Nodes, v.name)
		}
	}
	sys, err := text.Compile()
	if err != nil { // which compiling them again will report
		m.NodeValues, m.LinkValues = text.Nodes, text.Links
		return
	}
	used := sys.(relay.Valued).Values().Inputs
	for _, v := range all {
		switch at := cmp.Or(v.key, r.network); {
		case r.Err() != nil:
		case !slices.ContainsFunc(used, func(u relay.Value) bool { return u.Name == v.name }):
			if v.key != nil {
				r.Warn(at, fmt.Sprintf("the equations do not use the values of %s, or define that name themselves", v.name))
			}
		case v.ofLink:
			if value := r.linkValues(v); r.Err() == nil {
				r.warnIfTransposed(v, value)
				m.LinkValues = append(m.LinkValues, v.name)
				m.Network, err = m.Network.WithLinks(v.name, value)
			}
		default:
			if values := r.nodeValues(v); r.Err() == nil {
				m.NodeValues = append(m.NodeValues, v.name)
				m.Network, err = m.Network.WithNodes(v.name, values)
			}
		}
		if err != nil {
			r.Fail(cmp.Or(v.key, r.network), err.Error())
		} else if v.key != nil && v.key.Type != source.Table {
			r.noteUses(v.key)
		}
	}
	if r.Err() == nil {
		m.MeasureLinks()
	}
}

// source returns where the values of v are, and what a message about that begins with.
func (r *Reader) source(v local) (s network.Source, where string) {
	s = network.Source{Name: v.name, Column: r.column(v.key.Get("column"))}
	file, text := v.key.Get("file"), v.key.Get("text")
	switch {
	case v.key == nil:
		s.Column = v.name
	case !r.Table(v.key, valuesSection):
	case file != nil && text != nil || v.key.Get("circulant") != nil || len(v.key.Items) == 0:
		r.Fail(v.key, fmt.Sprintf("%s takes one of file and text, and perhaps a column; only [links] take circulant, by itself", v.key.Name()))
	case isOwnFile(v.key, v.key.Parent.Parent) && r.hasColumns(v):
		_, where = r.contents(file)
	case file != nil || text != nil:
		s.Data, where = r.contents(cmp.Or(file, text))
	}
	return s, where
}

func (r *Reader) hasColumns(v local) bool {
	ofNodes, ofLinks := r.listed.Columns()
	return v.ofLink && ofLinks != nil || !v.ofLink && ofNodes != nil
}

func (r *Reader) nodeValues(v local) []float64 {
	const example = "[1, 1.5, 0.7]"
	n, size := v.key, r.Model.Nodes()
	switch {
	case n == nil, n.Type == source.Table && slices.ContainsFunc(valuesSection.Keys, func(key string) bool { return n.Get(key) != nil }):
		s, where := r.source(v)
		if r.Err() != nil {
			return nil
		}
		values, err := r.listed.Nodes(s)
		if err != nil {
			r.Fail(cmp.Or(n, r.network), where+err.Error())
		}
		r.passWarnings(n, where)
		return values
	case n.Type == source.Table:
		return r.valuesByName(n)
	case n.Type == source.String:
		return r.valuesByFormula(n)
	case n.Type == source.Number:
		return slices.Repeat([]float64{r.Number(n)}, size)
	}
	if r.Model.Network.Names() != nil {
		r.Warn(n, fmt.Sprintf("%s is taken in the order %s; to be sure, write { %s = ... }", n.Key, plan.List(r.Model.Network.Names()), r.Model.Network.Names()[0]))
	}
	return r.Numbers(n, example)
}

// valuesByName reads a table that has a key for each node.
func (r *Reader) valuesByName(table *source.Value) (values []float64) {
	names := r.Model.Network.Names()
	if names == nil {
		r.Table(table, valuesSection)
		r.Fail(table, fmt.Sprintf(`write %s as a list, or as { file = "..." }`, table.Key))
	}
	index := map[string]bool{}
	for _, name := range names {
		index[name] = true
	}
	for _, n := range table.Items {
		if !index[n.Key] && r.Err() == nil {
			r.Fail(n, fmt.Sprintf("the network has no node %q; %s", n.Key, spell.Hint(n.Key, slices.Concat(names, []string{"file"}))))
		}
	}
	for _, name := range names {
		if table.Get(name) == nil && r.Err() == nil {
			r.Fail(table, fmt.Sprintf("%s has %d values, but the network has %d nodes: the node %q has none", table.Key, len(table.Items), len(names), name))
		}
		values = append(values, r.Number(table.Get(name)))
	}
	return values
}

// maxFormulaWork bounds the characters of a formula times the nodes at which it is evaluated: some seconds.
const maxFormulaWork = 10_000_000

// valuesByFormula evaluates a formula in the parameters, N, and the number i of the node.
func (r *Reader) valuesByFormula(n *source.Value) []float64 {
	values, known := make([]float64, 0, min(r.Model.Nodes(), maxFormulaWork)), maps.Clone(r.constants)
	if len(n.Text)*r.Model.Nodes() > maxFormulaWork {
		r.Fail(n, fmt.Sprintf("%s is evaluated at each of %d nodes, which passes the limit of %d characters; shorten it, or take fewer nodes", n.Key, r.Model.Nodes(), maxFormulaWork))
	}
	if slices.Contains([]string{".csv", ".txt", ".npy", ".dat"}, path.Ext(n.Text)) {
		r.Fail(n, fmt.Sprintf("a string is a formula; for a file write %s = { file = %q }", n.Key, n.Text))
	}
	known["N"] = float64(r.Model.Nodes())
	_, hidden := known["i"]
	for i := 1; i <= r.Model.Nodes() && r.Err() == nil; i++ {
		if !hidden {
			known["i"] = float64(i)
		}
		x, err := expr.Constant(n.Text, known)
		if err != nil {
			r.FailIn(n, err)
		}
		values = append(values, x)
	}
	return values
}

// noteUses notes the parameters that the formulas of a value hold, which it will not follow.
func (r *Reader) noteUses(key *source.Value) {
	var visit func(n *source.Value)
	visit = func(n *source.Value) {
		for _, word := range source.Words(n.Text) {
			if _, ok := r.constants[word]; ok && !slices.Contains(r.users[word], key.Key) {
				r.users[word] = append(r.users[word], key.Key)
			}
		}
		for _, item := range n.Items {
			visit(item)
		}
	}
	visit(key)
}

func (r *Reader) linkValues(v local) func(receiver, sender int) float64 {
	n, size := v.key, r.Model.Nodes()
	switch first := n.Get("circulant"); {
	case first != nil && len(n.Items) == 1:
		row := r.Numbers(first, "[0, 1, 2, 1]")
		if len(row) != size {
			r.Fail(first, fmt.Sprintf("%s has %d values, but the network has %d nodes; give one for each sender to the first node", v.name, len(row), size))
		}
		return func(i, j int) float64 { return row[(j-i+size)%size] }
	case n == nil || n.Type == source.Table:
		s, where := r.source(v)
		if r.Err() != nil {
			return nil
		}
		value, err := r.listed.Links(s)
		if err != nil {
			r.Fail(cmp.Or(n, r.network), where+err.Error())
		}
		r.passWarnings(n, where)
		return value
	case n.Type == source.Number:
		x := r.Number(n)
		return func(int, int) float64 { return x }
	case n.Type == source.String:
		r.Fail(n, fmt.Sprintf(`write %s as a matrix, as { file = "..." } or as { circulant = [...] }`, v.name))
	case n.Type == source.List && len(n.Items) != size:
		r.Fail(n, fmt.Sprintf("%s has %d rows, but the network has %d nodes; shape it as the matrix of the network", v.name, len(n.Items), size))
	}
	rows := readMatrix(r, n)
	return func(i, j int) float64 { return rows[i][j] }
}

// warnIfTransposed warns if some links have the value 0, though the reverse of every link has another.
func (r *Reader) warnIfTransposed(v local, value func(receiver, sender int) float64) {
	const most = 1_000_000 // links that are looked at
	zeros, count := 0, 0
	for i := range r.Model.Nodes() {
		for j := range r.Model.Network.Row(i) {
			if count++; count > most || !(math.Abs(value(j, i)) > 0) {
				return
			}
			if value(i, j) == 0 {
				zeros++
			}
		}
	}
	if zeros > 0 && v.key != nil {
		r.Warn(v.key, fmt.Sprintf("%s is 0 on %d of the %d links, and would be on none if it were transposed; its rows must receive, as those of the network do", v.name, zeros, count))
	}
}

// Index is that of a source.Reader, but tells a value of the nodes or the links from an unknown parameter.
func (r *Reader) Index(n *source.Value, kind string, names []string) (int, bool) {
	if err := r.Model.CheckSingle(n.Key); err != nil && kind == "parameter" {
		r.Fail(n, err.Error())
	}
	return r.Reader.Index(n, kind, names)
}
