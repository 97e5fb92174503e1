package study

import (
	"fmt"
	"iter"
	"strings"
	"unicode"
)

// These bound the stack, the memory and the time that the TOML library takes.
// It recurses without a limit, and stores each key with all its parents.
const (
	maxNesting   = 16  // tables and lists within each other
	maxKeyLength = 500 // bytes, with those of its tables
	maxKeys      = 100_000
	maxItems     = 1_000_000
)

// pieces yields the offset and the text of each string, each comment and each other byte of TOML, valid or not.
func pieces(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for l := (locator{text: text}); l.i < len(text); {
			start := l.i
			switch c := text[start]; {
			case c == '#':
				l.until("\n")
			case c != '"' && c != '\'' || !l.quoted():
				l.i++
			}
			if !yield(start, text[start:l.i]) {
				return
			}
		}
	}
}

// retype replaces the spaces and the minus signs of typeset text, where TOML has no use for them.
func retype(text string) string {
	plain := func(r rune) rune {
		switch {
		case unicode.Is(unicode.Zs, r):
			return ' '
		case unicode.Is(unicode.Cf, r):
			return -1
		case r == '−', r == '–':
			return '-'
		}
		return r
	}
	var b strings.Builder
	done := 0
	for i, piece := range pieces(text) {
		if len(piece) > 1 {
			b.WriteString(strings.Map(plain, text[done:i]))
			b.WriteString(piece)
			done = i + len(piece)
		}
	}
	return b.String() + strings.Map(plain, text[done:])
}

// extent is the size of the whole path to a TOML value.
type extent struct{ depth, length int }

// measure returns the offset at which text first passes a limit, and a message; or its length, and "".
func measure(text string) (offset int, excess string) {
	var (
		open         = []extent{{}} // the table of the last header, then the open brackets
		key, value   extent         // of the words since the last punctuation, and of what a bracket would open
		assigned     bool           // the statement is no header
		keys, values int
	)
	for i, piece := range pieces(text) {
		switch inner := open[len(open)-1]; piece[0] {
		case ' ', '\t', '#':
			continue
		case '.':
			key.depth++
			continue
		case '\n':
			assigned = assigned && len(open) > 1
		case '=':
			value, assigned = extent{inner.depth + key.depth + 1, inner.length + key.length}, true
			keys += key.depth + 1
		case ',':
			value = inner
			values++
		case '[', '{':
			if assigned {
				value.depth++
				open = append(open, value)
				values++
			}
		case ']', '}':
			if len(open) > 1 {
				open = open[:len(open)-1]
			} else if !assigned && key.length > 0 {
				value = extent{key.depth + 1, key.length}
				open[0] = value
				keys += value.depth
			}
		default:
			key.length += len(piece)
			continue
		}
		switch key = (extent{}); {
		case value.depth > maxNesting:
			return i, fmt.Sprintf("tables and lists are nested deeper than the limit of %d", maxNesting)
		case value.length > maxKeyLength:
			return i, fmt.Sprintf("the key is longer than the limit of %d bytes", maxKeyLength)
		case keys > maxKeys:
			return i, fmt.Sprintf("the study has more than the limit of %d keys", maxKeys)
		case values > maxItems:
			return i, fmt.Sprintf("the study has more than the limit of %d values; put a large network in a file", maxItems)
		}
	}
	return len(text), ""
}
