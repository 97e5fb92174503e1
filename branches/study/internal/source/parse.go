package source

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/BurntSushi/toml"
)

// Parse returns the top-level table of the file.
func (f *File) Parse() (*Value, error) {
	var raw map[string]any
	end, excess := firstExcess(f.Text)
	// A slip of syntax can throw the check of the limits out, so one on an earlier line comes first.
	text := strings.TrimRightFunc(f.Text[:end], unicode.IsSpace)
	if excess == "" {
		text = f.Text
	}
	_, err := toml.Decode(text, &raw)
	switch pe, placed := errors.AsType[toml.ParseError](err); {
	case excess != "" && (!placed || pe.Position.Start >= strings.LastIndexByte(text, '\n')):
		return nil, f.errorAt(end, excess)
	case placed:
		offset := max(0, min(pe.Position.Start, len(f.Text)))
		for offset > 0 && offset < len(f.Text) && !utf8.RuneStart(f.Text[offset]) {
			offset--
		}
		return nil, f.errorAt(offset, "not valid TOML: "+pe.Message+syntaxHint(pe.Message, f.Text[offset:]))
	case err != nil:
		return nil, f.errorAt(nowhere, err.Error())
	}
	root := newValue(raw, nil, "")
	root.offset = nowhere
	locate(f.Text, root)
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
	case strings.Contains(message, "expected '.' or '='") && (r == '\'' || r == '('):
		return `; a name with a prime or brackets goes in quotes, as in "x'" = 1 or "re(z)" = 1`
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

// unquoteKey returns the key that a quoted one stands for.
func unquoteKey(quoted string) string {
	var doc struct{ Key string }
	if _, err := toml.Decode("Key = "+quoted, &doc); err != nil {
		return quoted
	}
	return doc.Key
}

// ReplaceTypeset replaces the spaces and the minus signs of typeset text, where TOML has no use for them.
func ReplaceTypeset(text string) string {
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
	for i, piece := range tokens(text) {
		if len(piece) > 1 {
			b.WriteString(strings.Map(plain, text[done:i]))
			b.WriteString(piece)
			done = i + len(piece)
		}
	}
	return b.String() + strings.Map(plain, text[done:])
}
