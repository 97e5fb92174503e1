package network

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
)

// nodeWords head a column that numbers the nodes. pandas leaves its header empty.
var nodeWords = []string{"", "node", "id", "index", "i", "name", "label", "region", "#"}

// readNodes reads a table with a row for each node, or one row for all, of a network of the given size.
func readNodes(data []byte, size int) (*listing, error) {
	s, err := decode(data)
	switch {
	case err != nil:
		return nil, err
	case isGraphML(s):
		return readGraphML(s)
	}
	t, err := cutTable(s)
	if err != nil {
		return nil, err
	}
	first := slices.IndexFunc(t.rows, func(r record) bool { return r.hasNumber() && !r.isTitle(t.rows[len(t.rows)-1]) })
	if first < 0 {
		return nil, errors.New("the file has no numbers; write one for each node, a line each")
	}
	header := t.nodeHeader(first)
	if t.rows = t.rows[first:]; len(t.rows) > 1 && header == nil && counts(t.rows[0].cells) && len(t.rows) == size+1 && len(t.rows[0].cells) == len(t.rows[1].cells) {
		header, t.rows = t.rows[0].cells, t.rows[1:] // pandas heads a column without a name with its number
	}
	if err := t.checkDecimals(); err != nil {
		return nil, err
	}
	if len(t.rows) == 1 && size > 1 {
		return t.rows[0].acrossNodes(header)
	}
	return t.downNodes(header)
}

// isTitle reports whether r, which has a number, is a title or a header all the same, given a row of data.
func (r record) isTitle(data record) bool {
	words := len(slices.DeleteFunc(slices.Clone(r.cells), isNumber))
	if len(r.cells) != len(data.cells) {
		return 2*words >= len(r.cells)
	}
	return !isNumber(r.cells[0]) && (isNumber(data.cells[0]) || r.cells[0] == "")
}

// nodeHeader returns the line above the row first, or else the last comment there, if it fits the rows.
func (t *table) nodeHeader(first int) []string {
	above, row := slices.Concat(t.preamble, t.rows[:first]), t.rows[first]
	above = slices.DeleteFunc(above, func(r record) bool { return r.line > row.line })
	if len(above) == 0 {
		return nil
	}
	switch cells := above[len(above)-1].cells; len(cells) {
	case len(row.cells):
		return cells
	case len(row.cells) - 1: // R leaves out the corner
		if first > 0 && (!isNumber(row.cells[0]) || counts(column(t.rows[first:], 0)) && len(row.cells) > 2) {
			return append([]string{""}, cells...)
		}
	}
	return nil
}

// acrossNodes reads the values in one row, perhaps after its name and below those of the nodes.
func (r record) acrossNodes(header []string) (*listing, error) {
	a, cells := attribute{name: "1"}, r.cells
	if !isNumber(cells[0]) || header != nil && header[0] == "" {
		a.name, cells, header = cells[0], cells[1:], header[min(1, len(header)):]
	}
	for _, cell := range cells {
		x, err := r.value(cell)
		if err != nil {
			return nil, err
		}
		a.values = append(a.values, x)
	}
	l := &listing{size: len(cells), ofNodes: []attribute{a}}
	if len(header) > 0 && !isNumber(header[0]) {
		l.names = header
	}
	return l, nil
}

func (r record) value(cell string) (float64, error) {
	x, ok := parseNumber(cell)
	if !ok {
		return 0, r.errorf("%q is not a number; write a value as 1, 0.5 or 1/2, and start a comment with #", cell)
	}
	return x, nil
}

// downNodes reads a column for each value. The first column of distinct words names the nodes; failing that, the first of all may number them.
func (t *table) downNodes(header []string) (*listing, error) {
	rows, width := t.rows, len(t.rows[0].cells)
	for _, r := range rows {
		if len(r.cells) != width {
			return nil, r.errorf("%d cells, where line %d has %d; give each node all its values%s", len(r.cells), rows[0].line, width, t.commaHint(r, width))
		}
	}
	l, named, numbered := &listing{size: len(rows)}, -1, false
	for j := range width {
		cells, name := column(rows, j), strconv.Itoa(j+1)
		if header != nil {
			name = header[j]
		}
		words := len(slices.DeleteFunc(slices.Clone(cells), isNumber))
		switch {
		case 2*words > len(cells):
			if named < 0 || samePermutation(cells, cells) && !samePermutation(column(rows, named), column(rows, named)) {
				named = j
			}
		case j == 0 && width > 1 && (header == nil && permutation(cells) != nil || slices.Contains(nodeWords, strings.ToLower(name))):
			numbered = true
		default:
			a := attribute{name: name}
			for _, r := range rows {
				x, err := r.value(r.cells[j])
				if err != nil && width <= 2 {
					return nil, err
				} else if err != nil {
					x = math.NaN()
				}
				a.values = append(a.values, x)
			}
			l.ofNodes = append(l.ofNodes, a)
		}
	}
	if order := permutation(column(rows, 0)); numbered && order != nil {
		l.fromZero, l.listed = slices.Contains(column(rows, 0), "0"), true
		rows = reordered(rows, order)
		for k := range l.ofNodes {
			l.ofNodes[k].values = reordered(l.ofNodes[k].values, order)
		}
	} else if numbered && named < 0 {
		named, l.listed = 0, true
	}
	if named < 0 {
		return l, nil
	}
	l.names = column(rows, named)
	lines := map[string]int{}
	for k, name := range l.names {
		if line, ok := lines[name]; ok {
			return nil, rows[k].errorf("the node %q is also on line %d; give each once", name, line)
		}
		lines[name] = rows[k].line
	}
	return l, nil
}

// permutation returns the numbers in cells, counted from 0, if they are 0, 1, 2, ... or 1, 2, 3, ... in some order.
func permutation(cells []string) []int {
	order := make([]int, len(cells))
	for k, cell := range cells {
		x, ok := parseNumber(cell)
		if order[k] = int(x); !ok || x != float64(order[k]) {
			return nil
		}
	}
	sorted := slices.Sorted(slices.Values(order))
	for k, i := range sorted {
		if order[k] -= sorted[0]; i != sorted[0]+k || sorted[0] != 0 && sorted[0] != 1 {
			return nil
		}
	}
	return order
}

// reordered returns x with x[k] in the place order[k].
func reordered[T record | graphItem | float64 | string](x []T, order []int) []T {
	y := make([]T, len(x))
	for k, i := range order {
		y[i] = x[k]
	}
	return y
}

var errNumbering = errors.New("its nodes are numbered, but not 0, 1, 2, ... or 1, 2, 3, ... as those of the network are")
