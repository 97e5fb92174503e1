package network

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// The words that head the columns of an edge list.
var (
	senderWords   = []string{"sender", "source", "from", "src", "pre", "presynaptic"}
	receiverWords = []string{"receiver", "target", "to", "dst", "destination", "post", "postsynaptic"}
	weightWords   = []string{"weight", "w", "strength", "value"}
)

// find returns the column that is headed by one of words, as "From" or "source_id", or -1.
func (r record) find(words []string) int {
	return slices.IndexFunc(r.cells, func(cell string) bool {
		cell, _, _ = strings.Cut(strings.ToLower(cell), "(")
		for _, suffix := range []string{"id", "node", "s"} {
			cell = strings.TrimSuffix(strings.TrimFunc(cell, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }), suffix)
		}
		return slices.Contains(words, cell)
	})
}

// namesEnds reports whether r heads a column of senders and one of receivers.
func (r record) namesEnds() bool { return r.find(senderWords) >= 0 && r.find(receiverWords) >= 0 }

// edgeHeader finds the header of an edge list.
func (t *table) edgeHeader() (record, bool) {
	if len(t.rows) == 0 {
		return record{}, false
	}
	width := len(t.rows[0].cells)
	for _, r := range slices.Backward(t.preamble) {
		// A sentence with "from" and "to" is no header: one has just its titles, or lines up with the rows.
		titles := 2
		if r.find(weightWords) >= 0 {
			titles = 3
		}
		aligned := r.line == t.header().line && (len(r.cells) == width || t.separator != ' ' && len(r.cells) > width)
		aligned = aligned || len(r.cells) == width && r.find(senderWords)+r.find(receiverWords) == 1
		if r.namesEnds() && (len(r.cells) == titles || aligned) {
			return r, true
		}
	}
	return record{}, false
}

func (t *table) headerExample() string {
	words := []string{senderWords[0], receiverWords[0], weightWords[0]}
	return strings.Join(words[:min(3, max(2, len(t.rows[0].cells)))], string(t.separator))
}

// headedEdges reads the columns that header names.
func (t *table) headedEdges(header record) (*listing, error) {
	sender, receiver, weight := header.find(senderWords), header.find(receiverWords), header.find(weightWords)
	for j, cell := range t.rows[0].cells {
		if weight >= 0 || j <= max(sender, receiver) || !isNumber(cell) {
			continue
		}
		if j >= len(header.cells) {
			weight = j
		} else if t.size == 0 && !slices.ContainsFunc(header.cells[max(sender, receiver)+1:], t.wants) {
			return nil, header.errorf(`the column %q has numbers; call it "weight" if they are weights, or else use it as a value of the links, or remove it`, header.cells[j])
		}
	}
	if err := t.checkSkipped(sender, receiver, header.line); err != nil {
		return nil, err
	}
	return t.edges(sender, receiver, weight, max(len(header.cells), weight+1), header.cells)
}

// wants reports whether a column of the given header may be wanted as a value.
func (how reading) wants(header string) bool {
	return slices.ContainsFunc(how.columns, func(name string) bool { return strings.EqualFold(name, header) })
}

// bareEdges reads columns in the order sender, receiver, weight.
// The list is not plausible if it spells out a link of weight 0.
func (t *table) bareEdges() (n *listing, plausible bool, err error) {
	first := t.rows[0]
	weight, width := -1, len(t.rows[len(t.rows)-1].cells)
	if width >= 3 && !t.wants("3") {
		weight = 2
	}
	header := make([]string, width)
	for j := range header {
		header[j] = strconv.Itoa(j + 1)
	}
	n, err = t.edges(0, 1, weight, width, header)
	if err == nil {
		err = t.checkSkipped(0, 1, 0)
	}
	if err != nil {
		return nil, false, err
	}
	if width == 2 && !isNumber(first.cells[0]) && len(t.rows) > 1 && !mentions(t.rows[1:], first.cells, 0, 1) {
		return nil, false, first.errorf("%q could be a title or a link; start it with # if it is a title, or else put the header %q above it",
			strings.Join(first.cells, string(t.separator)), t.headerExample())
	}
	return n, !slices.ContainsFunc(n.links, func(l link) bool { return l.weight == 0 }), nil
}

// mentions reports whether one of names is a sender or a receiver in rows.
func mentions(rows []record, names []string, sender, receiver int) bool {
	return slices.ContainsFunc(rows, func(r record) bool {
		return len(r.cells) > max(sender, receiver) && (slices.Contains(names, r.cells[sender]) || slices.Contains(names, r.cells[receiver]))
	})
}

// checkSkipped reports a faulty first link that was taken for a heading below the given line.
func (t *table) checkSkipped(sender, receiver, below int) error {
	h := t.header()
	if h.line <= below || len(h.cells) <= max(sender, receiver) {
		return nil
	}
	if below > 0 || mentions(t.rows, h.cells[sender:sender+1], sender, receiver) && mentions(t.rows, h.cells[receiver:receiver+1], sender, receiver) {
		return h.errorf("this looks like a link, but its weight is missing or is not a number; correct it, or start the line with #")
	}
	return nil
}

// edges reads the given columns of rows that have at most width cells. A weight of -1 means none.
// The other columns that have a header and numbers are attributes.
func (t *table) edges(sender, receiver, weight, width int, header []string) (_ *listing, err error) {
	nodes := numbering{indices: map[string]int{}}
	links, lines := make([]link, 0, len(t.rows)), make([]int, len(t.rows))
	for k, r := range t.rows {
		if len(r.cells) <= max(sender, receiver, weight) || len(r.cells) > width {
			return nil, r.errorf("%d cells, where the list of edges has %d columns%s", len(r.cells), width, t.commaHint(r, width))
		}
		l := link{weight: 1, class: k}
		if l.sender, err = nodes.index(r, sender); err != nil {
			return nil, err
		}
		if l.receiver, err = nodes.index(r, receiver); err != nil {
			return nil, err
		}
		if weight >= 0 {
			if l.weight, err = r.weight(r.cells[weight]); err != nil {
				return nil, err
			}
		}
		links, lines[k] = append(links, l), r.line
	}
	if err := nodes.checkSlips(); err != nil {
		return nil, err
	}
	if !nodes.fromZero {
		for k := range links {
			links[k].sender--
			links[k].receiver--
		}
		nodes.last--
	}
	l := &listing{size: nodes.last + 1, names: nodes.names, links: links, listed: true, inferred: true, weighted: weight >= 0, fromZero: nodes.fromZero}
	cells := make([]string, len(t.rows))
	for j, name := range header {
		if j == sender || j == receiver || j == weight {
			continue
		}
		for k, r := range t.rows {
			if cells[k] = ""; j < len(r.cells) && r.cells[j] != missingCell {
				cells[k] = r.cells[j]
			}
		}
		if a, ok := numericAttribute(name, cells); ok {
			l.ofLinks = append(l.ofLinks, a)
		}
	}
	return l, checkRepeats(links, lines)
}

// checkRepeats reports a link that is given twice. links[k] is on lines[k].
func checkRepeats(links []link, lines []int) error {
	order := make([]int, len(links))
	for k := range order {
		order[k] = k
	}
	slices.SortFunc(order, func(k, l int) int { return compareLinks(links[k], links[l]) })
	for i := 1; i < len(order); i++ {
		if k, l := order[i-1], order[i]; compareLinks(links[k], links[l]) == 0 {
			return record{line: max(lines[k], lines[l])}.errorf("this link is also on line %d; give each link once, with its whole weight", min(lines[k], lines[l]))
		}
	}
	return nil
}
