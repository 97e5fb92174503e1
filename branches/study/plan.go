package study

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
)

// kind is the type of the solutions on a branch.
type kind string

const (
	equilibrium kind = "equilibrium"
	periodic    kind = "periodic"
)

// plan says how to compute a branch: it is a [[branch]] table, or what a command or follow asks for.
type plan struct {
	table  *node // nil if the study does not have it
	name   string
	kind   kind             // "" if it is left to the event
	curve  bifurcation.Kind // of the points of a curve; "" for a branch in one parameter
	vary   ranges
	mesh   collocation.Settings // of its orbits, or of those that start on it
	steps  continuation.Steps
	follow int

	response bool // its orbits at marks get phase response curves, as do those that follow adds

	pattern *pattern // nil if it is left to the event

	// A branch has an origin, or a state to start from.
	from       *origin
	start      []float64
	parameters []float64
	warnings   []string
}

const maxStepCount = 1_000_000

// spelledKind returns the key kind, as a study and a result have it.
func (p *plan) spelledKind() string { return cmp.Or(string(p.curve), string(p.kind)) }

// setKind undoes spelledKind, and reports whether the word is a kind.
func (p *plan) setKind(word string) bool {
	if k := bifurcation.Kind(word); slices.Contains(curveKinds, k) {
		p.curve, p.kind = k, typeOf(k).solution
		return true
	}
	p.kind = kind(word)
	return p.kind == equilibrium || p.kind == periodic
}

// noun says whether p, which is in the study, is a branch or a chart.
func (p *plan) noun() string { return p.table.parent.key }

func (s *Study) readBranches(r *reader, root *node) {
	r.eachTable(root.get("branch"), branchSection, func(table *node) {
		s.plans = append(s.plans, s.readPlan(r, table))
	})
}

func (s *Study) readPlan(r *reader, table *node) *plan {
	p := &plan{table: table, parameters: slices.Clone(s.parameters.values)}
	p.name = s.readName(r, r.need(table, "name", `"rest"`))
	p.setKind(r.choice(r.need(table, "kind", `"equilibrium"`), append([]string{string(equilibrium), string(periodic)}, spellKinds(curveKinds)...)...))
	p.follow = r.integer(table.get("follow"), 0, math.MaxInt32)
	p.vary = s.readVary(r, r.need(table, "vary", "{ tau = [0, 5] }"), p.checkCount)
	s.readMarks(r, table.get("mark"), p)
	s.readResponse(r, table.get("response"), p)
	p.mesh = readMesh(r, table.get("mesh"), p.kind != equilibrium || p.follow > 0)
	p.steps = readSteps(r, table.get("steps"))
	p.pattern = s.readPattern(r, table.get("pattern"), p.kind)

	start, set, from := table.get("start"), table.get("set"), table.get("from")
	switch {
	case r.err != nil:
	case p.curve != "" && from == nil:
		r.fail(cmp.Or(start, table), fmt.Sprintf("a curve starts at an event, not from a state; find one on a branch in one parameter, and write from = { branch = ..., type = %q }", p.curve))
	case p.curve != "" && p.follow > 0:
		r.fail(table.get("follow"), "follow does not go through curves; name what starts on this one with from")
	case start == nil && from == nil:
		r.fail(table, fmt.Sprintf("branch %q needs start = { %s = ... }, or from = { branch = ..., type = ... }",
			p.name, s.model.system.Signature().Variables[0]))
	case start != nil && from != nil:
		r.fail(from, "a branch takes start or from, not both")
	case from != nil && set != nil:
		r.fail(set, "set goes with start: a branch with from takes its parameters from the event")
	case from != nil:
		p.from = readOrigin(r, from, p)
	default:
		s.readStart(r, p)
	}
	return p
}

func (s *Study) readName(r *reader, n *node) string {
	name := r.string(n)
	other := s.plan(name)
	if c := s.chart(name); c != nil {
		other = &c.plan
	}
	switch {
	case r.err != nil:
	case checkName(name) != nil:
		r.fail(n, checkName(name).Error())
	case other != nil:
		r.fail(n, fmt.Sprintf("the %s at line %d is already called %q; choose another name", other.noun(), r.line(other.table.offset), name))
	}
	return name
}

func checkName(name string) error {
	if strings.TrimSpace(name) == "" || strings.ContainsFunc(name, unicode.IsControl) || !utf8.ValidString(name) {
		return errors.New("a name must be one line of text, and not empty")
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
