package expr

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// maxName bounds the time that it takes to suggest a spelling.
const maxName = 100

// position is a place in the source.
type position struct{ line, column int }

// origin is where errors that concern the whole source are placed.
var origin = position{1, 1}

func (p position) errorf(format string, args ...any) *Error {
	return &Error{Line: p.line, Column: p.column, Message: fmt.Sprintf(format, args...)}
}

// The kind of a punctuation token is its ASCII character.
const (
	endToken    = '\n'
	nameToken   = 'a'
	numberToken = '0'
)

type token struct {
	position
	kind   rune
	text   string
	number float64
}

func (t token) String() string {
	if t.kind == endToken {
		return "the end of the line"
	}
	return strconv.Quote(t.text)
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func startsName(r rune) bool { return r == '_' || unicode.IsLetter(ascii(r)) }

func continuesName(r rune) bool {
	return startsName(r) || unicode.IsDigit(r) || unicode.IsMark(r) || '₀' <= r && r <= '₉'
}

// lex splits source into statements, none of them empty and each with an endToken.
func lex(source string) ([][]token, *Error) {
	if len(source) > maxSource {
		return nil, origin.errorf("the equations are longer than the limit of %d bytes", maxSource)
	}
	var statements [][]token
	source = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(source)
	for i, line := range strings.Split(source, "\n") {
		line, _, _ = strings.Cut(line, "#")
		tokens, err := lexLine([]rune(line), i+1)
		if err != nil {
			return nil, err
		}
		start := 0
		for k, t := range tokens {
			if t.kind == endToken {
				if k > start {
					statements = append(statements, tokens[start:k+1])
				}
				start = k + 1
			}
		}
	}
	return statements, nil
}

func lexLine(s []rune, line int) ([]token, *Error) {
	var tokens []token
	for i := 0; i < len(s); {
		r, end := ascii(s[i]), i+1
		t := token{position: position{line, i + 1}, kind: r}
		switch {
		case unicode.IsSpace(r) || unicode.Is(unicode.Cf, r):
			i++
			continue
		case startsName(r):
			if t.kind, end = nameToken, skip(s, i, continuesName); end-i > maxName {
				return nil, t.errorf("the name is longer than the limit of %d characters", maxName)
			}
		case isDigit(r) || r == '.' && end < len(s) && isDigit(s[end]):
			t.kind, end = numberToken, endOfNumber(s, i)
		case superscripts[r] != 0:
			tokens = append(tokens, token{position: t.position, kind: '^', text: "^"})
			t.kind, end = numberToken, skip(s, i, func(r rune) bool { return superscripts[r] != 0 })
		case r == '*' && end < len(s) && s[end] == '*':
			t.kind, end = '^', end+1
		case r == '"' || r == '″' || r == '‴':
			t.kind, t.text = '\'', "'"
			if tokens = append(tokens, t); r == '‴' {
				tokens = append(tokens, t)
			}
		case r == '∞':
			t.kind = nameToken
		case r == ';':
			t.kind = endToken
		case !strings.ContainsRune("+-*/^()[]{},.='", r):
			return nil, t.errorf("unexpected %q; %s", string(r), characterHint(r))
		}
		t.text = string(s[i:end])
		if t.kind == numberToken {
			var err error
			if t.number, err = strconv.ParseFloat(strings.Map(plainDigit, t.text), 64); err != nil {
				if superscripts[r] != 0 {
					return nil, t.errorf("only a whole number can be a superscript; write any other power with ^, as in e^(-x)")
				}
				return nil, t.errorf("%v is not a finite number; write numbers as 2, 0.5 or 1e-3", t)
			}
		}
		tokens, i = append(tokens, t), end
	}
	return append(tokens, token{position: position{line, len(s) + 1}, kind: endToken}), nil
}

func plainDigit(r rune) rune {
	if d := superscripts[r]; d != 0 {
		return d
	}
	return ascii(r)
}

func skip(s []rune, i int, in func(rune) bool) int {
	for i < len(s) && in(s[i]) {
		i++
	}
	return i
}

func endOfNumber(s []rune, i int) int {
	i = skip(s, i, func(r rune) bool { return isDigit(r) || r == '.' })
	if i+1 < len(s) && (s[i] == 'e' || s[i] == 'E') {
		digits := i + 1
		if sign := ascii(s[digits]); sign == '+' || sign == '-' {
			digits++
		}
		if end := skip(s, digits, isDigit); end > digits {
			return end
		}
	}
	return i
}

func characterHint(r rune) string {
	switch r {
	case '|':
		return "write an absolute value as abs(x)"
	case '<', '>', '≤', '≥', '?':
		return "write a condition with heaviside(x), min or max"
	case '%':
		return "a comment starts with #"
	case '√':
		return "write sqrt(x)"
	case '∑':
		return "write sum(...)"
	case '∫':
		return "write integral(x(t - s), s, 0, tau)"
	case '\\':
		return "write plain text, not LaTeX, with each statement on one line"
	case '∂':
		return "a derivative in time is x' or dx/dt"
	case ':', '≔', '≡':
		return `a definition takes a plain "="`
	case '⁽', '⁾':
		return "write a power with ^, as in x^(n + 1)"
	}
	if unicode.Is(unicode.No, r) {
		return "write numbers as 2, 0.5 or 1/2"
	}
	return "the operators are + - * / ^"
}
