package study

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models/expr"
)

// kind is the type of the solutions on a branch.
type kind string

const (
	equilibrium kind = "equilibrium"
	periodic    kind = "periodic"
)

// curveKinds are the kinds of the study format that take two parameters.
var curveKinds = []string{
	string(bifurcation.Hopf), string(bifurcation.Fold), string(bifurcation.Pitchfork),
	string(bifurcation.PeriodDoubling), string(bifurcation.NeimarkSacker),
}

// plan is one [[branch]] table.
type plan struct {
	table *node
	name  string
	kind  kind
	vary  branches.Range
	mesh  collocation.Settings
	steps continuation.Steps

	// pattern is single in a network if it is left to an event's label.
	pattern pattern

	// A branch has an origin, or a state to start from.
	from       *origin
	start      []float64
	parameters []float64
	warnings   []string
}

func (s *Study) readBranches(r *reader, root *node) {
	tables := root.get("branch")
	if tables == nil || tables.shape == aList && len(tables.items) == 0 {
		r.fail(root, "the study has no [[branch]], so there is nothing to compute")
	}
	if !r.is(tables, aList, "[[branch]], with two brackets") {
		return
	}
	for _, table := range tables.items {
		if r.table(table, branchSection) {
			s.plans = append(s.plans, s.readPlan(r, table))
		}
	}
	s.link(r)
}

func (s *Study) readPlan(r *reader, table *node) *plan {
	p := &plan{table: table, parameters: slices.Clone(s.parameters.values)}
	p.name = s.readName(r, r.need(table, "name", `"rest"`))
	p.kind = readKind(r, r.need(table, "kind", `"equilibrium"`))
	if n := table.get("follow"); r.integer(n, 0, math.MaxInt32) > 0 {
		r.fail(n, "follow is "+unavailable+"; give each branch its own [[branch]], with from")
	}
	p.vary = s.readVary(r, r.need(table, "vary", "{ tau = [0, 5] }"))
	p.vary.Marks = s.readMarks(r, table.get("mark"), p.vary)
	p.mesh = readMesh(r, table.get("mesh"), p.kind)
	p.steps = readSteps(r, table.get("steps"))
	p.pattern = s.readPattern(r, table.get("pattern"))

	start, set, from := table.get("start"), table.get("set"), table.get("from")
	switch {
	case r.err != nil:
	case start == nil && from == nil:
		r.fail(table, fmt.Sprintf("branch %q needs start = { %s = ... }, or from = { branch = ..., type = ... }",
			p.name, s.model.system.Signature().Variables[0]))
	case start != nil && from != nil:
		r.fail(from, "a branch takes start or from, not both")
	case from != nil && set != nil:
		r.fail(set, "set goes with start: a branch with from takes its parameters from the event")
	case from != nil:
		p.from = readOrigin(r, from, p.kind)
	default:
		s.readStart(r, p)
	}
	return p
}

func (s *Study) readName(r *reader, n *node) string {
	name := r.string(n)
	switch other := s.plan(name); {
	case r.err != nil:
	case strings.TrimSpace(name) == "" || strings.ContainsFunc(name, unicode.IsControl):
		r.fail(n, "the name of a branch must be one line of text, and not empty")
	case other != nil:
		r.fail(n, fmt.Sprintf("the branch at line %d is already called %q; choose another name", r.line(other.table.offset), name))
	}
	return name
}

// plan returns the plan of the named branch, or nil.
func (s *Study) plan(name string) *plan {
	if i := slices.IndexFunc(s.plans, func(p *plan) bool { return p.name == name }); i >= 0 {
		return s.plans[i]
	}
	return nil
}

func readKind(r *reader, n *node) kind {
	if word := r.string(n); slices.Contains(curveKinds, word) {
		r.fail(n, fmt.Sprintf("kind = %q is a curve in two parameters, which is %s; choose equilibrium or periodic", word, unavailable))
	}
	return kind(r.choice(n, string(equilibrium), string(periodic)))
}

func (s *Study) readVary(r *reader, table *node) branches.Range {
	if !r.is(table, aTable, "vary = { tau = [0, 5] }") {
		return branches.Range{}
	}
	if len(table.items) != 1 {
		r.fail(table, fmt.Sprintf("vary must name one parameter, not %d, as in vary = { tau = [0, 5] }", len(table.items)))
		return branches.Range{}
	}
	n := table.items[0]
	k, ok := r.index(n, "parameter", s.parameters.names)
	if !ok {
		return branches.Range{}
	}
	switch ends := r.numbers(n, "[low, high]"); {
	case len(ends) != 2:
		r.fail(n, n.name()+" must be two numbers, [low, high]")
	case ends[0] == ends[1]:
		r.fail(n, fmt.Sprintf("the range of %s is empty: both ends are %g", n.key, ends[0]))
	case ends[0] > ends[1]:
		r.fail(n, fmt.Sprintf("the range of %s is reversed; write [%g, %g], as a branch is followed both ways", n.key, ends[1], ends[0]))
	case math.IsInf(ends[1]-ends[0], 0):
		r.fail(n, fmt.Sprintf("the range of %s is too wide to measure", n.key))
	case !expr.Uses(s.model.system, k):
		r.fail(n, fmt.Sprintf("the equations do not use %q, so varying it changes nothing", n.key))
	default:
		s.parameters.warnIfUsed(r, n)
		return branches.Range{Parameter: k, Low: ends[0], High: ends[1]}
	}
	return branches.Range{}
}

func (s *Study) readMarks(r *reader, table *node, vary branches.Range) []float64 {
	if !r.is(table, aTable, "mark = { tau = [1, 2] }") {
		return nil
	}
	var marks []float64
	for _, n := range table.items {
		if k, ok := r.index(n, "parameter", s.parameters.names); ok && k != vary.Parameter {
			r.fail(n, fmt.Sprintf("cannot mark %q: the branch varies %q", n.key, s.parameters.names[vary.Parameter]))
		}
		items := n.items
		if n.shape != aList {
			items = []*node{n}
		}
		for _, item := range items {
			x := r.number(item)
			if x < vary.Low || x > vary.High {
				r.fail(item, fmt.Sprintf("the mark %s = %g is outside the range [%g, %g] of vary", n.key, x, vary.Low, vary.High))
			}
			marks = append(marks, x)
		}
	}
	slices.Sort(marks)
	return slices.Compact(marks)
}

func readMesh(r *reader, table *node, k kind) collocation.Settings {
	if table != nil && k == equilibrium {
		r.fail(table, `an equilibrium has no mesh; remove the key, or use kind = "periodic"`)
	}
	if !r.table(table, meshSection) {
		return collocation.Settings{}
	}
	return collocation.Settings{
		Intervals: r.integer(table.get("intervals"), collocation.MinIntervals, collocation.MaxIntervals),
		Degree:    r.integer(table.get("degree"), collocation.MinDegree, collocation.MaxDegree),
		Tolerance: r.between(table.get("tolerance"), collocation.MinTolerance, collocation.MaxTolerance),
	}
}

func readSteps(r *reader, table *node) continuation.Steps {
	if !r.table(table, stepsSection) {
		return continuation.Steps{}
	}
	const maxCount = 1_000_000
	steps := continuation.Steps{
		Initial: r.positive(table.get("initial")),
		Min:     r.positive(table.get("min")),
		Max:     r.positive(table.get("max")),
		Count:   r.integer(table.get("count"), 1, maxCount),
	}
	for _, pair := range [][2]string{{"min", "max"}, {"min", "initial"}, {"initial", "max"}} {
		small, large := table.get(pair[0]), table.get(pair[1])
		if small != nil && large != nil && r.number(small) > r.number(large) {
			r.fail(small, fmt.Sprintf("%s must not exceed %s", small.name(), large.name()))
		}
	}
	return steps
}

// readPattern returns single if there is no key.
func (s *Study) readPattern(r *reader, n *node) pattern {
	switch {
	case n == nil:
		return single
	case s.model.network == nil:
		r.fail(n, "pattern needs a [network]; add one, or remove the key")
	case n.shape == aTable && r.table(n, section{"pattern = { ... }", []string{"wave", "clusters"}}) && len(n.items) > 0:
		r.fail(n, fmt.Sprintf(`the pattern %q is %s; choose "synchronous" or "full"`, n.items[0].key, unavailable))
	}
	return pattern(r.choice(n, string(synchronous), string(full)))
}
