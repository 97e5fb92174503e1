package study

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/spell"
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

// plan says how to compute a branch: it is a [[branch]] table, or what a command or follow asks for.
type plan struct {
	table  *node // nil if the study does not have it
	name   string
	kind   kind // "" if it is left to the event
	vary   branches.Range
	mesh   collocation.Settings // of its orbits, or of those that start on it
	steps  continuation.Steps
	follow int

	pattern *pattern // nil if it is left to the event

	// A branch has an origin, or a state to start from.
	from       *origin
	start      []float64
	parameters []float64
	warnings   []string
}

const maxStepCount = 1_000_000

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
	p.follow = r.integer(table.get("follow"), 0, math.MaxInt32)
	p.vary = s.readVary(r, r.need(table, "vary", "{ tau = [0, 5] }"))
	p.vary.Marks = s.readMarks(r, table.get("mark"), p.vary)
	p.mesh = readMesh(r, table.get("mesh"), p.kind == periodic || p.follow > 0)
	p.steps = readSteps(r, table.get("steps"))
	p.pattern = s.readPattern(r, table.get("pattern"), p.kind)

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
	case checkName(name) != nil:
		r.fail(n, checkName(name).Error())
	case other != nil:
		r.fail(n, fmt.Sprintf("the branch at line %d is already called %q; choose another name", r.line(other.table.offset), name))
	}
	return name
}

func checkName(name string) error {
	if strings.TrimSpace(name) == "" || strings.ContainsFunc(name, unicode.IsControl) || !utf8.ValidString(name) {
		return errors.New("the name of a branch must be one line of text, and not empty")
	}
	return nil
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
	r.index(n, "parameter", s.parameters.names)
	ends := r.numbers(n, "[low, high]")
	if len(ends) != 2 {
		r.fail(n, n.name()+" must be two numbers, [low, high]")
		return branches.Range{}
	}
	vary, err := s.resolve(Range{n.key, ends[0], ends[1]})
	if err != nil {
		r.fail(n, err.Error())
	}
	s.parameters.warnIfUsed(r, n)
	return vary
}

// Range is the interval in which the named parameter varies.
type Range struct {
	Parameter string
	Low, High float64
}

// resolve checks v against the model.
func (s *Study) resolve(v Range) (_ branches.Range, err error) {
	switch k := slices.Index(s.parameters.names, v.Parameter); {
	case k < 0:
		err = fmt.Errorf("unknown parameter %q; %s", v.Parameter, spell.Hint(v.Parameter, s.parameters.names))
	case v.Low == v.High:
		err = fmt.Errorf("the range of %s is empty: both ends are %g", v.Parameter, v.Low)
	case v.Low > v.High:
		err = fmt.Errorf("the range of %s is reversed; put %g before %g, as a branch is followed both ways", v.Parameter, v.High, v.Low)
	case !finite(v.High - v.Low):
		err = fmt.Errorf("the range of %s is too wide to measure", v.Parameter)
	case !expr.Uses(s.model.system, k):
		err = fmt.Errorf("the equations do not use %q, so varying it changes nothing", v.Parameter)
	default:
		return branches.Range{Parameter: k, Low: v.Low, High: v.High}, nil
	}
	return branches.Range{}, err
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

func readMesh(r *reader, table *node, orbits bool) collocation.Settings {
	if table != nil && !orbits {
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
	steps := continuation.Steps{
		Initial: r.positive(table.get("initial")),
		Min:     r.positive(table.get("min")),
		Max:     r.positive(table.get("max")),
		Count:   r.integer(table.get("count"), 1, maxStepCount),
	}
	for _, pair := range [][2]string{{"min", "max"}, {"min", "initial"}, {"initial", "max"}} {
		small, large := table.get(pair[0]), table.get(pair[1])
		if small != nil && large != nil && r.number(small) > r.number(large) {
			r.fail(small, fmt.Sprintf("%s must not exceed %s", small.name(), large.name()))
		}
	}
	return steps
}
