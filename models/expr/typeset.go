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

// withPrimes returns the left side of a statement with each derivative spelt as x'.
func withPrimes(left []token) []token {
	var out []token
	for i := 0; i < len(left); i++ {
		name, n := derivativeAt(left[i:])
		if n == 0 {
			out = append(out, left[i])
			continue
		}
		at := left[i].position
		if i > 0 && slices.Contains([]rune{nameToken, numberToken, ')'}, left[i-1].kind) { // C dV/dt
			out = append(out, token{position: at, kind: '*', text: "*"})
		}
		out = append(out, token{position: at, kind: nameToken, text: name}, token{position: at, kind: '\'', text: "'"})
		i += n - 1
	}
	return out
}

// derivativeAt returns the variable and the number of tokens, if they start with a derivative in Leibniz's or Newton's notation.
func derivativeAt(tokens []token) (name string, n int) {
	if tokens[0].kind != nameToken {
		return "", 0
	}
	first := tokens[0].text
	if name, ok := strings.CutPrefix(first, "d"); ok && name != "" {
		if n = max(spelt(tokens[1:], "/", "dt"), spelt(tokens[1:], "(", "t", ")", "/", "dt")); n > 0 {
			return name, 1 + n
		}
	}
	for k, t := range tokens[:min(len(tokens), 5)] {
		if x := t.text; t.kind == nameToken && k > 0 {
			if n = max(spelt(tokens, "d", "/", "dt", x), spelt(tokens, "d", "/", "dt", "(", x, ")"), spelt(tokens, "d", x, "/", "d", "t")); n > 0 {
				return x, n
			}
		}
	}
	const dot = "\u0307"
	parts := norm.NFD.String(first)
	if _, size := utf8.DecodeRuneInString(parts); strings.HasPrefix(parts[size:], dot) && len(tokens) == 1+spelt(tokens[1:], "(", "t", ")") {
		return norm.NFC.String(strings.Replace(parts, dot, "", 1)), 1
	}
	return "", 0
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
