package source

import (
	"iter"
	"strings"
	"unicode/utf8"
)

// locate records where each value under root stands in text, which is valid
// TOML. The library keeps its positions to itself, and has only one for all
// the tables of an array.
func locate(text string, root *Value) {
	l := locator{text: text, opened: map[*Value]int{}, placed: map[*Value]bool{}}
	for table := root; l.skip(); {
		if l.text[l.i] != '[' {
			l.pair(table)
			continue
		}
		start := l.i
		l.take("[")
		array := l.take("[")
		table = l.key(root)
		if array {
			l.opened[table]++
			table = table.item(l.opened[table] - 1)
			table.offset, table.start = start, start
			l.take("]")
		}
		l.take("]")
	}
}

type locator struct {
	text   string
	i      int
	opened map[*Value]int  // how many tables of an array have begun
	placed map[*Value]bool // tables, which stand where they are first named
}

// item returns the i-th item of a list, or a spare node, so that a slip of the
// locator can cost no more than a position.
func (n *Value) item(i int) *Value {
	if i < 0 || i >= len(n.Items) {
		return &Value{}
	}
	return n.Items[i]
}

// skip passes white space and comments, and reports whether text remains.
func (l *locator) skip() bool {
	for l.i < len(l.text) {
		switch l.text[l.i] {
		case ' ', '\t', '\r', '\n':
			l.i++
		case '#':
			l.until("\n")
		default:
			return true
		}
	}
	return false
}

// until passes at least one byte, and then stops at any of the given ones.
func (l *locator) until(stops string) {
	for l.i++; l.i < len(l.text) && strings.IndexByte(stops, l.text[l.i]) < 0; {
		l.i++
	}
}

// take passes s if it comes next.
func (l *locator) take(s string) bool {
	if !l.skip() || !strings.HasPrefix(l.text[l.i:], s) {
		return false
	}
	l.i += len(s)
	return true
}

// key passes a dotted key, and returns its value under n.
func (l *locator) key(n *Value) *Value {
	for l.skip() {
		if n.Type == List {
			n = n.item(l.opened[n] - 1)
		}
		start := l.i
		var key string
		if l.quoted() {
			key = unquoteKey(l.text[start:l.i])
		} else {
			l.until(" \t.=]")
			key = l.text[start:l.i]
		}
		if n = n.Get(key); n == nil {
			n = &Value{}
		}
		if !l.placed[n] {
			n.offset, n.start, l.placed[n] = start, start, true
		}
		if !l.take(".") {
			break
		}
	}
	return n
}

func (l *locator) pair(table *Value) {
	n := l.key(table)
	l.take("=")
	l.value(n)
}

func (l *locator) value(n *Value) {
	if !l.skip() {
		return
	}
	n.start = l.i
	switch {
	case l.take("{"):
		for !l.take("}") && l.skip() {
			l.pair(n)
			l.take(",")
		}
	case l.take("["):
		for k := 0; !l.take("]") && l.skip(); k++ {
			item := n.item(k)
			item.offset = l.i
			l.value(item)
			l.take(",")
		}
	case !l.quoted():
		l.until(",]}#\n")
	}
}

// quoted passes a string if one comes next.
func (l *locator) quoted() bool {
	quote := quoteAt(l.text, l.i)
	if quote == "" {
		return false
	}
	for l.i += len(quote); l.i < len(l.text) && !strings.HasPrefix(l.text[l.i:], quote); l.i++ {
		if quote[0] == '"' && l.text[l.i] == '\\' {
			l.i++
		}
	}
	l.i = min(l.i+len(quote), len(l.text))
	// The text of a multi-line string may itself end in quotes.
	for len(quote) > 1 && l.i < len(l.text) && l.text[l.i] == quote[0] {
		l.i++
	}
	return true
}

func quoteAt(text string, i int) string {
	for _, quote := range []string{`"""`, `'''`, `"`, `'`} {
		if strings.HasPrefix(text[i:], quote) {
			return quote
		}
	}
	return ""
}

// offsetInString returns the offset in text of a line and a column, counted from 1, of
// the value of the string that opens at start. Escapes set the two apart.
func offsetInString(text string, start, line, column int) int {
	quote := quoteAt(text, start)
	if quote == "" {
		return start
	}
	i := start + len(quote)
	if len(quote) > 1 && strings.HasPrefix(text[i:], "\n") {
		i++
	}
	for i+1 < len(text) && !strings.HasPrefix(text[i:], quote) {
		r, size := utf8.DecodeRuneInString(text[i:])
		if r == '\\' && quote[0] == '"' {
			size = len(`\t`)
			switch text[i+1] {
			case ' ', '\t', '\n':
				i = len(text) - len(strings.TrimLeft(text[i+1:], " \t\n"))
				continue
			case 'n':
				r = '\n'
			case 'x':
				size = len(`\x00`)
			case 'u':
				size = len(`\u0000`)
			case 'U':
				size = len(`\U00000000`)
			}
		}
		switch {
		case line <= 1 && (column <= 1 || r == '\n'):
			return i
		case line <= 1:
			column--
		case r == '\n':
			line--
		}
		i += size
	}
	return min(i, len(text))
}

// tokens yields the offset and the text of each string, each comment and each other byte of TOML, valid or not.
func tokens(text string) iter.Seq2[int, string] {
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
