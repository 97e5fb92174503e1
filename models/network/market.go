package network

import (
	"iter"
	"slices"
	"strconv"
	"strings"
)

// market is the banner of a Matrix Market file.
type market struct {
	array   bool    // all elements are listed, column by column
	pattern bool    // the weights are 1
	mirror  float64 // A[j][i]/A[i][j] if only a triangle is listed, else 0
}

// marketRecords yields the banner, and then the lines that are not comments.
func marketRecords(s string) iter.Seq[record] {
	return func(yield func(record) bool) {
		first := true
		for number, line := range linesOf(s) {
			if cells := strings.Fields(line); len(cells) > 0 && (first || cells[0][0] != '%' && cells[0][0] != '#') {
				if first = false; !yield(record{number, cells}) {
					return
				}
			}
		}
	}
}

func readMarket(s string) (*listing, error) {
	var head []record // the banner and the size
	entries := 0
	for r := range marketRecords(s) {
		if len(head) < 2 {
			head = append(head, r)
		} else {
			entries++
		}
	}
	m, err := readBanner(head[0])
	if err != nil {
		return nil, err
	}
	if len(head) == 1 {
		return nil, head[0].errorf("the file ends before the line with the size of the matrix")
	}
	size, count, err := m.readSize(head[1])
	if err != nil {
		return nil, err
	}
	if entries != count {
		return nil, head[1].errorf("the file should have %d entries, but has %d; is it whole?", count, entries)
	}

	if m.mirror != 0 {
		count *= 2
	}
	room := min(count, maxLinks+2)
	links, lines := make([]link, 0, room), make([]int, 0, room)
	next := link{receiver: m.top(0), weight: 1}
	for r := range marketRecords(s) {
		if r.line <= head[1].line {
			continue
		}
		l, err := m.readEntry(r, size, next)
		if err != nil {
			return nil, err
		}
		if next.receiver++; next.receiver == size {
			next.sender++
			next.receiver = m.top(next.sender)
		}
		if l.weight == 0 {
			continue
		}
		links, lines = append(links, l), append(lines, r.line)
		if m.mirror != 0 && l.receiver != l.sender {
			links, lines = append(links, link{receiver: l.sender, sender: l.receiver, weight: m.mirror * l.weight}), append(lines, r.line)
		}
		if len(links) > maxLinks {
			return nil, errTooManyLinks
		}
	}
	if err := checkRepeats(links, lines); err != nil {
		return nil, err
	}
	return &listing{size: size, links: links}, nil
}

func readBanner(r record) (market, error) {
	words := strings.Fields(strings.ToLower(strings.TrimLeft(strings.Join(r.cells, " "), "% ")))
	choices := [][]string{
		{"matrixmarket"},
		{"matrix"},
		{"coordinate", "array"},
		{"real", "double", "integer", "pattern"},
		{"general", "symmetric", "skew-symmetric"},
	}
	if len(words) != len(choices) {
		return market{}, r.errorf("the banner should be like %q", "%%MatrixMarket matrix coordinate real general")
	}
	for i, word := range words {
		if !slices.Contains(choices[i], word) {
			return market{}, r.errorf("%q is not supported; use %s", word, strings.Join(choices[i], " or "))
		}
	}
	m := market{array: words[2] == "array", pattern: words[3] == "pattern"}
	m.mirror = map[string]float64{"symmetric": 1, "skew-symmetric": -1}[words[4]]
	if m.array && m.pattern {
		return m, r.errorf("an array has values; use real or integer in place of pattern")
	}
	return m, nil
}

// readSize returns the number of nodes and that of the entries that follow.
func (m market) readSize(r record) (size, count int, err error) {
	want, what := 3, "rows, columns and entries"
	if m.array {
		want, what = 2, "rows and columns"
	}
	var numbers []int
	for _, cell := range r.cells {
		if k, err := strconv.Atoi(cell); err == nil && k >= 0 {
			numbers = append(numbers, k)
		}
	}
	if len(numbers) != want || len(r.cells) != want {
		return 0, 0, r.errorf("expected the numbers of %s", what)
	}
	size = numbers[0]
	if size != numbers[1] {
		return 0, 0, r.errorf("the matrix is %d x %d; it must be square", size, numbers[1])
	}
	if err := checkSize("a matrix", size, 1, maxSize); err != nil {
		return 0, 0, r.errorf("%v", err)
	}
	if !m.array {
		return size, numbers[2], nil
	}
	for j := range size {
		count += size - m.top(j)
	}
	return size, count, nil
}

// top returns the first row that an array lists in column j.
func (m market) top(j int) int {
	switch m.mirror {
	case 1:
		return j
	case -1:
		return j + 1
	}
	return 0
}

// readEntry returns l with what the entry r gives of its place and its weight.
func (m market) readEntry(r record, size int, l link) (link, error) {
	want := []string{"row", "column", "weight"}
	switch {
	case m.array:
		want = want[2:]
	case m.pattern:
		want = want[:2]
	}
	if len(r.cells) != len(want) {
		return l, r.errorf("expected %s, but found %d cells", strings.Join(want, ", "), len(r.cells))
	}
	if !m.array {
		for k, index := range []*int{&l.receiver, &l.sender} {
			i, err := strconv.Atoi(r.cells[k])
			if err != nil || i < 1 || i > size {
				return l, r.errorf("the %s %q is not from 1 to %d", want[k], r.cells[k], size)
			}
			*index = i - 1
		}
	}
	var err error
	if !m.pattern {
		l.weight, err = r.weight(r.cells[len(want)-1])
	}
	return l, err
}
