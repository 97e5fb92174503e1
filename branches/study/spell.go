package study

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/contin-dde/contin/branches/result"
)

// writer builds TOML. The library's encoder would write every inline table as a section.
type writer struct{ strings.Builder }

func (w *writer) heading(text string) {
	if w.Len() > 0 {
		w.WriteString("\n")
	}
	w.WriteString(text + "\n")
}

// table copies one of the study, unless it is nil.
func (w *writer) table(heading string, table *node) {
	if table != nil {
		w.heading(heading)
		for _, n := range table.items {
			w.pair(n.key, spellNode(n))
		}
	}
}

// pair leaves out a key whose value is "".
func (w *writer) pair(key, value string) {
	if value != "" {
		w.WriteString(spellKey(key) + " = " + value + "\n")
	}
}

// inline returns "" for a table without keys.
func inline(keys, values []string) string {
	if len(keys) == 0 {
		return ""
	}
	pairs := make([]string, len(keys))
	for i, key := range keys {
		pairs[i] = spellKey(key) + " = " + values[i]
	}
	return "{ " + strings.Join(pairs, ", ") + " }"
}

func spellAll[T float64 | []float64 | *node](xs []T, spell func(T) string) []string {
	words := make([]string, len(xs))
	for i, x := range xs {
		words[i] = spell(x)
	}
	return words
}

func spellNamed[T float64 | []float64](n result.Named[T], spell func(T) string) string {
	return inline(n.Names, spellAll(n.Values, spell))
}

// spellGiven spells the values that are not zero, which are in the order of the section's keys.
func spellGiven(s section, values ...float64) string {
	var keys, words []string
	for i, x := range values {
		if x != 0 {
			keys, words = append(keys, s.keys[i]), append(words, spellNumber(x))
		}
	}
	return inline(keys, words)
}

func spellNumber(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

func spellNumbers(xs []float64) string {
	return "[" + strings.Join(spellAll(xs, spellNumber), ", ") + "]"
}

func spellNode(n *node) string {
	switch {
	case n.shape == aTable:
		return inline(spellAll(n.items, func(item *node) string { return item.key }), spellAll(n.items, spellNode))
	case n.shape == aList:
		return "[" + strings.Join(spellAll(n.items, spellNode), ", ") + "]"
	case n.shape == aString:
		return quote(n.text)
	case n.shape == aBoolean:
		return strconv.FormatBool(n.boolean)
	case n.whole:
		return strconv.FormatInt(n.integer, 10)
	}
	return spellNumber(n.number)
}

func spellKey(key string) string {
	if strings.ContainsFunc(key, func(r rune) bool { return r > unicode.MaxASCII || notInName(r) }) {
		return quote(key)
	}
	return key
}

// quote returns a TOML string, of several lines if s has them. It escapes all that a terminal could act on.
func quote(s string) string {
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
