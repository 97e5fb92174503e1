package network

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// networkx writes each edge as its two nodes and a Python dictionary: 0 1 {'weight': 1.5}.
var (
	dictionaryLine = regexp.MustCompile(`(?m)^[^#%{\n]+\{(?:'|"|\s*\})`)

	// A node of a grid is a tuple, which has spaces within it.
	pythonNode = regexp.MustCompile(`\([^()]*\)|[^\s,;]+`)

	// A value is a string, something in brackets, or a number that NumPy may have wrapped, as in np.float64(1.5).
	pythonItem = regexp.MustCompile(`(?:'([^']*)'|"([^"]*)")\s*:\s*(?:(?:np|numpy)\.\w+\(([^()]*)\)|('[^']*'|"[^"]*"|\([^()]*\)|\[[^\]]*\]|\{[^}]*\}|[^,]*))`)
)

func isNetworkx(s string) bool { return strings.Contains(s, "{") && dictionaryLine.MatchString(s) }

// readNetworkx makes a table of the list, with a column for each key.
func (how reading) readNetworkx(s string) (*listing, error) {
	const most = 100 // keys, each of which takes a cell on each line
	t := &table{reading: how, separator: ' '}
	header, weighted := []string{"sender", "receiver", "weight"}, false
	for number, line := range linesOf(s) {
		line, _ = cutComment(line)
		ends, items, found := strings.Cut(line, "{")
		items, closed := strings.CutSuffix(strings.TrimRightFunc(items, isSeparator), "}")
		r := record{number, pythonNode.FindAllString(ends, -1)}
		if cells := strings.FieldsFunc(ends, func(c rune) bool { return c == ',' || c == ';' || c == '\t' }); len(r.cells) > 2 && len(cells) == 2 {
			r.cells = []string{strings.TrimSpace(cells[0]), strings.TrimSpace(cells[1])}
		}
		switch {
		case !found && (len(r.cells) == 0 || len(t.rows) == 0 && len(r.cells) != 2):
			continue
		case len(r.cells) != 2 || found && !closed:
			return nil, r.errorf(`expected two nodes and a dictionary, as in 0 1 {'weight': 1.5}; if names have spaces, write the list with delimiter=","`)
		}
		r.cells = append(r.cells, "1")
		for _, m := range pythonItem.FindAllStringSubmatch(items, -1) {
			key := m[1] + m[2]
			j := 2 + slices.Index(header[2:], key)
			if j < 2 && len(header) < most {
				j, header = len(header), append(header, key)
			} else if j < 2 {
				continue
			}
			r.cells = append(r.cells, make([]string, max(0, j+1-len(r.cells)))...)
			r.cells[j], weighted = strings.Trim(cmp.Or(m[3], m[4]), `'" `), weighted || j == 2
		}
		t.rows = append(t.rows, r)
	}
	l, err := t.edges(0, 1, 2, len(header), header)
	if err == nil {
		l.networkx, l.weighted = true, weighted
	}
	return l, err
}
