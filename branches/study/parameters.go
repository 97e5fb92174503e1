package study

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/internal/spell"
	"github.com/contin-dde/contin/models"
)

const maxParameters = 1000

// parameters are those of the model, in its order.
type parameters struct {
	names  []string
	values []float64

	// users gives, for a parameter, those whose expressions use it.
	users map[string][]string

	set result.Named[float64] // from outside the study
}

// readParameters reads the table, which may be nil. With a builtin it only
// overrides the defaults.
func readParameters(r *reader, table *node, builtin *models.Model) parameters {
	p := parameters{users: map[string][]string{}}
	if builtin != nil {
		for _, d := range builtin.Parameters {
			p.names = append(p.names, d.Name)
			r.constants[d.Name] = d.Value
		}
	}
	if r.is(table, aTable, "[parameters]") && len(table.items) > maxParameters {
		r.fail(table, fmt.Sprintf("there are more than the limit of %d parameters; write the constants among them in the equations", maxParameters))
	} else if table != nil && r.err == nil {
		for _, n := range table.items {
			switch {
			case builtin != nil && !slices.Contains(p.names, n.key):
				r.fail(n, fmt.Sprintf("the model %q has no parameter %q; %s", builtin.Name, n.key, spell.Hint(n.key, p.names)))
			case n.key == "t":
				r.fail(n, `"t" is the time; give the parameter another name`)
			case !isName(n.key):
				r.fail(n, fmt.Sprintf("%q cannot name a parameter; use letters, digits and _, and start with a letter", n.key))
			case builtin == nil:
				p.names = append(p.names, n.key)
				r.constants[n.key] = 0 // known from the start, as a spelling to suggest
			}
		}
	}
	if p.set = applySet(r, p.names); r.err == nil && table != nil {
		done := map[*node]bool{}
		for _, name := range p.set.Names {
			done[table.get(name)] = true
		}
		for _, n := range table.items {
			p.evaluate(r, n, nil, done)
		}
	}
	for _, name := range p.names {
		p.values = append(p.values, r.constants[name])
	}
	return p
}

// evaluate stores the value of n in r.constants, after those that it uses.
// The chain holds the parameters that are waiting for it.
func (p *parameters) evaluate(r *reader, n *node, chain []string, done map[*node]bool) {
	if done[n] || r.err != nil {
		return
	}
	if i := slices.Index(chain, n.key); i >= 0 {
		r.fail(n, fmt.Sprintf("the parameter %q is defined by itself: %s -> %s", n.key, strings.Join(chain[i:], " -> "), n.key))
		return
	}
	for _, word := range strings.FieldsFunc(n.text, notInName) {
		if slices.Contains(p.names, word) && !slices.Contains(p.users[word], n.key) {
			p.users[word] = append(p.users[word], n.key)
		}
		if used := n.parent.get(word); used != nil {
			p.evaluate(r, used, append(chain, n.key), done)
		}
	}
	r.constants[n.key], done[n] = r.number(n), true
}

// warnIfUsed warns that changing the parameter that n names leaves behind
// those that were computed from it.
func (p *parameters) warnIfUsed(r *reader, n *node) {
	if users := p.users[n.key]; len(users) > 0 {
		r.warn(n, fmt.Sprintf("%s will not follow %s: [parameters] is evaluated once; to tie them, define %s in the equations",
			list(users), n.key, list(users)))
	}
}

func notInName(r rune) bool {
	return r != '_' && (r < '₀' || r > '₉') && !unicode.IsLetter(r) && !unicode.IsDigit(r) && !unicode.IsMark(r)
}

func isName(s string) bool {
	return s != "" && !strings.ContainsFunc(s, notInName) && strings.IndexFunc(s, unicode.IsDigit) != 0
}
