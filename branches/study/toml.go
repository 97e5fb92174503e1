package study

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/BurntSushi/toml"
)

// shape is the type of a TOML value, as a message names it.
type shape string

const (
	aTable   shape = "a table"
	aList    shape = "a list"
	aString  shape = "a string"
	aNumber  shape = "a number"
	aBoolean shape = "true or false"
	aDate    shape = "a date"
)

// node is a TOML value and its place in the file.
type node struct {
	shape  shape
	parent *node
	key    string // in the parent, if that is a table

	offset int // of the key, or of the value if it has none
	start  int // of the value

	text    string
	number  float64
	integer int64 // exact where number is not
	whole   bool
	boolean bool
	items   []*node // of a list or a table, in the order of the file
	byKey   map[string]*node
}

// get returns the value of a key, or nil if there is none or n is nil.
func (n *node) get(key string) *node {
	if n == nil {
		return nil
	}
	return n.byKey[key]
}

// name returns what a message calls n, such as vary.tau or network.size.
func (n *node) name() string {
	switch p := n.parent; {
	case p == nil:
		return "the study"
	case p.shape == aList:
		return "an item of " + strings.TrimPrefix(p.name(), "an item of ")
	case p.parent == nil || p.parent.shape == aList:
		return n.key
	default:
		return p.name() + "." + n.key
	}
}

// parse returns the top-level table of the file.
func (f *source) parse() (*node, error) {
	var raw map[string]any
	end, excess := measure(f.text)
	// A slip of syntax can throw the measure out, so one on an earlier line comes first.
	text := strings.TrimRightFunc(f.text[:end], unicode.IsSpace)
	if excess == "" {
		text = f.text
	}
	_, err := toml.Decode(text, &raw)
	switch pe, placed := errors.AsType[toml.ParseError](err); {
	case excess != "" && (!placed || pe.Position.Start >= strings.LastIndexByte(text, '\n')):
		return nil, f.errorAt(end, excess)
	case placed:
		offset := max(0, min(pe.Position.Start, len(f.text)))
		for offset > 0 && offset < len(f.text) && !utf8.RuneStart(f.text[offset]) {
			offset--
		}
		return nil, f.errorAt(offset, "not valid TOML: "+pe.Message+syntaxHint(pe.Message, f.text[offset:]))
	case err != nil:
		return nil, f.errorAt(nowhere, err.Error())
	}
	root := newNode(raw, nil, "")
	root.offset = nowhere
	locate(f.text, root)
	root.sort()
	return root, nil
}

const backslashHint = `in "...", a backslash starts an escape, so write a path with / and an equation without LaTeX`

// syntaxHint knows the commonest slips: a backslash, a character pasted from typeset text,
// a decimal comma, and a word or a formula without quotes. The rest of the file starts at the fault.
func syntaxHint(message, rest string) string {
	switch r, size := utf8.DecodeRuneInString(rest); {
	case strings.Contains(message, "escape"), strings.Contains(message, "hexadecimal digits after"):
		return "; " + backslashHint
	case r == '`':
		return "; remove the marks of Markdown"
	case strings.Contains(message, "but got ','"):
		return "; decimals take a point, as in 0.5, and a list goes in brackets, as in [1, 2]"
	case size > 1 && unicode.IsLetter(r):
		return fmt.Sprintf(`; a name with a letter such as %c goes in quotes, as in "%c" = 1`, r, r)
	case size > 1:
		return fmt.Sprintf("; retype the character %#U as plain ASCII", r)
	}
	for _, sign := range []string{"expected value", "but got '*'", "but got '/'", "but got '^'"} {
		if strings.Contains(message, sign) {
			return `; words and formulas go in straight quotes, as in "2*pi"`
		}
	}
	return ""
}

func newNode(raw any, parent *node, key string) *node {
	n := &node{parent: parent, key: key}
	switch v := raw.(type) {
	case map[string]any:
		n.shape, n.byKey = aTable, make(map[string]*node, len(v))
		for _, k := range slices.Sorted(maps.Keys(v)) {
			n.byKey[k] = newNode(v[k], n, k)
			n.items = append(n.items, n.byKey[k])
		}
	case []map[string]any:
		n.shape = aList
		for _, item := range v {
			n.items = append(n.items, newNode(item, n, ""))
		}
	case []any:
		n.shape = aList
		for _, item := range v {
			n.items = append(n.items, newNode(item, n, ""))
		}
	case string:
		n.shape, n.text = aString, v
	case int64:
		n.shape, n.number, n.integer, n.whole = aNumber, float64(v), v, true
	case float64:
		// 1e6 is a natural way to write a size.
		const exact = 1 << 53
		n.shape, n.number = aNumber, v
		if -exact <= v && v <= exact && v == float64(int64(v)) {
			n.integer, n.whole = int64(v), true
		}
	case bool:
		n.shape, n.boolean = aBoolean, v
	default:
		n.shape = aDate
	}
	return n
}

func (n *node) sort() {
	if n.shape == aTable {
		slices.SortStableFunc(n.items, func(a, b *node) int { return cmp.Compare(a.offset, b.offset) })
	}
	for _, item := range n.items {
		item.sort()
	}
}

// unquoteKey returns the key that a quoted one spells.
func unquoteKey(quoted string) string {
	var doc struct{ Key string }
	if _, err := toml.Decode("Key = "+quoted, &doc); err != nil {
		return quoted
	}
	return doc.Key
}
