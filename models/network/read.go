package network

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/contin-dde/contin/internal/npy"
	"github.com/contin-dde/contin/internal/text"
)

// These bound the memory that reading takes.
const (
	maxFileSize = 32 << 20   // bytes
	maxLineSize = 1 << 20    // bytes
	maxLines    = 2_000_000  // of a table, which is held whole
	maxCells    = 17_000_000 // of a table; only empty ones can pass this within maxFileSize
)

// Read returns the network in a file's contents: a matrix whose rows receive, a
// list of edges (sender, receiver and perhaps weight), Matrix Market, GraphML or a NumPy array. The
// forms are described in docs/networks.md. A file that reads as two different
// networks is an error, and an error names the line that it concerns.
func Read(data []byte) (*Network, error) {
	f, err := Format{}.Read(data)
	if err != nil {
		return nil, err
	}
	return f.Network, nil
}

// decode returns the text of a file.
func decode(data []byte) (string, error) {
	if len(data) > maxFileSize {
		return "", fmt.Errorf("the file is larger than the limit of %d MB; write a large sparse network as an edge list", maxFileSize>>20)
	}
	if npy.Is(data) {
		return npy.Text(data, maxFileSize)
	}
	return text.Decode(data)
}

// reading is what is known of a file beforehand.
type reading struct {
	columns []string // see Format
	size    int      // of the network, if the file has the values of its links; otherwise 0
}

func (how reading) read(data []byte) (*listing, error) {
	s, err := decode(data)
	switch {
	case err != nil:
		return nil, err
	case isGraphML(s):
		return readGraphML(s)
	}
	for number, line := range linesOf(s) {
		if len(line) > maxLineSize {
			return nil, record{line: number}.errorf("the line is longer than the limit of %d MB; write one row or one link a line", maxLineSize>>20)
		}
	}
	if err := checkFile(s); err != nil {
		return nil, err
	}
	const head = 200 // bytes: room for blank lines before a banner, without a copy of the whole file
	if strings.HasPrefix(strings.ToLower(strings.TrimLeft(s[:min(len(s), head)], "% \t\n")), "matrixmarket") {
		return readMarket(s)
	}
	if isNetworkx(s) {
		return how.readNetworkx(s)
	}
	t, err := newTable(s, how)
	if err != nil {
		return nil, err
	}
	n, err := t.network()
	if err != nil && strings.HasPrefix(strings.TrimSpace(s), "[") {
		return nil, errors.New("the file starts with a bracket, as an array in a program does; remove the brackets, and write one row a line")
	}
	return n, err
}

// linesOf yields the lines of s with their numbers.
func linesOf(s string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		number := 0
		for line := range strings.SplitSeq(s, "\n") {
			if number++; !yield(number, line) {
				return
			}
		}
	}
}

// network decides what the table holds.
func (t *table) network() (*listing, error) {
	if header, ok := t.edgeHeader(); ok {
		return t.headedEdges(header)
	}
	if len(t.rows) == 0 {
		return nil, errors.New(`the file has no numbers; write a matrix, or one link a line. If links have columns of other text, head the two of the nodes "sender" and "receiver"`)
	}
	if last := t.rows[len(t.rows)-1]; t.rows[0].hasNumber() && !last.hasNumber() {
		return nil, last.errorf("the last line has no number, unlike the first; start a note with #")
	}
	declared := slices.ContainsFunc(t.preamble, func(r record) bool {
		return len(r.cells) == 1 && strings.EqualFold(r.cells[0], "matrix")
	})
	matrix, guessed, matrixErr := t.matrix()
	width := len(t.rows[len(t.rows)-1].cells)
	switch {
	case declared || width < 2 || t.labelled(), matrixErr == nil && !guessed && matrix.size == t.size && !t.numbersColumns():
		return matrix, matrixErr
	case width > 3 && t.numbersColumns():
		edges, _, err := t.bareEdges()
		return edges, err
	case width > 3:
		if edges, plausible, err := t.bareEdges(); matrixErr != nil && err == nil && plausible && t.wants("") && len(t.rows) > width {
			return edges, nil
		} else if matrixErr != nil && err == nil && plausible {
			return nil, fmt.Errorf("%w. If it is an edge list, head its columns, as in %q", matrixErr, t.headerExample()+string(t.separator)+"delay")
		}
		return matrix, matrixErr
	}

	edges, plausible, edgesErr := t.bareEdges()
	// A matrix that needs guessed labels, and then has a diagonal, is no rival to a list of edges.
	switch doubtful := guessed && matrixErr == nil && selfCoupled(matrix); {
	case matrixErr != nil, doubtful && (edgesErr != nil || plausible):
		return edges, edgesErr
	case !doubtful && (edgesErr != nil || !plausible || same(matrix, edges)):
		return matrix, matrixErr
	}
	return nil, t.rows[0].errorf(`these numbers could be a %d x %[1]d matrix or a list of %d edges; put a header line above them: "matrix", or %q`,
		matrix.size, len(t.rows), t.headerExample())
}

func (n *Network) links() []link {
	var links []link
	for i := range n.size {
		for j, w := range n.a.row(i) {
			links = append(links, link{receiver: i, sender: j, weight: w})
		}
	}
	slices.SortFunc(links, compareLinks)
	return links
}

// numbersColumns reports whether a column is wanted by its number.
func (how reading) numbersColumns() bool { return slices.ContainsFunc(how.columns, isNumber) }

func same(m, n *listing) bool {
	m.sort()
	n.sort()
	return m.size == n.size && slices.EqualFunc(m.links, n.links, func(k, l link) bool { return compareLinks(k, l) == 0 && k.weight == l.weight })
}

func selfCoupled(n *listing) bool {
	return slices.ContainsFunc(n.links, func(l link) bool { return l.receiver == l.sender })
}

// labelled reports whether the rows are a name followed by numbers, which no edge is.
func (t *table) labelled() bool {
	for _, r := range t.rows {
		if len(r.cells) < 2 || isNumber(r.cells[0]) || !isNumber(r.cells[1]) {
			return false
		}
	}
	return true
}

// matrix reads the table as a matrix. guessed tells that numbers were taken
// as the labels of rows or columns with no header to confirm it.
func (t *table) matrix() (n *listing, guessed bool, err error) {
	rows, header := t.rows, t.header().cells
	last := rows[len(rows)-1].cells
	if first := rows[0].cells; len(rows) > 1 {
		// A header of numbers, with or without a corner above the labels of the rows.
		size := len(rows) - 1
		corner := len(first) == size+1 && slices.Equal(first[1:], column(rows[1:], 0)) && (!isNumber(first[0]) || counts(first[1:]))
		if size > 1 && (corner || len(first) == size && counts(first)) {
			rows, header, guessed = rows[1:], first, isNumber(first[0]) && len(first) == len(last)
		}
	}

	size, labels := len(rows), column(rows, 0)
	names := header[max(0, len(header)-size):]
	skip := 0
	switch {
	case len(last) > 1 && !slices.ContainsFunc(labels, isNumber), len(last) == size+1 && slices.Equal(names, labels):
		skip = 1
	case len(last) == size+1 && size > 1 && counts(labels):
		skip, guessed = 1, true
	}
	// Where the header has the labels of the rows in another order, it places the columns.
	senders := make([]int, size)
	permuted := skip == 1 && !slices.Equal(names, labels) && samePermutation(names, labels)
	for j := range senders {
		if senders[j] = j; permuted {
			senders[j] = slices.Index(labels, names[j])
		}
	}

	links := make([]link, 0, min(countLinks(rows), maxLinks+size))
	for i, r := range rows {
		if len(r.cells) != size+skip {
			return nil, false, r.errorf("%d weights, but the matrix has %d rows, on lines %d to %d; it must be square, with a 0 for each absent link and no totals%s",
				len(r.cells)-skip, size, rows[0].line, rows[size-1].line, t.commaHint(r, size+skip))
		}
		for j, cell := range r.cells[skip:] {
			w, err := r.weight(cell)
			if err != nil {
				return nil, false, err
			}
			if w != 0 {
				links = append(links, link{receiver: i, sender: senders[j], weight: w})
			}
		}
		if len(links) > maxLinks {
			return nil, false, errTooManyLinks
		}
	}
	n = &listing{size: size, links: links}
	if skip == 0 {
		if labels = names; len(header) != size {
			return n, guessed, nil
		}
	}
	if !slices.ContainsFunc(labels, isNumber) && samePermutation(labels, labels) && (skip == 1 || size > 1) {
		for _, label := range labels {
			n.names = append(n.names, norm.NFKC.String(label))
		}
	}
	return n, guessed, nil
}

// countLinks returns a bound on the weights in rows that are not zero.
func countLinks(rows []record) (count int) {
	for _, r := range rows {
		for _, cell := range r.cells {
			if strings.Trim(cell, "0.,") != "" {
				count++
			}
		}
	}
	return count
}

func column(rows []record, j int) []string {
	cells := make([]string, len(rows))
	for i, r := range rows {
		cells[i] = r.cells[j]
	}
	return cells
}

// counts reports whether cells are 0, 1, 2, ... or 1, 2, 3, ....
func counts(cells []string) bool {
	first, _ := parseNumber(cells[0])
	for i, cell := range cells {
		if x, ok := parseNumber(cell); !ok || x != first+float64(i) {
			return false
		}
	}
	return first == 0 || first == 1
}

// samePermutation reports whether a and b hold the same distinct names.
func samePermutation(a, b []string) bool {
	a, b = slices.Sorted(slices.Values(a)), slices.Sorted(slices.Values(b))
	return slices.Equal(a, b) && len(slices.Compact(a)) == len(b)
}
