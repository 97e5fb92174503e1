package network

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// record is a line of a file that is not empty.
type record struct {
	line  int
	cells []string
}

func (r record) errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %s", r.line, fmt.Sprintf(format, args...))
}

func (r record) hasNumber() bool { return slices.ContainsFunc(r.cells, isNumber) }

// weight returns the number in one of the cells of r.
func (r record) weight(cell string) (float64, error) {
	switch w, ok := parseNumber(cell); {
	case cell == "":
		return 0, r.errorf("a cell is empty; write 0 for an absent link")
	case !ok:
		return 0, r.errorf("%q is not a number; write a weight as 1, 0.5 or 1/2, and start a comment with #", cell)
	case badWeight(w):
		return 0, r.errorf("%q is out of range; %s", cell, weightRange)
	default:
		return w, nil
	}
}

// table is a text file cut into cells.
type table struct {
	reading
	separator rune     // ' ' stands for any run of spaces
	preamble  []record // the titles, headers and comments above the rows
	headed    bool     // the last of the preamble is not a comment
	rows      []record

	buffer bufio.Reader // spares each line with quotes one of its own
}

// cutTable cuts s into cells. Its preamble is the first comments.
func cutTable(s string) (*table, error) {
	if strings.Count(s, "\n") > maxLines {
		return nil, fmt.Errorf("the file has more than the limit of %d lines", maxLines)
	}
	lines := strings.Split(s, "\n")
	t := &table{separator: findSeparator(lines), rows: make([]record, 0, len(lines))}
	if t.separator != ' ' && strings.Count(s, string(t.separator)) > maxCells {
		return nil, fmt.Errorf("the file has more than the limit of %d cells; remove its empty columns", maxCells)
	}
	var comments []record
	for i, line := range lines {
		line, comment := cutComment(line)
		if cells := t.split(line); len(cells) > 0 {
			t.rows = append(t.rows, record{i + 1, cells})
		} else if len(comments) < maxPreamble && len(t.rows) < maxPreamble {
			if words := strings.FieldsFunc(comment, isSeparator); len(words) > 0 {
				comments = append(comments, record{i + 1, words})
			}
		}
	}
	t.trimMargin()
	t.preamble = comments
	return t, nil
}

// missing stands in a file of values for what is none, as where there is no link. No value is that large in earnest.
const missing, missingCell = maxWeight, "1e100"

var missingWords = []string{"nan", "na", "n/a", "inf", "+inf", "-inf", "infinity"}

// newTable cuts s into cells. Its rows start at the first line that looks like data.
func newTable(s string, how reading) (*table, error) {
	t, err := cutTable(s)
	if err != nil {
		return nil, err
	}
	comments := t.preamble
	t.reading, t.preamble = how, nil
	for k := 0; how.size > 0 && k < len(t.rows); k++ {
		for j, cell := range t.rows[k].cells {
			if slices.ContainsFunc(missingWords, func(word string) bool { return strings.EqualFold(word, cell) }) {
				t.rows[k].cells[j] = missingCell
			}
		}
	}
	width, numbers := 0, false
	if len(t.rows) > 0 {
		last := t.rows[len(t.rows)-1]
		width, numbers = len(last.cells), last.hasNumber()
	}
	for len(t.rows) > 0 && len(t.preamble) < maxPreamble && t.rows[0].isHeading(width, numbers) {
		heading := t.rows[0]
		t.preamble, t.rows = append(t.preamble, heading), t.rows[1:]
		if len(heading.cells) == width && heading.namesEnds() {
			break
		}
	}
	t.headed = len(t.preamble) > 0
	comments = slices.DeleteFunc(comments, func(c record) bool { return len(t.rows) > 0 && c.line > t.rows[0].line })
	t.preamble = append(comments, t.preamble...)
	return t, t.checkDecimals()
}

// maxPreamble is the number of lines in which a header is looked for.
const maxPreamble = 100

// isHeading reports whether r is a title or a header, given the width of the last row and whether it has numbers.
func (r record) isHeading(width int, numbers bool) bool {
	count := 0
	for _, cell := range r.cells {
		if isNumber(cell) {
			count++
		}
	}
	switch {
	case isNumber(r.cells[0]):
		return len(r.cells) != width && 2*count < len(r.cells) // "5 neurons in a ring"
	case len(r.cells) != width:
		return count <= 1 || 2*count < len(r.cells)
	case !numbers:
		return width != 2 || r.namesEnds()
	}
	return 2*count < len(r.cells)-1
}

// header returns the line just above the rows, other than a comment.
func (t *table) header() record {
	if !t.headed {
		return record{}
	}
	return t.preamble[len(t.preamble)-1]
}

// commaHint returns a clause for a row that decimal commas may have made wider than it should be.
func (t *table) commaHint(r record, width int) string {
	if t.separator != ',' || len(r.cells) <= width {
		return ""
	}
	return "; where commas separate the cells, decimals take a point"
}

func isSeparator(r rune) bool { return r == ',' || r == ';' || unicode.IsSpace(r) }

func cutComment(line string) (content, comment string) {
	trimmed := strings.TrimSpace(line)
	for _, mark := range []string{"#", "%", "//", "```"} {
		if strings.HasPrefix(trimmed, mark) {
			return "", strings.TrimLeft(trimmed, mark)
		}
	}
	// A comment after data is set off by a space, unlike the # of a label or of #N/A.
	for _, mark := range []string{" # ", "\t# ", " % ", "\t% "} {
		line, _, _ = strings.Cut(line, mark)
	}
	return line, ""
}

// spaced matches numbers that are set apart by spaces alone. Any commas among them are decimal.
var spaced = regexp.MustCompile(`\d\s+[-+]?\d|^\s*[^,\s]+\s+[^,\s]+\s+[-+]?\d+,\d+\s*$`)

// findSeparator returns the first of semicolon, tab and comma that most of the last lines have, or else a space.
func findSeparator(lines []string) rune {
	votes := map[rune]int{}
	voters := 0
	for _, line := range slices.Backward(lines) {
		line, _ = cutComment(line)
		if line = strings.TrimFunc(line, isSeparator); line == "" || voters > 0 && !strings.ContainsFunc(line, unicode.IsDigit) {
			continue
		}
		switch {
		case strings.Contains(line, ";"):
			votes[';']++
		case strings.Contains(line, "\t") && !strings.Contains(line, ",\t"):
			votes['\t']++
		case strings.Contains(line, ",") && !spaced.MatchString(line):
			votes[',']++
		}
		if voters++; voters == maxPreamble {
			break
		}
	}
	for _, r := range ";\t," {
		if votes[r] > 0 && 2*votes[r] >= voters {
			return r
		}
	}
	return ' '
}

// split returns the cells of a line, without empty ones at its end.
func (t *table) split(line string) []string {
	var cells []string
	switch {
	case strings.Contains(line, `"`):
		t.buffer.Reset(strings.NewReader(line))
		reader := csv.NewReader(&t.buffer)
		reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = t.separator, true, t.separator != '\t'
		var err error
		if cells, err = reader.Read(); err != nil {
			cells = []string{line}
		}
	case t.separator == ' ':
		cells = strings.Fields(strings.TrimRightFunc(line, isSeparator))
	default:
		cells = strings.Split(line, string(t.separator))
	}
	for i, cell := range cells {
		cells[i] = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// trimMargin removes the empty columns to the left of the data.
func (t *table) trimMargin() {
	if len(t.rows) == 0 {
		return
	}
	filled := func(cell string) bool { return cell != "" }
	margin := slices.IndexFunc(t.rows[len(t.rows)-1].cells, filled)
	if len(t.rows) > 1 {
		margin = min(margin, slices.IndexFunc(t.rows[len(t.rows)-2].cells, filled))
	}
	for i, r := range t.rows {
		t.rows[i].cells = r.cells[min(margin, slices.IndexFunc(r.cells, filled)):]
	}
}

var thousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)

// checkDecimals refuses a number such as 1,500 or 1.500 whose mark may group thousands: where the
// file has both marks, or where neither semicolons nor another number show that a comma is decimal.
func (t *table) checkDecimals() error {
	var doubt error
	points, commas, decimalComma := false, false, t.separator == ';'
	for _, r := range t.rows {
		for _, cell := range r.cells {
			i := strings.IndexAny(cell, ".,")
			if i < 0 || !isNumber(cell) {
				continue
			}
			comma := cell[i] == ','
			points, commas = points || !comma, commas || comma
			if len(cell) != i+4 || !thousands.MatchString(cell) {
				decimalComma = decimalComma || comma
			} else if doubt == nil {
				doubt = r.errorf("the %q in %q could be decimal or could group thousands; write decimal points throughout, and no grouping", cell[i:i+1], cell)
			}
		}
	}
	if commas && (points || !decimalComma) {
		return doubt
	}
	return nil
}

var plainNumber = strings.NewReplacer(",", ".", "−", "-", "–", "-")

// parseNumber reads a decimal number, with a point or a comma, or a fraction of two.
func parseNumber(cell string) (float64, bool) {
	if len(cell) == 1 {
		return float64(cell[0] - '0'), '0' <= cell[0] && cell[0] <= '9'
	}
	above, below, fraction := strings.Cut(plainNumber.Replace(cell), "/")
	x, ok := parseDecimal(above)
	if !fraction || !ok {
		return x, ok
	}
	y, ok := parseDecimal(below)
	return x / y, ok
}

func parseDecimal(s string) (float64, bool) {
	// ParseFloat alone would also take names such as "inf" and "nan".
	if s = strings.TrimSpace(s); strings.Trim(s, "0123456789+-.eEdD") != "" {
		return 0, false
	}
	// Fortran writes 1.0D+00. A name such as 1d2 has neither a point nor a sign.
	if i := strings.IndexAny(s, "dD"); i >= 0 && strings.ContainsAny(s, ".+-") {
		s = s[:i] + "e" + s[i+1:]
	}
	x, err := strconv.ParseFloat(s, 64)
	return x, err == nil
}

func isNumber(cell string) bool {
	_, ok := parseNumber(cell)
	return ok
}
