package source

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// Writer builds TOML. The library's encoder would write every inline table as a section.
type Writer struct{ strings.Builder }

// Heading starts a table.
func (w *Writer) Heading(text string) {
	if w.Len() > 0 {
		w.WriteString("\n")
	}
	w.WriteString(text + "\n")
}

// Table copies one that was read, unless it is nil.
func (w *Writer) Table(heading string, table *Value) {
	if table != nil {
		w.Heading(heading)
		for _, n := range table.Items {
			w.Pair(n.Key, Format(n))
		}
	}
}

// Pair leaves out a key whose value is "".
func (w *Writer) Pair(key, value string) {
	if value != "" {
		w.WriteString(formatKey(key) + " = " + value + "\n")
	}
}

// Inline returns a table on one line, or "" if it has no keys. The values are TOML already.
func Inline(keys, values []string) string {
	if len(keys) == 0 {
		return ""
	}
	pairs := make([]string, len(keys))
	for i, key := range keys {
		pairs[i] = formatKey(key) + " = " + values[i]
	}
	return "{ " + strings.Join(pairs, ", ") + " }"
}

func formatEach[T float64 | []float64 | *Value](xs []T, format func(T) string) []string {
	words := make([]string, len(xs))
	for i, x := range xs {
		words[i] = format(x)
	}
	return words
}

// FormatTable is Inline for values that format turns into TOML.
func FormatTable[T float64 | []float64](keys []string, values []T, format func(T) string) string {
	return Inline(keys, formatEach(values, format))
}

// FormatNonzero returns an inline table of the values that are not zero. They are in the order of the section's keys.
func FormatNonzero(s Section, values ...float64) string {
	var keys, words []string
	for i, x := range values {
		if x != 0 {
			keys, words = append(keys, s.Keys[i]), append(words, FormatNumber(x))
		}
	}
	return Inline(keys, words)
}

// FormatNumber returns the shortest text that is read back as x.
func FormatNumber(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

// FormatNumbers returns a list.
func FormatNumbers(xs []float64) string {
	return "[" + strings.Join(formatEach(xs, FormatNumber), ", ") + "]"
}

// Format returns the TOML of a value that was read.
func Format(n *Value) string {
	switch {
	case n.Type == Table:
		return Inline(formatEach(n.Items, func(item *Value) string { return item.Key }), formatEach(n.Items, Format))
	case n.Type == List:
		return "[" + strings.Join(formatEach(n.Items, Format), ", ") + "]"
	case n.Type == String:
		return Quote(n.Text)
	case n.Type == Boolean:
		return strconv.FormatBool(n.Bool)
	case n.whole:
		return strconv.FormatInt(n.integer, 10)
	}
	return FormatNumber(n.number)
}

func formatKey(key string) string {
	if strings.ContainsFunc(key, func(r rune) bool { return r > unicode.MaxASCII || notInName(r) }) {
		return Quote(key)
	}
	return key
}

// Quote returns a TOML string, of several lines if s has them. It escapes all that a terminal could act on.
func Quote(s string) string {
	open, end := `"`, `"`
	if strings.Contains(s, "\n") {
		open, end = "\"\"\"\n", `"""`
	}
	var b strings.Builder
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			b.WriteString(`\` + string(r))
		case r != '\n' && r != '\t' && unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r):
			fmt.Fprintf(&b, `\u%04X`, r)
		default:
			b.WriteRune(r)
		}
	}
	return open + b.String() + end
}
