package expr

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

type form uint8

const (
	literal    form = iota // a number
	identifier             // a name
	call                   // name(args...)
	primed                 // name', name'', ..., or name'(args...)
	negation               // -args[0]
	raised                 // args[0]^args[1]
	terms                  // args[0] ± args[1] ± ...
	factors                // args[0] */ args[1] */ ...
)

// syntax is a tree of an expression as written. Chains of terms and of factors
// are flat, so that its depth is that of the brackets.
type syntax struct {
	token
	form    form
	order   int // the number of primes
	args    []*syntax
	inverse []bool // in a chain, whether args[i] is subtracted or divides
}

// name returns that of a variable or a function, with its primes.
func (s *syntax) name() string { return Component{Name: s.text, Order: s.order}.String() }

// present reports whether s has no argument but a plain t.
func (s *syntax) present() bool {
	return len(s.args) == 0 || len(s.args) == 1 && s.args[0].form == identifier && s.args[0].text == "t"
}

type statement struct {
	left, right *syntax
	constraint  bool // it is an algebraic equation
}

// parser descends through one statement. After an error it sees only the end.
type parser struct {
	tokens []token
	next   int
	depth  int
	err    *Error
}

func parseStatements(source string, spelling notation) ([]statement, *Error) {
	lines, err := lex(upright(source))
	if err != nil {
		return nil, err
	}
	statements := make([]statement, len(lines))
	for i, tokens := range lines {
		equals := slices.IndexFunc(tokens, func(t token) bool { return t.kind == '=' })
		if equals < 0 {
			return nil, tokens[0].errorf(`the statement that starts with %v has no "="; write each on one line, as in x' = -x`, tokens[0])
		}
		// A displayed equation ends with the punctuation of its sentence.
		if last := len(tokens) - 2; tokens[last].kind == ',' || tokens[last].kind == '.' {
			tokens = slices.Delete(tokens, last, last+1)
		}
		p := parser{tokens: append(spelling.withPrimes(tokens[:equals], true), spelling.withPrimes(tokens[equals:], false)...)}
		statements[i].left = p.expression('=')
		statements[i].right = p.expression(endToken)
		if p.err != nil {
			return nil, p.err
		}
	}
	return statements, nil
}

func parseExpression(source string) (*syntax, *Error) {
	lines, err := lex(source)
	switch {
	case err != nil:
		return nil, err
	case len(lines) == 0:
		return nil, origin.errorf("the expression is empty; write a number or a formula such as 2*pi")
	case len(lines) > 1:
		return nil, lines[1][0].errorf("unexpected %v; write one expression on one line", lines[1][0])
	}
	p := parser{tokens: lines[0]}
	tree := p.expression(endToken)
	return tree, p.err
}

// spelt returns the number of words if tokens starts with them, and otherwise 0.
func spelt(tokens []token, words ...string) int {
	for i, w := range words {
		if i == len(tokens) || tokens[i].text != w {
			return 0
		}
	}
	return len(words)
}

func (p *parser) peek() token {
	if p.err != nil {
		return token{kind: endToken}
	}
	return p.tokens[p.next]
}

func (p *parser) accept(kind rune) bool {
	if p.err != nil || p.peek().kind != kind {
		return false
	}
	p.next++
	return true
}

func (p *parser) fail(err *Error) *syntax {
	if p.err == nil {
		p.err = err
	}
	return &syntax{}
}

// expression parses up to and including a token of the given kind.
func (p *parser) expression(end rune) *syntax {
	s := p.sum()
	if !p.accept(end) {
		p.unexpected()
	}
	return s
}

func (p *parser) sum() *syntax { return p.chain(terms, '+', '-', p.product) }

func (p *parser) product() *syntax { return p.chain(factors, '*', '/', p.signed) }

func (p *parser) chain(f form, direct, inverse rune, operand func() *syntax) *syntax {
	first := operand()
	if k := p.peek().kind; k != direct && k != inverse {
		return first
	}
	s := &syntax{token: first.token, form: f, args: []*syntax{first}, inverse: []bool{false}}
	for {
		k := p.peek().kind
		if !p.accept(direct) && !p.accept(inverse) {
			return s
		}
		s.args, s.inverse = append(s.args, operand()), append(s.inverse, k == inverse)
	}
}

func (p *parser) signed() *syntax {
	t := p.peek()
	p.depth++
	defer func() { p.depth-- }()
	switch {
	case p.depth > maxNesting:
		return p.fail(t.errorf("the expression is nested deeper than the limit of %d; name some of its parts", maxNesting))
	case p.accept('+'):
		return p.signed()
	case p.accept('-'):
		return &syntax{token: t, form: negation, args: []*syntax{p.signed()}}
	}
	base := p.primary()
	if p.accept('^') {
		return &syntax{token: t, form: raised, args: []*syntax{base, p.signed()}}
	}
	return base
}

func (p *parser) primary() *syntax {
	t := p.peek()
	switch {
	case p.accept(numberToken):
		return &syntax{token: t, form: literal}
	case p.accept(nameToken):
		return p.named(t)
	case p.accept('('):
		s := p.sum()
		p.close(t)
		return s
	case t.kind == '[' || t.kind == '{':
		return p.fail(t.errorf("unexpected %v; group terms with round brackets, as in a*(b + c)", t))
	case p.err == nil && p.next > 0:
		return p.fail(t.errorf("expected a number, a name or a bracket after %v, but found %v", p.tokens[p.next-1], t))
	}
	return p.fail(t.errorf("expected a number, a name or a bracket, but found %v", t))
}

// named parses what follows a name: primes, arguments, both or nothing.
func (p *parser) named(name token) *syntax {
	s := &syntax{token: name, form: identifier}
	for p.accept('\'') {
		s.form, s.order = primed, s.order+1
	}
	if s.order > maxOrder {
		return p.fail(name.errorf("the derivative of %v is beyond the limit of order %d", name, maxOrder))
	}
	if s.order > 0 && p.peek().text == "_j" && p.accept(nameToken) { // x'_j is x_j'
		s.text += "_j"
	}
	if open := p.peek(); p.accept('(') {
		if s.order == 0 {
			s.form = call
		}
		for more := s.order > 0 || p.peek().kind != ')'; more; more = p.accept(',') {
			s.args = append(s.args, p.sum())
		}
		p.close(open)
	}
	return s
}

func (p *parser) close(open token) {
	if k := p.peek().kind; k == endToken || k == '=' {
		p.fail(open.errorf(`this "(" is never closed; add a ")" on the same line`))
	} else if !p.accept(')') {
		p.unexpected()
	}
}

// unexpected reports the token that follows a complete operand.
func (p *parser) unexpected() {
	if p.err != nil {
		return
	}
	last, t := p.tokens[p.next-1], p.peek()
	switch t.kind {
	case nameToken, numberToken, '(':
		p.fail(t.errorf("an operator is missing between %v and %v; %s", last, t, p.operatorHint()))
	case '.':
		p.fail(t.errorf(`unexpected "."; the operators are + - * / ^, and a number is written as 0.5`))
	case '[', '{':
		if last.kind == nameToken {
			p.fail(t.errorf("unexpected %v; use round brackets: %s(%s)", t, last.text, p.bracketed()))
		}
		p.fail(t.errorf("unexpected %v; use round brackets", t))
	case ']', '}':
		p.fail(t.errorf("unexpected %v; use round brackets", t))
	case ')':
		p.fail(t.errorf(`this ")" closes nothing; remove it or add a "("`))
	case ',':
		p.fail(t.errorf(`unexpected ","; a comma separates arguments, and decimals take a point, as in 0.5`))
	case '=':
		p.fail(t.errorf(`unexpected "="; write one statement a line, with one "="`))
	default:
		p.fail(t.errorf("unexpected %v; a prime follows the name of a variable, as in x' = ...", t))
	}
}

// operatorHint shows what may be meant where the next token follows an operand directly.
func (p *parser) operatorHint() string {
	before, t := p.tokens[:p.next], p.peek()
	last, next := before[len(before)-1], t.text
	if t.kind == '(' {
		next = "(...)"
	}
	_, function := builtins[last.text]
	switch n := len(before); {
	case t.kind == nameToken && strings.IndexFunc(t.text, isRaised) == 0:
		return "for a power write ^" + norm.NFKC.String(t.text)
	case function:
		return fmt.Sprintf("write a function as %s(%s)", last.text, next)
	case last.kind == numberToken && t.kind == numberToken:
		return fmt.Sprintf("write a number without spaces, or for a product %s*%s", last.text, next)
	case n > 2 && before[n-3].kind == nameToken && before[n-2].kind == '^' && t.kind == '(':
		name, power := before[n-3].text, strings.Map(plainDigit, last.text)
		if _, ok := builtins[name]; ok {
			return fmt.Sprintf("write %s(...)^%s", name, power)
		}
		return fmt.Sprintf("write %s(...)^%s for the power of a function or a delayed value, or %[1]s^%[2]s*(...) for a product", name, power)
	}
	return fmt.Sprintf("for a product write %s*%s", last.text, next)
}

// bracketed returns the text from the next token, a bracket, to the one that closes it.
func (p *parser) bracketed() string {
	var b strings.Builder
	for _, t := range p.tokens[p.next+1:] {
		switch t.kind {
		case ']', '}', endToken:
			return b.String()
		case '+', '-':
			b.WriteString(" " + string(t.kind) + " ")
		default:
			b.WriteString(t.text)
		}
	}
	return b.String()
}
