package tables

import (
	"fmt"
	"slices"
	"strings"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/spell"
	"github.com/contin-dde/contin/models"
)

const maxParameters = 1000

// readParameters reads the table, which may be nil. With a builtin it only
// overrides the defaults.
func (r *Reader) readParameters(table *source.Value, builtin *models.Model) plan.Parameters {
	var p plan.Parameters
	if builtin != nil {
		for _, d := range builtin.Parameters {
			p.Names = append(p.Names, d.Name)
			r.constants[d.Name] = d.Value
		}
	}
	if r.Is(table, source.Table, "[parameters]") && len(table.Items) > maxParameters {
		r.Fail(table, fmt.Sprintf("there are more than the limit of %d parameters; write the constants among them in the equations", maxParameters))
	} else if table != nil && r.Err() == nil {
		for _, n := range table.Items {
			switch {
			case builtin != nil && !slices.Contains(p.Names, n.Key):
				r.Fail(n, fmt.Sprintf("the model %q has no parameter %q; %s", builtin.Name, n.Key, spell.Hint(n.Key, p.Names)))
			case n.Key == "t":
				r.Fail(n, `"t" is the time; give the parameter another name`)
			case !source.IsName(n.Key):
				r.Fail(n, fmt.Sprintf("%q cannot name a parameter; use letters, digits and _, and start with a letter", n.Key))
			case builtin == nil:
				p.Names = append(p.Names, n.Key)
				r.constants[n.Key] = 0 // known from the start, as a spelling to suggest
			}
		}
	}
	if r.applySet(); r.Err() == nil && table != nil {
		done := map[*source.Value]bool{}
		for _, name := range r.Set.Names {
			done[table.Get(name)] = true
		}
		for _, n := range table.Items {
			r.evaluate(n, p.Names, nil, done)
		}
	}
	for _, name := range p.Names {
		p.Values = append(p.Values, r.constants[name])
	}
	return p
}

// evaluate stores the value of n in r.constants, after those that it uses.
// The chain holds the parameters that are waiting for it.
func (r *Reader) evaluate(n *source.Value, names, chain []string, done map[*source.Value]bool) {
	if done[n] || r.Err() != nil {
		return
	}
	if i := slices.Index(chain, n.Key); i >= 0 {
		r.Fail(n, fmt.Sprintf("the parameter %q is defined by itself: %s -> %s", n.Key, strings.Join(chain[i:], " -> "), n.Key))
		return
	}
	for _, word := range source.Words(n.Text) {
		if slices.Contains(names, word) && !slices.Contains(r.users[word], n.Key) {
			r.users[word] = append(r.users[word], n.Key)
		}
		if used := n.Parent.Get(word); used != nil {
			r.evaluate(used, names, append(chain, n.Key), done)
		}
	}
	r.constants[n.Key], done[n] = r.Number(n), true
}

// applySet gives r the values that are set from outside the study.
func (r *Reader) applySet() {
	for k, name := range r.Set.Names {
		if r.constants[name] = r.Set.Values[k]; !linalg.Finite(r.Set.Values[k]) {
			r.FailFile(fmt.Sprintf("cannot set %s to %v, which is not finite", name, r.Set.Values[k]))
		}
	}
}

// completeSet checks the names of those values once the totals are known, gives them to those, and puts them in the order of the model.
func (r *Reader) completeSet() {
	m, given := r.Model, r.Set
	for _, name := range given.Names {
		if !slices.Contains(m.Parameters.Names, name) {
			r.FailFile(fmt.Sprintf("cannot set the unknown parameter %q; %s", name, spell.Hint(name, m.Parameters.Names)))
		}
	}
	r.Set = result.Named[float64]{}
	for k, name := range m.Parameters.Names {
		if x, ok := given.Get(name); ok {
			r.Set.Names, r.Set.Values = append(r.Set.Names, name), append(r.Set.Values, x)
			m.Parameters.Values[k], m.Open = x, slices.DeleteFunc(m.Open, func(open int) bool { return open == k })
		}
	}
}

// WarnIfUsed warns at n that changing the named parameter leaves behind those that were computed from it.
func (r *Reader) WarnIfUsed(n *source.Value, name string) {
	if users := r.users[name]; len(users) > 0 {
		r.Warn(n, fmt.Sprintf("%s will not follow %s: [parameters] is evaluated once; to tie them, define %s in the equations",
			plan.List(users), name, plan.List(users)))
	}
}
