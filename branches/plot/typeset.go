package plot

import (
	"regexp"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/contin-dde/contin/branches/plot/internal/figure"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/internal/spell"
	"github.com/contin-dde/contin/models/expr"
)

// typesetName returns a name as mathematics writes it: a single letter is italic, and what follows
// an underscore, or the digits at the end, is a subscript.
func typesetName(name string) figure.Text {
	if rest, ok := strings.CutPrefix(name, "abs("); ok && variables().MatchString(name) {
		return figure.Concat(figure.Plain("|"), typesetName(strings.Replace(rest, ")", "", 1)), figure.Plain("|"))
	}
	if end := strings.LastIndexAny(name, "')") + 1; end > 0 && variables().MatchString(name) { // x'_2 and re(z)_2
		c := expr.ParseComponent(name[:end])
		text := typesetName(c.Name + name[end:])
		if c.Order > 0 {
			text = figure.Concat(text, figure.Plain(strings.Repeat("′", c.Order)))
		}
		if c.Part != expr.Whole {
			text = figure.Concat(figure.Plain(name[:len("re(")]), text, figure.Plain(")"))
		}
		return text
	}
	stem, rest, _ := strings.Cut(name, "_")
	letters := strings.TrimRight(stem, "0123456789")
	if letters == "" || strings.HasSuffix(name, "_") {
		return figure.Plain(name)
	}
	word := func(w string) figure.Text {
		if w = spell.Greek(w); utf8.RuneCountInString(w) == 1 && unicode.IsLetter([]rune(w)[0]) {
			return figure.Italic(w)
		}
		return figure.Plain(w)
	}
	var index figure.Text
	for part := range strings.FieldsFuncSeq(stem[len(letters):]+"_"+rest, func(r rune) bool { return r == '_' }) {
		if index != nil {
			index = figure.Concat(index, figure.Plain(","))
		}
		index = figure.Concat(index, word(part))
	}
	return figure.Concat(word(letters), index.Sub())
}

var variables = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(?:` + variablePattern + `)$`) })

// tokens matches a simple power, a name, a number, or any other character but a space.
var tokens = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?:\^|\*\*)\s*(` + numberPattern + `)|(` + variablePattern + `)|` + numberPattern + `|\*\*|\S`)
})

// typeset returns an expression as mathematics writes it.
func typeset(source string) (text figure.Text) {
	last := "("
	for _, m := range tokens().FindAllStringSubmatch(source, -1) {
		token := figure.Plain(m[0])
		switch sign := strings.Replace(m[0], "-", "−", 1); {
		case m[1] != "":
			token = figure.Plain(m[1]).Sup()
		case m[2] != "":
			token = typesetName(m[2])
		case m[0] == "*":
			token = figure.Plain(" ")
		case m[0] == ",":
			token = figure.Plain(", ")
		case (m[0] == "+" || m[0] == "-") && !strings.ContainsAny(last[len(last)-1:], "+-*/^(,"):
			token = figure.Plain(" " + sign + " ")
		case m[0] == "-":
			token = figure.Plain(sign)
		case last == "*" && unicode.IsDigit(rune(m[0][0])):
			token = figure.Plain("× " + m[0])
		}
		text, last = figure.Concat(text, token), m[0]
	}
	return text
}

// label returns what an axis calls q.
func (q *quantity) label() figure.Text {
	if len(q.symbols) == 1 && q.symbols[0].measure != "" && q.symbols[0].String() == q.source {
		return figure.Concat(figure.Plain(q.symbols[0].measure+" of "), typesetName(q.symbols[0].name))
	}
	return typeset(q.source)
}

// settings returns "τ = 2, κ = 0.1" for the named parameters.
func settings(names []string, values result.Named[float64]) figure.Text {
	var parts []figure.Text
	for _, name := range names {
		if x, ok := values.Get(name); ok {
			parts = append(parts, figure.Concat(typesetName(name), figure.Plain(" = "), figure.Number(x, 5)))
		}
	}
	return listed(parts...)
}

// listed joins those parts that are not empty with commas.
func listed(parts ...figure.Text) (text figure.Text) {
	for _, part := range parts {
		if text != nil && part != nil {
			text = figure.Concat(text, figure.Plain(", "))
		}
		text = figure.Concat(text, part)
	}
	return text
}
