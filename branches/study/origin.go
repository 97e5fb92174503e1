package study

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/internal/spell"
)

// eventType describes a type of event to a study.
type eventType struct {
	kind   bifurcation.Kind
	prefix string // of its labels

	// The kinds of the branch that has the event and of the one that starts
	// there, if only one kind is possible.
	parent, child kind

	switchable bool
}

var eventTypes = []eventType{
	{kind: branches.Mark, prefix: "M", switchable: true},
	{kind: bifurcation.Hopf, prefix: "H", parent: equilibrium, child: periodic, switchable: true},
	{kind: bifurcation.PeriodDoubling, prefix: "PD", parent: periodic, child: periodic, switchable: true},
	{kind: bifurcation.Fold, prefix: "F"},
	{kind: bifurcation.Pitchfork, prefix: "P"},
	{kind: bifurcation.Transcritical, prefix: "T"},
	{kind: bifurcation.NeimarkSacker, prefix: "NS", parent: periodic},
}

// curveEvents are the types of the result format that only curves have.
var curveEvents = []string{"bogdanov-takens", "cusp", "generalized-hopf", "zero-hopf", "double-hopf", "fold-flip", "resonance"} //nolint:misspell // fixed by the format

// origin is the from key of a branch: a label, or a parent and a place on it.
type origin struct {
	node   *node
	event  eventType
	label  string
	parent *plan
	near   []coordinate
}

// coordinate is the value of a parameter, of a variable or of the period.
type coordinate struct {
	name  string
	value float64
}

const period = "period"

// readOrigin reads what can be checked without the other branches.
func readOrigin(r *reader, n *node, k kind) *origin {
	o := &origin{node: n}
	if n.shape == aString {
		o.label, o.event = n.text, typeOfLabel(r, n)
	} else if r.table(n, fromSection) {
		r.string(r.need(n, "branch", `"rest"`))
		o.event = readEventType(r, r.need(n, "type", `"hopf"`))
	}
	switch e := o.event; {
	case !e.switchable:
		r.fail(n, fmt.Sprintf("starting from a %s point is %s; start from a hopf, period-doubling or mark event", e.kind, unavailable))
	case e.child != "" && e.child != k:
		r.fail(n, fmt.Sprintf("the branch born at a %s point has kind = %q, not %q", e.kind, e.child, k))
	}
	return o
}

func typeOfLabel(r *reader, n *node) eventType {
	for _, e := range eventTypes {
		digits, ok := strings.CutPrefix(n.text, e.prefix)
		if i, _ := strconv.Atoi(digits); ok && i > 0 && strconv.Itoa(i) == digits {
			return e
		}
	}
	r.fail(n, fmt.Sprintf(`%q is not the label of an event, such as "H1" or "PD2"; to name a branch, write from = { branch = %q, type = "hopf" }`, n.text, n.text))
	return eventType{}
}

func readEventType(r *reader, n *node) eventType {
	if word := r.string(n); slices.Contains(curveEvents, word) {
		r.fail(n, fmt.Sprintf("a %s point lies on a curve in two parameters, which is %s", word, unavailable))
	}
	names := make([]string, len(eventTypes))
	for i, e := range eventTypes {
		names[i] = string(e.kind)
	}
	if i := slices.Index(names, r.choice(n, names...)); i >= 0 {
		return eventTypes[i]
	}
	return eventType{}
}

// link joins each branch to its parent, and checks what depends on both.
func (s *Study) link(r *reader) {
	if r.err != nil {
		return
	}
	var names []string
	for _, p := range s.plans {
		names = append(names, p.name)
	}
	for _, p := range s.plans {
		if p.from == nil || p.from.label != "" {
			continue
		}
		n := p.from.node.get("branch")
		if p.from.parent = s.plan(n.text); p.from.parent == nil {
			r.fail(n, fmt.Sprintf("unknown branch %q; %s", n.text, spell.Hint(n.text, names)))
		}
	}
	linked := map[*plan]bool{}
	for _, p := range s.plans {
		s.inherit(r, p, nil, linked)
	}
	if r.err == nil && !slices.ContainsFunc(s.plans, func(p *plan) bool { return p.from == nil }) {
		r.fail(s.plans[0].from.node, "every branch has from, so there is no event to start at; give one of them start")
	}
}

// inherit checks p against its parent, after the parent itself.
// The chain holds the descendants that are waiting for it.
func (s *Study) inherit(r *reader, p *plan, chain []string, linked map[*plan]bool) {
	if r.err != nil || linked[p] || p.from == nil || p.from.parent == nil {
		return
	}
	o := p.from
	if i := slices.Index(chain, p.name); i >= 0 {
		r.fail(o.node, fmt.Sprintf("branch %q starts from itself: %s -> %s; give one branch of the cycle start", p.name, strings.Join(chain[i:], " -> "), p.name))
		return
	}
	s.inherit(r, o.parent, append(chain, p.name), linked)
	linked[p] = true
	if err := p.fits(o.parent, o.parent.pattern); err != nil {
		r.fail(o.node, err.Error())
	}
	if o.event.kind == branches.Mark && len(o.parent.vary.Marks) == 0 {
		r.fail(o.node, fmt.Sprintf("branch %q has no marks; give it mark = { %s = [...] }", o.parent.name, s.parameters.names[o.parent.vary.Parameter]))
	}
	if p.pattern == single {
		p.pattern = o.parent.pattern
	}
	o.near = s.readNear(r, o)
}

// fits says why p cannot start on a parent that has the given pattern, if it cannot.
func (p *plan) fits(parent *plan, inherited pattern) error {
	switch e := p.from.event; {
	case e.parent != "" && e.parent != parent.kind:
		return fmt.Errorf("branch %q has kind = %q, so it has no %s points", parent.name, parent.kind, e.kind)
	case e.kind == branches.Mark && p.kind != parent.kind:
		return fmt.Errorf("from a mark the same solution is followed, so kind must be %q, as on branch %q", parent.kind, parent.name)
	case p.pattern != single && inherited != single && p.pattern != inherited:
		return fmt.Errorf("changing the pattern from %q to %q at an event is %s; give branch %q that pattern too", inherited, p.pattern, unavailable, parent.name)
	}
	return nil
}

func (s *Study) readNear(r *reader, o *origin) []coordinate {
	table := o.node.get("near")
	varied := s.parameters.names[o.parent.vary.Parameter]
	if !r.is(table, aTable, fmt.Sprintf("near = { %s = 1 }", varied)) {
		return nil
	}
	known := slices.Clone(s.parameters.names)
	if o.parent.kind == periodic || o.event.kind == bifurcation.Hopf {
		known = append(known, period)
	}
	for _, name := range []pattern{single, synchronous, full} {
		// Below a label, the parent may turn out to have any pattern in use.
		if _, used := s.model.patterns[name]; used && (name == o.parent.pattern || o.parent.pattern == single) {
			known = append(known, s.model.variables(name)...)
		}
	}
	var near []coordinate
	telling := false
	for _, n := range table.items {
		i, _ := r.index(n, "name", known)
		telling = telling || n.key == varied || i >= len(s.parameters.names)
		near = append(near, coordinate{n.key, r.number(n)})
	}
	if !telling {
		r.fail(table, fmt.Sprintf("near names nothing that changes along branch %q; write near = { %s = ... }", o.parent.name, varied))
	}
	return near
}
