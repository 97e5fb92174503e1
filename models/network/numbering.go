package network

import (
	"math"
	"strings"
	"unicode"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
)

// numbering gives indices to the nodes of an edge list: their own numbers, or
// else 1, 2, ... in the order in which their names appear.
type numbering struct {
	names    []string
	lines    []int          // on which each name first appears
	indices  map[string]int // by name in lower case
	numbered bool
	fromZero bool
	last     int
}

func (n *numbering) index(r record, column int) (int, error) {
	cell := r.cells[column]
	x, numbered := parseNumber(cell)
	switch {
	case cell == "":
		return 0, r.errorf("a link needs a sender and a receiver, but a cell is empty")
	case numbered && len(n.names) > 0, !numbered && n.numbered:
		return 0, r.errorf("%q is unlike the nodes before it; give all nodes numbers, or all names", cell)
	case !numbered:
		return n.named(r, norm.NFKC.String(cell))
	case x != math.Trunc(x) || x < 0 || x > maxSize:
		return 0, r.errorf("%q is not the number of a node, from 0 or 1 to %d; if this is a matrix, it must be square", cell, maxSize)
	}
	n.numbered, n.fromZero, n.last = true, n.fromZero || x == 0, max(n.last, int(x))
	return int(x), nil
}

// named returns the index of a name. One that differs from another only in case is more likely a slip than a node.
func (n *numbering) named(r record, name string) (int, error) {
	key := strings.ToLower(name)
	if n.indices[key] == 0 {
		if len(n.names) == maxSize {
			return 0, r.errorf("the list has more than the limit of %d nodes", maxSize)
		}
		n.names, n.lines = append(n.names, name), append(n.lines, r.line)
		n.last = len(n.names)
		n.indices[key] = n.last
	}
	i := n.indices[key]
	if n.names[i-1] != name {
		return 0, r.errorf("%q differs from the node %q only in case; spell them alike, or tell them apart more clearly", name, n.names[i-1])
	}
	return i, nil
}

// checkSlips reports a name that is another one but for a slip of typing or of encoding, which would make a node of it.
func (n *numbering) checkSlips() error {
	for k, name := range n.names {
		key := strings.ToLower(name)
		for _, tidy := range []func(string) string{withoutPunctuation, withoutAccents, withoutCodePage} {
			if i := n.indices[tidy(key)] - 1; i >= 0 && i != k {
				return record{line: n.lines[k]}.errorf("%q differs from the node %q of line %d only in punctuation, spaces or accents; spell them alike, or tell them apart more clearly",
					name, n.names[i], n.lines[i])
			}
		}
	}
	return nil
}

// withoutPunctuation keeps the signs and primes that tell names apart, as in CA1+ and A'.
func withoutPunctuation(name string) string {
	return strings.Join(strings.Fields(strings.Trim(name, `.,;:!?" `)), " ")
}

func withoutAccents(name string) string {
	var plain []rune
	for _, r := range norm.NFD.String(name) {
		// In other scripts than the Latin, a mark makes another letter.
		if !unicode.IsMark(r) || len(plain) == 0 || plain[len(plain)-1] > unicode.MaxASCII {
			plain = append(plain, r)
		}
	}
	return norm.NFC.String(string(plain))
}

// withoutCodePage removes what a stray byte is read as, and what cannot be seen.
func withoutCodePage(name string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if b, ok := charmap.Windows1252.EncodeRune(r); ok && b > unicode.MaxASCII || unicode.Is(unicode.Cf, r) {
			return -1
		}
		return r
	}, name))
}
