package network

import (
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

func readMarket(s string) (*Network, error) {
	var records []record
	for i, line := range strings.Split(s, "\n") {
		if cells := strings.Fields(line); len(cells) > 0 && (len(records) == 0 || cells[0][0] != '%' && cells[0][0] != '#') {
			records = append(records, record{i + 1, cells})
		}
	}
	m, err := readBanner(records[0])
	if err != nil {
		return nil, err
	}
	if len(records) == 1 {
		return nil, records[0].errorf("the file ends before the line with the size of the matrix")
	}
	size, count, err := m.readSize(records[1])
	if err != nil {
		return nil, err
	}
	entries := records[2:]
	if len(entries) != count {
		return nil, records[1].errorf("the file should have %d entries, but has %d; is it whole?", count, len(entries))
	}

	var links []link
	var lines []int
	next := link{receiver: m.top(0), weight: 1}
	for _, r := range entries {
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
	}
	if err := checkRepeats(links, lines); err != nil {
		return nil, err
	}
	return fromLinks(size, links)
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
