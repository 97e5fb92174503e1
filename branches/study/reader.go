package study

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/internal/spell"
	"github.com/contin-dde/contin/models/expr"
)

// reader turns the values of a study into Go values. It keeps the first fault
// and returns zero values after it, so callers need check only before they
// rely on what they have read.
type reader struct {
	*source
	constants map[string]float64    // what a number written as an expression may use
	set       result.Named[float64] // the parameters that are given from outside
	warnings  []string
	err       error
}

func (r *reader) failAt(offset int, message string) {
	if r.err == nil {
		r.err = r.errorAt(offset, message)
	}
}

func (r *reader) fail(n *node, message string) { r.failAt(n.offset, message) }

// failIn reports an error of package expr at its place within the string n.
func (r *reader) failIn(n *node, err error) {
	if e, ok := errors.AsType[*expr.Error](err); ok && e.Line > 0 {
		r.failAt(within(r.text, n.start, e.Line, e.Column), e.Message)
	} else {
		r.fail(n, fmt.Sprintf("%s: %v", n.name(), err))
	}
}

func (r *reader) warn(n *node, message string) {
	r.warnings = append(r.warnings, fmt.Sprintf("%s:%d: %s", r.path, r.line(n.offset), message))
}

// is reports whether n is present and has the wanted shape. Another shape is a
// fault, whose message ends with the example, if there is one.
func (r *reader) is(n *node, want shape, example string) bool {
	if n == nil || r.err != nil {
		return false
	}
	if n.shape != want {
		if example != "" {
			example = "; write it as " + example
		}
		r.fail(n, fmt.Sprintf("%s must be %s, not %s%s", n.name(), want, n.shape, example))
	}
	return r.err == nil
}

// section is a table with a fixed set of keys.
type section struct {
	name string
	keys []string
}

var (
	topSection     = section{"the top level, before any table", []string{"title", "model", "parameters", "network", "sweep", "branch", "chart", "simulation", "phase", "pulse"}}
	modelSection   = section{"[model]", []string{"equations", "builtin"}}
	networkSection = section{"[network]", []string{"topology", "size", "radius", "probability", "seed", "circulant", "matrix", "file", "text", "normalize"}}
	branchSection  = section{"[[branch]]", []string{"name", "kind", "vary", "start", "set", "from", "pattern", "mark", "follow", "response", "mesh", "steps"}}
	chartSection   = section{"[[chart]]", []string{"name", "kind", "vary", "start", "set", "branches", "delay", "pattern", "mark", "probe", "mesh", "steps"}}
	fromSection    = section{"from = { ... }", []string{"branch", "type", "near"}}
	patternSection = section{"pattern = { ... }", []string{"wave", "clusters"}}
	meshSection    = section{"mesh = { ... }", []string{"intervals", "degree", "tolerance"}}
	stepsSection   = section{"steps = { ... }", []string{"initial", "min", "max", "count"}}
)

// table reports whether n is present, is a table, and has only the keys of s.
func (r *reader) table(n *node, s section) bool {
	if !r.is(n, aTable, s.name) {
		return false
	}
	for _, item := range n.items {
		if slices.Contains(s.keys, item.key) {
			continue
		}
		hint := spell.Hint(item.key, s.keys)
		for _, other := range []section{pulseSection, phaseSection, simulationSection, stepsSection, meshSection, patternSection, fromSection, chartSection, branchSection, networkSection, modelSection, topSection} {
			if slices.Contains(other.keys, item.key) {
				hint = "it belongs in " + other.name
			}
		}
		where := " in " + s.name
		if n.parent == nil {
			where = ""
		}
		r.fail(item, fmt.Sprintf("unknown key %q%s; %s", item.key, where, hint))
		return false
	}
	return true
}

// eachTable reads the tables of the repeated section s in turn, so that faults come in the order of the file.
func (r *reader) eachTable(n *node, s section, read func(table *node)) {
	if !r.is(n, aList, s.name+", with two brackets") {
		return
	}
	for _, table := range n.items {
		if r.table(table, s) {
			read(table)
		}
	}
}

// need returns the value of a key that the table must have.
func (r *reader) need(table *node, key, example string) *node {
	n := table.get(key)
	if n == nil {
		r.fail(table, fmt.Sprintf("the key %q is missing; add, for example, %s = %s", key, key, example))
	}
	return n
}

func (r *reader) string(n *node) string {
	if !r.is(n, aString, "") {
		return ""
	}
	return n.text
}

// choice returns a string that is one of the options.
func (r *reader) choice(n *node, options ...string) string {
	word := r.string(n)
	if n != nil && !slices.Contains(options, word) {
		r.fail(n, fmt.Sprintf("unknown %s %q; %s", n.key, word, spell.Hint(word, options)))
	}
	return word
}

// number returns a finite number, written as one or as a constant expression.
func (r *reader) number(n *node) float64 {
	if n == nil || r.err != nil {
		return 0
	}
	x := n.number
	if n.shape == aString {
		var err error
		if x, err = expr.Constant(n.text, r.constants); err != nil {
			r.failIn(n, err)
		}
	} else {
		r.is(n, aNumber, "")
	}
	if !finite(x) {
		r.fail(n, fmt.Sprintf("%s must be a finite number, not %v", n.name(), x))
	}
	return x
}

func (r *reader) numbers(n *node, example string) []float64 {
	if !r.is(n, aList, example) {
		return nil
	}
	xs := make([]float64, len(n.items))
	for i, item := range n.items {
		xs[i] = r.number(item)
	}
	return xs
}

func (r *reader) between(n *node, low, high float64) float64 {
	x := r.number(n)
	if n != nil && (x < low || x > high) {
		r.fail(n, fmt.Sprintf("%s must be from %g to %g, not %g", n.name(), low, high, x))
	}
	return x
}

func (r *reader) positive(n *node) float64 {
	x := r.number(n)
	if n != nil && x <= 0 {
		r.fail(n, fmt.Sprintf("%s must be positive, not %g", n.name(), x))
	}
	return x
}

func (r *reader) integer(n *node, low, high int) int {
	if n != nil && n.shape == aString { // so that a size or a seed can be swept
		value := newNode(r.number(n), n.parent, n.key)
		value.offset, n = n.offset, value
	}
	if !r.is(n, aNumber, "") {
		return 0
	}
	if !n.whole || n.integer < int64(low) || n.integer > int64(high) {
		r.fail(n, fmt.Sprintf("%s must be a whole number from %d to %d, not %g", n.name(), low, high, n.number))
		return 0
	}
	return int(n.integer)
}

// index returns the place of n's key among the names of some kind of thing.
func (r *reader) index(n *node, kind string, names []string) (int, bool) {
	i := slices.Index(names, n.key)
	if i < 0 {
		r.fail(n, fmt.Sprintf("unknown %s %q in %s; %s", kind, n.key, n.parent.name(), spell.Hint(n.key, names)))
	}
	return i, r.err == nil
}

// list joins words for a message, leaving out the end of a long list.
func list(words []string) string {
	const most = 12
	if len(words) > most {
		return strings.Join(words[:most], ", ") + " and " + strconv.Itoa(len(words)-most) + " more"
	}
	return strings.Join(words, ", ")
}
