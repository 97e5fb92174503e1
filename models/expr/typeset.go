package expr

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// This file reads mathematics as it is pasted from a paper.

// ascii returns the character that a typeset one stands for.
func ascii(r rune) rune {
	switch r {
	case '−', '–', '—', '‐', '‑', '‒', '﹣':
		return '-'
	case '×', '·', '⋅', '∙', '∗', '•', '⨯', '✕':
		return '*'
	case '÷', '⁄', '∕':
		return '/'
	case '′', '’', '‘', '´', 'ʹ', 'ʼ':
		return '\''
	}
	if '！' <= r && r <= '～' && !unicode.IsLetter(r) && !unicode.IsDigit(r) { // full width
		return r - '！' + '!'
	}
	return r
}

var superscripts = map[rune]rune{
	'⁰': '0', '¹': '1', '²': '2', '³': '3', '⁴': '4', '⁵': '5', '⁶': '6', '⁷': '7', '⁸': '8', '⁹': '9', '⁻': '-', '⁺': '+',
}

// upright replaces the italic letters of an equation editor, and full-width ones, by plain letters.
// Bold and script letters stay, as do the second forms of Greek ones, since a paper may use both.
func upright(s string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case '𝜕' <= r && r <= '𝜛':
			return []rune("∂ϵϑϰϕϱϖ")[r-'𝜕']
		case '𝐴' <= r && r <= '𝑧', r == 'ℎ', '𝛢' <= r && r <= '𝜔', '！' <= r && r <= '～':
			r, _ = utf8.DecodeRuneInString(norm.NFKC.String(string(r)))
		}
		return r
	}, s)
}

// notation says where derivatives are read in Leibniz's or Newton's notation. In the zero value that is
// dx/dt on a left side and ẋ at its end; elsewhere ẋ, ẍ and dt are names like any other.
type notation struct {
	everywhere bool
	parameters []string // which stay names even then
}

// withPrimes returns one side of a statement with each derivative spelt with primes.
func (w notation) withPrimes(side []token, left bool) []token {
	if !left && !w.everywhere {
		return side
	}
	var out []token
	for i := 0; i < len(side); i++ {
		name, order, n := leibniz(side[i:])
		if n == 0 || !left && slices.Contains(w.parameters, "dt") {
			name, order, n = w.newton(side[i:], left)
		}
		if n == 0 {
			out = append(out, side[i])
			continue
		}
		at := side[i].position
		if i > 0 && slices.Contains([]rune{nameToken, numberToken, ')'}, side[i-1].kind) { // C dV/dt
			out = append(out, token{position: at, kind: '*', text: "*"})
		}
		out = append(out, token{position: at, kind: nameToken, text: name})
		out = append(out, slices.Repeat([]token{{position: at, kind: '\'', text: "'"}}, order)...)
		i += n - 1
	}
	return out
}

// leibniz returns the variable, the order and the number of tokens, if they start with a derivative such as dx/dt or d²x/dt².
func leibniz(tokens []token) (name string, order, n int) {
	if tokens[0].kind != nameToken {
		return "", 0, 0
	}
	if name, ok := strings.CutPrefix(tokens[0].text, "d"); ok && name != "" {
		if n = max(spelt(tokens[1:], "/", "dt"), spelt(tokens[1:], "(", "t", ")", "/", "dt")); n > 0 {
			return name, 1, 1 + n
		}
	}
	order = 1
	var power []string
	if spelt(tokens, "d", "^") > 0 && len(tokens) > 2 {
		if order = int(min(tokens[2].number, maxOrder+1)); order < 1 || float64(order) != tokens[2].number {
			return "", 0, 0
		}
		power = []string{"^", tokens[2].text}
	}
	d, dt := slices.Concat([]string{"d"}, power), slices.Concat([]string{"/", "dt"}, power)
	for k, t := range tokens[:min(len(tokens), 5+2*len(power))] {
		if x := t.text; t.kind == nameToken && k > 0 && tokens[0].text == "d" {
			for _, words := range [][][]string{{d, dt, {x}}, {d, dt, {"(", x, ")"}}, {d, {x}, dt}, {d, {x, "(", "t", ")"}, dt}, {d, {x, "/", "d", "t"}, power}} {
				if n = spelt(tokens, slices.Concat(words...)...); n > 0 {
					return x, order, n
				}
			}
		}
	}
	return "", 0, 0
}

// newton is like leibniz for ẋ and ẍ.
func (w notation) newton(tokens []token, left bool) (name string, order, n int) {
	if tokens[0].kind != nameToken {
		return "", 0, 0
	}
	parts := norm.NFD.String(tokens[0].text)
	_, size := utf8.DecodeRuneInString(parts)
	mark, width := utf8.DecodeRuneInString(parts[size:])
	order = 1 + slices.Index(dots, mark)
	last := left && order == 1 && len(tokens) == 1+spelt(tokens[1:], "(", "t", ")")
	if last || order > 0 && w.everywhere && !slices.Contains(w.parameters, tokens[0].text) {
		return norm.NFC.String(parts[:size] + parts[size+width:]), order, 1
	}
	return "", 0, 0
}

// isRaised reports whether r is a superscript letter. It may be a label or a power, so it counts as part of a name.
func isRaised(r rune) bool {
	return unicode.Is(unicode.Lm, r) && !unicode.Is(subscriptLetters, r) && !norm.NFKC.IsNormalString(string(r))
}

var subscriptLetters = &unicode.RangeTable{R16: []unicode.Range16{{Lo: 'ᵢ', Hi: 'ᵪ', Stride: 1}, {Lo: 'ₐ', Hi: 'ₜ', Stride: 1}, {Lo: 'ⱼ', Hi: 'ⱼ', Stride: 1}}}

// pastedHint explains an unknown name that looks like a known one or like a power. Otherwise it returns "".
func pastedHint(name string, known []string) string {
	plain := norm.NFKC.String(name)
	if i := slices.IndexFunc(known, func(k string) bool { return norm.NFKC.String(k) == plain }); i >= 0 {
		return fmt.Sprintf("it looks like %q, but %+q and %+[1]q are different characters, so spell them alike", known[i], name)
	}
	if i := strings.IndexFunc(name, isRaised); i > 0 {
		return "for a power write " + name[:i] + "^" + norm.NFKC.String(name[i:])
	}
	return ""
}

// mayHoldDerivatives reports whether source has the letters or the dots of Leibniz's or Newton's notation.
func mayHoldDerivatives(source string) bool {
	source = norm.NFD.String(upright(source))
	return strings.Contains(source, "dt") || strings.ContainsAny(source, string(dots))
}

// dots are the combining marks of the first three derivatives.
var dots = []rune{'\u0307', '\u0308', '\u20db'}
